//! The input of our nom parsers: a range of numbered lexemes.

use std::iter::Enumerate;
use std::ops::Range;

use nom::Needed;

use crate::MAX_NESTING;

/// The lexemes of `source` that are still to be read. A source is a statement or a term.
#[derive(Clone, Copy)]
pub(crate) struct Stream<S> {
    pub source: S,
    /// The index of the next lexeme.
    pub at: usize,
    /// The index past the last lexeme.
    end: u32,
    /// How many levels of nesting are open here.
    pub depth: u32,
}

impl<S: Copy> Stream<S> {
    /// The lexemes of `source` that have these indices.
    pub fn over(source: S, indices: Range<usize>) -> Self {
        Self { source, at: indices.start, end: indices.end as u32, depth: 0 }
    }

    /// The stream after `count` more lexemes.
    pub fn skip(self, count: usize) -> Self {
        Self { at: self.at + count, ..self }
    }

    /// The stream from the lexeme that was read last.
    pub fn back(self) -> Self {
        Self { at: self.at - 1, ..self }
    }

    /// The stream one level of nesting further in, unless that is past [`MAX_NESTING`]. The parsers
    /// recurse only where they nest, so the limit keeps them from overflowing the stack.
    pub fn deeper(self) -> Option<Self> {
        (self.depth < MAX_NESTING as u32).then_some(Self { depth: self.depth + 1, ..self })
    }

    /// The stream one level of nesting further out.
    pub fn shallower(self) -> Self {
        Self { depth: self.depth - 1, ..self }
    }
}

/// To nom, an element of the stream is the index of a lexeme. Combinators such as `many0` need this
/// trait to see that each round has read something.
impl<S: Copy> nom::Input for Stream<S> {
    type Item = usize;
    type Iter = Range<usize>;
    type IterIndices = Enumerate<Range<usize>>;

    fn input_len(&self) -> usize {
        self.iter_elements().len()
    }

    fn take(&self, count: usize) -> Self {
        Self { end: (self.at + count) as u32, ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        self.skip(count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(usize) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.at..self.end as usize
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        match count.saturating_sub(self.input_len()) {
            0 => Ok(count),
            missing => Err(Needed::new(missing)),
        }
    }
}
