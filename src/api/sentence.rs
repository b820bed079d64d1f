//! A sentence as it is given, and as the parser has read it.

use std::fmt;
use std::sync::Arc;

use super::conllu;
use crate::Grammar;
use crate::base::wording::abbreviate;
use crate::parse::sentence::{self, Given, Leeway};
use crate::tools::input::ConlluBlock;
use crate::tools::why::unknown_word;

/// A sentence to be read as the `gidlp` command reads one.
///
/// A token that the grammar lacks is tried without its outer punctuation, in another case, and with
/// clitics such as `"=que"` split off. If a final `.`, `?` or `!` was split off and the sentence is
/// rejected, its first word is tried in lower case too.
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
    /// If it came split already, each token with its tag.
    tokens: Option<Vec<(String, Option<String>)>>,
    /// The features of each token's tag, as in the FEATS column of CoNLL-U. It may be empty.
    pub(super) features: Vec<String>,
    /// Its lines, if it was read from CoNLL-U.
    pub(super) block: Option<Arc<ConlluBlock>>,
    is_exact: bool,
    pub(super) line: Option<usize>,
}

impl Sentence {
    /// The sentence with this text.
    pub fn new(text: impl Into<String>) -> Self {
        let (features, block) = Default::default();
        Self { text: text.into(), tokens: None, features, block, is_exact: false, line: None }
    }

    /// The sentence with these tokens, such as a treebank gives: its punctuation and its clitics
    /// stand by themselves.
    pub fn from_tokens(tokens: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::of_tokens(tokens.into_iter().map(|token| (token.into(), None)).collect())
    }

    /// The sentence with these words and tags.
    ///
    /// A tag is the name of a category. A word keeps the readings that unify with it, and if it has
    /// none, the tag is its category.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns => n v\nn -> \"dogs\"")?;
    /// let sentence = gidlp::Sentence::tagged([("dogs", "n"), ("bark", "v")]);
    /// let forest = grammar.parser().parse_sentence(&sentence)?;
    /// assert_eq!(forest.try_trees().next().unwrap()?.to_string(), "(s (n 0=dogs) (v 1=bark))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tagged<W: Into<String>, T: Into<String>>(
        words: impl IntoIterator<Item = (W, T)>,
    ) -> Self {
        Self::of_tokens(
            words.into_iter().map(|(word, tag)| (word.into(), Some(tag.into()))).collect(),
        )
    }

    pub(super) fn of_tokens(tokens: Vec<(String, Option<String>)>) -> Self {
        let shown = tokens.iter().map(|(word, tag)| match tag {
            Some(tag) => format!("{word}/{tag}"),
            None => word.clone(),
        });
        let text = shown.collect::<Vec<_>>().join(" ");
        Self { tokens: Some(tokens), ..Self::new(text) }
    }

    pub(super) fn given(&self) -> (Given<'_>, Leeway) {
        let tokens = self.tokens.as_deref().map(|tokens| Given::Tokens(tokens, &self.features));
        let given = tokens.unwrap_or(Given::Line(&self.text));
        (given, if self.is_exact { Leeway::Typography } else { Leeway::Prose })
    }

    /// The same tokens without their tags.
    pub(super) fn untagged(mut self) -> Self {
        self.tokens.iter_mut().flatten().for_each(|token| token.1 = None);
        self.features.clear();
        self
    }

    /// Splits it at white space only, and tries no other case and no clitics.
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

    /// Its text. Tokens are joined by spaces, and a tagged one is `word/TAG`.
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
    pub(super) read: sentence::TokenisedSentence,
}

impl Words {
    /// What was given.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The words, after the [changes](Self::changes). A `spell` statement changes none.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.read.texts()
    }

    /// Each word that the grammar lacks, once.
    pub fn unknown(&self) -> impl ExactSizeIterator<Item = &str> {
        self.read.unknown().into_iter().map(|token| token.text.as_str())
    }

    /// A message for each [unknown](Self::unknown) word, with the nearest ones that the grammar has.
    pub fn complaints(&self) -> impl Iterator<Item = String> {
        let unknown = self.read.unknown().into_iter();
        unknown.map(|token| {
            self.grammar.with_lexicon(|lexicon| {
                unknown_word(self.grammar.program(), lexicon, token).message
            })
        })
    }

    /// The same messages without the nearest words. Those can take far longer to find than the
    /// sentence takes to parse, so a job over a corpus asks for them only a few times.
    pub fn short_complaints(&self) -> impl Iterator<Item = String> {
        self.read.unknown().into_iter().map(|token| token.complaint())
    }

    /// A clause for each token that was not taken as it stood: "read `Dogs` as `dogs`".
    pub fn changes(&self) -> impl Iterator<Item = String> {
        self.read.changes().map(|change| abbreviate(&change))
    }

    /// The sentence in [CoNLL-U](crate::Format::Conllu), for when the parser has hit a limit and
    /// gives no tree. The first word is the root, and all others depend on it. `number` is its
    /// `sent_id`, unless it was read from CoNLL-U.
    pub fn to_flat_conllu(&self, number: usize) -> String {
        conllu::write(
            None,
            self.iter().collect(),
            conllu::ConlluAlignment::of(self).as_ref(),
            number,
        )
    }
}

impl fmt::Debug for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
