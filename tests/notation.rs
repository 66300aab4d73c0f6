//! The paper's notation: where its diagnostics point, what it refuses, and `gradus erase`.
//! Its verdicts are in `fixtures/notation`.

mod support;

use support::{Project, Run, jdk};

/// Each finding's code, with the text that it underlines. All must be on one line.
fn underlined(name: &str, text: &str) -> Vec<(String, String)> {
    let report = gradus::check_texts([(name, text)], &gradus::Options::default()).unwrap();
    let describe = |finding: &gradus::Finding| {
        let line = text.lines().nth(finding.at.line - 1).unwrap().chars();
        (
            finding.code.to_owned(),
            line.take(finding.at.end_column - 1)
                .skip(finding.at.column - 1)
                .collect(),
        )
    };
    report.findings().iter().map(describe).collect()
}

#[track_caller]
fn assert_underlines(name: &str, text: &str, code: &str, part: &str) {
    assert_eq!(
        underlined(name, text),
        [(code.to_owned(), part.to_owned())],
        "in {text}"
    );
}

#[test]
fn diagnostics_point_at_the_original_text() {
    let class =
        |member: &str| format!("class A {{}}\nclass B {{ /* é𝒳 */ A[Nat.of(1)] f; {member} }}");
    assert_underlines(
        "B.gfj",
        &class("A[Nat.of(2)] m(A[Nat.of(1)] once) [Nat.of(0)] { once }"),
        "overuse",
        "once",
    );
    assert_underlines(
        "B.gfj",
        &class("A m() { A a = new A(); { A a = a; lost } }"),
        "java",
        "lost",
    );
    assert_underlines(
        "B.gfj",
        &class("A[Nat.of(\"\\\"\".length() +\n  typo)] g;"),
        "bad-grade",
        "typo",
    );
    assert_underlines(
        "B.gfj",
        &class("A m() [Nat.of(typo)] { new A() }"),
        "bad-grade",
        "typo",
    );
    assert_underlines(
        "B.gfj",
        &class("A\\u005bNat.of(typo)] g;"),
        "bad-grade",
        "typo",
    );
    assert_underlines(
        "B.java",
        "class B { int[gradus.Nat.of(1)] f; int m() { return lost; } }",
        "java",
        "lost",
    );
}

#[test]
fn a_shadowing_variable_keeps_its_name_in_messages() {
    let text = "class A { A[Nat.of(2)] m(A[Nat.of(1)] a) { A[Nat.of(1)] a = a; a } }";
    let report = gradus::check_texts([("A.gfj", text)], &gradus::Options::default()).unwrap();
    assert!(
        report.findings()[0].message.starts_with("`a` "),
        "{:?}",
        report.findings()
    );
    assert!(!format!("{:?}", report.findings()).contains('$'));
}

#[test]
fn a_grade_cannot_break_out_of_its_annotation() {
    let text = r#"class A { Object[Nat.of("\") int smuggled; @Graded(\"".length())] f; int m() { this.smuggled } }"#;
    assert_underlines("A.gfj", text, "java", ".smuggled");
}

#[test]
fn malformed_text_gets_a_syntax_error_at_the_cause() {
    assert_underlines("A.gfj", "class A { A[Nat.of(1] f; }", "syntax", "]");
    assert_underlines("A.gfj", "class A { A[Nat.of(1)] f; ", "syntax", "{");
    assert_underlines("A.gfj", "class A { A[Nat.of(1)] f; } )", "syntax", ")");
    assert_underlines(
        "A.gfj",
        "class A { Object o = new A() { A m() [g] { this } }; }",
        "syntax",
        "[g]",
    );
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for depth in [4_000, 50_000] {
        let text = format!(
            "class A {{ A m(A a) {{ {} a {} }} }}",
            "{ A a = a; ".repeat(depth),
            "}".repeat(depth)
        );
        let codes: Vec<String> = underlined("A.gfj", &text)
            .into_iter()
            .map(|(code, _)| code)
            .collect();
        assert_eq!(codes, ["unsupported"]);
    }
}

#[test]
fn javac_speaks_only_of_translated_files_unless_asked() {
    let project = Project::with(&[
        ("A.gfj", "class A { int m() { lost } }"),
        ("B.java", "class B { int n = true; }"),
    ]);
    assert_eq!(project.check(&[]).findings(), ["A.gfj:1 java"]);
    assert_eq!(
        project.check(&["--javac"]).findings(),
        ["A.gfj:1 java", "B.java:1 java"]
    );
}

