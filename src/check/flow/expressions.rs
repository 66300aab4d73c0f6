//! Passes demands down through expressions, in the order in which Java evaluates them.

use super::*;
use crate::model::FieldId;
use crate::model::body::Unresolved;
use crate::syntax::tree::Flags;

impl<'f> Flow<'f, '_, '_> {
    pub fn value(&mut self, expr: &'f Expr, demand: DemandId) {
        self.lower(expr, Ask { demand, spends: true });
    }

    /// The value goes into a position of type `target`.
    pub fn pass_to(&mut self, expr: &'f Expr, target: &Type, demand: DemandId) {
        self.convert(expr, target);
        let demand = self.seen_as(expr, target, demand);
        self.value(expr, demand);
        if target.primitive().is_some() && expr.ty.primitive().is_none() {
            self.may_throw();
        }
    }

    /// Something is learned about the value, and that must meet `demand`.
    pub fn observe(&mut self, expr: &'f Expr, demand: DemandId) {
        let ask = self.observation(demand);
        self.lower(expr, ask);
    }

    /// The paper has no free observations.
    pub fn observation(&mut self, of: DemandId) -> Ask {
        match self.pass.checker.is_strict {
            true => Ask { demand: of, spends: true },
            false => Ask { demand: self.demand(Demand::Observed { of }), spends: false },
        }
    }

    pub fn lower(&mut self, expr: &'f Expr, ask: Ask) {
        let (demand, span) = (ask.demand, expr.span);
        match &expr.kind {
            ExprKind::Free => {}
            ExprKind::Variable(variable) => self.access(*variable, ask, span),
            ExprKind::Field(receiver, field) => self.field(expr, receiver.as_deref(), *field, ask),
            ExprKind::Length(array) => self.observe(array, demand),
            ExprKind::Index(parts) => {
                let of_array = self.element_read(&expr.ty, ask, span);
                self.lower(&parts[0], of_array);
                self.value(&parts[1], demand);
            }
            ExprKind::Call(call) => self.call(expr, call, demand),
            ExprKind::NewArray { lengths, elements } => {
                // The length can be read back, so it takes the demand on the array.
                let of_length = self.demand(Demand::Stored {
                    of: demand,
                    grade: self.pass.checker.top(),
                    field: None,
                    object: None,
                });
                lengths.iter().for_each(|length| self.value(length, of_length));
                let element = self.body.resolve(&expr.ty).element().cloned().unwrap_or_default();
                for value in elements {
                    let demand =
                        self.fixed(self.pass.checker.grade_or_top(element.mark()), Reason::Element, value.span);
                    self.pass_to(value, &element, demand);
                }
            }
            ExprKind::Operator(operands) => operands.iter().for_each(|operand| self.value(operand, demand)),
            ExprKind::Identity(operands) => operands.iter().for_each(|operand| self.observe(operand, demand)),
            ExprKind::Not(_) | ExprKind::ShortCircuit { .. } | ExprKind::Test(_) => {
                let otherwise = self.condition(expr, demand);
                self.merge(otherwise);
            }
            ExprKind::Conditional(parts) => {
                let (otherwise, join) = (self.branch(&parts[0]), self.node());
                self.lower(&parts[1], ask);
                self.link(join);
                self.resume(otherwise);
                self.lower(&parts[2], ask);
                self.merge(join);
            }
            ExprKind::Cast(operand) if let Some(copy) = self.faithful_copy(operand, &expr.ty) => {
                self.call(expr, copy, demand)
            }
            ExprKind::Cast(operand) => {
                self.convert(operand, &self.cast_target(operand, &expr.ty));
                self.supply(self.pass.checker.grade_or_top(expr.ty.mark()), demand, Source::Value, span);
                let demand = if ask.spends { self.seen_as(operand, &expr.ty, demand) } else { demand };
                self.lower(operand, Ask { demand, ..ask });
            }
            ExprKind::Assign(parts) => self.assignment(&parts[0], &parts[1], false, demand),
            ExprKind::Update(parts) => self.assignment(&parts[0], &parts[1], true, demand),
            ExprKind::Closure(index) => self.closure(&self.body.closures[*index], demand),
            ExprKind::Switch(switch) => self.switch(switch, Some(ask)),
            ExprKind::Unresolved(unresolved) => self.unresolved(unresolved),
        }
        if !expr.alternatives().is_empty() && !expr.ty.is_unknown() {
            self.convert(expr, &expr.ty);
        }
        let is_quiet = match &expr.kind {
            ExprKind::Free | ExprKind::Variable(_) | ExprKind::Identity(_) | ExprKind::Assign(_) => true,
            // A bound method reference checks its receiver for null, as does unboxing.
            ExprKind::Closure(index) => self.body.closures[*index].setup.is_empty(),
            ExprKind::Conditional(parts) => {
                expr.ty.primitive().is_none() || parts[1..].iter().all(|part| part.ty.primitive().is_some())
            }
            _ => false,
        };
        if !is_quiet {
            self.may_throw();
        }
    }

