//! SARIF 2.1.0.

use super::fixes::Fix;
use super::lines::full_text;
use super::{Finding, Label};
use crate::finding::Code;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;

/// GitHub takes no more.
const MAX_DESCRIPTION_BYTES: usize = 1000;

pub fn log(findings: &[Finding]) -> Value {
    let rules: Vec<Value> = Code::ALL.iter().map(rule).collect();
    let driver = json!({ "name": "Gradus", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let run = json!({
        "tool": { "driver": driver },
        "columnKind": "unicodeCodePoints",
        "results": findings.iter().map(result).collect::<Vec<_>>(),
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    })
}

fn rule(code: &Code) -> Value {
    json!({
        "id": code.name(),
        "shortDescription": { "text": code.summary() },
        "fullDescription": { "text": description(code.page()) },
        "help": { "text": code.page(), "markdown": code.page() },
    })
}

/// The paragraphs of a page that stand without its examples, lists and tables, as many as fit.
fn description(page: &str) -> String {
    let paragraphs = page
        .split("```")
        .step_by(2)
        .flat_map(|prose| prose.split("\n\n"))
        .map(str::trim);
    let mut text = String::new();
    for paragraph in paragraphs
        .filter(|paragraph| paragraph.ends_with('.') && !paragraph.starts_with(['-', '|']))
    {
        if !text.is_empty() && text.len() + paragraph.len() >= MAX_DESCRIPTION_BYTES {
            break;
        }
        text += &paragraph.replace('\n', " ");
        text.push(' ');
    }
    text.trim_end().to_owned()
}

fn result(finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate().map(related_location);
    let mut result = json!({
        "ruleId": finding.code,
        "ruleIndex": Code::ALL.iter().position(|code| code.name() == finding.code),
        "level": finding.severity.name(),
        "message": message(&full_text(finding)),
        "locations": [{ "physicalLocation": place(&finding.at) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    });
    if !finding.path.is_empty() {
        let step = |step: &Label| json!({ "location": { "physicalLocation": place(step), "message": message(&step.label) } });
        let steps: Vec<Value> = finding.path.iter().map(step).collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
    }
    if !finding.fixes.is_empty() {
        result["fixes"] = finding.fixes.iter().map(fix).collect();
    }
    result
}

fn fix(fix: &Fix) -> Value {
    let mut by_file: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for edit in &fix.edits {
        let region = json!({
            "startLine": edit.line,
            "startColumn": edit.column,
            "endLine": edit.end_line,
            "endColumn": edit.end_column,
        });
        let replacement =
            json!({ "deletedRegion": region, "insertedContent": { "text": edit.text } });
        by_file.entry(&edit.file).or_default().push(replacement);
    }
    let change = |(file, replacements)| json!({ "artifactLocation": { "uri": uri(file) }, "replacements": replacements });
    let changes: Vec<Value> = by_file.into_iter().map(change).collect();
    json!({ "description": message(&fix.title), "artifactChanges": changes })
}

fn related_location((id, label): (usize, &Label)) -> Value {
    json!({ "id": id, "physicalLocation": place(label), "message": message(&label.label) })
}

/// In a message, `[text](target)` would be a link and `{0}` a placeholder.
fn message(text: &str) -> Value {
    let text = if text.contains("](") {
        text.replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]")
    } else {
        text.to_owned()
    };
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn place(label: &Label) -> Value {
    let region = json!({
        "startLine": label.line,
        "startColumn": label.column,
        "endLine": label.end_line,
        "endColumn": label.end_column,
    });
    json!({ "artifactLocation": { "uri": uri(&label.file) }, "region": region })
}

fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let encode = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".into(),
        b':' if is_absolute => ":".into(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let path: String = file.bytes().map(encode).collect();
    if !is_absolute {
        path
    } else if cfg!(windows) && path.starts_with("//") {
        // A share's server is the URI's host.
        format!("file:{path}")
    } else {
        format!("file:///{}", path.trim_start_matches('/'))
    }
}
