//! The paper's theorems on random programs: what the checker accepts never gets stuck, and its
//! instrumented run erases to the standard one. `GRADUS_THEOREM_SEED` draws other programs.

use super::programs::{Bent, Program, Written};
use super::*;
use crate::random::Random;
use std::collections::BTreeSet;

const PROGRAMS: usize = 12;
const METHODS: usize = 20;

const COUNTS: &[Written] = &[
    "Nat.of(0)",
    "Nat.of(1)",
    "Nat.of(1)",
    "Nat.of(2)",
    "Nat.of(3)",
    "Nat.of(8)",
];
const AFFINITY: &[Written] = &[
    "Affinity.ZERO",
    "Affinity.ONE",
    "Affinity.ONE",
    "Affinity.OMEGA",
    "Affinity.OMEGA",
];
const BUDGETS: &[Written] = &[
    "Real.ZERO",
    "Real.of(0.5)",
    "Real.ONE",
    "Real.of(1.5)",
    "Real.of(4)",
    "Real.INFINITY",
];
const RELATIONS: &[Written] = &[
    "new Relation(0)",
    "new Relation(2)",
    "new Relation(5)",
    "new Relation(9)",
    "new Relation(11)",
    "new Relation(15)",
];
const MIXED: &[Written] = &[
    "Nat.of(0)",
    "Nat.of(1)",
    "Nat.of(2)",
    "Affinity.ONE",
    "Affinity.OMEGA",
    "Privacy.PRIVATE",
    "Privacy.PUBLIC",
    "Desk.LEFT",
    "Desk.RIGHT",
    "new AffinityPrivacy(Affinity.ONE, Privacy.PRIVATE)",
    "new AffinityPrivacy(Affinity.OMEGA, Privacy.ZERO)",
    "new Triv()",
];
const PARTLY_GRADED: &[Written] = &[
    "",
    "",
    "",
    "Nat.of(1)",
    "Nat.of(2)",
    "Affinity.ONE",
    "Privacy.PRIVATE",
];

/// A lattice with two incomparable grades, and a kind whose product does not commute.
const KINDS: &str = "
package kinds;
import gradus.std.*;
import java.util.*;
public enum Desk implements Lattice<Desk> {
  NONE(0), DRAWER(1), LEFT(3), RIGHT(5), TOP(7);
  final int bits;
  Desk(int bits) { this.bits = bits; }
  boolean leq(Desk other) { (bits & ~other.bits) == 0 }
  Desk join(Desk other) { values()[((bits | other.bits) + 1) / 2] }
  Desk meet(Desk other) { values()[((bits & other.bits) + 1) / 2] }
}
class Desks implements GradeFactory<Desk> { Desk zero() { Desk.NONE } Desk one() { Desk.TOP } }
class Shown implements GradeHom<Desk, Privacy> {
  Privacy apply(Desk desk) { desk == Desk.NONE ? Privacy.ZERO : Desk.RIGHT.leq(desk) ? Privacy.PUBLIC : Privacy.PRIVATE }
}
public record Relation(int pairs) implements Grade<Relation> {
  boolean leq(Relation other) { (pairs & ~other.pairs) == 0 }
  Relation sum(Relation other) { new Relation(pairs | other.pairs) }
  Relation mult(Relation other) { new Relation(other.image(pairs & 3) | other.image(pairs >> 2) << 2) }
  int image(int row) { ((row & 1) == 0 ? 0 : pairs & 3) | ((row & 2) == 0 ? 0 : pairs >> 2) }
}
class Relations implements GradeFactory<Relation> {
  Relation zero() { new Relation(0) }
  Relation one() { new Relation(9) }
  List<Relation> elements() { java.util.stream.IntStream.range(0, 16).mapToObj(Relation::new).toList() }
}";

#[derive(Default)]
struct Findings {
    accepted: usize,
    stuck: Vec<String>,
    /// The checker and the search of the calculus disagree.
    disputed: Vec<String>,
}

struct Batch {
    programs: Vec<Program>,
    is_strict: bool,
}

impl Batch {
    fn new(grades: &[Written], is_strict: bool) -> Batch {
        let mut random =
            Random(std::env::var("GRADUS_THEOREM_SEED").map_or(1, |seed| seed.parse().unwrap()));
        let programs = (0..PROGRAMS)
            .map(|_| Program::random(&mut random, grades, METHODS))
            .collect();
        Batch {
            programs,
            is_strict,
        }
    }

    /// The checker is given the bent text, and the machine the true one.
    fn examine(&self, bent: Bent) -> Findings {
        let bent_verdict =
            (bent != Bent::Nothing).then(|| self.load(bent, |loaded| self.rejected(loaded)));
        self.load(Bent::Nothing, |loaded| {
            let rejected = bent_verdict.unwrap_or_else(|| self.rejected(loaded));
            let mut findings = Findings::default();
            for (index, program) in self.programs.iter().enumerate() {
                let mut is_accepted: Vec<bool> = Vec::new();
                for (number, method) in program.methods.iter().enumerate() {
                    let has_sound_callees =
                        method.callees.iter().all(|&callee| is_accepted[callee]);
                    is_accepted.push(has_sound_callees && !rejected.contains(&(index, number)));
                    if has_sound_callees {
                        self.try_method(loaded, index, number, is_accepted[number], &mut findings);
                    }
                }
            }
            findings
        })
    }

