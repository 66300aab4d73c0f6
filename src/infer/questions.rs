//! What a check asks about other code, and the answers that it gets.

use crate::model::{ClassId, MethodId, Shown, View};
use crate::rules::{GenericReference, Queries, Stores, Subject};
use crate::source::Place;
use parking_lot::Mutex;
use std::sync::Arc;

/// Leaves exposure alone, and notes the other questions.
pub struct Watched<'w> {
    inner: &'w dyn Queries,
    asked: Mutex<Asked>,
}

#[derive(Default)]
pub struct Asked(Vec<Answered>);

enum Answered {
    Failure(Subject, Option<Place>),
    Stores(MethodId, Option<Arc<Stores>>),
    Shown(ClassId, View, Arc<[Shown]>),
    GenericReferences(Arc<[GenericReference]>),
}

impl Asked {
    /// Such a summary is one that inference can change.
    pub fn has_counted_summary(&self) -> bool {
        let is_counted = |answered: &Answered| matches!(answered, Answered::Failure(subject, _) if subject.is_counted());
        self.0.iter().any(is_counted)
    }

    pub fn is_answered_alike_by(&self, queries: &dyn Queries) -> bool {
        self.0.iter().all(|answered| match answered {
            Answered::Failure(subject, before) => queries.failure_of(*subject) == *before,
            Answered::Stores(constructor, before) => queries.stores(*constructor) == *before,
            Answered::Shown(class, view, before) => queries.shown(*class, *view) == *before,
            Answered::GenericReferences(before) => queries.generic_references() == *before,
        })
    }
}

impl<'w> Watched<'w> {
    pub fn new(inner: &'w dyn Queries) -> Self {
        let asked = Mutex::default();
        Watched { inner, asked }
    }

    pub fn into_asked(self) -> Asked {
        self.asked.into_inner()
    }

    fn noting<T: Clone>(&self, answer: T, answered: impl FnOnce(T) -> Answered) -> T {
        self.asked.lock().0.push(answered(answer.clone()));
        answer
    }
}

impl Queries for Watched<'_> {
    fn failure_of(&self, subject: Subject) -> Option<Place> {
        if matches!(subject, Subject::Exposed(..)) {
            return None;
        }
        let failure = self.inner.failure_of(subject);
        self.noting(failure, |failure| Answered::Failure(subject, failure))
    }

    fn stores(&self, constructor: MethodId) -> Option<Arc<Stores>> {
        let stores = self.inner.stores(constructor);
        self.noting(stores, |stores| Answered::Stores(constructor, stores))
    }

    fn shown(&self, class: ClassId, view: View) -> Arc<[Shown]> {
        let shown = self.inner.shown(class, view);
        self.noting(shown, |shown| Answered::Shown(class, view, shown))
    }

    fn generic_references(&self) -> Arc<[GenericReference]> {
        self.noting(self.inner.generic_references(), Answered::GenericReferences)
    }
}
