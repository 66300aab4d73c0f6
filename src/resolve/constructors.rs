//! Resolves `new`, `this(…)` and `super(…)`.

use super::resolver::Resolver;
use super::unfinished::{Candidate, Site};
use super::*;
use crate::model::Substitution;
use crate::syntax::tree::{self, CONSTRUCTOR, ClassKind};

impl<'a> Resolver<'a> {
    pub fn new_object(&mut self, new: &'a tree::New, span: Span) -> Expr {
        let program = self.program;
        let outer = new.outer.as_ref().map(|outer| self.expression(outer, None));
        let written = match (&outer, &new.ty.kind) {
            (Some(outer), tree::TypeKind::Named(path)) => {
                let class = program
                    .upper_bound(&outer.ty)
                    .class()
                    .and_then(|class| program.member_class(class, path.last()?.name));
                let ty = class.map(|class| {
                    program.written_member_type(
                        &program.capture(&outer.ty),
                        class,
                        &new.ty,
                        self.scope(span),
                    )
                });
                self.settings.apply(&ty.unwrap_or_default())
            }
            _ => self.written(&new.ty, Program::used_type),
        };
        let anonymous = new.body.map(|index| program.class_at(self.file, index));
        let ty = match anonymous {
            // Its members were checked against the supertype that was inferred without proposals.
            Some(class) if self.proposals.is_some() && new.ty.is_diamond() => {
                let view = written
                    .class()
                    .and_then(|base| program.as_super(&Type::raw(class), base));
                self.settings.apply(&view.unwrap_or(written))
            }
            _ if new.ty.is_diamond() => self.diamond(&written, span),
            None if !written.slots().is_empty() => {
                self.may_have_openings = true;
                self.opened(&written, span)
            }
            _ => written,
        };
        let arguments = new
            .arguments
            .iter()
            .map(|argument| self.open(argument))
            .collect();
        let mut created =
            self.construct(ty.clone(), anonymous, outer, arguments, span, new.ty.span);
        if let ExprKind::Call(call) = &created.kind
            && anonymous.is_none()
        {
            self.note(new.ty.span, Reference::Method(call.method));
        }
        if let Some(anonymous) = anonymous {
            if let ExprKind::Unresolved(unresolved) = &mut created.kind {
                unresolved.anonymous = Some(anonymous);
            }
            if ty.is_open() {
                self.defer_class(anonymous, ty);
            } else {
                self.anonymous_class(anonymous, &ty);
                created.ty = if ty.is_unknown() {
                    ty
                } else {
                    Type::raw(anonymous)
                };
            }
        }
        created
    }

    pub fn anonymous_class(&mut self, class: ClassId, supertype: &Type) {
        if self.program.awaits_inference(class) && !self.is_previewing {
            self.program
                .infer_supertype(class, supertype.without(MarkValue::Opaque));
        }
        self.local_class(class);
    }

    /// The class with an unknown for each of its own type parameters.
    pub fn diamond(&mut self, raw: &Type, span: Span) -> Type {
        let program = self.program;
        let Some(class) = raw.class() else {
            return raw.clone();
        };
        let variables = program.type_variables(class);
        let outer = program.implicit_outer_arguments(class, self.scope(span), false);
        let mut substitution = Substitution(
            variables
                .iter()
                .copied()
                .zip(outer.iter().map(|argument| self.settings.apply(argument)))
                .collect(),
        );
        self.inference.open(
            &variables[outer.len().min(variables.len())..],
            &mut substitution,
        );
        substitution
            .0
            .iter()
            .for_each(|(_, unknown)| self.inference.take_sources(unknown));
        substitution.apply(&program.own_type(class))
    }

    pub fn construct(
        &mut self,
        ty: Type,
        anonymous: Option<ClassId>,
        outer: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
        name_span: Span,
    ) -> Expr {
        let program = self.program;
        let created = anonymous.or(ty.class()).unwrap_or(program.known.object);
        let receiver = outer.or_else(|| self.enclosing_instance(ty.class()?, None, span));
        self.constructor_call(Site {
            kind: CallKind::New(created),
            ..self.constructor_site(ty, receiver, arguments, span, name_span)
        })
    }

