//! Words for what is wrong with files, declarations and the classpath.

use crate::finding::{Code, Diagnostic};
use crate::model::library::signatures::{ExportFault, FORMAT};
use crate::model::{ClassId, Problem, ProblemKind, Program, Unmatched};
use crate::source::FileId;
use crate::syntax::tree::{SyntaxError, SyntaxErrorKind};

const IMPORTS: &str = "import it: `gradus.*` has `@Graded`, `@Uses`, `@Once`, `@Poly` and `@Borrowed`, \
                       and `gradus.std.*` has `@Private` and `@Public`";

pub fn problem(program: &Program, Problem { place, kind }: Problem) -> Diagnostic {
    let error = |code, message: String| Diagnostic::error(code, place.clone(), message);
    let warning = |code, message: String| Diagnostic::warning(code, place.clone(), message);
    match kind {
        ProblemKind::Duplicate { class, first } => error(
            Code::Java,
            format!("duplicate class `{}`", program.canonical_name(class)),
        )
        .related(program.class(first).place(), "first declared here")
        .help("check each module in a run of its own"),
        ProblemKind::CyclicInheritance(class) => error(
            Code::Java,
            format!(
                "cyclic inheritance: `{}` is its own supertype",
                program.display_name(class)
            ),
        ),
        ProblemKind::NegativeCount(count) => error(
            Code::BadGrade,
            format!("a value cannot be used {count} times"),
        ),
        ProblemKind::CountIsNoConstant => error(
            Code::BadGrade,
            "`@Uses` needs an `int` constant: a literal or a `static final` field".into(),
        ),
        ProblemKind::ExpressionIsNoConstant => error(
            Code::BadGrade,
            "`@Graded` needs a constant string that holds a Java expression".into(),
        ),
        ProblemKind::UnknownGrade { name, is_alias } => error(
            Code::Unresolved,
            format!("cannot find the annotation `@{name}`"),
        )
        .label("so its grade would go unchecked")
        .help(if is_alias { "import it" } else { IMPORTS }),
        ProblemKind::UnknownAnnotation(name) => warning(
            Code::Unresolved,
            format!("cannot find the annotation `@{name}`"),
        )
        .label("if this is a grade, it goes unchecked")
        .help("add the file that declares it to the paths, or its jar to `--classpath`"),
        ProblemKind::UnusedStub { stub, cause } => {
            let cause = match cause {
                Unmatched::InSources => "is among the sources, so write its grades there",
                Unmatched::NotOnClasspath => "is not on the classpath",
                Unmatched::Field => "declares no such field",
                Unmatched::Method => "declares no such method with these parameters",
            };
            warning(
                Code::UnusedStub,
                format!(
                    "this stub has no effect: `{}` {cause}",
                    program.canonical_name(stub)
                ),
            )
        }
        ProblemKind::MissingJar => warning(
            Code::Unreadable,
            "this jar on the classpath does not exist".into(),
        ),
        ProblemKind::UnreadableEntry { cause } => error(
            Code::Unreadable,
            format!("cannot read this classpath entry: {cause}"),
        ),
        ProblemKind::CorruptClass { class, cause } => error(
            Code::Unreadable,
            format!("cannot read the class file `{class}.class`: {cause}"),
        ),
    }
}

pub fn syntax_error(file: FileId, error: &SyntaxError, consequence: &str) -> Diagnostic {
    let (code, message) = match &error.kind {
        SyntaxErrorKind::Invalid(message) => (Code::Syntax, message),
        SyntaxErrorKind::PastLimit(message) => (Code::Unsupported, message),
    };
    Diagnostic::error(code, file.at(error.span), message).note(consequence)
}

/// Why the grades of a library class cannot be read.
pub(super) fn unreadable_because(program: &Program, class: ClassId) -> String {
    let Some((path, fault)) = program.export_of(class) else {
        return String::new();
    };
    let cause = match fault {
        None => "its exported signatures do not match its classes".into(),
        Some(ExportFault::Absent) => "it has no exported signatures".into(),
        Some(ExportFault::Unreadable(cause)) => {
            format!("its exported signatures cannot be read: {cause}")
        }
        Some(ExportFault::Damaged(cause)) => {
            format!("its exported signatures are damaged ({cause})")
        }
        Some(ExportFault::OutOfRange) => {
            "its exported signatures are damaged (a grade or a place in a type is out of range)"
                .into()
        }
        Some(ExportFault::Format(format)) => {
            format!(
                "its exported signatures are in format {format}, and this version of Gradus reads formats 1 to {FORMAT}"
            )
        }
    };
    format!("`{}`: {cause}", path.display())
}
