//! Resolved bodies. Every name is bound, and every implicit call, such as a for-each's `iterator()`
//! or a concatenation's `toString()`, is written out, so that the checker sees few constructs.

mod calls;
mod closures;
mod constructors;
mod expressions;
mod inference;
mod names;
mod overloads;
mod patterns;
mod resolver;
mod shape;
mod statements;

use super::{ClassId, FieldId, Mark, MarkValue, MethodId, Program, Type, TypeVariable};
use crate::source::{FileId, Span};
use crate::syntax::tree::{Identifier, Name};

/// A part of a class that holds code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Method(MethodId),
    /// The field's initialiser.
    Field(FieldId),
    Initializer(ClassId, u32),
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Gives every mention of this variable the opaque grade.
    pub opaque: Option<TypeVariable>,
    /// Gives `this` in this class contents of the opaque grade, as a subclass may.
    pub holder: Option<ClassId>,
    pub lists_references: bool,
}

/// One member, with the lambdas and classes inside it.
pub struct Body {
    pub file: FileId,
    pub root: Callable,
    pub variables: Vec<Variable>,
    pub closures: Vec<Closure>,
    pub classes: Vec<LocalClass>,
    /// Types written in the code that have grades inside them.
    pub graded_types: Vec<(Span, Type)>,
    /// Each resolved name of a method, constructor or field, if asked for.
    pub references: Vec<(Span, Reference)>,
    solutions: Vec<Type>,
}

#[derive(Clone, Copy, Debug)]
pub enum Reference {
    Method(MethodId),
    Field(FieldId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub u32);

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
    Break(Option<Name>),
    Continue(Option<Name>),
    /// An index into the results of the innermost switch expression.
    Yield(usize),
    Return(Option<Expr>),
    Throw(Expr),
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
    pub body: Vec<Stmt>,
}

/// What a pattern does once its outermost type test has passed.
#[derive(Default)]
pub struct Match {
    pub steps: Vec<Stmt>,
    pub bindings: Vec<VariableId>,
    /// It calls an accessor, and may then still fail.
    pub has_calls: bool,
}

pub struct Try {
    pub body: Vec<Stmt>,
    pub catches: Vec<(VariableId, Vec<Stmt>)>,
    pub finally: Option<Vec<Stmt>>,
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
    Identity(Box<[Expr; 2]>),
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
    Closure(usize),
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
        &self.variables[variable.0 as usize]
    }

    /// Puts in what inference found.
    pub fn resolve(&self, ty: &Type) -> Type {
        if self.solutions.is_empty() || !ty.is_open() {
            return ty.clone();
        }
        ty.map(&mut |part| match part {
            Type::Inferred(index) => Some(self.solutions.get(*index as usize).cloned().unwrap_or_default()),
            _ => None,
        })
    }
}

impl Member {
    pub fn class(self) -> ClassId {
        match self {
            Member::Method(MethodId { class, .. })
            | Member::Field(FieldId { class, .. })
            | Member::Initializer(class, _) => class,
        }
    }
}

impl Expr {
    fn new(span: Span, ty: Type, kind: ExprKind) -> Expr {
        Expr { span, ty, kind, truth: None, number: None }
    }

    /// The expressions of which this one takes the value of just one.
    pub fn alternatives(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Conditional(parts) => &parts[1..],
            ExprKind::Switch(switch) => &switch.results,
            _ => &[],
        }
    }

    fn alternatives_mut(&mut self) -> &mut [Expr] {
        match &mut self.kind {
            ExprKind::Conditional(parts) => &mut parts[1..],
            ExprKind::Switch(switch) => &mut switch.results,
            _ => &mut [],
        }
    }
}

impl Program<'_> {
    /// The members of a source class that have code, written or implicit.
    pub fn members_with_code(&self, class: ClassId) -> Vec<Member> {
        use super::Implicit::*;
        let Some((_, declaration)) = self.class(class).source() else { return Vec::new() };
        let has_code = |&method: &MethodId| match self.method(method).implicit {
            None => declaration.methods[method.index as usize].body.is_some(),
            Some(Accessor(_)) => !self.overridden(method).is_empty(),
            Some(implicit) => matches!(implicit, DefaultConstructor | CanonicalConstructor | ToString | HashCode),
        };
        let fields = self.fields(class).zip(&declaration.fields).filter(|(_, field)| field.initializer.is_some());
        let initializers = (0..declaration.initializers.len() as u32).map(|index| Member::Initializer(class, index));
        self.methods(class)
            .filter(has_code)
            .map(Member::Method)
            .chain(fields.map(|(field, _)| Member::Field(field)))
            .chain(initializers)
            .collect()
    }

    /// The text of a member; for an implicit one, the name of its class.
    pub fn member_span(&self, member: Member) -> Span {
        let Some((_, class)) = self.class(member.class()).source() else { return Span::default() };
        match member {
            Member::Method(method) => {
                class.methods.get(method.index as usize).map_or(class.name_span, |method| method.span)
            }
            Member::Field(field) => class.fields[field.index as usize].span,
            Member::Initializer(_, index) => class.initializers[index as usize].span,
        }
    }

    /// The member whose body holds this one: itself, unless its class is local.
    pub fn root_of(&self, member: Member) -> Member {
        self.member_around(member.class()).unwrap_or(member)
    }

    /// For a local or anonymous class, the member of a named class that it is written in.
    pub fn member_around(&self, class: ClassId) -> Option<Member> {
        let local = self.nesting(class).filter(|&class| self.class(class).is_in_body()).last()?;
        let start = self.class(local).source()?.1.span.start;
        let outer = self.class(local).outer?;
        self.members_with_code(outer).into_iter().find(|&member| self.code_span(member).contains(start))
    }

    /// Fields that are declared together share a span, so only the initialiser tells them apart.
    fn code_span(&self, member: Member) -> Span {
        let initializer = match (member, self.class(member.class()).source()) {
            (Member::Field(field), Some((_, class))) => class.fields[field.index as usize].initializer.as_ref(),
            _ => None,
        };
        initializer.map_or(self.member_span(member), |value| value.span)
    }

    /// Gives nothing for a member of a library class.
    pub fn body(&self, member: Member, settings: Settings) -> Option<Body> {
        let (file, _) = self.class(member.class()).source()?;
        Some(resolver::Resolver::new(self, file, settings).body(member))
    }
}

impl Settings {
    /// The type of `this` in the class.
    pub fn own_type(self, program: &Program, class: ClassId) -> Type {
        let own = self.apply(&program.own_type(class));
        if self.holder != Some(class) {
            return own;
        }
        // A second bound that adds no member, and carries the grade.
        let hidden = Type::raw(program.known.object).graded(Some(Mark::unplaced(MarkValue::Opaque)));
        Type::Intersection([own, hidden].into())
    }

    /// Grades the ungraded mentions of the opaque variable.
    pub fn apply(self, ty: &Type) -> Type {
        let Some(opaque) = self.opaque.map(Type::Variable) else { return ty.clone() };
        let mark = Some(Mark::unplaced(MarkValue::Opaque));
        ty.map(&mut |part| match part.bare() {
            Type::Wildcard(Some((_, bound))) if **bound == opaque => Some(part.clone().graded(part.mark().or(mark))),
            bare => (*bare == opaque).then(|| part.clone().graded(part.mark().or(mark))),
        })
    }
}
