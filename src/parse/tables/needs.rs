//! What a sentence must provide before a production can be used in it. The lexical filter reads
//! this.

use super::{clamp, never_empty};
use crate::compile::analysis::{Analysed, Groups, TokenOrder};
use crate::grammar::model::Repeat;

/// What one production needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirements {
    /// The daughters that can hold the mother's first word.
    pub leftmost: u64,
    /// The fewest words that the production covers, saturated at `u16::MAX`.
    pub words: u16,
}

#[derive(Debug)]
pub(crate) struct Needs {
    /// The requirements of each production, by its index.
    pub requirements: Vec<Requirements>,
    /// For each production, the number of daughters that must be there.
    pub required_daughters: Vec<u8>,
    /// For each symbol, the productions that require it, each as often as it does.
    pub required_by: Groups<u32>,
    /// The productions that require no daughter.
    pub unconditional: Vec<u32>,
}

fn is_required(repeat: Repeat) -> bool {
    matches!(repeat, Repeat::Once | Repeat::Plus)
}

impl Requirements {
    fn of_rule(grammar: &Analysed, rule: usize) -> Self {
        let daughters = grammar.backbone.daughters(rule);
        let filled = never_empty(grammar, daughters);
        let leftmost = if grammar.backbone.is_phrase_structure(rule) {
            // The daughters up to and including the first one that is never empty.
            (filled ^ filled.wrapping_sub(1)) & u64::MAX >> (64 - daughters.len())
        } else {
            let order = TokenOrder::new(&grammar.model.rules[rule]);
            (0..daughters.len())
                .fold(0, |set, d| set | u64::from(order[d].before & filled == 0) << d)
        };
        Self {
            leftmost,
            words: grammar.yields.production(rule).map_or(u16::MAX, |words| clamp(words.least)),
        }
    }
}

impl Needs {
    pub(super) fn new(grammar: &Analysed) -> Self {
        let (backbone, count) = (&grammar.backbone, grammar.backbone.production_count());
        let mut requirements = Vec::with_capacity(count);
        requirements.extend(
            (0..grammar.model.rules.len()).map(|rule| Requirements::of_rule(grammar, rule)),
        );
        requirements.resize(count, Requirements { leftmost: 1, words: 0 });
        let daughters = |production| {
            backbone.daughters(production).iter().filter(|(_, repeat)| is_required(*repeat))
        };
        let required = (0..count).flat_map(|production| {
            daughters(production).map(move |(symbol, _)| (symbol.index(), production as u32))
        });
        let required_daughters = Vec::from_iter((0..count).map(|it| daughters(it).count() as u8));
        Self {
            required_by: Groups::new(backbone.symbol_count(), required),
            unconditional: (0..count as u32)
                .filter(|&production| required_daughters[production as usize] == 0)
                .collect(),
            requirements,
            required_daughters,
        }
    }
}
