//! Entries, and the words that stand in rules, by their first word.

use crate::compile::analysis::{Analysed, Groups, Symbol};
use crate::grammar::model::WordId;

/// Something that covers words directly.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LexicalItem {
    /// The model's entry with this index.
    Entry(u32),
    /// The words of a rule's daughter.
    Words(Symbol),
}

impl LexicalItem {
    pub fn words(self, grammar: &Analysed) -> &[WordId] {
        match self {
            Self::Entry(entry) => &grammar.model.entries[entry as usize].words,
            Self::Words(symbol) => grammar.backbone.words(symbol).map_or(&[], |words| words),
        }
    }

    pub fn entry(self) -> Option<u32> {
        if let Self::Entry(entry) = self { Some(entry) } else { None }
    }

    pub fn symbol(self, grammar: &Analysed) -> Symbol {
        match self {
            Self::Entry(entry) => grammar.backbone.entry(entry as usize),
            Self::Words(symbol) => symbol,
        }
    }
}

/// The entries and quoted words of a grammar, grouped by their first word. Those that are empty are
/// filed under the key after the last word's.
#[derive(Debug)]
pub(crate) struct Lexicon {
    by_first_word: Groups<LexicalItem>,
    word_count: usize,
}

impl Lexicon {
    pub fn new(grammar: &Analysed) -> Self {
        let word_count = grammar.model.vocabulary.word_count();
        let entries = (0..grammar.model.entries.len() as u32).map(LexicalItem::Entry);
        let words =
            grammar.backbone.symbols().filter(|&symbol| grammar.backbone.words(symbol).is_some());
        let keyed = entries.chain(words.map(LexicalItem::Words)).map(|lexeme| {
            (lexeme.words(grammar).first().map_or(word_count, |word| word.index()), lexeme)
        });
        Self { by_first_word: Groups::new(word_count + 1, keyed), word_count }
    }

    pub fn starting_with(&self, word: WordId) -> &[LexicalItem] {
        &self.by_first_word[word.index()]
    }

    pub fn wordless(&self) -> &[LexicalItem] {
        &self.by_first_word[self.word_count]
    }
}
