//! A search that starts again goes much the same way. A check that would read the same grades and get
//! the same answers as an earlier one is not done again.

use super::flows::Checked;
use crate::model::reads::Read;
use crate::model::{ClassId, Part, Program};
use crate::rules::Rules;
use crate::syntax::tree::Name;
use crate::workspace::fingerprints;
use parking_lot::RwLock;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Each is compared before a check, so there must not be many.
const MAX_PER_PART: usize = 32;

#[derive(Default)]
pub struct Replays {
    by_part: RwLock<FxHashMap<Part, Vec<Arc<Replay>>>>,
    fingerprints: RwLock<FxHashMap<ClassId, FxHashMap<Name, u64>>>,
}

struct Replay {
    checked: Arc<Checked>,
    reads: Vec<(Read, u64)>,
}

impl Replays {
    pub fn after_signatures_changed(&mut self, signatures: &FxHashSet<(ClassId, Option<Name>)>) {
        for (class, name) in signatures {
            match (self.fingerprints.get_mut().get_mut(class), name) {
                (Some(known), Some(name)) => _ = known.remove(name),
                (Some(known), None) => known.clear(),
                (None, _) => {}
            }
        }
    }

    pub fn recall_or(
        &self,
        rules: Rules,
        part: Part,
        check: impl FnOnce() -> Arc<Checked>,
    ) -> Arc<Checked> {
        let earlier = self.by_part.read().get(&part).cloned().unwrap_or_default();
        if let Some(replay) = earlier.iter().find(|replay| self.holds(rules, replay)) {
            return replay.checked.clone();
        }
        let checked = check();
        if earlier.len() < MAX_PER_PART {
            let with_fingerprint = |&read: &Read| (read, self.fingerprint(rules.program, read));
            let replay = Arc::new(Replay {
                reads: checked.reads.iter().map(with_fingerprint).collect(),
                checked: checked.clone(),
            });
            self.by_part.write().entry(part).or_default().push(replay);
        }
        checked
    }

    fn holds(&self, rules: Rules, Replay { checked, reads }: &Replay) -> bool {
        let is_same =
            |&(read, before): &(Read, u64)| self.fingerprint(rules.program, read) == before;
        reads.iter().all(is_same) && checked.asked.is_answered_alike_by(rules.queries)
    }

    fn fingerprint(&self, program: &Program, read: Read) -> u64 {
        let Read::Named(class, name) = read else {
            return fingerprints::of(program, read);
        };
        let known = self
            .fingerprints
            .read()
            .get(&class)
            .and_then(|names| names.get(&name))
            .copied();
        known.unwrap_or_else(|| {
            let fingerprint = fingerprints::of(program, read);
            self.fingerprints
                .write()
                .entry(class)
                .or_default()
                .insert(name, fingerprint);
            fingerprint
        })
    }
}
