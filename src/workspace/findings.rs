//! The findings of whole files, put together from those of their parts.

use super::clean_files::CleanFiles;
use super::threads::isolated;
use super::{Cancellation, Manner, Workspace, in_pool};
use crate::analysis::{self, Code, Relevance};
use crate::finding::Diagnostic;
use crate::model::{Anchored, AnchoredPlace, Part, Program, Role};
use crate::progress::Progress;
use crate::rules::violation::Violation;
use crate::source::{FileId, Span};
use crate::wording::Wording;
use crate::{resolve, syntax};
use anyhow::Result;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub graded_declarations: usize,
    /// The parts that have findings, if the workspace remembers.
    pub failing: Vec<Part>,
    /// The files with a deferred body that does not parse. Their findings are missing.
    unparsed: Vec<FileId>,
}

/// Findings whose places outlast edits to other parts.
#[derive(Default)]
pub struct Kept {
    /// Each with its own place, and its related ones.
    diagnostics: Vec<(Diagnostic, AnchoredPlace, Vec<Anchored>)>,
    graded_declarations: usize,
    failing: Vec<Part>,
}

/// What the files of one check share.
struct Check<'c> {
    workspace: &'c Workspace,
    relevance: Relevance,
    clean_files: Option<CleanFiles>,
    cancellation: &'c Cancellation,
}

impl Workspace {
    /// Stage two. Gives nothing if it is cancelled.
    pub fn findings(
        &mut self,
        progress: &Progress,
        cancellation: &Cancellation,
    ) -> Result<Option<Findings>> {
        in_pool(|| {
            loop {
                match self.findings_as_parsed(progress, cancellation) {
                    Some(found) if !found.unparsed.is_empty() => {
                        self.parse_whole(&found.unparsed)?
                    }
                    outcome => return Ok(outcome),
                }
            }
        })
    }

    /// Complete unless the manner is [`Manner::Lazy`].
    pub fn findings_as_parsed(
        &self,
        progress: &Progress,
        cancellation: &Cancellation,
    ) -> Option<Findings> {
        let (program, cache) = (&self.program, &self.settings.cache);
        let is_wanted = |&file: &FileId| {
            matches!(program.role(file), Role::Checked | Role::Stub) && program.is_parsed(file)
        };
        let files: Vec<FileId> = program.inputs.ids().filter(is_wanted).collect();
        progress.begin("Checking", files.len());
        progress.phase("check", || {
            let clean_files =
                (self.settings.manner == Manner::Lazy).then(|| CleanFiles::read(program, cache));
            let check = Check {
                workspace: self,
                relevance: self.relevance(),
                clean_files,
                cancellation,
            };
            let each = |&file: &FileId| {
                progress.advance();
                let found = isolated(&program.file(file).name, || check.file(file));
                found.unwrap_or_else(|panic| {
                    Some(Findings {
                        diagnostics: vec![*panic],
                        ..Findings::default()
                    })
                })
            };
            let found: Option<Vec<Findings>> = files.par_iter().with_max_len(4).map(each).collect();
            if let Some(clean_files) = check.clean_files {
                clean_files.write(cache);
            }
            Some(found?.into_iter().fold(Findings::default(), Findings::and))
        })
    }

    /// One part's findings, with its body parsed along with its file.
    pub(super) fn kept_findings(&self, file: FileId, part: Part) -> Kept {
        let has_code = matches!(part, Part::Member(member) if self.program.has_code(member));
        let code = if has_code {
            Code::Check(&[])
        } else {
            Code::Skip
        };
        Kept::new(
            &self.program,
            part,
            self.part_findings(&Relevance::everything(), file, part, code),
        )
    }

    fn part_findings(
        &self,
        relevance: &Relevance,
        file: FileId,
        part: Part,
        code: Code,
    ) -> Findings {
        let outcome = analysis::check_part(self.rules(), relevance, file, part, code);
        Findings {
            graded_declarations: outcome.graded_declarations,
            ..self.worded(&outcome.violations)
        }
    }

    fn worded(&self, violations: &[Violation]) -> Findings {
        let wording = Wording::new(self.rules());
        Findings {
            diagnostics: violations
                .iter()
                .map(|violation| wording.describe(violation))
                .collect(),
            ..Findings::default()
        }
    }
}

