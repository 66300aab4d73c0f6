//! One algebra over all kinds: order, sum and product across kinds, and the unrestricted grade.
//! Grades of the user's kinds are numbers here, and [`GradeCode`] computes with them.

mod axioms;
mod code;
mod debts;
mod domain;
mod elements;
mod laws;
mod naturals;
mod receivers;
mod recent;
mod refinement;
mod symbolic;

pub use axioms::ZERO_IS_LEAST;
pub use code::{Call, Failure, Fault, GradeCode};

pub use debts::MAX_LISTED_COUNT;
pub use domain::{Domain, Effort, Extent};
pub use laws::{Counterexample, Trial};
pub use receivers::least_count;
pub use refinement::{Hom, Refinement, RefinementError};

use code::Memo;
use elements::Elements;
use naturals::Naturals;
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};

/// A program may have this many kinds.
pub const MAX_KINDS: usize = 256;

/// Equal grades of one kind are equal values of this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grade {
    Nat(u32),
    /// A count past `u32`, by its number in a table.
    LargeNat(u32),
    User(KindId, u32),
    Triv,
    /// What ungraded code supplies and demands.
    Top,
    /// So many times the unknown grade of a `@Poly` method; `u32::MAX` for any number of times.
    Poly(u32),
    /// The unknown copyable grade of a type variable, or its zero.
    Opaque(bool),
    /// Stands for a grade that has been reported as wrong. It fits everywhere.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Nat,
    User(KindId),
    Triv,
    Poly,
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct KindId(pub u16);

pub struct Algebra {
    memo: Memo,
    naturals: Naturals,
    refinement: Refinement,
    kinds: Vec<UserKind>,
    /// The grades that the program names; searches start from them.
    named: Vec<Grade>,
    may_owe: OnceLock<bool>,
}

struct UserKind {
    name: String,
    top: OnceLock<Option<Grade>>,
    elements: OnceLock<Elements>,
    has_debts: OnceLock<bool>,
    at_most_once: OnceLock<Option<Grade>>,
}

impl Grade {
    pub const ZERO: Grade = Grade::Nat(0);
    pub const ONE: Grade = Grade::Nat(1);
    /// The grade of a `@Poly` value in a body that copies it.
    pub const POLY_COPIES: Grade = Grade::Poly(u32::MAX);

    /// `Top` and `Error` belong to no kind.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Grade::Nat(_) | Grade::LargeNat(_) => Some(Kind::Nat),
            Grade::User(kind, _) => Some(Kind::User(kind)),
            Grade::Triv => Some(Kind::Triv),
            Grade::Poly(_) => Some(Kind::Poly),
            Grade::Opaque(_) => Some(Kind::Opaque),
            Grade::Top | Grade::Error => None,
        }
    }

    pub fn is_symbolic(self) -> bool {
        matches!(self, Grade::Poly(_) | Grade::Opaque(_))
    }
}

impl KindId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Algebra {
    /// Without `code` there are no kinds but `Nat` and `Triv`.
    pub fn new(code: Option<Arc<dyn GradeCode>>, kind_names: Vec<String>) -> Algebra {
        let kind = |name| UserKind {
            name,
            top: OnceLock::new(),
            elements: OnceLock::new(),
            has_debts: OnceLock::new(),
            at_most_once: OnceLock::new(),
        };
        let kinds = kind_names.into_iter().map(kind).collect();
        Algebra {
            memo: Memo::new(code),
            naturals: Naturals::default(),
            refinement: Refinement::default(),
            kinds,
            named: Vec::new(),
            may_owe: OnceLock::new(),
        }
    }

    /// Completes the algebra, once the program's grades are known. Only kinds in `refinement` take
    /// part.
    pub fn connect(&mut self, refinement: Refinement, named: Vec<Grade>) {
        (self.refinement, self.named) = (refinement, named);
    }

    pub fn refinement(&self) -> &Refinement {
        &self.refinement
    }

