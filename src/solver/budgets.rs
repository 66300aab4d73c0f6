//! Checks each graded variable against its uses, and finds the use that breaks it.

use super::*;
use crate::rules::demands::{Access, Calls};
use crate::rules::violation::{Overuse, Use};

/// What the paths into a point have spent, and the last use on the worst of them.
#[derive(Clone)]
struct Spent {
    need: Need,
    last: Option<usize>,
}

impl Solver<'_> {
    pub fn check_budget(&mut self, slot: SlotId) {
        let graph = self.graph;
        let accesses = graph.slots[slot]
            .accesses
            .iter()
            .filter_map(|&node| Some((node, graph.access(node)?)));
        // The uses inside a closure are among these; its creation only adds how often they happen.
        let direct = accesses.filter(|(_, access)| match &graph.demands[access.demand] {
            Demand::Captured {
                calls: Calls::UnderOtherPoly,
                ..
            } => graph.slots[slot].budget == Budget::Declared(Grade::POLY_COPIES),
            demand => !matches!(demand, Demand::Captured { .. }),
        });
        let budget = match graph.slots[slot].budget {
            Budget::Inferred => return,
            Budget::Borrowed => {
                return direct
                    .filter(|(_, access)| access.spends)
                    .for_each(|(_, access)| self.report_spent_loan(access));
            }
            Budget::Declared(budget) => budget,
        };
        let Some(kind) = budget.kind() else { return };
        if self.algebra.has_debts(kind) {
            return self.check_owed_variable(slot, budget);
        }
        for (node, access) in direct {
            self.needs.is_cut_short.set(false);
            if (self.algebra.is_zero(budget) && !graph.is_constructor_return(node))
                || !self.is_met(access.demand, budget)
            {
                let total = self.cost(node, kind).example();
                self.report_overuse(budget, &[node], 0, total, false);
            }
        }
        // If two uses fit wherever one does, paths do not matter.
        if !self.algebra.is_copyable(budget) {
            self.check_paths(slot, budget, kind);
        }
    }

    fn check_paths(&mut self, slot: SlotId, budget: Grade, kind: Kind) {
        let graph = self.graph;
        if !graph.slots[slot]
            .accesses
            .iter()
            .any(|&node| graph.access(node).is_some_and(|access| access.spends))
        {
            return;
        }
        self.needs.is_cut_short.set(false);
        let liveness = self.liveness(slot);
        // Each use so far, with the one before it on its path.
        let mut history: Vec<(NodeId, Option<usize>)> = Vec::new();
        // Nothing where every path in has been reported.
        let mut states: IndexVec<PointId, Option<Spent>> =
            IndexVec::with_capacity(liveness.points.len());
        for (index, point) in liveness.points.iter_enumerated() {
            let incoming = point
                .predecessors
                .iter()
                .filter_map(|&predecessor| states[predecessor].clone());
            let mut state = match point.predecessors.is_empty() {
                true => Some(Spent {
                    need: self.needs.nothing(kind),
                    last: None,
                }),
                false => incoming.reduce(|left, right| self.merge(left, right)),
            };
            for &node in point
                .accesses
                .iter()
                .filter(|&&node| graph.access(node).is_some_and(|access| access.spends))
            {
                let Some(before) = state.clone().filter(|_| !self.is_excused(node)) else {
                    continue;
                };
                let cost = self.cost(node, kind);
                let repeated = if point.is_loop {
                    self.needs.repeated(&cost)
                } else {
                    cost.clone()
                };
                let need = self.needs.sum(&before.need, &repeated);
                history.push((node, before.last));
                state = Some(Spent {
                    need: need.clone(),
                    last: Some(history.len() - 1),
                })
                .filter(|_| self.needs.is_met(&need, budget));
                if state.is_none() {
                    let mut path: Vec<NodeId> =
                        std::iter::successors(history.last(), |(_, before)| {
                            history.get((*before)?)
                        })
                        .map(|&(node, _)| node)
                        .collect();
                    path.reverse();
                    // A constructor cannot help returning `this`, so the use before that is at fault.
                    let breaking =
                        (path.len() - 1).saturating_sub(graph.is_constructor_return(node).into());
                    let total = self.extend_path(slot, index, kind, &mut path, need);
                    self.report_overuse(budget, &path, breaking, total.example(), point.is_loop);
                }
            }
            states.push(state);
        }
    }

    /// A closure is excused if a use inside it has been reported.
    fn is_excused(&mut self, node: NodeId) -> bool {
        let inside = match self
            .graph
            .access(node)
            .map(|access| &self.graph.demands[access.demand])
        {
            Some(&Demand::Captured { slot, entry, .. }) => self.accesses_after(slot, entry),
            _ => Vec::new(),
        };
        self.round.excused.contains(&node) || inside.into_iter().any(|inner| self.is_excused(inner))
    }

    fn merge(&self, left: Spent, right: Spent) -> Spent {
        let last = if self.needs.covers(&left.need, &right.need) {
            left.last
        } else {
            right.last
        };
        Spent {
            need: self.needs.both(&left.need, &right.need),
            last,
        }
    }

    /// Adds the later uses on the worst path, so that the message counts them all.
    fn extend_path(
        &mut self,
        slot: SlotId,
        mut point: PointId,
        kind: Kind,
        path: &mut Vec<NodeId>,
        mut total: Need,
    ) -> Need {
        let liveness = self.liveness(slot);
        loop {
            let later: Vec<(PointId, Need)> = liveness.points[point]
                .successors
                .iter()
                .map(|&next| (next, self.totals(slot, next, kind).spent))
                .collect();
            let worst = later.into_iter().reduce(|worst, other| {
                if self.needs.covers(&worst.1, &other.1) {
                    worst
                } else {
                    other
                }
            });
            // Uses without a bound would hide the count that can be put right.
            let Some((next, _)) = worst.filter(|(next, need)| {
                !need.is_impossible() && !total.is_impossible() && !liveness.points[*next].is_loop
            }) else {
                return total;
            };
            point = next;
            for &node in &liveness.points[point].accesses {
                if self.graph.access(node).is_some_and(|access| access.spends)
                    && !self.is_excused(node)
                {
                    let cost = self.cost(node, kind);
                    total = self.needs.sum(&total, &cost);
                    path.push(node);
                }
            }
        }
    }

    fn report_overuse(
        &mut self,
        budget: Grade,
        path: &[NodeId],
        breaking: usize,
        total: Option<Grade>,
        is_in_loop: bool,
    ) {
        let graph = self.graph;
        let (Some(blamed), Some(kind)) = (graph.access(path[breaking]), budget.kind()) else {
            return;
        };
        let describe = |&node: &NodeId| {
            let access = graph.access(node)?;
            Some(Use {
                span: access.site.span,
                cost: self.cost(node, kind).example(),
                cause: self.cause(access.demand, budget),
            })
        };
        let uses = path.iter().filter_map(describe).collect();
        let variable = &graph.slots[blamed.slot];
        let overuse = Overuse {
            variable: variable.name,
            declaration: variable.span,
            mark: variable.mark,
            budget,
            total,
            uses,
            breaking,
            is_in_loop,
        };
        self.round.excused.insert(path[breaking]);
        self.report(blamed.site, ViolationKind::Overuse(Box::new(overuse)));
    }

    fn report_spent_loan(&mut self, access: &Access) {
        let variable = &self.graph.slots[access.slot];
        let cause = Box::new(self.cause(access.demand, Grade::ZERO));
        self.report(
            access.site,
            ViolationKind::SpentLoan {
                mark: variable.mark,
                variable: variable.name,
                declaration: variable.span,
                cause,
            },
        );
    }
}
