//! Evaluates a demand in a kind with debts: every charge that it may come to.

use super::*;
use crate::algebra::MAX_LISTED_COUNT;
use crate::rules::demands::Calls;
use crate::rules::violation::{Sink, Step};

/// Rounds after which locals that feed each other are taken to add any number of uses, and then to
/// take anything.
const WIDEN_AFTER: usize = 4;
const GIVE_UP_AFTER: usize = 8;
/// How many locals a value is followed through, so that the stack holds.
const MAX_DEPTH: usize = 5_000;
/// A message shows only the first steps from a value to its sink.
const MAX_STEPS: usize = 12;

#[derive(Default)]
pub struct Bills {
    known: FxHashMap<Key, Bill>,
    /// The keys of `known`, in the order in which they came.
    order: Vec<Key>,
    /// The bills that are being computed, as guessed so far, and whether the guess was used.
    open: FxHashMap<Key, (Bill, bool)>,
}

type Key = (DemandId, Terms);

impl Charge {
    pub(super) fn plain(grade: Option<Grade>, cause: Rc<Cause>) -> Charge {
        Charge {
            grade,
            is_final: true,
            cause,
            loss: None,
        }
    }

    fn at(&self, grade: Option<Grade>) -> Charge {
        Charge {
            grade,
            ..self.clone()
        }
    }

    fn after(mut self, step: &Step) -> Charge {
        let steps = &mut Rc::make_mut(&mut self.cause).steps;
        steps.insert(0, step.clone());
        steps.truncate(MAX_STEPS);
        self
    }
}

