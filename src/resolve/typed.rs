//! The typed tree. Every name is bound, and every implicit call, such as a for-each's `iterator()`
//! or a concatenation's `toString()`, is written out, so that later stages see few constructs.

use crate::model::{ClassId, FieldId, Member, MethodId, Type};
use crate::source::{FileId, Span};
use crate::syntax::tree::{Identifier, Name};
use index_vec::IndexVec;

index_vec::define_index_type! { pub struct VariableId = u32; }
index_vec::define_index_type! { pub struct ClosureId = u32; }

/// One member, with the lambdas and classes inside it.
pub struct Body {
    pub file: FileId,
    pub root: Callable,
    pub variables: IndexVec<VariableId, Variable>,
    pub closures: IndexVec<ClosureId, Closure>,
    pub classes: Vec<LocalClass>,
    /// Types written in the code that have grades inside them.
    pub graded_types: Vec<(Span, Type)>,
    /// Each resolved name of a method, constructor or field, if asked for.
    pub references: Vec<(Span, Reference)>,
    /// Otherwise proposals would change nothing in it.
    pub may_have_openings: bool,
    pub(super) solutions: Vec<Type>,
}

#[derive(Clone, Copy, Debug)]
pub enum Reference {
    Method(MethodId),
    Field(FieldId),
}

pub struct Variable {
    /// Empty for one that we introduced.
    pub name: Name,
    pub span: Span,
    pub ty: Type,
    /// Without a grade, a parameter is unrestricted, and anything else is inferred.
    pub is_parameter: bool,
    /// Declared by a statement or a pattern, or with a type in a lambda's header.
    pub is_written: bool,
    /// It is given a value outside its declaration.
    pub is_assigned: bool,
    pub mentions: u32,
}

#[derive(Default)]
pub struct Callable {
    /// Nothing for a lambda.
    pub member: Option<Member>,
    pub span: Span,
    pub this: Option<VariableId>,
    pub parameters: Vec<VariableId>,
    pub result: Type,
    pub body: Vec<Stmt>,
}

/// A lambda or a method reference.
#[derive(Default)]
pub struct Closure {
    /// The receiver of `e::m`, evaluated when the closure is made.
    pub setup: Vec<Stmt>,
    /// The interface and its method, if the target type is known.
    pub implements: Option<(ClassId, MethodId)>,
    /// The types of the arguments that it is called with.
    pub supplied: Vec<Type>,
    pub callable: Callable,
}

pub struct LocalClass {
    pub class: ClassId,
    /// Its own members' and those of its member classes.
    pub members: Vec<Callable>,
}