    pub fn delegate(&mut self, call: &'a tree::Call) -> Expr {
        let span = call
            .arguments
            .last()
            .map_or(call.name.span, |last| call.name.span.to(last.span));
        let resolved = self.settled(|this| {
            let outer = call
                .receiver
                .as_ref()
                .map(|outer| this.expression(outer, None));
            let arguments = call
                .arguments
                .iter()
                .map(|argument| this.open(argument))
                .collect();
            this.delegation(
                call.name.name == "super",
                outer,
                arguments,
                span,
                call.name.span,
            )
        });
        self.written_call(resolved, call.name.span)
    }

    /// The call that starts a constructor which has none written. Those of the root classes do nothing.
    pub fn implicit_super(&mut self, class: ClassId, span: Span) -> Option<Expr> {
        let program = self.program;
        let is_trivial = program.class(class).kind != ClassKind::Class
            || class == program.known.object
            || program.superclass(class) == Some(program.known.object);
        (!is_trivial)
            .then(|| self.settled(|this| this.delegation(true, None, Vec::new(), span, span)))
    }

    fn delegation(
        &mut self,
        is_super: bool,
        outer: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
        name_span: Span,
    ) -> Expr {
        let (program, own) = (self.program, self.context.class);
        let class = if is_super {
            own.and_then(|own| program.superclass(own))
        } else {
            own
        };
        let ty = own
            .zip(class)
            .and_then(|(own, class)| program.as_super(&program.own_type(own), class));
        let receiver =
            outer.or_else(|| self.enclosing_instance(class.filter(|_| is_super)?, own, span));
        let site = self.constructor_site(
            self.settings.apply(&ty.unwrap_or_default()),
            receiver,
            arguments,
            span,
            name_span,
        );
        self.constructor_call(Site {
            kind: CallKind::Delegate,
            ..site
        })
    }

    fn enclosing_instance(
        &mut self,
        class: ClassId,
        except: Option<ClassId>,
        span: Span,
    ) -> Option<Expr> {
        let program = self.program;
        let outer = program
            .class(class)
            .outer
            .filter(|_| program.class(class).is_inner)?;
        self.instance(span, |class| {
            Some(class) != except && program.is_subclass(class, outer)
        })
    }

    fn constructor_site(
        &self,
        ty: Type,
        receiver: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
        name_span: Span,
    ) -> Site {
        let written = || {
            self.program
                .text(self.file.at(name_span))
                .split('<')
                .next()
                .and_then(|path| path.rsplit('.').next())
                .unwrap_or_default()
                .into()
        };
        let name = ty
            .class()
            .map_or_else(written, |class| self.program.class(class).name);
        Site::method(
            span,
            Identifier {
                name,
                span: name_span,
            },
            ty,
            receiver,
            arguments,
        )
    }

    fn constructor_call(&mut self, site: Site) -> Expr {
        let program = self.program;
        let class = site.owner.class().map(|class| {
            if program.class(class).kind.is_interface() {
                program.known.object
            } else {
                class
            }
        });
        let constructors = class
            .into_iter()
            .flat_map(|class| program.declared_methods(class, CONSTRUCTOR.into()));
        let candidates = constructors
            .map(|method| Candidate {
                method,
                view: Some(site.owner.clone()),
            })
            .collect();
        // An anonymous class may call a protected constructor of its superclass.
        let caller = match site.kind {
            CallKind::New(created)
                if program.class(created).name.is_empty() && !program.awaits_inference(created) =>
            {
                Some(created)
            }
            CallKind::New(created) if program.class(created).name.is_empty() => None,
            _ => self.context.class,
        };
        let outer = std::mem::replace(&mut self.context.class, caller);
        let candidates = self.accessible(candidates);
        self.context.class = outer;
        let choice = self.choose_accessible(candidates, &[], &site.arguments);
        self.finish(site, choice)
    }
}
