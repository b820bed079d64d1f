//! A sentence as the words of a grammar, with a record of what was changed to find them.

use std::ops::Range;

use super::folding::is_punctuation;
use crate::base::wording::abbreviate;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::tables;
use crate::parse::words::{Exceeded, Lattice, Tag, Word};

/// What a sentence is read from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Given<'a> {
    /// A line of text, which is yet to be split at white space.
    Line(&'a str),
    /// Tokens that the caller supplied, each perhaps with a tag. The second list is empty, or has
    /// the features of each tag as in the FEATS column of CoNLL-U.
    Tokens(&'a [(String, Option<String>)], &'a [String]),
}

/// How far a token may differ from the word that it is read as. All text is compared in NFC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leeway {
    /// It may not differ at all.
    None,
    /// It may differ in what a word processor changes: quotes, hyphens and invisible marks.
    Typography,
    /// It may also have outer punctuation, another case, and clitics.
    Prose,
}

/// One word of a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The text, in NFC.
    pub text: String,
    pub word: Word,
    /// The tag as it was given, and the types that it names. There are none if the grammar lacks
    /// it.
    pub tag: Option<(String, Tag)>,
    /// Whether the grammar has no entry, word rule, pattern or tag for it.
    pub is_unknown: bool,
    /// Whether it was given in one token with the word before it, as `Remo` is in `San Remo`.
    pub continues_token: bool,
}

impl Token {
    pub fn new(text: impl Into<String>, word: Word) -> Self {
        Self {
            text: text.into(),
            is_unknown: !word.exists(),
            word,
            tag: None,
            continues_token: false,
        }
    }

    /// The message for a word or a tag that the grammar lacks, without any suggestion.
    pub fn complaint(&self) -> String {
        let word = abbreviate(&self.text);
        match self.tag.as_ref().map(|(name, _)| abbreviate(name)) {
            None => format!("unknown word `{word}`"),
            Some(tag) => {
                format!("`{word}` has the tag `{tag}`, which is no category of the grammar")
            }
        }
    }
}

/// A sentence as words.
#[derive(Clone, Debug, Default)]
pub(crate) struct TokenisedSentence {
    pub words: Vec<Token>,
    /// The first token whose analysis met a limit. It and the tokens after it have no readings.
    pub stopped: Option<(String, Exceeded)>,
    /// Each token that was not taken as it stood, with the run of `words` that it became.
    pub(super) changes: Vec<(String, Range<usize>)>,
    /// Each tag that was ignored because the grammar lacks it, with the position of its word.
    pub ignored_tags: Vec<(String, usize)>,
    /// If it was given as tokens, the run of `words` that each became.
    pub runs: Vec<Range<usize>>,
}

impl TokenisedSentence {
    /// The id of each word, unless a word has a tag, several spellings, or a reading by a word rule
    /// or a pattern.
    pub fn ids(&self) -> Option<Vec<WordId>> {
        let id = |token: &Token| match (&token.word.spelt[..], &token.word.readings, &token.tag) {
            (&[id], None, None) if token.word.longer.is_empty() => Some(id),
            _ => None,
        };
        self.words.iter().map(id).collect()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|token| token.text.as_str())
    }

    /// For each word, the index of the given token that it stands for. If one token became several
    /// words, as `virumque` does, the longest of them stands for it and the others have `None`.
    pub fn tokens_of_words(&self) -> Vec<Option<usize>> {
        let mut tokens = vec![None; self.words.len()];
        for (token, run) in self.runs.iter().enumerate() {
            let letters =
                |&at: &usize| self.words[at].text.chars().filter(|&c| !is_punctuation(c)).count();
            run.clone().rev().max_by_key(letters).inspect(|&at| tokens[at] = Some(token));
        }
        tokens
    }

    pub fn has_tags(&self) -> bool {
        self.words.iter().any(|token| token.tag.is_some())
    }

    /// Each word that the grammar lacks, once.
    pub fn unknown(&self) -> Vec<&Token> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.words.iter().filter(|token| token.is_unknown && seen.insert(&token.text)).collect()
    }

    /// The entries and readings of its words, which the chart starts from.
    pub fn lattice(&self, grammar: &Analysed, lexicon: &tables::Lexicon) -> Lattice {
        let words = self.words.iter();
        let words = words.map(|it| (&*it.text, &it.word, it.tag.as_ref().map(|(_, tag)| tag)));
        let mut lattice = Lattice::new(grammar, lexicon, words);
        if self.words.iter().any(|token| token.continues_token) {
            lattice.keep_together(|at| self.words.get(at).is_some_and(|it| it.continues_token));
        }
        lattice
    }

    /// What was changed to find the words, as a clause for each token.
    pub fn changes(&self) -> impl Iterator<Item = String> {
        let ignored = self.ignored_tags.iter().map(|(tag, at)| {
            format!("ignored the unknown tag `{tag}` of `{}`", self.words[*at].text)
        });
        let changed = self.changes.iter().map(|(token, run)| {
            let words: Vec<_> =
                self.words[run.clone()].iter().map(|word| format!("`{}`", word.text)).collect();
            match words.is_empty() {
                true => format!("dropped `{token}`"),
                false => format!("read `{token}` as {}", words.join(" ")),
            }
        });
        changed.chain(ignored)
    }

    /// Records that `token` became the words from `start` on, unless it was left unchanged.
    pub(super) fn note(&mut self, token: &str, start: usize) {
        if !matches!(&self.words[start..], [only] if only.text == token) {
            self.changes.push((token.to_owned(), start..self.words.len()));
        }
    }

    /// Puts `token` in the place of the word at `position`.
    pub(super) fn replace(&mut self, position: usize, token: Token) {
        let old = std::mem::replace(&mut self.words[position], token);
        if !self.changes.iter().any(|(_, run)| run.contains(&position)) {
            let place = self.changes.partition_point(|(_, run)| run.start <= position);
            self.changes.insert(place, (old.text, position..position + 1));
        }
    }
}