    /// Goes on where the condition is true. Gives the node at which it is false.
    pub fn condition(&mut self, condition: &'f Expr, demand: DemandId) -> NodeId {
        let otherwise = self.node();
        match &condition.kind {
            ExprKind::Not(operand) => {
                let then = self.condition(operand, demand);
                self.link(otherwise);
                self.resume(then);
            }
            ExprKind::ShortCircuit { stops_at, operands } => {
                let (then, tested) = (self.node(), self.tested(demand, condition.span));
                for operand in operands {
                    let failed = self.condition(operand, tested);
                    if *stops_at {
                        self.link(then);
                        self.resume(failed);
                    } else {
                        self.forward(failed, otherwise);
                    }
                }
                self.link(if *stops_at { otherwise } else { then });
                self.resume(then);
            }
            ExprKind::Conditional(parts) => {
                let (second, then) = (self.branch(&parts[0]), self.node());
                for (index, part) in parts[1..].iter().enumerate() {
                    if index > 0 {
                        self.resume(second);
                    }
                    let failed = self.condition(part, demand);
                    self.forward(failed, otherwise);
                    self.link(then);
                }
                self.resume(then);
            }
            ExprKind::Test(test) => {
                self.test_subject(&test.0, test.1, demand);
                self.matched(&test.2, otherwise);
            }
            _ => {
                self.pass_to(condition, &Type::BOOLEAN, demand);
                if condition.truth != Some(true) {
                    self.link(otherwise);
                }
                self.region.at.take_if(|_| condition.truth == Some(false));
            }
        }
        otherwise
    }

    /// What a read of the field, which has type `ty` here, asks of its receiver.
    pub fn field_read(&mut self, field: FieldId, ty: &Type, ask: Ask, span: Span) -> Ask {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let declared = program.field_type(field).mark();
        self.pass.require_readable(span, declared);
        let ask = Ask { demand: self.out_of_variable(program.field_type(field), ty, ask.demand, span), ..ask };
        if declared.is_none() {
            // Typed by a type variable, it supplies that variable's grade.
            self.supply(checker.grade_or_top(ty.mark()), ask.demand, Source::Field(field), span);
        }
        let grade = checker.field_grade(field);
        if grade == Grade::Top {
            return self.observation(ask.demand);
        }
        let is_static = program.field(field).flags.has(Flags::STATIC);
        let cap =
            if checker.is_strict && is_static { grade } else { checker.algebra.supply_through(checker.top(), grade) };
        self.supply(cap, ask.demand, Source::Field(field), span);
        Ask { demand: self.demand(Demand::Read { of: ask.demand, grade, field: Some(field) }), ..ask }
    }

    /// Something that also decides a branch is used even if its value is thrown away.
    fn tested(&mut self, demand: DemandId, span: Span) -> DemandId {
        if matches!(self.graph.demands[demand], Demand::NonZero { .. }) {
            return demand;
        }
        let non_zero = self.demand(Demand::NonZero { reason: Reason::Condition, span });
        self.demand(Demand::Each(vec![demand, non_zero]))
    }

    /// A cast of a fresh, empty array has no other view of it to disagree with.
    fn cast_target(&self, operand: &Expr, target: &Type) -> Type {
        let is_empty_array = matches!(&operand.kind, ExprKind::NewArray { elements, .. } if elements.is_empty());
        if is_empty_array { operand.ty.clone() } else { target.clone() }
    }

    fn field(&mut self, expr: &Expr, receiver: Option<&'f Expr>, field: FieldId, ask: Ask) {
        let (program, ty) = (self.pass.program, self.body.resolve(&expr.ty));
        let mut of_receiver = self.field_read(field, &ty, ask, expr.span);
        let Some(receiver) = receiver else { return };
        if program.field(field).flags.has(Flags::STATIC) {
            let demand = self.discarded(expr.span);
            of_receiver = self.observation(demand);
        } else if !program.class(field.class).is_checked() {
            let contents = self.pass.contents(&self.body.resolve(&receiver.ty));
            self.cap_by_contents(&contents, &ty, ask.demand, program.field(field).name, expr.span);
        }
        self.lower(receiver, of_receiver);
    }

