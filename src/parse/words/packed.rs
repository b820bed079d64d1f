//! The readings of one word, packed.

use std::ops::Range;

use super::By;
use crate::compile::analysis::Groups;

/// One way to build a piece, or the first pieces of a word rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    /// What licenses the piece. `None` while a word rule is unfinished.
    pub by: Option<By>,
    /// The node of the rule's earlier pieces.
    pub earlier: Option<u32>,
    /// The node of the piece that is added, and its place in the rule.
    pub last: Option<(u32, u8)>,
    /// The bytes of the typed word that it covers.
    pub start: u32,
    pub end: u32,
}

impl Cut {
    /// A piece that has no pieces.
    pub fn leaf(by: By, Range { start, end }: Range<u32>) -> Self {
        Self { by: Some(by), earlier: None, last: None, start, end }
    }

    pub fn letters(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The nodes that it is built from.
    pub fn parts(&self) -> impl Iterator<Item = u32> + use<> {
        self.earlier.into_iter().chain(self.last.map(|(node, _)| node))
    }
}

/// A forest over the letters of one word. Each node has a finite derivation, and may have a cycle.
#[derive(Debug)]
pub(crate) struct PackedWord {
    /// For each node, the ways to build it. There is at least one.
    pub cuts: Groups<Cut>,
    pub node_count: usize,
}
