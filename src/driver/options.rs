//! The settings of a check, as the library and the command line take them.

use crate::jvm::{Cache, Jdk};
use crate::patterns::Entry;
use crate::workspace::{Manner, Settings};
use anyhow::Result;
use std::path::PathBuf;
use std::time::Duration;

/// The settings of a check. Start from [`Options::default`]; each field is like the flag of its name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    pub strict: bool,
    pub javac: bool,
    /// Jars and folders.
    pub classpath: Vec<PathBuf>,
    /// Stub files, and folders of them.
    pub stubs: Vec<PathBuf>,
    pub encoding: Option<String>,
    pub exclude: Vec<String>,
    pub export: Option<PathBuf>,
    pub cache: bool,
    pub grade_timeout: Duration,
    pub java_home: Option<PathBuf>,
    pub release: Option<u32>,
    pub enable_preview: bool,
    pub infer: bool,
    /// Each is `PATTERN=GRADE`.
    pub grades: Vec<String>,
    pub baseline: Option<PathBuf>,
    /// Records the findings in the baseline first.
    pub(crate) writes_baseline: bool,
    pub(crate) unmatched_grades: Unmatched,
    /// Only for speed: the findings are the same either way.
    pub(crate) skips_bodies: bool,
    /// Otherwise no code of the project's runs.
    pub(crate) is_trusted: bool,
}

/// What to do about a pattern that matches nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Unmatched {
    #[default]
    Error,
    Warn,
    Ignore,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strict: false,
            javac: false,
            classpath: Vec::new(),
            stubs: Vec::new(),
            encoding: None,
            exclude: Vec::new(),
            export: None,
            cache: true,
            grade_timeout: Duration::from_secs(10),
            java_home: None,
            release: None,
            enable_preview: false,
            infer: false,
            grades: Vec::new(),
            baseline: None,
            writes_baseline: false,
            unmatched_grades: Unmatched::default(),
            skips_bodies: true,
            is_trusted: true,
        }
    }
}

impl Options {
    pub(super) fn patterns(&self) -> Result<Vec<Entry<'_>>> {
        self.grades.iter().map(|text| Entry::parse(text)).collect()
    }

    pub(super) fn settings(&self, manner: Manner, wants_all_kinds: bool) -> Result<Settings> {
        Ok(Settings {
            jdk: Jdk::find(self.java_home.as_deref())?
                .compiling_for(self.release, self.enable_preview)?,
            classpath: self.classpath.clone(),
            cache: if self.cache {
                Cache::of_user()
            } else {
                Cache::disabled()
            },
            grade_timeout: self.grade_timeout,
            is_strict: self.strict,
            wants_all_kinds,
            is_trusted: self.is_trusted,
            manner: if self.skips_bodies || manner == Manner::Remembering {
                manner
            } else {
                Manner::Thorough
            },
        })
    }
}
