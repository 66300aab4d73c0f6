//! What can be found out about a kind by search: its elements, limits of sums, and quotients.

use super::{Algebra, Call, Grade, Kind, KindId};

/// A kind that does not list its elements is explored up to this many.
pub const MAX_CLOSURE: usize = 128;

/// Enough for a count that saturates at the largest `long`.
const MAX_DOUBLINGS: usize = 66;

pub struct Elements {
    pub grades: Vec<Grade>,
    /// They are all the grades that the program can reach.
    pub is_complete: bool,
}

impl Algebra {
    /// The grade of `kind` that meets the demand of ungraded code.
    pub fn unrestricted(&self, kind: Kind) -> Option<Grade> {
        match kind {
            Kind::Triv => Some(Grade::Triv),
            Kind::User(id) => *self.kinds[id.index()].top.get_or_init(|| {
                self.declared_unrestricted(id)
                    .or_else(|| self.limit(self.coerce(Grade::ONE, kind)?))
                    // Ungraded code may drop what it is given.
                    .filter(|&top| !self.is_owed(top))
            }),
            Kind::Nat | Kind::Poly | Kind::Opaque => None,
        }
    }

    pub fn declared_unrestricted(&self, kind: KindId) -> Option<Grade> {
        self.memo.grades(Call::Unrestricted(kind)).pop()
    }

    /// The limit of `grade`, `grade + grade`, …, if the sums reach one.
    pub fn limit(&self, grade: Grade) -> Option<Grade> {
        // The first sum is on a grade of the program's, so a failure in it is reported.
        if self.is_copyable(grade) {
            return Some(grade);
        }
        let Grade::User(kind, mut total) = grade else {
            return matches!(grade, Grade::Poly(_)).then_some(Grade::Poly(u32::MAX));
        };
        for _ in 0..MAX_DOUBLINGS {
            let doubled = self.memo.probe(Call::Sum(kind, total, total))?;
            if doubled == total {
                return Some(Grade::User(kind, total));
            }
            // A sum that shrinks has wrapped around.
            self.memo
                .probe(Call::Leq(kind, total, doubled))
                .filter(|&holds| holds == 1)?;
            total = doubled;
        }
        None
    }

    /// The least `r` with `demand ≤ r·field`, where counting or the kind's factory can tell.
    pub fn divide(&self, demand: Grade, field: Grade) -> Option<Grade> {
        match (demand, self.coerce(field, demand.kind()?)?) {
            (Grade::User(kind, demand), Grade::User(_, field)) => {
                self.memo.grades(Call::Divide(kind, demand, field)).pop()
            }
            (Grade::Nat(_) | Grade::LargeNat(_), field) if field != Grade::ZERO => {
                Some(self.naturals.quotient(demand, field))
            }
            _ => None,
        }
    }

    pub fn elements(&self, kind: KindId) -> &Elements {
        self.kinds[kind.index()].elements.get_or_init(|| {
            let listed = self.listed(kind);
            if listed.is_empty() {
                self.closure(kind)
            } else {
                Elements {
                    grades: listed,
                    is_complete: true,
                }
            }
        })
    }

    /// Zero, one, the unrestricted grade and the program's grades in `kind`, then their sums and
    /// products.
    fn closure(&self, kind: KindId) -> Elements {
        let mut found: Vec<u32> = Vec::new();
        for &seed in [Grade::ZERO, Grade::ONE, Grade::Top]
            .iter()
            .chain(&self.named)
        {
            if let Some(Grade::User(_, number)) = self.coerce(seed, Kind::User(kind))
                && !found.contains(&number)
            {
                found.push(number);
            }
        }
        let (mut next, mut is_complete) = (0, true);
        while next < found.len() && found.len() <= MAX_CLOSURE {
            for earlier in 0..=next {
                let (left, right) = (found[earlier], found[next]);
                for call in [
                    Call::Sum(kind, left, right),
                    Call::Mult(kind, left, right),
                    Call::Mult(kind, right, left),
                ] {
                    // What is not above zero came from an overflow.
                    let is_sane = |&new: &u32| {
                        self.has_debts(Kind::User(kind))
                            || self.memo.probe(Call::Leq(kind, found[0], new)) == Some(1)
                    };
                    match self.memo.probe(call).filter(is_sane) {
                        Some(new) if !found.contains(&new) => found.push(new),
                        Some(_) => {}
                        None => is_complete = false,
                    }
                }
            }
            next += 1;
        }
        is_complete &= next == found.len();
        Elements {
            grades: found
                .into_iter()
                .map(|number| Grade::User(kind, number))
                .collect(),
            is_complete,
        }
    }
}
