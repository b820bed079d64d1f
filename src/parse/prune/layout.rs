//! How the parts of a rule's daughters make up those of its mother.

/// The most parts of a phrase, as under `wrap`. Its gaps lie between them.
pub(crate) const MOST_PARTS: usize = 3;

/// One part of a daughter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DaughterPart {
    /// 0 or 1.
    pub daughter: usize,
    /// Which of the daughter's parts it is, and which of the mother's it is in.
    pub part: usize,
    pub into: usize,
    /// Whether a gap of the mother, or its start, is before it.
    pub opens: bool,
}

/// The pieces in the order of the sentence, as bits.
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
