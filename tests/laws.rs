//! `gradus laws`, the bounded trial in `gradus check`, and the algebras in `examples/`.

mod support;

use support::{Project, Run, root};

const LEVELS: &str = include_str!("../fixtures/laws/Levels.gfj");

type Changes<'c> = &'c [(&'c str, &'c str)];

/// A chain of three grades. `changes` replace parts of its text.
fn chain(changes: Changes) -> String {
    let lawful = "record Step(int n) implements Grade<Step> {
      boolean leq(Step o) { n <= o.n }
      Step sum(Step o) { new Step(Math.max(n, o.n)) }
      Step mult(Step o) { new Step(Math.min(n, o.n)) }
      String toString() { \"s\" + n }
    }
    class Steps implements GradeFactory<Step> {
      Step zero() { new Step(0) }
      Step one() { new Step(2) }
      java.util.List<Step> elements() { java.util.List.of(new Step(2), new Step(1), new Step(0)) }
      /* more */
    }";
    changes
        .iter()
        .fold(lawful.into(), |text: String, (old, new)| {
            assert!(text.contains(old));
            text.replace(old, new)
        })
}

/// Each broken law, with its working.
fn violations(run: &Run) -> Vec<(String, String)> {
    let describe = |found: &serde_json::Value| {
        assert_eq!(found["code"], "law-violation", "{found}");
        let notes: Vec<&str> = found["notes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|note| note.as_str().unwrap())
            .collect();
        (
            found["message"]
                .as_str()
                .unwrap()
                .replace(" breaks the law that", ":"),
            notes.join("; "),
        )
    };
    run.diagnostics().iter().map(describe).collect()
}

fn laws_of(text: &str) -> Run {
    Project::with(&[("Kind.gfj", text)]).gradus(&["laws", "--format", "json"])
}

#[test]
fn the_standard_kinds_are_lawful() {
    let run = Project::new().gradus(&["laws", "--std"]);
    run.succeeded()
        .says("kind AffinityPrivacy: lawful (exhaustive: all 9 grades)");
    run.says("kind Real: no counterexample (sampled: 24 grades")
        .says("homomorphism AffinityPrivacy.ToPrivacy: lawful");
    run.says("kind Interval: no counterexample")
        .says("its zero is not least");
    assert_eq!(run.stdout.lines().count(), 10);
}

#[test]
fn a_kind_with_debts_must_say_so_and_keep_the_other_laws() {
    let lawful = include_str!("../examples/reviews/Attention.java");
    let laws = |text: &str| {
        Project::with(&[("Attention.java", text)]).gradus(&["laws", "--format", "json"])
    };
    laws(lawful).succeeded().says("kind Attention: lawful");
    let adding = "class Demanding implements gradus.GradeHom<gradus.std.Privacy, Attention> {
      public Attention apply(gradus.std.Privacy grade) { return grade.ordinal() == 0 ? Attention.NONE : Attention.NEEDED; } }";
    for (text, law, note) in [
        (
            lawful.replace("return false", "return true"),
            "zero is the least grade",
            "`isZeroLeast()`",
        ),
        (
            lawful.replace("return OPTIONAL", "return NEEDED"),
            "the unrestricted grade allows no use",
            "NEEDED",
        ),
        (
            lawful.to_owned() + adding,
            "it keeps the order",
            "may be dropped must map to one that may",
        ),
    ] {
        let found = violations(&laws(&text));
        assert!(
            matches!(&found[..], [(broken, notes)] if broken.contains(law) && notes.contains(note)),
            "{found:?}"
        );
    }
}

#[test]
fn a_map_that_loses_zero_and_a_sum_is_caught_for_both() {
    let run = laws_of(LEVELS);
    run.exited(1)
        .says("kind Badge: lawful (exhaustive on the 5 grades found");
    let sums = "r = Lab, s = Office; f(r + s) = f(Master) = Privacy.PUBLIC; \
        f(r) + f(s) = Privacy.PRIVATE + Privacy.PRIVATE = Privacy.PRIVATE; but Privacy.PUBLIC is not Privacy.PRIVATE";
    let zero = "f(0) = f(NoBadge) = Privacy.PRIVATE; 0 = Privacy.ZERO; but Privacy.PRIVATE is not Privacy.ZERO";
    let expected = [
        ("`OnlyMasterIsPublic`: it keeps sums", sums),
        ("`OnlyMasterIsPublic`: it keeps zero", zero),
    ];
    assert_eq!(
        violations(&run),
        expected.map(|(law, working)| (law.to_owned(), working.to_owned()))
    );
}

