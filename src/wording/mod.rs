//! Puts the checker's violations into words, in the user's own names and with a way out.

mod demands;
mod generated;
mod problems;

pub use problems::{problem, syntax_error};

use crate::algebra::{Algebra, Grade};
use crate::finding::{Diagnostic, Severity};
use crate::model::{FieldId, Implicit, MarkValue, MethodId, Program};
use crate::rules::violation::*;

pub struct Wording<'w> {
    pub program: &'w Program,
    pub algebra: &'w Algebra,
}

impl Wording<'_> {
    pub fn describe(&self, violation: &Violation) -> Diagnostic {
        let program = self.program;
        let error =
            |message: String| Diagnostic::error(violation.code(), violation.location, message);
        let diagnostic = match &violation.kind {
            ViolationKind::Overuse(overuse) => self.overuse(violation, overuse),
            ViolationKind::SpentLoan { variable, declaration, cause } => self
                .with_cause(error(format!("`{variable}` is borrowed, so it cannot be spent")), violation, cause)
                .related(violation.location.file.at(*declaration), "borrowed here")
                .help("only observe it, assign its ungraded fields or lend it on; or give it a grade in place of `@Borrowed`"),
            ViolationKind::Undersupply { source, supply, needed, cause } => self.undersupply(violation, *source, *supply, *needed, cause),
            ViolationKind::Conversion { from, to, is_unresolved } => {
                let change = match (from.map(|grade| self.name(grade)), to.map(|grade| self.name(grade))) {
                    (Some(from), Some(to)) => format!("changes the grade of the contents from {from} to {to}"),
                    (Some(from), None) => format!("drops the grade {from} of the contents"),
                    (_, to) => format!("adds the grade {} to contents that lack it", to.unwrap_or_default()),
                };
                let subject = if *is_unresolved { "a conversion with a type that cannot be resolved" } else { "this conversion" };
                error(format!("{subject} {change}"))
                    .label("the two views could read and write the same elements at different grades")
                    .help(if *is_unresolved { demands::RESOLVE } else { "write the same grade in both types, or copy the elements one by one" })
            }
            ViolationKind::LeakyGeneric { variable, grade, leak } => {
                let owner = variable.method().map_or_else(|| format!("`{}`", program.display_name(variable.class)), |method| self.method(method));
                let name = program.type_variable_name(*variable);
                error(format!("{owner} cannot take an argument of grade {} for `{name}`", self.name(*grade)))
                    .label("instantiated here")
                    .related(leak.clone(), format!("this uses a value of type `{name}` as if it were unrestricted"))
                    .help(format!("let values of type `{name}` go only into positions of that type"))
            }
            ViolationKind::InheritedLeak { class, grade, leak } => {
                error(format!("`{}` has contents of grade {}, which code that it inherits may expose", program.display_name(*class), self.name(*grade)))
                    .related(leak.clone(), "this does not know of that grade")
                    .help("override that method, or give its class a type parameter for the contents")
            }
            ViolationKind::BadOverride { method, overridden, position, conflict } => self.bad_override(violation, *method, *overridden, *position, *conflict),
            ViolationKind::NotFresh { method, leak } => error(format!("the result of {} is given a grade as if it were new, but an override may share it", self.method(*method))).related(leak.clone(), "others may refer to this").help("copy the result, or make the override return a copy"),
 ViolationKind::Undescribed { method, grade } => error(format!("{} may do anything with the {} contents of its receiver", self.method(*method), self.name(*grade))).help("if it is safe, describe it in a stub"),
 ViolationKind::Misplaced(misplacement) => self.misplaced(violation, *misplacement),
            ViolationKind::Missing(position, name) => {
                let (what, example) = match position {
                    Position::Receiver => (format!("the receiver of `{name}`"), "a first parameter such as `@Once Type this`"),
                    Position::Result => (format!("the result of `{name}`"), "a grade such as `@Once`"),
                    _ => (format!("`{name}`"), "a grade such as `@Once`"),
                };
                error(format!("{what} has no grade")).note("`--strict` asks for a grade on every field, parameter, receiver, result and local").help(format!("add {example}"))
            }
            ViolationKind::UnresolvedNamesake { name, namesake } => {
                let diagnostic = error(format!("cannot resolve `{name}`, and it may stand for a graded member"));
                diagnostic.label("so this cannot be checked").related(namesake.clone(), "this has a grade").help(demands::RESOLVE)
            }
            ViolationKind::UnknownOverridden(method) => {
                error(format!("cannot find the method that {} overrides", self.method(*method))).label("its callers may not expect this grade").help(demands::RESOLVE)
            }
            ViolationKind::UnknownImplementation(method) => {
                let diagnostic = error(format!("cannot find the code that implements {} for this class", self.method(*method)));
                diagnostic.label("so this cannot be checked").related(program.method_place(*method), "this has a grade").help(demands::RESOLVE)
            }
            ViolationKind::Generated(generated) => self.generated(violation, generated),
            ViolationKind::Unreadable(class) => error(format!("`{}` has grades that cannot be read", program.display_name(*class)))
                .label("so this cannot be checked")
                .note(problems::unreadable_because(program, *class))
                .help("build that library with this version of Gradus and `--export`, or describe it in a stub"),
            ViolationKind::TooLarge => error("this code has too many paths through nested `finally` blocks to analyse".into()).help("move the inner `try` statements into methods"),
        };
        violation.implicit.map_or(diagnostic.clone(), |method| {
            self.in_implicit(diagnostic, method)
        })
    }

    fn bad_override(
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

    fn misplaced(&self, violation: &Violation, misplacement: Misplacement) -> Diagnostic {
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
            Misplacement::Modifier(MarkValue::Poly) => (
                "`@Poly` has no meaning here".into(),
                "write it on a method's result, and on its parameters or receiver",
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

    fn name(&self, grade: Grade) -> String {
        self.algebra.name(grade)
    }

    fn method(&self, method: MethodId) -> String {
        match self.program.method(method).is_constructor() {
            true => format!(
                "the constructor of `{}`",
                self.program.display_name(method.class)
            ),
            false => format!("`{}`", self.program.method(method).name),
        }
    }

    fn field(&self, field: Option<FieldId>) -> String {
        field.map_or("an array".into(), |field| {
            format!("the field `{}`", self.program.field(field).name)
        })
    }
}
