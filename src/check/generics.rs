//! Whether a generic class or method keeps a graded type argument to itself. Its code is checked
//! once more, with the variable given an unknown, copyable grade.

use super::violation::{Misplacement, Violation, ViolationKind};
use super::{Checker, Pass};
use crate::algebra::Grade;
use crate::diagnostic::Place;
use crate::model::body::{Member, Settings};
use crate::model::{Implicit, MarkValue, MethodId, Substitution, Type, TypeVariable};
use crate::source::Span;
use std::sync::Arc;

/// The outcome for one variable, assuming the best of the others that it is passed to.
#[derive(Default)]
pub struct Opacity {
    leak: Option<Place>,
    assumed: Vec<TypeVariable>,
}

impl Checker<'_, '_> {
    /// Where a value of the variable's type escapes, if it does.
    pub fn leak_of(&self, variable: TypeVariable) -> Option<Place> {
        let (mut reached, mut next) = (vec![variable], 0);
        while let Some(&variable) = reached.get(next) {
            let opacity = self.opacity.get(variable, || Arc::new(self.opacity_of(variable)));
            if opacity.leak.is_some() {
                return opacity.leak.clone();
            }
            for &assumed in &opacity.assumed {
                if !reached.contains(&assumed) {
                    reached.push(assumed);
                }
            }
            next += 1;
        }
        None
    }

    /// For a library's variable, what its exported signatures say; nothing means that it is trusted.
    fn exported_opacity(&self, variable: TypeVariable) -> Option<bool> {
        let flags = match variable.method() {
            Some(method) => &self.program.stored_method(method)?.opaque,
            None => &self.program.stored_class(variable.class)?.0.opaque,
        };
        flags.get(variable.index as usize).copied()
    }

    fn opacity_of(&self, variable: TypeVariable) -> Opacity {
        let program = self.program;
        let Some((file, _)) = program.class(variable.class).source() else {
            let leak = (self.exported_opacity(variable) == Some(false)).then(|| program.class(variable.class).place());
            return Opacity {
                leak,
                assumed: variable.method().map(|method| self.counterparts(method, variable)).unwrap_or_default(),
            };
        };
        // An override that is not generic sees only the erasure, and may do anything with it.
        if let Some(method) =
            variable.method().filter(|&method| program.signature(method).bounds.len() <= variable.index.into())
        {
            return Opacity { leak: Some(program.method_place(method)), assumed: Vec::new() };
        }
        let run = |opaque| {
            let mut pass = Pass::new(self, file, Settings { opaque, ..Settings::default() });
            pass.assumed = Some(Vec::new());
            pass.scope_of(variable);
            (pass.assumed.take().unwrap_or_default(), pass.finish())
        };
        let (mut assumed, mut violations) = run(Some(variable));
        violations.retain(|violation| {
            violation.implicit.is_none_or(|method| program.method(method).implicit != Some(Implicit::HashCode))
        });
        if !violations.is_empty() {
            // What is wrong in any case is reported where it stands.
            let (_, ordinary) = run(None);
            violations.retain(|Violation { location, .. }| !ordinary.iter().any(|other| other.location == *location));
        }
        assumed.extend(variable.method().into_iter().flat_map(|method| self.counterparts(method, variable)));
        let is_unparsed = !program.unit(file).errors.is_empty();
        Opacity {
            leak: violations.iter().map(|violation| violation.location).min().filter(|_| !is_unparsed).map(Place::from),
            assumed,
        }
    }

    /// The same type parameter of each override, since a call may reach any of them.
    fn counterparts(&self, method: MethodId, variable: TypeVariable) -> Vec<TypeVariable> {
        let program = self.program;
        let namesakes =
            program.source_classes().flat_map(|class| program.declared_methods(class, program.method(method).name));
        let overrides = namesakes.filter(|&other| program.overridden(other).contains(&method));
        overrides.map(|other| other.type_variable(variable.index.into())).collect()
    }
}

impl Pass<'_, '_> {
    /// Checks the grades inside a type: each must be copyable, and its class must keep it.
    pub fn check_type(&mut self, span: Span, ty: &Type) {
        if !ty.has_inner_marks() {
            return;
        }
        let class = self.program.upper_bound(ty).class().filter(|_| !matches!(ty.bare(), Type::Captured(_)));
        for (index, slot) in ty.slots().iter().enumerate() {
            self.check_argument(
                span,
                slot,
                class.and_then(|class| self.program.type_variables(class).get(index).copied()),
            );
        }
        let substitution = self.program.substitution(ty);
        substitution.0.iter().for_each(|(variable, _)| self.check_bound(span, *variable, &substitution));
    }

