//! The variables of a body: which have a budget, and where they get a value.

use super::*;
use crate::syntax::tree::Name;

impl<'f> Typing<'f, '_> {
    pub fn bind_parameters(&mut self, callable: &Callable) {
        let is_graded = |parameter: &VariableId| self.body.variable(*parameter).ty.mark().is_some();
        let is_constructor = self.region.construction.is_some();
        let may_differ = self.builder.has_landmarks() || callable.parameters.iter().any(is_graded);
        let constructor = self.region.method.filter(|_| is_constructor && may_differ);
        let stores = constructor.and_then(|constructor| self.pass.rules.stores(constructor));
        for (index, &parameter) in callable.parameters.iter().enumerate() {
            if let Some(field) = stores.as_ref().and_then(|stores| stores[index]) {
                // What is stored was demanded of the caller, at the grade of the object. A debt must still get there.
                let rules = self.pass.rules;
                let owed = self
                    .region
                    .construction
                    .filter(|_| rules.is_owed_field(field));
                let grade = owed.map(|(_, own)| rules.algebra.mult(own, rules.field_grade(field)));
                self.bind(parameter, grade.map(Budget::Declared));
            } else if self.is_asked_about(index) {
                self.bind_asked(parameter);
            } else if let Some(fed) = self.region.fed.filter(|_| {
                self.body
                    .resolve(&self.body.variable(parameter).ty)
                    .mark()
                    .is_none()
            }) {
                self.bind_fed(parameter, fed);
            } else {
                self.declare(parameter);
            }
        }
    }

    pub fn bind_this(&mut self, callable: &Callable) {
        let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
        let is_asked = matches!((subject, callable.member), (Some(Subject::Receiver(asked) | Subject::HandedOn(asked)), Some(Member::Method(own))) if asked == own);
        let Some(this) = callable.this else { return };
        let (rules, mark) = (self.pass.rules, self.body.variable(this).ty.mark());
        match (self.region.construction, self.region.method) {
            (Some((_, grade)), _) => self.bind(this, Some(Budget::Declared(grade))),
            _ if is_asked => self.bind_asked(this),
            (_, Some(own)) if rules.receiver_of(own, mark).is_none() => self.bind(this, None),
            _ => self.declare(this),
        }
        if self.builder.has_landmarks() {
            let budget = match self.bindings[this] {
                Binding::Slot(slot) => self.graph.slots[slot].budget,
                _ => Budget::Declared(Grade::Top),
            };
            self.bind_owed_fields(callable, this, budget);
        }
    }

    /// Whether a trial is about this parameter, of a method that the region implements.
    fn is_asked_about(&self, parameter: usize) -> bool {
        let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
        let (Some(Subject::UsedOnce(asked, index)), Some(own)) = (subject, self.region.method)
        else {
            return false;
        };
        index == Some(parameter)
            && (own == asked || self.pass.program.overridden(own).contains(&asked))
    }

    fn bind_asked(&mut self, variable: VariableId) {
        self.graph.asked.push(self.graph.slots.next_idx());
        self.bind(variable, Some(Budget::Inferred));
    }

    /// Like an ungraded field of the receiver, it supplies the receiver's grade times ⊤.
    fn bind_fed(&mut self, parameter: VariableId, fed: DemandId) {
        let (slot, definition) = (self.graph.slots.next_idx(), self.builder.graph.next_node());
        self.bind(parameter, Some(Budget::Inferred));
        let of = self.demand(Demand::Local { slot, definition });
        let observed = self.demand(Demand::Observed { of });
        if let Demand::Each(demands) = &mut self.graph.demands[fed] {
            demands.push(observed);
        }
    }

    pub fn declare(&mut self, id: VariableId) {
        let variable = self.body.variable(id);
        let mark = self.body.resolve(&variable.ty).mark();
        if variable.is_written {
            let allowed = [
                (MarkValue::Poly, self.region.poly.is_some()),
                (MarkValue::Borrowed, variable.is_parameter),
            ];
            self.pass.refuse_modifier(
                mark,
                &allowed
                    .iter()
                    .filter(|(_, is_allowed)| *is_allowed)
                    .map(|(value, _)| *value)
                    .collect::<Vec<_>>(),
            );
            self.pass.require_readable(variable.span, mark);
            let needs_grade = self
                .region
                .class
                .is_some_and(|class| self.pass.rules.needs_grades(class));
            self.pass.require(
                needs_grade,
                mark,
                variable.span,
                Position::Local,
                variable.name,
            );
        }
        let budget = match mark {
            Some(Mark {
                value: MarkValue::Borrowed,
                ..
            }) if variable.is_parameter => Some(Budget::Borrowed),
            Some(Mark {
                value: MarkValue::Poly,
                ..
            }) if let Some((grade, _)) = self.region.poly => Some(Budget::Declared(grade)),
            Some(mark) => Some(Budget::Declared(self.pass.rules.grades.of(mark))),
            None => (!variable.is_parameter).then_some(Budget::Inferred),
        };
        self.bind(id, budget);
        if !variable.is_parameter {
            self.release_variable(id);
        }
    }

    pub fn bind(&mut self, variable: VariableId, budget: Option<Budget>) {
        self.depths[variable] = self.region.depth;
        let declared = self.body.variable(variable);
        let slot = budget.and_then(|budget| {
            let mark = self.body.resolve(&declared.ty).mark();
            self.new_slot(declared.name, declared.span, mark, budget)
        });
        self.bindings[variable] = slot.map_or(Binding::Unrestricted, Binding::Slot);
    }

    /// Gives nothing if the budget has no limit.
    pub fn new_slot(
        &mut self,
        name: Name,
        span: Span,
        mark: Option<Mark>,
        budget: Budget,
    ) -> Option<SlotId> {
        if matches!(
            budget,
            Budget::Declared(Grade::Top | Grade::Triv | Grade::Error)
        ) {
            return None;
        }
        let slot = self.graph.slots.push(Slot {
            name,
            span,
            mark,
            budget,
            age: self.builder.graph.next_node(),
            accesses: Vec::new(),
            held: self.builder.follow(),
            implicit: self.implicit(),
            may_be_dropped: false,
            field: None,
        });
        self.builder.emit(Event::Define(slot));
        Some(slot)
    }

    pub fn slot(&mut self, variable: VariableId) -> Option<SlotId> {
        // A switch can jump over a declaration.
        if matches!(self.bindings[variable], Binding::Undeclared) {
            self.declare(variable);
        }
        if let Binding::Slot(slot) = self.bindings[variable] {
            Some(slot)
        } else {
            None
        }
    }

    /// Code that captures an accumulator may outlive the body, and `@Poly` means another grade in a
    /// region that has its own.
    pub fn check_capture(&mut self, variable: VariableId, span: Span) {
        let (declared, depth) = (&self.body.variable(variable).ty, self.depths[variable]);
        if depth >= self.region.depth || declared.slots().is_empty() {
            return;
        }
        let ty = self.body.resolve(declared);
        let is_accumulator = self.pass.program.held_by(&ty).is_some();
        let is_under_other_poly = self.region.poly.is_some_and(|(_, since)| since > depth);
        let mut marks = Vec::new();
        ty.inner_marks(&mut marks);
        for mark in marks {
            if let Some(grade) = self.pass.rules.grades.of_slot(Some(mark))
                && (is_accumulator || (is_under_other_poly && matches!(grade, Grade::Poly(_))))
            {
                self.pass.wishes.unrestricted.extend(mark.opening());
                self.pass.report(
                    span,
                    ViolationKind::Conversion {
                        reason: None,
                        from: Some(grade),
                        to: None,
                        is_unresolved: false,
                    },
                );
            }
        }
    }

    pub fn ask_of_slot(&mut self, slot: SlotId, Ask { demand, cost }: Ask, span: Span) {
        match (cost, self.graph.slots[slot].budget) {
            (Cost::UseUnlessCounted, Budget::Inferred) => {
                let uncounted = self.demand(Demand::Uncounted { of: demand });
                self.access_slot(slot, uncounted, true, span);
                self.access_slot(slot, demand, false, span);
            }
            (_, Budget::Declared(grade)) => {
                self.access_slot(slot, demand, cost.spends(grade), span)
            }
            _ => self.access_slot(slot, demand, cost == Cost::Use, span),
        }
    }

    pub fn access_slot(&mut self, slot: SlotId, demand: DemandId, spends: bool, span: Span) {
        let node = self.builder.emit(Event::Access(Access {
            slot,
            demand,
            spends,
            site: self.site(span),
            flight: self.builder.flight(),
        }));
        self.graph.slots[slot].accesses.extend(node);
    }

    /// Starts to give a variable a value. Gives the demand on the value, and the node to attach after it.
    pub fn definition(&mut self, variable: VariableId, span: Span) -> (DemandId, Option<NodeId>) {
        let declared = self.body.variable(variable);
        let reason = Reason::Variable(declared.name);
        let Some(slot) = self.slot(variable) else {
            let grade = self
                .pass
                .rules
                .grade_or_top(self.body.resolve(&declared.ty).mark());
            return (self.fixed(grade, reason, span), None);
        };
        let definition = self.defining(slot, span);
        let demand = match self.graph.slots[slot].budget {
            Budget::Inferred => self.demand(Demand::Local { slot, definition }),
            Budget::Declared(grade) => self.fixed(grade, reason, span),
            Budget::Borrowed => self.fixed(self.pass.rules.top(), reason, span),
        };
        (demand, Some(definition))
    }

    /// The node to attach once the value at `span` has been computed.
    pub fn defining(&mut self, slot: SlotId, span: Span) -> NodeId {
        let definition = self.builder.later(Event::Define(slot));
        if self.builder.has_landmarks() {
            self.graph.assigned.insert(definition, span);
        }
        definition
    }
}
