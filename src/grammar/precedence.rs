//! Whether an order constraint holds (Daniels 2005, section 4.3).
//!
//! This is the only definition of the relations. The chart uses faster shortcuts such as masks, and
//! their tests compare them with this definition.

use super::model::Relation;

/// All that an order constraint needs to know of a yield: where it starts and ends, and how many
/// words it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Extent {
    pub start: u16,
    /// One past the last word.
    pub end: u16,
    pub count: u16,
}

impl Extent {
    /// The extent of sorted positions.
    pub fn of(positions: &[usize]) -> Self {
        match (positions.first(), positions.last()) {
            (Some(&first), Some(&last)) => {
                Self { start: first as u16, end: last as u16 + 1, count: positions.len() as u16 }
            }
            _ => Self::default(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    pub fn is_contiguous(self) -> bool {
        self.end - self.start == self.count
    }

    /// The extent of two yields that share no word.
    pub fn with(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                start: self.start.min(other.start),
                end: self.end.max(other.end),
                count: self.count + other.count,
            },
        }
    }
}

impl Relation {
    /// Whether two yields that share no word stand in this relation. An empty one always does.
    #[inline]
    pub fn holds(self, left: Extent, right: Extent) -> bool {
        left.is_empty()
            || right.is_empty()
            || match self {
                Self::Precedes => left.end <= right.start,
                Self::Immediately => left.end == right.start,
                Self::Adjacent => left.end == right.start || right.end == left.start,
                Self::Second => true,
            }
    }

    /// The same for two sorted yields of one tree. It holds if one of them dominates the other.
    pub fn holds_in_tree(self, left: &[usize], right: &[usize]) -> bool {
        let has_first = |a: &[usize], b: &[usize]| {
            b.first().is_some_and(|first| a.binary_search(first).is_ok())
        };
        self.holds(Extent::of(left), Extent::of(right))
            || has_first(left, right)
            || has_first(right, left)
    }
}

/// Two tokens that must stand in a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TokenPair<T = ()> {
    pub left: u8,
    pub relation: Relation,
    pub right: u8,
    /// Whatever the caller needs to identify the constraint that this pair comes from.
    pub cause: T,
}

/// The `written` pairs, and then those that follow since order passes through empty daughters.
///
/// If `e` is empty, `a << e` and `e << b` give `a << b`, and any other mix of `<` and `<<` gives `a
/// < b`. The relation `~` does not pass through. `blame` picks the cause of such a pair from the
/// causes of its two halves.
pub(crate) fn through_empty_daughters<T: Copy + PartialEq>(
    written: impl Iterator<Item = TokenPair<T>>,
    is_empty: impl Fn(u8) -> bool,
    blame: impl Fn(T, T) -> T,
) -> smallvec::SmallVec<[TokenPair<T>; 8]> {
    let mut pairs: smallvec::SmallVec<[TokenPair<T>; 8]> = written.collect();
    let (count, mut next) = (pairs.len(), 0);
    while let Some(&first) = pairs.get(next) {
        next += 1;
        if first.relation == Relation::Adjacent || !is_empty(first.right) {
            continue;
        }
        for at in 0..count {
            let TokenPair { left, relation, right, cause } = pairs[at];
            if left == first.right && relation != Relation::Adjacent {
                let (relation, cause) = (relation.min(first.relation), blame(first.cause, cause));
                let bridged = TokenPair { left: first.left, relation, right, cause };
                if !pairs.contains(&bridged) {
                    pairs.push(bridged);
                }
            }
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use Relation::{Adjacent, Immediately, Precedes};

    fn verdicts(left: &[usize], right: &[usize]) -> [bool; 3] {
        [Precedes, Immediately, Adjacent].map(|relation| relation.holds_in_tree(left, right))
    }

    #[test]
    fn each_relation_compares_the_facing_ends() {
        assert_eq!(verdicts(&[0, 2], &[3, 5]), [true, true, true]);
        assert_eq!(verdicts(&[0], &[2]), [true, false, false]);
        assert_eq!(verdicts(&[3, 5], &[0, 2]), [false, false, true]);
    }

    #[test]
    fn interleaving_breaks_all_three() {
        assert_eq!(verdicts(&[0, 2], &[1, 3]), [false; 3]);
        assert_eq!(verdicts(&[0, 2], &[1]), [false; 3]);
    }

    #[test]
    fn an_empty_or_dominated_yield_breaks_none() {
        assert_eq!(verdicts(&[4], &[]), [true; 3]);
        assert_eq!(verdicts(&[1, 2, 3], &[2]), [true; 3]);
        assert_eq!(verdicts(&[2], &[1, 2, 3]), [true; 3]);
    }

    #[test]
    fn order_passes_through_empty_daughters_at_its_weakest() {
        let pair = |left, relation, right| TokenPair { left, relation, right, cause: () };
        let written = [
            pair(0, Immediately, 1),
            pair(1, Immediately, 2),
            pair(2, Precedes, 3),
            pair(1, Adjacent, 4),
        ];
        let all = through_empty_daughters(written.into_iter(), |t| t == 1 || t == 2, |(), ()| ());
        assert_eq!(all[4..], [pair(0, Immediately, 2), pair(1, Precedes, 3), pair(0, Precedes, 3)]);
    }
}
