//! The kinds of number that parses are counted in.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::parse::forest::MAX_COUNT_BITS;

/// The default is zero. Each operation tells whether its result fits; if not, that is garbage.
pub(super) trait Number: Clone + Default + From<u64> + From<u128> {
    fn is_zero(&self) -> bool;
    fn to_u64(&self) -> Option<u64>;
    #[must_use]
    fn add(&mut self, other: &Self) -> bool;
    #[must_use]
    fn add_product(&mut self, a: &Self, b: &Self) -> bool;
    /// About how many nanoseconds a product of this size takes.
    fn cost(&self) -> usize;
}

impl Number for u128 {
    #[inline]
    fn to_u64(&self) -> Option<u64> {
        (*self).try_into().ok()
    }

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
    fn to_u64(&self) -> Option<u64> {
        self.try_into().ok()
    }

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

impl From<u128> for Derivable {
    fn from(count: u128) -> Self {
        Self(count > 0)
    }
}

impl Number for Derivable {
    fn to_u64(&self) -> Option<u64> {
        Some(self.0.into())
    }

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

/// Set in a place of [`Counts`] that holds the index of a large count.
const LARGE: u64 = 1 << 63;

/// A list of counts, most of them in 8 bytes, so that more of it stays in the cache.
#[derive(Default)]
pub(super) struct Counts<N> {
    places: Vec<u64>,
    large: Vec<N>,
}

impl<N: Number> Counts<N> {
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn bytes(&self) -> usize {
        self.places.len() * 8 + self.large.len() * 3 * size_of::<N>()
    }

    #[inline]
    pub fn push(&mut self, count: N) {
        let small = count.to_u64().filter(|&small| small < LARGE);
        self.places.push(small.unwrap_or_else(|| {
            self.large.push(count);
            LARGE | (self.large.len() - 1) as u64
        }));
    }

    /// Adds the product of the counts at two places to `sum`.
    #[inline]
    #[must_use]
    pub fn add_product_to(&self, sum: &mut N, a: u32, b: u32) -> bool {
        let [a, b] = [self.places[a as usize], self.places[b as usize]];
        if (a | b) < LARGE {
            return sum.add(&N::from(u128::from(a) * u128::from(b)));
        }
        let get = |place: u64| match place.checked_sub(LARGE) {
            Some(index) => Cow::Borrowed(&self.large[index as usize]),
            None => Cow::Owned(N::from(place)),
        };
        sum.add_product(&get(a), &get(b))
    }
}
