//! Classes and their members.

use super::*;

/// Modifiers, with the bits that class files use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClassKind {
    #[default]
    Class,
    Interface,
    Enum,
    Record,
    Annotation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    TopLevel,
    /// The class that a file of loose methods and fields declares.
    Implicit,
    Member,
    Local {
        scope: Span,
    },
    /// `is_inferred` when only the creating expression's types tell the supertype.
    Anonymous {
        is_inferred: bool,
        /// Made by `outer.new`, so that even the name of its supertype depends on an expression.
        is_qualified: bool,
    },
}

#[derive(Debug, Default)]
pub struct Class {
    pub kind: ClassKind,
    pub placement: Placement,
    pub enclosing: Option<ClassIndex>,
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub body_span: Span,
    pub flags: Flags,
    pub annotations: Annotations,
    pub type_parameters: Vec<TypeParameter>,
    /// Extended and implemented types alike.
    pub supertypes: Vec<TypeRef>,
    pub permits: Option<Span>,
    pub components: Vec<Variable>,
    pub fields: Vec<Field>,
    /// Constructors too, in source order.
    pub methods: Vec<Method>,
    pub initializers: Vec<Initializer>,
}

#[derive(Debug)]
pub struct TypeParameter {
    pub name: Identifier,
    pub bounds: Vec<TypeRef>,
}

/// A parameter, local, field or binding. Annotations among its modifiers are moved to its type.
#[derive(Debug)]
pub struct Variable {
    pub name: Identifier,
    pub ty: TypeRef,
    pub flags: Flags,
}

/// An enum constant is a field whose initialiser is a `new`.
#[derive(Debug)]
pub struct Field {
    pub variable: Variable,
    pub initializer: Option<Expr>,
    /// The whole declaration, which may declare several fields.
    pub span: Span,
}

#[derive(Debug)]
pub struct Method {
    /// [`CONSTRUCTOR`] for a constructor.
    pub name: Identifier,
    pub span: Span,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    /// For a constructor, `void` with the constructor's annotations.
    pub result: TypeRef,
    pub receiver: Option<Box<Variable>>,
    pub parameters: Vec<Variable>,
    /// A record constructor without a parameter list.
    pub is_compact: bool,
    pub thrown: Box<[TypeRef]>,
    pub body: Option<MethodBody>,
}

#[derive(Debug)]
pub enum MethodBody {
    Parsed(Span, Vec<Stmt>),
    /// It holds no annotation and no class, and is left for [`crate::syntax::parse_bodies`].
    Deferred(Span),
}

pub const CONSTRUCTOR: &str = "<init>";

#[derive(Debug)]
pub struct Initializer {
    pub is_static: bool,
    pub span: Span,
    pub body: Vec<Stmt>,
}

impl Flags {
    pub const PUBLIC: Flags = Flags(0x1);
    pub const PRIVATE: Flags = Flags(0x2);
    pub const PROTECTED: Flags = Flags(0x4);
    pub const STATIC: Flags = Flags(0x8);
    pub const FINAL: Flags = Flags(0x10);
    pub const VARARGS: Flags = Flags(0x80);
    /// For a field; a method has [`Flags::VARARGS`] in this bit.
    pub const TRANSIENT: Flags = Flags(0x80);
    pub const NATIVE: Flags = Flags(0x100);
    pub const ABSTRACT: Flags = Flags(0x400);
    pub const SYNTHETIC: Flags = Flags(0x1000);
    pub const ENUM: Flags = Flags(0x4000);

    /// Whether any of `other` is set.
    pub fn has(self, other: Flags) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl Class {
    /// From its first modifier to its body. For an anonymous class, the supertype.
    pub fn header(&self) -> Span {
        match self.placement {
            Placement::Anonymous { .. } => self.name_span,
            _ => Span {
                end: self.body_span.start,
                ..self.span
            },
        }
    }
}

impl Method {
    pub fn is_constructor(&self) -> bool {
        self.name.name == CONSTRUCTOR
    }

    /// All but the body.
    pub fn header(&self) -> Span {
        match self.body {
            Some(MethodBody::Parsed(body, _) | MethodBody::Deferred(body)) => Span {
                end: body.start,
                ..self.span
            },
            None => self.span,
        }
    }

    /// Empty if the body is absent or deferred. A constructor's is never deferred.
    pub fn statements(&self) -> &[Stmt] {
        match &self.body {
            Some(MethodBody::Parsed(_, statements)) => statements,
            _ => &[],
        }
    }

    pub fn deferred_body(&self) -> Option<Span> {
        match self.body {
            Some(MethodBody::Deferred(span)) => Some(span),
            _ => None,
        }
    }
}

impl Field {
    /// The declaration as far as this field's name and brackets.
    pub fn header(&self) -> Span {
        Span {
            end: self.variable.name.span.end.max(self.variable.ty.span.end),
            ..self.span
        }
    }
}

impl ClassKind {
    pub fn is_interface(self) -> bool {
        matches!(self, ClassKind::Interface | ClassKind::Annotation)
    }
}
