//! Grade code runs only in a trusted folder, is reloaded, and cannot end the server.

use crate::client::Client;
use crate::support::Project;
use serde_json::json;

const KIND: &str = "public enum Level implements gradus.std.Lattice<Level> {
  NONE, LOW, HIGH;
  static { /* loaded */ }
  public boolean leq(Level other) { /* compared */ return compareTo(other) <= 0; }
  public Level join(Level other) { return leq(other) ? other : this; }
  public Level meet(Level other) { return leq(other) ? this : other; }
  public static class Factory implements gradus.GradeFactory<Level> { public Level zero() { return NONE; } public Level one() { return HIGH; } }
}";
const USER: &str = r#"class User {
  static void show(@gradus.Graded("Level.HIGH") Object value) {}
  void own(@gradus.Graded("Level.LOW") Object value) { show(value); }
  void standard(@gradus.std.Private String pin) { System.out.println(pin); }
}"#;
const CHECKED: [&str; 2] = ["User.java:3 overuse", "User.java:4 overuse"];

fn leaving_a_trace(project: &Project) -> String {
    format!(
        "new java.io.File(\"{}\").mkdir()",
        project.path(".ran").display()
    )
}

#[test]
fn nothing_of_a_strangers_runs_until_the_question_is_answered() {
    let project = Project::with(&[("User.java", USER)]);
    project.write(
        "Level.java",
        KIND.replace("/* loaded */", &format!("{};", leaving_a_trace(&project))),
    );
    let mut client = Client::with(
        &project,
        json!({ "initializationOptions": { "trusted": false } }),
    );
    let withheld = [
        "Level.java:1 untrusted",
        "Level.java:7 untrusted",
        "User.java:2 untrusted",
        "User.java:3 untrusted",
        "User.java:4 overuse",
    ];
    assert_eq!(client.findings(), withheld);
    assert!(!project.path(".ran").exists());
    let question = client.sent("window/showMessageRequest")[0].clone();
    client.send(json!({ "jsonrpc": "2.0", "id": question["id"], "result": question["params"]["actions"][0] }));
    assert_eq!(client.findings(), CHECKED);
    assert!(project.path(".ran").exists() && project.path(".config/gradus/trust.json").exists());

    let mut later = Client::with(&project, json!({}));
    assert_eq!(later.findings(), CHECKED);
    assert!(later.sent("window/showMessageRequest").is_empty());
}

#[test]
fn nor_does_an_expression_a_jar_a_look_alike_or_a_recorded_jdk() {
    let project = Project::new();
    let trace = leaving_a_trace(&project);
    project.write(
        ".lib/Level.java",
        KIND.replace("/* loaded */", &format!("{trace};")),
    );
    project.javac(".lib/classes", "", &[".lib/Level.java"]);
    project.write("src/User.java", USER);
    let expression = format!("gradus.Nat.of({trace} ? 1 : 1)").replace('"', "\\\"");
    project.write("src/Sly.java", format!("class Sly {{ void a(@gradus.Graded(\"{expression}\") Object o, @gradus.Graded(\"gradus.std.Affinity.ONE\") Object p) {{}} }}"));
    project.write(
        "src/Affinity.java",
        format!(
            "package gradus.std; public class Affinity {{ public static Object ONE = {trace}; }}"
        ),
    );
    let [classes, source, home] = [".lib/classes", "src/User.java", "src"]
        .map(|name| project.path(name).display().to_string());
    project.write(
        "target/gradus/classes/check.args",
        format!("--javac\n--java-home={home}\n--classpath={classes}\n{source}\n"),
    );
    let mut client = Client::with(&project, json!({}));
    let found = client.findings();
    assert_eq!(
        found
            .iter()
            .filter(|found| found.ends_with("untrusted"))
            .count(),
        4,
        "{found:?}"
    );
    assert!(found.contains(&"src/User.java:4 overuse".into()) && !project.path(".ran").exists());
}

#[test]
fn a_kind_is_reloaded_and_may_misbehave() {
    let project = Project::with(&[
        ("User.java", USER),
        ("Level.java", KIND),
        ("gradus.toml", "grade-timeout = 2"),
    ]);
    let mut client = Client::trusting(&project);
    assert_eq!(client.findings(), CHECKED);
    project.write(
        "Level.java",
        KIND.replace(
            "NONE, LOW, HIGH;",
            "NONE, HIGH; static final Level LOW = HIGH;",
        ),
    );
    client.awaits(&["User.java:4 overuse"]);
    client.open("Level.java");
    for misdeed in [
        "System.out.println(\"x\"); throw new Error();",
        "System.exit(3);",
        "while (other != null) java.util.concurrent.locks.LockSupport.park();",
    ] {
        client.set(
            "Level.java",
            &KIND.replace(
                "/* compared */",
                &format!("if (other != null) {{ {misdeed} }}"),
            ),
        );
        assert!(
            client
                .findings()
                .iter()
                .any(|found| found.ends_with("grade-failure")),
            "{misdeed}"
        );
    }
    client.set("Level.java", KIND);
    assert_eq!(client.findings(), CHECKED);
}

#[test]
fn the_loaders_of_old_kinds_are_freed() {
    let project = Project::with(&[("User.java", USER), ("Level.java", KIND)]);
    // Each version tells how many of the earlier ones the collector has left.
    let counting = format!(
        r#"java.util.List<java.lang.ref.Reference<?>> all = (java.util.List<java.lang.ref.Reference<?>>) System.getProperties().computeIfAbsent("all", key -> new java.util.ArrayList<>());
        all.removeIf(old -> old.get() == null); new java.io.File("{}" + all.size()).mkdirs();
        all.add(new java.lang.ref.WeakReference<>(Level.class.getClassLoader()));"#,
        project.path(".alive/").display()
    );
    let mut client = Client::trusting(&project);
    client.open("Level.java");
    for version in 0..6 {
        client.set(
            "Level.java",
            &KIND.replace("/* loaded */", &format!("int v{version}; {counting}")),
        );
        assert_eq!(client.findings(), CHECKED);
    }
    assert!(project.path(".alive/1").exists() && !project.path(".alive/3").exists());
}