    fn element_read(&mut self, element: &Type, ask: Ask, span: Span) -> Ask {
        let checker = self.pass.checker;
        let grade = checker.grade_or_top(self.body.resolve(element).mark());
        if grade == Grade::Top {
            return self.observation(ask.demand);
        }
        self.supply(checker.algebra.supply_through(Grade::Top, grade), ask.demand, Source::Element, span);
        Ask { demand: self.demand(Demand::Read { of: ask.demand, grade, field: None }), ..ask }
    }

    /// `result` is the demand on the assignment's own value. An update also reads its target.
    fn assignment(&mut self, target: &'f Expr, value: &'f Expr, is_update: bool, result: DemandId) {
        let checker = self.pass.checker;
        let ty = self.body.resolve(&target.ty);
        let (stored, definition) = match &target.kind {
            ExprKind::Variable(variable) => self.definition(*variable, value.span),
            ExprKind::Field(receiver, field) => {
                self.pass.require_readable(target.span, self.pass.program.field_type(*field).mark());
                // Any alias may hold the object at any grade, except while it is being constructed.
                let is_static = self.pass.program.field(*field).flags.has(Flags::STATIC);
                let object = receiver
                    .as_deref()
                    .filter(|_| !is_static)
                    .and_then(|receiver| self.under_construction(receiver))
                    .unwrap_or(checker.top());
                let of = self.fixed(object, Reason::Store(*field), value.span);
                let grade = ty.mark().map_or(checker.field_grade(*field), |mark| checker.grades.of(mark));
                let demand = if checker.is_strict && is_static {
                    self.fixed(grade, Reason::Store(*field), value.span)
                } else {
                    self.demand(Demand::Stored { of, grade, field: Some(*field), object: None })
                };
                (demand, None)
            }
            ExprKind::Index(_) => (self.fixed(checker.grade_or_top(ty.mark()), Reason::Element, value.span), None),
            ExprKind::Unresolved(unresolved) => {
                (self.unrestricted(Reason::Unresolved(unresolved.name.name), value.span), None)
            }
            _ => (self.unrestricted(Reason::Element, value.span), None),
        };
        let demand = if self.is_discarded(result) { stored } else { self.demand(Demand::Sum(stored, result)) };
        if is_update {
            self.value(target, demand);
            self.value(value, demand);
            self.may_throw();
        } else {
            self.store_place(target, stored);
            self.pass_to(value, &ty, demand);
        }
        match (definition, &target.kind) {
            (Some(definition), _) => self.merge(definition),
            (None, ExprKind::Variable(_)) => {}
            (None, _) => self.may_throw(),
        }
    }

    /// Evaluates the object or array that is stored into.
    fn store_place(&mut self, target: &'f Expr, stored: DemandId) {
        let untouched = self.discarded(target.span);
        match &target.kind {
            ExprKind::Field(Some(receiver), _) if self.under_construction(receiver).is_some() => {}
            ExprKind::Field(Some(receiver), field) => {
                let slot = if let ExprKind::Variable(variable) = receiver.kind { self.slot(variable) } else { None };
                let is_loan = slot.is_some_and(|slot| self.graph.slots[slot].budget == Budget::Borrowed);
                if is_loan && self.pass.program.field_type(*field).mark().is_some() {
                    let demand = self.fixed(Grade::ZERO, Reason::Store(*field), target.span);
                    self.value(receiver, demand);
                } else {
                    self.observe(receiver, untouched);
                }
            }
            ExprKind::Index(parts) => {
                self.observe(&parts[0], untouched);
                // Which element changed can be read back, so the index is as visible as the elements.
                self.value(&parts[1], stored);
            }
            ExprKind::Variable(_) | ExprKind::Field(None, _) => {}
            _ => self.value(target, untouched),
        }
    }

    fn under_construction(&self, receiver: &Expr) -> Option<Grade> {
        let (this, grade) = self.region.construction?;
        matches!(receiver.kind, ExprKind::Variable(variable) if variable == this).then_some(grade)
    }

    fn unresolved(&mut self, unresolved: &'f Unresolved) {
        let name = unresolved.name;
        if let Some(namesake) = self.pass.graded_namesake(unresolved) {
            self.pass.report(name.span, ViolationKind::UnresolvedNamesake { name: name.name, namesake });
            // That report stands for the operands too.
            let demand = self.fixed(Grade::ZERO, Reason::Unresolved(name.name), name.span);
            unresolved.operands.iter().for_each(|operand| self.observe(operand, demand));
        } else {
            for operand in &unresolved.operands {
                let demand = self.unrestricted(Reason::Unresolved(name.name), operand.span);
                self.pass_to(operand, &Type::Unknown, demand);
            }
        }
        if let Some(class) = unresolved.anonymous {
            let demand = self.unrestricted(Reason::Unresolved(name.name), name.span);
            self.instantiate_local(class, demand);
        }
    }
}
