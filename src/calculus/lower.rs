//! Reads resolved Java bodies as terms of the calculus, and refuses all other Java.

use super::*;
use crate::model::Member;
use crate::model::{ClassId, Mark, MarkValue, MethodId, Program, Type};
use crate::resolve::{self, Body, CallKind, Expr, ExprKind, Settings, Stmt, VariableId};
use crate::rules::Rules;
use crate::source::Span;
use crate::syntax::lexer::tokens;
use crate::syntax::notation::as_written;
use crate::syntax::tree::{CONSTRUCTOR, Flags};

pub struct Lowering<'l> {
    rules: &'l Rules<'l>,
    program: &'l Program,
    pub table: Table,
    methods: FxHashMap<MethodId, MethodIndex>,
    constructors: FxHashMap<MethodId, ConstructorIndex>,
    /// The class of each constructor.
    created: Vec<ClassId>,
    /// Each method that is called, with one of the calls.
    called: Vec<(MethodId, Location)>,
}

/// Java that is outside the calculus.
#[derive(Debug)]
pub struct Refusal {
    pub at: Location,
    /// A noun phrase.
    pub what: String,
}

type Lowered<T> = Result<T, Refusal>;

/// The method whose body is being read.
struct Scope<'b> {
    body: &'b Body,
    method: MethodIndex,
    slots: FxHashMap<VariableId, Slot>,
}

impl<'l> Lowering<'l> {
    pub fn new(rules: &'l Rules<'l>) -> Self {
        let (table, methods, constructors, created, called) = Default::default();
        Lowering {
            rules,
            program: rules.program,
            table,
            methods,
            constructors,
            created,
            called,
        }
    }

    /// Reads all that a call of `entry` can reach, and gives a method that makes that call.
    pub fn program(&mut self, entry: MethodId, at: Location) -> Lowered<MethodIndex> {
        let program = self.program;
        let mut operands = Vec::new();
        if program.method(entry).has_receiver() {
            let mut constructors = program.declared_methods(entry.class, CONSTRUCTOR.into());
            let plain = constructors.find(|&constructor| program.method(constructor).arity == 0);
            let Some(plain) = plain.filter(|_| !program.class(entry.class).is_abstract()) else {
                return refuse(
                    at,
                    "an entry whose receiver cannot be made without arguments",
                );
            };
            let receiver = Term::New(self.constructor(plain, at)?, Vec::new());
            operands.push(self.add(receiver, at));
        }
        let call = self.call(entry, operands, at)?;
        let body = Some(self.add(call, at));
        let called = &self.table.methods[self.methods[&entry]];
        let (title, variables) = (called.title.clone(), Vec::new());
        self.table.methods.push(Method {
            title,
            variables,
            has_receiver: false,
            arity: 0,
            body,
            ..*called
        });
        let start = self.table.methods.len() - 1;
        self.link().map(|()| start)
    }

    /// Reads one method, and the signatures of those that it calls.
    pub fn method(&mut self, id: MethodId, at: Location) -> Lowered<MethodIndex> {
        let method = self.signature(id, at)?;
        if self.table.methods[method].body.is_none() {
            let Some(body) = resolve::body(self.program, Member::Method(id), Settings::default())
            else {
                return refuse(
                    at,
                    format!("the library method `{}`", self.table.methods[method].title),
                );
            };
            let given = body.root.this.iter().chain(&body.root.parameters);
            let mut scope = Scope {
                body: &body,
                method,
                slots: given.copied().zip(0..).collect(),
            };
            for (&variable, &slot) in &scope.slots {
                let (own, written) = (
                    &mut self.table.methods[method].variables[slot],
                    body.variable(variable),
                );
                (own.name, own.at) = (written.name, body.file.at(written.span));
            }
            self.table.methods[method].body =
                Some(self.block(&mut scope, &body.root.body, &[], body.root.span, false)?);
        }
        Ok(method)
    }

    /// Pairs each call with each class that is created, until that brings no more of either.
    fn link(&mut self) -> Lowered<()> {
        let program = self.program;
        let mut paired: Vec<usize> = Vec::new();
        while paired.len() < self.called.len()
            || paired.iter().any(|&count| count < self.created.len())
        {
            paired.resize(self.called.len(), 0);
            for (index, count) in paired.iter_mut().enumerate() {
                let (called, at) = self.called[index];
                if program.method(called).is_static() {
                    self.method(called, at)?;
                }
                for constructor in std::mem::replace(count, self.created.len())..self.created.len()
                {
                    if let Some(target) = self.target(self.created[constructor], called) {
                        let target = self.method(target, at)?;
                        self.table
                            .dispatch
                            .insert((constructor, self.methods[&called]), target);
                    }
                }
            }
        }
        Ok(())
    }

