//! The constructors, whether asked for by name or by `@Data`, `@Value`, `@Builder` and others.

use super::draft::{Body, Draft};
use super::host::{Host, Property, angled, declarations_of, last_segment};
use super::options::Access;
use crate::source::Span;
use crate::syntax::generated::Purpose;
use crate::syntax::tree::{CONSTRUCTOR, ClassKind, Flags, Method};

const BY_NAME: [(&str, Fields); 3] = [
    ("NoArgsConstructor", Fields::None),
    ("RequiredArgsConstructor", Fields::Required),
    ("AllArgsConstructor", Fields::All),
];

#[derive(Clone, Copy)]
enum Fields {
    None,
    Required,
    All,
}

struct Wanted {
    fields: Fields,
    access: Access,
    /// The name of a static method that stands in for it.
    factory: Option<String>,
    blamed: Span,
}

pub fn add(host: &Host, body: &mut Body) {
    if !matches!(host.class.kind, ClassKind::Class | ClassKind::Enum) {
        return;
    }
    let by_name = BY_NAME.iter().filter_map(|&(name, fields)| {
        let options = host.on_class(name)?;
        Some(Wanted {
            fields,
            access: options.access_or_public("access"),
            factory: options.identifier("staticName"),
            blamed: options.span(),
        })
    });
    let mut wanted: Vec<Wanted> = by_name.collect();
    if wanted.is_empty() && !body.has_constructor() {
        wanted.extend(implied(host));
    }
    for wanted in wanted.iter().filter(|wanted| wanted.access != Access::None) {
        wanted.add(host, body);
    }
    if let Some(extra) = extra_private(host).filter(|_| !body.has_method(CONSTRUCTOR, 0)) {
        extra.add(host, body);
    }
    add_for_exception(host, body);
}

/// The one that a class without any other gets.
fn implied(host: &Host) -> Option<Wanted> {
    let kinds = [
        ("UtilityClass", Fields::None, Access::Private),
        ("Builder", Fields::All, Access::Package),
        ("Value", Fields::All, Access::Public),
        ("Data", Fields::Required, Access::Public),
    ];
    kinds.into_iter().find_map(|(name, fields, access)| {
        let options = host.on_class(name)?;
        Some(Wanted {
            fields,
            access,
            factory: options.identifier("staticConstructor"),
            blamed: options.span(),
        })
    })
}

fn extra_private(host: &Host) -> Option<Wanted> {
    let config = host.source.config;
    let is_wanted = config.is("lombok.noArgsConstructor.extraPrivate", "true")
        && host.superclass().is_none()
        && host.on_class("NoArgsConstructor").is_none();
    Some(Wanted {
        fields: Fields::None,
        access: Access::Private,
        factory: None,
        blamed: host.bundle().filter(|_| is_wanted)?.span(),
    })
}

impl Wanted {
    fn add(&self, host: &Host, body: &mut Body) {
        let is_taken = |field: &&Property| match self.fields {
            Fields::None => false,
            Fields::Required => {
                !field.is_initialised && (field.flags.has(Flags::FINAL) || host.is_non_null(field))
            }
            Fields::All => true,
        };
        let fields: Vec<&Property> = host.settable_fields().filter(is_taken).collect();
        let is_hidden = self.factory.is_some() || host.class.kind == ClassKind::Enum;
        let access = if is_hidden {
            Access::Private
        } else {
            self.access
        };
        let store = |field: &&Property| (format!("this.{0} = {0};", field.name), field.span);
        let constructor = Draft::member(Purpose::Other, self.blamed)
            .text(format!("{access} {}", host.class.name))
            .storing(&fields)
            .text(" { ")
            .list(" ", fields.iter().map(store))
            .text(" }");
        body.add_method(CONSTRUCTOR, fields.len(), constructor);
        if let Some(name) = &self.factory {
            body.add_method(name, fields.len(), self.factory(host, name, &fields));
        }
    }

    fn factory(&self, host: &Host, name: &str, fields: &[&Property]) -> Draft {
        let generic = angled(declarations_of(&host.class.type_parameters));
        let (access, own) = (self.access, host.own_type());
        let argument = |field: &&Property| (field.name.to_string(), field.span);
        Draft::member(Purpose::Factory, self.blamed)
            .text(format!("{access} static {generic} {own} {name}"))
            .storing(fields)
            .text(format!(" {{ return new {own}("))
            .list(", ", fields.iter().map(argument))
            .text("); }")
    }
}

/// `@StandardException`.
fn add_for_exception(host: &Host, body: &mut Body) {
    let Some(options) = host.on_class("StandardException") else {
        return;
    };
    let kinds: [(&[&str], &str); 4] = [
        (
            &[],
            "this((java.lang.String) null, (java.lang.Throwable) null);",
        ),
        (&["String"], "this(p0, (java.lang.Throwable) null);"),
        (&["Throwable"], "this((java.lang.String) null, p0);"),
        (&["String", "Throwable"], "super(p0); super.initCause(p1);"),
    ];
    for (types, code) in kinds {
        let is_same = |method: &Method| {
            let written = method.parameters.iter();
            let written = written.map(|each| last_segment(&each.ty).map(|last| last.name.as_str()));
            method.is_constructor() && written.eq(types.iter().copied().map(Some))
        };
        if host.class.methods.iter().any(is_same) {
            continue;
        }
        let declared = |(index, ty)| format!("java.lang.{ty} p{index}");
        let parameters = Vec::from_iter(types.iter().enumerate().map(declared)).join(", ");
        let (access, name) = (options.access_or_public("access"), host.class.name);
        let draft = Draft::member(Purpose::Other, options.span())
            .text(format!("{access} {name}({parameters}) {{ {code} }}"));
        body.add_method(CONSTRUCTOR, types.len(), draft);
    }
}
