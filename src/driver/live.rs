//! One check that is kept up to date while its files change. It finds what a fresh one would.

use super::baseline::Baseline;
use super::inference::Annotated;
use super::inputs::{self, Buffers, Read, Request};
use super::mirror::Mirror;
pub use super::mirror::Sources;
use super::{Loaded, Options, Progress, as_wanted};
use crate::finding::{Code, Diagnostic};
use crate::model::Role;
use crate::report::Report;
use crate::source::changes::Change;
use crate::source::{FileId, Place, SourceFile, paths};
use crate::workspace::{Cancellation, Manner, Workspace, in_pool};
use crate::{infer, patterns};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Live {
    pub request: Request,
    pub options: Options,
    /// Nothing until the folders have been searched again.
    files: Option<Files>,
    as_written: Mirror,
    with_inferred: Mirror,
    annotated: Option<Annotated>,
    /// Its own files, with what the last check added to them.
    checked: Sources,
}

struct Files {
    /// With the grades that patterns give them.
    sources: Sources,
    ids: FxHashMap<PathBuf, FileId>,
    unreadable: Vec<Diagnostic>,
    /// Those that a pattern may concern, and the findings about patterns if these are up to date.
    patterned: BTreeSet<FileId>,
    unmatched: Option<Vec<Diagnostic>>,
}

impl Live {
    pub fn new(request: Request, options: Options) -> Live {
        let (as_written, with_inferred) = Default::default();
        Live {
            request,
            options,
            files: None,
            as_written,
            with_inferred,
            annotated: None,
            checked: Vec::new(),
        }
    }

    /// Takes a [`paths::identity`], as the other methods do.
    pub fn file_id(&self, path: &Path) -> Option<FileId> {
        self.files.as_ref()?.ids.get(path).copied()
    }

    /// Its next check looks for files that have come or gone.
    pub fn search_again(&mut self) {
        self.files = None;
    }

    /// Tells whether the file is new to it, gone, or has another text now.
    pub fn read_again(&mut self, path: &Path, buffers: &Buffers) -> bool {
        let (Some(id), Some(files)) = (self.file_id(path), &mut self.files) else {
            self.search_again();
            return true;
        };
        let (role, known) = &mut files.sources[id.index()];
        let Some(file) = inputs::read_again(&known.name, &self.options, buffers) else {
            self.search_again();
            return true;
        };
        if file.original() == known.original() {
            return false;
        }
        if patterns::concern(&self.options.patterns().unwrap_or_default(), *role, &file) {
            files.patterned.insert(id);
        }
        files.unmatched.take_if(|_| files.patterned.contains(&id));
        *known = Arc::new(file);
        true
    }

    /// `upstream` holds the files of the modules that it depends on. Gives nothing if it is cancelled.
    pub fn check(
        &mut self,
        upstream: &[&Sources],
        buffers: &Buffers,
        cancellation: &Cancellation,
    ) -> Result<Option<Report>> {
        in_pool(|| self.check_in_pool(upstream, buffers, cancellation))
    }

    /// That of the last check.
    pub fn workspace(&self) -> Option<&Workspace> {
        let has_inferred = self
            .annotated
            .as_ref()
            .is_some_and(|annotated| annotated.annotations > 0);
        if has_inferred {
            &self.with_inferred
        } else {
            &self.as_written
        }
        .workspace()
    }

    pub fn sources(&self) -> &Sources {
        &self.checked
    }

    /// The annotations and imports that the last check inferred.
    pub fn inferred_in(&self, file: FileId) -> &[Change] {
        let inferred = self
            .annotated
            .as_ref()
            .and_then(|annotated| annotated.files.get(file.index()));
        inferred.map_or(&[], |(.., changes)| changes)
    }

