//! Resolves statements, and rewrites for-each, `assert`, resources and `@Cleanup` in terms of simpler ones.

use super::resolver::Resolver;
use super::*;
use super::{accessors, shape};
use crate::model::constants::Constant;
use crate::syntax::tree::{self, Flags, TypeKind};

impl<'a> Resolver<'a> {
    pub fn block(&mut self, statements: &'a [tree::Stmt]) -> Vec<Stmt> {
        self.scoped(|this| this.rest_of_block(statements))
    }

    /// What follows a `@Cleanup` local goes into a `try`, whose `finally` cleans it up.
    fn rest_of_block(&mut self, statements: &'a [tree::Stmt]) -> Vec<Stmt> {
        let mut resolved = Vec::with_capacity(statements.len());
        for (index, statement) in statements.iter().enumerate() {
            let tree::Stmt::Locals(locals) = statement else {
                resolved.push(self.statement(statement));
                continue;
            };
            let (declarations, cleanups) = self.locals(locals);
            resolved.push(Stmt::Sequence(declarations));
            if !cleanups.is_empty() {
                resolved.push(Stmt::Try(Box::new(Try {
                    body: self.rest_of_block(&statements[index + 1..]),
                    catches: Vec::new(),
                    finally: Some(cleanups),
                    closes_resource: false,
                })));
                break;
            }
        }
        resolved
    }

    pub fn statement(&mut self, statement: &'a tree::Stmt) -> Stmt {
        match statement {
            tree::Stmt::Empty => Stmt::Block(Vec::new()),
            tree::Stmt::Block(statements) => Stmt::Block(self.block(statements)),
            tree::Stmt::Expr(expr) => accessors::discarded(self.expression(expr, None)),
            // Directly in a `case`, a cleanup counts where it is declared.
            tree::Stmt::Locals(locals) => {
                let (mut declarations, cleanups) = self.locals(locals);
                declarations.extend(cleanups);
                Stmt::Sequence(declarations)
            }
            tree::Stmt::Class(index) => self.class_statement(*index),
            tree::Stmt::If(parts) => self.if_statement(&parts.0, &parts.1, parts.2.as_ref()),
            tree::Stmt::Loop(parts) => self.loop_statement(parts),
            tree::Stmt::ForEach(parts) => {
                self.scoped(|this| this.for_each(&parts.0, &parts.1, &parts.2))
            }
            tree::Stmt::Switch(switch) => Stmt::Switch(self.switch(switch, false)),
            tree::Stmt::Labelled(label, body) => {
                Stmt::Labelled(*label, Box::new(self.statement(body)))
            }
            tree::Stmt::Break(label, span) => Stmt::Break(*label, *span),
            tree::Stmt::Continue(label, span) => Stmt::Continue(*label, *span),
            tree::Stmt::Yield(value) => self.yield_statement(value),
            tree::Stmt::Return(value, span) => {
                Stmt::Return(value.as_ref().map(|value| self.returned(value)), *span)
            }
            tree::Stmt::Throw(value) => Stmt::Throw(self.expression(value, None)),
            tree::Stmt::Try(parts) => {
                let body = self.scoped(|this| this.with_resources(&parts.resources, &parts.body));
                let catches = parts
                    .catches
                    .iter()
                    .map(|(written, body)| self.catch(written, body))
                    .collect();
                Stmt::Try(Box::new(Try {
                    body,
                    catches,
                    finally: parts.finally.as_ref().map(|body| self.block(body)),
                    closes_resource: false,
                }))
            }
            tree::Stmt::Synchronized(lock, body) => Stmt::Block(vec![
                Stmt::Observe(self.expression(lock, None)),
                Stmt::Block(self.block(body)),
            ]),
            tree::Stmt::Assert(parts) => {
                let (condition, span) = (self.condition(&parts.0), parts.0.span);
                let message = parts
                    .1
                    .as_ref()
                    .map(|message| self.expression(message, None));
                let failure = Stmt::FailAssertion(message.unwrap_or(Expr::new(
                    span,
                    Type::Null,
                    ExprKind::Free,
                )));
                let check = Stmt::If(condition, Box::new([Stmt::Block(Vec::new()), failure]));
                Stmt::If(
                    Expr::new(span, Type::BOOLEAN, ExprKind::Free),
                    Box::new([check, Stmt::Block(Vec::new())]),
                )
            }
            tree::Stmt::Delegate(call) => Stmt::Expr(self.delegate(call)),
        }
    }

