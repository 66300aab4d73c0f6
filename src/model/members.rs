//! The fields and methods of a class, written or implicit, and their declared types.

use super::hierarchy::cached;
use super::*;
use crate::syntax::tree::CONSTRUCTOR;
use smallvec::SmallVec;
use std::sync::Arc;

/// Written members keep their order and come first. A record's components follow its written fields.
#[derive(Default)]
pub(super) struct Members {
    fields: Vec<Field>,
    methods: Vec<Method>,
    fields_by_name: FxHashMap<Name, u32>,
    methods_by_name: FxHashMap<Name, SmallVec<[u32; 4]>>,
    /// By name, the methods that a call can reach.
    pub visible: RwLock<FxHashMap<Name, Arc<[MethodId]>>>,
    pub functional: OnceLock<Option<MethodId>>,
}

pub struct Field {
    pub name: Name,
    pub flags: Flags,
    ty: OnceLock<Type>,
}

pub struct Method {
    pub name: Name,
    pub flags: Flags,
    pub arity: usize,
    pub implicit: Option<Implicit>,
    declared: OnceLock<Signature>,
    pub(super) effective: OnceLock<Option<Signature>>,
    pub(super) overridden: OnceLock<Vec<MethodId>>,
}

/// A method that Java declares on the user's behalf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implicit {
    DefaultConstructor,
    CanonicalConstructor,
    Accessor(FieldId),
    ToString,
    HashCode,
    Equals,
    Values,
    ValueOf,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// One for each type parameter.
    pub bounds: Vec<Type>,
    pub receiver: Option<Mark>,
    pub parameters: Vec<Type>,
    /// For a constructor, `void` with the grade of what it makes.
    pub result: Type,
    /// What a stub says the library does with each argument; empty without a stub.
    pub uses: Vec<ParameterUse>,
    /// A stub says that the `@Poly` arguments affect the receiver's elements.
    pub writes_receiver: bool,
    /// A stub says that the result holds nothing of the receiver's elements.
    pub is_freed: bool,
    /// A stub says that the result is a copy of the receiver.
    pub copies_receiver: bool,
    /// The grades are from our own stubs, which do not bind the user's overrides.
    pub is_built_in: bool,
}

impl Signature {
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().chain([&self.result])
    }

    pub fn has_marks(&self) -> bool {
        self.receiver.is_some() || self.types().any(Type::has_marks)
    }

    /// Whether the call only tests its first argument for null, and hands it back.
    pub fn is_null_check(&self) -> bool {
        self.uses.first() == Some(&ParameterUse::NullChecked)
    }

    pub fn is_poly(&self) -> bool {
        self.receiver.is_some_and(|mark| mark.value == MarkValue::Poly)
            || self.types().any(|ty| ty.has_mark(MarkValue::Poly))
    }

    /// Whether a type parameter only ever stands alone and ungraded, as in `<T> T first(T a, T b)`.
    /// Its grade then follows from the demand on the result, and need not be inferred.
    pub fn passes_through(&self, variable: TypeVariable) -> bool {
        self.types().all(|ty| *ty == Type::Variable(variable) || !ty.mentions(variable))
            && !self.bounds.iter().any(|bound| bound.mentions(variable))
    }

    pub fn map_types(&self, change: impl Fn(&Type) -> Type) -> Signature {
        let (bounds, parameters) =
            (self.bounds.iter().map(&change).collect(), self.parameters.iter().map(&change).collect());
        Signature { bounds, parameters, result: change(&self.result), uses: self.uses.clone(), ..*self }
    }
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

    fn new(name: impl Into<Name>, flags: Flags, arity: usize, implicit: Option<Implicit>) -> Method {
        let (declared, effective, overridden) = Default::default();
        Method { name: name.into(), flags, arity, implicit, declared, effective, overridden }
    }
}

impl MethodId {
    pub fn type_variable(self, index: usize) -> TypeVariable {
        TypeVariable { class: self.class, method: Some(self.index), index: index as u16 }
    }
}

impl<'a> Program<'a> {
    pub fn field(&self, field: FieldId) -> &Field {
        &self.members(field.class).fields[field.index as usize]
    }

    pub fn method(&self, method: MethodId) -> &Method {
        &self.members(method.class).methods[method.index as usize]
    }

