//! The edit that puts a stub into a new file, where the next check reads it.

use super::requests::Subject;
use crate::live::SETTINGS_FILE;
use crate::source::{Encoding, SourceFile, read_text};
use crate::syntax::lexer::{Token, tokens};
use lsp_types::{Range, TextEdit, WorkspaceEdit};
use serde_json::{Value, json};
use std::path::Path;

const FOLDER: &str = "stubs";

pub fn adding(subject: Subject, stub: &str) -> Option<WorkspaceEdit> {
    if !subject.can_create_files {
        return None;
    }
    let plan = &subject.module.plan;
    let settings_file = plan
        .settings_file
        .clone()
        .unwrap_or_else(|| plan.folder.join(SETTINGS_FILE));
    let known_folder = subject.live.options.stubs.iter().find(|path| path.is_dir());
    let folder = known_folder
        .cloned()
        .unwrap_or_else(|| settings_file.with_file_name(FOLDER));
    let stem = name_of(stub);
    let names = [format!("{stem}.stub")]
        .into_iter()
        .chain((2..).map(|number| format!("{stem}-{number}.stub")));
    let file = names
        .map(|name| folder.join(name))
        .find(|file| !file.exists())?;
    let mut changes = inserting(
        subject,
        &file,
        TextEdit::new(Range::default(), format!("{stub}\n")),
    )?;
    if known_folder.is_none() {
        changes.extend(inserting(
            subject,
            &settings_file,
            naming_the_folder(subject, &settings_file)?,
        )?);
    }
    serde_json::from_value(json!({ "documentChanges": changes })).ok()
}

/// Its classes and its method.
fn name_of(stub: &str) -> String {
    let words: Vec<Token> = tokens(stub).collect();
    let classes = words
        .windows(2)
        .filter(|pair| pair[0].text == "class")
        .map(|pair| pair[1].text);
    let method = words
        .windows(2)
        .rfind(|pair| pair[1].text == "(")
        .map(|pair| pair[0].text);
    let name = Vec::from_iter(classes.chain(method)).join(".");
    name.replace(
        |letter: char| !letter.is_alphanumeric() && letter != '.',
        "_",
    )
}

fn naming_the_folder(subject: Subject, settings_file: &Path) -> Option<TextEdit> {
    let text = if settings_file.exists() {
        read_text(settings_file, Encoding::default()).ok()?
    } else {
        String::new()
    };
    let file = SourceFile::new(String::new(), text);
    let table = toml::de::DeTable::parse(file.original()).ok()?;
    let list = table
        .get_ref()
        .iter()
        .find(|(key, _)| key.get_ref() == "stubs")
        .map(|(_, list)| list.span().start + "[".len());
    let (offset, text) = list.map_or((0, format!("stubs = [\"{FOLDER}\"]\n")), |offset| {
        (offset, format!("\"{FOLDER}\", "))
    });
    Some(TextEdit::new(
        subject.documents.units.range(&file, offset..offset),
        text,
    ))
}

fn inserting(subject: Subject, file: &Path, edit: TextEdit) -> Option<Vec<Value>> {
    let uri = subject.documents.uri(file)?;
    let creation = (!file.exists()).then(|| json!({ "kind": "create", "uri": uri }));
    let insertion = json!({ "textDocument": { "uri": uri, "version": null }, "edits": [edit] });
    Some(creation.into_iter().chain([insertion]).collect())
}
