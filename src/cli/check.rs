//! `gradus check`.

use super::code_hosts::name_files_for;
use super::settings::{Project, Settings};
use super::{Console, Status, tell};
use crate::driver::{self, Needs, Progress};
use crate::report::{Format, Report};
use anyhow::Result;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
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
    /// Check again whenever a file changes, until interrupted
    #[arg(long, conflicts_with_all = ["export", "write_baseline", "timings"])]
    watch: bool,
}

impl Arguments {
    /// The paths stay empty if neither the flags nor the settings file name any.
    pub fn settle(self) -> Result<Settings> {
        let mut settings = self.project.settle_without_default()?;
        settings.options.export = self.export.or(settings.options.export);
        settings.options.infer = self.infer.unwrap_or(settings.options.infer);
        settings.options.writes_baseline = self.write_baseline.is_some();
        let baseline = self.write_baseline.or(self.baseline);
        settings.options.baseline = baseline.or(settings.options.baseline);
        settings.format = self.format.or(settings.format);
        settings.denies_warnings = self.deny_warnings.unwrap_or(settings.denies_warnings);
        if settings.request.needs == Needs::Sources {
            settings.request.needs = Needs::FileToCheck;
        }
        Ok(settings)
    }
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    if arguments.watch {
        return super::watch::run(&arguments, console);
    }
    let has_timings = arguments.timings;
    let settings = arguments.settle()?.or_current_folder();
    let first_path = settings.request.paths.first().cloned();
    let progress = Progress::new(std::io::stderr().is_terminal());
    let report = driver::check(settings.request, &settings.options, &progress);
    let timings = progress.finish();
    let (mut report, format) = (report?, settings.format.unwrap_or_default());
    name_files_for(format, &mut report, first_path);
    print(&report, format, console)?;
    let summary = report.summary();
    for (phase, time) in timings.iter().filter(|_| has_timings) {
        tell(format_args!(
            "{phase:>10} {:>9.1} ms",
            time.as_secs_f64() * 1000.0
        ));
    }
    let is_denied = summary.warnings > 0 && settings.denies_warnings;
    Ok(if summary.errors > 0 || is_denied {
        Status::Failed
    } else {
        Status::Passed
    })
}

pub fn print(report: &Report, format: Format, console: &mut Console) -> Result<()> {
    let (summary, has_colour) = (report.summary(), console.has_colour);
    console.print(|out| report.write(format, has_colour, out))?;
    match format {
        Format::Human => console.print(|out| writeln!(out, "{summary}")),
        Format::Json => Ok(()),
        // Standard output is for the tool that reads the format.
        _ => console.print(|out| out.flush()).map(|()| tell(summary)),
    }
}