    /// Generic code sees an argument as its bound, so `L extends List<X>` ties the grades inside `L` to `X`'s.
    pub fn check_bound(&mut self, span: Span, variable: TypeVariable, substitution: &Substitution) {
        let Some(argument) = substitution.get(variable).filter(|argument| *argument.bare() != Type::Wildcard(None))
        else {
            return;
        };
        let declared = self.program.bound(variable);
        let bounds = if let Type::Intersection(parts) = &declared { parts } else { std::slice::from_ref(&declared) };
        let is_other = |part: &Type| matches!(part, Type::Variable(other) if *other != variable);
        for bound in bounds.iter().filter(|bound| bound.any(&is_other)) {
            // In `T extends Comparable<T>`, the grade on `T` is not one inside it.
            let bound = bound.map(&mut |part| match part {
                Type::Variable(own) if *own == variable => Some(argument.bare().clone()),
                Type::Variable(other) => substitution.get(*other).cloned(),
                _ => None,
            });
            let slot = |ty: &Type| self.checker.grades.of_slot(ty.mark());
            let is_lost =
                matches!(declared, Type::Variable(_)) && slot(argument).is_some() && slot(argument) != slot(&bound);
            let lost = is_lost.then(|| (slot(argument), slot(&bound)));
            if let Some((from, to)) = lost.or_else(|| self.difference(argument, &bound)) {
                self.report(span, ViolationKind::Conversion { from, to, is_unresolved: false });
            }
        }
    }

    /// Checks a type argument, or with no variable an array's element.
    pub fn check_argument(&mut self, span: Span, argument: &Type, variable: Option<TypeVariable>) {
        if let Some(mark) = argument.mark() {
            let grade = self.checker.grades.of(mark);
            let at =
                mark.site.filter(|site| !mark.is_of_class && site.file == self.file).map_or(span, |site| site.span);
            match mark.value {
                MarkValue::Poly | MarkValue::Borrowed => {
                    self.report(at, ViolationKind::Misplaced(Misplacement::Modifier(mark.value)))
                }
                MarkValue::Unreadable(class) => self.report(span, ViolationKind::Unreadable(class)),
                _ if self.checker.algebra.is_copyable(grade) => {}
                _ => self.report(
                    at,
                    ViolationKind::Misplaced(Misplacement::NotCopyable { grade, is_of_class: mark.is_of_class }),
                ),
            }
        }
        if let Some((variable, grade)) = variable.zip(self.restriction(argument))
            && let Some(leak) = self.leak_of(variable, grade)
        {
            self.report(span, ViolationKind::LeakyGeneric { variable, grade, leak });
        }
        self.check_type(span, argument);
    }

    /// While one variable is on trial the question is only noted, since it may lead back to that one.
    pub fn leak_of(&mut self, variable: TypeVariable, grade: Grade) -> Option<Place> {
        let Some(assumed) = &mut self.assumed else { return self.checker.leak_of(variable) };
        if matches!(grade, Grade::Opaque(_)) {
            assumed.push(variable);
        }
        None
    }

    /// Checks all the code in which the variable can be mentioned.
    fn scope_of(&mut self, variable: TypeVariable) {
        let program = self.program;
        let is_in_scope = |span: Span| {
            variable.method().is_none_or(|method| program.member_span(Member::Method(method)).contains(span.start))
        };
        let inside = program
            .classes_in(self.file)
            .filter(|&class| program.nesting(class).any(|around| around == variable.class));
        let classes: Vec<_> = inside
            .filter(|&class| program.class(class).source().is_some_and(|(_, class)| is_in_scope(class.name_span)))
            .collect();
        match variable.method() {
            Some(method) => {
                self.member(Member::Method(method));
                self.method(method);
            }
            None => {
                let sees_variable = classes.iter().filter(|&&class| program.type_variables(class).contains(&variable));
                sees_variable
                    .flat_map(|&class| program.members_with_code(class))
                    .for_each(|member| self.member(member));
            }
        }
        classes.into_iter().for_each(|class| self.class(class));
    }
}
