//! `gradus kinds` and `gradus eval`.

mod support;

use std::io::Write;
use std::process::Stdio;
use support::{Project, Run};

/// Five levels in a diamond over zero, which refine `Privacy` as the standard product does.
fn badges() -> Project {
    let lawful = "badge instanceof NoBadge ? Privacy.ZERO : new Office().leq(badge)";
    let text =
        include_str!("../fixtures/laws/Levels.gfj").replace("badge instanceof Master", lawful);
    Project::with(&[(
        "Badge.gfj",
        &format!(
            "package site;\n{}",
            text.replace("OnlyMasterIsPublic", "Shown")
        ),
    )])
}

#[test]
fn kinds_shows_the_graph_the_order_and_the_tables() {
    let run = badges().gradus(&["kinds"]);
    run.succeeded()
        .says("Refinement\n  Nat -> Badge\n  Badge -> Privacy, by Shown\n  Privacy -> Triv\n");
    run.says("Badge: 5 grades found; zero NoBadge, one Master, unrestricted Master\n");
    run.says("  NoBadge < Visitor\n  Visitor < Lab\n  Visitor < Office\n  Lab < Master\n  Office < Master\n\n");
    run.says("  +       | NoBadge  Visitor  Lab      Office   Master\n");
    run.says("  Lab     | Lab      Lab      Lab      Master   Master\n");
    run.says("  Lab     | NoBadge  Visitor  Lab      Visitor  Lab\n");
    let standard = Project::new().gradus(&["kinds", "--std"]);
    standard
        .succeeded()
        .says("Real: not known to be finite; zero 0, one 1, unrestricted INFINITY");
}

#[test]
fn drawings_keep_names_as_text() {
    let kind = r#"enum Odd implements Grade<Odd> { NO, YES;
      boolean leq(Odd o) { compareTo(o) <= 0 } Odd sum(Odd o) { leq(o) ? o : this } Odd mult(Odd o) { leq(o) ? this : o } }
    record Named(Odd odd) implements Grade<Named> {
      boolean leq(Named o) { odd.leq(o.odd) }
      Named sum(Named o) { new Named(odd.sum(o.odd)) }
      Named mult(Named o) { new Named(odd.mult(o.odd)) }
      String toString() { odd + "\"];\n<b>\\" }
    }
    class Odds implements GradeFactory<Odd> { Odd zero() { Odd.NO } Odd one() { Odd.YES } }
    class Names implements GradeFactory<Named> { Named zero() { new Named(Odd.NO) } Named one() { new Named(Odd.YES) } }
    class Strip implements GradeHom<Named, Odd> { Odd apply(Named named) { named.odd() } }"#;
    let project = Project::with(&[("Odd.gfj", kind)]);
    let dot = project.gradus(&["kinds", "--format", "dot"]);
    dot.succeeded()
        .says(r#"n2_0 [label="NO\"]; <b>\\"];"#)
        .says("n2_0 -> n2_1 [arrowhead=none];");
    dot.says("n0_2 -> n0_1 [label=\"Strip\"];")
        .says("n0_0 -> n0_2 [style=dashed];");
    let mermaid = project.gradus(&["kinds", "--format", "mermaid"]);
    mermaid
        .succeeded()
        .says("n2_0[\"NO#34;#93;#59;#10;#60;b#62;#92;\"]")
        .says("n0_2 -->|\"Strip\"| n0_1");
}

/// The outcome is that of the mixed-kind product in section 5 of *Multi-graded Featherweight Java*.
#[test]
fn grades_of_two_kinds_meet_in_their_common_ancestor() {
    let run = badges().gradus(&[
        "eval",
        "new AffinityPrivacy(Affinity.OMEGA, Privacy.PRIVATE) * new Master()",
    ]);
    let expected =
        "  AffinityPrivacy(OMEGA, PRIVATE) -> Privacy.PRIVATE, by AffinityPrivacy.ToPrivacy
  Master -> Privacy.PUBLIC, by Shown
  AffinityPrivacy(OMEGA, PRIVATE) * Master = Privacy.PRIVATE
Privacy.PRIVATE : Privacy\n";
    assert_eq!(run.succeeded().stdout, expected);
}

#[test]
fn the_prompt_answers_line_by_line_and_goes_on_after_a_mistake() {
    let lines = [
        (
            "1 + 2 * (3 + 99999999999999999999)",
            "200000000000000000005 : Nat",
        ),
        ("Affinity.ONE + 1", "Affinity.OMEGA : Affinity"),
        ("Affinity.ONE * Privacy.PRIVATE", "Triv : Triv"),
        ("0 * Privacy.PRIVATE", "0 : Nat"),
        ("Real.of(0.1) + Real.of(1 + 1, 10) == Real.of(0.3)", "true"),
        ("Affinity.OMEGA >= 7", "true"),
        ("Affinity.ONE <= 1", "false"),
        ("1 <= Interval.of(0, 1)", "true"),
        ("1 <= Interval.of(1, 1)", "false"),
    ];
    let mistakes = "1 +\n(1\n1 < 2\nAffinity.TWO\n\"); class Escaped {}\n\n";
    let project = Project::new();
    let mut command = project.command(&["eval"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let input: String = lines.iter().map(|(line, _)| format!("{line}\n")).collect();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(format!("{mistakes}{input}quit\n1\n").as_bytes())
        .unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    let answers: Vec<&str> = run
        .stdout
        .lines()
        .filter(|line| !line.starts_with(' '))
        .collect();
    assert_eq!(answers, lines.map(|(_, answer)| answer));
    run.exited(1)
        .says("1 -> Affinity.ONE, as a sum of ones")
        .says("a count may also be fewer uses")
        .says("Affinity does not refine Nat");
    run.says("expected a grade at the end")
        .says("expected `)`")
        .says("unexpected `<`")
        .says("variable TWO");
    assert_eq!(run.stderr.lines().count(), 5);
}
