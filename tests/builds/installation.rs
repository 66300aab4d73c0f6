//! Runs `make install`, once, from a copy of the checkout that is then removed.

use crate::support::{GRADUS, Run, jdk, root};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use walkdir::WalkDir;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub struct Installation {
    /// Emptied at the start of each test run.
    pub folder: PathBuf,
    /// Kept between runs, apart from Gradus itself, so that Maven's own plugins are downloaded once.
    pub repository: PathBuf,
}

pub static INSTALLATION: LazyLock<Installation> = LazyLock::new(|| {
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let installation = Installation {
        folder: kept.join("installation"),
        repository: kept.join("maven-repository"),
    };
    for stale in [
        &installation.folder,
        &installation.repository.join("gradus"),
    ] {
        if stale.exists() {
            fs::remove_dir_all(stale).unwrap();
        }
    }
    let checkout = installation.folder.join("checkout");
    copy_checkout(&checkout);
    let mut make = building("make", &checkout);
    make.args(["install", "PROFILE=dev"])
        .arg(format!(
            "PREFIX={}",
            installation.folder.join("prefix").display()
        ))
        .arg(format!(
            "MAVEN_REPOSITORY={}",
            installation.repository.display()
        ));
    Run::of(&mut make).succeeded();
    fs::remove_dir_all(checkout).unwrap();
    installation
});

/// Short builds end before the optimising compiler pays off.
pub const QUICK_JVM: &str = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

impl Installation {
    pub fn binary(&self) -> PathBuf {
        self.folder.join("prefix/bin/gradus")
    }
}

/// A command whose Cargo reuses the dependencies that were compiled for the tests.
pub fn building(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .env(
            "CARGO_BUILD_BUILD_DIR",
            Path::new(GRADUS).ancestors().nth(2).unwrap(),
        )
        .env("CARGO_TARGET_DIR", folder.with_extension("target"))
        // Only our own crate has debug information, so this alone keeps the copy from replacing it.
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_INCREMENTAL", "1")
        .env("JAVA_HOME", jdk(17))
        .env("MAVEN_OPTS", QUICK_JVM);
    command
}

/// The files that a commit of the working tree would hold.
pub fn copy_checkout(to: &Path) {
    let listed = Run::of(Command::new("git").current_dir(root()).args([
        "ls-files",
        "-z",
        "-co",
        "--exclude-standard",
    ]));
    for name in listed
        .succeeded()
        .stdout
        .split('\0')
        .filter(|name| root().join(name).is_file())
    {
        copy_file(&root().join(name), &to.join(name));
    }
}

/// Leaves out what a build in `from` would have written.
pub fn copy_tree(from: &Path, to: &Path) {
    let is_output = |entry: &walkdir::DirEntry| {
        ["target", "build", ".gradle"]
            .iter()
            .any(|&name| entry.file_name() == name)
    };
    for entry in WalkDir::new(from)
        .into_iter()
        .filter_entry(|entry| !is_output(entry))
        .map(Result::unwrap)
    {
        if entry.file_type().is_file() {
            copy_file(
                entry.path(),
                &to.join(entry.path().strip_prefix(from).unwrap()),
            );
        }
    }
}

fn copy_file(from: &Path, to: &Path) {
    fs::create_dir_all(to.parent().unwrap()).unwrap();
    fs::copy(from, to).unwrap();
}
