//! Decides whether a flow graph's demands can be met. Each restricted source is solved in its own
//! kind, in time linear in the graph; only the grade of a `new` ties sources together, and is searched.

mod budgets;
mod causes;
mod demands;
mod least;
mod liveness;
mod need;

pub use least::{Asked, LeastDemand, least_demands};

use super::flow::graph::{Budget, Demand, DemandId, Graph, NodeId, SlotId};
use super::violation::{Source, Violation, ViolationKind};
use super::{Pass, Subject};
use crate::algebra::{Algebra, Grade, Kind};
use crate::model::FieldId;
use crate::model::body::Body;
use demands::Totals;
use liveness::Liveness;
use need::{Need, Needs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How many choices for the grades of new objects may be tried and fail in one body.
pub const MAX_FAILED_CHOICES: usize = 200;

pub fn solve(pass: &mut Pass, body: &Body, graph: &Graph) {
    if graph.supplies.is_empty() && graph.slots.iter().all(|slot| slot.budget == Budget::Inferred) {
        return;
    }
    let mut solver = Solver::new(pass, body, graph);
    let mut violations = solver.attempt();
    if violations.is_empty() {
        violations = solver.choose(0);
    }
    pass.violations.extend(violations);
}

struct Solver<'s, 'c, 'a> {
    pass: &'s mut Pass<'c, 'a>,
    body: &'s Body,
    graph: &'s Graph,
    algebra: &'c Algebra,
    needs: Needs<'c>,
    liveness: Vec<Option<Rc<Liveness>>>,
    /// The grade picked for each object. Until there is one, each argument picks for itself.
    chosen: Vec<Option<Grade>>,
    sharing: Vec<Sharing>,
    failed_choices: usize,
    depth: usize,
    round: Round,
    /// For totals that depend on themselves through a loop, the current guess.
    assumed: FxHashMap<TotalKey, Totals>,
}

/// A variable, a point of its liveness, and a kind.
type TotalKey = (SlotId, usize, Kind);

/// What one pass over the sources has computed.
#[derive(Default)]
struct Round {
    /// Each with whether its search was cut short.
    needs: FxHashMap<(DemandId, Kind), (Need, bool)>,
    /// Nothing while it is being computed.
    totals: FxHashMap<TotalKey, Option<Totals>>,
    guessed: Vec<TotalKey>,
    /// Uses that were reported, and count as nothing from then on.
    excused: FxHashSet<NodeId>,
    /// Reads that were reported as past the field's cap, by their demand and field.
    capped: FxHashSet<(DemandId, Option<FieldId>)>,
    violations: Vec<Violation>,
}

/// The restricted arguments that an object's grade reaches, and in which kinds.
type Sharing = Vec<(DemandId, Kind)>;

impl<'s, 'c, 'a> Solver<'s, 'c, 'a> {
    fn new(pass: &'s mut Pass<'c, 'a>, body: &'s Body, graph: &'s Graph) -> Self {
        let algebra = pass.checker.algebra;
        Solver {
            pass,
            body,
            graph,
            algebra,
            needs: Needs { algebra, is_cut_short: false.into() },
            liveness: vec![None; graph.slots.len()],
            chosen: vec![None; graph.objects.len()],
            sharing: vec![Sharing::default(); graph.objects.len()],
            failed_choices: 0,
            depth: 0,
            round: Round::default(),
            assumed: FxHashMap::default(),
        }
    }

    /// Checks every source, again and again until the guesses for loops hold.
    fn attempt(&mut self) -> Vec<Violation> {
        self.assumed.clear();
        for round in 0.. {
            self.round = Round::default();
            self.check_supplies();
            (0..self.graph.slots.len()).for_each(|slot| self.check_budget(slot));
            if self.revise_guesses(round) {
                break;
            }
        }
        std::mem::take(&mut self.round.violations)
    }

    fn check_supplies(&mut self) {
        for supply in &self.graph.supplies {
            self.needs.is_cut_short.set(false);
            if !self.is_met(supply.demand, supply.grade) {
                let cause = Box::new(self.cause(supply.demand, supply.grade));
                match supply.source {
                    Source::Field(field) => _ = self.round.capped.insert((supply.demand, Some(field))),
                    Source::Element => _ = self.round.capped.insert((supply.demand, None)),
                    _ => {}
                }
                let needed = supply.grade.kind().and_then(|kind| self.need(supply.demand, kind).example());
                let kind = ViolationKind::Undersupply { source: supply.source, supply: supply.grade, needed, cause };
                self.round.violations.push(Violation {
                    location: self.body.file.at(supply.span),
                    kind,
                    implicit: supply.implicit,
                });
            }
        }
    }

    /// Picks one grade for each object from `first` on, outer objects first. Gives what is wrong
    /// with the first choice if none works.
    fn choose(&mut self, first: usize) -> Vec<Violation> {
        let Some((object, options)) =
            (first..self.chosen.len()).find_map(|object| Some((object, self.options(object)?)))
        else {
            return Vec::new();
        };
        let mut reported = Vec::new();
        for (index, &option) in options.iter().enumerate() {
            if index > 0 && self.failed_choices >= MAX_FAILED_CHOICES {
                reported.iter_mut().for_each(causes::mark_cut_short);
                break;
            }
            self.chosen[object] = Some(option);
            let mut violations = self.attempt();
            self.failed_choices += usize::from(!violations.is_empty());
            if violations.is_empty() {
                violations = self.choose(object + 1);
            }
            if violations.is_empty() {
                return violations;
            }
            if reported.is_empty() {
                reported = violations;
            }
        }
        self.chosen[object] = None;
        reported
    }

    /// The least grades that the object may have, if its arguments could disagree about them.
    fn options(&mut self, object: usize) -> Option<Vec<Grade>> {
        let (sharing, demand) = (self.sharing[object].clone(), self.graph.objects[object]);
        let &(first, kind) = sharing.first()?;
        if sharing.iter().all(|&(argument, _)| argument == first)
            || sharing.iter().any(|(_, kind)| matches!(kind, Kind::Poly | Kind::Opaque))
        {
            return None;
        }
        if sharing.iter().all(|&(_, other)| other == kind) && self.need(demand, kind).alternatives().count() == 1 {
            return None;
        }
        let mut grades = Vec::new();
        for kind in self.algebra.kinds() {
            let need = self.need(demand, kind);
            grades.extend(need.alternatives().filter(|paths| paths.len() == 1).map(|paths| paths[0]));
            if let Kind::User(id) = kind
                && need.alternatives().any(|paths| paths.len() > 1)
            {
                grades
                    .extend(self.algebra.elements(id).grades.iter().filter(|&&grade| self.needs.is_met(&need, grade)));
            }
        }
        let least = grades
            .iter()
            .filter(|&&grade| !grades.iter().any(|&other| other != grade && self.algebra.leq(other, grade)));
        let mut options: Vec<Grade> = least.copied().chain([self.pass.checker.top()]).collect();
        options.dedup();
        Some(options)
    }

    fn liveness(&mut self, slot: SlotId) -> Rc<Liveness> {
        self.liveness[slot].get_or_insert_with(|| Rc::new(Liveness::of(self.graph, slot))).clone()
    }
}
