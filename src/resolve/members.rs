//! Resolves a member as a whole, with the code that Java writes for it and the classes inside it.

use super::resolver::{Bound, Resolver};
use super::unfinished::Context;
use super::*;
use crate::model::Implicit;
use crate::syntax::generated::Purpose;
use crate::syntax::tree::{self, Flags};

impl<'a> Resolver<'a> {
    pub fn body(mut self, member: Member) -> Body {
        let around: Vec<ClassId> = self.program.nesting(member.class()).skip(1).collect();
        around
            .into_iter()
            .rev()
            .for_each(|class| self.bind(Bound::Class(class, None)));
        let root = self.member(member);
        let Resolver {
            file,
            variables,
            closures,
            classes,
            graded_types,
            references,
            inference,
            may_have_openings,
            ..
        } = self;
        Body {
            file,
            root,
            variables,
            closures,
            classes,
            graded_types,
            references,
            may_have_openings,
            solutions: inference.into_solutions(),
        }
    }

    /// Resolves a local or anonymous class where it stands, so that it sees the variables it captures.
    pub fn local_class(&mut self, class: ClassId) {
        if !self.is_previewing {
            let members = self.members_within(class);
            self.classes.push(LocalClass { class, members });
        }
    }

    fn members_within(&mut self, class: ClassId) -> Vec<Callable> {
        let program = self.program;
        let mut members: Vec<Callable> = program
            .members_with_code(class)
            .into_iter()
            .map(|member| self.member(member))
            .collect();
        for nested in program.declared_member_classes(class) {
            self.scoped(|this| {
                this.bind(Bound::Class(class, None));
                members.extend(this.members_within(nested));
            });
        }
        members
    }

    fn member(&mut self, member: Member) -> Callable {
        let (program, class) = (self.program, member.class());
        let Some((_, declaration)) = program.class(class).source() else {
            return Callable::default();
        };
        let mut callable = Callable {
            member: Some(member),
            span: program.member_span(member),
            result: Type::Void,
            ..Callable::default()
        };
        let (is_static, mark, this_span) = match member {
            Member::Method(method) => {
                let signature = program.signature(method);
                let written = program
                    .method_declaration(method)
                    .map(|(_, written)| written);
                callable.span = written.map_or(callable.span, |written| written.name.span);
                let span = written
                    .and_then(|written| written.receiver.as_ref())
                    .map_or(callable.span, |receiver| receiver.name.span);
                let mark = if program.method(method).is_constructor() {
                    signature.result.mark()
                } else {
                    signature.receiver
                };
                callable.result = self
                    .settings
                    .result(program, method, &self.signature(method));
                (program.method(method).is_static(), mark, span)
            }
            Member::Field(field) => (
                program.field(field).flags.has(Flags::STATIC),
                None,
                declaration.name_span,
            ),
            Member::Initializer(_, index) => (
                declaration.initializers[index as usize].is_static,
                None,
                declaration.name_span,
            ),
        };
        let own_type = self.settings.own_type(program, class).graded(mark);
        callable.this = (!is_static).then(|| {
            self.parameter(
                Identifier {
                    name: "this".into(),
                    span: this_span,
                },
                own_type,
            )
        });
        let inner = Context {
            scope: self.context.scope,
            class: Some(class),
            result: callable.result.clone(),
            ..Context::default()
        };
        let outer = std::mem::replace(&mut self.context, inner);
        self.bind(Bound::Class(class, callable.this));
        callable.body = match member {
            Member::Method(method) => {
                for (written, ty) in program
                    .written_parameters(method)
                    .iter()
                    .zip(&self.signature(method).parameters)
                {
                    callable
                        .parameters
                        .push(self.parameter(written.name, self.settings.apply(ty)));
                }
                self.bind_all(&callable.parameters);
                self.method_body(method, &callable)
            }
            Member::Field(field) => {
                let Some(written) = program.written_field(field) else {
                    return callable;
                };
                let target = self.own_field(field, callable.this, written.variable.name.span);
                let value = written
                    .initializer
                    .as_ref()
                    .map(|value| self.expression(value, Some(&target.ty)));
                value
                    .map(|value| assignment(target, value))
                    .into_iter()
                    .collect()
            }
            Member::Initializer(_, index) => {
                self.block(&declaration.initializers[index as usize].body)
            }
        };
        self.context = outer;
        callable
    }

    fn method_body(&mut self, id: MethodId, callable: &Callable) -> Vec<Stmt> {
        let (program, span) = (self.program, callable.span);
        let method = program.method(id);
        let written = program.method_declaration(id).map(|(_, written)| written);
        let is_trial = self.settings.opaque.is_some() || self.settings.holder.is_some();
        let statements = match written {
            // What is only ever a warning must not stop an instantiation.
            _ if is_trial && program.purpose(id).is_some_and(Purpose::only_warns) => &[],
            Some(written) if written.deferred_body().is_some() => self.deferred,
            written => written.map(tree::Method::statements).unwrap_or_default(),
        };
        let mut body = Vec::new();
        if method.is_constructor()
            && !statements
                .iter()
                .any(|statement| matches!(statement, tree::Stmt::Delegate(_)))
        {
            body.extend(self.implicit_super(id.class, span).map(Stmt::Expr));
        }
        body.extend(self.block(statements));
        let components = || program.instance_fields(id.class);
        let place = |field| {
            program
                .field_declaration(field)
                .map_or(span, |(_, written)| written.name.span)
        };
        match method.implicit {
            Some(Implicit::ToString | Implicit::HashCode) => {
                let operand = |field| {
                    let read = self.own_field(field, callable.this, place(field));
                    self.call_unless_plain(read, method.name)
                };
                let operands = components().map(operand).collect();
                body.push(Stmt::returning(Expr::new(
                    span,
                    callable.result.bare().clone(),
                    ExprKind::Operator(operands),
                )));
            }
            Some(Implicit::Accessor(field)) => body.push(Stmt::returning(self.own_field(
                field,
                callable.this,
                place(field),
            ))),
            _ if method.implicit == Some(Implicit::CanonicalConstructor)
                || written.is_some_and(|written| written.is_compact) =>
            {
                for (field, &parameter) in components().zip(&callable.parameters) {
                    body.push(assignment(
                        self.own_field(field, callable.this, place(field)),
                        self.mention(parameter, place(field)),
                    ));
                }
            }
            _ => {}
        }
        body
    }

    fn own_field(&mut self, field: FieldId, this: Option<VariableId>, span: Span) -> Expr {
        let receiver = this.map(|this| Box::new(self.mention(this, span)));
        Expr::new(
            span,
            self.field_type(None, field),
            ExprKind::Field(receiver, field),
        )
    }
}

fn assignment(target: Expr, value: Expr) -> Stmt {
    Stmt::Expr(Expr::new(
        target.span.to(value.span),
        target.ty.bare().clone(),
        ExprKind::Assign(Box::new([target, value])),
    ))
}
