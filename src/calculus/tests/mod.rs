//! What the tests of the calculus share: a real program with its algebra, and whole runs.

mod programs;
mod reductions;
mod theorems;

use super::*;
use crate::algebra::Algebra;
use crate::driver::{Loaded, Options, Progress, Request, with_program};
use crate::model::MethodId;
use crate::report::Report;

struct Run {
    rules: Vec<&'static str>,
    /// After each step, the term and what is left.
    configurations: Vec<(String, Vec<String>)>,
    /// The value, without annotations.
    end: Result<String, Stuck>,
}

fn load<T: Send>(
    texts: Vec<(String, String)>,
    is_strict: bool,
    work: impl FnOnce(&mut Loaded) -> T + Send,
) -> (T, Report) {
    let options = Options {
        strict: is_strict,
        cache: false,
        ..Options::default()
    };
    let checked = |loaded: &mut Loaded| {
        assert!(!loaded.has_errors(), "{:#?}", loaded.diagnostics);
        work(loaded)
    };
    with_program(
        Request {
            texts,
            ..Request::default()
        },
        &options,
        &Progress::new(false),
        checked,
    )
    .unwrap()
}

fn method_named(loaded: &Loaded, class: &str, name: &str) -> MethodId {
    loaded
        .program
        .declared_methods(loaded.program.class_named(class).unwrap(), name.into())
        .next()
        .unwrap()
}

fn place_of(loaded: &Loaded, method: MethodId) -> Location {
    let (file, written) = loaded.program.method_declaration(method).unwrap();
    file.at(written.name.span)
}

/// The configurations are written without annotations.
fn run(table: &Table, start: MethodIndex, algebra: &Algebra, is_instrumented: bool) -> Run {
    let mut machine = Machine::new(table, start, is_instrumented.then_some(algebra)).unwrap();
    let (mut printer, mut rules, mut configurations) =
        (Printer::new(table, algebra, false), Vec::new(), Vec::new());
    loop {
        match machine.step() {
            Outcome::Step(step) => {
                rules.push(step.rule);
                configurations.push(printer.configuration(&machine, Some(&step)));
            }
            Outcome::Value(value) => {
                return Run {
                    rules,
                    configurations,
                    end: Ok(printer.value(&machine, value)),
                };
            }
            Outcome::Stuck(stuck) => {
                return Run {
                    rules,
                    configurations,
                    end: Err(stuck),
                };
            }
        }
    }
}
