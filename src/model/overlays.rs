//! Lays grades over library classes: from stubs, else from exported signatures. A class file whose
//! grades neither covers is marked unreadable, never left ungraded.

use super::constants::Constant;
use super::library::class_file::CompiledMember;
use super::library::signatures::{StoredClass, StoredMethod, StoredType, steps};
use super::signatures::own_bounds;
use super::*;
use crate::source::Span;
use crate::syntax::tree::{TypeKind, TypeRef};

/// What a stub says the library does with a `@Poly` argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ParameterUse {
    Reads,
    Calls(Name),
    /// It is handed to the code of the other such arguments, or of the receiver's elements.
    Compared,
    /// It is tested for null and handed back.
    NullChecked,
    Writes,
}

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

    /// Applies every stub that has this role, and gives those that match nothing.
    pub fn unmatched_stubs(&self, role: Role) -> Vec<Problem> {
        let mut problems = Vec::new();
        for file in self.inputs.with_role(role) {
            for (stub, declaration) in self.classes_in(file).zip(&self.unit(file).classes) {
                for (cause, name, whole) in self.unmatched_in(stub, declaration) {
                    problems.push(Problem {
                        place: file.at(name).into(),
                        kind: ProblemKind::UnusedStub { stub, cause },
                    });
                    self.excuse(file, whole);
                }
            }
        }
        problems
    }

    /// Each with its name and its whole declaration.
    fn unmatched_in(
        &self,
        stub: ClassId,
        declaration: &tree::Class,
    ) -> Vec<(Unmatched, Span, Span)> {
        let whole = |cause| vec![(cause, declaration.name_span, declaration.span)];
        let class = match self.class_named(&self.class(stub).binary_name) {
            Some(class) if self.class(class).is_source() => return whole(Unmatched::InSources),
            Some(class) => class,
            None => return whole(Unmatched::NotOnClasspath),
        };
        self.supertypes(class);
        let mut unmatched = Vec::new();
        for field in &declaration.fields {
            match self.declared_field(class, field.variable.name.name) {
                Some(found) => _ = self.field_type(found),
                None => unmatched.push((Unmatched::Field, field.variable.name.span, field.span)),
            }
        }
        for method in &declaration.methods {
            let mut namesakes = self.declared_methods(class, method.name.name);
            if !namesakes
                .any(|id| self.stub_matches(method, declaration, id, self.declared_signature(id)))
            {
                unmatched.push((Unmatched::Method, method.name.span, method.span));
            }
        }
        unmatched
    }

    pub(super) fn overlay_class(&self, id: ClassId) -> Option<Mark> {
        let Origin::Compiled(compiled, _) = &self.class(id).origin else {
            return None;
        };
        let from_stub = self
            .stubs_of(id)
            .find_map(|(file, stub)| self.first_mark(file, &stub.annotations));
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
                .any(|(_, stub)| !stub.supertypes.is_empty())
    }

    pub(super) fn overlay_supertype(&self, class: ClassId, supertype: Type) -> Type {
        let Some(ancestor) = supertype.class().map(|ancestor| self.class(ancestor)) else {
            return supertype;
        };
        for (file, stub) in self.stubs_of(class) {
            if let Some(written) = stub
                .supertypes
                .iter()
                .find(|written| simple_name(written, &[]) == ancestor.name.as_str())
            {
                return self.stub_slots(file, written, &supertype);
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
        for (file, stub) in self.stubs_of(id.class) {
            if let Some(field) = stub
                .fields
                .iter()
                .find(|field| field.variable.name.name == compiled.name)
            {
                return self.stub_type(file, &field.variable.ty, &ty);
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
        for (file, stub) in self.stubs_of(id.class) {
            if let Some(method) = stub.methods.iter().find(|method| {
                method.name.name == compiled.name && self.stub_matches(method, stub, id, &signature)
            }) {
                return self.stub_signature(file, method, id, signature);
            }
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

    /// The user's stubs come before ours.
    fn stubs_of(&self, class: ClassId) -> impl Iterator<Item = (FileId, &tree::Class)> {
        self.stubs
            .get(&self.class(class).binary_name)
            .into_iter()
            .flatten()
            .filter_map(|&stub| self.class(stub).source())
    }

    /// Parameters are compared by their simple erased names, so a stub needs imports only for grades.
    fn stub_matches(
        &self,
        stub: &tree::Method,
        class: &tree::Class,
        id: MethodId,
        signature: &Signature,
    ) -> bool {
        let variables: Vec<&tree::TypeParameter> = stub
            .type_parameters
            .iter()
            .chain(&class.type_parameters)
            .collect();
        let is_same = |(written, actual): (&tree::Variable, &Type)| {
            let erased = self.erased_name(&own_bounds(actual, signature, id));
            let simple = |name: &str| name.rsplit(['.', '$']).next().map(str::to_owned);
            let written = simple_name(&written.ty, &variables);
            simple(&erased) == simple(&written)
                || matches!(actual.bare(), Type::Variable(variable) if variable.method.is_none() && self.type_variable_name(*variable) == written.as_str())
        };
        stub.parameters.len() == signature.parameters.len()
            && stub
                .parameters
                .iter()
                .zip(&signature.parameters)
                .all(is_same)
    }

    fn stub_signature(
        &self,
        file: FileId,
        stub: &tree::Method,
        id: MethodId,
        plain: Signature,
    ) -> Signature {
        let method = self.method(id);
        let receiver = stub.receiver.as_ref().filter(|_| method.has_receiver());
        let mut signature = Signature {
            receiver: receiver.and_then(|receiver| self.honour(file, &receiver.ty.annotations)),
            parameters: stub
                .parameters
                .iter()
                .zip(&plain.parameters)
                .map(|(written, ty)| self.stub_type(file, &written.ty, ty))
                .collect(),
            result: if plain.result.is_void() && !method.is_constructor() {
                Type::Void
            } else {
                self.stub_type(file, &stub.result, &plain.result)
            },
            uses: stub
                .parameters
                .iter()
                .map(|parameter| self.parameter_use(file, &parameter.ty))
                .collect(),
            writes_receiver: receiver.is_some_and(|receiver| {
                self.parameter_use(file, &receiver.ty) == ParameterUse::Writes
            }),
            copies_receiver: self.has_stub_mark(file, &stub.result, "gradus.stub.Copy"),
            is_built_in: self.role(file) == Role::BuiltInStub,
            ..plain
        };
        let has_graded_result = signature
            .result
            .mark()
            .is_some_and(|mark| mark.value != MarkValue::Poly);
        signature.is_freed =
            !signature.copies_receiver && (!signature.has_marks() || has_graded_result);
        signature
    }

    fn has_stub_mark(&self, file: FileId, written: &TypeRef, mark: &str) -> bool {
        let scope = Scope {
            file,
            class: None,
            offset: 0,
        };
        written.annotations.iter().any(|&index| {
            let class = self.class_by_path(&self.unit(file).annotations[index].path, scope);
            class.is_some_and(|class| self.class(class).binary_name == mark)
        })
    }

    fn parameter_use(&self, file: FileId, written: &TypeRef) -> ParameterUse {
        if let TypeKind::Array(element) = &written.kind {
            return self.parameter_use(file, element);
        }
        let scope = Scope {
            file,
            class: None,
            offset: 0,
        };
        let described = written
            .annotations
            .iter()
            .map(|&index| &self.unit(file).annotations[index])
            .find_map(|annotation| {
                let value = annotation
                    .element("value")
                    .and_then(|value| self.constant(value, scope, &|_| None));
                match (
                    self.class(self.class_by_path(&annotation.path, scope)?)
                        .binary_name
                        .as_str(),
                    value,
                ) {
                    ("gradus.stub.Calls", Some(Constant::Text(method))) if method == "equals" => {
                        Some(ParameterUse::Compared)
                    }
                    ("gradus.stub.Calls", Some(Constant::Text(method))) => {
                        Some(ParameterUse::Calls(method.into()))
                    }
                    ("gradus.stub.Compared", _) => Some(ParameterUse::Compared),
                    ("gradus.stub.NullChecked", _) => Some(ParameterUse::NullChecked),
                    ("gradus.stub.Writes", _) => Some(ParameterUse::Writes),
                    _ => None,
                }
            });
        described.unwrap_or(ParameterUse::Reads)
    }

    fn stub_type(&self, file: FileId, written: &TypeRef, ty: &Type) -> Type {
        match &written.kind {
            TypeKind::Wildcard(Some((_, bound))) => self.stub_type(file, bound, ty),
            _ => self.stub_slots(file, written, ty),
        }
        .graded(self.honour(file, &written.annotations))
    }

    fn stub_slots(&self, file: FileId, written: &TypeRef, ty: &Type) -> Type {
        let slots: &[TypeRef] = match &written.kind {
            TypeKind::Array(element) => std::slice::from_ref(element),
            TypeKind::Named(segments) => segments
                .last()
                .and_then(|last| last.arguments.as_deref())
                .unwrap_or_default(),
            _ => &[],
        };
        let outer = ty.slots().len().saturating_sub(slots.len());
        ty.map_slots(&mut |index, slot| {
            index
                .checked_sub(outer)
                .and_then(|index| slots.get(index))
                .map_or_else(
                    || slot.clone(),
                    |written| self.stub_type(file, written, slot),
                )
        })
    }

    fn stored_type(&self, entry: &Entry, stored: &StoredType, ty: &Type) -> Type {
        fn grade_at(ty: &Type, steps: &[usize], mark: Option<Mark>) -> Type {
            let Some((&step, rest)) = steps.split_first() else {
                return ty.clone().graded(mark);
            };
            ty.map_slots(&mut |index, slot| {
                if index == step {
                    grade_at(slot, rest, mark)
                } else {
                    slot.clone()
                }
            })
        }
        stored.iter().fold(ty.clone(), |ty, (place, &grade)| {
            grade_at(
                &ty,
                &steps(place).unwrap_or_default(),
                self.stored_mark(entry, grade),
            )
        })
    }

    /// Grades in a stub that was reported as unmatched need no report of their own.
    fn excuse(&self, file: FileId, span: Span) {
        for (index, annotation) in self.unit(file).annotations.iter_enumerated() {
            if span.contains(annotation.span.start) {
                self.honour(file, &[index]);
            }
        }
    }
}

fn simple_name(written: &TypeRef, variables: &[&tree::TypeParameter]) -> String {
    match &written.kind {
        TypeKind::Primitive(primitive) => primitive.keyword().into(),
        TypeKind::Array(element) => simple_name(element, variables) + "[]",
        TypeKind::Named(segments) => {
            let name = segments.last().map(|last| last.name).unwrap_or_default();
            let Some(index) = variables
                .iter()
                .position(|variable| variable.name.name == name)
            else {
                return name.to_string();
            };
            let others = [&variables[..index], &variables[index + 1..]].concat();
            variables[index]
                .bounds
                .first()
                .map_or("Object".into(), |bound| simple_name(bound, &others))
        }
        _ => String::new(),
    }
}
