//! Chooses which of the rules between latent states go into the grammar.

use rustc_hash::FxHashMap;

use super::binarise::{BaseSymbolKind, BinarisedCorpus, Observation, START};
use super::latent::LatentSplits;
use crate::parse::prune::Layout;

/// A category of one variant of the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum VariantCategory {
    /// A symbol, and one of its states.
    State(usize, usize),
    /// A word class.
    Class(usize),
    /// A sequence of any phrases. It gives a tree to a sentence that the other rules cannot parse.
    Loose,
}

/// A unary or binary rule between states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct VariantRule {
    pub mother: VariantCategory,
    pub left: VariantCategory,
    pub right: Option<VariantCategory>,
    pub layout: Layout,
    pub weight: f32,
}

impl VariantRule {
    fn daughters(&self) -> impl Iterator<Item = VariantCategory> + use<> {
        std::iter::once(self.left).chain(self.right)
    }

    fn in_a_row(
        mother: VariantCategory,
        left: VariantCategory,
        right: Option<VariantCategory>,
        weight: f32,
    ) -> Self {
        Self { mother, left, right, layout: Layout::in_a_row(right.is_some()), weight }
    }
}

/// A variant keeps about this many rules, so that the grammar compiles quickly. Those that are
/// expected least often in the treebank are left out.
const MOST_RULES: usize = 65_000;
/// A rule that is expected less often than this in the whole treebank is noise from smoothing.
const LEAST_COUNT: f32 = 0.02;
const ROOT: VariantCategory = VariantCategory::State(START, 0);
/// The weight of leaving a sentence as a sequence of phrases. It is low, so that it is a last
/// resort.
const LOOSE: f32 = 1e-6;
/// The most weight for each phrase of such a sequence, so that fewer phrases are preferred.
const PIECE: f32 = 0.01;

/// The rules of one variant, of which there are about [`MOST_RULES`] at most. Each can occur in a
/// parse.
pub(super) fn rules(
    corpus: &BinarisedCorpus<'_>,
    splits: &LatentSplits<'_, '_>,
) -> Vec<VariantRule> {
    // Each rule is held with its expected count. Of the rules that refine one unsplit rule, the
    // likeliest always stays, so that the grammar still covers every tree of the treebank.
    let mut found: Vec<(f32, VariantRule)> = Vec::new();
    let mut keep = |rules: &mut dyn Iterator<Item = (f32, VariantRule)>| {
        let mut best: Option<(f32, VariantRule)> = None;
        for mut rule in rules {
            match &mut best {
                Some(best) if rule.0 > best.0 => std::mem::swap(best, &mut rule),
                Some(_) => {}
                None => {
                    best = Some(rule);
                    continue;
                }
            }
            found.extend((rule.0 >= LEAST_COUNT).then_some(rule));
        }
        found.extend(best.map(|(_, rule)| (f32::INFINITY, rule)));
    };
    for (rule, weights) in corpus.rules.items.iter().zip(&splits.weights.rules) {
        let [_, lefts, rights] = splits.widths(rule);
        keep(&mut weights.iter().enumerate().map(|(at, &weight)| {
            let (x, y, z) = (at / rights / lefts, at / rights % lefts, at % rights);
            let (mother, left) =
                (VariantCategory::State(rule.mother, x), VariantCategory::State(rule.left, y));
            let right = rule.right.map(|right| VariantCategory::State(right, z));
            let count = weight * splits.sizes[rule.mother][x];
            (count, VariantRule { mother, left, right, layout: rule.layout, weight })
        }));
    }
    for (&(symbol, observation), weights) in
        corpus.observations.items.iter().zip(&splits.weights.observations)
    {
        let Observation::Class(class) = observation else { continue };
        keep(&mut weights.iter().enumerate().map(|(x, &weight)| {
            let rule = VariantRule::in_a_row(
                VariantCategory::State(symbol, x),
                VariantCategory::Class(class),
                None,
                weight,
            );
            (weight * splits.sizes[symbol][x], rule)
        }));
    }
    let mut counts: Vec<_> = found.iter().map(|rule| rule.0).collect();
    if counts.len() > MOST_RULES {
        let cut = *counts.select_nth_unstable_by(MOST_RULES, |a, b| b.total_cmp(a)).1;
        found.retain(|rule| rule.0 >= cut);
    }
    let mut rules: Vec<_> = found.into_iter().map(|rule| rule.1).collect();
    rules.extend(loose(corpus, splits));
    useful(rules)
}

/// The rules for [`VariantCategory::Loose`].
fn loose(corpus: &BinarisedCorpus<'_>, splits: &LatentSplits<'_, '_>) -> Vec<VariantRule> {
    let mut rules = vec![VariantRule::in_a_row(ROOT, VariantCategory::Loose, None, LOOSE)];
    let all: f32 = splits.sizes.iter().flatten().sum();
    for (number, symbol) in corpus.symbols.items.iter().enumerate() {
        if number == START || symbol.parts > 1 || symbol.role == BaseSymbolKind::Helper {
            continue;
        }
        for (x, size) in splits.sizes[number].iter().enumerate() {
            let (piece, weight) = (VariantCategory::State(number, x), PIECE * size / all);
            rules.push(VariantRule::in_a_row(VariantCategory::Loose, piece, None, weight));
            rules.push(VariantRule::in_a_row(
                VariantCategory::Loose,
                VariantCategory::Loose,
                Some(piece),
                weight,
            ));
        }
    }
    rules
}

/// Keeps the rules that are productive and reachable: their daughters derive words, and the root
/// derives their mother.
fn useful(mut rules: Vec<VariantRule>) -> Vec<VariantRule> {
    rules.retain(|rule| rule.weight > 0.0);
    let mut marks = FxHashMap::default();
    let is_productive = |marks: &FxHashMap<VariantCategory, bool>, rule: &VariantRule| {
        rule.daughters().all(|d| matches!(d, VariantCategory::Class(_)) || marks.contains_key(&d))
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for rule in &rules {
            if !marks.contains_key(&rule.mother) && is_productive(&marks, rule) {
                changed |= marks.insert(rule.mother, false).is_none();
            }
        }
    }
    rules.retain(|rule| is_productive(&marks, rule));
    marks.insert(ROOT, true);
    changed = true;
    while std::mem::take(&mut changed) {
        for rule in &rules {
            if marks[&rule.mother] {
                rule.daughters()
                    .for_each(|daughter| changed |= marks.insert(daughter, true) != Some(true));
            }
        }
    }
    rules.retain(|rule| marks[&rule.mother]);
    rules
}
