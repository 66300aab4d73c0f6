//! A class as Lombok sees it: syntax alone, with no name resolved.

use super::config::Config;
use super::options::Options;
use crate::source::Span;
use crate::syntax::generated::{Model, Origin, Share};
use crate::syntax::lexer::tokens_in;
use crate::syntax::tree::*;

/// The packages whose `@NotNull` Lombok takes to mean non-null. That of bean validation is not one.
const NOT_NULL_PACKAGES: [&str; 4] = [
    "org.jetbrains.annotations",
    "com.sun.istack",
    "com.drew.lang.annotations",
    "org.antlr.v4.runtime.misc",
];

#[derive(Clone, Copy)]
pub struct Source<'s> {
    pub text: &'s str,
    pub unit: &'s Unit,
    pub config: &'s Config,
}

pub struct Host<'h> {
    pub source: Source<'h>,
    pub index: ClassIndex,
    pub class: &'h Class,
    /// A record's components too.
    pub fields: Vec<Property<'h>>,
}

/// A field, a component or a parameter for which something may be generated.
#[derive(Clone, Copy)]
pub struct Property<'p> {
    pub name: Name,
    /// That of its name.
    pub span: Span,
    pub ty: &'p TypeRef,
    pub flags: Flags,
    /// An initialiser that `@Builder.Default` takes away does not count.
    pub is_initialised: bool,
    pub model: Model,
}

impl<'s> Source<'s> {
    pub fn find(self, among: &[AnnotationIndex], name: &str) -> Option<Options<'s>> {
        let annotation = self.unit.lombok_annotation(among, name)?;
        let text = self.text;
        Some(Options { annotation, text })
    }

    pub fn on_method(self, method: &Method, name: &str) -> Option<Options<'s>> {
        self.find(method.result.leading_annotations(), name)
    }

    pub fn slice(self, span: Span) -> &'s str {
        self.text.get(span.range()).unwrap_or_default()
    }
}

impl<'h> Host<'h> {
    pub fn new(source: Source<'h>, index: ClassIndex) -> Host<'h> {
        let class = &source.unit.classes[index];
        let of_field = |field: &'h Field| {
            let own = Property::of_field(&field.variable, field.span);
            let default = source.find(own.ty.leading_annotations(), "Builder.Default");
            Property {
                is_initialised: field.initializer.is_some() && default.is_none(),
                ..own
            }
        };
        let of_component = |component| Property {
            flags: Flags::PRIVATE | Flags::FINAL,
            ..Property::of_field(component, class.header())
        };
        let components = class.components.iter().map(of_component);
        Host {
            source,
            index,
            class,
            fields: components
                .chain(class.fields.iter().map(of_field))
                .collect(),
        }
    }

    pub fn on_class(&self, name: &str) -> Option<Options<'h>> {
        self.source.find(&self.class.annotations, name)
    }

    pub fn on(&self, property: &Property, name: &str) -> Option<Options<'h>> {
        self.source.find(property.ty.leading_annotations(), name)
    }

    /// `@Data` or `@Value`, which ask for what the class does not ask for by name.
    pub fn bundle(&self) -> Option<Options<'h>> {
        let found = self.on_class("Data").or_else(|| self.on_class("Value"));
        found.filter(|_| self.class.kind == ClassKind::Class)
    }

    /// Those that a constructor over all fields sets.
    pub fn settable_fields(&self) -> impl Iterator<Item = &Property<'h>> {
        self.fields.iter().filter(|field| {
            field.is_ordinary() && !(field.flags.has(Flags::FINAL) && field.is_initialised)
        })
    }

    pub fn is_non_null(&self, property: &Property) -> bool {
        let unit = self.source.unit;
        let is_from = |path: &[Name], package: &str| match unit.spelled_out(path) {
            Some(full) => dotted(&full[..full.len() - 1]) == package,
            None => {
                let mut imports = unit.imports.iter();
                imports.any(|import| import.on_demand && dotted(&import.path) == package)
            }
        };
        property.ty.leading_annotations().iter().any(|&index| {
            let path = &unit.annotations[index].path;
            match path.last().map(Name::as_str) {
                Some("NonNull" | "Nonnull") => true,
                Some("NotNull") => NOT_NULL_PACKAGES.iter().any(|known| is_from(path, known)),
                _ => false,
            }
        })
    }

    /// The type after `extends`.
    pub fn superclass(&self) -> Option<&'h TypeRef> {
        let first = self.class.supertypes.first()?;
        let before = Span {
            start: self.class.name_span.end,
            end: first.span.start,
        };
        let keyword = tokens_in(self.source.text, before).last()?;
        (keyword.text == "extends").then_some(first)
    }

    pub fn is_abstract(&self) -> bool {
        self.class.flags.has(Flags::ABSTRACT)
    }

    pub fn member_class(&self, name: &str) -> Option<ClassIndex> {
        self.source.unit.classes.position(|other| {
            other.enclosing == Some(self.index)
                && other.placement == Placement::Member
                && other.name == name
        })
    }

    /// `Box<T>`.
    pub fn own_type(&self) -> String {
        let arguments = angled(names_of(&self.class.type_parameters));
        format!("{}{arguments}", self.class.name)
    }
}

