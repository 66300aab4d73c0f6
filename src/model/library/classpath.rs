//! Opens a classpath as javac does: each jar, and then the entries that its manifest names.

use super::entry::{Entry, Store};
use super::jar::Jar;
use super::manifest::Manifest;
use super::modules::Module;
use super::multi_release;
use crate::model::{Problem, ProblemKind};
use crate::source::Place;
use anyhow::{Context, Result};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Classpath {
    pub paths: Vec<PathBuf>,
    /// Those that hold classes.
    pub entries: Vec<Entry>,
    pub modules: Vec<Module>,
    pub problems: Vec<Problem>,
}

/// What one path holds.
#[derive(Default)]
struct Contents {
    /// The newest version first.
    entries: Vec<Entry>,
    module: Option<Module>,
    /// The manifest's `Class-Path`.
    references: Vec<PathBuf>,
}

impl Classpath {
    pub fn open(given: &[PathBuf], release: u32) -> Classpath {
        let mut classpath = Classpath::default();
        let mut opened = open_ahead(given, release);
        let (mut spellings, mut taken) = (FxHashSet::default(), FxHashSet::default());
        let mut to_visit: Vec<PathBuf> = given.iter().rev().cloned().collect();
        while let Some(path) = to_visit.pop() {
            if !spellings.insert(path.clone()) || !taken.insert(canonical(&path)) {
                continue;
            }
            let contents = opened.remove(&path).unwrap_or_else(|| open(&path, release));
            match contents {
                Ok(Contents {
                    entries,
                    module,
                    references,
                }) => {
                    classpath.entries.extend(
                        entries
                            .into_iter()
                            .filter(|entry| !entry.classes.is_empty()),
                    );
                    classpath.modules.extend(module);
                    to_visit.extend(references.into_iter().rev());
                }
                // Published jars often name others that are not beside them.
                Err(_) if !path.exists() && !given.contains(&path) => continue,
                Err(error) => classpath.problems.push(unreadable(&path, &error)),
            }
            classpath.paths.push(path);
        }
        classpath
    }
}

/// Only for speed: opens in parallel what will be wanted in order, a round for each level of references.
fn open_ahead(given: &[PathBuf], release: u32) -> FxHashMap<PathBuf, Result<Contents>> {
    let mut opened = FxHashMap::default();
    let (mut spellings, mut taken) = (FxHashSet::default(), FxHashSet::default());
    let mut wanted = given.to_vec();
    while !wanted.is_empty() {
        wanted.retain(|path| spellings.insert(path.clone()) && taken.insert(canonical(path)));
        let round: Vec<Result<Contents>> =
            wanted.par_iter().map(|path| open(path, release)).collect();
        let references = round
            .iter()
            .flatten()
            .flat_map(|contents| contents.references.iter().cloned())
            .collect();
        opened.extend(
            std::mem::replace(&mut wanted, references)
                .into_iter()
                .zip(round),
        );
    }
    opened
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Like javac, passes over folders that do not exist and files that are not archives.
fn open(path: &Path, release: u32) -> Result<Contents> {
    if path.is_dir() {
        return Ok(open_folder(path));
    }
    let is_named_as_archive = path.extension().is_some_and(|extension| {
        ["jar", "zip"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    });
    let archive = || Jar::open(path);
    if is_named_as_archive {
        return open_archive(path, archive()?, release);
    }
    match path.is_file().then(archive) {
        Some(Ok(archive)) => open_archive(path, archive, release),
        _ => Ok(Contents::default()),
    }
}

fn open_folder(path: &Path) -> Contents {
    let files = walkdir::WalkDir::new(path)
        .follow_links(true)
        .into_iter()
        .flatten();
    let relative = |file: walkdir::DirEntry| {
        Some(
            file.path()
                .strip_prefix(path)
                .ok()?
                .to_str()?
                .replace('\\', "/"),
        )
    };
    let files: Vec<String> = files.filter_map(relative).collect();
    let entries = vec![Entry::of_files(
        path.into(),
        Store::Folder(path.into()),
        files.iter().map(String::as_str),
    )];
    Contents {
        module: Module::compiled_in(&entries),
        entries,
        references: Vec::new(),
    }
}

fn open_archive(path: &Path, archive: Jar, release: u32) -> Result<Contents> {
    let archive = Arc::new(archive);
    let files: Vec<&str> = archive.names().collect();
    let entry_in = |folder: String| {
        let inside = files.iter().filter_map(|file| file.strip_prefix(&folder));
        Entry::of_files(
            path.into(),
            Store::Jar {
                archive: archive.clone(),
                folder: folder.clone(),
            },
            inside,
        )
    };
    let base = entry_in(String::new());
    let manifest = match files
        .iter()
        .find(|file| file.eq_ignore_ascii_case("META-INF/MANIFEST.MF"))
    {
        Some(name) => Manifest::parse(
            &base
                .read(name)
                .context("its manifest is damaged")?
                .unwrap_or_default(),
        ),
        None => Manifest::default(),
    };
    // javac goes by the name, to the letter, for versions and for automatic modules.
    let jar_name = path
        .file_name()
        .and_then(|name| name.to_str()?.strip_suffix(".jar"));
    let mut entries = Vec::new();
    if jar_name.is_some() && manifest.is_multi_release() {
        entries.extend(multi_release::folders(&files, release).map(entry_in));
        entries
            .iter_mut()
            .for_each(|version| multi_release::share_export(&base, version));
    }
    entries.push(base);
    let automatic = || {
        let name = manifest
            .module_name()
            .map(String::from)
            .or(jar_name.map(Module::name_for_jar))?;
        Some(Module::automatic(name, &entries))
    };
    let module = Module::compiled_in(&entries).or_else(automatic);
    Ok(Contents {
        entries,
        module,
        references: manifest.class_path(path),
    })
}

fn unreadable(path: &Path, error: &anyhow::Error) -> Problem {
    let kind = if path.exists() {
        ProblemKind::UnreadableEntry {
            cause: format!("{error:#}"),
        }
    } else {
        ProblemKind::MissingJar
    };
    Problem {
        place: Place::Outside(path.display().to_string()),
        kind,
    }
}
