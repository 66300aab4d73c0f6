//! Words for demands that are not met: who asks, for how much, and the arithmetic on the way.

use super::*;
use crate::algebra::Kind;
use crate::source::Span;

pub const RESOLVE: &str =
    "put the missing jar on `--classpath`, or the missing or generated sources among the paths";

/// A variable may have thousands of uses.
const MAX_LABELS: usize = 8;

impl Wording<'_> {
    pub(super) fn overuse(&self, violation: &Violation, overuse: &Overuse) -> Diagnostic {
        let Overuse {
            variable,
            budget,
            total,
            uses,
            breaking,
            is_in_loop,
            ..
        } = overuse;
        let file = violation.location.file;
        let (blamed, allowed) = (&uses[*breaking], self.name(*budget));
        let name = if variable.is_empty() {
            "this argument".into()
        } else {
            format!("`{variable}`")
        };
        let is_repeated = blamed.cause.steps.iter().any(|step| {
            matches!(
                step,
                Step::Captured {
                    is_unbounded: true,
                    ..
                }
            )
        });
        let is_count = budget.kind() == Some(Kind::Nat);
        let message = match (total, &blamed.cause.sink) {
            (
                _,
                Some(Sink {
                    reason: Reason::Unresolved(unresolved),
                    ..
                }),
            ) => {
                format!(
                    "{name} has grade {allowed}, and goes into `{unresolved}`, which cannot be resolved"
                )
            }
            _ if *is_in_loop => format!("{name} is used in a loop, but its grade allows {allowed}"),
            _ if is_repeated && !self.algebra.is_copyable(*budget) => {
                format!(
                    "{name} is used by code that may run many times, but its grade allows {allowed}"
                )
            }
            (Some(Grade::ONE), _) => format!("{name} is used once, but its grade allows {allowed}"),
            (Some(total), _) if is_count => {
                format!(
                    "{name} is used {} times, but its grade allows {allowed}",
                    self.name(*total)
                )
            }
            (Some(total), _) if uses.len() > 1 => {
                format!(
                    "the uses of {name} add up to {}, but its grade allows {allowed}",
                    self.name(*total)
                )
            }
            _ if uses.len() > 1 => {
                format!("the uses of {name} add up to more than its grade, {allowed}")
            }
            _ => format!(
                "{name} has grade {allowed}, but {}",
                self.shortfall(&blamed.cause, *total, *budget)
            ),
        };
        let mut diagnostic = self.with_cause(
            Diagnostic::error(violation.code(), violation.location, message),
            violation,
            &blamed.cause,
        );
        if *breaking > 0 {
            diagnostic.label = if blamed.cost == Some(Grade::ONE) {
                "used again here".into()
            } else {
                format!("used again here: {}", diagnostic.label)
            };
        } else if *is_in_loop {
            diagnostic.label += ", each time round";
        }
        diagnostic =
            diagnostic.related(file.at(overuse.declaration), format!("allowed: {allowed}"));
        let declared_elsewhere = overuse
            .mark
            .and_then(|mark| Some((self.program.locate(mark.site?), mark.is_of_class)))
            .filter(|(site, is_of_class)| {
                *is_of_class || !is_near(*site, file.at(overuse.declaration), self.program)
            });
        if let Some((site, is_of_class)) = declared_elsewhere {
            diagnostic = diagnostic.related(
                site,
                if is_of_class {
                    "its class has this grade"
                } else {
                    "the grade comes from here"
                },
            );
        }
        for other in uses.iter().take(MAX_LABELS) {
            diagnostic = diagnostic.related(file.at(other.span), self.use_label(&other.cause));
        }
        let costs: Option<Vec<String>> = uses
            .iter()
            .map(|each| Some(self.name(each.cost?)))
            .collect();
        if let Some((costs, total)) = costs.zip(*total).filter(|_| {
            (2..=MAX_LABELS).contains(&uses.len())
                && !is_in_loop
                && uses.iter().any(|each| each.cost != Some(Grade::ONE))
        }) {
            diagnostic = diagnostic.note(format!("{} = {}", costs.join(" + "), self.name(total)));
        }
        let help = match total {
            _ if *is_in_loop => format!("give {name} a fresh value in each round, or leave the loop after the use"),
            _ if is_repeated && !self.algebra.is_copyable(*budget) => "keep the closure in a local and call it no more often than the grade allows, or pass the value as an argument".into(),
            Some(_) if overuse.mark.is_some_and(|mark| mark.is_of_class) || budget.is_symbolic() => "remove one use".into(),
Some(total @ Grade::Nat(_)) => format!("declare it `@Uses({})`{}", self.name(*total), if uses.len() > 1 { ", or remove one use" } else { "" }),
            Some(total) if uses.len() > 1 => format!("give it the grade {}, or remove one use", self.name(*total)),
            _ => self.advice(&blamed.cause, *budget),
        };
        self.with_advice(diagnostic, &blamed.cause, *budget, help)
    }

    pub(super) fn undersupply(
        &self,
        violation: &Violation,
        source: Source,
        supply: Grade,
        needed: Option<Grade>,
        cause: &Cause,
    ) -> Diagnostic {
        let (what, declaration) = match source {
            Source::Result(method) => (
                format!("{} supplies", self.method(method)),
                Some(self.program.method_place(method)),
            ),
            Source::Field(field) => (
                format!("{} supplies at most", self.field(Some(field))),
                Some(self.program.field_place(field)),
            ),
            Source::Element => ("this element supplies at most".into(), None),
            Source::Contents(member) => (format!("`{member}` may expose contents of grade"), None),
            Source::Value => ("this value has its class's grade,".into(), None),
        };
        let message = format!(
            "{what} {}, but {}",
            self.name(supply),
            self.shortfall(cause, needed, supply)
        );
        let diagnostic = self.with_cause(
            Diagnostic::error(violation.code(), violation.location, message),
            violation,
            cause,
        );
        let diagnostic = declaration
            .into_iter()
            .fold(diagnostic, |diagnostic, place| {
                diagnostic.related(place, "declared here")
            });
        self.with_advice(diagnostic, cause, supply, self.advice(cause, supply))
    }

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
    fn with_advice(
        &self,
        diagnostic: Diagnostic,
        cause: &Cause,
        supply: Grade,
        otherwise: String,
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
                    return diagnostic.note(format!("a demand in `{from}` is met only in `{from}` or in a kind that it refines, and `{to}` is finer")).help(otherwise);
                }
                _ => {}
            }
        }
        diagnostic.help(
            if matches!(
                cause.sink,
                Some(Sink {
                    reason: Reason::Unresolved(_),
                    ..
                })
            ) {
                RESOLVE.into()
            } else {
                otherwise
            },
        )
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
    fn shortfall(&self, cause: &Cause, cost: Option<Grade>, supply: Grade) -> String {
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

    fn advice(&self, cause: &Cause, supply: Grade) -> String {
        let grade = self.name(supply);
        let in_stub = |method: MethodId| !self.program.class(method.class).is_source();
        match cause
            .sink
            .as_ref()
            .filter(|sink| sink.grade == Some(Grade::Top))
            .map(|sink| sink.reason)
        {
            Some(Reason::Argument(method) | Reason::Receiver(method)) if in_stub(method) => {
                format!(
                    "keep the value out of {}; if it is safe there, say so in a stub or with `@SuppressWarnings(\"gradus\")`",
                    self.method(method)
                )
            }
            Some(Reason::Argument(method)) => {
                format!(
                    "give that parameter of {} a grade of at most {grade}",
                    self.method(method)
                )
            }
            Some(Reason::Receiver(method)) => {
                format!(
                    "grade the receiver of {} with a `this` parameter, or mark it `@Borrowed`",
                    self.method(method)
                )
            }
            Some(Reason::Result(_)) => {
                format!("give the result a grade of at most {grade}, or return something else")
            }
            Some(Reason::Store(field)) => format!(
                "store it in a constructor that has a grade, or give {} a grade that allows copies",
                self.field(Some(field))
            ),
            Some(Reason::CalledOnce(method)) => {
                format!(
                    "make {} use `this` and its graded fields at most once",
                    self.method(method)
                )
            }
            Some(Reason::Constructed) => "give this constructor a grade too".into(),
            _ => "supply a greater grade, or demand a smaller one".into(),
        }
    }

    fn use_label(&self, cause: &Cause) -> String {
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
            Some(count @ (Grade::Nat(2..) | Grade::LargeNat(_))) => {
                format!("uses it {} times", self.name(count))
            }
            Some(Grade::Top) => "may do anything with it".into(),
            Some(grade) if !self.algebra.is_zero(grade) => format!("demands {}", self.name(grade)),
            _ => "takes it, and no use is free".into(),
        };
        match sink.reason {
            Reason::Argument(method) | Reason::Receiver(method) => {
                format!("{} {uses}", self.method(method))
            }
            Reason::Lent(method) => format!(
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
            Reason::OuterInstance => format!("the inner object {uses}"),
            Reason::Unresolved(name) => format!("`{name}` {uses}"),
        }
    }
}

/// Whether an annotation is part of the declaration whose name is at `name`.
fn is_near(
    site: crate::source::Location,
    name: crate::source::Location,
    program: &Program,
) -> bool {
    let between = Span {
        start: site.span.end.min(name.span.end),
        end: site.span.start.max(name.span.start),
    };
    site.file == name.file
        && !program
            .text(site.file.at(between))
            .contains([';', '{', '}'])
}
