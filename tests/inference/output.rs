//! Paths, diffs, exports, and long chains.

use crate::support::Project;
use serde_json::Value;

const USER: &str = "package app;\nimport gradus.std.Private;\nclass User {\n  @Private String pin;\n  String describe() { return \"pin \" + pin; }\n}\n";
const AUDIT: &str = "package app;
class Audit {
  void far(User user) { relay(user.describe()); }
  void relay(String text) { again(text); }
  void again(String text) { write(text); }
  void near(User user) { write(user.describe()); }
  void write(String line) { System.out.println(line); }
}
";

fn project() -> Project {
    Project::with(&[("User.java", USER), ("Audit.java", AUDIT)])
}

#[test]
fn a_secret_that_reaches_a_sink_by_two_routes_is_one_finding_with_the_shorter() {
    let project = project();
    let run = project.check(&["--infer", "User.java", "Audit.java"]);
    assert_eq!(run.findings(), ["Audit.java:7 overuse"]);
    let step = |step: &Value| format!("{}:{}", step["file"].as_str().unwrap(), step["line"]);
    let steps = Vec::from_iter(
        run.diagnostics()[0]["path"]
            .as_array()
            .unwrap()
            .iter()
            .map(step),
    );
    assert_eq!(
        steps,
        ["User.java:4", "User.java:5", "Audit.java:7", "Audit.java:7"]
    );

    let path = "path: User.java:4 `@Private` → User.java:5 result of `describe` → Audit.java:7 `line` of `write` (from Audit.java:6)";
    project.gradus(&["check", "--infer"]).exited(1).says(path);
    let log: Value = serde_json::from_str(
        &project
            .gradus(&["check", "--infer", "--format", "sarif"])
            .stdout,
    )
    .unwrap();
    let flow = &log["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"];
    assert_eq!(flow.as_array().unwrap().len(), 4);
    assert_eq!(
        flow[1]["location"]["physicalLocation"]["region"]["startLine"],
        5
    );
}

#[test]
fn the_shorter_route_wins_though_it_is_found_later() {
    let near = "void near(User user) { write(tidy(tidy2(user.pin))); } String tidy(String s) { return s; } String tidy2(String s) { return tidy(s); }";
    let audit = AUDIT
        .replace("void near(User user) { write(user.describe()); }", near)
        .replace("user.describe()", "user.pin");
    Project::with(&[("User.java", USER), ("Audit.java", &audit)])
        .gradus(&["check", "--infer"])
        .says(
            "`@Private` → Audit.java:7 `line` of `write` (from Audit.java:6) → Audit.java:7 here",
        );
}

#[test]
fn the_diff_adds_imports_and_writes_nothing() {
    let project = project();
    project.write("gradus.toml", "infer = true");
    assert_eq!(
        project.check(&["Audit.java", "User.java"]).findings(),
        ["Audit.java:7 overuse"]
    );
    project
        .gradus(&["infer"])
        .exited(1)
        .says("--- Audit.java\n+++ Audit.java\n")
        .says(" package app;\n+\n+import gradus.std.Private;\n class Audit {")
        .says("+  void write(@Private String line)");
    assert_eq!(
        std::fs::read_to_string(project.path("Audit.java")).unwrap(),
        AUDIT
    );
    project
        .gradus(&["infer", "--strict"])
        .exited(2)
        .says("`--strict`");
}

#[test]
fn inferred_signatures_bind_a_later_module() {
    let library = "package lib; public class Vault { private @gradus.std.Private String pin; public String pin() { return pin; } }";
    let client = "class Client { String shown(lib.Vault vault) { return vault.pin(); } }";
    let project = Project::with(&[("lib/Vault.java", library), ("Client.java", client)]);
    project.javac("classes", "", &["lib/Vault.java"]);
    project
        .check(&["lib", "--infer", "--export", "classes"])
        .succeeded();
    assert_eq!(
        project.check(&["Client.java", "-cp", "classes"]).findings(),
        ["Client.java:1 grade-mismatch"]
    );
}

#[test]
fn a_long_chain_and_a_long_cycle_come_to_an_end() {
    let link = |index: usize| {
        let next = (index + 1) % 300;
        format!(
            "void a{index}(String s) {{ a{}(s); }} void b{index}(Object t) {{ use(t); b{next}(t); }}\n",
            index + 1
        )
    };
    let links = String::from_iter((0..300).map(link));
    let text = format!(
        "import gradus.*; class Chain {{ void use(@Once Object t) {{}}
        void a300(String s) {{ System.out.println(s); }}
        void start(@gradus.std.Private String s, @Uses(1000000) Object t) {{ a0(s); b0(t); }}\n{links}}}"
    );
    let run = Project::with(&[("Chain.java", &text)]).check(&["--infer", "Chain.java"]);
    assert_eq!(
        run.findings(),
        ["Chain.java:2 overuse", "Chain.java:3 overuse"]
    );
    assert_eq!(run.diagnostics()[0]["path"].as_array().unwrap().len(), 303);
}

#[test]
fn a_secret_is_followed_to_all_the_code_that_can_see_its_field() {
    let store = "class Store { private String hidden; String open; Pair pair;
  void fill(@gradus.std.Private String pin) { hidden = pin; open = pin; pair = new Pair(pin); }
  class Inner { void show() { System.out.println(hidden); } } }
record Pair(String left) { public String toString() { return null; } public int hashCode() { return 0; } }";
    let reader = "class Reader { private String hidden;
  void own() { System.out.println(hidden); }
  void field(Store store) { System.out.println(store.open); }
  void accessor(Pair pair) { System.out.println(pair.left()); } }";
    let project = Project::with(&[("Store.java", store), ("Reader.java", reader)]);
    assert_eq!(
        project.check(&["--infer", "."]).findings(),
        [
            "Reader.java:3 grade-mismatch",
            "Reader.java:4 grade-mismatch",
            "Store.java:3 grade-mismatch"
        ]
    );
}
