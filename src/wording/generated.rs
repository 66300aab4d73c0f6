//! Words for findings in code that the user did not write: what Java implies, and what tools generate.

use super::*;

impl Wording<'_> {
    pub(super) fn generated(&self, violation: &Violation, generated: &Generated) -> Diagnostic {
        let Generated::ToString(field) = generated;
        let name = self.program.field(*field).name;
        let message = format!("the `toString()` that Lombok generates may expose `{name}`");
        // Lombok's own settings, which we do not read, may leave the field out.
        Diagnostic::warning(violation.code(), violation.location, message)
            .label("generated code is not checked")
            .help("mark it `@ToString.Exclude`, or write `toString()` yourself")
    }

    pub(super) fn in_implicit(&self, diagnostic: Diagnostic, id: MethodId) -> Diagnostic {
        let method = self.program.method(id);
        let name = if method.is_constructor() {
            "constructor".into()
        } else {
            format!("`{}()`", method.name)
        };
        let message = format!(
            "in the implicit {name} of `{}`, {}",
            self.program.display_name(id.class),
            diagnostic.message
        );
        // A hash code gives little away.
        let severity = if method.implicit == Some(Implicit::HashCode) {
            Severity::Warning
        } else {
            Severity::Error
        };
        let help = if method.is_constructor() {
            "write the constructor out, with a grade".into()
        } else {
            format!("write {name} out yourself, without this use")
        };
        Diagnostic {
            message,
            severity,
            ..diagnostic
        }
        .help(help)
    }
}
