//! A secret in a store that the whole program reads is one finding, where it goes in.

use crate::promises::assert_promises;
use crate::support::Project;

/// So many classes copy a name out of the table, and so many of those print it.
fn project(readers: usize, printers: usize) -> Project {
    let reader = |index: usize| {
        let shown = if index < printers {
            "System.out.println(name);"
        } else {
            ""
        };
        format!("class R{index} {{ String name = Names.last(); void run() {{ {shown} }} }}\n")
    };
    let text = format!(
        "class Login {{ @gradus.std.Private String pin;
  void start() {{ note(pin); }}
  void note(String text) {{ Names.add(text); }}
  void shout() {{ System.out.println(pin); }} }}
class Names {{ static String last; static void add(String name) {{ last = name; }} static String last() {{ return last; }} }}
{}",
        String::from_iter((0..readers).map(reader))
    );
    Project::with(&[("Login.java", &text)])
}

#[test]
fn a_flood_is_one_finding_and_hides_no_other() {
    let project = project(120, 30);
    let run = project.check(&["--infer", "Login.java"]);
    assert_eq!(
        run.findings(),
        ["Login.java:3 overuse", "Login.java:4 grade-mismatch"]
    );
    project
        .gradus(&["check", "--infer"])
        .says("inference stops here: a grade on `name` of `add`");
    assert!(assert_promises(&project, &["Login.java"], &[]));
}

#[test]
fn a_written_grade_lets_it_through() {
    let run = project(120, 30).check(&[
        "--infer",
        "Login.java",
        "--grade",
        "Names.add.name=@Private",
    ]);
    assert_eq!(run.findings().len(), 31);
}

#[test]
fn many_findings_or_many_declarations_alone_are_no_flood() {
    for (readers, printers) in [(60, 60), (120, 3)] {
        let run = project(readers, printers).check(&["--infer", "Login.java"]);
        assert_eq!(run.findings().len(), printers + 1);
    }
}
