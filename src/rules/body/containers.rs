//! Containers that a body makes itself: fresh ones, accumulators, and those whose grade is proposed.

use super::*;
use crate::model::{ResultOrigin, Signature};
use crate::resolve::Call;
use crate::syntax::tree::Flags;

impl Typing<'_, '_> {
    /// The demand on what is put into a type argument or an element.
    pub fn put_into(&mut self, slot: &Type, span: Span) -> DemandId {
        self.note_sink(slot.mark(), span);
        self.fixed(self.pass.write_grade(slot), Reason::Element, span)
    }

    pub fn note_sink(&mut self, mark: Option<Mark>, span: Span) {
        let opening = mark.and_then(Mark::opening);
        self.pass
            .wishes
            .sinks
            .extend(opening.map(|opening| (span, opening)));
    }

    pub fn note_container(&mut self, mark: Option<Mark>, span: Span) {
        let opening = mark.and_then(Mark::opening);
        self.pass
            .wishes
            .containers
            .extend(opening.map(|opening| (span, opening)));
    }

    /// Only a use can call for a grade that the local's type does not show.
    pub fn keep_as_written_if_unused(&mut self, id: VariableId) {
        let variable = self.body.variable(id);
        if variable.mentions == 0 {
            let mut marks = Vec::new();
            variable.ty.inner_marks(&mut marks);
            let openings = marks.into_iter().filter_map(Mark::opening);
            let own = openings.filter(|opening| opening.offset == variable.span.start);
            self.pass.wishes.unrestricted.extend(own);
        }
    }

    /// Whether nothing else refers to the value.
    pub fn is_fresh(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::NewArray { .. } => true,
            // The only operator on an array is `clone()`.
            ExprKind::Operator(_) => expr.ty.element().is_some(),
            ExprKind::Call(call) => {
                let signature = self.pass.program.signature(call.method);
                let is_own_class = match call.kind {
                    CallKind::New(class) => class == call.method.class,
                    kind => kind == CallKind::Method,
                };
                is_own_class
                    && (signature.origin == ResultOrigin::Fresh || signature.makes_container())
            }
            _ => false,
        }
    }

    /// Contents of this grade are allowed only because the expression is fresh, so the overrides that
    /// it may reach must keep the stub's word.
    pub fn rely_on_freshness(&mut self, expr: &Expr, grade: Grade) {
        if let ExprKind::Call(call) = &expr.kind {
            self.rely_on_fresh_result(call, grade);
        }
    }

    pub fn rely_on_fresh_result(&mut self, call: &Call, grade: Grade) {
        let (program, method) = (self.pass.program, call.method);
        let is_overridable = program.method(method).has_receiver()
            && !program.method(method).flags.has(Flags::FINAL)
            && !program.class(method.class).flags.has(Flags::FINAL);
        if is_overridable
            && !program.class(method.class).is_checked()
            && call.whole.is_none()
            && let Some(leak) = self.pass.failure_of(Subject::Fresh(method), grade)
        {
            self.pass
                .report(call.name_span, ViolationKind::NotFresh { method, leak });
        }
    }

    /// Only a stub can say what a method does with what an accumulator holds.
    pub fn check_accumulators(&mut self, call: &Call, signature: &Signature, result: &Type) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let grade_in = |ty: &Type| rules.grades.of_slot(program.held_by(ty)?.mark());
        if !signature.is_described
            && let Some(grade) = grade_in(&self.body.resolve(&call.owner))
        {
            let method = call.method;
            self.pass
                .report(call.name_span, ViolationKind::Undescribed { method, grade });
        }
        if let Some(grade) = grade_in(result).filter(|_| signature.origin == ResultOrigin::Fresh) {
            self.rely_on_fresh_result(call, grade);
        }
    }
}
