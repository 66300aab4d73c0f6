//! The flags that say what to load and how, merged with the nearest `gradus.toml`. Flags win.

use super::nearest;
use crate::driver::{Needs, Options, Request, Unmatched};
use crate::report::Format;
use crate::source::{Encoding, SourceFile, paths, read_text};
use anyhow::{Context, Result, bail};
use serde::Deserialize;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use crate::live::SETTINGS_FILE as FILE_NAME;
const KEYS: [&str; 19] = [
    "paths",
    "strict",
    "javac",
    "release",
    "enable-preview",
    "classpath",
    "stubs",
    "encoding",
    "exclude",
    "export",
    "cache",
    "grade-timeout",
    "format",
    "deny-warnings",
    "allow-empty",
    "infer",
    "grades",
    "unmatched-grades",
    "baseline",
];

#[derive(Clone, clap::Args, Default)]
pub struct Project {
    /// Source files and folders [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Clone, clap::Args, Default)]
pub struct Flags {
    /// Follow the paper exactly: every declaration needs a grade
    #[arg(
        long,
        value_name = "BOOL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true"
    )]
    strict: Option<bool>,
    /// Also report plain Java errors
    #[arg(
        long,
        value_name = "BOOL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true"
    )]
    javac: Option<bool>,
    /// The Java release to compile for, as for javac [default: the JDK's own]
    #[arg(long, value_name = "N")]
    release: Option<u32>,
    /// Allow the JDK's preview features
    #[arg(
        long,
        value_name = "BOOL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true"
    )]
    enable_preview: Option<bool>,
    /// Accept paths that hold no source, or only excluded ones
    #[arg(
        long,
        value_name = "BOOL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true"
    )]
    allow_empty: Option<bool>,
    /// Jars, folders and `dir/*`, separated as for javac; also `-cp`
    #[arg(long, alias = "class-path", value_name = "PATHS")]
    classpath: Vec<OsString>,
    /// A stub file or a folder of them; may be repeated
    #[arg(long, value_name = "PATH")]
    stubs: Vec<PathBuf>,
    /// Grade declarations without editing them, as in `com.acme.User.password=@Private`; may be repeated
    #[arg(long, value_name = "PATTERN=GRADE")]
    grade: Vec<String>,
    /// What to do about a pattern that matches nothing [default: error]
    #[arg(long, value_enum, value_name = "ACTION")]
    unmatched_grades: Option<Unmatched>,
    /// The encoding of sources that have no byte-order mark [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Do not check files that match; their declarations still count. May be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Neither read nor write the cache of compiled grade classes
    #[arg(long)]
    no_cache: bool,
    /// How long one call of grade code may take [default: 10]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    grade_timeout: Option<f64>,
    /// The JDK to use [default: JAVA_HOME, then PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
    /// The settings file [default: the nearest gradus.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Analyse even the bodies that touch no grade
    #[arg(long, hide = true)]
    no_skipping: bool,
    /// Read no settings file
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

pub struct Settings {
    pub request: Request,
    pub options: Options,
    pub format: Option<Format>,
    pub denies_warnings: bool,
    /// The `gradus.toml` that was read.
    pub file: Option<PathBuf>,
}

