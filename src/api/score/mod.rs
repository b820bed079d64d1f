//! Compares a grammar's best trees with those of a treebank.

pub(crate) mod figures;

use crate::base::interrupt;
use crate::base::wording::excerpt;
use crate::grammar::model::TypeId;
use crate::parse::forest::SoughtPhrases;
use crate::tools::score::{self, Comparison, LabelledYield, ScoredTree};
use crate::tools::treebank::{Gold, SharedString};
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
    uses_features: bool,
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
        Self {
            max_words: Self::DEFAULT_MAX_WORDS,
            uses_tags: true,
            uses_features: false,
            threads: 1,
        }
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

    /// Whether the tags of a CoNLL-U treebank have its FEATS as their features. By default they
    /// have none.
    pub fn features(mut self, features: bool) -> Self {
        self.uses_features = features;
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
        let sentences = trees.iter().map(|tree| self.sentence(tree));
        let is_pruned = parser.settings.prune;
        let spare = Parser::new(parser.grammar(), parser.settings).count_only(true).prune(true);
        let mut forests = parser.count_only(false).parse_many(sentences, self.threads);
        let mut scored = Vec::with_capacity(trees.len());
        for gold in &trees {
            let forest =
                if interrupt::is_requested() { None } else { forests.next().and_then(Result::ok) };
            scored.push(ScoredSentence::new(gold, forest));
            progress(scored.len(), trees.len());
        }
        if self.uses_tags {
            self.blame_tags(spare, &trees, &mut scored);
        }
        Score {
            left_out: treebank.len() - scored.len(),
            sentences: scored,
            max_words: self.max_words,
            is_pruned,
        }
    }

    fn sentence(&self, tree: &Gold) -> Sentence {
        let tag = |tag: &SharedString| self.uses_tags.then(|| tag.to_string());
        let tokens = tree.words.iter().map(|word| (word.form.to_string(), tag(&word.tag)));
        let mut sentence = Sentence::of_tokens(tokens.collect());
        if self.uses_features && self.uses_tags && tree.of_dependencies {
            let feats = tree.words.iter().map(|word| word.morphology.as_deref().unwrap_or("_"));
            sentence.features = feats.map(str::to_owned).collect();
        }
        sentence
    }

    /// Parses the rejected sentences again without their tags, and marks those that then parse.
    fn blame_tags(&self, parser: Parser<'_>, trees: &[&Gold], scored: &mut [ScoredSentence]) {
        let rejected: Vec<_> =
            (0..trees.len()).filter(|&at| scored[at].is_parsed == Some(false)).collect();
        let sentences = rejected.iter().take_while(|_| !interrupt::is_requested());
        let sentences = sentences.map(|&at| self.sentence(trees[at]).untagged());
        for (&at, forest) in rejected.iter().zip(parser.parse_many(sentences, self.threads)) {
            scored[at].is_lost_to_tags |= forest.is_ok_and(|forest| !forest.count().is_zero());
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
        let label = score::scored_label(label, gold).filter(|_| !is_hidden)?;
        Some(if is_labelled { label } else { "" })
    };
    forest.parsed.packed.has(&SoughtPhrases { words: &words, label: &label, phrases: &phrases })
}

/// How the best tree of one sentence compares with the treebank's.
#[derive(Clone, Debug)]
pub struct ScoredSentence {
    line: usize,
    words: Vec<SharedString>,
    /// `None` if the parser hit a limit.
    is_parsed: Option<bool>,
    /// Whether the treebank's tree is among the parses: with its labels, and with any labels.
    has_right_tree: [bool; 2],
    comparison: Comparison,
    /// The tags of its words that the grammar lacks.
    unknown_tags: Vec<String>,
    /// Whether it was rejected for such a tag, or has a parse only without its tags.
    is_lost_to_tags: bool,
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
        let read = forest.as_ref().map(|forest| &forest.words().read);
        let unknown = read.iter().flat_map(|read| &read.words).filter(|token| token.is_unknown);
        let mut unknown_tags: Vec<_> = unknown.filter_map(|it| Some(it.tag.clone()?.0)).collect();
        let is_lost_to_tags = !unknown_tags.is_empty();
        unknown_tags.extend(read.iter().flat_map(|it| &it.ignored_tags).map(|it| it.0.clone()));
        Self {
            line: gold.line,
            words,
            is_parsed,
            has_right_tree,
            comparison,
            unknown_tags,
            is_lost_to_tags,
        }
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

    fn describe(&self, (label, positions): &LabelledYield) -> String {
        format!("{label}: {}", excerpt(positions, |position| &self.words[position]))
    }
}