#[test]
fn infinity_may_extend_a_count_but_not_a_product() {
    let extended = |base: &str, zero: &str, one: &str| {
        format!(
            "import gradus.std.*; import java.util.*;
             record Wide(Optional<{base}> finite) implements Extended<{base}, Wide> {{
               Wide of(Optional<{base}> finite) {{ new Wide(finite) }}
               {base} baseZero() {{ {zero} }}
             }}
             class Wides implements GradeFactory<Wide> {{
               Wide zero() {{ new Wide(Optional.of({zero})) }}
               Wide one() {{ new Wide(Optional.of({one})) }}
             }}"
        )
    };
    laws_of(&extended("Nat", "Nat.of(0)", "Nat.of(1)"))
        .succeeded()
        .says("kind Wide: no counterexample (sampled");
    let factory = "new AffinityPrivacy.Factory()";
    let run = laws_of(&extended(
        "AffinityPrivacy",
        &format!("{factory}.zero()"),
        &format!("{factory}.one()"),
    ));
    let laws: Vec<String> = violations(run.exited(1))
        .into_iter()
        .map(|(law, _)| law)
        .collect();
    assert_eq!(laws, ["`Wide`: the product is associative"]);
}

#[test]
fn each_law_can_be_broken() {
    let (sum, mult, more) = ("Math.max(n, o.n)", "Math.min(n, o.n)", "/* more */");
    let optional = "Step unrestricted() { new Step(1) } Step divide(Step d, Step f) { new Step(f.n() == 0 ? 0 : 2) }";
    let hom = "} class StepHom implements GradeHom<Step, gradus.std.Affinity> {
        gradus.std.Affinity apply(Step s) { gradus.std.Affinity.values()[(s.n() * 2) % 4] }";
    let cases: [(Changes, &[&str]); 9] = [
        (&[("n <= o.n", "n < o.n")], &["reflexive"]),
        (&[("n <= o.n", "o.n == n || o.n == n + 1")], &["transitive"]),
        (
            &[("zero() { new Step(0)", "zero() { new Step(1)")],
            &["least grade", "neutral in a sum", "absorbs on the left"],
        ),
        (
            &[(sum, "Math.max(n - o.n, 0)")],
            &["commutative", "sum is associative"],
        ),
        (
            &[(sum, "(n + o.n) % 3")],
            &["sum is monotone", "sum on its right", "sum on its left"],
        ),
        (
            &[(mult, "(n + o.n + 2) % 3")],
            &[
                "neutral on the left",
                "neutral on the right",
                "absorbs on the right",
                "monotone on the left",
                "monotone on the right",
            ],
        ),
        (
            &[("new Step(2), new Step(1), new Step(0)", "new Step(1)")],
            &[
                "lists zero",
                "lists one",
                "every grade in use",
                "every sum",
                "every product",
            ],
        ),
        (
            &[(more, optional)],
            &[
                "allows one use",
                "quotient is enough",
                "least that is enough",
            ],
        ),
        (
            &[(more, hom)],
            &[
                "keeps one",
                "keeps the order",
                "keeps sums",
                "keeps products",
            ],
        ),
    ];
    // One run for all, each kind under a name of its own.
    let project = Project::with(&[("Lawful.gfj", &chain(&[]))]);
    for (index, (changes, _)) in cases.iter().enumerate() {
        project.write(
            &format!("Case{index}.gfj"),
            chain(changes).replace("Step", &format!("Case{index}")),
        );
    }
    let run = project.gradus(&["laws", "--format", "json"]);
    let found = violations(
        run.exited(1)
            .says("kind Step: lawful (exhaustive: all 3 grades)"),
    );
    for (index, (_, laws)) in cases.iter().enumerate() {
        let subject = format!("`Case{index}");
        for law in *laws {
            let is_found = found
                .iter()
                .any(|(name, _)| name.starts_with(&subject) && name.contains(law));
            assert!(is_found, "no `{law}` for case {index} in {found:#?}");
        }
    }
}

