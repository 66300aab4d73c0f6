//! Words for the way from a value to the position that demands too much of it.

use super::*;
use crate::algebra::Kind;
use crate::source::Span;

/// A variable may have thousands of uses.
pub const MAX_LABELS: usize = 8;

const GREATER: &str = "supply a greater grade, or demand a smaller one";

impl Wording<'_> {
    /// Labels the use, and the way from it to the position that demands.
    pub(super) fn with_cause(
        &self,
        diagnostic: Diagnostic,
        violation: &Violation,
        cause: &Cause,
    ) -> Diagnostic {
        let at = |span: Span| violation.location.file.at(span);
        let mut diagnostic = diagnostic.label(self.use_label(cause));
        let is_indirect = cause
            .steps
            .iter()
            .any(|step| matches!(step, Step::Local { .. } | Step::Captured { .. }));
        if let Some(sink) = cause.sink.as_ref().filter(|_| is_indirect) {
            diagnostic = diagnostic.related(at(sink.span), self.sink_label(sink));
        }
        for step in &cause.steps {
            match step {
                Step::Local { name, uses } => {
                    let outside_sink = uses.iter().filter(|span| {
                        cause
                            .sink
                            .as_ref()
                            .is_none_or(|sink| !sink.span.contains(span.start))
                    });
                    diagnostic =
                        outside_sink
                            .take(MAX_LABELS)
                            .fold(diagnostic, |diagnostic, &span| {
                                diagnostic.related(at(span), format!("`{name}` is used here"))
                            });
                }
                Step::Stored {
                    field,
                    object: Some(object),
                    grade,
                } if *object != Grade::Top || *grade != Grade::Top => {
                    let product = self.name(self.algebra.mult(*object, *grade));
                    diagnostic = diagnostic.note(format!(
                        "the object's grade times that of {} is {} · {} = {product}",
                        self.field(*field),
                        self.name(*object),
                        self.name(*grade)
                    ));
                }
                Step::Read { field, grade } => {
                    diagnostic = diagnostic.note(format!(
                        "reading {} multiplies the grade by {}",
                        self.field(*field),
                        self.name(*grade)
                    ))
                }
                _ => {}
            }
        }
        match cause.is_cut_short {
            true => diagnostic.note("the search for grades was cut short at its limit, so a typing may exist; writing grades on the locals, or `elements()` or `divide()` in the factory, narrows it"),
            false => diagnostic,
        }
    }

    /// Unrelated kinds and unresolved names need their own advice.
    pub(super) fn with_advice(
        &self,
        diagnostic: Diagnostic,
        cause: &Cause,
        supply: Grade,
        otherwise: Option<String>,
    ) -> Diagnostic {
        let algebra = self.algebra;
        let products = cause.steps.iter().filter_map(|step| {
            if let Step::Stored { object, grade, .. } = step {
                object.zip(Some(*grade))
            } else {
                None
            }
        });
        let kinds = products
            .chain(self.demanded(cause).map(|demanded| (demanded, supply)))
            .filter_map(|(left, right)| left.kind().zip(right.kind()));
        for (left, right) in kinds.filter(|(left, _)| matches!(left, Kind::User(_))) {
            let (from, to) = (algebra.kind_name(left), algebra.kind_name(right));
            match algebra.common_kind(left, right) {
                Kind::Triv if matches!(right, Kind::User(_)) => {
                    let note = format!(
                        "`{from}` and `{to}` have no common ancestor, so their grades combine in `Triv`, which no other grade meets"
                    );
                    return diagnostic.note(note).help(format!(
                        "give them one: write a `GradeHom<{from}, {to}>`, or a `GradeHom` from each to a third kind"
                    ));
                }
                common
                    if common == left
                        && Some(right) == supply.kind()
                        && left != right
                        && self.demanded(cause).and_then(Grade::kind) == Some(left) =>
                {
                    return diagnostic.note(format!("a demand in `{from}` is met only in `{from}` or in a kind that it refines, and `{to}` is finer")).help(otherwise.unwrap_or_else(|| GREATER.into()));
                }
                _ => {}
            }
        }
        match (&cause.sink, Arrival::of(cause)) {
            (
                Some(Sink {
                    reason: Reason::Unresolved(_),
                    ..
                }),
                _,
            ) => diagnostic.help(demands::RESOLVE),
            (_, Some(arrival)) if otherwise.is_none() => self.with_way_in(diagnostic, arrival),
            _ => diagnostic.help(otherwise.unwrap_or_else(|| GREATER.into())),
        }
    }

    /// The grade that reaches the value, where stores are all that lies between.
    fn demanded(&self, cause: &Cause) -> Option<Grade> {
        cause
            .steps
            .iter()
            .rev()
            .try_fold(cause.sink.as_ref()?.grade?, |demand, step| match step {
                Step::Stored { grade, .. } => Some(self.algebra.mult(demand, *grade)),
                Step::Read { .. } => None,
                _ => Some(demand),
            })
    }

    /// Completes "…, but".
    pub(super) fn shortfall(&self, cause: &Cause, cost: Option<Grade>, supply: Grade) -> String {
        match (
            self.demanded(cause)
                .filter(|&demanded| !self.algebra.leq(demanded, supply))
                .or(cost),
            &cause.sink,
        ) {
            (Some(Grade::Top), _) => "an unrestricted value is needed".into(),
            (Some(grade), _) => format!("{} is needed", self.name(grade)),
            (None, Some(Sink { grade: None, .. })) if self.algebra.is_zero(supply) => {
                "it is used".into()
            }
            (None, _)
                if !cause.is_cut_short
                    && !self.algebra.is_copyable(supply)
                    && !cause
                        .steps
                        .iter()
                        .any(|step| matches!(step, Step::Read { .. })) =>
            {
                "its uses have no bound".into()
            }
            _ => "more is needed".into(),
        }
    }

    pub(super) fn use_label(&self, cause: &Cause) -> String {
        let first = cause.steps.iter().find_map(|step| match step {
            Step::Local { name, .. } => Some(format!("it goes into `{name}`")),
            Step::Captured {
                is_unbounded: true, ..
            } => Some("captured by code that may run many times".into()),
            Step::Captured { .. } => Some("captured, and used at each call".into()),
            Step::Stored {
                field: field @ Some(_),
                ..
            } => Some(format!("stored in {}", self.field(*field))),
            Step::Read {
                field: field @ Some(_),
                ..
            } => Some(format!("{} is read", self.field(*field))),
            _ => None,
        });
        first
            .or_else(|| cause.sink.as_ref().map(|sink| self.sink_label(sink)))
            .unwrap_or_else(|| "used here".into())
    }

    fn sink_label(&self, sink: &Sink) -> String {
        let uses = match sink.grade {
            Some(Grade::ONE) => "uses it once".into(),
            Some(grade) if self.algebra.is_one_sure_use(grade) => "uses it once".into(),
            Some(count @ (Grade::Nat(2..) | Grade::LargeNat(_))) => {
                format!("uses it {} times", self.name(count))
            }
            Some(Grade::Top) => "may do anything with it".into(),
            Some(grade) if !self.algebra.is_zero(grade) => format!("demands {}", self.name(grade)),
            _ => "takes it, and no use is free".into(),
        };
        match sink.reason {
            Reason::Argument(method, _) | Reason::Receiver(method) => {
                format!("{} {uses}", self.method(method))
            }
            Reason::Lent(method, _) => format!(
                "{} borrows it, and may reveal what it sees",
                self.method(method)
            ),
            Reason::Result(Some(method)) => format!("the caller of {} {uses}", self.method(method)),
            Reason::Result(None) => format!("the caller {uses}"),
            Reason::Constructed => format!("the constructor's caller {uses}"),
            Reason::Variable(name) => format!("`{name}` {uses}"),
            Reason::Store(field) => format!("stored in {}", self.field(Some(field))),
            Reason::Element => format!("the container {uses}"),
            Reason::Thrown => format!("whoever catches this {uses}"),
            Reason::Discarded => "evaluated here, and no use is free".into(),
            Reason::Condition => "tested here".into(),
            Reason::CalledOnce(method) => {
                format!(
                    "its {} may use it more than once, and the interface hides that",
                    self.method(method)
                )
            }
            Reason::UsedOnce(method) => format!(
                "an implementation of {} in the sources may use it more than once",
                self.method(method)
            ),
            Reason::HandedOn(method) => format!(
                "{} may call an override, which uses it too",
                self.method(method)
            ),
            Reason::TakenApart => "taken apart here".into(),
            Reason::Exposed(_) => "written out here".into(),
            Reason::OuterInstance => format!("the inner object {uses}"),
            Reason::Unresolved(name) => format!("`{name}` {uses}"),
        }
    }
}
