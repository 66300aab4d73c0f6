//! The user's answers to whether a folder's grade code may run. They are kept with the user's own
//! settings, where no project can put one.

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    folders: BTreeMap<PathBuf, bool>,
}

/// It holds for that very folder, and not for what is later cloned into it under another name.
pub fn answer_for(folder: &Path) -> Option<bool> {
    read(&file().ok()?).ok()?.folders.get(folder).copied()
}

pub fn remember(folder: &Path, is_trusted: bool) -> Result<()> {
    let file = file()?;
    let write = || -> Result<()> {
        let mut stored = read(&file)?;
        stored.folders.insert(folder.into(), is_trusted);
        let home = file.with_file_name("");
        std::fs::create_dir_all(&home)?;
        let mut new = tempfile::NamedTempFile::new_in(home)?;
        writeln!(new, "{}", serde_json::to_string_pretty(&stored)?)?;
        new.persist(&file)?;
        Ok(())
    };
    write().with_context(|| format!("cannot keep the answer in `{}`", file.display()))
}

fn read(file: &Path) -> Result<Stored> {
    let stored: Stored = match std::fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Ok(Stored {
                version: VERSION,
                folders: BTreeMap::new(),
            });
        }
        bytes => serde_json::from_slice(&bytes?)?,
    };
    if stored.version != VERSION {
        bail!(
            "it has version {}, and this Gradus reads {VERSION}",
            stored.version
        );
    }
    Ok(stored)
}

fn file() -> Result<PathBuf> {
    // A relative one would be in the project.
    let set = |name| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let home = set("XDG_CONFIG_HOME")
        .or_else(|| set("APPDATA"))
        .or_else(|| Some(set("HOME")?.join(".config")));
    Ok(home
        .context("there is no home folder to keep the answer in")?
        .join("gradus/trust.json"))
}
