//! The fields and methods of a class, written or implicit. Each keeps its index when others come and go.

use super::hierarchy::cached;
use super::*;
use crate::syntax::generated::Purpose;
use crate::syntax::tree::CONSTRUCTOR;
use smallvec::SmallVec;

#[derive(Default)]
pub(super) struct Members {
    fields: Table<Field>,
    methods: Table<Method>,
    /// By name, the methods that a call can reach.
    pub visible: RwLock<FxHashMap<Name, Arc<[MethodId]>>>,
    pub functional: OnceLock<Option<MethodId>>,
}

struct Table<T> {
    /// By index, each with its position. One that is gone has none, and stays until its index is reused.
    entries: Vec<(T, Option<u32>)>,
    /// The indexes by position. Written members come first, in order, and a record's components follow them.
    order: Vec<u32>,
    by_name: FxHashMap<Name, SmallVec<[u32; 4]>>,
}

pub struct Field {
    pub name: Name,
    pub flags: Flags,
    pub(super) ty: OnceLock<Type>,
}

pub struct Method {
    pub name: Name,
    pub flags: Flags,
    pub arity: usize,
    pub implicit: Option<Implicit>,
    pub(super) declared: OnceLock<Box<Signature>>,
    pub(super) effective: OnceLock<Option<Box<Signature>>>,
    pub(super) overridden: OnceLock<Vec<MethodId>>,
    pub(super) thrown: OnceLock<Box<[Type]>>,
}

/// A method that Java or Lombok declares on the user's behalf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Implicit {
    DefaultConstructor,
    CanonicalConstructor,
    Accessor(FieldId),
    ToString,
    HashCode,
    Equals,
    Values,
    ValueOf,
    /// Lombok's. Unlike the others it has a declaration, in generated text.
    Generated(Purpose),
}

impl Method {
    pub fn is_constructor(&self) -> bool {
        self.name == CONSTRUCTOR
    }

    pub fn is_static(&self) -> bool {
        self.flags.has(Flags::STATIC)
    }

    /// Whether it has a `this` that callers provide.
    pub fn has_receiver(&self) -> bool {
        !self.is_static() && !self.is_constructor()
    }

    fn new(
        name: impl Into<Name>,
        flags: Flags,
        arity: usize,
        implicit: Option<Implicit>,
    ) -> Method {
        let (declared, effective, overridden, thrown) = Default::default();
        Method {
            name: name.into(),
            flags,
            arity,
            implicit,
            declared,
            effective,
            overridden,
            thrown,
        }
    }
}

impl MethodId {
    pub fn type_variable(self, index: usize) -> TypeVariable {
        TypeVariable {
            class: self.class,
            method: Some(self.index),
            index: index as u16,
        }
    }
}

impl Program {
    pub fn field(&self, id: FieldId) -> &Field {
        let (field, _) = &self.members(id.class).fields.entries[id.index as usize];
        self.note(Read::Named(id.class, field.name));
        field
    }

    pub fn method(&self, id: MethodId) -> &Method {
        let (method, _) = &self.members(id.class).methods.entries[id.index as usize];
        self.note(Read::Named(id.class, method.name));
        method
    }

