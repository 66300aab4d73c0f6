//! Runs the stages in order: read and parse, build the model, stage one, check, export.

mod constructors;
mod erase;
mod export;
mod inputs;
mod javac;
mod progress;

pub use erase::{Erased, erase};
pub use inputs::{Needs, Request, has_sources};
pub use progress::Progress;

use crate::check::Checker;
use crate::diagnostic::wording::Wording;
use crate::diagnostic::{Code, Diagnostic, Place, Severity};
use crate::jvm::{self, Cache, Jdk};
use crate::model::library::Library;
use crate::model::{Inputs, Program, Role};
use crate::report::Report;
use crate::source::FileId;
use crate::stage_one::{self, Environment, StageOne};
use crate::syntax::notation;
use crate::syntax::tree::ClassKind;
use anyhow::{Context, Result};
use inputs::Read;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

/// Enough for the deepest code that `syntax` lets through. Only what is touched takes memory.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 1 << 30 } else { 128 << 20 };

/// The settings of a check. Start from [`Options::default`]; each field is like the flag of its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub strict: bool,
    pub javac: bool,
    /// Jars and folders.
    pub classpath: Vec<PathBuf>,
    /// Stub files, and folders of them.
    pub stubs: Vec<PathBuf>,
    pub encoding: Option<String>,
    pub exclude: Vec<String>,
    pub export: Option<PathBuf>,
    pub cache: bool,
    pub grade_timeout: Duration,
    pub java_home: Option<PathBuf>,
    pub release: Option<u32>,
    pub enable_preview: bool,
    /// Only for speed: the findings are the same either way.
    pub(crate) skips_bodies: bool,
}

/// A program whose grades are loaded: what every command starts from.
pub struct Loaded<'l, 'a> {
    pub program: &'l Program<'a>,
    pub stage_one: &'l StageOne,
    pub checker: Checker<'l, 'a>,
    pub cache: &'l Cache,
    pub progress: &'l Progress,
    /// All that has been found so far.
    pub diagnostics: Vec<Diagnostic>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strict: false,
            javac: false,
            classpath: Vec::new(),
            stubs: Vec::new(),
            encoding: None,
            exclude: Vec::new(),
            export: None,
            cache: true,
            grade_timeout: Duration::from_secs(10),
            java_home: None,
            release: None,
            enable_preview: false,
            skips_bodies: true,
        }
    }
}

impl Options {
    fn jdk(&self) -> Result<Jdk> {
        Jdk::find(self.java_home.as_deref())?.compiling_for(self.release, self.enable_preview)
    }

    fn cache(&self) -> Cache {
        if self.cache { Cache::of_user() } else { Cache::disabled() }
    }
}

pub fn check(request: Request, options: &Options, progress: &Progress) -> Result<Report> {
    let check = |loaded: &mut Loaded| {
        loaded.check_files();
        loaded.check_laws();
        match &options.export {
            Some(folder) if !loaded.has_errors() => export::write(loaded, folder),
            _ => Ok(()),
        }
    };
    let (outcome, report) = with_program(request, options, progress, check)?;
    outcome.map(|()| report)
}

/// Loads the program, lets `work` use it, and reports what both found. An error is a bad invocation or environment.
pub fn with_program<T: Send>(
    request: Request,
    options: &Options,
    progress: &Progress,
    work: impl FnOnce(&mut Loaded) -> T + Send,
) -> Result<(T, Report)> {
    in_pool(|| {
        let (wants_all_kinds, jdk) = (request.wants_all_kinds, options.jdk()?);
        let (Read { mut inputs, translated, diagnostics }, library) =
            progress.phase("parse", || load(request, options, &jdk, progress, true))?;
        let (outcome, mut diagnostics, graded) = std::thread::scope(|scope| {
            let program = progress.phase("model", || Program::new(&inputs, &library))?;
            let plain_errors = javac::is_wanted(&inputs, &translated, options).then(|| {
                let rewritten = javac::without_module_imports(&program);
                scope.spawn(|| javac::errors(&inputs, &translated, rewritten, options, &jdk))
            });
            let cache = options.cache();
            let environment = Environment {
                jdk: &jdk,
                classpath: &library.paths,
                cache: &cache,
                timeout: options.grade_timeout,
                wants_all_kinds,
            };
            let stage_one = progress.phase("stage one", || stage_one::run(&program, &environment))?;
            program.set_order(stage_one.grades.clone());
            program.check_stubs(Role::Stub);
            let checker =
                Checker::new(&program, &stage_one.grades, options.strict, options.skips_bodies, &stage_one.grade_code);
            let mut loaded =
                Loaded { program: &program, stage_one: &stage_one, checker, cache: &cache, progress, diagnostics };
            loaded.diagnostics.extend(stage_one.diagnostics.iter().cloned());
            if let Some(thread) = plain_errors {
                loaded.diagnostics.extend(
                    progress.phase("javac", || thread.join()).ok().context("the thread that runs javac panicked")??,
                );
            }
            loaded.collect();
            let outcome = work(&mut loaded);
            loaded.collect();
            anyhow::Ok((outcome, loaded.diagnostics, graded_declarations(&program)))
        })?;
        if !translated.is_empty() {
            diagnostics.iter_mut().for_each(restore_names);
        }
        let checked = inputs.roles.iter().filter(|&&role| role == Role::Checked).count();
        let report = Report::new(diagnostics, std::mem::take(&mut inputs.files), checked, graded);
        // Freeing the trees takes a while, and no one needs to wait for it.
        rayon::spawn(move || drop(inputs));
        Ok((outcome, report))
    })
}

