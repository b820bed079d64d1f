//! Parses of one sentence under relaxed grammars, within a budget.

use std::time::Instant;

use super::fed;
use crate::compile::analysis::Analysed;
use crate::grammar::features::Signature;
use crate::grammar::model::{Model, WordId};
use crate::parse::chart::{Engine, Settings};
use crate::parse::forest::Derivation;
use crate::parse::tables::Tables;

/// The most trees that one trial gives.
const MOST_TREES: usize = 100;
/// What building the tables costs for a rule or an entry, and judging a tree for a node, in attempts.
const PER_PART: u64 = 12;

pub(super) enum Outcome {
    Rejected,
    /// Some trees, and whether they are all.
    Accepted(Vec<Derivation>, bool),
    /// The parse hit a limit.
    Unknown,
}

pub(super) struct Trials<'a> {
    /// The part of the grammar that the sentence feeds. Trees are in its terms.
    pub grammar: Analysed,
    sentence: &'a [WordId],
    settings: Settings,
    deadline: Option<Instant>,
    /// What it took to reject the sentence.
    attempts: u64,
    left: u64,
}

impl<'a> Trials<'a> {
    pub fn new(
        grammar: &Analysed,
        sentence: &'a [WordId],
        settings: Settings,
        attempts: u64,
    ) -> Self {
        let grammar = Analysed::new(fed::part(grammar, sentence), grammar.signature.clone());
        let deadline = settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { grammar, sentence, settings, deadline, attempts, left: 0 }
    }

    /// Sets the budget, in attempts.
    pub fn allow(&mut self, work: u64) {
        self.left = work;
    }

    pub fn are_spent(&self) -> bool {
        self.left == 0 || self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// The settings for a parse that may take so much work.
    pub fn settings(&self, work: u64) -> Settings {
        let timeout =
            self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Settings { max_work: Some(work), timeout, ..self.settings }
    }

    /// Parses with a changed grammar. A `generous` trial may take a third of what is left.
    pub fn run(&mut self, generous: bool, change: impl FnOnce(&mut Model)) -> Outcome {
        // The vocabulary may be large, so it is lent and not copied.
        let vocabulary = std::mem::take(&mut self.grammar.model.vocabulary);
        let mut model = Model { vocabulary, ..self.grammar.model.clone() };
        change(&mut model);
        let signature = Signature::new(self.grammar.signature.len(), &model.types);
        let relaxed =
            Analysed::new(model, signature.unwrap_or_else(|_| self.grammar.signature.clone()));

        let allowance = (40_000 + 3 * self.attempts).max(if generous { self.left / 3 } else { 0 });
        let parse = Engine::new(&relaxed, &Tables::new(&relaxed), self.settings(allowance))
            .parse(self.sentence);
        let mut parts = relaxed.model.rules.len()
            + relaxed.model.entries.len()
            + relaxed.model.vocabulary.word_count() / 256
            + relaxed.signature.len() / 16
            + 32;
        let outcome = match parse.count {
            Err(_) => Outcome::Unknown,
            Ok(count) if count.is_zero() => Outcome::Rejected,
            Ok(count) => {
                let trees: Vec<_> =
                    parse.forest.derivations(count.is_infinite()).take(MOST_TREES).collect();
                parts += trees.iter().map(|tree| tree.nodes.len()).sum::<usize>();
                let are_all = count.to_u64() == Some(trees.len() as u64);
                Outcome::Accepted(trees, are_all)
            }
        };
        self.left = self.left.saturating_sub(parse.stats.work + PER_PART * parts as u64);
        self.grammar.model.vocabulary = relaxed.model.vocabulary;
        outcome
    }
}
