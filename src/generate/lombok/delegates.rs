//! `@Delegate`, the one annotation whose members depend on other files, and so need a model.

use super::draft::{Body, Draft};
use super::host::{Host, angled, model, throws};
use crate::model::{ClassId, MethodId, Program, Scope, Type};
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::generated::{Delegation, Origin, Purpose};
use crate::syntax::tree::{Annotation, ExprKind, Flags, Name, TypeRef, Variance};
use rustc_hash::{FxHashMap, FxHashSet};

/// Lombok leaves these to the class, though an interface may declare them.
const NEVER_DELEGATED: [&str; 6] = [
    "hashCode()",
    "toString()",
    "clone()",
    "finalize()",
    "equals(java.lang.Object)",
    "canEqual(java.lang.Object)",
];

/// For each field or method of one file, by where its name stands in the user's text.
#[derive(Default)]
pub struct Delegated(FxHashMap<usize, Vec<Forwarder>>);

struct Forwarder {
    name: Name,
    arity: usize,
    /// The whole method but for the object that it calls, which goes between the two.
    text: [String; 2],
    targets: Vec<(Name, String)>,
}

/// Looks for the methods that one class delegates.
struct Finder<'f> {
    program: &'f Program,
    scope: Scope,
    /// The keys of the methods that the class has by now.
    taken: FxHashSet<String>,
}

pub fn add(host: &Host, file: &SourceFile, delegated: &Delegated, body: &mut Body) {
    if delegated.0.is_empty() {
        return;
    }
    let fields = host.fields.iter();
    let fields = fields.map(|field| (field.span, field.name.to_string(), field.model));
    let methods = host
        .class
        .methods
        .iter()
        .enumerate()
        .map(|(method, written)| {
            let holder = model(Origin::Result { method }, written.header());
            (
                written.name.span,
                format!("{}()", written.name.name),
                holder,
            )
        });
    for (span, code, holder) in fields.chain(methods) {
        let forwarders = delegated.0.get(&file.original_range(span).start);
        for Forwarder {
            name,
            arity,
            text: [before, after],
            targets,
        } in forwarders.into_iter().flatten()
        {
            let targets = targets.clone();
            let draft = Draft::member(Purpose::Delegate, span)
                .text(format!("{before}this.{code}{after}"))
                .delegating(Delegation { holder, targets });
            body.add_method(name, *arity, draft);
        }
    }
}

/// Takes a program that has every generated member but these.
pub fn delegated_methods(program: &Program, file: FileId) -> Delegated {
    let (unit, mut delegated) = (program.unit(file), Delegated::default());
    for (class, written) in program.classes_in(file).zip(&unit.classes) {
        let fields = written.fields.iter().map(|field| &field.variable);
        let fields = fields
            .chain(&written.components)
            .map(|field| (field.name.span, &field.ty));
        let methods = written
            .methods
            .iter()
            .map(|method| (method.name.span, &method.result));
        let mut finder = None;
        for (span, ty) in fields.chain(methods) {
            if let Some(annotation) = unit.lombok_annotation(ty.leading_annotations(), "Delegate") {
                let finder = finder.get_or_insert_with(|| Finder::new(program, file, class, span));
                let start = program.file(file).original_range(span).start;
                delegated.0.insert(start, finder.forwarders(annotation, ty));
            }
        }
    }
    delegated
}

impl<'f> Finder<'f> {
    fn new(program: &'f Program, file: FileId, class: ClassId, span: Span) -> Self {
        let own = program
            .methods(class)
            .map(|method| program.method_key(method));
        Finder {
            program,
            scope: Scope {
                file,
                class: Some(class),
                offset: span.start,
            },
            taken: own.chain(NEVER_DELEGATED.map(String::from)).collect(),
        }
    }

    fn forwarders(&mut self, annotation: &Annotation, written: &TypeRef) -> Vec<Forwarder> {
        let mut types = self.listed(annotation, "types");
        if types.is_empty() {
            types.push(self.program.plain_type(written, self.scope));
        }
        let excluded = self.listed(annotation, "excludes");
        let excluded = excluded.iter().flat_map(|ty| self.public_methods(ty));
        let excluded: FxHashSet<String> = excluded
            .map(|(method, view)| self.key(method, &view))
            .collect();
        let mut forwarders = Vec::new();
        for (method, view) in Vec::from_iter(types.iter().flat_map(|ty| self.public_methods(ty))) {
            let key = self.key(method, &view);
            if !excluded.contains(&key) && self.taken.insert(key) {
                forwarders.push(self.forwarder(method, &view));
            }
        }
        forwarders
    }

