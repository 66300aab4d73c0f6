//! Reads and parses the sources and stubs, in parallel.

use super::{Options, Progress, isolated};
use crate::diagnostic::{Code, Diagnostic, Place};
use crate::jvm::{self, Jdk};
use crate::model::{Inputs, Role};
use crate::source::{Encoding, Excludes, FileId, MAX_FILE_BYTES, SourceFile, discover, read_text};
use crate::syntax;
use crate::syntax::tree::{SyntaxErrorKind, Unit};
use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const SOURCE_EXTENSIONS: [&str; 2] = ["java", "gfj"];
const STUB_EXTENSIONS: [&str; 3] = ["java", "stub", "astub"];
/// Past the first few, a file's syntax errors are mostly echoes.
const MAX_SYNTAX_ERRORS: usize = 5;

const BUILT_IN_STUBS: [(&str, &str); 4] = [
    ("stubs/function.stub", include_str!("../../stubs/function.stub")),
    ("stubs/lang.stub", include_str!("../../stubs/lang.stub")),
    ("stubs/util.stub", include_str!("../../stubs/util.stub")),
    ("stubs/stream.stub", include_str!("../../stubs/stream.stub")),
];

/// What to load.
#[derive(Clone, Default)]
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
    pub inputs: Inputs,
    /// The files that were translated from the paper's notation, in order.
    pub translated: Vec<FileId>,
    pub diagnostics: Vec<Diagnostic>,
}

enum Content {
    File(PathBuf),
    Text(String, String),
}

pub fn has_sources(folder: &Path) -> bool {
    discover(&[folder.into()], &SOURCE_EXTENSIONS, syntax::is_packaged).is_ok_and(|found| !found.files.is_empty())
}

/// With a `jdk`, the JVM starts meanwhile if the files look as if they will need one.
pub fn read(request: Request, options: &Options, jdk: Option<&Jdk>, progress: &Progress) -> Result<Read> {
    let encoding = options.encoding.as_deref().map(Encoding::named).transpose()?.unwrap_or_default();
    let excludes = Excludes::new(&options.exclude, &request.paths, request.base.as_deref())?;
    let sources = discover(&request.paths, &SOURCE_EXTENSIONS, syntax::is_packaged)?;
    if request.needs != Needs::Nothing {
        sources.refuse_empty_folders(&SOURCE_EXTENSIONS)?;
    }
    let stubs = discover(&options.stubs, &STUB_EXTENSIONS, syntax::is_packaged)?;
    stubs.refuse_empty_folders(&STUB_EXTENSIONS)?;
    let mut diagnostics: Vec<Diagnostic> = sources
        .unreadable
        .iter()
        .chain(&stubs.unreadable)
        .map(|(path, cause)| unreadable(&path.display().to_string(), cause))
        .collect();

    // Stubs may lie among the sources.
    let stub_files: Vec<PathBuf> = stubs.files.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_stub =
        |path: &PathBuf| !stub_files.is_empty() && path.canonicalize().is_ok_and(|path| stub_files.contains(&path));
    let role = |path: &PathBuf| if excludes.matches(path) { Role::Excluded } else { Role::Checked };
    let mut jobs: Vec<(Role, Content)> = sources
        .files
        .into_iter()
        .filter(|path| !is_stub(path))
        .map(|path| (role(&path), Content::File(path)))
        .collect();
    if request.needs != Needs::Nothing && !request.paths.is_empty() && jobs.is_empty() && diagnostics.is_empty() {
        bail!("the paths hold only stubs, and nothing to check");
    }
    let is_all_excluded = jobs.iter().all(|(role, _)| *role == Role::Excluded);
    if request.needs == Needs::FileToCheck && is_all_excluded && diagnostics.is_empty() {
        let patterns = options.exclude.join("`, `");
        bail!(
            "every source is excluded by `{patterns}`, so nothing was checked; if that is meant, pass `--allow-empty`"
        );
    }
    jobs.extend(request.texts.into_iter().map(|(name, text)| (Role::Checked, Content::Text(name, text))));
    jobs.extend(stubs.files.into_iter().map(|path| (Role::Stub, Content::File(path))));
    jobs.extend(BUILT_IN_STUBS.map(|(name, text)| (Role::BuiltInStub, Content::Text(name.into(), text.into()))));

    progress.begin("Parsing", jobs.len());
    let opened: Vec<_> = jobs.into_par_iter().map(|(role, content)| Ok((role, open(content, encoding)?))).collect();
    if let Some(jdk) = jdk {
        let files: Vec<&SourceFile> = opened.iter().flatten().map(|(_, file)| file).collect();
        jvm::start_early(jdk, &options.cache(), &files, files.iter().any(|file| syntax::is_paper_notation(file)));
    }
    let load = |opened: Result<(Role, SourceFile), Box<Diagnostic>>| {
        let (role, mut file) = opened?;
        let name = file.name.clone();
        let (unit, is_translated) = isolated(&name, || {
            if role.is_stub() { (syntax::parse_stub(&mut file), false) } else { syntax::parse_source(&mut file) }
        })?;
        progress.advance();
        Ok((file, unit, role, is_translated))
    };
    let (mut inputs, mut translated) = (Inputs::default(), Vec::new());
    for loaded in opened.into_par_iter().with_max_len(4).map(load).collect::<Vec<Result<_, Box<Diagnostic>>>>() {
        match loaded {
            Ok((file, unit, role, is_translated)) => {
                translated.extend(is_translated.then_some(FileId(inputs.files.len() as u32)));
                inputs.push(file, unit, role);
            }
            Err(diagnostic) => diagnostics.push(*diagnostic),
        }
    }
    Ok(Read { inputs, translated, diagnostics })
}

impl Read {
    pub fn report_syntax_errors(&mut self) {
        for file in self.inputs.ids() {
            // An excluded file matters only for the grades that it may declare.
            let may_have_grades =
                || self.translated.contains(&file) || self.inputs.files[file.index()].text().contains("gradus");
            if self.inputs.roles[file.index()] != Role::Excluded || may_have_grades() {
                self.diagnostics.extend(syntax_errors(file, &self.inputs.units[file.index()]));
            }
        }
    }
}

fn open(content: Content, encoding: Encoding) -> Result<SourceFile, Box<Diagnostic>> {
    let (name, text) = match content {
        Content::File(path) => (path.display().to_string(), read_text(&path, encoding)),
        Content::Text(name, text) if text.len() > MAX_FILE_BYTES => {
            (name, Err(anyhow!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)))
        }
        Content::Text(name, text) => (name, Ok(text)),
    };
    match text {
        Ok(text) => Ok(SourceFile::new(name, text)),
        Err(error) => Err(Box::new(unreadable(&name, &format!("{error:#}")))),
    }
}

fn unreadable(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(Code::Unreadable, Place::Outside(name.into()), format!("cannot read `{name}`: {cause}"))
}

fn syntax_errors(file: FileId, unit: &Unit) -> impl Iterator<Item = Diagnostic> {
    unit.errors.iter().take(MAX_SYNTAX_ERRORS).map(move |error| {
        let (code, message) = match &error.kind {
            SyntaxErrorKind::Invalid(message) => (Code::Syntax, message),
            SyntaxErrorKind::PastLimit(message) => (Code::Unsupported, message),
        };
        Diagnostic::error(code, file.at(error.span), message).note("this file was not checked")
    })
}
