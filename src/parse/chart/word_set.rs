//! Sets of word positions as bit vectors (thesis 5.2.1.1). The first word is the lowest bit.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{BitAnd, BitOr, Not};

use rustc_hash::FxBuildHasher;

use crate::grammar::precedence::Extent;
use crate::parse::budget::MAX_WORDS;
use crate::parse::forest::{NodeKind, Outline};
use crate::parse::tables::Placement;

/// A set of positions below `BITS`.
pub(super) trait WordSet:
    Copy + Eq + Hash + Debug + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    const EMPTY: Self;
    const BITS: usize;
    /// How many units of work it takes to compare two sets.
    const WORK: usize = size_of::<Self>().div_ceil(16);

    /// The positions before `end`, which may be past `BITS`.
    fn before(end: usize) -> Self;
    /// The first position, or `BITS` if there is none.
    fn start(self) -> usize;
    /// One past the last position, or 0 if there is none.
    fn end(self) -> usize;
    fn count(self) -> usize;
    /// The set with each position one further on.
    fn shifted(self) -> Self;
    fn without_first(self) -> Self;

    #[inline]
    fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline]
    fn range(start: usize, end: usize) -> Self {
        Self::before(end) & !Self::before(start)
    }

    /// The set of `position`, or none if that is past `BITS`.
    #[inline]
    fn only(position: usize) -> Self {
        Self::range(position, position + 1)
    }

    #[inline]
    fn has(self, position: usize) -> bool {
        self.overlaps(Self::only(position))
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline]
    fn within(self, other: Self) -> bool {
        !self.overlaps(!other)
    }

    /// The positions modulo 32. Two sets that overlap still do so.
    #[inline]
    fn folded(self) -> u32 {
        self.positions().fold(0, |all, position| all | 1 << (position % 32))
    }

    /// The first position of each run.
    #[inline]
    fn run_starts(self) -> Self {
        self & !self.shifted()
    }

    #[inline]
    fn is_contiguous(self) -> bool {
        self.run_starts().without_first().is_empty()
    }

    #[inline]
    fn has_more_gaps_than(self, gaps: usize) -> bool {
        let others = self.run_starts().without_first();
        match gaps {
            0 => !others.is_empty(),
            1 => !others.without_first().is_empty(),
            _ => others.count() > gaps,
        }
    }

    /// The positions that are missing between the first and the last.
    #[inline]
    fn holes(self) -> Self {
        Self::range(self.start(), self.end()) & !self
    }

    #[inline]
    fn extent(self) -> Extent {
        match self.is_empty() {
            true => Extent::default(),
            false => Extent {
                start: self.start() as u16,
                end: self.end() as u16,
                count: self.count() as u16,
            },
        }
    }

    /// The outline of a forest's node over these words.
    #[inline]
    fn outline(self, kind: NodeKind) -> Outline {
        let (start, end) = (self.start() as u16, self.end() as u16);
        // Counting bits is slow without a processor's own instruction, and most sets need none.
        let (extent, gaps) = match self.is_contiguous() {
            true => (Extent { start: start.min(end), end, count: end.saturating_sub(start) }, 0),
            false => (self.extent(), self.run_starts().count() as u16 - 1),
        };
        Outline { extent, gaps, digest: FxBuildHasher.hash_one(self) as u32, kind }
    }

    /// Whether a daughter over these words has its `place`, relative to the words `found` before.
    #[inline]
    fn stands(self, place: Placement, found: Self) -> bool {
        found.is_empty()
            || self.is_empty()
            || match place {
                Placement::Anywhere => true,
                Placement::After => found.end() <= self.start(),
                Placement::Before => self.end() <= found.start(),
                Placement::RightAfter => found.end() == self.start(),
                Placement::RightBefore => self.end() == found.start(),
                Placement::StartsLater => found.start() < self.start(),
            }
    }

    #[inline]
    fn positions(self) -> impl Iterator<Item = usize> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let next = (!rest.is_empty()).then(|| rest.start());
            rest = rest.without_first();
            next
        })
    }
}

impl WordSet for u64 {
    const EMPTY: Self = 0;
    const BITS: usize = u64::BITS as usize;

