//! Statements, and the patterns in them.

use super::*;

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
    Break(Option<Name>, Span),
    Continue(Option<Name>, Span),
    Yield(Expr),
    Return(Option<Expr>, Span),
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
