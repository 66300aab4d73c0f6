//! Hover, hints, code actions, completion and go to definition.

use crate::client::{Client, applied};
use crate::support::Project;
use serde_json::{Value, json};

const USER: &str = "class User {
  @gradus.std.Private String pin;
  String describe() { return \"pin \" + pin; }
  void audit(String line) { System.out.println(line); }
  void go() { audit(describe()); }
  static void use(@gradus.Once Object ticket) {}
  void ride(@gradus.Uses(3) Object pass) { use(pass); use( pass); }
}
";

fn opened<'p>(project: &'p Project, name: &str) -> Client<'p> {
    let mut client = Client::trusting(project);
    client.open(name);
    client
}

fn inferring() -> Project {
    Project::with(&[("User.java", USER), ("gradus.toml", "infer = true\n")])
}

/// Applies the action whose title starts so, to the open file and to files on disk.
fn apply(client: &mut Client, name: &str, marked: &str, title: &str) {
    let actions = client.ask("codeAction", name, marked);
    let is_it = |action: &&Value| action["title"].as_str().unwrap().starts_with(title);
    let edit = &actions
        .as_array()
        .unwrap()
        .iter()
        .find(is_it)
        .unwrap_or_else(|| panic!("{actions:#}"))["edit"];
    for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
        let name = client.name(uri);
        client.set(&name, &applied(&client.texts[&name], edits));
    }
    for change in edit["documentChanges"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|change| change["kind"] != "create")
    {
        let name = client.name(change["textDocument"]["uri"].as_str().unwrap());
        let old = std::fs::read_to_string(client.project.path(&name)).unwrap_or_default();
        client.project.write(&name, applied(&old, &change["edits"]));
    }
}

fn assert_compiles(client: &Client, name: &str) {
    client.project.write(name, &client.texts[name]);
    client.project.javac("classes", "", &[name]);
}

