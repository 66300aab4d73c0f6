//! Checks the grades inside types: each must be copyable, and its class or method must keep it.

use super::Pass;
use super::Subject;
use super::violation::{Misplacement, ViolationKind};
use crate::model::{MarkValue, Substitution, Type, TypeVariable};
use crate::source::Span;

impl Pass<'_> {
    /// Checks the grades inside a type: each must be copyable, and its class must keep it.
    pub fn check_type(&mut self, span: Span, ty: &Type) {
        if !ty.has_inner_marks() {
            return;
        }
        let class = self
            .program
            .upper_bound(ty)
            .class()
            .filter(|_| !matches!(ty.bare(), Type::Captured(_)));
        for (index, slot) in ty.slots().iter().enumerate() {
            self.check_argument(
                span,
                slot,
                class.and_then(|class| self.program.type_variables(class).get(index).copied()),
            );
        }
        let substitution = self.program.substitution(ty);
        substitution
            .0
            .iter()
            .for_each(|(variable, _)| self.check_bound(span, *variable, &substitution));
    }

    /// Generic code sees an argument as its bound, so `L extends List<X>` ties the grades inside `L` to `X`'s.
    pub fn check_bound(&mut self, span: Span, variable: TypeVariable, substitution: &Substitution) {
        let Some(argument) = substitution
            .get(variable)
            .filter(|argument| *argument.bare() != Type::Wildcard(None))
        else {
            return;
        };
        let declared = self.program.bound(variable);
        let bounds = if let Type::Intersection(parts) = &declared {
            parts
        } else {
            std::slice::from_ref(&declared)
        };
        let is_other = |part: &Type| matches!(part, Type::Variable(other) if *other != variable);
        for bound in bounds
            .iter()
            .filter(|bound| bound.any(&is_other) || bound.has_inner_marks())
        {
            // In `T extends Comparable<T>`, the grade on `T` is not one inside it.
            let bound = bound.map(&mut |part| match part {
                Type::Variable(own) if *own == variable => Some(argument.bare().clone()),
                Type::Variable(other) => substitution.get(*other).cloned(),
                _ => None,
            });
            let slot = |ty: &Type| self.rules.grades.of_slot(ty.mark());
            let is_lost = matches!(declared, Type::Variable(_))
                && slot(argument).is_some()
                && slot(argument) != slot(&bound);
            let lost = is_lost.then(|| (slot(argument), slot(&bound)));
            if let Some((from, to)) = lost.or_else(|| self.difference(argument, &bound)) {
                self.report(
                    span,
                    ViolationKind::Conversion {
                        reason: None,
                        from,
                        to,
                        is_unresolved: false,
                    },
                );
            }
        }
    }

    /// Checks a type argument, or with no variable an array's element.
    pub fn check_argument(&mut self, span: Span, argument: &Type, variable: Option<TypeVariable>) {
        if let Some(mark) = argument.mark() {
            let grade = self.rules.grades.of(mark);
            let site = mark
                .site
                .filter(|_| !mark.is_of_class)
                .map(|site| self.program.locate(site));
            let at = site
                .filter(|site| site.file == self.file)
                .map_or(span, |site| site.span);
            match mark.value {
                MarkValue::Poly | MarkValue::Borrowed => self.report(
                    at,
                    ViolationKind::Misplaced(Misplacement::Modifier(mark.value)),
                ),
                MarkValue::Unreadable(class) => self.report(span, ViolationKind::Unreadable(class)),
                _ if self.rules.algebra.is_owed(grade) => self.report(
                    at,
                    ViolationKind::Misplaced(Misplacement::OwedContents {
                        grade,
                        is_of_class: mark.is_of_class,
                    }),
                ),
                _ if self.rules.algebra.is_copyable(grade) => {}
                _ => self.report(
                    at,
                    ViolationKind::Misplaced(Misplacement::NotCopyable {
                        grade,
                        is_of_class: mark.is_of_class,
                    }),
                ),
            }
        }
        // The code knows of the grades that its own bound has.
        let is_in_bound = |&(variable, _): &(TypeVariable, _)| {
            let known = self.contents(&Type::Variable(variable));
            self.rules.grades.of_slot(argument.mark()).is_none()
                && self
                    .contents(argument)
                    .iter()
                    .all(|grade| known.contains(grade))
        };
        if let Some((variable, grade)) = variable
            .zip(self.restriction(argument))
            .filter(|found| !is_in_bound(found))
            && let Some(leak) = self.failure_of(Subject::Variable(variable), grade)
        {
            self.report(
                span,
                ViolationKind::LeakyGeneric {
                    variable,
                    grade,
                    leak,
                },
            );
        }
        self.check_type(span, argument);
    }
}
