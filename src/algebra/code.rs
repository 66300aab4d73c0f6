//! The one door to the user's grade code, and the memory of what it answered.

use super::recent::{Question, Recent};
use super::{Grade, Hom, KindId};
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

pub trait GradeCode: Send + Sync {
    /// Answers with the numbers of grades, or for a question with 0 or 1. An optional method may
    /// give none.
    fn call(&self, call: Call) -> Result<Vec<u32>, Fault>;

    fn name(&self, kind: KindId, grade: u32) -> Option<String>;
}

/// A method of a grade, a factory or a homomorphism, with the numbers of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Call {
    Leq(KindId, u32, u32),
    Sum(KindId, u32, u32),
    Mult(KindId, u32, u32),
    Zero(KindId),
    One(KindId),
    IsZeroLeast(KindId),
    Unrestricted(KindId),
    Elements(KindId),
    Samples(KindId),
    Divide(KindId, u32, u32),
    Apply(Hom, u32),
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// Completes a sentence about the method: "threw …", "returned null".
    pub cause: String,
    /// It used up time or memory, or tried to exit, so the method is not called again.
    pub is_costly: bool,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub call: Call,
    pub cause: String,
}

pub(super) struct Memo {
    code: Option<Arc<dyn GradeCode>>,
    answers: RwLock<FxHashMap<Call, Result<Answer, Fault>>>,
    recent: Recent,
    /// The methods that had a costly fault. Held during a call, so that no thread repeats one.
    abandoned: Mutex<Vec<(Discriminant<Call>, KindId)>>,
    failures: Mutex<FxHashMap<Call, String>>,
}

type Answer = SmallVec<[u32; 2]>;

impl Call {
    /// The kind of the operands.
    pub fn kind(self) -> KindId {
        match self {
            Call::Leq(kind, ..)
            | Call::Sum(kind, ..)
            | Call::Mult(kind, ..)
            | Call::Divide(kind, ..) => kind,
            Call::Zero(kind)
            | Call::One(kind)
            | Call::IsZeroLeast(kind)
            | Call::Unrestricted(kind)
            | Call::Elements(kind)
            | Call::Samples(kind) => kind,
            Call::Apply(hom, _) => hom.from,
        }
    }

    pub fn method(self) -> &'static str {
        match self {
            Call::Leq(..) => "leq",
            Call::Sum(..) => "sum",
            Call::Mult(..) => "mult",
            Call::Zero(_) => "zero",
            Call::One(_) => "one",
            Call::IsZeroLeast(_) => "isZeroLeast",
            Call::Unrestricted(_) => "unrestricted",
            Call::Elements(_) => "elements",
            Call::Samples(_) => "samples",
            Call::Divide(..) => "divide",
            Call::Apply(..) => "apply",
        }
    }

    pub fn operands(self) -> Vec<u32> {
        match self {
            Call::Leq(_, left, right)
            | Call::Sum(_, left, right)
            | Call::Mult(_, left, right)
            | Call::Divide(_, left, right) => {
                vec![left, right]
            }
            Call::Apply(_, grade) => vec![grade],
            _ => Vec::new(),
        }
    }

    /// For the calls that are made most.
    fn question(self) -> Option<Question> {
        match self {
            Call::Leq(kind, left, right) => Question::new(0, kind.0, left, right),
            Call::Sum(kind, left, right) => Question::new(1, kind.0, left, right),
            Call::Mult(kind, left, right) => Question::new(2, kind.0, left, right),
            Call::Zero(kind) => Question::new(3, kind.0, 0, 0),
            Call::One(kind) => Question::new(4, kind.0, 0, 0),
            Call::Apply(hom, grade) => Question::new(5, hom.from.0, hom.number, grade),
            _ => None,
        }
    }
}

impl Memo {
    pub fn new(code: Option<Arc<dyn GradeCode>>) -> Memo {
        Memo {
            code,
            answers: RwLock::default(),
            recent: Recent::new(),
            abandoned: Mutex::default(),
            failures: Mutex::default(),
        }
    }

    pub fn failures(&self) -> Vec<Failure> {
        self.failures
            .lock()
            .iter()
            .map(|(&call, cause)| Failure {
                call,
                cause: cause.clone(),
            })
            .collect()
    }

    pub fn name(&self, kind: KindId, grade: u32) -> Option<String> {
        self.code.as_ref()?.name(kind, grade)
    }

    /// A failed comparison holds, so that the failure is the only error.
    pub fn holds(&self, call: Call) -> bool {
        self.single(call, true).is_none_or(|answer| answer == 1)
    }

    pub fn grade(&self, kind: KindId, call: Call) -> Grade {
        self.single(call, true)
            .map_or(Grade::Error, |number| Grade::User(kind, number))
    }

    pub fn grades(&self, call: Call) -> Vec<Grade> {
        self.ask(call, true)
            .into_iter()
            .flatten()
            .map(|number| Grade::User(call.kind(), number))
            .collect()
    }

    /// For calls on grades that only our search made up: overflowing there is not the user's fault.
    pub fn probe(&self, call: Call) -> Option<u32> {
        self.single(call, false)
    }

    /// Like [`Memo::probe`], but a failure is reported if `is_at_fault`.
    pub fn first(&self, call: Call, is_at_fault: impl FnOnce() -> bool) -> Option<u32> {
        let answer = self
            .ask(call, false)
            .or_else(|| self.ask(call, is_at_fault()))?;
        answer.first().copied()
    }

    #[inline]
    fn single(&self, call: Call, report: bool) -> Option<u32> {
        let question = call.question();
        question
            .and_then(|question| self.recent.get(question))
            .or_else(|| {
                let answer = *self.ask(call, report)?.first()?;
                if let Some(question) = question {
                    self.recent.put(question, answer);
                }
                Some(answer)
            })
    }

    fn ask(&self, call: Call, report: bool) -> Option<Answer> {
        let known = self.answers.read().get(&call).cloned();
        match known.or_else(|| self.compute(call))? {
            Ok(answer) => Some(answer),
            Err(fault) => {
                if report || fault.is_costly {
                    self.failures.lock().insert(call, fault.cause);
                }
                None
            }
        }
    }

    fn compute(&self, call: Call) -> Option<Result<Answer, Fault>> {
        let method = (discriminant(&call), call.kind());
        let mut abandoned = self.abandoned.lock();
        if abandoned.contains(&method) {
            return None;
        }
        let answer = self.code.as_ref()?.call(call).map(Answer::from_vec);
        if answer.as_ref().is_err_and(|fault| fault.is_costly) {
            abandoned.push(method);
        }
        self.answers.write().insert(call, answer.clone());
        Some(answer)
    }
}
