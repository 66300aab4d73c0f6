//! Resolves lambdas and method references, once the types of their parameters are known.
//! A method reference becomes the lambda that it abbreviates.

use super::resolver::Resolver;
use super::shape;
use super::unfinished::{Candidate, Context, Pending, Qualifier, Site, Work};
use super::*;
use crate::model::Signature;
use crate::model::constants::Constant;
use crate::syntax::tree::{self, CONSTRUCTOR, Flags, LambdaBody};

pub struct Function {
    pub interface: ClassId,
    pub method: MethodId,
    pub signature: Signature,
}

impl<'a> Resolver<'a> {
    pub fn lambda(&mut self, lambda: &'a tree::Lambda, span: Span) -> Expr {
        self.defer_closure(Work::Lambda(lambda), Vec::new(), span)
    }

    pub fn method_reference(
        &mut self,
        owner: &'a tree::Expr,
        name: Identifier,
        span: Span,
    ) -> Expr {
        match self.qualifier(owner) {
            Qualifier::Type(owner) => self.defer_closure(
                Work::Reference {
                    owner,
                    whole: None,
                    receiver: None,
                    name,
                },
                Vec::new(),
                span,
            ),
            qualifier => {
                let value = self.value_of(qualifier, owner.span);
                let receiver = self.temporary(owner.span, value.ty.bare().clone());
                let whole = self.type_behind_super(owner);
                let work = Work::Reference {
                    owner: value.ty.bare().clone(),
                    whole,
                    receiver: Some(receiver),
                    name,
                };
                self.defer_closure(work, vec![Stmt::Alias(receiver, value)], span)
            }
        }
    }

    pub fn defer_class(&mut self, class: ClassId, supertype: Type) {
        self.pending.push(Pending {
            work: Work::Class(class),
            closure: None,
            span: Span::default(),
            context: self.context.clone(),
            target: supertype,
        });
    }

    /// Gives a closure its target type.
    pub fn aim(&mut self, closure: ClosureId, target: &Type) {
        let Some(pending) = self
            .pending
            .iter_mut()
            .rfind(|pending| pending.closure == Some(closure))
        else {
            return;
        };
        pending.target = target.clone();
        let pending = pending.clone();
        if let (Some(written), Some(function)) = (
            self.written_parameters(&pending),
            self.function_type(target),
        ) {
            for (written, supplied) in written.iter().zip(&function.signature.parameters) {
                self.inference.is_same(written, supplied);
            }
        }
    }

    /// The context that a closure is still to be resolved in.
    pub fn context_of(&mut self, closure: &Expr) -> Option<&mut Context> {
        let ExprKind::Closure(index) = closure.kind else {
            return None;
        };
        let pending = self
            .pending
            .iter_mut()
            .rfind(|pending| pending.closure == Some(index));
        pending.map(|pending| &mut pending.context)
    }

    /// Resolves the work deferred since `start`, first that whose parameter types are known.
    pub fn resolve_pending(&mut self, start: usize) {
        while self.pending.len() > start {
            let is_ready = |pending: &Pending| match self.function_type(&pending.target) {
                Some(function) if pending.closure.is_some() => function
                    .signature
                    .parameters
                    .iter()
                    .all(|parameter| self.inference.is_ready(parameter)),
                _ => false,
            };
            let waiting = &self.pending[start..];
            let next = waiting
                .iter()
                .position(is_ready)
                .or_else(|| waiting.iter().position(|pending| pending.closure.is_some()));
            let pending = self.pending.remove(start + next.unwrap_or(0));
            let outer = std::mem::replace(&mut self.context, pending.context.clone());
            match (&pending.work, pending.closure) {
                (Work::Class(class), _) => {
                    let supertype = self.inference.solve(&pending.target);
                    self.anonymous_class(*class, &supertype);
                }
                (_, Some(index)) => self.resolve_closure(index, pending),
                _ => {}
            }
            self.context = outer;
        }
    }

    /// Resolves the closures inside an argument ahead of time. Tells whether there were any.
    pub fn resolve_pending_in(&mut self, argument: Span) -> bool {
        let (inside, others): (Vec<_>, _) = std::mem::take(&mut self.pending)
            .into_iter()
            .partition(|pending| argument.contains(pending.span.start));
        self.pending = others;
        let (start, has_any) = (self.pending.len(), !inside.is_empty());
        self.pending.extend(inside);
        self.resolve_pending(start);
        has_any
    }

