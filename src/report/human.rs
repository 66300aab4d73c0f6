//! Findings with source excerpts, for people.

use super::lines::{one_line, path};
use super::{Finding, Label};
use crate::finding::Severity;
use crate::source::SourceFile;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::sync::Arc;

pub fn render(finding: &Finding, files: &[Arc<SourceFile>], has_colour: bool) -> String {
    let level = if finding.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(
        level
            .primary_title(one_line(&finding.message))
            .id(finding.code),
    );
    if finding.at.source.is_none() {
        group = group.element(Origin::path(one_line(&finding.at.file)));
    }
    let labels: Vec<&Label> = [&finding.at].into_iter().chain(&finding.related).collect();
    let mut shown = Vec::new();
    for (index, _) in labels.iter().filter_map(|label| label.source.as_ref()) {
        if !shown.contains(index) {
            shown.push(*index);
            let in_file: Vec<&Label> = labels
                .iter()
                .copied()
                .filter(|label| label.source.as_ref().is_some_and(|(own, _)| own == index))
                .collect();
            group = group.element(excerpt(&files[*index], &in_file, &finding.at));
        }
    }
    group = group
        .elements(path(finding).map(|path| Level::NOTE.with_name("path").message(one_line(&path))));
    group = group.elements(
        finding
            .notes
            .iter()
            .map(|note| Level::NOTE.message(one_line(note))),
    );
    group = group.elements(
        finding
            .help
            .iter()
            .map(|help| Level::HELP.message(one_line(help))),
    );
    if has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
    .render(&[group])
}

fn excerpt<'a>(
    file: &'a SourceFile,
    labels: &[&'a Label],
    primary: &Label,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let first = labels.iter().map(|label| label.line).min().unwrap_or(1);
    let last = labels
        .iter()
        .map(|label| label.end_line)
        .max()
        .unwrap_or(first);
    let start = file.line_range(first).start;
    let annotate = |&label: &&'a Label| {
        let (_, range) = label.source.as_ref()?;
        let kind = if std::ptr::eq(label, primary) {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        Some(
            kind.span(range.start - start..range.end - start)
                .label((!label.label.is_empty()).then(|| one_line(&label.label))),
        )
    };
    let text = &file.original()[start..file.line_range(last).end];
    Snippet::source(text)
        .line_start(first)
        .path(one_line(&file.name))
        .annotations(labels.iter().filter_map(annotate))
}
