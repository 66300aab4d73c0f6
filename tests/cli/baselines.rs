//! `--write-baseline` and `--baseline`.

use crate::support::Project;
use crate::{CLEAN, TWICE};
use std::fs;

fn leaking(body: &str) -> String {
    format!(
        "class A {{\n  void go(@gradus.std.Private String key, boolean on) {{\n{body}\n  }}\n}}"
    )
}

#[test]
fn only_new_findings_fail() {
    let project = Project::with(&[]);
    project.write(
        "src/A.java",
        leaking("if (on) System.out.println(\"a\" + key);"),
    );
    let record = project.gradus(&["check", "--write-baseline=config/known.json"]);
    record
        .succeeded()
        .says("no errors; 1 finding in the baseline.");
    project.write("gradus.toml", "baseline = 'config/known.json'");
    let recorded = fs::read_to_string(project.path("config/known.json")).unwrap();
    assert!(
        recorded.contains("\"file\": \"../src/A.java\""),
        "{recorded}"
    );
    let saved = format!("\u{feff}{}", recorded.replace('\n', "\r\n"));
    project.write("config/known.json", saved);

    let moved = "\nif (on) { System.out\n  .println( \"a\"+key /* why */ ); }";
    project.write("src/A.java", leaking(moved));
    let run = project.check(&["src/A.java", "--export=out"]);
    assert_eq!(run.succeeded().findings(), [""; 0]);
    assert!(project.path("out/META-INF/gradus").is_dir());

    for (body, line) in [
        (format!("System.out.println(\"b\" + key);{moved}"), 3),
        (format!("{moved}\nSystem.out.println(\"a\" + key);"), 6),
    ] {
        project.write("src/A.java", leaking(&body));
        let found = project.check(&["src"]).exited(1).diagnostics();
        assert_eq!(
            Vec::from_iter(found.iter().map(|found| &found["line"])),
            [line]
        );
    }

    project.write("src/A.java", leaking(""));
    let run = project.check(&[]);
    assert_eq!(
        run.succeeded().findings(),
        ["./config/known.json:1 stale-baseline"]
    );
}

#[test]
fn a_recorded_debt_hides_no_later_fault_of_its_value() {
    let project = Project::with(&[]);
    let write = |body: &str| {
        let go = format!("void go(@Linear A work, int n) {{ {body} }}");
        let end = "native void end(@Linear A this);";
        project.write(
            "A.java",
            format!("import gradus.std.*; class A {{ {end} {go} }}"),
        );
    };
    for (first, second) in [
        ("if (n == 1) return;", "if (n == 2) return;"),
        (
            "if (n == 1) work.end(); work.end(); if (n < 0)",
            "work.end(); if (n < 1)",
        ),
    ] {
        let body = format!("{first} work.end();");
        write(&body);
        project.check(&[]).exited(1);
        project.check(&["--write-baseline=known"]).succeeded();
        write(&body.replace(' ', "\r\n /* why */ "));
        assert_eq!(project.check(&["--baseline=known"]).findings(), [""; 0]);
        write(&format!("{first} {second} work.end();"));
        project.check(&["--baseline=known"]).exited(1);
    }
}

#[test]
fn a_second_leak_through_a_local_is_new() {
    let project = Project::with(&[]);
    for first in [
        "String a = key; String b = a + 1; System.out.println(b);",
        "var b = new StringBuilder(); b.append(key); System.out.println(b);",
    ] {
        project.write("A.java", leaking(first));
        project.check(&["--write-baseline=known"]).succeeded();
        project.write(
            "A.java",
            leaking(&format!("{first} System.out.println(on);")),
        );
        assert_eq!(project.check(&["--baseline=known"]).findings(), [""; 0]);
        project.write("A.java", leaking(&format!("{first} System.err.print(b);")));
        project.check(&["--baseline=known"]).exited(1);
    }
}

#[test]
fn one_more_use_is_new() {
    let project = Project::with(&[("Twice.java", TWICE)]);
    project.check(&["--write-baseline=known"]).succeeded();
    project.write("Twice.java", TWICE.replace("/**/o);", "o); use(o);"));
    project
        .check(&["--baseline=known"])
        .exited(1)
        .says("overuse");
}

#[test]
fn runs_over_different_files_share_one() {
    let other = TWICE.replace("Twice", "Other");
    let project = Project::with(&[("a/Twice.java", TWICE), ("b/Other.java", &other)]);
    for folder in ["b", "a", "a"] {
        project
            .check(&[folder, "--write-baseline=known"])
            .succeeded();
    }
    project.check(&["--write-baseline=whole"]).succeeded();
    let read = |name| fs::read_to_string(project.path(name)).unwrap();
    assert_eq!(read("known"), read("whole"));
    assert_eq!(
        project.check(&["a", "--baseline=known"]).findings(),
        [""; 0]
    );
    fs::remove_file(project.path("b/Other.java")).unwrap();
    let run = project.check(&["a", "--baseline=known"]);
    assert_eq!(run.findings(), ["known:1 stale-baseline"]);
}

#[test]
fn code_that_was_not_checked_is_never_hidden() {
    let project = Project::with(&[("A.java", "class A { int }")]);
    let run = project.check(&["A.java", "--write-baseline=known"]);
    assert_eq!(run.exited(1).findings(), ["A.java:1 syntax"]);
    project.check(&["--baseline=known"]).exited(1);
}

#[test]
fn a_bad_file_is_named_and_left_alone() {
    let project = Project::with(&[("Clean.java", CLEAN)]);
    project
        .check(&["--baseline=absent"])
        .exited(2)
        .says("no such file");
    for (text, cause) in [
        ("<<<<<<< HEAD", "line 1"),
        ("[]", "no `version`"),
        ("{\"version\": 2}", "version 2"),
        ("{\"version\": 1, \"findings\": [{}]}", "missing field"),
    ] {
        project.write("known", text);
        for flag in ["--baseline=known", "--write-baseline=known"] {
            project.check(&[flag]).exited(2).says("`known`").says(cause);
        }
        assert_eq!(fs::read_to_string(project.path("known")).unwrap(), text);
    }
}
