//! What the checker finds, as data. `wording` puts it into words.

pub use super::exposure::{Exposure, Leak, Reader};
pub use super::unseen::Generated;
pub use crate::flow::{Thrown, Turn, Way};

use crate::algebra::Grade;
use crate::finding::Code;
use crate::model::{ClassId, FieldId, Mark, MarkValue, MethodId, TypeVariable};
use crate::source::Place;
use crate::source::{Location, Span};
use crate::syntax::tree::Name;

/// Every [`Span`] inside is in the file of `location`.
#[derive(Clone, Debug)]
pub struct Violation {
    pub location: Location,
    pub kind: ViolationKind,
    /// The method that Java writes for the user, if the violation is in one.
    pub implicit: Option<MethodId>,
}

#[derive(Clone, Debug)]
pub enum ViolationKind {
    Overuse(Box<Overuse>),
    Unused(Box<Unused>),
    /// An owed field is read, and not through `this`.
    OwedFieldRead(FieldId),
    /// The class holds this owed field, which these inherited methods would drop.
    NotOverridden {
        field: FieldId,
        methods: Vec<MethodId>,
    },
    /// A `@Borrowed` variable is spent.
    SpentLoan {
        mark: Option<Mark>,
        variable: Name,
        declaration: Span,
        cause: Box<Cause>,
    },
    Undersupply {
        source: Source,
        supply: Grade,
        /// In the supply's kind, if some grade of it would do.
        needed: Option<Grade>,
        cause: Box<Cause>,
    },
    /// The grade of a type argument or an array's elements changes; nothing stands for no grade.
    Conversion {
        reason: Option<Reason>,
        from: Option<Grade>,
        to: Option<Grade>,
        is_unresolved: bool,
    },
    /// A conversion on the way to this position drops a grade, from this type argument if it is that near.
    Dropped {
        grade: Grade,
        slot: Option<usize>,
        reason: Reason,
    },
    /// An accumulator that holds this grade leaves the locals of its body.
    Escaped {
        grade: Grade,
        reason: Option<Reason>,
    },
    /// A generic class or method cannot keep its graded argument.
    LeakyGeneric {
        variable: TypeVariable,
        grade: Grade,
        leak: Place,
    },
    /// Code that the class inherits does not keep the graded contents of its objects.
    InheritedLeak {
        class: ClassId,
        grade: Grade,
        leak: Place,
    },
    /// A stub calls the method's result fresh, and an override may return something else.
    NotFresh {
        method: MethodId,
        leak: Place,
    },
    /// A method that no stub describes is called on an accumulator that holds this grade.
    Undescribed {
        method: MethodId,
        grade: Grade,
    },
    BadOverride {
        method: Option<MethodId>,
        overridden: MethodId,
        position: Position,
        conflict: Conflict,
    },
    Exposed(Box<Exposure>),
    Misplaced(Misplacement),
    Missing(Position, Name),
    /// An unresolved name that a graded member has too.
    UnresolvedNamesake {
        name: Name,
        namesake: Place,
    },
    /// `@Override` on a graded method whose supertypes cannot all be seen.
    UnknownOverridden(MethodId),
    /// The class implements this graded method with code that cannot be seen.
    UnknownImplementation(MethodId),
    /// About code that a tool generates.
    Generated(Generated),
    Unreadable(ClassId),
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Overuse {
    pub variable: Name,
    pub declaration: Span,
    pub mark: Option<Mark>,
    pub budget: Grade,
    /// What all the uses on the worst path need, if some grade of the budget's kind would do.
    pub total: Option<Grade>,
    /// The uses on that path, in order.
    pub uses: Vec<Use>,
    /// Which of them broke the budget.
    pub breaking: usize,
    pub is_in_loop: bool,
}

/// An owed value whose uses on one path add up to too little.
#[derive(Clone, Debug)]
pub struct Unused {
    pub debtor: Debtor,
    /// Where the debt arose.
    pub origin: Span,
    pub owed: Grade,
    pub paid: Grade,
    /// Every path pays just that.
    pub is_on_all_paths: bool,
    /// The uses on that path, in order.
    pub uses: Vec<Use>,
    /// Which of them may leave the value unused.
    pub wasteful: Option<usize>,
    /// Nothing if the value goes straight to a position that may drop it.
    pub loss: Option<Loss>,
}

#[derive(Clone, Copy, Debug)]
pub enum Debtor {
    Variable {
        name: Name,
        mark: Option<Mark>,
        field: Option<FieldId>,
    },
    Value(Source),
}

/// The place where a path leaves a value behind.
#[derive(Clone, Debug)]
pub struct Loss {
    /// For the end of a block, at first the declaration of the variable.
    pub span: Span,
    pub manner: Manner,
    /// The test or the exception after which the path can reach no use.
    pub forks: Vec<Fork>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    EndOfBlock,
    Leaves(Way),
    /// It has been computed, and not yet handed over.
    InFlight(Way),
    Overwritten,
}

#[derive(Clone, Copy, Debug)]
pub enum Fork {
    Turn(Turn),
    Jump(Span, Way),
}

#[derive(Clone, Debug)]
pub struct Use {
    pub span: Span,
    /// In the budget's kind; nothing if no grade of it would do.
    pub cost: Option<Grade>,
    pub cause: Cause,
}

/// Why something is demanded: the way from a value to the position that asks for it.
#[derive(Clone, Debug, Default)]
pub struct Cause {
    pub steps: Vec<Step>,
    pub sink: Option<Sink>,
    /// A search was stopped at its limit, so a typing may exist after all.
    pub is_cut_short: bool,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// A read of a graded field, or with no field of an array's element.
    Read {
        field: Option<FieldId>,
        grade: Grade,
    },
    Observed,
    Stored {
        field: Option<FieldId>,
        object: Option<Grade>,
        grade: Grade,
    },
    /// The value goes into an ungraded local, which has these uses.
    Local {
        name: Name,
        uses: Vec<Span>,
    },
    Captured {
        is_unbounded: bool,
    },
    /// A generic or `@Poly` method may copy it.
    Copied(Option<MethodId>),
}

#[derive(Clone, Debug)]
pub struct Sink {
    /// Nothing for "any grade but zero".
    pub grade: Option<Grade>,
    pub reason: Reason,
    pub span: Span,
    /// The grade with which the value gets there.
    pub supply: Grade,
}

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    Argument(MethodId, usize),
    Receiver(MethodId),
    /// As this parameter, or as the receiver.
    Lent(MethodId, Option<usize>),
    /// The result of a method, or of a lambda that implements it.
    Result(Option<MethodId>),
    Variable(Name),
    Store(FieldId),
    Element,
    /// This serialiser takes it, or this handler returns it.
    Exposed(MethodId),
    Thrown,
    Discarded,
    Condition,
    OuterInstance,
    /// The object is seen as an interface through which this method is called with one use of it.
    CalledOnce(MethodId),
    /// A stub says that this method uses it at most once, and some code behind that does not.
    UsedOnce(MethodId),
    /// This method of the superclass may pass `this` on.
    HandedOn(MethodId),
    /// A record pattern reads its owed components.
    TakenApart,
    /// The constructor hands `this` to its caller.
    Constructed,
    Unresolved(Name),
}

