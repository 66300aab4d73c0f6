//! The members that Lombok generates: their grades, and which of them merely read or assign a field.

use super::*;
use crate::syntax::generated::{
    Delegation, GeneratedMember, Model, Origin as Source, Purpose, Share,
};
use crate::syntax::tree::{ExprKind, Variance};

impl Program {
    /// Whether the user did not write the text there.
    pub fn is_generated(&self, Location { file, span }: Location) -> bool {
        self.unit(file).generated.contains(span.start)
    }

    pub fn purpose(&self, method: MethodId) -> Option<Purpose> {
        match self.method(method).implicit {
            Some(Implicit::Generated(purpose)) => Some(purpose),
            _ => None,
        }
    }

    pub fn generated_method_at(&self, Location { file, span }: Location) -> Option<MethodId> {
        let unit = self.unit(file);
        unit.generated.member_at(span.start)?;
        let mut classes = unit.classes.iter_enumerated();
        let (index, class) = classes.rfind(|(_, class)| class.body_span.contains(span.start))?;
        let position = parts::containing(&class.methods, |method| method.span, span.start)?;
        Some(self.method_at(self.class_at(file, index), position))
    }

    /// The field that a call of this method merely reads. It is a record's implicit accessor, or a
    /// getter from Lombok that no class in the sources overrides.
    pub fn accessed_field(&self, id: MethodId) -> Option<FieldId> {
        let name = match self.method(id).implicit {
            Some(Implicit::Accessor(field)) => return Some(field),
            Some(Implicit::Generated(Purpose::Getter(name))) => name,
            _ => match self.stored_method(id)? {
                stored if stored.reads_field => {
                    return self.declared_field(id.class, self.method(id).name);
                }
                stored => stored.gets.as_deref()?.into(),
            },
        };
        self.field_unless_overridden(id, name)
    }

    /// The same for a setter, which returns its receiver or nothing.
    pub fn assigned_field(&self, id: MethodId) -> Option<FieldId> {
        let name = match self.purpose(id) {
            Some(Purpose::Setter(name)) => name,
            _ => self.stored_method(id)?.sets.as_deref()?.into(),
        };
        self.field_unless_overridden(id, name)
    }

    /// The constructor that a `staticName` or a `staticConstructor` stands for.
    pub fn constructor_behind(&self, factory: MethodId) -> Option<MethodId> {
        if self.purpose(factory)? != Purpose::Factory {
            return None;
        }
        let before = self
            .methods(factory.class)
            .take_while(|&other| other != factory);
        before.last()
    }

    /// Whether a getter can be reached as another method, and so must be checked like any other.
    pub(super) fn is_reached_as_another(&self, getter: MethodId) -> bool {
        let mut related = [getter.class]
            .into_iter()
            .chain(self.possible_heirs(getter.class));
        related.any(|class| self.has_namesake_above(class, getter))
    }

    pub(super) fn generated_field_type(&self, id: FieldId, written: Type) -> Type {
        let member = self
            .field_declaration(id)
            .and_then(|(file, field)| self.unit(file).generated.member_at(field.name.span.start));
        match member.and_then(|member| member.result) {
            Some(model) => self.graded_by(&written, id.class, model),
            None => written,
        }
    }

    /// Gives a generated method the grades of the declarations that it is modelled on.
    pub(super) fn grade_generated(&self, id: MethodId, signature: &mut Signature) {
        let Some(member) = self.generated_member(id) else {
            return;
        };
        for (parameter, &model) in signature.parameters.iter_mut().zip(&member.parameters) {
            *parameter = self.graded_by(parameter, id.class, model);
        }
        if let Some(model) = member.result {
            signature.result = self.graded_by(&signature.result, id.class, model);
        }
        // Like a record's accessor, it takes the grade of what it implements, and its body must meet that.
        if matches!(member.purpose, Purpose::Getter(_)) && self.has_namesake_above(id.class, id) {
            signature.result = self.mention(signature.result.bare().clone());
        }
        if let Some(delegation) = &member.delegation {
            self.grade_like_targets(id, delegation, signature);
        }
    }

    /// What `@SneakyThrows` lets the method throw without declaring it.
    pub fn sneakily_thrown(&self, id: MethodId) -> Vec<Type> {
        let named = |name: &str| self.class_named(name).map_or(Type::Unknown, Type::raw);
        let Some((file, written)) = self.method_declaration(id) else {
            let stored = self.stored_method(id).into_iter();
            return Vec::from_iter(
                stored
                    .flat_map(|stored| &stored.throws)
                    .map(|name| named(name)),
            );
        };
        let among = written.result.leading_annotations();
        let Some(annotation) = self.unit(file).lombok_annotation(among, "SneakyThrows") else {
            return Vec::new();
        };
        let scope = self.annotation_scope(file, annotation);
        let listed = |value: &tree::Expr| match &value.kind {
            ExprKind::ClassLiteral(ty) => self.plain_type(ty, scope),
            _ => Type::Unknown,
        };
        match annotation.values("value") {
            None | Some([]) => vec![named("java.lang.Throwable")],
            Some(values) => values.iter().map(listed).collect(),
        }
    }

    /// What a setter demands depends on the order of grades, which stage one may have looked before.
    pub fn forget_generated_signatures(&mut self) {
        let has_any = |&file: &FileId| !self.unit(file).generated.members.is_empty();
        let files = self.inputs.sources().filter(has_any);
        for class in Vec::from_iter(files.flat_map(|file| self.classes_in(file))) {
            self.forget_signatures(class);
        }
    }

