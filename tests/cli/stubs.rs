//! Stub files that go wrong. Those that work are among the fixtures.

use crate::CLEAN;
use crate::support::Project;

#[test]
fn a_stub_that_matches_nothing_gets_a_warning() {
    let stub = "package java.io; import gradus.*;
class File {
  @Once String getName();
  @Once String getNmae();
  @Once String getPath(int extra);
  @Once String absent;
}
class Flie { @Once String getName(); }";
    let project = Project::with(&[
        ("src/Clean.java", CLEAN),
        ("stubs/io.java", stub),
        (
            "stubs/own.java",
            "class Clean { void use(@gradus.Uses(2) Object o); }",
        ),
    ]);
    let expected = [
        "io.java:4",
        "io.java:5",
        "io.java:6",
        "io.java:8",
        "own.java:1",
    ]
    .map(|place| format!("stubs/{place} unused-stub"));
    assert_eq!(
        project
            .check(&["--stubs", "stubs"])
            .succeeded()
            .says("among the sources")
            .findings(),
        expected
    );
}

#[test]
fn faults_in_a_stub_are_errors() {
    let project = Project::with(&[
        ("src/Clean.java", CLEAN),
        (
            "stubs/a.stub",
            "package java.io; class File { String getName( }",
        ),
        (
            "stubs/b.stub",
            "package java.io; class Reader { @Once int read(); }",
        ),
        (
            "stubs/c.stub",
            "package java.io; class Writer { @gradus.Once void flush(); void write(@gradus.Graded(\"nothing\") int c); }",
        ),
    ]);
    let expected = [
        "a.stub:1 syntax",
        "b.stub:1 unresolved",
        "c.stub:1 misplaced-grade",
        "c.stub:1 bad-grade",
    ];
    let mut found = project
        .check(&["src", "--stubs", "stubs"])
        .exited(1)
        .findings();
    found.dedup();
    assert_eq!(found, expected.map(|found| format!("stubs/{found}")));
    project
        .gradus(&["check", "src", "--stubs", "absent"])
        .exited(2);
}

#[test]
fn a_stub_can_use_the_projects_grades_and_replace_a_built_in_one() {
    let stub = "package java.lang; class String { @gradus.Graded(\"app.Limits.ONE.sum(app.Limits.ONE)\") String intern(); String trim(); }";
    let source = "package app; class A {\n void use(@gradus.Once Object o) {}\n void a() { var s = \"\".intern(); use(s); use(s); }\n void b() { var s = \"\".intern(); use(s); use(s); use(s); }\n void c(@gradus.Once String s) { s.trim(); }\n}";
    let limits = "package app; public class Limits { public static final gradus.Nat ONE = gradus.Nat.of(1); }";
    let project = Project::with(&[
        ("src/A.java", source),
        ("src/Limits.java", limits),
        ("lang.stub", stub),
    ]);
    assert_eq!(
        project.check(&["src", "--stubs", "lang.stub"]).findings(),
        ["src/A.java:4 grade-mismatch", "src/A.java:5 overuse"]
    );
}
