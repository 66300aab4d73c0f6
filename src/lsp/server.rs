//! The life of the server: it takes what has come in, answers it in order, and then checks.

use super::diagnostics::Published;
use super::documents::{Documents, identity_of};
use super::folders::{FindPlans, Folders};
use super::positions::Units;
use super::requests::{self, Refusal, parsed};
use super::transport::{self, Client, Event};
use super::uris::path_of;
use crate::jvm;
use crate::live::{FileEvent, Project, QUIET_TIME, Watcher};
use crate::source::paths;
use crate::workspace::{Cancellation, isolated};
use anyhow::Result;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams, MessageType, Uri};
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often to look whether the editor's process is still there.
const HEARTBEAT: Duration = Duration::from_secs(1);
/// The longest that a check waits: for files to stop changing, or for leave to show progress.
const PATIENCE: Duration = Duration::from_millis(500);
const LOADING: &str = "gradus/loading";

struct Server<'s> {
    client: Client<'s>,
    phase: Phase,
    /// What the client said of itself when it started us.
    capabilities: Value,
    editor_process: Option<u32>,
    folders: Folders,
    documents: Documents,
    project: Project,
    watcher: Result<Watcher>,
    published: Published,
    has_news: bool,
    progress: Progress,
    cancellation: Arc<Cancellation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Started,
    Introduced,
    Running,
    ShutDown,
}

/// Only the first load is long enough to be shown.
#[derive(PartialEq)]
enum Progress {
    Unwanted,
    Asked(RequestId, Instant),
    Shown,
}

/// Tells whether the client shut the server down before it left.
pub fn serve(
    out: &mut dyn Write,
    find_plans: FindPlans,
    java_home: Option<PathBuf>,
) -> Result<bool> {
    let ((sender, events), cancellation) = (mpsc::channel(), Arc::new(Cancellation::default()));
    let (of_files, of_reader) = (sender.clone(), cancellation.clone());
    std::thread::Builder::new()
        .spawn(move || transport::read_all(std::io::stdin().lock(), &sender, &of_reader))?;
    let watcher = Watcher::new(move |event| _ = of_files.send(Event::File(event)));
    let mut server = Server::new(
        out,
        Folders::new(find_plans, java_home),
        watcher,
        cancellation,
    );
    while server.take_turn(&events) {}
    let was_shut_down = server.phase == Phase::ShutDown;
    // The process ends now, and freeing a large project takes a while.
    std::mem::forget(server);
    Ok(was_shut_down)
}

impl<'s> Server<'s> {
    fn new(
        out: &'s mut dyn Write,
        folders: Folders,
        watcher: Result<Watcher>,
        cancellation: Arc<Cancellation>,
    ) -> Self {
        Server {
            client: Client::new(out),
            phase: Phase::Started,
            capabilities: Value::Null,
            editor_process: None,
            folders,
            documents: Documents::default(),
            project: Project::default(),
            watcher,
            published: Published::default(),
            has_news: false,
            progress: Progress::Unwanted,
            cancellation,
        }
    }

    /// Tells whether to go on.
    fn take_turn(&mut self, events: &Receiver<Event>) -> bool {
        let batch = self.next_batch(events);
        let cancelled = Vec::from_iter(batch.iter().filter_map(|event| match event {
            Event::Message(Message::Notification(told)) if told.method == "$/cancelRequest" => {
                parsed::<RequestId>(&told.params["id"]).ok()
            }
            _ => None,
        }));
        for event in batch {
            match event {
                Event::Closed => return false,
                Event::Message(Message::Notification(told)) if told.method == "exit" => {
                    return false;
                }
                Event::Message(Message::Request(asked)) if cancelled.contains(&asked.id) => {
                    self.client.answer(
                        asked.id,
                        Err((ErrorCode::RequestCanceled, "cancelled".into())),
                    );
                }
                Event::Message(Message::Request(asked)) => {
                    let outcome = self.guarded(|server| server.answer(&asked));
                    self.client.answer(asked.id, outcome);
                }
                Event::Message(Message::Notification(told)) => {
                    let method = told.method.clone();
                    if let Err((_, cause)) = self.guarded(|server| server.take_in(told)) {
                        self.client.tell("window/logMessage", json!({ "type": MessageType::ERROR, "message": format!("{method}: {cause}") }));
                    }
                }
                Event::Message(Message::Response(answer)) => self.take_answer(answer),
                Event::Malformed(id, code, cause) => self.client.refuse(id, code, &cause),
                Event::File(event) => self.project.notice(&event),
            }
        }
        let is_waiting =
            matches!(self.progress, Progress::Asked(_, since) if since.elapsed() < PATIENCE);
        if self.phase == Phase::Running && !is_waiting {
            let cancellation = self.cancellation.clone();
            if let Err((_, cause)) = self.guarded(|server| {
                server.refresh(&cancellation);
                Ok(())
            }) {
                self.client.show(MessageType::ERROR, &cause);
            }
        }
        !self.client.is_gone && self.editor_process.is_none_or(jvm::is_running)
    }

