//! What a call demands of its `@Poly` positions.

use super::*;
use crate::model::{ClassTrait, ParameterUse, ResultOrigin, Signature};
use crate::resolve::Call;

#[derive(Clone, Copy)]
pub struct PolyDemands {
    pub of_arguments: DemandId,
    pub of_receiver: DemandId,
    /// Gathers what fed functions demand of the receiver.
    pub fed: Option<DemandId>,
}

impl<'f> Typing<'f, '_> {
    pub fn poly_demands(
        &mut self,
        call: &Call,
        signature: &Signature,
        result: &Type,
        demand: DemandId,
        span: Span,
    ) -> PolyDemands {
        if !signature.is_poly() {
            return PolyDemands {
                of_arguments: demand,
                of_receiver: demand,
                fed: None,
            };
        }
        let of_result = self.demand_through_result(call, signature, result, demand, span);
        let written = self.written_slot(call, signature, result);
        let of_arguments = written.map_or(of_result, |slot| self.put_into(&slot, call.name_span));
        // The `@Poly` receiver of a `@Writes` method is the object itself, and not what goes into it.
        let own = if signature.writes_receiver {
            of_result
        } else if signature.origin == ResultOrigin::Receiver && of_arguments != of_result {
            // It is read into a parameter, and returned too.
            self.demand(Demand::Each(vec![of_arguments, of_result]))
        } else {
            of_arguments
        };
        let is_fed = |used: &ParameterUse| matches!(used, ParameterUse::Runs { is_fed: true, .. });
        let fed = signature
            .uses
            .iter()
            .any(is_fed)
            .then(|| self.demand(Demand::Each(vec![own])));
        PolyDemands {
            of_arguments,
            of_receiver: fed.unwrap_or(own),
            fed,
        }
    }

    fn demand_through_result(
        &mut self,
        call: &Call,
        signature: &Signature,
        result: &Type,
        demand: DemandId,
        span: Span,
    ) -> DemandId {
        let program = self.pass.program;
        let is_checked = program.class(call.method.class).is_checked();
        let of = match call.kind {
            // The subclass's own methods take `this` as unrestricted.
            CallKind::New(class) if class != call.method.class && !is_checked => {
                self.unrestricted(Reason::Constructed, call.name_span)
            }
            _ if signature.makes_container() => {
                self.demand_of_contents(call, signature, result, demand, span)
            }
            _ if signature.result.has_mark(MarkValue::Poly)
                || signature.origin == ResultOrigin::Receiver =>
            {
                demand
            }
            // The body can only test its `@Poly` arguments.
            _ => self.demand(Demand::NonZero {
                reason: Reason::Receiver(call.method),
                span: call.name_span,
            }),
        };
        match is_checked || self.builder.has_landmarks() {
            true => self.demand(Demand::Copied {
                of,
                subject: Subject::Poly(call.method),
            }),
            false => of,
        }
    }

    /// The result is a new container. If its contents have no grade, the container as a whole must.
    fn demand_of_contents(
        &mut self,
        call: &Call,
        signature: &Signature,
        result: &Type,
        demand: DemandId,
        span: Span,
    ) -> DemandId {
        let mut slots = Vec::new();
        poly_slots(&signature.result, result, &mut slots);
        let grade_of = |slot: &Type| self.pass.rules.grades.of_slot(slot.mark());
        let grade = slots.first().and_then(grade_of);
        if let Some(other) = slots.iter().map(grade_of).find(|&other| other != grade) {
            self.pass.report(
                span,
                ViolationKind::Conversion {
                    reason: None,
                    from: grade,
                    to: other,
                    is_unresolved: false,
                },
            );
        }
        match (slots.first(), grade) {
            (Some(slot), Some(grade)) => {
                self.rely_on_fresh_result(call, grade);
                self.put_into(slot, call.name_span)
            }
            (slot, _) => {
                self.note_container(slot.and_then(Type::mark), span);
                self.each_part_of(demand)
            }
        }
    }

    /// The demand on something that a value which meets `whole` gives out any number of times.
    pub fn each_part_of(&mut self, whole: DemandId) -> DemandId {
        let grade = self.pass.rules.top();
        self.demand(Demand::Stored {
            of: whole,
            grade,
            field: None,
            object: None,
        })
    }

    /// Where the `@Poly` arguments go, if a stub says that they go into a container.
    pub fn written_slot(&self, call: &Call, signature: &Signature, result: &Type) -> Option<Type> {
        let program = self.pass.program;
        let slot_of = |ty: &Type, class: Option<ClassId>| {
            let view = class
                .filter(|_| ty.element().is_none())
                .and_then(|class| program.as_super(ty, class));
            let first = view.as_ref().unwrap_or(ty).slots().first();
            program.held_by(ty).or(first).cloned().unwrap_or_default()
        };
        if let Some(index) = signature
            .uses
            .iter()
            .position(|&used| used == ParameterUse::Writes)
        {
            let container = self.body.resolve(&call.arguments[index].ty);
            Some(slot_of(&container, signature.parameters[index].class()))
        } else if signature.writes_receiver {
            Some(slot_of(
                &self.body.resolve(&call.owner),
                Some(call.method.class),
            ))
        } else {
            let is_accumulator = |class| program.has_trait(class, ClassTrait::Accumulator);
            let made = if call.kind == CallKind::Method {
                result.class()
            } else {
                Some(call.method.class)
            };
            (signature.origin == ResultOrigin::Fresh && made.is_some_and(is_accumulator))
                .then(|| program.held_by(result).cloned().unwrap_or_default())
        }
    }

    /// An array for a `@Poly` array parameter of a checked method, which reads it and cannot keep it.
    pub fn poly_array(&mut self, call: &'f Call, index: usize, poly: DemandId) {
        let (argument, each) = (&call.arguments[index], self.each_part_of(poly));
        let target = self
            .body
            .resolve(&call.parameters[index])
            .without(MarkValue::Poly);
        let ty = self.body.resolve(&argument.ty);
        if let ExprKind::NewArray { elements, lengths } = &argument.kind
            && lengths.is_empty()
        {
            let element = target.element().cloned().unwrap_or_default();
            return elements
                .iter()
                .for_each(|value| self.pass_to(value, &element, each));
        }
        let leaves = if argument.alternatives().is_empty() {
            std::slice::from_ref(argument)
        } else {
            argument.alternatives()
        };
        for leaf in leaves {
            let ty = self.body.resolve(&leaf.ty);
            self.supply(
                self.pass.read_grade(ty.element().and_then(Type::mark)),
                each,
                Source::Element,
                leaf.span,
            );
            self.convert_type(
                &ty.map_slots(&mut |_, element| element.bare().clone()),
                &target.map_slots(&mut |_, element| element.bare().clone()),
                leaf.span,
            );
        }
        // The method may show the length, which tells of an array that is graded as a whole.
        let of_array = match self.is_fresh(argument) && ty.element().is_some() {
            true => each,
            false => self.unrestricted(Reason::Argument(call.method, index), argument.span),
        };
        self.observe(argument, of_array);
    }
}

/// The places in `actual` where `declared` has `@Poly` inside it.
fn poly_slots(declared: &Type, actual: &Type, found: &mut Vec<Type>) {
    for (index, slot) in declared.slots().iter().enumerate() {
        let own = actual.slots().get(index).cloned().unwrap_or_default();
        match slot.mark() {
            Some(mark) if mark.value == MarkValue::Poly => found.push(own),
            _ => poly_slots(slot, &own, found),
        }
    }
}
