//! The compiled classes that sources can see: the JDK, our runtime and the classpath, read on demand.

pub mod class_file;
mod image;
pub mod signatures;

use crate::diagnostic::{Code, Diagnostic, Place};
use anyhow::{Context, Result};
use class_file::ClassFile;
use image::Image;
use parking_lot::Mutex;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use signatures::Signatures;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use zip::ZipArchive;

/// A class file or an export larger than this is taken for corrupt.
const MAX_RESOURCE_BYTES: u64 = 64 << 20;

pub struct Library {
    jdk: Image,
    /// Our runtime, then the classpath.
    pub entries: Vec<Entry>,
    problems: Mutex<Vec<Diagnostic>>,
}

pub struct Entry {
    pub path: PathBuf,
    store: Store,
    /// Internal names (`a/Outer$Inner`).
    pub classes: BTreeSet<String>,
    packages: FxHashSet<String>,
    /// The exported signatures, or why there are none to use.
    pub signatures: Result<Signatures, String>,
}

enum Store {
    Embedded(Vec<(&'static str, &'static [u8])>),
    Jar(Mutex<ZipArchive<BufReader<File>>>),
    Folder,
}

impl Library {
    pub fn open(modules: &Path, runtime: Vec<(&'static str, &'static [u8])>, classpath: &[PathBuf]) -> Result<Library> {
        let jdk = Image::open(modules)
            .with_context(|| format!("cannot read the JDK's classes in `{}`", modules.display()))?;
        let names = runtime.iter().map(|(name, _)| name.to_string()).collect();
        let mut entries = vec![Entry::new("the Gradus runtime".into(), Store::Embedded(runtime), names)];
        let mut problems = Vec::new();
        for (path, opened) in classpath.par_iter().map(|path| (path, Entry::open(path))).collect::<Vec<_>>() {
            let place = Place::Outside(path.display().to_string());
            match opened {
                Ok(entry) => entries.extend(entry),
                Err(_) if !path.exists() => problems.push(Diagnostic::warning(
                    Code::Unreadable,
                    place,
                    "this jar on the classpath does not exist",
                )),
                Err(error) => problems.push(Diagnostic::error(
                    Code::Unreadable,
                    place,
                    format!("cannot read this classpath entry: {error:#}"),
                )),
            }
        }
        Ok(Library { jdk, entries, problems: Mutex::new(problems) })
    }

    /// The user's entries that hold something besides our runtime.
    pub fn classpath(&self) -> &[Entry] {
        &self.entries[1..]
    }

    pub fn take_problems(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.problems.lock())
    }

    /// Takes a package's internal name.
    pub fn has_package(&self, package: &str) -> bool {
        self.jdk.has_package(package) || self.entries.iter().any(|entry| entry.packages.contains(package))
    }

    /// Takes a dotted name.
    pub fn is_jdk_package(&self, package: &str) -> bool {
        self.jdk.has_package(&package.replace('.', "/"))
    }

    /// Takes an internal name. Gives the class and its entry, which is nothing for the JDK.
    pub fn class(&self, name: &str) -> Option<(ClassFile, Option<&Entry>)> {
        let (bytes, entry) = match self.jdk.class(name) {
            Some(bytes) => (bytes, None),
            None => {
                let entry = self.entries.iter().find(|entry| entry.classes.contains(name))?;
                (entry.read_class(name), Some(entry))
            }
        };
        match bytes.and_then(|bytes| ClassFile::parse(&bytes)) {
            Ok(class) => (class.name == name).then_some((class, entry)),
            Err(error) => {
                self.report_corrupt(entry, name, &error);
                None
            }
        }
    }

    pub fn report_corrupt(&self, entry: Option<&Entry>, class: &str, error: &anyhow::Error) {
        let home = entry.map_or("the JDK".into(), |entry| entry.path.display().to_string());
        let message = format!("cannot read the class file `{class}.class`: {error:#}");
        self.problems.lock().push(Diagnostic::error(Code::Unreadable, Place::Outside(home), message));
    }

    /// The dotted packages that `import module` brings in, for a module of the JDK.
    pub fn packages_of_module(&self, module: &str) -> Vec<String> {
        let (mut modules, mut packages, mut next) = (vec![module.to_owned()], Vec::new(), 0);
        while let Some(module) = modules.get(next) {
            let described =
                self.jdk.module_descriptor(module).and_then(|bytes| class_file::module_exports(&bytes.ok()?));
            let (exported, required) = described.unwrap_or_default();
            packages.extend(exported);
            let new: Vec<String> = required.into_iter().filter(|module| !modules.contains(module)).collect();
            modules.extend(new);
            next += 1;
        }
        packages
    }
}

