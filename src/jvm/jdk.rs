//! Locates the JDK: a given folder, else `JAVA_HOME`, else `PATH`.

use super::layouts::tool_under;
use super::{Language, options};
use crate::source::paths::canonical;
use anyhow::{Context, Result, bail};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const OLDEST_VERSION: u32 = 17;
const ADVICE: &str = "install a JDK, version 17 or later (on Debian: `apt install default-jdk-headless`), and put it on PATH or in JAVA_HOME";

/// A JDK, and the Java that its compiler is asked to accept.
#[derive(Clone, Debug)]
pub struct Jdk {
    pub(super) home: PathBuf,
    /// The text of its `release` file.
    description: String,
    version: Option<u32>,
    pub(super) language: Language,
}

impl Jdk {
    pub fn find(home: Option<&Path>) -> Result<Jdk> {
        let from_environment = || {
            env::var_os("JAVA_HOME")
                .filter(|home| !home.is_empty())
                .map(PathBuf::from)
        };
        let home = home
            .map(Path::to_owned)
            .or_else(from_environment)
            .or_else(on_path);
        let home = home.with_context(|| format!("no JDK found: {ADVICE}"))?;
        Jdk::at(&home)
            .map_err(|problem| anyhow::anyhow!("`{}` {problem}: {ADVICE}", home.display()))
    }

    pub fn compiling_for(self, release: Option<u32>, has_preview: bool) -> Result<Jdk> {
        let language = Language::new(release, has_preview, self.version);
        Ok(Jdk {
            language: language
                .with_context(|| format!("with the JDK in `{}`", self.home.display()))?,
            ..self
        })
    }

    /// The release that javac compiles for. If the JDK does not say what it is, the newest there
    /// may be.
    pub fn release(&self) -> u32 {
        self.language
            .release
            .or(self.version)
            .unwrap_or(i32::MAX as u32)
    }

    /// The image that holds the JDK's own classes.
    pub fn modules(&self) -> PathBuf {
        image_in(&self.home)
    }

    pub(super) fn library(&self) -> PathBuf {
        let libraries = self.home.join(if cfg!(windows) { "bin" } else { "lib" });
        libraries
            .join("server")
            .join(format!("{DLL_PREFIX}jvm{DLL_SUFFIX}"))
    }

    /// Changes whenever the JDK or the language does.
    pub fn identity(&self) -> String {
        let modules = fs::metadata(self.modules())
            .map(|file| (file.len(), file.modified().ok()))
            .ok();
        format!(
            "{:?} {} {modules:?} {:?}",
            self.home, self.description, self.language
        )
    }

    fn at(home: &Path) -> Result<Jdk> {
        let home = true_home(&canonical(home).ok().context("does not exist")?);
        let description = fs::read_to_string(home.join("release")).unwrap_or_default();
        let version = description
            .lines()
            .find_map(|line| line.strip_prefix("JAVA_VERSION=\""));
        let version = version.and_then(|version| {
            version
                .split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse::<u32>()
                .ok()
        });
        let jdk = Jdk {
            home,
            description,
            version,
            language: Language::default(),
        };
        let has_tool = |tool| jdk.home.join(format!("bin/{tool}{EXE_SUFFIX}")).exists();
        if version.is_some_and(|version| version < OLDEST_VERSION) {
            bail!("is older than Java {OLDEST_VERSION}");
        } else if has_tool("java") && !has_tool("javac") {
            bail!("is a Java runtime without a compiler");
        } else if !has_tool("javac") || !jdk.modules().is_file() || !jdk.library().exists() {
            bail!("is not a JDK");
        }
        Ok(jdk)
    }
}

fn image_in(home: &Path) -> PathBuf {
    home.join("lib").join("modules")
}

fn is_installation(home: &Path) -> bool {
    image_in(home).is_file() || home.join("release").is_file()
}

/// What is given as a home may only wrap the JDK, as Homebrew's does, or link to its tools, as
/// `/usr` does.
fn true_home(given: &Path) -> PathBuf {
    let behind_tools = || home_of_tools(|name| tool_under(given, name));
    if image_in(given).is_file() {
        given.to_owned()
    } else {
        behind_tools().unwrap_or_else(|| given.to_owned())
    }
}

fn on_path() -> Option<PathBuf> {
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH")?).collect();
    home_of_tools(|name| {
        folders
            .iter()
            .map(|folder| folder.join(format!("{name}{EXE_SUFFIX}")))
            .find(|path| path.is_file())
    })
}

fn home_of_tools(find: impl Fn(&str) -> Option<PathBuf>) -> Option<PathBuf> {
    let tool = canonical(&find("javac").or_else(|| find("java"))?).ok()?;
    let home = tool.parent()?.parent()?;
    if is_installation(home) {
        Some(home.to_owned())
    } else {
        ask_launcher(&find("java")?)
    }
}

/// A shim, as on macOS or from a version manager: only the launcher knows its home.
fn ask_launcher(java: &Path) -> Option<PathBuf> {
    let mut command = Command::new(java);
    // A shim starts the `java` in JAVA_HOME, which may be the shim again.
    for variable in options::STANDARD_VARIABLES
        .into_iter()
        .chain(["JAVA_HOME", "JDK_JAVA_OPTIONS"])
    {
        command.env_remove(variable);
    }
    let settings = command
        .args(["-XshowSettings:properties", "-version"])
        .output()
        .ok()?
        .stderr;
    let settings = String::from_utf8_lossy(&settings);
    canonical(Path::new(
        settings
            .lines()
            .find_map(|line| line.trim().strip_prefix("java.home = "))?,
    ))
    .ok()
}
