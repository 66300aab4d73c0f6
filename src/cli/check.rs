//! `gradus check`.

use super::code_hosts::name_files_for;
use super::settings::Project;
use super::{Console, Status, tell};
use crate::driver::{self, Needs, Progress};
use crate::report::Format;
use anyhow::Result;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    project: Project,
    /// How to print the findings [default: human]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Fail on warnings too
    #[arg(
        long,
        value_name = "BOOL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true"
    )]
    deny_warnings: Option<bool>,
    /// Choose grades for the ungraded declarations that a graded value reaches; nothing is written
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    infer: Option<bool>,
    /// If there are no errors, write the graded signatures under DIR/META-INF/gradus
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Leave out the findings that FILE records
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record the findings in FILE, and use it as the baseline
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
    /// Print the time of each phase to standard error
    #[arg(long)]
    timings: bool,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let mut settings = arguments.project.settle()?;
    settings.options.export = arguments.export.or(settings.options.export);
    settings.options.infer = arguments.infer.unwrap_or(settings.options.infer);
    settings.options.writes_baseline = arguments.write_baseline.is_some();
    let baseline = arguments.write_baseline.or(arguments.baseline);
    settings.options.baseline = baseline.or(settings.options.baseline);
    if settings.request.needs == Needs::Sources {
        settings.request.needs = Needs::FileToCheck;
    }
    let first_path = settings.request.paths.first().cloned();
    let progress = Progress::new(std::io::stderr().is_terminal());
    let report = driver::check(settings.request, &settings.options, &progress);
    let timings = progress.finish();
    let (mut report, format, has_colour) = (
        report?,
        arguments.format.or(settings.format).unwrap_or_default(),
        console.has_colour,
    );
    name_files_for(format, &mut report, first_path);
    let summary = report.summary();
    console.print(|out| report.write(format, has_colour, out))?;
    match format {
        Format::Human => console.print(|out| writeln!(out, "{summary}"))?,
        Format::Json => {}
        // Standard output is for the tool that reads the format.
        _ => console.print(|out| out.flush()).map(|()| tell(summary))?,
    }
    for (phase, time) in timings.iter().filter(|_| arguments.timings) {
        tell(format_args!(
            "{phase:>10} {:>9.1} ms",
            time.as_secs_f64() * 1000.0
        ));
    }
    let is_denied =
        summary.warnings > 0 && arguments.deny_warnings.unwrap_or(settings.denies_warnings);
    Ok(if summary.errors > 0 || is_denied {
        Status::Failed
    } else {
        Status::Passed
    })
}
