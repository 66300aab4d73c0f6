//! The promises, as one check of some files, and on every fixture.

use crate::support::{Project, Run, jars_named_in, root};
use rayon::prelude::*;
use std::fs;

/// Imports move the lines, so a finding is known by its file, its code and its words.
fn errors(run: &Run) -> Vec<String> {
    let found = run
        .diagnostics()
        .into_iter()
        .filter(|found| found["severity"] == "error");
    let mut found: Vec<String> = found
        .map(|found| format!("{} {} {}", found["file"], found["code"], found["message"]))
        .collect();
    found.sort();
    found
}

/// Leaves the files annotated, and tells whether any changed.
pub fn assert_promises(project: &Project, files: &[&str], flags: &[&str]) -> bool {
    let texts = || {
        Vec::from_iter(
            files
                .iter()
                .map(|file| fs::read(project.path(file)).unwrap()),
        )
    };
    let before = texts();
    let show = || String::from_utf8_lossy(&before.concat()).into_owned();
    let inferred = errors(&project.check(&[files, flags, &["--infer"]].concat()));
    assert_eq!(texts(), before, "`check --infer` wrote to\n{}", show());
    let was_fine =
        inferred.is_empty() && errors(&project.check(&[files, flags].concat())).is_empty();
    project
        .gradus(&[&["infer", "--write"], files, flags].concat())
        .says("Inferred grades");
    let after = texts();
    if after == before {
        return false;
    }
    assert!(!was_fine, "passing code was changed:\n{}", show());
    assert_eq!(
        errors(&project.check(&[files, flags].concat())),
        inferred,
        "in\n{}",
        show()
    );
    let again = project.gradus(&[&["infer"], files, flags].concat());
    assert_eq!(again.stdout, "", "a second run changes\n{}", show());
    true
}

#[test]
fn they_hold_on_every_fixture() {
    let folder = root().join("fixtures");
    let paths = walkdir::WalkDir::new(&folder)
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let is_fixture = |path: &std::path::PathBuf| {
        path.extension().is_some_and(|end| end == "java")
            && !path.iter().any(|part| part == "support")
    };
    let project = Project::new();
    let changed = |path: &std::path::PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let written = text
            .lines()
            .filter_map(|line| line.strip_prefix("// flags:"))
            .flat_map(str::split_whitespace);
        let written: Vec<&str> = written.filter(|flag| *flag != "--infer").collect();
        if written.contains(&"--strict") {
            return false;
        }
        // Each has its own copy of the files that it names, since those may be annotated too.
        let name = path.strip_prefix(&folder).unwrap().to_str().unwrap();
        let home = name.trim_end_matches(".java");
        let copy = |file: &str| {
            project.write(
                &format!("{home}/{file}"),
                fs::read(folder.join(file)).unwrap(),
            );
            format!("{home}/{file}")
        };
        let (sources, others): (Vec<&str>, Vec<&str>) =
            written.iter().partition(|flag| flag.ends_with(".java"));
        let files: Vec<String> = [name].into_iter().chain(sources).map(copy).collect();
        let in_fixtures = |flag: &str| {
            if flag.contains('/') {
                folder.join(flag).display().to_string()
            } else {
                flag.into()
            }
        };
        let mut flags: Vec<String> = others.into_iter().map(in_fixtures).collect();
        flags.extend(
            jars_named_in(&text)
                .into_iter()
                .flat_map(|jars| ["-cp".into(), jars]),
        );
        let [files, flags] =
            [&files, &flags].map(|all| Vec::from_iter(all.iter().map(String::as_str)));
        let has_changed = assert_promises(&project, &files, &flags);
        if name.starts_with("inference") && jars_named_in(&text).is_none() {
            project.javac(&format!("{home}/classes"), "", &files);
        }
        has_changed
    };
    let fixtures: Vec<_> = paths.filter(is_fixture).collect();
    assert!(fixtures.par_iter().filter(|path| changed(path)).count() > 20);
}
