//! A grammar's best trees, held against those of a treebank.

use std::cmp::Reverse;
use std::fmt;

use serde::Serialize;

use crate::base::interrupt;
use crate::base::wording::excerpt;
use crate::grammar::model::TypeId;
use crate::parse::forest::Sought;
use crate::tools::score::{self, Bracket, Comparison, Phrases, Tally};
use crate::tools::treebank::{Gold, Name};
use crate::{Forest, Parser, Sentence, Treebank};

/// Parses the sentences of a [`Treebank`], and compares the best trees with its own.
///
/// A rejected sentence is scored by its [fragments](Forest::fragments).
///
/// ```
/// let treebank = gidlp::Treebank::from_text("toy", "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))")?;
/// let source = "start(S)\nS -> V, N, A\nV -> 'is'\nN -> 'Kim'\nA -> 'rich'";
/// let grammar = gidlp::Grammar::from_source("flat", source)?;
/// let score = gidlp::Scorer::new().score(grammar.parser(), &treebank);
/// assert_eq!((score.phrases().precision(), score.phrases().recall()), (Some(100.0), Some(50.0)));
/// assert_eq!(score.worst().next().unwrap().missing().collect::<Vec<_>>(), ["VP: is … rich"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Scorer {
    max_words: usize,
    uses_tags: bool,
    threads: usize,
}

impl Default for Scorer {
    fn default() -> Self {
        Self::new()
    }
}

impl Scorer {
    /// What [`max_words`](Self::max_words) is unless it is set. It is the field's usual cut.
    pub const DEFAULT_MAX_WORDS: usize = 40;

    /// A scorer that gives the parser the treebank's tags, on one thread.
    pub fn new() -> Self {
        Self { max_words: Self::DEFAULT_MAX_WORDS, uses_tags: true, threads: 1 }
    }

    /// Leaves out the sentences that have more words.
    pub fn max_words(mut self, words: usize) -> Self {
        self.max_words = words;
        self
    }

    /// Whether the parser is given the treebank's tags, or just the words.
    pub fn tags(mut self, tags: bool) -> Self {
        self.uses_tags = tags;
        self
    }

    /// Sets the number of threads, or with 0 takes all cores. It does not change the result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Scores the grammar of `parser`, with that parser's settings.
    pub fn score(&self, parser: Parser<'_>, treebank: &Treebank) -> Score {
        self.score_with_progress(parser, treebank, |_, _| {})
    }

    /// The same, and tells `progress` how many sentences are done, and of how many.
    pub fn score_with_progress(
        &self,
        parser: Parser<'_>,
        treebank: &Treebank,
        mut progress: impl FnMut(usize, usize),
    ) -> Score {
        let trees: Vec<_> =
            treebank.trees.iter().filter(|tree| tree.words.len() <= self.max_words).collect();
        let sentences = trees.iter().map(|tree| {
            let tag = |tag: &Name| self.uses_tags.then(|| tag.to_string());
            Sentence::of_tokens(
                tree.words.iter().map(|word| (word.form.to_string(), tag(&word.tag))).collect(),
            )
        });
        let is_pruned = parser.settings.prune;
        let mut forests = parser.count_only(false).parse_many(sentences, self.threads);
        let mut scored = Vec::with_capacity(trees.len());
        for gold in &trees {
            let forest =
                if interrupt::is_requested() { None } else { forests.next().and_then(Result::ok) };
            scored.push(ScoredSentence::new(gold, forest));
            progress(scored.len(), trees.len());
        }
        Score { left_out: treebank.len() - scored.len(), sentences: scored, is_pruned }
    }
}

/// Whether `gold` is among the parses, as an exact match or with any labels.
fn has_tree(forest: &Forest<'_>, gold: &Gold, is_labelled: bool) -> bool {
    let model = &forest.grammar().analysed().model;
    let (counted, brackets) = score::exact_match(gold);
    // Up to 128 words each has a bit. Beyond that, two sets of words hardly ever have one sum.
    let mut random = fastrand::Rng::with_seed(0);
    let mut number =
        |position: usize| if counted.len() <= 128 { 1u128 << position } else { random.u128(..) };
    let words: Vec<u128> =
        (0..counted.len()).map(|at| if counted[at] { number(at) } else { 0 }).collect();
    let sum =
        |positions: &[usize]| positions.iter().fold(0u128, |sum, &at| sum.wrapping_add(words[at]));
    let phrases: Vec<_> = brackets
        .iter()
        .map(|(label, positions)| (if is_labelled { &**label } else { "" }, sum(positions)))
        .collect();
    let label = |rule: usize| {
        let rule = &model.rules[rule];
        let ty = rule.mother.own_types().next().unwrap_or(TypeId::ANY);
        let is_hidden = model.hidden.iter().any(|hidden| hidden.id == ty);
        let label = model.vocabulary.type_name(ty);
        (!is_hidden && !score::is_ignored(label)).then_some(if is_labelled { label } else { "" })
    };
    forest.parsed.packed.has(&Sought { words: &words, label: &label, phrases: &phrases })
}

