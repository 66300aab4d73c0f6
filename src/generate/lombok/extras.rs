//! The log annotations, `@FieldNameConstants` and `@Jacksonized`.

use super::draft::{Bodies, Body, Draft, Insertions};
use super::host::{Host, Property};
use super::naming::is_identifier;
use crate::syntax::generated::Purpose;
use crate::syntax::tree::{ClassKind, Flags};

const LOGGERS: [(&str, &str); 8] = [
    ("CommonsLog", "org.apache.commons.logging.Log"),
    ("Flogger", "com.google.common.flogger.FluentLogger"),
    ("JBossLog", "org.jboss.logging.Logger"),
    ("Log", "java.util.logging.Logger"),
    ("Log4j", "org.apache.log4j.Logger"),
    ("Log4j2", "org.apache.logging.log4j.Logger"),
    ("Slf4j", "org.slf4j.Logger"),
    ("XSlf4j", "org.slf4j.ext.XLogger"),
];

pub fn add_logger(host: &Host, body: &mut Body) {
    let config = host.source.config;
    let custom = config
        .text("lombok.log.custom.declaration")
        .and_then(declared_logger);
    for (annotation, ty) in LOGGERS
        .into_iter()
        .chain(custom.map(|ty| ("CustomLog", ty)))
    {
        let Some(options) = host.on_class(annotation) else {
            continue;
        };
        let name = config.text("lombok.log.fieldName").unwrap_or("log");
        let is_static = config.flag("lombok.log.fieldIsStatic") != Some(false);
        let modifier = if is_static { "static" } else { "" };
        let access = options
            .access("access")
            .map_or("private".into(), |level| level.to_string());
        let draft = Draft::member(Purpose::Other, options.span())
            .text(format!("{access} {modifier} final {ty} {name};"));
        body.add_missing_field(name, draft);
    }
}

/// The type in `a.Logger a.Factory.create(TYPE)`, or the factory's class if there is none.
fn declared_logger(declaration: &str) -> Option<&str> {
    let (head, _) = declaration.split_once('(')?;
    let (ty, _) = head.split_once(' ').or(head.rsplit_once('.'))?;
    ty.split('.').all(is_identifier).then_some(ty)
}

pub fn add_field_names(host: &Host, bodies: &mut Bodies) {
    let Some(options) = host.on_class("FieldNameConstants") else {
        return;
    };
    let config = host.source.config;
    let configured = config.text("lombok.fieldNameConstants.innerTypeName");
    let configured = configured
        .filter(|name| is_identifier(name))
        .unwrap_or("Fields");
    let name = options
        .identifier("innerTypeName")
        .unwrap_or(configured.into());
    let is_included = |field: &&Property| {
        host.on(field, "FieldNameConstants.Exclude").is_none()
            && (host.on(field, "FieldNameConstants.Include").is_some()
                || (field.is_ordinary() && !options.is_on("onlyExplicitlyIncluded")))
    };
    let is_enum = options.is_on("asEnum");
    // A constant cannot be added after the members that the user wrote.
    if is_enum && host.member_class(&name).is_some() {
        return;
    }
    let kind = if is_enum {
        "enum"
    } else {
        "static final class"
    };
    let header = format!("{} {kind} {name}", options.access_or_public("level"));
    let body = bodies.nested(host, &name, Draft::plain(header, options.span()));
    for field in host.fields.iter().filter(is_included) {
        let constant = match config.is("lombok.fieldNameConstants.uppercase", "true") {
            true => in_capitals(&field.name),
            false => field.name.to_string(),
        };
        let text = match is_enum {
            true => format!("{constant},"),
            false => format!(
                "public static final java.lang.String {constant} = \"{}\";",
                field.name
            ),
        };
        body.add_missing_field(
            &constant,
            Draft::member(Purpose::Other, field.span).text(text),
        );
    }
}

/// `firstName` gives `FIRST_NAME`.
fn in_capitals(name: &str) -> String {
    let (mut capitals, mut is_in_word) = (String::new(), false);
    for letter in name.chars() {
        if letter.is_uppercase() && is_in_word {
            capitals.push('_');
        }
        is_in_word = !letter.is_uppercase();
        capitals.extend(letter.to_uppercase());
    }
    capitals
}

/// Jackson finds no fluent getter, so `@Jacksonized` shows it the fields.
pub fn mark_for_jackson(host: &Host, insertions: &mut Insertions) {
    let is_fluent = || {
        host.on_class("Accessors")
            .is_some_and(|options| options.is_on("fluent"))
    };
    if host.on_class("Jacksonized").is_none() || host.class.kind != ClassKind::Class || !is_fluent()
    {
        return;
    }
    let annotations = &host.source.unit.annotations;
    let is_marked = |field: &Property| {
        let names = field.ty.leading_annotations().iter();
        let mut names = names.filter_map(|&index| annotations[index].path.last());
        names.any(|name| name == "JsonProperty" || name == "JsonIgnore")
    };
    let mut unmarked = Vec::from_iter(host.fields.iter().filter(|field| !is_marked(field)));
    unmarked.dedup_by_key(|field| field.model.declaration);
    for field in unmarked {
        let name = if field.flags.has(Flags::TRANSIENT) {
            "JsonIgnore"
        } else {
            "JsonProperty"
        };
        let draft = Draft::plain(
            format!("@com.fasterxml.jackson.annotation.{name} "),
            field.span,
        );
        insertions.0.push((field.model.declaration.start, draft));
    }
}
