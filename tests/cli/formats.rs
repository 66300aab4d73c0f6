//! The report formats, and the commands that read no sources.

use crate::support::{Project, Run, root};
use crate::{CLEAN, TWICE};
use serde_json::{Value, json};

const AWKWARD_NAME: &str = "a b,c:d%é\n::error::x.java";

#[test]
fn human_output_ends_with_a_summary() {
    let project = Project::with(&[("Twice.java", TWICE), ("Clean.java", CLEAN)]);
    assert!(
        project
            .gradus(&["check"])
            .exited(1)
            .stdout
            .ends_with("\nChecked 2 files with 3 graded declarations: 1 error.\n")
    );
    assert_eq!(
        project.gradus(&["check", "Clean.java"]).succeeded().stdout,
        "Checked 1 file with 1 graded declaration: no errors.\n"
    );
}

#[test]
fn concise_output_is_one_line_for_each_finding() {
    let run = Project::with(&[(AWKWARD_NAME, TWICE)]).gradus(&["check", "--format", "concise"]);
    assert_eq!(
        run.stdout,
        "a b,c:d%é\\n::error::x.java:3:52: error[overuse]: `o` is used 2 times, but its grade allows 1\n"
    );
    assert!(run.stderr.starts_with("Checked 1 file"));
}

#[test]
fn json_has_positions_labels_and_a_summary() {
    let report: Value =
        serde_json::from_str(&Project::with(&[("Twice.java", TWICE)]).check(&[]).stdout).unwrap();
    let label = |column: u32, label| json!({"file": "Twice.java", "line": 3, "column": column, "endLine": 3, "endColumn": column + 1, "label": label});
    let expected = json!({
        "diagnostics": [{
            "code": "overuse", "severity": "error", "message": "`o` is used 2 times, but its grade allows 1",
            "file": "Twice.java", "line": 3, "column": 52, "endLine": 3, "endColumn": 53, "label": "used again here",
            "related": [label(31, "allowed: 1"), label(40, "`use` uses it once")],
            "notes": [], "help": "declare it `@Uses(2)`, or remove one use",
            "fixes": [{"title": "declare it `@Uses(2)`", "edits": [
                {"file": "Twice.java", "line": 1, "column": 1, "endLine": 1, "endColumn": 1, "text": "import gradus.Uses;\n"},
                {"file": "Twice.java", "line": 3, "column": 11, "endLine": 3, "endColumn": 23, "text": "@Uses(2)"},
            ]}],
        }],
        "summary": {"files": 1, "gradedDeclarations": 2, "errors": 1, "warnings": 0},
    });
    assert_eq!(report, expected);
}

#[test]
fn github_commands_escape_the_users_text() {
    let run = Project::with(&[(AWKWARD_NAME, TWICE)]).gradus(&["check", "--format", "github"]);
    let place =
        "file=a b%2Cc%3Ad%25é%0A%3A%3Aerror%3A%3Ax.java,line=3,endLine=3,col=52,endColumn=53";
    assert_eq!(
        run.stdout,
        format!(
            "::error {place},title=overuse::`o` is used 2 times, but its grade allows 1%0Ahelp: declare it `@Uses(2)`, or remove one use\n"
        )
    );
}

#[test]
fn sarif_has_rules_and_related_locations() {
    let run = Project::with(&[("my src/é#.java", TWICE)]).gradus(&["check", "--format", "sarif"]);
    let log: Value = serde_json::from_str(&run.exited(1).stdout).unwrap();
    let (result, rules) = (
        &log["runs"][0]["results"][0],
        &log["runs"][0]["tool"]["driver"]["rules"],
    );
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(
        rules[result["ruleIndex"].as_u64().unwrap() as usize]["id"],
        "overuse"
    );
    for rule in rules.as_array().unwrap() {
        let [short, full] =
            ["shortDescription", "fullDescription"].map(|key| rule[key]["text"].as_str().unwrap());
        assert!(
            full.starts_with(short) && full.len() <= 1000 && !full.contains("```"),
            "{full}"
        );
    }
    assert_eq!(
        (&result["ruleId"], &result["level"]),
        (&json!("overuse"), &json!("error"))
    );
    let region = json!({"startLine": 3, "startColumn": 52, "endLine": 3, "endColumn": 53});
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "my%20src/%C3%A9%23.java"}, "region": region})
    );
    assert_eq!(
        result["relatedLocations"][1]["message"]["text"],
        "`use` uses it once"
    );
}

fn sarif_uris(run: &Run) -> Vec<String> {
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap().iter();
    let places = results.flat_map(|result| {
        ["locations", "relatedLocations"].map(|key| result[key].as_array().unwrap())
    });
    places
        .flatten()
        .map(|place| {
            place["physicalLocation"]["artifactLocation"]["uri"]
                .as_str()
                .unwrap()
                .into()
        })
        .collect()
}