impl<'p> Property<'p> {
    pub fn new(variable: &'p Variable, origin: Origin, declaration: Span) -> Property<'p> {
        Property {
            name: variable.name.name,
            span: variable.name.span,
            ty: &variable.ty,
            flags: variable.flags,
            is_initialised: false,
            model: model(origin, declaration),
        }
    }

    pub fn of_field(variable: &'p Variable, declaration: Span) -> Property<'p> {
        Property::new(variable, Origin::Field(variable.name.name), declaration)
    }

    /// Whether an annotation on the class reaches it.
    pub fn is_ordinary(&self) -> bool {
        !self.is_static() && !self.name.starts_with('$')
    }

    pub fn is_static(&self) -> bool {
        self.flags.has(Flags::STATIC)
    }

    pub fn is_boolean(&self) -> bool {
        matches!(self.ty.kind, TypeKind::Primitive(Primitive::Boolean))
    }
}

pub fn model(origin: Origin, declaration: Span) -> Model {
    Model {
        origin,
        is_outer: false,
        declaration,
        share: Share::All,
    }
}

/// The type without its annotations.
pub fn plain(ty: &TypeRef) -> String {
    match &ty.kind {
        TypeKind::Primitive(primitive) => primitive.keyword().into(),
        TypeKind::Void => "void".into(),
        TypeKind::Named(segments) => {
            let segment = |segment: &Segment| {
                let arguments = segment.arguments.iter().flatten().map(plain);
                format!("{}{}", segment.name, angled(arguments))
            };
            Vec::from_iter(segments.iter().map(segment)).join(".")
        }
        TypeKind::Array(element) => plain(element) + "[]",
        TypeKind::Wildcard(None) => "?".into(),
        TypeKind::Wildcard(Some((Variance::Extends, bound))) => {
            format!("? extends {}", plain(bound))
        }
        TypeKind::Wildcard(Some((Variance::Super, bound))) => format!("? super {}", plain(bound)),
        _ => "java.lang.Object".into(),
    }
}

/// The last segment of a class's name.
pub fn last_segment(ty: &TypeRef) -> Option<&Segment> {
    match &ty.kind {
        TypeKind::Named(segments) => segments.last(),
        _ => None,
    }
}

pub fn names_of(parameters: &[TypeParameter]) -> Vec<String> {
    Vec::from_iter(parameters.iter().map(|each| each.name.name.to_string()))
}

/// Each with its bounds.
pub fn declarations_of(parameters: &[TypeParameter]) -> Vec<String> {
    let declaration = |parameter: &TypeParameter| match &parameter.bounds[..] {
        [] => parameter.name.name.to_string(),
        bounds => {
            let bounds = Vec::from_iter(bounds.iter().map(plain)).join(" & ");
            format!("{} extends {bounds}", parameter.name.name)
        }
    };
    parameters.iter().map(declaration).collect()
}

/// `<A, B>`, or nothing.
pub fn angled(parts: impl IntoIterator<Item = String>) -> String {
    enclosed("<", parts, ">")
}

pub fn throws(types: impl IntoIterator<Item = String>) -> String {
    enclosed("throws ", types, "")
}

pub fn dotted(path: &[Name]) -> String {
    Vec::from_iter(path.iter().map(Name::as_str)).join(".")
}

fn enclosed(before: &str, parts: impl IntoIterator<Item = String>, after: &str) -> String {
    match Vec::from_iter(parts).join(", ") {
        list if list.is_empty() => list,
        list => format!("{before}{list}{after}"),
    }
}
