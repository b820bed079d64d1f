//! Coarse-to-fine parsing: the passes in their order, and how they widen.

use rustc_hash::FxHashMap;

use super::decode::{self, DecodedNode};
use super::items::{CoarseBuilder, CoarseForest, Uses};
use super::skeleton::Skeleton;
use super::spans::{Approximation, Spans};
use super::weigh::{CoarseParse, WordCategory};
use crate::parse::budget::{Budget, ChartSize, Flow};

/// The thresholds of the second pass. Under the context-free approximation, each part of a phrase
/// must have at least the first likelihood, and the product for all its parts at least the second.
/// Lower thresholds miss fewer parses, and cost more time.
const LEAST_PART: f32 = 3e-4;
const LEAST_PARTS: f32 = 3e-5;
/// The thresholds for a link of the forest. It must have the first likelihood under the skeleton to
/// be weighed by the variants, and the second under some variant to reach the last pass.
const LEAST_COARSE: f32 = 3e-5;
const LEAST_FINE: f32 = 3e-3;
/// If no parse is left, the passes are run again with the thresholds multiplied by the next of
/// these factors.
const WIDENINGS: [f32; 4] = [1.0, 1e-2, 1e-5, 1e-10];
/// This is added to a variant's likelihoods for and against a phrase before the odds are taken.
/// Otherwise one variant that rules a phrase out would overrule all the others.
const DOUBT: f32 = 0.02;
/// A phrase adds to a derivation's score if it is likelier than this, and lowers it otherwise. The
/// first value is for a phrase without a gap, and the second for one with a gap.
const WORTHWHILE: [f32; 2] = [0.35, 0.25];

/// What the passes need of a grammar.
pub(super) struct Passes {
    skeleton: Skeleton,
    approximation: Approximation,
    uses: Uses,
}

impl Passes {
    pub fn new(skeleton: Skeleton) -> Self {
        Self { approximation: Approximation::new(&skeleton), uses: Uses::new(&skeleton), skeleton }
    }

    /// One derivation of a sentence whose words have these categories. It is `None` if even the
    /// lowest thresholds leave none.
    pub fn parse(
        &self,
        words: &[Vec<WordCategory>],
        spans: &mut Spans,
        budget: &mut Budget,
        size: &mut ChartSize,
    ) -> Flow<Option<Vec<DecodedNode>>> {
        let Self { skeleton, approximation, uses } = self;
        budget.check(approximation.bytes(words.len()))?;
        let symbols: Vec<_> = words.iter().map(|readings| self.symbols(readings)).collect();
        if !spans.fill(approximation, &symbols, budget)? {
            return Ok(None);
        }
        for widening in WIDENINGS {
            let (least, least_together) = (LEAST_PART * widening, LEAST_PARTS * widening);
            let builder =
                CoarseBuilder { skeleton, approximation, uses, spans, least, least_together };
            let mut forest = builder.build(&symbols, budget)?;
            size.passive_edges += forest.items.len() as u64;
            size.attempts += forest.links.len() as u64;
            size.work = size.attempts;
            let leaves = symbols.iter().flatten().map(|leaf| leaf.1);
            let Some(likelihoods) =
                (CoarseParse { skeleton, forest: &forest, words }).coarse(leaves)
            else {
                continue;
            };
            forest.retain(|link| likelihoods[link] > LEAST_COARSE * widening);
            if let Some(steps) = self.vote(&forest, words, budget)? {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// The symbols of a word, with their weights. Those are scaled to a fixed sum, so that the
    /// product over a long sentence neither underflows nor overflows.
    fn symbols(&self, readings: &[WordCategory]) -> Vec<(usize, f64)> {
        // A sum above 1 makes up for the weights of the rules over each word, which are below 1.
        const SUM: f64 = 8.0;
        let mut symbols: Vec<(usize, f64)> = Vec::new();
        for reading in readings {
            let category = reading.category as usize;
            let symbol = self.skeleton.symbol_of[category];
            let weight = self.skeleton.shares[category] * f64::from(reading.weight);
            match symbols.iter_mut().find(|known| known.0 == symbol) {
                Some(known) => known.1 += weight,
                None => symbols.push((symbol, weight)),
            }
        }
        let sum: f64 = symbols.iter().map(|symbol| symbol.1).sum();
        symbols.iter_mut().for_each(|symbol| symbol.1 *= SUM / sum);
        symbols
    }

    /// Each variant says how likely each phrase is, whatever its state, and their odds are
    /// multiplied (after Petrov 2010). The derivation with the likeliest phrases wins.
    fn vote(
        &self,
        forest: &CoarseForest,
        words: &[Vec<WordCategory>],
        budget: &Budget,
    ) -> Flow<Option<Vec<DecodedNode>>> {
        let skeleton = &self.skeleton;
        let mut numbers = FxHashMap::default();
        let phrases = forest.items.iter().map(|item| {
            let next = numbers.len();
            *numbers
                .entry((skeleton.symbols[item.symbol as usize].name, item.extent))
                .or_insert(next)
        });
        let phrases: Vec<_> = phrases.collect();
        let (mut links, mut odds) = (vec![0.0f32; forest.links.len()], vec![0.0; numbers.len()]);
        let mut voters = Vec::new();
        for variant in &skeleton.variants {
            budget.check_time()?;
            let Some(likelihoods) = (CoarseParse { skeleton, forest, words }).fine(variant) else {
                continue;
            };
            voters.push(variant);
            let mut own = vec![0.0f32; numbers.len()];
            for ((link, best), likelihood) in forest.links.iter().zip(&mut links).zip(likelihoods) {
                own[phrases[link.mother as usize]] += likelihood;
                *best = best.max(likelihood);
            }
            for (odds, own) in odds.iter_mut().zip(own) {
                *odds += ((own + DOUBT) / (1.0 - own.min(1.0) + DOUBT)).ln();
            }
        }
        let worth = forest.items.iter().zip(&phrases).map(|(item, &phrase)| {
            let symbol = skeleton.symbols[item.symbol as usize];
            let likelihood =
                (1.0 + 2.0 * DOUBT) / (1.0 + (-odds[phrase] / voters.len() as f32).exp()) - DOUBT;
            if symbol.is_hidden {
                0.0
            } else {
                likelihood - WORTHWHILE[usize::from(symbol.parts > 1)]
            }
        });
        let worth: Vec<_> = worth.collect();
        Ok([LEAST_FINE, 0.0].into_iter().find_map(|least| {
            let mut forest = forest.clone();
            forest.retain(|link| links[link] > least);
            let parsed = CoarseParse { skeleton, forest: &forest, words };
            let found = voters.iter().filter_map(|variant| decode::best(parsed, variant, &worth));
            found.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
        }))
    }
}
