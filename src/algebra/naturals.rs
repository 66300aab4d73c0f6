//! Exact arithmetic on counts. It is the only grade arithmetic that does not run in the JVM.

use super::Grade;
use num_bigint::BigUint;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Naturals {
    large: Mutex<(Vec<BigUint>, FxHashMap<BigUint, u32>)>,
}

impl Naturals {
    pub fn grade(&self, count: BigUint) -> Grade {
        if let Ok(small) = u32::try_from(&count) {
            return Grade::Nat(small);
        }
        let (counts, numbers) = &mut *self.large.lock();
        Grade::LargeNat(*numbers.entry(count).or_insert_with_key(|count| {
            counts.push(count.clone());
            counts.len() as u32 - 1
        }))
    }

    pub fn count(&self, grade: Grade) -> Option<BigUint> {
        match grade {
            Grade::Nat(count) => Some(count.into()),
            Grade::LargeNat(number) => self.large.lock().0.get(number as usize).cloned(),
            _ => None,
        }
    }

    pub fn sum(&self, left: Grade, right: Grade) -> Grade {
        self.combine(left, right, u32::checked_add, |left, right| left + right)
    }

    pub fn product(&self, left: Grade, right: Grade) -> Grade {
        self.combine(left, right, u32::checked_mul, |left, right| left * right)
    }

    /// The least count whose product with `divisor`, which is not zero, is at least `dividend`.
    pub fn quotient(&self, dividend: Grade, divisor: Grade) -> Grade {
        let small = |dividend: u32, divisor| Some(dividend.div_ceil(divisor));
        self.combine(dividend, divisor, small, |dividend, divisor| {
            (dividend + &divisor - 1u32) / divisor
        })
    }

    fn combine(
        &self,
        left: Grade,
        right: Grade,
        small: fn(u32, u32) -> Option<u32>,
        large: fn(BigUint, BigUint) -> BigUint,
    ) -> Grade {
        if let (Grade::Nat(left), Grade::Nat(right)) = (left, right)
            && let Some(result) = small(left, right)
        {
            return Grade::Nat(result);
        }
        self.count(left)
            .zip(self.count(right))
            .map_or(Grade::Error, |(left, right)| self.grade(large(left, right)))
    }
}
