//! Words for grades that are misplaced or missing, and for overrides that do not fit.

use super::*;

impl Wording<'_> {
    pub(super) fn bad_override(
        &self,
        violation: &Violation,
        method: Option<MethodId>,
        overridden: MethodId,
        position: Position,
        conflict: Conflict,
    ) -> Diagnostic {
        let program = self.program;
        let qualified = |method: MethodId| {
            format!(
                "`{}.{}`",
                program.display_name(method.class),
                program.method(method).name
            )
        };
        let (own, other) = (
            method.map_or("this lambda".into(), qualified),
            qualified(overridden),
        );
        let what = match position {
            Position::Parameter(index) => {
                let written =
                    method.and_then(|method| program.written_parameters(method).get(index));
                written.map_or(format!("parameter {}", index + 1), |parameter| {
                    format!("`{}`", parameter.name.name)
                })
            }
            Position::Receiver => "its receiver".into(),
            _ => "its result".into(),
        };
        let written = |written| {
            if let Written::Grade(grade) = written {
                self.name(grade)
            } else {
                "a loan".into()
            }
        };
        let message = match conflict {
            Conflict::TypeArguments => {
                format!("{own} and {other} differ in the grades inside the type of {what}")
            }
            Conflict::Grades {
                own: Written::Grade(Grade::POLY_COPIES),
                inherited: Written::Grade(Grade::Poly(1)),
            } => format!("{own} copies {what}, which {other} does not"),
            Conflict::Grades {
                own: grade,
                inherited,
            } if position == Position::Result => {
                format!(
                    "{own} supplies {}, but {other} promises {}",
                    written(grade),
                    written(inherited)
                )
            }
            Conflict::Grades {
                own: grade,
                inherited,
            } => {
                format!(
                    "{own} demands {} of {what}, but {other} demands {}",
                    written(grade),
                    written(inherited)
                )
            }
        };
        let diagnostic = Diagnostic::error(violation.code(), violation.location, message)
            .related(program.method_place(overridden), "the overridden method");
        method
            .into_iter()
            .fold(diagnostic, |diagnostic, method| {
                diagnostic.related(program.method_place(method), "inherited from here")
            })
            .note("an override may demand less and supply more; under `--strict` it must demand the same")
            .help(format!("use the grade that {other} has"))
    }

    pub(super) fn misplaced(
        &self,
        violation: &Violation,
        misplacement: Misplacement,
    ) -> Diagnostic {
        let (message, help) = match misplacement {
            Misplacement::Ignored => (
                "a grade has no effect here".into(),
                "write at most one grade on a field, parameter, receiver, result, local, constructor, class, array element, or type argument of a class that can be resolved",
            ),
            Misplacement::NotCopyable { grade, is_of_class } => (
                format!(
                    "a type argument or an array element cannot have the grade {}{}",
                    self.name(grade),
                    if is_of_class {
                        ", which its class gives it"
                    } else {
                        ""
                    }
                ),
                "a container can copy its elements, so their grade must allow any number of uses; keep such values in fields",
            ),
            Misplacement::OwedContents { grade, is_of_class } => (
                format!(
                    "a type argument or an array element cannot have the owed grade {}{}",
                    self.name(grade),
                    if is_of_class {
                        ", which its class gives it"
                    } else {
                        ""
                    }
                ),
                "a container can drop its elements; keep such values in the final fields of an owed class",
            ),
            Misplacement::OwedField {
                grade,
                is_static: true,
            } => (
                format!(
                    "a static field cannot have the owed grade {}",
                    self.name(grade)
                ),
                "nothing ever has to read it; keep the value in a local, or pass it on",
            ),
            Misplacement::OwedField { grade, .. } => (
                format!(
                    "only a final field of an owed class can have the owed grade {}",
                    self.name(grade)
                ),
                "make the field final and give its class an owed grade, so that the debt passes to the object",
            ),
            Misplacement::Modifier(MarkValue::Poly) => (
                "`@Poly` has no meaning here".into(),
                "write it on a method's result, parameters or receiver, or on the elements of an array there",
            ),
            Misplacement::Modifier(_) => (
                "`@Borrowed` has no meaning here".into(),
                "write it on a parameter or a receiver",
            ),
            Misplacement::BorrowedInStrictMode => (
                "`--strict` has no free observations, so nothing can be borrowed".into(),
                "write a grade in its place",
            ),
        };
        Diagnostic::error(violation.code(), violation.location, message).help(help)
    }

    pub(super) fn missing(
        &self,
        violation: &Violation,
        position: Position,
        name: Name,
    ) -> Diagnostic {
        let (what, example) = match position {
            Position::Receiver => (
                format!("the receiver of `{name}`"),
                "a first parameter such as `@Once Type this`",
            ),
            Position::Result => (format!("the result of `{name}`"), "a grade such as `@Once`"),
            _ => (format!("`{name}`"), "a grade such as `@Once`"),
        };
        error(violation, format!("{what} has no grade"))
            .note(
                "`--strict` asks for a grade on every field, parameter, receiver, result and local",
            )
            .help(format!("add {example}"))
    }
}
