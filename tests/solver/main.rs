//! Compares the checker's verdicts on random programs with those of brute force.

mod declarative;
mod grades;
mod paths;
mod waste;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::collections::BTreeSet;

fn sample<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(20),
        ..Config::default()
    });
    (0..count)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect()
}

/// Checks the methods, one to a line after `header`, and asserts that just the expected ones are rejected.
fn assert_verdicts(header: &str, methods: &[(String, bool)], is_strict: bool) {
    let lines: Vec<&str> = methods.iter().map(|(text, _)| text.as_str()).collect();
    let text = format!("{}\n{}\n}}", header.replace('\n', " "), lines.join("\n"));
    let mut options = gradus::Options::default();
    (options.strict, options.cache) = (is_strict, false);
    let texts = [
        ("Random.java", text.as_str()),
        (
            "Rank.java",
            include_str!("../../fixtures/support/Rank.java"),
        ),
    ];
    let report = gradus::check_texts(texts, &options).unwrap();
    let others: Vec<_> = report
        .findings()
        .iter()
        .filter(|found| !["overuse", "grade-mismatch", "unused"].contains(&found.code))
        .collect();
    assert!(others.is_empty(), "{others:#?}");
    let rejected: BTreeSet<usize> = report
        .findings()
        .iter()
        .map(|found| found.at.line - 2)
        .collect();
    let wrong = methods
        .iter()
        .enumerate()
        .filter(|(index, (_, is_typable))| rejected.contains(index) == *is_typable);
    let mut wrong: Vec<String> = wrong
        .map(|(_, (text, is_typable))| {
            format!(
                "{}: {text}",
                if *is_typable { "incomplete" } else { "UNSOUND" }
            )
        })
        .collect();
    wrong.sort_by_key(String::len);
    assert!(
        wrong.is_empty(),
        "{} wrong, the shortest:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(5)].join("\n")
    );
    let share = rejected.len() * 100 / methods.len();
    assert!(
        (15..=85).contains(&share),
        "{share}% are rejected, so one verdict is hardly tested"
    );
}
