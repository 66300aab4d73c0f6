//! Decides whether a flow graph's demands can be met. Each restricted source is solved in its own
//! kind, in time linear in the graph; only the grade of a `new` ties sources together, and is searched.

mod budgets;
mod causes;
mod debts;
mod demands;
mod least;
mod liveness;
mod need;

pub use least::{Asked, least_demands, spent_until};

use crate::algebra::{Algebra, Grade, Kind};
use crate::flow::NodeId;
use crate::rules::Subject;
use crate::rules::demands::{Budget, Demand, DemandId, Demands, ObjectId, Site, SlotId};
use crate::rules::violation::{Source, Violation, ViolationKind};
use crate::source::Span;
use debts::{Bills, Ledger};
use demands::Totals;
use index_vec::{IndexVec, index_vec};
use liveness::{Liveness, PointId};
use need::{Need, Needs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How many choices for the grades of new objects may be tried and fail in one body.
pub const MAX_FAILED_CHOICES: usize = 200;

/// Tells whether other code demands too much of a subject, given a value in the kind of this grade.
pub type Fails<'f> = &'f mut dyn FnMut(Subject, Grade) -> bool;

/// The verdict: the demands that cannot be met.
pub fn solve<'s>(graph: &'s Demands, algebra: &'s Algebra, fails: Fails<'s>) -> Vec<Violation> {
    if graph.supplies.is_empty()
        && graph
            .slots
            .iter()
            .all(|slot| slot.budget == Budget::Inferred)
    {
        return Vec::new();
    }
    let mut solver = Solver::new(graph, algebra, fails);
    let violations = solver.attempt();
    if violations.is_empty() {
        solver.choose(ObjectId::new(0))
    } else {
        violations
    }
}

struct Solver<'s> {
    graph: &'s Demands,
    algebra: &'s Algebra,
    fails: Fails<'s>,
    needs: Needs<'s>,
    liveness: IndexVec<SlotId, Option<Rc<Liveness>>>,
    ledger: Option<Rc<Ledger<'s>>>,
    /// The grade picked for each object. Until there is one, each argument picks for itself.
    chosen: IndexVec<ObjectId, Option<Grade>>,
    sharing: IndexVec<ObjectId, Sharing>,
    failed_choices: usize,
    depth: usize,
    round: Round,
    /// For totals that depend on themselves through a loop, the current guess.
    assumed: FxHashMap<TotalKey, Totals>,
}

/// A variable, a point of its liveness, and a kind.
type TotalKey = (SlotId, PointId, Kind);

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
    /// Reads that were reported as past the field's cap, by their demand and what they read.
    capped: FxHashSet<(DemandId, Source)>,
    bills: Bills,
    /// The faults in kinds with debts, by their place and that of the value.
    reported: FxHashSet<(Span, Option<Span>)>,
    violations: Vec<Violation>,
}

/// The restricted arguments that an object's grade reaches, and in which kinds.
type Sharing = Vec<(DemandId, Kind)>;

impl<'s> Solver<'s> {
    fn new(graph: &'s Demands, algebra: &'s Algebra, fails: Fails<'s>) -> Self {
        Solver {
            fails,
            graph,
            algebra,
            needs: Needs {
                algebra,
                is_cut_short: false.into(),
            },
            liveness: index_vec![None; graph.slots.len()],
            ledger: None,
            chosen: index_vec![None; graph.objects.len()],
            sharing: index_vec![Sharing::default(); graph.objects.len()],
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
            for slot in self.graph.slots.indices() {
                self.check_budget(slot);
            }
            if self.revise_guesses(round) {
                break;
            }
        }
        std::mem::take(&mut self.round.violations)
    }

    fn check_supplies(&mut self) {
        for supply in &self.graph.supplies {
            self.needs.is_cut_short.set(false);
            if self.algebra.kind_with_debts(supply.grade).is_some() {
                self.check_owed_supply(supply);
            } else if !self.is_met(supply.demand, supply.grade) {
                let cause = Box::new(self.cause(supply.demand, supply.grade));
                self.round.capped.insert((supply.demand, supply.source));
                let needed = supply
                    .grade
                    .kind()
                    .and_then(|kind| self.need(supply.demand, kind).example());
                let kind = ViolationKind::Undersupply {
                    source: supply.source,
                    supply: supply.grade,
                    needed,
                    cause,
                };
                self.report(supply.site, kind);
            }
        }
    }

    fn report(&mut self, Site { span, implicit }: Site, kind: ViolationKind) {
        self.round.violations.push(Violation {
            location: self.graph.file.at(span),
            kind,
            implicit,
        });
    }

    /// Picks one grade for each object from `first` on, outer objects first. Gives what is wrong
    /// with the first choice if none works.
    fn choose(&mut self, first: ObjectId) -> Vec<Violation> {
        let Some((object, options)) = (first.index()..self.chosen.len())
            .map(ObjectId::new)
            .find_map(|object| Some((object, self.options(object)?)))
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
    fn options(&mut self, object: ObjectId) -> Option<Vec<Grade>> {
        let (sharing, demand) = (self.sharing[object].clone(), self.graph.objects[object]);
        let &(first, kind) = sharing.first()?;
        if sharing.iter().all(|&(argument, _)| argument == first)
            || sharing
                .iter()
                .any(|(_, kind)| matches!(kind, Kind::Poly | Kind::Opaque))
        {
            return None;
        }
        if sharing.iter().all(|&(_, other)| other == kind)
            && self.need(demand, kind).alternatives().count() == 1
        {
            return None;
        }
        let mut grades = Vec::new();
        let algebra = self.algebra;
        for kind in algebra.kinds().filter(|&kind| !algebra.has_debts(kind)) {
            let need = self.need(demand, kind);
            grades.extend(
                need.alternatives()
                    .filter(|paths| paths.len() == 1)
                    .map(|paths| paths[0]),
            );
            if let Kind::User(id) = kind
                && need.alternatives().any(|paths| paths.len() > 1)
            {
                grades.extend(
                    self.algebra
                        .elements(id)
                        .grades
                        .iter()
                        .filter(|&&grade| self.needs.is_met(&need, grade)),
                );
            }
        }
        let least = grades.iter().filter(|&&grade| {
            !grades
                .iter()
                .any(|&other| other != grade && self.algebra.leq(other, grade))
        });
        let mut options: Vec<Grade> = least.copied().chain([self.graph.top]).collect();
        options.dedup();
        Some(options)
    }

    fn liveness(&mut self, slot: SlotId) -> Rc<Liveness> {
        self.liveness[slot]
            .get_or_insert_with(|| Rc::new(Liveness::of(self.graph, slot)))
            .clone()
    }
}
