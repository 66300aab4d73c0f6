//! Calls of methods and constructors: declared grades, `@Poly`, loans and stored arguments.

use super::*;
use crate::model::body::Call;
use crate::model::{FieldId, Signature, TypeVariable};

impl<'f> Flow<'f, '_, '_> {
    pub fn call(&mut self, expr: &'f Expr, call: &'f Call, demand: DemandId) {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let signature = program.signature(call.method);
        signature.types().for_each(|ty| self.require_readable_in(call.name_span, ty));
        self.pass.require_readable(call.name_span, signature.receiver);
        let demand = match (call.kind, self.region.construction) {
            (CallKind::Delegate, Some((_, grade))) => self.fixed(grade, Reason::Constructed, call.name_span),
            _ => demand,
        };
        let result = self.body.resolve(&expr.ty);
        let demand = self.out_of_variable(&signature.result, &result, demand, expr.span);
        let poly = self.poly_demand(call, signature, &result, demand);
        self.receiver(call, signature, poly);
        let object = self.object_demand(call, demand);
        let stores = (call.kind != CallKind::Method && !call.arguments.is_empty())
            .then(|| checker.stores(call.method))
            .flatten();
        for (index, argument) in call.arguments.iter().enumerate() {
            match stores.as_ref().and_then(|stores| *stores.get(index)?) {
                Some(field) => self.stored_argument(call, index, field, object),
                None if index == 0 && signature.is_null_check() && self.is_discarded(demand) => {
                    self.observe(argument, demand)
                }
                None => self.argument(call, signature, index, demand, poly),
            }
        }
        let supplied = if signature.result.has_mark(MarkValue::Poly) && !program.class(call.method.class).is_checked() {
            // No body was checked, so a stub's `@Poly` cannot lift a result above the grade of its class.
            result.mark().or_else(|| program.class_mark(signature.result.class()?))
        } else if call.kind == CallKind::Method {
            result.mark()
        } else {
            signature.result.mark().filter(|mark| mark.value != MarkValue::Poly)
        };
        self.supply(checker.grade_or_top(supplied), demand, Source::Result(call.method), expr.span);
        self.check_type_arguments(call);
        self.check_super_call(call);
        self.expose_contents(call, signature, &result, demand, expr.span);
        if let CallKind::New(class) = call.kind {
            self.pass.check_type(call.name_span, &self.body.resolve(&call.owner));
            let of_class = checker.grade_or_top(program.class_mark(class));
            if program.class(class).name.is_empty() && of_class != checker.grade_or_top(supplied) {
                self.supply(of_class, demand, Source::Value, expr.span);
            }
            self.instantiate_local(class, demand);
        }
    }

    /// `super` reaches code that the class has overridden, and that is otherwise taken as gone.
    fn check_super_call(&mut self, call: &Call) {
        let program = self.pass.program;
        let Some(whole) = call.whole.as_ref().filter(|_| program.class(call.method.class).is_checked()) else { return };
        for grade in self.pass.contents(whole) {
            if self.pass.is_hidden_from(whole, call.method.class, grade)
                && let Some(leak) = self.pass.failure_of(Subject::ContentsInMethod(call.method), grade)
                && let Some(class) = program.upper_bound(whole).class()
            {
                self.pass.report(call.name_span, ViolationKind::InheritedLeak { class, grade, leak });
            }
        }
    }

    fn check_type_arguments(&mut self, call: &Call) {
        if call.type_arguments.is_empty() {
            return;
        }
        let program = self.pass.program;
        let owner = program.upper_bounds(&self.body.resolve(&call.owner));
        let view = owner.iter().find_map(|owner| program.as_super(owner, call.method.class));
        let mut substitution = view.map(|view| program.substitution(&view)).unwrap_or_default();
        let first = substitution.0.len();
        let own = call.type_arguments.iter().enumerate();
        substitution
            .0
            .extend(own.map(|(index, argument)| (call.method.type_variable(index), self.body.resolve(argument))));
        for (variable, argument) in &substitution.0[first..] {
            self.pass.check_argument(call.name_span, argument, Some(*variable));
            self.pass.check_bound(call.name_span, *variable, &substitution);
        }
    }

    fn require_readable_in(&mut self, span: Span, ty: &Type) {
        self.pass.require_readable(span, ty.mark());
        ty.parts().iter().for_each(|part| self.require_readable_in(span, part));
    }

