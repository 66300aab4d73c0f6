//! The commands' use of the workspace: read the files, ask once, and make a report.

mod baseline;
mod inference;
mod inputs;
mod javac;
mod live;
mod mirror;
mod options;
#[cfg(test)]
mod properties;

pub use crate::progress::Progress;
use baseline::Baseline;
use inference::Annotated;
pub use inputs::{Buffers, Needs, Request, has_sources, may_be_input};
pub use live::{Live, Sources};
pub use options::{Options, Unmatched};

use crate::finding::{Code, Diagnostic, Severity};
use crate::generate::erase::{Erased, erase_file};
use crate::generate::signatures;
use crate::model::{Program, Role};
use crate::report::Report;
use crate::rules::Rules;
use crate::source::SourceFile;
use crate::stage_one::StageOne;
use crate::syntax::{self, notation};
use crate::workspace::{self, Cancellation, Findings, Manner, Settings, Workspace, in_pool};
use crate::{infer, jvm, patterns, wording};
use anyhow::Result;
use inputs::Read;

/// A program whose grades are loaded: what every command starts from.
pub struct Loaded<'l> {
    workspace: &'l Workspace,
    pub program: &'l Program,
    pub stage_one: &'l StageOne,
    pub rules: Rules<'l>,
    pub cache: &'l jvm::Cache,
    progress: &'l Progress,
    /// All that has been found so far.
    pub diagnostics: Vec<Diagnostic>,
    graded_declarations: usize,
    baselined: usize,
}

pub fn check(request: Request, options: &Options, progress: &Progress) -> Result<Report> {
    check_annotated(request, options, progress).map(|(report, _)| report)
}

/// Gives what was inferred too, if the options ask for that.
pub fn check_annotated(
    request: Request,
    options: &Options,
    progress: &Progress,
) -> Result<(Report, Option<Annotated>)> {
    in_pool(|| {
        let read = if options.writes_baseline {
            Baseline::to_write
        } else {
            Baseline::read
        };
        let baseline = options.baseline.as_deref().map(read).transpose()?;
        let (mut workspace, unreadable) = open(request, options, Manner::Lazy, progress)?;
        let annotated = (options.infer && !options.strict).then(|| {
            let inferred = progress.phase("infer", || infer::infer(&mut workspace));
            Annotated::new(&workspace.program, inferred)
        });
        if let Some(annotated) = &annotated {
            let reopened = Workspace::open(
                annotated.sources(),
                options.settings(Manner::Lazy, false)?,
                progress,
            )?;
            free(std::mem::replace(&mut workspace, reopened));
        }
        let found = workspace
            .findings(progress, &Cancellation::default())?
            .unwrap_or_default();
        let mut loaded = Loaded::new(&workspace, unreadable, options, progress)?;
        loaded.conclude(found, annotated.as_ref());
        if let Some(mut baseline) = baseline {
            if options.writes_baseline {
                baseline.record(loaded.program, &loaded.diagnostics)?;
            }
            loaded.baselined = baseline.apply(loaded.program, &mut loaded.diagnostics);
        }
        if let Some(folder) = options.export.as_ref().filter(|_| !loaded.has_errors()) {
            let (signatures, problems) = signatures::of(loaded.rules, &loaded.stage_one.classes);
            loaded.diagnostics.extend(problems);
            loaded.collect();
            if !loaded.has_errors() {
                signatures::write(&signatures, folder)?;
            }
        }
        Ok((finish(loaded.into_report(), workspace), annotated))
    })
}

/// Loads the program, lets `work` use it, and reports what both found. An error is a bad invocation or environment.
pub fn with_program<T: Send>(
    request: Request,
    options: &Options,
    progress: &Progress,
    work: impl FnOnce(&mut Loaded) -> T + Send,
) -> Result<(T, Report)> {
    in_pool(|| {
        let (workspace, unreadable) = open(request, options, Manner::Parsed, progress)?;
        let mut loaded = Loaded::new(&workspace, unreadable, options, progress)?;
        let outcome = work(&mut loaded);
        Ok((outcome, finish(loaded.into_report(), workspace)))
    })
}

/// Lets `work` read the declarations. No grade is evaluated, and nothing is reported.
pub fn with_declarations<T: Send>(
    request: Request,
    options: &Options,
    work: impl FnOnce(&Program) -> T + Send,
) -> Result<T> {
    in_pool(|| {
        let settings = options.settings(Manner::Lazy, false)?;
        let files = inputs::read(request, options, &Buffers::default())?.files;
        let (program, _) = workspace::load(files, &settings, &Progress::new(false))?;
        Ok(work(&program))
    })
}

/// No grade is evaluated. The report holds only what keeps the sources from being translated.
pub fn erase(
    request: Request,
    options: &Options,
    keeps_grades: bool,
) -> Result<(Vec<Erased>, Report)> {
    in_pool(|| {
        let settings = options.settings(Manner::Parsed, false)?;
        let Read {
            mut files,
            mut diagnostics,
        } = inputs::read(request, options, &Buffers::default())?;
        if keeps_grades {
            diagnostics.extend(add_grades(&mut files, options, &settings)?);
        }
        let (program, crashes) = workspace::load(files, &settings, &Progress::new(false))?;
        diagnostics.extend(workspace::file_problems(&program, &crashes));
        // Two classes of one name would be written to one file.
        let problems = program
            .problems()
            .into_iter()
            .map(|problem| wording::problem(&program, problem));
        diagnostics.extend(problems.filter(|problem| problem.code == Code::Java));
        let checked = program.inputs.with_role(Role::Checked);
        let erased: Vec<Erased> = checked
            .map(|file| erase_file(&program, file, keeps_grades))
            .collect();
        let report = Report::new(diagnostics, program.inputs.files(), erased.len(), 0);
        Ok((erased, report))
    })
}

