//! What a report on a corpus has found.

use std::fmt;

use serde::Serialize;
use serde_json::json;

use super::page;
use crate::{Count, Place};

/// The longest sentence of each row of the coverage by length. A last row has the longer ones.
const LENGTHS: [usize; 6] = [5, 10, 15, 20, 30, 40];

/// How much of a corpus parses, and what to repair first. It displays as one page.
///
/// Each sentence is counted once: as parsed, as having unknown words, as rejected, or as stopped.
#[derive(Clone, Debug, Default)]
pub struct CorpusReport {
    pub(super) sentences: usize,
    pub(super) parsed: usize,
    pub(super) with_unknown_words: usize,
    pub(super) rejected: usize,
    pub(super) stopped: usize,
    /// The line of the first sentence that hit a limit, and the message for that.
    pub(super) first_limit: Option<(usize, String)>,
    pub(super) is_pruned: bool,
    /// It is false if there were too many unknown words to count them all.
    pub(super) are_counts_exact: bool,
    pub(super) lengths: Vec<LengthCoverage>,
    pub(super) unknown_words: Vec<UnknownWord>,
    pub(super) unknown_tags: Vec<UnknownWord>,
    pub(super) causes: Vec<Cause>,
    pub(super) most_ambiguous: Vec<CorpusSentence>,
    pub(super) slowest: Vec<CorpusSentence>,
}

impl CorpusReport {
    pub(super) fn empty(is_pruned: bool) -> Self {
        let least = [1].into_iter().chain(LENGTHS.map(|most| most + 1));
        let most = LENGTHS.map(Some).into_iter().chain([None]);
        let row = |(least, most)| LengthCoverage { least, most, sentences: 0, parsed: 0 };
        Self { is_pruned, lengths: least.zip(most).map(row).collect(), ..Self::default() }
    }

    pub(super) fn add_length(&mut self, words: usize, is_parsed: bool) {
        let row = &mut self.lengths[LENGTHS.partition_point(|&most| most < words)];
        row.sentences += 1;
        row.parsed += usize::from(is_parsed);
    }

    /// How many sentences the corpus has.
    pub fn sentences(&self) -> usize {
        self.sentences
    }

    /// How many have a parse.
    pub fn parsed(&self) -> usize {
        self.parsed
    }

    /// The percentage that have a parse. There is none for an empty corpus.
    pub fn coverage(&self) -> Option<f64> {
        (self.sentences > 0).then(|| 100.0 * self.parsed as f64 / self.sentences as f64)
    }

    /// How many have a word or a tag that the grammar lacks.
    pub fn with_unknown_words(&self) -> usize {
        self.with_unknown_words
    }

    /// How many have no parse although the grammar has all their words.
    pub fn rejected(&self) -> usize {
        self.rejected
    }

    /// How many of the [rejected](Self::rejected) sentences were explained. If they are fewer, the
    /// [causes](Self::causes) are those of a sample.
    pub fn explained(&self) -> usize {
        self.causes.iter().map(Cause::count).sum()
    }

    /// How many hit a limit, so that it is not known whether they parse.
    pub fn stopped(&self) -> usize {
        self.stopped
    }

    /// The coverage by the number of words, the shortest sentences first.
    pub fn lengths(&self) -> &[LengthCoverage] {
        &self.lengths
    }

    /// The words that the grammar lacks, the most frequent first. Of more than 200,000 different
    /// ones, the rarest are left out.
    pub fn unknown_words(&self) -> &[UnknownWord] {
        &self.unknown_words
    }

    /// The same for tags.
    pub fn unknown_tags(&self) -> &[UnknownWord] {
        &self.unknown_tags
    }

    /// The causes of the explained rejections, the most frequent first.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// The five sentences with the most parses, if they have more than one.
    pub fn most_ambiguous(&self) -> &[CorpusSentence] {
        &self.most_ambiguous
    }

    /// The five sentences that took the parser the most attempts. Unlike times, those are the same
    /// on every run.
    pub fn slowest(&self) -> &[CorpusSentence] {
        &self.slowest
    }

