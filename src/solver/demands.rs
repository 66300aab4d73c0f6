//! Evaluates a demand in a kind, and sums what follows a definition along every path.

use super::*;
use crate::algebra::least_count;
use crate::rules::demands::Calls;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

/// Rounds after which a guess that still grows is taken as repeated, and then as impossible.
const WIDEN_AFTER: usize = 10;
const GIVE_UP_AFTER: usize = 30;
/// How many locals and field reads a value is followed through, so that the stack holds.
const MAX_DEPTH: usize = 20_000;
/// What follows a point: the sum of the uses on each path, and what the observations require.
#[derive(Clone, PartialEq)]
pub struct Totals {
    pub spent: Need,
    pub floor: Need,
    is_cut_short: bool,
}

impl Totals {
    fn nothing(needs: &Needs, kind: Kind) -> Totals {
        Totals {
            spent: needs.nothing(kind),
            floor: needs.nothing(kind),
            is_cut_short: false,
        }
    }
}

impl Solver<'_> {
    /// Whether a value of this grade meets the demand. Needs no search along field reads.
    pub fn is_met(&mut self, demand: DemandId, supply: Grade) -> bool {
        let Some(kind) = supply.kind().filter(|&kind| kind != Kind::Triv) else {
            return true;
        };
        if self.algebra.has_debts(kind) {
            return self.is_settled(demand, supply);
        }
        match &self.graph.demands[demand] {
            Demand::Fixed { grade, .. } => self.algebra.leq(*grade, supply),
            Demand::NonZero { .. } => !self.algebra.is_zero(supply),
            Demand::Read { of, grade, field } => {
                self.round.capped.contains(&(*of, Source::read_of(*field)))
                    || self.is_met(*of, self.algebra.supply_through(supply, *grade))
            }
            Demand::Observed { of } => {
                (supply.is_symbolic() || !self.algebra.is_zero(supply))
                    && self.is_met(*of, self.algebra.supply_through(supply, Grade::Top))
            }
            Demand::Each(demands) => demands.iter().all(|&each| self.is_met(each, supply)),
            _ => {
                let need = self.need(demand, kind);
                self.needs.is_met(&need, supply)
            }
        }
    }

    pub fn need(&mut self, demand: DemandId, kind: Kind) -> Need {
        if self.algebra.has_debts(kind) {
            return self.need_with_debts(demand, kind);
        }
        if let Some(grade) = self.fixed(demand) {
            return Need::at_least(self.algebra.coerce(grade, kind));
        }
        if kind == Kind::Triv {
            return self.needs.nothing(kind);
        }
        if let Some((known, is_cut_short)) = self.round.needs.get(&(demand, kind)) {
            self.needs.note_cut_short(*is_cut_short);
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            self.needs.is_cut_short.set(true);
            return Need::at_least(self.algebra.unrestricted(kind));
        }
        self.depth += 1;
        let outer = self.needs.begin_search();
        let need = self.evaluate(demand, kind);
        self.depth -= 1;
        self.round
            .needs
            .insert((demand, kind), (need.clone(), self.needs.end_search(outer)));
        need
    }

    /// The demand as one grade, if it leaves no choice.
    pub fn fixed(&self, demand: DemandId) -> Option<Grade> {
        match self.graph.demands[demand] {
            Demand::Fixed { grade, .. } => Some(grade),
            Demand::Called { of, .. } => self.fixed(of),
            Demand::Stored {
                of, grade, object, ..
            } => {
                let chosen = object.and_then(|object| self.chosen[object]);
                chosen
                    .or_else(|| self.fixed(of))
                    .map(|object| self.algebra.mult(object, grade))
            }
            _ => None,
        }
    }

    /// What one access costs or requires.
    pub fn cost(&mut self, node: NodeId, kind: Kind) -> Need {
        match self
            .graph
            .access(node)
            .filter(|_| !self.round.excused.contains(&node))
        {
            Some(access) => {
                let need = self.need(access.demand, kind);
                // A closure whose uses were all reported, or are free, owes nothing more.
                if matches!(
                    self.graph.demands[access.demand],
                    Demand::Captured { .. } | Demand::Uncounted { .. }
                ) || self.graph.is_constructor_return(node)
                {
                    need
                } else {
                    self.needs.lifted(need, kind)
                }
            }
            None => self.needs.nothing(kind),
        }
    }

    pub fn totals(&mut self, slot: SlotId, point: PointId, kind: Kind) -> Totals {
        let key = (slot, point, kind);
        if !self.round.totals.contains_key(&key) {
            // Later points first, and without recursion, since a body can be very long.
            let liveness = self.liveness(slot);
            let (mut waiting, mut missing) = (BTreeSet::from([point]), Vec::new());
            while let Some(next) = waiting.pop_first() {
                missing.push(next);
                waiting.extend(
                    liveness.points[next]
                        .successors
                        .iter()
                        .filter(|&&later| !self.round.totals.contains_key(&(slot, later, kind))),
                );
            }
            missing
                .into_iter()
                .rev()
                .for_each(|next| self.sum_from(slot, next, kind));
        }
        let totals = self
            .round
            .totals
            .get(&key)
            .cloned()
            .flatten()
            .unwrap_or_else(|| {
                self.round.guessed.push(key);
                self.assumed
                    .get(&key)
                    .cloned()
                    .unwrap_or_else(|| Totals::nothing(&self.needs, kind))
            });
        self.needs.note_cut_short(totals.is_cut_short);
        totals
    }

    fn sum_from(&mut self, slot: SlotId, point: PointId, kind: Kind) {
        let key = (slot, point, kind);
        let Entry::Vacant(entry) = self.round.totals.entry(key) else {
            return;
        };
        entry.insert(None);
        let outer = self.needs.begin_search();
        let mut totals = Totals::nothing(&self.needs, kind);
        let liveness = self.liveness(slot);
        let point = &liveness.points[point];
        for &successor in &point.successors {
            let later = self.totals(slot, successor, kind);
            totals.spent = self.needs.both(&totals.spent, &later.spent);
            totals.floor = self.needs.both(&totals.floor, &later.floor);
        }
        for &node in &point.accesses {
            let cost = self.cost(node, kind);
            match self.graph.access(node).is_some_and(|access| access.spends) {
                true => {
                    totals.spent = self.needs.sum(
                        &if point.is_loop {
                            self.needs.repeated(&cost)
                        } else {
                            cost
                        },
                        &totals.spent,
                    )
                }
                false => totals.floor = self.needs.both(&cost, &totals.floor),
            }
        }
        totals.is_cut_short = self.needs.end_search(outer);
        self.round.totals.insert(key, Some(totals));
    }

    /// Tells whether every guess held. Otherwise strengthens those that did not.
    pub fn revise_guesses(&mut self, round: usize) -> bool {
        let mut holds = true;
        for key in std::mem::take(&mut self.round.guessed) {
            let Some(Some(found)) = self.round.totals.get(&key) else {
                continue;
            };
            let needs = &self.needs;
            let guess = self
                .assumed
                .entry(key)
                .or_insert_with(|| Totals::nothing(needs, key.2));
            guess.is_cut_short |= found.is_cut_short || round >= GIVE_UP_AFTER;
            for (guess, found) in [
                (&mut guess.spent, &found.spent),
                (&mut guess.floor, &found.floor),
            ] {
                if !needs.covers(guess, found) {
                    holds = false;
                    let stronger = needs.both(guess, found);
                    *guess = match round {
                        ..WIDEN_AFTER => stronger,
                        WIDEN_AFTER..GIVE_UP_AFTER => needs.repeated(&stronger),
                        _ => Need::default(),
                    };
                }
            }
        }
        holds
    }

    /// The most calls of a closure, or nothing if they have no limit.
    pub fn most_calls(&mut self, calls: &Calls) -> Option<u32> {
        let (closure, receivers) = match calls {
            Calls::Once => return Some(1),
            Calls::Bounded {
                closure, receivers, ..
            } => ((*closure)?, receivers),
            Calls::Unbounded | Calls::UnderOtherPoly => return None,
        };
        let algebra = self.algebra;
        let affordable = |grade: Grade| {
            let calls = |&receiver: &Grade| {
                least_count(|count| !algebra.fits(algebra.mult(Grade::Nat(count), receiver), grade))
            };
            let most = receivers
                .iter()
                .map(calls)
                .try_fold(1, |most, first_too_many| {
                    Some(first_too_many?.saturating_sub(1).max(most))
                });
            most.filter(|_| !grade.is_symbolic())
        };
        if let Some(grade) = self.fixed(closure) {
            return (!algebra.is_unrestricted(grade))
                .then(|| affordable(grade))
                .flatten();
        }
        algebra.kinds().find_map(|kind| {
            let need = self.need(closure, kind);
            let on_worst_path = |paths: &[Grade]| {
                paths.iter().try_fold(1, |most, &grade| {
                    Some(
                        affordable(grade)
                            .filter(|_| !algebra.is_unrestricted(grade))?
                            .max(most),
                    )
                })
            };
            need.alternatives()
                .filter(|paths| paths.len() == 1 || algebra.has_debts(kind))
                .filter_map(on_worst_path)
                .min()
        })
    }

    fn evaluate(&mut self, demand: DemandId, kind: Kind) -> Need {
        let algebra = self.algebra;
        match self.graph.demands[demand] {
            Demand::Fixed { grade, .. } => Need::at_least(algebra.coerce(grade, kind)),
            Demand::NonZero { .. } => self.needs.non_zero(kind),
            Demand::Local { slot, definition } => {
                let Some(point) = self.liveness(slot).point(definition) else {
                    return self.needs.nothing(kind);
                };
                let totals = self.totals(slot, point, kind);
                // The local may also be unrestricted, and then it serves uses of any kind.
                let unrestricted = Need::at_least(algebra.coerce(self.graph.top, kind));
                self.needs.either(
                    &self.needs.both(&totals.spent, &totals.floor),
                    &unrestricted,
                )
            }
            Demand::Sum(left, right) => {
                let (left, right) = (self.need(left, kind), self.need(right, kind));
                self.needs.sum(&left, &right)
            }
            Demand::Each(ref demands) => {
                demands.iter().fold(self.needs.nothing(kind), |all, &each| {
                    let each = self.need(each, kind);
                    self.needs.both(&all, &each)
                })
            }
            Demand::Read { of, field, .. }
                if self.round.capped.contains(&(of, Source::read_of(field))) =>
            {
                self.needs.nothing(kind)
            }
            Demand::Read { of, grade, .. } => self.receivers(of, grade, kind),
            Demand::Observed { of } => {
                let receivers = self.receivers(of, Grade::Top, kind);
                self.needs.lifted(receivers, kind)
            }
            Demand::Stored {
                of, grade, object, ..
            } => {
                if let Some(sharing) = object
                    .map(|object| &mut self.sharing[object])
                    .filter(|sharing| !sharing.contains(&(demand, kind)))
                {
                    sharing.push((demand, kind));
                }
                if grade == Grade::ZERO || self.is_met(of, Grade::ZERO) {
                    return self.needs.nothing(kind);
                }
                // An object that holds a value of a type variable is itself counted, or unrestricted.
                let own = self.need(of, kind);
                let other = if grade.is_symbolic() {
                    Need::at_least(Some(Grade::Top))
                } else {
                    Need::default()
                };
                let product = |object| algebra.coerce(algebra.mult(object, grade), kind);
                self.needs.either(
                    &self.needs.map(&own, product),
                    &self.needs.map(&other, product),
                )
            }
            Demand::Generic {
                of,
                subject,
                otherwise,
            } => {
                if (self.fails)(subject, algebra.zero(kind)) {
                    return self.need(otherwise, kind);
                }
                let need = self.need(of, kind);
                self.needs.either(
                    &self.needs.repeated(&self.needs.lifted(need, kind)),
                    &Need::at_least(algebra.unrestricted(kind)),
                )
            }
            Demand::CalledOnce {
                of,
                subject,
                otherwise,
            } => {
                let need = self.need(of, kind);
                if !(self.fails)(subject, algebra.zero(kind)) {
                    return need;
                }
                let never_called = self.needs.map(&need, |grade| {
                    (!algebra.may_pay_once(grade)).then_some(grade)
                });
                let unrestricted = self.need(otherwise, kind);
                self.needs
                    .either(&never_called, &self.needs.both(&need, &unrestricted))
            }
            Demand::Copied { of, subject } => {
                let need = self.need(of, kind);
                let repeated = self.needs.repeated(&need);
                if repeated != need && (self.fails)(subject, algebra.zero(kind)) {
                    repeated
                } else {
                    need
                }
            }
            Demand::Called { of, .. } => self.need(of, kind),
            Demand::Uncounted { .. } if kind == Kind::Nat => self.needs.nothing(kind),
            Demand::Uncounted { of } => {
                let need = self.need(of, kind);
                self.needs.lifted(need, kind)
            }
            Demand::Captured {
                slot,
                entry,
                spends,
                ref calls,
            } => {
                let Some(point) = self.liveness(slot).point(entry) else {
                    return self.needs.nothing(kind);
                };
                let totals = self.totals(slot, point, kind);
                let need = if spends { totals.spent } else { totals.floor };
                if kind == Kind::Poly
                    && matches!(calls, Calls::UnderOtherPoly)
                    && need != self.needs.nothing(kind)
                {
                    return Need::default();
                }
                if !spends || self.needs.repeated(&need) == need {
                    return need;
                }
                match self.most_calls(calls) {
                    Some(count) => self
                        .needs
                        .map(&need, |grade| Some(algebra.mult(Grade::Nat(count), grade))),
                    None => self.needs.repeated(&need),
                }
            }
        }
    }

    /// The least receivers in `kind` through which a field of this grade meets `of`.
    fn receivers(&mut self, of: DemandId, field: Grade, kind: Kind) -> Need {
        let algebra = self.algebra;
        if self.serves(of, algebra.zero(kind), field) {
            return self.needs.nothing(kind);
        }
        // Spares a search through all the counts.
        if let Some(product) = field.kind().filter(|_| kind == Kind::Nat)
            && self.need(of, product).is_impossible()
        {
            return Need::default();
        }
        let is_divisible = field
            .kind()
            .is_some_and(|own| algebra.common_kind(kind, own) == kind);
        let demanded = if is_divisible || matches!(kind, Kind::User(_)) {
            self.need(of, kind)
        } else {
            Need::default()
        };
        let demanded: Vec<&[Grade]> = demanded.alternatives().collect();
        let found = algebra.least_receivers(kind, field, &demanded, &mut |receiver| {
            self.serves(of, receiver, field)
        });
        self.needs.note_cut_short(!found.is_complete);
        self.needs.any_of(found.grades)
    }

    /// Going through `need` keeps a long chain of reads linear.
    fn serves(&mut self, demand: DemandId, receiver: Grade, field: Grade) -> bool {
        let supply = self.algebra.supply_through(receiver, field);
        let Some(kind) = supply.kind() else {
            return true;
        };
        if self.algebra.has_debts(kind) {
            return self.is_settled(demand, supply);
        }
        self.need(demand, kind).is_met_by(self.algebra, supply)
    }
}