#[test]
fn code_hosts_get_paths_from_the_root_of_the_repository() {
    let project = Project::with(&[
        ("repo/app/src/Twice.java", TWICE),
        ("elsewhere/.git/HEAD", ""),
    ]);
    let absolute = project.path("repo/app");
    let ways = [
        ("repo/app", "."),
        ("repo/app/src", "../src/Twice.java"),
        ("elsewhere", absolute.to_str().unwrap()),
    ];
    let assert_paths_start_at_the_root = |workspace: &str| {
        for (folder, path) in ways {
            let check = |format| {
                let mut command = project.command(&["check", path, "--format", format]);
                Run::of(
                    command
                        .current_dir(project.path(folder))
                        .env("GITHUB_WORKSPACE", project.path(workspace)),
                )
            };
            assert!(
                check("github")
                    .stdout
                    .starts_with("::error file=app/src/Twice.java,"),
                "{path} in {folder}"
            );
            assert_eq!(
                sarif_uris(&check("sarif")),
                ["app/src/Twice.java"; 3],
                "{path} in {folder}"
            );
        }
    };
    assert_paths_start_at_the_root("repo");
    project.write("repo/.git", "gitdir: /main/.git/worktrees/repo");
    project.write("repo/app/.git", "gitdir: ../.git/modules/app");
    assert_paths_start_at_the_root("");
}

#[test]
fn the_law_check_names_files_from_the_root_too() {
    let lawless = crate::counter("if (n == 0) return this;");
    let project = Project::with(&[
        (".git/HEAD", ""),
        ("src/Count.java", &lawless),
        ("src/Limits.java", &crate::limits(3)),
    ]);
    let run = Run::of(
        project
            .command(&["laws", "--format", "github"])
            .current_dir(project.path("src")),
    );
    run.exited(1).says("::error file=src/Count.java,");
}

#[test]
fn sarif_locates_a_class_at_its_jar() {
    let project = Project::with(&[
        ("repo/.git/HEAD", ""),
        ("repo/src/A.java", "class A extends Broken {}"),
        ("classes/Broken.class", "not a class"),
    ]);
    let outside = project.path("").canonicalize().unwrap();
    for (jar, uri) in [
        ("repo/my [1].jar", "my%20%5B1%5D.jar".to_owned()),
        (
            "my lib.jar",
            format!("file://{}/my%20lib.jar", outside.display()),
        ),
    ] {
        project.jar(jar, "classes");
        let mut command =
            project.command(&["check", "--format", "sarif", "-cp", &format!("../../{jar}")]);
        assert_eq!(
            sarif_uris(&Run::of(command.current_dir(project.path("repo/src")))),
            [uri]
        );
    }
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let project = Project::with(&[("Twice.java", TWICE)]);
    let on_terminal = |no_color: &str| {
        let spawn = "import pty, sys; pty.spawn(sys.argv[1:])";
        let mut command = project.program("python3");
        Run::of(
            command
                .args(["-c", spawn, crate::support::GRADUS, "check"])
                .env("TERM", "xterm")
                .env("NO_COLOR", no_color),
        )
        .says("overuse")
        .stdout
        .clone()
    };
    assert!(on_terminal("").contains("\x1b[1m"));
    assert!(!on_terminal("1").contains("\x1b[1m"));
    assert!(!project.gradus(&["check"]).stdout.contains('\x1b'));
}

#[test]
fn warnings_fail_only_when_denied() {
    let project = Project::with(&[(
        "Pin.java",
        "record Pin(@gradus.std.Private int digits) { public String toString() { return \"\"; } }",
    )]);
    project
        .gradus(&["check"])
        .succeeded()
        .says("no errors, 1 warning");
    project.gradus(&["check", "--deny-warnings"]).exited(1);
}

#[test]
fn timings_go_to_stderr() {
    let run = Project::with(&[("Clean.java", CLEAN)]).check(&["--timings"]);
    assert!(
        run.findings().is_empty()
            && ["parse", "check", "total"]
                .iter()
                .all(|phase| run.stderr.contains(phase))
    );
}

#[test]
fn every_code_is_explained_and_listed_in_the_manual() {
    let project = Project::new();
    let (listing, manual) = (
        project.gradus(&["explain"]).stdout,
        std::fs::read_to_string(root().join("docs/command-line.md")).unwrap(),
    );
    assert_eq!(
        listing.lines().count(),
        std::fs::read_dir(root().join("docs/diagnostics"))
            .unwrap()
            .count()
    );
    for (code, summary) in listing.lines().map(|line| line.split_once(' ').unwrap()) {
        assert!(summary.trim().ends_with('.'), "{code} has no summary");
        assert!(
            project
                .gradus(&["explain", code])
                .succeeded()
                .stdout
                .starts_with(&format!("# {code}\n"))
        );
        assert!(manual.contains(&format!("diagnostics/{code}.md")), "{code}");
    }
    project
        .gradus(&["explain", "overused"])
        .exited(2)
        .says("did you mean `overuse`?");
}

#[test]
fn completions_name_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Project::new()
            .gradus(&["completions", shell])
            .succeeded()
            .says("runtime-jar")
            .says("deny-warnings");
    }
}

#[test]
fn code_compiled_against_the_runtime_jar_runs_without_it() {
    let main = "public class Main { public static void main(String[] a) { @gradus.Once @gradus.std.Public String s = \"ran\"; System.out.print(s); } }";
    let project = Project::with(&[("Main.java", main)]);
    project.javac("classes", "", &["Main.java"]);
    assert_eq!(
        Run::of(
            project
                .program(crate::support::jdk(17).join("bin/java"))
                .args(["-cp", "classes", "Main"])
        )
        .stdout,
        "ran"
    );
}
