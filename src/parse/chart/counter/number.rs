//! The kinds of number that parses are counted in.

use num_bigint::BigUint;

use crate::parse::forest::MAX_COUNT_BITS;

/// The default is zero. Each operation tells whether its result fits; if not, that is garbage.
pub(super) trait Number: Clone + Default + From<u64> {
    fn is_zero(&self) -> bool;
    #[must_use]
    fn add(&mut self, other: &Self) -> bool;
    #[must_use]
    fn add_product(&mut self, a: &Self, b: &Self) -> bool;
    /// About how many nanoseconds a product of this size takes.
    fn cost(&self) -> usize;
}

impl Number for u128 {
    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0
    }

    #[inline]
    fn add(&mut self, other: &Self) -> bool {
        let overflows;
        (*self, overflows) = self.overflowing_add(*other);
        !overflows
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) -> bool {
        if (a | b) >> 64 == 0 {
            return Number::add(self, &(u128::from(*a as u64) * u128::from(*b as u64)));
        }
        a.checked_mul(*b).is_some_and(|product| Number::add(self, &product))
    }

    #[inline]
    fn cost(&self) -> usize {
        3
    }
}

impl Number for BigUint {
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn add(&mut self, other: &Self) -> bool {
        *self += other;
        true
    }

    fn add_product(&mut self, a: &Self, b: &Self) -> bool {
        let fits = a.bits() + b.bits() <= MAX_COUNT_BITS;
        if fits {
            *self += a * b;
        }
        fits
    }

    fn cost(&self) -> usize {
        30 + (self.bits() as usize / 128).pow(2)
    }
}

/// Whether a count is above zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Derivable(bool);

impl From<u64> for Derivable {
    fn from(count: u64) -> Self {
        Self(count > 0)
    }
}

impl Number for Derivable {
    fn is_zero(&self) -> bool {
        !self.0
    }

    fn add(&mut self, other: &Self) -> bool {
        self.0 |= other.0;
        true
    }

    fn add_product(&mut self, a: &Self, b: &Self) -> bool {
        self.add(&Self(a.0 & b.0))
    }

    fn cost(&self) -> usize {
        8
    }
}
