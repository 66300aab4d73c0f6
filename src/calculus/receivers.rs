//! The grades that typing may choose where the rules leave a choice.

use crate::algebra::{Algebra, Grade, Kind};

/// The least grades that are not zero, for a use at a demand of zero.
pub fn least_non_zero(algebra: &Algebra, kind: Kind) -> Vec<Grade> {
    match kind {
        Kind::User(id) if !algebra.has_debts(kind) => {
            let elements = algebra.elements(id);
            let grades = elements.grades.iter().copied();
            minimal(algebra, grades.filter(|&grade| !algebra.is_zero(grade)))
        }
        _ => Vec::from_iter(algebra.coerce(Grade::ONE, kind)),
    }
}

/// The least `r` with `demand ≤ r·field`. If it is known what the receiver supplies, only grades
/// that it can meet.
pub fn least_receivers(
    algebra: &Algebra,
    demand: Grade,
    field: Grade,
    supply: Option<Grade>,
) -> Vec<Grade> {
    let is_enough = |receiver: &Grade| algebra.fits(demand, algebra.mult(*receiver, field));
    let own = supply.and_then(Grade::kind);
    let mut candidates = Vec::new();
    let is_supplied = |&kind: &Kind| own.is_none_or(|own| algebra.common_kind(kind, own) == own);
    // As in the checker, a read pays a debt only if what is read is then used in the same kind.
    if let Some(kind) = own.filter(|&kind| algebra.has_debts(kind))
        && let Some(one) = algebra.coerce(Grade::ONE, kind)
        && let read = algebra.mult(one, field)
        && read.kind() == own
        && !algebra.is_owed(field)
        && algebra.leq(demand, read)
    {
        return vec![one];
    }
    for kind in algebra
        .kinds()
        .filter(is_supplied)
        .filter(|&kind| !algebra.has_debts(kind))
    {
        let wanted = Vec::from_iter(algebra.coerce(demand, kind));
        let least =
            algebra.least_receivers(kind, field, &[&wanted], &mut |grade| is_enough(&grade));
        candidates.extend(least.grades);
    }
    let found = minimal(algebra, candidates.into_iter());
    // The order is not transitive through the grade of ungraded code, so that one is never compared
    // away.
    let last_resorts = supply.into_iter().chain([Grade::Top]).filter(is_enough);
    let mut all: Vec<Grade> = found.into_iter().chain(last_resorts).collect();
    all.dedup();
    all
}

fn minimal(algebra: &Algebra, grades: impl Iterator<Item = Grade>) -> Vec<Grade> {
    let mut kept: Vec<Grade> = Vec::new();
    for grade in grades {
        if !kept.iter().any(|&known| algebra.leq(known, grade)) {
            kept.retain(|&known| !algebra.leq(grade, known));
            kept.push(grade);
        }
    }
    kept
}
