//! The grades of the declaration under the cursor, and what a counted variable has spent.

use super::requests::Subject;
use crate::algebra::Grade;
use crate::analysis::{Spending, spending_at};
use crate::model::{Declared, Mark, MarkValue, Member, MethodId, Part, Type};
use crate::resolve::{self, Reference, Settings};
use crate::rules::demands::Budget;
use crate::source::{Place, Span};
use crate::wording::Wording;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

/// Nothing where there is no grade, so as not to crowd what the Java server shows.
pub fn at(subject: Subject, position: Position) -> Option<Hover> {
    let offset = subject.source().current_offset(subject.offset(position))?;
    let (span, lines) = variable(subject, offset)
        .or_else(|| declaration(subject, offset))
        .or_else(|| mention(subject, offset))?;
    let contents = HoverContents::Markup(MarkupContent {
        kind: MarkupKind::Markdown,
        value: lines.join("\n\n"),
    });
    (!lines.is_empty()).then(|| Hover {
        contents,
        range: Some(subject.range_of(subject.file.at(span))),
    })
}

type Described = Option<(Span, Vec<String>)>;

fn member_at(subject: Subject, offset: u32) -> Option<Member> {
    let program = &subject.workspace.program;
    match program.part_at(subject.file, offset) {
        Part::Member(member) if program.has_code(member) => Some(member),
        _ => None,
    }
}

fn variable(subject: Subject, offset: u32) -> Described {
    let rules = subject.workspace.rules();
    let spending = spending_at(rules, subject.file, member_at(subject, offset)?, offset)?;
    let own = spending
        .mark
        .map(|mark| format!("`{}` is {}", spending.name, grade(subject, mark)));
    let lines = Vec::from_iter(own.into_iter().chain(account(subject, &spending)));
    (!lines.is_empty()).then_some((spending.span, lines))
}

fn account(subject: Subject, spending: &Spending) -> Option<String> {
    let rules = subject.workspace.rules();
    let (algebra, wording) = (rules.algebra, Wording::new(rules));
    let reach = if spending.is_at_declaration {
        "in all"
    } else {
        "up to here"
    };
    let budget = match (spending.budget, spending.spent) {
        (Budget::Declared(budget), _)
            if !algebra.suits_contents(budget) && !budget.is_symbolic() =>
        {
            budget
        }
        (Budget::Inferred, Some(Grade::Nat(count @ 1..))) => {
            return Some(format!(
                "The grade of `{}` follows from its uses. Spent {reach}: {count}.",
                spending.name
            ));
        }
        _ => return None,
    };
    let Some(spent) = spending.spent else {
        return Some(format!("Spent {reach}: more than any such grade allows."));
    };
    let left = match (budget, spent) {
        _ if !algebra.fits(spent, budget) => "nothing; it is overspent".into(),
        (Grade::Nat(budget), Grade::Nat(spent)) => budget.saturating_sub(spent).to_string(),
        _ if !algebra.leq(spent, budget) => "a use that is still owed".into(),
        _ if algebra.fits(algebra.sum(spent, Grade::ONE), budget) => "at least one use".into(),
        _ => "less than one use".into(),
    };
    Some(format!(
        "Spent {reach}, on the worst path: {} of {}. Left: {left}.",
        wording.name(spent),
        wording.name(budget)
    ))
}

fn declaration(subject: Subject, offset: u32) -> Described {
    let program = &subject.workspace.program;
    let is_here = |place: Place| match place {
        Place::Source(name) => name.span.contains(offset).then_some(name.span),
        Place::Outside(_) => None,
    };
    let is_around = |&class: &_| {
        program
            .class(class)
            .source()
            .is_some_and(|(_, written)| written.span.contains(offset))
    };
    let class = program.classes_in(subject.file).filter(is_around).last()?;
    if let Some(span) = is_here(program.class(class).place()) {
        let line = |mark| {
            format!(
                "Each `{}` is {}",
                program.class(class).name,
                grade(
                    subject,
                    Mark {
                        is_of_class: false,
                        ..mark
                    }
                )
            )
        };
        return Some((span, Vec::from_iter(program.class_mark(class).map(line))));
    }
    let field = || {
        program.fields(class).find_map(|field| {
            Some((
                is_here(program.field_place(field))?,
                of_declared(subject, Declared::Field(field)),
            ))
        })
    };
    let method = |method: MethodId| {
        let mut parameters = program.written_parameters(method).iter().enumerate();
        match parameters.find(|(_, parameter)| parameter.name.span.contains(offset)) {
            Some((index, parameter)) => Some((
                parameter.name.span,
                of_declared(subject, Declared::Parameter(method, index)),
            )),
            None => Some((
                is_here(program.method_place(method))?,
                of_method(subject, method),
            )),
        }
    };
    field().or_else(|| program.methods(class).find_map(method))
}