impl Entry {
    pub fn read_class(&self, name: &str) -> Result<Vec<u8>> {
        self.read(&format!("{name}.class"))?.context("it is gone")
    }

    /// Changes whenever a file in the entry does.
    pub fn fingerprint(&self) -> Vec<u8> {
        let mut digest = blake3::Hasher::new();
        match &self.store {
            // The directory at the end of a jar has the checksum of every file.
            Store::Jar(archive) => {
                let start = SeekFrom::Start(archive.lock().central_directory_start());
                let _ = File::open(&self.path)
                    .and_then(|mut file| file.seek(start).and_then(|_| digest.update_reader(file).map(drop)));
            }
            Store::Folder | Store::Embedded(_) => {
                for class in &self.classes {
                    digest.update(class.as_bytes()).update(&self.read_class(class).unwrap_or_default());
                }
            }
        }
        digest.finalize().as_bytes().to_vec()
    }

    /// Like javac, passes over folders that do not exist and files that are not archives.
    fn open(path: &Path) -> Result<Option<Entry>> {
        let is_archive = path
            .extension()
            .is_some_and(|extension| ["jar", "zip"].iter().any(|known| extension.eq_ignore_ascii_case(known)));
        let (store, files): (Store, Vec<String>) = if path.is_dir() {
            let files = walkdir::WalkDir::new(path).follow_links(true).into_iter().flatten();
            let relative =
                |file: walkdir::DirEntry| Some(file.path().strip_prefix(path).ok()?.to_str()?.replace('\\', "/"));
            (Store::Folder, files.filter_map(relative).collect())
        } else if is_archive {
            let archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
            let files = archive.file_names().flatten().map(String::from).collect();
            (Store::Jar(Mutex::new(archive)), files)
        } else {
            return Ok(None);
        };
        let is_foreign = |name: &&str| {
            let package = name.rsplit_once('/').map_or("", |(package, _)| package);
            !name.starts_with("META-INF/")
                && !name.ends_with("-info")
                && !["gradus", "gradus/std", "gradus/stub"].contains(&package)
        };
        let classes: BTreeSet<String> =
            files.iter().filter_map(|file| file.strip_suffix(".class")).filter(is_foreign).map(String::from).collect();
        Ok((!classes.is_empty()).then(|| Entry::new(path.to_owned(), store, classes)))
    }

    fn new(path: PathBuf, store: Store, classes: BTreeSet<String>) -> Entry {
        let packages =
            classes.iter().map(|name| name.rsplit_once('/').map_or("", |(package, _)| package).to_owned()).collect();
        let mut entry = Entry { path, store, classes, packages, signatures: Err(String::new()) };
        entry.signatures = match entry.read(signatures::PATH) {
            Ok(Some(bytes)) => Signatures::parse(&bytes),
            Ok(None) => Err("it has no exported signatures".into()),
            Err(error) => Err(format!("its exported signatures cannot be read: {error:#}")),
        };
        entry
    }

    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let limited = |file: &mut dyn Read| {
            let mut bytes = Vec::new();
            file.take(MAX_RESOURCE_BYTES + 1).read_to_end(&mut bytes)?;
            anyhow::ensure!(
                bytes.len() as u64 <= MAX_RESOURCE_BYTES,
                "it is larger than {} MiB",
                MAX_RESOURCE_BYTES >> 20
            );
            Ok(Some(bytes))
        };
        match &self.store {
            Store::Embedded(classes) => Ok(classes
                .iter()
                .find(|(class, _)| name.strip_suffix(".class") == Some(class))
                .map(|(_, bytes)| bytes.to_vec())),
            Store::Jar(archive) => match archive.lock().by_name(name) {
                Err(zip::result::ZipError::FileNotFound) => Ok(None),
                file => limited(&mut file?),
            },
            Store::Folder if !fs::exists(self.path.join(name))? => Ok(None),
            Store::Folder => limited(&mut File::open(self.path.join(name))?),
        }
    }
}
