//! The figures of a score, as numbers, as a table and as JSON.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::ScoredSentence;
use crate::base::sort::SortDyn;
use crate::tools::score::{Attachments, Comparison, PhraseCounts};

/// Labelled phrases that match, of those in the treebank and those in the best trees.
///
/// The figures are percentages, and there is none where nothing was counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PhraseScore(PhraseCounts);

fn percent(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| 100.0 * part as f64 / whole as f64)
}

impl PhraseScore {
    /// The share of the best trees' phrases that the treebank has.
    pub fn precision(self) -> Option<f64> {
        percent(self.0.matched, self.0.found)
    }

    /// The share of the treebank's phrases that the best trees have.
    pub fn recall(self) -> Option<f64> {
        percent(self.0.matched, self.0.gold)
    }

    /// The harmonic mean of the two.
    pub fn f1(self) -> Option<f64> {
        percent(2 * self.0.matched, self.0.gold + self.0.found)
    }
}

/// How well a grammar does on a treebank.
///
/// Phrases are compared by label and words, without the root and punctuation, as under disco-dop's
/// `proper.prm`. Shares are percentages, and there is none where nothing was counted. It displays as
/// a table.
#[derive(Clone)]
pub struct Score {
    pub(super) sentences: Vec<ScoredSentence>,
    pub(super) left_out: usize,
    pub(super) max_words: usize,
    pub(super) is_pruned: bool,
}

impl Score {
    /// How many sentences were scored.
    pub fn sentences(&self) -> usize {
        self.sentences.len()
    }

    /// How many were not, since they have too many words.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// How many hit a limit or were interrupted. They count as having no tree.
    pub fn stopped(&self) -> usize {
        self.sentences.iter().filter(|sentence| sentence.is_parsed.is_none()).count()
    }

    /// How many were rejected because of their tags: the grammar lacks one of them, or the words
    /// have a parse without them.
    pub fn lost_to_tags(&self) -> usize {
        self.sentences.iter().filter(|sentence| sentence.is_lost_to_tags).count()
    }

    /// The treebank's tags that are no category of the grammar, sorted.
    pub fn unknown_tags(&self) -> Vec<&str> {
        let tags = self.sentences.iter().flat_map(|sentence| &sentence.unknown_tags);
        BTreeSet::from_iter(tags.map(String::as_str)).into_iter().collect()
    }

    /// The share of sentences with a parse.
    pub fn coverage(&self) -> Option<f64> {
        self.share(|sentence| sentence.is_parsed == Some(true))
    }

    /// The share whose best tree has just the right phrases, or heads and relations.
    pub fn exact_match(&self) -> Option<f64> {
        self.share(|sentence| sentence.comparison.is_exact)
    }

    /// The share that have such a tree among their parses. A parser that prunes cannot tell.
    pub fn right_tree_among_parses(&self) -> Option<f64> {
        self.share(|sentence| sentence.has_right_tree[0]).filter(|_| !self.is_pruned)
    }

    /// The same, whatever the labels of its phrases. For CoNLL-U that is a tree with the right heads.
    pub fn unlabelled_tree_among_parses(&self) -> Option<f64> {
        self.share(|sentence| sentence.has_right_tree[1]).filter(|_| !self.is_pruned)
    }

    /// The figures for all phrases.
    pub fn phrases(&self) -> PhraseScore {
        self.total(|comparison| comparison.phrases)
    }

    /// The figures for phrases with a gap.
    pub fn discontinuous_phrases(&self) -> PhraseScore {
        self.total(|comparison| comparison.discontinuous)
    }

    /// For CoNLL-U, the share of words with the right head. Punctuation counts.
    pub fn unlabelled_attachment(&self) -> Option<f64> {
        self.attachment(|attached| attached.heads)
    }

    /// For CoNLL-U, the share of words with the right head and relation.
    pub fn labelled_attachment(&self) -> Option<f64> {
        self.attachment(|attached| attached.relations)
    }

    /// The same without the subtypes of relations, so that `obl` matches `obl:arg`. This is the LAS
    /// of the CoNLL 2018 shared task.
    pub fn universal_labelled_attachment(&self) -> Option<f64> {
        self.attachment(|attached| attached.universal_relations)
    }

    /// The sentences with a missing or an extra phrase, those with the most first.
    pub fn worst(&self) -> impl Iterator<Item = &ScoredSentence> {
        let mistakes =
            |it: &ScoredSentence| it.comparison.missing.len() + it.comparison.extra.len();
        let mut worst: Vec<_> =
            self.sentences.iter().filter(|sentence| mistakes(sentence) > 0).collect();
        worst.sort_dyn_by_key(|sentence| Reverse(mistakes(sentence)));
        worst.into_iter()
    }

