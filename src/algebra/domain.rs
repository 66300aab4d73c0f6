//! The grades of a kind that laws are tried on and that tables show: all of them, or a sample.

use super::{Algebra, Call, Grade, Kind, KindId};
use crate::random::Random;
use rustc_hash::FxHashSet;

/// How much work a survey of a kind may do.
#[derive(Clone, Copy)]
pub struct Effort {
    /// A kind with more grades than this is sampled.
    pub most_listed: usize,
    /// Sums and products that give more grades than this are taken never to end.
    pub most_reached: usize,
    pub samples: usize,
    /// Choices of operands for each law, among samples.
    pub trials: usize,
}

pub struct Domain {
    pub kind: KindId,
    /// The numbers of the grades, the lowest in the order first.
    pub grades: Vec<u32>,
    pub extent: Extent,
    /// What the kind lists, if it does.
    pub listed: FxHashSet<u32>,
    /// The grades that the user's code gave us. Failing on others, which we computed, is no fault.
    pub given: FxHashSet<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All that the kind lists.
    Listed,
    /// All that sums and products reach from the grades that are known.
    Closed,
    Sampled,
}

impl Effort {
    /// Cheap enough for every check.
    pub const BOUNDED: Effort = Effort {
        most_listed: 12,
        most_reached: 8,
        samples: 6,
        trials: 24,
    };
    pub const THOROUGH: Effort = Effort {
        most_listed: 128,
        most_reached: 64,
        samples: 24,
        trials: 400,
    };
}

impl Domain {
    pub fn members(&self) -> impl Iterator<Item = Grade> {
        self.grades
            .iter()
            .map(|&number| Grade::User(self.kind, number))
    }
}

impl Algebra {
    /// What an enum or a factory lists, with any repeats.
    pub fn listed(&self, kind: KindId) -> Vec<Grade> {
        self.memo.grades(Call::Elements(kind))
    }

    /// `found` are more grades, of any kinds, for a kind whose factory suggests none.
    pub fn domain(&self, kind: KindId, found: &[Grade], effort: Effort, seed: u64) -> Domain {
        let listed = numbers(kind, self.listed(kind));
        let suggested = self.memo.grades(Call::Samples(kind));
        let found = if listed.is_empty() && suggested.is_empty() {
            found
        } else {
            &[]
        };
        let own = [
            self.memo.grade(kind, Call::Zero(kind)),
            self.memo.grade(kind, Call::One(kind)),
        ];
        let named = self
            .named
            .iter()
            .filter(|grade| matches!(grade, Grade::User(..)));
        let known = own
            .into_iter()
            .chain(self.declared_unrestricted(kind))
            .chain(suggested);
        let known = known.chain(named.filter_map(|&grade| self.coerce(grade, Kind::User(kind))));
        let listing = listed.iter().map(|&number| Grade::User(kind, number));
        let mut grades = numbers(kind, known.chain(found.iter().copied()).chain(listing));
        let given = grades.iter().copied().collect();
        let extent = match listed.len() {
            0 if self.close(kind, &mut grades, &given, effort.most_reached) => Extent::Closed,
            count if (1..=effort.most_listed).contains(&count) => Extent::Listed,
            _ => Extent::Sampled,
        };
        if extent == Extent::Sampled {
            sample(&mut grades, effort.samples, &mut Random(seed));
        }
        let is_below = |low: u32, high: u32| self.memo.probe(Call::Leq(kind, low, high)) == Some(1);
        let all = grades.clone();
        grades.sort_by_cached_key(|&high| all.iter().filter(|&&low| is_below(low, high)).count());
        Domain {
            kind,
            grades,
            extent,
            listed: listed.into_iter().collect(),
            given,
        }
    }

    /// Gives nothing if the call fails, or if it is optional and has no answer.
    pub(super) fn attempt(&self, call: Call, given: &FxHashSet<u32>) -> Option<u32> {
        self.memo.first(call, || {
            call.operands()
                .iter()
                .all(|operand| given.contains(operand))
        })
    }

    /// Adds sums and products, and tells whether they came to an end.
    fn close(
        &self,
        kind: KindId,
        grades: &mut Vec<u32>,
        given: &FxHashSet<u32>,
        most: usize,
    ) -> bool {
        let (mut next, mut is_whole) = (0, true);
        while next < grades.len() {
            for earlier in 0..=next {
                if grades.len() > most {
                    return false;
                }
                let (left, right) = (grades[earlier], grades[next]);
                for call in [
                    Call::Sum(kind, left, right),
                    Call::Mult(kind, left, right),
                    Call::Mult(kind, right, left),
                ] {
                    match self.attempt(call, given) {
                        Some(new) if !grades.contains(&new) => grades.push(new),
                        outcome => is_whole &= outcome.is_some(),
                    }
                }
            }
            next += 1;
        }
        is_whole
    }
}

/// Keeps the first half of the sample, which is the simplest, and draws the rest.
fn sample(grades: &mut Vec<u32>, size: usize, random: &mut Random) {
    for index in size / 2..size.min(grades.len()) {
        let drawn = index + random.below(grades.len() - index);
        grades.swap(index, drawn);
    }
    grades.truncate(size);
}

fn numbers(kind: KindId, grades: impl IntoIterator<Item = Grade>) -> Vec<u32> {
    let mut seen = FxHashSet::default();
    let number = |grade| match grade {
        Grade::User(own, number) if own == kind && seen.insert(number) => Some(number),
        _ => None,
    };
    grades.into_iter().filter_map(number).collect()
}
