//! Traces a demand back to the position that makes it, for the message.

use super::*;

use crate::rules::violation::{Cause, Sink, Step};
use crate::source::Span;

/// Locals can pass a value round in a circle.
const MAX_STEPS: usize = 12;

pub fn mark_cut_short(violation: &mut Violation) {
    match &mut violation.kind {
        ViolationKind::Overuse(overuse) => overuse.uses[overuse.breaking].cause.is_cut_short = true,
        ViolationKind::Undersupply { cause, .. } => cause.is_cut_short = true,
        _ => {}
    }
}

impl Solver<'_> {
    /// Where there are several ways on, follows one that `supply` cannot meet.
    pub fn cause(&mut self, mut demand: DemandId, mut supply: Grade) -> Cause {
        let (graph, algebra) = (self.graph, self.algebra);
        let mut cause = Cause::default();
        let mut followed: Vec<NodeId> = Vec::new();
        while cause.steps.len() < MAX_STEPS {
            let (step, next) = match graph.demands[demand] {
                Demand::Fixed {
                    grade,
                    reason,
                    span,
                } => {
                    cause.sink = Some(Sink {
                        grade: Some(grade),
                        reason,
                        span,
                        supply,
                    });
                    break;
                }
                Demand::NonZero { reason, span } => {
                    cause.sink = Some(Sink {
                        grade: None,
                        reason,
                        span,
                        supply,
                    });
                    break;
                }
                Demand::Sum(left, right) => (
                    None,
                    Some(if self.is_met(right, supply) {
                        left
                    } else {
                        right
                    }),
                ),
                Demand::Each(ref demands) => (
                    None,
                    demands
                        .iter()
                        .copied()
                        .find(|&each| !self.is_met(each, supply))
                        .or(demands.first().copied()),
                ),
                Demand::Read { of, grade, field } => {
                    supply = algebra.supply_through(supply, grade);
                    (Some(Step::Read { field, grade }), Some(of))
                }
                Demand::Observed { of } => {
                    supply = algebra.supply_through(supply, Grade::Top);
                    (Some(Step::Observed), Some(of))
                }
                Demand::Stored {
                    of,
                    grade,
                    field,
                    object,
                } => {
                    let object = object
                        .and_then(|object| self.chosen[object])
                        .or(self.fixed(of));
                    (
                        Some(Step::Stored {
                            field,
                            object,
                            grade,
                        }),
                        Some(of),
                    )
                }
                Demand::Generic {
                    of,
                    subject,
                    otherwise,
                } => match (self.fails)(subject, Grade::ZERO) || !algebra.is_copyable(supply) {
                    true => (Some(Step::Copied(subject.method())), Some(otherwise)),
                    false => (None, Some(of)),
                },
                Demand::CalledOnce {
                    of,
                    subject,
                    otherwise,
                } => {
                    let is_reused = (self.fails)(subject, Grade::ZERO);
                    (None, Some(if is_reused { otherwise } else { of }))
                }
                Demand::Copied { of, subject } => (
                    self.is_met(of, supply)
                        .then_some(Step::Copied(subject.method())),
                    Some(of),
                ),
                Demand::Uncounted { of } | Demand::Called { of, .. } => (None, Some(of)),
                Demand::Local { slot, definition } => {
                    let (uses, next) = self.follow(slot, definition, supply, &mut followed);
                    let name = graph.slots[slot].name;
                    (
                        (!name.is_empty()).then_some(Step::Local { name, uses }),
                        next,
                    )
                }
                Demand::Captured {
                    slot,
                    entry,
                    ref calls,
                    ..
                } => {
                    let (_, next) = self.follow(slot, entry, supply, &mut followed);
                    (
                        Some(Step::Captured {
                            is_unbounded: self.most_calls(calls).is_none(),
                        }),
                        next,
                    )
                }
            };
            cause.steps.extend(step);
            let Some(next) = next else { break };
            demand = next;
        }
        Cause {
            is_cut_short: self.needs.is_cut_short.get(),
            ..cause
        }
    }

    pub fn accesses_after(&mut self, slot: SlotId, node: NodeId) -> Vec<NodeId> {
        let liveness = self.liveness(slot);
        liveness
            .point(node)
            .map(|point| liveness.accesses_from(point))
            .unwrap_or_default()
    }

    /// The accesses after `start` that matter, and the demand of the one to blame if there is one.
    fn follow(
        &mut self,
        slot: SlotId,
        start: NodeId,
        supply: Grade,
        followed: &mut Vec<NodeId>,
    ) -> (Vec<Span>, Option<DemandId>) {
        let graph = self.graph;
        let nodes = self
            .accesses_after(slot, start)
            .into_iter()
            .filter(|node| !followed.contains(node));
        let accesses: Vec<_> = nodes
            .filter_map(|node| Some((node, graph.access(node)?)))
            .collect();
        let unmet: Vec<_> = accesses
            .iter()
            .filter(|(_, access)| !self.is_met(access.demand, supply))
            .collect();
        let direct = unmet
            .iter()
            .find(|(_, access)| self.fixed(access.demand).is_some());
        match direct
            .or(unmet.first())
            .copied()
            .or(accesses.first().filter(|_| accesses.len() == 1))
        {
            Some(&(node, access)) => {
                followed.push(node);
                (vec![access.site.span], Some(access.demand))
            }
            None => (
                accesses
                    .iter()
                    .filter(|(_, access)| access.spends)
                    .map(|(_, access)| access.site.span)
                    .collect(),
                None,
            ),
        }
    }
}
