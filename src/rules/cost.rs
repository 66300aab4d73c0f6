//! Whether meeting a demand spends anything.

use super::Rules;
use crate::algebra::{Grade, Kind};

#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    Observation,
    /// An observation of a variable that is counted in `Nat`, and a use of any other.
    UseUnlessCounted,
    Use,
}

impl Cost {
    /// For a variable in the kind of this grade.
    pub fn spends(self, grade: Grade) -> bool {
        match self {
            Cost::Observation => false,
            Cost::UseUnlessCounted => grade.kind() != Some(Kind::Nat),
            Cost::Use => true,
        }
    }
}

impl Rules<'_> {
    /// What it costs a receiver when its field, of this grade, is asked at `cost`. A field whose kind
    /// does not count can be read any number of times.
    pub fn cost_through(&self, field: Grade, cost: Cost) -> Cost {
        if field == Grade::Top {
            return Cost::Observation;
        }
        let is_spent = !self.is_strict && cost != Cost::Observation;
        let Some(kind @ Kind::User(_)) = field.kind().filter(|_| is_spent) else {
            return cost;
        };
        match self.algebra.coerce(Grade::ONE, kind) {
            Some(one) if self.algebra.is_copyable(one) => Cost::UseUnlessCounted,
            _ => Cost::Use,
        }
    }
}
