//! `gradus run`.

use super::settings::Project;
use super::{Console, Status, nearest, tell};
use crate::algebra::{Algebra, Grade};
use crate::calculus::{
    Leftover, Lowering, Machine, MethodIndex, Outcome, Printer, Refusal, Stuck, Table, elaborate,
};
use crate::driver::{self, Loaded, Progress};
use crate::finding::{Code, Diagnostic};
use crate::model::{MethodId, Program};
use crate::source::Location;
use crate::source::Place;
use anyhow::{Result, bail};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    project: Project,
    #[command(flatten)]
    manner: Manner,
}

#[derive(clap::Args)]
struct Manner {
    /// The method to run, which takes no parameters
    #[arg(long, value_name = "CLASS.METHOD")]
    entry: String,
    /// Show each step: its rule, the term, and what each variable has left
    #[arg(long)]
    trace: bool,
    /// Run a program that does not check, until it is stuck
    #[arg(long)]
    unchecked: bool,
    /// Ignore the grades: the standard reduction
    #[arg(long)]
    plain: bool,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    fuel: u64,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let (settings, manner) = (arguments.project.settle()?, arguments.manner);
    let work =
        |loaded: &mut Loaded| load_and_reduce(loaded, &manner, settings.options.strict, console);
    let (status, report) = driver::with_program(
        settings.request,
        &settings.options,
        &Progress::new(false),
        work,
    )?;
    if console.complain(&report)? == Status::Failed {
        status.map(|_| Status::Failed)
    } else {
        status
    }
}

pub fn outside_the_calculus(Refusal { at, what }: Refusal) -> Diagnostic {
    Diagnostic::error(Code::Unsupported, at, format!("the calculus does not have {what}")).note(
        "it has variables, field reads, `new`, calls, and blocks that declare locals; `gradus check` takes all of Java",
    )
}

/// The checker knows more rules than the calculus, and the two searches have different bounds.
pub fn without_annotations(at: Location) -> Diagnostic {
    Diagnostic::error(
        Code::Unsupported,
        at,
        "the rules of the calculus give this term no annotations",
    )
    .help("give each local a grade and suppress no finding, or use `--unchecked`")
}

fn load_and_reduce(
    loaded: &mut Loaded,
    manner: &Manner,
    is_strict: bool,
    console: &mut Console,
) -> Result<Status> {
    if loaded.has_errors() {
        return Ok(Status::Failed);
    }
    let (entry, at) = find_entry(loaded.program, &manner.entry)?;
    let is_checked = !manner.unchecked && !manner.plain;
    if is_checked {
        loaded.check_files();
        loaded.check_laws();
        if loaded.has_errors() {
            return Ok(Status::Failed);
        }
    }
    let mut lowering = Lowering::new(&loaded.rules);
    let (start, mut table) = (lowering.program(entry, at), lowering.table);
    let start = match start {
        Ok(start) => start,
        Err(refusal) => {
            loaded.diagnostics.push(outside_the_calculus(refusal));
            return Ok(Status::Failed);
        }
    };
    if !manner.plain {
        elaborate(&mut table, loaded.rules.algebra, is_strict);
    }
    loaded.diagnostics.extend(
        table
            .methods
            .iter()
            .filter_map(|method| method.fault)
            .filter(|_| is_checked)
            .map(without_annotations),
    );
    loaded.collect();
    if loaded.has_errors() {
        Ok(Status::Failed)
    } else {
        reduce(loaded, &table, start, manner, console)
    }
}

fn reduce(
    loaded: &mut Loaded,
    table: &Table,
    start: MethodIndex,
    manner: &Manner,
    console: &mut Console,
) -> Result<Status> {
    let algebra = loaded.rules.algebra;
    let Some(mut machine) = Machine::new(table, start, (!manner.plain).then_some(algebra)) else {
        bail!("`{}` has no body", manner.entry);
    };
    let mut printer = Printer::new(table, algebra, !manner.plain);
    if manner.trace {
        let grade = if manner.plain {
            String::new()
        } else {
            format!(" at {}", algebra.name(table.methods[start].result))
        };
        console.print(|out| {
            writeln!(
                out,
                "0. start{grade}\n   {}",
                printer.configuration(&machine, None).0
            )
        })?;
    }
    for number in 1.. {
        match machine.step() {
            Outcome::Step(_) if number > manner.fuel => break,
            Outcome::Step(step) if manner.trace => {
                let (term, left) = printer.configuration(&machine, Some(&step));
                let within = step
                    .within
                    .map(|rule| format!(" in ({rule})"))
                    .unwrap_or_default();
                console
                    .print(|out| writeln!(out, "{number}. ({}){within}\n   {term}", step.rule))?;
                if !manner.plain && !left.is_empty() {
                    console.print(|out| writeln!(out, "   left: {}", left.join("; ")))?;
                }
            }
            Outcome::Step(_) => {}
            Outcome::Value(value) => {
                let value = Printer::new(table, algebra, false).value(&machine, value);
                console.print(|out| writeln!(out, "{value}"))?;
                let leftovers = machine.leftovers();
                let unspent = leftovers.iter().map(|leftover| unspent(leftover, algebra));
                loaded.diagnostics.extend(unspent);
                return Ok(if leftovers.is_empty() {
                    Status::Passed
                } else {
                    Status::Failed
                });
            }
            Outcome::Stuck(stuck) => {
                loaded.diagnostics.push(describe(stuck, number, algebra));
                return Ok(Status::Failed);
            }
        }
    }
    console.print(|out| out.flush())?;
    tell(format_args!(
        "error: out of fuel after {} steps; the program may not end, or may need more `--fuel`",
        manner.fuel
    ));
    Ok(Status::Failed)
}

