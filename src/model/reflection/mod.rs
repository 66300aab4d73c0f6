//! What libraries read of a class by reflection, and which methods have their results read so.

mod handlers;
mod jackson;
mod notes;

use super::*;
use crate::source::Span;
use crate::syntax::lexer::tokens_in;

/// Something that reflection reads of an object.
#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Shown {
    /// Nothing for what a library's class holds, and for the outer object.
    pub member: Option<Member>,
    /// As a list of names to leave out would write it.
    pub name: Name,
    /// Over the class's own type variables.
    pub ty: Type,
    /// The value goes to a converter, whose code is checked as any other.
    pub is_converted: bool,
    /// The names that are left out of the value.
    pub hidden: Vec<Name>,
}

impl Shown {
    fn held(ty: Type) -> Shown {
        Shown {
            member: None,
            name: Name::default(),
            ty,
            is_converted: false,
            hidden: Vec::new(),
        }
    }
}

impl Program {
    /// For an object of exactly this class.
    pub fn shown_members(&self, class: ClassId, view: View) -> Vec<Shown> {
        let mut shown = match view {
            _ if !self
                .ancestors(class)
                .iter()
                .any(|&each| self.has_known_members(each)) =>
            {
                Some(Vec::new())
            }
            View::Jackson => self.jackson_properties(class),
            View::Gson => self.gson_fields(class),
            View::Serialization => self.serialized_fields(class),
            View::Fields | View::AllFields => Some(self.printed_fields(class, view)),
        };
        if let Some(shown) = &mut shown {
            shown.extend(self.held_by_libraries(class).map(Shown::held));
        }
        shown.unwrap_or_default()
    }

    /// Only such a class can have a grade on a member.
    fn has_known_members(&self, class: ClassId) -> bool {
        self.class(class).is_checked() || self.is_stubbed_by_user(class)
    }

    /// A library's class is taken to show all its type arguments, and of its interfaces the containers.
    fn held_by_libraries(&self, class: ClassId) -> impl Iterator<Item = Type> {
        let holds = move |&ancestor: &ClassId| {
            let is_its_own = ancestor == class || !self.class(ancestor).kind.is_interface();
            !self.class(ancestor).is_checked()
                && ![self.known.class, self.known.enumeration].contains(&ancestor)
                && (is_its_own
                    || self.extends(ancestor, "java.lang.Iterable")
                    || self.is_container(ancestor))
        };
        let views = self.views(class).into_owned().into_iter();
        views
            .filter(move |view| view.class().as_ref().is_some_and(holds))
            .flat_map(|view| view.parts().to_vec())
    }

    /// Nothing if not even its elements are written.
    fn gson_fields(&self, class: ClassId) -> Option<Vec<Shown>> {
        const GSON: &str = "gson";
        let notes = notes::Notes(self.own_class_notes(class));
        if notes.find(GSON, "JsonAdapter").is_some() || self.is_enum(class) {
            return None;
        } else if self.is_only_a_container(class) || self.class(class).is_in_body() {
            return Some(Vec::new());
        }
        let shown = |field| Shown {
            is_converted: self.field_notes(field).find(GSON, "JsonAdapter").is_some(),
            ..self.shown_field(class, field)
        };
        Some(self.lasting_fields(class).map(shown).collect())
    }

    fn serialized_fields(&self, class: ClassId) -> Option<Vec<Shown>> {
        if self.is_enum(class) || self.extends(class, "java.io.Externalizable") {
            return None;
        }
        let is_written = |owner: ClassId| {
            self.is_subclass(owner, self.known.serializable) && !self.writes_its_own_fields(owner)
        };
        let fields = self
            .lasting_fields(class)
            .filter(|field| is_written(field.class));
        let mut shown: Vec<Shown> = fields.map(|field| self.shown_field(class, field)).collect();
        let outer = self
            .class(class)
            .outer
            .filter(|_| self.class(class).is_inner && is_written(class));
        shown.extend(outer.map(|outer| Shown::held(self.own_type(outer))));
        Some(shown)
    }

    /// Its `writeObject` is checked as any other code. It neither asks for the default, nor hands the
    /// stream to a helper that could.
    pub fn writes_its_own_fields(&self, class: ClassId) -> bool {
        if let Some((stored, _)) = self.stored_class(class) {
            return stored.writes_own_fields;
        }
        self.declared_methods(class, "writeObject".into())
            .any(|method| {
                let is_hook = self.method(method).flags.has(Flags::PRIVATE)
                    && self.method(method).has_receiver()
                    && self.method_key(method) == "writeObject(java.io.ObjectOutputStream)";
                let Some((file, written)) = self.method_declaration(method).filter(|_| is_hook)
                else {
                    return false;
                };
                self.note(Read::Code(self.root_of(Member::Method(method))));
                let body = Span {
                    start: written.header().end,
                    ..written.span
                };
                let words =
                    Vec::from_iter(tokens_in(self.file(file).text(), body).map(|token| token.text));
                let stream = written.parameters[0].name.name;
                words.windows(2).all(|pair| {
                    pair[1] != "defaultWriteObject" && (stream != pair[0] || pair[1] == ".")
                })
            })
    }

    fn printed_fields(&self, class: ClassId, view: View) -> Vec<Shown> {
        let is_printed = |&field: &FieldId| {
            (view == View::AllFields || !self.field(field).flags.has(Flags::TRANSIENT))
                && self
                    .field_notes(field)
                    .find("commons", "ToStringExclude")
                    .is_none()
        };
        let fields = self.all_fields(class).filter(is_printed);
        fields.map(|field| self.shown_field(class, field)).collect()
    }

    fn known_ancestors(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let ancestors = self.ancestors(class).into_owned().into_iter();
        ancestors.filter(|&ancestor| self.has_known_members(ancestor))
    }

    fn all_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.known_ancestors(class)
            .flat_map(|ancestor| self.instance_fields(ancestor))
    }

    fn lasting_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.all_fields(class)
            .filter(|&field| !self.field(field).flags.has(Flags::TRANSIENT))
    }

    fn shown_field(&self, class: ClassId, field: FieldId) -> Shown {
        Shown {
            member: Some(Member::Field(field)),
            name: self.field(field).name,
            ..Shown::held(self.inherited_type(class, field.class, self.field_type(field)))
        }
    }

    /// A type from the declaration of `owner`, as its subclass has it.
    fn inherited_type(&self, class: ClassId, owner: ClassId, ty: &Type) -> Type {
        let view = self.as_super(&self.own_type(class), owner);
        self.seen_from(&view.unwrap_or_default(), ty)
    }

    fn is_container(&self, class: ClassId) -> bool {
        self.extends(class, "java.util.Collection") || self.extends(class, "java.util.Map")
    }

    /// Another library's container may take its elements from the fields of a subclass.
    fn is_only_a_container(&self, class: ClassId) -> bool {
        let is_seen = |&ancestor: &ClassId| {
            self.is_of_jdk(ancestor)
                || self.class(ancestor).is_checked()
                || self.class(ancestor).kind.is_interface()
        };
        self.is_container(class) && self.ancestors(class).iter().all(is_seen)
    }

    fn is_enum(&self, class: ClassId) -> bool {
        self.is_subclass(class, self.known.enumeration)
    }

    fn extends(&self, class: ClassId, ancestor: &str) -> bool {
        self.class_named(ancestor)
            .is_some_and(|ancestor| self.is_subclass(class, ancestor))
    }
}
