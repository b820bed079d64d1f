//! The entries and readings at each position of a sentence.

use std::ops::Range;
use std::sync::Arc;

use super::analyser::Word;
use super::class::Class;
use super::packed::PackedWord;
use super::tags::{self, Tag, Tagger};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Model, WordId};
use crate::parse::tables::{LexicalItem, Lexicon};

/// The passive edges that the chart starts with.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lattice {
    /// The number of words.
    pub length: usize,
    /// The entries and the quoted words of rules that occur. The empty ones come first, and the
    /// others follow in the order of their first word.
    pub lexemes: Vec<Placed>,
    pub made: Vec<Made>,
}

/// A lexeme over `size` words from `start` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub lexeme: LexicalItem,
    pub start: usize,
    pub size: usize,
}

/// All readings of one class that word rules, patterns or a tag give to one word.
#[derive(Clone, Debug)]
pub(crate) struct Made {
    pub position: usize,
    /// The number of words. It is more than 1 if a piece is an entry of several.
    pub size: usize,
    pub symbol: Symbol,
    pub class: Arc<Class>,
    /// The readings are those of the node `root`.
    pub readings: Arc<PackedWord>,
    pub root: u32,
}

impl Made {
    pub fn positions(&self) -> Range<usize> {
        self.position..self.position + self.size
    }
}

impl Lattice {
    /// The lattice of a sentence. A word with a tag keeps the readings that unify with the tag. If
    /// it has none, the tag is its category; see [`open_to_tags`](super::open_to_tags).
    pub fn new<'w>(
        grammar: &Analysed,
        lexicon: &Lexicon,
        words: impl Iterator<Item = (&'w str, &'w Word, Option<&'w Tag>)>,
    ) -> Self {
        let words: Vec<_> = words.collect();
        let positions: Vec<_> = words.iter().map(|(_, word, _)| &word.spelt[..]).collect();
        let mut lattice = Self::of_words(grammar, lexicon, &positions);
        // An entry with the same class as a word rule's reading is already in the word's forest, so
        // it must not be counted a second time as a lexeme.
        let mut absorbed = Vec::new();
        for (position, (_, word, _)) in words.iter().enumerate() {
            let longer = word.longer.iter().map(|(size, readings)| (*size, readings));
            for (size, readings) in word.readings.iter().map(|own| (1, own)).chain(longer) {
                absorbed
                    .extend(readings.whole_entries().map(|entry| (position, size, Some(entry))));
                lattice.add(grammar, position, size, readings);
            }
        }
        if !absorbed.is_empty() {
            absorbed.sort_dyn();
            lattice.lexemes.retain(|it| {
                absorbed.binary_search(&(it.start, it.size, it.lexeme.entry())).is_err()
            });
        }
        if words.iter().any(|(.., tag)| tag.is_some()) {
            lattice.apply_tags(grammar, &words);
        }
        lattice
    }

    /// The part of the lattice that lies within the first `length` words.
    pub fn prefix(&self, length: usize) -> Self {
        let lexemes = self.lexemes.iter().copied().filter(|it| it.start + it.size <= length);
        let made = self.made.iter().filter(|it| it.position + it.size <= length).cloned();
        Self { length, lexemes: lexemes.collect(), made: made.collect() }
    }

    /// Whether some reading of a word has constraints or preferences of its own.
    pub fn has_lexical_constraints(&self, model: &Model) -> bool {
        let mut entries = self
            .lexemes
            .iter()
            .filter_map(|it| it.lexeme.entry())
            .map(|it| &model.entries[it as usize]);
        entries.any(|it| !(it.constraints.is_empty() && it.preferences.is_empty()))
            || self
                .made
                .iter()
                .any(|it| !(it.class.constraints.is_empty() && it.class.preferences.is_empty()))
    }

    /// Drops every lexeme and reading that starts or ends inside a token of several words, such as
    /// `San Remo`. `is_inside` says whether the word at a position belongs to the token of the word
    /// before it.
    pub fn keep_together(&mut self, is_inside: impl Fn(usize) -> bool) {
        let fits = |start, size| !is_inside(start) && !is_inside(start + size);
        self.lexemes.retain(|placed| fits(placed.start, placed.size));
        self.made.retain(|made| fits(made.position, made.size));
    }

    /// Divides the sentence from the left by its longest entries, so that `San Remo` is one part.
    /// It gives the first word of each part, and then the sentence's length.
    pub fn longest_matches(&self) -> Vec<usize> {
        let mut sizes = vec![1; self.length + 1];
        for placed in self.lexemes.iter().filter(|placed| placed.lexeme.entry().is_some()) {
            sizes[placed.start] = sizes[placed.start].max(placed.size);
        }
        self.made
            .iter()
            .for_each(|made| sizes[made.position] = sizes[made.position].max(made.size));
        let next = |&start: &usize| (start < self.length).then(|| start + sizes[start]);
        std::iter::successors(Some(0), next).collect()
    }

    fn add(
        &mut self,
        grammar: &Analysed,
        position: usize,
        size: usize,
        readings: &Arc<PackedWord>,
    ) {
        self.made.extend(readings.roots.iter().map(|(class, root)| Made {
            position,
            size,
            symbol: grammar.backbone.symbol(&class.category),
            class: class.clone(),
            readings: readings.clone(),
            root: *root,
        }));
    }

    /// Drops the readings that clash with their word's tag. An entry of several words stays if it
    /// unifies with the tag of one of them. A word that a rule quotes has no category, so it stays.
    fn apply_tags(&mut self, grammar: &Analysed, words: &[(&str, &Word, Option<&Tag>)]) {
        let (mut tagger, mut has_reading) = (Tagger::new(grammar), vec![false; words.len()]);
        let mut keeps = |start: usize, size: usize, category| {
            let mut tags = words[start..][..size].iter().filter_map(|word| word.2).peekable();
            let is_kept = tags.peek().is_none() || tags.any(|tag| tagger.keeps(tag, category));
            if is_kept && size == 1 {
                has_reading[start] = true;
            }
            is_kept
        };
        self.lexemes.retain(|&Placed { lexeme, start, size }| {
            let entry = lexeme.entry().map(|entry| &grammar.model.entries[entry as usize]);
            entry.is_none_or(|entry| keeps(start, size, &entry.category))
        });
        let made = std::mem::take(&mut self.made);
        let kept = made.iter().filter(|made| keeps(made.position, made.size, &made.class.category));
        self.made = kept.cloned().collect();
        for (position, &(text, _, tag)) in words.iter().enumerate() {
            if let Some(tag) = tag.filter(|_| !has_reading[position]) {
                self.add(
                    grammar,
                    position,
                    1,
                    &Arc::new(tags::readings(tag, text.len(), &mut tagger)),
                );
            }
        }
    }

    /// The lattice for a choice of quoted words at each position. Each list of words is sorted.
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
