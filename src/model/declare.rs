//! Enters the classes of a file, at first and after an edit, and forgets what an edit may have changed.

use super::*;
use crate::source::Span;
use anyhow::{Result, anyhow};
use index_vec::IndexVec;

/// What one file declares.
#[derive(Default)]
pub(super) struct FileScope {
    pub classes: IndexVec<tree::ClassIndex, ClassId>,
    /// Those that are in no body, and those that are, each in the order of the text.
    pub named: Vec<ClassId>,
    pub local: Vec<ClassId>,
    /// For each class and name, the classes of that name declared directly in it.
    pub nested: FxHashMap<(Option<ClassId>, Name), Vec<ClassId>>,
    pub found: RwLock<FxHashMap<Name, Option<ClassId>>>,
    pub module_packages: OnceLock<Vec<String>>,
    pub cyclic: Vec<ClassId>,
    /// Kept for classes that are gone too, so that one which comes back gets its id again.
    ids: FxHashMap<ClassKey, ClassId>,
}

/// The enclosing class, the class's name or that of the member around it, and a count among equals.
type ClassKey = (Option<ClassId>, Name, u32);

impl Program {
    pub fn new(inputs: Inputs, library: Arc<Library>) -> Result<Program> {
        let mut program = Program {
            inputs,
            library,
            known: Known::from(|_| Ok(ClassId(0)))?,
            classes: boxcar::Vec::new(),
            source_names: FxHashMap::default(),
            library_names: RwLock::default(),
            files: Vec::new(),
            marks: marks::Marks::default(),
            stubs: FxHashMap::default(),
            duplicates: Vec::new(),
            order: None,
            linking: hierarchy::Linking::default(),
            indexes: indexes::Indexes::default(),
            inferred: FxHashMap::default(),
            noting: reads::Noting::Nothing,
        };
        for file in program.inputs.ids() {
            program.files.push(FileScope::default());
            program.declare(file);
        }
        program.link_all()?;
        Ok(program)
    }

    /// Must be followed by [`Program::link_all`], or if no header changed by [`Program::link_file`].
    pub fn replace(&mut self, file: FileId, input: Input) {
        self.inputs[file] = input;
        self.declare(file);
    }

    /// Works out afresh all that depends on the headers of classes.
    pub fn link_all(&mut self) -> Result<()> {
        // It knows grade expressions by numbers that are about to change.
        self.order = None;
        for class in self.all_classes() {
            self.forget_class(class);
        }
        for file in &mut self.files {
            (file.found, file.module_packages) = Default::default();
        }
        self.forget_heirs();
        self.forget_declarers();
        self.index_names();
        self.known = Known::from(|name| {
            self.class_named(name)
                .ok_or_else(|| anyhow!("the JDK has no `{name}`"))
        })?;
        self.link(&self.inputs.sources().collect::<Vec<_>>());
        self.marks = marks::Marks::collect(self);
        Ok(())
    }

    /// Tells whether the file left the program's grade expressions as they were.
    pub fn link_file(&mut self, file: FileId) -> bool {
        self.link(&[file]);
        let mut marks = std::mem::take(&mut self.marks);
        let is_unchanged = marks.collect_again(self, file);
        self.marks = marks;
        is_unchanged
    }

