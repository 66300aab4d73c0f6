//! Checks every file under `fixtures/<topic>/` and compares the findings with the marks in it.
//!
//! A line that ends in `//~ code code…` must have exactly those findings, and no other line may
//! have any. A code is written once for each finding, and `warning:code` marks a warning. `// flags: …` adds arguments, with paths relative to
//! `fixtures/`. Folders called `support` hold files that others name that way.
//! `// jars: NAME…` puts the jars that `fixtures/support/NAME.jars` lists on the classpath.

mod support;

use rayon::prelude::*;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use support::{GRADUS, Run, jars_named_in, jdk, root};

/// Empty at the start, and shared, so that each fixture's grade code is compiled once for each JDK.
static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fixtures-cache");
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    folder
});
static ON_JDK_17: LazyLock<Vec<(PathBuf, Run)>> = LazyLock::new(|| reports(17, &[]));

fn fixtures() -> Vec<PathBuf> {
    let folder = root().join("fixtures");
    let files = walkdir::WalkDir::new(&folder)
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let files = files.map(|path| path.strip_prefix(&folder).unwrap().to_owned());
    files
        .filter(|path| {
            path.extension()
                .is_some_and(|end| end == "java" || end == "gfj")
                && !path.iter().any(|part| part == "support")
        })
        .collect()
}

fn run(fixture: &Path, version: u32, arguments: &[&str]) -> Run {
    let text = fs::read_to_string(root().join("fixtures").join(fixture)).unwrap();
    let flags = text
        .lines()
        .filter_map(|line| line.strip_prefix("// flags:"))
        .flat_map(str::split_whitespace);
    let mut command = Command::new(GRADUS);
    command.arg("check").args(arguments);
    if let Some(classpath) = jars_named_in(&text) {
        command.args(["--classpath", &classpath]);
    }
    Run::of(
        command
            .current_dir(root().join("fixtures"))
            .env("GRADUS_CACHE_DIR", &*CACHE)
            .env("JAVA_HOME", jdk(version))
            .arg(fixture)
            .args(flags),
    )
}

fn expected(fixture: &Path) -> Vec<(String, u64, String)> {
    let text = fs::read_to_string(root().join("fixtures").join(fixture)).unwrap();
    let marked = text
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((line.rsplit_once("//~")?.1, number)));
    marked
        .flat_map(|(codes, number)| {
            codes
                .split_whitespace()
                .map(move |code| (fixture.display().to_string(), number, code.to_owned()))
        })
        .collect()
}

fn reports(version: u32, flags: &[&str]) -> Vec<(PathBuf, Run)> {
    let arguments = [&["--format", "json"], flags].concat();
    let fixtures = fixtures();
    assert!(!fixtures.is_empty());
    let with_report = |fixture: PathBuf| {
        let report = run(&fixture, version, &arguments);
        (fixture, report)
    };
    fixtures.into_par_iter().map(with_report).collect()
}

fn disagreements((fixture, run): &(PathBuf, Run)) -> Vec<String> {
    let describe = |found: &serde_json::Value| {
        let prefix = if found["severity"] == "warning" {
            "warning:"
        } else {
            ""
        };
        (
            found["file"].as_str().unwrap().to_owned(),
            found["line"].as_u64().unwrap(),
            format!("{prefix}{}", found["code"].as_str().unwrap()),
        )
    };
    let mut found: Vec<_> = run.diagnostics().iter().map(describe).collect();
    run.exited(
        found
            .iter()
            .any(|(.., code)| !code.starts_with("warning:"))
            .into(),
    );
    let mut wrong = Vec::new();
    for mark in expected(fixture) {
        match found.iter().position(|finding| *finding == mark) {
            Some(index) => drop(found.remove(index)),
            None => wrong.push(format!("{}:{}: missing {}", mark.0, mark.1, mark.2)),
        }
    }
    wrong.extend(
        found
            .iter()
            .map(|(file, line, code)| format!("{file}:{line}: unexpected {code}")),
    );
    wrong
}

fn assert_marks_hold(reports: &[(PathBuf, Run)]) {
    let wrong: Vec<String> = reports.iter().flat_map(disagreements).collect();
    assert!(wrong.is_empty(), "\n{}\n", wrong.join("\n"));
}

#[test]
fn findings_match_the_marks_on_jdk_17() {
    assert_marks_hold(&ON_JDK_17);
}

#[test]
fn findings_match_the_marks_on_jdk_25() {
    assert_marks_hold(&reports(25, &[]));
}

#[test]
fn skipping_bodies_changes_no_finding() {
    for (skipping, whole) in ON_JDK_17.iter().zip(reports(17, &["--no-skipping"])) {
        assert_eq!(*skipping, whole);
    }
}

#[test]
fn messages_read_as_recorded() {
    for fixture in fixtures()
        .iter()
        .filter(|fixture| fixture.starts_with("messages"))
    {
        insta::assert_snapshot!(
            fixture.file_stem().unwrap().to_str().unwrap(),
            run(fixture, 17, &[]).stdout
        );
    }
}
