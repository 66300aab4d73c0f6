//! The state of resolving one member: variables in scope, and work that waits for a target type.

use super::inference::{Inference, Snapshot};
use super::unfinished::{Context, Pending};
use super::*;
use crate::model::Scope;
use crate::model::constants::Constant;
use crate::syntax::tree;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub struct Resolver<'a> {
    pub program: &'a Program,
    pub file: FileId,
    /// The statements of the member, if its file holds them unparsed.
    pub deferred: &'a [tree::Stmt],
    pub settings: Settings,
    pub proposals: Option<&'a Proposals<'a>>,
    pub inference: Inference<'a>,
    pub variables: IndexVec<VariableId, Variable>,
    pub closures: IndexVec<ClosureId, Closure>,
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
    pub may_have_openings: bool,
    /// The results of the switch expressions being resolved, innermost last.
    pub yields: Vec<Vec<Expr>>,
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

impl<'a> Resolver<'a> {
    pub fn new(
        program: &'a Program,
        file: FileId,
        deferred: &'a [tree::Stmt],
        settings: Settings,
        proposals: Option<&'a Proposals<'a>>,
    ) -> Self {
        Resolver {
            program,
            file,
            deferred,
            settings,
            proposals,
            inference: Inference::new(program),
            variables: IndexVec::new(),
            closures: IndexVec::new(),
            classes: Vec::new(),
            graded_types: Vec::new(),
            references: Vec::new(),
            pending: Vec::new(),
            bindings: Vec::new(),
            context: Context::default(),
            facts: FxHashMap::default(),
            previews: FxHashMap::default(),
            is_previewing: false,
            may_have_openings: false,
            yields: Vec::new(),
        }
    }

    pub fn scope(&self, span: Span) -> Scope {
        Scope {
            file: self.file,
            class: self.context.class,
            offset: span.start,
        }
    }

    /// What is in scope, innermost first.
    pub fn in_scope(&self) -> impl Iterator<Item = Bound> {
        let at = |scope: usize| self.bindings.get(scope.checked_sub(1)?);
        std::iter::successors(at(self.context.scope), move |binding| at(binding.outer))
            .map(|binding| binding.bound)
    }

    pub fn bind(&mut self, bound: Bound) {
        self.bindings.push(Binding {
            bound,
            outer: self.context.scope,
        });
        self.context.scope = self.bindings.len();
    }

    pub fn bind_all(&mut self, variables: &[VariableId]) {
        variables.iter().for_each(|&variable| {
            self.bind(Bound::Variable(self.variables[variable].name, variable))
        });
    }

    pub fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.context.scope;
        let resolved = resolve(self);
        self.context.scope = scope;
        resolved
    }

    pub fn temporary(&mut self, span: Span, ty: Type) -> VariableId {
        // Interning it each time would take a lock that all threads share.
        static NAMELESS: LazyLock<Name> = LazyLock::new(Name::default);
        self.variables.push(Variable {
            name: *NAMELESS,
            span,
            ty,
            is_parameter: false,
            is_written: false,
            is_assigned: false,
            mentions: 0,
        })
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
            tree::TypeKind::Inferred => given
                .bare()
                .clone()
                .graded(self.program.honour(self.file, &written.ty.annotations)),
            _ => self.written(&written.ty, Program::declared_type),
        };
        let variable = self.temporary(written.name.span, ty);
        let created = self.variable_mut(variable);
        (created.name, created.is_written) = (written.name.name, written.name.name != "_");
        variable
    }

    pub fn variable_mut(&mut self, variable: VariableId) -> &mut Variable {
        &mut self.variables[variable]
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
        resolve: fn(&Program, &tree::TypeRef, Scope) -> Type,
    ) -> Type {
        let ty = self
            .settings
            .apply(&resolve(self.program, written, self.scope(written.span)));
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
        Extent {
            unknowns: self.inference.snapshot(),
            pending: self.pending.len(),
        }
    }
}
