//! What `@Builder` and `@SuperBuilder` share: a field and a step in the builder for each value.

use super::draft::{Body, Draft};
use super::host::{Host, Property, angled, declarations_of, plain};
use super::naming::{Style, is_identifier};
use super::options::{Access, Options};
use super::shown::{self, Shown};
use super::singular::{Collection, singular_of};
use crate::source::Span;
use crate::syntax::generated::{Model, Purpose, Share};

/// One value that a builder gathers.
pub struct Step<'s> {
    host: &'s Host<'s>,
    pub property: Property<'s>,
    style: Style,
    /// The property's name without its prefix.
    stem: String,
    prefix: String,
    /// The builder's field.
    pub field: String,
    has_default: bool,
    singular: Option<Options<'s>>,
    /// The builder's field if the user wrote it, or else the property.
    model: Model,
}

/// What the steps of one builder have in common.
pub struct Chain {
    pub access: Access,
    /// The type that a step returns.
    pub result: String,
    /// Whether that is the builder's own type, and not a type variable.
    pub returns_this: bool,
}

impl<'s> Step<'s> {
    pub fn new(host: &'s Host, property: Property<'s>, builder: &str, options: Options) -> Self {
        let style = Style::of(host, &property);
        let is_field = host.fields.iter().any(|field| field.span == property.span);
        let stem = style
            .stem
            .clone()
            .filter(|stem| is_field && is_identifier(stem));
        let stem = stem.unwrap_or_else(|| property.name.to_string());
        let singular = host.on(&property, "Singular");
        let has_default = host.on(&property, "Builder.Default").is_some();
        let field = if has_default {
            format!("{stem}$value")
        } else {
            stem.clone()
        };
        let written = host.member_class(builder).and_then(|class| {
            let mut fields = host.source.unit.classes[class].fields.iter();
            fields.find(|written| written.variable.name.name == field)
        });
        let model = match written {
            Some(written) => Property::of_field(&written.variable, written.span).model,
            None => property.model.seen_from_inside(),
        };
        Step {
            host,
            property,
            style,
            stem,
            prefix: options.identifier("setterPrefix").unwrap_or_default(),
            field,
            has_default,
            singular,
            model,
        }
    }

    /// A statement that copies the value from `this` into the builder `b$`.
    pub fn refill(&self) -> (String, Span) {
        let (host, own) = (self.host, self.property.name);
        let via = host.on(&self.property, "Builder.ObtainVia");
        let option = |name| via.and_then(|options| options.identifier(name));
        let value = match option("method") {
            Some(method) if via.is_some_and(|options| options.is_on("isStatic")) => {
                format!("{}.{method}(this)", host.class.name)
            }
            Some(method) => format!("this.{method}()"),
            None => format!("this.{}", option("field").unwrap_or(own.to_string())),
        };
        let statement = match self.singular {
            Some(_) => format!("b$.{} = {value};", self.field),
            None => format!("b$.{}({value});", self.name_for(&self.stem)),
        };
        (statement, self.property.span)
    }

    fn name_for(&self, stem: &str) -> String {
        self.style.joined(&self.prefix, stem)
    }

    /// Written code in the builder can read these, so they have Lombok's names.
    fn add_fields(&self, body: &mut Body) {
        let mut add = |ty: &str, name: &str, model: Option<Model>| {
            let draft = Draft::member(Purpose::Other, self.property.span)
                .text(format!("private {ty} {name};"));
            body.add_missing_field(name, model.into_iter().fold(draft, Draft::result));
        };
        add(&plain(self.property.ty), &self.field, Some(self.model));
        if self.has_default {
            add("boolean", &format!("{}$set", self.stem), None);
        }
        if let Some([key, value]) = self.collection().as_ref().map(|found| &found.elements[..]) {
            for (index, (ty, part)) in [(key, "key"), (value, "value")].into_iter().enumerate() {
                let (list, name) = (
                    format!("java.util.ArrayList<{ty}>"),
                    format!("{}${part}", self.stem),
                );
                add(
                    &list,
                    &name,
                    Some(self.model.sharing(Share::Elements(index))),
                );
            }
        }
    }

