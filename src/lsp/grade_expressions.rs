//! Completion and go to definition inside `@Graded("…")`, which a Java server takes for any string.

use super::requests::Subject;
use crate::model::{ClassId, Program, Scope, Type};
use crate::source::Place;
use crate::syntax::lexer::{Token, TokenKind, tokens};
use crate::syntax::tree::{Flags, Name};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Location, Position, TextEdit,
};
use std::collections::BTreeSet;
use std::ops::Range;

/// The dotted name at the cursor.
struct Mention {
    qualifier: Vec<Name>,
    /// The bytes of its last word, which may be empty.
    word: Range<usize>,
    scope: Scope,
}

pub fn completions(subject: Subject, position: Position) -> Option<Vec<CompletionItem>> {
    let (program, mention) = (&subject.workspace.program, mention_at(subject, position)?);
    let offers = if mention.qualifier.is_empty() {
        let of_kinds = kinds(subject).into_iter().flat_map(|kind| {
            let is_in_scope =
                program.class_by_path(&[program.class(kind).name], mention.scope) == Some(kind);
            let name = if is_in_scope {
                program.class(kind).name.to_string()
            } else {
                program.canonical_name(kind)
            };
            grades_in(program, kind)
                .into_iter()
                .map(move |(member, sort)| (format!("{name}.{member}"), sort))
        });
        let around = mention
            .scope
            .class
            .into_iter()
            .flat_map(|class| program.nesting(class));
        Vec::from_iter(
            around
                .flat_map(|class| grades_in(program, class))
                .chain(of_kinds),
        )
    } else {
        grades_in(
            program,
            program.class_by_path(&mention.qualifier, mention.scope)?,
        )
    };
    let range = subject
        .documents
        .units
        .range(subject.source(), mention.word);
    let item = |(label, kind): (String, CompletionItemKind)| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(
            range,
            label.clone(),
        ))),
        label,
        kind: Some(kind),
        ..CompletionItem::default()
    };
    Some(offers.into_iter().map(item).collect())
}

/// Nothing for what is in a jar.
pub fn definition(subject: Subject, position: Position) -> Option<Location> {
    let (
        program,
        Mention {
            qualifier,
            word,
            scope,
        },
    ) = (&subject.workspace.program, mention_at(subject, position)?);
    let name = Name::from(&subject.source().original()[word]);
    let path = [&qualifier[..], &[name]].concat();
    let field = program
        .leading_field(&path, scope)
        .filter(|(_, rest)| rest.is_empty())
        .map(|(field, _)| program.field_place(field));
    let class = || Some(program.class(program.class_by_path(&path, scope)?).place());
    let method = || {
        let around = scope
            .class
            .into_iter()
            .flat_map(|class| program.nesting(class))
            .chain(program.static_importers(scope.file, name));
        let mut owners = program
            .class_by_path(&qualifier, scope)
            .into_iter()
            .chain(around.filter(|_| qualifier.is_empty()));
        owners.find_map(|owner| {
            Some(program.method_place(*program.visible_methods(owner, name).first()?))
        })
    };
    let Place::Source(found) = field.or_else(class).or_else(method)? else {
        return None;
    };
    Some(Location::new(
        subject
            .documents
            .uri(program.file(found.file).name.as_ref())?,
        subject.range_of(found),
    ))
}

/// It goes by tokens, since an annotation that is being typed may not parse.
fn mention_at(subject: Subject, position: Position) -> Option<Mention> {
    let (text, offset) = (subject.source().original(), subject.offset(position));
    let before: Vec<Token> = tokens(text)
        .take_while(|token| (token.span.start as usize) < offset)
        .collect();
    let (string, earlier) = before.split_last()?;
    let is_inside = string.text.starts_with('"')
        && offset < string.span.end as usize + usize::from(string.kind == TokenKind::Unclosed);
    let latest_first = Vec::from_iter(earlier.iter().rev().take(4).map(|token| token.text));
    if !is_inside
        || !matches!(
            latest_first[..],
            ["(", "Graded", ..] | ["=", "value", "(", "Graded"]
        )
    {
        return None;
    }
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$';
    let word = text[..offset].trim_end_matches(is_letter).len()
        ..text.len() - text[offset..].trim_start_matches(is_letter).len();
    let start = text[..word.start]
        .trim_end_matches(|letter| is_letter(letter) || letter == '.')
        .len();
    let qualifier = text[start..word.start]
        .split_terminator('.')
        .map(Name::from)
        .collect();
    let offset = subject
        .source()
        .current_offset(string.span.start as usize)?;
    let class = subject
        .workspace
        .program
        .part_at(subject.file, offset)
        .class();
    Some(Mention {
        qualifier,
        word,
        scope: Scope {
            file: subject.file,
            class,
            offset,
        },
    })
}

/// Those of the sources and of our runtime, and the libraries' if they have been loaded.
fn kinds(subject: Subject) -> BTreeSet<ClassId> {
    let program = &subject.workspace.program;
    let of_runtime = program
        .library
        .entries
        .iter()
        .take(1)
        .flat_map(|runtime| &runtime.classes)
        .filter_map(|name| program.class_named(&name.replace('/', ".")));
    let loaded = subject
        .workspace
        .stage_one
        .classes
        .kinds
        .iter()
        .map(|kind| kind.class);
    let all = program.source_classes().chain(of_runtime).chain(loaded);
    all.filter(|&class| !program.is_local(class) && is_grade(program, &Type::raw(class)))
        .collect()
}

/// The static fields and methods that give a grade.
fn grades_in(program: &Program, class: ClassId) -> Vec<(String, CompletionItemKind)> {
    let is_offered = |flags: Flags| {
        flags.has(Flags::STATIC) && (flags.has(Flags::PUBLIC) || program.class(class).is_source())
    };
    let fields = program.fields(class).filter(|&field| {
        is_offered(program.field(field).flags) && is_grade(program, program.field_type(field))
    });
    let methods = program.methods(class).filter(|&method| {
        let own = program.method(method);
        is_offered(own.flags)
            && own.name != "valueOf"
            && is_grade(program, &program.signature(method).result)
    });
    let constants = fields.map(|field| {
        (
            program.field(field).name.to_string(),
            CompletionItemKind::CONSTANT,
        )
    });
    let names = BTreeSet::from_iter(methods.map(|method| program.method(method).name.to_string()));
    constants
        .chain(
            names
                .into_iter()
                .map(|name| (name, CompletionItemKind::METHOD)),
        )
        .collect()
}

fn is_grade(program: &Program, ty: &Type) -> bool {
    ty.class()
        .zip(program.class_named("gradus.Grade"))
        .is_some_and(|(class, grade)| program.is_subclass(class, grade))
}
