//! Runs the small examples and the README's commands.

mod support;

use support::{Project, Run, jars, root};

fn in_checkout(arguments: &[&str]) -> Run {
    let project = Project::new();
    Run::of(project.command(arguments).current_dir(root()))
}

#[test]
fn each_example_has_just_the_faults_that_it_describes() {
    let expected: [(&str, &[&str]); 5] = [
        (
            "tickets",
            &["BoxOffice.java:36 overuse", "Gate.java:10 overuse"],
        ),
        ("secrets", &["Login.java:22 overuse"]),
        ("clearance", &["Office.java:16 overuse"]),
        (
            "transaction",
            &["Transfers.java:31 unused", "Transfers.java:37 overuse"],
        ),
        ("reviews", &["Orders.java:30 unused"]),
    ];
    for (example, findings) in expected {
        let run = in_checkout(&[
            "check",
            "--javac",
            "--format",
            "json",
            &format!("examples/{example}"),
        ]);
        assert_eq!(
            run.exited(1).findings(),
            findings
                .iter()
                .map(|found| format!("examples/{example}/{found}"))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn the_readme_shows_the_real_example_and_its_real_error() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    assert!(readme.contains("cargo run --release -- check examples/tickets/Gate.java"));
    let sources = "examples/spring/src/main/java/example/accounts";
    let account = std::fs::read_to_string(root().join(sources).join("Account.java")).unwrap();
    let shown = account[account.find("@Getter").unwrap()..].replace("\n  // @JsonIgnore\n", "");
    assert!(readme.contains(&shown), "{shown}");
    let classpath = format!("{}:{}", jars("web"), jars("lombok"));
    let output = in_checkout(&["check", sources, "-cp", &classpath]).stdout;
    let (finding, _) = output.split_once("\n\nChecked").unwrap();
    assert!(
        finding.contains("error[exposed]") && readme.contains(finding),
        "{output}"
    );
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    let docs = walkdir::WalkDir::new(root().join("docs"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let mut links = 0;
    for page in docs
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for target in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(
                page.with_file_name(target).exists() || target.is_empty(),
                "{} links to {target}",
                page.display()
            );
            links += 1;
        }
    }
    assert!(links > 10);
}
