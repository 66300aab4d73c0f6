//! The variables of a body: which have a budget, and where they get a value.

use super::*;

impl<'f> Typing<'f, '_> {
    pub fn declare(&mut self, id: VariableId) {
        let variable = self.body.variable(id);
        let mark = self.body.resolve(&variable.ty).mark();
        if variable.is_written {
            let allowed = [
                (MarkValue::Poly, self.region.is_poly),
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
            Some(mark) => Some(Budget::Declared(self.pass.rules.grades.of(mark))),
            None => (!variable.is_parameter).then_some(Budget::Inferred),
        };
        self.bind(id, budget);
    }

    pub fn bind(&mut self, variable: VariableId, budget: Option<Budget>) {
        self.bindings[variable] = match budget {
            None | Some(Budget::Declared(Grade::Top | Grade::Triv | Grade::Error)) => {
                Binding::Unrestricted
            }
            Some(budget) => {
                let declared = self.body.variable(variable);
                let slot = self.graph.slots.push(Slot {
                    name: declared.name,
                    span: declared.span,
                    mark: self.body.resolve(&declared.ty).mark(),
                    budget,
                    age: self.builder.graph.next_node(),
                    accesses: Vec::new(),
                });
                self.builder.emit(Event::Define(slot));
                self.builder.follow(variable);
                Binding::Slot(slot)
            }
        };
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

    pub fn access_slot(&mut self, slot: SlotId, Ask { demand, spends }: Ask, span: Span) {
        let node = self.builder.emit(Event::Access(Access {
            slot,
            demand,
            spends,
            site: self.site(span),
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
        let definition = self.builder.later(Event::Define(slot));
        let demand = match self.graph.slots[slot].budget {
            Budget::Inferred => self.demand(Demand::Local { slot, definition }),
            Budget::Declared(grade) => self.fixed(grade, reason, span),
            Budget::Borrowed => self.fixed(self.pass.rules.top(), reason, span),
        };
        (demand, Some(definition))
    }
}