    fn generated_member(&self, id: MethodId) -> Option<&GeneratedMember> {
        self.purpose(id)?;
        let (file, written) = self.method_declaration(id)?;
        self.unit(file).generated.member_at(written.name.span.start)
    }

    fn field_unless_overridden(&self, id: MethodId, name: Name) -> Option<FieldId> {
        // No body was checked at the grade of such a class, so the signature may promise too much.
        let is_bound = !self.class(id.class).is_source() && self.class_mark(id.class).is_some();
        let is_overridden = || {
            let mut heirs = self.possible_heirs(id.class).into_iter();
            self.method(id).has_receiver() && heirs.any(|heir| self.declares_namesake(heir, id))
        };
        self.declared_field(id.class, name)
            .filter(|_| is_bound || !is_overridden())
    }

    /// In the class or an ancestor of it.
    fn has_namesake_above(&self, class: ClassId, id: MethodId) -> bool {
        let ancestors = self.ancestors(class);
        ancestors
            .iter()
            .any(|&other| self.declares_namesake(other, id))
    }

    /// Goes by the number of parameters, since a signature may be what is being computed.
    fn declares_namesake(&self, class: ClassId, id: MethodId) -> bool {
        let method = self.method(id);
        let mut namesakes = self
            .declared_methods(class, method.name)
            .map(|id| self.method(id));
        class != id.class
            && namesakes.any(|other| other.has_receiver() && other.arity == method.arity)
    }

    fn type_of_origin(&self, class: ClassId, model: Model) -> Option<&Type> {
        let owner = if model.is_outer {
            self.class(class).outer?
        } else {
            class
        };
        let signature = |position| self.declared_signature(self.method_at(owner, position));
        let of_field = |name| Some(self.field_type(self.declared_field(owner, name)?));
        match model.origin {
            Source::Field(name) => of_field(name),
            Source::StoredParameter {
                method,
                index,
                field,
            } => {
                let own = signature(method).parameters.get(index);
                own.filter(|ty| ty.has_marks()).or_else(|| of_field(field))
            }
            Source::Parameter { method, index } => signature(method).parameters.get(index),
            Source::Result { method } => Some(&signature(method).result),
        }
    }

    fn graded_by(&self, ty: &Type, class: ClassId, model: Model) -> Type {
        let Some(origin) = self.type_of_origin(class, model) else {
            return ty.clone();
        };
        // These describe one call, and a builder keeps its values between calls.
        let origin = origin.without(MarkValue::Poly).without(MarkValue::Borrowed);
        let like_argument = |index: usize, own: &Type| {
            let argument = origin.slots().get(index).map(bound_of);
            bound_of(own).graded_like(&argument.unwrap_or_default())
        };
        match model.share {
            Share::All => ty.graded_like(&origin),
            Share::Stored => self.as_stored(ty.graded_like(&origin)),
            Share::Argument(index) => like_argument(index, ty),
            Share::Elements(index) => ty.map_slots(&mut |_, own| like_argument(index, own)),
            Share::Arguments => ty.map_slots(&mut |index, own| {
                Type::wildcard(Variance::Extends, &like_argument(index, own))
            }),
        }
    }

    /// A store demands ⊤·g. That is g if g can be copied, and otherwise ⊤ is on the safe side.
    fn as_stored(&self, ty: Type) -> Type {
        match ty.mark().zip(self.order()) {
            Some((mark, order)) if !order.suits_type_argument(mark) => ty.bare().clone(),
            _ => ty,
        }
    }

    /// The method's body is checked, so grades that do not fit can hide nothing.
    fn grade_like_targets(&self, id: MethodId, delegation: &Delegation, signature: &mut Signature) {
        let holder = self.type_of_origin(id.class, delegation.holder);
        let holder = self.upper_bound(holder.unwrap_or(&Type::Unknown));
        for (class, key) in &delegation.targets {
            let Some(class) = self.class_named(class) else {
                continue;
            };
            let namesakes = self.declared_methods(class, self.method(id).name);
            let mut direct =
                namesakes.filter(|&other| self.purpose(other) != Some(Purpose::Delegate));
            let Some(target) = direct.find(|&other| self.method_key(other) == *key) else {
                continue;
            };
            let (declared, view) = (
                self.declared_signature(target),
                self.as_super(&holder, class),
            );
            let seen = declared.map_types(|ty| {
                let seen = self.seen_from(&view.clone().unwrap_or_default(), ty);
                match declared.is_built_in {
                    true => seen.without(MarkValue::Poly).without(MarkValue::Borrowed),
                    false => seen,
                }
            });
            for (parameter, model) in signature.parameters.iter_mut().zip(&seen.parameters) {
                *parameter = parameter.graded_like(model);
            }
            signature.result = signature.result.graded_like(&seen.result);
            if matches!(delegation.holder.origin, Source::Field(_)) && !declared.is_built_in {
                let written = declared.receiver.filter(|mark| !mark.is_of_class);
                signature.receiver = signature.receiver.or(written);
            }
        }
    }
}

/// A wildcard's bound with the wildcard's grade, or any other type as it is.
fn bound_of(ty: &Type) -> Type {
    match ty.bare() {
        Type::Wildcard(Some((_, bound))) => (**bound).clone().graded(ty.mark()),
        _ => ty.clone(),
    }
}
