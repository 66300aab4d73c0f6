//! The edits that carry out a help. Each gives nothing where it could not be sure of compiling.

use super::*;
use crate::finding::Edit;
use crate::generate::annotator::Spelling;
use crate::source::{FileId, Location};
use crate::syntax::generated::Purpose;
use crate::syntax::tree::TypeRef;

impl Wording<'_> {
    /// Grades a declaration's type, or one of its type arguments or its elements.
    pub(super) fn grading(
        &self,
        file: FileId,
        ty: &TypeRef,
        slot: Option<usize>,
        grade: Grade,
    ) -> Option<Vec<Edit>> {
        self.annotator
            .grading(file, ty, slot.as_slice(), &self.annotator.spelling(grade)?)
    }

    pub(super) fn replacing_grade(&self, annotation: Location, grade: Grade) -> Option<Vec<Edit>> {
        let mut edits = self
            .annotator
            .annotating(annotation, &self.annotator.spelling(grade)?)?;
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
            self.annotator.annotating(start, &spelling)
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
