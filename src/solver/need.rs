//! What a value must supply, within one kind. A need is a choice among alternatives, and each
//! alternative lists grades that must all be met, one for each path, so no join is ever taken.

use crate::algebra::{Algebra, Grade, Kind};
use smallvec::{SmallVec, smallvec};
use std::cell::Cell;

/// Past these sizes a need is replaced by a simpler, stronger one.
pub const MAX_ALTERNATIVES: usize = 64;
pub const MAX_PATHS: usize = 24;

type Alternative = SmallVec<[Grade; 2]>;

/// With no alternative, no grade of the kind will do.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Need(SmallVec<[Alternative; 1]>);

/// The operations on needs.
pub struct Needs<'g> {
    pub algebra: &'g Algebra,
    pub is_cut_short: Cell<bool>,
}

impl Need {
    pub fn at_least(grade: Option<Grade>) -> Need {
        Need(grade.into_iter().map(|grade| smallvec![grade]).collect())
    }

    pub fn is_met_by(&self, algebra: &Algebra, supply: Grade) -> bool {
        self.alternatives()
            .any(|paths| paths.iter().all(|&demand| algebra.leq(demand, supply)))
    }

    pub fn is_impossible(&self) -> bool {
        self.0.is_empty()
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &[Grade]> {
        self.0.iter().map(|alternative| &alternative[..])
    }

    /// One of the grades in it, to show in a message.
    pub fn example(&self) -> Option<Grade> {
        self.0.first()?.first().copied()
    }
}

impl Needs<'_> {
    /// Sets earlier searches aside, so that a memo can keep whether this one was cut short.
    pub fn begin_search(&self) -> bool {
        self.is_cut_short.replace(false)
    }

    /// Takes what [`Needs::begin_search`] gave.
    pub fn end_search(&self, was_cut_short: bool) -> bool {
        let is_cut_short = self.is_cut_short.get();
        self.note_cut_short(was_cut_short);
        is_cut_short
    }

    pub fn note_cut_short(&self, is_cut_short: bool) {
        self.is_cut_short
            .set(self.is_cut_short.get() || is_cut_short);
    }

    pub fn nothing(&self, kind: Kind) -> Need {
        Need::at_least(Some(self.algebra.zero(kind)))
    }

    pub fn is_met(&self, need: &Need, supply: Grade) -> bool {
        need.is_met_by(self.algebra, supply)
    }

    /// Whether whatever meets `strong` meets `weak`.
    pub fn covers(&self, strong: &Need, weak: &Need) -> bool {
        strong
            .alternatives()
            .all(|strong| weak.alternatives().any(|weak| self.implies(strong, weak)))
    }

    pub fn any_of(&self, grades: impl IntoIterator<Item = Grade>) -> Need {
        self.choice(grades.into_iter().map(|grade| smallvec![grade]))
    }

    pub fn either(&self, left: &Need, right: &Need) -> Need {
        self.choice(left.0.iter().chain(&right.0).cloned())
    }

    pub fn both(&self, left: &Need, right: &Need) -> Need {
        if left == right {
            return left.clone();
        }
        self.pairwise(left, right, |left, right| {
            self.paths(left.iter().chain(right).copied())
        })
    }

    pub fn sum(&self, left: &Need, right: &Need) -> Need {
        self.pairwise(left, right, |left, right| {
            self.paths(left.iter().flat_map(|&left| {
                right
                    .iter()
                    .map(move |&right| self.algebra.sum(left, right))
            }))
        })
    }

    /// Changes every grade. An alternative with a grade that has no image is lost.
    pub fn map(&self, need: &Need, change: impl Fn(Grade) -> Option<Grade>) -> Need {
        self.choice(need.alternatives().filter_map(|paths| {
            self.paths(
                paths
                    .iter()
                    .map(|&grade| change(grade))
                    .collect::<Option<Alternative>>()?,
            )
        }))
    }

    /// The same, any number of times.
    pub fn repeated(&self, need: &Need) -> Need {
        self.map(need, |grade| {
            self.algebra
                .limit(grade)
                .or_else(|| self.algebra.unrestricted(grade.kind()?))
        })
    }

    /// Any grade but zero. The unknown grades may be tested freely.
    pub fn non_zero(&self, kind: Kind) -> Need {
        match kind {
            Kind::Nat => Need::at_least(Some(Grade::ONE)),
            Kind::User(id) => self.any_of(
                self.algebra
                    .elements(id)
                    .grades
                    .iter()
                    .copied()
                    .filter(|&grade| !self.algebra.is_zero(grade)),
            ),
            Kind::Triv | Kind::Poly | Kind::Opaque => self.nothing(kind),
        }
    }

    /// A use of a variable is never free.
    pub fn lifted(&self, need: Need, kind: Kind) -> Need {
        let is_free = need
            .alternatives()
            .any(|paths| paths.iter().all(|&grade| self.algebra.is_zero(grade)));
        if is_free { self.non_zero(kind) } else { need }
    }

    fn pairwise(
        &self,
        left: &Need,
        right: &Need,
        combine: impl Fn(&[Grade], &[Grade]) -> Option<Alternative>,
    ) -> Need {
        self.choice(left.alternatives().flat_map(|left| {
            right
                .alternatives()
                .filter_map(|right| combine(left, right))
        }))
    }

    fn implies(&self, strong: &[Grade], weak: &[Grade]) -> bool {
        weak.iter()
            .all(|&weak| strong.iter().any(|&strong| self.algebra.leq(weak, strong)))
    }

    /// Keeps the weakest alternatives.
    fn choice(&self, alternatives: impl Iterator<Item = Alternative>) -> Need {
        let mut kept: SmallVec<[Alternative; 1]> = SmallVec::new();
        for alternative in alternatives {
            if !kept.iter().any(|known| self.implies(&alternative, known)) {
                kept.retain(|known| !self.implies(known, &alternative));
                if kept.len() < MAX_ALTERNATIVES {
                    kept.push(alternative)
                } else {
                    self.is_cut_short.set(true)
                }
            }
        }
        Need(kept)
    }

    /// Keeps the greatest grades.
    fn paths(&self, grades: impl IntoIterator<Item = Grade>) -> Option<Alternative> {
        let algebra = self.algebra;
        let mut kept = Alternative::new();
        for grade in grades {
            if !kept.iter().any(|&known| algebra.leq(grade, known)) {
                kept.retain(|&mut known| !algebra.leq(known, grade));
                kept.push(grade);
            }
        }
        if kept.len() == 1 {
            return Some(kept);
        }
        // Where one plus one is one, every grade absorbs itself, and the sum is exactly the join.
        let kind = kept.first()?.kind()?;
        if algebra
            .coerce(Grade::ONE, kind)
            .is_some_and(|one| algebra.is_copyable(one))
        {
            return Some(smallvec![
                kept.into_iter()
                    .reduce(|left, right| algebra.sum(left, right))?
            ]);
        }
        if kept.len() > MAX_PATHS {
            self.is_cut_short.set(true);
            return Some(smallvec![algebra.unrestricted(kind)?]);
        }
        Some(kept)
    }
}
