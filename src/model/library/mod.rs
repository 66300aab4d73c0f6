//! The compiled classes that sources can see: the JDK, our runtime and the classpath, read on demand.

pub mod class_file;
mod classpath;
mod compression;
mod entry;
mod image;
mod jar;
mod manifest;
pub mod modules;
mod multi_release;
pub mod signatures;

pub use entry::{Entry, Survey};

use super::{Problem, ProblemKind};
use crate::source::Place;
use anyhow::{Context, Result};
use class_file::ClassFile;
use classpath::Classpath;
use entry::package_of;
use image::Image;
use modules::Module;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Library {
    jdk: Image,
    /// Our runtime, then the classpath.
    pub entries: Vec<Arc<Entry>>,
    /// The entries that have classes in each package, in order.
    packages: FxHashMap<String, Vec<Arc<Entry>>>,
    /// The classpath, with what its manifests add.
    pub paths: Vec<PathBuf>,
    modules: Vec<Module>,
    problems: Mutex<Vec<Problem>>,
}

impl Library {
    /// The `release` chooses among the classes of a multi-release jar.
    pub fn open(
        image: &Path,
        runtime: Vec<(&'static str, &'static [u8])>,
        classpath: &[PathBuf],
        release: u32,
    ) -> Result<Library> {
        let jdk = Image::open(image)
            .with_context(|| format!("cannot read the JDK's classes in `{}`", image.display()))?;
        let Classpath {
            paths,
            mut entries,
            mut modules,
            problems,
        } = Classpath::open(classpath, release);
        entries.insert(0, Entry::runtime(runtime));
        modules.insert(0, Module::automatic("gradus".into(), &entries[..1]));
        let entries: Vec<Arc<Entry>> = entries.into_iter().map(Arc::new).collect();
        let mut packages: FxHashMap<String, Vec<Arc<Entry>>> = FxHashMap::default();
        for entry in &entries {
            for package in &entry.packages {
                packages
                    .entry(package.clone())
                    .or_default()
                    .push(entry.clone());
            }
        }
        Ok(Library {
            jdk,
            entries,
            packages,
            paths,
            modules,
            problems: Mutex::new(problems),
        })
    }

    /// The user's entries that hold something besides our runtime.
    pub fn classpath(&self) -> &[Arc<Entry>] {
        &self.entries[1..]
    }

    /// Those met so far.
    pub fn problems(&self) -> Vec<Problem> {
        self.problems.lock().clone()
    }

    /// Takes a package's internal name.
    pub fn has_package(&self, package: &str) -> bool {
        self.jdk.has_package(package) || self.packages.contains_key(package)
    }

    /// The first entry that has the class of this internal name.
    pub fn entry_of(&self, name: &str) -> Option<&Arc<Entry>> {
        let entries = self.packages.get(package_of(name))?;
        entries.iter().find(|entry| entry.classes.contains(name))
    }

    /// Takes a dotted name.
    pub fn is_jdk_package(&self, package: &str) -> bool {
        self.jdk.has_package(&package.replace('.', "/"))
    }

    /// Takes an internal name. Gives the class and its entry, which is nothing for the JDK.
    pub fn class(&self, name: &str) -> Option<(ClassFile, Option<&Arc<Entry>>)> {
        let (bytes, entry) = match self.jdk.class(name) {
            Some(bytes) => (bytes, None),
            None => {
                let entry = self.entry_of(name)?;
                (entry.read_class(name), Some(entry))
            }
        };
        match bytes.and_then(|bytes| ClassFile::parse(&bytes)) {
            Ok(class) => (class.name == name).then_some((class, entry)),
            Err(error) => {
                self.report_corrupt(entry.map(|entry| &**entry), name, &format!("{error:#}"));
                None
            }
        }
    }

    pub fn report_corrupt(&self, entry: Option<&Entry>, class: &str, cause: &str) {
        let home = entry.map_or("the JDK".into(), |entry| entry.path.display().to_string());
        let kind = ProblemKind::CorruptClass {
            class: class.into(),
            cause: cause.into(),
        };
        self.problems.lock().push(Problem {
            place: Place::Outside(home),
            kind,
        });
    }
}
