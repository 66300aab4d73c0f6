//! An override may demand less and supply more than the method that it replaces.

use super::Pass;
use super::violation::{Conflict, Position, ViolationKind, Written};
use crate::algebra::Grade;
use crate::model::{ClassId, Mark, MarkValue, MethodId, Signature, Type};
use crate::source::Span;
use crate::syntax::tree::{Flags, Name};

impl Pass<'_, '_> {
    pub fn overrides_of(&mut self, method: MethodId, span: Span) {
        let program = self.program;
        let overridden = program.overridden(method);
        // One conflict is enough: the farther methods would only repeat it.
        if overridden.iter().any(|&other| self.check_override(method.class, method, other, span)) {
            return;
        }
        let signature = program.signature(method);
        let supplies_less = signature
            .result
            .mark()
            .is_some_and(|mark| !self.checker.algebra.is_unrestricted(self.checker.grades.of(mark)));
        let is_restricted = (supplies_less && !signature.is_poly()) || signature.types().any(Type::has_inner_marks);
        let says_override = || {
            let annotations = &program.unit(self.file).annotations;
            let declaration = program.method_declaration(method).map(|(_, written)| written.span);
            annotations.iter().any(|annotation| {
                annotation.declaration == declaration && annotation.path.last().is_some_and(|name| name == "Override")
            })
        };
        if is_restricted && overridden.is_empty() && program.has_unknown_ancestor(method.class) && says_override() {
            self.report(span, ViolationKind::UnknownOverridden(method));
        }
    }

    /// A method that the class inherits may implement an interface that its own class never heard of.
    pub fn inherited_implementations(&mut self, class: ClassId, span: Span, is_included: &dyn Fn(Name) -> bool) {
        let program = self.program;
        let superclass = program.superclass(class);
        for &interface in
            program.ancestors(class)[1..].iter().filter(|&&ancestor| program.class(ancestor).kind.is_interface())
        {
            for wanted in program
                .methods(interface)
                .filter(|&method| program.method(method).has_receiver() && is_included(program.method(method).name))
            {
                let is_new = |found: MethodId| {
                    found.class != class
                        && !program.is_subclass(found.class, interface)
                        && !program.method(found).flags.has(Flags::ABSTRACT)
                        && !superclass.is_some_and(|superclass| {
                            program.is_subclass(superclass, interface) && program.is_subclass(superclass, found.class)
                        })
                };
                let visible = program.visible_methods(class, program.method(wanted).name);
                if let Some(&found) =
                    visible.iter().find(|&&found| is_new(found) && program.same_parameters(class, found, wanted))
                {
                    self.check_override(class, found, wanted, span);
                }
            }
        }
    }

    /// A lambda takes the grades of one method, but its interface may inherit others like it.
    pub fn check_siblings(&mut self, interface: ClassId, method: MethodId, span: Span) {
        let program = self.program;
        for &ancestor in
            program.ancestors(interface).iter().filter(|&&ancestor| !program.is_subclass(method.class, ancestor))
        {
            for other in program
                .declared_methods(ancestor, program.method(method).name)
                .filter(|&other| program.same_parameters(interface, method, other))
            {
                self.check_override(interface, method, other, span);
            }
        }
    }

    /// Whether a position that demands `own` can take whatever one that demands `inherited` is given.
    pub fn accepts_as_much(&self, own: Written, inherited: Written) -> bool {
        let algebra = self.checker.algebra;
        match (own, inherited) {
            (_, Written::Borrowed) => matches!(own, Written::Borrowed | Written::Grade(Grade::ZERO | Grade::Error)),
            (Written::Borrowed, Written::Grade(given)) => {
                algebra.is_unrestricted(algebra.supply_through(given, Grade::Top))
            }
            (Written::Grade(own), Written::Grade(given)) if self.checker.is_strict => algebra.same(own, given),
            (Written::Grade(own), Written::Grade(given)) => algebra.leq(own, given),
        }
    }

    pub fn written(&self, mark: Option<Mark>) -> Written {
        match mark {
            Some(Mark { value: MarkValue::Borrowed, .. }) => Written::Borrowed,
            _ => Written::Grade(self.checker.grade_or_top(mark)),
        }
    }

    /// Tells whether it found a conflict.
    fn check_override(&mut self, class: ClassId, method: MethodId, overridden: MethodId, span: Span) -> bool {
        let program = self.program;
        let in_class =
            |id| program.adapt(&program.contract(id), id, class, method).map_types(|ty| self.settings.apply(ty));
        let (own, inherited) = (in_class(method), in_class(overridden));
        if !own.has_marks() && !inherited.has_marks() && !self.checker.relevance.has_graded_supertypes {
            return false;
        }
        self.require_readable(span, inherited.result.mark());
        let Some((position, conflict)) = self.conflict(method, &own, overridden, &inherited) else { return false };
        self.report(span, ViolationKind::BadOverride { method: Some(method), overridden, position, conflict });
        true
    }

    fn conflict(
        &self,
        method: MethodId,
        own: &Signature,
        overridden: MethodId,
        inherited: &Signature,
    ) -> Option<(Position, Conflict)> {
        let (checker, algebra) = (self.checker, self.checker.algebra);
        let written = |mark: Option<Mark>, id: MethodId| match self.written(mark) {
            Written::Grade(_) => Written::Grade(checker.signature_grade(mark, id)),
            borrowed => borrowed,
        };
        let promised = if inherited.result.is_void() {
            Grade::ZERO
        } else {
            checker.signature_grade(inherited.result.mark(), overridden)
        };
        // A `@Poly` override is taken at the most that callers can demand of its result.
        let own_grade = |mark| match written(mark, method) {
            Written::Grade(Grade::Poly(_)) if !inherited.is_poly() || own.result.has_mark(MarkValue::Poly) => {
                Written::Grade(promised)
            }
            other => other,
        };
        let demands = |position, own: Option<Mark>, given: Written| {
            let own = own_grade(own);
            (!self.accepts_as_much(own, given)).then_some((position, Conflict::Grades { own, inherited: given }))
        };
        // Callers of a library's functional interface give a receiver only once.
        let is_counted =
            own.receiver.is_some_and(|mark| !mark.is_of_class && !algebra.is_copyable(checker.grades.of(mark)));
        let given = if is_counted && checker.is_called_once(overridden) {
            Written::Grade(Grade::ONE)
        } else {
            written(inherited.receiver, overridden)
        };
        let parameter = |(index, (own, given)): (usize, (&Type, &Type))| {
            let position = Position::Parameter(index);
            demands(position, own.mark(), written(given.mark(), overridden))
                .or_else(|| self.difference(given, own).map(|_| (position, Conflict::TypeArguments)))
        };
        let result = || match own_grade(own.result.mark()) {
            Written::Grade(supplied) if !algebra.leq(promised, supplied) => Some((
                Position::Result,
                Conflict::Grades { own: Written::Grade(supplied), inherited: Written::Grade(promised) },
            )),
            _ => self.difference(&own.result, &inherited.result).map(|_| (Position::Result, Conflict::TypeArguments)),
        };
        demands(Position::Receiver, own.receiver, given)
            .or_else(|| own.parameters.iter().zip(&inherited.parameters).enumerate().find_map(parameter))
            .or_else(result)
    }
}
