//! Looks down the hierarchy: the classes and closures in the sources that may stand behind a type.

use super::Checker;
use crate::model::body::{Member, Settings};
use crate::model::{ClassId, MethodId};
use crate::syntax::tree::Placement;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

#[derive(Default)]
pub struct Heirs {
    classes: OnceLock<FxHashMap<ClassId, Vec<ClassId>>>,
    references: OnceLock<Vec<GenericReference>>,
}

/// A method reference that implements a generic method. No lambda can.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct GenericReference {
    pub member: Member,
    pub interface: ClassId,
    pub method: MethodId,
}

impl Checker<'_, '_> {
    /// The proper subclasses in the sources, local and anonymous ones included.
    pub fn heirs(&self, class: ClassId) -> &[ClassId] {
        let heirs = self.heirs.classes.get_or_init(|| self.index_heirs()).get(&class).map_or(&[][..], Vec::as_slice);
        heirs.iter().for_each(|&heir| self.settle(heir));
        heirs
    }

    /// The method references that a call of this generic method may reach.
    pub fn references_to(&self, method: MethodId) -> Vec<GenericReference> {
        let program = self.program;
        let name = program.method(method).name;
        let is_functional = |&class: &ClassId| {
            program.functional_method(class).is_some_and(|function| program.method(function).name == name)
        };
        if !program.class(method.class).kind.is_interface()
            || ![method.class].iter().chain(self.heirs(method.class)).any(is_functional)
        {
            return Vec::new();
        }
        let all = self.heirs.references.get_or_init(|| self.generic_references());
        let is_reached = |found: &&GenericReference| {
            program.is_subclass(found.interface, method.class) && program.method(found.method).name == name
        };
        all.iter().filter(is_reached).copied().collect()
    }

    /// Only the body around `new Base<>() {}` or `outer.new Inner() {}` tells its supertype.
    fn settle(&self, class: ClassId) {
        if self.program.awaits_inference(class)
            && let Some(member) = self.program.member_around(class)
        {
            self.program.body(member, Settings::default());
        }
    }

    fn index_heirs(&self) -> FxHashMap<ClassId, Vec<ClassId>> {
        let program = self.program;
        let mut heirs: FxHashMap<ClassId, Vec<ClassId>> = FxHashMap::default();
        for class in program.source_classes() {
            let is_qualified = program.class(class).source().is_some_and(|(file, written)| {
                let before = &program.file(file).text()[..written.name_span.start as usize];
                written.placement == Placement::Anonymous { is_inferred: true }
                    && (!written.supertypes[0].is_diamond()
                        || before.trim_end().trim_end_matches("new").trim_end().ends_with('.'))
            });
            if is_qualified {
                self.settle(class);
            }
            for &ancestor in &program.ancestors(class)[1..] {
                heirs.entry(ancestor).or_default().push(class);
            }
        }
        heirs
    }

    fn generic_references(&self) -> Vec<GenericReference> {
        let program = self.program;
        let mut found = Vec::new();
        for class in program.source_classes().filter(|&class| !program.is_local(class)) {
            let Some((file, _)) = program.class(class).source() else { continue };
            for member in program.members_with_code(class) {
                if !program.text(file.at(program.member_span(member))).contains("::") {
                    continue;
                }
                let closures = program.body(member, Settings::default()).into_iter().flat_map(|body| body.closures);
                for (interface, method) in closures.filter_map(|closure| closure.implements) {
                    if !program.signature(method).bounds.is_empty() {
                        found.push(GenericReference { member, interface, method });
                    }
                }
            }
        }
        found
    }
}
