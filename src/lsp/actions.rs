//! Code actions: a finding's fix, the inferred annotations, a stub, or a suppression.

use super::diagnostics::{converted, range_of};
use super::requests::Subject;
use super::{inferred, stub_files};
use crate::finding::Code;
use crate::model::Part;
use crate::report::{Finding, Report};
use crate::source::{Span, paths};
use crate::syntax::lexer::{Token, tokens_in};
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, Range, TextEdit, WorkspaceEdit};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::path::Path;

pub fn offered(subject: Subject, params: &CodeActionParams) -> Vec<CodeAction> {
    let Some(Ok(report)) = &subject.module.outcome else {
        return Vec::new();
    };
    let name = subject.source().name.as_str();
    let is_asked = |finding: &&Finding| {
        let is_near = |own: Range| {
            own.start.line <= params.range.end.line && params.range.start.line <= own.end.line
        };
        finding.at.file == name
            && range_of(report, &finding.at, subject.documents).is_some_and(is_near)
    };
    let findings = report.findings().iter().filter(is_asked);
    let mut actions =
        Vec::from_iter(findings.flat_map(|finding| for_finding(subject, report, finding)));
    let (here, all) = (
        inferred::edits(subject, Some(params.range)),
        inferred::edits(subject, None),
    );
    let has_more = !here.is_empty() && here != all;
    let writing = [
        (!here.is_empty()).then_some(("Write the inferred annotation", here)),
        has_more.then_some(("Write all inferred annotations in this file", all)),
    ];
    actions.extend(writing.into_iter().flatten().filter_map(|(title, edits)| {
        action(
            title.into(),
            workspace_edit(subject, [(name, edits)].into()),
        )
    }));
    let is_wanted = params.context.only.as_ref().is_none_or(|kinds| {
        kinds
            .iter()
            .any(|kind| CodeActionKind::QUICKFIX.as_str().starts_with(kind.as_str()))
    });
    let mut seen = Vec::new();
    actions.retain(|action| {
        is_wanted && !seen.contains(&action.edit) && {
            seen.push(action.edit.clone());
            true
        }
    });
    actions
}

fn for_finding(subject: Subject, report: &Report, finding: &Finding) -> Vec<CodeAction> {
    let name = subject.source().name.as_str();
    let fixes = finding.fixes.iter().filter_map(|fix| {
        let mut by_file: BTreeMap<&str, Vec<TextEdit>> = BTreeMap::new();
        for edit in &fix.edits {
            let file = report.file_named(&edit.file)?;
            let [start, end] = [(edit.line, edit.column), (edit.end_line, edit.end_column)]
                .map(|end| subject.documents.units.at(file, end));
            by_file
                .entry(&edit.file)
                .or_default()
                .push(TextEdit::new(Range { start, end }, edit.text.clone()));
        }
        for (name, edits) in &mut by_file {
            if let Some(file) = subject.live.file_id(&paths::identity(name.as_ref())) {
                *edits = inferred::with_imports(Subject { file, ..subject }, std::mem::take(edits));
            }
        }
        let title = fix
            .title
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(fix.title.chars().skip(1));
        Some(CodeAction {
            is_preferred: Some(true),
            ..action(title.collect(), workspace_edit(subject, by_file))?
        })
    });
    let stub = finding.stub.as_deref().and_then(|stub| {
        action(
            "Add a stub that allows this call".into(),
            stub_files::adding(subject, stub),
        )
    });
    let suppressing = suppression(subject, report, finding).and_then(|(owner, edits)| {
        action(
            format!("Suppress `{}` in `{owner}`", finding.code),
            workspace_edit(subject, [(name, edits)].into()),
        )
    });
    let diagnostics = Some(vec![converted(report, finding, subject.documents)]);
    fixes
        .chain(stub)
        .chain(suppressing)
        .map(|action| CodeAction {
            diagnostics: diagnostics.clone(),
            ..action
        })
        .collect()
}

/// Gives the name of the declaration too.
fn suppression(
    subject: Subject,
    report: &Report,
    finding: &Finding,
) -> Option<(String, Vec<TextEdit>)> {
    let (program, source) = (&subject.workspace.program, subject.source());
    if !Code::SAFE_TO_HIDE
        .iter()
        .any(|code| code.name() == finding.code)
        || program.inputs[subject.file].is_translated
    {
        return None;
    }
    let offset = source
        .current_offset(subject.offset(range_of(report, &finding.at, subject.documents)?.start))?;
    let (part, owner) = match program.part_at(subject.file, offset) {
        Part::Member(member) if program.can_be_annotated(member) => {
            (Part::Member(member), program.member_name(member))
        }
        part => (
            Part::Class(part.class()?),
            program.class(part.class()?).name,
        ),
    };
    let whole = source.original_range(program.part_location(part)?.span);
    let words = Vec::from_iter(tokens_in(
        source.original(),
        Span::new(whole.start, whole.end),
    ));
    let insert = |offset: u32, text: String| {
        TextEdit::new(
            subject
                .documents
                .units
                .range(source, offset as usize..offset as usize),
            text,
        )
    };
    let key = format!("\"gradus:{}\"", finding.code);
    let edits = match suppressed_keys(&words) {
        Some([first, ..]) if first.text == "{" => vec![insert(first.span.end, format!("{key}, "))],
        Some(keys) => vec![
            insert(keys.first()?.span.start, format!("{{{key}, ")),
            insert(keys.last()?.span.end, "}".into()),
        ],
        None => {
            let before = &source.original()[source
                .line_range(source.line_and_column(whole.start).0)
                .start..whole.start];
            let gap = if before.trim().is_empty() {
                format!("\n{before}")
            } else {
                " ".into()
            };
            vec![insert(
                whole.start as u32,
                format!("@SuppressWarnings({key}){gap}"),
            )]
        }
    };
    Some((owner.to_string(), edits))
}

/// The value of the `@SuppressWarnings` among the modifiers that the words start with.
fn suppressed_keys<'w, 't>(words: &'w [Token<'t>]) -> Option<&'w [Token<'t>]> {
    let mut depth = 0usize;
    for (at, word) in words.iter().enumerate() {
        match word.text {
            "(" if depth == 0 && at > 0 && words[at - 1].text == "SuppressWarnings" => {
                let value = &words[at + 1..];
                let value = if value.get(1)?.text == "=" {
                    &value[2..]
                } else {
                    value
                };
                return value.split(|word| word.text == ")").next();
            }
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            "{" | "=" if depth == 0 => break,
            _ => {}
        }
    }
    None
}

fn action(title: String, edit: Option<WorkspaceEdit>) -> Option<CodeAction> {
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(edit?),
        ..CodeAction::default()
    })
}

fn workspace_edit(
    subject: Subject,
    by_file: BTreeMap<&str, Vec<TextEdit>>,
) -> Option<WorkspaceEdit> {
    let mut changes = Map::new();
    for (name, mut edits) in by_file {
        if subject
            .project
            .buffer(&paths::identity(name.as_ref()))
            .is_some_and(|text| text.contains("\r\n"))
        {
            edits
                .iter_mut()
                .for_each(|edit| edit.new_text = edit.new_text.replace('\n', "\r\n"));
        }
        changes.insert(
            subject.documents.uri(Path::new(name))?.to_string(),
            json!(edits),
        );
    }
    serde_json::from_value(json!({ "changes": Value::Object(changes) })).ok()
}
