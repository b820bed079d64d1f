//! The limits on the analysis of a word.

use gidlp_syntax::MAX_NESTING;

use super::reading::By;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::wording::abbreviate;
use crate::grammar::model::Model;
use crate::parse::forest::MAX_COUNT_BITS;

/// The most bytes in a word, for a grammar with word rules, spellings or patterns. The word chart
/// has a column for each byte.
pub(super) const MAX_WORD_BYTES: usize = 100_000;
/// The most steps for one word. A step is a try to join two pieces, or other work that takes as
/// long. An ordinary word takes far fewer, and the limit is reached soon enough for a quick
/// message.
pub(crate) const MAX_WORD_STEPS: u64 = 2_000_000;
/// The most steps for all words of one sentence, so that many hard words cannot add up to a hang.
pub(crate) const MAX_SENTENCE_STEPS: u64 = 4 * MAX_WORD_STEPS;

/// Why a word was not analysed to the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    /// The steps ran out in the word rule with this index.
    Segmentations(u32),
    /// The steps ran out on a category that this word rule keeps making larger.
    Growth(u32),
    /// The steps ran out in the pattern with this index.
    Pattern(u32),
    /// The steps ran out in the search for the word's pieces, or it has more than
    /// [`MAX_WORD_BYTES`].
    Length,
    /// A reading with this license has a category past the nesting limit.
    Depth(By),
    /// The word has too many readings to count.
    Count,
    /// The word took the sentence past [`MAX_SENTENCE_STEPS`].
    Sentence,
    Sounds(super::sounds::SoundLimit),
}

/// What is left of a word's steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps(pub u64);

impl Steps {
    #[inline]
    pub fn spend(&mut self, steps: u64, cause: Exceeded) -> Result<(), Exceeded> {
        self.0 = self.0.checked_sub(steps).ok_or(cause)?;
        Ok(())
    }
}

impl Exceeded {
    /// The `limit` error for `word`.
    pub fn finding(self, word: &str, model: &Model) -> Finding {
        let (bytes, letters, word) = (word.len(), word.chars().count(), abbreviate(word));
        let rule = |rule: u32| model.word_rules[rule as usize].at;
        let spellings = model.spellings.iter().map(|spelling| spelling.at);
        let rules = model.word_rules.iter().map(|rule| rule.at);
        let patterns = model.patterns.iter().map(|pattern| pattern.at);
        let first = spellings.chain(rules).chain(patterns).next().unwrap_or(model.start.at);
        let steps = format!("`{word}` takes more than {MAX_WORD_STEPS} steps to analyse");
        let (message, at, label, help) = match self {
            Self::Sounds(limit) => {
                return limit.finding(&word, model.sounds.as_ref().map_or(first, |it| it.at).0);
            }
            Self::Segmentations(number) => (
                steps,
                rule(number),
                format!("this rule was still cutting its {letters} letters"),
                "a rule such as `n -> n + n` tries every bracketing; `n -> stem + n` tries one",
            ),
            Self::Growth(number) => (
                steps,
                rule(number),
                "this rule makes ever larger categories".to_owned(),
                "a word rule that can feed itself without taking a letter must not add structure",
            ),
            Self::Pattern(number) => (
                steps,
                model.patterns[number as usize].at,
                format!("this pattern was still being tried on its {letters} letters"),
                "a piece's pattern is tried on every run of letters; a smaller one takes fewer steps",
            ),
            Self::Length if bytes > MAX_WORD_BYTES => (
                format!("`{word}` is longer than the limit of {MAX_WORD_BYTES} bytes for a word"),
                first,
                "word rules, spellings and patterns have this limit".to_owned(),
                "put spaces between the words",
            ),
            Self::Length => (
                steps,
                first,
                format!("its {letters} letters were still being matched with the grammar's words"),
                "spellings that overlap, or that leave letters out, multiply the ways to read a word",
            ),
            Self::Depth(by) => (
                format!("the category of `{word}` is nested more than {MAX_NESTING} deep"),
                by.statement(model).map_or(first, |own| own.at),
                "this builds it".to_owned(),
                "gather what the pieces add in a list, whose length is not depth",
            ),
            Self::Count => (
                format!("the number of readings of `{word}` has more than {MAX_COUNT_BITS} bits"),
                model.word_rules.first().map_or(first, |rule| rule.at),
                "word rules multiply the readings of their pieces".to_owned(),
                "let the word rules cut each word in fewer ways",
            ),
            Self::Sentence => (
                format!(
                    "the words up to `{word}` take more than {MAX_SENTENCE_STEPS} steps to analyse"
                ),
                model.word_rules.first().map_or(first, |rule| rule.at),
                "the limit is for all words of a sentence together".to_owned(),
                "parse shorter sentences, or let the word rules cut each word in fewer ways",
            ),
        };
        Finding::new(DiagnosticCode::Limit, message, at.0, label).help(help)
    }
}
