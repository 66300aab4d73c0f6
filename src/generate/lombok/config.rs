//! Reads `lombok.config`: the files from a source's folder upwards, and those that they import.

use crate::source::MAX_FILE_BYTES;
use anyhow::{Context, Result, bail};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FILE_NAME: &str = "lombok.config";

/// The settings of each folder that has been asked for.
#[derive(Default)]
pub struct Configs(Mutex<FxHashMap<PathBuf, Arc<Config>>>);

#[derive(Clone, Default)]
pub struct Config {
    /// By key in lower case. A key that is no list has one value.
    values: FxHashMap<String, Vec<String>>,
    /// Why some settings could not be read.
    pub trouble: Option<String>,
}

/// A file, or an entry of an archive.
#[derive(Clone, PartialEq)]
struct Address {
    file: PathBuf,
    entry: Option<PathBuf>,
}

/// The lines of one `lombok.config` and of its imports, those that count least first.
#[derive(Default)]
struct Reader {
    lines: Vec<String>,
    visited: Vec<Address>,
}

impl Configs {
    /// A source that is not on disk has no settings.
    pub fn of_source(&self, name: &str) -> Arc<Config> {
        let path = std::path::absolute(name).ok().filter(|path| path.is_file());
        let folder = path.as_deref().and_then(Path::parent);
        folder.map_or_else(Arc::default, |folder| self.of_folder(&without_dots(folder)))
    }

    fn of_folder(&self, folder: &Path) -> Arc<Config> {
        if let Some(known) = self.0.lock().get(folder) {
            return known.clone();
        }
        let above = || {
            let parent = folder.parent();
            parent.map_or_else(Arc::default, |parent| self.of_folder(parent))
        };
        let file = folder.join(FILE_NAME);
        let config = if file.is_file() {
            Arc::new(Config::read(file, above))
        } else {
            above()
        };
        self.0.lock().insert(folder.into(), config.clone());
        config
    }
}

impl Config {
    pub fn text(&self, key: &str) -> Option<&str> {
        self.list(key).last().map(String::as_str)
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.text(key)
            .map(|value| value.eq_ignore_ascii_case("true"))
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.text(key)
            .is_some_and(|found| found.eq_ignore_ascii_case(value))
    }

    pub fn list(&self, key: &str) -> &[String] {
        if self.values.is_empty() {
            return &[];
        }
        self.values
            .get(&key.to_lowercase())
            .map_or(&[], Vec::as_slice)
    }

    fn read(file: PathBuf, above: impl Fn() -> Arc<Config>) -> Config {
        let mut reader = Reader::default();
        let outcome = reader.read(Address { file, entry: None });
        let on_top_of = |mut config: Config| {
            reader.lines.iter().for_each(|line| config.apply(line));
            config
        };
        let mut config = on_top_of(Config::default());
        if !config.is("config.stopBubbling", "true") {
            config = on_top_of(Config::clone(&above()));
        }
        if let Err(error) = outcome {
            config.trouble = Some(format!("{error:#}"));
        }
        config
    }

    /// Lombok only warns of a line that it does not understand.
    fn apply(&mut self, line: &str) {
        let Some((left, value)) = line.split_once('=') else {
            if let Some(key) = line.strip_prefix("clear ") {
                self.values.remove(&key.trim().to_lowercase());
            }
            return;
        };
        let (key, value) = (left.trim_end_matches(['+', '-']).trim(), value.trim());
        let values = self.values.entry(key.to_lowercase()).or_default();
        values.retain(|known| left.ends_with(['+', '-']) && known != value);
        if !left.ends_with('-') {
            values.push(value.into());
        }
    }
}

impl Reader {
    /// Of two imports of one file, the later counts.
    fn read(&mut self, address: Address) -> Result<()> {
        if self.visited.contains(&address) {
            return Ok(());
        }
        self.visited.push(address.clone());
        let text = address
            .text()
            .with_context(|| format!("`{}` cannot be read", address.file.display()))?;
        let lines = text.lines().map(str::trim);
        let (imports, own): (Vec<&str>, Vec<&str>) = lines
            .filter(|line| !line.starts_with('#'))
            .partition(|line| line.starts_with("import "));
        self.lines.splice(..0, own.into_iter().map(String::from));
        for import in imports.into_iter().rev() {
            self.read(address.imported(import["import ".len()..].trim())?)?;
        }
        Ok(())
    }
}

impl Address {
    fn text(&self) -> Result<String> {
        if !self.file.is_file() {
            bail!("there is no such file");
        }
        let (file, limit, mut bytes) = (File::open(&self.file)?, MAX_FILE_BYTES as u64, Vec::new());
        match &self.entry {
            None => file.take(limit).read_to_end(&mut bytes)?,
            Some(entry) => {
                let mut archive = zip::ZipArchive::new(file)?;
                let name = entry.to_string_lossy().replace('\\', "/");
                let entry = archive.by_name(name.trim_start_matches('/'))?;
                entry.take(limit).read_to_end(&mut bytes)?
            }
        };
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn imported(&self, written: &str) -> Result<Address> {
        let beside = |path: &Path, other: &str| without_dots(&path.with_file_name(other));
        if let Some(entry) = &self.entry {
            return Ok(Address {
                file: self.file.clone(),
                entry: Some(beside(entry, written)),
            });
        }
        let written = with_variables(written)?;
        let is_archive = written.ends_with(".zip") || written.ends_with(".jar");
        let (file, entry) = match written.split_once('!') {
            Some((file, entry)) => (file, Some(entry)),
            None => (&*written, is_archive.then_some(FILE_NAME)),
        };
        Ok(Address {
            file: beside(&self.file, file),
            entry: entry.map(PathBuf::from),
        })
    }
}

/// Puts in the home folder for a leading `~`, and an environment variable for each `<NAME>`.
fn with_variables(path: &str) -> Result<String> {
    let (mut whole, mut rest) = match path.strip_prefix('~').zip(std::env::home_dir()) {
        Some((rest, home)) => (home.display().to_string(), rest),
        None => (String::new(), path),
    };
    while let Some((before, after)) = rest.split_once('<')
        && let Some((name, after)) = after.split_once('>')
    {
        let value = std::env::var(name).ok();
        whole += before;
        whole += &value.with_context(|| format!("`{FILE_NAME}` needs the variable `{name}`"))?;
        rest = after;
    }
    Ok(whole + rest)
}

/// Lombok goes up by the path's text, and follows no link.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            std::path::Component::ParentDir => _ = plain.pop(),
            std::path::Component::CurDir => {}
            _ => plain.push(part),
        }
    }
    plain
}
