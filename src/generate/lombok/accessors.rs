//! `@Getter`, `@Setter`, `@With` and `@WithBy`.

use super::draft::{Body, Draft};
use super::host::{Host, Property, plain};
use super::naming::{Accessor, Style};
use super::options::{Access, Options};
use crate::source::Span;
use crate::syntax::generated::{Purpose, Share};
use crate::syntax::tree::{ClassKind, Flags};

/// Those that `lombok.copyJacksonAnnotationsToAccessors` copies, and that bear on what is serialised.
const COPIED_FROM_JACKSON: [&str; 5] = [
    "JsonIgnore",
    "JsonIgnoreProperties",
    "JsonProperty",
    "JsonUnwrapped",
    "JsonView",
];

/// One accessor that is to be generated.
struct Wanted<'w> {
    host: &'w Host<'w>,
    field: &'w Property<'w>,
    style: Style,
    name: String,
    access: Access,
    /// Nothing if it comes from `@Data` or `@Value`.
    options: Option<Options<'w>>,
}

pub fn add(host: &Host, body: &mut Body) {
    for accessor in [
        Accessor::Getter,
        Accessor::Setter,
        Accessor::With,
        Accessor::WithBy,
    ] {
        let arity = usize::from(accessor != Accessor::Getter);
        for field in &host.fields {
            let Some((access, options)) = request(host, field, accessor) else {
                continue;
            };
            let style = Style::of(host, field);
            let names = style.names(accessor);
            let is_free = !names.iter().any(|name| body.has_method(name, arity));
            let Some(name) = names.into_iter().next().filter(|_| is_free) else {
                continue;
            };
            let wanted = Wanted {
                host,
                field,
                style,
                name,
                access,
                options,
            };
            let draft = match accessor {
                Accessor::Getter => wanted.getter(),
                Accessor::Setter => wanted.setter(),
                Accessor::With => wanted.with(),
                Accessor::WithBy => wanted.with_by(),
            };
            body.add_method(&wanted.name, arity, draft);
        }
    }
}

pub fn asks_for_getter(host: &Host, field: &Property) -> bool {
    request(host, field, Accessor::Getter).is_some()
}

/// The annotation on the field, else that on the class, else `@Data` or `@Value`.
fn request<'h>(
    host: &Host<'h>,
    field: &Property,
    accessor: Accessor,
) -> Option<(Access, Option<Options<'h>>)> {
    let (is_final, is_record) = (
        field.flags.has(Flags::FINAL),
        host.class.kind == ClassKind::Record,
    );
    let is_fixed = field.is_static() || (is_final && field.is_initialised);
    let is_copyable = !is_fixed && !host.class.name.is_empty();
    let (names, is_possible, is_bundled): (&[&str], _, _) = match accessor {
        Accessor::Getter => (&["Getter"], !is_record, host.bundle().is_some()),
        Accessor::Setter => (&["Setter"], !is_final, host.on_class("Data").is_some()),
        Accessor::With => (&["With", "Wither"], is_copyable, false),
        Accessor::WithBy => (&["WithBy"], is_copyable, false),
    };
    let on_field = names.iter().find_map(|name| host.on(field, name));
    let on_class = || names.iter().find_map(|name| host.on_class(name));
    let options = on_field.or_else(on_class);
    let is_asked = on_field.is_some() || (field.is_ordinary() && (options.is_some() || is_bundled));
    let access = options.map_or(Access::Public, |options| options.access_or_public("value"));
    (is_asked && is_possible && access != Access::None).then_some((access, options))
}