fn mention(subject: Subject, offset: u32) -> Described {
    let settings = Settings {
        lists_references: true,
        ..Settings::default()
    };
    let body = resolve::body(
        &subject.workspace.program,
        member_at(subject, offset)?,
        settings,
    )?;
    if let Some(variable) = body
        .variables
        .iter()
        .find(|variable| variable.span.contains(offset) && !variable.name.is_empty())
    {
        return Some((
            variable.span,
            of_type(
                subject,
                &format!("`{}`", variable.name),
                &body.resolve(&variable.ty),
            ),
        ));
    }
    let around = body
        .references
        .iter()
        .filter(|(span, _)| span.contains(offset));
    let &(span, reference) = around.min_by_key(|(span, _)| span.range().len())?;
    Some((
        span,
        match reference {
            Reference::Method(method) => of_method(subject, method),
            Reference::Field(field) => of_declared(subject, Declared::Field(field)),
        },
    ))
}

fn of_method(subject: Subject, method: MethodId) -> Vec<String> {
    let parameters = (0..subject.workspace.program.method(method).arity)
        .map(|index| Declared::Parameter(method, index));
    let positions = [Declared::Receiver(method)]
        .into_iter()
        .chain(parameters)
        .chain([Declared::Result(method)]);
    positions.flat_map(|at| of_declared(subject, at)).collect()
}

fn of_declared(subject: Subject, at: Declared) -> Vec<String> {
    let program = &subject.workspace.program;
    let member = program.member_name(at.member());
    let name = match at {
        Declared::Field(_) => format!("`{member}`"),
        Declared::Receiver(_) => format!("The receiver of `{member}`"),
        Declared::Result(_) => format!("The result of `{member}`"),
        Declared::Parameter(method, index) => match program.written_parameters(method).get(index) {
            Some(parameter) => format!("`{}`", parameter.name.name),
            None => format!("Parameter {}", index + 1),
        },
    };
    of_type(subject, &name, &program.type_at(at))
}

fn of_type(subject: Subject, name: &str, ty: &Type) -> Vec<String> {
    let mut inner = Vec::new();
    ty.inner_marks(&mut inner);
    let own = ty
        .mark()
        .map(|mark| format!("{name} is {}", grade(subject, mark)));
    own.into_iter()
        .chain(
            inner
                .into_iter()
                .map(|mark| format!("{name} holds values that are {}", grade(subject, mark))),
        )
        .collect()
}

/// With where it comes from, unless it is written.
fn grade(subject: Subject, mark: Mark) -> String {
    let (rules, program) = (subject.workspace.rules(), &subject.workspace.program);
    let name = match (mark.value, rules.grades.of(mark)) {
        (MarkValue::Borrowed, _) => "`@Borrowed`".into(),
        (_, grade @ Grade::Nat(_)) => Wording::new(rules).annotation(grade),
        (_, grade) => Wording::new(rules).name(grade),
    };
    let added_at = mark.site.map(|site| program.locate(site)).and_then(|site| {
        let file = program.file(site.file);
        let range = file.original_range(site.span);
        let is_written = file.original()[range.clone()].starts_with('@')
            || program.inputs[site.file].is_translated;
        (!is_written).then_some((site.file, range.start))
    });
    let origin = match added_at {
        _ if mark.is_of_class => ", from its class",
        Some((file, start))
            if subject
                .live
                .inferred_in(file)
                .iter()
                .any(|change| change.range.start == start) =>
        {
            ", inferred"
        }
        Some((file, _)) if program.role(file) == crate::model::Role::Checked => {
            ", from the settings"
        }
        _ => "",
    };
    format!("{name}{origin}.")
}
