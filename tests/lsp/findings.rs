//! What is published, and what it follows.

use crate::client::Client;
use crate::support::Project;
use serde_json::json;

pub const GATE: &str = "class Gate {\n  static void admit(@gradus.Once Object ticket) {}\n}\n";
pub const CROWD: &str = "class Crowd {\n  void enter(@gradus.Once Object ticket) {\n    Gate.admit(ticket);\n  }\n  void twice(@gradus.Once Object ticket) { Gate.admit(ticket); Gate.admit(ticket); }\n}\n";

pub fn gate() -> Project {
    Project::with(&[("Gate.java", GATE), ("Crowd.java", CROWD)])
}

#[test]
fn an_unsaved_signature_moves_the_findings_of_other_files() {
    let project = gate();
    let mut client = Client::trusting(&project);
    assert_eq!(client.findings(), ["Crowd.java:5 overuse"]);
    let found = client.diagnostics["Crowd.java"][0].clone();
    assert_eq!(
        client.name(
            found["relatedInformation"][0]["location"]["uri"]
                .as_str()
                .unwrap()
        ),
        "Crowd.java"
    );
    let page = client.name(found["codeDescription"]["href"].as_str().unwrap());
    assert!(
        std::fs::read_to_string(project.path(&page))
            .unwrap()
            .starts_with("# overuse")
    );

    client.open("Gate.java");
    client.replace("Gate.java", "@gradus.Once", "@gradus.Borrowed");
    assert_eq!(client.findings(), [""; 0]);
    client.close("Gate.java");
    assert_eq!(client.findings(), ["Crowd.java:5 overuse"]);
}

#[test]
fn a_syntax_error_costs_only_its_member() {
    let project = gate();
    let mut client = Client::trusting(&project);
    client.open("Crowd.java");
    for half_typed in [
        "Gate.adm",
        "if (ticket != null) {",
        "Gate.admit(ticket); }",
        "Gate.admit(\"é",
    ] {
        client.set(
            "Crowd.java",
            &CROWD.replacen("Gate.admit(ticket);", half_typed, 1),
        );
        let mut found = client.findings();
        assert_eq!(found.pop().unwrap(), "Crowd.java:5 overuse", "{half_typed}");
        assert!(
            matches!(&found[..], [one] if one.ends_with("syntax")),
            "{half_typed}: {found:?}"
        );
        let quiet = &client.diagnostics["Crowd.java"][0];
        assert_eq!(quiet["severity"], 3);
        assert!(
            quiet["message"]
                .as_str()
                .unwrap()
                .contains("was not checked")
        );
    }
    client.set("Crowd.java", CROWD);
    client.open_with("Gate.java", &GATE.replace("{}", "{ int }"));
    assert_eq!(
        client.findings(),
        ["Crowd.java:5 overuse", "Gate.java:2 syntax"]
    );
}

#[test]
fn changes_on_disk_are_noticed() {
    let project = gate();
    let mut client = Client::trusting(&project);
    client.awaits(&["Crowd.java:5 overuse"]);
    project.write("new/Mob.java", CROWD.replace("Crowd", "Mob"));
    client.awaits(&["Crowd.java:5 overuse", "new/Mob.java:5 overuse"]);
    std::fs::rename(project.path("new"), project.path("moved")).unwrap();
    client.awaits(&["Crowd.java:5 overuse", "moved/Mob.java:5 overuse"]);
    project.write("gradus.toml", "exclude = ['moved']");
    client.awaits(&["Crowd.java:5 overuse"]);
    project
        .check(&["--write-baseline", "known.json"])
        .succeeded();
    project.write(
        "gradus.toml",
        "exclude = ['moved']\nbaseline = 'known.json'",
    );
    client.awaits(&[]);
    project.write("known.json", r#"{"version": 1, "findings": []}"#);
    client.awaits(&["Crowd.java:5 overuse"]);

    project.write("gradus.toml", "exclud = []");
    client.awaits(&["gradus.toml:1 -"]);
    assert!(
        client.diagnostics["gradus.toml"][0]["message"]
            .as_str()
            .unwrap()
            .contains("did you mean `exclude`")
    );
}

#[test]
fn stubs_and_jars_are_followed_even_outside_the_folder() {
    let library = Project::with(&[(
        "Net.java",
        "package lib; public class Net { public static void send(String text) {} }",
    )]);
    library.javac("classes", "", &["Net.java"]);
    let user = "class User { void go(@gradus.std.Private String pin) { lib.Net.send(pin); } }";
    let settings = format!(
        "classpath = ['{}']\nstubs = ['stubs']",
        library.path("net.jar").display()
    );
    let project = Project::with(&[
        ("User.java", user),
        ("gradus.toml", &settings),
        ("stubs/Net.stub", ""),
    ]);
    let mut client = Client::trusting(&project);
    assert!(
        client.findings().contains(&"User.java:1 unresolved".into()),
        "{:?}",
        client.findings()
    );
    library.jar("net.jar", "classes");
    client.awaits(&["User.java:1 overuse"]);
    project.write(
        "stubs/Net.stub",
        "package lib; class Net { static void send(@gradus.std.Private String text); }",
    );
    client.awaits(&[]);
}

#[test]
fn a_file_that_is_not_checked_says_so() {
    let project = Project::with(&[
        ("main/Gate.java", GATE),
        ("other/Crowd.java", CROWD),
        ("gradus.toml", "paths = ['main']"),
    ]);
    let mut client = Client::trusting(&project);
    client.open("other/Crowd.java");
    client.open_with("main/Crowd.java", CROWD);
    assert_eq!(
        client.findings(),
        ["main/Crowd.java:5 overuse", "other/Crowd.java:1 -"]
    );
}

#[test]
fn folders_come_and_go() {
    let project = Project::with(&[
        ("a/Gate.java", GATE),
        ("a/Crowd.java", CROWD),
        ("b/Gate.java", GATE),
        ("b/Crowd.java", CROWD),
    ]);
    let mut client = Client::spawn(&project, &mut project.command(&["lsp"]));
    let [a, b] = ["a", "b"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client.request(
        "initialize",
        json!({ "capabilities": {}, "workspaceFolders": [a, b] }),
    );
    client.notify("initialized", json!({}));
    assert_eq!(
        client.findings(),
        ["a/Crowd.java:5 overuse", "b/Crowd.java:5 overuse"]
    );
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": [a] } }),
    );
    assert_eq!(client.findings(), ["b/Crowd.java:5 overuse"]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [a], "removed": [b] } }),
    );
    assert_eq!(client.findings(), ["a/Crowd.java:5 overuse"]);
}
