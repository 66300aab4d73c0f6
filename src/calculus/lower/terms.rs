//! Reads the body of one method as a term.

use super::*;
use crate::resolve::{Body, VariableId};
use crate::rules::Cost;
use crate::source::Span;
use crate::syntax::lexer::tokens;
use crate::syntax::notation::as_written;

/// The method whose body is being read.
struct Scope<'b> {
    body: &'b Body,
    method: MethodIndex,
    slots: FxHashMap<VariableId, Slot>,
}

impl Lowering<'_> {
    pub(super) fn body(&mut self, method: MethodIndex, body: &Body) -> Lowered<NodeIndex> {
        let given = body.root.this.iter().chain(&body.root.parameters);
        let mut scope = Scope {
            body,
            method,
            slots: given.copied().zip((0..).map(Slot::new)).collect(),
        };
        for (&variable, &slot) in &scope.slots {
            let own = &mut self.table.methods[method].variables[slot];
            let written = body.variable(variable);
            own.name = written.name;
            own.at = body.file.at(written.span);
        }
        self.block(&mut scope, &body.root.body, &[], body.root.span, Cost::Use)
    }

    /// Declarations, then a `return`, or a `yield` of one of `results`.
    fn block(
        &mut self,
        scope: &mut Scope,
        statements: &[Stmt],
        results: &[Expr],
        span: Span,
        access: Cost,
    ) -> Lowered<NodeIndex> {
        let (mut slots, mut initialisers, at) = (Vec::new(), Vec::new(), scope.body.file.at(span));
        for statement in flattened(statements) {
            let value = match statement {
                Stmt::Declare(variable, Some(value)) => {
                    initialisers.push(self.expression(scope, value, Cost::Use)?);
                    slots.push(self.local(scope, *variable)?);
                    continue;
                }
                Stmt::Return(Some(value), _) => value,
                Stmt::Yield(index) if *index < results.len() => &results[*index],
                Stmt::Expr(expr) => {
                    return refuse(
                        scope.body.file.at(expr.span),
                        "an expression used as a statement",
                    );
                }
                Stmt::If(condition, _) => {
                    return refuse(scope.body.file.at(condition.span), "a branch");
                }
                Stmt::Loop(_) => return refuse(at, "a loop"),
                _ => {
                    return refuse(
                        at,
                        "a statement that neither initialises a local nor gives the result",
                    );
                }
            };
            let body = self.expression(scope, value, access)?;
            return Ok(if slots.is_empty() {
                body
            } else {
                self.add(
                    Term::Block {
                        slots,
                        initialisers,
                        body,
                    },
                    at,
                )
            });
        }
        refuse(at, "a body that gives no result")
    }

    fn local(&mut self, scope: &mut Scope, id: VariableId) -> Lowered<Slot> {
        let (written, file) = (scope.body.variable(id), scope.body.file);
        let (class, grade) =
            self.graded_class(&scope.body.resolve(&written.ty), file.at(written.span))?;
        let variables = &mut self.table.methods[scope.method].variables;
        let slot = variables.push(Variable {
            name: as_written(&written.name).into(),
            class,
            grade,
            at: file.at(written.span),
        });
        Ok(*scope.slots.entry(id).or_insert(slot))
    }

    fn expression(&mut self, scope: &mut Scope, expr: &Expr, access: Cost) -> Lowered<NodeIndex> {
        let (program, at) = (self.program, scope.body.file.at(expr.span));
        let term = match &expr.kind {
            ExprKind::Variable(variable) => match scope.slots.get(variable) {
                Some(&slot) => Term::Variable {
                    slot,
                    cost: Grade::ONE,
                    access,
                },
                None => return refuse(at, "a variable that has no value yet"),
            },
            ExprKind::Field(Some(receiver), id)
                if scope.body.is_this(receiver)
                    && let owed = &self.table.methods[scope.method].owed_fields
                    && let Some(&(slot, ..)) = owed.iter().find(|(_, own, _)| own == id) =>
            {
                Term::Variable {
                    slot,
                    cost: Grade::ONE,
                    access,
                }
            }
            ExprKind::Field(Some(receiver), id) if !program.field(*id).flags.has(Flags::STATIC) => {
                let grade = self.field_grade(*id, at)?;
                let receiver =
                    self.expression(scope, receiver, self.rules.cost_through(grade, access))?;
                Term::Field {
                    receiver,
                    id: *id,
                    name: program.field(*id).name,
                    grade,
                }
            }
            ExprKind::Call(call) => self.invocation(scope, call, at)?,
            ExprKind::Switch(switch) => match (&switch.cases[..], &switch.selector.kind) {
                // What a block of the paper's notation is translated to.
                ([only], ExprKind::Free) if only.is_default => {
                    return self.block(scope, &only.body, &switch.results, expr.span, access);
                }
                _ => return refuse(at, "a branch"),
            },
            ExprKind::Free => return refuse(at, "a literal"),
            ExprKind::Field(..) => return refuse(at, "a static field"),
            ExprKind::Length(_) | ExprKind::Index(_) | ExprKind::NewArray { .. } => {
                return refuse(at, "an array");
            }
            ExprKind::Conditional(_) => return refuse(at, "a branch"),
            ExprKind::Cast(_) => return refuse(at, "a cast"),
            ExprKind::Assign(_) | ExprKind::Update(_) => return refuse(at, "an assignment"),
            ExprKind::Closure(_) => return refuse(at, "a lambda"),
            ExprKind::Unresolved(_) => return refuse(at, "a name that cannot be resolved"),
            _ => return refuse(at, "an operator"),
        };
        Ok(self.add(term, at))
    }

    fn invocation(
        &mut self,
        scope: &mut Scope,
        call: &resolve::Call,
        at: Location,
    ) -> Lowered<Term> {
        let program = self.program;
        let is_super = |receiver: &Expr| {
            matches!(receiver.kind, ExprKind::Variable(_))
                && tokens(program.text(at.file.at(receiver.span)))
                    .any(|token| token.text == "super")
        };
        match (call.kind, &call.receiver) {
            (CallKind::New(class), receiver) if receiver.is_some() || program.is_local(class) => {
                return refuse(at, "an inner, local or anonymous class");
            }
            (CallKind::Method, Some(receiver)) if is_super(receiver) => {
                return refuse(at, "a call through `super`");
            }
            (CallKind::Method, receiver)
                if receiver.is_some() == program.method(call.method).is_static() =>
            {
                return refuse(at, "a static method called on an object");
            }
            _ => {}
        }
        let operands = call
            .receiver
            .iter()
            .chain(&call.arguments)
            .map(|operand| self.expression(scope, operand, Cost::Use));
        let operands = operands.collect::<Lowered<Vec<_>>>()?;
        if call.kind == CallKind::Method {
            return self.call(call.method, operands, at);
        }
        let constructor = self.constructor(call.method, at)?;
        for (index, &operand) in operands.iter().enumerate() {
            let field = self.table.constructors[constructor].fields[index];
            self.table.nodes[operand].grade = self.field_grade(field, at)?;
        }
        Ok(Term::New(constructor, operands))
    }
}