    /// All figures, and the `worst` sentences, as one line of JSON.
    pub fn to_json(&self, worst: usize) -> String {
        let phrases = |score: PhraseScore| PhrasesRecord {
            precision: score.precision(),
            recall: score.recall(),
            f1: score.f1(),
        };
        let sentence = |it: &ScoredSentence| SentenceRecord {
            line: it.line,
            sentence: it.text(),
            missing: it.missing().collect(),
            extra: it.extra().collect(),
        };
        let record = ScoreJson {
            sentences: self.sentences(),
            left_out: self.left_out,
            stopped: self.stopped(),
            pruned: self.is_pruned,
            coverage: self.coverage(),
            exact_match: self.exact_match(),
            right_tree_among_parses: self.right_tree_among_parses(),
            unlabelled_tree_among_parses: self.unlabelled_tree_among_parses(),
            phrases: phrases(self.phrases()),
            discontinuous_phrases: phrases(self.discontinuous_phrases()),
            unlabelled_attachment: self.unlabelled_attachment(),
            labelled_attachment: self.labelled_attachment(),
            universal_labelled_attachment: self.universal_labelled_attachment(),
            lost_to_tags: self.lost_to_tags(),
            unknown_tags: self.unknown_tags().into_iter().map(str::to_owned).collect(),
            worst: self.worst().take(worst).map(sentence).collect(),
        };
        serde_json::to_string(&record).expect("every key is a string") + "\n"
    }

    fn share(&self, holds: impl Fn(&ScoredSentence) -> bool) -> Option<f64> {
        percent(self.sentences.iter().filter(|sentence| holds(sentence)).count(), self.sentences())
    }

    fn total(&self, tally: impl Fn(&Comparison) -> PhraseCounts) -> PhraseScore {
        let sum = |part: fn(PhraseCounts) -> usize| {
            self.sentences.iter().map(|it| part(tally(&it.comparison))).sum()
        };
        PhraseScore(PhraseCounts {
            matched: sum(|it| it.matched),
            gold: sum(|it| it.gold),
            found: sum(|it| it.found),
        })
    }

    fn attachment(&self, right: fn(Attachments) -> usize) -> Option<f64> {
        let counts = self
            .sentences
            .iter()
            .filter_map(|it| Some((right(it.comparison.attached?), it.words.len())));
        let (right, all) = counts.fold((0, 0), |sums, one| (sums.0 + one.0, sums.1 + one.1));
        percent(right, all)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<28}{:>6}", "sentences", self.sentences())?;
        if self.left_out > 0 {
            write!(f, "  (and {} of more than {} words, left out)", self.left_out, self.max_words)?;
        }
        writeln!(f)?;
        let shares = [
            ("coverage", self.coverage()),
            ("right tree among the parses", self.right_tree_among_parses()),
            ("the same, unlabelled", self.unlabelled_tree_among_parses()),
            ("exact match", self.exact_match()),
            ("unlabelled attachment", self.unlabelled_attachment()),
            ("labelled attachment", self.labelled_attachment()),
            ("the same, without subtypes", self.universal_labelled_attachment()),
        ];
        for (name, share) in shares.into_iter().filter_map(|(name, share)| Some((name, share?))) {
            writeln!(f, "{name:<28}{share:>6.2}")?;
        }
        writeln!(f, "\n{:<25}{:>9}{:>9}{:>9}", "", "precision", "recall", "F1")?;
        let rows =
            [("phrases", self.phrases()), ("discontinuous phrases", self.discontinuous_phrases())];
        rows.into_iter().try_for_each(|(name, phrases)| {
            let shown =
                |share: Option<f64>| share.map_or("-".into(), |share| format!("{share:.2}"));
            let [precision, recall, f1] =
                [phrases.precision(), phrases.recall(), phrases.f1()].map(shown);
            writeln!(f, "{name:<25}{precision:>9}{recall:>9}{f1:>9}")
        })
    }
}

impl fmt::Debug for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut score = f.debug_struct("Score");
        score
            .field("sentences", &self.sentences())
            .field("f1", &self.phrases().f1())
            .finish_non_exhaustive()
    }
}

#[derive(Serialize)]
struct ScoreJson {
    sentences: usize,
    left_out: usize,
    stopped: usize,
    pruned: bool,
    coverage: Option<f64>,
    exact_match: Option<f64>,
    right_tree_among_parses: Option<f64>,
    unlabelled_tree_among_parses: Option<f64>,
    phrases: PhrasesRecord,
    discontinuous_phrases: PhrasesRecord,
    unlabelled_attachment: Option<f64>,
    labelled_attachment: Option<f64>,
    universal_labelled_attachment: Option<f64>,
    lost_to_tags: usize,
    unknown_tags: Vec<String>,
    worst: Vec<SentenceRecord>,
}

#[derive(Serialize)]
struct PhrasesRecord {
    precision: Option<f64>,
    recall: Option<f64>,
    f1: Option<f64>,
}

#[derive(Serialize)]
struct SentenceRecord {
    line: usize,
    sentence: String,
    missing: Vec<String>,
    extra: Vec<String>,
}