    fn check_in_pool(
        &mut self,
        upstream: &[&Sources],
        buffers: &Buffers,
        cancellation: &Cancellation,
    ) -> Result<Option<Report>> {
        let (options, progress) = (&self.options, Progress::new(false));
        let baseline = options
            .baseline
            .as_deref()
            .map(Baseline::read)
            .transpose()?;
        let files = match self.files.take() {
            Some(files) => files,
            None => Files::read(&self.request, options, buffers)?,
        };
        let files = self.files.insert(files);
        let earlier = [files.apply_patterns(options)?, files.unreadable.clone()].concat();
        let (mut sources, own) = (files.sources.clone(), files.sources.len());
        let borrowed = upstream
            .iter()
            .copied()
            .flatten()
            .filter(|(role, _)| !role.is_stub());
        sources.extend(borrowed.map(|(_, file)| (Role::Excluded, file.clone())));

        self.annotated = None;
        let mut workspace = self.as_written.follow(&sources, options)?;
        let Some(mut found) = workspace.findings(&progress, cancellation)? else {
            return Ok(None);
        };
        if options.infer && !options.strict && !found.failing.is_empty() {
            let inferred = infer::infer_aside(workspace, &found.failing);
            let annotated = self
                .annotated
                .insert(Annotated::new(&workspace.program, inferred));
            if annotated.annotations > 0 {
                for ((_, file), (.., changes)) in sources
                    .iter_mut()
                    .zip(&annotated.files)
                    .filter(|(_, (.., changes))| !changes.is_empty())
                {
                    *file = Arc::new(file.with_added(changes));
                }
                workspace = self.with_inferred.follow(&sources, options)?;
                let Some(again) = workspace.findings(&progress, cancellation)? else {
                    return Ok(None);
                };
                found = again;
            }
        }
        sources.truncate(own);
        self.checked = sources;

        let mut loaded = Loaded::new(workspace, earlier, options, &progress)?;
        loaded.conclude(found, self.annotated.as_ref());
        // A module may have a class of the same name as one that it depends on.
        let is_hidden_class = |found: &Diagnostic| {
            found.code == Code::Java
                && found.notes.is_empty()
                && matches!(found.place, Place::Source(at) if at.file.index() >= own)
        };
        loaded.diagnostics.retain(|found| !is_hidden_class(found));
        if let Some(baseline) = baseline {
            loaded.baselined = baseline.apply(loaded.program, &mut loaded.diagnostics);
        }
        Ok(Some(loaded.into_report()))
    }
}

impl Files {
    fn read(request: &Request, options: &Options, buffers: &Buffers) -> Result<Files> {
        let Read { files, diagnostics } = inputs::read(request.clone(), options, buffers)?;
        let (entries, numbered) = (options.patterns()?, || files.iter().zip((0..).map(FileId)));
        let patterned =
            numbered().filter(|((role, file), _)| patterns::concern(&entries, *role, file));
        Ok(Files {
            patterned: patterned.map(|(_, id)| id).collect(),
            ids: numbered()
                .map(|((_, file), id)| (paths::identity(file.name.as_ref()), id))
                .collect(),
            sources: files
                .into_iter()
                .map(|(role, file)| (role, Arc::new(file)))
                .collect(),
            unreadable: diagnostics,
            unmatched: None,
        })
    }

    fn apply_patterns(&mut self, options: &Options) -> Result<Vec<Diagnostic>> {
        let has_sources = || self.sources.iter().any(|(role, _)| !role.is_stub());
        if self.unmatched.is_none() && !options.grades.is_empty() && has_sources() {
            let bare = self.patterned.iter().map(|id| &self.sources[id.index()]);
            let bare = bare.map(|(role, file)| {
                (
                    *role,
                    SourceFile::new(file.name.clone(), file.original().into()),
                )
            });
            let (mut files, settings) =
                (Vec::from_iter(bare), options.settings(Manner::Lazy, false)?);
            let unmatched = patterns::apply(&options.patterns()?, &mut files, &settings)?;
            for (id, (_, file)) in self.patterned.iter().zip(files) {
                self.sources[id.index()].1 = Arc::new(file);
            }
            self.unmatched = Some(as_wanted(unmatched, options));
        }
        Ok(self.unmatched.clone().unwrap_or_default())
    }
}
