//! Compiles the slices, or takes them from the cache, and maps javac's errors back to the user's
//! text.

use super::StageOne;
use super::reach::Reach;
use super::slices::{self, HOLDER, Held, Slice};
use crate::finding::{Code, Diagnostic};
use crate::jvm::{Cache, CompiledClasses, JavaUnit, JavacError, Session};
use crate::model::expressions::GradeExpression;
use crate::model::{ClassId, FieldId, Program};
use crate::source::Place;
use crate::source::Span;
use crate::syntax::expression_error;
use crate::syntax::lexer::tokens;
use anyhow::Result;

/// How to get the value of a grade expression.
pub enum Source {
    Field(FieldId),
    Method {
        class: String,
        name: String,
    },
    /// It does not compile or may not run, and that is reported.
    Broken,
}

/// Gives each expression's source, or nothing if the grade classes themselves do not compile.
pub fn load(
    program: &Program,
    roots: &[ClassId],
    session: &Session,
    cache: &Cache,
    stage: &mut StageOne,
) -> Result<Option<Vec<Source>>> {
    if stage.classes.is_past_limit {
        return Ok(None);
    }
    let expressions = program.grade_expressions();
    let is_withheld = |expression| !stage.may_evaluate(program, expression);
    let mut is_broken = Vec::from_iter(expressions.iter().map(is_withheld));
    for (expression, is_broken) in expressions
        .iter()
        .zip(&mut is_broken)
        .filter(|(expression, is_withheld)| expression.field.is_none() && !**is_withheld)
    {
        if let Some((span, cause)) =
            expression_error(&expression.text).or_else(|| expression_error(&expression.qualified))
        {
            stage.diagnostics.extend(bad_grade(
                program,
                expression,
                span,
                &format!("this is not one Java expression: {cause}"),
            ));
            *is_broken = true;
        }
    }
    // javac writes nothing if anything is wrong, so the expressions that it refuses go, and the
    // rest is tried again.
    loop {
        let (sources, slices) = plan(program, roots, &is_broken, stage);
        if slices.is_empty() {
            return Ok(Some(sources));
        }
        let key = slices
            .iter()
            .fold(stage.key.clone(), |key, slice| key.with(&slice.text));
        let (errors, classes) = match cache.get(&key) {
            Some(bytes) => (Vec::new(), CompiledClasses(bytes)),
            None => {
                let units: Vec<JavaUnit> = slices
                    .iter()
                    .map(|slice| JavaUnit {
                        stem: "Grades",
                        text: &slice.text,
                    })
                    .collect();
                let (errors, classes) = session.compile(&units)?;
                if errors.is_empty() {
                    cache.put(&key, &classes.0);
                }
                (errors, classes)
            }
        };
        if errors.is_empty() {
            session.define(&classes)?;
            stage.key = key;
            return Ok(Some(sources));
        }
        let mut are_classes_sound = true;
        for error in errors {
            match in_expression(&slices, &error) {
                Some((index, _)) if std::mem::replace(&mut is_broken[index], true) => {}
                Some((index, span)) => stage.diagnostics.extend(bad_grade(
                    program,
                    &expressions[index],
                    span,
                    &error.message,
                )),
                None => {
                    are_classes_sound = false;
                    stage.diagnostics.extend(in_class(program, &slices, &error));
                }
            }
        }
        if !are_classes_sound {
            return Ok(None);
        }
    }
}

