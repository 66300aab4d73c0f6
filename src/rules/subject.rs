//! The values whose grade a declaration leaves open, and about which a rule may ask for a summary.

use super::Pass;
use crate::algebra::Grade;
use crate::model::{ClassId, MethodId, TypeVariable};
use crate::resolve::Settings;
use crate::source::Place;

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
}

/// A pass that gives the subject its unknown grade.
pub struct Trial {
    pub subject: Subject,
    /// The other subjects that it is passed to.
    pub assumed: Vec<Subject>,
}

impl Subject {
    pub fn class(self) -> ClassId {
        match self {
            Subject::Variable(variable) => variable.class,
            Subject::ContentsInMethod(method) | Subject::Receiver(method) => method.class,
            Subject::ContentsInClass(class) => class,
        }
    }

    pub fn method(self) -> Option<MethodId> {
        match self {
            Subject::Variable(variable) => variable.method(),
            Subject::ContentsInMethod(method) | Subject::Receiver(method) => Some(method),
            Subject::ContentsInClass(_) => None,
        }
    }

    pub fn settings(self) -> Settings {
        match self {
            Subject::Variable(variable) => Settings {
                opaque: Some(variable),
                ..Settings::default()
            },
            Subject::Receiver(_) => Settings::default(),
            _ => Settings {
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
            Subject::Receiver(_) => matches!(subject, Subject::Receiver(_)),
            _ => matches!(grade, Grade::Opaque(_)),
        };
        if is_about_ours {
            trial.assumed.push(subject);
        }
        None
    }
}
