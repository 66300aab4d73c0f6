//! The protocol's own rules: positions, the life cycle, cancellation, progress, and bad messages.

use crate::client::{Client, PATIENCE, framed};
use crate::findings::gate;
use crate::support::Project;
use serde_json::{Value, json};
use std::process::Command;
use std::time::{Duration, Instant};

fn status_of(client: &mut Client) -> Option<i32> {
    let start = Instant::now();
    while client.server.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(20));
    }
    client
        .server
        .try_wait()
        .unwrap()
        .expect("the server lives on")
        .code()
}

#[test]
fn columns_count_the_agreed_units_with_any_line_ends() {
    let name = "a b/Café#1%.java";
    for (encodings, column, line_end) in [
        (json!(["utf-32", "utf-16"]), 48, "\r\n"),
        (json!(["utf-8", "utf-16"]), 51, "\r"),
        (Value::Null, 48, "\n"),
    ] {
        let text = [
            "class A {",
            "void a(@gradus.Once Object t) { /* é😀 */ a(t); }",
            "}",
        ]
        .join(line_end);
        let project = Project::with(&[(name, &text)]);
        let mut client = Client::with(
            &project,
            json!({ "capabilities": { "general": { "positionEncodings": encodings } } }),
        );
        client.open(name);
        let at = |character: u64| json!({ "line": 1, "character": character });
        client.change(
            name,
            json!({ "range": { "start": at(column), "end": at(column) }, "text": "a(t); " }),
        );
        assert_eq!(client.findings(), [format!("{name}:2 overuse")]);
        assert_eq!(
            client.diagnostics[name][0]["range"],
            json!({ "start": at(column + 2), "end": at(column + 3) })
        );
        client.change(
            name,
            json!({ "range": { "start": at(column), "end": at(999) }, "text": "}" }),
        );
        assert_eq!(client.findings(), [""; 0]);
    }
}

#[test]
fn a_bad_message_ends_only_itself() {
    let project = gate();
    let mut client = Client::spawn(&project, &mut project.command(&["lsp", "--stdio"]));
    assert_eq!(
        client.request("shutdown", Value::Null)["error"]["code"],
        -32002
    );
    client.request(
        "initialize",
        json!({ "rootUri": client.uri(""), "capabilities": {} }),
    );
    client.notify("initialized", json!({}));
    for (body, code, id) in [
        ("{", -32700, Value::Null),
        ("[1]", -32600, Value::Null),
        (r#"{"id": "x", "method": 7}"#, -32600, "x".into()),
    ] {
        client.write(framed(body).as_bytes());
        let response = client.next_response();
        assert_eq!(
            (&response["error"]["code"], &response["id"]),
            (&code.into(), &id)
        );
    }
    client.write(b"stray \xFF bytes\r\n\r\nContent-Length: many\r\n\r\n{}");
    client.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    client.notify("$/unknown", json!({}));
    assert_eq!(
        client.request("textDocument/rename", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        client.request(
            "textDocument/hover",
            json!({ "textDocument": { "uri": client.uri("Gate.java") } })
        )["error"]["code"],
        -32602
    );
    let far_out = json!({ "textDocument": { "uri": client.uri("Gate.java") }, "position": { "line": u32::MAX, "character": u32::MAX } });
    for method in ["hover", "completion", "definition"] {
        assert_eq!(
            client
                .request(&format!("textDocument/{method}"), far_out.clone())
                .get("result"),
            Some(&Value::Null)
        );
    }
    assert_eq!(client.findings(), ["Crowd.java:5 overuse"]);

    assert_eq!(
        client.request("shutdown", Value::Null).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(
        client.request("textDocument/hover", far_out)["error"]["code"],
        -32600
    );
    client.notify("exit", Value::Null);
    assert_eq!(status_of(&mut client), Some(0));
}

#[test]
fn a_request_that_waits_behind_a_check_can_be_cancelled() {
    let project = Project::new();
    let [started, allowed] = [".started", ".allowed"].map(|name| project.path(name));
    let waiting = format!(
        "new java.io.File({started:?}).mkdir(); while (!new java.io.File({allowed:?}).exists()) Thread.yield();"
    );
    project.write("Slow.java", format!("class Slow {{ static gradus.Nat one() {{ {waiting} return gradus.Nat.of(1); }} void a(@gradus.Graded(\"one()\") Object o) {{}} }}"));
    let mut client = Client::trusting(&project);
    let start = Instant::now();
    while !started.exists() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(20));
    }
    client.send(
        json!({ "jsonrpc": "2.0", "id": "late", "method": "textDocument/hover", "params": {} }),
    );
    client.notify("$/cancelRequest", json!({ "id": "late" }));
    // A pipe holds less than this, so the two before it have been read.
    client.notify("$/padding", json!(["x".repeat(1 << 20)]));
    project.write(".allowed", "");
    assert_eq!(client.next_response()["error"]["code"], -32800);
}

#[test]
fn the_first_load_shows_progress() {
    let project = gate();
    let mut client = Client::with(
        &project,
        json!({ "capabilities": { "window": { "workDoneProgress": true } } }),
    );
    client.receive();
    let asked = client.sent("window/workDoneProgress/create")[0].clone();
    client.send(json!({ "jsonrpc": "2.0", "id": asked["id"], "result": null }));
    assert_eq!(client.findings(), ["Crowd.java:5 overuse"]);
    let reports = client.sent("$/progress");
    assert_eq!(
        Vec::from_iter(
            reports
                .iter()
                .map(|report| &report["params"]["value"]["kind"])
        ),
        ["begin", "end"]
    );
    assert!(
        reports
            .iter()
            .all(|report| report["params"]["token"] == asked["params"]["token"])
    );
}

#[test]
fn the_server_ends_with_its_client() {
    let project = gate();
    let mut closing = Client::trusting(&project);
    closing.server.stdin.take();
    assert_eq!(status_of(&mut closing), Some(1));

    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut orphaned = Client::with(&project, json!({ "processId": editor.id() }));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(status_of(&mut orphaned), Some(1));
}
