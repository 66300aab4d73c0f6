//! Resolves method calls, written and implicit.

use super::resolver::{Bound, Resolver};
use super::unfinished::{Candidate, Choice, Qualifier, Site, parameter_at};
use super::*;
use crate::model::ParameterUse;
use crate::syntax::tree;

impl<'a> Resolver<'a> {
    pub fn call(&mut self, call: &'a tree::Call, span: Span) -> Expr {
        let (owner, receiver) = match call
            .receiver
            .as_ref()
            .map(|receiver| (self.qualifier(receiver), receiver.span))
        {
            Some((Qualifier::Type(ty), _)) => (ty, None),
            Some((qualifier, span)) => {
                let receiver = self.value_of(qualifier, span);
                (receiver.ty.bare().clone(), Some(receiver))
            }
            None => (Type::Unknown, None),
        };
        let explicit = call
            .type_arguments
            .iter()
            .map(|written| self.written(written, Program::declared_type))
            .collect();
        let arguments = call
            .arguments
            .iter()
            .map(|argument| self.open(argument))
            .collect();
        let whole = call
            .receiver
            .as_ref()
            .and_then(|receiver| self.type_behind_super(receiver));
        let site = Site {
            explicit,
            whole,
            ..Site::method(span, call.name, owner, receiver, arguments)
        };
        let resolved = if call.receiver.is_some() {
            self.call_on_owner(site)
        } else {
            self.unqualified_call(site)
        };
        self.written_call(resolved, call.name.span)
    }

    /// A call without arguments that Java makes on its own.
    pub fn implicit_call(&mut self, receiver: Expr, name: Name) -> Expr {
        let span = receiver.span;
        let site = Site::method(
            span,
            Identifier { name, span },
            receiver.ty.bare().clone(),
            Some(receiver),
            Vec::new(),
        );
        self.settled(|this| this.call_on_owner(site))
    }

    pub fn call_unless_plain(&mut self, operand: Expr, method: Name) -> Expr {
        let ty = self.inference.approximate(&operand.ty).unwrap_or_default();
        if self.program.is_plain_value(&ty) || matches!(operand.kind, ExprKind::Closure(_)) {
            return operand;
        }
        // Solving it now could only lose what a target type would add, and `Object` adds nothing.
        let ty = self.inference.solve(&operand.ty);
        self.implicit_call(Expr { ty, ..operand }, method)
    }

    pub fn call_on_owner(&mut self, mut site: Site) -> Expr {
        let array = self.program.upper_bound(&site.owner);
        if array.element().is_some() && site.name.name == "clone" {
            return Expr::new(
                site.span,
                array,
                ExprKind::Operator(site.receiver.take().into_iter().collect()),
            );
        }
        let candidates = self.candidates(&site.owner, site.name.name);
        let choice = self.choose(candidates, &site.explicit, &site.arguments);
        self.finish(site, choice)
    }

    pub fn candidates(&self, owner: &Type, name: Name) -> Vec<Candidate> {
        let program = self.program;
        let mut found: Vec<Candidate> = Vec::new();
        for bound in program.upper_bounds(owner) {
            let Some(class) = bound
                .class()
                .or(bound.element().map(|_| program.known.object))
            else {
                continue;
            };
            for &method in program.visible_methods(class, name).iter() {
                // The parts of an intersection may share a method, or override each other's.
                found.retain(|known| {
                    known.method != method && !program.overridden(method).contains(&known.method)
                });
                if !found.iter().any(|known| {
                    known.method.class != method.class
                        && program.overridden(known.method).contains(&method)
                }) {
                    found.push(Candidate {
                        method,
                        view: self
                            .view(&bound, method.class)
                            .filter(|_| !program.method(method).is_static()),
                    });
                }
            }
        }
        found
    }

