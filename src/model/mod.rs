//! The program as Java sees it: classes, members, types, and what each name in a body refers to.
//! Grades are marks on types here; how they combine is the business of `algebra`.

pub mod body;
mod compiled_types;
pub mod constants;
pub mod expressions;
mod hierarchy;
pub mod library;
mod marks;
mod members;
mod names;
mod overlays;
mod overrides;
mod relations;
pub mod types;
mod written_types;

pub use members::{Implicit, Signature};
pub use names::Scope;
pub use overlays::ParameterUse;
pub use overrides::MarkOrder;
pub use types::{Mark, MarkValue, Substitution, Type, TypeVariable};

use crate::diagnostic::{Code, Diagnostic, Place};
use crate::source::{FileId, Location, SourceFile};
use crate::syntax::tree::{self, ClassKind, Flags, Name, Placement, Primitive, Unit};
use library::class_file::ClassFile;
use library::{Entry, Library};
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Checked,
    /// Its declarations count, but its findings are unwanted.
    Excluded,
    Stub,
    BuiltInStub,
}

/// The parsed files, side by side.
#[derive(Default)]
pub struct Inputs {
    pub files: Vec<SourceFile>,
    pub units: Vec<Unit>,
    pub roles: Vec<Role>,
}

pub struct Program<'a> {
    pub inputs: &'a Inputs,
    pub library: &'a Library,
    pub known: Known,
    classes: boxcar::Vec<Class<'a>>,
    /// Source classes, and library classes that have been asked for, by binary name.
    by_name: RwLock<FxHashMap<Name, Option<ClassId>>>,
    files: Vec<names::FileScope>,
    marks: marks::Marks,
    stubs: FxHashMap<Name, Vec<ClassId>>,
    order: OnceLock<Box<dyn MarkOrder + 'a>>,
    linking: hierarchy::Linking,
    problems: Mutex<Vec<Diagnostic>>,
}

pub struct Class<'a> {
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
    pub origin: Origin<'a>,
    hierarchy: hierarchy::Hierarchy,
    members: OnceLock<members::Members>,
}