    pub fn fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.members(class).fields.len() as u32).map(move |index| FieldId { class, index })
    }

    pub fn methods(&self, class: ClassId) -> impl Iterator<Item = MethodId> + use<> {
        (0..self.members(class).methods.len() as u32).map(move |index| MethodId { class, index })
    }

    /// The instance fields that the class declares; for a record, its components.
    pub fn instance_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.fields(class).filter(|&field| !self.field(field).flags.has(Flags::STATIC))
    }

    pub fn declared_field(&self, class: ClassId, name: Name) -> Option<FieldId> {
        self.members(class).fields_by_name.get(&name).map(|&index| FieldId { class, index })
    }

    pub fn declared_methods(&self, class: ClassId, name: Name) -> impl Iterator<Item = MethodId> {
        self.members(class)
            .methods_by_name
            .get(&name)
            .into_iter()
            .flatten()
            .map(move |&index| MethodId { class, index })
    }

    /// A field that the class declares or inherits.
    pub fn find_field(&self, class: ClassId, name: Name) -> Option<FieldId> {
        self.inherited(class, |ancestor| {
            self.declared_field(ancestor, name).map(|field| (field, self.field(field).flags))
        })
    }

    pub fn field_declaration(&self, field: FieldId) -> Option<(FileId, &'a tree::Variable)> {
        let (file, class) = self.class(field.class).source()?;
        let written = class.fields.get(field.index as usize).map(|field| &field.variable);
        Some((file, written.or_else(|| class.components.get(field.index as usize - class.fields.len()))?))
    }

    pub fn method_declaration(&self, method: MethodId) -> Option<(FileId, &'a tree::Method)> {
        let (file, class) = self.class(method.class).source()?;
        Some((file, class.methods.get(method.index as usize)?))
    }

    /// The method's name, or for an implicit one the name of what implies it.
    pub fn method_place(&self, method: MethodId) -> Place {
        match (self.method_declaration(method), self.method(method).implicit) {
            (Some((file, declaration)), _) => file.at(declaration.name.span).into(),
            (_, Some(Implicit::Accessor(field))) => self.field_place(field),
            _ => self.class(method.class).place(),
        }
    }

    pub fn field_place(&self, field: FieldId) -> Place {
        self.field_declaration(field)
            .map_or_else(|| self.class(field.class).place(), |(file, field)| file.at(field.name.span).into())
    }

    /// The parameters as written; for a record's canonical constructor that may be in its header.
    pub fn written_parameters(&self, method: MethodId) -> &'a [tree::Variable] {
        let components =
            || self.class(method.class).source().map(|(_, class)| &class.components[..]).unwrap_or_default();
        match self.method_declaration(method) {
            Some((_, declaration)) if !declaration.is_compact => &declaration.parameters,
            _ if self.method(method).is_constructor() => components(),
            _ => &[],
        }
    }

    /// `name(java.lang.String,int[])`.
    pub fn method_key(&self, method: MethodId) -> String {
        self.key_of(self.method(method).name, self.declared_signature(method), method)
    }

    pub fn field_type(&self, id: FieldId) -> &Type {
        cached(&self.field(id).ty, || match (&self.class(id.class).origin, self.field_declaration(id)) {
            (Origin::Compiled(compiled, _), _) => {
                let field = &compiled.fields[id.index as usize];
                self.overlay_field(id, field, self.compiled_field_type(id.class, field))
            }
            (_, Some((file, field))) => self.declared_type(&field.ty, Scope { file, class: Some(id.class), offset: 0 }),
            _ => Type::Unknown,
        })
    }

    /// The signature with only the grades written on it, or on the classes it mentions.
    pub fn declared_signature(&self, id: MethodId) -> &Signature {
        let method = self.method(id);
        cached(&method.declared, || {
            let class = self.class(id.class);
            let mut signature = match (&class.origin, self.method_declaration(id)) {
                (Origin::Compiled(compiled, _), _) => {
                    let member = &compiled.methods[id.index as usize];
                    self.overlay_method(id, member, self.compiled_signature(id, member))
                }
                (_, Some((file, declaration))) => self.written_signature(id, file, declaration),
                _ => self.implicit_signature(id),
            };
            if method.has_receiver() {
                signature.receiver = signature.receiver.or_else(|| self.class_mark(id.class));
            } else if method.is_constructor() && signature.result.mark().is_none() {
                signature.result = Type::Void.graded(self.class_mark(id.class));
            }
            signature
        })
    }

    /// Takes the signature itself, because it may be the one that is being computed.
    pub(super) fn key_of(&self, name: Name, signature: &Signature, method: MethodId) -> String {
        let erased: Vec<String> =
            signature.parameters.iter().map(|ty| self.erased_name(&own_bounds(ty, signature, method))).collect();
        format!("{name}({})", erased.join(","))
    }

    pub(super) fn method_type_parameter_names(&self, method: MethodId) -> Vec<Name> {
        match (&self.class(method.class).origin, self.method_declaration(method)) {
            (Origin::Compiled(compiled, _), _) => {
                compiled_types::parameter_names(&compiled.methods[method.index as usize].signature)
            }
            (_, written) => written
                .iter()
                .flat_map(|(_, method)| &method.type_parameters)
                .map(|parameter| parameter.name.name)
                .collect(),
        }
    }

    pub(super) fn members(&self, id: ClassId) -> &Members {
        let class = self.class(id);
        cached(&class.members, || {
            let mut members = match &class.origin {
                Origin::Source(_, declaration) => source_members(id, declaration),
                Origin::Compiled(compiled, _) => compiled_members(class, compiled),
            };
            members.fields_by_name = members.fields.iter().zip(0..).map(|(field, index)| (field.name, index)).collect();
            for (method, index) in members.methods.iter().zip(0..) {
                members.methods_by_name.entry(method.name).or_default().push(index);
            }
            members
        })
    }

    fn written_signature(&self, id: MethodId, file: FileId, declaration: &tree::Method) -> Signature {
        let scope = Scope { file, class: Some(id.class), offset: declaration.span.start };
        let method = self.method(id);
        let receiver = declaration.receiver.as_ref().filter(|_| method.has_receiver());
        Signature {
            bounds: self.written_bounds(&declaration.type_parameters, file, id.class),
            receiver: receiver.and_then(|receiver| self.honour(file, &receiver.ty.annotations)),
            parameters: self
                .written_parameters(id)
                .iter()
                .map(|parameter| self.declared_type(&parameter.ty, scope))
                .collect(),
            result: match self.record_field_of(id) {
                _ if method.is_constructor() => Type::Void.graded(self.honour(file, &declaration.result.annotations)),
                // An explicit accessor is an ordinary method, but its type arguments are the component's.
                Some(field) => {
                    self.declared_type(&declaration.result, scope).graded_like(self.field_type(field).bare())
                }
                None => self.declared_type(&declaration.result, scope),
            },
            ..Signature::default()
        }
    }

    fn record_field_of(&self, method: MethodId) -> Option<FieldId> {
        let is_accessor = self.class(method.class).kind == ClassKind::Record && self.method(method).arity == 0;
        self.instance_fields(method.class)
            .take_while(|_| is_accessor)
            .find(|&field| self.field(field).name == self.method(method).name)
    }

    fn implicit_signature(&self, id: MethodId) -> Signature {
        let own = || self.mention(Type::raw(id.class));
        let (parameters, result) = match self.method(id).implicit {
            Some(Implicit::CanonicalConstructor) => {
                (self.instance_fields(id.class).map(|field| self.field_type(field).clone()).collect(), Type::Void)
            }
            Some(Implicit::Accessor(field)) => (vec![], self.mention(self.field_type(field).bare().clone())),
            Some(Implicit::ToString) => (vec![], Type::raw(self.known.string)),
            Some(Implicit::HashCode) => (vec![], Type::INT),
            Some(Implicit::Equals) => (vec![Type::raw(self.known.object)], Type::BOOLEAN),
            Some(Implicit::Values) => (vec![], Type::array(own())),
            Some(Implicit::ValueOf) => (vec![Type::raw(self.known.string)], own()),
            Some(Implicit::DefaultConstructor) | None => (vec![], Type::Void),
        };
        Signature { parameters, result, ..Signature::default() }
    }
}

