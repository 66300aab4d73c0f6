//! The modifiers that `@Value`, `@FieldDefaults` and `@UtilityClass` add to the user's declarations.

use super::config::Config;
use super::host::{Host, Property, Source};
use super::options::Access;
use crate::syntax::tree::{ClassKind, Flags, Placement, Unit};

/// The flags to add to one class, to each of its fields, and to all its methods and member classes.
struct Added {
    class: Flags,
    fields: Vec<Flags>,
    others: Flags,
}

pub fn apply(unit: &mut Unit, text: &str, config: &Config) {
    for index in unit.classes.indices() {
        let class = &unit.classes[index];
        let has_fields = matches!(class.kind, ClassKind::Class | ClassKind::Enum);
        if !has_fields || unit.generated.contains(class.name_span.start) {
            continue;
        }
        let added = Added::to(&Host::new(Source { text, unit, config }, index));
        let (generated, class) = (&unit.generated, &mut unit.classes[index]);
        class.flags = class.flags | added.class;
        for (field, flags) in class.fields.iter_mut().zip(added.fields) {
            if !generated.contains(field.variable.name.span.start) {
                field.variable.flags = field.variable.flags | flags;
            }
        }
        if added.others == Flags::default() {
            continue;
        }
        for method in &mut class.methods {
            if !method.is_constructor() && !generated.contains(method.name.span.start) {
                method.flags = method.flags | added.others;
            }
        }
        for other in &mut unit.classes {
            if other.enclosing == Some(index) && other.placement == Placement::Member {
                other.flags = other.flags | added.others;
            }
        }
    }
}

impl Added {
    fn to(host: &Host) -> Added {
        let is_utility = host.on_class("UtilityClass").is_some();
        let is_final_value =
            host.on_class("Value").is_some() && host.on_class("NonFinal").is_none();
        let is_member = host.class.placement == Placement::Member;
        let others = flag_if(is_utility, Flags::STATIC);
        let of_field = |field| others | field_defaults(host, field);
        Added {
            class: flag_if(is_utility || is_final_value, Flags::FINAL)
                | flag_if(is_utility && is_member, Flags::STATIC),
            fields: host.fields.iter().map(of_field).collect(),
            others,
        }
    }
}

fn field_defaults(host: &Host, field: &Property) -> Flags {
    if !field.is_ordinary() {
        return Flags::default();
    }
    let (written, config) = (host.on_class("FieldDefaults"), host.source.config);
    let is_default =
        |key| (host.on_class("Value").is_some() && written.is_none()) || config.is(key, "true");
    let is_final = written
        .and_then(|options| options.flag("makeFinal"))
        .unwrap_or(is_default("lombok.fieldDefaults.defaultFinal"));
    let level = match written.and_then(|options| options.access("level")) {
        Some(Access::Public) => Flags::PUBLIC,
        Some(Access::Protected) => Flags::PROTECTED,
        Some(Access::Private) => Flags::PRIVATE,
        Some(Access::Package | Access::None) => Flags::default(),
        None => flag_if(
            is_default("lombok.fieldDefaults.defaultPrivate"),
            Flags::PRIVATE,
        ),
    };
    let has_level = field
        .flags
        .has(Flags::PUBLIC | Flags::PROTECTED | Flags::PRIVATE)
        || host.on(field, "PackagePrivate").is_some();
    flag_if(!has_level, level)
        | flag_if(
            is_final && host.on(field, "NonFinal").is_none(),
            Flags::FINAL,
        )
}

fn flag_if(holds: bool, flags: Flags) -> Flags {
    if holds { flags } else { Flags::default() }
}
