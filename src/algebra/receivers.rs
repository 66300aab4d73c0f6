//! Searches for the grade that a receiver needs for a field read, since `Grade` has no division.

use super::{Algebra, Grade, Kind};

/// Counts are searched up to here, unless division gives them directly.
const MAX_SEARCHED_COUNT: u32 = 1 << 30;

pub struct Receivers {
    /// The least are among them.
    pub grades: Vec<Grade>,
    /// No grade of the kind was left untried.
    pub is_complete: bool,
}

impl Algebra {
    /// The receivers in `kind` that pass `serves`, for a field of this grade. `demanded` holds the
    /// choices for what the read must supply, in `kind`: any one list, and all the grades in it.
    pub fn least_receivers(
        &self,
        kind: Kind,
        field: Grade,
        demanded: &[&[Grade]],
        serves: &mut dyn FnMut(Grade) -> bool,
    ) -> Receivers {
        if let Some(grades) = self.quotients(kind, field, demanded)
            && grades.iter().all(|&quotient| serves(quotient))
        {
            return Receivers {
                grades,
                is_complete: true,
            };
        }
        let least = match kind {
            Kind::Nat => least_count(|count| serves(Grade::Nat(count))).map(Grade::Nat),
            Kind::Poly => least_count(|count| serves(Grade::Poly(count))).map(Grade::Poly),
            Kind::Opaque => Some(Grade::Opaque(true)).filter(|&grade| serves(grade)),
            Kind::Triv => Some(Grade::Triv).filter(|&grade| serves(grade)),
            Kind::User(id) => {
                let elements = self.elements(id);
                let candidates = demanded.iter().copied().flatten().chain(&elements.grades);
                let grades = candidates
                    .copied()
                    .filter(|&receiver| serves(receiver))
                    .collect();
                return Receivers {
                    grades,
                    is_complete: elements.is_complete,
                };
            }
        };
        Receivers {
            grades: Vec::from_iter(least),
            is_complete: true,
        }
    }

    /// One for each choice, if the product stays in `kind` and each choice can be divided.
    fn quotients(&self, kind: Kind, field: Grade, demanded: &[&[Grade]]) -> Option<Vec<Grade>> {
        if self.common_kind(kind, field.kind()?) != kind {
            return None;
        }
        let divide = |choice: &&[Grade]| match choice {
            [only] => self.divide(*only, field),
            _ => None,
        };
        demanded.iter().map(divide).collect()
    }
}

/// The least count that passes a test which, once passed, stays passed.
pub fn least_count(mut passes: impl FnMut(u32) -> bool) -> Option<u32> {
    let mut high = 0;
    while !passes(high) {
        high = (high * 2).max(1);
        if high > MAX_SEARCHED_COUNT {
            return None;
        }
    }
    let mut low = high / 2;
    while low + 1 < high {
        let middle = low.midpoint(high);
        if passes(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    Some(high)
}
