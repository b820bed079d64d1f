//! The exact number of parses in a forest.

use std::fmt;
use std::time::Instant;

use num_bigint::BigUint;

use super::packed::Cursor;
use super::{EdgeId, Packed};
use crate::base::interrupt;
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

    pub(crate) fn finite(number: BigUint) -> Self {
        Self(Some(number))
    }

    /// Whether the sentence is rejected.
    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// Whether a parse can use a cycle of rules.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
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

/// Why there is no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Uncounted {
    TooLarge,
    OutOfTime,
}

trait Number: Clone + PartialEq + From<u8> {
    /// Adds `a * b`, unless that is too large.
    fn add_product(&mut self, a: &Self, b: &Self) -> Option<()>;
}

impl Number for u128 {
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) -> Option<()> {
        let small = (a | b) >> 64 == 0;
        let product =
            if small { u128::from(*a as u64) * u128::from(*b as u64) } else { a.checked_mul(*b)? };
        *self = self.checked_add(product)?;
        Some(())
    }
}

impl Number for BigUint {
    fn add_product(&mut self, a: &Self, b: &Self) -> Option<()> {
        (a.bits() + b.bits() <= MAX_COUNT_BITS).then(|| *self += a * b)
    }
}

impl Packed {
    pub(crate) fn count(&self, deadline: Option<Instant>) -> Result<Count, Uncounted> {
        match self.sum::<u128>(deadline) {
            Err(Uncounted::TooLarge) => self.sum(deadline).map(Count),
            small => small.map(|count| Count(count.map(BigUint::from))),
        }
    }

    /// Sums from the roots down. Each node has a finite derivation, so any cycle on the way is of use.
    fn sum<N: Number>(&self, deadline: Option<Instant>) -> Result<Option<N>, Uncounted> {
        let (zero, one) = (N::from(0), N::from(1));
        let nodes = if self.roots.is_empty() { 0 } else { self.cursors.len() };
        // The count 0 means "not yet", and a node that has it though it was entered is on the path.
        let (mut counts, mut entered) = (vec![zero.clone(); nodes], vec![false; nodes]);
        let (mut total, mut path, mut turns) = (zero.clone(), Vec::new(), 0_usize);
        let mut look_at_clock = || {
            turns += 1;
            let is_late = turns.is_multiple_of(256) && interrupt::is_due(deadline);
            if is_late { Err(Uncounted::OutOfTime) } else { Ok(()) }
        };
        let start = |node: usize| {
            let cursor = self.cursors[node];
            (node, cursor, N::from(u8::from(cursor.left == 0)))
        };
        for (node, mut cursor, mut sum) in self.dense_order().map(Id::index).map(start) {
            look_at_clock()?;
            if self.add_links(&mut cursor, &mut sum, &counts) == Ok(None) {
                counts[node] = sum;
            }
        }
        for root in self.roots.iter().map(|&root| root.index()) {
            if counts[root] == zero {
                entered[root] = true;
                path.push(start(root));
            }
            while let Some((node, cursor, sum)) = path.last_mut() {
                look_at_clock()?;
                match self.add_links(cursor, sum, &counts)? {
                    Some(part) if std::mem::replace(&mut entered[part], true) => return Ok(None),
                    Some(part) => path.push(start(part)),
                    None => {
                        std::mem::swap(&mut counts[*node], sum);
                        path.pop();
                    }
                }
            }
            total.add_product(&counts[root], &one).ok_or(Uncounted::TooLarge)?;
        }
        Ok(Some(total))
    }

    /// Adds the links from `cursor` on to `sum`, up to one with a part that has no count yet.
    #[inline]
    fn add_links<N: Number>(
        &self,
        cursor: &mut Cursor,
        sum: &mut N,
        counts: &[N],
    ) -> Result<Option<usize>, Uncounted> {
        let (zero, one) = (N::from(0), N::from(1));
        let count = |part: Option<EdgeId>| part.map_or(&one, |part| &counts[part.index()]);
        while cursor.left > 0 {
            let (links, older) = self.block(*cursor);
            for (done, link) in links.iter().rev().enumerate() {
                let [left, right] = link.parts();
                let (a, b) = (count(left), count(right));
                if *a == zero || *b == zero {
                    *cursor = cursor.back(done);
                    return Ok(if *a == zero { left } else { right }.map(Id::index));
                }
                sum.add_product(a, b).ok_or(Uncounted::TooLarge)?;
            }
            *cursor = older;
        }
        Ok(None)
    }
}