#[test]
fn an_enum_whose_order_confuses_two_constants_is_caught() {
    let text = include_str!("../fixtures/laws/BrokenSum.java")
        .replace("compareTo(other) <= 0", "this == SILENT || other != SILENT");
    let found = violations(laws_of(&text).exited(1));
    assert_eq!(found[0].0, "`Loudness`: the order is antisymmetric");
    assert!(
        found[0]
            .1
            .starts_with("r = Loudness.QUIET, s = Loudness.LOUD")
    );
}

#[test]
fn samples_find_that_floating_point_is_no_algebra_and_do_so_again() {
    let text = "record Cost(double n) implements Grade<Cost> {
      boolean leq(Cost o) { n <= o.n }
      Cost sum(Cost o) { new Cost(n + o.n) }
      Cost mult(Cost o) { new Cost(n * o.n) }
    }
    class Costs implements GradeFactory<Cost> {
      Cost zero() { new Cost(0) }
      Cost one() { new Cost(1) }
      Cost unrestricted() { new Cost(2) }
      java.util.List<Cost> samples() { java.util.List.of(new Cost(0.1), new Cost(0.2), new Cost(0.3)) }
    }";
    let project = Project::with(&[("Cost.gfj", text)]);
    let run = project.gradus(&["laws"]);
    run.exited(1)
        .says("the sum is associative")
        .says("can be copied")
        .says("covers its own fields");
    run.says("(sampled: 24 grades, up to 400 trials a law, seed 0)");
    assert_eq!(run, project.gradus(&["laws"]));
}

#[test]
fn a_check_warns_and_remembers_without_calling_the_code_again() {
    let noted = "Math.min(n, o.n) + note()) }
      static int note() { try { new java.io.File(\"called\").createNewFile(); } catch (java.io.IOException e) {} 0 }";
    let text = chain(&[("Math.max(n, o.n)", "n"), ("Math.min(n, o.n)) }", noted)]);
    let project = Project::with(&[("Kind.gfj", &text)]);
    let cold = project.check(&[]).succeeded().findings();
    assert!(cold.contains(&"Kind.gfj:3 law-violation".to_owned()));
    std::fs::remove_file(project.path("called")).unwrap();

    project.write("Kind.gfj", format!("// A line more.\n{text}"));
    let warm = project.check(&["--deny-warnings"]).exited(1).findings();
    assert!(!project.path("called").exists());
    assert_eq!(
        (
            warm.len(),
            warm.contains(&"Kind.gfj:4 law-violation".to_owned())
        ),
        (cold.len(), true)
    );

    project.write(
        "Kind.gfj",
        format!("@SuppressWarnings(\"gradus:law-violation\") {text}"),
    );
    assert_eq!(project.check(&[]).succeeded().findings(), [""; 0]);
}

#[test]
fn failing_code_is_reported_by_every_run() {
    let project = Project::with(&[(
        "Kind.gfj",
        &chain(&[("Math.min(n, o.n)", "n / o.n * 0 + Math.min(n, o.n)")]),
    )]);
    for _ in 0..2 {
        assert_eq!(
            project.check(&[]).exited(1).findings(),
            ["Kind.gfj:4 grade-failure"]
        );
    }
    project
        .gradus(&["laws"])
        .exited(1)
        .says("kind Step: its code fails");
}

#[test]
fn there_must_be_something_to_try() {
    Project::with(&[("A.java", "class A {}")])
        .gradus(&["laws"])
        .exited(2)
        .says("declare no kind");
}

#[test]
fn each_example_is_lawful_accepts_one_program_and_rejects_one() {
    for name in ["permissions", "budget", "intervals"] {
        let (project, folder) = (Project::new(), root().join("examples").join(name));
        let gradus = |arguments: &[&str]| Run::of(project.command(arguments).current_dir(&folder));
        gradus(&["laws"]).succeeded();
        assert_eq!(
            gradus(&["check", "--strict", "--format", "json"]).findings(),
            ["Rejected.gfj:3 overuse"]
        );
        gradus(&[
            "run",
            "--exclude",
            "Rejected.gfj",
            "--entry",
            "Accepted.main",
        ])
        .succeeded()
        .says("new ");
        gradus(&["run", "--unchecked", "--entry", "Rejected.main"])
            .exited(1)
            .says("ran out");
    }
}
