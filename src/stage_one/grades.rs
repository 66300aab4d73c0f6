//! What the marks on types mean in the algebra.

use crate::algebra::{Algebra, Grade, KindId};
use crate::model::{GradeToken, Mark, MarkOrder, MarkValue};
use std::sync::Arc;

/// In a token, the number of no kind.
const SYMBOLIC: u16 = u16::MAX;
const SYMBOLS: [Grade; 3] = [Grade::Top, Grade::POLY_COPIES, Grade::Opaque(true)];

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
            MarkValue::PolyContents => Grade::POLY_COPIES,
            MarkValue::Opaque => Grade::Opaque(true),
            MarkValue::Proposed(_, GradeToken(kind, number)) => match kind {
                SYMBOLIC => SYMBOLS[number as usize],
                _ => Grade::User(KindId(kind), number),
            },
            MarkValue::Borrowed | MarkValue::Unreadable(_) | MarkValue::Invalid => Grade::Error,
        }
    }

    /// Stands for the grade in a proposed mark. Counts cannot be proposed, since they cannot be copied.
    pub fn token(grade: Grade) -> Option<GradeToken> {
        match grade {
            Grade::User(KindId(kind), number) => Some(GradeToken(kind, number)),
            _ => Some(GradeToken(
                SYMBOLIC,
                SYMBOLS.iter().position(|&known| known == grade)? as u32,
            )),
        }
    }

    /// The grade of a type argument or an element, if it restricts anything.
    pub fn of_slot(&self, mark: Option<Mark>) -> Option<Grade> {
        let grade = self.of(mark?);
        // The elements of a `@Poly` array parameter, which can be read and not written.
        if grade == Grade::Poly(1) {
            return Some(grade);
        }
        if !self.algebra.suits_contents(grade) {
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
            .is_some_and(|grade| !matches!(grade, Grade::Error | Grade::Poly(1)))
    }
}
