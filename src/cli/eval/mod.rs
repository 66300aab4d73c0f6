//! `gradus eval`: arithmetic on grades, showing how different kinds are brought together.

mod formula;

use super::settings::{Flags, Project};
use super::{Console, Status, tell};
use crate::algebra::{Grade, Kind};
use crate::driver::{self, Loaded, Options, Progress, Request};
use crate::model::Mark;
use crate::report::Label;
use crate::stage_one::Subject;
use crate::syntax::lexer::tokens;
use crate::syntax::notation::escaped;
use anyhow::Result;
use formula::{Formula, Operator, Step};
use rustc_hash::FxHashMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// Starts the names of the sources that hold a formula's Java expressions.
const HOLDER: &str = "Gradus$Eval";

#[derive(clap::Args)]
pub struct Arguments {
    /// Java expressions and counts, joined by `+`, `*` and one of `<=`, `>=`, `==` [default: a
    /// prompt]
    #[arg(value_name = "EXPRESSION")]
    expression: Option<String>,
    /// Sources that declare kinds [default: ., if it has any]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

struct Calculator {
    request: Request,
    options: Options,
    /// By simple name, the package and the full name of the program's classes.
    classes: FxHashMap<String, (String, String)>,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let Arguments {
        mut expression,
        mut paths,
        flags,
    } = arguments;
    let is_path = |text: &mut String| {
        Path::new(text).exists() || text.ends_with(".java") || text.ends_with(".gfj")
    };
    paths.splice(..0, expression.take_if(is_path).map(PathBuf::from));
    let mut settings = Project { paths, flags }.settle_without_default()?;
    if settings.request.paths.is_empty() && driver::has_sources(Path::new(".")) {
        settings.request.paths.push(".".into());
    }
    let (classes, report) = driver::with_program(
        settings.request.clone(),
        &settings.options,
        &Progress::new(false),
        classes,
    )?;
    if console.complain(&report)? == Status::Failed {
        return Ok(Status::Failed);
    }
    let options = Options {
        strict: false,
        javac: false,
        ..settings.options
    };
    let calculator = Calculator {
        request: settings.request,
        options,
        classes,
    };
    match expression {
        Some(text) => calculator.answer(&text, console),
        None => calculator.converse(console),
    }
}

fn classes(loaded: &mut Loaded) -> FxHashMap<String, (String, String)> {
    let (program, kinds) = (loaded.program, &loaded.stage_one.classes.kinds);
    let named = program
        .source_classes()
        .filter(|&class| !program.is_local(class));
    let entry = |id| {
        let class = program.class(id);
        (
            class.name.to_string(),
            (class.package.to_string(), program.canonical_name(id)),
        )
    };
    // Of two with one name the later wins, so a kind hides any other class.
    named
        .chain(
            kinds
                .iter()
                .filter(|kind| !kind.is_standard)
                .map(|kind| kind.class),
        )
        .map(entry)
        .collect()
}

impl Calculator {
    /// A mistake at a terminal is no failure of the session; in piped input it is.
    fn converse(&self, console: &mut Console) -> Result<Status> {
        let (is_interactive, mut status) = (io::stdin().is_terminal(), Status::Passed);
        loop {
            console.print(|out| {
                write!(out, "{}", if is_interactive { "grade> " } else { "" })
                    .and_then(|()| out.flush())
            })?;
            let mut line = String::new();
            if io::stdin().read_line(&mut line)? == 0 || ["quit", "exit"].contains(&line.trim()) {
                return Ok(status);
            }
            if tokens(&line).next().is_some()
                && self.answer(&line, console)? == Status::Failed
                && !is_interactive
            {
                status = Status::Failed;
            }
        }
    }

    fn answer(&self, text: &str, console: &mut Console) -> Result<Status> {
        let formula = match Formula::parse(text) {
            Ok(formula) => formula,
            Err(error) => {
                tell(format_args!("error: {error}"));
                return Ok(Status::Failed);
            }
        };
        let texts = formula
            .atoms
            .iter()
            .enumerate()
            .map(|(index, atom)| self.holder(index, atom))
            .collect();
        let work = |loaded: &mut Loaded| evaluate(loaded, &formula);
        let request = Request {
            texts,
            ..self.request.clone()
        };
        let (lines, report) =
            driver::with_program(request, &self.options, &Progress::new(false), work)?;
        if report.summary().errors == 0 {
            console.print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
            return Ok(Status::Passed);
        }
        for finding in report.findings() {
            let Label {
                file, line, label, ..
            } = &finding.at;
            let context = if !file.starts_with(HOLDER) {
                format!(", at {file}:{line}")
            } else if label.is_empty() {
                String::new()
            } else {
                format!(", {label}")
            };
            tell(format_args!(
                "{}[{}]: {}{context}",
                finding.severity.name(),
                finding.code,
                finding.message
            ));
        }
        Ok(Status::Failed)
    }

