//! Reports the calls of grade code that went wrong, once for each method.

use super::StageOne;
use crate::algebra::{Call, Failure, Grade};
use crate::finding::{Code, Diagnostic};
use crate::model::Program;
use std::collections::BTreeMap;

const CONSEQUENCE: &str = "code that depends on this result was not checked";

impl StageOne {
    /// Whether the diagnostic came from [`StageOne::failures`].
    pub fn is_call_failure(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.code == Code::GradeFailure && diagnostic.notes == [CONSEQUENCE]
    }

    pub fn failures(&self, program: &Program) -> Vec<Diagnostic> {
        let mut by_method = BTreeMap::new();
        for Failure { call, cause } in self.grades.algebra.failures() {
            let kind = &self.classes.kinds[call.kind().index()];
            let class = match call {
                Call::Leq(..) | Call::Sum(..) | Call::Mult(..) => kind.class,
                Call::Apply(hom, _) => self.classes.homs[hom.number as usize].class,
                _ => kind.factory.unwrap_or(kind.class),
            };
            let operands: Vec<String> = call
                .operands()
                .into_iter()
                .map(|number| self.grades.algebra.name(Grade::User(call.kind(), number)))
                .collect();
            // Threads meet failures in any order, so the one to show is picked by its text.
            let shown = by_method
                .entry((class, call.method()))
                .or_insert_with(|| (operands.clone(), cause.clone()));
            *shown = (operands, cause).min(shown.clone());
        }
        let describe =
            |((class, method), (operands, cause)): ((_, &str), (Vec<String>, String))| {
                let declared = program.declared_methods(class, method.into()).next();
                let place = declared.map_or_else(
                    || program.class(class).place(),
                    |declared| program.method_place(declared),
                );
                let given = if operands.is_empty() {
                    String::new()
                } else {
                    format!(", given {},", operands.join(" and "))
                };
                let message = format!("`{}.{method}`{given} {cause}", program.display_name(class));
                Diagnostic::error(Code::GradeFailure, place, message).note(CONSEQUENCE)
            };
        by_method.into_iter().map(describe).collect()
    }
}
