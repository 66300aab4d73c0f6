//! Finds and reads the sources and stubs, in parallel.

use super::Options;
use crate::finding::{Code, Diagnostic};
use crate::model::Role;
use crate::source::Place;
use crate::source::{Encoding, Excludes, MAX_FILE_BYTES, SourceFile, discover, paths, read_text};
use crate::syntax;
use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const SOURCE_EXTENSIONS: [&str; 2] = ["java", "gfj"];
const STUB_EXTENSIONS: [&str; 3] = ["java", "stub", "astub"];
/// The texts that an editor holds, by [`paths::identity`]. They count instead of the files.
pub type Buffers = BTreeMap<PathBuf, String>;

/// What to load.
#[derive(Clone, Default, PartialEq)]
pub struct Request {
    /// Files and folders.
    pub paths: Vec<PathBuf>,
    /// Names and texts of sources that are not on disk.
    pub texts: Vec<(String, String)>,
    /// The folder of the settings file, if the exclude patterns come from there.
    pub base: Option<PathBuf>,
    pub needs: Needs,
    /// Loads the standard kinds even if the program names none of them.
    pub wants_all_kinds: bool,
}

/// The least that the paths must hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    /// A source in each path, even if it is excluded.
    #[default]
    Sources,
    /// That, and a source that is not excluded.
    FileToCheck,
}

pub struct Read {
    pub files: Vec<(Role, SourceFile)>,
    /// The files that could not be read.
    pub diagnostics: Vec<Diagnostic>,
}

enum Content {
    File(PathBuf),
    Text(String, String),
}

pub fn has_sources(folder: &Path) -> bool {
    discover(&[folder.into()], &SOURCE_EXTENSIONS, syntax::is_packaged)
        .is_ok_and(|found| !found.files.is_empty())
}

/// Whether it is named like a source or a stub.
pub fn may_be_input(path: &Path) -> bool {
    has_extension(path, &SOURCE_EXTENSIONS) || has_extension(path, &STUB_EXTENSIONS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|known| own == *known))
}

/// The buffers in these folders that have never been saved.
fn unsaved(buffers: &Buffers, folders: &[PathBuf], extensions: &[&str]) -> Vec<PathBuf> {
    let is_inside = |path: &Path| {
        folders
            .iter()
            .any(|folder| path.starts_with(paths::identity(folder)))
    };
    buffers
        .keys()
        .filter(|path| !path.exists() && has_extension(path, extensions) && is_inside(path))
        .cloned()
        .collect()
}

pub fn read(request: Request, options: &Options, buffers: &Buffers) -> Result<Read> {
    let encoding = options
        .encoding
        .as_deref()
        .map(Encoding::named)
        .transpose()?
        .unwrap_or_default();
    let excludes = Excludes::new(&options.exclude, &request.paths, request.base.as_deref())?;
    let mut sources = discover(&request.paths, &SOURCE_EXTENSIONS, syntax::is_packaged)?;
    sources
        .files
        .extend(unsaved(buffers, &request.paths, &SOURCE_EXTENSIONS));
    if request.needs != Needs::Nothing {
        sources.refuse_empty_folders(&SOURCE_EXTENSIONS)?;
    }
    let mut stubs = discover(&options.stubs, &STUB_EXTENSIONS, syntax::is_packaged)?;
    stubs
        .files
        .extend(unsaved(buffers, &options.stubs, &STUB_EXTENSIONS));
    stubs.refuse_empty_folders(&STUB_EXTENSIONS)?;
    let mut diagnostics: Vec<Diagnostic> = sources
        .unreadable
        .iter()
        .chain(&stubs.unreadable)
        .map(|(path, cause)| unreadable(&path.display().to_string(), cause))
        .collect();

    // Stubs may lie among the sources.
    let stub_files: Vec<PathBuf> = stubs
        .files
        .iter()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let is_stub = |path: &PathBuf| {
        !stub_files.is_empty()
            && path
                .canonicalize()
                .is_ok_and(|path| stub_files.contains(&path))
    };
    let role = |path: &PathBuf| {
        if excludes.matches(path) {
            Role::Excluded
        } else {
            Role::Checked
        }
    };
    let mut jobs: Vec<(Role, Content)> = sources
        .files
        .into_iter()
        .filter(|path| !is_stub(path))
        .map(|path| (role(&path), Content::File(path)))
        .collect();
    if request.needs != Needs::Nothing
        && !request.paths.is_empty()
        && jobs.is_empty()
        && diagnostics.is_empty()
    {
        bail!("the paths hold only stubs, and nothing to check");
    }
    let is_all_excluded = jobs.iter().all(|(role, _)| *role == Role::Excluded);
    if request.needs == Needs::FileToCheck && is_all_excluded && diagnostics.is_empty() {
        let patterns = options.exclude.join("`, `");
        bail!(
            "every source is excluded by `{patterns}`, so nothing was checked; if that is meant, pass `--allow-empty`"
        );
    }
    jobs.extend(
        request
            .texts
            .into_iter()
            .map(|(name, text)| (Role::Checked, Content::Text(name, text))),
    );
    jobs.extend(
        stubs
            .files
            .into_iter()
            .map(|path| (Role::Stub, Content::File(path))),
    );
    let opened: Vec<_> = jobs
        .into_par_iter()
        .map(|(role, content)| Ok((role, open(content, encoding, buffers)?)))
        .collect();
    let mut files = Vec::with_capacity(opened.len());
    for file in opened {
        match file {
            Ok(file) => files.push(file),
            Err::<_, Box<Diagnostic>>(diagnostic) => diagnostics.push(*diagnostic),
        }
    }
    Ok(Read { files, diagnostics })
}

/// Reads one of the files again. Nothing if that fails.
pub fn read_again(name: &str, options: &Options, buffers: &Buffers) -> Option<SourceFile> {
    let encoding = options
        .encoding
        .as_deref()
        .map(Encoding::named)
        .transpose()
        .ok()?;
    open(
        Content::File(name.into()),
        encoding.unwrap_or_default(),
        buffers,
    )
    .ok()
}

fn open(
    content: Content,
    encoding: Encoding,
    buffers: &Buffers,
) -> Result<SourceFile, Box<Diagnostic>> {
    let content = match content {
        Content::File(path)
            if !buffers.is_empty()
                && let Some(text) = buffers.get(&paths::identity(&path)) =>
        {
            Content::Text(path.display().to_string(), text.clone())
        }
        other => other,
    };
    let (name, text) = match content {
        Content::File(path) => (path.display().to_string(), read_text(&path, encoding)),
        Content::Text(name, text) if text.len() > MAX_FILE_BYTES => (
            name,
            Err(anyhow!(
                "it is larger than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            )),
        ),
        Content::Text(name, text) => (name, Ok(text)),
    };
    match text {
        Ok(text) => Ok(SourceFile::new(name, text)),
        Err(error) => Err(Box::new(unreadable(&name, &format!("{error:#}")))),
    }
}

fn unreadable(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(
        Code::Unreadable,
        Place::Outside(name.into()),
        format!("cannot read `{name}`: {cause}"),
    )
}