    fn receiver(&mut self, call: &'f Call, signature: &Signature, poly: DemandId) {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let Some(receiver) = &call.receiver else { return };
        if call.kind != CallKind::Method {
            let demand = self.unrestricted(Reason::OuterInstance, receiver.span);
            self.value(receiver, demand);
        } else if program.method(call.method).is_static() {
            let demand = self.discarded(receiver.span);
            self.value(receiver, demand);
        } else if checker.is_called_once(call.method) {
            let demand = self.fixed(Grade::ONE, Reason::Receiver(call.method), receiver.span);
            self.value(receiver, demand);
        } else {
            let seen = [&Type::raw(call.method.class)];
            self.give(receiver, &seen, signature.receiver, call.method, Reason::Receiver(call.method), poly);
        }
    }

    fn argument(&mut self, call: &'f Call, signature: &Signature, index: usize, result: DemandId, poly: DemandId) {
        let (argument, declared) = (&call.arguments[index], &signature.parameters[index]);
        if !signature.uses.is_empty()
            && declared.has_mark(MarkValue::Poly)
            && !matches!(declared.bare(), Type::Variable(variable) if variable.method.is_some())
        {
            return self.stubbed_argument(call, signature, index, poly);
        }
        let parameter = self.body.resolve(&call.parameters[index]);
        let reason = Reason::Argument(call.method);
        self.convert(argument, &parameter);
        match self.passing_variable(call, signature, declared).filter(|_| parameter.mark().is_none()) {
            Some(variable) => {
                let of = if signature.result == *declared { result } else { self.discarded(argument.span) };
                let otherwise = self.unrestricted(reason, argument.span);
                let demand = self.demand(Demand::Generic { of, variable, otherwise });
                self.value(argument, demand);
            }
            None => self.give(argument, &[&parameter, declared], parameter.mark(), call.method, reason, poly),
        }
    }

    /// The method's own type parameter that `declared` is, if values only pass through it.
    fn passing_variable(&self, call: &Call, signature: &Signature, declared: &Type) -> Option<TypeVariable> {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let Type::Variable(variable) = *declared else { return None };
        let is_trusted =
            || signature.result == *declared && program.bound(variable).class() == Some(program.known.object);
        let is_known = || program.class(call.method.class).is_checked() || is_trusted();
        (variable.method() == Some(call.method)
            && !checker.is_strict
            && signature.passes_through(variable)
            && is_known())
        .then_some(variable)
    }

    /// `seen` holds the types that the method sees the value as.
    fn give(
        &mut self,
        value: &'f Expr,
        seen: &[&Type],
        mark: Option<Mark>,
        method: MethodId,
        reason: Reason,
        poly: DemandId,
    ) {
        let demand = match mark.map(|mark| mark.value) {
            Some(MarkValue::Poly) => poly,
            Some(MarkValue::Borrowed) => {
                let demand = self.unrestricted(Reason::Lent(method), value.span);
                return self.observe(value, demand);
            }
            _ => self.fixed(self.pass.checker.signature_grade(mark, method), reason, value.span),
        };
        let demand = seen.iter().fold(demand, |demand, seen| self.seen_as(value, seen, demand));
        self.value(value, demand);
    }

    /// The grade at which the object is made, and its number if that grade is ours to choose.
    fn object_demand(&mut self, call: &Call, demand: DemandId) -> (DemandId, Option<usize>) {
        let (checker, program) = (self.pass.checker, self.pass.program);
        match call.kind {
            // The initialisers of an anonymous class see the object at the most that it can be.
            CallKind::New(class) if program.class(class).name.is_empty() && self.initializers_use_this(class) => {
                (self.fixed(checker.grade_or_top(program.class_mark(class)), Reason::Constructed, call.name_span), None)
            }
            CallKind::New(_)
                if call.arguments.len() > 1 && !matches!(self.graph.demands[demand], Demand::Fixed { .. }) =>
            {
                self.graph.objects.push(demand);
                (demand, Some(self.graph.objects.len() - 1))
            }
            _ => (demand, None),
        }
    }

    fn stored_argument(
        &mut self,
        call: &'f Call,
        index: usize,
        field: FieldId,
        (of, object): (DemandId, Option<usize>),
    ) {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let owner = program.as_super(&self.body.resolve(&call.owner), field.class).unwrap_or_default();
        let mark = self.pass.settings.apply(&program.seen_from(&owner, program.field_type(field))).mark();
        let grade = mark.map_or(checker.field_grade(field), |mark| checker.grades.of(mark));
        let demand = self.demand(Demand::Stored { of, grade, field: Some(field), object });
        let demand = self.seen_as(&call.arguments[index], program.field_type(field), demand);
        self.pass_to(&call.arguments[index], &call.parameters[index], demand);
    }
}
