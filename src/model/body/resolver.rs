//! The state of resolving one member: variables in scope, and work that waits for a target type.

use super::closures::Pending;
use super::inference::{Inference, Snapshot};
use super::*;
use crate::model::constants::Constant;
use crate::model::{Implicit, Scope};
use crate::syntax::tree::{self, Flags};
use rustc_hash::FxHashMap;

pub struct Resolver<'p, 'a> {
    pub program: &'p Program<'a>,
    pub file: FileId,
    pub settings: Settings,
    pub inference: Inference<'p, 'a>,
    pub variables: Vec<Variable>,
    pub closures: Vec<Closure>,
    pub classes: Vec<LocalClass>,
    pub graded_types: Vec<(Span, Type)>,
    pub references: Vec<(Span, Reference)>,
    pub pending: Vec<Pending<'a>>,
    /// Scopes share their outer parts, so that a lambda can be resolved later in the scope it had.
    bindings: Vec<Binding>,
    pub context: Context,
    /// Values of final locals, and for other locals the type of what they were first given.
    pub facts: FxHashMap<VariableId, (Option<Constant>, Type)>,
    /// The types of what lambdas return, by their place, where overloads needed them early.
    pub previews: FxHashMap<Span, Type>,
    pub is_previewing: bool,
    /// The results of the switch expressions being resolved, innermost last.
    pub yields: Vec<Vec<Expr>>,
}

#[derive(Clone, Default)]
pub struct Context {
    /// One more than the index of the innermost binding.
    pub scope: usize,
    pub class: Option<ClassId>,
    pub result: Type,
}

#[derive(Clone, Copy)]
pub enum Bound {
    Variable(Name, VariableId),
    /// The members of a class, and its `this` where that is a variable of this body.
    Class(ClassId, Option<VariableId>),
}

struct Binding {
    bound: Bound,
    outer: usize,
}

/// The start of an expression whose unknowns and lambdas are decided together.
#[derive(Clone, Copy)]
pub struct Extent {
    pub unknowns: Snapshot,
    pub pending: usize,
}

impl<'p, 'a> Resolver<'p, 'a> {
    pub fn new(program: &'p Program<'a>, file: FileId, settings: Settings) -> Self {
        Resolver {
            program,
            file,
            settings,
            inference: Inference::new(program),
            variables: Vec::new(),
            closures: Vec::new(),
            classes: Vec::new(),
            graded_types: Vec::new(),
            references: Vec::new(),
            pending: Vec::new(),
            bindings: Vec::new(),
            context: Context::default(),
            facts: FxHashMap::default(),
            previews: FxHashMap::default(),
            is_previewing: false,
            yields: Vec::new(),
        }
    }

