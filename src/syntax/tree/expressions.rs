//! Expressions.

use super::*;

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
