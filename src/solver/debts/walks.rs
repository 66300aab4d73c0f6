//! Follows one variable from where it gets a value, and adds up its uses on every path.

use super::*;

/// The paths from one node, the shortest first, and only one for each sum that reaches a node.
pub struct Walk {
    pub slot: SlotId,
    pub stops: Vec<Stop>,
    /// Where the variable is left behind.
    pub ends: Vec<usize>,
    /// The first stop at which the sum is too large. No path goes on from such a stop.
    pub excess: Option<usize>,
}

#[derive(Clone)]
pub struct Stop {
    pub node: NodeId,
    before: Option<usize>,
    /// Nothing if no grade of the kind would do.
    pub sum: Option<Grade>,
    /// The path so far must pay in full.
    pub counts: bool,
    pub payment: Option<Charge>,
    pub is_in_loop: bool,
}

/// The sums that have reached a node, and whether their paths count.
type Known = SmallVec<[(Option<Grade>, bool); 2]>;

impl Walk {
    /// The stops on the way to one, backwards.
    pub fn way_to(&self, end: usize) -> impl Iterator<Item = &Stop> {
        std::iter::successors(self.stops.get(end), |stop| self.stops.get(stop.before?))
    }

    pub fn payments(&self, end: usize) -> Vec<(NodeId, &Charge)> {
        let stops = self.way_to(end);
        let paid = stops.filter_map(|stop| Some((stop.node, stop.payment.as_ref()?)));
        let mut payments = Vec::from_iter(paid);
        payments.reverse();
        payments
    }

    /// The payments that no other follows. A path may stop or run for ever after one.
    pub fn last_payments(&self) -> Vec<usize> {
        let mut is_followed = vec![false; self.stops.len()];
        let mut last = Vec::new();
        for (index, stop) in self.stops.iter().enumerate().rev() {
            last.extend((stop.payment.is_some() && !is_followed[index]).then_some(index));
            if let Some(before) = stop.before {
                is_followed[before] |= is_followed[index] || stop.payment.is_some();
            }
        }
        last
    }
}

impl Solver<'_> {
    /// `start` defines the variable, or is the entry of the regions that capture it.
    pub(super) fn walk(
        &mut self,
        slot: SlotId,
        start: NodeId,
        terms: Terms,
        limit: Option<Grade>,
    ) -> Walk {
        let mut walk = Walk {
            slot,
            stops: Vec::new(),
            ends: Vec::new(),
            excess: None,
        };
        let Some(ledger) = self.ledger() else {
            return walk;
        };
        walk.stops.push(Stop {
            node: start,
            before: None,
            sum: Some(self.algebra.zero(terms.kind)),
            counts: ledger.counted[start],
            payment: None,
            is_in_loop: false,
        });
        let mut seen: FxHashMap<NodeId, Known> = FxHashMap::default();
        for index in 0.. {
            let Some(stop) = walk.stops.get(index).cloned() else {
                break;
            };
            let is_too_much = |sum| limit.is_some_and(|limit| !self.algebra.fits(sum, limit));
            if stop.payment.is_some() && stop.sum.is_none_or(is_too_much) {
                walk.excess.get_or_insert(index);
            } else if index > 0 && self.leaves_behind(&ledger, slot, stop.node) {
                walk.ends.push(index);
            } else {
                for &node in &ledger.successors[stop.node] {
                    let arrival = Stop {
                        node,
                        before: Some(index),
                        counts: stop.counts && ledger.counted[node],
                        payment: None,
                        is_in_loop: false,
                        ..stop
                    };
                    for next in self.after_event(slot, arrival, terms) {
                        let news = self.if_new(next, seen.entry(node).or_default(), terms.kind);
                        walk.stops.extend(news);
                    }
                }
            }
        }
        walk
    }

    pub(super) fn leaves_behind(&self, ledger: &Ledger, slot: SlotId, node: NodeId) -> bool {
        let held = self.graph.slots[slot].held;
        self.graph.defines(node, slot)
            || ledger.landmarks.exit(node).is_some_and(|exit| {
                exit.is_last || held.is_some_and(|held| exit.held.contains(&held))
            })
    }

    fn after_event(&mut self, slot: SlotId, arrival: Stop, terms: Terms) -> SmallVec<[Stop; 2]> {
        let (algebra, node) = (self.algebra, arrival.node);
        let access = match self.graph.flow.event(node) {
            Some(Event::Access(access))
                if access.slot == slot && !self.round.excused.contains(&node) =>
            {
                access
            }
            Some(&Event::Release(own)) if own == slot => {
                return smallvec![Stop {
                    counts: false,
                    ..arrival
                }];
            }
            _ => return smallvec![arrival],
        };
        let bill = self.bill(access.demand, terms);
        if !access.spends {
            let excess = bill
                .into_iter()
                .find(|charge| self.is_excess(charge, terms.supply));
            return smallvec![Stop {
                sum: arrival.sum.filter(|_| excess.is_none()),
                payment: excess,
                ..arrival
            }];
        }
        let bill = self.in_flight(bill, access.demand, access.flight, terms);
        let is_free = matches!(self.graph.demands[access.demand], Demand::Captured { .. });
        let bill = if is_free {
            bill
        } else {
            self.never_free(bill, terms.kind)
        };
        let liveness = self.liveness(slot);
        let is_in_loop = liveness
            .point(node)
            .is_some_and(|point| liveness.points[point].is_loop);
        let pay = |mut charge: Charge| {
            if is_in_loop {
                charge.grade = charge
                    .grade
                    .and_then(|once| Some(algebra.sum(once, self.any_times(once, terms.kind)?)));
            }
            Stop {
                sum: arrival
                    .sum
                    .zip(charge.grade)
                    .map(|(sum, grade)| algebra.sum(sum, grade)),
                counts: arrival.counts && charge.is_final,
                payment: Some(charge),
                is_in_loop,
                ..arrival
            }
        };
        bill.into_iter().map(pay).collect()
    }

    /// Round a loop the sums change for ever, but each is below the one before.
    fn if_new(&self, mut stop: Stop, known: &mut Known, kind: Kind) -> Option<Stop> {
        let algebra = self.algebra;
        if known.len() >= MAX_SUMS && stop.payment.is_some() {
            self.needs.is_cut_short.set(true);
            stop.sum = stop.sum.and_then(|sum| self.widened(sum, known, kind));
        }
        let covers = |&(sum, counts): &(Option<Grade>, bool)| {
            let is_below = || {
                stop.sum
                    .zip(sum)
                    .is_some_and(|(own, sum)| algebra.leq(own, sum))
            };
            (counts || !stop.counts) && (sum == stop.sum || (stop.is_in_loop && is_below()))
        };
        if known.iter().any(covers) {
            return None;
        }
        known.push((stop.sum, stop.counts));
        Some(stop)
    }

    /// A known sum and then any number of uses, so that what was surely paid stays paid.
    fn widened(&self, sum: Grade, known: &Known, kind: Kind) -> Option<Grade> {
        let (algebra, any) = (self.algebra, self.algebra.unrestricted(kind)?);
        let open_ended = known
            .iter()
            .filter_map(|&(known, _)| Some(algebra.sum(known?, any)));
        open_ended.chain([any]).find(|&wide| algebra.leq(sum, wide))
    }
}