impl Loaded<'_, '_> {
    /// Stage two.
    pub fn check_files(&mut self) {
        let (program, checker) = (self.program, &self.checker);
        let is_wanted = |file: &FileId| {
            matches!(program.inputs.roles[file.index()], Role::Checked | Role::Stub)
                && program.unit(*file).errors.is_empty()
        };
        let files: Vec<FileId> = program.inputs.ids().filter(is_wanted).collect();
        let wording = Wording { program, algebra: checker.algebra };
        self.progress.begin("Checking", files.len());
        let check = |&file: &FileId| {
            let found = isolated(&program.file(file).name, || {
                checker.check_file(file).iter().map(|violation| wording.describe(violation)).collect()
            });
            self.progress.advance();
            found.unwrap_or_else(|panic| vec![*panic])
        };
        let found: Vec<Diagnostic> = self.progress.phase("check", || files.par_iter().flat_map_iter(check).collect());
        self.diagnostics.extend(found);
        self.collect();
    }

    /// The bounded trial of the laws, whose findings are warnings.
    pub fn check_laws(&mut self) {
        let mut found = self.progress.phase("laws", || self.stage_one.law_warnings(self.program, self.cache));
        found.retain(|warning| !self.checker.is_suppressed(warning.code, &warning.place));
        self.diagnostics.extend(found);
        self.collect();
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Takes in what was met on the way: corrupt class files, failing grade code. The report drops repeats.
    pub fn collect(&mut self) {
        self.diagnostics.retain(|diagnostic| !self.stage_one.is_call_failure(diagnostic));
        self.diagnostics.extend(
            [self.program.take_problems(), self.program.library.take_problems(), self.stage_one.failures(self.program)]
                .concat(),
        );
    }
}

/// Runs `work` on threads whose stacks are deep enough.
fn in_pool<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    static POOL: LazyLock<Result<rayon::ThreadPool, rayon::ThreadPoolBuildError>> =
        LazyLock::new(|| rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build());
    POOL.as_ref().context("cannot start threads")?.install(work)
}

fn load(request: Request, options: &Options, jdk: &Jdk, progress: &Progress, may_run: bool) -> Result<(Read, Library)> {
    let runtime = jvm::public_runtime_classes().collect();
    let open = || Library::open(&jdk.modules(), runtime, &options.classpath, jdk.release());
    let (read, library) = rayon::join(|| inputs::read(request, options, may_run.then_some(jdk), progress), open);
    let (mut read, library) = (read?, library?);
    constructors::add_implicit(&mut read.inputs, &library)?;
    read.report_syntax_errors();
    Ok((read, library))
}

/// The translation renames variables that shadow others, and the user should not see that.
fn restore_names(diagnostic: &mut Diagnostic) {
    let Diagnostic { message, label, related, notes, help, .. } = diagnostic;
    let labels = related.iter_mut().map(|(_, label)| label);
    for text in [message, label].into_iter().chain(labels).chain(notes).chain(help) {
        *text = notation::as_written(text);
    }
}

/// A panic costs one file, and is an error.
fn isolated<T>(file: &str, work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        let message = format!("Gradus failed on this file, so it was not checked: {cause}");
        Box::new(
            Diagnostic::error(Code::Internal, Place::Outside(file.into()), message)
                .help("this is a bug in Gradus; please report it, with the file"),
        )
    })
}

fn graded_declarations(program: &Program) -> usize {
    let Inputs { roles, .. } = program.inputs;
    let count = |file: FileId| {
        let is_alias = |class| program.unit(file).classes[class as usize].kind == ClassKind::Annotation;
        let marks = program
            .marks_in(file)
            .filter(|(annotation, _, is_honoured)| *is_honoured && !annotation.class.is_some_and(is_alias));
        marks.map(|(annotation, ..)| annotation.declaration.unwrap_or(annotation.span)).collect::<FxHashSet<_>>().len()
    };
    program.inputs.ids().filter(|file| roles[file.index()] == Role::Checked).map(count).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_for_its_file() {
        let diagnostic = isolated("Broken.java", || panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!((diagnostic.code, diagnostic.severity), (Code::Internal, Severity::Error));
        assert_eq!(diagnostic.place, Place::Outside("Broken.java".into()));
        assert!(diagnostic.message.contains("index 7 is out of range"));
    }
}
