//! Puts the rules and the solver together: the violations in one part of a file, and summaries.

mod block_ends;
mod exposed_variables;
mod exposers;
mod generated;
mod local_grades;
mod promises;
mod relevance;
mod repeats;
mod spending;
mod summaries;
mod words;

pub use local_grades::wanted_grades;
pub use relevance::Relevance;
pub use spending::{Spending, spending_at};
pub use summaries::{Summary, summary};

use crate::model::{Member, Part, Program, WrittenMark};
use crate::resolve::Settings;
use crate::rules::violation::Violation;
use crate::rules::{Pass, Rules};

use crate::source::FileId;
use crate::syntax::tree::{ClassIndex, ClassKind, Name, Stmt};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Outcome {
    pub violations: Vec<Violation>,
    pub graded_declarations: usize,
}

/// What to do with a part's code.
#[derive(Clone, Copy)]
pub enum Code<'c> {
    /// It has none, or none that touches a grade.
    Skip,
    /// With its statements, if its body was deferred.
    Check(&'c [Stmt]),
}

pub fn check_part(
    rules: Rules,
    relevance: &Relevance,
    file: FileId,
    part: Part,
    code: Code,
) -> Outcome {
    let program = rules.program;
    let mut pass = Pass::new(rules, file, Settings::default());
    match part {
        Part::Member(member) => check_member(&mut pass, relevance, member, code),
        Part::Class(class) if !relevance.is_nothing() => {
            // A record's components stand in its header.
            let components = program
                .fields(class)
                .filter(|&field| program.written_field(field).is_none());
            components.for_each(|component| _ = program.field_type(component));
            pass.class_header(class, &|name| relevance.includes_name(name));
            if relevance.may_expose_in_header(program, part) {
                pass.exposure_in_class(class);
            }
        }
        Part::Class(_) | Part::File(_) => {}
    }
    let marks = program.marks_of(part);
    pass.report_misplaced(&marks);
    Outcome {
        violations: solved(pass),
        graded_declarations: graded_declarations(program, file, &marks),
    }
}

/// A stub has no code, and its grades have taken effect already.
pub fn check_stub(rules: Rules, file: FileId) -> Vec<Violation> {
    let mut pass = Pass::new(rules, file, Settings::default());
    pass.report_misplaced(&rules.program.marks_in(file).collect::<Vec<_>>());
    solved(pass)
}

fn check_member(pass: &mut Pass, relevance: &Relevance, member: Member, code: Code) {
    let program = pass.rules.program;
    if let Code::Check(deferred) = code
        && let Some(attempt) = local_grades::best_attempt(pass, member, deferred)
    {
        pass.violations.extend(attempt.violations);
    }
    if relevance.includes_name(program.member_name(member)) {
        pass.member_header(member);
    }
    if relevance.may_expose_in_header(program, Part::Member(member)) {
        pass.exposure_in_header(member);
    }
    if let Member::Field(field) = member
        && !program.marks_of(Part::Member(member)).is_empty()
    {
        program
            .fields_declared_with(field)
            .for_each(|field| _ = program.field_type(field));
    }
    // After the body, which settles the supertypes of anonymous classes, and may give them grades.
    let is_included = |name: Name| matches!(code, Code::Check(_)) || relevance.includes_name(name);
    for class in program
        .classes_within(member)
        .into_iter()
        .filter(|_| !relevance.is_nothing())
    {
        pass.class(class, &is_included);
        if matches!(code, Code::Check(_)) {
            // An anonymous class's supertype is judged at its `new`.
            if !program.class(class).name.is_empty() {
                pass.exposure_in_class(class);
            }
            program
                .all_members(class)
                .for_each(|member| pass.exposure_in_header(member));
        }
    }
}

fn solved(mut pass: Pass) -> Vec<Violation> {
    local_grades::solve(&mut pass);
    let (rules, mut violations) = (pass.rules, pass.violations);
    block_ends::move_to_braces(rules.program, &mut violations);
    violations
        .retain(|violation| !rules.is_suppressed(violation.code(), &violation.location.into()));
    repeats::drop_repeats(rules.algebra, &mut violations);
    generated::restated(rules.program, violations)
}

/// An alias is no graded declaration.
fn graded_declarations(program: &Program, file: FileId, marks: &[WrittenMark]) -> usize {
    let is_alias =
        |class: ClassIndex| program.unit(file).classes[class].kind == ClassKind::Annotation;
    let counted = marks
        .iter()
        .filter(|mark| mark.is_honoured && !mark.annotation.class.is_some_and(is_alias));
    let declarations =
        counted.map(|mark| mark.annotation.declaration.unwrap_or(mark.annotation.span));
    declarations.collect::<FxHashSet<_>>().len()
}
