//! What the marks on types mean in the algebra.

use crate::algebra::{Algebra, Grade};
use crate::model::{Mark, MarkOrder, MarkValue};
use std::sync::Arc;

pub struct Grades {
    pub algebra: Algebra,
    /// The value of each of the program's grade expressions.
    pub values: Vec<Grade>,
}

impl Grades {
    /// `@Borrowed` is no grade: where it is allowed, it is recognised before this is asked.
    pub fn of(&self, mark: Mark) -> Grade {
        match mark.value {
            MarkValue::Count(count) => Grade::Nat(count),
            MarkValue::Expression(index) => self.values[index as usize],
            MarkValue::Poly => Grade::Poly(1),
            MarkValue::Opaque => Grade::Opaque(true),
            MarkValue::Borrowed | MarkValue::Unreadable(_) | MarkValue::Invalid => Grade::Error,
        }
    }

    /// The grade of a type argument or an element, if it restricts anything.
    pub fn of_slot(&self, mark: Option<Mark>) -> Option<Grade> {
        let grade = self.of(mark?);
        if !self.algebra.is_copyable(grade) {
            return Some(Grade::Error);
        }
        let restricts = grade == Grade::Error || !self.algebra.is_unrestricted(grade);
        restricts.then_some(grade)
    }
}

impl MarkOrder for Arc<Grades> {
    fn meets(&self, demand: Option<Mark>, supply: Option<Mark>) -> bool {
        let is_borrowed =
            |mark: Option<Mark>| mark.is_some_and(|mark| mark.value == MarkValue::Borrowed);
        let grade = |mark: Option<Mark>| mark.map_or(Grade::Top, |mark| self.of(mark));
        is_borrowed(demand)
            || (!is_borrowed(supply) && self.algebra.leq(grade(demand), grade(supply)))
    }

    fn suits_type_argument(&self, mark: Mark) -> bool {
        self.of_slot(Some(mark))
            .is_some_and(|grade| grade != Grade::Error)
    }
}
