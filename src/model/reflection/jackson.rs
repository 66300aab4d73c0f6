//! The properties that Jackson 2 and 3 write with their default settings. Where the two differ, this
//! takes the one that writes more.

use super::notes::{Note, Notes};
use super::*;

const JACKSON: &str = "jackson";

/// Any of these makes a member a property, however private it is.
const INCLUDING: [&str; 11] = [
    "JsonProperty",
    "JsonGetter",
    "JsonAnyGetter",
    "JsonSetter",
    "JsonSerialize",
    "JsonView",
    "JsonFormat",
    "JsonTypeInfo",
    "JsonRawValue",
    "JsonUnwrapped",
    "JsonManagedReference",
];

/// The members that have one name. Jackson merges their annotations, in this order.
#[derive(Default)]
struct Property {
    name: String,
    getters: Vec<Accessor>,
    fields: Vec<Accessor>,
    setters: Vec<Accessor>,
}

struct Accessor {
    member: Member,
    notes: Notes,
    is_detected: bool,
}

impl Program {
    /// Nothing if not even its elements are written.
    pub(super) fn jackson_properties(&self, class: ClassId) -> Option<Vec<Shown>> {
        let notes = self.class_notes(class);
        if has_serializer(&notes) {
            return None;
        }
        let properties = self.properties(class, &notes);
        let accessors = properties
            .iter()
            .flat_map(|each| each.getters.iter().chain(&each.fields));
        let whole = accessors.filter(|accessor| is_on(&accessor.notes, "JsonValue"));
        let whole: Vec<Shown> = whole
            .map(|value| self.shown_accessor(class, value.member))
            .collect();
        let shape = notes
            .find(JACKSON, "JsonFormat")
            .and_then(|format| format.value("shape"));
        let is_bean = matches!(shape, Some("OBJECT" | "POJO"))
            || !(self.is_enum(class) || self.is_only_a_container(class));
        if !whole.is_empty() || !is_bean {
            return Some(whole);
        }
        let written = properties
            .into_iter()
            .filter_map(|property| self.written(class, property));
        Some(
            written
                .filter(|shown| is_let_through(&notes, &shown.name))
                .collect(),
        )
    }

    /// Whether an annotation includes the member's property, which `@JsonIgnore` may then not undo.
    pub fn is_explicit_property(&self, member: Member) -> bool {
        let properties = self.properties(member.class(), &Notes::default());
        let own = properties
            .iter()
            .find(|property| property.all().any(|accessor| accessor.member == member));
        own.is_some_and(|property| property.all().any(|accessor| is_included(&accessor.notes)))
    }

    fn properties(&self, class: ClassId, notes: &Notes) -> Vec<Property> {
        let detection = notes.find(JACKSON, "JsonAutoDetect");
        let mut properties: Vec<Property> = Vec::new();
        for field in self.all_fields(class) {
            let (declared, notes) = (self.field(field), self.field_notes(field));
            let is_detected = is_detected(detection, "fieldVisibility", declared.flags)
                && !declared.flags.has(Flags::TRANSIENT);
            let accessor = Accessor {
                member: Member::Field(field),
                notes,
                is_detected,
            };
            named(&mut properties, &declared.name).fields.push(accessor);
        }
        let methods = self
            .known_ancestors(class)
            .flat_map(|ancestor| self.methods(ancestor));
        for id in methods.filter(|&id| self.method(id).has_receiver() && self.method(id).arity <= 1)
        {
            let method = self.method(id);
            if !method.flags.has(Flags::PRIVATE)
                && self
                    .implementation(class, id)
                    .is_some_and(|found| found != id)
            {
                continue;
            }
            let (member, mut notes) = (Member::Method(id), self.method_notes(id));
            if method.arity == 1 {
                let name = property_name(&method.name, "set").unwrap_or(method.name.to_string());
                named(&mut properties, &name).setters.push(Accessor {
                    member,
                    notes,
                    is_detected: false,
                });
                continue;
            }
            let result = &self.declared_signature(id).result;
            let component = self
                .declared_field(id.class, method.name)
                .filter(|_| self.class(id.class).kind == ClassKind::Record);
            let is_test = self.unboxed(result) == Some(Primitive::Boolean)
                || self.erased_name(result).ends_with(".AtomicBoolean");
            let (name, visibility) = match (
                component,
                property_name(&method.name, "get"),
                property_name(&method.name, "is"),
            ) {
                (Some(_), ..) => (None, Some("getterVisibility")),
                (_, Some(name), _) => (Some(name), Some("getterVisibility")),
                (.., Some(name)) if is_test => (Some(name), Some("isGetterVisibility")),
                _ => (None, None),
            };
            if let Some(component) = component.filter(|_| method.implicit.is_some()) {
                notes = self.field_notes(component);
            }
            let is_detected = component.is_some()
                || visibility.is_some_and(|setting| is_detected(detection, setting, method.flags));
            let is_accessor =
                visibility.is_some() || is_included(&notes) || is_on(&notes, "JsonValue");
            if is_accessor && !result.is_void() {
                let property = named(&mut properties, name.as_deref().unwrap_or(&method.name));
                property.getters.push(Accessor {
                    member,
                    notes,
                    is_detected,
                });
            }
        }
        properties
    }

