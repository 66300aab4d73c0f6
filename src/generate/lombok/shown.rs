//! `@ToString` and `@EqualsAndHashCode`: which members they show, and the methods that do so.

use super::accessors::asks_for_getter;
use super::draft::{Body, Draft};
use super::host::{Host, Property};
use super::naming::{Accessor, Style};
use super::options::Options;
use crate::source::Span;
use crate::syntax::generated::Purpose;
use crate::syntax::tree::{ClassKind, Flags, Method, Primitive, TypeKind, TypeRef};

/// An expression whose value is shown, with the name of the member that it reads.
pub struct Shown<'s> {
    pub code: String,
    pub ty: &'s TypeRef,
    pub blamed: Span,
}

/// What one of the two annotations asks of a class.
struct Selection<'s> {
    host: &'s Host<'s>,
    annotation: &'static str,
    /// What the keys of its settings start with.
    section: &'static str,
    options: Options<'s>,
}

pub fn add(host: &Host, body: &mut Body) {
    if !matches!(host.class.kind, ClassKind::Class | ClassKind::Enum) {
        return;
    }
    if let Some(selection) = Selection::of(host, "ToString", "lombok.toString") {
        let inherited = selection.calls_super().then_some("super.toString()");
        let shown = selection.shown();
        let draft = to_string(
            Purpose::ToString,
            selection.options.span(),
            inherited,
            &shown,
        );
        body.add_missing_method("toString", 0, draft);
    }
    let is_written = body.has_method("equals", 1) || body.has_method("hashCode", 0);
    let selection = Selection::of(host, "EqualsAndHashCode", "lombok.equalsAndHashCode");
    if let Some(selection) = selection.filter(|_| !is_written) {
        selection.add_equality(body);
    }
}

pub fn to_string(
    purpose: Purpose,
    blamed: Span,
    inherited: Option<&str>,
    shown: &[Shown],
) -> Draft {
    let operand = |shown: &Shown| (format!(" + {}", shown.element().0), shown.blamed);
    Draft::member(purpose, blamed)
        .text("public java.lang.String toString() { return ")
        .text(inherited.unwrap_or("\"\""))
        .list("", shown.iter().map(operand))
        .text("; }")
}

impl<'s> Selection<'s> {
    fn of(host: &'s Host, annotation: &'static str, section: &'static str) -> Option<Self> {
        let options = host.on_class(annotation).or_else(|| host.bundle())?;
        Some(Selection {
            host,
            annotation,
            section,
            options,
        })
    }

    /// `equals` only tests its fields, which a condition may do, so it needs no body.
    fn add_equality(&self, body: &mut Body) {
        let (host, blamed) = (self.host, self.options.span());
        let member = |text: &str| Draft::member(Purpose::Other, blamed).text(text);
        let operand = |shown: &Shown| (format!(" + {}", shown.hash_code()), shown.blamed);
        let hash_code = Draft::member(Purpose::HashCode, blamed)
            .text("public int hashCode() { return ")
            .text(if self.calls_super() {
                "super.hashCode()"
            } else {
                "1"
            })
            .list("", self.shown().iter().map(operand))
            .text("; }");
        body.add_method("hashCode", 0, hash_code);
        body.add_method(
            "equals",
            1,
            member("public boolean equals(java.lang.Object o);"),
        );
        if !host.class.flags.has(Flags::FINAL) || host.superclass().is_some() {
            let draft = member("protected boolean canEqual(java.lang.Object other);");
            body.add_missing_method("canEqual", 1, draft);
        }
    }

    fn calls_super(&self) -> bool {
        let key = format!("{}.callSuper", self.section);
        let by_default =
            self.host.source.config.is(&key, "call") && self.host.superclass().is_some();
        self.options.flag("callSuper").unwrap_or(by_default)
    }

    /// An option, or else the setting of its name.
    fn is_on(&self, name: &str) -> bool {
        let config = self.host.source.config;
        let setting = || config.flag(&format!("{}.{name}", self.section));
        self.options.flag(name).or_else(setting) == Some(true)
    }

    fn shown(&self) -> Vec<Shown<'s>> {
        let (host, include) = (self.host, format!("{}.Include", self.annotation));
        let (mut shown, mut replaced) = (Vec::new(), Vec::new());
        for method in &host.class.methods {
            let Some(options) = host.source.on_method(method, &include) else {
                continue;
            };
            let named = options.string("name").or(options.string("replaces"));
            let named = named.filter(|name| !name.is_empty());
            replaced.push(named.unwrap_or_else(|| method.name.name.to_string()));
            shown.push(Shown::call(method, method.name.span));
        }
        let fields = host.fields.iter();
        let fields = fields.filter(|field| self.includes(field, &replaced));
        shown.splice(..0, fields.map(|field| self.read(field)));
        shown
    }

    fn includes(&self, field: &Property, replaced: &[String]) -> bool {
        let is_marked = |mark: &str| {
            let name = format!("{}.{mark}", self.annotation);
            self.host.on(field, &name).is_some()
        };
        let is_among = |names: &[String]| names.iter().any(|name| field.name == *name);
        if is_marked("Exclude") || is_marked("Include") {
            return !is_marked("Exclude");
        }
        if let Some(chosen) = self.options.strings("of") {
            return is_among(&chosen);
        }
        let is_only_explicit = match self.annotation {
            "ToString" => self.is_on("onlyExplicitlyIncluded"),
            _ => self.options.is_on("onlyExplicitlyIncluded") || field.flags.has(Flags::TRANSIENT),
        };
        field.is_ordinary()
            && !is_only_explicit
            && !is_among(replaced)
            && !is_among(&self.options.strings("exclude").unwrap_or_default())
    }

    /// Through its getter if it has one, which may mask it.
    fn read(&self, field: &Property<'s>) -> Shown<'s> {
        let names = match self.is_on("doNotUseGetters") {
            true => Vec::new(),
            false => Style::of(self.host, field).names(Accessor::Getter),
        };
        let is_named = |method: &&Method| {
            method.parameters.is_empty()
                && names
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&method.name.name))
        };
        let is_getter = |method: &&Method| {
            !method.flags.has(Flags::STATIC) && !matches!(method.result.kind, TypeKind::Void)
        };
        if let Some(getter) = self
            .host
            .class
            .methods
            .iter()
            .filter(is_named)
            .find(is_getter)
        {
            return Shown::call(getter, field.span);
        }
        let code = match names.first().filter(|_| asks_for_getter(self.host, field)) {
            Some(getter) => format!("this.{getter}()"),
            None => format!("this.{}", field.name),
        };
        Shown {
            code,
            ty: field.ty,
            blamed: field.span,
        }
    }
}

impl<'s> Shown<'s> {
    fn call(method: &'s Method, blamed: Span) -> Shown<'s> {
        Shown {
            code: format!("this.{}()", method.name.name),
            ty: &method.result,
            blamed,
        }
    }

    /// Lombok goes through the elements of an array, and one stands for all.
    fn element(&self) -> (String, &'s TypeRef) {
        let (mut code, mut ty) = (self.code.clone(), self.ty);
        while let TypeKind::Array(element) = &ty.kind {
            (code, ty) = (code + "[0]", element);
        }
        (code, ty)
    }

    fn hash_code(&self) -> String {
        let (code, ty) = self.element();
        match ty.kind {
            TypeKind::Primitive(Primitive::Boolean) => format!("({code} ? 1 : 0)"),
            TypeKind::Primitive(_) => format!("(int) {code}"),
            _ => format!("{code}.hashCode()"),
        }
    }
}
