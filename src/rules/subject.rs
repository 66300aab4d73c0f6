//! The values whose grade a declaration leaves open, and about which a rule may ask for a summary.

use super::Pass;
use super::exposure::Seen;
use crate::algebra::Grade;
use crate::model::{ClassId, MethodId, TypeVariable, View};
use crate::resolve::Settings;
use crate::source::{Place, Span};
use rustc_hash::FxHashMap;

/// What a summary is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The values of a type variable. They may be copied, and go only where the variable's values go.
    Variable(TypeVariable),
    /// Graded contents that a subclass gives to `this`, in a method that it may override.
    ContentsInMethod(MethodId),
    /// The same, in all the other code of the class.
    ContentsInClass(ClassId),
    /// `this`, which may be used once.
    Receiver(MethodId),
    /// `this`, which may not be used at all.
    HandedOn(MethodId),
    /// The `@Poly` arguments, which may be used once.
    Poly(MethodId),
    /// An argument, or with none the receiver, that a built-in stub says is used at most once, in the
    /// code of the sources that a call may reach.
    UsedOnce(MethodId, Option<usize>),
    /// The result, which a stub calls fresh, in the same code.
    Fresh(MethodId),
    /// The values of a type variable, which reflection must not read in this view, or in any.
    Exposed(TypeVariable, Option<View>),
}

/// A pass that gives the subject its unknown grade.
pub struct Trial {
    pub subject: Subject,
    /// The other subjects that it is passed to.
    pub assumed: Vec<Subject>,
    /// The first place where reflection reads it.
    pub exposed_at: Option<Span>,
    /// The types from which reflection is known not to reach it.
    pub dead_ends: FxHashMap<View, Seen>,
}

impl Trial {
    pub fn new(subject: Subject) -> Trial {
        Trial {
            subject,
            assumed: Vec::new(),
            exposed_at: None,
            dead_ends: FxHashMap::default(),
        }
    }
}

impl Subject {
    pub fn class(self) -> ClassId {
        match self {
            Subject::Variable(variable) | Subject::Exposed(variable, _) => variable.class,
            Subject::ContentsInClass(class) => class,
            Subject::ContentsInMethod(method)
            | Subject::Receiver(method)
            | Subject::HandedOn(method)
            | Subject::Poly(method)
            | Subject::UsedOnce(method, _)
            | Subject::Fresh(method) => method.class,
        }
    }

    pub fn method(self) -> Option<MethodId> {
        match self {
            Subject::Variable(variable) | Subject::Exposed(variable, _) => variable.method(),
            Subject::ContentsInClass(_) => None,
            Subject::ContentsInMethod(method)
            | Subject::Receiver(method)
            | Subject::HandedOn(method)
            | Subject::Poly(method)
            | Subject::UsedOnce(method, _)
            | Subject::Fresh(method) => Some(method),
        }
    }

    /// Whether its uses are counted. The others may be copied.
    pub fn is_counted(self) -> bool {
        matches!(
            self,
            Subject::Receiver(_) | Subject::HandedOn(_) | Subject::Poly(_) | Subject::UsedOnce(..)
        )
    }

    pub fn settings(self) -> Settings {
        match self {
            Subject::Variable(variable) => Settings {
                opaque: Some(variable),
                ..Settings::default()
            },
            Subject::Fresh(method) => Settings {
                maker: Some(method),
                ..Settings::default()
            },
            Subject::Receiver(_)
            | Subject::HandedOn(_)
            | Subject::Poly(_)
            | Subject::UsedOnce(..)
            | Subject::Exposed(..) => Settings::default(),
            Subject::ContentsInMethod(_) | Subject::ContentsInClass(_) => Settings {
                holder: Some(self.class()),
                ..Settings::default()
            },
        }
    }
}

impl Pass<'_> {
    /// Where a subject of this grade fails. A trial only notes the question, since it may lead back.
    pub fn failure_of(&mut self, subject: Subject, grade: Grade) -> Option<Place> {
        let Some(trial) = &mut self.trial else {
            return self.rules.queries.failure_of(subject);
        };
        let is_about_ours = match trial.subject {
            Subject::Poly(_) => subject.is_counted() && matches!(grade, Grade::Poly(_)),
            // It is about a field, and not about the receiver that a trial asks after.
            _ if matches!(subject, Subject::HandedOn(_)) => false,
            own if own.is_counted() => subject.is_counted(),
            _ => matches!(grade, Grade::Opaque(_)),
        };
        if is_about_ours {
            trial.assumed.push(subject);
        }
        None
    }
}