    fn target(&self, class: ClassId, called: MethodId) -> Option<MethodId> {
        let (program, method) = (self.program, self.program.method(called));
        if method.is_static() || !program.is_subclass(class, called.class) {
            return None;
        }
        let visible = program.visible_methods(class, method.name);
        let overrides = |&own: &MethodId| {
            program.overridden(own).contains(&called)
                || (method.flags.has(Flags::PUBLIC)
                    || program.class(called.class).kind.is_interface())
                    && program.same_parameters(class, own, called)
        };
        Some(visible.iter().copied().find(overrides).unwrap_or(called))
    }

    fn signature(&mut self, id: MethodId, at: Location) -> Lowered<MethodIndex> {
        if let Some(&known) = self.methods.get(&id) {
            return Ok(known);
        }
        let (program, method, signature) = (
            self.program,
            self.program.method(id),
            self.program.signature(id),
        );
        let receiver = method
            .has_receiver()
            .then(|| Type::raw(id.class).graded(signature.receiver));
        let variable = |ty: &Type| {
            let (class, grade) = self.graded_class(ty, at)?;
            Ok(Variable {
                name: Name::default(),
                class,
                grade: grade.or(Some(Grade::Top)),
                at,
            })
        };
        let variables = receiver
            .iter()
            .chain(&signature.parameters)
            .map(variable)
            .collect::<Lowered<Vec<_>>>()?;
        let (result_class, result) = self.graded_class(&signature.result, at)?;
        self.table.methods.push(Method {
            title: format!("{}.{}", program.display_name(id.class), method.name),
            name: method.name,
            arity: variables.len(),
            variables,
            has_receiver: receiver.is_some(),
            result_class,
            result: result.unwrap_or(Grade::Top),
            body: None,
            fault: None,
        });
        Ok(*self
            .methods
            .entry(id)
            .or_insert(self.table.methods.len() - 1))
    }

    fn graded_class(&self, ty: &Type, at: Location) -> Lowered<(Name, Option<Grade>)> {
        match ty.bare() {
            Type::Class(class, _) if ty.parts().is_empty() => Ok((
                self.program.class(*class).name,
                ty.mark().map(|mark| self.grade(mark, at)).transpose()?,
            )),
            Type::Class(..) | Type::Variable(_) => refuse(at, "a generic type"),
            Type::Void => refuse(at, "a method without a result"),
            Type::Primitive(primitive) => refuse(at, format!("the type `{}`", primitive.keyword())),
            Type::Array(_) => refuse(at, "an array"),
            _ => refuse(at, "a type that cannot be resolved"),
        }
    }

    fn grade(&self, mark: Mark, at: Location) -> Lowered<Grade> {
        match mark.value {
            MarkValue::Count(_) | MarkValue::Expression(_) => Ok(self.rules.grades.of(mark)),
            MarkValue::Poly => refuse(at, "`@Poly`"),
            MarkValue::Borrowed => refuse(at, "`@Borrowed`"),
            _ => refuse(at, "a grade that cannot be read"),
        }
    }

