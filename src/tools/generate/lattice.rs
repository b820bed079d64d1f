//! Parsing with a choice of words at each position.

use std::ops::RangeInclusive;

use super::Target;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::chart::{Engine, MAX_WORDS, Settings, Stopped};
use crate::parse::forest::{Packed, Source};
use crate::parse::tables::{Cost, Tables, Weights};

/// For each position, the words that may stand there, sorted.
pub(super) type Choices = Vec<Vec<WordId>>;

pub(super) struct Lattice<'g> {
    pub grammar: &'g Analysed,
    engine: Engine<'g>,
    /// If there is one, choices are of use only if some parse uses it.
    pub target: Option<&'g Target>,
    /// The work of all parses since this was last set to 0, in attempts.
    pub work: u64,
}

impl<'g> Lattice<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, settings: Settings) -> Self {
        Self { grammar, engine: Engine::new(grammar, tables, settings), target: None, work: 0 }
    }

    /// The lengths that a sentence may have, by the yields alone. The empty one is left out.
    pub fn lengths(&self) -> RangeInclusive<usize> {
        let Analysed { model, backbone, yields, .. } = self.grammar;
        let clamp = |words: u64| words.min(MAX_WORDS as u64 + 1) as usize;
        let size = yields.symbol(backbone.symbol(&model.start.category));
        let (least, most) = size.map_or((1, 0), |size| (clamp(size.least), clamp(size.most)));
        least.max(1)..=most
    }

    /// What `look` makes of the forest, if it has a parse and takes no more than `max_work`.
    pub fn parse<T>(
        &mut self,
        choices: &Choices,
        max_work: Option<u64>,
        look: impl FnOnce(&Packed) -> T,
    ) -> Result<Option<T>, Stopped> {
        self.engine.settings.max_work = max_work;
        let parse =
            self.engine.parse_lattice(&choices.iter().map(Vec::as_slice).collect::<Vec<_>>());
        self.work += parse.stats.work + choices.len() as u64;
        let seen = parse.count.map(|count| (!count.is_zero()).then(|| look(&parse.forest)));
        self.engine.recycle(parse.forest);
        seen
    }

    /// The choices that some sentence makes, if there is one.
    pub fn narrow(
        &mut self,
        choices: &Choices,
        max_work: Option<u64>,
    ) -> Result<Option<Choices>, Stopped> {
        Ok(self.narrow_weighed(choices, max_work, None)?.map(|(choices, _)| choices))
    }

    /// The same, with the cost of the best parse of any such sentence.
    pub fn narrow_weighed(
        &mut self,
        choices: &Choices,
        max_work: Option<u64>,
        weights: Option<&Weights>,
    ) -> Result<Option<(Choices, Cost)>, Stopped> {
        let (grammar, target) = (self.grammar, self.target);
        let narrowed = self.parse(choices, max_work, |forest| {
            let (mut used, mut is_hit) = (vec![Vec::new(); choices.len()], false);
            forest.visit_used(|source, is_passive| {
                is_hit |= target.is_none_or(|target| target.is_used_by(source, is_passive));
                if let Source::Words { lexeme, start } = source {
                    used[start..]
                        .iter_mut()
                        .zip(lexeme.words(grammar))
                        .for_each(|(here, &word)| here.push(word));
                }
            });
            for here in &mut used {
                here.sort_unstable();
                here.dedup();
            }
            let cost = weights.and_then(|weights| forest.least_cost(weights));
            is_hit.then_some((used, cost.unwrap_or_default()))
        });
        Ok(narrowed?.flatten())
    }

    pub fn alphabetical(&self, words: &[WordId]) -> Vec<WordId> {
        let mut words = words.to_vec();
        words.sort_unstable_by_key(|&word| self.grammar.model.vocabulary.word(word));
        words
    }
}
