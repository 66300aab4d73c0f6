//! The least demands of a body: what it needs of some values, whatever grade they are declared with.

use super::*;

/// The values that are asked about.
#[derive(Clone, Copy)]
pub enum Asked {
    /// One variable, in the kind of this grade.
    Slot(SlotId, Grade),
    /// Every variable, field and result that has this grade, which must be copyable.
    Sources(Grade),
}

/// What the body needs of one value, and where.
pub struct LeastDemand {
    pub need: Need,
    pub site: Site,
    pub is_of_variable: bool,
}

impl Asked {
    pub fn grade(self) -> Grade {
        let (Asked::Slot(_, grade) | Asked::Sources(grade)) = self;
        grade
    }
}

pub fn least_demands<'s>(
    graph: &'s Demands,
    algebra: &'s Algebra,
    fails: Fails<'s>,
    asked: Asked,
) -> Vec<LeastDemand> {
    let mut solver = Solver::new(graph, algebra, fails);
    let mut round = 0;
    loop {
        solver.round = Round::default();
        let demands = match asked {
            Asked::Slot(slot, grade) => grade.kind().map(|kind| solver.of_slot(slot, kind)),
            Asked::Sources(grade) => grade.kind().map(|kind| solver.of_sources(grade, kind)),
        };
        if solver.revise_guesses(round) {
            return demands.unwrap_or_default();
        }
        round += 1;
    }
}

/// What a variable's uses up to an offset add up to, on the worst path. Nothing if no grade of the kind would do.
pub fn spent_until<'s>(
    graph: &'s Demands,
    algebra: &'s Algebra,
    fails: Fails<'s>,
    (slot, kind): (SlotId, Kind),
    offset: u32,
) -> Option<Grade> {
    let mut solver = Solver::new(graph, algebra, fails);
    let Some(point) = solver.liveness(slot).point(graph.slots[slot].age) else {
        return Some(algebra.zero(kind));
    };
    let is_later = |node: &NodeId| {
        graph
            .access(*node)
            .is_some_and(|access| access.site.span.start > offset)
    };
    let mut round = 0;
    loop {
        solver.round = Round {
            excused: graph.slots[slot]
                .accesses
                .iter()
                .copied()
                .filter(is_later)
                .collect(),
            ..Round::default()
        };
        if let Budget::Declared(budget) = graph.slots[slot].budget
            && algebra.has_debts(kind)
        {
            let sums: Option<Vec<Grade>> =
                solver.sums_with_debts(slot, budget).into_iter().collect();
            let greater = |most, sum| if algebra.fits(sum, most) { most } else { sum };
            return Some(sums?.into_iter().fold(algebra.zero(kind), greater));
        }
        let spent = solver.totals(slot, point, kind).spent;
        if solver.revise_guesses(round) {
            return spent.example();
        }
        round += 1;
    }
}

impl Solver<'_> {
    /// The sum of the uses on the worst path from the variable's declaration.
    fn of_slot(&mut self, slot: SlotId, kind: Kind) -> Vec<LeastDemand> {
        let declared = &self.graph.slots[slot];
        let last = declared
            .accesses
            .last()
            .and_then(|&node| self.graph.access(node));
        let Some((point, last)) = self.liveness(slot).point(declared.age).zip(last) else {
            return Vec::new();
        };
        let totals = self.totals(slot, point, kind);
        let need = self.needs.both(&totals.spent, &totals.floor);
        vec![LeastDemand {
            need,
            site: last.site,
            is_of_variable: true,
        }]
    }

    /// Copies are free, so each use stands alone.
    fn of_sources(&mut self, grade: Grade, kind: Kind) -> Vec<LeastDemand> {
        let graph = self.graph;
        let mut demands = Vec::new();
        for supply in graph.supplies.iter().filter(|supply| supply.grade == grade) {
            let need = self.need(supply.demand, kind);
            demands.push(LeastDemand {
                need,
                site: supply.site,
                is_of_variable: false,
            });
        }
        let slots = graph
            .slots
            .iter()
            .filter(|slot| slot.budget == Budget::Declared(grade));
        for access in slots
            .flat_map(|slot| &slot.accesses)
            .filter_map(|&node| graph.access(node))
        {
            // The uses inside a closure are among these already.
            if !matches!(graph.demands[access.demand], Demand::Captured { .. }) {
                let need = self.need(access.demand, kind);
                demands.push(LeastDemand {
                    need,
                    site: access.site,
                    is_of_variable: true,
                });
            }
        }
        demands
    }
}
