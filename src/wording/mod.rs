//! Puts the checker's violations into words, in the user's own names and with a way out.

mod causes;
mod contents;
mod debts;
mod declarations;
mod demands;
mod destinations;
mod edits;
mod exposure;
mod generated;
mod names;
mod problems;

pub use problems::{problem, syntax_error};

use crate::algebra::{Algebra, Grade};
use crate::finding::{Diagnostic, Severity};
use crate::generate::annotator::{Aliases, Annotator};
use crate::model::{FieldId, Implicit, MarkValue, MethodId, Part, Program, TypeVariable};
use crate::rules::Rules;
use crate::rules::violation::*;
use crate::source::Place;
use crate::syntax::tree::Name;
use destinations::Arrival;

pub struct Wording<'w> {
    program: &'w Program,
    algebra: &'w Algebra,
    annotator: Annotator<'w>,
}

impl<'w> Wording<'w> {
    pub fn new(rules: Rules<'w>) -> Self {
        Wording {
            program: rules.program,
            algebra: rules.algebra,
            annotator: Annotator::new(rules, Aliases::default()),
        }
    }

    pub fn describe(&self, violation: &Violation) -> Diagnostic {
        let has_debts = |grade| self.algebra.kind_with_debts(grade).is_some();
        let diagnostic = Diagnostic {
            is_first_only: violation.supply().is_some_and(has_debts),
            ..self.as_if_written(violation)
        };
        match violation.implicit {
            Some(method) => Diagnostic {
                fix: None,
                ..self.in_implicit(diagnostic, method)
            },
            None => diagnostic,
        }
    }

    fn as_if_written(&self, violation: &Violation) -> Diagnostic {
        use ViolationKind::*;
        let program = self.program;
        let unresolved = |message, label| {
            error(violation, message)
                .label(label)
                .help(demands::RESOLVE)
        };
        let unchecked = "so this cannot be checked";
        match violation.kind {
            Overuse(ref overuse) => self.overuse(violation, overuse),
            Unused(ref unused) => self.unused(violation, unused),
            OwedFieldRead(field) => self.owed_field_read(violation, field),
            NotOverridden { field, ref methods } => self.not_overridden(violation, field, methods),
            SpentLoan {
                variable,
                declaration,
                ref cause,
                ..
            } => self.spent_loan(violation, variable, declaration, cause),
            Undersupply {
                source,
                supply,
                needed,
                ref cause,
            } => self.undersupply(violation, source, supply, needed, cause),
            Conversion {
                from,
                to,
                is_unresolved,
                ..
            } => self.conversion(violation, from, to, is_unresolved),
            Dropped {
                grade,
                slot,
                reason,
            } => self.dropped(
                violation,
                Arrival {
                    grade,
                    reason,
                    slot,
                },
            ),
            Escaped { grade, reason } => self.escaped(violation, grade, reason),
            LeakyGeneric {
                variable,
                grade,
                ref leak,
            } => self.leaky_generic(violation, variable, grade, leak),
            InheritedLeak {
                class,
                grade,
                ref leak,
            } => self.inherited_leak(violation, class, grade, leak),
            NotFresh { method, ref leak } => self.not_fresh(violation, method, leak),
            Undescribed { method, grade } => self.undescribed(violation, method, grade),
            Exposed(ref exposure) => self.exposed(violation, exposure),
            BadOverride {
                method,
                overridden,
                position,
                conflict,
            } => self.bad_override(violation, method, overridden, position, conflict),
            Misplaced(misplacement) => self.misplaced(violation, misplacement),
            Missing(position, name) => self.missing(violation, position, name),
            Generated(ref generated) => {
                self.with_exclusion(self.generated(violation, generated), generated)
            }
            UnresolvedNamesake { name, ref namesake } => {
                let message =
                    format!("cannot resolve `{name}`, and it may stand for a graded member");
                unresolved(message, unchecked).related(namesake.clone(), "this has a grade")
            }
            UnknownOverridden(method) => {
                let message = format!(
                    "cannot find the method that {} overrides",
                    self.method(method)
                );
                unresolved(message, "its callers may not expect this grade")
            }
            UnknownImplementation(method) => {
                let name = self.method(method);
                let message = format!("cannot find the code that implements {name} for this class");
                unresolved(message, unchecked)
                    .related(program.method_place(method), "this has a grade")
            }
            Unreadable(class) => {
                let name = program.display_name(class);
                let help = "build that library with this version of Gradus and `--export`, \
                            or describe it in a stub";
                error(
                    violation,
                    format!("`{name}` has grades that cannot be read"),
                )
                .label(unchecked)
                .note(problems::unreadable_because(program, class))
                .help(help)
            }
            TooLarge => {
                let message =
                    "this code has too many paths through nested `finally` blocks to analyse";
                error(violation, message.into())
                    .help("move the inner `try` statements into methods")
            }
        }
    }
}

fn error(violation: &Violation, message: String) -> Diagnostic {
    Diagnostic::error(violation.code(), violation.location, message)
}
