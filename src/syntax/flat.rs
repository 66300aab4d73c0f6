//! A copy of tree-sitter's tree as a flat list, which is far cheaper to navigate.

use super::tree::SyntaxError;
use crate::source::Span;

macro_rules! grammar_names {
    ($name:ident: $($variant:ident,)*) => {
        /// Names in the grammar, where they are in snake case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { Other, $($variant,)* }

        impl $name {
            /// In the order of their numbers.
            pub const ALL: &[$name] = &[$name::Other, $($name::$variant,)*];

            pub fn named(snake_case: &str) -> $name {
                let joined = snake_case.replace('_', "");
                [$((stringify!($variant), $name::$variant),)*]
                    .into_iter()
                    .find_map(|(name, variant)| name.eq_ignore_ascii_case(&joined).then_some(variant))
                    .unwrap_or($name::Other)
            }
        }
    };
}

grammar_names! { Kind:
    AnnotatedType, Annotation, AnnotationTypeDeclaration, AnnotationTypeElementDeclaration, ArrayAccess,
    ArrayCreationExpression, ArrayInitializer, ArrayType, AssertStatement, AssignmentExpression, Asterisk,
    BinaryExpression, BinaryIntegerLiteral, Block, BooleanType, BreakStatement, CastExpression, CatchClause,
    CatchFormalParameter, CatchType, CharacterLiteral, ClassBody, ClassDeclaration, ClassLiteral,
    CompactConstructorDeclaration, ConstantDeclaration, ConstructorDeclaration, ContinueStatement,
    DecimalFloatingPointLiteral, DecimalIntegerLiteral, Dimensions, DimensionsExpr, DoStatement,
    ElementValueArrayInitializer, ElementValuePair, EnhancedForStatement, EnumBodyDeclarations, EnumConstant,
    EnumDeclaration, ExplicitConstructorInvocation, ExpressionStatement, ExtendsInterfaces, False, FieldAccess,
    FieldDeclaration, FinallyClause, FloatingPointType, ForStatement, FormalParameter, FormalParameters,
    GenericType, Guard, HexFloatingPointLiteral, HexIntegerLiteral, Identifier, IfStatement, ImportDeclaration,
    InferredParameters, InstanceofExpression, IntegralType, InterfaceDeclaration, LabeledStatement,
    LambdaExpression, LocalVariableDeclaration, MarkerAnnotation, MethodDeclaration, MethodInvocation,
    MethodReference, Modifier, Modifiers, Visibility, ModuleDeclaration, NullLiteral, ObjectCreationExpression, OctalIntegerLiteral,
    PackageDeclaration, ParenthesizedExpression, Pattern, Permits, ReceiverParameter, RecordDeclaration,
    RecordPattern, RecordPatternBody, RecordPatternComponent, ReturnStatement, ScopedIdentifier,
    ScopedTypeIdentifier, SpreadParameter, StaticInitializer, StringInterpolation, StringLiteral, Super,
    SuperInterfaces, Superclass, SwitchExpression, SwitchLabel, SwitchRule, SynchronizedStatement,
    TernaryExpression, This, ThrowStatement, Throws, True, TryStatement, TryWithResourcesStatement, TypeArguments,
    TypeBound, TypeIdentifier, TypeParameters, TypePattern, UnaryExpression, UnderscorePattern, UpdateExpression,
    VariableDeclarator, VoidType, WhileStatement, Wildcard, YieldStatement,
    AnnotationTypeBody, ConstructorBody, EnumBody, InterfaceBody, ModuleBody, Program, SwitchBlock,
}

grammar_names! { Role:
    Alternative, Arguments, Array, Body, Condition, Consequence, Constructor, Declarator, Dimensions, Element,
    Field, Index, Init, Key, Left, Name, Object, Operand, Operator, Parameters, Pattern, Resources, Right, Type,
    TypeArguments, Update, Value,
}

pub struct FlatTree {
    pub entries: Vec<Entry>,
    pub errors: Vec<SyntaxError>,
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    /// The node itself, then its descendants in preorder.
    pub entries: &'t [Entry],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub kind: Kind,
    pub role: Role,
    pub span: Span,
    pub descendants: u32,
}

impl FlatTree {
    pub fn root(&self) -> Node<'_> {
        Node {
            entries: &self.entries,
        }
    }
}

impl<'t> Node<'t> {
    pub fn kind(self) -> Kind {
        self.entries[0].kind
    }

    pub fn role(self) -> Role {
        self.entries[0].role
    }

    pub fn span(self) -> Span {
        self.entries[0].span
    }

    /// Named children, and tokens that have a role.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        let mut rest = &self.entries[1..];
        std::iter::from_fn(move || {
            let (entries, later) = rest.split_at(1 + rest.first()?.descendants as usize);
            rest = later;
            Some(Node { entries })
        })
    }

    pub fn first(self) -> Option<Node<'t>> {
        self.children().next()
    }

    pub fn all(self, role: Role) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(move |child| child.role() == role)
    }

    pub fn get(self, role: Role) -> Option<Node<'t>> {
        self.all(role).next()
    }

    pub fn find(self, kind: Kind) -> Option<Node<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    /// The children of the child that has this role.
    pub fn inside(self, role: Role) -> impl Iterator<Item = Node<'t>> {
        self.get(role).into_iter().flat_map(Node::children)
    }
}
