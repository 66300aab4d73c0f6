//! `gradus laws`.

use super::workbench::Sources;
use super::{Console, Status};
use crate::algebra::{Effort, Extent, Kind};
use crate::driver::{self, Loaded, Progress};
use crate::report::Format;
use crate::stage_one::{Subject, Verdict};
use anyhow::{Result, bail};

const WITH_DEBTS: [&str; 3] = [
    "  its zero is not least, so that law is not tried",
    "  a homomorphism to it must add no debt: if 0 <= r then 0 <= f(r)",
    "  a homomorphism from it has only the usual laws, and may forget debts",
];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// Chooses the samples of a kind that is not finite
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many choices of samples to try for each law
    #[arg(
        long,
        value_name = "N",
        default_value_t = Effort::THOROUGH.trials as u32,
        value_parser = clap::value_parser!(u32).range(1..)
    )]
    trials: u32,
    /// How to print the findings [default: human]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let settings = arguments.sources.settle()?;
    let (effort, seed) = (
        Effort {
            trials: arguments.trials as usize,
            ..Effort::THOROUGH
        },
        arguments.seed,
    );
    let work = |loaded: &mut Loaded| try_all(loaded, effort, seed);
    let first_path = settings.request.paths.first().cloned();
    let (lines, mut report) = driver::with_program(
        settings.request,
        &settings.options,
        &Progress::new(false),
        work,
    )?;
    let (lines, has_colour) = (lines?, console.has_colour);
    if lines.is_empty() && report.summary().errors == 0 {
        bail!("the paths declare no kind and name none; `--std` tries the standard ones");
    }
    let format = arguments.format.or(settings.format).unwrap_or_default();
    super::code_hosts::name_files_for(format, &mut report, first_path);
    console.print(|out| report.write(format, has_colour, out))?;
    match format {
        Format::Human => {
            console.print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?
        }
        // Standard output is for the tool that reads the format.
        _ => console
            .print(|out| out.flush())
            .map(|()| lines.iter().for_each(super::tell))?,
    }
    Ok(if report.summary().errors > 0 {
        Status::Failed
    } else {
        Status::Passed
    })
}

/// Gives a line for each kind and homomorphism.
fn try_all(loaded: &mut Loaded, effort: Effort, seed: u64) -> Result<Vec<String>> {
    let (program, stage) = (loaded.program, loaded.stage_one);
    let found = stage.discover_grades(program, loaded.cache)?;
    let mut lines = Vec::new();
    for subject in stage.subjects() {
        let Verdict {
            extent,
            grades,
            counterexamples,
        } = stage.try_laws(program, subject, &found, effort, seed);
        loaded.diagnostics.extend(
            counterexamples
                .iter()
                .map(|found| stage.violation(program, subject, found)),
        );
        let has_failed = stage
            .grades
            .algebra
            .failures()
            .iter()
            .any(|failure| subject.depends_on(failure.call));
        let outcome = match counterexamples.len() {
            0 if has_failed => "its code fails".into(),
            0 if extent == Extent::Sampled => "no counterexample".into(),
            0 => "lawful".into(),
            1 => "breaks 1 law".into(),
            count => format!("breaks {count} laws"),
        };
        let coverage = match extent {
            Extent::Listed => format!("exhaustive: all {grades} grades"),
            Extent::Closed => format!(
                "exhaustive on the {grades} grades found, which sums and products do not leave"
            ),
            Extent::Sampled => format!(
                "sampled: {grades} grades, up to {} trials a law, seed {seed}",
                effort.trials
            ),
        };
        let role = if matches!(subject, Subject::Kind(_)) {
            "kind"
        } else {
            "homomorphism"
        };
        lines.push(format!(
            "{role} {}: {outcome} ({coverage})",
            program.display_name(stage.class_of(subject))
        ));
        if let Subject::Kind(kind) = subject
            && stage.grades.algebra.has_debts(Kind::User(kind))
        {
            lines.extend(WITH_DEBTS.map(String::from));
        }
    }
    Ok(lines)
}