    /// The method that a closure with this target implements.
    pub fn function_type(&self, target: &Type) -> Option<Function> {
        let program = self.program;
        program
            .upper_bounds(&self.inference.head(target))
            .iter()
            .find_map(|ty| {
                let interface = ty.class()?;
                let method = program.functional_method(interface)?;
                let ground = ty.map_slots(&mut |index, argument| match argument.bare() {
                    Type::Wildcard(Some((_, bound))) => (**bound).clone().graded(argument.mark()),
                    Type::Wildcard(None) => program
                        .erasure(&Type::Variable(program.type_variables(interface)[index]))
                        .graded(argument.mark()),
                    _ => argument.clone(),
                });
                let view = program.as_super(&ground, method.class)?;
                let signature = program
                    .contract(method)
                    .map_types(|ty| self.settings.apply(&program.seen_from(&view, ty)));
                Some(Function {
                    interface,
                    method,
                    signature,
                })
            })
    }

    /// Whether the closure has the shape that `target` asks for.
    pub fn may_implement(&mut self, closure: ClosureId, target: &Type, is_erased: bool) -> bool {
        let program = self.program;
        let Some(pending) = self
            .pending
            .iter()
            .rfind(|pending| pending.closure == Some(closure))
            .cloned()
        else {
            return true;
        };
        let Some(Function { signature, .. }) = self.function_type(target) else {
            return match self.inference.head(target) {
                // Another argument may already have shown that the unknown is no functional interface.
                Type::Inferred(_) => self
                    .inference
                    .approximate(target)
                    .is_none_or(|known| known.is_unknown() || self.function_type(&known).is_some()),
                Type::Class(class, _) if !program.has_unknown_ancestor(class) => {
                    is_erased && class == program.known.object
                }
                unseen @ (Type::Unknown | Type::Class(..)) => {
                    self.inference.is_subtype(&Type::Unknown, &unseen)
                }
                _ => false,
            };
        };
        let arity = signature.parameters.len();
        match &pending.work {
            Work::Lambda(lambda) => {
                let written = self
                    .written_parameters(&pending)
                    .filter(|_| !is_erased)
                    .unwrap_or_default();
                lambda.parameters.len() == arity
                    && self.has_shape(&lambda.body, signature.result.is_void())
                    && written
                        .iter()
                        .zip(&signature.parameters)
                        .all(|(written, supplied)| self.inference.is_same(written, supplied))
            }
            Work::Reference { owner, name, .. }
                if owner.element().is_some() && name.name == CONSTRUCTOR =>
            {
                arity == 1
            }
            Work::Reference { owner, .. } if owner.is_unknown() || owner.element().is_some() => {
                true
            }
            Work::Reference {
                owner,
                receiver,
                name,
                ..
            } => {
                self.referenced(owner, *name).iter().any(|candidate| {
                    let method = program.method(candidate.method);
                    let taken = usize::from(receiver.is_none() && method.has_receiver());
                    method.arity + taken == arity
                        || (method.flags.has(Flags::VARARGS) && method.arity + taken <= arity + 1)
                }) || owner
                    .class()
                    .is_some_and(|class| program.has_unknown_ancestor(class))
            }
            Work::Class(_) => false,
        }
    }

    /// The type that a closure returns, if that does not depend on its target.
    pub fn preview(&mut self, argument: &Expr) -> Option<Type> {
        let ExprKind::Closure(closure) = argument.kind else {
            return None;
        };
        let pending = self
            .pending
            .iter()
            .rfind(|pending| pending.closure == Some(closure))?
            .clone();
        let lambda = match &pending.work {
            Work::Lambda(lambda) => lambda,
            Work::Reference { owner, name, .. } => {
                let [only] = &self.referenced(owner, *name)[..] else {
                    return None;
                };
                let result = if name.name == CONSTRUCTOR {
                    owner
                } else {
                    &self.program.signature(only.method).result
                };
                let result = only.view.as_ref().map_or_else(
                    || result.clone(),
                    |view| self.program.seen_from(view, result),
                );
                return Some(if matches!(result.bare(), Type::Variable(_)) {
                    Type::Null
                } else {
                    self.program.erasure(&result)
                });
            }
            Work::Class(_) => return None,
        };
        let written = self.written_parameters(&pending)?;
        if let Some(known) = self.previews.get(&pending.span) {
            return Some(known.clone());
        }
        let (extent, was_previewing, was_uncertain) = (
            self.extent(),
            std::mem::replace(&mut self.is_previewing, true),
            self.inference.is_uncertain,
        );
        let outer = std::mem::replace(&mut self.context, pending.context);
        let mut callable = self.lambda_callable(
            lambda,
            &Signature {
                parameters: written,
                ..Signature::default()
            },
            pending.span,
        );
        self.resolve_pending(extent.pending);
        let returned = match callable.body.pop() {
            Some(Stmt::Return(Some(value), _))
                if self.inference.is_ready(&value.ty) || value.ty.class().is_some() =>
            {
                self.program.erasure(&self.inference.head(&value.ty))
            }
            Some(Stmt::Return(Some(_), _)) => Type::Null,
            _ => Type::Unknown,
        };
        (
            self.context,
            self.is_previewing,
            self.inference.is_uncertain,
        ) = (outer, was_previewing, was_uncertain);
        self.previews.insert(pending.span, returned.clone());
        Some(returned)
    }

