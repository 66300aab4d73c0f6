//! What an expression may throw, and which `catch` clauses can take it.

use crate::model::{ClassId, Member, Program, Type};
use crate::resolve::{Body, Call, CallKind, Expr, ExprKind};
use crate::syntax::tree::{Flags, Primitive};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thrown {
    /// Any `RuntimeException` or `Error`.
    Unchecked,
    /// The same, from code that fails only if the JVM does, as when memory runs out.
    Remote,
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

    /// What the operation itself may throw, its operands aside. Only with `trusts_generics` does `throws X`
    /// mean the call's type argument, which an unchecked cast can belie.
    pub fn by(
        program: &Program,
        body: &Body,
        expr: &Expr,
        trusts_generics: bool,
    ) -> SmallVec<[Thrown; 2]> {
        let is_reference = |operand: &Expr| operand.ty.primitive().is_none();
        let may_fail = match &expr.kind {
            ExprKind::Free
            | ExprKind::Variable(_)
            | ExprKind::Identity { .. }
            | ExprKind::Assign(_) => return SmallVec::new(),
            ExprKind::Unresolved(_) => return smallvec![Thrown::Unknown],
            ExprKind::Call(call) => return Thrown::by_call(program, body, call, trusts_generics),
            // A bound method reference checks its receiver for null, as does unboxing.
            ExprKind::Closure(closure) if body.closures[*closure].setup.is_empty() => {
                return SmallVec::new();
            }
            ExprKind::Conditional(parts)
                if is_reference(expr) || !parts[1..].iter().any(is_reference) =>
            {
                return SmallVec::new();
            }
            ExprKind::Closure(_)
            | ExprKind::Conditional(_)
            | ExprKind::Index(_)
            | ExprKind::Length(_) => true,
            ExprKind::Field(receiver, field) => {
                !program.field(*field).flags.has(Flags::STATIC)
                    && receiver.as_ref().is_some_and(|it| !body.is_this(it))
            }
            // The casts that a pattern stands for are tested first.
            ExprKind::Cast(operand) => is_reference(operand) && operand.span != expr.span,
            ExprKind::NewArray { lengths, .. } => !lengths.is_empty(),
            ExprKind::Operator(operands) => may_fail_on(expr, operands),
            ExprKind::Update(operands) => may_fail_on(expr, &operands[..]),
            ExprKind::Not(_)
            | ExprKind::ShortCircuit { .. }
            | ExprKind::Test(_)
            | ExprKind::Switch(_) => false,
        };
        smallvec![if may_fail {
            Thrown::Unchecked
        } else {
            Thrown::Remote
        }]
    }

    fn by_call(
        program: &Program,
        body: &Body,
        call: &Call,
        trusts_generics: bool,
    ) -> SmallVec<[Thrown; 2]> {
        // For `throws X`, a class file has only the bound of `X`.
        let actual = |declared: &Type| {
            let mut arguments = call.type_arguments.iter().enumerate();
            let found = arguments.find(|&(index, _)| {
                let bound = program.bound(call.method.type_variable(index));
                trusts_generics && program.erasure(&bound) == program.erasure(declared)
            });
            let ty = found.map_or_else(|| declared.clone(), |(_, own)| body.resolve(own));
            Thrown::of_type(program, &ty)
        };
        let is_unchecked = |thrown: &Thrown| {
            let roots = program.known.unchecked;
            matches!(thrown, Thrown::Class(class) if roots.iter().any(|&root| program.is_subclass(*class, root)))
        };
        // The initialisers of an anonymous class may throw anything, and declare nothing.
        let has_initializers = matches!(call.kind, CallKind::New(class) if program.class(class).name.is_empty()
            && program.members_with_code(class).iter().any(|member| !matches!(member, Member::Method(_))));
        let declared = program.thrown_by(call.method).iter().map(actual);
        declared
            .filter(|thrown| !is_unchecked(thrown))
            .chain(has_initializers.then_some(Thrown::Unknown))
            .chain([Thrown::Unchecked])
            .collect()
    }

    pub fn may_be(self, program: &Program, caught: &Type) -> bool {
        let Thrown::Class(caught) = Thrown::of_type(program, caught) else {
            return true;
        };
        let is_related = |class: ClassId| {
            program.is_subclass(class, caught) || program.is_subclass(caught, class)
        };
        match self {
            Thrown::Unchecked | Thrown::Remote => {
                program.known.unchecked.into_iter().any(is_related)
            }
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
            Thrown::Unchecked | Thrown::Remote | Thrown::Unknown => {
                program.known.unchecked.into_iter().all(is_below)
            }
        }
    }
}

/// Whether the operator divides whole numbers, or unboxes.
fn may_fail_on(operator: &Expr, operands: &[Expr]) -> bool {
    let is_boxed = |operand: &Expr| operand.ty.primitive().is_none();
    match operator.ty.primitive() {
        Some(Primitive::Float | Primitive::Double) => operands.iter().any(is_boxed),
        Some(_) => operator.divides || operands.iter().any(is_boxed),
        None => operator.divides || operator.ty.element().is_some(),
    }
}
