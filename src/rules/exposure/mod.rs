//! What reflection reads of a value must be unrestricted: its members in the library's view, and theirs.

mod walk;

pub use walk::Seen;

use super::violation::ViolationKind;
use super::{Pass, Subject};
use crate::algebra::Grade;
use crate::finding::Code;
use crate::model::{ClassId, MarkValue, Member, MethodId, Type, TypeVariable, View};
use crate::source::{Place, Span};
use crate::syntax::tree::{ClassKind, Name};

#[derive(Clone, Debug)]
pub struct Exposure {
    pub reader: Reader,
    pub view: View,
    /// The nearest first.
    pub leaks: Vec<Leak>,
}

#[derive(Clone, Debug)]
pub enum Reader {
    Call(MethodId),
    Handler(MethodId),
    /// Generic code, at this place.
    Variable(TypeVariable, Place),
    /// A method or an annotation whose jar is missing.
    Missing(Name),
}

#[derive(Clone, Debug)]
pub struct Leak {
    /// The members that lead to it, from the value.
    pub path: Vec<Member>,
    pub grade: Grade,
    /// The grade is on a type argument or an element.
    pub is_inside: bool,
}

impl Pass<'_> {
    /// Tells whether it found anything. The type's own grade is the caller's business.
    pub fn expose(
        &mut self,
        span: Span,
        ty: &Type,
        reader: Reader,
        view: View,
        hidden: &[Name],
    ) -> bool {
        if let Some(Subject::Exposed(variable, wanted)) =
            self.trial.as_ref().map(|trial| trial.subject)
        {
            let is_suppressed = self
                .rules
                .is_suppressed(Code::Exposed, &self.file.at(span).into());
            if wanted.is_none_or(|wanted| wanted == view)
                && !is_suppressed
                && self.reaches(ty.bare(), view, hidden, variable)
                && let Some(trial) = &mut self.trial
            {
                trial.exposed_at.get_or_insert(span);
            }
            return false;
        }
        let leaks = self.walk(ty.bare(), view, hidden).leaks();
        self.report_leaks(
            span,
            Exposure {
                reader,
                view,
                leaks,
            },
        )
    }

    /// An exposed type variable is judged where it gets its argument.
    pub fn expose_argument(&mut self, span: Span, variable: TypeVariable, argument: &Type) {
        let program = self.program;
        let may_hold_any = |part: &Type| {
            matches!(part, Type::Variable(_))
                || part
                    .class()
                    .is_some_and(|class| !program.is_plain_value(&Type::raw(class)))
        };
        if !program.class(variable.class).is_checked() || !argument.any(&may_hold_any) {
            return;
        }
        match self.trial.as_ref().map(|trial| trial.subject) {
            Some(Subject::Exposed(own, view)) if argument.mentions(own) => {
                let subject = Subject::Exposed(variable, view);
                let is_assumed = self
                    .trial
                    .iter()
                    .any(|trial| trial.assumed.contains(&subject));
                let is_reached =
                    !is_assumed && view.is_none_or(|view| self.reaches(argument, view, &[], own));
                if let Some(trial) = self.trial.as_mut().filter(|_| is_reached) {
                    trial.assumed.push(subject);
                }
            }
            None if self
                .rules
                .queries
                .failure_of(Subject::Exposed(variable, None))
                .is_some() =>
            {
                let is_reported = |found: &super::violation::Violation| {
                    matches!(&found.kind, ViolationKind::Exposed(known) if matches!(known.reader, Reader::Variable(other, _) if other == variable))
                        && found.location.span == span
                };
                for view in View::ALL {
                    if !self.violations.iter().any(is_reported)
                        && let Some(place) = self
                            .rules
                            .queries
                            .failure_of(Subject::Exposed(variable, Some(view)))
                    {
                        self.expose(span, argument, Reader::Variable(variable, place), view, &[]);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn expose_arguments_in(&mut self, span: Span, ty: &Type) {
        for (variable, argument) in self
            .program
            .substitution(ty)
            .0
            .iter()
            .take(ty.parts().len())
        {
            self.expose_argument(span, *variable, argument);
        }
        ty.parts()
            .iter()
            .for_each(|part| self.expose_arguments_in(span, part));
    }

    /// Its supertypes, and the handlers that it inherits with other types than they were checked at.
    pub fn exposure_in_class(&mut self, class: ClassId) {
        let program = self.program;
        let Some((_, written)) = program.class(class).source() else {
            return;
        };
        let before = self.violations.len();
        program
            .supertypes(class)
            .iter()
            .for_each(|supertype| self.expose_arguments_in(written.name_span, supertype));
        for view in program
            .views(class)
            .iter()
            .skip(1)
            .filter(|_| self.violations.len() == before)
            .cloned()
            .collect::<Vec<_>>()
        {
            let Some(ancestor) = view
                .class()
                .filter(|&ancestor| !program.is_of_jdk(ancestor))
            else {
                continue;
            };
            let is_checked_there = program.class(ancestor).is_source();
            for method in program
                .methods(ancestor)
                .filter(|_| !(is_checked_there && view.parts().is_empty()))
            {
                if let Some(seen) = program.handler_view_in(class, method)
                    && program.implementation(class, method) == Some(method)
                    && let declared = &program.signature(method).result
                    && (!is_checked_there || self.result_leaks(declared, seen).is_empty())
                    && self.violations.len() == before
                {
                    let leaks = self.result_leaks(&program.seen_from(&view, declared), seen);
                    self.report_leaks(
                        written.name_span,
                        Exposure {
                            reader: Reader::Handler(method),
                            view: seen,
                            leaks,
                        },
                    );
                }
            }
        }
    }

    pub fn exposure_in_header(&mut self, member: Member) {
        let program = self.program;
        match member {
            // Its elements take no grade, and reading their types would count one as taken.
            _ if program.class(member.class()).kind == ClassKind::Annotation => {}
            Member::Field(field)
                if let Place::Source(name) = program.field_place(field)
                    && !program.is_generated(name) =>
            {
                // Its initialiser may have made the same instantiation.
                let mut found = self.violations.iter();
                let is_reported =
                    found.any(|found| matches!(found.kind, ViolationKind::Exposed(_)));
                if !is_reported {
                    self.expose_arguments_in(name.span, program.field_type(field));
                }
            }
            Member::Method(method)
                if program.method(method).implicit.is_none()
                    && let Place::Source(name) = program.method_place(method) =>
            {
                let signature = program.signature(method);
                for (written, ty) in program
                    .written_parameters(method)
                    .iter()
                    .zip(&signature.parameters)
                {
                    self.expose_arguments_in(written.name.span, ty);
                }
                if let Some((reader, view)) = self.handler(method) {
                    let leaks = self.result_leaks(&signature.result, view);
                    self.report_leaks(
                        name.span,
                        Exposure {
                            reader,
                            view,
                            leaks,
                        },
                    );
                }
            }
            _ => {}
        }
    }

    pub fn handler(&self, method: MethodId) -> Option<(Reader, View)> {
        let view = self
            .program
            .handler_view(method)
            .map(|view| (Reader::Handler(method), view));
        view.or_else(|| {
            self.program
                .missing_handler(method)
                .map(|(name, view)| (Reader::Missing(name), view))
        })
    }

    /// Here the type's own grade counts too.
    pub fn result_leaks(&self, result: &Type, view: View) -> Vec<Leak> {
        self.walk(&result.without(MarkValue::Poly), view, &[])
            .leaks()
    }

    fn report_leaks(&mut self, span: Span, exposure: Exposure) -> bool {
        let has_any = !exposure.leaks.is_empty();
        if has_any {
            self.report(span, ViolationKind::Exposed(Box::new(exposure)));
        }
        has_any
    }

    /// For the variable that is on trial.
    fn reaches(&mut self, ty: &Type, view: View, hidden: &[Name], variable: TypeVariable) -> bool {
        let none = Seen::default();
        let known = self
            .trial
            .as_ref()
            .and_then(|trial| trial.dead_ends.get(&view));
        let missed = self
            .walk(ty, view, hidden)
            .misses(variable, known.unwrap_or(&none));
        let Some(seen) = missed else { return true };
        if let Some(trial) = &mut self.trial {
            trial.dead_ends.entry(view).or_default().extend(seen);
        }
        false
    }
}