    pub fn fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.note(Read::Members(class));
        self.members(class)
            .fields
            .order
            .iter()
            .map(move |&index| FieldId { class, index })
    }

    pub fn methods(&self, class: ClassId) -> impl Iterator<Item = MethodId> {
        self.note(Read::Members(class));
        self.members(class)
            .methods
            .order
            .iter()
            .map(move |&index| MethodId { class, index })
    }

    /// Takes a position among the class's written fields.
    pub(super) fn field_at(&self, class: ClassId, position: usize) -> FieldId {
        FieldId {
            class,
            index: self.members(class).fields.order[position],
        }
    }

    pub(super) fn method_at(&self, class: ClassId, position: usize) -> MethodId {
        MethodId {
            class,
            index: self.members(class).methods.order[position],
        }
    }

    /// The instance fields that the class declares; for a record, its components.
    pub fn instance_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.fields(class)
            .filter(|&field| !self.field(field).flags.has(Flags::STATIC))
    }

    pub fn declared_field(&self, class: ClassId, name: Name) -> Option<FieldId> {
        self.note(Read::Named(class, name));
        self.members(class)
            .fields
            .named(name)
            .last()
            .map(|&index| FieldId { class, index })
    }

    pub fn declared_methods(&self, class: ClassId, name: Name) -> impl Iterator<Item = MethodId> {
        self.note(Read::Named(class, name));
        self.members(class)
            .methods
            .named(name)
            .iter()
            .map(move |&index| MethodId { class, index })
    }

    /// Whether it treats the class's type arguments as a library does. A record's implicit `toString()`,
    /// `hashCode()` and `equals` do, and those of Lombok's that only get warnings. One that a checked
    /// interface declares is checked in full.
    pub fn shows_type_arguments(&self, id: MethodId) -> bool {
        if self.type_variables(id.class).is_empty() {
            return false;
        }
        match self.method(id).implicit {
            Some(Implicit::ToString | Implicit::HashCode | Implicit::Equals) => !self
                .overridden(id)
                .iter()
                .any(|other| self.class(other.class).is_checked()),
            Some(Implicit::Generated(purpose)) => purpose.only_warns(),
            _ => self
                .stored_method(id)
                .is_some_and(|stored| stored.shows_arguments),
        }
    }

    /// A field that the class declares or inherits.
    pub fn find_field(&self, class: ClassId, name: Name) -> Option<FieldId> {
        self.inherited(class, |ancestor| {
            self.declared_field(ancestor, name)
                .map(|field| (field, self.field(field).flags))
        })
    }

    /// A written field, or a record's component.
    pub fn field_declaration(&self, field: FieldId) -> Option<(FileId, &tree::Variable)> {
        let (file, class) = self.class(field.class).source()?;
        let position = self.field_position(field)?;
        let written = class.fields.get(position).map(|field| &field.variable);
        Some((
            file,
            written.or_else(|| class.components.get(position - class.fields.len()))?,
        ))
    }

    pub fn written_field(&self, field: FieldId) -> Option<&tree::Field> {
        self.class(field.class)
            .source()?
            .1
            .fields
            .get(self.field_position(field)?)
    }

    /// The field and those after it in one declaration, as in `int a, b;`.
    pub fn fields_declared_with(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        let span = |field| self.written_field(field).map(|written| written.span);
        let order = &self.members(field.class).fields.order;
        let from_there = order[self.field_position(field).unwrap_or(order.len())..].iter();
        let fields = from_there.map(move |&index| FieldId {
            class: field.class,
            index,
        });
        fields.take_while(move |&other| {
            other == field || span(other).is_some_and(|own| Some(own) == span(field))
        })
    }

    pub fn method_declaration(&self, id: MethodId) -> Option<(FileId, &tree::Method)> {
        let (file, class) = self.class(id.class).source()?;
        let (method, position) = &self.members(id.class).methods.entries[id.index as usize];
        self.note(Read::Named(id.class, method.name));
        Some((file, class.methods.get((*position)? as usize)?))
    }

    fn field_position(&self, id: FieldId) -> Option<usize> {
        let (field, position) = &self.members(id.class).fields.entries[id.index as usize];
        self.note(Read::Named(id.class, field.name));
        position.map(|position| position as usize)
    }

    /// The method's name, or for an implicit one the name of what implies it.
    pub fn method_place(&self, method: MethodId) -> Place {
        match (
            self.method_declaration(method),
            self.method(method).implicit,
        ) {
            (Some((file, declaration)), _) => file.at(declaration.name.span).into(),
            (_, Some(Implicit::Accessor(field))) => self.field_place(field),
            _ => self.class(method.class).place(),
        }
    }

    pub fn field_place(&self, field: FieldId) -> Place {
        self.field_declaration(field).map_or_else(
            || self.class(field.class).place(),
            |(file, field)| file.at(field.name.span).into(),
        )
    }

    /// The parameters as written; for a record's canonical constructor that may be in its header.
    pub fn written_parameters(&self, method: MethodId) -> &[tree::Variable] {
        let components = || {
            self.class(method.class)
                .source()
                .map(|(_, class)| &class.components[..])
                .unwrap_or_default()
        };
        match self.method_declaration(method) {
            Some((_, declaration)) if !declaration.is_compact => &declaration.parameters,
            _ if self.method(method).is_constructor() => components(),
            _ => &[],
        }
    }

    pub(super) fn members(&self, id: ClassId) -> &Members {
        let class = self.class(id);
        cached(&class.members, || match &class.origin {
            Origin::Source(_, declaration) => {
                Members::of_source(id, declaration, Members::default())
            }
            Origin::Compiled(compiled, _) => Members::of_class_file(class, compiled),
        })
    }
}