#[test]
fn hover_tells_grades_and_what_is_left() {
    let project = inferring();
    let mut client = opened(&project, "User.java");
    let mut hover = |marked| {
        client.ask("hover", "User.java", marked)["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    assert_eq!(hover("String |pin;"), "`pin` is `@Private`.");
    assert_eq!(hover("+ p|in"), "`pin` is `@Private`.");
    assert_eq!(
        hover("String |describe"),
        "The result of `describe` is `@Private`, inferred."
    );
    assert_eq!(hover("println(|line"), "`line` is `@Private`, inferred.");
    assert_eq!(hover("{ |audit("), "`line` is `@Private`, inferred.");
    assert_eq!(
        hover("use(|pass"),
        "`pass` is `@Uses(3)`.\n\nSpent up to here, on the worst path: 1 of 3. Left: 2."
    );
    assert_eq!(
        hover("Object |pass"),
        "`pass` is `@Uses(3)`.\n\nSpent in all, on the worst path: 2 of 3. Left: 1."
    );
    assert_eq!(hover("void |go"), "");
}

#[test]
fn inferred_grades_are_hinted_and_can_be_written() {
    let project = inferring();
    let mut client = opened(&project, "User.java");
    assert_eq!(client.findings(), ["User.java:4 overuse"]);
    let related = client.diagnostics["User.java"][0]["relatedInformation"].to_string();
    assert!(
        related.contains("path 2: result of `describe`"),
        "{related}"
    );
    let hints = |client: &mut Client| {
        let everywhere = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
        let hints = client.request(
            "textDocument/inlayHint",
            json!({ "textDocument": { "uri": client.uri("User.java") }, "range": everywhere }),
        );
        let describe = |hint: &Value| {
            format!(
                "{}:{} {}",
                hint["position"]["line"],
                hint["position"]["character"],
                hint["label"].as_str().unwrap()
            )
        };
        Vec::from_iter(hints["result"].as_array().unwrap().iter().map(describe))
    };
    assert_eq!(hints(&mut client), ["2:2 @Private", "3:13 @Private"]);
    apply(
        &mut client,
        "User.java",
        "String |describe",
        "Write the inferred",
    );
    assert!(client.texts["User.java"].starts_with("import gradus.std.Private;\n"));
    assert_eq!(hints(&mut client), ["4:13 @Private"]);
    assert_compiles(&client, "User.java");
}

#[test]
fn a_fix_removes_its_finding_and_keeps_the_line_ends() {
    let text = "class User {\r\n  @gradus.std.Private String pin;\r\n  String pin() { return pin; }\r\n}\r\n";
    let project = Project::with(&[("User.java", text)]);
    let mut client = opened(&project, "User.java");
    assert_eq!(client.findings(), ["User.java:3 grade-mismatch"]);
    apply(&mut client, "User.java", "return |pin", "Mark");
    assert_eq!(client.findings(), [""; 0]);
    assert!(!client.texts["User.java"].replace("\r\n", "").contains('\n'));
    assert_compiles(&client, "User.java");
}

#[test]
fn a_suppression_joins_one_that_is_there() {
    let text = r#"class User {
  @gradus.std.Private String pin;
  void a() { System.out.println(pin); }
  @SuppressWarnings("unchecked") void b() { System.err.println(pin); }
  @Deprecated @SuppressWarnings(value = {"cast", "rawtypes"}) void c() { System.out.print(pin); }
  void d() { System.err.print(pin); }
  void e(@gradus.std.Linear Object lease) { return; }
}"#;
    let project = Project::with(&[("User.java", text)]);
    let mut client = opened(&project, "User.java");
    for marked in [
        "out.println(|pin",
        "err.println(|pin",
        "out.print(|pin",
        "{ |return",
    ] {
        apply(&mut client, "User.java", marked, "Suppress");
    }
    assert_eq!(client.findings(), ["User.java:7 grade-mismatch"]);
    assert_compiles(&client, "User.java");
}

#[test]
fn a_stub_is_added_with_the_setting_that_reads_it() {
    let text = "class User { @gradus.std.Private String pin;\nvoid a() { System.setProperty(\"a\", pin); }\nvoid b() { System.load(pin); }\nvoid c() { System.out.println(pin); } }";
    for settings in ["", "stubs = [ ] # none yet\n[grades]\n"] {
        let project = Project::with(&[("User.java", text)]);
        if !settings.is_empty() {
            project.write("gradus.toml", settings);
        }
        let mut client = opened(&project, "User.java");
        apply(&mut client, "User.java", "\"a\", |pin", "Add a stub");
        client.awaits(&["User.java:3 grade-mismatch", "User.java:4 grade-mismatch"]);
        apply(&mut client, "User.java", "load(|pin", "Add a stub");
        client.awaits(&["User.java:4 grade-mismatch"]);
    }
}

#[test]
fn grade_expressions_are_completed_and_lead_to_their_definitions() {
    let kind =
        std::fs::read_to_string(crate::support::root().join("examples/clearance/Clearance.java"))
            .unwrap();
    let text = "import gradus.*;\nclass User {\n  void a(@Graded(\"Clearance.SECRET\") Object o) { String s = \"Clearance.\"; }\n  void b(@Graded(\"gradus.std.Privacy.P\n}\n";
    let project = Project::with(&[("User.java", text), ("Clearance.java", &kind)]);
    let mut client = Client::with(&project, json!({}));
    client.open("User.java");
    let mut labels = |marked| {
        let items = client.ask("completion", "User.java", marked);
        Vec::from_iter(
            items
                .as_array()
                .into_iter()
                .flatten()
                .map(|item| item["label"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(
        labels("Clearance.S|ECRET"),
        ["UNUSED", "SECRET", "INTERNAL", "OPEN"]
    );
    assert_eq!(labels("Privacy.P|"), ["ZERO", "PRIVATE", "PUBLIC"]);
    let first_words = labels("(\"|Clearance");
    assert!(
        ["Clearance.OPEN", "gradus.std.Privacy.PRIVATE", "Nat.of"]
            .iter()
            .all(|label| first_words.contains(&label.to_string())),
        "{first_words:?}"
    );
    assert_eq!(labels("= \"Clearance.|"), [""; 0]);
    for (marked, start) in [
        ("Clearance.SE|CRET", "  SECRET"),
        ("Clear|ance.SECRET", "enum Clearance"),
    ] {
        let found = client.ask("definition", "User.java", marked);
        assert_eq!(
            client.name(found["uri"].as_str().unwrap()),
            "Clearance.java"
        );
        assert!(
            kind.lines()
                .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize)
                .unwrap()
                .starts_with(start)
        );
    }
}

#[test]
fn a_debt_shows_in_the_hover_and_its_finding_follows_the_edits() {
    let text = "class Till {
  native void pay(@gradus.std.Linear Object coin);
  void go(@gradus.Graded(\"gradus.std.Interval.of(2, 2)\") Object coin) { pay(coin); pay( coin);
  }
}";
    let project = Project::with(&[("Till.java", text)]);
    let mut client = opened(&project, "Till.java");
    client.awaits(&[]);
    let hover = client.ask("hover", "Till.java", "{ pay(|coin").to_string();
    assert!(hover.contains("Left: a use that is still owed."), "{hover}");
    client.replace("Till.java", "pay( coin);", "");
    client.awaits(&["Till.java:4 unused"]);
}