    fn listed(&self, annotation: &Annotation, option: &str) -> Vec<Type> {
        let values = annotation.values(option).unwrap_or_default().iter();
        let literal = values.filter_map(|value| match &value.kind {
            ExprKind::ClassLiteral(ty) => Some(self.program.plain_type(ty, self.scope)),
            _ => None,
        });
        literal.collect()
    }

    /// Each with the type seen as the class that declares it, the nearest first.
    fn public_methods(&self, ty: &Type) -> Vec<(MethodId, Type)> {
        let (program, ty) = (self.program, self.program.upper_bound(ty));
        let ancestors = ty
            .class()
            .map(|class| program.ancestors(class).into_owned());
        let mut found = Vec::new();
        for ancestor in ancestors
            .into_iter()
            .flatten()
            .filter(|&class| class != program.known.object)
        {
            let view = program.as_super(&ty, ancestor).unwrap_or_default();
            let is_public = |&id: &MethodId| {
                let method = program.method(id);
                method.has_receiver() && method.flags.has(Flags::PUBLIC)
            };
            let methods = program.methods(ancestor).filter(is_public);
            found.extend(methods.map(|method| (method, view.clone())));
        }
        found
    }

    fn key(&self, method: MethodId, view: &Type) -> String {
        let program = self.program;
        let parameters = program.declared_signature(method).parameters.iter();
        let erased = parameters.map(|ty| program.erased_name(&program.seen_from(view, ty)));
        format!(
            "{}({})",
            program.method(method).name,
            Vec::from_iter(erased).join(",")
        )
    }

    fn forwarder(&self, id: MethodId, view: &Type) -> Forwarder {
        let (program, method) = (self.program, self.program.method(id));
        let signature = program.declared_signature(id);
        let spelled = |ty: &Type| self.spelled(&program.seen_from(view, ty), id);
        let variable = |index| self.spelled(&Type::Variable(id.type_variable(index)), id);
        let bounded = |(index, bound)| format!("{} extends {}", variable(index), spelled(bound));
        let generic = angled(signature.bounds.iter().enumerate().map(bounded));
        let parameter = |(index, ty): (usize, &Type)| {
            let is_spread = index + 1 == method.arity && method.flags.has(Flags::VARARGS);
            match ty.element().filter(|_| is_spread) {
                Some(element) => format!("{}... p{index}", spelled(element)),
                None => format!("{} p{index}", spelled(ty)),
            }
        };
        let parameters =
            Vec::from_iter(signature.parameters.iter().enumerate().map(parameter)).join(", ");
        let arguments =
            Vec::from_iter((0..method.arity).map(|index| format!("p{index}"))).join(", ");
        let (name, result) = (method.name, spelled(&signature.result));
        let thrown = throws(program.thrown_by(id).iter().map(spelled));
        let keyword = if signature.result.is_void() {
            ""
        } else {
            "return"
        };
        let explicit = angled((0..signature.bounds.len()).map(variable));
        let targets = [id]
            .into_iter()
            .chain(program.overridden(id).iter().copied());
        let stored = |id: MethodId| (program.class(id.class).binary_name, program.method_key(id));
        Forwarder {
            name,
            arity: method.arity,
            text: [
                format!("public {generic} {result} {name}({parameters}) {thrown} {{ {keyword} "),
                format!(".{explicit}{name}({arguments}); }}"),
            ],
            targets: targets.map(stored).collect(),
        }
    }

    /// Java for the type, without grades. The method's own variables must not hide the class's.
    fn spelled(&self, ty: &Type, method: MethodId) -> String {
        let (program, inner) = (self.program, |part: &Type| self.spelled(part, method));
        match ty.bare() {
            Type::Void => "void".into(),
            Type::Primitive(primitive) => primitive.keyword().into(),
            Type::Array(element) => inner(element) + "[]",
            Type::Variable(variable) => {
                let suffix = if variable.method() == Some(method) {
                    "$"
                } else {
                    ""
                };
                format!("{}{suffix}", program.type_variable_name(*variable))
            }
            Type::Wildcard(None) => "?".into(),
            Type::Wildcard(Some((Variance::Extends, bound))) => {
                format!("? extends {}", inner(bound))
            }
            Type::Wildcard(Some((Variance::Super, bound))) => format!("? super {}", inner(bound)),
            Type::Captured(bounds) => inner(&bounds[0]),
            Type::Intersection(parts) => Vec::from_iter(parts.iter().map(inner)).join(" & "),
            Type::Class(class, arguments) => {
                let variables = program.type_variables(*class).iter().zip(arguments.iter());
                let own = variables.filter(|(variable, _)| variable.class == *class);
                let name = match program.is_local(*class) {
                    true => program.class(*class).name.to_string(),
                    false => program.canonical_name(*class),
                };
                name + &angled(own.map(|(_, argument)| inner(argument)))
            }
            // A name that resolves to nothing, as the original did.
            _ => "Unknown$".into(),
        }
    }
}
