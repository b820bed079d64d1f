//! How the parts of a rule's daughters make up those of its mother.

/// The most continuous parts that a phrase can have, since `wrap` has three arguments. Its gaps lie
/// between them.
pub(crate) const MOST_PARTS: usize = 3;

/// One part of a daughter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DaughterPart {
    /// Which daughter it belongs to: 0 for the one with the first word, and 1 for the other.
    pub daughter: usize,
    /// Its index among the daughter's parts. `into` is the index of the mother's part that contains
    /// it.
    pub part: usize,
    pub into: usize,
    /// Whether it starts a part of the mother, and so does not adjoin the piece before it.
    pub opens: bool,
}

/// The parts of a rule's daughters in the order of the sentence. Each has one bit in `seconds`,
/// which is set if it belongs to the second daughter, and one in `openers`, which is set if it
/// starts a part of the mother.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    length: u8,
    seconds: u8,
    openers: u8,
}

impl Layout {
    /// One daughter without a gap, or two of them side by side.
    pub fn in_a_row(is_binary: bool) -> Self {
        let mut layout = Self::default();
        (0..=usize::from(is_binary)).for_each(|daughter| layout.push(daughter, daughter == 0));
        layout
    }

    /// Adds the next part of a daughter.
    pub fn push(&mut self, daughter: usize, opens: bool) {
        self.seconds |= u8::from(daughter == 1) << self.length;
        self.openers |= u8::from(opens) << self.length;
        self.length += 1;
    }

    #[inline]
    pub fn pieces(self) -> impl Iterator<Item = DaughterPart> {
        let (mut used, mut opened) = ([0, 0], 0);
        (0..self.length).map(move |at| {
            let (daughter, opens) =
                (usize::from(self.seconds >> at & 1), self.openers >> at & 1 == 1);
            used[daughter] += 1;
            opened += usize::from(opens);
            DaughterPart { daughter, part: used[daughter] - 1, into: opened - 1, opens }
        })
    }

    /// The number of the mother's parts.
    pub fn parts(self) -> usize {
        self.openers.count_ones() as usize
    }
}
