//! Resolves expressions. One is first opened, then fitted to its target type, then settled.

use super::resolver::Resolver;
use super::*;
use crate::model::constants::Constant;
use crate::syntax::tree::{self, Literal, Operator, Primitive, UnaryOperator};

impl<'a> Resolver<'a> {
    /// Resolves an expression to the end.
    pub fn expression(&mut self, expr: &'a tree::Expr, target: Option<&Type>) -> Expr {
        self.settled(|this| {
            let mut resolved = match (&expr.kind, target) {
                (tree::ExprKind::ArrayInitializer(elements), Some(target)) => {
                    this.array_of(elements, target, expr.span)
                }
                _ => this.open(expr),
            };
            if let Some(target) = target {
                this.fit(&mut resolved, target);
            }
            resolved
        })
    }

    pub fn settled(&mut self, open: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let extent = self.extent();
        let mut resolved = open(self);
        self.resolve_pending(extent.pending);
        self.inference.solve_since(extent.unknowns);
        self.settle(&mut resolved);
        resolved
    }

    pub fn condition(&mut self, expr: &'a tree::Expr) -> Expr {
        let mut resolved = self.expression(expr, Some(&Type::BOOLEAN));
        if !matches!(
            resolved.kind,
            ExprKind::Not(_)
                | ExprKind::ShortCircuit { .. }
                | ExprKind::Conditional(_)
                | ExprKind::Call(_)
        ) && let Some(Constant::Boolean(value)) = self.constant(expr)
        {
            resolved.truth = Some(value);
        }
        resolved
    }

    /// Resolves what does not depend on the target type. Unknowns and lambdas are left for later.
    pub fn open(&mut self, expr: &'a tree::Expr) -> Expr {
        let (program, span) = (self.program, expr.span);
        let (ty, kind) = match &expr.kind {
            tree::ExprKind::Literal(Literal::Primitive(primitive)) => {
                (Type::Primitive(*primitive), ExprKind::Free)
            }
            tree::ExprKind::Literal(Literal::String) => {
                (Type::raw(program.known.string), ExprKind::Free)
            }
            tree::ExprKind::Literal(Literal::Null) => (Type::Null, ExprKind::Free),
            tree::ExprKind::Name(_) | tree::ExprKind::Field(..) | tree::ExprKind::Type(_) => {
                let qualifier = self.qualifier(expr);
                return self.value_of(qualifier, span);
            }
            tree::ExprKind::This(qualifier) => return self.this(qualifier.as_deref(), span),
            tree::ExprKind::Super(qualifier) => {
                return self.super_instance(qualifier.as_deref(), span);
            }
            tree::ExprKind::Index(parts) => {
                let (array, index) = (
                    self.expression(&parts[0], None),
                    self.expression(&parts[1], Some(&Type::INT)),
                );
                return self.index(array, index, span);
            }
            tree::ExprKind::Call(call) => return self.call(call, span),
            tree::ExprKind::New(new) => return self.new_object(new, span),
            tree::ExprKind::NewArray(new) => {
                let ty = self.written(&new.ty, Program::used_type);
                if let Some(tree::Expr {
                    kind: tree::ExprKind::ArrayInitializer(elements),
                    ..
                }) = &new.initializer
                {
                    return self.array_of(elements, &ty, span);
                }
                let lengths = new
                    .lengths
                    .iter()
                    .map(|length| self.expression(length, Some(&Type::INT)))
                    .collect();
                (
                    ty,
                    ExprKind::NewArray {
                        lengths,
                        elements: Vec::new(),
                    },
                )
            }
            tree::ExprKind::ArrayInitializer(elements) => {
                return self.array_of(elements, &Type::Unknown, span);
            }
            tree::ExprKind::Unary(UnaryOperator::Not, operand) => (
                Type::BOOLEAN,
                ExprKind::Not(Box::new(self.condition(operand))),
            ),
            tree::ExprKind::Unary(_, operand) => {
                let operand = self.expression(operand, None);
                (
                    self.promoted(&operand.ty, &Type::INT),
                    ExprKind::Operator(vec![operand]),
                )
            }
            tree::ExprKind::Update(target) => {
                let target = self.target(target);
                (
                    target.ty.bare().clone(),
                    ExprKind::Update(Box::new([
                        target,
                        Expr::new(span, Type::INT, ExprKind::Free),
                    ])),
                )
            }
            tree::ExprKind::Binary(first, rest) => return self.binary(first, rest),
            tree::ExprKind::Assign(None, parts) => {
                let target = self.target(&parts[0]);
                let value = self.expression(&parts[1], Some(&target.ty));
                self.remember_source(&target, &value);
                (
                    target.ty.bare().clone(),
                    ExprKind::Assign(Box::new([target, value])),
                )
            }
            tree::ExprKind::Assign(Some(operator), parts) => {
                return Expr {
                    divides: matches!(operator, Operator::Divide | Operator::Remainder),
                    ..self.compound_assignment(parts, span)
                };
            }
            tree::ExprKind::Conditional(parts) => {
                let condition = self.condition(&parts[0]);
                let [then, otherwise] =
                    [(&parts[1], true), (&parts[2], false)].map(|(branch, truth)| {
                        self.scoped(|this| {
                            this.bind_when(&condition, truth);
                            this.open_alternative(branch)
                        })
                    });
                return self.choice(
                    span,
                    ExprKind::Conditional(Box::new([condition, then, otherwise])),
                );
            }
            tree::ExprKind::Cast(cast) => {
                let ty = self.written(&cast.0, Program::used_type);
                // Only a lambda takes its type from a cast.
                let operand = self.settled(|this| {
                    let mut operand = this.open(&cast.1);
                    if !matches!(operand.kind, ExprKind::Call(_)) {
                        this.fit(&mut operand, &ty);
                    }
                    operand
                });
                (program.mention(ty), ExprKind::Cast(Box::new(operand)))
            }
            tree::ExprKind::InstanceOf(test) => (Type::BOOLEAN, self.test(&test.0, &test.1)),
            tree::ExprKind::Lambda(lambda) => return self.lambda(lambda, span),
            tree::ExprKind::MethodReference(owner, name) => {
                return self.method_reference(owner, *name, span);
            }
            tree::ExprKind::Switch(switch) => {
                let switch = self.switch(switch, true);
                return self.choice(span, ExprKind::Switch(switch));
            }
            tree::ExprKind::ClassLiteral(written) => {
                let named = program.boxed(&program.plain_type(written, self.scope(span)));
                let named = if named.is_void() {
                    program
                        .class_named("java.lang.Void")
                        .map_or(Type::Unknown, Type::raw)
                } else {
                    named
                };
                (
                    Type::Class(program.known.class, [named].into_iter().collect()),
                    ExprKind::Free,
                )
            }
            tree::ExprKind::Invalid => (Type::Unknown, ExprKind::Free),
        };
        Expr::new(span, ty, kind)
    }

