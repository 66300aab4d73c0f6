//! What reflection reads of a value must be unrestricted: its members in the library's view, and theirs.

use super::violation::ViolationKind;
use super::{Pass, Subject};
use crate::algebra::Grade;
use crate::finding::Code;
use crate::model::{
    ClassId, MarkValue, Member, MethodId, Shown, Substitution, Type, TypeVariable, View,
};
use crate::source::{Place, Span};
use crate::syntax::tree::{ClassKind, Name};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Classes may mention each other with ever larger type arguments, and in ever more ways.
const MAX_TYPE_DEPTH: usize = 8;
const MAX_NESTED_TYPES: usize = 256;
const MAX_LEAKS: usize = 8;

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

/// A search through all that reflection can reach.
struct Walk<'w, 'r> {
    pass: &'w Pass<'r>,
    view: View,
    waiting: VecDeque<(Type, Route)>,
    seen: FxHashSet<(Type, Vec<Name>)>,
    /// How many of those have arguments inside their arguments.
    nested: usize,
    leaks: Vec<Leak>,
    variables: Vec<TypeVariable>,
}

#[derive(Clone, Default)]
struct Route {
    path: Vec<Member>,
    hidden: Vec<Name>,
    is_inside: bool,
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
        let Walk {
            leaks, variables, ..
        } = self.walk(ty.bare(), view, hidden);
        if let Some(trial) = &mut self.trial
            && let Subject::Exposed(variable, wanted) = trial.subject
        {
            let is_suppressed = self
                .rules
                .is_suppressed(Code::Exposed, &self.file.at(span).into());
            if variables.contains(&variable)
                && wanted.is_none_or(|wanted| wanted == view)
                && !is_suppressed
            {
                trial.exposed_at.get_or_insert(span);
            }
            return false;
        }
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
                let is_reached =
                    view.is_none_or(|view| self.walk(argument, view, &[]).variables.contains(&own));
                if let Some(trial) = self.trial.as_mut().filter(|_| is_reached) {
                    trial.assumed.push(Subject::Exposed(variable, view));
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
        self.walk(&result.without(MarkValue::Poly), view, &[]).leaks
    }

    fn report_leaks(&mut self, span: Span, exposure: Exposure) -> bool {
        let has_any = !exposure.leaks.is_empty();
        if has_any {
            self.report(span, ViolationKind::Exposed(Box::new(exposure)));
        }
        has_any
    }

    fn walk(&self, ty: &Type, view: View, hidden: &[Name]) -> Walk<'_, '_> {
        let route = Route {
            hidden: hidden.to_vec(),
            ..Route::default()
        };
        let mut walk = Walk {
            pass: self,
            view,
            waiting: VecDeque::from([(ty.clone(), route)]),
            seen: FxHashSet::default(),
            nested: 0,
            leaks: Vec::new(),
            variables: Vec::new(),
        };
        while let Some((ty, route)) = walk.waiting.pop_front() {
            walk.value(&ty, route);
        }
        walk
    }
}

impl Walk<'_, '_> {
    fn value(&mut self, ty: &Type, route: Route) {
        let program = self.pass.program;
        if self.is_restricted(ty, &route)
            || !self.seen.insert((ty.bare().clone(), route.hidden.clone()))
        {
            return;
        }
        match ty.bare() {
            Type::Array(element) => self.waiting.push_back((
                (**element).clone(),
                Route {
                    is_inside: true,
                    ..route
                },
            )),
            Type::Variable(variable) => {
                self.variables.push(*variable);
                self.waiting.push_back((program.bound(*variable), route));
            }
            Type::Captured(bounds) => self.waiting.push_back((bounds[0].clone(), route)),
            Type::Wildcard(Some((_, bound))) => self.waiting.push_back(((**bound).clone(), route)),
            Type::Class(class, arguments) => {
                let depth = depth(ty.bare());
                self.nested += usize::from(depth > 1);
                if depth > MAX_TYPE_DEPTH || (depth > 1 && self.nested > MAX_NESTED_TYPES) {
                    self.apart(*class, arguments, route);
                } else {
                    self.object(std::slice::from_ref(ty.bare()), &route);
                }
            }
            Type::Intersection(parts) => self.object(parts, &route),
            _ => {}
        }
    }

