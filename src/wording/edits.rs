//! The edits that carry out a help. Each gives nothing where it could not be sure of compiling.

use super::names::Spelling;
use super::*;
use crate::finding::Edit;
use crate::model::{Role, Scope};
use crate::source::{FileId, Location, Span};
use crate::syntax::generated::Purpose;
use crate::syntax::lexer::{Token, TokenKind, tokens_in};
use crate::syntax::tree::{Flags, TypeKind, TypeRef};

impl Wording<'_> {
    /// Grades a declaration's type, or one of its type arguments or its elements.
    pub(super) fn grading(
        &self,
        file: FileId,
        ty: &TypeRef,
        slot: Option<usize>,
        grade: Grade,
    ) -> Option<Vec<Edit>> {
        let ty = match (&ty.kind, slot) {
            (_, None) => ty,
            (TypeKind::Array(element), Some(0)) => element,
            (TypeKind::Named(segments), Some(index)) => {
                segments.last()?.arguments.as_ref()?.get(index)?
            }
            _ => return None,
        };
        let ty = match &ty.kind {
            TypeKind::Wildcard(Some((_, bound))) => bound,
            _ => ty,
        };
        if self.program.first_mark(file, &ty.annotations).is_some() {
            return None;
        }
        let (anchor, is_brackets) = annotated_token(self.program.file(file).text(), ty)?;
        let mut edits = self.annotating(file.at(anchor), &self.spelling(grade)?)?;
        if is_brackets {
            edits.last_mut()?.text.insert(0, ' ');
        }
        Some(edits)
    }

    /// Puts an annotation before the location, with an import if it needs one. Its own edit comes last.
    pub(super) fn annotating(
        &self,
        location: Location,
        Spelling { class, argument }: &Spelling,
    ) -> Option<Vec<Edit>> {
        let (program, file) = (self.program, location.file);
        let unit = program.unit(file);
        let is_visible = |class| {
            program.class(class).flags.has(Flags::PUBLIC)
                || program.class(class).package == unit.package
        };
        if !self.is_editable(location) || !program.nesting(*class).all(is_visible) {
            return None;
        }
        // A nested annotation is known by its outer class, as in `ToString.Exclude`.
        let (outermost, mut name) = (program.outermost(*class), program.display_name(*class));
        let scope = Scope {
            file,
            class: program.part_at(file, location.span.start).class(),
            offset: location.span.start,
        };
        let mut edits = Vec::new();
        match (
            program.class_by_path(&[program.class(outermost).name], scope),
            unit.imports.first(),
        ) {
            (Some(found), _) if found == outermost => {}
            (None, Some(first)) => {
                let text = program.file(file).original();
                let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
                let text = format!("import {};{line_end}", program.canonical_name(outermost));
                edits.push(Edit {
                    location: file.at(first.span),
                    replaces: false,
                    text,
                });
            }
            _ => name = program.canonical_name(*class),
        }
        edits.push(Edit {
            location,
            replaces: false,
            text: format!("@{name}{argument} "),
        });
        Some(edits)
    }

    pub(super) fn replacing_grade(&self, annotation: Location, grade: Grade) -> Option<Vec<Edit>> {
        let mut edits = self.annotating(annotation, &self.spelling(grade)?)?;
        let own = edits.last_mut()?;
        own.text.pop();
        own.replaces = true;
        Some(edits)
    }

    /// Leaves fields out of Lombok's `toString()` or `hashCode()`.
    pub(super) fn with_exclusion(
        &self,
        diagnostic: Diagnostic,
        generated: &Generated,
    ) -> Diagnostic {
        let (program, Generated::Shows { method, places }) = (self.program, generated) else {
            return diagnostic;
        };
        let class = match program.purpose(*method) {
            Some(Purpose::ToString) => "lombok.ToString$Exclude",
            Some(Purpose::HashCode) => "lombok.EqualsAndHashCode$Exclude",
            _ => return diagnostic,
        };
        let excluding = |place: &Location| {
            let file = program.file(place.file);
            let name = file.original().get(file.original_range(place.span))?;
            let start = self.start_of(program.declared_field(method.class, name.into())?)?;
            // Lombok refuses the annotation beside one that includes, or beside its older lists.
            let (_, written) = program.class(method.class).source()?;
            let mut elements = written
                .annotations
                .iter()
                .flat_map(|&index| &program.unit(place.file).annotations[index].elements);
            let is_listed = elements.any(|(name, _)| ["of", "exclude"].contains(&name.as_str()))
                || program.text(start).contains(".Include");
            let spelling = Spelling {
                class: program.class_named(class).filter(|_| !is_listed)?,
                argument: String::new(),
            };
            self.annotating(start, &spelling)
        };
        match diagnostic.help.clone() {
            Some(title) => diagnostic.fixed_by(title, together(places.iter().map(excluding))),
            None => diagnostic,
        }
    }

    /// Where a modifier can go, unless the declaration has several fields.
    pub(super) fn start_of(&self, field: FieldId) -> Option<Location> {
        let (file, variable) = self.program.field_declaration(field)?;
        let Some(written) = self.program.written_field(field) else {
            return Some(file.at(variable.ty.span));
        };
        let (_, class) = self.program.class(field.class).source()?;
        let is_alone = class
            .fields
            .iter()
            .filter(|other| other.span == written.span)
            .count()
            == 1;
        is_alone.then_some(file.at(written.span))
    }

    pub(super) fn is_editable(&self, location: Location) -> bool {
        let input = &self.program.inputs[location.file];
        input.role == Role::Checked && !input.is_translated && !self.program.is_generated(location)
    }
}

/// Joins several sets of edits, which may all ask for the same import.
pub fn together(each: impl IntoIterator<Item = Option<Vec<Edit>>>) -> Option<Vec<Edit>> {
    let mut all: Vec<Edit> = Vec::new();
    for edit in each
        .into_iter()
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .flatten()
    {
        if !all.contains(&edit) {
            all.push(edit);
        }
    }
    Some(all)
}

/// javac wants a type annotation before the last name of a type, or before an array's first brackets.
fn annotated_token(text: &str, ty: &TypeRef) -> Option<(Span, bool)> {
    let mut depth = 0;
    let outer = tokens_in(text, ty.span).filter(|token: &Token| {
        depth += token.text.matches(['<', '(']).count() * usize::from(token.text.len() <= 3);
        let is_outer = depth == 0;
        depth = depth.saturating_sub(
            token.text.matches(['>', ')']).count() * usize::from(token.text.len() <= 3),
        );
        is_outer
    });
    let outer: Vec<Token> = outer.collect();
    match &ty.kind {
        TypeKind::Array(_) => Some((outer.iter().find(|token| token.text == "[")?.span, true)),
        TypeKind::Named(_) | TypeKind::Primitive(_) => Some((
            outer
                .iter()
                .rfind(|token| token.kind == TokenKind::Word)?
                .span,
            false,
        )),
        _ => None,
    }
}