impl Wanted<'_> {
    fn getter(&self) -> Draft {
        let Wanted { field, name, .. } = self;
        // A lazy one computes its value, and its field holds something else in the class file.
        let purpose = match self.options.is_some_and(|options| options.is_on("lazy")) {
            true => Purpose::Other,
            false => Purpose::Getter(field.name),
        };
        let owner = if field.is_static() { "" } else { "this." };
        self.start(purpose, self.copied_from_field())
            .text(format!("{} {name}()", plain(field.ty)))
            .result(field.model)
            .text(format!(" {{ return {owner}{}; }}", field.name))
    }

    fn setter(&self) -> Draft {
        let Wanted {
            host, field, name, ..
        } = self;
        let (ty, own) = (plain(field.ty), field.name);
        let text = if field.is_static() {
            format!("void {name}({ty} {own}$) {{ {own} = {own}$; }}")
        } else if self.style.is_chained && !host.class.name.is_empty() {
            let result = host.own_type();
            format!("{result} {name}({ty} {own}) {{ this.{own} = {own}; return this; }}")
        } else {
            format!("void {name}({ty} {own}) {{ this.{own} = {own}; }}")
        };
        self.start(Purpose::Setter(own), Vec::new())
            .text(text)
            .parameter(field.model.sharing(Share::Stored))
    }

    fn with(&self) -> Draft {
        let header = self.start_of_copy(Purpose::Other).storing(&[self.field]);
        self.copying(header, &self.field.name)
    }

    fn with_by(&self) -> Draft {
        let ty = plain(self.field.ty);
        let (function, method) = match ty.as_str() {
            "boolean" => ("UnaryOperator<java.lang.Boolean>".into(), "apply"),
            "byte" | "short" | "char" | "int" => ("IntUnaryOperator".into(), "applyAsInt"),
            "long" => ("LongUnaryOperator".into(), "applyAsLong"),
            "float" | "double" => ("DoubleUnaryOperator".into(), "applyAsDouble"),
            _ => (format!("Function<? super {ty}, ? extends {ty}>"), "apply"),
        };
        let header = self
            .start_of_copy(Purpose::WithBy)
            .text(format!("(java.util.function.{function} f$)"));
        self.copying(
            header,
            &format!("({ty}) f$.{method}(this.{})", self.field.name),
        )
    }

    fn start_of_copy(&self, purpose: Purpose) -> Draft {
        let Wanted { host, name, .. } = self;
        let modifier = if host.is_abstract() { "abstract " } else { "" };
        let text = format!("{modifier}{} {name}", host.own_type());
        self.start(purpose, Vec::new()).text(text)
    }

    /// A body that copies the object, with `value` for the field.
    fn copying(&self, header: Draft, value: &str) -> Draft {
        let Wanted { host, field, .. } = self;
        if host.is_abstract() {
            return header.text(";");
        }
        let argument = |other: &Property| match other.name == field.name {
            true => (value.to_string(), other.span),
            false => (format!("this.{}", other.name), other.span),
        };
        header
            .text(format!(" {{ return new {}(", host.own_type()))
            .list(", ", host.settable_fields().map(argument))
            .text("); }")
    }

    /// The annotations and modifiers.
    fn start(&self, purpose: Purpose, copied: Vec<Span>) -> Draft {
        let written = |span: Span| (format!("{} ", self.host.source.slice(span)), span);
        let annotations = copied.into_iter().chain(self.asked_for_on_method());
        let modifier = match self.field.is_static() {
            true => "static",
            false if self.style.is_final && !self.host.is_abstract() => "final",
            false => "",
        };
        let cause = self.options.filter(|_| purpose == Purpose::WithBy);
        Draft::member(purpose, self.field.span)
            .text_at(" ", cause.map_or(self.field.span, Options::span))
            .list("", annotations.map(written))
            .text(format!("{} {modifier} ", self.access))
    }

    /// Those in `onMethod_ = {@A, @B}` or `onMethod = @__({@A, @B})`.
    fn asked_for_on_method(&self) -> Vec<Span> {
        let Some(Options { annotation, .. }) = self.options else {
            return Vec::new();
        };
        let Some(value) = annotation
            .element("onMethod_")
            .or(annotation.element("onMethod"))
        else {
            return Vec::new();
        };
        let all = self.host.source.unit.annotations.iter();
        let inside =
            all.filter(|found| value.span.contains(found.span.start) && !found.is_wrapper());
        let spans: Vec<Span> = inside.map(|found| found.span).collect();
        let is_nested = |span: &Span| {
            spans
                .iter()
                .any(|outer| outer != span && outer.contains(span.start))
        };
        spans
            .iter()
            .copied()
            .filter(|span| !is_nested(span))
            .collect()
    }

    /// A serialiser reads the annotations of a getter.
    fn copied_from_field(&self) -> Vec<Span> {
        let (unit, config) = (self.host.source.unit, self.host.source.config);
        let copies_jackson = config.is("lombok.copyJacksonAnnotationsToAccessors", "true");
        let is_copied = |name: &str| {
            let mut listed = config.list("lombok.copyableAnnotations").iter();
            listed.any(|full| full.rsplit(['.', '$']).next() == Some(name))
                || (copies_jackson && COPIED_FROM_JACKSON.contains(&name))
        };
        let on_field = self.field.ty.leading_annotations().iter();
        on_field
            .map(|&index| &unit.annotations[index])
            .filter(|found| found.path.last().is_some_and(|name| is_copied(name)))
            .map(|found| found.span)
            .collect()
    }
}
