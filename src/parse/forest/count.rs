//! The exact number of parses in a forest.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigUint;

use super::{EdgeId, Packed};
use crate::parse::budget::{Budget, Flow, Halt};
use crate::parse::tables::Id;

/// The most bits in a count. Only empty categories that multiply each other get near it.
pub(crate) const MAX_COUNT_BITS: u64 = 1 << 18;

/// A number of parses: an integer of any size, or infinite.
///
/// It is displayed in decimal digits, or as `inf`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(Option<BigUint>);

impl Count {
    pub(crate) const ZERO: Self = Self(Some(BigUint::ZERO));

    /// Whether the sentence is rejected.
    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// Whether a parse can use a cycle of rules.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// A key that sorts counts by their size.
    pub(crate) fn size(&self) -> (bool, Option<&BigUint>) {
        (self.is_infinite(), self.0.as_ref())
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(number) => number.fmt(f),
            None => f.pad("inf"),
        }
    }
}

/// The number of an edge's derivations. Nearly all are well below 2¹²⁷ and stand here as they are.
/// A larger one has the top bit set, and is an index into its [`Arithmetic`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally(u128);

impl Tally {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const INFINITE: Self = Self(u128::MAX);
    const LARGE: u128 = 1 << 127;

    /// The number, if it is below 2⁶³.
    #[inline]
    pub fn small(self) -> Option<u64> {
        (self.0 >> 63 == 0).then_some(self.0 as u64)
    }
}

impl From<u64> for Tally {
    #[inline(always)]
    fn from(number: u64) -> Self {
        Self(number.into())
    }
}

/// Adds and multiplies tallies, and keeps the large ones.
#[derive(Debug, Default)]
pub(crate) struct Arithmetic {
    large: Vec<BigUint>,
    /// The work on large numbers that no budget has been told of yet.
    work: usize,
    bytes: usize,
    is_too_large: bool,
}

impl Arithmetic {
    /// Adds `a * b` to `sum`, where neither factor is zero.
    ///
    /// A large sum grows in place. So a sum must start from zero, and not as a copy of another.
    #[inline(always)]
    pub fn add_product(&mut self, sum: &mut Tally, a: Tally, b: Tally) {
        // The product and the sum are then both below 2¹²⁶.
        if (a.0 | b.0 | sum.0 >> 63) >> 63 == 0 {
            sum.0 += u128::from(a.0 as u64) * u128::from(b.0 as u64);
        } else {
            *sum = self.with_product(*sum, a, b);
        }
    }

    #[inline(never)]
    fn with_product(&mut self, sum: Tally, a: Tally, b: Tally) -> Tally {
        // This test is much quicker than a multiplication that checks for overflow.
        let fits = a.0.leading_zeros() + b.0.leading_zeros() > 128;
        let small = fits.then(|| a.0 * b.0).and_then(|product| product.checked_add(sum.0));
        if let Some(small) = small.filter(|&small| small < Tally::LARGE) {
            return Tally(small);
        }
        if [sum, a, b].contains(&Tally::INFINITE) {
            return Tally::INFINITE;
        }
        let (a, b) = (self.number(a), self.number(b));
        if a.bits() + b.bits() > MAX_COUNT_BITS {
            self.is_too_large = true;
            return Tally::INFINITE;
        }
        let product = &*a * &*b;
        self.work += 30 + (product.bits() as usize / 128).pow(2);
        if let Some(index) = sum.0.checked_sub(Tally::LARGE) {
            self.large[index as usize] += product;
            return sum;
        }
        self.bytes += 48 + product.bits() as usize / 8;
        self.large.push(product + sum.0);
        Tally(Tally::LARGE | (self.large.len() - 1) as u128)
    }

    fn number(&self, tally: Tally) -> Cow<'_, BigUint> {
        match tally.0.checked_sub(Tally::LARGE) {
            Some(index) => Cow::Borrowed(&self.large[index as usize]),
            None => Cow::Owned(tally.0.into()),
        }
    }

    pub fn count(&self, tally: Tally) -> Count {
        Count((tally != Tally::INFINITE).then(|| self.number(tally).into_owned()))
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The work on large numbers since the last call. It fails if one has passed the limit.
    pub fn take_work(&mut self) -> Flow<usize> {
        if self.is_too_large { Err(Halt::Count) } else { Ok(std::mem::take(&mut self.work)) }
    }
}

impl Packed {
    /// The number of parses, in a forest that stores all its nodes.
    pub(crate) fn count(&self, budget: &Budget) -> Flow<Count> {
        let (mut arithmetic, mut total) = (Arithmetic::default(), Tally::ZERO);
        let tallies = self.tallies(&self.roots, &mut arithmetic, budget)?;
        for root in &self.roots {
            arithmetic.add_product(&mut total, tallies[root.index()], Tally::ONE);
        }
        arithmetic.take_work().map(|_| arithmetic.count(total))
    }

    /// By node, the tallies of the stored `nodes` and of all that they are built from.
    ///
    /// Each node has a finite derivation. So one that reaches a cycle has infinitely many.
    pub(crate) fn tallies(
        &self,
        nodes: &[EdgeId],
        arithmetic: &mut Arithmetic,
        budget: &Budget,
    ) -> Flow<Vec<Tally>> {
        // Zero means that a node has not been entered. One on the path counts as infinite, which
        // is right for any link below it that leads back to it.
        let mut tallies = vec![Tally::ZERO; if nodes.is_empty() { 0 } else { self.stored_count() }];
        let enter = |node: EdgeId, tallies: &mut [Tally]| {
            tallies[node.index()] = Tally::INFINITE;
            (node, self.cursor(node), Tally((!self.has_links(node)).into()))
        };
        let (mut path, mut turns) = (Vec::new(), 0_usize);
        for &node in nodes {
            if tallies[node.index()] == Tally::ZERO {
                path.push(enter(node, &mut tallies));
            }
            while let Some((node, cursor, sum)) = path.last_mut() {
                turns += 1;
                if turns.is_multiple_of(4096) {
                    budget.check_time()?;
                }
                let Some((link, older)) = self.at(*cursor) else {
                    tallies[node.index()] = *sum;
                    path.pop();
                    continue;
                };
                let parts = link.parts();
                let [a, b] = parts.map(|part| part.map_or(Tally::ONE, |it| tallies[it.index()]));
                if a == Tally::ZERO || b == Tally::ZERO {
                    let part = parts[usize::from(a != Tally::ZERO)];
                    path.extend(part.map(|part| enter(part, &mut tallies)));
                } else {
                    arithmetic.add_product(sum, a, b);
                    *cursor = older;
                }
            }
        }
        Ok(tallies)
    }
}
