//! The typing rules as a search, which leaves its choices in the terms as annotations.
//! An ill-typed method gets those that break the fewest rules, so that it can still be run.

use super::receivers::{least_non_zero, least_receivers};
use super::ways::{Account, Choice, Way, Ways};
use super::*;
use crate::algebra::{Algebra, Kind};
use crate::rules::Cost;
use std::rc::Rc;

struct Search<'s, 'g> {
    algebra: &'g Algebra,
    table: &'s Table,
    is_strict: bool,
    method: &'s Method,
    ways: Ways<'g>,
    /// What each variable can supply at most, where that is known.
    supplies: IndexVec<Slot, Option<Grade>>,
    known: FxHashMap<(NodeIndex, Grade), Rc<[Way]>>,
    known_supplies: FxHashMap<NodeIndex, Option<Grade>>,
}

/// Annotates every body in the table. Unless `is_strict`, no receiver opens a field beyond its own
/// grade.
pub fn elaborate(table: &mut Table, algebra: &Algebra, is_strict: bool) {
    for index in table.methods.indices() {
        let method = &table.methods[index];
        let Some(body) = method.body else { continue };
        let declared = method.variables.iter().map(|variable| variable.grade);
        let supplies: IndexVec<Slot, Option<Grade>> = declared.collect();
        let mut search = Search {
            algebra,
            table,
            is_strict,
            method,
            ways: Ways::new(algebra, supplies.clone()),
            supplies,
            known: FxHashMap::default(),
            known_supplies: FxHashMap::default(),
        };
        let way = search
            .term(body, method.result)
            .first()
            .cloned()
            .unwrap_or_default();
        let Search { ways, .. } = search;
        ways.annotate(&way, &mut table.nodes);
        table.methods[index].fault = way.fault;
    }
}

impl Search<'_, '_> {
    /// There is always at least one way.
    fn term(&mut self, index: NodeIndex, demand: Grade) -> Rc<[Way]> {
        if let Some(known) = self.known.get(&(index, demand)) {
            return known.clone();
        }
        let (table, algebra) = (self.table, self.algebra);
        let node = &table.nodes[index];
        let ways = match &node.term {
            Term::Variable { slot, access, .. } => self.variable(index, *slot, *access, demand),
            Term::Field {
                receiver, grade, ..
            } => self.field(*receiver, *grade, demand, node.at),
            Term::New(_, operands) => self.operands(operands, Way::default(), |field| {
                algebra.mult(demand, field)
            }),
            Term::Call(method, operands) => {
                let is_met = algebra.fits(demand, table.methods[*method].result);
                let start = if is_met {
                    Way::default()
                } else {
                    Way::default().faulty(node.at)
                };
                self.operands(operands, start, |parameter| parameter)
            }
            Term::Block {
                slots,
                initialisers,
                body,
            } => self.block(slots, initialisers, *body, demand),
        };
        self.known
            .entry((index, demand))
            .or_insert(self.ways.best(ways).into())
            .clone()
    }

    fn variable(&mut self, index: NodeIndex, slot: Slot, access: Cost, demand: Grade) -> Vec<Way> {
        let (algebra, declared) = (self.algebra, self.method.variables[slot].grade);
        let costs = match self.supplies[slot].and_then(Grade::kind) {
            Some(kind) => match algebra.coerce(demand, kind) {
                Some(cost) if algebra.is_zero(cost) => least_non_zero(algebra, kind),
                cost => vec![cost.unwrap_or(demand)],
            },
            None if !algebra.is_zero(demand) => vec![demand],
            None if declared.is_some() => {
                least_non_zero(algebra, demand.kind().unwrap_or(Kind::Nat))
            }
            None => {
                let costs = algebra
                    .kinds()
                    .flat_map(|kind| least_non_zero(algebra, kind));
                costs.filter(|&cost| algebra.fits(demand, cost)).collect()
            }
        };
        // A kind with a single grade has no other to spend.
        let costs = if costs.is_empty() {
            vec![demand]
        } else {
            costs
        };
        let way = |cost: Grade| {
            let is_observed = !access.spends(cost);
            let way = match declared {
                Some(allowed) if !algebra.fits(cost, allowed) => {
                    Way::default().faulty(self.table.nodes[index].at)
                }
                Some(allowed) if is_observed || allowed == Grade::Top => Way::default(),
                _ => Way::using(
                    if is_observed {
                        Account::Observed(slot)
                    } else {
                        Account::Spent(slot)
                    },
                    cost,
                ),
            };
            self.ways.choosing(way, Choice::Cost(index, cost))
        };
        costs.into_iter().map(way).collect()
    }

