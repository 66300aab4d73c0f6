//! The compiled classes that sources can see: the JDK, our runtime and the classpath, read on demand.

pub mod class_file;
mod classpath;
mod compression;
mod entry;
mod image;
mod manifest;
pub mod modules;
mod multi_release;
pub mod signatures;

pub use entry::Entry;

use crate::diagnostic::{Code, Diagnostic, Place};
use anyhow::{Context, Result};
use class_file::ClassFile;
use classpath::Classpath;
use image::Image;
use modules::Module;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};

pub struct Library {
    jdk: Image,
    /// Our runtime, then the classpath.
    pub entries: Vec<Entry>,
    /// The classpath, with what its manifests add.
    pub paths: Vec<PathBuf>,
    modules: Vec<Module>,
    problems: Mutex<Vec<Diagnostic>>,
}

impl Library {
    /// The `release` chooses among the classes of a multi-release jar.
    pub fn open(
        image: &Path,
        runtime: Vec<(&'static str, &'static [u8])>,
        classpath: &[PathBuf],
        release: u32,
    ) -> Result<Library> {
        let jdk =
            Image::open(image).with_context(|| format!("cannot read the JDK's classes in `{}`", image.display()))?;
        let Classpath { paths, mut entries, mut modules, problems } = Classpath::open(classpath, release);
        entries.insert(0, Entry::runtime(runtime));
        modules.insert(0, Module::automatic("gradus".into(), &entries[..1]));
        Ok(Library { jdk, entries, paths, modules, problems: Mutex::new(problems) })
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
}