    fn load<T: Send>(&self, bent: Bent, work: impl FnOnce(&mut Loaded) -> T + Send) -> T {
        let text = |(index, program): (usize, &Program)| {
            let lines = program
                .lines(&format!("p{index}"), bent)
                .into_iter()
                .map(|(line, _)| line + "\n");
            (format!("P{index}.gfj"), lines.collect())
        };
        let texts = self
            .programs
            .iter()
            .enumerate()
            .map(text)
            .chain([("Kinds.gfj".into(), KINDS.into())]);
        load(texts.collect(), self.is_strict, work).0
    }

    /// Each program and method in which the real checker finds an error.
    fn rejected(&self, loaded: &mut Loaded) -> BTreeSet<(usize, usize)> {
        loaded.check_files();
        let method = |diagnostic: &crate::finding::Diagnostic| {
            let crate::source::Place::Source(Location { file, span }) = diagnostic.place else {
                panic!()
            };
            let source = loaded.program.file(file);
            let (line, _) = source.line_and_column(source.original_range(span).start);
            let method = self.programs[file.index()].lines("", Bent::Nothing)[line - 1].1;
            (
                file.index(),
                method.unwrap_or_else(|| panic!("{diagnostic:?}")),
            )
        };
        loaded.diagnostics.iter().map(method).collect()
    }

    fn try_method(
        &self,
        loaded: &Loaded,
        index: usize,
        number: usize,
        is_accepted: bool,
        findings: &mut Findings,
    ) {
        let (program, algebra) = (&self.programs[index], loaded.rules.algebra);
        let mut lowering = Lowering::new(&loaded.rules);
        let entry = method_named(loaded, &format!("p{index}.Main"), &format!("e{number}"));
        let start = lowering.program(entry, place_of(loaded, entry)).unwrap();
        // The checker judges the bodies that this run does not reach too.
        for class in ["A", "P", "Q", "W"].map(|name| {
            loaded
                .program
                .class_named(&format!("p{index}.{name}"))
                .unwrap()
        }) {
            for id in loaded
                .program
                .declared_methods(class, format!("m{number}").into())
            {
                lowering.method(id, place_of(loaded, id)).unwrap();
            }
        }
        let mut table = lowering.table;
        elaborate(&mut table, algebra, self.is_strict);
        let text = || {
            let lines = program.lines("p", Bent::Nothing).into_iter();
            let is_shown =
                |own: usize| own == number || program.methods[number].callees.contains(&own);
            lines
                .filter(|(_, own)| own.is_none_or(is_shown))
                .map(|(line, _)| line + "\n")
                .collect::<String>()
        };
        // Outside strict mode, the checker has rules that reject more.
        let is_typed = table.methods.iter().all(|method| method.fault.is_none());
        if is_typed != is_accepted && (is_accepted || self.is_strict) {
            findings
                .disputed
                .push(format!("accepted: {is_accepted}, m{number} of\n{}", text()));
        }
        if !is_accepted {
            return;
        }
        findings.accepted += 1;
        let (instrumented, standard) = (
            run(&table, start, algebra, true),
            run(&table, start, algebra, false),
        );
        let (rules, value) = program.evaluate(number);
        assert_eq!(
            (&standard.rules, &standard.end),
            (&rules, &Ok(value)),
            "e{number} of\n{}",
            text()
        );
        if let Err(stuck) = instrumented.end {
            return findings
                .stuck
                .push(format!("{stuck:?} in e{number} of\n{}", text()));
        }
        let terms = |run: Run| {
            (
                run.rules,
                Vec::from_iter(run.configurations.into_iter().map(|(term, _)| term)),
                run.end,
            )
        };
        assert_eq!(terms(instrumented), terms(standard));
    }
}

#[track_caller]
fn assert_theorems(grades: &[Written], is_strict: bool) {
    let Findings {
        accepted,
        stuck,
        disputed,
    } = Batch::new(grades, is_strict).examine(Bent::Nothing);
    println!("{accepted} of {} methods accepted", PROGRAMS * METHODS);
    assert!(
        stuck.is_empty(),
        "{} are stuck, such as {}",
        stuck.len(),
        stuck[0]
    );
    assert!(
        disputed.is_empty(),
        "{} are disputed:\n{}",
        disputed.len(),
        disputed.join("\n")
    );
    assert!(
        (PROGRAMS * METHODS / 10..PROGRAMS * METHODS).contains(&accepted),
        "{accepted} is too few or too many"
    );
}

#[test]
fn they_hold_for_counts() {
    assert_theorems(COUNTS, true);
    assert_theorems(COUNTS, false);
}

#[test]
fn they_hold_for_affinity() {
    assert_theorems(AFFINITY, true);
}

#[test]
fn they_hold_for_real_budgets() {
    assert_theorems(BUDGETS, true);
}

#[test]
fn they_hold_when_the_product_does_not_commute() {
    assert_theorems(RELATIONS, true);
}

#[test]
fn they_hold_across_kinds() {
    assert_theorems(MIXED, true);
    assert_theorems(MIXED, false);
}

#[test]
fn they_hold_beside_ungraded_code() {
    assert_theorems(PARTLY_GRADED, false);
}

#[test]
fn a_broken_typing_rule_lets_programs_get_stuck() {
    for bent in [Bent::Fields, Bent::Locals] {
        assert!(!Batch::new(COUNTS, false).examine(bent).stuck.is_empty());
    }
}
