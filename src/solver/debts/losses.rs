//! Where a path leaves a value behind, and which way it took to get there.

use super::*;
use crate::flow::{Landmark, Origin, Way};
use crate::rules::violation::{Fork, Manner};

impl Solver<'_> {
    pub(super) fn loss_at(&self, walk: &Walk, end: usize) -> Loss {
        let (graph, node) = (self.graph, walk.stops[end].node);
        let declaration = graph.slots[walk.slot].span;
        let (span, manner) = match graph.flow.exit(node) {
            None => {
                let assigned = graph.assigned.get(&node).copied();
                (assigned.unwrap_or(declaration), Manner::Overwritten)
            }
            Some(exit) => {
                // After a `finally`, a jump goes on that began earlier.
                let exits = walk
                    .way_to(end)
                    .filter_map(|stop| graph.flow.exit(stop.node));
                let mut alike = exits.filter(|other| other.way == exit.way);
                let first = alike.find(|other| !matches!(other.origin, Origin::Resumed(_)));
                match first.unwrap_or(exit).origin.span() {
                    Some(span) => (span, Manner::Leaves(exit.way)),
                    None => (declaration, Manner::EndOfBlock),
                }
            }
        };
        Loss {
            span,
            manner,
            forks: Vec::new(),
        }
    }

    pub(super) fn loss_with_forks(&mut self, walk: &Walk, end: usize) -> Loss {
        let (graph, mut loss) = (self.graph, self.loss_at(walk, end));
        let Some(ledger) = self.ledger() else {
            return loss;
        };
        let spends = |node: &NodeId| graph.access(*node).is_some_and(|access| access.spends);
        let uses = graph.slots[walk.slot]
            .accesses
            .iter()
            .copied()
            .filter(spends);
        let may_pay = graph.flow.leading_to(uses, |node| {
            ledger.counted[node] && !self.leaves_behind(&ledger, walk.slot, node)
        });
        let way = Vec::from_iter(walk.way_to(end).map(|stop| stop.node));
        for pair in way.windows(2).rev() {
            let mut other_ways = ledger.successors[pair[1]].iter();
            let is_past_help = !may_pay[pair[0]] && other_ways.any(|&other| may_pay[other]);
            loss.forks.extend(match ledger.landmarks.at.get(&pair[0]) {
                Some(Landmark::Turn(turn)) if is_past_help => Some(Fork::Turn(*turn)),
                Some(Landmark::Exit(exit)) if is_past_help || matches!(exit.way, Way::Throw(_)) => {
                    let elsewhere = exit
                        .origin
                        .span()
                        .filter(|&span| span != loss.span && exit.origin == Origin::At(span));
                    elsewhere.map(|span| Fork::Jump(span, exit.way))
                }
                _ => None,
            });
        }
        loss
    }

    /// Adds the path on which the value is lost before it is handed over, if there is one.
    pub(super) fn in_flight(
        &mut self,
        mut bill: Bill,
        demand: DemandId,
        flight: Option<HeldId>,
        terms: Terms,
    ) -> Bill {
        // What decides a branch has been used there and then.
        let is_tested = matches!(self.graph.demands[demand], Demand::NonZero { .. });
        let Some(ledger) = self.ledger().filter(|_| !is_tested) else {
            return bill;
        };
        let mut flights = std::iter::successors(flight, |&part| ledger.landmarks.wholes[part]);
        let lost = flights.find_map(|flight| ledger.landmarks.exit(*ledger.lost.get(&flight)?));
        if let Some((exit, span)) = lost.and_then(|exit| Some((exit, exit.origin.span()?))) {
            bill.push(Charge {
                loss: Some(Rc::new(Loss {
                    span,
                    manner: Manner::InFlight(exit.way),
                    forks: Vec::new(),
                })),
                ..Charge::plain(Some(self.algebra.zero(terms.kind)), Rc::default())
            });
        }
        bill
    }
}
