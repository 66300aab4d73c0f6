//! The program's declarations as Java sees them: classes, members and types, from sources, class
//! files, stubs and exports. Grades are marks on types here; how they combine is not known.
//!
//! Ids outlast edits, and nothing that is remembered holds an offset into a file.

mod annotations;
mod behaviour;
mod built_in_stubs;
mod compiled_types;
pub mod constants;
mod declare;
pub mod expressions;
mod generated;
mod hierarchy;
mod indexes;
mod inferred;
mod inputs;
mod known;
pub mod library;
mod marks;
mod members;
mod names;
mod overlays;
mod overrides;
mod parts;
mod problems;
pub mod reads;
mod reflection;
mod relations;
mod signatures;
mod stub_files;
mod stubs;
pub mod types;
mod written_types;

pub use behaviour::{ClassTrait, FunctionResult, ParameterUse, ResultOrigin, View};
pub use inferred::Declared;
pub use inputs::{Input, Inputs, Role};
pub use marks::WrittenMark;
pub use members::Implicit;
pub use names::Scope;
pub use overrides::MarkOrder;
pub use parts::{Anchored, AnchoredPlace, Member, Part};
pub use problems::{Problem, ProblemKind, Unmatched};
pub use reflection::Shown;
pub use signatures::Signature;
pub use types::{GradeToken, Mark, MarkValue, Opening, Substitution, Type, TypeVariable};