    /// The whole report as one line of JSON.
    pub fn to_json(&self) -> String {
        let cause = |it: &Cause| {
            let place = it.place().map(Place::to_string);
            json!({"message": it.message, "count": it.count(), "lines": it.lines, "place": place, "words": it.words, "examples": it.examples})
        };
        let sentence = |it: &CorpusSentence| json!({"line": it.line, "sentence": it.text, "count": it.parses(), "attempts": it.attempts});
        let record = json!({
            "sentences": self.sentences,
            "parsed": self.parsed,
            "coverage": self.coverage(),
            "with_unknown_words": self.with_unknown_words,
            "rejected": self.rejected,
            "explained": self.explained(),
            "stopped": self.stopped,
            "pruned": self.is_pruned,
            "lengths": self.lengths,
            "unknown_words": self.unknown_words,
            "unknown_tags": self.unknown_tags,
            "causes": Vec::from_iter(self.causes.iter().map(cause)),
            "most_ambiguous": Vec::from_iter(self.most_ambiguous.iter().map(sentence)),
            "slowest": Vec::from_iter(self.slowest.iter().map(sentence)),
        });
        format!("{record}\n")
    }
}

impl fmt::Display for CorpusReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&page::text(self))
    }
}

/// The coverage of the sentences of some lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LengthCoverage {
    /// The fewest words.
    pub least: usize,
    /// The most words, if there is a bound.
    pub most: Option<usize>,
    /// How many sentences have such a length.
    pub sentences: usize,
    /// How many of those have a parse.
    pub parsed: usize,
}

/// A word or a tag that the grammar lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct UnknownWord {
    pub(super) word: String,
    pub(super) count: usize,
    pub(super) alone: usize,
    pub(super) line: usize,
}

impl UnknownWord {
    /// The word, in lower case if the corpus ever has it so.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// How often it occurs, in any case.
    pub fn count(&self) -> usize {
        self.count
    }

    /// In how many sentences it is the only unknown word.
    pub fn alone(&self) -> usize {
        self.alone
    }

    /// The line of the first sentence that has it.
    pub fn line(&self) -> usize {
        self.line
    }
}

/// A constraint, a feature or a word that is blamed for some rejections.
#[derive(Clone, Debug)]
pub struct Cause {
    pub(super) message: String,
    pub(super) place: Option<Place>,
    pub(super) lines: Vec<usize>,
    pub(super) words: Vec<(String, usize)>,
    pub(super) examples: Vec<CauseExample>,
}

impl Cause {
    /// What is blamed. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where that is written in the grammar, if it has one place.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// How many of the explained rejections it is blamed for.
    pub fn count(&self) -> usize {
        self.lines.len()
    }

    /// The lines of those sentences, in order.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// The few words that are blamed in most of those sentences, each with their number, which is at
    /// least two.
    pub fn words(&self) -> &[(String, usize)] {
        &self.words
    }

    /// The shortest few of those sentences.
    pub fn examples(&self) -> &[CauseExample] {
        &self.examples
    }
}

/// A rejected sentence with its explanation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CauseExample {
    /// Its line in the corpus.
    pub line: usize,
    /// Its text, cut short if it is long.
    pub sentence: String,
    /// The [headline](crate::Explanation::message) of its explanation.
    pub why: String,
}

/// A sentence that is notable for its parses or for its cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CorpusSentence {
    pub(super) line: usize,
    pub(super) text: String,
    pub(super) count: Option<Count>,
    pub(super) attempts: u64,
}

impl CorpusSentence {
    /// Its line in the corpus.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its text, cut short if it is long.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of its parses, unless it hit a limit.
    pub fn count(&self) -> Option<&Count> {
        self.count.as_ref()
    }

    /// The parser's [attempts](crate::Stats::attempts) on it.
    pub fn attempts(&self) -> u64 {
        self.attempts
    }

    /// The count as `parse --count` prints it.
    pub(super) fn parses(&self) -> String {
        self.count().map_or("limit".to_owned(), Count::to_string)
    }
}