    /// Opens a branch of a conditional or of a switch expression.
    pub fn open_alternative(&mut self, expr: &'a tree::Expr) -> Expr {
        let mut opened = self.open(expr);
        if opened.ty.primitive() == Some(Primitive::Int)
            && let Some(Constant::Int(number)) = self.constant(expr)
        {
            opened.number = Some(number);
        }
        opened
    }

    /// Tells an open expression the type that it flows into.
    pub fn fit(&mut self, expr: &mut Expr, target: &Type) {
        match &mut expr.kind {
            ExprKind::Closure(index) => return self.aim(*index, target),
            ExprKind::Conditional(_) | ExprKind::Switch(_) if expr.ty.primitive().is_none() => {
                for alternative in expr.alternatives_mut() {
                    self.fit(alternative, target);
                }
                // A fresh array among them may have taken the target's grade.
                if expr.ty.element().is_some() && !target.is_open() {
                    expr.ty = self.common_type(expr.alternatives());
                }
                return;
            }
            // Nothing else refers to a fresh array, so its elements can take the target's grade.
            ExprKind::NewArray { .. } => self.fit_fresh_array(expr, target),
            ExprKind::Call(call)
                if self
                    .program
                    .signature(call.method)
                    .result
                    .element()
                    .is_some_and(|element| element.has_mark(MarkValue::Poly)) =>
            {
                self.fit_fresh_array(expr, target);
            }
            _ => {}
        }
        if expr.ty.is_open() || target.is_open() {
            self.inference.add_source(target, self.apparent_type(expr));
            if !target.is_unknown() {
                // `@Poly` describes a call, and must not end up in an inferred type.
                self.inference
                    .is_compatible(&expr.ty, &target.without(MarkValue::Poly), true);
            }
        }
    }

    fn fit_fresh_array(&mut self, array: &mut Expr, target: &Type) {
        let is_new = matches!(array.kind, ExprKind::NewArray { .. });
        array.ty = match (array.ty.element(), target.element()) {
            // The grade is still to be inferred, and is whatever the unknown gets.
            (Some(own), Some(unknown @ Type::Inferred(_)))
                if !own.has_marks()
                    && own.primitive().is_none()
                    && (is_new || self.program.is_plain_value(own)) =>
            {
                self.inference.is_subtype(own, unknown);
                self.inference
                    .add_source(unknown, self.apparent_type(array));
                Type::array(unknown.clone())
            }
            _ => adopt_elements(&array.ty, target),
        };
    }

