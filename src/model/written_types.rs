//! Resolves the types written in sources, and notes which grade annotations took effect.

use super::*;
use crate::syntax::tree::{Segment, TypeKind, TypeRef};

/// Which grades count in a written type. The others are reported as misplaced.
#[derive(Clone, Copy, PartialEq)]
enum Honour {
    All,
    Inner,
    /// Only those that graded classes bring, inside the type.
    Implied,
    None,
}

impl Program {
    /// The type of a declaration, which may have a grade of its own.
    pub fn declared_type(&self, written: &TypeRef, scope: Scope) -> Type {
        self.written_type(written, scope.at(written.span), Honour::All)
    }

    /// A type in `new` or a cast: only its arguments and elements may have grades.
    pub fn used_type(&self, written: &TypeRef, scope: Scope) -> Type {
        self.written_type(written, scope.at(written.span), Honour::Inner)
    }

    /// A type in which no grade means anything, as in a class literal.
    pub fn plain_type(&self, written: &TypeRef, scope: Scope) -> Type {
        self.written_type(written, scope.at(written.span), Honour::None)
    }

    pub(super) fn written_class(&self, written: &TypeRef, scope: Scope) -> Option<ClassId> {
        let TypeKind::Named(segments) = &written.kind else {
            return None;
        };
        self.class_by_path(
            &segments
                .iter()
                .map(|segment| segment.name)
                .collect::<Vec<_>>(),
            scope,
        )
    }

    pub(super) fn written_supertype(
        &self,
        written: &TypeRef,
        ancestor: ClassId,
        file: FileId,
        class: ClassId,
    ) -> Type {
        let TypeKind::Named(segments) = &written.kind else {
            return Type::raw(ancestor);
        };
        let this = self.class(class);
        let inside = if this.name.is_empty() {
            this.outer
        } else {
            Some(class)
        };
        self.parameterized(
            ancestor,
            segments,
            Scope {
                file,
                class: inside,
                offset: written.span.start,
            },
            Honour::Inner,
            true,
        )
    }

    pub(super) fn written_bounds(
        &self,
        parameters: &[tree::TypeParameter],
        file: FileId,
        class: ClassId,
    ) -> Vec<Type> {
        let resolve = |bound: &TypeRef, honour| {
            let scope = Scope {
                file,
                class: Some(class),
                offset: bound.span.start,
            };
            let is_implied = |part: &Type| matches!(part.bare(), Type::Variable(variable) if part.mark().is_some() && part.mark() == self.variable_mark(*variable));
            self.written_type(bound, scope, honour)
                .map(&mut |part| is_implied(part).then(|| part.bare().clone()))
        };
        let bound = |parameter: &tree::TypeParameter| {
            self.bound_mark(file, parameter);
            match &parameter.bounds[..] {
                [] => Type::raw(self.known.object),
                [only] => resolve(only, Honour::Inner),
                several => Type::Intersection(
                    several
                        .iter()
                        .map(|each| resolve(each, Honour::Implied))
                        .collect(),
                ),
            }
        };
        parameters.iter().map(bound).collect()
    }

    /// The grade in `T extends @Private Object`, which every ungraded mention of `T` has.
    fn bound_mark(&self, file: FileId, parameter: &tree::TypeParameter) -> Option<Mark> {
        self.honour(file, &parameter.bounds.first()?.annotations)
    }

    fn variable_mark(&self, variable: TypeVariable) -> Option<Mark> {
        let (file, class) = self.class(variable.class).source()?;
        let parameters = match variable.method() {
            Some(method) => &self.method_declaration(method)?.1.type_parameters,
            None => &class.type_parameters,
        };
        self.bound_mark(file, parameters.get(usize::from(variable.index))?)
    }

    /// Inside `Box<T extends @Private Object>`, `Box<T>` is the type of `this`, and says no more.
    fn without_repeated_bound(&self, argument: Type, parameter: TypeVariable) -> Type {
        let Some((own, Type::Variable(variable))) =
            argument.mark().map(|own| (own, argument.bare()))
        else {
            return argument;
        };
        let is_implied = self.variable_mark(*variable) == Some(own)
            && self
                .variable_mark(parameter)
                .is_some_and(|other| other.value == own.value);
        if is_implied {
            argument.bare().clone()
        } else {
            argument
        }
    }

    /// The member class `class` of `outer`, as `outer.new Inner<…>()` writes it.
    pub fn written_member_type(
        &self,
        outer: &Type,
        class: ClassId,
        written: &TypeRef,
        scope: Scope,
    ) -> Type {
        let TypeKind::Named(segments) = &written.kind else {
            return Type::Unknown;
        };
        let own = segments
            .last()
            .and_then(|last| last.arguments.as_deref())
            .unwrap_or_default();
        let outer = self
            .class(class)
            .outer
            .and_then(|owner| self.as_super(outer, owner))
            .unwrap_or_default();
        self.complete_or_raw(
            class,
            outer
                .parts()
                .iter()
                .cloned()
                .chain(
                    own.iter()
                        .map(|argument| self.declared_type(argument, scope)),
                )
                .collect(),
        )
    }

