//! Our syntax tree for Java 8 to 25.

use super::generated::Generated;
use crate::source::Span;
use index_vec::IndexVec;

/// An interned identifier.
pub type Name = ustr::Ustr;

#[derive(Clone, Copy, Debug)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

/// One file. Classes and annotations are listed flat, however deeply they nest.
#[derive(Debug, Default)]
pub struct Unit {
    /// Dotted; empty for the unnamed package.
    pub package: Name,
    pub imports: Vec<Import>,
    /// Each class comes after the one that encloses it.
    pub classes: IndexVec<ClassIndex, Class>,
    pub annotations: IndexVec<AnnotationIndex, Annotation>,
    pub errors: Vec<SyntaxError>,
    pub generated: Generated,
}

index_vec::define_index_type! { pub struct ClassIndex = u32; }
index_vec::define_index_type! { pub struct AnnotationIndex = u32; }

pub type Annotations = Box<[AnnotationIndex]>;

#[derive(Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub kind: SyntaxErrorKind,
}

#[derive(Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Invalid(String),
    /// The text may be Java, but it is past one of our limits.
    PastLimit(String),
}

#[derive(Debug)]
pub struct Import {
    pub path: Vec<Name>,
    pub is_static: bool,
    pub on_demand: bool,
    pub is_module: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Annotation {
    pub path: Box<[Name]>,
    pub span: Span,
    /// An element that is written without a name is called `value`.
    pub elements: Box<[(Name, Expr)]>,
    /// The innermost class that it stands in or on.
    pub class: Option<ClassIndex>,
    /// The declaration among whose modifiers it stands.
    pub declaration: Option<Span>,
}

/// Modifiers, with the bits that class files use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClassKind {
    #[default]
    Class,
    Interface,
    Enum,
    Record,
    Annotation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    TopLevel,
    /// The class that a file of loose methods and fields declares.
    Implicit,
    Member,
    Local {
        scope: Span,
    },
    /// `is_inferred` when only the creating expression's types tell the supertype.
    Anonymous {
        is_inferred: bool,
        /// Made by `outer.new`, so that even the name of its supertype depends on an expression.
        is_qualified: bool,
    },
}

#[derive(Debug, Default)]
pub struct Class {
    pub kind: ClassKind,
    pub placement: Placement,
    pub enclosing: Option<ClassIndex>,
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub body_span: Span,
    pub flags: Flags,
    pub annotations: Annotations,
    pub type_parameters: Vec<TypeParameter>,
    /// Extended and implemented types alike.
    pub supertypes: Vec<TypeRef>,
    pub permits: Option<Span>,
    pub components: Vec<Variable>,
    pub fields: Vec<Field>,
    /// Constructors too, in source order.
    pub methods: Vec<Method>,
    pub initializers: Vec<Initializer>,
}

#[derive(Debug)]
pub struct TypeParameter {
    pub name: Identifier,
    pub bounds: Vec<TypeRef>,
}

/// A parameter, local, field or binding. Annotations among its modifiers are moved to its type.
#[derive(Debug)]
pub struct Variable {
    pub name: Identifier,
    pub ty: TypeRef,
    pub flags: Flags,
}

/// An enum constant is a field whose initialiser is a `new`.
#[derive(Debug)]
pub struct Field {
    pub variable: Variable,
    pub initializer: Option<Expr>,
    /// The whole declaration, which may declare several fields.
    pub span: Span,
}

#[derive(Debug)]
pub struct Method {
    /// [`CONSTRUCTOR`] for a constructor.
    pub name: Identifier,
    pub span: Span,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    /// For a constructor, `void` with the constructor's annotations.
    pub result: TypeRef,
    pub receiver: Option<Box<Variable>>,
    pub parameters: Vec<Variable>,
    /// A record constructor without a parameter list.
    pub is_compact: bool,
    pub thrown: Box<[TypeRef]>,
    pub body: Option<MethodBody>,
}

#[derive(Debug)]
pub enum MethodBody {
    Parsed(Span, Vec<Stmt>),
    /// It holds no annotation and no class, and is left for [`super::parse_bodies`].
    Deferred(Span),
}

pub const CONSTRUCTOR: &str = "<init>";

