//! Grades that inference is trying on declarations. They count as written ones until they are taken back.

use super::*;
use crate::syntax::generated::Purpose;

/// A declaration that can have a grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declared {
    Field(FieldId),
    Receiver(MethodId),
    Parameter(MethodId, usize),
    Result(MethodId),
}

/// Each with the steps to its type argument or element; none for the declaration's own grade.
pub type InferredMarks = Vec<(Vec<usize>, Mark)>;

impl Declared {
    pub fn member(self) -> Member {
        match self {
            Declared::Field(field) => Member::Field(field),
            Declared::Receiver(method)
            | Declared::Parameter(method, _)
            | Declared::Result(method) => Member::Method(method),
        }
    }

    pub fn method(self) -> Option<MethodId> {
        match self.member() {
            Member::Method(method) => Some(method),
            _ => None,
        }
    }

    /// The same position of another method.
    pub fn in_method(self, other: MethodId) -> Declared {
        match self {
            Declared::Field(_) => self,
            Declared::Receiver(_) => Declared::Receiver(other),
            Declared::Parameter(_, index) => Declared::Parameter(other, index),
            Declared::Result(_) => Declared::Result(other),
        }
    }
}

impl Program {
    pub fn inferred_marks(&self, at: Declared) -> &[(Vec<usize>, Mark)] {
        self.inferred.get(&at).map_or(&[], |marks| marks)
    }

    /// Gives the classes whose signatures may have changed with it, and their name if they have only one.
    pub fn set_inferred_marks(
        &mut self,
        at: Declared,
        marks: InferredMarks,
    ) -> (Vec<ClassId>, Option<Name>) {
        self.inferred.insert(at, marks);
        let class = at.member().class();
        let mut classes = vec![class];
        classes.extend(self.possible_heirs(class));
        let derives_members = self.class(class).source().is_some_and(|(file, written)| {
            !self.unit(file).generated.members.is_empty()
                || (written.kind == tree::ClassKind::Record && at.method().is_none())
        });
        if derives_members {
            classes.extend(self.declared_member_classes(class));
            classes
                .iter()
                .for_each(|&class| self.forget_signatures(class));
            return (classes, None);
        }
        let name = match at {
            Declared::Field(field) => {
                self.loaded_members(class)
                    .into_iter()
                    .for_each(|members| members.forget_field(field.index));
                self.field(field).name
            }
            Declared::Receiver(method)
            | Declared::Parameter(method, _)
            | Declared::Result(method) => {
                let name = self.method(method).name;
                for &class in &classes {
                    self.loaded_members(class)
                        .into_iter()
                        .for_each(|members| members.forget_methods(name));
                }
                name
            }
        };
        (classes, Some(name))
    }

    /// The type that callers see there. A receiver is `void` with its grade.
    pub fn type_at(&self, at: Declared) -> Type {
        match at {
            Declared::Field(field) => self.field_type(field).clone(),
            Declared::Receiver(method) => Type::Void.graded(self.signature(method).receiver),
            Declared::Parameter(method, index) => self
                .signature(method)
                .parameters
                .get(index)
                .cloned()
                .unwrap_or_default(),
            Declared::Result(method) => self.signature(method).result.clone(),
        }
    }

    /// Where the user would write its grade: Java and Lombok derive members from fields.
    pub fn written_for(&self, at: Declared) -> Option<Declared> {
        let class = at.member().class();
        let (file, _) = self.class(class).source()?;
        let field_named = |name: &str| {
            let name = name.trim_end_matches("$value").into();
            let is_written = |&field: &FieldId| matches!(self.field_place(field), Place::Source(place) if !self.is_generated(place));
            let mut homes = [class].into_iter().chain(self.class(class).outer);
            homes
                .find_map(|home| self.declared_field(home, name).filter(is_written))
                .map(Declared::Field)
        };
        match at {
            Declared::Field(field) => match self.field_declaration(field) {
                Some((_, written)) if self.is_generated(file.at(written.name.span)) => {
                    field_named(&written.name.name)
                }
                _ => Some(at),
            },
            Declared::Parameter(method, index) if self.is_derived(method) => {
                field_named(&self.written_parameters(method).get(index)?.name.name)
            }
            Declared::Result(method) if self.is_derived(method) => match self.purpose(method) {
                Some(Purpose::Getter(field)) => field_named(&field),
                _ => self.accessed_field(method).map(Declared::Field),
            },
            Declared::Receiver(method) if self.method(method).implicit.is_some() => None,
            _ => Some(at),
        }
    }

    /// Nothing for a receiver that is not written out.
    pub fn written_type_at(&self, at: Declared) -> Option<(FileId, &tree::TypeRef)> {
        let Some(method) = at.method() else {
            let Declared::Field(field) = at else {
                return None;
            };
            return self
                .field_declaration(field)
                .map(|(file, written)| (file, &written.ty));
        };
        let (file, written) = self.method_declaration(method)?;
        let ty = match at {
            Declared::Parameter(_, index) => &written.parameters.get(index)?.ty,
            Declared::Receiver(_) => &written.receiver.as_ref()?.ty,
            _ => &written.result,
        };
        Some((file, ty))
    }

    pub(super) fn with_inferred(&self, at: Declared, ty: Type) -> Type {
        let marks = self.inferred_marks(at).iter();
        marks.fold(ty, |ty, (path, mark)| ty.graded_at(path, Some(*mark)))
    }

    pub(super) fn add_inferred(&self, id: MethodId, signature: &mut Signature) {
        if self.inferred.is_empty() {
            return;
        }
        let is_compact = self
            .method_declaration(id)
            .is_some_and(|(_, written)| written.is_compact);
        for (index, parameter) in signature.parameters.iter_mut().enumerate() {
            let component = is_compact
                .then(|| self.instance_fields(id.class).nth(index))
                .flatten();
            let at = component.map_or(Declared::Parameter(id, index), Declared::Field);
            *parameter = self.with_inferred(at, std::mem::take(parameter));
        }
        signature.result =
            self.with_inferred(Declared::Result(id), std::mem::take(&mut signature.result));
        signature.receiver = self
            .with_inferred(
                Declared::Receiver(id),
                Type::Void.graded(signature.receiver),
            )
            .mark();
    }

    fn loaded_members(&mut self, class: ClassId) -> Option<&mut members::Members> {
        self.classes.get_mut(class.0 as usize)?.members.get_mut()
    }

    /// Java or Lombok makes its signature from fields.
    pub fn is_derived(&self, method: MethodId) -> bool {
        self.method(method).implicit.is_some()
            || self
                .method_declaration(method)
                .is_some_and(|(_, written)| written.is_compact)
    }
}
