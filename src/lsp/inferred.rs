//! The annotations that inference would write: as hints, and as edits.

use super::requests::Subject;
use crate::source::changes::Change;
use lsp_types::{InlayHint, InlayHintKind, InlayHintLabel, Range, TextEdit};

pub fn hints(subject: Subject, range: Range) -> Vec<InlayHint> {
    let hint = |change: &Change| InlayHint {
        position: edit_of(subject, change).range.start,
        label: InlayHintLabel::String(change.text.trim().into()),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(change.text.starts_with(' ')),
        padding_right: Some(true),
        data: None,
    };
    let (start, end) = (subject.offset(range.start), subject.offset(range.end));
    let changes = subject.live.inferred_in(subject.file).iter();
    changes
        .filter(|change| imported(change).is_none() && (start..=end).contains(&change.range.start))
        .map(hint)
        .collect()
}

/// Those on the lines of the range, with their imports; with no range, all in the file.
pub fn edits(subject: Subject, range: Option<Range>) -> Vec<TextEdit> {
    let is_there = |edit: &TextEdit| {
        range.is_none_or(|range| {
            (range.start.line..=range.end.line).contains(&edit.range.start.line)
        })
    };
    let annotations = subject
        .live
        .inferred_in(subject.file)
        .iter()
        .filter(|change| imported(change).is_none());
    with_imports(
        subject,
        annotations
            .map(|change| edit_of(subject, change))
            .filter(is_there)
            .collect(),
    )
}

/// Edits may name an annotation that only inference has imported.
pub fn with_imports(subject: Subject, edits: Vec<TextEdit>) -> Vec<TextEdit> {
    let is_used = |name: &str| {
        edits
            .iter()
            .any(|edit| edit.new_text.contains(&format!("@{name}")))
    };
    let imports = subject
        .live
        .inferred_in(subject.file)
        .iter()
        .filter(|change| imported(change).is_some_and(is_used));
    let imports = Vec::from_iter(imports.map(|change| edit_of(subject, change)));
    [imports, edits].concat()
}

/// The simple name that it imports, if it is an import.
fn imported(change: &Change) -> Option<&str> {
    change
        .text
        .trim()
        .strip_prefix("import ")?
        .trim_end_matches(';')
        .rsplit('.')
        .next()
}

fn edit_of(subject: Subject, change: &Change) -> TextEdit {
    TextEdit::new(
        subject
            .documents
            .units
            .range(subject.source(), change.range.clone()),
        change.text.clone(),
    )
}
