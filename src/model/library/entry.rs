//! One place that classes come from: a jar, one version in a multi-release jar, a folder, or our runtime.

use super::jar::Jar;
use super::signatures::{self, ExportFault, Signatures};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// A class file or an export larger than this is taken for corrupt.
const MAX_RESOURCE_BYTES: u64 = 64 << 20;

pub struct Entry {
    pub path: PathBuf,
    store: Store,
    /// Internal names (`a/Outer$Inner`).
    pub classes: BTreeSet<String>,
    pub(super) packages: BTreeSet<String>,
    /// The exported signatures, or why there are none to use.
    pub signatures: Result<Signatures, ExportFault>,
    fingerprint: OnceLock<Vec<u8>>,
    /// Filled by whoever first needs it.
    pub survey: OnceLock<Survey>,
}

/// What only reading every class of an entry can tell. Names are internal.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Survey {
    /// What its classes extend from other entries.
    pub supertypes: BTreeSet<String>,
    pub annotations: BTreeSet<String>,
    /// The classes that cannot be read, each with the cause.
    pub corrupt: Vec<(String, String)>,
}

pub(super) enum Store {
    Embedded(Vec<(&'static str, &'static [u8])>),
    /// The folder is empty for the root of the archive, and otherwise ends with a slash.
    Jar {
        archive: Arc<Jar>,
        folder: String,
    },
    Folder(PathBuf),
}

impl Entry {
    pub fn read_class(&self, name: &str) -> Result<Vec<u8>> {
        self.store
            .read(&format!("{name}.class"))?
            .context("it is gone")
    }

    /// Changes whenever a file in the entry does.
    pub fn fingerprint(&self) -> &[u8] {
        self.fingerprint.get_or_init(|| self.digest())
    }

    fn digest(&self) -> Vec<u8> {
        let mut digest = blake3::Hasher::new();
        match &self.store {
            Store::Jar { archive, folder } => {
                digest
                    .update(folder.as_bytes())
                    .update(archive.digest.as_bytes());
            }
            Store::Folder(_) | Store::Embedded(_) => {
                for class in &self.classes {
                    digest
                        .update(class.as_bytes())
                        .update(&self.read_class(class).unwrap_or_default());
                }
            }
        }
        digest.finalize().as_bytes().to_vec()
    }

    pub(super) fn runtime(classes: Vec<(&'static str, &'static [u8])>) -> Entry {
        let names = classes.iter().map(|(name, _)| name.to_string()).collect();
        Entry::new("the Gradus runtime".into(), Store::Embedded(classes), names)
    }

    /// Takes the names of the store's files. A copy of our runtime among them is left out.
    pub(super) fn of_files<'f>(
        path: PathBuf,
        store: Store,
        files: impl Iterator<Item = &'f str>,
    ) -> Entry {
        let is_foreign = |name: &&str| {
            !name.starts_with("META-INF/")
                && !name.ends_with("-info")
                && !["gradus", "gradus/std", "gradus/stub"].contains(&package_of(name))
        };
        let classes = files
            .filter_map(|file| file.strip_suffix(".class"))
            .filter(is_foreign);
        Entry::new(path, store, classes.map(String::from).collect())
    }

    pub(super) fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.store.read(name)
    }

    fn new(path: PathBuf, store: Store, classes: BTreeSet<String>) -> Entry {
        let mut packages: Vec<&str> = classes.iter().map(|name| package_of(name)).collect();
        packages.dedup();
        let packages = packages.into_iter().map(String::from).collect();
        let signatures = match store.read(signatures::PATH) {
            Ok(Some(bytes)) => Signatures::parse(&bytes),
            Ok(None) => Err(ExportFault::Absent),
            Err(error) => Err(ExportFault::Unreadable(format!("{error:#}"))),
        };
        Entry {
            path,
            store,
            classes,
            packages,
            signatures,
            fingerprint: OnceLock::new(),
            survey: OnceLock::new(),
        }
    }
}

impl Store {
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let limited = |file: &mut dyn Read| {
            let mut bytes = Vec::new();
            file.take(MAX_RESOURCE_BYTES + 1).read_to_end(&mut bytes)?;
            ensure!(
                bytes.len() as u64 <= MAX_RESOURCE_BYTES,
                "it is larger than {} MiB",
                MAX_RESOURCE_BYTES >> 20
            );
            Ok(Some(bytes))
        };
        match self {
            Store::Embedded(classes) => Ok(classes
                .iter()
                .find(|(class, _)| name.strip_suffix(".class") == Some(class))
                .map(|(_, bytes)| bytes.to_vec())),
            Store::Jar { archive, folder } => match archive.file(&format!("{folder}{name}"))? {
                Some(mut file) => limited(&mut file),
                None => Ok(None),
            },
            Store::Folder(folder) if !fs::exists(folder.join(name))? => Ok(None),
            Store::Folder(folder) => limited(&mut File::open(folder.join(name))?),
        }
    }
}

pub(super) fn package_of(class: &str) -> &str {
    class.rsplit_once('/').map_or("", |(package, _)| package)
}
