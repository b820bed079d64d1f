//! Parses of one sentence under relaxed grammars.

use super::budget::{SearchBudget, Trial, TrialEffort};
use super::conditions;
use crate::compile::analysis::Analysed;
use crate::grammar::features::Signature;
use crate::grammar::model::{Model, WordId};
use crate::parse::forest::Derivation;
use crate::tools::lattice_parser::LatticeParser;

/// A relaxed grammar can give a sentence millions of trees, so a trial looks at only this many.
const MOST_TREES: usize = 100;

pub(super) struct Trials<'a> {
    /// The part of the grammar that the sentence can use. The trees refer to its rules and entries.
    pub grammar: &'a mut Analysed,
    pub sentence: &'a [WordId],
    pub budget: &'a mut SearchBudget,
}

impl Trials<'_> {
    /// Some trees of the sentence after a `change` to the grammar, and whether those are all.
    pub fn run(
        &mut self,
        effort: TrialEffort,
        change: impl FnOnce(&mut Model),
    ) -> Trial<(Vec<Derivation>, bool)> {
        let Self { grammar, sentence, budget } = self;
        if !budget.buy_copy(&grammar.model) || !budget.buy_tables(&grammar.model) {
            return Trial::Unknown;
        }
        // The vocabulary may be large, so it is lent to the copy and taken back afterwards.
        let vocabulary = std::mem::take(&mut grammar.model.vocabulary);
        let mut model = Model { vocabulary, ..grammar.model.clone() };
        change(&mut model);
        let signature = Signature::new(grammar.signature.len(), &model.types);
        let relaxed = Analysed::new(model, signature.unwrap_or_else(|_| grammar.signature.clone()));
        let trial =
            LatticeParser::with(&relaxed, |it| budget.trees(it, sentence, effort, MOST_TREES));
        grammar.model.vocabulary = relaxed.model.vocabulary;
        trial
    }

    /// Whether the sentence is rejected even with all conditions on order lifted. Then no other
    /// order of its words can have a parse either.
    pub fn no_order_parses(&mut self) -> bool {
        let all = conditions::all(&self.grammar.model);
        matches!(
            self.run(TrialEffort::Generous, |model| conditions::lift(model, &all)),
            Trial::Rejected
        )
    }
}