#[derive(Debug)]
pub struct Initializer {
    pub is_static: bool,
    pub span: Span,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub struct TypeRef {
    pub span: Span,
    pub annotations: Annotations,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Primitive(Primitive),
    Void,
    Named(Box<[Segment]>),
    Array(Box<TypeRef>),
    Wildcard(Option<(Variance, Box<TypeRef>)>),
    Union(Box<[TypeRef]>),
    Intersection(Box<[TypeRef]>),
    /// `var`, or a lambda parameter without a type.
    Inferred,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Name,
    /// Empty for a diamond.
    pub arguments: Option<Box<[TypeRef]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Extends,
    Super,
}

/// Numeric types are in widening order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

#[derive(Debug)]
pub enum Stmt {
    Empty,
    Block(Vec<Stmt>),
    Expr(Expr),
    Locals(Vec<(Variable, Option<Expr>)>),
    Class(ClassIndex),
    If(Box<(Expr, Stmt, Option<Stmt>)>),
    Loop(Box<Loop>),
    ForEach(Box<(Variable, Expr, Stmt)>),
    Switch(Box<Switch>),
    Labelled(Name, Box<Stmt>),
    Break(Option<Name>),
    Continue(Option<Name>),
    Yield(Expr),
    Return(Option<Expr>),
    Throw(Expr),
    Try(Box<Try>),
    Synchronized(Expr, Vec<Stmt>),
    Assert(Box<(Expr, Option<Expr>)>),
    /// `this(…)` or `super(…)`, as a call of that name.
    Delegate(Box<Call>),
}

/// `while`, `do` and the three-part `for`.
#[derive(Debug)]
pub struct Loop {
    pub setup: Vec<Stmt>,
    pub condition: Option<Expr>,
    pub updates: Vec<Expr>,
    pub body: Stmt,
    pub tests_first: bool,
}

#[derive(Debug)]
pub struct Switch {
    pub selector: Expr,
    pub cases: Vec<Case>,
}

#[derive(Debug, Default)]
pub struct Case {
    pub constants: Vec<Expr>,
    pub patterns: Vec<Pattern>,
    pub is_default: bool,
    pub guard: Option<Expr>,
    /// Written with `->`.
    pub is_rule: bool,
    pub body: Vec<Stmt>,
}

#[derive(Debug)]
pub struct Try {
    /// A resource without a variable names an existing one.
    pub resources: Vec<(Option<Variable>, Expr)>,
    pub body: Vec<Stmt>,
    pub catches: Vec<(Variable, Vec<Stmt>)>,
    pub finally: Option<Vec<Stmt>>,
}

#[derive(Debug)]
pub enum Pattern {
    /// `_`, or a type without a variable.
    Any,
    Binding(Variable),
    Record(TypeRef, Vec<Pattern>),
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Its value is read from the text when needed.
    Literal(Literal),
    Name(Name),
    This(Option<Box<Expr>>),
    Super(Option<Box<Expr>>),
    Field(Box<Expr>, Identifier),
    Index(Box<[Expr; 2]>),
    Call(Box<Call>),
    New(Box<New>),
    NewArray(Box<NewArray>),
    ArrayInitializer(Box<[Expr]>),
    Unary(UnaryOperator, Box<Expr>),
    /// `++` or `--`, on either side.
    Update(Box<Expr>),
    /// Operators applied from left to right, so that long chains need no recursion.
    Binary(Box<Expr>, Box<[(Operator, Expr)]>),
    Assign(Option<Operator>, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Cast(Box<(TypeRef, Expr)>),
    InstanceOf(Box<(Expr, Pattern)>),
    Lambda(Box<Lambda>),
    /// The name is [`CONSTRUCTOR`] for `::new`.
    MethodReference(Box<Expr>, Identifier),
    Switch(Box<Switch>),
    ClassLiteral(Box<TypeRef>),
    /// A type before `::` that cannot be read as an expression.
    Type(Box<TypeRef>),
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Primitive(Primitive),
    String,
    Null,
}

#[derive(Debug)]
pub struct Call {
    pub receiver: Option<Expr>,
    pub name: Identifier,
    pub type_arguments: Box<[TypeRef]>,
    pub arguments: Box<[Expr]>,
}

#[derive(Debug)]
pub struct New {
    pub outer: Option<Expr>,
    pub ty: TypeRef,
    pub arguments: Box<[Expr]>,
    pub body: Option<ClassIndex>,
}

#[derive(Debug)]
pub struct NewArray {
    pub ty: TypeRef,
    pub lengths: Vec<Expr>,
    pub initializer: Option<Expr>,
}

#[derive(Debug)]
pub struct Lambda {
    pub parameters: Vec<Variable>,
    pub body: LambdaBody,
}

#[derive(Debug)]
pub enum LambdaBody {
    Expr(Expr),
    Block(Vec<Stmt>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Not,
    Complement,
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl SyntaxError {
    pub fn invalid(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            span,
            kind: SyntaxErrorKind::Invalid(message.into()),
        }
    }

    pub fn too_deep(span: Span) -> SyntaxError {
        let message = format!(
            "the code nests deeper than the limit of {} levels",
            super::MAX_NESTING
        );
        SyntaxError {
            span,
            kind: SyntaxErrorKind::PastLimit(message),
        }
    }
}

impl Flags {
    pub const PUBLIC: Flags = Flags(0x1);
    pub const PRIVATE: Flags = Flags(0x2);
    pub const PROTECTED: Flags = Flags(0x4);
    pub const STATIC: Flags = Flags(0x8);
    pub const FINAL: Flags = Flags(0x10);
    pub const VARARGS: Flags = Flags(0x80);
    /// For a field; a method has [`Flags::VARARGS`] in this bit.
    pub const TRANSIENT: Flags = Flags(0x80);
    pub const NATIVE: Flags = Flags(0x100);
    pub const ABSTRACT: Flags = Flags(0x400);
    pub const SYNTHETIC: Flags = Flags(0x1000);
    pub const ENUM: Flags = Flags(0x4000);