    fn next_batch(&self, events: &Receiver<Event>) -> Vec<Event> {
        let has_work = self.phase == Phase::Running && self.project.is_stale();
        let mut batch = match events.recv_timeout(if has_work { QUIET_TIME } else { HEARTBEAT }) {
            Ok(first) => vec![first],
            Err(RecvTimeoutError::Timeout) => Vec::new(),
            Err(RecvTimeoutError::Disconnected) => vec![Event::Closed],
        };
        // What comes after this may cancel the check that follows.
        self.cancellation.reset();
        batch.extend(events.try_iter());
        let start = Instant::now();
        while !batch.is_empty()
            && batch.iter().all(|event| matches!(event, Event::File(_)))
            && start.elapsed() < PATIENCE
        {
            let Ok(next) = events.recv_timeout(QUIET_TIME) else {
                break;
            };
            batch.push(next);
        }
        batch
    }

    /// A panic costs one message.
    fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let bug = |_| {
            (
                ErrorCode::InternalError,
                "Gradus failed; this is a bug, so please report it".into(),
            )
        };
        isolated("", || work(self)).map_err(bug)?
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Result<Value, Refusal> {
        match (self.phase, method.as_str()) {
            (Phase::Started, "initialize") => self.introduce(params),
            (Phase::Started, _) => Err((
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first".into(),
            )),
            (Phase::ShutDown, _) | (_, "initialize") => Err((
                ErrorCode::InvalidRequest,
                format!("it is too late for `{method}`"),
            )),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => {
                let handler = requests::handler_of(method).ok_or_else(|| {
                    (
                        ErrorCode::MethodNotFound,
                        format!("unknown method `{method}`"),
                    )
                })?;
                self.refresh(&Cancellation::default());
                let operations =
                    self.capabilities["workspace"]["workspaceEdit"]["resourceOperations"]
                        .as_array();
                let can_create_files = operations.is_some_and(|all| all.contains(&json!("create")));
                requests::answer(
                    handler,
                    params,
                    &self.project,
                    &self.documents,
                    can_create_files,
                )
            }
        }
    }