impl Solver<'_> {
    pub(super) fn bill(&mut self, demand: DemandId, terms: Terms) -> Bill {
        let (algebra, key, bills) = (self.algebra, (demand, terms), &mut self.round.bills);
        if let Some(known) = bills.known.get(&key) {
            return known.clone();
        }
        if let Some((guess, is_used)) = bills.open.get_mut(&key) {
            *is_used = true;
            return guess.clone();
        }
        if bills.open.len() >= MAX_DEPTH {
            self.needs.is_cut_short.set(true);
            return vec![Charge::plain(None, Rc::default())];
        }
        let (older, mut guess) = (bills.order.len(), Bill::new());
        for round in 0.. {
            self.round.bills.open.insert(key, (guess.clone(), false));
            let mut found = self.charges(demand, terms);
            tidy(&mut found);
            let bills = &mut self.round.bills;
            let was_used = bills.open.remove(&key).is_some_and(|(_, is_used)| is_used);
            let is_within = |known: &Charge, charge: &Charge| {
                let is_below = charge
                    .grade
                    .zip(known.grade)
                    .is_some_and(|(own, known)| algebra.leq(own, known));
                covers(known, charge) || (is_below && covers(known, &charge.at(known.grade)))
            };
            let is_stable = found
                .iter()
                .all(|charge| guess.iter().any(|known| is_within(known, charge)));
            guess.extend(found);
            tidy(&mut guess);
            if !was_used || is_stable || round > GIVE_UP_AFTER {
                break;
            }
            for stale in bills.order.split_off(older) {
                bills.known.remove(&stale);
            }
            let any = algebra.unrestricted(terms.kind);
            if round == WIDEN_AFTER {
                for charge in &mut guess {
                    charge.grade = charge
                        .grade
                        .zip(any)
                        .map(|(own, any)| algebra.sum(own, any));
                }
            } else if round == GIVE_UP_AFTER {
                guess.push(Charge::plain(any, Rc::default()));
            }
        }
        self.round.bills.order.push(key);
        self.round.bills.known.insert(key, guess.clone());
        guess
    }

    /// A use of a variable is never free, and one that is not needed pays nothing for sure.
    pub(super) fn never_free(&self, mut bill: Bill, kind: Kind) -> Bill {
        let free = bill
            .iter()
            .find(|charge| charge.grade == Some(self.algebra.zero(kind)));
        let once = free.map(|charge| Charge {
            is_final: false,
            ..charge.at(self.algebra.coerce(Grade::ONE, kind))
        });
        bill.extend(once);
        tidy(&mut bill);
        bill
    }

    /// The grade any number of times, or not at all.
    pub(super) fn any_times(&self, grade: Grade, kind: Kind) -> Option<Grade> {
        if self.algebra.is_zero(grade) {
            return Some(grade);
        }
        Some(self.algebra.mult(self.algebra.unrestricted(kind)?, grade))
    }

    /// The grades of `kind` that a declared demand may come to.
    fn readings(&self, demand: Grade, kind: Kind) -> Vec<Option<Grade>> {
        let algebra = self.algebra;
        match (demand.kind(), kind) {
            _ if demand == Grade::Error || demand.kind() == Some(kind) => vec![Some(demand)],
            (Some(Kind::Nat), Kind::User(id)) => match algebra.counts_up_to(demand, id) {
                Some(counts) => counts.into_iter().map(Some).collect(),
                None => vec![None],
            },
            // Not even a homomorphism that breaks its laws can add a debt.
            _ => {
                let image = algebra.coerce(demand, kind);
                let adds_one =
                    image.is_some_and(|image| algebra.is_owed(image)) && !algebra.is_owed(demand);
                let waste = adds_one.then(|| Some(algebra.zero(kind)));
                [image].into_iter().chain(waste).collect()
            }
        }
    }

    fn charges(&mut self, demand: DemandId, terms: Terms) -> Bill {
        let (algebra, kind) = (self.algebra, terms.kind);
        let zero = Some(algebra.zero(kind));
        let ending_at = |grade, reason, span| {
            Rc::new(Cause {
                sink: Some(Sink {
                    grade,
                    reason,
                    span,
                    supply: terms.supply,
                }),
                ..Cause::default()
            })
        };
        match self.graph.demands[demand] {
            Demand::Fixed {
                grade,
                reason,
                span,
            } => {
                let cause = ending_at(Some(grade), reason, span);
                let readings = self.readings(grade, kind).into_iter();
                readings
                    .map(|grade| Charge::plain(grade, cause.clone()))
                    .collect()
            }
            Demand::NonZero { reason, span } => {
                vec![Charge::plain(
                    Some(terms.tested),
                    ending_at(None, reason, span),
                )]
            }
            Demand::Called { of, is_of_library } => {
                let mut bill = self.bill(of, terms);
                bill.retain(|charge| {
                    charge.grade != zero || !(is_of_library || terms.counts_calls)
                });
                bill
            }
            Demand::Local { slot, definition } => self.bill_of_walk(slot, definition, terms),
            Demand::Sum(left, right) => {
                let (left, right) = (self.bill(left, terms), self.bill(right, terms));
                combine(&left, &right, |left, right| Some(algebra.sum(left, right)))
            }
            Demand::Each(ref demands) => demands
                .iter()
                .flat_map(|&each| self.bill(each, terms))
                .collect(),
            Demand::Uncounted { of } => self.bill(of, terms),
            Demand::Observed { of } => {
                let shown = algebra.supply_through(terms.supply, Grade::Top);
                let is_met = !algebra.is_zero(terms.supply) && self.is_met(of, shown);
                let cause = Rc::new(if is_met {
                    Cause::default()
                } else {
                    self.cause(of, shown)
                });
                vec![Charge::plain(zero.filter(|_| is_met), cause).after(&Step::Observed)]
            }
            Demand::Read { of, grade, field } => {
                let cause = Rc::new(self.cause(of, algebra.supply_through(terms.supply, grade)));
                let step = Step::Read { field, grade };
                let receivers = self.receivers_with_debts(of, grade, terms).into_iter();
                receivers
                    .map(|receiver| Charge::plain(receiver, cause.clone()).after(&step))
                    .collect()
            }
            Demand::Stored {
                of, grade, field, ..
            } => {
                let step = Step::Stored {
                    field,
                    object: self.fixed(of),
                    grade,
                };
                let bill = self.bill_of_stored(of, grade, terms).into_iter();
                // Where `this` is handed on, its fields just go along.
                let is_shown = field.is_some() || grade == Grade::Top;
                bill.map(|charge| {
                    if is_shown {
                        charge.after(&step)
                    } else {
                        charge
                    }
                })
                .collect()
            }
            Demand::Generic {
                subject, otherwise, ..
            } => {
                let step = Step::Copied(subject.method());
                let bill = self.bill(otherwise, terms).into_iter();
                bill.map(|charge| charge.after(&step)).collect()
            }
            Demand::CalledOnce {
                of,
                subject,
                otherwise,
            } => {
                let is_reused = (self.fails)(subject, algebra.zero(kind));
                let more = if is_reused {
                    self.bill(otherwise, terms)
                } else {
                    Bill::new()
                };
                [more, self.bill(of, terms)].concat()
            }
            Demand::Copied { of, subject } => {
                let copies = (self.fails)(subject, algebra.zero(kind));
                let (step, mut bill) = (Step::Copied(subject.method()), self.bill(of, terms));
                for charge in bill.iter_mut().filter(|_| copies) {
                    let copied = charge.grade.and_then(|grade| self.any_times(grade, kind));
                    *charge = charge.at(copied).after(&step);
                }
                let dropped = Charge::plain(zero, Rc::default()).after(&step);
                [vec![dropped], bill].concat()
            }
            Demand::Captured {
                slot,
                entry,
                spends,
                ref calls,
            } => {
                let each = self.bill_of_walk(slot, entry, terms);
                if !spends {
                    return each
                        .into_iter()
                        .filter(|charge| charge.grade.is_none())
                        .collect();
                }
                let counts = self.counts_of_calls(calls, terms);
                let is_unbounded = self.most_calls(calls).is_none();
                let times = |count, each| Some(algebra.mult(count, each));
                let bill = combine(&counts, &each, times).into_iter();
                bill.map(|charge| charge.after(&Step::Captured { is_unbounded }))
                    .collect()
            }
        }
    }

    /// What an ungraded local, or one call of a closure, takes.
    fn bill_of_walk(&mut self, slot: SlotId, start: NodeId, terms: Terms) -> Bill {
        let walk = self.walk(slot, start, terms, None);
        let ends = walk.ends.iter().map(|&end| (end, walk.stops[end].counts));
        let others = walk.excess.into_iter().chain(walk.last_payments());
        let mut bill = Bill::new();
        for (end, is_final) in ends.chain(others.map(|stop| (stop, false))) {
            let mut charge = Charge {
                is_final,
                ..Charge::plain(walk.stops[end].sum, Rc::default())
            };
            if bill.iter().any(|known| covers(known, &charge)) {
                continue;
            }
            let payments = walk.payments(end);
            let blamed = self.wasteful_among(&payments).map(|index| &payments[index]);
            if let Some((_, last)) = blamed.or(payments.last()) {
                (charge.cause, charge.loss) = (last.cause.clone(), last.loss.clone());
            }
            if is_final && charge.loss.is_none() {
                charge.loss = Some(Rc::new(self.loss_with_forks(&walk, end)));
            }
            let name = self.graph.slots[slot].name;
            if self.graph.defines(start, slot) && !name.is_empty() {
                let uses = self.uses(&payments).iter().map(|used| used.span).collect();
                charge = charge.after(&Step::Local { name, uses });
            }
            bill.push(charge);
        }
        bill
    }

    /// An object whose own demand is of another kind may be unrestricted.
    fn bill_of_stored(&mut self, of: DemandId, field: Grade, terms: Terms) -> Bill {
        let (algebra, kind) = (self.algebra, terms.kind);
        let mut objects = self.bill(of, self.terms_of_holder(terms, false));
        for object in &mut objects {
            object.grade = object.grade.or(algebra.unrestricted(kind));
        }
        // An object that is only observed still shows its fields.
        if self.fixed(of).is_none() {
            objects = self.never_free(objects, kind);
        }
        let readings = self.readings(field, kind).into_iter();
        let fields: Bill = readings
            .map(|grade| Charge::plain(grade, Rc::default()))
            .collect();
        combine(&objects, &fields, |object, field| {
            Some(algebra.mult(object, field))
        })
    }

    /// How often a region may run.
    fn counts_of_calls(&mut self, calls: &Calls, terms: Terms) -> Bill {
        let (algebra, kind) = (self.algebra, terms.kind);
        let one = algebra.coerce(Grade::ONE, kind);
        match calls {
            Calls::Once => return vec![Charge::plain(one, Rc::default())],
            Calls::Bounded {
                closure: Some(closure),
                receivers,
                is_sure: true,
            } => {
                let bill = self.bill(*closure, self.terms_of_holder(terms, true));
                // What the closure is charged is the number of its calls only if a call takes no more.
                let is_a_count = |total: Grade| {
                    receivers.iter().all(|&receiver| {
                        let cost = algebra.coerce(receiver, kind);
                        cost == one
                            || (cost == Some(total) && algebra.is_copyable(total))
                            || algebra.is_zero(total)
                    })
                };
                if bill
                    .iter()
                    .all(|charge| charge.grade.is_some_and(is_a_count))
                {
                    return bill;
                }
            }
            _ => {}
        }
        let most = self.most_calls(calls).map_or(Grade::Top, Grade::Nat);
        let counts = self.readings(most, kind).into_iter();
        counts
            .map(|count| Charge::plain(count, Rc::default()))
            .collect()
    }

    /// For the object or the closure that holds the value.
    fn terms_of_holder(&self, terms: Terms, counts_calls: bool) -> Terms {
        let one = self
            .algebra
            .coerce(Grade::ONE, terms.kind)
            .unwrap_or(Grade::Error);
        Terms {
            supply: one,
            tested: one,
            counts_calls,
            ..terms
        }
    }

    /// A read pays only if what is read is then used in the same kind.
    fn receivers_with_debts(
        &mut self,
        of: DemandId,
        field: Grade,
        terms: Terms,
    ) -> Vec<Option<Grade>> {
        let (algebra, kind) = (self.algebra, terms.kind);
        let counts = (1..=MAX_LISTED_COUNT).map(|count| algebra.coerce(Grade::Nat(count), kind));
        let candidates = counts.chain([Some(terms.supply), algebra.unrestricted(kind)]);
        let mut found = None;
        for receiver in candidates.flatten() {
            let read = algebra.supply_through(receiver, field);
            let is_in_kind = read.kind() == Some(kind);
            let is_enough = match is_in_kind {
                true => {
                    let bill = self.bill(
                        of,
                        Terms {
                            supply: read,
                            ..terms
                        },
                    );
                    !bill.iter().any(|charge| self.is_excess(charge, read))
                }
                false => self.is_met(of, read),
            };
            if is_enough && (found.is_none() || receiver == terms.supply) {
                let waste = !(is_in_kind && self.is_settled(of, read));
                let waste = waste.then(|| Some(algebra.zero(kind)));
                found = Some(waste.into_iter().chain([Some(receiver)]).collect());
                if algebra.fits(receiver, terms.supply) {
                    break;
                }
            }
        }
        found.unwrap_or_else(|| vec![None])
    }
}