    /// The declarations, and the calls that `@Cleanup` asks for.
    fn locals(
        &mut self,
        locals: &'a [(tree::Variable, Option<tree::Expr>)],
    ) -> (Vec<Stmt>, Vec<Stmt>) {
        let (mut declarations, mut cleanups) = (Vec::with_capacity(locals.len()), Vec::new());
        for (written, value) in locals {
            let (variable, declaration) = self.declaration(written, value.as_ref());
            declarations.push(declaration);
            let (unit, among) = (
                self.program.unit(self.file),
                written.ty.leading_annotations(),
            );
            if let Some(cleanup) = unit.lombok_annotation(among, "Cleanup") {
                let method = match cleanup
                    .element("value")
                    .and_then(|name| self.constant(name))
                {
                    Some(Constant::Text(name)) => Name::from(&name),
                    _ => "close".into(),
                };
                let resource = self.mention(variable, written.name.span);
                cleanups.insert(0, Stmt::Expr(self.implicit_call(resource, method)));
            }
        }
        (declarations, cleanups)
    }

    /// Lombok makes an object of a `@Helper` class, and calls its methods in ways that we do not follow.
    fn class_statement(&mut self, index: tree::ClassIndex) -> Stmt {
        let (class, unit) = (
            self.program.class_at(self.file, index),
            self.program.unit(self.file),
        );
        self.local_class(class);
        let written = &unit.classes[index];
        if unit
            .lombok_annotation(&written.annotations, "Helper")
            .is_none()
        {
            return Stmt::Class(class);
        }
        let (name, span) = (written.name, written.name_span);
        let used = self.settled(|this| {
            let object = this.construct(Type::raw(class), None, None, Vec::new(), span, span);
            this.unresolved(span, Identifier { name, span }, Type::Unknown, vec![object])
        });
        Stmt::Sequence(vec![Stmt::Class(class), Stmt::Expr(used)])
    }

    /// Like [`Resolver::local`], which takes only Java's own `var` for a type that is to be inferred.
    fn local_or_val(&mut self, written: &tree::Variable, given: &Type) -> VariableId {
        if !self.program.unit(self.file).is_lombok_local(&written.ty) {
            return self.local(written, given);
        }
        let ty = tree::TypeRef {
            kind: TypeKind::Inferred,
            ..written.ty.clone()
        };
        self.local(&tree::Variable { ty, ..*written }, given)
    }

    fn catch(&mut self, written: &'a tree::Variable, body: &'a [tree::Stmt]) -> Catch {
        let alternatives = match &written.ty.kind {
            TypeKind::Union(alternatives) => alternatives,
            _ => std::slice::from_ref(&written.ty),
        };
        let types = alternatives
            .iter()
            .map(|ty| self.program.plain_type(ty, self.scope(ty.span)))
            .collect();
        self.scoped(|this| Catch {
            parameter: this.declaration(written, None).0,
            types,
            body: this.block(body),
        })
    }

    /// In a lambda whose result is still being inferred, the value takes part in that inference.
    fn returned(&mut self, value: &'a tree::Expr) -> Expr {
        let result = self.context.result.clone();
        if !result.is_open() {
            let value = self.expression(value, Some(&result));
            self.note_yielded(&value);
            return value;
        }
        let mut value = self.open(value);
        self.fit(&mut value, &result);
        value
    }

    fn declaration(
        &mut self,
        written: &'a tree::Variable,
        value: Option<&'a tree::Expr>,
    ) -> (VariableId, Stmt) {
        let is_inferred = matches!(written.ty.kind, TypeKind::Inferred)
            || self.program.unit(self.file).is_lombok_local(&written.ty);
        let mut early = value
            .filter(|_| is_inferred)
            .map(|value| self.expression(value, None));
        let variable = self.local_or_val(
            written,
            early.as_ref().map_or(&Type::Unknown, |value| &value.ty),
        );
        self.open_local(variable);
        self.bind_all(&[variable]);
        let target = Expr::new(
            written.name.span,
            self.variables[variable].ty.clone(),
            ExprKind::Variable(variable),
        );
        if let Some(array) = early.as_mut().filter(|value| value.ty.element().is_some()) {
            self.fit(array, &target.ty);
        }
        let resolved =
            early.or_else(|| value.map(|value| self.expression(value, Some(&target.ty))));
        resolved
            .iter()
            .for_each(|value| self.remember_source(&target, value));
        if let Some(constant) = value
            .filter(|_| written.flags.has(Flags::FINAL))
            .and_then(|value| self.constant(value)?.stored_as(&written.ty))
        {
            self.facts.entry(variable).or_default().0 = Some(constant);
        }
        (variable, Stmt::Declare(variable, resolved))
    }

    fn branch(&mut self, condition: &Expr, truth: bool, body: &'a tree::Stmt) -> Stmt {
        self.scoped(|this| {
            this.bind_when(condition, truth);
            this.statement(body)
        })
    }

