//! A call through a library's functional interface pays for its receiver only once. So an object
//! whose own method needs more must be unrestricted before it is seen as that interface.

use super::Rules;
use super::violation::Written;
use crate::algebra::Grade;
use crate::model::{ClassId, MethodId, Type};
use crate::syntax::tree::Flags;
use smallvec::SmallVec;

impl Rules<'_> {
    /// The method of a library's functional interface demands its receiver once, unless a stub says more.
    pub fn is_called_once(&self, method: MethodId) -> bool {
        let program = self.program;
        !program.class(method.class).is_checked()
            && program.functional_method(method.class) == Some(method)
            && program.signature(method).receiver.is_none()
    }

    /// The methods that declare more than one use of `this`, and that seeing a `from` as a `to`
    /// lets a caller reach with one.
    pub fn hidden_receivers(&self, from: &Type, to: &Type) -> Vec<MethodId> {
        let program = self.program;
        let mut found = Vec::new();
        if to.primitive().is_some() || (from.class().is_some() && from.class() == to.class()) {
            return found;
        }
        for seen in program.upper_bounds(to).iter().filter_map(Type::class) {
            for &function in self.called_once_through(seen).iter() {
                let known: Vec<ClassId> = program
                    .upper_bounds(from)
                    .iter()
                    .filter_map(Type::class)
                    .collect();
                // The conversion that gave it such a type has paid already.
                if known.is_empty()
                    || known
                        .iter()
                        .any(|&class| self.called_once_through(class).contains(&function))
                {
                    continue;
                }
                let classes = [known[0]].into_iter().chain(self.heirs(known[0]));
                for class in classes.filter(|&class| {
                    program.is_subclass(class, seen) && program.class(class).is_checked()
                }) {
                    let method = program
                        .implementation(class, function)
                        .filter(|&method| self.declares_more(method));
                    found.extend(method.filter(|method| !found.contains(method)));
                }
            }
        }
        found
    }

    /// Whether a call through some library's functional interface may run the method.
    pub fn may_be_called_once(&self, method: MethodId) -> bool {
        let program = self.program;
        let is_reached = |class: ClassId| {
            let ancestors = program.ancestors(class);
            let mut functions = ancestors
                .iter()
                .filter_map(|&ancestor| program.functional_method(ancestor));
            functions.any(|function| {
                program.method(function).name == program.method(method).name
                    && self.is_called_once(function)
                    && program.implementation(class, function) == Some(method)
            })
        };
        self.declares_more(method)
            && (is_reached(method.class) || self.heirs(method.class).into_iter().any(is_reached))
    }

    fn declares_more(&self, method: MethodId) -> bool {
        let receiver = self.written(self.program.signature(method).receiver);
        !self.program.method(method).flags.has(Flags::ABSTRACT)
            && matches!(receiver, Written::Grade(grade) if !grade.is_symbolic() && !self.algebra.leq(grade, Grade::ONE) && !self.algebra.is_one_sure_use(grade))
    }

    /// The methods that cost one use when they are called on an expression of this class.
    fn called_once_through(&self, class: ClassId) -> SmallVec<[MethodId; 2]> {
        let program = self.program;
        let is_kept = |&function: &MethodId| {
            self.is_called_once(function)
                && program.implementation(class, function) == Some(function)
        };
        let ancestors = program.ancestors(class);
        ancestors
            .iter()
            .filter_map(|&ancestor| program.functional_method(ancestor))
            .filter(is_kept)
            .collect()
    }
}
