//! The rules between states that are worth writing down.

use rustc_hash::FxHashMap;

use super::binarise::{Corpus, Role, START, Sign};
use super::latent::Splits;
use crate::parse::prune::Layout;

/// A category of one variant of the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Category {
    /// A symbol, and one of its states.
    State(usize, usize),
    /// A word class.
    Class(usize),
    /// Any phrases in a row, for a sentence that the other rules cannot parse.
    Loose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Weighted {
    pub mother: Category,
    pub left: Category,
    pub right: Option<Category>,
    pub layout: Layout,
    pub weight: f32,
}

impl Weighted {
    fn daughters(&self) -> impl Iterator<Item = Category> + use<> {
        std::iter::once(self.left).chain(self.right)
    }

    fn in_a_row(mother: Category, left: Category, right: Option<Category>, weight: f32) -> Self {
        Self { mother, left, right, layout: Layout::in_a_row(right.is_some()), weight }
    }
}

/// The rules that are expected least often in the treebank are left out, to keep compiling quick.
const MOST_RULES: usize = 65_000;
const LEAST_COUNT: f32 = 0.02;
const ROOT: Category = Category::State(START, 0);
/// What it costs to leave a sentence in pieces, and at most for each piece.
const LOOSE: f32 = 1e-6;
const PIECE: f32 = 0.01;

/// The rules of one variant, about [`MOST_RULES`] at most. Each can be used in a parse.
pub(super) fn rules(corpus: &Corpus<'_>, splits: &Splits<'_, '_>) -> Vec<Weighted> {
    // Each goes with how often it is expected in the treebank. The likeliest of its kind stays.
    let mut found: Vec<(f32, Weighted)> = Vec::new();
    let mut keep = |rules: &mut dyn Iterator<Item = (f32, Weighted)>| {
        let mut best: Option<(f32, Weighted)> = None;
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
            let (mother, left) = (Category::State(rule.mother, x), Category::State(rule.left, y));
            let right = rule.right.map(|right| Category::State(right, z));
            let count = weight * splits.sizes[rule.mother][x];
            (count, Weighted { mother, left, right, layout: rule.layout, weight })
        }));
    }
    for (&(symbol, sign), weights) in corpus.signs.items.iter().zip(&splits.weights.signs) {
        let Sign::Class(class) = sign else { continue };
        keep(&mut weights.iter().enumerate().map(|(x, &weight)| {
            let rule = Weighted::in_a_row(
                Category::State(symbol, x),
                Category::Class(class),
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

fn loose(corpus: &Corpus<'_>, splits: &Splits<'_, '_>) -> Vec<Weighted> {
    let mut rules = vec![Weighted::in_a_row(ROOT, Category::Loose, None, LOOSE)];
    let all: f32 = splits.sizes.iter().flatten().sum();
    for (number, symbol) in corpus.symbols.items.iter().enumerate() {
        if number == START || symbol.parts > 1 || symbol.role == Role::Helper {
            continue;
        }
        for (x, size) in splits.sizes[number].iter().enumerate() {
            let (piece, weight) = (Category::State(number, x), PIECE * size / all);
            rules.push(Weighted::in_a_row(Category::Loose, piece, None, weight));
            rules.push(Weighted::in_a_row(Category::Loose, Category::Loose, Some(piece), weight));
        }
    }
    rules
}

/// Those of `rules` whose daughters derive words and whose mother the root leads to.
fn useful(mut rules: Vec<Weighted>) -> Vec<Weighted> {
    rules.retain(|rule| rule.weight > 0.0);
    let mut marks = FxHashMap::default();
    let is_productive = |marks: &FxHashMap<Category, bool>, rule: &Weighted| {
        rule.daughters().all(|d| matches!(d, Category::Class(_)) || marks.contains_key(&d))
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
