//! What may run for a folder that the user has not vouched for: the constants of our own runtime.

use super::{StageOne, classes};
use crate::finding::{Code, Diagnostic};
use crate::model::expressions::GradeExpression;
use crate::model::{Origin, Program};
use std::sync::Arc;

const HELP: &str = "trust the folder, if its code may run on this machine";

impl StageOne {
    pub(super) fn may_evaluate(&self, program: &Program, expression: &GradeExpression) -> bool {
        let is_ours = |class| matches!(&program.class(class).origin, Origin::Compiled(_, Some(entry)) if Arc::ptr_eq(entry, &program.library.entries[0]));
        self.is_trusted || expression.field.is_some_and(|field| is_ours(field.class))
    }

    /// A warning for each piece of grade code that was not run.
    pub fn withheld(&self, program: &Program) -> Vec<Diagnostic> {
        if self.is_trusted {
            return Vec::new();
        }
        let warning = |place, what: String| {
            Diagnostic::warning(
                Code::Untrusted,
                place,
                format!("{what} is not run, since this folder is not trusted"),
            )
            .note("values that have such a grade are not checked")
            .help(HELP)
        };
        let of_classes = classes::in_sources(program).into_iter().map(|class| {
            warning(
                program.class(class).place(),
                format!("`{}`", program.display_name(class)),
            )
        });
        let expressions = program
            .grade_expressions()
            .iter()
            .filter(|expression| !self.may_evaluate(program, expression));
        let of_expressions = expressions.flat_map(|expression| {
            expression.sites.iter().map(|site| {
                warning(
                    site.place.clone(),
                    format!("the grade `{}`", expression.text.trim()),
                )
            })
        });
        of_classes.chain(of_expressions).collect()
    }
}
