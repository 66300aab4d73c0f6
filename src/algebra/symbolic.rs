//! What can be known about the unknown grades that stand for `@Poly` and for type variables.

use super::Grade;

pub fn sum(left: Grade, right: Grade) -> Grade {
    match (left, right) {
        (Grade::Poly(left), Grade::Poly(right)) => Grade::Poly(left.saturating_add(right)),
        (Grade::Opaque(left), Grade::Opaque(right)) => Grade::Opaque(left || right),
        _ => Grade::Top,
    }
}

/// The product, if it is the same whatever the unknown grade is. Neither side is the count 0.
pub fn product(left: Grade, right: Grade) -> Option<Grade> {
    match (left, right) {
        (zero @ (Grade::Poly(0) | Grade::Opaque(false)), _)
        | (_, zero @ (Grade::Poly(0) | Grade::Opaque(false))) => Some(zero),
        (Grade::Poly(times), Grade::Nat(count)) | (Grade::Nat(count), Grade::Poly(times)) => {
            Some(Grade::Poly(times.saturating_mul(count)))
        }
        (Grade::Poly(_), Grade::Top | Grade::LargeNat(_)) | (Grade::Top, Grade::Poly(_)) => {
            Some(Grade::Poly(u32::MAX))
        }
        (Grade::Opaque(_), Grade::Top | Grade::Nat(_) | Grade::LargeNat(_) | Grade::Opaque(_))
        | (Grade::Top | Grade::Nat(_) | Grade::LargeNat(_), Grade::Opaque(_)) => {
            Some(Grade::Opaque(true))
        }
        _ => None,
    }
}
