//! Calls of methods and constructors: declared grades, `@Poly`, loans and stored arguments.

use super::poly::PolyDemands;
use super::*;
use crate::model::{FieldId, ParameterUse, Signature, TypeVariable};
use crate::resolve::Call;
use crate::syntax::tree::Flags;

/// A call, with what is demanded of it.
pub struct Checked<'f, 's> {
    pub call: &'f Call,
    pub signature: &'s Signature,
    pub result: Type,
    pub demand: DemandId,
    /// What its `@Poly` positions demand.
    pub poly: PolyDemands,
    pub span: Span,
}

impl<'f> Typing<'f, '_> {
    pub fn call(&mut self, expr: &'f Expr, call: &'f Call, demand: DemandId) {
        let signature = self.pass.program.signature(call.method);
        for ty in signature.types() {
            self.require_readable_in(call.name_span, ty);
        }
        self.pass
            .require_readable(call.name_span, signature.receiver);
        let result = self.body.resolve(&expr.ty);
        let demand = match (call.kind, self.region.construction) {
            (CallKind::Delegate, Some((_, grade))) => {
                self.fixed(grade, Reason::Constructed, call.name_span)
            }
            _ => self.out_of_variable(&signature.result, &result, demand, expr.span),
        };
        let poly = self.poly_demands(call, signature, &result, demand, expr.span);
        let checked = Checked {
            call,
            signature,
            result,
            demand,
            poly,
            span: expr.span,
        };
        match call.kind {
            CallKind::Method => self.invocation(&checked),
            CallKind::New(_) | CallKind::Delegate => self.creation(&checked),
        }
        self.check_type_arguments(call);
        self.check_super_call(call);
        self.check_accumulators(call, signature, &checked.result);
        self.expose_contents(call, signature, &checked.result, demand, expr.span);
        if let CallKind::New(class) = call.kind {
            self.pass
                .check_type(call.name_span, &self.body.resolve(&call.owner));
            self.pass
                .expose_arguments_in(call.name_span, &self.body.resolve(&call.owner));
            self.instantiate_local(class, demand);
        }
    }

    /// The grade of what the method or constructor gives.
    pub fn supplied_by(
        &self,
        Checked {
            call,
            signature,
            result,
            ..
        }: &Checked,
    ) -> Grade {
        let program = self.pass.program;
        let mark = if signature.result.has_mark(MarkValue::Poly)
            && !program.class(call.method.class).is_checked()
        {
            // No body was checked, so a stub's `@Poly` cannot lift a result above the grade of its class.
            result
                .mark()
                .or_else(|| program.class_mark(signature.result.class()?))
        } else if call.kind == CallKind::Method {
            result.mark()
        } else {
            signature
                .result
                .mark()
                .filter(|mark| mark.value != MarkValue::Poly)
        };
        self.pass.rules.grade_or_top(mark)
    }

    /// `super` reaches code that the class has overridden, and that is otherwise taken as gone.
    fn check_super_call(&mut self, call: &Call) {
        let program = self.pass.program;
        let Some(whole) = call
            .whole
            .as_ref()
            .filter(|_| program.class(call.method.class).is_checked())
        else {
            return;
        };
        for grade in self.pass.contents(whole) {
            if self.pass.is_hidden_from(whole, call.method.class, grade)
                && let Some(leak) = self
                    .pass
                    .failure_of(Subject::ContentsInMethod(call.method), grade)
                && let Some(class) = program.upper_bound(whole).class()
            {
                self.pass.report(
                    call.name_span,
                    ViolationKind::InheritedLeak { class, grade, leak },
                );
            }
        }
    }

    fn check_type_arguments(&mut self, call: &Call) {
        if call.type_arguments.is_empty() {
            return;
        }
        let program = self.pass.program;
        let owner = program.upper_bounds(&self.body.resolve(&call.owner));
        let view = owner
            .iter()
            .find_map(|owner| program.as_super(owner, call.method.class));
        let mut substitution = view
            .map(|view| program.substitution(&view))
            .unwrap_or_default();
        let first = substitution.0.len();
        let own = call.type_arguments.iter().enumerate();
        substitution.0.extend(own.map(|(index, argument)| {
            (
                call.method.type_variable(index),
                self.body.resolve(argument),
            )
        }));
        for (variable, argument) in &substitution.0[first..] {
            self.pass
                .check_argument(call.name_span, argument, Some(*variable));
            self.pass
                .check_bound(call.name_span, *variable, &substitution);
            self.pass
                .expose_argument(call.name_span, *variable, argument);
        }
    }

    fn require_readable_in(&mut self, span: Span, ty: &Type) {
        self.pass.require_readable(span, ty.mark());
        ty.parts()
            .iter()
            .for_each(|part| self.require_readable_in(span, part));
    }

    pub fn receiver(
        &mut self,
        &Checked {
            call,
            signature,
            poly,
            ref result,
            ..
        }: &Checked<'f, '_>,
    ) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let Some(receiver) = &call.receiver else {
            return;
        };
        if call.kind != CallKind::Method {
            let demand = self.unrestricted(Reason::OuterInstance, receiver.span);
            self.spend(receiver, demand);
        } else if program.method(call.method).is_static() {
            let demand = self.discarded(receiver.span);
            self.spend(receiver, demand);
        } else if rules.is_called_once(call.method) {
            let demand = self.fixed(Grade::ONE, Reason::Receiver(call.method), receiver.span);
            let demand = self.called(demand, true);
            self.spend(receiver, demand);
        } else {
            let reason = Reason::Receiver(call.method);
            let mut demand = self.demand_of_position(
                call,
                None,
                rules.receiver_of(call.method, signature.receiver),
                reason,
                receiver.span,
                poly.of_receiver,
            );
            if self.builder.has_landmarks() && rules.is_counted_function(call.method) {
                demand.demand = self.called(demand.demand, false);
            }
            self.super_call = call.whole.as_ref().map(|_| call.method);
            self.give(receiver, &[&Type::raw(call.method.class)], demand);
            self.super_call = None;
            // What the receiver holds goes with it into another container.
            if signature.is_described
                && !signature.writes_receiver
                && self.written_slot(call, signature, result).is_some()
            {
                let name = program.method(call.method).name;
                self.cap_by_contents(
                    &self.pass.contents(&self.body.resolve(&call.owner)),
                    &Type::Void,
                    poly.of_arguments,
                    name,
                    receiver.span,
                );
            }
        }
    }

    /// Only debts tell a call of a function from any other use of it.
    fn called(&mut self, of: DemandId, is_of_library: bool) -> DemandId {
        match self.builder.has_landmarks() {
            true => self.demand(Demand::Called { of, is_of_library }),
            false => of,
        }
    }

    pub fn argument(&mut self, checked: &Checked<'f, '_>, index: usize) {
        let &Checked {
            call,
            signature,
            demand: result,
            poly,
            ..
        } = checked;
        let (argument, declared) = (&call.arguments[index], &signature.parameters[index]);
        if let ParameterUse::Exposed(view) = signature.use_of(index) {
            return self.exposed_argument(call, signature, index, view);
        }
        if index == 0 && signature.is_null_check() && self.is_discarded(result) {
            return self.observe(argument, result);
        }
        if !signature.uses.is_empty()
            && declared.has_mark(MarkValue::Poly)
            && !matches!(declared.bare(), Type::Variable(variable) if variable.method.is_some())
        {
            return self.stubbed_argument(call, signature, index, poly.of_arguments);
        }
        if !signature.is_described
            && declared
                .element()
                .is_some_and(|element| element.has_mark(MarkValue::Poly))
        {
            return self.poly_array(call, index, poly.of_arguments);
        }
        let parameter = self.body.resolve(&call.parameters[index]);
        let program = self.pass.program;
        // A library that takes a value of a type variable is asked only for the grade of its argument.
        let is_contents = matches!(declared.element().unwrap_or(declared), Type::Variable(variable) if variable.method.is_none() || signature.result.mentions(*variable));
        let reason = match is_contents && !program.class(call.method.class).is_checked() {
            true => Reason::Element,
            false => Reason::Argument(call.method, index),
        };
        let is_to_library = !program.class(call.method.class).is_checked()
            && (signature.is_described
                || parameter
                    .class()
                    .is_some_and(|class| program.functional_method(class).is_some()));
        self.convert_as(
            argument,
            &parameter,
            Passage {
                is_to_library,
                reason: Some(reason),
                ..Passage::default()
            },
        );
        if let ExprKind::NewArray { elements, .. } = &argument.kind
            && program.method(call.method).flags.has(Flags::VARARGS)
            && index + 1 == call.arguments.len()
            && !elements.is_empty()
        {
            return self.put_elements(argument, elements, reason);
        }
        match self
            .passing_variable(call, signature, declared)
            .filter(|_| parameter.mark().is_none())
        {
            Some(variable) => {
                let of = if signature.result == *declared {
                    result
                } else {
                    self.discarded(argument.span)
                };
                let otherwise = self.unrestricted(reason, argument.span);
                let demand = self.demand(Demand::Generic {
                    of,
                    subject: Subject::Variable(variable),
                    otherwise,
                });
                self.spend(argument, demand);
            }
            None => {
                // Through `? extends`, the receiver may be a container of unrestricted values.
                let is_of_owner = matches!(declared.bare(), Type::Variable(variable) if variable.method.is_none());
                let mark = parameter
                    .mark()
                    .filter(|_| !(is_of_owner && parameter.is_read_only()));
                let demand = self.demand_of_position(
                    call,
                    Some(index),
                    mark,
                    reason,
                    argument.span,
                    poly.of_arguments,
                );
                if !self.function_argument(checked, index, demand.demand) {
                    self.give(argument, &[&parameter, declared], demand);
                }
            }
        }
    }

    /// The method's own type parameter that `declared` is, if values only pass through it.
    fn passing_variable(
        &self,
        call: &Call,
        signature: &Signature,
        declared: &Type,
    ) -> Option<TypeVariable> {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let Type::Variable(variable) = *declared else {
            return None;
        };
        let is_trusted = || {
            signature.result == *declared
                && program.bound(variable).class() == Some(program.known.object)
        };
        let is_known = || program.class(call.method.class).is_checked() || is_trusted();
        (variable.method() == Some(call.method)
            && !rules.is_strict
            && signature.passes_through(variable)
            && is_known())
        .then_some(variable)
    }

    /// What a parameter, or with no index the receiver, demands.
    fn demand_of_position(
        &mut self,
        call: &Call,
        index: Option<usize>,
        mark: Option<Mark>,
        reason: Reason,
        span: Span,
        poly: DemandId,
    ) -> Ask {
        let method = call.method;
        let demand = match mark.map(|mark| mark.value) {
            Some(MarkValue::Poly) => poly,
            Some(MarkValue::Borrowed) => {
                let demand = self.unrestricted(Reason::Lent(method, index), span);
                return self.observation(demand);
            }
            Some(MarkValue::Count(1)) if self.pass.program.signature(method).is_built_in => {
                let of = self.fixed(Grade::ONE, reason, span);
                let otherwise = self.unrestricted(Reason::UsedOnce(method), span);
                self.demand(Demand::CalledOnce {
                    of,
                    subject: Subject::UsedOnce(method, index),
                    otherwise,
                })
            }
            _ => {
                self.note_sink(mark, span);
                self.fixed(self.pass.rules.signature_grade(mark, method), reason, span)
            }
        };
        Ask::spending(demand)
    }

    /// `seen` holds the types that the method sees the value as.
    fn give(&mut self, value: &'f Expr, seen: &[&Type], mut ask: Ask) {
        for seen in seen.iter().filter(|_| ask.cost == Cost::Use) {
            ask.demand = self.seen_as(value, seen, ask.demand);
        }
        self.expression(value, ask);
    }

    /// The grade at which the object is made, and its number if that grade is ours to choose.
    pub fn object_demand(&mut self, call: &Call, demand: DemandId) -> (DemandId, Option<ObjectId>) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        match call.kind {
            // The initialisers of an anonymous class see the object at the most that it can be.
            CallKind::New(class)
                if program.class(class).name.is_empty() && self.initializers_use_this(class) =>
            {
                (
                    self.fixed(
                        rules.grade_or_top(program.class_mark(class)),
                        Reason::Constructed,
                        call.name_span,
                    ),
                    None,
                )
            }
            CallKind::New(_)
                if call.arguments.len() > 1
                    && !matches!(self.graph.demands[demand], Demand::Fixed { .. }) =>
            {
                (demand, Some(self.graph.objects.push(demand)))
            }
            _ => (demand, None),
        }
    }

    pub fn stored_argument(
        &mut self,
        call: &'f Call,
        index: usize,
        field: FieldId,
        (of, object): (DemandId, Option<ObjectId>),
    ) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let owner = program
            .as_super(&self.body.resolve(&call.owner), field.class)
            .unwrap_or_default();
        let mark = self
            .pass
            .settings
            .apply(&program.seen_from(&owner, program.field_type(field)))
            .mark();
        let grade = mark.map_or(rules.field_grade(field), |mark| rules.grades.of(mark));
        self.note_container(mark, call.arguments[index].span);
        let demand = match rules.takes_debts_over(field) {
            true => self.fixed(grade, Reason::Store(field), call.arguments[index].span),
            false => self.demand(Demand::Stored {
                of,
                grade,
                field: Some(field),
                object,
            }),
        };
        let demand = self.seen_as(&call.arguments[index], program.field_type(field), demand);
        // The parameter goes nowhere but into the field, whose grade may cover an array's elements.
        let parameter = self.body.resolve(&call.parameters[index]);
        let is_any_object = parameter == Type::raw(program.known.object);
        let target = if is_any_object {
            parameter.graded(mark)
        } else {
            parameter
        };
        self.pass_to(&call.arguments[index], &target, demand);
    }
}
