//! Kinds whose zero is not the least grade, so that a value may have to be used.

use super::{Algebra, Call, Grade, Kind, KindId};

/// Counts up to here are tried one by one.
pub const MAX_LISTED_COUNT: u32 = 16;

impl Algebra {
    /// Whether the factory says that its zero is not least.
    pub fn has_debts(&self, kind: Kind) -> bool {
        let Kind::User(id) = kind else { return false };
        *self.kinds[id.index()]
            .has_debts
            .get_or_init(|| !self.memo.holds(Call::IsZeroLeast(id)))
    }

    /// Whether any kind of the program has debts.
    pub fn may_owe(&self) -> bool {
        *self
            .may_owe
            .get_or_init(|| self.kinds().any(|kind| self.has_debts(kind)))
    }

    pub fn kind_with_debts(&self, grade: Grade) -> Option<Kind> {
        grade.kind().filter(|&kind| self.has_debts(kind))
    }

    /// Whether a value of this grade may not be dropped.
    pub fn is_owed(&self, grade: Grade) -> bool {
        self.kind_with_debts(grade)
            .is_some_and(|kind| !self.leq(self.zero(kind), grade))
    }

    /// Whether the grade is the one of a kind with debts.
    pub fn is_one_sure_use(&self, grade: Grade) -> bool {
        self.kind_with_debts(grade)
            .is_some_and(|kind| self.coerce(Grade::ONE, kind) == Some(grade))
    }

    /// Grades of a kind with debts that between them cover every count from zero to `most`.
    pub fn counts_up_to(&self, most: Grade, kind: KindId) -> Option<Vec<Grade>> {
        let own = Kind::User(kind);
        match (most, self.at_most_once(kind)) {
            (Grade::Nat(most @ ..=MAX_LISTED_COUNT), _) => (0..=most)
                .map(|count| self.coerce(Grade::Nat(count), own))
                .collect(),
            (_, Some(optional)) => Some(vec![self.mult(most, optional)]),
            (_, None) => self.unrestricted(own).map(|any| vec![any]),
        }
    }

    /// Whether `part` is not too much for `whole`, though it may be too little.
    pub fn fits(&self, part: Grade, whole: Grade) -> bool {
        let Some(kind @ Kind::User(id)) = self.kind_with_debts(whole) else {
            return self.leq(part, whole);
        };
        let Some(part) = self.coerce(part, kind) else {
            return false;
        };
        if self.leq(part, whole) {
            return true;
        }
        if let Some(optional) = self.at_most_once(id) {
            return self.leq(part, self.mult(optional, whole));
        }
        let counts = (1..=MAX_LISTED_COUNT).map(Grade::Nat);
        let mut rests = [whole].into_iter().chain(counts).chain(self.known(id));
        rests.any(|rest| self.leq(self.sum(part, rest), whole))
    }

    /// A grade that allows no use and one use, but not two.
    fn at_most_once(&self, kind: KindId) -> Option<Grade> {
        let allows = |grade, count| {
            self.coerce(Grade::Nat(count), Kind::User(kind))
                .is_some_and(|count| self.leq(count, grade))
        };
        let is_it = |&grade: &Grade| allows(grade, 0) && allows(grade, 1) && !allows(grade, 2);
        *self.kinds[kind.index()].at_most_once.get_or_init(|| {
            let found = self.known(kind).filter(is_it);
            found.reduce(|least, other| if self.leq(other, least) { other } else { least })
        })
    }

    /// The grades of the kind that need no search.
    fn known(&self, kind: KindId) -> impl Iterator<Item = Grade> {
        let named = self.named.iter().copied();
        self.listed(kind)
            .into_iter()
            .chain(self.memo.grades(Call::Samples(kind)))
            .chain(named.filter(move |grade| grade.kind() == Some(Kind::User(kind))))
    }
}
