//! The built-in stubs, against the real JDKs and jars. `fixtures/stubs` has their verdicts.

mod support;

use std::collections::BTreeSet;
use std::fs;
use support::{Project, Run, actual_version, jars, jdk, root};

/// The methods that take a restricted value, and whose result holds nothing of it.
#[rustfmt::skip]
const RESULTS_THAT_HOLD_NOTHING: [&str; 28] = [
    // What a password unlocks.
    "getConnection", "getEntry", "getInstance", "getKey", "getPooledConnection", "getXAConnection", "password",
    // What had to be unrestricted when the object was made.
    "bits", "getAlgorithm", "getFormat", "getIterationCount", "getKeyLength", "getPublic", "getUserName",
    // Numbers of elements, which are never restricted, and tests.
    "allMatch", "allOf", "anyMatch", "count", "decode", "encode", "getCount", "isDestroyed", "isEmpty", "isPresent",
    "noneMatch", "read", "readNBytes", "remove",
];

fn libraries() -> String {
    format!("{}:{}", jars("web"), jars("helpers"))
}

/// Loads the built-in files as a user's stubs, which are reported where they match nothing.
fn findings_in_stubs(version: u32) -> Vec<String> {
    let project = Project::with(&[("A.java", "class A {}")]);
    let folder = root().join("stubs").display().to_string();
    let mut command = project.command(&["check", "A.java", "--format", "json"]);
    command.args(["--stubs", &folder, "--classpath", &libraries()]);
    let run = Run::of(command.env("JAVA_HOME", jdk(version)));
    run.succeeded().findings()
}

#[test]
fn every_stub_matches_a_real_member() {
    for version in [17, 25] {
        let mut findings = findings_in_stubs(version);
        // An older JDK lacks a few of the methods.
        if actual_version(version) < 25 {
            assert!(findings.len() < 40, "{findings:#?}");
            findings
                .retain(|found| !(found.contains("stubs/java.") && found.ends_with("unused-stub")));
        }
        assert_eq!(findings, [""; 0], "on JDK {version}");
    }
}

#[test]
fn no_stub_declassifies() {
    let mut found = BTreeSet::new();
    for file in fs::read_dir(root().join("stubs")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        // The results of an accumulator have the grade of its contents.
        let classes = text
            .split("\n}\n")
            .filter(|class| !class.contains("@Accumulator"));
        found.extend(
            classes
                .flat_map(str::lines)
                .filter_map(dropping_a_grade)
                .map(String::from),
        );
    }
    assert_eq!(found, RESULTS_THAT_HOLD_NOTHING.map(String::from).into());
}

/// The method's name, if it takes a `@Poly` value and its result does not have that grade.
fn dropping_a_grade(line: &str) -> Option<&str> {
    let (head, parameters) = line.split_once('(')?;
    let keeps_it = ["@Poly", "@Fresh", "void "]
        .iter()
        .any(|word| head.contains(word));
    // What a fed function gives is checked against the result's own type.
    let is_mapped = parameters.contains("@Fed") && head.contains("<U>");
    (parameters.contains("@Poly") && !keeps_it && !is_mapped).then(|| head.rsplit(' ').next())?
}

#[test]
fn the_fixtures_compile_against_the_real_libraries() {
    let entries = walkdir::WalkDir::new(root().join("fixtures/stubs")).into_iter();
    let paths = entries.map(|entry| entry.unwrap().path().display().to_string());
    let sources: Vec<String> = paths.filter(|path| path.ends_with(".java")).collect();
    assert!(!sources.is_empty());
    Project::new().javac(
        "classes",
        &libraries(),
        &Vec::from_iter(sources.iter().map(String::as_str)),
    );
}