    /// Of the sources, the stubs, and the libraries as far as they have been read.
    pub fn all_classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.count() as u32).map(ClassId)
    }

    pub fn forget_class(&mut self, class: ClassId) {
        self.forget_signatures(class);
        if let Some(class) = self.classes.get_mut(class.0 as usize) {
            class.hierarchy = Default::default();
        }
    }

    pub fn forget_signatures(&mut self, class: ClassId) {
        if let Some(members) = self
            .classes
            .get_mut(class.0 as usize)
            .and_then(|class| class.members.get_mut())
        {
            members.forget_signatures();
        }
    }

    fn declare(&mut self, file: FileId) {
        let unit = self.inputs[file].unit.clone();
        let old = std::mem::take(&mut self.files[file.index()]);
        let mut scope = FileScope {
            ids: old.ids,
            ..FileScope::default()
        };
        let mut counts: FxHashMap<(Option<ClassId>, Name), u32> = FxHashMap::default();
        for (index, declaration) in unit.classes.iter_enumerated() {
            let outer = declaration.enclosing.map(|outer| scope.classes[outer]);
            let class = self.source_class(
                file,
                Declaration {
                    unit: unit.clone(),
                    index,
                },
                outer,
            );
            let is_local = class.is_in_body() || outer.is_some_and(|outer| self.is_local(outer));
            let name = match declaration.enclosing.filter(|_| class.is_in_body()) {
                Some(around) => Name::from(&format!(
                    "{}()",
                    member_name_at(&unit.classes[around], declaration.span)
                )),
                None => declaration.name,
            };
            let count = counts
                .entry((outer, name))
                .and_modify(|count| *count += 1)
                .or_default();
            let key = (outer, name, *count);
            let id = self.put_class(scope.ids.get(&key).copied(), class, is_local);
            scope.ids.insert(key, id);
            scope.classes.push(id);
            if is_local {
                &mut scope.local
            } else {
                &mut scope.named
            }
            .push(id);
            if !declaration.name.is_empty() {
                scope
                    .nested
                    .entry((outer, declaration.name))
                    .or_default()
                    .push(id);
            }
        }
        scope.local.sort_by_key(|&class| {
            self.class(class)
                .source()
                .map(|(_, written)| written.span.start)
        });
        let kept: rustc_hash::FxHashSet<ClassId> = scope.classes.iter().copied().collect();
        for gone in old
            .classes
            .into_iter()
            .filter(|class| !kept.contains(class))
        {
            self.bury(file, gone);
        }
        self.files[file.index()] = scope;
    }

    /// A class that was there before keeps its id and those of its members.
    fn put_class(&mut self, id: Option<ClassId>, class: Class, is_local: bool) -> ClassId {
        let Some((id, slot)) = id.and_then(|id| Some((id, self.classes.get_mut(id.0 as usize)?)))
        else {
            return ClassId(self.classes.push(class) as u32);
        };
        let old = std::mem::replace(slot, class);
        if !is_local {
            slot.hierarchy = old.hierarchy;
        }
        if let (Some(before), Origin::Source(_, declaration)) =
            (old.members.into_inner(), &slot.origin)
        {
            slot.members = members::Members::of_source(id, declaration, before).into();
        }
        id
    }

    /// Leaves an empty class in its place, so that the old text can be freed.
    fn bury(&mut self, file: FileId, id: ClassId) {
        let mut unit = Unit::default();
        let index = unit.classes.push(tree::Class::default());
        let class = self.source_class(
            file,
            Declaration {
                unit: Arc::new(unit),
                index,
            },
            None,
        );
        self.put_class(Some(id), class, true);
    }

    fn source_class(
        &self,
        file: FileId,
        declaration: Declaration,
        outer: Option<ClassId>,
    ) -> Class {
        let (name, package) = (declaration.name, declaration.unit.package);
        let is_member = declaration.placement == Placement::Member;
        let mut flags = declaration.flags;
        if is_member && outer.is_some_and(|outer| self.class(outer).kind.is_interface()) {
            flags = flags | Flags::PUBLIC | Flags::STATIC;
        } else if outer.is_some() && declaration.kind != ClassKind::Class {
            flags = flags | Flags::STATIC;
        }
        let binary_name = match outer.map(|outer| self.class(outer).binary_name) {
            Some(outer) if is_member => format!("{outer}${name}"),
            Some(outer) => format!("{outer}${}{name}", declaration.index.index()),
            None if declaration.placement == Placement::Implicit => format!("Implicit${}", file.0),
            None if package.is_empty() => name.to_string(),
            None => format!("{package}.{name}"),
        };
        Class {
            name,
            binary_name: binary_name.into(),
            package,
            kind: declaration.kind,
            flags,
            outer,
            is_inner: is_member && !flags.has(Flags::STATIC),
            origin: Origin::Source(file, declaration),
            built_in: None,
            hierarchy: Default::default(),
            members: OnceLock::new(),
        }
    }

    fn index_names(&mut self) {
        let (mut names, mut stubs, mut duplicates) =
            (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for file in self.inputs.ids() {
            for id in self.named_classes_in(file) {
                let class = self.class(id);
                if self.role(file).is_stub() {
                    stubs
                        .entry(class.binary_name)
                        .or_insert_with(Vec::new)
                        .push(id);
                } else if !class.name.is_empty() {
                    let first = *names.entry(class.binary_name).or_insert(id);
                    // The members of a duplicate are duplicates too, which goes without saying.
                    if first != id && class.outer == self.class(first).outer {
                        duplicates.push((id, first));
                    }
                }
            }
        }
        (self.source_names, self.stubs, self.duplicates) = (names, stubs, duplicates);
    }
}

/// Empty for an initialiser block.
fn member_name_at(class: &tree::Class, inner: Span) -> Name {
    let method = parts::containing(&class.methods, |method| method.span, inner.start)
        .map(|at| class.methods[at].name);
    let field = || {
        parts::containing(&class.fields, |field| field.span, inner.start)
            .map(|at| class.fields[at].variable.name)
    };
    method
        .or_else(field)
        .map(|name| name.name)
        .unwrap_or_default()
}