    /// Nothing unless it is `@Singular`.
    fn collection(&self) -> Option<Collection> {
        self.singular?;
        let prefers_guava = self
            .host
            .source
            .config
            .is("lombok.singular.useGuava", "true");
        Collection::of(self.property.ty, prefers_guava)
    }

    fn add_setter(&self, body: &mut Body, chain: &Chain) {
        let (Step { field, stem, .. }, Chain { access, result, .. }) = (self, chain);
        let (name, ty) = (self.name_for(stem), plain(self.property.ty));
        let (purpose, returned) = match chain.returns_this {
            true => (Purpose::Setter(field.into()), "this"),
            false => (Purpose::Other, "self()"),
        };
        let draft = Draft::member(purpose, self.property.span)
            .text(format!("{access} {result} {name}({ty} {stem})"))
            .parameter(self.model.sharing(Share::Stored))
            .text(format!(" {{ this.{field} = {stem}; return {returned}; }}"));
        if !body.has_method_named(&name) {
            body.add_method(&name, 1, draft);
        }
    }

    /// They only add to a collection of the field's own type, so they need no bodies.
    fn add_adders(&self, body: &mut Body, Chain { access, result, .. }: &Chain, options: Options) {
        let Some(Collection { elements, many }) = self.collection() else {
            return;
        };
        let method = |name: &str, parameters: &str| {
            Draft::member(Purpose::Other, self.property.span)
                .text(format!("{access} {result} {name}({parameters});"))
        };
        if let Some(singular) = options.string("value").or_else(|| singular_of(&self.stem)) {
            let (name, count) = (self.name_for(&singular), elements.len());
            let declared = |(index, ty)| format!("{ty} p{index}");
            let parameters = Vec::from_iter(elements.iter().enumerate().map(declared)).join(", ");
            let models = (0..count).map(|index| self.model.sharing(Share::Argument(index)));
            let draft = models.fold(method(&name, &parameters), Draft::parameter);
            body.add_missing_method(&name, count, draft);
        }
        let name = self.name_for(&self.stem);
        let draft = method(&name, &format!("{many} {}", self.stem));
        body.add_missing_method(
            &name,
            1,
            draft.parameter(self.model.sharing(Share::Arguments)),
        );
        let name = self.style.joined("clear", &self.stem);
        body.add_missing_method(&name, 0, method(&name, ""));
    }
}

/// The fields, the steps and `toString()`.
pub fn fill(body: &mut Body, steps: &[Step], chain: &Chain, blamed: Span) {
    for step in steps {
        step.add_fields(body);
        match step.singular {
            Some(options) => step.add_adders(body, chain, options),
            None => step.add_setter(body, chain),
        }
    }
    let shown = steps.iter().map(|step| Shown {
        code: format!("this.{}", step.field),
        ty: step.property.ty,
        blamed: step.property.span,
    });
    let draft = shown::to_string(
        Purpose::BuilderToString,
        blamed,
        None,
        &Vec::from_iter(shown),
    );
    body.add_missing_method("toString", 0, draft);
}

/// The methods of the host that give the values of `@Builder.Default`. Their code is checked in the fields.
pub fn add_defaults(body: &mut Body, steps: &[Step]) {
    for Step { host, property, .. } in steps.iter().filter(|step| step.has_default) {
        let generic = angled(declarations_of(&host.class.type_parameters));
        let name = format!("$default${}", property.name);
        let draft = Draft::member(Purpose::Other, property.span).text(format!(
            "private static {generic} {} {name}();",
            plain(property.ty)
        ));
        body.add_missing_method(&name, 0, draft.result(property.model));
    }
}

/// The name of the builder for a type, by `lombok.builder.className`.
pub fn builder_name(host: &Host, built: &str) -> String {
    let pattern = host.source.config.text("lombok.builder.className");
    let name = pattern.map(|pattern| pattern.replace('*', built));
    name.filter(|name| is_identifier(name))
        .unwrap_or_else(|| format!("{built}Builder"))
}

/// An option that names a method. An empty one asks for no method, and no name is empty.
pub fn method_name(options: Options, option: &str, default: &str) -> String {
    options.string(option).unwrap_or_else(|| default.into())
}