    fn introduce(&mut self, params: &Value) -> Result<Value, Refusal> {
        let listed = params["workspaceFolders"]
            .as_array()
            .filter(|folders| !folders.is_empty());
        let uris = listed.map_or(vec![&params["rootUri"]], |folders| {
            folders.iter().map(|folder| &folder["uri"]).collect()
        });
        for uri in uris.into_iter().filter(|uri| !uri.is_null()) {
            self.add_folder(&parsed(uri)?);
        }
        self.folders.are_trusted = params["initializationOptions"]["trusted"] == true;
        // In a container, the editor's process may be out of sight from the start.
        self.editor_process = parsed(&params["processId"])
            .ok()
            .filter(|&process| jvm::is_running(process));
        (self.capabilities, self.phase) = (params["capabilities"].clone(), Phase::Introduced);
        let encodings = self.capabilities["general"]["positionEncodings"]
            .as_array()
            .into_iter()
            .flatten();
        let encoding = encodings
            .filter_map(Value::as_str)
            .find(|name| ["utf-8", "utf-16"].contains(name))
            .unwrap_or("utf-16");
        self.documents.units = if encoding == "utf-8" {
            Units::Utf8
        } else {
            Units::Utf16
        };
        Ok(json!({
            "serverInfo": { "name": "gradus", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": encoding,
                "textDocumentSync": { "openClose": true, "change": 2, "save": { "includeText": false } },
                "hoverProvider": true,
                "definitionProvider": true,
                "inlayHintProvider": true,
                "completionProvider": { "triggerCharacters": [".", "\""] },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
        }))
    }

    fn take_in(&mut self, Notification { method, params }: Notification) -> Result<(), Refusal> {
        let (document, project) = (&params["textDocument"], &mut self.project);
        match method.as_str() {
            _ if matches!(self.phase, Phase::Started | Phase::ShutDown) => return Ok(()),
            "initialized" if self.phase == Phase::Introduced => {
                self.phase = Phase::Running;
                if self.capabilities["window"]["workDoneProgress"] == true {
                    self.progress = Progress::Asked(
                        self.client.ask(
                            "window/workDoneProgress/create",
                            json!({ "token": LOADING }),
                        ),
                        Instant::now(),
                    );
                }
            }
            "textDocument/didOpen" => self.documents.open(project, parsed(document)?),
            "textDocument/didChange" => self.documents.change(project, parsed(&params)?),
            "textDocument/didClose" => self.documents.close(project, &parsed(&document["uri"])?),
            "textDocument/didSave" => self.notice(&parsed(&document["uri"])?),
            "workspace/didChangeWatchedFiles" => parsed::<DidChangeWatchedFilesParams>(&params)?
                .changes
                .iter()
                .for_each(|change| self.notice(&change.uri)),
            "workspace/didChangeWorkspaceFolders" => {
                let event = parsed::<DidChangeWorkspaceFoldersParams>(&params)?.event;
                for path in event
                    .removed
                    .iter()
                    .filter_map(|folder| identity_of(&folder.uri))
                {
                    self.folders.remove(&path);
                    self.project.has_stale_plans = true;
                }
                event
                    .added
                    .iter()
                    .for_each(|folder| self.add_folder(&folder.uri));
            }
            _ => return Ok(()),
        }
        self.has_news = true;
        Ok(())
    }

    fn take_answer(
        &mut self,
        Response {
            id,
            response_result,
        }: Response,
    ) {
        if matches!(&self.progress, Progress::Asked(asked, _) if *asked == id) {
            self.progress = if response_result.is_ok() {
                Progress::Shown
            } else {
                Progress::Unwanted
            };
            self.report_progress(
                json!({ "kind": "begin", "title": "Gradus", "message": "checking the project" }),
            );
        } else if let Ok(answer) = response_result {
            self.project.has_stale_plans |=
                self.folders.take_answer(&id, &answer, &mut self.client);
        }
    }

    fn add_folder(&mut self, uri: &Uri) {
        if let Some(named) = path_of(uri) {
            self.folders.add(paths::identity(&named));
            self.documents
                .folders
                .push((paths::identity(&named), named));
            self.project.has_stale_plans = true;
        }
    }

    fn notice(&mut self, uri: &Uri) {
        identity_of(uri)
            .into_iter()
            .for_each(|path| self.project.notice(&FileEvent::Changed(path)));
    }

    fn refresh(&mut self, cancellation: &Cancellation) {
        // Taken first, so that a panic here is not met again on every turn.
        if std::mem::take(&mut self.project.has_stale_plans) {
            self.project.follow(self.folders.plans());
            self.watch();
            self.has_news = true;
        }
        let was_stale = self.project.is_stale();
        self.project.check(cancellation);
        self.has_news |= was_stale;
        if self.project.is_stale() {
            return;
        }
        if std::mem::take(&mut self.has_news) {
            self.published
                .update(&self.project, &self.documents, &mut self.client);
            self.folders.ask_for_trust(&self.project, &mut self.client);
        }
        // An edit to one file changes what is inferred in others.
        let infers = self
            .project
            .modules()
            .iter()
            .any(|module| module.live().is_some_and(|live| live.options.infer));
        if was_stale
            && infers
            && self.capabilities["workspace"]["inlayHint"]["refreshSupport"] == true
        {
            self.client.ask("workspace/inlayHint/refresh", Value::Null);
        }
        self.report_progress(json!({ "kind": "end" }));
        self.progress = Progress::Unwanted;
    }

    fn watch(&mut self) {
        let wanted = Vec::from_iter(self.folders.paths().chain(self.project.watched()));
        let outcome = self
            .watcher
            .as_mut()
            .map_err(|cause| format!("{cause:#}"))
            .and_then(|watcher| watcher.watch(&wanted).map_err(|cause| format!("{cause:#}")));
        if let Err(cause) = outcome {
            self.client.show(
                MessageType::WARNING,
                &format!("Gradus will miss changes that are made outside the editor: {cause}"),
            );
        }
    }

    fn report_progress(&mut self, value: Value) {
        if self.progress == Progress::Shown {
            self.client
                .tell("$/progress", json!({ "token": LOADING, "value": value }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_one_request() {
        let hover = json!({ "textDocument": { "uri": "untitled:x" }, "position": { "line": 0, "character": 0 } });
        let messages = [
            json!({ "id": 1, "method": "initialize", "params": { "rootUri": "file:///project" } }),
            json!({ "method": "initialized" }),
            json!({ "id": 2, "method": "textDocument/hover", "params": hover }),
            json!({ "id": 3, "method": "textDocument/hover", "params": hover }),
        ];
        let (sender, events) = mpsc::channel();
        for message in messages {
            sender
                .send(Event::Message(serde_json::from_value(message).unwrap()))
                .unwrap();
        }
        let (mut out, folders) = (Vec::new(), Folders::new(|_| panic!("a bug"), None));
        assert!(
            Server::new(&mut out, folders, Watcher::new(drop), Arc::default()).take_turn(&events)
        );

        let mut written = out.as_slice();
        let errors =
            std::iter::from_fn(|| Message::read(&mut written).unwrap()).map(
                |message| match message {
                    Message::Response(answer) => {
                        answer.response_result.err().map(|error| error.code)
                    }
                    other => panic!("{other:?}"),
                },
            );
        assert_eq!(
            Vec::from_iter(errors),
            [None, Some(ErrorCode::InternalError as i32), None]
        );
    }
}
