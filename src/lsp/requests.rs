//! Routes the questions about one document to what answers them.

use super::documents::{Documents, identity_of};
use super::{actions, grade_expressions, hover, inferred};
use crate::driver::Live;
use crate::live::{Module, Project};
use crate::source::{FileId, Location, SourceFile};
use crate::workspace::{Workspace, in_pool};
use lsp_server::ErrorCode;
use lsp_types::{
    CodeActionParams, InlayHintParams, Position, Range, TextDocumentPositionParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub type Refusal = (ErrorCode, String);

/// A checked file, as of the last check.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub project: &'s Project,
    pub documents: &'s Documents,
    pub module: &'s Module,
    pub live: &'s Live,
    pub workspace: &'s Workspace,
    pub file: FileId,
    /// Whether the client can apply an edit that makes a file.
    pub can_create_files: bool,
}

type Handler = fn(Subject, &Value) -> Result<Value, Refusal>;

pub fn handler_of(method: &str) -> Option<Handler> {
    Some(match method {
        "textDocument/hover" => |subject, params| Ok(json!(hover::at(subject, position(params)?))),
        "textDocument/completion" => |subject, params| {
            Ok(json!(grade_expressions::completions(
                subject,
                position(params)?
            )))
        },
        "textDocument/definition" => |subject, params| {
            Ok(json!(grade_expressions::definition(
                subject,
                position(params)?
            )))
        },
        "textDocument/inlayHint" => |subject, params| {
            Ok(json!(inferred::hints(
                subject,
                parsed::<InlayHintParams>(params)?.range
            )))
        },
        "textDocument/codeAction" => |subject, params| {
            Ok(json!(actions::offered(
                subject,
                &parsed::<CodeActionParams>(params)?
            )))
        },
        _ => return None,
    })
}

/// A document that is not checked has nothing to say.
pub fn answer(
    handler: Handler,
    params: &Value,
    project: &Project,
    documents: &Documents,
    can_create_files: bool,
) -> Result<Value, Refusal> {
    let uri: Uri = parsed(&params["textDocument"]["uri"])?;
    let subject = identity_of(&uri).and_then(|path| {
        let (module, file) = project.find(&path)?;
        let live = module
            .live()
            .filter(|_| matches!(module.outcome, Some(Ok(_))))?;
        Some(Subject {
            project,
            documents,
            module,
            live,
            workspace: live.workspace()?,
            file,
            can_create_files,
        })
    });
    let Some(subject) = subject else {
        return Ok(Value::Null);
    };
    in_pool(|| Ok(handler(subject, params)))
        .map_err(|error| (ErrorCode::InternalError, format!("{error:#}")))?
}

pub fn parsed<T: DeserializeOwned>(params: &Value) -> Result<T, Refusal> {
    T::deserialize(params)
        .map_err(|cause| (ErrorCode::InvalidParams, format!("bad parameters: {cause}")))
}

fn position(params: &Value) -> Result<Position, Refusal> {
    Ok(parsed::<TextDocumentPositionParams>(params)?.position)
}

impl<'s> Subject<'s> {
    pub fn source(self) -> &'s SourceFile {
        self.workspace.program.file(self.file)
    }

    /// In the text as the user wrote it.
    pub fn offset(self, position: Position) -> usize {
        self.documents
            .units
            .offset(self.source().original(), position)
    }

    pub fn range_of(self, Location { file, span }: Location) -> Range {
        let file = self.workspace.program.file(file);
        self.documents.units.range(file, file.original_range(span))
    }
}
