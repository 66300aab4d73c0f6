//! The command line. It is public only so that the binary can call it.

mod argument_files;
mod check;
mod code_hosts;
mod elaborate;
mod erase;
mod eval;
mod infer;
mod init;
mod kinds;
mod laws;
mod lsp;
mod modules;
mod references;
mod run;
mod settings;
mod tools;
mod watch;
mod workbench;

use crate::jvm;
use crate::report::{Format, Report};
use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

/// Checks how Java values are used: once, never in public, within a budget, or by grades of your
/// own.
///
/// Exit status: 0 no errors, 1 errors in the input, 2 bad invocation or environment.
/// An argument `@FILE` stands for the arguments in FILE.
#[derive(Parser)]
#[command(name = "gradus", version, args_override_self = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check files and folders
    Check(check::Arguments),
    /// Show or write the annotations that the graded values call for
    Infer(infer::Arguments),
    /// Write a gradus.toml for the project in the current folder
    Init(init::Arguments),
    /// Serve findings to an editor, on standard input and output
    Lsp(lsp::Arguments),
    /// Reduce a method of the paper's calculus, spending its resources
    Run(run::Arguments),
    /// Print the annotated terms that typing generates
    Elaborate(elaborate::Arguments),
    /// Translate sources to plain Java
    Erase(erase::Arguments),
    /// Test kinds and homomorphisms against their laws
    Laws(laws::Arguments),
    /// Show the refinement graph, and the order and tables of finite kinds
    Kinds(kinds::Arguments),
    /// Add, multiply and compare grades
    Eval(eval::Arguments),
    /// Explain a diagnostic code, or list them all
    Explain { code: Option<String> },
    /// Write the jar that graded code is compiled against
    RuntimeJar {
        #[arg(value_name = "OUT.jar")]
        jar: PathBuf,
    },
    /// Print a script that completes gradus commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Analyse every body, and list what each name in it resolves to
    #[command(hide = true)]
    References(settings::Project),
}

/// Standard output. The process's own is closed to everyone else, so that grade code cannot write
/// there.
struct Console {
    out: BufWriter<Box<dyn Write + Send>>,
    has_colour: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Passed = 0,
    Failed = 1,
    CouldNotRun = 2,
}

pub fn main() -> ! {
    let has_colour = io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    crate::syntax::use_fast_allocator();
    let mut console = Console {
        out: BufWriter::new(jvm::prepare_process()),
        has_colour,
    };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(&mut console)));
    let outcome = outcome.unwrap_or_else(|_| {
        Err(anyhow::anyhow!(
            "Gradus failed, and checked nothing; this is a bug, so please report it"
        ))
    });
    let status = outcome
        .and_then(|status| console.print(|out| out.flush()).map(|()| status))
        .unwrap_or_else(|error| {
            tell(format_args!("error: {error:#}"));
            Status::CouldNotRun
        });
    jvm::exit_now(status as i32)
}

fn run(console: &mut Console) -> Result<Status> {
    let command = match Arguments::try_parse_from(argument_files::expand(std::env::args_os())?) {
        Ok(arguments) => arguments.command,
        Err(error) if error.use_stderr() => {
            let _ = error.print();
            return Ok(Status::CouldNotRun);
        }
        Err(help) => {
            return console
                .print(|out| write!(out, "{help}"))
                .map(|()| Status::Passed);
        }
    };
    match command {
        Command::Check(arguments) => check::run(arguments, console),
        Command::Infer(arguments) => infer::run(arguments, console),
        Command::Init(arguments) => init::run(arguments, console),
        Command::Lsp(arguments) => lsp::run(arguments, console),
        Command::Run(arguments) => run::run(arguments, console),
        Command::Elaborate(arguments) => elaborate::run(arguments, console),
        Command::Erase(arguments) => erase::run(arguments, console),
        Command::Laws(arguments) => laws::run(arguments, console),
        Command::Kinds(arguments) => kinds::run(arguments, console),
        Command::Eval(arguments) => eval::run(arguments, console),
        Command::Explain { code } => tools::explain(code.as_deref(), console),
        Command::RuntimeJar { jar } => tools::write_runtime_jar(&jar),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "gradus", &mut script);
            console
                .print(|out| out.write_all(&script))
                .map(|()| Status::Passed)
        }
        Command::References(project) => references::run(project, console),
    }
}

impl Console {
    /// A reader that has gone away, as after `| head`, is no error and changes no verdict.
    fn print(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match write(&mut self.out) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(anyhow::Error::new(error).context("cannot write the output"))
            }
            _ => Ok(()),
        }
    }

    /// Prints findings to standard error, for commands whose output is something else.
    fn complain(&mut self, report: &Report) -> Result<Status> {
        self.print(|out| out.flush())?;
        let _ = report.write(
            Format::Human,
            self.has_colour && io::stderr().is_terminal(),
            &mut io::stderr(),
        );
        Ok(if report.summary().errors > 0 {
            Status::Failed
        } else {
            Status::Passed
        })
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The known name that `given` is most likely a slip for.
fn nearest<'k>(given: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let scored = known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(given, name), name));
    scored
        .filter(|(score, _)| *score > 0.75)
        .max_by(|left, right| left.0.total_cmp(&right.0))
        .map(|(_, name)| name)
}
