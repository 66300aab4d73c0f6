//! Help that is an edit, with lines and columns.

use crate::finding;
use crate::source::SourceFile;
use serde::Serialize;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

/// Puts the text in the place of a range, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Edit {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub text: String,
}

impl Fix {
    pub fn new(finding::Fix { title, edits }: finding::Fix, files: &[Arc<SourceFile>]) -> Fix {
        let placed = |edit: finding::Edit| {
            let file = &files[edit.location.file.index()];
            let range = file.original_range(edit.location.span);
            let (line, column) = file.line_and_column(range.start);
            let (end_line, end_column) = file.line_and_column(if edit.replaces {
                range.end
            } else {
                range.start
            });
            Edit {
                file: file.name.clone(),
                line,
                column,
                end_line,
                end_column,
                text: edit.text,
            }
        };
        Fix {
            title,
            edits: edits.into_iter().map(placed).collect(),
        }
    }
}
