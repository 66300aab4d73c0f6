//! Checks the sources whose kind has debts. There a sum can be too small as well as too large, so each
//! is followed forwards along every path, and keeps the way that it came.

mod bills;
mod losses;
mod walks;

use super::*;
use crate::flow::{HeldId, Landmarks};
use crate::rules::demands::{Event, Supply};
use crate::rules::violation::{Cause, Debtor, Loss, Overuse, Unused, Use};
use crate::source::Span;
pub use bills::Bills;
use smallvec::{SmallVec, smallvec};
use walks::Walk;

/// How many different sums may reach one place. Past that, a use counts as any number of them.
pub const MAX_SUMS: usize = 256;

/// What is needed to follow debts through one graph.
pub struct Ledger<'s> {
    landmarks: &'s Landmarks,
    successors: IndexVec<NodeId, SmallVec<[NodeId; 4]>>,
    counted: IndexVec<NodeId, bool>,
    /// For each value in flight that a path can lose, the first such place.
    lost: FxHashMap<HeldId, NodeId>,
}

/// What a value is asked with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Terms {
    kind: Kind,
    supply: Grade,
    /// What a condition is taken to cost, which may be any grade but zero.
    tested: Grade,
    /// The value is a closure, and the question is how often it is called.
    counts_calls: bool,
}

/// What a demand takes from a value on some path.
#[derive(Clone)]
pub struct Charge {
    /// Nothing if no grade of the kind would do.
    grade: Option<Grade>,
    /// The path counts, and has come to its end. Otherwise it may pay too little.
    is_final: bool,
    cause: Rc<Cause>,
    loss: Option<Rc<Loss>>,
}

/// Every charge that a demand may come to.
pub type Bill = Vec<Charge>;

impl<'s> Ledger<'s> {
    fn of(graph: &'s Demands) -> Option<Ledger<'s>> {
        let landmarks = graph.flow.landmarks.as_deref()?;
        let counted = graph.flow.counted(landmarks);
        let mut lost = FxHashMap::default();
        for node in counted.indices().rev().filter(|&node| counted[node]) {
            let held = landmarks.exit(node).into_iter().flat_map(|exit| &exit.held);
            lost.extend(held.map(|&held| (held, node)));
        }
        Some(Ledger {
            landmarks,
            successors: graph.flow.successors(),
            counted,
            lost,
        })
    }
}

impl<'s> Solver<'s> {
    /// Whether a value of this grade, whose kind has debts, is neither wasted nor overspent.
    pub fn is_settled(&mut self, demand: DemandId, supply: Grade) -> bool {
        self.choices_of_terms(supply).into_iter().any(|terms| {
            let bill = self.bill(demand, terms);
            !bill
                .iter()
                .any(|charge| self.is_excess(charge, supply) || self.is_short(charge, supply))
        })
    }

    /// All that the demand may take, for the searches that want only an upper bound.
    pub fn need_with_debts(&mut self, demand: DemandId, kind: Kind) -> Need {
        let one = self.algebra.coerce(Grade::ONE, kind);
        let Some(terms) = one.and_then(|one| self.choices_of_terms(one).pop()) else {
            return Need::default();
        };
        let charges = self.bill(demand, terms).into_iter();
        let each = charges.map(|charge| Need::at_least(charge.grade));
        each.reduce(|all, each| self.needs.both(&all, &each))
            .unwrap_or_else(|| self.needs.nothing(kind))
    }

    /// The sums of a variable's uses where it is left behind. Excused uses count as nothing.
    pub fn sums_with_debts(&mut self, slot: SlotId, budget: Grade) -> Vec<Option<Grade>> {
        let Some(&terms) = self.choices_of_terms(budget).first() else {
            return Vec::new();
        };
        let starts = self.definitions(slot).into_iter();
        let walks = Vec::from_iter(starts.map(|start| self.walk(slot, start, terms, None)));
        let sums = |walk: &Walk| {
            Vec::from_iter(
                walk.ends
                    .iter()
                    .chain(&walk.excess)
                    .map(|&end| walk.stops[end].sum),
            )
        };
        walks.iter().flat_map(sums).collect()
    }