    fn field(
        &mut self,
        receiver: NodeIndex,
        field: Grade,
        demand: Grade,
        at: Location,
    ) -> Vec<Way> {
        let (algebra, supply) = (self.algebra, self.supply(receiver));
        let is_open = self.is_strict || algebra.fits(demand, algebra.mult(Grade::Top, field));
        let mut grades = if is_open {
            least_receivers(algebra, demand, field, supply)
        } else {
            Vec::new()
        };
        grades
            .retain(|&grade| !self.is_strict || grade != Grade::Top || supply == Some(Grade::Top));
        let is_readable = !grades.is_empty();
        grades.extend((!is_readable).then(|| supply.unwrap_or(Grade::ONE)));
        let mut ways = Vec::new();
        for grade in grades {
            for way in self.term(receiver, grade).iter().cloned() {
                let way = if is_readable { way } else { way.faulty(at) };
                ways.push(self.ways.choosing(way, Choice::Annotation(receiver, grade)));
            }
        }
        ways
    }

    fn operands(
        &mut self,
        operands: &[NodeIndex],
        start: Way,
        demand: impl Fn(Grade) -> Grade,
    ) -> Vec<Way> {
        operands.iter().fold(vec![start], |so_far, &operand| {
            let node = &self.table.nodes[operand];
            let ways = self.term(operand, demand(node.grade));
            self.ways.both(&so_far, &ways, node.at)
        })
    }

    /// From the inside out, since an inferred local's uses are the demand on its initialiser.
    fn block(
        &mut self,
        slots: &[Slot],
        initialisers: &[NodeIndex],
        body: NodeIndex,
        demand: Grade,
    ) -> Vec<Way> {
        self.note_supplies(slots, initialisers);
        let mut ways = self.term(body, demand).to_vec();
        for (&slot, &initialiser) in slots.iter().zip(initialisers).rev() {
            let mut outer = Vec::new();
            for mut way in ways {
                let used = self.ways.above(
                    way.take(Account::Spent(slot)),
                    way.take(Account::Observed(slot)),
                );
                // An unrestricted value of one kind can serve uses of any other.
                let grades = self.method.variables[slot]
                    .grade
                    .map_or(vec![used, Grade::Top], |declared| vec![declared]);
                for grade in grades {
                    let way = self
                        .ways
                        .choosing(way.clone(), Choice::Annotation(initialiser, grade));
                    let given = self.term(initialiser, grade);
                    outer.extend(
                        self.ways
                            .both(&given, &[way], self.table.nodes[initialiser].at),
                    );
                }
            }
            ways = self.ways.best(outer);
        }
        ways
    }

    fn note_supplies(&mut self, slots: &[Slot], initialisers: &[NodeIndex]) {
        for (&slot, &initialiser) in slots.iter().zip(initialisers) {
            self.supplies[slot] = self.method.variables[slot]
                .grade
                .or_else(|| self.supply(initialiser));
        }
    }

    /// The most that a term can supply. That of `new` depends on its arguments, and is not known.
    fn supply(&mut self, index: NodeIndex) -> Option<Grade> {
        if let Some(&known) = self.known_supplies.get(&index) {
            return known;
        }
        let table = self.table;
        let supply = match &table.nodes[index].term {
            Term::Variable { slot, .. } => self.supplies[*slot],
            Term::Field {
                receiver, grade, ..
            } => self
                .supply(*receiver)
                .map(|own| self.algebra.mult(own, *grade)),
            Term::New(..) => None,
            Term::Call(method, _) => Some(table.methods[*method].result),
            Term::Block {
                slots,
                initialisers,
                body,
            } => {
                self.note_supplies(slots, initialisers);
                self.supply(*body)
            }
        };
        *self.known_supplies.entry(index).or_insert(supply)
    }
}