/// How the best tree of one sentence compares with the treebank's.
#[derive(Clone, Debug)]
pub struct ScoredSentence {
    line: usize,
    words: Vec<Name>,
    /// `None` at a limit.
    is_parsed: Option<bool>,
    /// With its labels, and with any.
    has_right_tree: [bool; 2],
    comparison: Comparison,
}

impl ScoredSentence {
    fn new(gold: &Gold, forest: Option<Forest<'_>>) -> Self {
        let is_parsed = forest.as_ref().map(|forest| !forest.count().is_zero());
        let tree = forest.as_ref().and_then(|forest| {
            forest.trees().next().or_else(|| Some(forest.fragments()?.ok()?.tree().clone()))
        });
        let phrases = tree.as_ref().map(|tree| Phrases::of_parse(tree.root()));
        let mut comparison = score::compare(gold, &phrases.unwrap_or_default());
        comparison.is_exact &= is_parsed == Some(true);
        let has = |is_labelled| {
            forest
                .as_ref()
                .is_some_and(|forest| !forest.is_pruned() && has_tree(forest, gold, is_labelled))
        };
        let has_labelled = comparison.is_exact || has(true);
        let has_right_tree = [has_labelled, has_labelled || has(false)];
        let words = gold.words.iter().map(|word| word.form.clone()).collect();
        Self { line: gold.line, words, is_parsed, has_right_tree, comparison }
    }

    /// The line where it starts in its file, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its words, with spaces between them.
    pub fn text(&self) -> String {
        self.words.join(" ")
    }

    /// The treebank's phrases that the tree lacks, each as `VP: is … rich`.
    pub fn missing(&self) -> impl Iterator<Item = String> {
        self.comparison.missing.iter().map(|bracket| self.describe(bracket))
    }

    /// The tree's phrases that the treebank lacks.
    pub fn extra(&self) -> impl Iterator<Item = String> {
        self.comparison.extra.iter().map(|bracket| self.describe(bracket))
    }

    fn describe(&self, (label, positions): &Bracket) -> String {
        format!("{label}: {}", excerpt(positions, |position| &self.words[position]))
    }
}

/// Labelled phrases that match, of those in the treebank and those in the best trees.
///
/// The figures are percentages, and there is none where nothing was counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PhraseScore(Tally);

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
/// `proper.prm`. Shares are percentages, and there is none where nothing was counted.
#[derive(Clone)]
pub struct Score {
    sentences: Vec<ScoredSentence>,
    left_out: usize,
    is_pruned: bool,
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
        self.attachment(|attached| attached.0)
    }

    /// For CoNLL-U, the share of words with the right head and relation.
    pub fn labelled_attachment(&self) -> Option<f64> {
        self.attachment(|attached| attached.1)
    }

    /// The sentences with a missing or an extra phrase, those with the most first.
    pub fn worst(&self) -> impl Iterator<Item = &ScoredSentence> {
        let mistakes =
            |it: &ScoredSentence| it.comparison.missing.len() + it.comparison.extra.len();
        let mut worst: Vec<_> =
            self.sentences.iter().filter(|sentence| mistakes(sentence) > 0).collect();
        worst.sort_by_key(|sentence| Reverse(mistakes(sentence)));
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
        let record = Record {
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
            worst: self.worst().take(worst).map(sentence).collect(),
        };
        serde_json::to_string(&record).expect("every key is a string") + "\n"
    }

    fn share(&self, holds: impl Fn(&ScoredSentence) -> bool) -> Option<f64> {
        percent(self.sentences.iter().filter(|sentence| holds(sentence)).count(), self.sentences())
    }

    fn total(&self, tally: impl Fn(&Comparison) -> Tally) -> PhraseScore {
        let sum = |part: fn(Tally) -> usize| {
            self.sentences.iter().map(|it| part(tally(&it.comparison))).sum()
        };
        PhraseScore(Tally {
            matched: sum(|it| it.matched),
            gold: sum(|it| it.gold),
            found: sum(|it| it.found),
        })
    }

    fn attachment(&self, right: fn((usize, usize)) -> usize) -> Option<f64> {
        let counts = self
            .sentences
            .iter()
            .filter_map(|it| Some((right(it.comparison.attached?), it.words.len())));
        let (right, all) = counts.fold((0, 0), |sums, one| (sums.0 + one.0, sums.1 + one.1));
        percent(right, all)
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
struct Record {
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
