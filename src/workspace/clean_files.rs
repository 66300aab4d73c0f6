//! Remembers, between runs, the texts that had no syntax error. A body in one of them can be
//! skipped unparsed; in any other text it must be parsed, or its errors would be lost.

use crate::jvm::{Cache, Key};
use crate::model::Program;
use crate::source::SourceFile;
use parking_lot::Mutex;
use rustc_hash::FxHashSet;

pub type Digest = [u8; 16];

pub struct CleanFiles {
    key: Key,
    before: FxHashSet<Digest>,
    /// Those of this run, so that the entry does not grow with every edit.
    now: Mutex<FxHashSet<Digest>>,
}

/// Each project has an entry of its own, found by where its first file lies.
pub fn project_key(purpose: &str, first_file: Option<&SourceFile>) -> Key {
    let home = first_file.and_then(|file| std::path::absolute(&file.name).ok());
    Key::new(purpose).with(home.unwrap_or_default().as_os_str().as_encoded_bytes())
}

impl CleanFiles {
    pub fn read(program: &Program, cache: &Cache) -> CleanFiles {
        let first_file = program
            .inputs
            .sources()
            .next()
            .map(|file| program.file(file));
        let key = project_key("clean files", first_file);
        let before = cache
            .get(&key)
            .unwrap_or_default()
            .as_chunks()
            .0
            .iter()
            .copied()
            .collect();
        CleanFiles {
            key,
            before,
            now: Mutex::default(),
        }
    }

    pub fn digest(text: &str) -> Digest {
        let hash = blake3::hash(text.as_bytes());
        std::array::from_fn(|index| hash.as_bytes()[index])
    }

    pub fn contains(&self, digest: Digest) -> bool {
        self.before.contains(&digest)
    }

    pub fn insert(&self, digest: Digest) {
        self.now.lock().insert(digest);
    }

    pub fn write(self, cache: &Cache) {
        let now = self.now.into_inner();
        if !now.is_subset(&self.before) {
            cache.put(&self.key, &now.into_iter().flatten().collect::<Vec<u8>>());
        }
    }
}