    fn definitions(&self, slot: SlotId) -> Vec<NodeId> {
        let graph = self.graph;
        let nodes = graph
            .assigned
            .keys()
            .copied()
            .chain([graph.slots[slot].age]);
        let mut definitions = Vec::from_iter(nodes.filter(|&node| graph.defines(node, slot)));
        definitions.sort_unstable();
        definitions
    }

    pub fn check_owed_supply(&mut self, supply: &Supply) {
        self.report_unless_some_terms_pass(supply.grade, |this, terms| {
            let bill = this.bill(supply.demand, terms);
            let bill = this.in_flight(bill, supply.demand, supply.flight, terms);
            Vec::from_iter(this.fault_in_bill(&bill, supply))
        });
    }

    pub fn check_owed_variable(&mut self, slot: SlotId, budget: Grade) {
        for definition in self.definitions(slot) {
            self.report_unless_some_terms_pass(budget, |this, terms| {
                let walk = this.walk(slot, definition, terms, Some(budget));
                let faults = [this.overuse_in(&walk, budget), this.waste_in(&walk, budget)];
                faults.into_iter().flatten().collect()
            });
        }
    }

    fn report_unless_some_terms_pass(
        &mut self,
        supply: Grade,
        faults: impl Fn(&mut Self, Terms) -> Vec<(Site, ViolationKind)>,
    ) {
        let mut first = None;
        self.needs.is_cut_short.set(false);
        for terms in self.choices_of_terms(supply) {
            let found = faults(self, terms);
            if found.is_empty() {
                return;
            }
            first.get_or_insert(found);
        }
        for (site, kind) in first.unwrap_or_default() {
            // Each copy of a `finally` block, and each value of a variable, may come to the same fault.
            if self.round.reported.insert((site.span, origin_of(&kind))) {
                self.report(site, kind);
            }
        }
    }

    /// A condition takes one use, or else the whole of the value.
    fn choices_of_terms(&self, supply: Grade) -> Vec<Terms> {
        let Some(kind) = supply.kind() else {
            return Vec::new();
        };
        let one = self.algebra.coerce(Grade::ONE, kind);
        let whole = (Some(supply) != one && !self.algebra.is_zero(supply)).then_some(supply);
        let terms = |tested| Terms {
            kind,
            supply,
            tested,
            counts_calls: false,
        };
        one.into_iter().chain(whole).map(terms).collect()
    }

    fn is_excess(&self, charge: &Charge, supply: Grade) -> bool {
        charge
            .grade
            .is_none_or(|grade| !self.algebra.fits(grade, supply))
    }

    fn is_short(&self, charge: &Charge, supply: Grade) -> bool {
        charge.is_final
            && charge
                .grade
                .is_some_and(|grade| !self.settles(grade, supply))
    }

    fn settles(&self, sum: Grade, supply: Grade) -> bool {
        sum == Grade::Error || self.algebra.leq(sum, supply)
    }

    fn fault_in_bill(&self, bill: &Bill, supply: &Supply) -> Option<(Site, ViolationKind)> {
        if let Some(excess) = bill
            .iter()
            .find(|charge| self.is_excess(charge, supply.grade))
        {
            let kind = ViolationKind::Undersupply {
                source: supply.source,
                supply: supply.grade,
                needed: excess.grade,
                cause: Box::new(Cause::clone(&excess.cause)),
            };
            return Some((supply.site, kind));
        }
        let short = bill
            .iter()
            .find(|charge| self.is_short(charge, supply.grade));
        let short = short.filter(|_| !supply.may_be_dropped)?;
        let loss = short.loss.as_deref().cloned();
        let site = Site {
            span: loss.as_ref().map_or(supply.site.span, |loss| loss.span),
            ..supply.site
        };
        let taken = Use {
            span: supply.site.span,
            cost: short.grade,
            cause: Cause::clone(&short.cause),
        };
        let unused = Unused {
            debtor: Debtor::Value(supply.source),
            origin: supply.site.span,
            owed: supply.grade,
            paid: short.grade?,
            is_on_all_paths: false,
            wasteful: (taken.cause.sink.is_some() || loss.is_none()).then_some(0),
            uses: vec![taken],
            loss,
        };
        Some((site, ViolationKind::Unused(Box::new(unused))))
    }

