//! One cause gives one finding.

use crate::algebra::{Algebra, Grade};
use crate::rules::violation::{Source, Violation, ViolationKind};
use crate::source::Span;
use rustc_hash::FxHashSet;

#[derive(PartialEq, Eq, Hash)]
enum Origin {
    Variable(Span),
    Source(Source),
    Contents(Grade),
    Conversion,
}

/// Keeps the first of the ways in which one copyable value reaches one place.
pub fn drop_repeats(algebra: &Algebra, violations: &mut Vec<Violation>) {
    let mut seen = FxHashSet::default();
    violations.retain(|violation| {
        let origin = match &violation.kind {
            // A branch of a choice is converted to the choice's type, and to the target's.
            ViolationKind::Conversion { .. }
            | ViolationKind::Dropped { .. }
            | ViolationKind::Escaped { .. }
                if violation.implicit.is_none() =>
            {
                return seen.insert((Origin::Conversion, violation.location.span));
            }
            ViolationKind::Overuse(overuse) if algebra.is_copyable(overuse.budget) => {
                Origin::Variable(overuse.declaration)
            }
            ViolationKind::Undersupply {
                source: Source::Contents(_),
                supply,
                ..
            } => Origin::Contents(*supply),
            ViolationKind::Undersupply { source, supply, .. } if algebra.is_copyable(*supply) => {
                Origin::Source(*source)
            }
            _ => return true,
        };
        let sink = violation.cause().and_then(|cause| cause.sink.as_ref());
        // Generated code is blamed on one place for many.
        sink.is_none_or(|sink| violation.implicit.is_some() || seen.insert((origin, sink.span)))
    });
}
