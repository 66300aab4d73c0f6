//! The remembered answers, and who read or asked what.

use super::findings::Kept;
use super::queries::{Answer, Asked, Query};
use crate::model::ClassId;
use crate::model::reads::Read;
use crate::source::FileId;
use parking_lot::RwLock;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Memos {
    /// Otherwise any edit forgets everything.
    pub notes_reads: bool,
    tables: RwLock<Tables>,
    /// Every query that has been computed, in order.
    #[cfg(test)]
    pub computed: parking_lot::Mutex<Vec<Query>>,
}

#[derive(Default)]
struct Tables {
    memos: FxHashMap<Query, Memo>,
    reads: FxHashMap<Group, FxHashMap<Read, Readers>>,
    askers: FxHashMap<Query, FxHashSet<Query>>,
    /// The findings of the files in which no part is in doubt.
    files: FxHashMap<FileId, Arc<Kept>>,
}

struct Memo {
    answer: Answer,
    reads: Box<[Read]>,
    asked: Asked,
    /// An answer that it asked for may have changed.
    is_doubtful: bool,
}

struct Readers {
    fingerprint: u64,
    queries: FxHashSet<Query>,
}

/// The reads that one kind of edit can change, so that the others need not be looked at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    Class(ClassId),
    File(FileId),
    Heirs,
    Declarers,
    Names,
}

impl Group {
    fn of(read: Read) -> Group {
        match read {
            Read::Class(class)
            | Read::Named(class, _)
            | Read::Members(class)
            | Read::Functional(class)
            | Read::Inside(class) => Group::Class(class),
            Read::Code(member) => Group::Class(member.class()),
            Read::File(file) | Read::Closures(file) => Group::File(file),
            Read::Heirs(_) => Group::Heirs,
            Read::Declarers(_) => Group::Declarers,
            Read::TypeName(..) | Read::BinaryName(_) | Read::Files => Group::Names,
        }
    }
}

impl Memos {
    pub fn new(notes_reads: bool) -> Memos {
        Memos {
            notes_reads,
            tables: RwLock::default(),
            #[cfg(test)]
            computed: Default::default(),
        }
    }

    /// If the answer is in doubt, it comes with what it asked for.
    pub fn get(&self, query: Query) -> Option<(Answer, Option<Asked>)> {
        let tables = self.tables.read();
        let memo = tables.memos.get(&query)?;
        Some((
            memo.answer.clone(),
            memo.is_doubtful.then(|| memo.asked.clone()),
        ))
    }

    pub fn confirm(&self, query: Query) {
        if let Some(memo) = self.tables.write().memos.get_mut(&query) {
            memo.is_doubtful = false;
        }
    }

    pub fn keep(
        &self,
        query: Query,
        answer: Answer,
        reads: Vec<(Read, u64)>,
        asked: Asked,
    ) -> Answer {
        #[cfg(test)]
        self.computed.lock().push(query);
        let mut tables = self.tables.write();
        tables.remove(query);
        for &(read, fingerprint) in &reads {
            let group = tables.reads.entry(Group::of(read)).or_default();
            group
                .entry(read)
                .or_insert_with(|| Readers {
                    fingerprint,
                    queries: FxHashSet::default(),
                })
                .queries
                .insert(query);
        }
        for &(other, _) in &asked {
            tables.askers.entry(other).or_default().insert(query);
        }
        let reads = reads.into_iter().map(|(read, _)| read).collect();
        tables.memos.insert(
            query,
            Memo {
                answer: answer.clone(),
                reads,
                asked,
                is_doubtful: false,
            },
        );
        answer
    }

    pub fn fingerprint(&self, read: Read) -> Option<u64> {
        Some(
            self.tables
                .read()
                .reads
                .get(&Group::of(read))?
                .get(&read)?
                .fingerprint,
        )
    }

    pub fn of_file(&self, file: FileId) -> Option<Arc<Kept>> {
        self.tables.read().files.get(&file).cloned()
    }

    pub fn keep_file(&self, file: FileId, findings: Arc<Kept>) -> Arc<Kept> {
        self.tables.write().files.insert(file, findings.clone());
        findings
    }

    pub fn forget_file(&mut self, file: FileId) {
        self.tables.get_mut().files.remove(&file);
    }

    pub fn forget_all(&mut self) {
        *self.tables.get_mut() = Tables::default();
    }

    pub fn groups(&self) -> Vec<Group> {
        self.tables.read().reads.keys().copied().collect()
    }

    /// With the fingerprint that it had, if any answer made it.
    pub fn as_it_was(&self, read: Read) -> Option<(Read, u64)> {
        let tables = self.tables.read();
        Some((
            read,
            tables.reads.get(&Group::of(read))?.get(&read)?.fingerprint,
        ))
    }

    /// Each with the fingerprint that it had.
    pub fn reads_in(&self, groups: &[Group]) -> Vec<(Read, u64)> {
        let tables = self.tables.read();
        let reads = groups
            .iter()
            .filter_map(|group| tables.reads.get(group))
            .flatten();
        reads
            .map(|(&read, readers)| (read, readers.fingerprint))
            .collect()
    }

    /// Forgets the answers that made one of these reads, and doubts those that asked for them. Gives the former.
    pub fn forget_readers(&mut self, changed: &[Read]) -> Vec<Query> {
        let tables = self.tables.get_mut();
        let readers = changed
            .iter()
            .filter_map(|&read| tables.reads.get(&Group::of(read))?.get(&read));
        let forgotten: FxHashSet<Query> = readers
            .flat_map(|readers| &readers.queries)
            .copied()
            .collect();
        for &query in &forgotten {
            tables.remove(query);
            tables.doubt_askers(query);
        }
        forgotten.into_iter().collect()
    }
}

impl Tables {
    fn remove(&mut self, query: Query) {
        let Some(memo) = self.memos.remove(&query) else {
            return;
        };
        for read in memo.reads {
            let Some(group) = self.reads.get_mut(&Group::of(read)) else {
                continue;
            };
            if group
                .get_mut(&read)
                .is_some_and(|readers| readers.queries.remove(&query) && readers.queries.is_empty())
            {
                group.remove(&read);
            }
        }
        for (other, _) in memo.asked {
            if self
                .askers
                .get_mut(&other)
                .is_some_and(|askers| askers.remove(&query) && askers.is_empty())
            {
                self.askers.remove(&other);
            }
        }
    }

    fn doubt_askers(&mut self, query: Query) {
        let mut waiting = vec![query];
        while let Some(query) = waiting.pop() {
            if let Query::Findings(file, _) = query {
                self.files.remove(&file);
            }
            for &asker in self.askers.get(&query).into_iter().flatten() {
                if self
                    .memos
                    .get_mut(&asker)
                    .is_some_and(|memo| !std::mem::replace(&mut memo.is_doubtful, true))
                {
                    waiting.push(asker);
                }
            }
        }
    }
}
