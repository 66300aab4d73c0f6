//! A help that is an edit or a stub must work: the finding goes, and the code still compiles.

mod support;

use rayon::prelude::*;
use serde_json::Value;
use std::fs;
use support::{Project, jars, root};

const FILE: &str = "Fixable.java";

fn fixable() -> String {
    fs::read_to_string(root().join("fixtures/messages/support").join(FILE)).unwrap()
}

fn classpath() -> String {
    format!("{}:{}", jars("web"), jars("lombok"))
}

fn offset(text: &str, line: &Value, column: &Value) -> usize {
    let [line, column] = [line, column].map(|number| number.as_u64().unwrap() as usize - 1);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start
        + text[start..]
            .chars()
            .take(column)
            .map(char::len_utf8)
            .sum::<usize>()
}

fn applied(text: &str, fix: &Value) -> String {
    let range = |edit: &Value| {
        offset(text, &edit["line"], &edit["column"])
            ..offset(text, &edit["endLine"], &edit["endColumn"])
    };
    let mut edits: Vec<_> = fix["edits"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edit| (range(edit), edit["text"].as_str().unwrap()))
        .collect();
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    let mut text = text.to_owned();
    edits
        .into_iter()
        .for_each(|(range, new)| text.replace_range(range, new));
    text
}

fn errors(project: &Project, arguments: &[&str]) -> Vec<Value> {
    let mut found = project
        .check(&[arguments, &["-cp", &classpath()]].concat())
        .diagnostics();
    found.retain(|found| found["severity"] == "error" || found["code"] == "unused-stub");
    found
}

fn messages(found: &[Value]) -> Vec<&str> {
    found
        .iter()
        .map(|found| found["message"].as_str().unwrap())
        .collect()
}

#[test]
fn each_fix_and_each_stub_removes_its_finding_and_no_other() {
    let text = fixable().replace('\n', "\r\n");
    let project = Project::with(&[(FILE, &text)]);
    let before = errors(&project, &[FILE]);
    assert_eq!(before.len(), 28, "{:#?}", messages(&before));
    let check_without = |(index, finding): (usize, &Value)| {
        let (source, stub) = (
            format!("p{index}/{FILE}"),
            format!("p{index}/suggested.stub"),
        );
        let renamed = |text: &str| text.replace("package fixable;", &format!("package p{index};"));
        let after = match finding["help"].as_str().unwrap().split_once("stub file: ") {
            Some((_, suggested)) => {
                project.write(&stub, suggested);
                project.write(&source, renamed(&text));
                errors(&project, &[&source, "--stubs", &stub])
            }
            None => {
                assert!(finding["fixes"][0].is_object(), "no fix in {finding}");
                project.write(&source, renamed(&applied(&text, &finding["fixes"][0])));
                errors(&project, &[&source])
            }
        };
        let mut others = messages(&before);
        others.remove(index);
        assert_eq!(messages(&after), others, "after the help of {finding}");
        source
    };
    let sources: Vec<String> = before.par_iter().enumerate().map(check_without).collect();
    project.javac(
        "classes",
        &classpath(),
        &Vec::from_iter(sources.iter().map(String::as_str)),
    );
}

#[test]
fn sarif_has_the_same_edits_as_json() {
    let project = Project::with(&[(FILE, &fixable())]);
    let found = project.check(&[FILE, "-cp", &classpath()]).diagnostics();
    let log = project.gradus(&["check", FILE, "-cp", &classpath(), "--format", "sarif"]);
    let log: Value = serde_json::from_str(&log.stdout).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert_eq!(results.len(), found.len());
    for (result, found) in results.iter().zip(&found) {
        let change = &result["fixes"][0]["artifactChanges"][0];
        let edit = |replacement: &Value| {
            let region = &replacement["deletedRegion"];
            serde_json::json!({
                "file": change["artifactLocation"]["uri"],
                "line": region["startLine"],
                "column": region["startColumn"],
                "endLine": region["endLine"],
                "endColumn": region["endColumn"],
                "text": replacement["insertedContent"]["text"],
            })
        };
        let edits = change["replacements"]
            .as_array()
            .map(|all| all.iter().map(edit).collect());
        assert_eq!(edits.unwrap_or(Value::Null), found["fixes"][0]["edits"]);
    }
}
