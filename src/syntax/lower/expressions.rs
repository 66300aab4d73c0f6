//! Lowers expressions.

use super::types::annotate;
use super::*;

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Expr {
        let span = node.span();
        let kind = match node.kind() {
            Kind::Identifier | Kind::TypeIdentifier => {
                dotted(&self.parts(node)).map_or(ExprKind::Invalid, |name| name.kind)
            }
            Kind::This => ExprKind::This(None),
            Kind::Super => ExprKind::Super(None),
            Kind::ParenthesizedExpression => return self.first_expression(node),
            Kind::FieldAccess => self.field_access(node),
            Kind::ArrayAccess => ExprKind::Index(self.operands(node, [Role::Array, Role::Index])),
            Kind::MethodInvocation => self.call(node),
            Kind::ObjectCreationExpression => self.new_object(node),
            Kind::ArrayCreationExpression => self.new_array(node),
            Kind::ArrayInitializer | Kind::ElementValueArrayInitializer => {
                ExprKind::ArrayInitializer(
                    node.children()
                        .map(|element| self.expression(element))
                        .collect(),
                )
            }
            Kind::UnaryExpression => {
                let operator = match self.operator_text(node) {
                    "!" => UnaryOperator::Not,
                    "~" => UnaryOperator::Complement,
                    "-" => UnaryOperator::Minus,
                    _ => UnaryOperator::Plus,
                };
                ExprKind::Unary(
                    operator,
                    Box::new(self.child_expression(node, Role::Operand)),
                )
            }
            Kind::UpdateExpression => ExprKind::Update(Box::new(self.first_expression(node))),
            Kind::BinaryExpression => self.binary(node),
            Kind::AssignmentExpression => {
                let compound = self
                    .operator_text(node)
                    .strip_suffix('=')
                    .and_then(operator);
                ExprKind::Assign(compound, self.operands(node, [Role::Left, Role::Right]))
            }
            Kind::TernaryExpression => ExprKind::Conditional(self.operands(
                node,
                [Role::Condition, Role::Consequence, Role::Alternative],
            )),
            Kind::CastExpression => self.cast(node),
            Kind::InstanceofExpression => self.instance_of(node),
            Kind::LambdaExpression => self.lambda(node),
            Kind::MethodReference => self.method_reference(node),
            Kind::SwitchExpression => ExprKind::Switch(self.switch(node)),
            Kind::ClassLiteral => {
                ExprKind::ClassLiteral(Box::new(self.type_ref(node.first().unwrap_or(node))))
            }
            Kind::Annotation | Kind::MarkerAnnotation => {
                self.annotation(node, None);
                ExprKind::Invalid
            }
            _ => self
                .literal(node)
                .map(ExprKind::Literal)
                .unwrap_or_else(|| {
                    self.invalid(span, "expected an expression");
                    ExprKind::Invalid
                }),
        };
        Expr { span, kind }
    }

    pub(super) fn child_expression(&mut self, node: Node, role: Role) -> Expr {
        node.get(role).map_or(
            Expr {
                span: node.span(),
                kind: ExprKind::Invalid,
            },
            |child| self.expression(child),
        )
    }

    pub(super) fn first_expression(&mut self, node: Node) -> Expr {
        node.first().map_or(
            Expr {
                span: node.span(),
                kind: ExprKind::Invalid,
            },
            |child| self.expression(child),
        )
    }

    pub(super) fn arguments(&mut self, node: Node) -> Box<[Expr]> {
        let mut arguments = Vec::with_capacity(node.inside(Role::Arguments).count());
        arguments.extend(
            node.inside(Role::Arguments)
                .map(|argument| self.expression(argument)),
        );
        arguments.into()
    }

    fn operands<const N: usize>(&mut self, node: Node, roles: [Role; N]) -> Box<[Expr; N]> {
        Box::new(roles.map(|role| self.child_expression(node, role)))
    }

    fn operator_text(&self, node: Node) -> &str {
        node.get(Role::Operator)
            .map_or("", |operator| self.text(operator))
    }

    fn literal(&self, node: Node) -> Option<Literal> {
        let ends_in = |suffix: [char; 2]| self.text(node).ends_with(suffix);
        Some(Literal::Primitive(match node.kind() {
            Kind::DecimalIntegerLiteral
            | Kind::HexIntegerLiteral
            | Kind::OctalIntegerLiteral
            | Kind::BinaryIntegerLiteral => {
                if ends_in(['l', 'L']) {
                    Primitive::Long
                } else {
                    Primitive::Int
                }
            }
            Kind::DecimalFloatingPointLiteral | Kind::HexFloatingPointLiteral => {
                if ends_in(['f', 'F']) {
                    Primitive::Float
                } else {
                    Primitive::Double
                }
            }
            Kind::True | Kind::False => Primitive::Boolean,
            // The parser was shown a character in place of most strings.
            Kind::CharacterLiteral if self.text(node).starts_with('"') => {
                return Some(Literal::String);
            }
            Kind::CharacterLiteral => Primitive::Char,
            Kind::StringLiteral => {
                return node
                    .find(Kind::StringInterpolation)
                    .is_none()
                    .then_some(Literal::String);
            }
            Kind::NullLiteral => return Some(Literal::Null),
            _ => return None,
        }))
    }

    fn receiver(&mut self, node: Node) -> Option<Expr> {
        let object = self.expression(node.get(Role::Object)?);
        Some(
            match node
                .children()
                .skip(1)
                .find(|child| child.kind() == Kind::Super)
            {
                Some(keyword) => Expr {
                    span: object.span.to(keyword.span()),
                    kind: ExprKind::Super(Some(Box::new(object))),
                },
                None => object,
            },
        )
    }

    fn call(&mut self, node: Node) -> ExprKind {
        let mut path = node
            .get(Role::Name)
            .map(|name| self.parts(name))
            .unwrap_or_default();
        let Some(name) = path.pop() else {
            return ExprKind::Invalid;
        };
        let receiver = match self.receiver(node) {
            // Only after type arguments can a receiver and a dotted name meet.
            Some(_) if !path.is_empty() => {
                self.invalid(name.span, "expected a simple name");
                None
            }
            written => written.or_else(|| dotted(&path)),
        };
        ExprKind::Call(Box::new(Call {
            receiver,
            name,
            type_arguments: self.type_arguments(node),
            arguments: self.arguments(node),
        }))
    }

    fn field_access(&mut self, node: Node) -> ExprKind {
        let (Some(owner), Some(field)) = (self.receiver(node), node.get(Role::Field)) else {
            return ExprKind::Invalid;
        };
        match self.text(field) {
            "this" => ExprKind::This(Some(Box::new(owner))),
            "super" => ExprKind::Super(Some(Box::new(owner))),
            _ => ExprKind::Field(Box::new(owner), self.identifier(Some(field), node.span())),
        }
    }

    fn new_object(&mut self, node: Node) -> ExprKind {
        let outer = node
            .first()
            .filter(|first| first.span().start == node.span().start)
            .map(|outer| self.expression(outer));
        let annotations = self.annotations(node, None);
        self.type_arguments(node);
        let ty = annotate(self.child_type(node, Role::Type), &annotations);
        let arguments = self.arguments(node);
        let body = node
            .find(Kind::ClassBody)
            .map(|body| self.anonymous_class(body, &ty, outer.is_some()));
        ExprKind::New(Box::new(New {
            outer,
            ty,
            arguments,
            body,
        }))
    }

    fn new_array(&mut self, node: Node) -> ExprKind {
        let annotations = self.annotations(node, None);
        let element = annotate(self.child_type(node, Role::Type), &annotations);
        let ty = self.with_dimensions(element, node.all(Role::Dimensions));
        let sized = node
            .children()
            .filter(|child| child.kind() == Kind::DimensionsExpr);
        let lengths = sized
            .filter_map(|sized| sized.children().last())
            .map(|length| self.expression(length))
            .collect();
        let initializer = node.get(Role::Value).map(|value| self.expression(value));
        ExprKind::NewArray(Box::new(NewArray {
            ty,
            lengths,
            initializer,
        }))
    }

    fn binary(&mut self, node: Node) -> ExprKind {
        let mut spine = vec![node];
        while let Some(left) = spine
            .last()
            .and_then(|last| last.first())
            .filter(|left| left.kind() == Kind::BinaryExpression)
        {
            spine.push(left);
        }
        let first = self.child_expression(spine[spine.len() - 1], Role::Left);
        let step = |&step: &Node| {
            (
                operator(self.operator_text(step)).unwrap_or(Operator::Add),
                self.child_expression(step, Role::Right),
            )
        };
        ExprKind::Binary(Box::new(first), spine.iter().rev().map(step).collect())
    }

    fn cast(&mut self, node: Node) -> ExprKind {
        let ty = self.several_types(node.all(Role::Type), node.span(), TypeKind::Intersection);
        let value = self.child_expression(node, Role::Value);
        // The grammar can read `(a) - b` as a cast, which would hide the use of `a`.
        let sign = node
            .get(Role::Value)
            .filter(|value| self.text(*value).starts_with(['+', '-']));
        match sign.and(as_expression(&ty)) {
            Some(left) => ExprKind::Binary(Box::new(left), [(Operator::Add, value)].into()),
            None => ExprKind::Cast(Box::new((ty, value))),
        }
    }

    fn instance_of(&mut self, node: Node) -> ExprKind {
        let subject = self.child_expression(node, Role::Left);
        let pattern = match node.get(Role::Pattern) {
            Some(record) => self.pattern(record),
            None if node.get(Role::Name).is_some() => Pattern::Binding(self.variable(node)),
            None => {
                // Lowered only so that a grade in the type is seen, and reported.
                self.modifiers(node);
                self.child_type(node, Role::Right);
                Pattern::Any
            }
        };
        ExprKind::InstanceOf(Box::new((subject, pattern)))
    }

    fn lambda(&mut self, node: Node) -> ExprKind {
        let Some(list) = node.get(Role::Parameters) else {
            return ExprKind::Invalid;
        };
        let mut untyped = |name: Node| Variable {
            name: self.identifier(Some(name), name.span()),
            ty: TypeRef::plain(name.span(), TypeKind::Inferred),
            flags: Flags::default(),
        };
        let parameters = match list.kind() {
            Kind::FormalParameters => self.parameters(list).1,
            Kind::InferredParameters => list.children().map(untyped).collect(),
            _ => vec![untyped(list)],
        };
        let body = match node.get(Role::Body) {
            Some(block) if block.kind() == Kind::Block => {
                LambdaBody::Block(self.block(Some(block)))
            }
            _ => LambdaBody::Expr(self.child_expression(node, Role::Body)),
        };
        ExprKind::Lambda(Box::new(Lambda { parameters, body }))
    }

    fn method_reference(&mut self, node: Node) -> ExprKind {
        let Some(first) = node.first() else {
            return ExprKind::Invalid;
        };
        let owner = match first.kind() {
            Kind::ScopedTypeIdentifier
            | Kind::GenericType
            | Kind::ArrayType
            | Kind::AnnotatedType => {
                let ty = self.type_ref(first);
                as_expression(&ty).unwrap_or(Expr {
                    span: ty.span,
                    kind: ExprKind::Type(Box::new(ty)),
                })
            }
            _ => self.expression(first),
        };
        self.type_arguments(node);
        let name = match node
            .children()
            .skip(1)
            .find(|child| child.kind() == Kind::Identifier)
        {
            Some(name) => self.identifier(Some(name), name.span()),
            None => Identifier {
                name: CONSTRUCTOR.into(),
                span: node.span(),
            },
        };
        ExprKind::MethodReference(Box::new(owner), name)
    }
}

