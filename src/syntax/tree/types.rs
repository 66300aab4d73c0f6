//! Types as they are written.

use super::*;

#[derive(Clone, Debug)]
pub struct TypeRef {
    pub span: Span,
    pub annotations: Annotations,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Primitive(Primitive),
    Void,
    Named(Box<[Segment]>),
    Array(Box<TypeRef>),
    Wildcard(Option<(Variance, Box<TypeRef>)>),
    Union(Box<[TypeRef]>),
    Intersection(Box<[TypeRef]>),
    /// `var`, or a lambda parameter without a type.
    Inferred,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Name,
    /// Empty for a diamond.
    pub arguments: Option<Box<[TypeRef]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Extends,
    Super,
}

/// Numeric types are in widening order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl Primitive {
    /// Each type with its keyword, its letter in class files and its box.
    pub const ALL: [(Primitive, &str, u8, &str); 8] = [
        (Primitive::Boolean, "boolean", b'Z', "Boolean"),
        (Primitive::Byte, "byte", b'B', "Byte"),
        (Primitive::Short, "short", b'S', "Short"),
        (Primitive::Char, "char", b'C', "Character"),
        (Primitive::Int, "int", b'I', "Integer"),
        (Primitive::Long, "long", b'J', "Long"),
        (Primitive::Float, "float", b'F', "Float"),
        (Primitive::Double, "double", b'D', "Double"),
    ];

    pub fn keyword(self) -> &'static str {
        Primitive::ALL[self as usize].1
    }

    pub fn widens_to(self, wider: Primitive) -> bool {
        self == wider || (self < wider && self != Primitive::Boolean && wider != Primitive::Char)
    }
}

impl TypeRef {
    pub fn plain(span: Span, kind: TypeKind) -> TypeRef {
        TypeRef {
            span,
            annotations: Box::default(),
            kind,
        }
    }

    /// The type that is left when every pair of brackets is taken away.
    pub fn innermost_mut(&mut self) -> &mut TypeRef {
        match self.kind {
            TypeKind::Array(ref mut element) => element.innermost_mut(),
            _ => self,
        }
    }

    /// Only primitives and strings can be constants.
    pub fn may_be_constant(&self) -> bool {
        match &self.kind {
            TypeKind::Named(path) => path.last().is_some_and(|last| last.name == "String"),
            kind => matches!(kind, TypeKind::Primitive(_)),
        }
    }

    pub fn is_diamond(&self) -> bool {
        matches!(&self.kind, TypeKind::Named(path) if path.last().is_some_and(|last| last.arguments.as_ref().is_some_and(|all| all.is_empty())))
    }
}