    /// Takes the class to show all its arguments, which makes no larger type.
    fn apart(&mut self, class: ClassId, arguments: &[Type], route: Route) {
        let inside = Route {
            path: route.path.clone(),
            hidden: Vec::new(),
            is_inside: true,
        };
        let unknown = arguments.iter().map(|_| Type::Wildcard(None)).collect();
        self.waiting.push_back((Type::Class(class, unknown), route));
        let shown = arguments.iter().map(|ty| (ty.clone(), inside.clone()));
        self.waiting.extend(shown);
    }

    /// An object that has all these types.
    fn object(&mut self, types: &[Type], route: &Route) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        for ty in types {
            if ty.class().is_none() || ty.mark().is_some() || program.held_by(ty).is_some() {
                let held = program.held_by(ty).unwrap_or(ty);
                self.waiting.push_back((held.clone(), route.clone()));
            }
            self.members(ty, route);
        }
        let Some((ty, class)) = types.iter().find_map(|ty| {
            Some((
                ty,
                ty.class().filter(|&class| class != program.known.object)?,
            ))
        }) else {
            return;
        };
        // No unrestricted value is of a class with a restricting grade.
        let is_possible = |&heir: &ClassId| {
            types
                .iter()
                .filter_map(Type::class)
                .all(|class| program.is_subclass(heir, class))
                && program
                    .class_mark(heir)
                    .is_none_or(|mark| rules.algebra.is_unrestricted(rules.grades.of(mark)))
        };
        for heir in rules.heirs(class).into_iter().filter(is_possible) {
            let own = program.own_type(heir);
            let view = program.as_super(&own, class).unwrap_or_default();
            let mut arguments = Substitution(
                program
                    .type_variables(heir)
                    .iter()
                    .map(|&variable| (variable, Type::Wildcard(None)))
                    .collect(),
            );
            let mut is_alike = true;
            for (own, given) in view.parts().iter().zip(ty.parts()) {
                match (own.bare(), given.class()) {
                    (Type::Variable(variable), _) => arguments.0.push((*variable, given.clone())),
                    (Type::Class(own, _), Some(given)) => is_alike &= *own == given,
                    _ => {}
                }
            }
            if is_alike {
                self.members(&arguments.apply(&own), route);
            }
        }
    }

    fn members(&mut self, ty: &Type, route: &Route) {
        let Some(class) = ty.class() else { return };
        let (rules, program) = (self.pass.rules, self.pass.program);
        let substitution = program.substitution(ty);
        for Shown {
            member,
            name,
            ty,
            is_converted,
            hidden,
        } in rules.queries.shown(class, self.view).iter()
        {
            let next = match member {
                Some(_) if route.hidden.contains(name) => continue,
                Some(member) => Route {
                    path: [&route.path[..], &[*member]].concat(),
                    hidden: hidden.clone(),
                    is_inside: false,
                },
                None => Route {
                    is_inside: true,
                    ..route.clone()
                },
            };
            let ty = substitution.apply(&ty.without(MarkValue::Poly));
            if !*is_converted {
                self.waiting.push_back((ty, next));
            } else if !self.is_restricted(&ty, &next) {
                // The converter sees the value with no grade inside it.
                let next = Route {
                    is_inside: true,
                    ..next
                };
                self.pass
                    .contents(&ty)
                    .into_iter()
                    .for_each(|grade| self.leak(grade, &next));
            }
        }
    }

    /// Notes a leak if so.
    fn is_restricted(&mut self, ty: &Type, route: &Route) -> bool {
        let (rules, algebra) = (self.pass.rules, self.pass.rules.algebra);
        let Some(mark) = ty.mark() else { return false };
        let is_field = !route.is_inside && matches!(route.path.last(), Some(Member::Field(_)));
        let grade = rules.grades.of(mark);
        let supply = if is_field {
            algebra.supply_through(rules.top(), grade)
        } else {
            grade
        };
        let is_restricted =
            matches!(mark.value, MarkValue::Unreadable(_)) || !algebra.is_unrestricted(supply);
        if is_restricted {
            self.leak(grade, route);
        }
        is_restricted
    }

    fn leak(&mut self, grade: Grade, route: &Route) {
        let is_known = self
            .leaks
            .iter()
            .any(|known| known.path.last() == route.path.last());
        if !is_known && self.leaks.len() < MAX_LEAKS {
            self.leaks.push(Leak {
                path: route.path.clone(),
                grade,
                is_inside: route.is_inside,
            });
        }
    }
}

fn depth(ty: &Type) -> usize {
    ty.parts()
        .iter()
        .map(|part| depth(part) + 1)
        .max()
        .unwrap_or(0)
}