    /// Declarations, then a `return`, or a `yield` of one of `results`.
    fn block(
        &mut self,
        scope: &mut Scope,
        statements: &[Stmt],
        results: &[Expr],
        span: Span,
        is_observed: bool,
    ) -> Lowered<NodeIndex> {
        let (mut slots, mut initialisers, at) = (Vec::new(), Vec::new(), scope.body.file.at(span));
        for statement in flattened(statements) {
            let value = match statement {
                Stmt::Declare(variable, Some(value)) => {
                    initialisers.push(self.expression(scope, value, false)?);
                    slots.push(self.local(scope, *variable)?);
                    continue;
                }
                Stmt::Return(Some(value)) => value,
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
            let body = self.expression(scope, value, is_observed)?;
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
        variables.push(Variable {
            name: as_written(&written.name).into(),
            class,
            grade,
            at: file.at(written.span),
        });
        Ok(*scope.slots.entry(id).or_insert(variables.len() - 1))
    }

    fn expression(
        &mut self,
        scope: &mut Scope,
        expr: &Expr,
        is_observed: bool,
    ) -> Lowered<NodeIndex> {
        let (program, at) = (self.program, scope.body.file.at(expr.span));
        let term = match &expr.kind {
            ExprKind::Variable(variable) => match scope.slots.get(variable) {
                Some(&slot) => Term::Variable {
                    slot,
                    cost: Grade::ONE,
                    is_observed,
                },
                None => return refuse(at, "a variable that has no value yet"),
            },
            ExprKind::Field(Some(receiver), id) if !program.field(*id).flags.has(Flags::STATIC) => {
                let grade = self
                    .graded_class(program.field_type(*id), at)?
                    .1
                    .unwrap_or(Grade::Top);
                let receiver =
                    self.expression(scope, receiver, is_observed || grade == Grade::Top)?;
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
                    return self.block(scope, &only.body, &switch.results, expr.span, is_observed);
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
            .map(|operand| self.expression(scope, operand, false));
        let operands = operands.collect::<Lowered<Vec<_>>>()?;
        if call.kind == CallKind::Method {
            return self.call(call.method, operands, at);
        }
        let constructor = self.constructor(call.method, at)?;
        for (index, &operand) in operands.iter().enumerate() {
            let field = program.field_type(self.table.constructors[constructor].fields[index]);
            self.table.nodes[operand].grade = self.graded_class(field, at)?.1.unwrap_or(Grade::Top);
        }
        Ok(Term::New(constructor, operands))
    }

    fn call(&mut self, id: MethodId, operands: Vec<NodeIndex>, at: Location) -> Lowered<Term> {
        let method = self.signature(id, at)?;
        for (&operand, parameter) in operands.iter().zip(&self.table.methods[method].variables) {
            self.table.nodes[operand].grade = parameter.grade.unwrap_or(Grade::Top);
        }
        if self.called.iter().all(|(known, _)| *known != id) {
            self.called.push((id, at));
        }
        Ok(Term::Call(method, operands))
    }

    fn constructor(&mut self, id: MethodId, at: Location) -> Lowered<ConstructorIndex> {
        if let Some(&known) = self.constructors.get(&id) {
            return Ok(known);
        }
        let (program, class) = (self.program, self.program.class(id.class).name);
        let fields: Option<Vec<FieldId>> = self
            .rules
            .stores(id)
            .and_then(|stores| stores.iter().copied().collect());
        let ancestors = program.ancestors(id.class);
        let all: Vec<FieldId> = ancestors
            .iter()
            .flat_map(|&ancestor| program.instance_fields(ancestor))
            .collect();
        let is_complete = |fields: &Vec<FieldId>| {
            fields.len() == all.len() && all.iter().all(|id| fields.contains(id))
        };
        let Some(fields) = fields.filter(is_complete).filter(|_| self.only_stores(id)) else {
            return refuse(
                at,
                format!(
                    "a constructor of `{class}` that does not just store one argument in each field"
                ),
            );
        };
        self.table.constructors.push(Constructor { class, fields });
        self.created.push(id.class);
        Ok(*self
            .constructors
            .entry(id)
            .or_insert(self.created.len() - 1))
    }

    /// A storing constructor may still test, print or throw, which no term can. Its delegations are known to end.
    fn only_stores(&self, constructor: MethodId) -> bool {
        let program = self.program;
        let Some(body) = resolve::body(program, Member::Method(constructor), Settings::default())
        else {
            return [program.known.object, program.known.record].contains(&constructor.class);
        };
        let is_variable = |expr: &Expr| matches!(expr.kind, ExprKind::Variable(_));
        let is_store = |statement: &Stmt| match statement {
            Stmt::Expr(Expr {
                kind: ExprKind::Assign(parts),
                ..
            }) => matches!(parts[0].kind, ExprKind::Field(..)) && is_variable(&parts[1]),
            Stmt::Expr(Expr {
                kind: ExprKind::Call(call),
                ..
            }) if call.kind == CallKind::Delegate => {
                call.arguments.iter().all(is_variable) && self.only_stores(call.method)
            }
            _ => false,
        };
        let runs_on_creation = |member: &Member| match *member {
            Member::Method(_) => false,
            Member::Field(field) => !program.field(field).flags.has(Flags::STATIC),
            Member::Initializer(..) => true,
        };
        flattened(&body.root.body).all(is_store)
            && !program
                .members_with_code(constructor.class)
                .iter()
                .any(runs_on_creation)
    }

    fn add(&mut self, term: Term, at: Location) -> NodeIndex {
        self.table.nodes.push(Node {
            term,
            grade: Grade::ONE,
            at,
        });
        self.table.nodes.len() - 1
    }
}

fn refuse<T>(at: Location, what: impl Into<String>) -> Lowered<T> {
    Err(Refusal {
        at,
        what: what.into(),
    })
}

/// Names are resolved already, so the braces of statements no longer matter.
fn flattened(statements: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    let mut pending: Vec<&Stmt> = statements.iter().rev().collect();
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                Stmt::Block(inner) | Stmt::Sequence(inner) => pending.extend(inner.iter().rev()),
                statement => return Some(statement),
            }
        }
    })
}