    /// Whether any of `other` is set.
    pub fn has(self, other: Flags) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl Primitive {
    /// Each type with its keyword, its letter in class files and its box.
    pub const ALL: [(Primitive, &str, u8, &str); 8] = [
        (Primitive::Boolean, "boolean", b'Z', "Boolean"),
        (Primitive::Byte, "byte", b'B', "Byte"),
        (Primitive::Short, "short", b'S', "Short"),
        (Primitive::Char, "char", b'C', "Character"),
        (Primitive::Int, "int", b'I', "Integer"),
        (Primitive::Long, "long", b'J', "Long"),
        (Primitive::Float, "float", b'F', "Float"),
        (Primitive::Double, "double", b'D', "Double"),
    ];

    pub fn keyword(self) -> &'static str {
        Primitive::ALL[self as usize].1
    }

    pub fn widens_to(self, wider: Primitive) -> bool {
        self == wider || (self < wider && self != Primitive::Boolean && wider != Primitive::Char)
    }
}

impl Annotation {
    pub fn element(&self, name: &str) -> Option<&Expr> {
        self.elements
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value)
    }

    /// The values of an element that is an array, in which a single one needs no braces.
    pub fn values(&self, name: &str) -> Option<&[Expr]> {
        self.element(name).map(|value| match &value.kind {
            ExprKind::ArrayInitializer(values) => values,
            _ => std::slice::from_ref(value),
        })
    }
}

impl Class {
    /// From its first modifier to its body. For an anonymous class, the supertype.
    pub fn header(&self) -> Span {
        match self.placement {
            Placement::Anonymous { .. } => self.name_span,
            _ => Span {
                end: self.body_span.start,
                ..self.span
            },
        }
    }
}

impl Method {
    pub fn is_constructor(&self) -> bool {
        self.name.name == CONSTRUCTOR
    }

    /// All but the body.
    pub fn header(&self) -> Span {
        match self.body {
            Some(MethodBody::Parsed(body, _) | MethodBody::Deferred(body)) => Span {
                end: body.start,
                ..self.span
            },
            None => self.span,
        }
    }

    /// Empty if the body is absent or deferred. A constructor's is never deferred.
    pub fn statements(&self) -> &[Stmt] {
        match &self.body {
            Some(MethodBody::Parsed(_, statements)) => statements,
            _ => &[],
        }
    }

    pub fn deferred_body(&self) -> Option<Span> {
        match self.body {
            Some(MethodBody::Deferred(span)) => Some(span),
            _ => None,
        }
    }
}

impl Field {
    /// The declaration as far as this field's name and brackets.
    pub fn header(&self) -> Span {
        Span {
            end: self.variable.name.span.end.max(self.variable.ty.span.end),
            ..self.span
        }
    }
}

impl ClassKind {
    pub fn is_interface(self) -> bool {
        matches!(self, ClassKind::Interface | ClassKind::Annotation)
    }
}

impl TypeRef {
    pub fn plain(span: Span, kind: TypeKind) -> TypeRef {
        TypeRef {
            span,
            annotations: Box::default(),
            kind,
        }
    }

    /// The type that is left when every pair of brackets is taken away.
    pub fn innermost_mut(&mut self) -> &mut TypeRef {
        match self.kind {
            TypeKind::Array(ref mut element) => element.innermost_mut(),
            _ => self,
        }
    }

    /// Only primitives and strings can be constants.
    pub fn may_be_constant(&self) -> bool {
        match &self.kind {
            TypeKind::Named(path) => path.last().is_some_and(|last| last.name == "String"),
            kind => matches!(kind, TypeKind::Primitive(_)),
        }
    }

    pub fn is_diamond(&self) -> bool {
        matches!(&self.kind, TypeKind::Named(path) if path.last().is_some_and(|last| last.arguments.as_ref().is_some_and(|all| all.is_empty())))
    }
}

impl Expr {
    /// The parts of a dotted name, if that is all this expression is.
    pub fn path(&self) -> Option<Vec<Name>> {
        match &self.kind {
            ExprKind::Name(name) => Some(vec![*name]),
            ExprKind::Field(owner, member) => {
                let mut path = owner.path()?;
                path.push(member.name);
                Some(path)
            }
            _ => None,
        }
    }
}