    fn defer_closure(&mut self, work: Work<'a>, setup: Vec<Stmt>, span: Span) -> Expr {
        let index = self.closures.push(Closure {
            setup,
            ..Closure::default()
        });
        self.pending.push(Pending {
            work,
            closure: Some(index),
            span,
            context: Context {
                yields_to: None,
                fed: None,
                ..self.context.clone()
            },
            target: Type::Unknown,
        });
        Expr::new(span, Type::Unknown, ExprKind::Closure(index))
    }

    /// The types in a lambda's header, if every parameter has one.
    fn written_parameters(&self, pending: &Pending) -> Option<Vec<Type>> {
        let Work::Lambda(lambda) = pending.work else {
            return None;
        };
        let written = |parameter: &tree::Variable| {
            let ty = self.settings.apply(
                &self
                    .program
                    .declared_type(&parameter.ty, self.scope(pending.span)),
            );
            (!matches!(parameter.ty.kind, tree::TypeKind::Inferred)).then_some(ty)
        };
        lambda.parameters.iter().map(written).collect()
    }

    fn has_shape(&self, body: &LambdaBody, is_void: bool) -> bool {
        let statements = match body {
            LambdaBody::Expr(expr) => return !is_void || shape::is_statement(expr),
            LambdaBody::Block(statements) => statements,
        };
        let returns_wrongly = |statement: &tree::Stmt| matches!(statement, tree::Stmt::Return(value, _) if value.is_some() == is_void);
        let returns_value =
            |statement: &tree::Stmt| matches!(statement, tree::Stmt::Return(Some(_), _));
        let has = |test: &dyn Fn(&tree::Stmt) -> bool| {
            statements
                .iter()
                .any(|statement| shape::any(statement, test))
        };
        !has(&returns_wrongly)
            && (is_void
                || has(&returns_value)
                || !shape::can_all_complete(statements, &|test| {
                    self.constant(test) == Some(Constant::Boolean(true))
                }))
    }

    fn referenced(&self, owner: &Type, name: Identifier) -> Vec<Candidate> {
        let constructors = owner
            .class()
            .into_iter()
            .flat_map(|class| self.program.declared_methods(class, name.name));
        self.accessible(match name.name == CONSTRUCTOR {
            true => constructors
                .map(|method| Candidate { method, view: None })
                .collect(),
            false => self.candidates(owner, name.name),
        })
    }

    fn resolve_closure(&mut self, index: ClosureId, pending: Pending<'a>) {
        let target = if matches!(self.inference.head(&pending.target), Type::Inferred(_)) {
            self.inference.solve(&pending.target)
        } else {
            pending.target
        };
        let function = self.function_type(&target);
        let implements = function
            .as_ref()
            .map(|function| (function.interface, function.method));
        let mut signature = function
            .map(|function| function.signature)
            .unwrap_or_default();
        signature.result = signature.result_inside();
        self.context.result = signature.result.clone();
        let callable = match pending.work {
            Work::Lambda(lambda) => self.lambda_callable(lambda, &signature, pending.span),
            Work::Reference {
                owner,
                whole,
                receiver,
                name,
            } => {
                let parameter = |ty: &Type| {
                    self.parameter(
                        Identifier {
                            name: Name::default(),
                            span: pending.span,
                        },
                        ty.clone(),
                    )
                };
                let parameters: Vec<VariableId> =
                    signature.parameters.iter().map(parameter).collect();
                self.note_fed(&parameters);
                let receiver =
                    receiver.map(|receiver| self.mention(receiver, self.variables[receiver].span));
                let arguments = parameters
                    .iter()
                    .map(|&parameter| self.mention(parameter, pending.span))
                    .collect();
                let site = Site {
                    whole,
                    ..Site::method(pending.span, name, owner, receiver, arguments)
                };
                let call = if implements.is_some() {
                    self.referenced_call(site)
                } else {
                    self.finish(site, Err(Vec::new()))
                };
                Callable {
                    span: pending.span,
                    parameters,
                    body: vec![self.result_statement(call)],
                    result: signature.result,
                    ..Callable::default()
                }
            }
            Work::Class(_) => return,
        };
        let closure = &mut self.closures[index];
        (closure.implements, closure.supplied, closure.callable) =
            (implements, signature.parameters, callable);
    }

