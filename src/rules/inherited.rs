//! Code that a class inherits runs on its objects too, and may not know of the grades inside them.

use super::Subject;
use super::violation::ViolationKind;
use super::{Pass, Rules};
use crate::algebra::Grade;
use crate::model::{ClassId, MethodId, Type};
use crate::source::Place;
use crate::source::Span;
use crate::syntax::tree::{Flags, Name};

impl Rules<'_> {
    pub fn is_overridable(&self, id: MethodId) -> bool {
        let method = self.program.method(id);
        method.has_receiver() && !method.flags.has(Flags::PRIVATE | Flags::ABSTRACT)
    }

    /// Each method that the class inherits from one ancestor, with the method of an unrelated
    /// interface that it implements there. Pairs that the superclass has too are left to it.
    pub fn inherited_implementations(
        &self,
        class: ClassId,
        is_included: &dyn Fn(Name) -> bool,
    ) -> Vec<(MethodId, MethodId)> {
        let program = self.program;
        let superclass = program.superclass(class);
        let mut pairs = Vec::new();
        for &interface in program.ancestors(class)[1..]
            .iter()
            .filter(|&&ancestor| program.class(ancestor).kind.is_interface())
        {
            let is_new = |found: MethodId| {
                found.class != class
                    && !program.is_subclass(found.class, interface)
                    && !program.method(found).flags.has(Flags::ABSTRACT)
                    && !superclass.is_some_and(|superclass| {
                        program.is_subclass(superclass, interface)
                            && program.is_subclass(superclass, found.class)
                    })
            };
            for wanted in program.methods(interface) {
                let method = program.method(wanted);
                if method.has_receiver() && is_included(method.name) {
                    let visible = program.visible_methods(class, method.name);
                    let found = visible.iter().find(|&&found| {
                        is_new(found) && program.same_parameters(class, found, wanted)
                    });
                    pairs.extend(found.map(|&found| (found, wanted)));
                }
            }
        }
        pairs
    }
}

impl Pass<'_> {
    /// Checks that what the class inherits keeps the graded contents of its objects.
    pub fn inherited_code(&mut self, class: ClassId, span: Span) {
        let program = self.program;
        let own = self.settings.apply(&program.own_type(class));
        for grade in self
            .contents(&own)
            .into_iter()
            .filter(|&grade| grade != Grade::Error)
        {
            let mut leaks = Vec::new();
            for &ancestor in &program.ancestors(class)[1..] {
                if self.is_first_to_hide(class, ancestor, grade) {
                    leaks.extend(self.leak_in_ancestor(class, ancestor, grade));
                }
            }
            for (found, wanted) in self.rules.inherited_implementations(class, &|_| true) {
                leaks.extend(self.leak_in_library(&own, found, wanted, grade));
            }
            if let Some(leak) = leaks.into_iter().next() {
                self.report(span, ViolationKind::InheritedLeak { class, grade, leak });
            }
        }
    }

    /// In a trial: `found`, which the class inherits, must keep what `wanted` is given.
    pub fn inherited_implementation(
        &mut self,
        class: ClassId,
        found: MethodId,
        wanted: MethodId,
        span: Span,
    ) {
        let (program, grade) = (self.program, Grade::Opaque(true));
        let own = self.settings.apply(&program.own_type(class));
        self.check_override(class, found, wanted, span);
        self.check_type(
            span,
            &program.as_super(&own, found.class).unwrap_or_default(),
        );
        if program.class(found.class).is_checked() && self.is_hidden_from(&own, found.class, grade)
        {
            self.failure_of(Subject::ContentsInMethod(found), grade);
        }
        if let Some(leak) = self.leak_in_library(&own, found, wanted, grade) {
            self.report(span, ViolationKind::InheritedLeak { class, grade, leak });
        }
    }

    /// Whether the object's type, seen as `ancestor`, has lost the grade.
    pub fn is_hidden_from(&self, own: &Type, ancestor: ClassId, grade: Grade) -> bool {
        let view = self.program.as_super(own, ancestor).unwrap_or_default();
        !self.contents(&self.settings.apply(&view)).contains(&grade)
    }

    /// A library's method supplies at most the grade of the contents, and `wanted` may promise more.
    pub fn leak_in_library(
        &self,
        own: &Type,
        found: MethodId,
        wanted: MethodId,
        grade: Grade,
    ) -> Option<Place> {
        let (rules, program) = (self.rules, self.program);
        let signature = program.signature(found);
        let sees_contents =
            signature.copies_receiver() || !self.is_hidden_from(own, found.class, grade);
        if program.class(found.class).is_checked()
            || !program.class(wanted.class).is_checked()
            || signature.is_freed
            || !sees_contents
        {
            return None;
        }
        let view = program.as_super(own, wanted.class)?;
        let result = self
            .settings
            .apply(&program.seen_from(&view, &program.signature(wanted).result));
        let keeps_grade = result.is_void()
            || self.contents(&result).contains(&grade)
            || rules.algebra.leq(rules.grade_or_top(result.mark()), grade);
        let fills_array = signature
            .parameters
            .iter()
            .any(|parameter| self.takes_any_array(parameter));
        (!keeps_grade || fills_array).then(|| program.method_place(wanted))
    }

    /// `toArray` and its like copy elements into an array that they are given, or that a callback makes.
    pub fn takes_any_array(&self, parameter: &Type) -> bool {
        parameter.any(&|part| match part.element() {
            Some(Type::Variable(variable)) => variable.method.is_some(),
            Some(Type::Class(class, _)) => *class == self.program.known.object,
            _ => false,
        })
    }

    /// A supertype that has the grade itself answers for its own ancestors.
    fn is_first_to_hide(&self, class: ClassId, ancestor: ClassId, grade: Grade) -> bool {
        let program = self.program;
        let own = self.settings.apply(&program.own_type(class));
        let answers = |supertype: &Type| {
            supertype.class().is_some_and(|direct| {
                program.is_subclass(direct, ancestor) && !self.is_hidden_from(&own, direct, grade)
            })
        };
        program.class(ancestor).is_checked() && !program.supertypes(class).iter().any(answers)
    }

    fn leak_in_ancestor(
        &mut self,
        class: ClassId,
        ancestor: ClassId,
        grade: Grade,
    ) -> Option<Place> {
        let program = self.program;
        let is_kept = |&method: &MethodId| {
            self.rules.is_overridable(method)
                && program
                    .implementation(class, method)
                    .is_none_or(|found| found == method)
        };
        let kept: Vec<MethodId> = program.methods(ancestor).filter(is_kept).collect();
        let subjects = kept
            .into_iter()
            .map(Subject::ContentsInMethod)
            .chain([Subject::ContentsInClass(ancestor)]);
        subjects
            .into_iter()
            .find_map(|subject| self.failure_of(subject, grade))
    }
}