    /// The expression is compiled in the package of the first class that it names, which need not
    /// be public.
    fn holder(&self, index: usize, atom: &str) -> (String, String) {
        let words: Vec<&str> = ["("]
            .into_iter()
            .chain(tokens(atom).map(|token| token.text))
            .collect();
        let named = || {
            words
                .windows(2)
                .filter_map(|pair| Some((pair[0] == ".", self.classes.get(pair[1])?)))
        };
        let package = named().next().map_or("", |(_, (package, _))| package);
        let header = if package.is_empty() {
            String::new()
        } else {
            format!("package {package};")
        };
        let importable =
            named().filter(|(is_qualified, (package, _))| !is_qualified && !package.is_empty());
        let imports: String = importable
            .map(|(_, (_, full))| format!("import {full};"))
            .collect();
        let class = format!(
            "class {HOLDER}{index} {{ @gradus.Graded(\"{}\") java.lang.Object value; }}",
            escaped(atom)
        );
        (
            holder_file(index),
            format!("{header} import gradus.*; import gradus.std.*; {imports} {class}"),
        )
    }
}

fn holder_file(index: usize) -> String {
    format!("{HOLDER}{index}.java")
}

/// Gives the working, then the answer.
fn evaluate(loaded: &Loaded, formula: &Formula) -> Vec<String> {
    let (program, algebra) = (loaded.program, loaded.rules.algebra);
    let atom = |index: usize| {
        let file = program
            .inputs
            .ids()
            .find(|&file| program.file(file).name == holder_file(index))?;
        program
            .marks_in(file)
            .next()
            .map(|mark| loaded.rules.grades.of(Mark::unplaced(mark.value)))
    };
    let (mut stack, mut lines) = (Vec::new(), Vec::new());
    for step in &formula.steps {
        let operator = match step {
            Step::Apply(operator) => *operator,
            Step::Atom(index) => {
                stack.push(atom(*index).unwrap_or(Grade::Error));
                continue;
            }
            Step::Count(count) => {
                stack.push(algebra.natural(count.clone()));
                continue;
            }
        };
        let (Some(right), Some(left)) = (stack.pop(), stack.pop()) else {
            break;
        };
        let result = match operator {
            Operator::Sum => algebra.sum(left, right),
            Operator::Product => algebra.mult(left, right),
            Operator::AtMost => return conclude(compare(loaded, left, right, &mut lines), lines),
            Operator::AtLeast => return conclude(compare(loaded, right, left, &mut lines), lines),
            Operator::Equal => {
                return conclude(
                    compare(loaded, left, right, &mut lines)
                        && compare(loaded, right, left, &mut lines),
                    lines,
                );
            }
        };
        if let Some(kind) = result.kind().filter(|_| result != Grade::ZERO) {
            [left, right]
                .into_iter()
                .for_each(|operand| lines.extend(conversions(loaded, operand, kind)));
        }
        let [left, right, named] = [left, right, result].map(|grade| algebra.name(grade));
        lines.push(format!("  {left} {} {right} = {named}", operator.sign()));
        stack.push(result);
    }
    let result = stack.pop().unwrap_or(Grade::Error);
    conclude(
        format!(
            "{} : {}",
            algebra.name(result),
            result.kind().map_or("", |kind| algebra.kind_name(kind))
        ),
        lines,
    )
}

fn conclude(answer: impl ToString, mut lines: Vec<String>) -> Vec<String> {
    lines.push(answer.to_string());
    lines
}

fn compare(loaded: &Loaded, low: Grade, high: Grade, lines: &mut Vec<String>) -> bool {
    let algebra = loaded.rules.algebra;
    if let Some((from, to)) = low.kind().zip(high.kind()) {
        match algebra.coerce(low, to) {
            Some(image) => {
                lines.extend(conversions(loaded, low, to));
                if algebra.leq(image, high) && !algebra.leq(low, high) {
                    lines.push("  a count may also be fewer uses, which leave a debt".into());
                }
            }
            None => lines.push(format!(
                "  {} does not refine {}",
                algebra.kind_name(from),
                algebra.kind_name(to)
            )),
        }
    }
    algebra.leq(low, high)
}

/// A line for each homomorphism on the way to `kind`.
fn conversions(loaded: &Loaded, grade: Grade, kind: Kind) -> Vec<String> {
    let algebra = loaded.rules.algebra;
    let line = |from: Grade, to: Grade, by: &str| {
        format!("  {} -> {}, {by}", algebra.name(from), algebra.name(to))
    };
    match (grade.kind(), kind) {
        (own, _) if own == Some(kind) => Vec::new(),
        (Some(Kind::User(from)), Kind::User(to)) => {
            let path = algebra.refinement().path(from, to).unwrap_or_default();
            let step = |grade: &mut Grade, &hom| {
                let before = std::mem::replace(grade, algebra.apply(hom, *grade));
                let class = loaded.stage_one.class_of(Subject::Hom(hom));
                Some(line(
                    before,
                    *grade,
                    &format!("by {}", loaded.program.display_name(class)),
                ))
            };
            path.iter().scan(grade, step).collect()
        }
        (_, Kind::Triv) => vec![line(grade, Grade::Triv, "as every kind refines Triv")],
        _ => Vec::from_iter(
            algebra
                .coerce(grade, kind)
                .map(|image| line(grade, image, "as a sum of ones")),
        ),
    }
}
