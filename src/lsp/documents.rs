//! The open documents, and the names by which the client knows files.

use super::positions::Units;
use super::uris::{path_of, uri_of};
use crate::live::Project;
use crate::source::paths;
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Documents {
    pub units: Units,
    /// By identity, each with its version. Their texts are the project's buffers.
    open: BTreeMap<PathBuf, (Uri, i32)>,
    /// The identity of each of the client's folders, and its name for it, which may go through a link.
    pub folders: Vec<(PathBuf, PathBuf)>,
}

pub fn identity_of(uri: &Uri) -> Option<PathBuf> {
    path_of(uri).map(|path| paths::identity(&path))
}

impl Documents {
    pub fn open(&mut self, project: &mut Project, document: TextDocumentItem) {
        if let Some(path) = identity_of(&document.uri) {
            project.set_buffer(&path, Some(document.text));
            self.open.insert(path, (document.uri, document.version));
        }
    }

    pub fn change(&mut self, project: &mut Project, params: DidChangeTextDocumentParams) {
        let Some(path) = identity_of(&params.text_document.uri) else {
            return;
        };
        let Some(((_, version), text)) = self.open.get_mut(&path).zip(project.buffer(&path)) else {
            return;
        };
        let mut text = text.to_owned();
        for change in params.content_changes {
            let bytes = change
                .range
                .map(|range| [range.start, range.end].map(|end| self.units.offset(&text, end)));
            let [start, end] = bytes.unwrap_or([0, text.len()]);
            text.replace_range(start.min(end)..end.max(start), &change.text);
        }
        *version = params.text_document.version;
        project.set_buffer(&path, Some(text));
    }

    pub fn close(&mut self, project: &mut Project, uri: &Uri) {
        if let Some(path) = identity_of(uri).filter(|path| self.open.remove(path).is_some()) {
            project.set_buffer(&path, None);
        }
    }

    pub fn open_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    pub fn version(&self, identity: &Path) -> Option<i32> {
        self.open.get(identity).map(|&(_, version)| version)
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        let identity = paths::identity(path);
        if let Some((uri, _)) = self.open.get(&identity) {
            return Some(uri.clone());
        }
        let as_named = |(folder, name): &(PathBuf, PathBuf)| {
            Some(name.join(identity.strip_prefix(folder).ok()?))
        };
        uri_of(&self.folders.iter().find_map(as_named).unwrap_or(identity))
    }
}
