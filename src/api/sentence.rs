//! A sentence as it is given, and as the parser has read it.

use std::fmt;

use crate::Grammar;
use crate::parse::sentence::{self, abbreviate};

/// A sentence to be read as the `gidlp` command reads one.
///
/// A token that the grammar lacks is tried without its outer punctuation, and in another case.
///
/// ```
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"dogs\", \"bark\"")?;
/// let forest = grammar.parser().parse_sentence(&gidlp::Sentence::new("Dogs bark!"))?;
/// assert_eq!(forest.words().iter().collect::<Vec<_>>(), ["dogs", "bark"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Sentence {
    pub(super) text: String,
    pub(super) is_exact: bool,
    pub(super) line: Option<usize>,
}

impl Sentence {
    /// The sentence with this text.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_exact: false, line: None }
    }

    /// Splits it at white space only, and tries no other case.
    ///
    /// What an editor does to a word is still undone, if the grammar lacks the word as it stands:
    /// curly quotes and typographic hyphens match plain ones, and invisible characters are ignored.
    pub fn exact(mut self, exact: bool) -> Self {
        self.is_exact = exact;
        self
    }

    /// Says on which line of its file it stands, from 1. Its JSON then has a `line`.
    pub fn on_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its line, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl From<&str> for Sentence {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Sentence {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

/// The words that a sentence was read as.
#[derive(Clone)]
pub struct Words {
    pub(super) grammar: Grammar,
    pub(super) sentence: Sentence,
    pub(super) read: sentence::Sentence,
}

impl Words {
    /// What was given.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The words, each known one as the grammar spells it.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.read.texts()
    }

    /// Each word that the grammar lacks, once.
    pub fn unknown(&self) -> impl ExactSizeIterator<Item = &str> {
        self.read.unknown().into_iter()
    }

    /// A message for each [unknown](Self::unknown) word, with the nearest ones that the grammar has.
    pub fn complaints(&self) -> impl Iterator<Item = String> {
        self.unknown().map(|word| self.grammar.with_lexicon(|lexicon| lexicon.complain(word)))
    }

    /// A clause for each token that was not taken as it stood: "read `Dogs` as `dogs`".
    pub fn changes(&self) -> impl Iterator<Item = String> {
        self.read.changes().map(|change| abbreviate(&change))
    }
}

impl fmt::Debug for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
