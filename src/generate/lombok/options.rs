//! Reads the options of an annotation. Lombok accepts only literals there.

use super::naming::is_identifier;
use crate::source::Span;
use crate::syntax::literal::unquote;
use crate::syntax::tree::{Annotation, Expr, ExprKind, Literal};

#[derive(Clone, Copy)]
pub struct Options<'o> {
    pub annotation: &'o Annotation,
    pub text: &'o str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Public,
    Protected,
    Package,
    Private,
    /// Nothing is generated.
    None,
}

impl Options<'_> {
    pub fn span(self) -> Span {
        self.annotation.span
    }

    pub fn flag(self, name: &str) -> Option<bool> {
        let value = self.annotation.element(name)?;
        self.text.get(value.span.range())?.parse().ok()
    }

    pub fn is_on(self, name: &str) -> bool {
        self.flag(name) == Some(true)
    }

    pub fn string(self, name: &str) -> Option<String> {
        self.string_in(self.annotation.element(name)?)
    }

    /// Nothing unless it can stand in Java as one name.
    pub fn identifier(self, name: &str) -> Option<String> {
        self.string(name).filter(|found| is_identifier(found))
    }

    pub fn strings(self, name: &str) -> Option<Vec<String>> {
        let values = self.annotation.values(name)?.iter();
        Some(values.filter_map(|value| self.string_in(value)).collect())
    }

    pub fn access(self, name: &str) -> Option<Access> {
        let path = self.annotation.element(name)?.path()?;
        match path.last()?.as_str() {
            "PUBLIC" => Some(Access::Public),
            "PROTECTED" => Some(Access::Protected),
            "PACKAGE" | "MODULE" => Some(Access::Package),
            "PRIVATE" => Some(Access::Private),
            "NONE" => Some(Access::None),
            _ => None,
        }
    }

    pub fn access_or_public(self, name: &str) -> Access {
        self.access(name).unwrap_or(Access::Public)
    }

    fn string_in(self, value: &Expr) -> Option<String> {
        matches!(value.kind, ExprKind::Literal(Literal::String))
            .then(|| unquote(self.text, value.span).0)
    }
}

impl std::fmt::Display for Access {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Access::Public => "public",
            Access::Protected => "protected",
            Access::Private => "private",
            Access::Package | Access::None => "",
        })
    }
}
