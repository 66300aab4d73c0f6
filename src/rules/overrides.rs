//! An override may demand less and supply more than the method that it replaces.

use super::Pass;
use super::Subject;
use super::violation::{Conflict, Position, ViolationKind, Written};
use crate::algebra::Grade;
use crate::model::{ClassId, Mark, MarkValue, MethodId, Signature, Type};
use crate::source::Span;
use crate::syntax::tree::Name;

impl Pass<'_> {
    pub fn overrides_of(&mut self, method: MethodId, span: Span) {
        let program = self.program;
        let overridden = program.overridden(method);
        // One conflict is enough: the farther methods would only repeat it.
        if overridden
            .iter()
            .any(|&other| self.check_override(method.class, method, other, span))
        {
            return;
        }
        let signature = program.signature(method);
        let supplies_less = signature.result.mark().is_some_and(|mark| {
            !self
                .rules
                .algebra
                .is_unrestricted(self.rules.grades.of(mark))
        });
        let is_restricted =
            (supplies_less && !signature.is_poly()) || signature.types().any(Type::has_inner_marks);
        let says_override = || {
            let annotations = &program.unit(self.file).annotations;
            let declaration = program
                .method_declaration(method)
                .map(|(_, written)| written.span);
            annotations.iter().any(|annotation| {
                annotation.declaration == declaration
                    && annotation
                        .path
                        .last()
                        .is_some_and(|name| name == "Override")
            })
        };
        if is_restricted
            && overridden.is_empty()
            && program.has_unknown_ancestor(method.class)
            && says_override()
        {
            self.report(span, ViolationKind::UnknownOverridden(method));
        }
    }

    /// A method that the class inherits may implement an interface that its own class never heard of.
    pub fn inherited_implementations(
        &mut self,
        class: ClassId,
        span: Span,
        is_included: &dyn Fn(Name) -> bool,
    ) {
        for (found, wanted) in self.rules.inherited_implementations(class, is_included) {
            self.check_override(class, found, wanted, span);
        }
    }

    /// A lambda takes the grades of one method, but its interface may inherit others like it.
    pub fn check_siblings(&mut self, interface: ClassId, method: MethodId, span: Span) {
        let program = self.program;
        for &ancestor in program
            .ancestors(interface)
            .iter()
            .filter(|&&ancestor| !program.is_subclass(method.class, ancestor))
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
        let algebra = self.rules.algebra;
        match (own, inherited) {
            (_, Written::Borrowed) => matches!(
                own,
                Written::Borrowed | Written::Grade(Grade::ZERO | Grade::Error)
            ),
            (Written::Borrowed, Written::Grade(given)) => {
                !algebra.is_owed(given)
                    && algebra.is_unrestricted(algebra.supply_through(given, Grade::Top))
            }
            (Written::Grade(own), Written::Grade(given)) if self.rules.is_strict => {
                algebra.same(own, given)
            }
            (Written::Grade(own), Written::Grade(given)) => algebra.leq(own, given),
        }
    }

    /// Tells whether it found a conflict.
    pub fn check_override(
        &mut self,
        class: ClassId,
        method: MethodId,
        overridden: MethodId,
        span: Span,
    ) -> bool {
        let program = self.program;
        let in_class = |id| {
            program
                .adapt(&program.contract(id), id, class, method)
                .map_types(|ty| self.settings.apply(ty))
        };
        let (own, inherited) = (in_class(method), in_class(overridden));
        let is_graded = |signature: &Signature| {
            signature.has_marks() || signature.types().any(|ty| !self.contents(ty).is_empty())
        };
        if !is_graded(&own) && !is_graded(&inherited) {
            return false;
        }
        self.require_readable(span, inherited.result.mark());
        let copies = [(method, &own), (overridden, &inherited)].map(|(method, signature)| {
            signature.is_poly()
                && self
                    .failure_of(Subject::Poly(method), Grade::ZERO)
                    .is_some()
        });
        let conflict = self.conflict(method, &own, overridden, &inherited, copies);
        let Some((position, conflict)) =
            conflict.or_else(|| self.narrowed_result(&own, overridden, &inherited))
        else {
            return false;
        };
        self.report(
            span,
            ViolationKind::BadOverride {
                method: Some(method),
                overridden,
                position,
                conflict,
            },
        );
        true
    }

    fn is_like_receiver(&self, result: &Type, class: ClassId) -> bool {
        self.difference(&self.settings.apply(&self.program.own_type(class)), result)
            .is_none()
    }

    /// Callers see a narrowed result as the wider type, which may let them call it once.
    fn narrowed_result(
        &mut self,
        own: &Signature,
        overridden: MethodId,
        inherited: &Signature,
    ) -> Option<(Position, Conflict)> {
        let supplied = self.rules.grade_or_top(own.result.mark());
        if self.rules.algebra.is_unrestricted(supplied)
            || !self.rules.algebra.may_pay_once(supplied)
        {
            return None;
        }
        let declared = self
            .program
            .erasure(&self.program.signature(overridden).result);
        let methods = [&inherited.result, &declared]
            .map(|seen| self.rules.hidden_receivers(&own.result, seen))
            .concat();
        let conflict = Conflict::Grades {
            own: Written::Grade(supplied),
            inherited: Written::Grade(self.rules.top()),
        };
        let is_reused = methods.into_iter().any(|method| {
            self.failure_of(Subject::Receiver(method), Grade::ONE)
                .is_some()
        });
        is_reused.then_some((Position::Result, conflict))
    }

    fn conflict(
        &self,
        method: MethodId,
        own: &Signature,
        overridden: MethodId,
        inherited: &Signature,
        [own_copies, inherited_copies]: [bool; 2],
    ) -> Option<(Position, Conflict)> {
        let (rules, algebra) = (self.rules, self.rules.algebra);
        let written = |mark: Option<Mark>, id: MethodId| match self.rules.written(mark) {
            Written::Grade(_) => Written::Grade(rules.signature_grade(mark, id)),
            borrowed => borrowed,
        };
        let promised = if inherited.result.is_void() {
            Grade::ZERO
        } else {
            rules.signature_grade(inherited.result.mark(), overridden)
        };
        // A `@Poly` override is taken at the most that callers can demand of its result.
        let own_grade = |mark| match written(mark, method) {
            Written::Grade(Grade::Poly(_))
                if !inherited.is_poly() || own.result.has_mark(MarkValue::Poly) =>
            {
                Written::Grade(promised)
            }
            other => other,
        };
        let demands = |position, own: Option<Mark>, given: Written| {
            let is_poly = own.is_some_and(|mark| mark.value == MarkValue::Poly);
            let own = match own_grade(own) {
                Written::Grade(grade) if is_poly && own_copies => {
                    Written::Grade(algebra.limit(grade).unwrap_or(rules.top()))
                }
                own => own,
            };
            let given = match given {
                Written::Grade(Grade::Poly(1)) if inherited_copies => {
                    Written::Grade(Grade::POLY_COPIES)
                }
                given => given,
            };
            let drops_a_debt =
                is_poly && matches!(given, Written::Grade(grade) if algebra.is_owed(grade));
            let own = if drops_a_debt {
                Written::Grade(Grade::Poly(1))
            } else {
                own
            };
            (!self.accepts_as_much(own, given)).then_some((
                position,
                Conflict::Grades {
                    own,
                    inherited: given,
                },
            ))
        };
        // Callers of a library's functional interface give a receiver only once.
        let is_counted = own.receiver.is_some_and(|mark| {
            !mark.is_of_class
                && !algebra.is_copyable(rules.grades.of(mark))
                && !algebra.is_one_sure_use(rules.grades.of(mark))
        });
        let given = if is_counted && rules.is_called_once(overridden) {
            Written::Grade(Grade::ONE)
        } else {
            written(inherited.receiver, overridden)
        };
        let parameter = |(index, (own, given)): (usize, (&Type, &Type))| {
            let position = Position::Parameter(index);
            demands(position, own.mark(), written(given.mark(), overridden)).or_else(|| {
                self.difference(given, own)
                    .map(|_| (position, Conflict::TypeArguments))
            })
        };
        let result = || match own_grade(own.result.mark()) {
            Written::Grade(supplied) if !algebra.leq(promised, supplied) => Some((
                Position::Result,
                Conflict::Grades {
                    own: Written::Grade(supplied),
                    inherited: Written::Grade(promised),
                },
            )),
            // A copy that is made through the library's method supplies no more than the contents.
            _ if inherited.copies_receiver()
                && self.is_like_receiver(&own.result, method.class) =>
            {
                None
            }
            _ => self
                .difference(&own.result, &inherited.result)
                .map(|_| (Position::Result, Conflict::TypeArguments)),
        };
        demands(
            Position::Receiver,
            rules.receiver_of(method, own.receiver),
            given,
        )
        .or_else(|| {
            own.parameters
                .iter()
                .zip(&inherited.parameters)
                .enumerate()
                .find_map(parameter)
        })
        .or_else(result)
    }
}