impl Check<'_> {
    fn file(&self, file: FileId) -> Option<Findings> {
        let workspace = self.workspace;
        if workspace.program.role(file) == Role::Stub {
            Some(workspace.worded(&analysis::check_stub(workspace.rules(), file)))
        } else if workspace.settings.manner == Manner::Remembering {
            self.remembered_file(file)
        } else {
            self.file_once(file)
        }
    }

    fn remembered_file(&self, file: FileId) -> Option<Findings> {
        let (workspace, program) = (self.workspace, &self.workspace.program);
        let parts = match workspace.memos.of_file(file) {
            Some(parts) => parts,
            None => {
                let mut parts = Vec::new();
                for part in program.parts_of(file) {
                    if self.cancellation.is_cancelled() {
                        return None;
                    }
                    parts.push(workspace.findings_of(file, part));
                }
                workspace
                    .memos
                    .keep_file(file, Arc::new(Kept::joined(&parts)))
            }
        };
        Some(parts.located(program))
    }

    /// The trees of deferred bodies live only this long.
    fn file_once(&self, file: FileId) -> Option<Findings> {
        let program = &self.workspace.program;
        let is_relevant = self.relevance.of_file(program, file);
        let plan = |part: Part| match part {
            Part::Member(member) if program.has_code(member) => (
                part,
                is_relevant(member),
                resolve::deferred_body(program, member),
            ),
            _ => (part, false, None),
        };
        let mut parts: Vec<(Part, bool, Option<Span>)> =
            program.parts_of(file).into_iter().map(plan).collect();
        let text = program.file(file).text();
        let skips_any = parts
            .iter()
            .any(|(_, is_checked, deferred)| !is_checked && deferred.is_some());
        let clean = self
            .clean_files
            .as_ref()
            .filter(|_| skips_any)
            .map(|files| (files, CleanFiles::digest(text)));
        if clean.is_some_and(|(files, digest)| files.contains(digest)) {
            parts
                .iter_mut()
                .filter(|(_, is_checked, _)| !is_checked)
                .for_each(|(.., deferred)| *deferred = None);
        }
        let spans: Vec<Span> = parts
            .iter()
            .filter_map(|&(.., deferred)| deferred)
            .collect();
        let Some(bodies) = syntax::parse_bodies(text, &spans) else {
            return Some(Findings {
                unparsed: vec![file],
                ..Findings::default()
            });
        };
        if let Some((files, digest)) = clean {
            files.insert(digest);
        }
        let (mut bodies, mut found) = (bodies.into_iter(), Findings::default());
        for (part, is_checked, deferred) in parts {
            if self.cancellation.is_cancelled() {
                return None;
            }
            let statements = deferred.and_then(|_| bodies.next()).unwrap_or_default();
            let code = if is_checked {
                Code::Check(&statements)
            } else {
                Code::Skip
            };
            found = found.and(
                self.workspace
                    .part_findings(&self.relevance, file, part, code),
            );
        }
        Some(found)
    }
}

impl Findings {
    fn and(mut self, other: Findings) -> Findings {
        self.diagnostics.extend(other.diagnostics);
        self.unparsed.extend(other.unparsed);
        self.failing.extend(other.failing);
        self.graded_declarations += other.graded_declarations;
        self
    }
}

impl Kept {
    fn new(program: &Program, part: Part, found: Findings) -> Kept {
        let anchored = |mut diagnostic: Diagnostic| {
            let place = program.anchor_place(diagnostic.place.clone());
            let related = diagnostic
                .other_locations()
                .map(|location| program.anchor(*location))
                .collect();
            (diagnostic, place, related)
        };
        Kept {
            failing: Vec::from_iter((!found.diagnostics.is_empty()).then_some(part)),
            diagnostics: found.diagnostics.into_iter().map(anchored).collect(),
            graded_declarations: found.graded_declarations,
        }
    }

    fn joined(parts: &[Arc<Kept>]) -> Kept {
        Kept {
            failing: parts
                .iter()
                .flat_map(|part| part.failing.iter().copied())
                .collect(),
            diagnostics: parts
                .iter()
                .flat_map(|part| part.diagnostics.iter().cloned())
                .collect(),
            graded_declarations: parts.iter().map(|part| part.graded_declarations).sum(),
        }
    }

    fn located(&self, program: &Program) -> Findings {
        let locate = |(diagnostic, place, related): &(Diagnostic, AnchoredPlace, Vec<Anchored>)| {
            let mut diagnostic = Diagnostic {
                place: program.locate_place(place),
                ..diagnostic.clone()
            };
            for (location, &anchored) in diagnostic.other_locations().zip(related) {
                *location = program.locate(anchored);
            }
            diagnostic
        };
        let diagnostics = self.diagnostics.iter().map(locate).collect();
        Findings {
            diagnostics,
            graded_declarations: self.graded_declarations,
            failing: self.failing.clone(),
            unparsed: Vec::new(),
        }
    }
}
