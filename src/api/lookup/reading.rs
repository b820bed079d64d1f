//! One reading of a word, and its pieces.

use std::fmt;
use std::sync::Arc;

use crate::base::source::Location;
use crate::parse::tree::{Pieces, Values, notation};
use crate::parse::words::{self, By};
use crate::render::table::without_unknowns;
use crate::{Grammar, Place};

/// One way to read a word: as an entry, by a pattern, or by a word rule with its pieces.
#[derive(Clone)]
pub struct Reading {
    grammar: Grammar,
    word: String,
    resolved: Arc<(Pieces, Values)>,
    depths: Vec<usize>,
}

impl Reading {
    pub(super) fn new(grammar: &Grammar, word: String, reading: words::Reading) -> Self {
        let mut depths = Vec::with_capacity(reading.pieces.len());
        for piece in &reading.pieces {
            depths.push(piece.mother.map_or(0, |(mother, _)| depths[mother] + 1));
        }
        let resolved = Arc::new(Pieces::alone(reading, grammar.analysed()));
        Self { grammar: grammar.clone(), word, resolved, depths }
    }

    /// The word.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// Its category, in the notation of grammars: `n[case: acc]`.
    pub fn category(&self) -> String {
        self.whole().category().unwrap_or_default()
    }

    /// Where its entry, pattern or word rule is written.
    pub fn place(&self) -> Place {
        self.whole().place()
    }

    /// Whether it uses a pattern, for the word or for a piece.
    pub fn is_guessed(&self) -> bool {
        self.all().any(Piece::is_guessed)
    }

    /// Its pieces from left to right, each before those that it is made of. An entry has none.
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.all().skip(1)
    }

    pub(super) fn whole(&self) -> Piece<'_> {
        Piece { reading: self, index: 0 }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Piece<'_>> {
        (0..self.depths.len()).map(|index| Piece { reading: self, index })
    }
}

impl fmt::Debug for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reading({:?}, {})", self.word, self.category())
    }
}

/// A run of a word's letters in a [`Reading`].
#[derive(Clone, Copy)]
pub struct Piece<'r> {
    reading: &'r Reading,
    index: usize,
}

impl<'r> Piece<'r> {
    /// Its letters in the word, perhaps none.
    pub fn text(self) -> &'r str {
        &self.reading.word[self.own().letters.clone()]
    }

    /// Its category in this reading. Letters that a word rule quotes have none.
    pub fn category(self) -> Option<String> {
        self.tokens().map(|tokens| notation::grammar_text(&tokens))
    }

    /// 1 for a piece of the word itself, 2 for a piece of such a piece, and so on.
    pub fn depth(self) -> usize {
        self.reading.depths[self.index]
    }

    /// Where its entry, pattern, word rule or quoted letters are written.
    pub fn place(self) -> Place {
        Place::new(self.at(), self.reading.grammar.sources())
    }

    /// Whether a pattern matched it.
    pub fn is_guessed(self) -> bool {
        matches!(self.own().by, By::Pattern(_))
    }

    /// Its category without the features of which nothing is known.
    pub(super) fn known_category(self) -> String {
        self.tokens()
            .map_or(String::new(), |tokens| notation::grammar_text(&without_unknowns(&tokens)))
    }

    fn tokens(self) -> Option<Vec<notation::Token<'r>>> {
        let (pieces, values) = &*self.reading.resolved;
        let value = pieces.categories[self.index];
        (self.own().by != By::Quoted).then(|| notation::Tags::new(values, &[value]).tokens(value))
    }

    pub(super) fn own(self) -> &'r words::Morph {
        &self.reading.resolved.0.reading.pieces[self.index]
    }

    pub(super) fn written(self) -> Option<&'r str> {
        self.reading.resolved.0.reading.written(self.index, &self.reading.grammar.analysed().model)
    }

    pub(super) fn at(self) -> Location {
        self.reading
            .resolved
            .0
            .reading
            .place(self.index, &self.reading.grammar.analysed().model)
            .unwrap_or_default()
    }
}

impl fmt::Debug for Piece<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Piece({:?})", self.text())
    }
}
