//! Turns calls of the methods that no one wrote into what they do.

use super::resolver::Resolver;
use super::*;
use crate::syntax::tree::{self, Flags, Placement};

impl Resolver<'_> {
    /// Notes the method that a name meant. A call of an implicit accessor becomes a field read, and
    /// one of Lombok's getters, setters and factories a read, a store or a `new`.
    pub fn written_call(&mut self, mut expr: Expr, name: Span) -> Expr {
        let (program, span) = (self.program, expr.span);
        let ExprKind::Call(call) = &mut expr.kind else {
            return expr;
        };
        self.note(name, Reference::Method(call.method));
        let may_be_redirected =
            program.unit(self.file).generated.redirects_calls && call.kind == CallKind::Method;
        if may_be_redirected && (self.may_be_extension(call) || self.may_be_helper(call)) {
            let name = Identifier {
                name: program.method(call.method).name,
                span: name,
            };
            let operands = call
                .receiver
                .take()
                .into_iter()
                .chain(call.arguments.drain(..));
            return self.unresolved(span, name, Type::Unknown, operands.collect());
        }
        if let Some(field) = program.accessed_field(call.method) {
            expr.ty = self.field_type(Some(&call.owner), field);
            expr.kind = ExprKind::Field(call.receiver.take().map(Box::new), field);
        } else if let Some(field) = program.assigned_field(call.method)
            && let Some(value) = call.arguments.pop()
        {
            let ty = self.field_type(Some(&call.owner), field);
            let store = |receiver: Option<Expr>| {
                let target = Expr::new(name, ty, ExprKind::Field(receiver.map(Box::new), field));
                ExprKind::Assign(Box::new([target, value]))
            };
            expr.kind = match call.receiver.take() {
                Some(receiver) if !expr.ty.is_void() => self.chained(receiver, span, store),
                receiver => store(receiver),
            };
        } else if let Some(constructor) = program.constructor_behind(call.method)
            && call.receiver.is_none()
        {
            (call.method, call.kind) = (constructor, CallKind::New(constructor.class));
            (call.owner, call.type_arguments) = (expr.ty.bare().clone(), Vec::new());
        }
        expr
    }

    /// Stores into the receiver and gives it back. Only a switch can hold statements in an expression.
    fn chained(
        &mut self,
        receiver: Expr,
        span: Span,
        store: impl FnOnce(Option<Expr>) -> ExprKind,
    ) -> ExprKind {
        let (object, mut chain) = match (chain_object(&receiver), receiver) {
            (
                Some(object),
                Expr {
                    kind: ExprKind::Switch(chain),
                    ..
                },
            ) => (object, chain),
            (_, receiver) => self.empty_chain(receiver),
        };
        let mention = self.mention(object, self.variables[object].span);
        let steps = &mut chain.cases[0].body;
        let statement = Stmt::Expr(Expr::new(span, Type::Void, store(Some(mention))));
        steps.insert(steps.len() - 1, statement);
        ExprKind::Switch(chain)
    }

    fn empty_chain(&mut self, receiver: Expr) -> (VariableId, Box<Switch>) {
        let span = receiver.span;
        let object = self.temporary(span, receiver.ty.bare().clone());
        let chain = Switch {
            selector: Expr::new(span, Type::INT, ExprKind::Free),
            subject: None,
            has_patterns: false,
            is_exhaustive: true,
            cases: vec![Case {
                matched: Match::default(),
                guard: None,
                is_default: true,
                is_for_null: false,
                body: vec![Stmt::Alias(object, receiver), Stmt::Yield(0)],
            }],
            results: vec![self.mention(object, span)],
        };
        (object, Box::new(chain))
    }

    /// The methods of a `@Helper` class hide all others of their names in the rest of its block.
    fn may_be_helper(&self, call: &Call) -> bool {
        let (unit, name) = (
            self.program.unit(self.file),
            self.program.method(call.method).name,
        );
        unit.classes.iter().any(|class| {
            matches!(class.placement, Placement::Local { scope } if scope.contains(call.name_span.start))
                && unit.lombok_annotation(&class.annotations, "Helper").is_some()
                && class.methods.iter().any(|method| method.name.name == name)
        })
    }

    /// An `@ExtensionMethod` takes the place even of a method that the receiver has.
    fn may_be_extension(&self, call: &Call) -> bool {
        let (program, unit) = (self.program, self.program.unit(self.file));
        if call.receiver.is_none() {
            return false;
        }
        let fits = |id: &MethodId| {
            let method = program.method(*id);
            method.is_static()
                && (method.arity == call.arguments.len() + 1 || method.flags.has(Flags::VARARGS))
        };
        let provides = |provider: &tree::Expr| {
            let tree::ExprKind::ClassLiteral(ty) = &provider.kind else {
                return true;
            };
            let class = program.plain_type(ty, self.scope(ty.span)).class();
            let name = program.method(call.method).name;
            class.is_none_or(|class| program.visible_methods(class, name).iter().any(fits))
        };
        let around = self
            .context
            .class
            .into_iter()
            .flat_map(|class| program.nesting(class));
        around
            .filter_map(|class| program.class(class).source())
            .filter_map(|(_, class)| unit.lombok_annotation(&class.annotations, "ExtensionMethod"))
            .any(|annotation| {
                annotation
                    .values("value")
                    .unwrap_or_default()
                    .iter()
                    .any(provides)
            })
    }
}

/// As a statement, a chain of setters only stores, and does not use its object.
pub fn discarded(expr: Expr) -> Stmt {
    match (chain_object(&expr), expr) {
        (
            Some(_),
            Expr {
                kind: ExprKind::Switch(mut chain),
                ..
            },
        ) => {
            let mut steps = std::mem::take(&mut chain.cases[0].body);
            steps.pop();
            Stmt::Block(steps)
        }
        (_, expr) => Stmt::Expr(expr),
    }
}

/// What a chain of setters stores into. No case that the user writes starts with an alias.
fn chain_object(expr: &Expr) -> Option<VariableId> {
    let ExprKind::Switch(switch) = &expr.kind else {
        return None;
    };
    match switch.cases.first()?.body.first()? {
        Stmt::Alias(object, _) => Some(*object),
        _ => None,
    }
}