/// Replaces the method's own type variables by their bounds.
pub(super) fn own_bounds(ty: &Type, signature: &Signature, method: MethodId) -> Type {
    let bounds = Substitution(
        signature
            .bounds
            .iter()
            .enumerate()
            .map(|(index, bound)| (method.type_variable(index), bound.clone()))
            .collect(),
    );
    let head = |ty: &Type| match ty.bare() {
        Type::Class(class, _) => Type::raw(*class),
        other => bounds.apply(other),
    };
    let erased = signature.bounds.iter().fold(ty.clone(), |ty, _| head(&ty));
    erased.map(&mut |part| {
        matches!(part, Type::Variable(variable) if variable.method() == Some(method)).then_some(Type::Unknown)
    })
}

fn source_members(id: ClassId, class: &tree::Class) -> Members {
    let in_interface = class.kind.is_interface();
    let field = |variable: &tree::Variable, flags| Field { name: variable.name.name, flags, ty: OnceLock::new() };
    let implied = if in_interface { Flags::PUBLIC | Flags::STATIC | Flags::FINAL } else { Flags::default() };
    let written = class.fields.iter().map(|written| field(&written.variable, written.variable.flags | implied));
    let fields = written
        .chain(class.components.iter().map(|component| field(component, Flags::PRIVATE | Flags::FINAL)))
        .collect();
    let spread = class.components.last().map_or(Flags::default(), |last| Flags(last.flags.0 & Flags::VARARGS.0));
    let method = |written: &tree::Method| {
        let mut flags = if written.is_compact { written.flags | spread } else { written.flags };
        if in_interface && !flags.has(Flags::PRIVATE) {
            flags = flags | Flags::PUBLIC | if written.body.is_none() { Flags::ABSTRACT } else { Flags::default() };
        }
        Method::new(
            written.name.name,
            flags,
            if written.is_compact { class.components.len() } else { written.parameters.len() },
            None,
        )
    };
    let mut methods: Vec<Method> = class.methods.iter().map(method).collect();
    let lacks = |name: &str, arity: usize| {
        !class.methods.iter().any(|method| method.name.name == name && method.parameters.len() == arity)
    };
    let mut imply = |name: &str, flags, arity, implicit| {
        methods.push(Method::new(name, Flags::PUBLIC | flags, arity, Some(implicit)))
    };
    let mut constructors = class.methods.iter().filter(|method| method.name.name == CONSTRUCTOR);
    if class.kind == ClassKind::Record {
        // Java makes every other constructor of a record call `this(…)`.
        let delegates = |method: &tree::Method| {
            method.body.iter().flatten().any(|statement| matches!(statement, tree::Stmt::Delegate(_)))
        };
        if constructors.all(delegates) {
            imply(CONSTRUCTOR, spread, class.components.len(), Implicit::CanonicalConstructor);
        }
        for (component, index) in class
            .components
            .iter()
            .zip(class.fields.len() as u32..)
            .filter(|(component, _)| lacks(&component.name.name, 0))
        {
            imply(&component.name.name, Flags::default(), 0, Implicit::Accessor(FieldId { class: id, index }));
        }
        for (name, arity, implicit) in
            [("toString", 0, Implicit::ToString), ("hashCode", 0, Implicit::HashCode), ("equals", 1, Implicit::Equals)]
        {
            if lacks(name, arity) {
                imply(name, Flags::default(), arity, implicit);
            }
        }
    } else if !in_interface && !matches!(class.placement, Placement::Anonymous { .. }) && constructors.next().is_none()
    {
        imply(CONSTRUCTOR, Flags::default(), 0, Implicit::DefaultConstructor);
    }
    if class.kind == ClassKind::Enum {
        imply("values", Flags::STATIC, 0, Implicit::Values);
        imply("valueOf", Flags::STATIC, 1, Implicit::ValueOf);
    }
    Members { fields, methods, ..Members::default() }
}

fn compiled_members(class: &Class, compiled: &ClassFile) -> Members {
    let added = if class.kind == ClassKind::Enum { 2 } else { usize::from(class.is_inner) };
    let method = |method: &library::class_file::CompiledMember| {
        Method::new(
            method.name,
            method.flags,
            method.arity.saturating_sub(if method.name == CONSTRUCTOR { added } else { 0 }),
            None,
        )
    };
    let fields = compiled
        .fields
        .iter()
        .map(|field| Field { name: field.name, flags: field.flags, ty: OnceLock::new() })
        .collect();
    Members { fields, methods: compiled.methods.iter().map(method).collect(), ..Members::default() }
}
