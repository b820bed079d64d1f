//! The part of an order state that checks `D second after H`.

use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::End;

/// The bytes of a state that one such constraint takes: two sets of positions.
pub(super) const SECOND_BYTES: usize = 16;

/// What an edge knows of one `second`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Second {
    /// The words of all that matches `D`.
    words: u64,
    /// The edge's first word, and the word after each host that starts there. No other host can
    /// open a domain. It is empty if there is no such host.
    hosts: u64,
}

impl Second {
    /// The one that stands in `state` from the byte `at`.
    #[inline]
    pub fn read(state: &[u64], at: u8) -> Self {
        Self { words: state[usize::from(at / 8)], hosts: state[usize::from(at / 8) + 1] }
    }

    #[inline]
    pub fn write(self, state: &mut [u64], at: u8) {
        (state[usize::from(at / 8)], state[usize::from(at / 8) + 1]) = (self.words, self.hosts);
    }

    /// With an element over all the edge's `words` that matches one side.
    pub fn with(self, end: End, words: u64) -> Self {
        match end {
            End::Left => Self { words, ..self },
            End::Right if words.is_contiguous() => {
                Self { hosts: self.hosts | u64::only(words.start()) | words << 1 & !words, ..self }
            }
            End::Right => self,
        }
    }

    /// That of two edges together.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        let hosts = std::cmp::min_by_key(self.hosts, other.hosts, |it| it.trailing_zeros());
        Self { words: self.words | other.words, hosts }
    }

    /// Without hosts that start after the first of the edge's `words`.
    #[inline]
    pub fn opening(self, words: u64) -> Self {
        let is_first = self.hosts.trailing_zeros() == words.trailing_zeros();
        Self { hosts: if is_first { self.hosts } else { 0 }, ..self }
    }

    /// Without hosts that end before none of the `candidates` for second position.
    #[inline]
    pub fn before(self, candidates: u64) -> Self {
        let first = self.hosts & self.hosts.wrapping_neg();
        let ends = self.hosts & !first & candidates;
        Self { hosts: if ends == 0 { 0 } else { first | ends }, ..self }
    }

    /// Whether the constraint holds if the edge is a whole domain.
    pub fn holds(self) -> bool {
        self.words == 0
            || self.words.is_contiguous() && self.before(u64::only(self.words.start())).hosts != 0
    }
}