fn unspent(
    &Leftover {
        at,
        name,
        owed,
        paid,
    }: &Leftover,
    algebra: &Algebra,
) -> Diagnostic {
    let paid = match algebra.is_zero(paid) {
        true => "nothing".into(),
        false => algebra.name(paid),
    };
    Diagnostic::error(
        Code::Unused,
        at,
        format!("the program ended with `{name}` left unspent"),
    )
    .label(format!(
        "it was given {}, of which {paid} is used",
        algebra.name(owed)
    ))
}

fn describe(stuck: Stuck, step: u64, algebra: &Algebra) -> Diagnostic {
    let stuck_at = |code, at: Location, cause: String| {
        Diagnostic::error(code, at, format!("stuck at step {step}: {cause}"))
    };
    match stuck {
        Stuck::Exhausted {
            at,
            declared,
            name,
            allowed,
            spent,
            needed,
        } => {
            let was_spent = if spent == Grade::ZERO {
                "nothing".into()
            } else {
                algebra.name(spent)
            };
            stuck_at(Code::Overuse, at, format!("the resource `{name}` ran out"))
                .label(format!("this use needs {}", algebra.name(needed)))
                .related(
                    declared,
                    format!(
                        "it was given {}, of which {was_spent} is spent",
                        algebra.name(allowed)
                    ),
                )
        }
        Stuck::Unreadable {
            at,
            name,
            receiver,
            field,
            needed,
        } => {
            let [receiver, field, supply] =
                [receiver, field, algebra.mult(receiver, field)].map(|grade| algebra.name(grade));
            stuck_at(
                Code::GradeMismatch,
                at,
                format!("the field `{name}` cannot be read"),
            )
            .label(format!("this read needs {}", algebra.name(needed)))
            .note(format!(
                "the receiver times the field is {receiver} * {field} = {supply}"
            ))
        }
        Stuck::NoSuchMember { at, class, name } => {
            stuck_at(Code::Java, at, format!("`{class}` has no `{name}`"))
        }
    }
}

fn find_entry(program: &Program, entry: &str) -> Result<(MethodId, Location)> {
    let Some((class_name, method_name)) = entry.rsplit_once('.') else {
        bail!("the entry must be written `Class.method`, not `{entry}`");
    };
    let classes = || {
        program
            .source_classes()
            .filter(|&class| !program.is_local(class))
    };
    let exact: Vec<_> = classes()
        .filter(|&class| program.canonical_name(class) == class_name)
        .collect();
    let suffix = format!(".{class_name}");
    let loose = || {
        classes()
            .filter(|&class| program.canonical_name(class).ends_with(&suffix))
            .collect()
    };
    let hint = |known: Option<&str>| {
        known
            .map(|known| format!("; did you mean `{known}`?"))
            .unwrap_or_default()
    };
    let class = match (if exact.is_empty() { loose() } else { exact })[..] {
        [class] => class,
        [] => {
            let names = classes().map(|class| program.class(class).name.as_str());
            bail!(
                "the sources have no class `{class_name}`{}",
                hint(nearest(class_name, names))
            )
        }
        [first, second, ..] => {
            bail!(
                "`{class_name}` may be `{}` or `{}`",
                program.canonical_name(first),
                program.canonical_name(second)
            )
        }
    };
    let named = || {
        program
            .declared_methods(class, method_name.into())
            .filter(|&id| !program.method(id).is_constructor())
    };
    match named()
        .find(|&method| program.method(method).arity == 0)
        .map(|id| (id, program.method_place(id)))
    {
        Some((method, Place::Source(at))) => Ok((method, at)),
        _ if named().next().is_some() => bail!("`{entry}` takes parameters, and an entry cannot"),
        _ => {
            let names = program
                .methods(class)
                .map(|method| program.method(method).name.as_str());
            bail!(
                "`{class_name}` declares no method `{method_name}`{}",
                hint(nearest(method_name, names))
            )
        }
    }
}