fn plan(
    program: &Program,
    roots: &[ClassId],
    is_broken: &[bool],
    stage: &mut StageOne,
) -> (Vec<Source>, Vec<Slice>) {
    let mut reach = Reach::new(program);
    roots.iter().for_each(|&root| reach.whole(root));
    reach.finish();
    stage.grade_code = reach
        .classes
        .iter()
        .filter(|(_, kept)| kept.is_whole)
        .map(|(&class, _)| class)
        .collect();
    let (mut sources, mut held, mut packages) = (Vec::new(), Vec::new(), Vec::new());
    for (index, expression) in program.grade_expressions().iter().enumerate() {
        let scope = expression.scope.filter(|scope| scope.class.is_some());
        sources.push(match expression.field {
            _ if is_broken[index] => Source::Broken,
            Some(field) => {
                reach.member(field.class, program.field(field).name);
                Source::Field(field)
            }
            None => {
                let (name, class) = (
                    format!("grade{}", held.len()),
                    scope.and_then(|scope| scope.class),
                );
                let text = if scope.is_some() {
                    &expression.text
                } else {
                    &expression.qualified
                };
                // Only the JDK may define classes in its own packages.
                let package = if program.library.is_jdk_package(&expression.package) {
                    ""
                } else {
                    &expression.package
                };
                reach.expression(text, scope);
                held.push(Held {
                    index,
                    method: name.clone(),
                    text,
                    class,
                });
                packages.push(package);
                let class = match class {
                    Some(class) => {
                        format!(
                            "{}${}",
                            program.class(class).binary_name,
                            slices::holder_name(program, class)
                        )
                    }
                    None => format!("{package}.{HOLDER}{name}")
                        .trim_start_matches('.')
                        .to_owned(),
                };
                Source::Method { class, name }
            }
        });
    }
    reach.finish();
    let giving = reach
        .classes
        .iter()
        .filter(|(_, kept)| kept.is_whole || !kept.members.is_empty());
    stage.files = giving
        .filter_map(|(&class, _)| Some(program.class(class).source()?.0))
        .collect();
    let of_expressions = program
        .grade_expressions()
        .iter()
        .flat_map(|expression| tokens(&expression.text));
    stage.words = of_expressions
        .map(|token| token.text.into())
        .chain(reach.words.values().flatten().copied())
        .collect();
    let of_files = reach
        .words
        .keys()
        .map(|&file| slices::of_file(program, &reach, file, &held));
    let standalone = held
        .iter()
        .zip(packages)
        .filter(|(held, _)| held.class.is_none());
    (
        sources,
        of_files
            .chain(
                standalone
                    .map(|(held, package)| slices::standalone(program, &reach, package, held)),
            )
            .collect(),
    )
}

/// The expression that an error is in, and the place in its text. The parenthesis before it counts
/// as in it.
fn in_expression(slices: &[Slice], error: &JavacError) -> Option<(usize, Span)> {
    let (unit, at) = error.place?;
    let &(span, index) = slices[unit]
        .expressions
        .iter()
        .find(|(span, _)| span.start <= at.start + 1 && at.start <= span.end + 1)?;
    let inside = |offset: u32| offset.clamp(span.start, span.end) - span.start;
    Some((
        index,
        Span {
            start: inside(at.start),
            end: inside(at.end),
        },
    ))
}

fn in_class(program: &Program, slices: &[Slice], error: &JavacError) -> Option<Diagnostic> {
    let location = error
        .place
        .and_then(|(unit, span)| Some(slices[unit].file?.at(slices[unit].map.back(span))));
    // A file that does not parse has its error already.
    if location.is_some_and(|location| program.inputs[location.file].has_syntax_errors()) {
        return None;
    }
    let diagnostic = Diagnostic::from_javac(
        Code::Java,
        location.map_or(Place::Outside("the classpath".into()), Place::from),
        &error.message,
    );
    Some(diagnostic.note("grades depend on this code, so code that uses them was not checked"))
}

fn bad_grade(
    program: &Program,
    expression: &GradeExpression,
    span: Span,
    message: &str,
) -> Vec<Diagnostic> {
    // The span is in the qualified text if that was compiled.
    let span = if expression.scope.is_some() {
        span
    } else {
        Span::new(0, expression.text.len())
    };
    let message: Vec<&str> = message
        .lines()
        .filter(|line| !line.contains(HOLDER))
        .collect();
    let describe = |site: &crate::model::expressions::Site| {
        let place = site.place_of(program, span);
        let is_of_library = matches!(place, Place::Outside(_));
        let diagnostic = Diagnostic::from_javac(Code::BadGrade, place, &message.join("\n"))
            .label(format!("in the grade `{}`", expression.text.trim()));
        if is_of_library {
            return diagnostic.help(format!(
                "this library uses the grade `{}`: add the jar of its classes to the classpath",
                expression.qualified
            ));
        }
        diagnostic
    };
    expression.sites.iter().map(describe).collect()
}
