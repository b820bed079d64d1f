//! Parses of one sentence under relaxed grammars.

use super::budget::{Budget, Outcome};
use crate::compile::analysis::Analysed;
use crate::grammar::features::Signature;
use crate::grammar::model::{Model, WordId};
use crate::parse::chart::Engine;
use crate::parse::forest::Derivation;
use crate::parse::tables::Tables;

/// The most trees that one trial gives.
const MOST_TREES: usize = 100;

pub(super) struct Trials<'a> {
    /// The part of the grammar that the sentence feeds. Trees are in its terms.
    pub grammar: &'a mut Analysed,
    pub sentence: &'a [WordId],
    pub budget: &'a mut Budget,
}

impl Trials<'_> {
    /// Some trees under a changed grammar, and whether they are all.
    pub fn run(
        &mut self,
        generous: bool,
        change: impl FnOnce(&mut Model),
    ) -> Outcome<(Vec<Derivation>, bool)> {
        // The vocabulary may be large, so it is lent and not copied.
        let vocabulary = std::mem::take(&mut self.grammar.model.vocabulary);
        let mut model = Model { vocabulary, ..self.grammar.model.clone() };
        change(&mut model);
        let signature = Signature::new(self.grammar.signature.len(), &model.types);
        let relaxed =
            Analysed::new(model, signature.unwrap_or_else(|_| self.grammar.signature.clone()));

        let tables = Tables::new(&relaxed);
        let mut engine = Engine::new(&relaxed, &tables, self.budget.settings());
        let outcome = self.budget.trees(&mut engine, self.sentence, generous, MOST_TREES);
        drop(engine);
        self.budget.spend(
            relaxed.model.rules.len()
                + relaxed.model.entries.len()
                + relaxed.model.vocabulary.word_count() / 256
                + relaxed.signature.len() / 16
                + 32,
        );
        self.grammar.model.vocabulary = relaxed.model.vocabulary;
        outcome
    }
}