    fn if_statement(
        &mut self,
        condition: &'a tree::Expr,
        then: &'a tree::Stmt,
        otherwise: Option<&'a tree::Stmt>,
    ) -> Stmt {
        let condition = self.condition(condition);
        let branches = [
            self.branch(&condition, true, then),
            self.branch(&condition, false, otherwise.unwrap_or(&tree::Stmt::Empty)),
        ];
        // Pattern variables outlive the statement if only the branch where they matched can complete.
        for (truth, other) in [(true, otherwise), (false, Some(then))] {
            let before = self.context.scope;
            self.bind_when(&condition, truth);
            let is_true = |test: &tree::Expr| self.constant(test) == Some(Constant::Boolean(true));
            if self.context.scope != before
                && other.is_none_or(|other| shape::can_complete(other, &is_true))
            {
                self.context.scope = before;
            }
        }
        Stmt::If(condition, Box::new(branches))
    }

    fn loop_statement(&mut self, parts: &'a tree::Loop) -> Stmt {
        let start = self.context.scope;
        let mut statements: Vec<Stmt> = parts
            .setup
            .iter()
            .map(|setup| self.statement(setup))
            .collect();
        let always = || Expr {
            truth: Some(true),
            ..Expr::new(Span::default(), Type::BOOLEAN, ExprKind::Free)
        };
        let condition = parts
            .condition
            .as_ref()
            .map_or_else(always, |condition| self.condition(condition));
        if parts.tests_first {
            self.bind_when(&condition, true);
        }
        let updates = parts
            .updates
            .iter()
            .map(|update| Stmt::Expr(self.expression(update, None)))
            .collect();
        let body = self.statement(&parts.body);
        self.context.scope = start;
        self.bind_when(&condition, false);
        if self.context.scope != start && shape::breaks(&parts.body, None) {
            self.context.scope = start;
        }
        statements.push(Stmt::Loop(Box::new(Loop {
            condition,
            body,
            updates,
            tests_first: parts.tests_first,
        })));
        // A pattern variable of the condition may outlive the loop.
        if self.context.scope == start {
            Stmt::Block(statements)
        } else {
            Stmt::Sequence(statements)
        }
    }

    fn for_each(
        &mut self,
        written: &'a tree::Variable,
        source: &'a tree::Expr,
        body: &'a tree::Stmt,
    ) -> Stmt {
        let source = self.expression(source, None);
        let span = source.span;
        let is_array = self.program.upper_bound(&source.ty).element().is_some();
        let source = if is_array {
            source
        } else {
            self.implicit_call(source, "iterator".into())
        };
        let cursor = self.temporary(span, source.ty.bare().clone());
        let (tested, read) = (self.mention(cursor, span), self.mention(cursor, span));
        let (condition, element) = match is_array {
            true => (
                Expr::new(span, Type::BOOLEAN, ExprKind::Length(Box::new(tested))),
                self.index(read, Expr::new(span, Type::INT, ExprKind::Free), span),
            ),
            false if source.ty.is_unknown() => {
                (Expr::new(span, Type::BOOLEAN, ExprKind::Free), read)
            }
            false => (
                self.implicit_call(tested, "hasNext".into()),
                self.implicit_call(read, "next".into()),
            ),
        };
        let variable = self.local_or_val(written, &element.ty);
        self.open_local(variable);
        self.bind_all(&[variable]);
        self.remember_source(
            &Expr::new(span, Type::Unknown, ExprKind::Variable(variable)),
            &element,
        );
        let body = Stmt::Block(vec![
            Stmt::Declare(variable, Some(element)),
            self.statement(body),
        ]);
        Stmt::Block(vec![
            Stmt::Alias(cursor, source),
            Stmt::Loop(Box::new(Loop {
                condition,
                body,
                updates: Vec::new(),
                tests_first: true,
            })),
        ])
    }

    fn with_resources(
        &mut self,
        resources: &'a [(Option<tree::Variable>, tree::Expr)],
        body: &'a [tree::Stmt],
    ) -> Vec<Stmt> {
        let Some(((written, value), later)) = resources.split_first() else {
            return self.block(body);
        };
        let (variable, opening) = match written {
            Some(written) => self.declaration(written, Some(value)),
            None => {
                let value = self.expression(value, None);
                let variable = self.temporary(value.span, value.ty.bare().clone());
                (variable, Stmt::Alias(variable, value))
            }
        };
        let resource = self.mention(variable, self.variables[variable].span);
        let finally = Some(vec![Stmt::Expr(
            self.implicit_call(resource, "close".into()),
        )]);
        vec![
            opening,
            Stmt::Try(Box::new(Try {
                body: self.with_resources(later, body),
                catches: Vec::new(),
                finally,
                closes_resource: true,
            })),
        ]
    }
}
