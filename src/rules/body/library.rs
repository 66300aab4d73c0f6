//! What calls into libraries do with grades: the meaning of stubs, and what unstubbed members may expose.

use super::calls::Checked;
use super::*;
use crate::model::{FunctionResult, ParameterUse, Signature};
use crate::resolve::{Call, Stmt};
use crate::syntax::tree::Name;

impl<'f> Typing<'f, '_> {
    /// A closure that a stub describes. Any other function was checked where it was made, as if its
    /// parameters and its result were unrestricted.
    pub fn function_argument(
        &mut self,
        checked: &Checked<'f, '_>,
        index: usize,
        demand: DemandId,
    ) -> bool {
        let (call, poly) = (checked.call, checked.poly);
        let ParameterUse::Runs { is_fed, result } = checked.signature.use_of(index) else {
            return false;
        };
        let (argument, fed) = (&call.arguments[index], poly.fed.filter(|_| is_fed));
        let ExprKind::Closure(closure) = argument.kind else {
            let shown = self.unrestricted(Reason::Argument(call.method, index), argument.span);
            if let Some(Demand::Each(demands)) = fed.map(|fed| &mut self.graph.demands[fed]) {
                demands.push(shown);
            }
            return false;
        };
        let result_demand = match result {
            FunctionResult::Tested => Some(self.demand(Demand::NonZero {
                reason: Reason::Condition,
                span: argument.span,
            })),
            FunctionResult::Yielded if checked.signature.result.has_mark(MarkValue::Poly) => {
                Some(self.each_part_of(poly.of_arguments))
            }
            FunctionResult::Yielded | FunctionResult::AsDeclared => None,
        };
        self.closure(
            &self.body.closures[closure],
            demand,
            Region {
                result_demand,
                fed,
                ..Region::default()
            },
        );
        true
    }

    /// A `@Poly` argument of a stubbed method, which is read through and through but not kept.
    pub fn stubbed_argument(
        &mut self,
        call: &'f Call,
        signature: &Signature,
        index: usize,
        poly: DemandId,
    ) {
        let (program, argument) = (self.pass.program, &call.arguments[index]);
        let is_plain = |argument: &Expr| {
            let ty = self.body.resolve(&argument.ty);
            program.is_plain_value(ty.element().unwrap_or(&ty))
        };
        let is_packed = matches!(argument.kind, ExprKind::NewArray { .. })
            && argument.ty.has_mark(MarkValue::Poly);
        let runs_foreign_code = match signature.uses[index] {
            ParameterUse::Writes if self.body.resolve(&argument.ty).element().is_some() => {
                let demand = self.discarded(argument.span);
                return self.observe(argument, demand);
            }
            // Anything but an array is written by calling its methods.
            ParameterUse::Writes => {
                let demand = self.unrestricted(Reason::Argument(call.method, index), argument.span);
                return self.spend(argument, demand);
            }
            // `a.equals(b)` hands `b` to `a`'s code, so one object of unknown code affects both.
            ParameterUse::Compared => call
                .arguments
                .iter()
                .zip(&signature.uses)
                .any(|(other, used)| *used == signature.uses[index] && !is_plain(other)),
            // Other arguments were replaced by the call itself; the elements of a whole array were not.
            ParameterUse::Calls(_) => {
                !is_packed && signature.parameters[index].element().is_some() && !is_plain(argument)
            }
            _ => {
                self.check_written(call, signature, argument);
                false
            }
        };
        let demand = if runs_foreign_code {
            self.unrestricted(Reason::Argument(call.method, index), argument.span)
        } else {
            poly
        };
        let name = program.member_name(Member::Method(call.method));
        match &argument.kind {
            ExprKind::NewArray { elements, .. } if is_packed => elements
                .iter()
                .for_each(|element| self.read_through(element, demand, name)),
            _ => {
                let demand = self.seen_as(argument, &call.parameters[index], demand);
                self.read_through(argument, demand, name)
            }
        }
    }

    /// A library member may expose graded contents through a result that does not have their grade.
    pub fn expose_contents(
        &mut self,
        call: &Call,
        signature: &Signature,
        result: &Type,
        demand: DemandId,
        span: Span,
    ) {
        let program = self.pass.program;
        let is_checked = program.class(call.method.class).is_checked()
            && !program.shows_type_arguments(call.method);
        let is_reported = !signature.is_described && program.held_by(&call.owner).is_some();
        if is_checked || signature.is_freed || is_reported {
            return;
        }
        let mut contents = self.pass.contents(&self.exposed_owner(call, signature));
        for (index, argument) in call
            .arguments
            .iter()
            .enumerate()
            .filter(|_| !contents.is_empty())
        {
            if !self.pass.takes_any_array(&signature.parameters[index])
                || self.is_fresh_array(argument)
            {
                continue;
            }
            let is_closure = matches!(argument.kind, ExprKind::Closure(_));
            let held = self.pass.contents(&self.body.resolve(if is_closure {
                &call.parameters[index]
            } else {
                &argument.ty
            }));
            if let Some(&grade) = contents.iter().find(|grade| !held.contains(grade)) {
                self.pass.report(
                    argument.span,
                    ViolationKind::Conversion {
                        reason: None,
                        from: Some(grade),
                        to: None,
                        is_unresolved: false,
                    },
                );
            }
        }
        for argument in call
            .type_arguments
            .iter()
            .map(|argument| self.body.resolve(argument))
        {
            contents.extend(
                self.pass
                    .rules
                    .grades
                    .of_slot(argument.mark())
                    .into_iter()
                    .chain(self.pass.contents(&argument)),
            );
        }
        if !result.is_void() {
            self.cap_by_contents(
                &contents,
                result,
                demand,
                self.pass.program.member_name(Member::Method(call.method)),
                span,
            );
        }
    }

    pub fn cap_by_contents(
        &mut self,
        contents: &[Grade],
        result: &Type,
        demand: DemandId,
        member: Name,
        span: Span,
    ) {
        for &grade in contents {
            if self.pass.rules.grades.of_slot(result.mark()) != Some(grade)
                && !self.pass.contents(result).contains(&grade)
            {
                self.supply(grade, demand, Source::Contents(member), span);
            }
        }
    }

    /// The call under a cast, if it copies an object and the cast keeps the grades inside that.
    pub fn faithful_copy(&self, operand: &'f Expr, target: &Type) -> Option<&'f Call> {
        let ExprKind::Call(call) = &operand.kind else {
            return None;
        };
        let signature = self.pass.program.signature(call.method);
        let is_faithful = || {
            let original = self.exposed_owner(call, signature);
            !self.pass.contents(&original).is_empty()
                && self.pass.difference(&original, target).is_none()
        };
        (signature.copies_receiver() && is_faithful()).then_some(call)
    }

    /// A copy has all that the object holds, even if `super` made it.
    fn exposed_owner(&self, call: &Call, signature: &Signature) -> Type {
        let whole = call.whole.as_ref().filter(|_| signature.copies_receiver());
        self.body.resolve(whole.unwrap_or(&call.owner))
    }

    /// Nothing else refers to the array that the argument is or makes.
    fn is_fresh_array(&self, argument: &Expr) -> bool {
        match &argument.kind {
            ExprKind::NewArray { .. } => true,
            ExprKind::Closure(index) => {
                matches!(&self.body.closures[*index].callable.body[..], [Stmt::Return(Some(made), _)] if self.is_fresh_array(made))
            }
            _ => false,
        }
    }

    /// What goes into a container, whole or element by element, is then seen with the grades inside its elements.
    fn check_written(&mut self, call: &Call, signature: &Signature, argument: &Expr) {
        let slot = self.written_slot(call, signature, &Type::Unknown);
        let Some(element) = &slot.filter(|element| !self.pass.contents(element).is_empty()) else {
            return;
        };
        let ty = self.body.resolve(&argument.ty);
        let fits_by_element = ty
            .slots()
            .first()
            .is_some_and(|own| self.pass.difference(own, element).is_none());
        if ty.primitive().is_none() && !fits_by_element {
            self.convert(argument, element);
        }
    }

    fn read_through(&mut self, value: &'f Expr, demand: DemandId, member: Name) {
        let ty = self.body.resolve(&value.ty);
        let leaves = if value.alternatives().is_empty() {
            std::slice::from_ref(value)
        } else {
            value.alternatives()
        };
        for grade in leaves
            .iter()
            .flat_map(|leaf| self.pass.contents(&self.body.resolve(&leaf.ty)))
            .collect::<Vec<_>>()
        {
            let grade = if grade == Grade::Poly(1) {
                Grade::POLY_COPIES
            } else {
                grade
            };
            self.supply(grade, demand, Source::Contents(member), value.span);
        }
        if ty.element().is_some() {
            self.observe(value, demand)
        } else {
            self.spend(value, demand)
        }
    }
}
