//! Passes demands down through expressions, in the order in which Java evaluates them.

use super::*;

use crate::model::FieldId;
use crate::resolve::Unresolved;
use crate::syntax::tree::Flags;

impl<'f> Typing<'f, '_> {
    pub fn spend(&mut self, expr: &'f Expr, demand: DemandId) {
        self.expression(expr, Ask::spending(demand));
    }

    /// The value goes into a position of type `target`.
    pub fn pass_to(&mut self, expr: &'f Expr, target: &Type, demand: DemandId) {
        let reason = match self.graph.demands[demand] {
            Demand::Stored {
                field: Some(field), ..
            } => Some(Reason::Store(field)),
            Demand::Fixed { reason, .. } => Some(reason),
            _ => None,
        };
        self.convert_as(
            expr,
            target,
            Passage {
                reason,
                ..Passage::default()
            },
        );
        let demand = self.seen_as(expr, target, demand);
        self.spend(expr, demand);
        if target.primitive().is_some() && expr.ty.primitive().is_none() {
            self.builder.may_throw(expr.span);
        }
    }

    /// Something is learned about the value, and that must meet `demand`.
    pub fn observe(&mut self, expr: &'f Expr, demand: DemandId) {
        let ask = self.observation(demand);
        self.expression(expr, ask);
    }

    /// The paper has no free observations.
    pub fn observation(&mut self, of: DemandId) -> Ask {
        match self.pass.rules.is_strict {
            true => Ask::spending(of),
            false => Ask {
                demand: self.demand(Demand::Observed { of }),
                cost: Cost::Observation,
            },
        }
    }

    pub fn expression(&mut self, expr: &'f Expr, ask: Ask) {
        let (demand, span) = (ask.demand, expr.span);
        match &expr.kind {
            ExprKind::Free => {}
            ExprKind::Variable(variable) => self.variable(*variable, ask, span),
            ExprKind::Field(receiver, field) => {
                self.field_access(expr, receiver.as_deref(), *field, ask)
            }
            ExprKind::Length(array) => self.observe(array, demand),
            ExprKind::Index(parts) => {
                let of_array = self.element_read(&expr.ty, ask, span);
                self.expression(&parts[0], of_array);
                self.spend(&parts[1], demand);
            }
            ExprKind::Call(call) => self.call(expr, call, demand),
            ExprKind::NewArray { lengths, elements } => {
                self.new_array(expr, lengths, elements, demand)
            }
            ExprKind::Operator(operands) => {
                let (outside, whole) = (self.builder.open_scope(), self.builder.flight());
                for operand in operands {
                    flow::in_flight(self, whole, |this| this.spend(operand, demand));
                }
                self.builder.land(outside);
            }
            ExprKind::Identity { operands, .. } => operands
                .iter()
                .for_each(|operand| self.observe(operand, demand)),
            ExprKind::Not(_) | ExprKind::ShortCircuit { .. } | ExprKind::Test(_) => {
                let otherwise = flow::condition(self, expr, Ask::spending(demand));
                self.builder.merge(otherwise);
            }
            ExprKind::Conditional(parts) => {
                flow::choice(self, parts, |this, branch| this.expression(branch, ask))
            }
            ExprKind::Cast(operand) if let Some(copy) = self.faithful_copy(operand, &expr.ty) => {
                self.call(expr, copy, demand)
            }
            ExprKind::Cast(operand) => self.cast(expr, operand, ask),
            ExprKind::Assign(parts) | ExprKind::Update(parts) => {
                self.assignment(expr, parts, demand)
            }
            ExprKind::Closure(index) => {
                self.closure(&self.body.closures[*index], demand, Region::default())
            }
            ExprKind::Switch(switch) => flow::switch(self, switch, Some(ask)),
            ExprKind::Unresolved(unresolved) => self.unresolved(unresolved),
        }
        if !expr.alternatives().is_empty() && !expr.ty.is_unknown() {
            self.convert(expr, &expr.ty);
        }
        self.builder.may_throw_in(expr);
        if let ExprKind::Call(call) = &expr.kind
            && call.kind == CallKind::Delegate
        {
            self.take_over_fields(Some(call));
        }
    }

    /// What a read of the field, which has type `ty` here, asks of its receiver.
    pub fn field_read(&mut self, field: FieldId, ty: &Type, ask: Ask, span: Span) -> Ask {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let declared = program.field_type(field).mark();
        self.pass.require_readable(span, declared);
        let ask = Ask {
            demand: self.out_of_variable(program.field_type(field), ty, ask.demand, span),
            ..ask
        };
        if declared.is_none() {
            // Typed by a type variable, it supplies that variable's grade.
            self.supply(
                rules.grade_or_top(ty.mark()),
                ask.demand,
                Source::Field(field),
                span,
            );
        }
        let grade = rules.field_grade(field);
        if grade == Grade::Top {
            return self.observation(ask.demand);
        }
        let is_static = program.field(field).flags.has(Flags::STATIC);
        let cap = if rules.is_strict && is_static {
            grade
        } else {
            rules.algebra.supply_through(rules.top(), grade)
        };
        self.supply(cap, ask.demand, Source::Field(field), span);
        Ask {
            demand: self.demand(Demand::Read {
                of: ask.demand,
                grade,
                field: Some(field),
            }),
            cost: rules.cost_through(grade, ask.cost),
        }
    }

    fn new_array(
        &mut self,
        expr: &Expr,
        lengths: &'f [Expr],
        elements: &'f [Expr],
        demand: DemandId,
    ) {
        // The length can be read back, so it takes the demand on the array.
        let of_length = self.demand(Demand::Stored {
            of: demand,
            grade: self.pass.rules.top(),
            field: None,
            object: None,
        });
        lengths
            .iter()
            .for_each(|length| self.spend(length, of_length));
        self.put_elements(expr, elements, Reason::Element);
    }

    pub fn put_elements(&mut self, array: &Expr, elements: &'f [Expr], reason: Reason) {
        let element = self
            .body
            .resolve(&array.ty)
            .element()
            .cloned()
            .unwrap_or_default();
        for value in elements {
            self.note_sink(element.mark(), value.span);
            let demand = self.fixed(self.pass.write_grade(&element), reason, value.span);
            self.pass_to(value, &element, demand);
        }
    }

    fn cast(&mut self, expr: &Expr, operand: &'f Expr, ask: Ask) {
        let (demand, span) = (ask.demand, expr.span);
        self.convert_as(
            operand,
            &self.cast_target(operand, &expr.ty),
            Passage {
                is_cast: true,
                ..Passage::default()
            },
        );
        let grade = self.pass.rules.grade_or_top(expr.ty.mark());
        self.supply_or_cap(grade, demand, Source::Value, span, true);
        let demand = if ask.cost == Cost::Use {
            self.seen_as(operand, &expr.ty, demand)
        } else {
            demand
        };
        self.expression(operand, Ask { demand, ..ask });
    }

    /// A cast of a fresh, empty array has no other view of it to disagree with.
    fn cast_target(&self, operand: &Expr, target: &Type) -> Type {
        let is_empty_array =
            matches!(&operand.kind, ExprKind::NewArray { elements, .. } if elements.is_empty());
        if is_empty_array {
            operand.ty.clone()
        } else {
            target.clone()
        }
    }

    fn element_read(&mut self, element: &Type, ask: Ask, span: Span) -> Ask {
        let rules = self.pass.rules;
        let grade = rules.grade_or_top(self.body.resolve(element).mark());
        if grade == Grade::Top {
            return self.observation(ask.demand);
        }
        self.supply(
            rules.algebra.supply_through(Grade::Top, grade),
            ask.demand,
            Source::Element,
            span,
        );
        Ask {
            demand: self.demand(Demand::Read {
                of: ask.demand,
                grade,
                field: None,
            }),
            ..ask
        }
    }

    /// `result` is the demand on the assignment's own value. An update also reads its target.
    fn assignment(&mut self, whole: &Expr, [target, value]: &'f [Expr; 2], result: DemandId) {
        let (rules, is_update) = (self.pass.rules, matches!(whole.kind, ExprKind::Update(_)));
        let ty = self.body.resolve(&target.ty);
        let (stored, definition) = match &target.kind {
            ExprKind::Variable(variable) => self.definition(*variable, value.span),
            ExprKind::Field(receiver, field) => {
                self.pass
                    .require_readable(target.span, self.pass.program.field_type(*field).mark());
                // Any alias may hold the object at any grade, except while it is being constructed.
                let is_static = self.pass.program.field(*field).flags.has(Flags::STATIC);
                let object = receiver
                    .as_deref()
                    .filter(|_| !is_static)
                    .and_then(|receiver| self.under_construction(receiver))
                    .unwrap_or(rules.top());
                let of = self.fixed(object, Reason::Store(*field), value.span);
                self.note_sink(ty.mark(), value.span);
                let grade = ty
                    .mark()
                    .map_or(rules.field_grade(*field), |mark| rules.grades.of(mark));
                let demand = if (rules.is_strict && is_static) || rules.takes_debts_over(*field) {
                    self.fixed(grade, Reason::Store(*field), value.span)
                } else {
                    self.demand(Demand::Stored {
                        of,
                        grade,
                        field: Some(*field),
                        object: None,
                    })
                };
                let owed = self.owed_field(target).and_then(|(_, slot)| slot);
                (demand, owed.map(|slot| self.defining(slot, value.span)))
            }
            ExprKind::Index(_) => (self.put_into(&ty, value.span), None),
            ExprKind::Unresolved(unresolved) => (
                self.unrestricted(Reason::Unresolved(unresolved.name.name), value.span),
                None,
            ),
            _ => (self.unrestricted(Reason::Element, value.span), None),
        };
        let demand = if self.is_discarded(result) {
            stored
        } else {
            self.demand(Demand::Sum(stored, result))
        };
        if is_update {
            self.spend(target, demand);
            self.spend(value, demand);
            self.builder.may_throw_in(whole);
        } else {
            // What is stored has arrived, whatever becomes of the assignment's own value.
            flow::with_flight(self, None, |this| {
                this.store_place(target, stored);
                this.pass_to(value, &ty, demand);
            });
        }
        self.builder.may_throw_in(target);
        if let Some(definition) = definition {
            self.builder.merge(definition);
        }
        if value.is_null() && !is_update {
            self.release_value(target);
        }
    }

    /// Evaluates the object or array that is stored into.
    fn store_place(&mut self, target: &'f Expr, stored: DemandId) {
        let untouched = self.discarded(target.span);
        match &target.kind {
            ExprKind::Field(Some(receiver), _) if self.under_construction(receiver).is_some() => {}
            ExprKind::Field(Some(receiver), field) => {
                let slot = if let ExprKind::Variable(variable) = receiver.kind {
                    self.slot(variable)
                } else {
                    None
                };
                let is_loan =
                    slot.is_some_and(|slot| self.graph.slots[slot].budget == Budget::Borrowed);
                if is_loan && self.pass.program.field_type(*field).mark().is_some() {
                    let demand = self.fixed(Grade::ZERO, Reason::Store(*field), target.span);
                    self.spend(receiver, demand);
                } else {
                    self.observe(receiver, untouched);
                }
            }
            ExprKind::Index(parts) => {
                self.observe(&parts[0], untouched);
                // Which element changed can be read back, so the index is as visible as the elements.
                self.spend(&parts[1], stored);
            }
            ExprKind::Variable(_) | ExprKind::Field(None, _) => {}
            _ => self.spend(target, untouched),
        }
    }

    fn under_construction(&self, receiver: &Expr) -> Option<Grade> {
        let (this, grade) = self.region.construction?;
        matches!(receiver.kind, ExprKind::Variable(variable) if variable == this).then_some(grade)
    }

    fn unresolved(&mut self, unresolved: &'f Unresolved) {
        let name = unresolved.name;
        if let Some(namesake) = self.pass.graded_namesake(unresolved) {
            self.pass.report(
                name.span,
                ViolationKind::UnresolvedNamesake {
                    name: name.name,
                    namesake,
                },
            );
            // That report stands for the operands too.
            let demand = self.fixed(Grade::ZERO, Reason::Unresolved(name.name), name.span);
            unresolved
                .operands
                .iter()
                .for_each(|operand| self.observe(operand, demand));
        } else {
            self.expose_to_missing(unresolved);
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