    /// With an explicit annotation on one member, `@JsonIgnore` on another hides only that other.
    fn written(&self, class: ClassId, mut property: Property) -> Option<Shown> {
        let is_ignored = |accessor: &Accessor| {
            is_on(&accessor.notes, "JsonIgnore")
                || accessor
                    .notes
                    .find("java.beans", "Transient")
                    .is_some_and(|note| note.value("value") != Some("false"))
        };
        if property.all().any(is_ignored)
            && !property
                .all()
                .any(|accessor| is_included(&accessor.notes) && !is_ignored(accessor))
        {
            return None;
        }
        for accessors in [
            &mut property.getters,
            &mut property.fields,
            &mut property.setters,
        ] {
            accessors.retain(|accessor| !is_ignored(accessor));
        }
        let notes = Notes(
            property
                .all()
                .flat_map(|accessor| accessor.notes.0.clone())
                .collect(),
        );
        let access = notes
            .all(JACKSON, "JsonProperty")
            .find_map(|note| note.value("access"));
        if access == Some("WRITE_ONLY") || notes.find(JACKSON, "JsonBackReference").is_some() {
            return None;
        }
        let readers = || property.getters.iter().chain(&property.fields);
        let is_opened = matches!(access, Some("READ_ONLY" | "READ_WRITE"));
        let reader = readers()
            .find(|reader| reader.is_detected || is_opened || is_included(&reader.notes))?;
        let shown = self.shown_accessor(class, reader.member);
        let value = self.upper_bound(&shown.ty).class();
        if value.is_some_and(|value| is_on(&self.class_notes(value), "JsonIgnoreType")) {
            return None;
        }
        let mut renamings = notes
            .all(JACKSON, "JsonProperty")
            .chain(notes.all(JACKSON, "JsonGetter"));
        let name = renamings.find_map(|note| note.value("value").filter(|name| !name.is_empty()));
        Some(Shown {
            name: name.unwrap_or(&property.name).into(),
            is_converted: has_serializer(&notes),
            hidden: ignored_names(&notes).map(Name::from).collect(),
            ..shown
        })
    }

    fn shown_accessor(&self, class: ClassId, member: Member) -> Shown {
        match member {
            Member::Method(id) if let Some(field) = self.accessed_field(id) => {
                self.shown_field(class, field)
            }
            Member::Field(field) => self.shown_field(class, field),
            Member::Method(id) => Shown {
                member: Some(member),
                ..Shown::held(self.inherited_type(class, id.class, &self.signature(id).result))
            },
            Member::Initializer(..) => Shown::held(Type::Void),
        }
    }
}

impl Property {
    fn all(&self) -> impl Iterator<Item = &Accessor> {
        self.getters.iter().chain(&self.fields).chain(&self.setters)
    }
}

fn named<'p>(properties: &'p mut Vec<Property>, name: &str) -> &'p mut Property {
    let index = properties
        .iter()
        .position(|known| known.name == name)
        .unwrap_or_else(|| {
            properties.push(Property {
                name: name.into(),
                ..Property::default()
            });
            properties.len() - 1
        });
    &mut properties[index]
}

/// Jackson 2 lowers all the capitals after the prefix, so `getPIN` does not belong to a field `PIN`.
fn property_name(method: &str, prefix: &str) -> Option<String> {
    let rest = method
        .strip_prefix(prefix)
        .filter(|rest| !rest.is_empty())?;
    let (capitals, tail) = rest.split_at(
        rest.find(|letter: char| !letter.is_uppercase())
            .unwrap_or(rest.len()),
    );
    Some(capitals.to_lowercase() + tail)
}

fn is_detected(detection: Option<&Note>, setting: &str, flags: Flags) -> bool {
    match detection.and_then(|note| note.value(setting)) {
        Some("ANY") => true,
        Some("NONE") => false,
        Some("NON_PRIVATE") => !flags.has(Flags::PRIVATE),
        Some("PROTECTED_AND_PUBLIC") => flags.has(Flags::PUBLIC | Flags::PROTECTED),
        _ => flags.has(Flags::PUBLIC),
    }
}

fn is_on(notes: &Notes, name: &str) -> bool {
    notes
        .find(JACKSON, name)
        .is_some_and(|note| note.value("value") != Some("false"))
}

fn is_included(notes: &Notes) -> bool {
    INCLUDING
        .iter()
        .any(|name| notes.find(JACKSON, name).is_some())
}

fn has_serializer(notes: &Notes) -> bool {
    notes
        .find(JACKSON, "JsonSerialize")
        .is_some_and(|note| note.is_set("using") || note.is_set("converter"))
}

fn ignored_names(notes: &Notes) -> impl Iterator<Item = &str> {
    let list = notes.find(JACKSON, "JsonIgnoreProperties");
    let list = list.filter(|list| list.value("allowGetters") != Some("true"));
    list.into_iter()
        .flat_map(|list| list.values("value"))
        .map(String::as_str)
}

/// The lists on a class hold names as they are written out, which a naming strategy changes.
fn is_let_through(class: &Notes, name: &str) -> bool {
    let is_renamed = class.find(JACKSON, "JsonNaming").is_some();
    let letters = |name: &str| name.replace(['_', '-', '.'], "").to_lowercase();
    let is_ignored = ignored_names(class).any(|listed| match is_renamed {
        true => letters(listed) == letters(name) && !listed.contains(char::is_uppercase),
        false => listed == name,
    });
    let only = class
        .find(JACKSON, "JsonIncludeProperties")
        .filter(|list| list.is_set("value"));
    !is_ignored
        && only.is_none_or(|list| {
            list.values("value")
                .iter()
                .any(|listed| letters(listed) == letters(name))
        })
}