pub enum Stmt {
    Block(Vec<Stmt>),
    /// Like a block, but its variables stay in scope after it.
    Sequence(Vec<Stmt>),
    Expr(Expr),
    Declare(VariableId, Option<Expr>),
    /// A declaration that may be another name for the variable that it is given.
    Alias(VariableId, Expr),
    /// Reads several fields of a record in one use of it.
    Destructure(Expr, Vec<(FieldId, VariableId)>),
    /// Looks at a reference and no more, as `synchronized` does.
    Observe(Expr),
    Class(ClassId),
    If(Expr, Box<[Stmt; 2]>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Labelled(Name, Box<Stmt>),
    Break(Option<Name>, Span),
    Continue(Option<Name>, Span),
    /// An index into the results of the innermost switch expression.
    Yield(usize),
    Return(Option<Expr>, Span),
    Throw(Expr),
    /// With its message.
    FailAssertion(Expr),
    Try(Box<Try>),
}

pub struct Loop {
    pub condition: Expr,
    pub body: Stmt,
    pub updates: Vec<Stmt>,
    pub tests_first: bool,
}

pub struct Switch {
    pub selector: Expr,
    /// Holds the selector, if a pattern takes it apart or binds it.
    pub subject: Option<VariableId>,
    pub has_patterns: bool,
    pub is_exhaustive: bool,
    /// Each falls through to the next.
    pub cases: Vec<Case>,
    pub results: Vec<Expr>,
}

pub struct Case {
    pub matched: Match,
    pub guard: Option<Expr>,
    pub is_default: bool,
    /// `case null`, with no other label.
    pub is_for_null: bool,
    pub body: Vec<Stmt>,
}

/// What a pattern does once its outermost type test has passed.
#[derive(Default)]
pub struct Match {
    pub steps: Vec<Stmt>,
    pub bindings: Vec<VariableId>,
    /// It calls an accessor, and may then still fail.
    pub has_calls: bool,
    /// It may fail on something other than null.
    pub is_partial: bool,
}

pub struct Try {
    pub body: Vec<Stmt>,
    pub catches: Vec<Catch>,
    pub finally: Option<Vec<Stmt>>,
    /// What its `finally` throws then gives way to an exception from its body.
    pub closes_resource: bool,
}

pub struct Catch {
    pub parameter: VariableId,
    pub types: Vec<Type>,
    pub body: Vec<Stmt>,
}

pub struct Expr {
    pub span: Span,
    /// Read it through [`Body::resolve`]. The outermost grade is that of the variable, field or result.
    pub ty: Type,
    pub kind: ExprKind,
    /// The value of a constant condition.
    pub truth: Option<bool>,
    /// The value of a constant `int` that is a branch of a choice.
    pub number: Option<i32>,
    /// For an operator or an update, whether it includes `/` or `%`.
    pub divides: bool,
}

pub enum ExprKind {
    /// A literal, or any other value that uses nothing and supplies everything.
    Free,
    Variable(VariableId),
    Field(Option<Box<Expr>>, FieldId),
    Length(Box<Expr>),
    Index(Box<[Expr; 2]>),
    Call(Box<Call>),
    NewArray {
        lengths: Vec<Expr>,
        elements: Vec<Expr>,
    },
    /// Computes from its operands, all of which are evaluated.
    Operator(Vec<Expr>),
    /// `==` or `!=` on references.
    Identity {
        is_equal: bool,
        operands: Box<[Expr; 2]>,
    },
    Not(Box<Expr>),
    /// `&&` stops at false, and `||` at true.
    ShortCircuit {
        stops_at: bool,
        operands: Vec<Expr>,
    },
    Conditional(Box<[Expr; 3]>),
    Cast(Box<Expr>),
    /// `instanceof`, with the variable that holds the subject if the pattern needs one.
    Test(Box<(Expr, Option<VariableId>, Match)>),
    Assign(Box<[Expr; 2]>),
    /// A compound assignment, `++` or `--`: the target, and the other operand.
    Update(Box<[Expr; 2]>),
    Closure(ClosureId),
    Switch(Box<Switch>),
    Unresolved(Box<Unresolved>),
}

pub struct Call {
    pub method: MethodId,
    pub kind: CallKind,
    pub name_span: Span,
    /// For a constructor, the enclosing instance.
    pub receiver: Option<Expr>,
    /// One for each parameter: variable arguments are packed into an array.
    pub arguments: Vec<Expr>,
    pub parameters: Vec<Type>,
    pub type_arguments: Vec<Type>,
    /// The static type of the receiver, or the type that is constructed.
    pub owner: Type,
    /// In a call through `super`, the type of `this`, whose contents `owner` may lack.
    pub whole: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    Method,
    /// For an anonymous class, the constructor is its superclass's.
    New(ClassId),
    /// `this(…)` or `super(…)`.
    Delegate,
}

/// A call or a name that we could not resolve.
pub struct Unresolved {
    pub name: Identifier,
    pub owner: Type,
    /// The methods that it may be, if they are all known.
    pub candidates: Vec<MethodId>,
    pub operands: Vec<Expr>,
    pub anonymous: Option<ClassId>,
}

impl Body {
    pub fn variable(&self, variable: VariableId) -> &Variable {
        &self.variables[variable]
    }

    /// An outer object counts too.
    pub fn is_this(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Variable(variable) => self.variable(variable).name == "this",
            ExprKind::Free => expr.ty.class().is_some(),
            _ => false,
        }
    }

    /// Puts in what inference found.
    pub fn resolve(&self, ty: &Type) -> Type {
        if self.solutions.is_empty() || !ty.is_open() {
            return ty.clone();
        }
        ty.map(&mut |part| match part {
            Type::Inferred(index) => Some(
                self.solutions
                    .get(*index as usize)
                    .cloned()
                    .unwrap_or_default(),
            ),
            _ => None,
        })
    }
}

impl Stmt {
    pub(super) fn returning(value: Expr) -> Stmt {
        let span = value.span;
        Stmt::Return(Some(value), span)
    }
}

impl Expr {
    /// Whether it is the literal `null`, cast or not.
    pub fn is_null(&self) -> bool {
        match &self.kind {
            ExprKind::Cast(operand) => operand.is_null(),
            kind => matches!(kind, ExprKind::Free) && self.ty == Type::Null,
        }
    }

    pub(super) fn new(span: Span, ty: Type, kind: ExprKind) -> Expr {
        Expr {
            span,
            ty,
            kind,
            truth: None,
            number: None,
            divides: false,
        }
    }

    /// The expressions of which this one takes the value of just one.
    pub fn alternatives(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Conditional(parts) => &parts[1..],
            ExprKind::Switch(switch) => &switch.results,
            _ => &[],
        }
    }

    pub(super) fn alternatives_mut(&mut self) -> &mut [Expr] {
        match &mut self.kind {
            ExprKind::Conditional(parts) => &mut parts[1..],
            ExprKind::Switch(switch) => &mut switch.results,
            _ => &mut [],
        }
    }
}
