//! The annotations that a library would find on a declaration at run time.

use crate::model::constants::Constant;
use crate::model::library::class_file::CompiledAnnotation;
use crate::model::{ClassId, FieldId, MethodId, Origin, Program};
use crate::source::FileId;
use crate::syntax::tree::{AnnotationIndex, Expr, ExprKind, Name};

/// The nearest come first, and those on the annotations' own classes last.
#[derive(Clone, Default)]
pub struct Notes(pub Vec<Note>);

#[derive(Clone)]
pub struct Note {
    pub class: ClassId,
    pub name: Name,
    package: Name,
    elements: Vec<(Name, Vec<String>)>,
}

impl Notes {
    /// Those of this simple name, from a package that holds the word.
    pub fn all<'n>(&'n self, library: &'n str, name: &'n str) -> impl Iterator<Item = &'n Note> {
        let is_it = move |note: &&Note| note.name == name && note.package.contains(library);
        self.0.iter().filter(is_it)
    }

    pub fn find<'n>(&'n self, library: &'n str, name: &'n str) -> Option<&'n Note> {
        self.all(library, name).next()
    }
}

impl Note {
    pub fn values(&self, element: &str) -> &[String] {
        let found = self.elements.iter().find(|(name, _)| name == element);
        found.map_or(&[], |(_, values)| values)
    }

    pub fn value(&self, element: &str) -> Option<&str> {
        self.values(element).first().map(String::as_str)
    }

    pub fn is_set(&self, element: &str) -> bool {
        self.elements.iter().any(|(name, _)| name == element)
    }
}

impl Program {
    /// With those of its ancestors.
    pub(super) fn class_notes(&self, class: ClassId) -> Notes {
        let ancestors = self.ancestors(class);
        self.with_meta(
            ancestors
                .iter()
                .flat_map(|&each| self.own_class_notes(each))
                .collect(),
        )
    }

    pub(super) fn field_notes(&self, id: FieldId) -> Notes {
        self.with_meta(
            match (self.class(id.class).compiled(), self.field_declaration(id)) {
                (Some(compiled), _) => {
                    self.compiled_notes(&compiled.fields[id.index as usize].annotations)
                }
                (_, Some((file, field))) => {
                    self.written_notes(file, field.ty.leading_annotations())
                }
                _ => Vec::new(),
            },
        )
    }

    /// With those of the methods that it overrides.
    pub(super) fn method_notes(&self, id: MethodId) -> Notes {
        let own =
            |&id: &MethodId| match (self.class(id.class).compiled(), self.method_declaration(id)) {
                (Some(compiled), _) => {
                    self.compiled_notes(&compiled.methods[id.index as usize].annotations)
                }
                (_, Some((file, method))) => {
                    self.written_notes(file, method.result.leading_annotations())
                }
                _ => Vec::new(),
            };
        self.with_meta(
            [id].iter()
                .chain(self.overridden(id))
                .flat_map(own)
                .collect(),
        )
    }

    pub(super) fn written_notes(&self, file: FileId, among: &[AnnotationIndex]) -> Vec<Note> {
        let note = |&index: &AnnotationIndex| {
            let annotation = &self.unit(file).annotations[index];
            let scope = self.annotation_scope(file, annotation);
            let word = |value: &Expr| match (&value.kind, self.constant(value, scope, &|_| None)) {
                (_, Some(Constant::Text(text))) => Some(text),
                (_, Some(Constant::Boolean(truth))) => Some(truth.to_string()),
                (ExprKind::ClassLiteral(ty), _) => Some(self.text(file.at(ty.span)).to_owned()),
                _ => Some(value.path()?.pop()?.to_string()),
            };
            let elements = annotation.elements.iter().map(|(name, _)| {
                let values = annotation.values(name).unwrap_or_default();
                (*name, values.iter().filter_map(word).collect())
            });
            let class = self.class_by_path(&annotation.path, scope)?;
            self.note_of(class, || elements.collect())
        };
        among.iter().filter_map(note).collect()
    }

    pub(super) fn with_meta(&self, mut notes: Vec<Note>) -> Notes {
        let mut next = 0;
        while let Some(class) = notes.get(next).map(|note| note.class) {
            if notes[..next].iter().all(|earlier| earlier.class != class) {
                notes.extend(self.own_class_notes(class));
            }
            next += 1;
        }
        Notes(notes)
    }

    pub(super) fn own_class_notes(&self, class: ClassId) -> Vec<Note> {
        match &self.class(class).origin {
            Origin::Source(file, written) => self.written_notes(*file, &written.annotations),
            Origin::Compiled(compiled, _) => self.compiled_notes(&compiled.annotations),
        }
    }

    fn compiled_notes(&self, annotations: &[CompiledAnnotation]) -> Vec<Note> {
        let note = |found: &CompiledAnnotation| {
            let class = self.class_named(&found.class.replace('/', "."))?;
            self.note_of(class, || found.elements.clone())
        };
        annotations.iter().filter_map(note).collect()
    }

    fn note_of(
        &self,
        id: ClassId,
        elements: impl FnOnce() -> Vec<(Name, Vec<String>)>,
    ) -> Option<Note> {
        let class = self.class(id);
        let is_telling =
            !class.package.starts_with("java.lang") && !class.package.starts_with("gradus");
        is_telling.then(|| Note {
            class: id,
            name: class.name,
            package: class.package,
            elements: elements(),
        })
    }
}
