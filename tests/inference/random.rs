//! The promises on seeded random programs, in which secrets and tickets travel through ungraded methods.

use crate::promises::assert_promises;
use crate::support::Project;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rayon::prelude::*;
use std::collections::BTreeSet;

const PROGRAMS: usize = 8;
const METHODS: usize = 6;

/// `#` stands for the number of some method, of either class.
const VALUES: [&str; 12] = [
    "s",
    "s.trim()",
    "(s + s)",
    "\"x\"",
    "A.pin",
    "field",
    "all.get(0)",
    "A.text#(s)",
    "B.text#(s)",
    "B.text#(\"y\")",
    "new String(letters)",
    "(s == null ? \"\" : A.text#(field))",
];
const STATEMENTS: [&str; 16] = [
    "System.out.println(VALUE);",
    "A.store(VALUE);",
    "field = VALUE;",
    "all.add(VALUE);",
    "if (VALUE.isEmpty()) return \"\";",
    "letters = VALUE.toCharArray();",
    "B.text#(VALUE);",
    "A.store(new StringBuilder(VALUE).toString());",
    "",
    "",
    "",
    "A.ticket#(A.issue());",
    "A.use(B.ticket#(A.issue()));",
    "B.ticket#(A.issueMany());",
    "A.ticket#(A.owe());",
    "A.settle(B.ticket#(A.owe()));",
];
const TICKET_STATEMENTS: [&str; 9] = [
    "",
    "",
    "A.use(t);",
    "A.settle(t);",
    "if (t == null) return null;",
    "A.ticket#(t);",
    "t = B.ticket#(t);",
    "if (t.id > 0) return B.ticket#(t);",
    "return t; //",
];

fn pick(choices: &'static [&'static str]) -> impl Strategy<Value = String> {
    (prop::sample::select(choices), 0..METHODS)
        .prop_map(|(text, method)| text.replace('#', &method.to_string()))
}

fn methods() -> impl Strategy<Value = String> {
    let statement =
        (pick(&STATEMENTS), pick(&VALUES)).prop_map(|(text, value)| text.replace("VALUE", &value));
    let pair = (statement, pick(&VALUES), pick(&TICKET_STATEMENTS));
    prop::collection::vec(pair, METHODS).prop_map(|pairs| {
        let written = pairs.into_iter().enumerate().map(|(index, (statement, result, ticket))| {
            format!(
                "  static String text{index}(String s) {{ {statement} return {result}; }}
  static Ticket ticket{index}(Ticket t) {{ {ticket} return null;\n  }}\n"
            )
        });
        "  static String field, other;\n  static char[] letters;\n  static java.util.List<String> all;\n".to_owned() + &String::from_iter(written)
    })
}

#[test]
fn they_hold_on_random_programs() {
    const GRADED: &str = "  static @Private String pin;
  static void store(@Private String s) {}
  static void use(@Once Ticket t) {}
  static native void settle(@Linear Ticket t);
  static @Linear Ticket owe() { return new Ticket(); }
  static @Once Ticket issue() { return new Ticket(); }
  static @Uses(3) Ticket issueMany() { return new Ticket(); }";
    let (project, mut runner) = (Project::new(), TestRunner::deterministic());
    let programs =
        std::env::var("GRADUS_PROGRAMS").map_or(PROGRAMS, |count| count.parse().unwrap());
    let mut files = Vec::new();
    for index in 0..programs {
        let (a, b) = (methods(), methods())
            .new_tree(&mut runner)
            .unwrap()
            .current();
        let header = format!(
            "package p{index};\nimport gradus.*;\nimport gradus.std.*;\nclass Ticket {{ int id; }}"
        );
        files.push([format!("p{index}/A.java"), format!("p{index}/B.java")]);
        project.write(
            &files[index][0],
            format!("{header}\nclass A {{\n{GRADED}\n{a}}}\n"),
        );
        project.write(
            &files[index][1],
            format!("package p{index};\nclass B {{\n{b}}}\n"),
        );
    }
    let diff = |files: [&str; 2]| {
        let diff = project.gradus(&[&["infer"], &files[..]].concat()).stdout;
        BTreeSet::from_iter(diff.lines().map(String::from))
    };
    files.par_iter().for_each(|[a, b]| {
        assert_eq!(
            diff([a, b]),
            diff([b, a]),
            "the order of {a} and {b} matters"
        )
    });
    let changed = files
        .par_iter()
        .filter(|[a, b]| assert_promises(&project, &[a, b], &[]))
        .count();
    assert!(changed > programs / 2);
    project.javac(
        "classes",
        "",
        &Vec::from_iter(files.iter().flatten().map(String::as_str)),
    );
}
