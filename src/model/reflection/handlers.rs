//! The methods whose results a framework writes out, and what it may write when its jar is missing.

use super::notes::Notes;
use super::*;
use crate::model::built_in_stubs::BuiltInStub;

impl Program {
    /// The view in which the method's result is read, if it is a handler in its own class or a subclass.
    pub fn handler_view(&self, method: MethodId) -> Option<View> {
        let classes = || {
            [method.class]
                .into_iter()
                .chain(self.possible_heirs(method.class))
        };
        self.handler_view_among(method, &classes)
    }

    pub fn handler_view_in(&self, class: ClassId, method: MethodId) -> Option<View> {
        self.handler_view_among(method, &|| [class].into_iter())
    }

    fn handler_view_among<I: Iterator<Item = ClassId>>(
        &self,
        id: MethodId,
        classes: &dyn Fn() -> I,
    ) -> Option<View> {
        // An abstract one may describe a client, which reads the result from the wire.
        if self.library.classpath().is_empty()
            || self.method(id).flags.has(Flags::ABSTRACT)
            || self.method(id).is_constructor()
        {
            return None;
        }
        let notes = self.method_notes(id);
        let has_any = |notes: &Notes, names: &[String]| {
            notes
                .0
                .iter()
                .any(|note| names.iter().any(|name| note.name == *name))
        };
        let is_in_result = |names: &[String]| {
            self.signature(id).result.any(&|part| {
                let ancestors = part
                    .class()
                    .map(|class| self.ancestors(class))
                    .unwrap_or_default();
                ancestors
                    .iter()
                    .any(|&class| names.iter().any(|name| self.class(class).name == *name))
            })
        };
        let mut exposures = notes
            .0
            .iter()
            .filter_map(|note| self.exposure_by(note.class));
        let exposure = exposures.find(|exposure| {
            let with = &exposure.with[..];
            with.is_empty()
                || has_any(&notes, with)
                || is_in_result(with)
                || classes().any(|class| has_any(&self.class_notes(class), with))
        });
        exposure.map(|exposure| exposure.view)
    }

    /// Whether an annotation in the file can make a handler.
    pub fn may_declare_handlers(&self, file: FileId) -> bool {
        if self.library.classpath().is_empty() {
            return false;
        }
        let annotations = &self.unit(file).annotations;
        let mut paths = rustc_hash::FxHashSet::default();
        let distinct = annotations
            .indices()
            .filter(|&index| paths.insert(&annotations[index].path));
        let notes = self.with_meta(self.written_notes(file, &Vec::from_iter(distinct)));
        notes
            .0
            .iter()
            .any(|note| self.exposure_by(note.class).is_some())
    }

    /// The methods and annotations that would expose, of the libraries that the file imports in vain.
    pub fn missing_exposers(&self, file: FileId) -> Vec<(Name, View)> {
        let mut found = Vec::new();
        for import in self
            .unit(file)
            .imports
            .iter()
            .filter(|import| !["java", "gradus"].contains(&import.path[0].as_str()))
        {
            let path = Vec::from_iter(import.path.iter().map(Name::as_str)).join(".");
            for stub in
                BuiltInStub::imported_by(&path).filter(|stub| stub.text.contains("@Exposed"))
            {
                if self
                    .class_named(&format!("{}.{}", stub.package, stub.name))
                    .is_none()
                {
                    found.extend(self.exposers_in(stub));
                }
            }
        }
        found
    }

    /// The annotation on the method that would make it a handler, were its jar there.
    pub fn missing_handler(&self, method: MethodId) -> Option<(Name, View)> {
        let (file, written) = self
            .method_declaration(method)
            .filter(|(_, written)| written.body.is_some())?;
        let annotations = written
            .result
            .leading_annotations()
            .iter()
            .map(|&index| &self.unit(file).annotations[index]);
        let unknown = annotations.filter(|found| {
            self.class_by_path(&found.path, self.annotation_scope(file, found))
                .is_none()
        });
        unknown
            .filter_map(|found| found.path.last())
            .find_map(|name| {
                self.missing_exposers(file)
                    .into_iter()
                    .find(|(known, _)| known == name)
            })
    }
}
