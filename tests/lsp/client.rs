//! A client that keeps what the server has published.

use crate::support::Project;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client<'p> {
    pub project: &'p Project,
    pub server: Child,
    incoming: Receiver<Value>,
    next_id: i64,
    pub texts: BTreeMap<String, String>,
    pub diagnostics: BTreeMap<String, Vec<Value>>,
    /// All else that the server has sent of its own accord.
    pub others: Vec<Value>,
}

impl<'p> Client<'p> {
    pub fn trusting(project: &'p Project) -> Self {
        Client::with(
            project,
            json!({ "initializationOptions": { "trusted": true } }),
        )
    }

    pub fn with(project: &'p Project, mut params: Value) -> Self {
        let mut client = Client::spawn(project, &mut project.command(&["lsp"]));
        params["rootUri"] = client.uri("").into();
        params["capabilities"]["workspace"]["workspaceEdit"]["resourceOperations"] =
            json!(["create"]);
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub fn spawn(project: &'p Project, command: &mut Command) -> Self {
        let command = command
            .env("XDG_CONFIG_HOME", project.path(".config"))
            .current_dir("/");
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut out, (sender, incoming)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while out.read_line(&mut header).unwrap() > 0 {
                let length: usize = header
                    .strip_prefix("Content-Length: ")
                    .expect("only protocol")
                    .trim()
                    .parse()
                    .unwrap();
                let mut body = vec![0; length + 2];
                out.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Client {
            project,
            server,
            incoming,
            next_id: 0,
            texts: BTreeMap::new(),
            diagnostics: BTreeMap::new(),
            others: Vec::new(),
        }
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.project.path(name);
        let parts = path
            .to_str()
            .unwrap()
            .split('/')
            .map(|part| utf8_percent_encode(part, NON_ALPHANUMERIC).to_string());
        format!("file://{}", Vec::from_iter(parts).join("/"))
    }

    pub fn name(&self, uri: &str) -> String {
        let path = percent_decode_str(uri.strip_prefix("file://").unwrap())
            .decode_utf8()
            .unwrap();
        path.strip_prefix(self.project.path("").to_str().unwrap())
            .unwrap()
            .into()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn send(&mut self, message: Value) {
        self.write(framed(&message.to_string()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params }),
        );
        self.next_response()
    }

    pub fn next_response(&mut self) -> Value {
        loop {
            if let Some(response) = self.receive() {
                return response;
            }
        }
    }

    /// Gives it if it is a response.
    pub fn receive(&mut self) -> Option<Value> {
        let message = self
            .incoming
            .recv_timeout(PATIENCE)
            .expect("the server says nothing");
        match message["method"].as_str() {
            None => return Some(message),
            Some("textDocument/publishDiagnostics") => {
                let name = self.name(message["params"]["uri"].as_str().unwrap());
                self.diagnostics.insert(
                    name,
                    message["params"]["diagnostics"].as_array().unwrap().clone(),
                );
            }
            Some(_) => self.others.push(message),
        }
        None
    }

    pub fn sent(&self, method: &str) -> Vec<&Value> {
        self.others
            .iter()
            .filter(|message| message["method"] == method)
            .collect()
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(
            name,
            &std::fs::read_to_string(self.project.path(name)).unwrap(),
        );
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        let document =
            json!({ "uri": self.uri(name), "languageId": "java", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": self.uri(name) } }),
        );
    }

    pub fn change(&mut self, name: &str, change: Value) {
        self.next_id += 1;
        let document = json!({ "uri": self.uri(name), "version": self.next_id });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    pub fn set(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.change(name, json!({ "text": text }));
    }

    /// Sends only what differs.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name]
            .find(old)
            .unwrap_or_else(|| panic!("no `{old}` in {}", self.texts[name]));
        let [from, to] =
            [start, start + old.len()].map(|offset| position_of(&self.texts[name], offset));
        self.texts
            .get_mut(name)
            .unwrap()
            .replace_range(start..start + old.len(), new);
        self.change(
            name,
            json!({ "range": { "start": from, "end": to }, "text": new }),
        );
    }

    /// Asks about the place that `|` marks in some text of an open file.
    pub fn ask(&mut self, what: &str, name: &str, marked: &str) -> Value {
        let offset =
            self.texts[name].find(&marked.replace('|', "")).unwrap() + marked.find('|').unwrap();
        let at = position_of(&self.texts[name], offset);
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": at, "range": { "start": at, "end": at }, "context": { "diagnostics": [] } });
        let response = self.request(&format!("textDocument/{what}"), params);
        assert_eq!(response.get("error"), None);
        response["result"].clone()
    }

    /// Each as `file:line code`. The server answers a question only once it has published them.
    pub fn findings(&mut self) -> Vec<String> {
        self.request("textDocument/hover", json!({ "textDocument": { "uri": "untitled:x" }, "position": { "line": 0, "character": 0 } }));
        let all = self
            .diagnostics
            .iter()
            .flat_map(|(name, all)| all.iter().map(move |found| (name, found)));
        all.map(|(name, found)| {
            format!(
                "{name}:{} {}",
                found["range"]["start"]["line"].as_u64().unwrap() + 1,
                found["code"].as_str().unwrap_or("-")
            )
        })
        .collect()
    }

    /// For changes that the server must notice by itself.
    #[track_caller]
    pub fn awaits(&mut self, expected: &[&str]) {
        let start = Instant::now();
        while self.findings() != expected && start.elapsed() < PATIENCE / 4 {
            std::thread::sleep(Duration::from_millis(30));
        }
        assert_eq!(self.findings(), expected, "{:#?}", self.diagnostics);
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn position_of(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

pub fn applied(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        (0..=text.len())
            .find(|&at| text.is_char_boundary(at) && position_of(text, at) == *position)
            .unwrap()
    };
    let placed = edits.as_array().unwrap().iter().map(|edit| {
        (
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        )
    });
    let (mut placed, mut text) = (Vec::from_iter(placed), text.to_owned());
    placed.sort_by_key(|(range, _)| range.start);
    placed
        .into_iter()
        .rev()
        .for_each(|(range, new)| text.replace_range(range, new));
    text
}