    /// `Nat`, then the user's kinds, then `Triv`.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        [Kind::Nat]
            .into_iter()
            .chain(self.refinement.kinds().map(Kind::User))
            .chain([Kind::Triv])
    }

    /// Every call of grade code that went wrong so far.
    pub fn failures(&self) -> Vec<Failure> {
        self.memo.failures()
    }

    pub fn natural(&self, count: BigUint) -> Grade {
        self.naturals.grade(count)
    }

    pub fn count(&self, grade: Grade) -> Option<BigUint> {
        self.naturals.count(grade)
    }

    pub fn zero(&self, kind: Kind) -> Grade {
        match kind {
            Kind::Nat => Grade::ZERO,
            Kind::User(kind) => self.memo.grade(kind, Call::Zero(kind)),
            Kind::Triv => Grade::Triv,
            Kind::Poly => Grade::Poly(0),
            Kind::Opaque => Grade::Opaque(false),
        }
    }

    /// Each kind's zero counts, except the only grade of `Triv`.
    pub fn is_zero(&self, grade: Grade) -> bool {
        grade
            .kind()
            .is_some_and(|kind| kind != Kind::Triv && grade == self.zero(kind))
    }

    /// The least kind that both refine.
    pub fn common_kind(&self, left: Kind, right: Kind) -> Kind {
        match (left, right) {
            _ if left == right => left,
            (Kind::Nat, other) | (other, Kind::Nat) => other,
            (Kind::User(left), Kind::User(right)) => self
                .refinement
                .join(left, right)
                .map_or(Kind::Triv, Kind::User),
            _ => Kind::Triv,
        }
    }

    /// The least grade of `kind` that meets the demand `grade`, if any does.
    pub fn coerce(&self, grade: Grade, kind: Kind) -> Option<Grade> {
        match (grade, kind) {
            _ if grade.kind() == Some(kind) => Some(grade),
            (_, Kind::Triv) => Some(Grade::Triv),
            (Grade::ZERO | Grade::Poly(0) | Grade::Opaque(false) | Grade::Error, _) => {
                Some(self.zero(kind))
            }
            (Grade::Top | Grade::Poly(_) | Grade::Opaque(_), _) => self.unrestricted(kind),
            (Grade::Nat(_) | Grade::LargeNat(_), Kind::User(kind)) => {
                Some(self.sum_of_ones(grade, kind))
            }
            (Grade::User(from, _), Kind::User(to)) => Some(
                self.refinement
                    .path(from, to)?
                    .iter()
                    .fold(grade, |grade, &hom| self.apply(hom, grade)),
            ),
            _ => None,
        }
    }

    pub fn apply(&self, hom: Hom, grade: Grade) -> Grade {
        match grade {
            Grade::User(_, number) => self.memo.grade(hom.to, Call::Apply(hom, number)),
            _ => Grade::Error,
        }
    }

    /// Whether `supply` meets `demand`. A count demands every count up to it, since it may be wasted.
    pub fn leq(&self, demand: Grade, supply: Grade) -> bool {
        if let (Grade::Nat(demand), Grade::Nat(supply)) = (demand, supply) {
            return demand <= supply;
        }
        let Some(kind) = supply.kind() else {
            return true;
        };
        if let (Some(Kind::Nat), Kind::User(id)) = (demand.kind(), kind)
            && self.has_debts(kind)
        {
            let counts = self.counts_up_to(demand, id);
            return counts.is_some_and(|all| all.iter().all(|&count| self.leq(count, supply)));
        }
        match (self.coerce(demand, kind), supply) {
            (None, _) => false,
            (Some(Grade::User(kind, left)), Grade::User(_, right)) => {
                self.memo.holds(Call::Leq(kind, left, right))
            }
            (Some(Grade::Poly(left)), Grade::Poly(right)) => left <= right,
            (Some(Grade::Opaque(left)), Grade::Opaque(right)) => left <= right,
            (Some(Grade::Triv | Grade::Error), _) => true,
            (Some(count), _) => self.count(count) <= self.count(supply),
        }
    }

    pub fn same(&self, left: Grade, right: Grade) -> bool {
        left == right || (self.leq(left, right) && self.leq(right, left))
    }

    pub fn sum(&self, left: Grade, right: Grade) -> Grade {
        match (left, right) {
            (Grade::Error, _) | (_, Grade::Error) => Grade::Error,
            (Grade::ZERO, other) | (other, Grade::ZERO) => other,
            (Grade::Top, _) | (_, Grade::Top) => Grade::Top,
            _ if left.is_symbolic() || right.is_symbolic() => symbolic::sum(left, right),
            _ => self.in_common_kind(left, right, Call::Sum, Naturals::sum),
        }
    }

    /// Receiver times field. Where a symbolic grade leaves doubt the result errs upwards, as a
    /// demand should.
    pub fn mult(&self, left: Grade, right: Grade) -> Grade {
        match (left, right) {
            (Grade::Error, _) | (_, Grade::Error) => Grade::Error,
            (Grade::ZERO, _) | (_, Grade::ZERO) => Grade::ZERO,
            _ if left.is_symbolic() || right.is_symbolic() => {
                symbolic::product(left, right).unwrap_or(Grade::Top)
            }
            (Grade::Top, other) | (other, Grade::Top) if self.is_zero(other) => other,
            (Grade::Top, other) | (other, Grade::Top) => {
                let Some(top) = other.kind().and_then(|kind| self.unrestricted(kind)) else {
                    return Grade::Top;
                };
                let product = if left == Grade::Top {
                    self.mult(top, right)
                } else {
                    self.mult(left, top)
                };
                if product == top { Grade::Top } else { product }
            }
            _ => self.in_common_kind(left, right, Call::Mult, Naturals::product),
        }
    }

    /// Like [`Algebra::mult`], but errs downwards, as a supply should.
    pub fn supply_through(&self, receiver: Grade, field: Grade) -> Grade {
        match self.mult(receiver, field) {
            Grade::Top if receiver.is_symbolic() && self.leq(Grade::ONE, field) => receiver,
            Grade::Top if field.is_symbolic() && self.leq(Grade::ONE, receiver) => field,
            Grade::Top if receiver.is_symbolic() || field.is_symbolic() => Grade::ZERO,
            product => product,
        }
    }

    /// Whether a value of this grade may go into ungraded code.
    pub fn is_unrestricted(&self, grade: Grade) -> bool {
        self.leq(Grade::Top, grade)
    }

    /// Whether a value of this grade may pay for one use. An unknown grade may.
    pub fn may_pay_once(&self, grade: Grade) -> bool {
        !self.is_zero(grade) && (grade.is_symbolic() || self.fits(Grade::ONE, grade))
    }

    pub fn is_copyable(&self, grade: Grade) -> bool {
        self.leq(self.sum(grade, grade), grade)
    }

    /// A container may copy what it holds, and drop it.
    pub fn suits_contents(&self, grade: Grade) -> bool {
        self.is_copyable(grade) && !self.is_owed(grade)
    }

    pub fn kind_name(&self, kind: Kind) -> &str {
        match kind {
            Kind::Nat => "Nat",
            Kind::User(kind) => &self.kinds[kind.index()].name,
            Kind::Triv => "Triv",
            Kind::Poly => "@Poly",
            Kind::Opaque => "a type variable",
        }
    }

    pub fn name(&self, grade: Grade) -> String {
        match grade {
            Grade::Nat(_) | Grade::LargeNat(_) => self.count(grade).unwrap_or_default().to_string(),
            Grade::User(kind, number) => self
                .memo
                .name(kind, number)
                .unwrap_or_else(|| format!("a {}", self.kind_name(Kind::User(kind)))),
            Grade::Triv => "Triv".into(),
            Grade::Top => "unrestricted".into(),
            Grade::Poly(0) | Grade::Opaque(false) => "0".into(),
            Grade::Poly(1) => "@Poly".into(),
            Grade::Poly(u32::MAX) => "@Poly without limit".into(),
            Grade::Poly(times) => format!("{times} times @Poly"),
            Grade::Opaque(true) => "the type argument's grade".into(),
            Grade::Error => "an unknown grade".into(),
        }
    }

    fn in_common_kind(
        &self,
        left: Grade,
        right: Grade,
        call: fn(KindId, u32, u32) -> Call,
        natively: fn(&Naturals, Grade, Grade) -> Grade,
    ) -> Grade {
        let (Some(left_kind), Some(right_kind)) = (left.kind(), right.kind()) else {
            return Grade::Error;
        };
        match self.common_kind(left_kind, right_kind) {
            Kind::Nat => natively(&self.naturals, left, right),
            kind @ Kind::User(id) => match (self.coerce(left, kind), self.coerce(right, kind)) {
                (Some(Grade::User(_, left)), Some(Grade::User(_, right))) => {
                    self.memo.grade(id, call(id, left, right))
                }
                _ => Grade::Error,
            },
            _ => Grade::Triv,
        }
    }

    /// The image of a count, by doubling.
    fn sum_of_ones(&self, count: Grade, kind: KindId) -> Grade {
        let one = self.memo.grade(kind, Call::One(kind));
        if count == Grade::ONE {
            return one;
        }
        let count = self.count(count).unwrap_or_default();
        (0..count.bits().saturating_sub(1))
            .rev()
            .fold(one, |total, bit| {
                let doubled = self.sum(total, total);
                if count.bit(bit) {
                    self.sum(doubled, one)
                } else {
                    doubled
                }
            })
    }
}
