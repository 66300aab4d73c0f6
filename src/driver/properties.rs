//! Tests of what the checker takes for granted: that the algebra over all kinds is a grade algebra,
//! with the real JVM computing, and that every built-in stub matches a member of the JDK.

use crate::algebra::{Algebra, Effort, Grade, Kind};
use crate::driver::{Loaded, Options, Progress, Request, with_program};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const SAMPLES: &str = r#"import gradus.*; import gradus.std.*;
class Samples { @Graded("Real.of(1, 3)") int a; @Graded("Real.of(2.5)") int b; @Graded("new Costs(2, 0)") int c; }"#;

fn load<T: Send>(work: impl FnOnce(&mut Loaded) -> T + Send) -> (T, crate::Report) {
    let texts = [
        (
            "Rank.java",
            include_str!("../../fixtures/support/Rank.java"),
        ),
        (
            "Costs.java",
            include_str!("../../fixtures/support/Costs.java"),
        ),
        ("Samples.java", SAMPLES),
    ];
    let texts = texts
        .map(|(name, text)| (name.to_owned(), text.to_owned()))
        .into();
    let options = Options {
        cache: false,
        ..Options::default()
    };
    with_program(
        Request {
            texts,
            wants_all_kinds: true,
            ..Request::default()
        },
        &options,
        &Progress::new(false),
        work,
    )
    .unwrap()
}

fn grades(algebra: &Algebra, with_debts: bool) -> Vec<Grade> {
    let of_kind = |kind| match kind {
        Kind::User(_) if algebra.has_debts(kind) && !with_debts => Vec::new(),
        Kind::User(id) if algebra.has_debts(kind) => {
            let domain = algebra.domain(id, &[], Effort::THOROUGH, 0);
            domain.members().collect()
        }
        Kind::User(id) => algebra
            .elements(id)
            .grades
            .iter()
            .copied()
            .take(9)
            .collect(),
        Kind::Nat => [0, 1, 2, 3, 7].map(Grade::Nat).into(),
        _ => vec![Grade::Triv],
    };
    algebra.kinds().flat_map(of_kind).collect()
}

#[test]
fn the_axioms_hold_across_kinds() {
    let ((), report) = load(|loaded| {
        let algebra = loaded.rules.algebra;
        assert_eq!(algebra.kinds().count(), 9);
        let (sum, mult, leq) = (
            |a, b| algebra.sum(a, b),
            |a, b| algebra.mult(a, b),
            |a, b| algebra.leq(a, b),
        );
        let grade = || select(grades(algebra, false));
        let config = Config {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let axioms = |(a, b, c): (Grade, Grade, Grade)| {
            prop_assert!(leq(a, a) && leq(Grade::ZERO, a) && leq(a, Grade::Triv));
            prop_assert_eq!(leq(a, b) && leq(b, a), a == b);
            prop_assert!(!(leq(a, b) && leq(b, c)) || leq(a, c));
            prop_assert_eq!(sum(a, b), sum(b, a));
            prop_assert_eq!(sum(sum(a, b), c), sum(a, sum(b, c)));
            prop_assert_eq!(
                (
                    sum(a, Grade::ZERO),
                    mult(a, Grade::ONE),
                    mult(Grade::ONE, a)
                ),
                (a, a, a)
            );
            prop_assert_eq!(
                (mult(a, Grade::ZERO), mult(Grade::ZERO, a)),
                (Grade::ZERO, Grade::ZERO)
            );
            prop_assert_eq!(mult(mult(a, b), c), mult(a, mult(b, c)));
            prop_assert_eq!(mult(a, sum(b, c)), sum(mult(a, b), mult(a, c)));
            prop_assert_eq!(mult(sum(b, c), a), sum(mult(b, a), mult(c, a)));
            prop_assert!(
                !leq(a, b)
                    || (leq(sum(a, c), sum(b, c))
                        && leq(mult(a, c), mult(b, c))
                        && leq(mult(c, a), mult(c, b)))
            );
            Ok(())
        };
        TestRunner::new(config)
            .run(&(grade(), grade(), grade()), axioms)
            .unwrap();
    });
    assert_eq!(report.findings(), []);
}

/// Counts are not below what is owed, so sums across kinds are not monotone, and the solver takes none.
#[test]
fn the_order_stays_transitive_with_debts() {
    load(|loaded| {
        let algebra = loaded.rules.algebra;
        let all = grades(algebra, true);
        assert!(all.iter().any(|&grade| algebra.is_owed(grade)));
        let pairs = all
            .iter()
            .flat_map(|&low| all.iter().map(move |&high| (low, high)));
        for (low, middle) in pairs.filter(|&(low, high)| algebra.leq(low, high)) {
            assert!(algebra.fits(low, middle));
            let mut above = all.iter().filter(|&&high| algebra.leq(middle, high));
            assert!(
                above.all(|&high| algebra.leq(low, high)),
                "{low:?} {middle:?}"
            );
        }
    });
}

#[test]
fn each_kind_has_the_expected_unrestricted_grade() {
    let (mut tops, _) = load(|loaded| {
        let algebra = loaded.rules.algebra;
        algebra
            .kinds()
            .filter_map(|kind| Some(algebra.name(algebra.unrestricted(kind)?)))
            .collect::<Vec<_>>()
    });
    tops.sort();
    assert_eq!(
        tops,
        [
            "Affinity.OMEGA",
            "AffinityPrivacy(OMEGA, PUBLIC)",
            "Interval.atLeast(0)",
            "Privacy.PUBLIC",
            "Rank.HIGH",
            "Real.INFINITY",
            "Triv"
        ]
    );
}