impl Members {
    /// Members that were in `before` keep their indexes.
    pub fn of_source(id: ClassId, class: &Declaration, before: Members) -> Members {
        let fields = before
            .fields
            .replaced_by(source_fields(class), |field| field.name);
        let mut methods: Vec<Method> = class
            .methods
            .iter()
            .map(|written| written_method(class, written))
            .collect();
        let components = fields.order[class.fields.len()..]
            .iter()
            .map(|&index| FieldId { class: id, index });
        methods.extend(implicit_methods(class, components));
        Members {
            fields,
            methods: before.methods.replaced_by(methods, |method| method.name),
            ..Members::default()
        }
    }

    pub fn forget_signatures(&mut self) {
        (self.visible, self.functional) = Default::default();
        for (field, _) in &mut self.fields.entries {
            field.ty.take();
        }
        for (method, _) in &mut self.methods.entries {
            *method = Method::new(method.name, method.flags, method.arity, method.implicit);
        }
    }

    pub fn forget_field(&mut self, index: u32) {
        self.fields.entries[index as usize].0.ty.take();
    }

    pub fn forget_methods(&mut self, name: Name) {
        for index in self.methods.named(name).to_vec() {
            let (method, _) = &mut self.methods.entries[index as usize];
            (method.declared, method.effective) = Default::default();
        }
    }

    fn of_class_file(class: &Class, compiled: &ClassFile) -> Members {
        // javac gives constructors the name and ordinal of a constant, or the outer object.
        let added = if class.kind == ClassKind::Enum {
            2
        } else {
            usize::from(class.is_inner)
        };
        let method = |method: &library::class_file::CompiledMember| {
            let arity =
                method
                    .arity
                    .saturating_sub(if method.name == CONSTRUCTOR { added } else { 0 });
            Method::new(method.name, method.flags, arity, None)
        };
        let fields = compiled.fields.iter().map(|field| Field {
            name: field.name,
            flags: field.flags,
            ty: OnceLock::new(),
        });
        Members {
            fields: Table::default().replaced_by(fields.collect(), |field| field.name),
            methods: Table::default()
                .replaced_by(compiled.methods.iter().map(method).collect(), |method| {
                    method.name
                }),
            ..Members::default()
        }
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table {
            entries: Vec::new(),
            order: Vec::new(),
            by_name: FxHashMap::default(),
        }
    }
}

impl<T> Table<T> {
    fn named(&self, name: Name) -> &[u32] {
        self.by_name.get(&name).map_or(&[], |indexes| indexes)
    }

    /// The nth member of a name takes the index of the nth that had that name.
    fn replaced_by(mut self, members: Vec<T>, name: fn(&T) -> Name) -> Table<T> {
        let mut free: Vec<u32> = (0..self.entries.len() as u32)
            .filter(|&index| self.entries[index as usize].1.is_none())
            .collect();
        self.entries
            .iter_mut()
            .for_each(|(_, position)| *position = None);
        self.entries
            .reserve_exact(members.len().saturating_sub(self.entries.len()));
        let before = std::mem::take(&mut self.by_name);
        self.order.clear();
        for (member, position) in members.into_iter().zip(0..) {
            let namesakes = self.by_name.entry(name(&member)).or_default();
            let kept = before
                .get(&name(&member))
                .and_then(|indexes| indexes.get(namesakes.len()).copied());
            let index = kept
                .or_else(|| free.pop())
                .unwrap_or(self.entries.len() as u32);
            namesakes.push(index);
            self.order.push(index);
            match self.entries.get_mut(index as usize) {
                Some(entry) => *entry = (member, Some(position)),
                None => self.entries.push((member, Some(position))),
            }
        }
        self
    }
}

