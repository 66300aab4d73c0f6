//! Follows a type through the members that one library reads, and theirs.

use super::Leak;
use crate::algebra::Grade;
use crate::model::{ClassId, MarkValue, Member, Shown, Substitution, Type, TypeVariable, View};
use crate::rules::Pass;
use crate::syntax::tree::Name;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Classes may mention each other with ever larger type arguments, and in ever more ways.
const MAX_TYPE_DEPTH: usize = 8;
const MAX_NESTED_TYPES: usize = 256;
const MAX_LEAKS: usize = 8;

/// Types, each with the names that were hidden in it.
pub type Seen = FxHashSet<(Type, Vec<Name>)>;

/// A search through all that reflection can reach.
pub(super) struct Walk<'w, 'r> {
    pass: &'w Pass<'r>,
    view: View,
    waiting: VecDeque<(Type, Route)>,
    seen: Seen,
    /// How many of those have arguments inside their arguments.
    nested: usize,
    leaks: Vec<Leak>,
}

#[derive(Clone, Default)]
struct Route {
    path: Vec<Member>,
    hidden: Vec<Name>,
    is_inside: bool,
}

impl Pass<'_> {
    pub(super) fn walk(&self, ty: &Type, view: View, hidden: &[Name]) -> Walk<'_, '_> {
        let route = Route {
            hidden: hidden.to_vec(),
            ..Route::default()
        };
        Walk {
            pass: self,
            view,
            waiting: VecDeque::from([(ty.clone(), route)]),
            seen: FxHashSet::default(),
            nested: 0,
            leaks: Vec::new(),
        }
    }
}

impl Walk<'_, '_> {
    pub fn leaks(mut self) -> Vec<Leak> {
        while let Some((ty, route)) = self.waiting.pop_front() {
            if !self.is_restricted(&ty, &route) {
                self.value(&ty, route);
            }
        }
        self.leaks
    }

    /// Gives all that it has seen, unless it meets the variable.
    pub fn misses(mut self, variable: TypeVariable, dead_ends: &Seen) -> Option<Seen> {
        while let Some((ty, route)) = self.waiting.pop_front() {
            let key = (ty.bare().clone(), route.hidden.clone());
            if self.is_restricted(&ty, &route) || dead_ends.contains(&key) {
                continue;
            }
            match ty.bare() {
                Type::Variable(own) if *own == variable => return None,
                // Only a member of a class inside its scope can have it then, whatever the arguments.
                Type::Class(class, arguments)
                    if !ty.mentions(variable)
                        && arguments.iter().any(|ty| *ty != Type::Wildcard(None)) =>
                {
                    if self.seen.insert(key) {
                        self.apart(*class, arguments, route);
                    }
                }
                _ => self.value(&ty, route),
            }
        }
        Some(self.seen)
    }

    fn value(&mut self, ty: &Type, route: Route) {
        let program = self.pass.program;
        if !self.seen.insert((ty.bare().clone(), route.hidden.clone())) {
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
            Type::Variable(variable) => self.waiting.push_back((program.bound(*variable), route)),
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
