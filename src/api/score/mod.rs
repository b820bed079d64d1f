//! Compares a grammar's best trees with those of a treebank.

pub(crate) mod figures;

use crate::base::interrupt;
use crate::base::wording::excerpt;
use crate::grammar::model::TypeId;
use crate::parse::forest::Sought;
use crate::tools::score::{self, Bracket, Comparison, ScoredTree};
use crate::tools::treebank::{Gold, Name};
use crate::{Forest, Parser, Score, Sentence, Treebank};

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
    /// What [`max_words`](Self::max_words) is unless it is set. Published scores mostly use it.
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
        Score {
            left_out: treebank.len() - scored.len(),
            sentences: scored,
            max_words: self.max_words,
            is_pruned,
        }
    }
}

/// Whether `gold` is among the parses, as an exact match or with any labels. `tokens` has the word of
/// `gold`, if any, that each word of the forest stands for.
fn has_tree(forest: &Forest<'_>, tokens: &[Option<usize>], gold: &Gold, is_labelled: bool) -> bool {
    let model = &forest.grammar().analysed().model;
    let (counted, brackets) = score::exact_match(gold);
    // A set of words is identified by the sum of their numbers. In a sentence of up to 128 words
    // each number is one bit, which is exact. In a longer one they are random, and two sets are
    // all but certain to have different sums.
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
    let words: Vec<_> = tokens.iter().map(|token| token.map_or(0, |token| words[token])).collect();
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
    /// `None` if the parser hit a limit.
    is_parsed: Option<bool>,
    /// Whether the treebank's tree is among the parses: with its labels, and with any labels.
    has_right_tree: [bool; 2],
    comparison: Comparison,
}

impl ScoredSentence {
    fn new(gold: &Gold, forest: Option<Forest<'_>>) -> Self {
        let is_parsed = forest.as_ref().map(|forest| !forest.count().is_zero());
        let tree = forest.as_ref().and_then(|forest| {
            forest
                .try_trees()
                .next()
                .and_then(Result::ok)
                .or_else(|| Some(forest.fragments()?.ok()?.tree().clone()))
        });
        let tokens =
            forest.as_ref().map(|forest| forest.words().read.tokens_of_words()).unwrap_or_default();
        let phrases = tree.as_ref().map(|tree| ScoredTree::of_parse(tree.root(), &tokens));
        let mut comparison = score::compare(gold, &phrases.unwrap_or_default());
        comparison.is_exact &= is_parsed == Some(true);
        let has = |is_labelled| {
            forest.as_ref().is_some_and(|forest| {
                !forest.is_pruned() && has_tree(forest, &tokens, gold, is_labelled)
            })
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
