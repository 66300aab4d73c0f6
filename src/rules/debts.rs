//! Where owed values may be kept, and which methods a class must write so that none is lost.

use super::violation::{Misplacement, ViolationKind};
use super::{Pass, Rules};
use crate::algebra::Grade;
use crate::model::{ClassId, FieldId, Implicit, Mark, MarkValue, MethodId};
use crate::source::Span;
use crate::syntax::tree::Flags;

impl Rules<'_> {
    pub fn is_owed(&self, mark: Option<Mark>) -> bool {
        mark.is_some_and(|mark| self.algebra.is_owed(self.grades.of(mark)))
    }

    pub fn is_owed_class(&self, class: ClassId) -> bool {
        self.algebra.may_owe() && self.is_owed(self.program.class_mark(class))
    }

    /// The fields of the class and its superclasses that may be owed, and are.
    pub fn owed_fields(&self, class: ClassId) -> Vec<FieldId> {
        if !self.is_owed_class(class) {
            return Vec::new();
        }
        let ancestors = self.program.ancestors(class);
        let fields = ancestors
            .iter()
            .flat_map(|&ancestor| self.program.instance_fields(ancestor));
        fields.filter(|&field| self.is_owed_field(field)).collect()
    }

    pub fn is_owed_field(&self, field: FieldId) -> bool {
        self.is_owed(self.program.field_type(field).mark()) && self.misplacement(field).is_none()
    }

    /// Why the field cannot have its grade, if that is owed.
    pub fn misplacement(&self, field: FieldId) -> Option<Misplacement> {
        let mark = self.program.field_type(field).mark()?;
        let (grade, flags) = (self.grades.of(mark), self.program.field(field).flags);
        let is_static = flags.has(Flags::STATIC);
        let is_misplaced = self.algebra.is_owed(grade)
            && (is_static || !flags.has(Flags::FINAL) || !self.is_owed_class(field.class));
        is_misplaced.then_some(Misplacement::OwedField { grade, is_static })
    }

    /// A misplaced field in checked code has been reported or suppressed. That stands for all its uses.
    pub fn takes_debts_over(&self, field: FieldId) -> bool {
        self.algebra.may_owe()
            && self.misplacement(field).is_some()
            && self.program.class(field.class).is_checked()
    }

    /// What a call demands of its receiver. What Java writes for a record pays no debt, as `Object`'s methods do not.
    pub fn receiver_of(&self, method: MethodId, declared: Option<Mark>) -> Option<Mark> {
        let is_like_objects = matches!(
            self.program.method(method).implicit,
            Some(Implicit::ToString | Implicit::HashCode | Implicit::Equals)
        );
        declared.filter(|_| !(is_like_objects && self.is_owed(declared)))
    }

    /// The methods with code from outside `owner`'s family whose call can pay for an object of the class.
    /// They know nothing of what `owner` holds.
    pub fn inherited_payers(&self, class: ClassId, owner: Option<ClassId>) -> Vec<MethodId> {
        let (program, mut found) = (self.program, Vec::new());
        let ancestors = program.ancestors(class);
        for method in ancestors.iter().flat_map(|&each| program.methods(each)) {
            if !program.method(method).has_receiver() || !self.can_pay(method) {
                continue;
            }
            let is_private = program.method(method).flags.has(Flags::PRIVATE);
            let code = program
                .implementation(class, method)
                .filter(|_| !is_private)
                .unwrap_or(method);
            let is_informed = owner.is_some_and(|owner| program.is_subclass(code.class, owner))
                && !is_borrowed(program.signature(code).receiver);
            if !is_informed
                && !program.method(code).flags.has(Flags::ABSTRACT)
                && !found.contains(&code)
            {
                found.push(code);
            }
        }
        found
    }

    fn can_pay(&self, method: MethodId) -> bool {
        let receiver = self.receiver_of(method, self.program.signature(method).receiver);
        match receiver {
            None => self.is_called_once(method),
            _ if is_borrowed(receiver) => false,
            // A method of any other class in the sources must use `this` in turn.
            _ => {
                self.is_owed_class(method.class)
                    || (self.is_owed(receiver) && !self.program.class(method.class).is_checked())
                    || self.is_counted_function(method)
            }
        }
    }

    /// The method of a functional interface, if each call of it takes one use.
    pub fn is_counted_function(&self, method: MethodId) -> bool {
        let receiver = self.program.signature(method).receiver;
        self.grade_or_top(receiver) == Grade::ONE
            && self.program.functional_method(method.class) == Some(method)
    }
}

impl Pass<'_> {
    pub fn require_overrides(&mut self, class: ClassId, span: Span) {
        // The nearest class comes first.
        let Some(&field) = self.rules.owed_fields(class).first() else {
            return;
        };
        let mut methods = self.rules.inherited_payers(class, Some(field.class));
        // The superclass is told of what it inherits itself.
        let above = self.program.superclass(class);
        if let Some(above) =
            above.filter(|&above| class != field.class && self.program.class(above).is_source())
        {
            let known = self.rules.inherited_payers(above, Some(field.class));
            methods.retain(|method| !known.contains(method));
        }
        if !methods.is_empty() {
            self.report(span, ViolationKind::NotOverridden { field, methods });
        }
    }
}

fn is_borrowed(mark: Option<Mark>) -> bool {
    mark.is_some_and(|mark| mark.value == MarkValue::Borrowed)
}
