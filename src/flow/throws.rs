//! What an expression may throw, and which `catch` clauses can take it.

use crate::model::{ClassId, Program, Type};
use crate::resolve::{Body, CallKind, Expr, ExprKind};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thrown {
    /// Any `RuntimeException` or `Error`.
    Unchecked,
    /// This class or a subclass.
    Class(ClassId),
    /// Its type cannot be resolved.
    Unknown,
}

impl Thrown {
    pub fn of_type(program: &Program, ty: &Type) -> Thrown {
        let class = program.upper_bound(ty).class();
        class
            .filter(|&class| !program.has_unknown_ancestor(class))
            .map_or(Thrown::Unknown, Thrown::Class)
    }

    /// What the operation itself may throw, its operands aside.
    pub fn by(program: &Program, body: &Body, expr: &Expr) -> SmallVec<[Thrown; 2]> {
        let is_quiet = match &expr.kind {
            ExprKind::Free
            | ExprKind::Variable(_)
            | ExprKind::Identity(_)
            | ExprKind::Assign(_) => true,
            // A bound method reference checks its receiver for null, as does unboxing.
            ExprKind::Closure(closure) => body.closures[*closure].setup.is_empty(),
            ExprKind::Conditional(parts) => {
                expr.ty.primitive().is_none()
                    || parts[1..].iter().all(|part| part.ty.primitive().is_some())
            }
            ExprKind::Unresolved(_) => return smallvec![Thrown::Unknown],
            // The initialisers of an anonymous class may throw anything, and declare nothing.
            ExprKind::Call(call) if matches!(call.kind, CallKind::New(class) if program.class(class).name.is_empty()) =>
            {
                return smallvec![Thrown::Unknown];
            }
            ExprKind::Call(call) => {
                let declared = program
                    .thrown_by(call.method)
                    .iter()
                    .map(|ty| Thrown::of_type(program, ty));
                return declared.chain([Thrown::Unchecked]).collect();
            }
            _ => false,
        };
        if is_quiet {
            SmallVec::new()
        } else {
            smallvec![Thrown::Unchecked]
        }
    }

    pub fn may_be(self, program: &Program, caught: &Type) -> bool {
        let Thrown::Class(caught) = Thrown::of_type(program, caught) else {
            return true;
        };
        let is_related = |class: ClassId| {
            program.is_subclass(class, caught) || program.is_subclass(caught, class)
        };
        match self {
            Thrown::Unchecked => program.known.unchecked.into_iter().any(is_related),
            Thrown::Class(class) => is_related(class),
            Thrown::Unknown => true,
        }
    }

    pub fn must_be(self, program: &Program, caught: &Type) -> bool {
        let is_below = |class: ClassId| {
            caught
                .class()
                .is_some_and(|caught| program.is_subclass(class, caught))
        };
        match self {
            Thrown::Class(class) => is_below(class),
            Thrown::Unchecked | Thrown::Unknown => {
                program.known.unchecked.into_iter().all(is_below)
            }
        }
    }
}
