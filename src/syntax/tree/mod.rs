//! Our syntax tree for Java 8 to 25.

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use statements::*;
pub use types::*;

use super::generated::Generated;
use crate::source::Span;
use index_vec::IndexVec;

/// An interned identifier.
pub type Name = ustr::Ustr;

#[derive(Clone, Copy, Debug)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

/// One file. Classes and annotations are listed flat, however deeply they nest.
#[derive(Debug, Default)]
pub struct Unit {
    /// Dotted; empty for the unnamed package.
    pub package: Name,
    pub imports: Vec<Import>,
    /// Each class comes after the one that encloses it.
    pub classes: IndexVec<ClassIndex, Class>,
    pub annotations: IndexVec<AnnotationIndex, Annotation>,
    pub errors: Vec<SyntaxError>,
    pub generated: Generated,
}

index_vec::define_index_type! { pub struct ClassIndex = u32; }
index_vec::define_index_type! { pub struct AnnotationIndex = u32; }

pub type Annotations = Box<[AnnotationIndex]>;

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub kind: SyntaxErrorKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Invalid(String),
    /// The text may be Java, but it is past one of our limits.
    PastLimit(String),
}

#[derive(Debug)]
pub struct Import {
    pub path: Vec<Name>,
    pub is_static: bool,
    pub on_demand: bool,
    pub is_module: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Annotation {
    pub path: Box<[Name]>,
    pub span: Span,
    /// An element that is written without a name is called `value`.
    pub elements: Box<[(Name, Expr)]>,
    /// The innermost class that it stands in or on.
    pub class: Option<ClassIndex>,
    /// The declaration among whose modifiers it stands.
    pub declaration: Option<Span>,
}

impl SyntaxError {
    pub fn invalid(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            span,
            kind: SyntaxErrorKind::Invalid(message.into()),
        }
    }

    pub fn too_deep(span: Span) -> SyntaxError {
        let message = format!(
            "the code nests deeper than the limit of {} levels",
            super::MAX_NESTING
        );
        SyntaxError {
            span,
            kind: SyntaxErrorKind::PastLimit(message),
        }
    }
}

impl Annotation {
    pub fn element(&self, name: &str) -> Option<&Expr> {
        self.elements
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value)
    }

    /// The values of an element that is an array, in which a single one needs no braces.
    pub fn values(&self, name: &str) -> Option<&[Expr]> {
        self.element(name).map(|value| match &value.kind {
            ExprKind::ArrayInitializer(values) => values,
            _ => std::slice::from_ref(value),
        })
    }
}
