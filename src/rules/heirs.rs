//! Looks down the hierarchy: the classes and closures in the sources that may stand behind a type.

use super::Rules;
use crate::model::{ClassId, Member, MethodId};
use crate::resolve::{self, Settings};

/// A method reference that implements a generic method. No lambda can.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct GenericReference {
    pub member: Member,
    pub interface: ClassId,
    pub method: MethodId,
}

impl Rules<'_> {
    /// The proper subclasses in the sources, local and anonymous ones included.
    pub fn heirs(&self, class: ClassId) -> Vec<ClassId> {
        let mut heirs = self.program.possible_heirs(class);
        heirs.retain(|&heir| {
            resolve::settle(self.program, heir);
            heir != class && self.program.is_subclass(heir, class)
        });
        heirs
    }

    /// The method references that a call of this generic method may reach.
    pub fn references_to(&self, method: MethodId) -> Vec<GenericReference> {
        let program = self.program;
        let is_namesake =
            |other: MethodId| program.method(other).name == program.method(method).name;
        let is_functional =
            |class: ClassId| program.functional_method(class).is_some_and(is_namesake);
        let may_have_any = program.class(method.class).kind.is_interface()
            && (is_functional(method.class)
                || self.heirs(method.class).into_iter().any(is_functional));
        if !may_have_any {
            return Vec::new();
        }
        let is_reached = |found: &GenericReference| {
            program.is_subclass(found.interface, method.class) && is_namesake(found.method)
        };
        self.queries
            .generic_references()
            .iter()
            .copied()
            .filter(is_reached)
            .collect()
    }

    /// Resolves every body that holds a `::`.
    pub fn find_generic_references(&self) -> Vec<GenericReference> {
        let program = self.program;
        let mut found = Vec::new();
        for member in program.all_members_holding("::") {
            let Some(body) = resolve::body(program, member, Settings::default()) else {
                continue;
            };
            for (interface, method) in body
                .closures
                .iter()
                .filter_map(|closure| closure.implements)
            {
                if !program.signature(method).bounds.is_empty() {
                    found.push(GenericReference {
                        member,
                        interface,
                        method,
                    });
                }
            }
        }
        found
    }
}
