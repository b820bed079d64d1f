//! Parses rows of pieces with the word chart, and joins their forests in that of one word.

use std::ops::Range;
use std::sync::Arc;

use crate::compile::analysis::Groups;
use crate::parse::words::chart::WordChart;
use crate::parse::words::class::Class;
use crate::parse::words::input::WordInput;
use crate::parse::words::limit::{Exceeded, Steps};
use crate::parse::words::packed::{PackedWord, WordLink};
use crate::parse::words::reading::By;
use crate::parse::words::symbols::{Leaf, PieceSymbol};
use crate::parse::words::tables::WordTables;

/// The underlying letters of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) enum RowPiece {
    /// The grammar's text of this rank.
    Text(u32),
    /// The [`Guess`] with this index.
    Guess(u32),
}

/// A run of the typed word, and the patterns that match it.
#[derive(Debug)]
pub(super) struct Guess {
    pub bytes: Range<usize>,
    pub leaves: Vec<Leaf>,
}

/// An input of the word chart that has one position for each joint between its pieces.
#[derive(Clone, Copy)]
pub(super) struct Row<'r> {
    pub tables: &'r WordTables,
    pub guesses: &'r [Guess],
    pub pieces: &'r [RowPiece],
}

/// A row that any pieces may follow.
struct OpenRow<'r>(Row<'r>, Vec<PieceSymbol>);

impl<'r> Row<'r> {
    /// All that the piece at `start` can be.
    pub fn leaves(self, start: u32) -> impl Iterator<Item = Leaf> + 'r {
        let (written, guessed) = match self.pieces.get(start as usize) {
            Some(&RowPiece::Text(rank)) => {
                (Some(self.tables.leaves(rank as usize, start + 1)), &[][..])
            }
            Some(&RowPiece::Guess(guess)) => (None, &self.guesses[guess as usize].leaves[..]),
            None => (None, &[][..]),
        };
        let guessed = guessed.iter().map(move |&leaf| Leaf { end: start + 1, ..leaf });
        written.into_iter().flatten().chain(guessed)
    }

    /// Whether a word rule can take a further piece.
    pub fn can_go_on(self, chart: &mut WordChart<'_>) -> Result<bool, Exceeded> {
        let symbols = (0..self.tables.symbol_count as u32).map(PieceSymbol);
        chart.fill(&mut OpenRow(self, symbols.collect()))?;
        Ok(chart.waits_at(self.len()))
    }
}

impl WordInput for Row<'_> {
    fn len(&self) -> u32 {
        self.pieces.len() as u32
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        let before = leaves.len();
        leaves.extend(self.tables.leaves(0, start).chain(self.leaves(start)));
        steps.spend((leaves.len() - before) as u64, Exceeded::Length)
    }

    fn unscanned_symbols(&self, _: u32) -> &[PieceSymbol] {
        &[]
    }
}

impl WordInput for OpenRow<'_> {
    fn len(&self) -> u32 {
        self.0.len()
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        self.0.scan(start, leaves, steps)
    }

    fn unscanned_symbols(&self, start: u32) -> &[PieceSymbol] {
        if start == self.len() { &self.1 } else { &[] }
    }
}

/// The forests of the rows so far, one behind the other. Their links have bytes of the typed word.
#[derive(Default)]
pub(super) struct RowForests {
    /// Each link with the node that it builds.
    links: Vec<(u32, WordLink)>,
    node_count: u32,
    classes: Vec<Arc<Class>>,
    /// The links that build the whole word, each with the index of its class.
    roots: Vec<(u32, WordLink)>,
}

/// `link` in a forest that has `count` more nodes in front.
fn shifted(link: WordLink, count: u32) -> WordLink {
    let (earlier, last) = (link.earlier, link.last);
    WordLink {
        earlier: earlier.map(|node| node + count),
        last: last.map(|(node, place)| (node + count, place)),
        ..link
    }
}

impl RowForests {
    /// Adds what word rules build of `row`, and says whether they build anything. `bytes` has the
    /// place of each piece in the typed `text`.
    pub fn add_words(
        &mut self,
        row: Row<'_>,
        text: &str,
        bytes: &[Range<usize>],
        chart: &mut WordChart<'_>,
    ) -> Result<bool, Exceeded> {
        let place = |link: &WordLink| match (link.by, row.pieces.get(link.start as usize)) {
            // A pattern keeps the run that it matched, which is the only record of its letters.
            (Some(By::Pattern(_)), Some(&RowPiece::Guess(guess))) => {
                let (first, start) =
                    (&row.guesses[guess as usize].bytes, bytes[link.letters().start].start);
                let is_here = text[start..].starts_with(&text[first.clone()]);
                if is_here { start..start + first.len() } else { first.clone() }
            }
            _ => super::surface::hull(bytes, link.letters()),
        };
        self.add(row, |by| matches!(by, By::WordRule(_)), place, chart)
    }

    /// Adds the patterns that match the whole word, to which no sound rule applies. `row` has just
    /// that guess.
    pub fn add_patterns(
        &mut self,
        row: Row<'_>,
        chart: &mut WordChart<'_>,
    ) -> Result<(), Exceeded> {
        let length = row.guesses.iter().map(|guess| guess.bytes.end).max().unwrap_or(0);
        let place = |link: &WordLink| link.letters().start * length..link.letters().end * length;
        self.add(row, |by| matches!(by, By::Pattern(_)), place, chart).map(drop)
    }

    /// Parses `row`. Of the links over all of it, only those that `is_word` accepts build the word.
    /// The others, such as that of a stem that is also an entry, serve only as pieces.
    fn add(
        &mut self,
        mut row: Row<'_>,
        is_word: fn(By) -> bool,
        place: impl Fn(&WordLink) -> Range<usize>,
        chart: &mut WordChart<'_>,
    ) -> Result<bool, Exceeded> {
        chart.fill(&mut row)?;
        let Some((word, _)) = chart.pack(row.len())? else { return Ok(false) };
        let (first, known) = (self.node_count, self.roots.len());
        let placed = |link: &WordLink| {
            let Range { start, end } = place(link);
            WordLink { start: start as u32, end: end as u32, ..shifted(*link, first) }
        };
        for (class, root) in &word.roots {
            for link in word.links[*root as usize].iter().filter(|it| it.by.is_some_and(is_word)) {
                let index = self.classes.iter().position(|own| own == class).unwrap_or_else(|| {
                    self.classes.push(class.clone());
                    self.classes.len() - 1
                });
                self.roots.push((index as u32, placed(link)));
            }
        }
        if self.roots.len() == known {
            return Ok(false);
        }
        for node in 0..word.node_count {
            self.links.extend(word.links[node].iter().map(|it| (first + node as u32, placed(it))));
        }
        self.node_count += word.node_count as u32;
        Ok(true)
    }

    /// One forest, which has a new root for each class.
    pub fn joined(self) -> Option<PackedWord> {
        let count = self.classes.len() as u32;
        let inner = self.links.iter().map(|&(node, link)| (count + node, link));
        let links = self.roots.iter().copied().chain(inner);
        let links = links.map(|(node, link)| (node as usize, shifted(link, count)));
        let node_count = (count + self.node_count) as usize;
        let roots = self.classes.into_iter().zip(0..).collect();
        (count > 0).then(|| PackedWord { links: Groups::new(node_count, links), node_count, roots })
    }
}