#[test]
fn constructors_take_fields_inherited_from_other_files() {
    let project = Project::with(&[
        (
            "Base.gfj",
            "package base; import java.util.List; public class Base<T> { List<T>[Nat.of(1)] items; }",
        ),
        (
            "Named.java",
            "class Named { final String name; Named(String name) { this.name = name; } }",
        ),
        (
            "Sub.gfj",
            "class Sub extends base.Base<String> { int items; }
             class Pet extends Named { int age; }
             class Use {
               Sub[Nat.of(1)] once(java.util.List<String>[Nat.of(1)] l) { new Sub(l, 1) }
               Sub[Nat.of(2)] twice(java.util.List<String>[Nat.of(1)] l) { new Sub(l, 1) }
               Pet pet() { new Pet(\"Rex\", 3) }
             }",
        ),
    ]);
    assert_eq!(project.check(&[]).findings(), ["Sub.gfj:5 overuse"]);
}

#[test]
fn a_programs_own_numerals_are_not_taken_for_the_predefined_ones() {
    let text = "class Nat {} class Zero extends Nat {} class Succ extends Nat { Nat pred; Nat two() { new Succ(this) } }";
    assert_eq!(underlined("Peano.gfj", text), []);
}

const SHOP: &str = r#"package shop;

public class Item { String[Nat.of(1)] name; String toString() { name } }

public class Main {
  static String[Nat.of(1)] greet(String[Nat.of(1)] s) { String[Nat.of(1)] s = s + "!"; { String s = "<" + s; s } }
  static void main(String[] arguments) {
    String s = "outer";
    System.out.println({ String s = greet(s); s + ">" } + s + new Gift("pen", "Al"))
  }
}

class Gift extends Item { String to; String toString() { super.toString() + " for " + to } }
"#;

#[test]
fn erased_code_compiles_without_the_runtime_and_behaves_the_same() {
    let java = "import gradus.*;\nclass Gate { @Once Object pass(@Once Gate this, @Uses(2) Object o) { return o; } }";
    let project = Project::with(&[("src/Listing.gfj", SHOP), ("src/Gate.java", java)]);
    project
        .gradus(&["erase", "src", "--output", "plain"])
        .succeeded();
    let files = [
        "plain/shop/Item.java",
        "plain/shop/Main.java",
        "plain/shop/Gift.java",
        "plain/Gate.java",
    ];
    Run::of(
        project
            .tool(17, "javac")
            .args(["-d", "classes"])
            .args(files),
    )
    .succeeded();
    let run =
        Run::of(
            project
                .program(jdk(17).join("bin/java"))
                .args(["-cp", "classes", "shop.Main"]),
        );
    assert_eq!(run.succeeded().stdout, "<outer!>outerpen for Al\n");
    let printed = project.gradus(&["erase", "src/Gate.java"]);
    assert_eq!(
        printed.succeeded().stdout,
        "class Gate { Object pass(Object o) { return o; } }\n"
    );
}

#[test]
fn kept_grades_give_the_same_verdicts_in_java() {
    let project = Project::new();
    for name in ["Blocks", "Positions", "OneFile"] {
        let source = support::root().join(format!("fixtures/notation/{name}.gfj"));
        let source = source.to_str().unwrap();
        project
            .gradus(&["erase", source, "--keep-grades", "--output", name])
            .succeeded();
        let codes = |run: Run| {
            let mut codes: Vec<String> = run
                .diagnostics()
                .iter()
                .map(|found| found["code"].to_string())
                .collect();
            codes.sort();
            codes
        };
        let in_java = codes(project.check(&[name, "--javac"]));
        assert!(!in_java.is_empty());
        assert_eq!(in_java, codes(project.check(&[source])));
    }
}

#[test]
fn erase_writes_nothing_over_a_source_or_from_a_broken_one() {
    let text = "class A { int[gradus.Nat.of(1)] f; }";
    let project = Project::with(&[
        ("A.java", text),
        ("bad/B.gfj", "class B { int m() { 1 + } }"),
    ]);
    project
        .gradus(&["erase", "A.java", "--output", "."])
        .exited(2)
        .says("would overwrite the source");
    assert_eq!(
        std::fs::read_to_string(project.path("A.java")).unwrap(),
        text
    );
    project
        .gradus(&["erase", ".", "--output", "plain"])
        .exited(1)
        .says("error[syntax]");
    assert!(!project.path("plain").exists());
}
