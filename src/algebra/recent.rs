//! The latest answers of grade code, readable without a lock. The solver asks the same few questions
//! millions of times, and even a read lock makes the threads wait for each other.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};

const SLOTS: usize = 1 << 12;

/// A question of at most 48 bits, and not zero.
#[derive(Clone, Copy)]
pub struct Question(u64);

/// Each slot holds a question with its answer, so a reader sees both or neither.
pub struct Recent(Box<[AtomicU64; SLOTS]>);

impl Question {
    /// Nothing if a number is too large to fit.
    pub fn new(method: u8, kind: u16, left: u32, right: u32) -> Option<Question> {
        let head = u16::from_be_bytes([method.checked_add(1)?, u8::try_from(kind).ok()?]);
        let parts = [head, left.try_into().ok()?, right.try_into().ok()?];
        let packed = parts
            .into_iter()
            .fold(0, |bits, part| bits << 16 | u64::from(part));
        Some(Question(packed))
    }
}

impl Recent {
    pub fn new() -> Recent {
        Recent(Box::new([const { AtomicU64::new(0) }; SLOTS]))
    }

    pub fn get(&self, question: Question) -> Option<u32> {
        let held = self.slot(question).load(Ordering::Relaxed);
        (held >> 16 == question.0).then_some(u32::from(held as u16))
    }

    pub fn put(&self, question: Question, answer: u32) {
        if let Ok(answer) = u16::try_from(answer) {
            let held = question.0 << 16 | u64::from(answer);
            self.slot(question).store(held, Ordering::Relaxed);
        }
    }

    fn slot(&self, question: Question) -> &AtomicU64 {
        &self.0[rustc_hash::FxBuildHasher.hash_one(question.0) as usize % SLOTS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_given_only_for_its_own_question() {
        let recent = Recent::new();
        let question = |left| Question::new(0, 255, left, 7).unwrap();
        assert_eq!(recent.get(Question::new(0, 0, 0, 0).unwrap()), None);
        for left in 0..20_000 {
            recent.put(question(left), left + 1);
            assert_eq!(recent.get(question(left)), Some(left + 1));
        }
        let is_right = |left| recent.get(question(left)).is_none_or(|got| got == left + 1);
        assert!((0..30_000).all(is_right));
        recent.put(question(40_000), 1 << 16);
        assert_eq!(recent.get(question(40_000)), None);
        assert!(Question::new(0, 0, 1 << 16, 0).is_none());
    }
}
