//! `@Builder`, on a class, a constructor or a method.

use super::draft::{Bodies, Body, Draft};
use super::host::*;
use super::naming::capitalised;
use super::options::{Access, Options};
use super::steps::{self, Chain, Step, builder_name, method_name};
use super::storing;
use crate::syntax::generated::{Model, Origin, Purpose};
use crate::syntax::tree::{CONSTRUCTOR, Flags, Method, TypeParameter};

struct Builder<'b> {
    host: &'b Host<'b>,
    options: Options<'b>,
    target: Target<'b>,
    name: String,
    access: Access,
    steps: Vec<Step<'b>>,
}

/// What `build()` calls.
struct Target<'t> {
    type_parameters: &'t [TypeParameter],
    /// All that comes before the arguments.
    call: String,
    result: String,
    model: Option<Model>,
    throws: String,
    /// The simple name of the result.
    built: String,
    is_static: bool,
    values: Vec<Property<'t>>,
}

pub fn add(host: &Host, bodies: &mut Bodies) {
    if host.class.name.is_empty() {
        return;
    }
    if let Some(options) = host.on_class("Builder") {
        Builder::new(host, options, Target::of_class(host)).add(bodies);
    }
    for (position, method) in host.class.methods.iter().enumerate() {
        if let Some(options) = host.source.on_method(method, "Builder") {
            Builder::new(host, options, Target::of_method(host, method, position)).add(bodies);
        }
    }
}

impl<'t> Target<'t> {
    fn of_class(host: &Host<'t>) -> Target<'t> {
        Target {
            type_parameters: &host.class.type_parameters,
            call: format!("new {}", host.own_type()),
            result: host.own_type(),
            model: None,
            throws: String::new(),
            built: host.class.name.to_string(),
            is_static: true,
            values: host.settable_fields().copied().collect(),
        }
    }

    fn of_method(host: &Host<'t>, written: &'t Method, method: usize) -> Target<'t> {
        if written.is_compact {
            return Target::of_class(host);
        }
        let value = |(index, parameter)| {
            let own = Property::new(
                parameter,
                Origin::Parameter { method, index },
                written.header(),
            );
            let stored = |field| {
                model(
                    Origin::StoredParameter {
                        method,
                        index,
                        field,
                    },
                    host.class.span,
                )
            };
            let model = storing::field_for(host, written, &own).map_or(own.model, stored);
            Property { model, ..own }
        };
        let of_constructor = Target {
            model: Some(model(Origin::Result { method }, written.header()).seen_from_inside()),
            throws: throws(written.thrown.iter().map(plain)),
            values: written.parameters.iter().enumerate().map(value).collect(),
            ..Target::of_class(host)
        };
        if written.is_constructor() {
            return of_constructor;
        }
        let is_static = written.flags.has(Flags::STATIC);
        let owner = format!(
            "{}{}",
            host.class.name,
            if is_static { "" } else { ".this" }
        );
        let arguments = angled(names_of(&written.type_parameters));
        let (result, last) = (plain(&written.result), last_segment(&written.result));
        Target {
            type_parameters: &written.type_parameters,
            call: format!("{owner}.{arguments}{}", written.name.name),
            built: last.map_or_else(|| capitalised(&result), |last| last.name.to_string()),
            result,
            is_static,
            ..of_constructor
        }
    }
}

impl<'b> Builder<'b> {
    fn new(host: &'b Host, options: Options<'b>, target: Target<'b>) -> Self {
        let name = options.identifier("builderClassName");
        let name = name.unwrap_or_else(|| builder_name(host, &target.built));
        let step = |&value| Step::new(host, value, &name, options);
        Builder {
            host,
            options,
            access: options.access_or_public("access"),
            steps: target.values.iter().map(step).collect(),
            target,
            name,
        }
    }

    fn add(&self, bodies: &mut Bodies) {
        let Builder { access, name, .. } = self;
        let modifier = if self.target.is_static { "static" } else { "" };
        let generic = angled(declarations_of(self.target.type_parameters));
        let header = format!("{access} {modifier} class {name}{generic}");
        self.fill(bodies.nested(self.host, name, Draft::plain(header, self.options.span())));

        let (body, ty) = (bodies.of(self.host.index), self.ty());
        steps::add_defaults(body, &self.steps);
        let start = method_name(self.options, "builderMethodName", "builder");
        let text = format!("{access} {modifier} {generic} {ty} {start}() {{ return new {ty}(); }}");
        body.add_missing_method(&start, 0, self.member().text(text));
        if self.options.is_on("toBuilder") {
            body.add_missing_method("toBuilder", 0, self.refilling());
        }
    }

    fn fill(&self, body: &mut Body) {
        if !body.has_constructor() {
            let constructor = self.member().text(format!("{}() {{}}", self.name));
            body.add_method(CONSTRUCTOR, 0, constructor);
        }
        // What the builder's own class can reach, its users must reach too.
        let access = match self.access {
            Access::Protected => Access::Public,
            access => access,
        };
        let chain = Chain {
            access,
            result: self.ty(),
            returns_this: true,
        };
        steps::fill(body, &self.steps, &chain, self.options.span());

        let Target {
            call,
            result,
            throws,
            ..
        } = &self.target;
        let name = method_name(self.options, "buildMethodName", "build");
        let keyword = if result == "void" { "" } else { "return" };
        let argument = |step: &Step| (format!("this.{}", step.field), step.property.span);
        let draft = self
            .member()
            .text(format!(
                "{access} {result} {name}() {throws} {{ {keyword} {call}("
            ))
            .list(", ", self.steps.iter().map(argument))
            .text("); }");
        body.add_missing_method(
            &name,
            0,
            self.target.model.into_iter().fold(draft, Draft::result),
        );
    }

    /// `toBuilder()`.
    fn refilling(&self) -> Draft {
        let of_class = &self.host.class.type_parameters;
        let is_alike = of_class.len() == self.target.type_parameters.len();
        let arguments = if is_alike {
            names_of(of_class)
        } else {
            Vec::new()
        };
        let (access, ty) = (self.access, format!("{}{}", self.name, angled(arguments)));
        self.member()
            .text(format!(
                "{access} {ty} toBuilder() {{ {ty} b$ = new {ty}(); "
            ))
            .list(" ", self.steps.iter().map(Step::refill))
            .text(" return b$; }")
    }

    fn ty(&self) -> String {
        format!(
            "{}{}",
            self.name,
            angled(names_of(self.target.type_parameters))
        )
    }

    fn member(&self) -> Draft {
        Draft::member(Purpose::Other, self.options.span())
    }
}