/// What supplies a fixed grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Result(MethodId),
    Field(FieldId),
    Element,
    /// A library member that may expose the graded contents of its receiver or arguments.
    Contents(Name),
    /// A cast to a graded class, or a value that a lambda is called with.
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Receiver,
    Parameter(usize),
    Result,
    Field,
    Local,
}

#[derive(Clone, Copy, Debug)]
pub enum Conflict {
    Grades { own: Written, inherited: Written },
    TypeArguments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Grade(Grade),
    Borrowed,
}

#[derive(Clone, Copy, Debug)]
pub enum Misplacement {
    /// The position takes no grade, or has one already.
    Ignored,
    NotCopyable {
        grade: Grade,
        is_of_class: bool,
    },
    OwedContents {
        grade: Grade,
        is_of_class: bool,
    },
    OwedField {
        grade: Grade,
        is_static: bool,
    },
    /// `@Poly` or `@Borrowed` where it means nothing.
    Modifier(MarkValue),
    BorrowedInStrictMode,
}

impl Source {
    /// A read of this field, or with none of an array's element.
    pub fn read_of(field: Option<FieldId>) -> Source {
        field.map_or(Source::Element, Source::Field)
    }
}

impl Violation {
    /// The grade of the value that is overspent or wasted.
    pub fn supply(&self) -> Option<Grade> {
        match &self.kind {
            ViolationKind::Overuse(overuse) => Some(overuse.budget),
            ViolationKind::Unused(unused) => Some(unused.owed),
            ViolationKind::Undersupply { supply, .. } => Some(*supply),
            _ => None,
        }
    }

    pub fn cause(&self) -> Option<&Cause> {
        match &self.kind {
            ViolationKind::Overuse(overuse) => Some(&overuse.uses[overuse.breaking].cause),
            ViolationKind::Unused(unused) => Some(&unused.uses[unused.wasteful?].cause),
            ViolationKind::SpentLoan { cause, .. } | ViolationKind::Undersupply { cause, .. } => {
                Some(cause)
            }
            _ => None,
        }
    }

    pub fn code(&self) -> Code {
        let by_sink = |cause: &Cause, code| match cause.sink {
            Some(Sink {
                reason: Reason::Unresolved(_),
                ..
            }) => Code::Unresolved,
            Some(Sink {
                reason: Reason::Exposed(_),
                ..
            }) => Code::Exposed,
            _ => code,
        };
        match &self.kind {
            ViolationKind::Overuse(overuse) => {
                by_sink(&overuse.uses[overuse.breaking].cause, Code::Overuse)
            }
            ViolationKind::Unused(_) => self
                .cause()
                .map_or(Code::Unused, |cause| by_sink(cause, Code::Unused)),
            ViolationKind::SpentLoan { cause, .. } => by_sink(cause, Code::Overuse),
            ViolationKind::Undersupply { cause, .. } => by_sink(cause, Code::GradeMismatch),
            ViolationKind::Conversion {
                is_unresolved: false,
                ..
            }
            | ViolationKind::LeakyGeneric { .. }
            | ViolationKind::Dropped { .. }
            | ViolationKind::Escaped { .. }
            | ViolationKind::OwedFieldRead(_)
            | ViolationKind::NotFresh { .. }
            | ViolationKind::Undescribed { .. }
            | ViolationKind::InheritedLeak { .. } => Code::GradeMismatch,
            ViolationKind::Exposed(exposure) if matches!(exposure.reader, Reader::Missing(_)) => {
                Code::Unresolved
            }
            ViolationKind::Exposed(_) => Code::Exposed,
            ViolationKind::BadOverride { .. } | ViolationKind::NotOverridden { .. } => {
                Code::BadOverride
            }
            ViolationKind::Misplaced(_) => Code::MisplacedGrade,
            ViolationKind::Missing(..) => Code::MissingGrade,
            ViolationKind::Conversion { .. }
            | ViolationKind::UnresolvedNamesake { .. }
            | ViolationKind::UnknownOverridden(_)
            | ViolationKind::UnknownImplementation(_)
            | ViolationKind::Unreadable(_) => Code::Unresolved,
            ViolationKind::Generated(generated) => generated.code(),
            ViolationKind::TooLarge => Code::Unsupported,
        }
    }
}
