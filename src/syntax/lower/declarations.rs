//! Lowers classes and their members.

use super::types::annotate;
use super::*;

impl Lowering<'_> {
    /// Gives nothing if `node` declares no class.
    pub(super) fn class_declaration(
        &mut self,
        node: Node,
        placement: Placement,
    ) -> Option<ClassIndex> {
        let kind = match node.kind() {
            Kind::ClassDeclaration => ClassKind::Class,
            Kind::InterfaceDeclaration => ClassKind::Interface,
            Kind::EnumDeclaration => ClassKind::Enum,
            Kind::RecordDeclaration => ClassKind::Record,
            Kind::AnnotationTypeDeclaration => ClassKind::Annotation,
            _ => return None,
        };
        let name = self.identifier(node.get(Role::Name), node.span());
        let mut class = Class {
            kind,
            placement,
            name: name.name,
            name_span: name.span,
            span: node.span(),
            ..Class::default()
        };
        Some(self.in_class(|this| {
            let (flags, annotations) = this.modifiers(node);
            (class.flags, class.annotations) = (flags, annotations.into());
            class.type_parameters = this.type_parameters(node);
            for child in node.children() {
                match child.kind() {
                    Kind::Superclass => class
                        .supertypes
                        .extend(child.first().map(|ty| this.type_ref(ty))),
                    Kind::SuperInterfaces | Kind::ExtendsInterfaces => {
                        class.supertypes.extend(
                            child
                                .children()
                                .flat_map(Node::children)
                                .map(|ty| this.type_ref(ty)),
                        );
                    }
                    Kind::Permits => class.permits = Some(child.span()),
                    Kind::FormalParameters => class.components = this.parameters(child).1,
                    _ => {}
                }
            }
            class.body_span = node.get(Role::Body).map_or(node.span(), Node::span);
            node.inside(Role::Body)
                .for_each(|member| this.member(member, &mut class));
            class
        }))
    }

    pub(super) fn anonymous_class(
        &mut self,
        body: Node,
        supertype: &TypeRef,
        is_qualified: bool,
    ) -> ClassIndex {
        let mut class = Class {
            placement: Placement::Anonymous {
                is_inferred: is_qualified || supertype.is_diamond(),
                is_qualified,
            },
            name_span: supertype.span,
            span: body.span(),
            body_span: body.span(),
            supertypes: vec![supertype.clone()],
            ..Class::default()
        };
        self.in_class(|this| {
            body.children()
                .for_each(|member| this.member(member, &mut class));
            class
        })
    }

    pub(super) fn implicit_class(&mut self, span: Span, members: &[Node]) {
        let name_span = Span {
            end: span.start,
            ..span
        };
        let mut class = Class {
            placement: Placement::Implicit,
            name_span,
            span,
            body_span: span,
            ..Class::default()
        };
        self.in_class(|this| {
            members
                .iter()
                .for_each(|&member| this.member(member, &mut class));
            class
        });
    }

    /// Gives the receiver, if one is written, and the other parameters.
    pub(super) fn parameters(&mut self, list: Node) -> (Option<Box<Variable>>, Vec<Variable>) {
        let mut receiver = None;
        let mut parameters = Vec::with_capacity(list.children().count());
        for node in list.children() {
            let variable = match node.kind() {
                Kind::SpreadParameter => self.spread_parameter(node),
                Kind::ReceiverParameter => {
                    let annotations = self.annotations(node, None);
                    let ty = node.children().nth(annotations.len()).unwrap_or(node);
                    let ty = annotate(self.type_ref(ty), &annotations);
                    self.declarator(node, ty, Flags::default())
                }
                _ => self.variable(node),
            };
            // The grammar reads an annotated receiver as an ordinary parameter.
            if variable.name.name != "this" {
                parameters.push(variable);
            } else if receiver.replace(Box::new(variable)).is_some() || !parameters.is_empty() {
                self.invalid(node.span(), "`this` can only be the first parameter");
            }
        }
        (receiver, parameters)
    }

    fn spread_parameter(&mut self, node: Node) -> Variable {
        let (flags, annotations) = self.modifiers(node);
        let mut ty = annotate(self.child_type(node, Role::Type), &annotations);
        // `...` is the last pair of brackets, so it makes the innermost array.
        let element = ty.innermost_mut();
        let kind = TypeKind::Array(Box::new(element.clone()));
        *element = TypeRef {
            span: element.span,
            annotations: self.annotations(node, None).into(),
            kind,
        };
        self.declarator(
            node.find(Kind::VariableDeclarator).unwrap_or(node),
            ty,
            flags | Flags::VARARGS,
        )
    }

    fn in_class(&mut self, build: impl FnOnce(&mut Self) -> Class) -> ClassIndex {
        let index = self.unit.classes.push(Class::default());
        let enclosing = self.class.replace(index);
        let mut class = build(self);
        class.methods.shrink_to_fit();
        class.fields.shrink_to_fit();
        self.unit.classes[index] = Class { enclosing, ..class };
        self.class = enclosing;
        index
    }

    fn member(&mut self, node: Node, class: &mut Class) {
        let span = node.span();
        match node.kind() {
            Kind::FieldDeclaration | Kind::ConstantDeclaration | Kind::LocalVariableDeclaration => {
                let fields = self.declarators(node).into_iter();
                class
                    .fields
                    .extend(fields.map(|(variable, initializer)| Field {
                        variable,
                        initializer,
                        span,
                    }));
            }
            Kind::MethodDeclaration
            | Kind::AnnotationTypeElementDeclaration
            | Kind::ConstructorDeclaration
            | Kind::CompactConstructorDeclaration => {
                let method = self.method(node, class.name);
                class.methods.push(method);
            }
            Kind::Block | Kind::StaticInitializer => {
                let is_static = node.kind() == Kind::StaticInitializer;
                let body = self.block(if is_static { node.first() } else { Some(node) });
                class.initializers.push(Initializer {
                    is_static,
                    span,
                    body,
                });
            }
            Kind::EnumConstant => {
                let constant = self.enum_constant(node, class.name);
                class.fields.push(constant);
            }
            Kind::EnumBodyDeclarations => node
                .children()
                .for_each(|member| self.member(member, class)),
            _ => {
                if self.class_declaration(node, Placement::Member).is_none() {
                    self.invalid(span, "expected a field, method or class");
                }
            }
        }
    }

    fn method(&mut self, node: Node, class_name: Name) -> Method {
        let (mut flags, mut annotations) = self.modifiers(node);
        annotations.extend(self.annotations(node, Some(node.span())));
        let mut name = self.identifier(node.get(Role::Name), node.span());
        let type_parameters = self.type_parameters(node);
        let is_compact = node.kind() == Kind::CompactConstructorDeclaration;
        let result = if is_compact || node.kind() == Kind::ConstructorDeclaration {
            if name.name != class_name {
                self.invalid(
                    name.span,
                    "a method needs a result type, and a constructor the name of its class",
                );
            }
            name.name = CONSTRUCTOR.into();
            TypeRef::plain(name.span, TypeKind::Void)
        } else {
            let result = self.child_type(node, Role::Type);
            self.with_dimensions(result, node.all(Role::Dimensions))
        };
        let (receiver, parameters) = node
            .get(Role::Parameters)
            .map(|list| self.parameters(list))
            .unwrap_or_default();
        if parameters
            .last()
            .is_some_and(|last| last.flags.has(Flags::VARARGS))
        {
            flags = flags | Flags::VARARGS;
        }
        let thrown = node.find(Kind::Throws).into_iter().flat_map(Node::children);
        let thrown = thrown.map(|thrown| self.type_ref(thrown)).collect();
        let body = node
            .get(Role::Body)
            .map(|body| self.method_body(body, node.kind()));
        let result = annotate(result, &annotations);
        Method {
            name,
            span: node.span(),
            flags,
            type_parameters,
            result,
            receiver,
            parameters,
            is_compact,
            thrown,
            body,
        }
    }

    fn method_body(&mut self, body: Node, declaration: Kind) -> MethodBody {
        if declaration == Kind::MethodDeclaration
            && self.deferred.next_if_eq(&body.span()).is_some()
        {
            MethodBody::Deferred(body.span())
        } else {
            MethodBody::Parsed(body.span(), self.block(Some(body)))
        }
    }

    fn enum_constant(&mut self, node: Node, class_name: Name) -> Field {
        self.modifiers(node);
        let name = self.identifier(node.get(Role::Name), node.span());
        let ty = TypeRef::plain(
            name.span,
            TypeKind::Named(
                [Segment {
                    name: class_name,
                    arguments: None,
                }]
                .into(),
            ),
        );
        let arguments = self.arguments(node);
        let body = node
            .get(Role::Body)
            .map(|body| self.anonymous_class(body, &ty, false));
        let kind = ExprKind::New(Box::new(New {
            outer: None,
            ty: ty.clone(),
            arguments,
            body,
        }));
        let flags = Flags::PUBLIC | Flags::STATIC | Flags::FINAL | Flags::ENUM;
        Field {
            variable: Variable { name, ty, flags },
            initializer: Some(Expr {
                span: node.span(),
                kind,
            }),
            span: node.span(),
        }
    }
}