    pub fn body(mut self, member: Member) -> Body {
        let around: Vec<ClassId> = self.program.nesting(member.class()).skip(1).collect();
        around.into_iter().rev().for_each(|class| self.bind(Bound::Class(class, None)));
        let root = self.member(member);
        let Resolver { file, variables, closures, classes, graded_types, references, inference, .. } = self;
        Body {
            file,
            root,
            variables,
            closures,
            classes,
            graded_types,
            references,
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

    pub fn scope(&self, span: Span) -> Scope {
        Scope { file: self.file, class: self.context.class, offset: span.start }
    }

    /// What is in scope, innermost first.
    pub fn in_scope(&self) -> impl Iterator<Item = Bound> {
        let at = |scope: usize| self.bindings.get(scope.checked_sub(1)?);
        std::iter::successors(at(self.context.scope), move |binding| at(binding.outer)).map(|binding| binding.bound)
    }

    pub fn bind(&mut self, bound: Bound) {
        self.bindings.push(Binding { bound, outer: self.context.scope });
        self.context.scope = self.bindings.len();
    }

    pub fn bind_all(&mut self, variables: &[VariableId]) {
        variables
            .iter()
            .for_each(|&variable| self.bind(Bound::Variable(self.variables[variable.0 as usize].name, variable)));
    }

    pub fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.context.scope;
        let resolved = resolve(self);
        self.context.scope = scope;
        resolved
    }

    pub fn temporary(&mut self, span: Span, ty: Type) -> VariableId {
        let name = Name::default();
        self.variables.push(Variable {
            name,
            span,
            ty,
            is_parameter: false,
            is_written: false,
            is_assigned: false,
            mentions: 0,
        });
        VariableId(self.variables.len() as u32 - 1)
    }

    pub fn parameter(&mut self, name: Identifier, ty: Type) -> VariableId {
        let variable = self.temporary(name.span, ty);
        let created = self.variable_mut(variable);
        (created.name, created.is_parameter) = (name.name, true);
        variable
    }

    /// A local that is not in scope yet. `given` is the type of its value, for `var`.
    pub fn local(&mut self, written: &tree::Variable, given: &Type) -> VariableId {
        let ty = match written.ty.kind {
            tree::TypeKind::Inferred => {
                given.bare().clone().graded(self.program.honour(self.file, &written.ty.annotations))
            }
            _ => self.written(&written.ty, Program::declared_type),
        };
        let variable = self.temporary(written.name.span, ty);
        let created = self.variable_mut(variable);
        (created.name, created.is_written) = (written.name.name, written.name.name != "_");
        variable
    }

    pub fn variable_mut(&mut self, variable: VariableId) -> &mut Variable {
        &mut self.variables[variable.0 as usize]
    }

    pub fn mention(&mut self, variable: VariableId, span: Span) -> Expr {
        let is_real = !self.is_previewing;
        let mentioned = self.variable_mut(variable);
        mentioned.mentions += u32::from(is_real);
        Expr::new(span, mentioned.ty.clone(), ExprKind::Variable(variable))
    }

    pub fn written(
        &mut self,
        written: &tree::TypeRef,
        resolve: fn(&Program<'a>, &tree::TypeRef, Scope) -> Type,
    ) -> Type {
        let ty = self.settings.apply(&resolve(self.program, written, self.scope(written.span)));
        if ty.has_inner_marks() && !self.is_previewing {
            self.graded_types.push((written.span, ty.clone()));
        }
        ty
    }

    pub fn note(&mut self, span: Span, reference: Reference) {
        if self.settings.lists_references && !self.is_previewing {
            self.references.push((span, reference));
        }
    }

    pub fn extent(&self) -> Extent {
        Extent { unknowns: self.inference.snapshot(), pending: self.pending.len() }
    }

    fn members_within(&mut self, class: ClassId) -> Vec<Callable> {
        let program = self.program;
        let mut members: Vec<Callable> =
            program.members_with_code(class).into_iter().map(|member| self.member(member)).collect();
        // Classes are listed in preorder, so those inside this one follow it.
        let inside = program
            .classes_in(self.file)
            .skip_while(|&other| other <= class)
            .take_while(|&other| program.nesting(other).any(|around| around == class));
        for nested in
            inside.filter(|&other| program.class(other).outer == Some(class) && !program.class(other).is_in_body())
        {
            self.scoped(|this| {
                this.bind(Bound::Class(class, None));
                members.extend(this.members_within(nested));
            });
        }
        members
    }

    fn member(&mut self, member: Member) -> Callable {
        let (program, class) = (self.program, member.class());
        let Some((_, declaration)) = program.class(class).source() else { return Callable::default() };
        let mut callable = Callable {
            member: Some(member),
            span: program.member_span(member),
            result: Type::Void,
            ..Callable::default()
        };
        let (is_static, mark, this_span) = match member {
            Member::Method(method) => {
                let signature = program.signature(method);
                let written = program.method_declaration(method).map(|(_, written)| written);
                callable.span = written.map_or(callable.span, |written| written.name.span);
                let span = written
                    .and_then(|written| written.receiver.as_ref())
                    .map_or(callable.span, |receiver| receiver.name.span);
                let mark =
                    if program.method(method).is_constructor() { signature.result.mark() } else { signature.receiver };
                callable.result = self.settings.apply(&signature.result);
                (program.method(method).is_static(), mark, span)
            }
            Member::Field(field) => (program.field(field).flags.has(Flags::STATIC), None, declaration.name_span),
            Member::Initializer(_, index) => {
                (declaration.initializers[index as usize].is_static, None, declaration.name_span)
            }
        };
        let own_type = self.settings.own_type(program, class).graded(mark);
        callable.this =
            (!is_static).then(|| self.parameter(Identifier { name: "this".into(), span: this_span }, own_type));
        let inner = Context { scope: self.context.scope, class: Some(class), result: callable.result.clone() };
        let outer = std::mem::replace(&mut self.context, inner);
        self.bind(Bound::Class(class, callable.this));
        callable.body = match member {
            Member::Method(method) => {
                for (written, ty) in
                    program.written_parameters(method).iter().zip(&program.signature(method).parameters)
                {
                    callable.parameters.push(self.parameter(written.name, self.settings.apply(ty)));
                }
                self.bind_all(&callable.parameters);
                self.method_body(method, &callable)
            }
            Member::Field(field) => {
                let written = &declaration.fields[field.index as usize];
                let target = self.own_field(field, callable.this, written.variable.name.span);
                let value = written.initializer.as_ref().map(|value| self.expression(value, Some(&target.ty)));
                value.map(|value| assignment(target, value)).into_iter().collect()
            }
            Member::Initializer(_, index) => self.block(&declaration.initializers[index as usize].body),
        };
        self.context = outer;
        callable
    }

    fn method_body(&mut self, id: MethodId, callable: &Callable) -> Vec<Stmt> {
        let (program, span) = (self.program, callable.span);
        let method = program.method(id);
        let written = program.method_declaration(id).map(|(_, written)| written);
        let statements = written.and_then(|written| written.body.as_deref()).unwrap_or_default();
        let mut body = Vec::new();
        if method.is_constructor() && !statements.iter().any(|statement| matches!(statement, tree::Stmt::Delegate(_))) {
            body.extend(self.implicit_super(id.class, span).map(Stmt::Expr));
        }
        body.extend(self.block(statements));
        let components = program.instance_fields(id.class);
        let place = |field| program.field_declaration(field).map_or(span, |(_, written)| written.name.span);
        match method.implicit {
            Some(Implicit::ToString | Implicit::HashCode) => {
                let operand = |field| {
                    let read = self.own_field(field, callable.this, place(field));
                    self.call_unless_plain(read, method.name)
                };
                let operands = components.map(operand).collect();
                body.push(Stmt::Return(Some(Expr::new(
                    span,
                    callable.result.bare().clone(),
                    ExprKind::Operator(operands),
                ))));
            }
            Some(Implicit::Accessor(field)) => {
                body.push(Stmt::Return(Some(self.own_field(field, callable.this, place(field)))))
            }
            _ if method.implicit == Some(Implicit::CanonicalConstructor)
                || written.is_some_and(|written| written.is_compact) =>
            {
                for (field, &parameter) in components.zip(&callable.parameters) {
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
        Expr::new(span, self.settings.apply(self.program.field_type(field)), ExprKind::Field(receiver, field))
    }
}

fn assignment(target: Expr, value: Expr) -> Stmt {
    Stmt::Expr(Expr::new(
        target.span.to(value.span),
        target.ty.bare().clone(),
        ExprKind::Assign(Box::new([target, value])),
    ))
}