    pub fn finish(&mut self, mut site: Site, choice: Result<Choice, Vec<Candidate>>) -> Expr {
        let choice = match choice {
            Ok(choice) => choice,
            Err(candidates) => return self.undecided(site, &candidates),
        };
        let (program, method) = (self.program, choice.candidate.method);
        let instance = self.instantiate(&choice.candidate, &site.explicit);
        let (declared, signature) = (program.signature(method), &*instance.signature);
        for (index, argument) in instance.type_arguments.iter().enumerate() {
            let variable = method.type_variable(index);
            // A library may do anything with a value that it does not hand back.
            if !declared.passes_through(variable)
                && (program.class(method.class).is_checked() || declared.result.mentions(variable))
            {
                self.inference.take_sources(argument);
            }
        }
        let mut arguments = Vec::with_capacity(site.arguments.len());
        for (index, mut argument) in site.arguments.drain(..).enumerate() {
            self.fit(
                &mut argument,
                parameter_at(signature, index, choice.is_spread),
            );
            let is_whole_array =
                !choice.is_spread && signature.parameters[index].element().is_some();
            arguments.push(match signature.uses.get(index).or(signature.uses.last()) {
                Some(&ParameterUse::Calls(name)) if !is_whole_array => {
                    self.call_unless_plain(argument, name)
                }
                _ => argument,
            });
        }
        if let Some(array) = signature.parameters.last().filter(|_| choice.is_spread) {
            let elements = arguments.split_off(signature.parameters.len() - 1);
            let span = elements
                .iter()
                .map(|element| element.span)
                .reduce(Span::to)
                .unwrap_or(site.name.span);
            arguments.push(Expr::new(
                span,
                array.bare().clone(),
                ExprKind::NewArray {
                    lengths: Vec::new(),
                    elements,
                },
            ));
        }
        let ty = self.result_type(&site, method, signature, &arguments);
        let call = Call {
            method,
            kind: site.kind,
            name_span: site.name.span,
            receiver: site.receiver,
            arguments,
            parameters: signature.parameters.clone(),
            type_arguments: instance.type_arguments,
            owner: site.owner,
            whole: site.whole,
        };
        Expr::new(site.span, ty, ExprKind::Call(Box::new(call)))
    }

    fn unqualified_call(&mut self, mut site: Site) -> Expr {
        let (program, name) = (self.program, site.name.name);
        let mut hidden = Vec::new();
        let home = self.in_scope().find_map(|bound| {
            let Bound::Class(class, this) = bound else {
                return None;
            };
            let has_method = !program.visible_methods(class, name).is_empty();
            if program.has_unknown_ancestor(class) {
                hidden.push((class, this));
            }
            has_method.then_some((class, this))
        });
        let candidates = match home {
            Some((class, _)) => {
                site.owner = self.settings.apply(&program.own_type(class));
                self.candidates(&site.owner, name)
            }
            None => {
                let imported = program
                    .static_importers(self.file, name)
                    .flat_map(|class| self.candidates(&Type::raw(class), name));
                imported
                    .filter(|candidate| program.method(candidate.method).is_static())
                    .collect()
            }
        };
        let choice = self.choose(candidates, &site.explicit, &site.arguments);
        // A method that we cannot see, inherited or generated, may use `this`.
        let innermost = self.in_scope().find_map(|bound| {
            if let Bound::Class(class, this) = bound {
                Some((class, this))
            } else {
                None
            }
        });
        let is_imported = program
            .unit(self.file)
            .imports
            .iter()
            .any(|import| import.is_static && import.path.last() == Some(&name));
        let receiver = match &choice {
            Ok(choice) => home.filter(|_| !program.method(choice.candidate.method).is_static()),
            Err(candidates) if !candidates.is_empty() => {
                home.filter(|_| candidates.iter().any(|candidate| candidate.view.is_some()))
            }
            Err(_) => home
                .or(hidden.first().copied())
                .or(innermost.filter(|_| !is_imported)),
        };
        site.receiver = receiver.map(|(class, this)| self.instance_of(class, this, site.name.span));
        if let Some(receiver) = &site.receiver {
            site.owner = receiver.ty.bare().clone();
        }
        self.finish(site, choice)
    }

    fn undecided(&mut self, site: Site, candidates: &[Candidate]) -> Expr {
        let program = self.program;
        let result = |candidate: &Candidate| {
            let result = program.signature(candidate.method).result.bare();
            let result = candidate
                .view
                .as_ref()
                .map_or_else(|| result.clone(), |view| program.seen_from(view, result));
            (!result
                .any(&|part| matches!(part, Type::Variable(variable) if variable.method() == Some(candidate.method))))
            .then_some(result)
        };
        let shared = candidates.first().and_then(result).filter(|first| {
            candidates
                .iter()
                .all(|other| result(other).as_ref() == Some(first))
        });
        let ty = if matches!(site.kind, CallKind::New(_)) {
            Some(program.mention(site.owner.clone()))
        } else {
            shared.map(|ty| ty.without(MarkValue::Poly))
        };
        let mut expr = self.unresolved(
            site.span,
            site.name,
            site.owner,
            site.receiver.into_iter().chain(site.arguments).collect(),
        );
        expr.ty = ty.unwrap_or_default();
        if let ExprKind::Unresolved(unresolved) = &mut expr.kind {
            unresolved.candidates = candidates
                .iter()
                .map(|candidate| candidate.method)
                .collect();
        }
        expr
    }
}