/// Gives the files that could not be read too, and the patterns that match nothing.
fn open(
    request: Request,
    options: &Options,
    manner: Manner,
    progress: &Progress,
) -> Result<(Workspace, Vec<Diagnostic>)> {
    let settings = options.settings(manner, request.wants_all_kinds)?;
    let Read {
        mut files,
        mut diagnostics,
    } = progress.phase("read", || {
        inputs::read(request, options, &Buffers::default())
    })?;
    if !options.grades.is_empty() {
        diagnostics
            .extend(progress.phase("patterns", || add_grades(&mut files, options, &settings))?);
    }
    let texts: Vec<&SourceFile> = files.iter().map(|(_, file)| file).collect();
    jvm::start_early(
        &settings.jdk,
        &settings.cache,
        &texts,
        texts.iter().any(|file| syntax::is_paper_notation(file)),
    );
    Ok((Workspace::open(files, settings, progress)?, diagnostics))
}

fn add_grades(
    files: &mut [(Role, SourceFile)],
    options: &Options,
    settings: &Settings,
) -> Result<Vec<Diagnostic>> {
    let entries = options.patterns()?;
    // Some commands need no sources.
    if entries.is_empty() || files.iter().all(|(role, _)| role.is_stub()) {
        return Ok(Vec::new());
    }
    Ok(as_wanted(
        patterns::apply(&entries, files, settings)?,
        options,
    ))
}

fn as_wanted(unmatched: Vec<Diagnostic>, options: &Options) -> Vec<Diagnostic> {
    let severity = match options.unmatched_grades {
        Unmatched::Error => Severity::Error,
        Unmatched::Warn => Severity::Warning,
        Unmatched::Ignore => return Vec::new(),
    };
    unmatched
        .into_iter()
        .map(|found| Diagnostic { severity, ..found })
        .collect()
}

fn finish(report: Report, workspace: Workspace) -> Report {
    free(workspace);
    report
}

/// Freeing the trees takes a while, and no one needs to wait for it.
fn free(workspace: Workspace) {
    rayon::spawn(move || drop(workspace));
}

impl<'l> Loaded<'l> {
    fn new(
        workspace: &'l Workspace,
        mut diagnostics: Vec<Diagnostic>,
        options: &Options,
        progress: &'l Progress,
    ) -> Result<Self> {
        let Workspace {
            program,
            stage_one,
            settings,
            ..
        } = workspace;
        diagnostics.extend(workspace.problems());
        // A jar on the classpath can make javac run its code.
        if options.is_trusted && javac::is_wanted(&program.inputs, options) {
            diagnostics.extend(
                progress.phase("javac", || javac::errors(program, options, &settings.jdk))?,
            );
        }
        let (rules, cache) = (workspace.rules(), &settings.cache);
        let mut loaded = Loaded {
            workspace,
            program,
            stage_one,
            rules,
            cache,
            progress,
            diagnostics,
            graded_declarations: 0,
            baselined: 0,
        };
        loaded.collect();
        Ok(loaded)
    }

    fn conclude(&mut self, mut found: Findings, annotated: Option<&Annotated>) {
        if let Some(annotated) = annotated {
            annotated.add_paths(self.program, &mut found.diagnostics);
        }
        self.diagnostics.extend(found.diagnostics);
        self.graded_declarations = found.graded_declarations;
        self.check_laws();
    }

    /// Stage two.
    pub fn check_files(&mut self) {
        let found = self
            .workspace
            .findings_as_parsed(self.progress, &Cancellation::default())
            .unwrap_or_default();
        self.diagnostics.extend(found.diagnostics);
        self.graded_declarations = found.graded_declarations;
        self.collect();
    }

    /// The bounded trial of the laws, whose findings are warnings.
    pub fn check_laws(&mut self) {
        let mut found = self.progress.phase("laws", || {
            self.stage_one.law_warnings(self.program, self.cache)
        });
        found.retain(|warning| !self.rules.is_suppressed(warning.code, &warning.place));
        self.diagnostics.extend(found);
        self.collect();
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Takes in what was met on the way. The report drops repeats.
    pub fn collect(&mut self) {
        self.diagnostics
            .retain(|diagnostic| !self.stage_one.is_call_failure(diagnostic));
        self.diagnostics.extend(self.workspace.mishaps());
    }

    fn into_report(mut self) -> Report {
        self.collect();
        let inputs = &self.program.inputs;
        if inputs.iter().any(|input| input.is_translated) {
            self.diagnostics.iter_mut().for_each(restore_names);
        }
        Report::new(
            self.diagnostics,
            inputs.files(),
            inputs.with_role(Role::Checked).count(),
            self.graded_declarations,
        )
        .with_baselined(self.baselined)
    }
}

/// The translation renames variables that shadow others, and the user should not see that.
fn restore_names(diagnostic: &mut Diagnostic) {
    let Diagnostic {
        message,
        label,
        related,
        notes,
        help,
        ..
    } = diagnostic;
    let labels = related.iter_mut().map(|(_, label)| label);
    for text in [message, label]
        .into_iter()
        .chain(labels)
        .chain(notes)
        .chain(help)
    {
        *text = notation::as_written(text);
    }
}
