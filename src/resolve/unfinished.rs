//! What resolution has begun and not yet decided, as it passes between the other files here.

use super::*;
use crate::model::Signature;
use crate::syntax::tree;

#[derive(Clone, Default)]
pub struct Context {
    /// One more than the index of the innermost binding.
    pub scope: usize,
    pub class: Option<ClassId>,
    pub result: Type,
    /// In a closure: an unknown that takes its grade from what the closure returns.
    pub yields_to: Option<Type>,
    /// In a closure: a type with the grade that its parameters seem to have.
    pub fed: Option<Type>,
}

/// What stands before a dot.
pub enum Qualifier {
    Value(Expr),
    Type(Type),
    /// A package, or something that we cannot see.
    Path(Vec<Name>),
}

/// A call whose method is still to be chosen.
pub struct Site {
    pub span: Span,
    pub name: Identifier,
    pub kind: CallKind,
    pub owner: Type,
    pub whole: Option<Type>,
    pub receiver: Option<Expr>,
    pub explicit: Vec<Type>,
    pub arguments: Vec<Expr>,
}

impl Site {
    pub fn method(
        span: Span,
        name: Identifier,
        owner: Type,
        receiver: Option<Expr>,
        arguments: Vec<Expr>,
    ) -> Site {
        Site {
            span,
            name,
            kind: CallKind::Method,
            owner,
            whole: None,
            receiver,
            explicit: Vec::new(),
            arguments,
        }
    }
}

#[derive(Clone)]
pub struct Candidate {
    pub method: MethodId,
    /// The receiver as the method's own class, or nothing for a static method.
    pub view: Option<Type>,
}

pub struct Choice {
    pub candidate: Candidate,
    pub is_spread: bool,
}

/// Work that waits for a target type.
#[derive(Clone)]
pub struct Pending<'a> {
    pub work: Work<'a>,
    /// Nothing for a class.
    pub closure: Option<ClosureId>,
    pub span: Span,
    pub context: Context,
    pub target: Type,
}

#[derive(Clone)]
pub enum Work<'a> {
    Lambda(&'a tree::Lambda),
    Reference {
        owner: Type,
        whole: Option<Type>,
        receiver: Option<VariableId>,
        name: Identifier,
    },
    /// An anonymous class created with a diamond.
    Class(ClassId),
}

pub fn parameter_at(signature: &Signature, index: usize, is_spread: bool) -> &Type {
    let spread = signature
        .parameters
        .last()
        .and_then(Type::element)
        .filter(|_| is_spread && index + 1 >= signature.parameters.len());
    spread
        .or(signature.parameters.get(index))
        .unwrap_or(&Type::Unknown)
}
