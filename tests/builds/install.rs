//! Each way of installing the binary gives one that works when its sources are gone.

use crate::example::Example;
use crate::installation::{INSTALLATION, VERSION, building, copy_checkout};
use crate::support::Run;
use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// Cargo names its copies of a repository after it.
const CLONE: &str = "gradus-install-test";

#[track_caller]
fn assert_checks_the_example(binary: &Path) {
    let example = Example::copy("maven");
    let check = || {
        Run::of(
            example
                .program(binary)
                .args(["check", "--format", "concise"])
                .arg(example.path("")),
        )
    };
    check().succeeded().says("no errors");
    let places = [example.plant_overuse(), example.plant_leak()];
    check()
        .exited(1)
        .says(&places[0])
        .says("error[overuse]")
        .says(&places[1])
        .says("error[grade-mismatch]");
}

/// `make install` runs `cargo install --path .`.
#[test]
fn from_a_checkout() {
    assert_checks_the_example(&INSTALLATION.binary());
}

#[test]
fn from_a_git_url() {
    let (clone, prefix) = (
        INSTALLATION.folder.join(CLONE),
        INSTALLATION.folder.join("from-git"),
    );
    copy_checkout(&clone);
    let identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ];
    for step in [
        &["init"][..],
        &["add", "."],
        &["commit", "--message", "Everything"],
    ] {
        Run::of(building("git", &clone).args(identity).args(step)).succeeded();
    }
    let url = format!("file://{}", clone.display());
    let mut cargo = building("cargo", &clone);
    Run::of(
        cargo
            .args(["install", "--debug", "--locked", "--git", &url, "--root"])
            .arg(&prefix),
    )
    .succeeded();
    fs::remove_dir_all(clone).unwrap();
    remove_cargos_copies();
    assert_checks_the_example(&prefix.join("bin/gradus"));
}

/// Cargo builds in a checkout of its own, which the binary must not need either.
fn remove_cargos_copies() {
    let home = env::var_os("CARGO_HOME")
        .map_or_else(|| env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    for folder in ["git/checkouts", "git/db"] {
        let entries = fs::read_dir(home.join(folder)).unwrap().map(Result::unwrap);
        let ours = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(CLONE));
        assert!(
            ours.map(|entry| fs::remove_dir_all(entry.path()).unwrap())
                .count()
                > 0,
            "no copy in {folder}"
        );
    }
}

#[test]
fn from_a_package() {
    // Unpacked where `make install` was run, the crate compiles incrementally.
    let (sources, prefix) = (
        INSTALLATION.folder.join("checkout"),
        INSTALLATION.folder.join("from-package"),
    );
    copy_checkout(&sources);
    Run::of(building("cargo", &sources).args([
        "package",
        "--locked",
        "--no-verify",
        "--allow-dirty",
    ]))
    .succeeded();
    fs::remove_dir_all(&sources).unwrap();
    fs::create_dir(&sources).unwrap();
    let package = INSTALLATION
        .folder
        .join(format!("checkout.target/package/gradus-{VERSION}.crate"));
    // With the package's old dates, Cargo would take its last build for current and compile nothing.
    Run::of(
        building("tar", &sources)
            .args(["-m", "--strip-components=1", "-xzf"])
            .arg(package),
    )
    .succeeded();
    let mut cargo = building("cargo", &sources);
    Run::of(
        cargo
            .args(["install", "--debug", "--locked", "--path", ".", "--root"])
            .arg(&prefix),
    )
    .succeeded()
    .says(&format!("Compiling gradus v{VERSION}"));
    fs::remove_dir_all(sources).unwrap();
    assert_checks_the_example(&prefix.join("bin/gradus"));
}

#[test]
fn the_runtime_jar_holds_the_annotations_and_not_the_bridge() {
    let jar = INSTALLATION.repository.join(format!(
        "gradus/gradus-runtime/{VERSION}/gradus-runtime-{VERSION}.jar"
    ));
    let archive = zip::ZipArchive::new(File::open(jar).unwrap()).unwrap();
    assert!(archive.index_for_name("gradus/Once.class").is_some());
    assert!(
        !archive
            .file_names()
            .flatten()
            .any(|name| name.starts_with("gradus/bridge"))
    );
}