use crate::source::{FileId, Location, Place, SourceFile};
use crate::syntax::tree::{self, ClassKind, Flags, Name, Placement, Primitive, Unit};
use known::Known;
use library::class_file::ClassFile;
use library::{Entry, Library};
use parking_lot::{Mutex, RwLock};
use reads::Read;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MethodId {
    pub class: ClassId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId {
    pub class: ClassId,
    pub index: u32,
}

pub struct Program {
    pub inputs: Inputs,
    pub library: Arc<Library>,
    pub known: Known,
    classes: boxcar::Vec<Class>,
    source_names: FxHashMap<Name, ClassId>,
    /// The library classes that have been asked for.
    library_names: RwLock<FxHashMap<Name, Option<ClassId>>>,
    files: Vec<declare::FileScope>,
    marks: marks::Marks,
    stubs: FxHashMap<Name, Vec<ClassId>>,
    /// Each with the class that took its name first.
    duplicates: Vec<(ClassId, ClassId)>,
    order: Option<Box<dyn MarkOrder>>,
    linking: hierarchy::Linking,
    indexes: indexes::Indexes,
    inferred: FxHashMap<Declared, inferred::InferredMarks>,
    noting: reads::Noting,
}

pub struct Class {
    /// Empty for an anonymous class.
    pub name: Name,
    /// `a.Outer$Inner`. Local and anonymous classes have no stable one.
    pub binary_name: Name,
    pub package: Name,
    pub kind: ClassKind,
    pub flags: Flags,
    /// The class that it is written in.
    pub outer: Option<ClassId>,
    /// A member class whose objects belong to an object of the outer class.
    pub is_inner: bool,
    pub origin: Origin,
    built_in: Option<&'static built_in_stubs::BuiltInStub>,
    hierarchy: hierarchy::Hierarchy,
    members: OnceLock<members::Members>,
}

pub enum Origin {
    Source(FileId, Declaration),
    /// The entry is nothing for the JDK.
    Compiled(Box<ClassFile>, Option<Arc<Entry>>),
}

/// A class's syntax, which keeps its file's tree alive.
pub struct Declaration {
    unit: Arc<Unit>,
    index: tree::ClassIndex,
}

impl std::ops::Deref for Declaration {
    type Target = tree::Class;

    fn deref(&self) -> &tree::Class {
        &self.unit.classes[self.index]
    }
}

impl Class {
    pub fn source(&self) -> Option<(FileId, &tree::Class)> {
        match &self.origin {
            Origin::Source(file, declaration) => Some((*file, declaration)),
            Origin::Compiled(..) => None,
        }
    }

    pub fn compiled(&self) -> Option<&ClassFile> {
        match &self.origin {
            Origin::Compiled(compiled, _) => Some(compiled),
            Origin::Source(..) => None,
        }
    }

    pub fn is_source(&self) -> bool {
        self.source().is_some()
    }

    /// Gradus sees its code, or saw it in the module that exported it.
    pub fn is_checked(&self) -> bool {
        match &self.origin {
            Origin::Source(..) => true,
            Origin::Compiled(_, entry) => {
                entry.as_ref().is_some_and(|entry| entry.signatures.is_ok())
            }
        }
    }

    /// Local or anonymous.
    pub fn is_in_body(&self) -> bool {
        self.source().is_some_and(|(_, class)| {
            matches!(
                class.placement,
                Placement::Local { .. } | Placement::Anonymous { .. }
            )
        })
    }

    pub fn is_abstract(&self) -> bool {
        self.kind.is_interface()
            || (self.flags.has(Flags::ABSTRACT) && self.kind != ClassKind::Enum)
    }

    pub fn place(&self) -> Place {
        match &self.origin {
            Origin::Source(file, declaration) => file.at(declaration.name_span).into(),
            Origin::Compiled(_, Some(entry)) => Place::Outside(entry.path.display().to_string()),
            Origin::Compiled(_, None) => Place::Outside("the JDK".into()),
        }
    }
}

impl Program {
    pub fn class(&self, class: ClassId) -> &Class {
        self.note(Read::Class(class));
        &self.classes[class.0 as usize]
    }

    /// The file's outline.
    pub fn unit(&self, file: FileId) -> &Unit {
        self.note(Read::File(file));
        &self.inputs[file].unit
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.inputs[file].file
    }

    pub fn role(&self, file: FileId) -> Role {
        self.note(Read::File(file));
        self.inputs[file].role
    }

    pub fn is_parsed(&self, file: FileId) -> bool {
        self.unit(file).errors.is_empty()
    }

    pub fn text(&self, location: Location) -> &str {
        self.file(location.file).slice(location.span)
    }

    pub fn class_at(&self, file: FileId, index: tree::ClassIndex) -> ClassId {
        self.files[file.index()].classes[index]
    }

    /// Each comes after the one that encloses it.
    pub fn classes_in(&self, file: FileId) -> impl Iterator<Item = ClassId> {
        self.files[file.index()].classes.iter().copied()
    }

    /// The class and all that are written in it, at any depth.
    pub fn classes_inside(&self, class: ClassId) -> Vec<ClassId> {
        let Origin::Source(file, declaration) = &self.class(class).origin else {
            return Vec::new();
        };
        self.note(Read::Inside(class));
        let from_there = self.classes_in(*file).skip(declaration.index.index());
        from_there
            .take_while(|&other| self.nesting(other).any(|around| around == class))
            .collect()
    }

    pub fn source_classes(&self) -> impl Iterator<Item = ClassId> {
        self.inputs.sources().flat_map(|file| self.classes_in(file))
    }

    /// The class and those around it, from the inside out.
    pub fn nesting(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.class(class).outer)
    }

    pub fn outermost(&self, class: ClassId) -> ClassId {
        self.nesting(class).last().unwrap_or(class)
    }

    /// Whether the class is in a method or an initialiser, at any depth.
    pub fn is_local(&self, class: ClassId) -> bool {
        self.nesting(class)
            .any(|class| self.class(class).is_in_body())
    }

    pub fn is_of_jdk(&self, class: ClassId) -> bool {
        matches!(self.class(class).origin, Origin::Compiled(_, None))
    }

    /// `a.Outer.Inner`.
    pub fn canonical_name(&self, class: ClassId) -> String {
        match self.class(class).outer {
            Some(outer) => format!("{}.{}", self.canonical_name(outer), self.class(class).name),
            None => self.class(class).binary_name.to_string(),
        }
    }

    /// `Outer.Inner`.
    pub fn display_name(&self, class: ClassId) -> String {
        let this = self.class(class);
        match this.outer {
            _ if this.name.is_empty() => {
                let written = this
                    .source()
                    .map_or("", |(file, class)| self.text(file.at(class.name_span)));
                format!(
                    "<anonymous {}>",
                    written
                        .split('<')
                        .next()
                        .filter(|name| !name.is_empty())
                        .unwrap_or("class")
                )
            }
            Some(outer) if !this.is_in_body() && !self.class(outer).name.is_empty() => {
                format!("{}.{}", self.display_name(outer), this.name)
            }
            _ => this.name.to_string(),
        }
    }

    /// Finds a class by its binary name, in the sources first.
    pub fn class_named(&self, binary_name: &str) -> Option<ClassId> {
        let name = Name::from(binary_name);
        self.note(Read::BinaryName(name));
        if let Some(&class) = self.source_names.get(&name) {
            return Some(class);
        }
        if let Some(&known) = self.library_names.read().get(&name) {
            return known;
        }
        let loaded = self
            .library
            .class(&binary_name.replace('.', "/"))
            .map(|(compiled, entry)| {
                let (package, simple) = binary_name.rsplit_once('.').unwrap_or(("", binary_name));
                let outer = compiled
                    .outer
                    .as_ref()
                    .and_then(|(outer, _)| self.class_named(&outer.replace('/', ".")));
                Class {
                    name: compiled
                        .outer
                        .as_ref()
                        .map_or(simple.into(), |&(_, simple)| simple),
                    binary_name: name,
                    package: package.into(),
                    kind: compiled.kind,
                    flags: compiled.flags,
                    outer,
                    is_inner: outer.is_some() && !compiled.flags.has(Flags::STATIC),
                    origin: Origin::Compiled(Box::new(compiled), entry.cloned()),
                    built_in: built_in_stubs::BuiltInStub::around(binary_name),
                    hierarchy: Default::default(),
                    members: OnceLock::new(),
                }
            });
        let mut names = self.library_names.write();
        *names
            .entry(name)
            .or_insert_with(|| loaded.map(|class| ClassId(self.classes.push(class) as u32)))
    }
}