pub enum Origin<'a> {
    Source(FileId, &'a tree::Class),
    /// The entry is nothing for the JDK.
    Compiled(Box<ClassFile>, Option<&'a Entry>),
}

/// Classes that the language itself refers to.
pub struct Known {
    pub object: ClassId,
    pub string: ClassId,
    pub class: ClassId,
    pub enumeration: ClassId,
    pub record: ClassId,
    pub annotation: ClassId,
    pub cloneable: ClassId,
    pub serializable: ClassId,
    /// In the order of [`Primitive::ALL`].
    boxes: [ClassId; 8],
}

impl Role {
    pub fn is_stub(self) -> bool {
        matches!(self, Role::Stub | Role::BuiltInStub)
    }
}

impl Inputs {
    pub fn push(&mut self, file: SourceFile, unit: Unit, role: Role) {
        self.files.push(file);
        self.units.push(unit);
        self.roles.push(role);
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// The files that are not stubs.
    pub fn sources(&self) -> impl Iterator<Item = FileId> {
        self.ids().filter(|file| !self.roles[file.index()].is_stub())
    }
}

impl<'a> Class<'a> {
    pub fn source(&self) -> Option<(FileId, &'a tree::Class)> {
        match self.origin {
            Origin::Source(file, declaration) => Some((file, declaration)),
            Origin::Compiled(..) => None,
        }
    }

    pub fn is_source(&self) -> bool {
        self.source().is_some()
    }

    /// Gradus sees its code, or saw it in the module that exported it.
    pub fn is_checked(&self) -> bool {
        match self.origin {
            Origin::Source(..) => true,
            Origin::Compiled(_, entry) => entry.is_some_and(|entry| entry.signatures.is_ok()),
        }
    }

    /// Local or anonymous.
    pub fn is_in_body(&self) -> bool {
        self.source()
            .is_some_and(|(_, class)| matches!(class.placement, Placement::Local { .. } | Placement::Anonymous { .. }))
    }

    pub fn is_abstract(&self) -> bool {
        self.kind.is_interface() || (self.flags.has(Flags::ABSTRACT) && self.kind != ClassKind::Enum)
    }

    pub fn place(&self) -> Place {
        match &self.origin {
            Origin::Source(file, declaration) => file.at(declaration.name_span).into(),
            Origin::Compiled(_, Some(entry)) => Place::Outside(entry.path.display().to_string()),
            Origin::Compiled(_, None) => Place::Outside("the JDK".into()),
        }
    }
}

impl<'a> Program<'a> {
    pub fn new(inputs: &'a Inputs, library: &'a Library) -> anyhow::Result<Program<'a>> {
        let unset = ClassId(0);
        let mut program = Program {
            inputs,
            library,
            known: Known::from(|_| Ok(unset))?,
            classes: boxcar::Vec::new(),
            by_name: RwLock::default(),
            files: Vec::new(),
            marks: marks::Marks::default(),
            stubs: FxHashMap::default(),
            order: OnceLock::new(),
            linking: hierarchy::Linking::default(),
            problems: Mutex::default(),
        };
        for file in inputs.ids() {
            program.declare(file);
        }
        program.known =
            Known::from(|name| program.class_named(name).ok_or_else(|| anyhow::anyhow!("the JDK has no `{name}`")))?;
        program.link();
        program.marks = marks::Marks::collect(&program);
        Ok(program)
    }

    pub fn class(&self, class: ClassId) -> &Class<'a> {
        &self.classes[class.0 as usize]
    }

    pub fn unit(&self, file: FileId) -> &'a Unit {
        &self.inputs.units[file.index()]
    }

    pub fn file(&self, file: FileId) -> &'a SourceFile {
        &self.inputs.files[file.index()]
    }

    pub fn text(&self, location: Location) -> &'a str {
        self.file(location.file).slice(location.span)
    }

    pub fn class_at(&self, file: FileId, index: tree::ClassIndex) -> ClassId {
        ClassId(self.files[file.index()].first_class + index)
    }

    pub fn classes_in(&self, file: FileId) -> impl Iterator<Item = ClassId> + use<> {
        let first = self.files[file.index()].first_class;
        (first..first + self.unit(file).classes.len() as u32).map(ClassId)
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
        self.nesting(class).any(|class| self.class(class).is_in_body())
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
                let written = this.source().map_or("", |(file, class)| self.text(file.at(class.name_span)));
                format!("<anonymous {}>", written.split('<').next().filter(|name| !name.is_empty()).unwrap_or("class"))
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
        if let Some(&known) = self.by_name.read().get(&name) {
            return known;
        }
        let loaded = self.library.class(&binary_name.replace('.', "/")).map(|(compiled, entry)| {
            let (package, simple) = binary_name.rsplit_once('.').unwrap_or(("", binary_name));
            let outer = compiled.outer.as_ref().and_then(|(outer, _)| self.class_named(&outer.replace('/', ".")));
            Class {
                name: compiled.outer.as_ref().map_or(simple.into(), |&(_, simple)| simple),
                binary_name: name,
                package: package.into(),
                kind: compiled.kind,
                flags: compiled.flags,
                outer,
                is_inner: outer.is_some() && !compiled.flags.has(Flags::STATIC),
                origin: Origin::Compiled(Box::new(compiled), entry),
                hierarchy: Default::default(),
                members: OnceLock::new(),
            }
        });
        *self
            .by_name
            .write()
            .entry(name)
            .or_insert_with(|| loaded.map(|class| ClassId(self.classes.push(class) as u32)))
    }

    pub fn take_problems(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.problems.lock())
    }

    fn report(&self, problem: Diagnostic) {
        self.problems.lock().push(problem);
    }

    fn declare(&mut self, file: FileId) {
        let unit = self.unit(file);
        let first_class = self.classes.count() as u32;
        self.files.push(names::FileScope::new(first_class, unit));
        for (index, declaration) in unit.classes.iter().enumerate() {
            let outer = declaration.enclosing.map(|outer| ClassId(first_class + outer));
            let in_interface = outer.is_some_and(|outer| self.class(outer).kind.is_interface());
            let is_member = declaration.placement == Placement::Member;
            let mut flags = declaration.flags;
            if is_member && in_interface {
                flags = flags | Flags::PUBLIC | Flags::STATIC;
            } else if outer.is_some() && declaration.kind != ClassKind::Class {
                flags = flags | Flags::STATIC;
            }
            let is_named = is_member || declaration.placement == Placement::TopLevel;
            let binary_name = Name::from(&match outer.map(|outer| self.class(outer).binary_name) {
                Some(outer) if is_member => format!("{outer}${}", declaration.name),
                Some(outer) => format!("{outer}${index}{}", declaration.name),
                None if !is_named => format!("Implicit${}", file.0),
                None if unit.package.is_empty() => declaration.name.to_string(),
                None => format!("{}.{}", unit.package, declaration.name),
            });
            let class = ClassId(self.classes.push(Class {
                name: declaration.name,
                binary_name,
                package: unit.package,
                kind: declaration.kind,
                flags,
                outer,
                is_inner: is_member && !flags.has(Flags::STATIC),
                origin: Origin::Source(file, declaration),
                hierarchy: Default::default(),
                members: OnceLock::new(),
            }) as u32);
            if self.inputs.roles[file.index()].is_stub() {
                self.stubs.entry(binary_name).or_default().push(class);
            } else if is_named && !self.is_local(class) {
                self.index(class);
            }
        }
    }

    fn index(&mut self, id: ClassId) {
        let name = self.class(id).binary_name;
        let Some(first) = *self.by_name.get_mut().entry(name).or_insert(Some(id)) else { return };
        let (class, first) = (self.class(id), self.class(first));
        // The members of a duplicate are duplicates too, which goes without saying.
        if !std::ptr::eq(class, first) && class.outer == first.outer {
            let problem =
                Diagnostic::error(Code::Java, class.place(), format!("duplicate class `{}`", self.canonical_name(id)));
            self.report(
                problem.related(first.place(), "first declared here").help("check each module in a run of its own"),
            );
        }
    }
}

impl Known {
    pub fn boxed(&self, primitive: Primitive) -> ClassId {
        self.boxes[primitive as usize]
    }

    pub fn unboxed(&self, class: ClassId) -> Option<Primitive> {
        self.boxes.iter().position(|&known| known == class).map(|index| Primitive::ALL[index].0)
    }

    fn from(find: impl Fn(&str) -> anyhow::Result<ClassId>) -> anyhow::Result<Known> {
        let in_lang = |name| find(&format!("java.lang.{name}"));
        let mut boxes = [ClassId(0); 8];
        for (slot, primitive) in boxes.iter_mut().zip(Primitive::ALL) {
            *slot = in_lang(primitive.3)?;
        }
        Ok(Known {
            object: in_lang("Object")?,
            string: in_lang("String")?,
            class: in_lang("Class")?,
            enumeration: in_lang("Enum")?,
            record: in_lang("Record")?,
            annotation: in_lang("annotation.Annotation")?,
            cloneable: in_lang("Cloneable")?,
            serializable: find("java.io.Serializable")?,
            boxes,
        })
    }
}