    fn overuse_in(&self, walk: &Walk, budget: Grade) -> Option<(Site, ViolationKind)> {
        let end = walk.excess?;
        let (variable, stop) = (&self.graph.slots[walk.slot], &walk.stops[end]);
        let payments = walk.payments(end);
        let site = |&(node, _): &(NodeId, &Charge)| Some(self.graph.access(node)?.site);
        // A constructor cannot help returning `this`, so the use before that is at fault.
        let is_return = self.graph.is_constructor_return(stop.node);
        let breaking = payments.len().saturating_sub(1 + usize::from(is_return));
        let overuse = Overuse {
            variable: variable.name,
            declaration: variable.span,
            mark: variable.mark,
            budget,
            total: stop.sum,
            uses: self.uses(&payments),
            breaking,
            is_in_loop: stop.is_in_loop,
        };
        Some((
            site(payments.get(breaking)?)?,
            ViolationKind::Overuse(Box::new(overuse)),
        ))
    }

    /// One debt gives one finding, where it is first lost.
    fn waste_in(&mut self, walk: &Walk, budget: Grade) -> Option<(Site, ViolationKind)> {
        let variable = &self.graph.slots[walk.slot];
        let sums = walk.ends.iter().filter(|&&end| walk.stops[end].counts);
        let sums: Vec<(usize, Grade)> = sums
            .filter_map(|&end| Some((end, walk.stops[end].sum?)))
            .collect();
        let short = sums.iter().filter(|(_, sum)| !self.settles(*sum, budget));
        let &(end, paid) = short
            .min_by_key(|&&(end, _)| self.loss_at(walk, end).span.start)
            .filter(|_| !variable.may_be_dropped)?;
        let payments = walk.payments(end);
        let wasteful = self.wasteful_among(&payments);
        let inner = wasteful.and_then(|index| payments[index].1.loss.as_deref().cloned());
        let loss = inner.unwrap_or_else(|| self.loss_with_forks(walk, end));
        let site = Site {
            span: loss.span,
            implicit: variable.implicit,
        };
        let unused = Unused {
            debtor: Debtor::Variable {
                name: variable.name,
                mark: variable.mark,
                field: variable.field,
            },
            origin: self
                .graph
                .assigned
                .get(&walk.stops[0].node)
                .copied()
                .unwrap_or(variable.span),
            owed: budget,
            paid,
            is_on_all_paths: sums.iter().all(|&(_, sum)| sum == paid),
            uses: self.uses(&payments),
            wasteful,
            loss: Some(loss),
        };
        Some((site, ViolationKind::Unused(Box::new(unused))))
    }

    fn wasteful_among(&self, payments: &[(NodeId, &Charge)]) -> Option<usize> {
        let may_waste = |grade: Grade| !self.algebra.is_owed(grade);
        payments
            .iter()
            .rposition(|(_, charge)| charge.grade.is_some_and(may_waste))
    }

    fn ledger(&mut self) -> Option<Rc<Ledger<'s>>> {
        if self.ledger.is_none() {
            self.ledger = Ledger::of(self.graph).map(Rc::new);
        }
        self.ledger.clone()
    }

    fn uses(&self, payments: &[(NodeId, &Charge)]) -> Vec<Use> {
        let describe = |&(node, charge): &(NodeId, &Charge)| {
            Some(Use {
                span: self.graph.access(node)?.site.span,
                cost: charge.grade,
                cause: Cause {
                    is_cut_short: self.needs.is_cut_short.get(),
                    ..Cause::clone(&charge.cause)
                },
            })
        };
        payments.iter().filter_map(describe).collect()
    }
}

fn origin_of(kind: &ViolationKind) -> Option<Span> {
    match kind {
        ViolationKind::Unused(unused) => Some(unused.origin),
        ViolationKind::Overuse(overuse) => Some(overuse.declaration),
        _ => None,
    }
}