    /// The arguments that an inner class named in `scope` takes from its outer class.
    pub fn implicit_outer_arguments(
        &self,
        class: ClassId,
        scope: Scope,
        in_header: bool,
    ) -> Vec<Type> {
        let this = self.class(class);
        let Some(outer) = this
            .outer
            .filter(|&outer| this.is_inner && !self.type_variables(outer).is_empty())
        else {
            return Vec::new();
        };
        // In a header, the class's own supertypes are what is being resolved.
        let mut around = scope
            .class
            .into_iter()
            .flat_map(|class| self.nesting(class));
        let is_current = |class: ClassId| {
            in_header
                && Some(class) == scope.class
                && self
                    .class(class)
                    .source()
                    .is_some_and(|(_, class)| scope.offset < class.body_span.start)
        };
        match around
            .find(|&class| class == outer || (!is_current(class) && self.is_subclass(class, outer)))
        {
            Some(class) if class == outer => self.own_type(outer).parts().to_vec(),
            Some(class) => self
                .as_super(&self.own_type(class), outer)
                .unwrap_or_default()
                .parts()
                .to_vec(),
            None => Vec::new(),
        }
    }

    fn written_type(&self, written: &TypeRef, scope: Scope, honour: Honour) -> Type {
        let inner = |part: &TypeRef| self.written_part(part, scope, honour);
        let ty = match &written.kind {
            TypeKind::Primitive(primitive) => Type::Primitive(*primitive),
            TypeKind::Void => return Type::Void,
            TypeKind::Named(segments) => match &segments[..] {
                [only] => match self.type_named(only.name, scope) {
                    Some(Type::Class(class, _)) => {
                        self.parameterized(class, segments, scope, honour, false)
                    }
                    other => other.unwrap_or_default(),
                },
                _ => self
                    .written_class(written, scope)
                    .map_or(Type::Unknown, |class| {
                        self.parameterized(class, segments, scope, honour, false)
                    }),
            },
            TypeKind::Array(element) => Type::array(inner(element)),
            TypeKind::Wildcard(None) => Type::Wildcard(None),
            TypeKind::Wildcard(Some((variance, bound))) => {
                let bound = inner(bound);
                // A grade on both the wildcard and its bound is one too many.
                if bound.mark().is_some_and(|mark| !mark.is_of_class) {
                    return Type::wildcard(*variance, &bound);
                }
                Type::wildcard(*variance, &bound)
            }
            TypeKind::Union(alternatives) => self.least_upper_bound(
                &alternatives
                    .iter()
                    .map(|part| self.plain_type(part, scope))
                    .collect::<Vec<_>>(),
            ),
            TypeKind::Intersection(parts) => Type::Intersection(
                parts
                    .iter()
                    .map(|part| self.written_type(part, scope, honour))
                    .collect(),
            ),
            TypeKind::Inferred | TypeKind::Invalid => Type::Unknown,
        };
        match honour {
            Honour::All => {
                let mark = self
                    .honour(scope.file, &written.annotations)
                    .or_else(|| match ty {
                        Type::Variable(variable) => self.variable_mark(variable),
                        _ => self.class_mark(ty.class()?),
                    });
                ty.graded(mark)
            }
            _ => ty,
        }
    }

    fn written_part(&self, part: &TypeRef, scope: Scope, honour: Honour) -> Type {
        match honour {
            Honour::All | Honour::Inner => self.written_type(part, scope, Honour::All),
            Honour::Implied => self.mention(self.written_type(part, scope, honour)),
            Honour::None => self.written_type(part, scope, honour),
        }
    }

    fn parameterized(
        &self,
        class: ClassId,
        segments: &[Segment],
        scope: Scope,
        honour: Honour,
        in_header: bool,
    ) -> Type {
        if self.type_variables(class).is_empty() {
            return Type::raw(class);
        }
        // A `Class<T>` holds no `T`.
        let honour = if class == self.known.class {
            Honour::None
        } else {
            honour
        };
        let written = segments
            .iter()
            .flat_map(|segment| segment.arguments.as_deref().unwrap_or_default());
        let mut arguments: Vec<Type> = written
            .map(|argument| self.written_part(argument, scope, honour))
            .collect();
        if arguments.len() < self.type_variables(class).len() {
            let in_header = in_header
                || scope
                    .class
                    .and_then(|class| self.class(class).source())
                    .is_some_and(|(_, class)| {
                        class
                            .supertypes
                            .iter()
                            .any(|supertype| supertype.span.contains(scope.offset))
                    });
            let outer = match segments.len() {
                1 => self.implicit_outer_arguments(class, scope, in_header),
                _ => Vec::new(),
            };
            // A graded argument must not vanish into a raw type.
            let missing = self.type_variables(class).len() - arguments.len();
            let outer = if outer.is_empty() && !arguments.is_empty() {
                vec![Type::Wildcard(None); missing]
            } else {
                outer
            };
            arguments.splice(..0, outer);
        }
        for (argument, &parameter) in arguments.iter_mut().zip(self.type_variables(class)) {
            *argument = self.without_repeated_bound(std::mem::take(argument), parameter);
        }
        self.complete_or_raw(class, arguments)
    }

    pub(super) fn complete_or_raw(&self, class: ClassId, arguments: Vec<Type>) -> Type {
        match arguments.len() == self.type_variables(class).len() {
            true => Type::Class(class, arguments.into_iter().collect()),
            false => Type::raw(class),
        }
    }
}
