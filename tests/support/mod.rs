//! What the integration tests share: scratch projects, the real binary, the installed JDKs, and pinned jars.

// Each test binary uses a part of this.
#![allow(dead_code)]

mod jars;
mod jdks;

#[allow(unused_imports)]
pub use jars::{jars, jars_named_in};
#[allow(unused_imports)]
pub use jdks::{actual_version, jdk};
use serde_json::Value;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

pub const GRADUS: &str = env!("CARGO_BIN_EXE_gradus");

/// A temporary folder to run commands in, with a cache of its own.
pub struct Project {
    folder: TempDir,
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Project {
    pub fn new() -> Project {
        Project {
            folder: TempDir::new().unwrap(),
        }
    }

    pub fn with(files: &[(&str, &str)]) -> Project {
        let project = Project::new();
        files
            .iter()
            .for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Any program, set up to run here.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("GRADUS_CACHE_DIR", self.path(".cache"));
        command
    }

    /// A tool of the JDK. It ends before the optimising compiler would pay off.
    pub fn tool(&self, version: u32, name: &str) -> Command {
        let mut command = self.program(jdk(version).join("bin").join(name));
        command.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]);
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(GRADUS);
        command.args(arguments);
        command
    }

    pub fn gradus(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// `gradus check --format json` with more arguments.
    pub fn check(&self, arguments: &[&str]) -> Run {
        self.gradus(&[&["check", "--format", "json"], arguments].concat())
    }

    /// Compiles sources into `output`, against the runtime jar and `classpath`.
    pub fn javac(&self, output: &str, classpath: &str, sources: &[&str]) {
        self.gradus(&["runtime-jar", ".runtime/gradus.jar"])
            .succeeded();
        let classpath = format!(".runtime/gradus.jar:{classpath}");
        Run::of(
            self.tool(17, "javac")
                .args(["-d", output, "-cp", &classpath])
                .args(sources),
        )
        .succeeded();
    }

    pub fn jar(&self, jar: &str, folder: &str) {
        Run::of(self.tool(17, "jar").args(["cf", jar, "-C", folder, "."])).succeeded();
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        Run::from(
            command
                .output()
                .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")),
        )
    }

    #[track_caller]
    pub fn exited(&self, status: i32) -> &Run {
        assert_eq!(
            self.status,
            Some(status),
            "stdout:\n{}\nstderr:\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn succeeded(&self) -> &Run {
        self.exited(0)
    }

    /// Asserts that the text is on stdout or stderr.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Run {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` in:\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn diagnostics(&self) -> Vec<Value> {
        let report: Value = serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in:\n{}\n{}", self.stdout, self.stderr));
        report["diagnostics"].as_array().unwrap().clone()
    }

    /// Each JSON diagnostic as `file:line code`.
    #[track_caller]
    pub fn findings(&self) -> Vec<String> {
        let describe = |found: &Value| {
            format!(
                "{}:{} {}",
                found["file"].as_str().unwrap(),
                found["line"],
                found["code"].as_str().unwrap()
            )
        };
        self.diagnostics().iter().map(describe).collect()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}
