//! Lays grades over library classes: from stubs, else from exported signatures. A class file whose
//! grades neither covers is marked unreadable, never left ungraded.

use super::library::class_file::CompiledMember;
use super::library::signatures::{StoredClass, StoredMethod, StoredType, steps};
use super::*;

impl Program {
    pub fn stored_class(&self, class: ClassId) -> Option<(&StoredClass, &Entry)> {
        let Origin::Compiled(_, Some(entry)) = &self.class(class).origin else {
            return None;
        };
        Some((
            entry
                .signatures
                .as_ref()
                .ok()?
                .classes
                .get(self.class(class).binary_name.as_str())?,
            entry,
        ))
    }

    pub fn stored_method(&self, method: MethodId) -> Option<&StoredMethod> {
        self.stored_class(method.class)?
            .0
            .methods
            .get(&self.method_key(method))
    }

    pub(super) fn overlay_class(&self, id: ClassId) -> Option<Mark> {
        let Origin::Compiled(compiled, _) = &self.class(id).origin else {
            return None;
        };
        let from_stub = self
            .stubs_of(id)
            .find_map(|stub| stub.grade(&stub.class.annotations));
        from_stub.or_else(|| match self.stored_class(id) {
            Some((stored, entry)) if stored.grade.is_some() || !stored.supertypes.is_empty() => {
                self.stored_mark(entry, stored.grade?)
            }
            _ => self
                .has_grade(
                    compiled
                        .annotations
                        .iter()
                        .map(|annotation| &annotation.class),
                )
                .then(|| Mark::unplaced(MarkValue::Unreadable(id))),
        })
    }

    pub(super) fn may_grade_supertypes(&self, class: ClassId) -> bool {
        self.class(class).is_checked()
            || self
                .stubs_of(class)
                .any(|stub| !stub.class.supertypes.is_empty())
    }

    pub(super) fn overlay_supertype(&self, class: ClassId, supertype: Type) -> Type {
        let Some(ancestor) = supertype.class().map(|ancestor| self.class(ancestor)) else {
            return supertype;
        };
        for stub in self.stubs_of(class) {
            if let Some(written) = stub.supertype(ancestor.name) {
                return stub.graded_inside(written, &supertype);
            }
        }
        let stored = self.stored_class(class).and_then(|(stored, entry)| {
            Some((stored.supertypes.get(ancestor.binary_name.as_str())?, entry))
        });
        stored.map_or(supertype.clone(), |(stored, entry)| {
            self.stored_type(entry, stored, &supertype)
        })
    }

    pub(super) fn overlay_field(&self, id: FieldId, compiled: &CompiledMember, ty: Type) -> Type {
        for stub in self.stubs_of(id.class) {
            let mut fields = stub.class.fields.iter().map(|field| &field.variable);
            if let Some(field) = fields.find(|field| field.name.name == compiled.name) {
                return stub.graded(&field.ty, &ty);
            }
        }
        match self
            .stored_class(id.class)
            .and_then(|(stored, entry)| Some((stored.fields.get(compiled.name.as_str())?, entry)))
        {
            Some((stored, entry)) => self.stored_type(entry, stored, &ty),
            None => self.unless_graded(id.class, compiled, ty),
        }
    }

    pub(super) fn overlay_method(
        &self,
        id: MethodId,
        compiled: &CompiledMember,
        mut signature: Signature,
    ) -> Signature {
        // A grade that the user gives the class is that of its receivers.
        let is_overruled = |stubbed: &Signature| {
            stubbed.is_built_in && stubbed.receiver.is_some() && self.class_mark(id.class).is_some()
        };
        let stubbed = self
            .stubs_of(id.class)
            .find_map(|stub| stub.signature(id, &signature));
        if let Some(stubbed) = stubbed.filter(|stubbed| !is_overruled(stubbed)) {
            return stubbed;
        }
        let stored = self.stored_class(id.class).and_then(|(stored, entry)| {
            Some((
                stored
                    .methods
                    .get(&self.key_of(compiled.name, &signature, id))?,
                entry,
            ))
        });
        match stored {
            Some((stored, entry)) => {
                signature.receiver = stored
                    .receiver
                    .and_then(|grade| self.stored_mark(entry, grade));
                for (parameter, stored) in signature.parameters.iter_mut().zip(&stored.parameters) {
                    *parameter = self.stored_type(entry, stored, parameter);
                }
                signature.result = self.stored_type(entry, &stored.result, &signature.result);
                self.overlay_bounds(entry, &stored.bounds, &mut signature.bounds);
            }
            None => signature.result = self.unless_graded(id.class, compiled, signature.result),
        }
        signature
    }

    fn unless_graded(&self, class: ClassId, compiled: &CompiledMember, ty: Type) -> Type {
        ty.graded(
            self.has_grade(
                compiled
                    .annotations
                    .iter()
                    .map(|annotation| &annotation.class),
            )
            .then(|| Mark::unplaced(MarkValue::Unreadable(class))),
        )
    }

    pub(super) fn overlay_bounds(&self, entry: &Entry, stored: &[StoredType], bounds: &mut [Type]) {
        for (bound, stored) in bounds.iter_mut().zip(stored) {
            *bound = self.stored_type(entry, stored, bound);
        }
    }

    fn stored_type(&self, entry: &Entry, stored: &StoredType, ty: &Type) -> Type {
        stored.iter().fold(ty.clone(), |ty, (place, &grade)| {
            ty.graded_at(
                &steps(place).unwrap_or_default(),
                self.stored_mark(entry, grade),
            )
        })
    }
}