    #[inline]
    fn folded(self) -> u32 {
        (self | self >> 32) as u32
    }

    #[inline]
    fn before(end: usize) -> Self {
        if end < <Self as WordSet>::BITS { (1 << end) - 1 } else { Self::MAX }
    }

    #[inline]
    fn start(self) -> usize {
        self.trailing_zeros() as usize
    }

    #[inline]
    fn end(self) -> usize {
        (u64::BITS - self.leading_zeros()) as usize
    }

    #[inline]
    fn count(self) -> usize {
        self.count_ones() as usize
    }

    #[inline]
    fn shifted(self) -> Self {
        self << 1
    }

    #[inline]
    fn without_first(self) -> Self {
        self & self.wrapping_sub(1)
    }
}

const LIMBS: usize = MAX_WORDS / 64;

/// A set for the longest sentences.
#[derive(Clone, Copy, Debug, Eq)]
pub(super) struct Wide([u64; LIMBS]);

/// The derived one calls `memcmp`, which takes several times as long.
impl PartialEq for Wide {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |differ, (a, b)| differ | a ^ b) == 0
    }
}

impl Hash for Wide {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl BitAnd for Wide {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl BitOr for Wide {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }
}

impl Not for Wide {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|limb| !limb))
    }
}

impl WordSet for Wide {
    const EMPTY: Self = Self([0; LIMBS]);
    const BITS: usize = 64 * LIMBS;

    fn before(end: usize) -> Self {
        Self(std::array::from_fn(|i| u64::before(end.saturating_sub(64 * i))))
    }

    fn start(self) -> usize {
        self.0.iter().position(|&limb| limb != 0).map_or(Self::BITS, |i| 64 * i + self.0[i].start())
    }

    fn end(self) -> usize {
        self.0.iter().rposition(|&limb| limb != 0).map_or(0, |i| 64 * i + self.0[i].end())
    }

    fn count(self) -> usize {
        self.0.iter().map(|limb| limb.count_ones() as usize).sum()
    }

    fn shifted(self) -> Self {
        Self(std::array::from_fn(|i| {
            self.0[i] << 1 | i.checked_sub(1).map_or(0, |below| self.0[below] >> 63)
        }))
    }

    fn without_first(mut self) -> Self {
        if let Some(limb) = self.0.iter_mut().find(|limb| **limb != 0) {
            *limb = limb.without_first();
        }
        self
    }

    fn has(self, position: usize) -> bool {
        self.0.get(position / 64).is_some_and(|limb| limb >> (position % 64) & 1 == 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<W: WordSet>() {
        let top = W::BITS;
        let set = W::range(2, 4) | W::range(top / 2 - 1, top / 2 + 1) | W::only(top - 1);
        assert_eq!(set.positions().collect::<Vec<_>>(), [2, 3, top / 2 - 1, top / 2, top - 1]);
        assert_eq!((set.start(), set.end(), set.count()), (2, top, 5));
        assert_eq!([0, 1, 2].map(|gaps| set.has_more_gaps_than(gaps)), [true, true, false]);
        assert_eq!(set.holes().count(), top - 7);
        assert!(set.has(top - 1) && !set.has(top) && !set.is_contiguous());
        assert!(
            W::before(top).is_contiguous()
                && W::EMPTY.is_contiguous()
                && W::EMPTY.holes().is_empty()
        );
    }

    #[test]
    fn each_width_works_up_to_its_last_bit() {
        check::<u64>();
        check::<Wide>();
    }

    #[test]
    fn places_say_what_their_relations_do() {
        use crate::grammar::model::Relation::{Immediately, Precedes};
        let pairs = (0..64_u64).flat_map(|a| (0..64).map(move |b| (a, b)));
        for (found, own) in pairs.filter(|(a, b)| a & b == 0) {
            let (a, b) = (found.extent(), own.extent());
            assert_eq!(own.stands(Placement::After, found), Precedes.holds(a, b));
            assert_eq!(own.stands(Placement::Before, found), Precedes.holds(b, a));
            assert_eq!(own.stands(Placement::RightAfter, found), Immediately.holds(a, b));
            assert_eq!(own.stands(Placement::RightBefore, found), Immediately.holds(b, a));
        }
    }
}
