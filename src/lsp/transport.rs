//! Messages in and out. The frames are read here because a library's reader ends at the first bad one.

use crate::live::FileEvent;
use crate::source::MAX_FILE_BYTES;
use crate::workspace::Cancellation;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::MessageType;
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

/// A file of the largest size, if every character were escaped.
const MAX_MESSAGE_BYTES: u64 = 6 * MAX_FILE_BYTES as u64 + 4096;
const MAX_HEADER_BYTES: u64 = 1 << 16;

/// After one of these, a check that is under way is of no use.
const INTERRUPTING: [&str; 2] = ["textDocument/didChange", "exit"];

pub enum Event {
    Message(Message),
    /// The id of the request, if even that much can be read.
    Malformed(Value, ErrorCode, String),
    File(FileEvent),
    Closed,
}

pub struct Client<'c> {
    out: &'c mut dyn Write,
    asked: i32,
    pub is_gone: bool,
}

pub fn read_all(mut input: impl BufRead, events: &Sender<Event>, cancellation: &Cancellation) {
    while let Ok(Some(event)) = read(&mut input) {
        if matches!(&event, Event::Message(Message::Notification(told)) if INTERRUPTING.contains(&&*told.method))
        {
            cancellation.cancel();
        }
        let _ = events.send(event);
    }
    cancellation.cancel();
    let _ = events.send(Event::Closed);
}

fn read(input: &mut impl BufRead) -> io::Result<Option<Event>> {
    let Some(length) = read_headers(input)? else {
        return Ok(None);
    };
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length), &mut io::sink())?;
        let cause = format!(
            "the message is larger than the limit of {} MiB",
            MAX_MESSAGE_BYTES >> 20
        );
        return Ok(Some(Event::Malformed(
            Value::Null,
            ErrorCode::InvalidRequest,
            cause,
        )));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(cause) => {
            return Ok(Some(Event::Malformed(
                Value::Null,
                ErrorCode::ParseError,
                format!("the message is not JSON: {cause}"),
            )));
        }
    };
    // An answer to one of our own errors must not be answered in turn.
    let is_answer =
        value.get("method").is_none() && value.get("result").or(value.get("error")).is_some();
    let id = value
        .get("id")
        .filter(|id| id.is_number() || id.is_string())
        .cloned();
    Ok(Some(match (serde_json::from_value(value), id) {
        (Ok(Message::Notification(_)), Some(id)) => Event::Malformed(
            id,
            ErrorCode::InvalidRequest,
            "the id is out of range".into(),
        ),
        (Ok(message), _) => Event::Message(message),
        (Err(_), _) if is_answer => return read(input),
        (Err(_), id) => Event::Malformed(
            id.unwrap_or_default(),
            ErrorCode::InvalidRequest,
            "the message is no request and no notification".into(),
        ),
    }))
}

/// Skips whatever stands before the next length, such as the rest of a message that gave a wrong one.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if header.trim().is_empty() && length.is_some() {
            return Ok(length);
        }
    }
}

impl<'c> Client<'c> {
    pub fn new(out: &'c mut dyn Write) -> Self {
        Client {
            out,
            asked: 0,
            is_gone: false,
        }
    }

    pub fn tell(&mut self, method: &str, params: impl Serialize) {
        self.send(Notification::new(method.into(), params).into());
    }

    pub fn show(&mut self, kind: MessageType, message: &str) {
        self.tell(
            "window/showMessage",
            json!({ "type": kind, "message": message }),
        );
    }

    pub fn ask(&mut self, method: &str, params: Value) -> RequestId {
        self.asked += 1;
        self.send(Request::new(self.asked.into(), method.into(), params).into());
        self.asked.into()
    }

    pub fn answer(&mut self, id: RequestId, outcome: Result<Value, (ErrorCode, String)>) {
        self.send(Message::Response(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }));
    }

    pub fn refuse(&mut self, id: Value, code: ErrorCode, message: &str) {
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } }).to_string();
        let written = write!(self.out, "Content-Length: {}\r\n\r\n{body}", body.len());
        self.is_gone |= written.and_then(|()| self.out.flush()).is_err();
    }

    fn send(&mut self, message: Message) {
        self.is_gone |= message.write(&mut self.out).is_err();
    }
}