    pub fn index(&mut self, array: Expr, index: Expr, span: Span) -> Expr {
        match self.program.upper_bound(&array.ty).element() {
            Some(element) => Expr::new(
                span,
                self.settings.apply(element),
                ExprKind::Index(Box::new([array, index])),
            ),
            None => self.unresolved(
                span,
                Identifier {
                    name: "[]".into(),
                    span,
                },
                Type::Unknown,
                vec![array, index],
            ),
        }
    }

    fn settle(&mut self, expr: &mut Expr) {
        if expr.alternatives().is_empty() {
            expr.ty = self.inference.solve(&expr.ty);
        } else if expr.ty.is_unknown() {
            expr.alternatives_mut()
                .iter_mut()
                .for_each(|alternative| self.settle(alternative));
            expr.ty = self.common_type(expr.alternatives());
        }
    }

    fn choice(&mut self, span: Span, kind: ExprKind) -> Expr {
        let mut choice = Expr::new(span, Type::Unknown, kind);
        if !choice
            .alternatives()
            .iter()
            .any(|alternative| alternative.ty.is_open())
        {
            choice.ty = self.common_type(choice.alternatives());
        }
        choice
    }

    fn common_type(&self, alternatives: &[Expr]) -> Type {
        let program = self.program;
        let primitives: Option<Vec<Primitive>> = alternatives
            .iter()
            .map(|alternative| program.unboxed(&alternative.ty))
            .collect();
        match primitives {
            Some(primitives)
                if !alternatives
                    .iter()
                    .all(|alternative| alternative.ty.bare() == alternatives[0].ty.bare()) =>
            {
                // An `int` constant takes the narrower type of the other branch, if it fits in that.
                let decisive = primitives
                    .iter()
                    .zip(alternatives)
                    .filter(|(_, expr)| expr.number.is_none())
                    .map(|(&primitive, _)| primitive);
                let widest = decisive.reduce(|left, right| {
                    if left.min(right).widens_to(left.max(right)) {
                        left.max(right)
                    } else {
                        Primitive::Int
                    }
                });
                let holds_all = |primitive: &Primitive| {
                    alternatives
                        .iter()
                        .filter_map(|expr| expr.number)
                        .all(|number| match primitive {
                            Primitive::Byte => i8::try_from(number).is_ok(),
                            Primitive::Short => i16::try_from(number).is_ok(),
                            Primitive::Char => u16::try_from(number).is_ok(),
                            _ => true,
                        })
                };
                Type::Primitive(widest.filter(holds_all).unwrap_or(Primitive::Int))
            }
            Some(_) if !alternatives.is_empty() => alternatives[0].ty.bare().clone(),
            _ => program.least_upper_bound(
                &alternatives
                    .iter()
                    .map(|alternative| program.boxed(&alternative.ty))
                    .collect::<Vec<_>>(),
            ),
        }
    }

    fn array_of(&mut self, elements: &'a [tree::Expr], ty: &Type, span: Span) -> Expr {
        let element = ty.element().cloned().unwrap_or_default();
        let elements = elements
            .iter()
            .map(|value| self.expression(value, Some(&element)))
            .collect();
        Expr::new(
            span,
            ty.bare().clone(),
            ExprKind::NewArray {
                lengths: Vec::new(),
                elements,
            },
        )
    }

    fn target(&mut self, target: &'a tree::Expr) -> Expr {
        let target = self.expression(target, None);
        if let ExprKind::Variable(variable) = target.kind {
            self.variable_mut(variable).is_assigned = true;
        }
        target
    }

    fn compound_assignment(&mut self, [target, operand]: &'a [tree::Expr; 2], span: Span) -> Expr {
        let (target, operand) = (self.target(target), self.expression(operand, None));
        let operand = self.call_unless_plain(operand, "toString".into());
        let ty = target.ty.bare().clone();
        if self.program.is_plain_value(&ty) || ty.is_unknown() {
            if self.apparent_type(&operand).mark().is_some() {
                self.remember_source(&target, &operand);
            }
            return Expr::new(span, ty, ExprKind::Update(Box::new([target, operand])));
        }
        // `object += "text"` is too rare to model, so nothing restricted may take part.
        self.unresolved(
            span,
            Identifier {
                name: "+=".into(),
                span,
            },
            Type::Unknown,
            vec![target, operand],
        )
    }

