//! Words for demands that are not met: which value, and what is asked of it.

use super::causes::MAX_LABELS;
use super::*;
use crate::algebra::Kind;
use crate::finding::Fix;
use crate::model::Member;
use crate::source::{Location, Span};

pub const RESOLVE: &str =
    "put the missing jar on `--classpath`, or the missing or generated sources among the paths";

impl Wording<'_> {
    pub(super) fn overuse(&self, violation: &Violation, overuse: &Overuse) -> Diagnostic {
        let (file, blamed) = (violation.location.file, &overuse.uses[overuse.breaking]);
        let diagnostic = error(violation, self.overuse_message(overuse));
        let mut diagnostic = self.with_cause(diagnostic, violation, &blamed.cause);
        if overuse.breaking > 0 {
            diagnostic.label = match blamed.cost {
                Some(Grade::ONE) => "used again here".into(),
                _ => format!("used again here: {}", diagnostic.label),
            };
        } else if overuse.is_in_loop {
            diagnostic.label += ", each time round";
        }
        let declaration = file.at(overuse.declaration);
        let label = match self.is_leak(overuse.budget, &blamed.cause) {
            true => "declared here".into(),
            false => format!("allowed: {}", self.name(overuse.budget)),
        };
        diagnostic = diagnostic.related(declaration, label);
        let site = overuse
            .mark
            .and_then(|mark| Some((self.program.locate(mark.site?), mark.is_of_class)));
        let mut own_annotation = None;
        match site {
            Some((site, true)) => diagnostic = diagnostic.related(site, "its class has this grade"),
            Some((site, _)) if is_near(site, declaration, self.program) => {
                own_annotation = Some(site)
            }
            Some((site, _)) => diagnostic = diagnostic.related(site, "the grade comes from here"),
            None => {}
        }
        for other in overuse.uses.iter().take(MAX_LABELS) {
            diagnostic = diagnostic.related(file.at(other.span), self.use_label(&other.cause));
        }
        diagnostic.notes.extend(self.sum_of_costs(overuse));
        let mut diagnostic = self.with_advice(
            diagnostic,
            &blamed.cause,
            overuse.budget,
            self.overuse_help(overuse),
        );
        if let (Some(site), Some(total @ Grade::Nat(_))) = (own_annotation, overuse.total) {
            let is_bound = matches!(self.program.part_at(file, site.span.start), Part::Member(Member::Method(method)) if !self.program.overridden(method).is_empty());
            let edits = self
                .replacing_grade(site, total)
                .filter(|_| !is_bound && !overuse.is_in_loop);
            diagnostic.fix = edits.map(|edits| Fix {
                title: format!("declare it {}", self.annotation(total)),
                edits,
            });
        }
        diagnostic
    }

    pub(super) fn spent_loan(
        &self,
        violation: &Violation,
        variable: Name,
        declaration: Span,
        cause: &Cause,
    ) -> Diagnostic {
        let diagnostic = error(
            violation,
            format!("`{variable}` is borrowed, so it cannot be spent"),
        );
        let help = "only observe it, assign its ungraded fields or lend it on; \
                    or give it a grade in place of `@Borrowed`";
        self.with_cause(diagnostic, violation, cause)
            .related(violation.location.file.at(declaration), "borrowed here")
            .help(help)
    }

    pub(super) fn undersupply(
        &self,
        violation: &Violation,
        source: Source,
        supply: Grade,
        needed: Option<Grade>,
        cause: &Cause,
    ) -> Diagnostic {
        let grade = self.name(supply);
        let message = match Arrival::of(cause).filter(|_| self.is_leak(supply, cause)) {
            Some(arrival) => {
                let value = match source {
                    Source::Result(method) => format!(
                        "the {grade} result of {}",
                        self.member(Member::Method(method))
                    ),
                    Source::Field(field) => {
                        format!("{grade} {}", self.member(Member::Field(field)))
                    }
                    Source::Element => format!("an element that is {grade}"),
                    Source::Contents(member) => {
                        format!("what `{member}` shows of {grade} contents")
                    }
                    Source::Value => format!("a {grade} value"),
                };
                format!("{value} {}", self.arrives(arrival.reason))
            }
            None => {
                let what = match source {
                    Source::Result(method) => format!("{} supplies", self.method(method)),
                    Source::Field(field) => format!("{} supplies at most", self.field(Some(field))),
                    Source::Element => "this element supplies at most".into(),
                    Source::Contents(member) => format!("`{member}` may expose contents of grade"),
                    Source::Value => "this value has its class's grade,".into(),
                };
                format!(
                    "{what} {grade}, but {}",
                    self.shortfall(cause, needed, supply)
                )
            }
        };
        let diagnostic = self.with_cause(error(violation, message), violation, cause);
        let diagnostic = match source {
            Source::Result(method) => {
                diagnostic.related(self.program.method_place(method), "declared here")
            }
            Source::Field(field) => {
                diagnostic.related(self.program.field_place(field), "declared here")
            }
            _ => diagnostic,
        };
        self.with_advice(diagnostic, cause, supply, None)
    }

    /// A value that may be copied is never used too often. It only gets somewhere that it must not.
    fn is_leak(&self, supply: Grade, cause: &Cause) -> bool {
        self.algebra.is_copyable(supply)
            && !self.algebra.is_zero(supply)
            && Arrival::of(cause).is_some()
    }

    fn overuse_message(&self, overuse: &Overuse) -> String {
        let Overuse {
            budget,
            total,
            ref uses,
            ..
        } = *overuse;
        let (cause, allowed, name) = (
            &uses[overuse.breaking].cause,
            self.name(budget),
            variable_name(overuse),
        );
        match (total, Arrival::of(cause)) {
            (_, Some(arrival)) if self.is_leak(budget, cause) && overuse.variable.is_empty() => {
                format!("a {allowed} argument {}", self.arrives(arrival.reason))
            }
            (_, Some(arrival)) if self.is_leak(budget, cause) => {
                format!("{allowed} {name} {}", self.arrives(arrival.reason))
            }
            (_, Some(arrival))
                if uses.len() == 1
                    && (matches!(arrival.reason, Reason::Unresolved(_))
                        || !(overuse.is_in_loop || self.is_repeated(overuse))) =>
            {
                format!(
                    "{name} has grade {allowed}, and {}",
                    self.arrives(arrival.reason)
                )
            }
            (None, _) if let Some(method) = copier(cause) => format!(
                "{name} has grade {allowed}, and {} uses it more than once",
                self.method(method)
            ),
            _ if overuse.is_in_loop => {
                format!("{name} is used in a loop, but its grade allows {allowed}")
            }
            _ if self.is_repeated(overuse) => format!(
                "{name} is used by code that may run many times, but its grade allows {allowed}"
            ),
            (Some(Grade::ONE), _) => format!("{name} is used once, but its grade allows {allowed}"),
            (Some(total), _) if budget.kind() == Some(Kind::Nat) => {
                format!(
                    "{name} is used {} times, but its grade allows {allowed}",
                    self.name(total)
                )
            }
            (Some(total), _) if uses.len() > 1 => {
                format!(
                    "the uses of {name} add up to {}, but its grade allows {allowed}",
                    self.name(total)
                )
            }
            _ if uses.len() > 1 => {
                format!("the uses of {name} add up to more than its grade, {allowed}")
            }
            _ => format!(
                "{name} has grade {allowed}, but {}",
                self.shortfall(cause, total, budget)
            ),
        }
    }

    /// Nothing if it depends on where the value goes.
    fn overuse_help(&self, overuse: &Overuse) -> Option<String> {
        let has_several = overuse.uses.len() > 1;
        let is_fixed =
            overuse.mark.is_some_and(|mark| mark.is_of_class) || overuse.budget.is_symbolic();
        Some(match overuse.total {
            _ if self.is_leak(overuse.budget, &overuse.uses[overuse.breaking].cause) => {
                return None;
            }
            _ if overuse.is_in_loop => {
                format!(
                    "give {} a fresh value in each round, or leave the loop after the use",
                    variable_name(overuse)
                )
            }
            _ if self.is_repeated(overuse) => {
                "keep the closure in a local and call it no more often than the grade allows, \
                 or pass the value as an argument"
                    .into()
            }
            None if let Some(method) = copier(&overuse.uses[overuse.breaking].cause) => {
                format!("make {} use its argument once", self.method(method))
            }
            Some(_) if is_fixed => "remove one use".into(),
            Some(total @ Grade::Nat(_)) => {
                format!(
                    "declare it {}{}",
                    self.annotation(total),
                    if has_several {
                        ", or remove one use"
                    } else {
                        ""
                    }
                )
            }
            Some(total) if has_several => {
                format!("give it the grade {}, or remove one use", self.name(total))
            }
            _ => return None,
        })
    }

    fn is_repeated(&self, overuse: &Overuse) -> bool {
        let mut steps = overuse.uses[overuse.breaking].cause.steps.iter();
        !self.algebra.is_copyable(overuse.budget)
            && steps.any(|step| matches!(step, Step::Captured { is_unbounded: true }))
    }

    /// Nothing where counting the uses tells as much.
    fn sum_of_costs(
        &self,
        Overuse {
            uses,
            total,
            is_in_loop,
            ..
        }: &Overuse,
    ) -> Option<String> {
        let costs = uses.iter().map(|each| Some(self.name(each.cost?)));
        let (costs, total) = (
            costs.collect::<Option<Vec<String>>>()?,
            self.name((*total)?),
        );
        let is_telling = (2..=MAX_LABELS).contains(&uses.len())
            && !is_in_loop
            && uses.iter().any(|each| each.cost != Some(Grade::ONE));
        is_telling.then(|| format!("{} = {total}", costs.join(" + ")))
    }
}

fn copier(cause: &Cause) -> Option<MethodId> {
    cause.steps.iter().find_map(|step| match step {
        Step::Copied(method) => *method,
        _ => None,
    })
}

fn variable_name(overuse: &Overuse) -> String {
    match overuse.variable.as_str() {
        "" => "this argument".into(),
        name => format!("`{name}`"),
    }
}

/// Whether an annotation is part of the declaration whose name is at `name`.
fn is_near(site: Location, name: Location, program: &Program) -> bool {
    let between = Span {
        start: site.span.end.min(name.span.end),
        end: site.span.start.max(name.span.start),
    };
    site.file == name.file
        && !program
            .text(site.file.at(between))
            .contains([';', '{', '}'])
}
