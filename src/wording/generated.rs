//! Words for findings in code that the user did not write: what Java implies, and what Lombok generates.

use super::*;
use crate::source::Location;
use crate::syntax::generated::Purpose;

impl Wording<'_> {
    pub(super) fn generated(&self, violation: &Violation, generated: &Generated) -> Diagnostic {
        let error = |message| Diagnostic::error(violation.code(), violation.location, message);
        match generated {
            Generated::Shows { method, places } => self.shows(violation, *method, places),
            Generated::Unmodelled(annotation) => {
                let written = self.as_written(*annotation).split('(').next();
                let name = written.unwrap_or_default().trim();
                error(format!(
                    "Lombok's `{name}` touches a grade here, and Gradus does not model it"
                ))
                .label("so this cannot be checked")
                .related(*annotation, "this changes the code")
                .help(format!("write out what `{name}` would generate"))
            }
            Generated::UnknownDelegate(name) => error(format!(
                "cannot tell which methods are delegated to `{name}`, which has a grade"
            ))
            .label("so they cannot be checked")
            .help(demands::RESOLVE),
            Generated::InDoubt(cause) => error(format!(
                "cannot tell what Lombok generates for this class: {cause}"
            ))
            .label("so its grades cannot be checked"),
        }
    }

    pub(super) fn in_implicit(&self, diagnostic: Diagnostic, id: MethodId) -> Diagnostic {
        let method = self.program.method(id);
        let name = if method.is_constructor() {
            "constructor".into()
        } else {
            format!("`{}()`", method.name)
        };
        if let Some(purpose) = self.program.purpose(id) {
            return self.in_lomboks(diagnostic, purpose, &name);
        }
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

    /// The message names no method, so that the report drops the repeats from others with the same cause.
    fn in_lomboks(&self, diagnostic: Diagnostic, purpose: Purpose, name: &str) -> Diagnostic {
        if purpose == Purpose::Delegate {
            let message = "a method that `@Delegate` generates does not keep the grades here";
            return Diagnostic::error(diagnostic.code, diagnostic.place, message)
                .note(format!("in {name}, {}", diagnostic.message))
                .help("delegate only the methods that you need, with `types` or `excludes`, or write them out");
        }
        Diagnostic {
            message: format!("in code that Lombok generates, {}", diagnostic.message),
            label: format!("the generated {name} uses this"),
            ..diagnostic
        }
    }

    fn shows(&self, violation: &Violation, method: MethodId, places: &[Location]) -> Diagnostic {
        let program = self.program;
        // What the superclass shows is blamed on the annotation.
        let describe = |&place: &Location| match self.as_written(place) {
            name if name.starts_with('@') => "what it inherits".into(),
            name => format!("`{name}`"),
        };
        let mut names: Vec<String> = places.iter().map(describe).collect();
        names.dedup();
        let (class, purpose) = (program.display_name(method.class), program.purpose(method));
        let (verb, help) = match purpose {
            Some(Purpose::HashCode) => ("reads", self.exclusion("EqualsAndHashCode", &names)),
            Some(Purpose::BuilderToString) => {
                let builder = program.class(method.class).name;
                (
                    "shows",
                    format!(
                        "never log the builder, or declare `{builder}` with a `toString()` of your own"
                    ),
                )
            }
            _ => ("shows", self.exclusion("ToString", &names)),
        };
        let message = format!(
            "the `{}()` that Lombok generates for `{class}` {verb} {}, which {} restricted",
            program.method(method).name,
            names.join(" and "),
            if names.len() == 1 { "is" } else { "are" },
        );
        let diagnostic = match purpose.is_some_and(Purpose::only_warns) {
            true => Diagnostic::warning(violation.code(), violation.location, message),
            false => Diagnostic::error(violation.code(), violation.location, message),
        };
        let labelled =
            |diagnostic: Diagnostic, &place: &Location| diagnostic.related(place, "restricted");
        places.iter().fold(diagnostic, labelled).help(help)
    }

    fn exclusion(&self, annotation: &str, names: &[String]) -> String {
        match names.iter().all(|name| name.starts_with('`')) {
            true => format!("mark {} `@{annotation}.Exclude`", names.join(" and ")),
            false => "leave out `callSuper`, or write the method yourself".into(),
        }
    }

    /// The user's text that generated text is blamed on.
    fn as_written(&self, Location { file, span }: Location) -> &str {
        let file = self.program.file(file);
        file.original()
            .get(file.original_range(span))
            .unwrap_or_default()
    }
}
