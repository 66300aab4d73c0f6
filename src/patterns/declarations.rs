//! The declarations that a pattern can name.

use crate::model::{Program, Scope};
use crate::source::{FileId, Span};
use crate::syntax::tree::{Flags, Identifier, TypeKind, TypeRef};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Or a record component.
    Field,
    Result,
    Parameter,
    Receiver,
    Class,
}

pub struct Declaration<'p> {
    /// `a.User.password`, or `a.User.login.password`. A constructor goes by the name of its class.
    pub name: String,
    pub kind: Kind,
    pub identifier: Identifier,
    /// What an annotation among the modifiers would grade: of an array, its elements.
    pub graded_type: &'p TypeRef,
    pub is_graded: bool,
    /// For a field, its whole declaration, which it may share with its neighbours.
    pub statement: Option<Span>,
    /// A parameter has those of its method, which counts as abstract if it has no body.
    pub flags: Flags,
    pub scope: Scope,
}

/// Those that the user wrote, in the classes that are in no body.
pub fn declarations(program: &Program, file: FileId) -> Vec<Declaration<'_>> {
    let mut found = Vec::new();
    for id in program.named_classes_in(file) {
        let Some((_, class)) = program.class(id).source() else {
            continue;
        };
        let owner = program.canonical_name(id);
        let mut add = |name: String, kind, identifier: Identifier, ty, flags, statement| {
            let levels = Vec::from_iter(std::iter::successors(Some(ty), element_of));
            let graded_type = levels.last().copied().unwrap_or(ty);
            let has_type = matches!(
                graded_type.kind,
                TypeKind::Named(_) | TypeKind::Primitive(_)
            );
            if !has_type || program.is_generated(file.at(identifier.span)) {
                return;
            }
            let has_grade = |ty: &&TypeRef| program.first_mark(file, &ty.annotations).is_some();
            found.push(Declaration {
                name: format!("{owner}.{name}"),
                kind,
                identifier,
                graded_type,
                is_graded: levels.iter().any(has_grade),
                statement,
                flags,
                scope: Scope {
                    file,
                    class: Some(id),
                    offset: identifier.span.start,
                },
            });
        };
        let components = class.components.iter().map(|variable| (variable, None));
        let fields = class
            .fields
            .iter()
            .map(|field| (&field.variable, Some(field.span)));
        for (variable, statement) in components.chain(fields) {
            let (name, ty, flags) = (variable.name, &variable.ty, variable.flags);
            if !flags.has(Flags::ENUM) {
                add(
                    name.name.to_string(),
                    Kind::Field,
                    name,
                    ty,
                    flags,
                    statement,
                );
            }
        }
        for method in &class.methods {
            let name = match method.is_constructor() {
                // The paper's notation has constructors that no one wrote.
                true if program.inputs[file].is_translated || method.is_compact => continue,
                true => class.name,
                false => method.name.name,
            };
            let result = &method.result;
            let flags = match method.body {
                Some(_) => method.flags,
                None => method.flags | Flags::ABSTRACT,
            };
            add(
                name.to_string(),
                Kind::Result,
                method.name,
                result,
                flags,
                None,
            );
            for parameter in &method.parameters {
                let (own, ty) = (parameter.name, &parameter.ty);
                let name = format!("{name}.{}", own.name);
                add(name, Kind::Parameter, own, ty, flags, None);
            }
        }
    }
    found
}

fn element_of<'t>(ty: &&'t TypeRef) -> Option<&'t TypeRef> {
    match &ty.kind {
        TypeKind::Array(element) => Some(element),
        _ => None,
    }
}
