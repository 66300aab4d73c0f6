//! Resolves simple and dotted names to variables, fields and classes.

use super::resolver::{Bound, Resolver};
use super::unfinished::Qualifier;
use super::*;
use crate::model::Declared;
use crate::model::constants::Constant;
use crate::syntax::tree::{self, Flags};

impl<'a> Resolver<'a> {
    pub fn qualifier(&mut self, expr: &'a tree::Expr) -> Qualifier {
        let program = self.program;
        match &expr.kind {
            tree::ExprKind::Name(name) => match self.variable_or_field(*name, expr.span) {
                Some(value) => Qualifier::Value(value),
                None => program
                    .type_named(*name, self.scope(expr.span))
                    .map_or_else(|| Qualifier::Path(vec![*name]), Qualifier::Type),
            },
            tree::ExprKind::Field(owner, member) => match self.qualifier(owner) {
                Qualifier::Value(receiver) => {
                    Qualifier::Value(self.field_of(receiver, *member, expr.span))
                }
                Qualifier::Type(ty) => {
                    let class = program.upper_bound(&ty).class();
                    if let Some(field) =
                        class.and_then(|class| program.find_field(class, member.name))
                    {
                        return Qualifier::Value(self.field(None, field, *member, expr.span));
                    }
                    match class.and_then(|class| program.member_class(class, member.name)) {
                        Some(nested) => Qualifier::Type(Type::raw(nested)),
                        None => {
                            Qualifier::Value(self.unresolved(expr.span, *member, ty, Vec::new()))
                        }
                    }
                }
                Qualifier::Path(mut path) => {
                    path.push(member.name);
                    let class = program
                        .leading_qualified_class(&path)
                        .filter(|(_, rest)| rest.is_empty());
                    class
                        .map(|(class, _)| Qualifier::Type(Type::raw(class)))
                        .unwrap_or(Qualifier::Path(path))
                }
            },
            tree::ExprKind::Type(written) => {
                Qualifier::Type(self.written(written, Program::used_type))
            }
            _ => Qualifier::Value(self.expression(expr, None)),
        }
    }

    pub fn value_of(&mut self, qualifier: Qualifier, span: Span) -> Expr {
        let path = match qualifier {
            Qualifier::Value(value) => return value,
            Qualifier::Type(_) => Vec::new(),
            Qualifier::Path(path) => path,
        };
        // By convention the names before a capitalised one are a package's, and no members.
        let first = path
            .iter()
            .position(|name| name.starts_with(char::is_uppercase))
            .unwrap_or(0);
        // The name may be a field that `this` inherits from a class that we cannot see.
        let program = self.program;
        let heir = self.instance(span, |class| {
            !path.is_empty() && program.has_unknown_ancestor(class)
        });
        let start = heir.unwrap_or(Expr::new(span, Type::Unknown, ExprKind::Free));
        path[first..].iter().fold(start, |owner, &name| {
            self.unresolved(span, Identifier { name, span }, Type::Unknown, vec![owner])
        })
    }

    /// `this`, or the nearest enclosing instance whose class passes the test.
    pub fn instance(&mut self, span: Span, is_wanted: impl Fn(ClassId) -> bool) -> Option<Expr> {
        let found = self.in_scope().find_map(|bound| match bound {
            Bound::Class(class, this) if is_wanted(class) => Some((class, this)),
            _ => None,
        });
        found.map(|(class, this)| self.instance_of(class, this, span))
    }

    /// The outer object of a member class is unrestricted, since creating the inner one demanded that.
    pub fn instance_of(&mut self, class: ClassId, this: Option<VariableId>, span: Span) -> Expr {
        match this {
            Some(this) => self.mention(this, span),
            None => Expr::new(
                span,
                self.settings.own_type(self.program, class),
                ExprKind::Free,
            ),
        }
    }

    pub fn this(&mut self, qualifier: Option<&tree::Expr>, span: Span) -> Expr {
        let wanted = qualifier.map_or(self.context.class, |name| {
            self.program.class_by_path(&name.path()?, self.scope(span))
        });
        self.instance(span, |class| Some(class) == wanted)
            .unwrap_or(Expr::new(span, Type::Unknown, ExprKind::Free))
    }

    /// `this`, typed as the superclass or as the named interface.
    pub fn super_instance(&mut self, qualifier: Option<&tree::Expr>, span: Span) -> Expr {
        let program = self.program;
        let interface = self.named_interface(qualifier, span);
        let mut this = self.this(qualifier.filter(|_| interface.is_none()), span);
        let ancestor =
            interface.or_else(|| program.superclass(program.upper_bound(&this.ty).class()?));
        this.ty = self
            .settings
            .apply(
                &ancestor
                    .and_then(|ancestor| program.as_super(&this.ty, ancestor))
                    .unwrap_or_default(),
            )
            .graded(this.ty.mark());
        this
    }

    /// If the expression is `super`, the type of the `this` that it stands for.
    pub fn type_behind_super(&self, expr: &tree::Expr) -> Option<Type> {
        let tree::ExprKind::Super(qualifier) = &expr.kind else {
            return None;
        };
        let outer = qualifier
            .as_deref()
            .filter(|&name| self.named_interface(Some(name), expr.span).is_none());
        let class = match outer {
            Some(name) => self
                .program
                .class_by_path(&name.path()?, self.scope(expr.span)),
            None => self.context.class,
        };
        Some(self.settings.own_type(self.program, class?))
    }

