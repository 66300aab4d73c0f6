//! Owns the texts of the files, and answers questions about them. Each answer is a function of what
//! it read, so after an edit only those answers whose reads have changed are computed again.

mod clean_files;
mod edits;
mod files;
mod findings;
pub mod fingerprints;
mod memos;
mod queries;

#[cfg(test)]
mod tests;
mod threads;

pub use files::{load, problems as file_problems};
pub use findings::Findings;
pub use threads::{Cancellation, in_pool, isolated};

use crate::analysis::Relevance;
use crate::finding::Diagnostic;
use crate::jvm::{Cache, Jdk};
use crate::model::reads::Noting;
use crate::model::{Problem, Program, Role};
use crate::progress::Progress;
use crate::rules::Rules;
use crate::source::SourceFile;
use crate::stage_one::{self, Environment, StageOne};
use crate::wording;
use anyhow::Result;
use memos::Memos;
use std::path::PathBuf;
use std::time::Duration;

pub struct Workspace {
    pub program: Program,
    pub stage_one: StageOne,
    pub settings: Settings,
    unmatched_stubs: Vec<Problem>,
    /// The files on which the parser panicked.
    crashes: files::Crashes,
    memos: Memos,
}

pub struct Settings {
    pub jdk: Jdk,
    pub classpath: Vec<PathBuf>,
    pub cache: Cache,
    pub grade_timeout: Duration,
    pub is_strict: bool,
    /// Loads the standard kinds even if the program names none of them.
    pub wants_all_kinds: bool,
    /// Otherwise the project's own grade code is not run.
    pub is_trusted: bool,
    pub manner: Manner,
}

/// How to spend time and memory. The findings are the same in each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// One check, which parses and analyses only the bodies that may touch a grade.
    Lazy,
    /// The same, but every syntax error is known from the start.
    Parsed,
    /// One check, of every body.
    Thorough,
    /// Many checks, with edits between them. Every body is analysed, and its reads are noted.
    Remembering,
}

impl Workspace {
    pub fn open(
        files: Vec<(Role, SourceFile)>,
        settings: Settings,
        progress: &Progress,
    ) -> Result<Workspace> {
        in_pool(|| {
            let (mut program, crashes) = load(files, &settings, progress)?;
            let stage_one =
                progress.phase("stage one", || run_stage_one(&mut program, &settings))?;
            let is_remembering = settings.manner == Manner::Remembering;
            if is_remembering {
                program.start_noting(Noting::Everything);
            }
            let unmatched_stubs = program.unmatched_stubs();
            Ok(Workspace {
                program,
                stage_one,
                settings,
                unmatched_stubs,
                crashes,
                memos: Memos::new(is_remembering),
            })
        })
    }

    pub fn rules(&self) -> Rules<'_> {
        Rules::new(
            &self.program,
            &self.stage_one,
            self,
            self.settings.is_strict,
        )
    }

    /// What is wrong before any body is looked at: syntax, declarations, stubs and grade code.
    pub fn problems(&self) -> Vec<Diagnostic> {
        let mut found = files::problems(&self.program, &self.crashes);
        let of_model = self
            .program
            .problems()
            .into_iter()
            .chain(self.unmatched_stubs.iter().cloned());
        found.extend(of_model.map(|problem| wording::problem(&self.program, problem)));
        found.extend(self.stage_one.diagnostics.iter().cloned());
        found.extend(self.stage_one.withheld(&self.program));
        found
    }

    /// What has been met on the way so far: corrupt class files, and grade code that failed.
    pub fn mishaps(&self) -> Vec<Diagnostic> {
        let of_library = self.program.library.problems().into_iter();
        let of_library = of_library.map(|problem| wording::problem(&self.program, problem));
        of_library
            .chain(self.stage_one.failures(&self.program))
            .collect()
    }

    /// Sets the answers aside while `work` changes the model, which it must put back as it was.
    pub fn trying<T>(&mut self, work: impl FnOnce(&mut Workspace) -> T) -> T {
        let answers = std::mem::replace(&mut self.memos, Memos::new(false));
        let outcome = work(self);
        self.program.start_noting(if answers.notes_reads {
            Noting::Everything
        } else {
            Noting::Nothing
        });
        self.memos = answers;
        outcome
    }

    /// For a client that changes signatures in the model itself, and nothing else.
    pub fn watch_signatures(&mut self) {
        self.program.start_noting(Noting::Names);
        self.memos = Memos::new(true);
    }

    pub fn relevance(&self) -> Relevance {
        match self.settings.manner {
            Manner::Lazy | Manner::Parsed if !self.settings.is_strict => {
                Relevance::new(&self.program, &self.settings.cache)
            }
            _ => Relevance::everything(),
        }
    }
}

fn run_stage_one(program: &mut Program, settings: &Settings) -> Result<StageOne> {
    let environment = Environment {
        jdk: &settings.jdk,
        classpath: &program.library.paths,
        cache: &settings.cache,
        timeout: settings.grade_timeout,
        wants_all_kinds: settings.wants_all_kinds,
        is_trusted: settings.is_trusted,
    };
    let stage_one = stage_one::run(program, &environment)?;
    program.set_order(stage_one.grades.clone());
    program.forget_generated_signatures();
    Ok(stage_one)
}