impl Settings {
    pub fn or_current_folder(mut self) -> Settings {
        if self.request.paths.is_empty() {
            self.request.paths.push(".".into());
        }
        self
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Stored {
    paths: Vec<PathBuf>,
    strict: bool,
    javac: bool,
    release: Option<u32>,
    enable_preview: bool,
    classpath: Vec<PathBuf>,
    stubs: Vec<PathBuf>,
    encoding: Option<String>,
    exclude: Vec<String>,
    export: Option<PathBuf>,
    cache: Option<bool>,
    grade_timeout: Option<f64>,
    format: Option<Format>,
    deny_warnings: bool,
    allow_empty: bool,
    infer: bool,
    grades: toml::Table,
    unmatched_grades: Unmatched,
    baseline: Option<PathBuf>,
}

impl Project {
    /// With no paths from either place, the current folder is taken.
    pub fn settle(self) -> Result<Settings> {
        Ok(self.settle_without_default()?.or_current_folder())
    }

    pub fn settle_without_default(self) -> Result<Settings> {
        let Project { paths, flags } = self;
        let file = flags.config.or_else(|| {
            (!flags.no_config)
                .then(|| nearest_file(paths.first()))
                .flatten()
        });
        let stored = file
            .as_deref()
            .map(|file| read(file).with_context(|| format!("in `{}`", file.display())))
            .transpose()?
            .unwrap_or_default();
        let folder = file
            .as_deref()
            .map(std::path::absolute)
            .transpose()?
            .and_then(|file| Some(file.parent()?.to_owned()));
        let current = std::env::current_dir()?;
        let beside = |path: PathBuf| {
            let path = folder
                .as_ref()
                .map_or(path.clone(), |folder| folder.join(path));
            path.strip_prefix(&current)
                .map_or(path.clone(), |inside| Path::new(".").join(inside))
        };
        let either = |given: Vec<PathBuf>, stored: Vec<PathBuf>| {
            if given.is_empty() {
                stored.into_iter().map(beside).collect()
            } else {
                given
            }
        };
        let classpath = flags
            .classpath
            .iter()
            .flat_map(std::env::split_paths)
            .collect();
        let defaults = Options::default();
        let request = Request {
            paths: either(paths, stored.paths),
            base: folder.clone().filter(|_| flags.exclude.is_empty()),
            needs: if flags.allow_empty.unwrap_or(stored.allow_empty) {
                Needs::Nothing
            } else {
                Needs::Sources
            },
            ..Request::default()
        };
        let options = Options {
            strict: flags.strict.unwrap_or(stored.strict),
            javac: flags.javac.unwrap_or(stored.javac),
            classpath: either(classpath, stored.classpath)
                .into_iter()
                .flat_map(expand_wildcard)
                .collect(),
            stubs: either(flags.stubs, stored.stubs),
            encoding: flags.encoding.or(stored.encoding),
            exclude: if flags.exclude.is_empty() {
                stored.exclude
            } else {
                flags.exclude
            },
            export: stored.export.map(beside),
            cache: !flags.no_cache && stored.cache.unwrap_or(defaults.cache),
            grade_timeout: flags
                .grade_timeout
                .or(stored.grade_timeout)
                .map(seconds)
                .transpose()?
                .unwrap_or(defaults.grade_timeout),
            java_home: flags.java_home,
            infer: stored.infer,
            grades: merged_grades(&stored.grades, flags.grade)?,
            unmatched_grades: flags.unmatched_grades.unwrap_or(stored.unmatched_grades),
            baseline: stored.baseline.map(beside),
            writes_baseline: false,
            is_trusted: true,
            skips_bodies: !flags.no_skipping,
            release: flags.release.or(stored.release),
            enable_preview: flags.enable_preview.unwrap_or(stored.enable_preview),
        };
        Ok(Settings {
            request,
            options,
            format: stored.format,
            denies_warnings: stored.deny_warnings,
            file,
        })
    }
}

/// Looks upwards from the first path, then from the current folder.
fn nearest_file(first_path: Option<&PathBuf>) -> Option<PathBuf> {
    let starts = first_path
        .and_then(|path| paths::canonical(path).ok())
        .into_iter()
        .chain(std::env::current_dir().ok());
    starts.into_iter().find_map(|start| {
        start
            .ancestors()
            .map(|folder| folder.join(FILE_NAME))
            .find(|file| file.is_file())
    })
}

fn read(file: &Path) -> Result<Stored> {
    let source = SourceFile::new(String::new(), read_text(file, Encoding::default())?);
    let table: toml::Table = toml::from_str(source.text())?;
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        match nearest(key.trim_start_matches("no-"), KEYS) {
            Some(known) => bail!("unknown key `{key}`; did you mean `{known}`?"),
            None => bail!("unknown key `{key}`; the keys are {}", KEYS.join(", ")),
        }
    }
    Ok(toml::from_str(source.text())?)
}

/// A flag replaces only the entry with its own pattern, so that trying one more grade drops no other.
fn merged_grades(stored: &toml::Table, given: Vec<String>) -> Result<Vec<String>> {
    let mut grades = Vec::new();
    let mut pending = Vec::from_iter(stored.iter().map(|(key, value)| (key.clone(), value)));
    while let Some((pattern, value)) = pending.pop() {
        let is_replaced = |flag: &String| flag.split('=').next().map(str::trim) == Some(&pattern);
        match value {
            toml::Value::String(_) if given.iter().any(is_replaced) => {}
            toml::Value::String(grade) => grades.push(format!("{pattern}={grade}")),
            // TOML reads a dotted key without quotes as tables in tables.
            toml::Value::Table(inner) if !inner.is_empty() => pending.extend(
                inner
                    .iter()
                    .map(|(key, value)| (format!("{pattern}.{key}"), value)),
            ),
            _ => bail!("in `[grades]`, `{pattern}` must be a string, such as \"@Private\""),
        }
    }
    grades.extend(given);
    Ok(grades)
}

fn seconds(value: f64) -> Result<Duration> {
    let duration = Duration::try_from_secs_f64(value)
        .ok()
        .filter(|duration| duration.as_millis() > 0);
    duration.with_context(|| {
        format!("the grade timeout must be a positive number of seconds, not {value}")
    })
}

/// As for javac, `dir/*` means the jars in `dir`, and an empty entry the current folder.
fn expand_wildcard(entry: PathBuf) -> Vec<PathBuf> {
    if entry.as_os_str().is_empty() {
        return vec![".".into()];
    }
    if entry.file_name().is_none_or(|name| name != "*") {
        return vec![entry];
    }
    let files = entry
        .with_file_name(".")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|file| entry.with_file_name(file.file_name()));
    let mut jars: Vec<PathBuf> = files
        .filter(|file| {
            file.extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("jar"))
        })
        .collect();
    jars.sort();
    jars
}
