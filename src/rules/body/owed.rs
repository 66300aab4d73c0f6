//! The owed fields of `this`, each of which is a variable of its own, and values that owe nothing.

use super::*;
use crate::model::FieldId;
use crate::resolve::{Call, Stmt};
use crate::syntax::lexer::tokens_in;

/// With no slot where the receiver's grade leaves the field unrestricted.
pub type OwedField = (FieldId, Option<SlotId>);

impl<'f> Typing<'f, '_> {
    /// `receiver` is the budget of `this`.
    pub fn bind_owed_fields(&mut self, callable: &Callable, this: VariableId, receiver: Budget) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let Some(member) = callable.member else {
            return;
        };
        let is_construction = self.region.construction.is_some();
        if let Binding::Slot(slot) = self.bindings[this] {
            let slot = &mut self.graph.slots[slot];
            slot.may_be_dropped = is_construction || rules.is_owed_class(member.class());
            self.builder.keep_past_return(slot.held);
        }
        let mut fields = Vec::new();
        for field in rules.owed_fields(member.class()) {
            let budget = match receiver {
                Budget::Declared(grade) if !grade.is_symbolic() => {
                    Budget::Declared(rules.algebra.mult(grade, rules.field_grade(field)))
                }
                Budget::Inferred => Budget::Inferred,
                _ => Budget::Borrowed,
            };
            let (name, mark) = (program.field(field).name, program.field_type(field).mark());
            let slot = self.new_slot(name, self.body.variable(this).span, mark, budget);
            if let Some(slot) = slot {
                self.graph.slots[slot].field = Some(field);
                self.builder.keep_past_return(self.graph.slots[slot].held);
                let is_initializer = !matches!(member, Member::Method(_));
                if is_construction && !(is_initializer && self.is_set_before(field, member)) {
                    self.release(slot);
                }
            }
            fields.push((field, slot));
        }
        if !fields.is_empty() {
            self.owed_fields.insert(this, fields);
            if !callable.body.iter().any(is_delegation) {
                self.take_over_fields(None);
            }
        }
    }

    /// After `this(…)` or `super(…)`, the object holds what other code has stored. A call of `Object`'s
    /// constructor is not written out.
    pub fn take_over_fields(&mut self, call: Option<&Call>) {
        let (Some((this, _)), Some(own)) = (self.region.construction, self.region.method) else {
            return;
        };
        for (field, slot) in self.owed_fields.get(&this).cloned().unwrap_or_default() {
            let is_set = call.is_some_and(|call| call.method.class == own.class)
                || self.is_set_before(field, Member::Method(own));
            if let Some(slot) = slot.filter(|_| is_set) {
                let span = call.map_or(self.graph.slots[slot].span, |call| call.name_span);
                let definition = self.defining(slot, span);
                self.builder.merge(definition);
            }
        }
    }

    /// A final field cannot be named before it is set.
    fn is_set_before(&self, field: FieldId, member: Member) -> bool {
        let program = self.pass.program;
        let (text, name) = (
            program.file(self.body.file).text(),
            program.field(field).name,
        );
        let sets_it = |other: Member| match other {
            Member::Field(own) => own == field,
            Member::Initializer(..) => {
                tokens_in(text, program.member_span(other)).any(|token| name == token.text)
            }
            Member::Method(_) => false,
        };
        let is_earlier = |other: Member| match (other, member) {
            (_, Member::Method(_)) => true,
            (Member::Field(other), Member::Field(own)) => other.index < own.index,
            _ => program.member_span(other).start < program.member_span(member).start,
        };
        let mut others = program.members_with_code(member.class()).into_iter();
        field.class != member.class() || others.any(|other| sets_it(other) && is_earlier(other))
    }

    /// Nothing unless the expression reads an owed field through `this`.
    pub fn owed_field(&self, expr: &Expr) -> Option<OwedField> {
        let ExprKind::Field(Some(receiver), field) = &expr.kind else {
            return None;
        };
        let ExprKind::Variable(this) = receiver.kind else {
            return None;
        };
        let fields = self.owed_fields.get(&this)?;
        fields.iter().copied().find(|(own, _)| own == field)
    }

    /// Tells whether the field is owed, and so has been dealt with.
    pub fn read_owed_field(&mut self, expr: &'f Expr, field: FieldId, ask: Ask) -> bool {
        let (rules, span) = (self.pass.rules, expr.span);
        if !self.builder.has_landmarks()
            || !rules.is_owed(self.pass.program.field_type(field).mark())
        {
            return false;
        }
        let ExprKind::Field(receiver, _) = &expr.kind else {
            return false;
        };
        let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
        let of_receiver = match self.owed_field(expr) {
            // Whoever pays for the object once has not paid for all that the method takes it to hold.
            Some(_) if matches!(subject, Some(Subject::Receiver(_) | Subject::UsedOnce(..))) => {
                Ask::spending(self.unrestricted(Reason::Store(field), span))
            }
            Some((_, slot)) => {
                slot.into_iter()
                    .for_each(|slot| self.ask_of_slot(slot, ask, span));
                return true;
            }
            None => {
                if !rules.takes_debts_over(field) {
                    self.pass.report(span, ViolationKind::OwedFieldRead(field));
                }
                let demand = self.fixed(Grade::Error, Reason::Store(field), span);
                match rules.is_owed_field(field) {
                    true => Ask::spending(demand),
                    false => self.observation(demand),
                }
            }
        };
        if let Some(receiver) = receiver {
            self.expression(receiver, of_receiver);
        }
        true
    }

    /// Handing `this` on uses all its owed fields.
    pub fn hand_on_fields(&mut self, this: VariableId, ask: Ask, span: Span) {
        let Some(fields) = self
            .owed_fields
            .get(&this)
            .filter(|_| ask.cost != Cost::Observation)
        else {
            return;
        };
        let through_super = self.super_call.take();
        for (field, slot) in fields.clone() {
            let Some(slot) = slot else { continue };
            let is_unknown_to =
                |method: &MethodId| !self.pass.program.is_subclass(method.class, field.class);
            let demand = match through_super.filter(is_unknown_to) {
                // That code may call an override, which uses the field too.
                Some(method) => match self.pass.failure_of(Subject::HandedOn(method), Grade::ONE) {
                    Some(_) => self.fixed(Grade::ONE, Reason::HandedOn(method), span),
                    None => continue,
                },
                None => self.demand(Demand::Stored {
                    of: ask.demand,
                    grade: self.pass.rules.field_grade(field),
                    field: None,
                    object: None,
                }),
            };
            self.access_slot(slot, demand, true, span);
        }
    }

    /// A record pattern uses the record once, and must then pay for each owed component. Gives
    /// the grade of that use, if there are any.
    pub fn take_apart(&mut self, record: &Expr, bound: &[(FieldId, DemandId)]) -> Option<Grade> {
        let rules = self.pass.rules;
        let class = bound.first()?.0.class;
        let fields = rules.owed_fields(class);
        let mark = self
            .pass
            .program
            .class_mark(class)
            .filter(|_| !fields.is_empty())?;
        let one = rules
            .algebra
            .coerce(Grade::ONE, rules.grades.of(mark).kind()?)?;
        for field in fields {
            let demand = match bound.iter().find(|(own, _)| *own == field) {
                Some(&(_, demand)) => demand,
                None => self.discarded(record.span),
            };
            self.supply(
                rules.field_grade(field),
                demand,
                Source::Field(field),
                record.span,
            );
        }
        Some(one)
    }

    /// The variable that the expression names or assigns owes nothing from here on.
    pub fn release_value(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.release_variable(*variable),
            ExprKind::Assign(parts) => self.release_value(&parts[0]),
            ExprKind::Cast(operand) => self.release_value(operand),
            _ => {
                if let Some((_, Some(slot))) = self.owed_field(expr) {
                    self.release(slot);
                }
            }
        }
    }

    pub fn release_variable(&mut self, variable: VariableId) {
        if let Binding::Slot(slot) = self.bindings[variable] {
            self.release(slot);
        }
    }

    fn release(&mut self, slot: SlotId) {
        if self.builder.has_landmarks() {
            self.builder.emit(Event::Release(slot));
        }
    }
}

fn is_delegation(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(Expr { kind: ExprKind::Call(call), .. }) if call.kind == CallKind::Delegate)
}
