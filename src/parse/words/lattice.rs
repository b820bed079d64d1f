//! All that stands directly over the words of a sentence.

use std::sync::Arc;

use super::{Class, PackedWord};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::WordId;
use crate::parse::tables::{Lexeme, Lexicon};

/// What the chart starts with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lattice {
    /// The number of words.
    pub length: usize,
    /// Those without a word come first, and then the others by their first word.
    pub lexemes: Vec<Placed>,
    pub made: Vec<Made>,
}

/// A lexeme over `size` words from `start` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub lexeme: Lexeme,
    pub start: usize,
    pub size: usize,
}

/// All readings of one class that word rules, patterns or a tag give to one word.
#[derive(Clone, Debug)]
pub(crate) struct Made {
    pub position: usize,
    pub symbol: Symbol,
    pub class: Arc<Class>,
    /// The readings are those of the node `root`.
    pub readings: Arc<PackedWord>,
    pub root: u32,
}

impl Lattice {
    /// The lexemes of all sentences that have one of the given, sorted words at each position.
    pub fn of_words(grammar: &Analysed, lexicon: &Lexicon, positions: &[&[WordId]]) -> Self {
        let wordless = lexicon.wordless().iter();
        let mut lexemes: Vec<_> =
            wordless.map(|&lexeme| Placed { lexeme, start: 0, size: 0 }).collect();
        for (start, choices) in positions.iter().enumerate() {
            for &lexeme in choices.iter().flat_map(|&word| lexicon.starting_with(word)) {
                let words = lexeme.words(grammar);
                let fits = |here: &[&[WordId]]| {
                    words.iter().zip(here).all(|(word, here)| here.binary_search(word).is_ok())
                };
                if positions.get(start..start + words.len()).is_some_and(fits) {
                    lexemes.push(Placed { lexeme, start, size: words.len() });
                }
            }
        }
        Self { length: positions.len(), lexemes, made: Vec::new() }
    }
}
