//! What a position must be to admit a value.

use super::places::{Places, Position};
use super::positions::{POLY, Stage};
use crate::algebra::Grade;
use crate::rules::violation::Written;

/// It still admits the values for which it became `current`.
pub fn choice(
    places: &Places,
    position: &Position,
    current: Option<Written>,
    stage: Stage,
    supply: Written,
) -> Option<Written> {
    let (program, algebra) = (places.program, places.rules.algebra);
    let is_given = position.is_given();
    let is_array = position.path == [0] && program.type_at(position.at).element().is_some();
    let may_be_poly = stage <= Stage::Poly && (position.path.is_empty() || is_array);
    let may_borrow = stage == Stage::Borrowed
        && is_given
        && position.path.is_empty()
        && current.is_none_or(|own| own == Written::Borrowed);
    let choice = match supply {
        Written::Borrowed => may_borrow.then_some(Written::Borrowed)?,
        Written::Grade(Grade::Poly(_)) => {
            (may_be_poly && position.at.method().is_some()).then_some(POLY)?
        }
        Written::Grade(grade)
            if grade.is_symbolic()
                || algebra.is_zero(grade)
                || algebra.is_unrestricted(grade)
                || stage == Stage::Ungraded =>
        {
            return None;
        }
        Written::Grade(grade)
            if may_borrow && algebra.is_unrestricted(algebra.supply_through(grade, Grade::Top)) =>
        {
            Written::Borrowed
        }
        Written::Grade(grade) if is_given && may_be_poly && !algebra.is_owed(grade) => POLY,
        Written::Grade(grade) => Written::Grade(match current {
            _ if !algebra.suits_contents(grade)
                && (position.at.method().is_none() || !position.path.is_empty()) =>
            {
                return None;
            }
            Some(Written::Grade(own)) if !own.is_symbolic() => {
                below_both(places, own, grade, is_given)?
            }
            // Its own uses then raise it to what they need.
            _ if is_given && matches!(grade, Grade::Nat(_) | Grade::LargeNat(_)) => Grade::ONE,
            _ => grade,
        }),
    };
    (current == Some(choice) || places.edits(position, choice).is_some()).then_some(choice)
}

/// A count that a body needs is not lowered for a caller that has less.
fn below_both(places: &Places, own: Grade, supply: Grade, is_given: bool) -> Option<Grade> {
    let algebra = places.rules.algebra;
    if is_given && !algebra.is_copyable(own) {
        return Some(own);
    }
    let is_below = |&grade: &Grade| {
        algebra.leq(grade, own)
            && algebra.leq(grade, supply)
            && !algebra.is_zero(grade)
            && (algebra.is_copyable(grade) == algebra.is_copyable(own) || algebra.is_owed(own))
    };
    [own, supply, algebra.mult(own, supply)]
        .into_iter()
        .find(is_below)
}
