//! Keeps compiled grade code, and what is known of jars and files, between runs. Any trouble with it only costs time.

use std::fs::{self, DirBuilder, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, io};

/// Past this size, the entries that were used longest ago are removed.
const MAX_BYTES: u64 = 64 << 20;

pub struct Cache {
    folder: Option<PathBuf>,
}

/// A digest of everything that a result depends on.
#[derive(Clone)]
pub struct Key(blake3::Hasher);

impl Key {
    /// Starts with this build of Gradus.
    pub fn new(purpose: &str) -> Key {
        Key(blake3::Hasher::new())
            .with(env!("CARGO_PKG_VERSION"))
            .with(env!("GRADUS_BUILD"))
            .with(purpose)
    }

    pub fn with(mut self, part: impl AsRef<[u8]>) -> Key {
        self.0
            .update(&(part.as_ref().len() as u64).to_le_bytes())
            .update(part.as_ref());
        self
    }

    pub fn digest(&self) -> blake3::Hash {
        self.0.finalize()
    }

    fn seal(&self, payload: &[u8]) -> blake3::Hash {
        self.clone().with(payload).0.finalize()
    }
}

impl Cache {
    pub fn disabled() -> Cache {
        Cache { folder: None }
    }

    pub fn of_user() -> Cache {
        let set = |name| {
            env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let standard = || {
            let in_home = || {
                Some(set("HOME")?.join(if cfg!(target_os = "macos") {
                    "Library/Caches"
                } else {
                    ".cache"
                }))
            };
            set("XDG_CACHE_HOME")
                .filter(|path| path.is_absolute())
                .or_else(|| set("LOCALAPPDATA"))
                .or_else(in_home)
        };
        let root = set("GRADUS_CACHE_DIR").or_else(|| Some(standard()?.join("gradus")));
        Cache {
            folder: root.map(|root| root.join("stage-one")),
        }
    }

    /// A folder for files that other programs are to open.
    pub fn folder_beside(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.with_file_name(name))
    }

    pub fn get(&self, key: &Key) -> Option<Vec<u8>> {
        let path = self
            .folder
            .as_ref()
            .filter(|folder| is_private(folder))?
            .join(key.digest().to_string());
        let entry = fs::read(&path).ok()?;
        let (seal, payload) = entry.split_first_chunk()?;
        let _ = File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        (key.seal(payload) == *seal).then(|| payload.to_vec())
    }

    pub fn put(&self, key: &Key, payload: &[u8]) {
        if let Some(folder) = &self.folder {
            let _ = write(folder, key, payload).and_then(|()| evict(folder));
        }
    }
}

fn write(folder: &Path, key: &Key, payload: &[u8]) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    if !is_private(folder) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut entry = tempfile::NamedTempFile::new_in(folder)?;
    entry.write_all(key.seal(payload).as_bytes())?;
    entry.write_all(payload)?;
    entry.persist(folder.join(key.digest().to_string()))?;
    Ok(())
}

fn evict(folder: &Path) -> io::Result<()> {
    let describe = |entry: fs::DirEntry| {
        let metadata = entry.metadata().ok()?;
        Some((
            metadata.modified().ok()?,
            metadata.len().max(4096),
            entry.path(),
        ))
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?
        .flatten()
        .filter_map(describe)
        .collect();
    entries.sort();
    let mut kept = 0;
    for (_, size, path) in entries.into_iter().rev() {
        kept += size;
        if kept > MAX_BYTES {
            let _ = fs::remove_file(path);
        }
    }
    Ok(())
}

/// Entries hold code that we run, so a folder that others can enter is not used.
#[cfg(unix)]
fn is_private(folder: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(folder)
        .is_ok_and(|folder| folder.uid() == super::process::user_id() && folder.mode() & 0o077 == 0)
}

#[cfg(not(unix))]
fn is_private(folder: &Path) -> bool {
    folder.is_dir()
}
