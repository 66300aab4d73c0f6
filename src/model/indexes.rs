//! Look-ups across the whole program, built when they are first needed.

use super::hierarchy::cached;
use super::*;

#[derive(Default)]
pub(super) struct Indexes {
    /// By ancestor, or under nothing if only a body can tell the ancestors.
    heirs: OnceLock<FxHashMap<Option<ClassId>, Vec<ClassId>>>,
    declarers: OnceLock<FxHashMap<Name, Vec<ClassId>>>,
}

impl Program {
    /// The proper subclasses in the sources, and every class that `outer.new` makes.
    pub fn possible_heirs(&self, class: ClassId) -> Vec<ClassId> {
        self.note(Read::Heirs(class));
        let index = cached(&self.indexes.heirs, || {
            reads::noted(|| self.index_heirs()).0
        });
        [Some(class), None]
            .iter()
            .filter_map(|key| index.get(key))
            .flatten()
            .copied()
            .collect()
    }

    /// The named classes of the sources, the user's stubs and the exports that have this name, or a member of it.
    pub fn declarers_of(&self, name: Name) -> Vec<ClassId> {
        self.note(Read::Declarers(name));
        let index = cached(&self.indexes.declarers, || {
            reads::noted(|| self.index_declarers()).0
        });
        index.get(&name).cloned().unwrap_or_default()
    }

    pub fn forget_heirs(&mut self) {
        self.indexes.heirs.take();
    }

    pub fn forget_declarers(&mut self) {
        self.indexes.declarers.take();
    }

    fn index_heirs(&self) -> FxHashMap<Option<ClassId>, Vec<ClassId>> {
        let mut heirs: FxHashMap<_, Vec<ClassId>> = FxHashMap::default();
        for class in self.source_classes() {
            let placement = self
                .class(class)
                .source()
                .map(|(_, written)| written.placement);
            if matches!(
                placement,
                Some(Placement::Anonymous {
                    is_qualified: true,
                    ..
                })
            ) {
                heirs.entry(None).or_default().push(class);
                continue;
            }
            for &ancestor in &self.ancestors(class)[1..] {
                heirs.entry(Some(ancestor)).or_default().push(class);
            }
        }
        heirs
    }

    fn index_declarers(&self) -> FxHashMap<Name, Vec<ClassId>> {
        let files = self.inputs.ids();
        let written = files.flat_map(|file| self.named_classes_in(file));
        let exports = self
            .library
            .classpath()
            .iter()
            .flat_map(|entry| &entry.signatures);
        let exported = exports
            .flat_map(|export| export.classes.keys())
            .filter_map(|name| self.class_named(name));
        let mut declarers: FxHashMap<Name, Vec<ClassId>> = FxHashMap::default();
        for class in written.chain(exported) {
            let fields = self.fields(class).map(|field| self.field(field).name);
            let methods = self.methods(class).map(|method| self.method(method).name);
            for name in fields.chain(methods).chain([self.class(class).name]) {
                let classes = declarers.entry(name).or_default();
                if classes.last() != Some(&class) {
                    classes.push(class);
                }
            }
        }
        declarers
    }
}
