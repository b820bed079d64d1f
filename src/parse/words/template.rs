//! An input of the word chart that stands for many words at once.
//!
//! A blank is a position that any entry or quoted piece can fill. Parsing three blanks gives all
//! words of three pieces, and parsing `ros` and then a blank gives `rosa`, `rosam` and so on.

use std::ops::Range;

use super::chart::{EdgeLabel, WordChart};
use super::input::{Typed, WordInput};
use super::limit::{Exceeded, Steps};
use super::symbols::{Leaf, PieceSymbol};

/// The letters of a piece, which may be none, with blanks before and after them.
pub(super) struct Template<'a> {
    typed: Typed<'a>,
    /// The number of blanks on each side.
    pub before: u32,
    pub after: u32,
    /// All that can fill a blank. `end` is 1, or 0 for an empty piece, which leaves the blank free.
    fillers: Vec<Leaf>,
    all_symbols: Vec<PieceSymbol>,
    /// The symbols that can contain the first letter of the piece, at any depth.
    containers: Vec<PieceSymbol>,
}

impl<'a> Template<'a> {
    pub fn new(mut typed: Typed<'a>, steps: &mut Steps) -> Result<Self, Exceeded> {
        let tables = typed.tables;
        let mut fillers = Vec::new();
        for rank in 0..tables.texts.len() {
            fillers.extend(tables.leaves(rank, u32::from(rank > 0)));
        }
        let mut first = Vec::new();
        typed.scan(0, &mut first, steps)?;
        typed.guess(0, |_| true, &mut first, steps)?;
        let containers =
            tables.containers(first.iter().filter(|leaf| leaf.end > 0).map(|leaf| leaf.symbol));
        let all_symbols = (0..tables.symbol_count as u32).map(PieceSymbol).collect();
        Ok(Self { typed, before: 0, after: 0, fillers, all_symbols, containers })
    }

    /// Drops the fillers that no word has beside the piece, such as other stems. `chart` is that of
    /// the piece alone.
    pub fn keep_fillers_beside(&mut self, chart: &WordChart<'_>) {
        let whole = chart.edges.iter().filter(|edge| (edge.start..edge.end) == self.piece());
        let beside = self.typed.tables.beside(whole.filter_map(|edge| match edge.head {
            EdgeLabel::Piece(symbol) => Some(symbol),
            EdgeLabel::Rule(_) => None,
        }));
        self.fillers.retain(|leaf| leaf.end == 0 || beside.binary_search(&leaf.symbol).is_ok());
    }

    /// The positions of the piece.
    pub fn piece(&self) -> Range<u32> {
        self.before..self.before + self.typed.len()
    }

    /// Lets `add` find leaves in the piece, and shifts them past the blanks before it.
    fn inside(
        &mut self,
        leaves: &mut Vec<Leaf>,
        add: impl FnOnce(&mut Typed, &mut Vec<Leaf>) -> Result<(), Exceeded>,
    ) -> Result<(), Exceeded> {
        let old = leaves.len();
        add(&mut self.typed, leaves)?;
        leaves[old..].iter_mut().for_each(|leaf| leaf.end += self.before);
        Ok(())
    }
}

impl WordInput for Template<'_> {
    fn len(&self) -> u32 {
        self.piece().end + self.after
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        if self.piece().contains(&start) {
            let start = start - self.before;
            return self.inside(leaves, |typed, leaves| typed.scan(start, leaves, steps));
        }
        steps.spend(self.fillers.len() as u64, Exceeded::Length)?;
        leaves.extend(self.fillers.iter().map(|&leaf| Leaf { end: start + leaf.end, ..leaf }));
        Ok(())
    }

    fn first_symbols(&self) -> Option<&[PieceSymbol]> {
        (!self.typed.text.is_empty()).then_some(&self.containers)
    }

    /// Any symbol may follow. A rule that wants one more piece than there are blanks then waits in
    /// the chart, which tells the caller to try with more.
    fn unscanned_symbols(&self, _: u32) -> &[PieceSymbol] {
        &self.all_symbols
    }

    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(PieceSymbol) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        match start == self.before {
            true => self.inside(leaves, |typed, leaves| typed.guess(0, is_wanted, leaves, steps)),
            false => Ok(()),
        }
    }
}
