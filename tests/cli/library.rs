//! The Rust API: text in memory, many times in one process.

use crate::{THRICE, TWICE, counter, limits};
use gradus::{Options, Severity, check_paths, check_texts};

fn codes(most: u32, statement: &str) -> Vec<&'static str> {
    let mut options = Options::default();
    options.cache = false;
    let texts = [
        ("Count.java", counter(statement)),
        ("Limits.java", limits(most)),
        ("Thrice.java", THRICE.into()),
    ];
    check_texts(texts, &options)
        .unwrap()
        .findings()
        .iter()
        .map(|found| found.code)
        .collect()
}

#[test]
fn a_finding_has_its_place() {
    let report = check_texts([("Twice.java", TWICE)], &Options::default()).unwrap();
    let found = &report.findings()[0];
    assert_eq!(
        (
            found.severity,
            found.at.file.as_str(),
            found.at.line,
            found.at.column
        ),
        (Severity::Error, "Twice.java", 3, 52)
    );
    assert_eq!((report.summary().files, report.summary().errors), (1, 1));
    assert!(
        check_paths(["absent"], &Options::default())
            .unwrap_err()
            .to_string()
            .contains("cannot read `absent`")
    );
}

#[test]
fn each_check_gets_its_own_grade_classes() {
    std::thread::scope(|scope| {
        let (lenient, exact) = (scope.spawn(|| codes(2, "")), scope.spawn(|| codes(3, "")));
        assert_eq!(
            (lenient.join().unwrap(), exact.join().unwrap()),
            (vec![], vec!["overuse"])
        );
    });
}

#[test]
fn the_process_outlives_grade_code_that_exits() {
    for _ in 0..2 {
        assert_eq!(codes(3, "System.exit(3);"), ["grade-failure"]);
    }
    assert_eq!(codes(3, ""), ["overuse"]);
}