    fn lambda_callable(
        &mut self,
        lambda: &'a tree::Lambda,
        signature: &Signature,
        span: Span,
    ) -> Callable {
        self.context.result = signature.result.clone();
        let mut parameters = Vec::new();
        for (index, written) in lambda.parameters.iter().enumerate() {
            let supplied = self
                .inference
                .solve(signature.parameters.get(index).unwrap_or(&Type::Unknown));
            let variable = self.local(written, &supplied);
            let parameter = self.variable_mut(variable);
            parameter.ty = parameter.ty.graded_like(&supplied);
            (parameter.is_parameter, parameter.is_written) =
                (true, !matches!(written.ty.kind, tree::TypeKind::Inferred));
            parameters.push(variable);
        }
        self.bind_all(&parameters);
        self.note_fed(&parameters);
        let body = match &lambda.body {
            LambdaBody::Block(statements) => self.block(statements),
            LambdaBody::Expr(expr) => {
                let value = self.open(expr);
                vec![self.result_statement(value)]
            }
        };
        Callable {
            span,
            parameters,
            result: signature.result.clone(),
            body,
            ..Callable::default()
        }
    }

    fn result_statement(&mut self, mut value: Expr) -> Stmt {
        let result = self.context.result.clone();
        if result.is_void() {
            return Stmt::Expr(value);
        }
        self.fit(&mut value, &result);
        self.note_yielded(&value);
        Stmt::returning(value)
    }

    fn referenced_call(&mut self, mut site: Site) -> Expr {
        let program = self.program;
        let candidates = self.referenced(&site.owner, site.name);
        // With one candidate, the method's own parameter types can help to infer the closure's.
        if candidates.len() != 1 {
            site.arguments
                .iter_mut()
                .for_each(|argument| argument.ty = self.inference.solve(&argument.ty));
        }
        if site.name.name == CONSTRUCTOR {
            if site.owner.element().is_some() {
                return Expr::new(
                    site.span,
                    site.owner,
                    ExprKind::NewArray {
                        lengths: site.arguments,
                        elements: Vec::new(),
                    },
                );
            }
            let ty = if program.is_raw(&site.owner) {
                self.diamond(&site.owner, site.span)
            } else {
                site.owner
            };
            let created = self.construct(ty, None, None, site.arguments, site.span, site.span);
            return self.written_call(created, site.span);
        }
        let name_span = site.name.span;
        let direct = self.choose(candidates, &[], &site.arguments);
        let is_static = direct
            .as_ref()
            .is_ok_and(|choice| program.method(choice.candidate.method).is_static());
        let call = if site.receiver.is_some() || is_static || site.arguments.is_empty() {
            if site.owner.element().is_some() {
                self.call_on_owner(site)
            } else {
                self.finish(site, direct)
            }
        } else {
            let mut receiver = site.arguments.remove(0);
            if !self.inference.is_ready(&receiver.ty) {
                self.inference.is_subtype(&receiver.ty, &site.owner);
            }
            receiver.ty = self.inference.solve(&receiver.ty);
            // A raw owner takes its type arguments from the first parameter.
            let view = site
                .owner
                .class()
                .filter(|_| program.is_raw(&site.owner))
                .and_then(|class| self.view(&receiver.ty, class));
            let owner = view.unwrap_or(site.owner);
            let receiver = Expr::new(
                receiver.span,
                owner.bare().clone(),
                ExprKind::Cast(Box::new(receiver)),
            );
            self.call_on_owner(Site {
                owner,
                receiver: Some(receiver),
                ..site
            })
        };
        self.written_call(call, name_span)
    }
}