    fn binary(&mut self, first: &'a tree::Expr, rest: &'a [(Operator, tree::Expr)]) -> Expr {
        let is_logical = |operator| matches!(operator, Operator::And | Operator::Or);
        let mut left = if rest.first().is_some_and(|step| is_logical(step.0)) {
            self.condition(first)
        } else {
            self.expression(first, None)
        };
        let scope = self.context.scope;
        for (index, (operator, right)) in rest.iter().enumerate() {
            let span = first.span.to(right.span);
            if !is_logical(*operator) {
                let right = self.expression(right, None);
                left = self.operation(*operator, left, right, span);
                continue;
            }
            let stops_at = *operator == Operator::Or;
            let mut operands = match left.kind {
                ExprKind::ShortCircuit { operands, .. }
                    if index > 0 && rest[index - 1].0 == *operator =>
                {
                    operands
                }
                _ => {
                    self.context.scope = scope;
                    if index > 0 && !is_logical(rest[index - 1].0) {
                        left.truth = self.constant_prefix(first, &rest[..index]);
                    }
                    vec![left]
                }
            };
            operands
                .last()
                .into_iter()
                .for_each(|last| self.bind_when(last, !stops_at));
            operands.push(self.condition(right));
            left = Expr::new(
                span,
                Type::BOOLEAN,
                ExprKind::ShortCircuit { stops_at, operands },
            );
        }
        self.context.scope = scope;
        left
    }

    /// The value of the start of a chain, such as `LEVEL > 2` in `LEVEL > 2 && ready()`.
    fn constant_prefix(
        &self,
        first: &tree::Expr,
        steps: &[(Operator, tree::Expr)],
    ) -> Option<bool> {
        let value = steps
            .iter()
            .try_fold(self.constant(first)?, |left, (operator, right)| {
                left.combine(*operator, self.constant(right)?)
            })?;
        if let Constant::Boolean(truth) = value {
            Some(truth)
        } else {
            None
        }
    }

    fn operation(
        &mut self,
        operator: Operator,
        mut left: Expr,
        mut right: Expr,
        span: Span,
    ) -> Expr {
        use Operator::*;
        let program = self.program;
        let is_string =
            |expr: &Expr| program.upper_bound(&expr.ty).class() == Some(program.known.string);
        let ty = match operator {
            Add if is_string(&left)
                || is_string(&right)
                || left.ty.is_unknown()
                || right.ty.is_unknown() =>
            {
                let ty = if is_string(&left) || is_string(&right) {
                    Type::raw(program.known.string)
                } else {
                    Type::Unknown
                };
                (left, right) = (
                    self.call_unless_plain(left, "toString".into()),
                    self.call_unless_plain(right, "toString".into()),
                );
                ty
            }
            Equal | NotEqual if left.ty.primitive().or(right.ty.primitive()).is_none() => {
                return Expr::new(
                    span,
                    Type::BOOLEAN,
                    ExprKind::Identity {
                        is_equal: matches!(operator, Equal),
                        operands: Box::new([left, right]),
                    },
                );
            }
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => Type::BOOLEAN,
            ShiftLeft | ShiftRight | ShiftRightUnsigned => self.promoted(&left.ty, &Type::INT),
            _ => self.promoted(&left.ty, &right.ty),
        };
        let divides = left.divides || matches!(operator, Divide | Remainder);
        let mut operands = match left.kind {
            ExprKind::Operator(operands) => operands,
            _ => vec![left],
        };
        operands.push(right);
        Expr {
            divides,
            ..Expr::new(span, ty, ExprKind::Operator(operands))
        }
    }

    fn promoted(&self, left: &Type, right: &Type) -> Type {
        match (self.program.unboxed(left), self.program.unboxed(right)) {
            (Some(Primitive::Boolean), _) | (_, Some(Primitive::Boolean)) => Type::BOOLEAN,
            (Some(left), Some(right)) => Type::Primitive(left.max(right).max(Primitive::Int)),
            _ => Type::Unknown,
        }
    }
}

fn adopt_elements(array: &Type, target: &Type) -> Type {
    match (array.element(), target.element()) {
        (Some(own), Some(wanted)) if !wanted.has_mark(MarkValue::Poly) => Type::array(
            adopt_elements(own, wanted).graded(
                own.mark()
                    .filter(|mark| !mark.is_of_class)
                    .or(wanted.mark()),
            ),
        ),
        _ => array.clone(),
    }
}
