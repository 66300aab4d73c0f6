//! The trees of pieces as bytes, so that a later run need not parse them either.

use crate::source::Span;
use crate::syntax::flat::{Entry, Kind, Role};
use crate::syntax::parser;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};

const FORMAT: u32 = 1;

/// Fewer new pieces than this are parsed sooner than all are written.
const MIN_NEW_PIECES: usize = 100;

const MAX_BYTES: usize = 16 << 20;

/// A kind, a role, and three numbers.
const ENTRY_BYTES: usize = 14;

#[derive(Default)]
pub struct SavedPieces<'b> {
    /// Each with whether this run has used it.
    earlier: FxHashMap<&'b [u8], (&'b [u8], AtomicBool)>,
    new: Mutex<FxHashMap<Box<[u8]>, Vec<u8>>>,
}

impl<'b> SavedPieces<'b> {
    /// Bytes that were saved under another version must not be read.
    pub fn version() -> String {
        format!("{FORMAT} {}", parser::grammar_version())
    }

    pub fn from_bytes(mut bytes: &'b [u8]) -> SavedPieces<'b> {
        let mut field = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (field, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            bytes = rest;
            Some(field)
        };
        let records = std::iter::from_fn(|| Some((field()?, (field()?, AtomicBool::new(false)))));
        SavedPieces {
            earlier: records.collect(),
            new: Mutex::default(),
        }
    }

    /// The pieces of this run, if enough of them are new.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let new = self.new.lock();
        if new.len() < MIN_NEW_PIECES {
            return None;
        }
        let used =
            (self.earlier.iter()).filter(|(_, (_, is_used))| is_used.load(Ordering::Relaxed));
        let used = used.map(|(&key, &(tree, _))| [key, tree]);
        let mut bytes = Vec::new();
        for record in used.chain(new.iter().map(|(key, tree)| [&key[..], tree])) {
            if bytes.len() + record[0].len() + record[1].len() > MAX_BYTES {
                continue;
            }
            for field in record {
                bytes.extend((field.len() as u32).to_le_bytes());
                bytes.extend_from_slice(field);
            }
        }
        Some(bytes)
    }

    pub(super) fn get(&self, key: &[u8]) -> Option<Box<[Entry]>> {
        let (tree, is_used) = self.earlier.get(key)?;
        is_used.store(true, Ordering::Relaxed);
        tree.as_chunks().0.iter().map(decode).collect()
    }

    pub(super) fn put(&self, key: &[u8], entries: &[Entry]) {
        let mut tree = Vec::with_capacity(entries.len() * ENTRY_BYTES);
        for entry in entries {
            tree.extend([entry.kind as u8, entry.role as u8]);
            for number in [entry.span.start, entry.span.end, entry.descendants] {
                tree.extend(number.to_le_bytes());
            }
        }
        self.new.lock().insert(key.into(), tree);
    }
}

fn decode([kind, role, numbers @ ..]: &[u8; ENTRY_BYTES]) -> Option<Entry> {
    let &[start, end, descendants] = numbers.as_chunks().0 else {
        return None;
    };
    let [start, end, descendants] = [start, end, descendants].map(u32::from_le_bytes);
    Some(Entry {
        kind: *Kind::ALL.get(usize::from(*kind))?,
        role: *Role::ALL.get(usize::from(*role))?,
        span: Span { start, end },
        descendants,
    })
}