fn covers(known: &Charge, other: &Charge) -> bool {
    known.grade == other.grade && (known.is_final || !other.is_final)
}

/// Keeps one charge for each grade.
fn tidy(bill: &mut Bill) {
    let mut kept = Bill::new();
    for charge in bill.drain(..) {
        if !kept.iter().any(|known| covers(known, &charge)) {
            kept.retain(|known| !covers(&charge, known));
            kept.push(charge);
        }
    }
    *bill = kept;
}

/// Each pair keeps the story of its left side, unless that has none or only the right one is wasteful.
fn combine(left: &Bill, right: &Bill, operation: impl Fn(Grade, Grade) -> Option<Grade>) -> Bill {
    let mut bill = Bill::new();
    for (left, right) in left
        .iter()
        .flat_map(|left| right.iter().map(move |right| (left, right)))
    {
        let grade = left
            .grade
            .zip(right.grade)
            .and_then(|(left, right)| operation(left, right));
        let is_of_right = grade != left.grade && grade == right.grade
            || (left.cause.sink.is_none() && left.loss.is_none());
        bill.push(Charge {
            grade,
            is_final: left.is_final && right.is_final,
            ..if is_of_right {
                right.clone()
            } else {
                left.clone()
            }
        });
    }
    tidy(&mut bill);
    bill
}