fn source_fields(class: &tree::Class) -> Vec<Field> {
    let field = |variable: &tree::Variable, flags| Field {
        name: variable.name.name,
        flags,
        ty: OnceLock::new(),
    };
    let implied = if class.kind.is_interface() {
        Flags::PUBLIC | Flags::STATIC | Flags::FINAL
    } else {
        Flags::default()
    };
    let written = class
        .fields
        .iter()
        .map(|written| field(&written.variable, written.variable.flags | implied));
    let components = class
        .components
        .iter()
        .map(|component| field(component, Flags::PRIVATE | Flags::FINAL));
    written.chain(components).collect()
}

fn written_method(class: &Declaration, written: &tree::Method) -> Method {
    let mut flags = written.flags;
    if class.kind.is_interface() && !flags.has(Flags::PRIVATE) {
        flags = flags
            | Flags::PUBLIC
            | if written.body.is_none() {
                Flags::ABSTRACT
            } else {
                Flags::default()
            };
    }
    if written.is_compact {
        Method::new(
            written.name.name,
            flags | spread_of(class),
            class.components.len(),
            None,
        )
    } else {
        let generated = class.unit.generated.member_at(written.name.span.start);
        let implicit = generated.map(|member| Implicit::Generated(member.purpose));
        Method::new(written.name.name, flags, written.parameters.len(), implicit)
    }
}

/// [`Flags::VARARGS`] if the record's last component has it.
fn spread_of(record: &tree::Class) -> Flags {
    record.components.last().map_or(Flags::default(), |last| {
        Flags(last.flags.0 & Flags::VARARGS.0)
    })
}

fn implicit_methods(class: &tree::Class, components: impl Iterator<Item = FieldId>) -> Vec<Method> {
    let mut methods = Vec::new();
    let mut imply = |name: &str, flags, arity, implicit| {
        methods.push(Method::new(
            name,
            Flags::PUBLIC | flags,
            arity,
            Some(implicit),
        ));
    };
    let lacks = |name: &str, arity: usize| {
        !class
            .methods
            .iter()
            .any(|method| method.name.name == name && method.parameters.len() == arity)
    };
    let mut constructors = class
        .methods
        .iter()
        .filter(|method| method.name.name == CONSTRUCTOR);
    let is_anonymous = matches!(class.placement, Placement::Anonymous { .. });
    if class.kind == ClassKind::Record {
        // Java makes every other constructor of a record call `this(…)`.
        let delegates = |method: &tree::Method| {
            method
                .statements()
                .iter()
                .any(|each| matches!(each, tree::Stmt::Delegate(_)))
        };
        if constructors.all(delegates) {
            imply(
                CONSTRUCTOR,
                spread_of(class),
                class.components.len(),
                Implicit::CanonicalConstructor,
            );
        }
        for (component, field) in class.components.iter().zip(components) {
            if lacks(&component.name.name, 0) {
                imply(
                    &component.name.name,
                    Flags::default(),
                    0,
                    Implicit::Accessor(field),
                );
            }
        }
        for (name, arity, implicit) in [
            ("toString", 0, Implicit::ToString),
            ("hashCode", 0, Implicit::HashCode),
            ("equals", 1, Implicit::Equals),
        ] {
            if lacks(name, arity) {
                imply(name, Flags::default(), arity, implicit);
            }
        }
    } else if !class.kind.is_interface() && !is_anonymous && constructors.next().is_none() {
        imply(
            CONSTRUCTOR,
            Flags::default(),
            0,
            Implicit::DefaultConstructor,
        );
    }
    if class.kind == ClassKind::Enum {
        imply("values", Flags::STATIC, 0, Implicit::Values);
        imply("valueOf", Flags::STATIC, 1, Implicit::ValueOf);
    }
    methods
}
