//! `--release` and `--enable-preview`.

use crate::support::{Project, Run, jdk};
use crate::{CLEAN, THRICE, counter, limits};

fn check_on(version: u32, project: &Project, arguments: &[&str]) -> Run {
    Run::of(
        project
            .command(&["check", "--format", "json"])
            .args(arguments)
            .env("JAVA_HOME", jdk(version)),
    )
}

#[test]
fn a_release_that_the_jdk_cannot_do_is_refused_even_if_nothing_is_compiled() {
    let project = Project::with(&[("Clean.java", CLEAN)]);
    check_on(17, &project, &["--release", "21"])
        .exited(2)
        .says("JDK 17 compiles for releases 7 to 17");
    check_on(17, &project, &["--release", "6"])
        .exited(2)
        .says("release 6 is not supported");
    check_on(17, &project, &["--release", "1.8"])
        .exited(2)
        .says("--release");
    check_on(17, &project, &["--release", "11", "--enable-preview"])
        .exited(2)
        .says("needs release 17");
}

#[test]
fn javac_keeps_to_the_release() {
    let source =
        "class A { void use(@gradus.std.Private Object o) {}\n Object all = java.util.List.of(); }";
    let project = Project::with(&[
        ("A.java", source),
        ("gradus.toml", "javac = true\nrelease = 8"),
    ]);
    assert_eq!(check_on(17, &project, &[]).findings(), ["A.java:2 java"]);
    check_on(17, &project, &["--release", "11"]).succeeded();
}

#[test]
fn grade_code_keeps_to_the_release_whatever_is_in_the_cache() {
    let project = Project::with(&[
        ("Count.java", &counter("java.util.List.of(1).getFirst();")),
        ("Limits.java", &limits(2)),
        ("Thrice.java", THRICE),
    ]);
    check_on(25, &project, &["--release", "21"]).succeeded();
    assert_eq!(
        check_on(25, &project, &["--release", "17"]).findings(),
        ["Count.java:4 java"]
    );
}

#[test]
fn grade_code_of_an_old_release_compiles_against_the_runtime() {
    let uses_a_record = "import gradus.*; import gradus.std.*;
class Old { void use(@Once Object o) {}
  void go(@Graded(\"new AffinityPrivacy(Affinity.ONE, Privacy.PUBLIC).first()\") Object o) { use(o); use(o); } }";
    let is_invalid_later =
        "class Old { static gradus.Nat one() { int _ = 1; return gradus.Nat.of(_); }
  void use(@gradus.Once Object o) {}
  void go(@gradus.Graded(\"one()\") Object o) { use(o); use(o); } }";
    for source in [uses_a_record, is_invalid_later] {
        let project = Project::with(&[("Old.java", source)]);
        assert_eq!(
            check_on(17, &project, &["--release", "8", "--javac"]).findings(),
            ["Old.java:3 overuse"]
        );
    }
}

#[test]
fn preview_features_compile_and_run_when_enabled() {
    let previews = [
        (
            17,
            "switch ((Object) other) { case Count c -> {} default -> {} }",
        ),
        (25, "if (n instanceof byte small) {}"),
    ];
    for (version, statement) in previews {
        let project = Project::with(&[
            ("Count.java", &counter(statement)),
            ("Limits.java", &limits(3)),
            ("Thrice.java", THRICE),
        ]);
        let enabled = check_on(version, &project, &["--enable-preview", "--javac"]);
        assert_eq!(enabled.findings(), ["Thrice.java:3 overuse"]);
        assert_eq!(
            check_on(version, &project, &[]).says("preview").findings(),
            ["Count.java:4 java"]
        );
    }
}