fn dotted(parts: &[Identifier]) -> Option<Expr> {
    let (first, rest) = parts.split_first()?;
    let name = Expr {
        span: first.span,
        kind: ExprKind::Name(first.name),
    };
    Some(rest.iter().fold(name, |owner, &part| Expr {
        span: first.span.to(part.span),
        kind: ExprKind::Field(Box::new(owner), part),
    }))
}

/// A dotted name that the grammar took for a type, though it may name a variable.
fn as_expression(ty: &TypeRef) -> Option<Expr> {
    let TypeKind::Named(segments) = &ty.kind else {
        return None;
    };
    if !ty.annotations.is_empty() || segments.iter().any(|segment| segment.arguments.is_some()) {
        return None;
    }
    let mut end = ty.span.start;
    segments
        .iter()
        .fold(None, |owner: Option<Expr>, &Segment { name, .. }| {
            let start = (end + u32::from(owner.is_some())).min(ty.span.end);
            end = (start + name.len() as u32).min(ty.span.end);
            let owner = owner.map(Box::new);
            let kind = match name.as_str() {
                "this" => ExprKind::This(owner),
                "super" => ExprKind::Super(owner),
                _ => owner.map_or(ExprKind::Name(name), |owner| {
                    ExprKind::Field(
                        owner,
                        Identifier {
                            name,
                            span: Span { start, end },
                        },
                    )
                }),
            };
            Some(Expr {
                span: Span {
                    start: ty.span.start,
                    end,
                },
                kind,
            })
        })
}

fn operator(text: &str) -> Option<Operator> {
    Some(match text {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "%" => Operator::Remainder,
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        ">>>" => Operator::ShiftRightUnsigned,
        "&" => Operator::BitAnd,
        "|" => Operator::BitOr,
        "^" => Operator::BitXor,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterOrEqual,
        "==" => Operator::Equal,
        "!=" => Operator::NotEqual,
        "&&" => Operator::And,
        "||" => Operator::Or,
        _ => return None,
    })
}