    fn named_interface(&self, qualifier: Option<&tree::Expr>, span: Span) -> Option<ClassId> {
        let named = self
            .program
            .class_by_path(&qualifier?.path()?, self.scope(span))?;
        self.program
            .class(named)
            .kind
            .is_interface()
            .then_some(named)
    }

    pub fn unresolved(
        &mut self,
        span: Span,
        name: Identifier,
        owner: Type,
        mut operands: Vec<Expr>,
    ) -> Expr {
        operands
            .iter_mut()
            .for_each(|operand| self.fit(operand, &Type::Unknown));
        let unresolved = Unresolved {
            name,
            owner,
            candidates: Vec::new(),
            operands,
            anonymous: None,
        };
        Expr::new(
            span,
            Type::Unknown,
            ExprKind::Unresolved(Box::new(unresolved)),
        )
    }

    pub fn constant(&self, expr: &tree::Expr) -> Option<Constant> {
        let local = |name| match self.binding_of(name)? {
            Bound::Variable(_, variable) => Some(
                self.facts
                    .get(&variable)
                    .and_then(|(value, _)| value.clone()),
            ),
            Bound::Class(..) => None,
        };
        self.program.constant(expr, self.scope(expr.span), &local)
    }

    pub fn can_access(&self, flags: Flags, owner: ClassId) -> bool {
        let program = self.program;
        let Some(class) = self.context.class.filter(|_| !flags.has(Flags::PUBLIC)) else {
            return true;
        };
        if flags.has(Flags::PRIVATE) {
            return program.outermost(class) == program.outermost(owner);
        }
        program.class(class).package == program.class(owner).package
            || (flags.has(Flags::PROTECTED)
                && program
                    .nesting(class)
                    .any(|class| program.is_subclass(class, owner)))
    }

    /// The variable of this name, or the class that has a field of this name.
    fn binding_of(&self, name: Name) -> Option<Bound> {
        self.in_scope().find(|bound| match *bound {
            Bound::Variable(known, _) => known == name,
            Bound::Class(class, _) => self.program.find_field(class, name).is_some(),
        })
    }

    fn variable_or_field(&mut self, name: Name, span: Span) -> Option<Expr> {
        let program = self.program;
        let (receiver, field) = match self.binding_of(name) {
            Some(Bound::Variable(_, variable)) => return Some(self.mention(variable, span)),
            Some(Bound::Class(class, this)) => {
                let field = program.find_field(class, name)?;
                (
                    (!program.field(field).flags.has(Flags::STATIC))
                        .then(|| self.instance_of(class, this, span)),
                    field,
                )
            }
            None => {
                let mut imported = program
                    .static_importers(self.file, name)
                    .filter_map(|class| program.find_field(class, name));
                (
                    None,
                    imported.find(|&field| {
                        program.field(field).flags.has(Flags::STATIC)
                            && self.can_access(program.field(field).flags, field.class)
                    })?,
                )
            }
        };
        Some(self.field(receiver, field, Identifier { name, span }, span))
    }

    fn field_of(&mut self, receiver: Expr, member: Identifier, span: Span) -> Expr {
        let program = self.program;
        let bounds = program.upper_bounds(&receiver.ty);
        if member.name == "length" && bounds.iter().any(|bound| bound.element().is_some()) {
            return Expr::new(span, Type::INT, ExprKind::Length(Box::new(receiver)));
        }
        match bounds
            .iter()
            .find_map(|bound| program.find_field(bound.class()?, member.name))
        {
            Some(field) => self.field(Some(receiver), field, member, span),
            None => self.unresolved(span, member, receiver.ty.clone(), vec![receiver]),
        }
    }

    fn field(
        &mut self,
        receiver: Option<Expr>,
        field: FieldId,
        name: Identifier,
        span: Span,
    ) -> Expr {
        self.note(name.span, Reference::Field(field));
        let ty = self.field_type(receiver.as_ref().map(|receiver| &receiver.ty), field);
        Expr::new(span, ty, ExprKind::Field(receiver.map(Box::new), field))
    }

    pub fn field_type(&self, receiver: Option<&Type>, field: FieldId) -> Type {
        let program = self.program;
        let declared = &*self.declared(Declared::Field(field), program.field_type(field));
        let owner = receiver
            .filter(|_| !program.field(field).flags.has(Flags::STATIC))
            .and_then(|receiver| self.view(receiver, field.class));
        self.settings.apply(&owner.map_or_else(
            || declared.clone(),
            |owner| program.seen_from(&owner, declared),
        ))
    }

    /// A receiver's type as the class that declares a member, with wildcards captured.
    pub fn view(&self, receiver: &Type, class: ClassId) -> Option<Type> {
        let program = self.program;
        if program.type_variables(class).is_empty() {
            return Some(Type::raw(class));
        }
        program
            .upper_bounds(receiver)
            .iter()
            .find_map(|bound| program.as_super(&program.capture(bound), class))
    }
}
