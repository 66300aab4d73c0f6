//! Lowers types, and the variables that are declared with them.

use super::*;

impl Lowering<'_> {
    pub(super) fn type_ref(&mut self, node: Node) -> TypeRef {
        let span = node.span();
        let kind = match node.kind() {
            Kind::VoidType => TypeKind::Void,
            Kind::IntegralType | Kind::FloatingPointType | Kind::BooleanType => {
                let found = Primitive::ALL
                    .iter()
                    .find(|primitive| primitive.1 == self.text(node));
                found.map_or(TypeKind::Invalid, |primitive| {
                    TypeKind::Primitive(primitive.0)
                })
            }
            Kind::TypeIdentifier if self.text(node) == "var" => TypeKind::Inferred,
            Kind::Identifier
            | Kind::TypeIdentifier
            | Kind::ScopedTypeIdentifier
            | Kind::GenericType => {
                let mut segments = Vec::with_capacity(1);
                let annotations = self.segments(node, &mut segments).into();
                return TypeRef {
                    span,
                    annotations,
                    kind: TypeKind::Named(segments.into()),
                };
            }
            Kind::ArrayType => {
                let element = self.child_type(node, Role::Element);
                return self.with_dimensions(element, node.all(Role::Dimensions));
            }
            Kind::AnnotatedType => {
                let annotations = self.annotations(node, None);
                let inner = node.children().last().map(|inner| self.type_ref(inner));
                return annotate(
                    inner.unwrap_or(TypeRef::plain(span, TypeKind::Invalid)),
                    &annotations,
                );
            }
            Kind::Wildcard => {
                let variance = if node.find(Kind::Super).is_some() {
                    Variance::Super
                } else {
                    Variance::Extends
                };
                let annotations = self.annotations(node, None).into();
                let bound = node.children().last().filter(|last| {
                    !matches!(last.kind(), Kind::Annotation | Kind::MarkerAnnotation)
                });
                let bound = bound.map(|bound| (variance, Box::new(self.type_ref(bound))));
                return TypeRef {
                    span,
                    annotations,
                    kind: TypeKind::Wildcard(bound),
                };
            }
            Kind::CatchType => return self.several_types(node.children(), span, TypeKind::Union),
            _ => TypeKind::Invalid,
        };
        TypeRef::plain(span, kind)
    }

    pub(super) fn child_type(&mut self, node: Node, role: Role) -> TypeRef {
        node.get(role)
            .map_or(TypeRef::plain(node.span(), TypeKind::Invalid), |child| {
                self.type_ref(child)
            })
    }

    pub(super) fn several_types<'t>(
        &mut self,
        nodes: impl Iterator<Item = Node<'t>>,
        span: Span,
        combine: fn(Box<[TypeRef]>) -> TypeKind,
    ) -> TypeRef {
        let mut types: Vec<TypeRef> = nodes.map(|node| self.type_ref(node)).collect();
        match types.pop() {
            Some(only) if types.is_empty() => only,
            last => TypeRef::plain(span, combine(types.into_iter().chain(last).collect())),
        }
    }

    pub(super) fn type_arguments(&mut self, owner: Node) -> Box<[TypeRef]> {
        owner
            .find(Kind::TypeArguments)
            .into_iter()
            .flat_map(Node::children)
            .map(|node| self.type_ref(node))
            .collect()
    }

    pub(super) fn type_parameters(&mut self, owner: Node) -> Vec<TypeParameter> {
        let parameter = |node: Node| {
            self.annotations(node, None);
            let bounds = node
                .find(Kind::TypeBound)
                .into_iter()
                .flat_map(Node::children);
            let bounds = bounds.map(|bound| self.type_ref(bound)).collect();
            TypeParameter {
                name: self.identifier(node.find(Kind::TypeIdentifier), node.span()),
                bounds,
            }
        };
        owner
            .find(Kind::TypeParameters)
            .into_iter()
            .flat_map(Node::children)
            .map(parameter)
            .collect()
    }

    /// Wraps `element` in one array per pair of brackets. The first pair is the outermost array.
    pub(super) fn with_dimensions<'t>(
        &mut self,
        element: TypeRef,
        nodes: impl Iterator<Item = Node<'t>>,
    ) -> TypeRef {
        let mut levels: Vec<(Span, Vec<AnnotationIndex>)> = Vec::new();
        for node in nodes {
            if node.kind() == Kind::DimensionsExpr {
                levels.push((node.span(), self.annotations(node, None)));
                continue;
            }
            let mut annotations = node.children().peekable();
            for bracket in crate::syntax::lexer::tokens_in(self.text, node.span())
                .filter(|token| token.text == "[")
            {
                let mut level = Vec::new();
                while let Some(annotation) =
                    annotations.next_if(|next| next.span().end <= bracket.span.start)
                {
                    level.extend(self.annotation(annotation, None));
                }
                if annotations
                    .peek()
                    .is_none_or(|next| !next.span().contains(bracket.span.start))
                {
                    levels.push((node.span(), level));
                }
            }
        }
        // Java itself allows 255 dimensions, and each one is a level of recursion for us.
        if let Some((span, _)) = levels.get(255) {
            self.invalid(*span, "an array type has at most 255 dimensions");
            levels.clear();
        }
        levels
            .into_iter()
            .rev()
            .fold(element, |element, (span, annotations)| TypeRef {
                span: element.span.to(span),
                annotations: annotations.into(),
                kind: TypeKind::Array(Box::new(element)),
            })
    }

    /// A declaration that holds its modifiers, type and name directly.
    pub(super) fn variable(&mut self, node: Node) -> Variable {
        let (flags, annotations) = self.modifiers(node);
        let after_modifiers = || {
            node.children()
                .find(|child| child.kind() != Kind::Modifiers)
        };
        let ty = node
            .get(Role::Type)
            .or(node.get(Role::Right))
            .or_else(after_modifiers);
        let ty = ty.map_or(TypeRef::plain(node.span(), TypeKind::Invalid), |ty| {
            self.type_ref(ty)
        });
        self.declarator(node, annotate(ty, &annotations), flags)
    }

    pub(super) fn declarator(&mut self, node: Node, ty: TypeRef, flags: Flags) -> Variable {
        let name = self.identifier(
            node.get(Role::Name).or_else(|| node.children().last()),
            node.span(),
        );
        Variable {
            name,
            ty: self.with_dimensions(ty, node.all(Role::Dimensions)),
            flags,
        }
    }

    /// A declaration of fields or locals, each with its initialiser.
    pub(super) fn declarators(&mut self, node: Node) -> Vec<(Variable, Option<Expr>)> {
        let (flags, annotations) = self.modifiers(node);
        let ty = annotate(self.child_type(node, Role::Type), &annotations);
        let count = node.all(Role::Declarator).count();
        let declarators = node
            .all(Role::Declarator)
            .zip(std::iter::repeat_n(ty, count));
        let mut variables = Vec::with_capacity(count);
        for (declarator, ty) in declarators {
            let variable = self.declarator(declarator, ty, flags);
            variables.push((
                variable,
                declarator
                    .get(Role::Value)
                    .map(|value| self.expression(value)),
            ));
        }
        variables
    }

    /// Gives the annotations of the last segment; those of the others grade nothing.
    fn segments(&mut self, node: Node, segments: &mut Vec<Segment>) -> Vec<AnnotationIndex> {
        if !matches!(node.kind(), Kind::GenericType | Kind::ScopedTypeIdentifier) {
            segments.extend(self.parts(node).iter().map(|part| Segment {
                name: part.name,
                arguments: None,
            }));
            return Vec::new();
        }
        let inner = node
            .first()
            .map(|first| self.segments(first, segments))
            .unwrap_or_default();
        if node.kind() == Kind::ScopedTypeIdentifier {
            let before = segments.len();
            if let Some(last) = node.children().last() {
                self.segments(last, segments);
            }
            let annotations = self.annotations(node, None);
            return if segments.len() == before + 1 {
                annotations
            } else {
                Vec::new()
            };
        }
        let arguments = self.type_arguments(node);
        if let Some(last) = segments.last_mut() {
            last.arguments = Some(arguments);
        }
        inner
    }
}

/// Annotations in front of an array type belong to its innermost element type.
pub(super) fn annotate(mut ty: TypeRef, annotations: &[AnnotationIndex]) -> TypeRef {
    if !annotations.is_empty() {
        let element = ty.innermost_mut();
        element.annotations = [annotations, &element.annotations].concat().into();
    }
    ty
}
