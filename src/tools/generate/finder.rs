//! The questions that generation asks of the parser about a choice of words at each position.

use std::ops::RangeInclusive;

use super::Target;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::chart::{MAX_WORDS, Settings, Stopped};
use crate::parse::forest::Packed;
use crate::parse::tables::{Cost, Weights};
use crate::tools::lattice_parser::{LatticeParser, WordChoices, used_words};

pub(super) struct SentenceFinder<'p, 'g> {
    pub parser: &'p mut LatticeParser<'g>,
    pub settings: Settings,
    /// If there is a target, a forest counts only if one of its parses uses it.
    pub target: Option<&'p Target>,
}

impl SentenceFinder<'_, '_> {
    /// The lengths that a sentence may have, going by the rules without their features. The empty
    /// sentence is left out.
    pub fn lengths(&self) -> RangeInclusive<usize> {
        let Analysed { model, backbone, yields, .. } = self.parser.grammar;
        let clamp = |words: u64| words.min(MAX_WORDS as u64 + 1) as usize;
        let size = yields.symbol(backbone.symbol(&model.start.category));
        let (least, most) = size.map_or((1, 0), |size| (clamp(size.least), clamp(size.most)));
        least.max(1)..=most
    }

    /// Parses the choices, and calls `look` on the forest. It gives `None` if there is no parse,
    /// and fails if parsing takes more than `max_work`.
    pub fn parse<T>(
        &mut self,
        choices: &WordChoices,
        max_work: Option<u64>,
        look: impl FnOnce(&Packed) -> T,
    ) -> Result<Option<T>, Stopped> {
        self.parser.parse(choices, Settings { max_work, ..self.settings }, |forest, _| look(forest))
    }

    /// Keeps only the words that some parse uses. It gives `None` if there is no parse.
    pub fn narrow(
        &mut self,
        choices: &WordChoices,
        max_work: Option<u64>,
    ) -> Result<Option<WordChoices>, Stopped> {
        Ok(self.narrow_weighed(choices, max_work, None)?.map(|(choices, _)| choices))
    }

    /// Like [`Self::narrow`], but it also gives the cost of the best parse of any of those
    /// sentences.
    pub fn narrow_weighed(
        &mut self,
        choices: &WordChoices,
        max_work: Option<u64>,
        weights: Option<&Weights>,
    ) -> Result<Option<(WordChoices, Cost)>, Stopped> {
        let (grammar, target) = (self.parser.grammar, self.target);
        let narrowed = self.parse(choices, max_work, |forest| {
            let mut is_hit = target.is_none();
            if let Some(target) = target {
                forest.visit_used(|source, is_passive| {
                    is_hit |= target.is_used_by(source, is_passive)
                });
            }
            let cost = weights.and_then(|weights| forest.least_cost(weights)).unwrap_or_default();
            is_hit.then(|| (used_words(forest, grammar, choices.len()), cost))
        });
        Ok(narrowed?.flatten())
    }

    pub fn alphabetical(&self, words: &[WordId]) -> Vec<WordId> {
        let mut words = words.to_vec();
        words.sort_dyn_by_key(|&word| self.parser.grammar.model.vocabulary.word(word));
        words
    }
}
