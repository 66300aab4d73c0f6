//! The questions whose answers are remembered, and how each is computed.

use super::findings::Kept;
use super::{Workspace, fingerprints};
use crate::analysis::{self, Summary};
use crate::model::reads::{self, Read};
use crate::model::{ClassId, MethodId, Part, Shown, View};
use crate::rules::{GenericReference, Queries, Stores, Subject};
use crate::source::{FileId, Place};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    Findings(FileId, Part),
    Summary(Subject),
    Stores(MethodId),
    Shown(ClassId, View),
    GenericReferences,
}

#[derive(Clone)]
pub enum Answer {
    Findings(Arc<Kept>),
    Summary(Arc<Summary>),
    Stores(Option<Arc<Stores>>),
    Shown(Arc<[Shown]>),
    GenericReferences(Arc<[GenericReference]>),
}

/// The queries that a computation asked, in order, each with a fingerprint of its answer.
pub type Asked = Vec<(Query, u64)>;

thread_local! {
    /// The queries being computed on this thread, the innermost last.
    static ACTIVE: RefCell<Vec<(Query, Asked)>> = const { RefCell::new(Vec::new()) };
}

/// Takes a query off the stack, even after a panic.
struct Active;

impl Queries for Workspace {
    fn failure_of(&self, subject: Subject) -> Option<Place> {
        let (mut reached, mut next) = (vec![subject], 0);
        let mut seen = FxHashSet::from_iter([subject]);
        while let Some(&subject) = reached.get(next) {
            if let Answer::Summary(summary) = self.ask(Query::Summary(subject)) {
                if let Some(excess) = &summary.excess {
                    return Some(self.program.locate_place(excess));
                }
                for &assumed in &summary.assumed {
                    if seen.insert(assumed) {
                        reached.push(assumed);
                    }
                }
            }
            next += 1;
        }
        None
    }

    fn stores(&self, constructor: MethodId) -> Option<Arc<Stores>> {
        let query = Query::Stores(constructor);
        // Constructors may call each other in a cycle, in code that javac would reject.
        if is_active(query) {
            return None;
        }
        if let Answer::Stores(stores) = self.ask(query) {
            stores
        } else {
            None
        }
    }

    fn shown(&self, class: ClassId, view: View) -> Arc<[Shown]> {
        match self.ask(Query::Shown(class, view)) {
            Answer::Shown(shown) => shown,
            _ => Arc::default(),
        }
    }

    fn generic_references(&self) -> Arc<[GenericReference]> {
        if let Answer::GenericReferences(found) = self.ask(Query::GenericReferences) {
            found
        } else {
            Arc::default()
        }
    }
}

impl Workspace {
    pub(super) fn findings_of(&self, file: FileId, part: Part) -> Arc<Kept> {
        match part {
            // It has no name to be found by again, and next to nothing to check.
            Part::File(_) => Arc::new(self.kept_findings(file, part)),
            _ if let Answer::Findings(kept) = self.ask(Query::Findings(file, part)) => kept,
            _ => Arc::default(),
        }
    }

    fn ask(&self, query: Query) -> Answer {
        let answer = self
            .remembered(query)
            .unwrap_or_else(|| self.compute(query));
        if self.memos.notes_reads {
            let fingerprint = answer.fingerprint();
            ACTIVE.with_borrow_mut(|active| {
                if let Some((_, asked)) = active
                    .last_mut()
                    .filter(|(_, asked)| !asked.contains(&(query, fingerprint)))
                {
                    asked.push((query, fingerprint));
                }
            });
        }
        answer
    }

    /// An answer whose own reads are unchanged still holds if the answers that it asked for do.
    fn remembered(&self, query: Query) -> Option<Answer> {
        let (answer, doubtful) = self.memos.get(query)?;
        let Some(asked) = doubtful else {
            return Some(answer);
        };
        let _active = Active::enter(query);
        let holds = |&(other, fingerprint): &(Query, u64)| {
            !is_active(other) && self.ask(other).fingerprint() == fingerprint
        };
        asked.iter().all(holds).then(|| {
            self.memos.confirm(query);
            answer
        })
    }

    fn compute(&self, query: Query) -> Answer {
        let _active = Active::enter(query);
        if !self.memos.notes_reads {
            return self
                .memos
                .keep(query, self.evaluate(query), Vec::new(), Vec::new());
        }
        let (answer, reads) = reads::noted(|| self.evaluate(query));
        let asked = ACTIVE
            .with_borrow_mut(|active| active.last_mut().map(|(_, asked)| std::mem::take(asked)));
        let fingerprint = |read| {
            self.memos
                .fingerprint(read)
                .unwrap_or_else(|| fingerprints::of(&self.program, read))
        };
        let reads = reads
            .into_iter()
            .map(|read| (read, fingerprint(read)))
            .collect();
        self.memos
            .keep(query, answer, reads, asked.unwrap_or_default())
    }

    fn evaluate(&self, query: Query) -> Answer {
        let rules = self.rules();
        match query {
            Query::Findings(file, part) => {
                match part {
                    Part::Member(member) => self.program.note(Read::Code(member)),
                    Part::Class(class) => self.program.note(Read::Class(class)),
                    Part::File(_) => {}
                }
                Answer::Findings(Arc::new(self.kept_findings(file, part)))
            }
            Query::Summary(subject) => Answer::Summary(Arc::new(analysis::summary(rules, subject))),
            Query::Stores(constructor) => {
                Answer::Stores(rules.find_stores(constructor).map(Arc::new))
            }
            Query::Shown(class, view) => {
                Answer::Shown(self.program.shown_members(class, view).into())
            }
            Query::GenericReferences => {
                Answer::GenericReferences(rules.find_generic_references().into())
            }
        }
    }
}

impl Answer {
    fn fingerprint(&self) -> u64 {
        match self {
            // No query asks for findings.
            Answer::Findings(_) => 0,
            Answer::Summary(summary) => fingerprints::hash(summary),
            Answer::Stores(stores) => fingerprints::hash(stores),
            Answer::Shown(shown) => fingerprints::hash(shown),
            Answer::GenericReferences(references) => fingerprints::hash(references),
        }
    }
}

impl Active {
    fn enter(query: Query) -> Active {
        ACTIVE.with_borrow_mut(|active| active.push((query, Vec::new())));
        Active
    }
}

impl Drop for Active {
    fn drop(&mut self) {
        ACTIVE.with_borrow_mut(Vec::pop);
    }
}

fn is_active(query: Query) -> bool {
    ACTIVE.with_borrow(|active| active.iter().any(|(other, _)| *other == query))
}
