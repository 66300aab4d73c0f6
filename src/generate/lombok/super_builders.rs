//! `@SuperBuilder`: an abstract builder that extends the superclass's, and one that implements it.

use super::draft::{Bodies, Body, Draft};
use super::host::*;
use super::options::{Access, Options};
use super::steps::{self, Chain, Step, builder_name, method_name};
use crate::syntax::generated::Purpose;
use crate::syntax::tree::{CONSTRUCTOR, ClassKind, Method, TypeKind};

struct SuperBuilder<'b> {
    host: &'b Host<'b>,
    options: Options<'b>,
    name: String,
    /// The name of `build()`.
    finish: String,
    steps: Vec<Step<'b>>,
}

pub fn add(host: &Host, bodies: &mut Bodies) {
    let options = host.on_class("SuperBuilder");
    let Some(options) = options.filter(|_| host.class.kind == ClassKind::Class) else {
        return;
    };
    let name = builder_name(host, &host.class.name);
    let step = |&field| Step::new(host, field, &name, options);
    let builder = SuperBuilder {
        host,
        options,
        finish: method_name(options, "buildMethodName", "build"),
        steps: host.settable_fields().map(step).collect(),
        name,
    };
    builder.add_abstract_class(bodies);
    builder.add_to_host(bodies.of(host.index));
    if !host.is_abstract() {
        builder.add_implementation(bodies);
        builder.add_starts(bodies.of(host.index));
    }
}

impl SuperBuilder<'_> {
    fn add_abstract_class(&self, bodies: &mut Bodies) {
        let SuperBuilder {
            host, name, finish, ..
        } = self;
        let [built, chained] = self.variables();
        let mut parameters = declarations_of(&host.class.type_parameters);
        parameters.push(format!("{built} extends {}", host.own_type()));
        parameters.push(format!("{chained} extends {}", self.ty(&built, &chained)));
        let (generic, inherited) = (angled(parameters), self.inherited(&built, &chained));
        let header = format!("public static abstract class {name}{generic} {inherited}");
        let body = bodies.nested(host, name, Draft::plain(header, self.options.span()));
        let chain = Chain {
            access: Access::Public,
            result: chained.clone(),
            returns_this: false,
        };
        steps::fill(body, &self.steps, &chain, self.options.span());
        body.add_missing_method(
            "self",
            0,
            self.member(format!("protected abstract {chained} self();")),
        );
        body.add_missing_method(
            finish,
            0,
            self.member(format!("public abstract {built} {finish}();")),
        );
    }

    fn add_implementation(&self, bodies: &mut Bodies) {
        let SuperBuilder { host, finish, .. } = self;
        let (name, ty, built) = (
            format!("{}Impl", self.name),
            self.implementation(),
            host.own_type(),
        );
        let generic = angled(declarations_of(&host.class.type_parameters));
        let header = format!(
            "private static final class {name}{generic} extends {}",
            self.ty(&built, &ty)
        );
        let body = bodies.nested(host, &name, Draft::plain(header, self.options.span()));
        if !body.has_constructor() {
            body.add_method(
                CONSTRUCTOR,
                0,
                self.member(format!("private {name}() {{}}")),
            );
        }
        body.add_missing_method(
            "self",
            0,
            self.member(format!("protected {ty} self() {{ return this; }}")),
        );
        let text = format!(
            "public {built} {finish}() {{ return {}; }}",
            self.construction()
        );
        body.add_missing_method(finish, 0, self.member(text));
    }

    /// The constructor that reads a builder, and the code that fills one for `toBuilder()`.
    fn add_to_host(&self, body: &mut Body) {
        let (host, any) = (self.host, self.ty("?", "?"));
        steps::add_defaults(body, &self.steps);
        let takes_builder = |method: &Method| {
            let is_builder = |ty| last_segment(ty).is_some_and(|last| last.name == self.name);
            method.is_constructor()
                && matches!(&method.parameters[..], [only] if is_builder(&only.ty))
        };
        if !host.class.methods.iter().any(takes_builder) {
            let delegation = host.superclass().map_or("", |_| "super(b$);");
            let store = |step: &Step| {
                let (own, span) = (step.property.name, step.property.span);
                (format!("this.{own} = b$.{};", step.field), span)
            };
            let draft = self
                .member(format!(
                    "protected {}({any} b$) {{ {delegation} ",
                    host.class.name
                ))
                .list(" ", self.steps.iter().map(store))
                .text(" }");
            body.add_method(CONSTRUCTOR, 1, draft);
        }
        if self.options.is_on("toBuilder") {
            let draft = self
                .member(format!("private void $fill({any} b$) {{ "))
                .list(" ", self.steps.iter().map(Step::refill))
                .text(" }");
            body.add_method("$fill", 1, draft);
        }
    }

    /// `builder()` and `toBuilder()`.
    fn add_starts(&self, body: &mut Body) {
        let any = self.ty("?", "?");
        let generic = angled(declarations_of(&self.host.class.type_parameters));
        let name = method_name(self.options, "builderMethodName", "builder");
        // What it makes is spelled out, so that graded type arguments are tried on those classes.
        let made = format!("new {}(); {};", self.implementation(), self.construction());
        let text = format!("public static {generic} {any} {name}() {{ {made} return null; }}");
        body.add_missing_method(&name, 0, self.member(text));
        if self.options.is_on("toBuilder") {
            let text = format!("public {any} toBuilder();");
            body.add_missing_method("toBuilder", 0, self.member(text));
        }
    }

    /// Passing the real builder would seem to drop the grades in the arguments that become wildcards.
    /// None is lost, since their bounds hold them too.
    fn construction(&self) -> String {
        format!("new {}(({}) null)", self.host.own_type(), self.ty("?", "?"))
    }

    /// The type variables for what is built and for the builder itself, as the user named them if they did.
    fn variables(&self) -> [String; 2] {
        let written = self.host.member_class(&self.name);
        let written =
            written.map(|class| names_of(&self.host.source.unit.classes[class].type_parameters));
        match written.as_deref() {
            Some([.., built, chained]) => [built.clone(), chained.clone()],
            _ => ["C$".into(), "B$".into()],
        }
    }

    /// The `extends` clause.
    fn inherited(&self, built: &str, chained: &str) -> String {
        let Some(TypeKind::Named(segments)) = self.host.superclass().map(|ty| &ty.kind) else {
            return String::new();
        };
        let path = dotted(&Vec::from_iter(segments.iter().map(|segment| segment.name)));
        let clause = segments.last().map(|last| {
            let own = last.arguments.iter().flatten().map(plain);
            let arguments = angled(own.chain([built.into(), chained.into()]));
            format!(
                "extends {path}.{}{arguments}",
                builder_name(self.host, &last.name)
            )
        });
        clause.unwrap_or_default()
    }

    fn ty(&self, built: &str, chained: &str) -> String {
        let own = names_of(&self.host.class.type_parameters).into_iter();
        format!(
            "{}{}",
            self.name,
            angled(own.chain([built.into(), chained.into()]))
        )
    }

    fn implementation(&self) -> String {
        format!(
            "{}Impl{}",
            self.name,
            angled(names_of(&self.host.class.type_parameters))
        )
    }

    fn member(&self, text: String) -> Draft {
        Draft::member(Purpose::Other, self.options.span()).text(text)
    }
}
