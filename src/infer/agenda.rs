//! The parts that wait to be checked, in an order that spares checks.

use crate::model::Part;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Enough to keep the cores busy, and few enough that a flood is noticed early.
const WAVE: usize = 256;
/// A part that calls many others would otherwise be checked after each of them.
const CHECKS_PER_RANK: usize = 6;

#[derive(Clone, Copy)]
pub enum Urgency {
    /// A restricted value has newly reached it.
    Reached,
    /// It passes one to a method that has changed, and may change again.
    Calling,
}

type Turn = (usize, usize);

#[derive(Default)]
struct Entry {
    turn: Option<Turn>,
    checks: usize,
}

#[derive(Default)]
pub struct Agenda {
    /// By rank, then by when they came.
    waiting: BTreeMap<Turn, Part>,
    entries: FxHashMap<Part, Entry>,
    arrivals: usize,
}

impl Agenda {
    pub fn add(&mut self, parts: &[Part], urgency: Urgency) {
        for &part in parts {
            let entry = self.entries.entry(part).or_default();
            let rank = urgency as usize + entry.checks / CHECKS_PER_RANK;
            self.arrivals += 1;
            let order = match urgency {
                Urgency::Reached => self.arrivals,
                // Callees come later than their callers, and are best settled before them.
                Urgency::Calling => usize::MAX - self.arrivals,
            };
            if entry.turn.is_none_or(|turn| rank < turn.0) {
                if let Some(later) = entry.turn.replace((rank, order)) {
                    self.waiting.remove(&later);
                }
                self.waiting.insert((rank, order), part);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn next_wave(&mut self) -> Option<Vec<Part>> {
        let (&(rank, _), _) = self.waiting.first_key_value()?;
        let mut wave = Vec::new();
        while let Some(next) = self
            .waiting
            .first_entry()
            .filter(|next| next.key().0 == rank && wave.len() < WAVE)
        {
            let part = next.remove();
            let entry = self.entries.entry(part).or_default();
            (entry.turn, entry.checks) = (None, entry.checks + 1);
            wave.push(part);
        }
        Some(wave)
    }
}
