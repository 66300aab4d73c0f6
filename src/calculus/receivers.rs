//! The grades that typing may choose where the rules leave a choice. `Grade` has no division, so they are searched.

use crate::algebra::{Algebra, Grade, Kind};

/// Counts are searched up to here, unless division gives one directly.
const MAX_COUNT: u32 = 1 << 30;

/// The least grades that are not zero, for a use at a demand of zero.
pub fn least_non_zero(algebra: &Algebra, kind: Kind) -> Vec<Grade> {
    match kind {
        Kind::User(id) => {
            minimal(algebra, algebra.elements(id).grades.iter().copied().filter(|&grade| !algebra.is_zero(grade)))
        }
        _ => Vec::from_iter(algebra.coerce(Grade::ONE, kind)),
    }
}

/// The least `r` with `demand ≤ r·field`. If it is known what the receiver supplies, only grades that it can meet.
pub fn least_receivers(algebra: &Algebra, demand: Grade, field: Grade, supply: Option<Grade>) -> Vec<Grade> {
    let is_enough = |receiver: &Grade| algebra.leq(demand, algebra.mult(*receiver, field));
    let own = supply.and_then(Grade::kind);
    let mut candidates = Vec::from_iter(least_count(algebra, demand, field));
    for kind in algebra.kinds().filter(|&kind| own.is_none_or(|own| algebra.common_kind(kind, own) == own)) {
        if let Some(demand) = algebra.coerce(demand, kind) {
            candidates.extend(algebra.divide(demand, field).into_iter().chain([demand]));
        }
        if let Kind::User(id) = kind {
            candidates.extend(&algebra.elements(id).grades);
        }
    }
    let found = minimal(algebra, candidates.into_iter().filter(|&grade| grade != Grade::Top).filter(is_enough));
    // The order is not transitive through the grade of ungraded code, so that one is never compared away.
    let last_resorts = supply.into_iter().chain([Grade::Top]).filter(is_enough);
    let mut all: Vec<Grade> = found.into_iter().chain(last_resorts).collect();
    all.dedup();
    all
}

fn least_count(algebra: &Algebra, demand: Grade, field: Grade) -> Option<Grade> {
    let is_enough = |count: u32| algebra.leq(demand, algebra.mult(Grade::Nat(count), field));
    if is_enough(0) {
        return Some(Grade::ZERO);
    }
    let mut high = std::iter::successors(Some(1), |&count| (count < MAX_COUNT).then(|| count * 2))
        .find(|&count| is_enough(count))?;
    let mut low = high / 2;
    while high - low > 1 {
        let middle = low.midpoint(high);
        if is_enough(middle) { high = middle } else { low = middle }
    }
    Some(Grade::Nat(high))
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
