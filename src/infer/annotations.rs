//! The inferred grades as edits.

use super::places::{Places, Position};
use super::positions::Positions;
use crate::finding::Edit;
use crate::model::{Declared, FieldId, Program};
use crate::source::{FileId, Span};
use crate::syntax::lexer::tokens_in;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// No two are alike, and those at one place are in the order in which their texts are to stand.
pub fn edits(places: &Places, positions: &Positions) -> Vec<Edit> {
    let (program, mut edits) = (places.program, Vec::new());
    let mut of_fields: FxHashMap<FieldId, Vec<Edit>> = FxHashMap::default();
    let graded = Vec::from_iter(positions.graded());
    let edits_of =
        |&(position, grade)| (position, places.edits(position, grade).unwrap_or_default());
    let written: Vec<(&Position, Vec<Edit>)> = graded.par_iter().map(edits_of).collect();
    for (position, mut own) in written {
        if let Declared::Field(field) = position.at {
            of_fields.entry(field).or_default().extend(own.pop());
        }
        edits.extend(
            own.into_iter()
                .map(|edit| (!matches!(position.at, Declared::Receiver(_)), edit)),
        );
    }
    let declarations: FxHashSet<Vec<FieldId>> = of_fields
        .par_iter()
        .map(|(&field, _)| declared_together(program, field))
        .collect();
    let of_declarations = declarations
        .par_iter()
        .flat_map_iter(|together| split(program, together, &of_fields));
    edits.par_extend(of_declarations.map(|edit| (true, edit)));
    // A receiver goes in before the annotation of the first parameter.
    edits.par_sort_by(|(left_rank, left), (right_rank, right)| {
        let is_import = |edit: &Edit| edit.text.trim_start().starts_with("import ");
        let rank = |own: &bool, edit: &Edit| (!is_import(edit), *own || is_import(edit));
        (
            left.location.file,
            left.location.span.start,
            rank(left_rank, left),
            &left.text,
        )
            .cmp(&(
                right.location.file,
                right.location.span.start,
                rank(right_rank, right),
                &right.text,
            ))
    });
    let mut edits: Vec<Edit> = edits.into_iter().map(|(_, edit)| edit).collect();
    edits.dedup();
    edits
}

fn declared_together(program: &Program, field: FieldId) -> Vec<FieldId> {
    let span = |field| program.written_field(field).map(|written| written.span);
    let is_with =
        |&other: &FieldId| other == field || (span(field).is_some() && span(other) == span(field));
    program.fields(field.class).filter(is_with).collect()
}

/// `int a, b;` becomes two declarations only where the grades of `a` and `b` differ.
fn split(
    program: &Program,
    fields: &[FieldId],
    wanted: &FxHashMap<FieldId, Vec<Edit>>,
) -> Vec<Edit> {
    let sorted = |field: &FieldId| {
        let mut edits = wanted.get(field).cloned().unwrap_or_default();
        edits.sort_by_key(|edit| edit.location);
        edits
    };
    let mut edits = sorted(&fields[0]);
    for pair in fields
        .windows(2)
        .filter(|pair| sorted(&pair[0]) != sorted(&pair[1]))
    {
        let (Some((file, _)), Some(first), Some(next)) = (
            program.field_declaration(pair[1]),
            program.written_field(fields[0]),
            program.written_field(pair[1]),
        ) else {
            continue;
        };
        let text = program.file(file).text();
        let before = Span {
            end: next.variable.name.span.start,
            ..first.span
        };
        let Some(comma) = tokens_in(text, before)
            .filter(|token| token.text == ",")
            .last()
        else {
            continue;
        };
        let header = Span {
            end: first.variable.name.span.start,
            ..first.span
        };
        let text = format!(
            "; {}",
            with_edits(program, file, header, &sorted(&pair[1])).trim_end()
        );
        let text = text
            + if comma.span.end == before.end {
                " "
            } else {
                ""
            };
        edits.push(Edit {
            location: file.at(comma.span),
            replaces: true,
            text,
        });
    }
    edits
}

fn with_edits(program: &Program, file: FileId, span: Span, edits: &[Edit]) -> String {
    let mut text = program.text(file.at(span)).to_owned();
    for edit in edits
        .iter()
        .rev()
        .filter(|edit| span.contains(edit.location.span.start))
    {
        text.insert_str((edit.location.span.start - span.start) as usize, &edit.text);
    }
    text
}
