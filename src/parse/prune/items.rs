//! The second pass: the forest of the skeleton, with only those phrases whose parts are likely.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::{DaughterPart, MOST_PARTS};
use super::skeleton::Skeleton;
use super::spans::{Approximation, Spans};
use crate::parse::budget::{Budget, Flow};

/// The start and end of each continuous part of a phrase. A phrase with fewer parts has empty spans
/// for the rest.
pub(super) type PartSpans = [(u16, u16); MOST_PARTS];

/// A symbol over some words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CoarseItem {
    pub symbol: u32,
    pub extent: PartSpans,
}

/// One way to build an item, by a rule of the skeleton.
#[derive(Clone, Copy, Debug)]
pub(super) struct CoarseLink {
    pub rule: u32,
    pub mother: u32,
    pub left: u32,
    pub right: Option<u32>,
}

/// The pruned forest. Its first `leaves` items are the symbols of the words. Links are sorted by
/// their mothers, and each comes after the links of its daughters, so one pass in order computes
/// inside weights.
#[derive(Clone, Default)]
pub(super) struct CoarseForest {
    pub items: Vec<CoarseItem>,
    pub links: Vec<CoarseLink>,
    pub leaves: usize,
}

impl CoarseItem {
    fn size(&self) -> usize {
        self.extent.iter().map(|&(start, end)| usize::from(end - start)).sum()
    }

    /// The start of a part, or its end.
    fn side(&self, (part, is_end): PartEnd) -> u16 {
        if is_end { self.extent[part].1 } else { self.extent[part].0 }
    }
}

impl CoarseForest {
    /// Drops the links that `keep` does not want, and those that then lack a daughter.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut is_built: Vec<_> = (0..self.items.len()).map(|item| item < self.leaves).collect();
        for (index, link) in std::mem::take(&mut self.links).into_iter().enumerate() {
            let has = |item: u32| is_built[item as usize];
            if keep(index) && has(link.left) && link.right.is_none_or(has) {
                is_built[link.mother as usize] = true;
                self.links.push(link);
            }
        }
    }
}

/// One boundary of a phrase: the index of a part, and whether the boundary is its end or its start.
type PartEnd = (usize, bool);

/// One place where a symbol is a daughter of a rule, with what is needed to find its sister.
struct Use {
    rule: u32,
    mother: usize,
    daughter: usize,
    pieces: SmallVec<[DaughterPart; 6]>,
    /// The other daughter's symbol.
    sister: Option<usize>,
    /// A boundary of this daughter, and the boundary of its sister that must be at the same
    /// position. Sisters are looked up by it.
    joint: Option<(PartEnd, PartEnd)>,
    /// The parts of this daughter that are whole parts of the mother, each as its index in the
    /// daughter and in the mother. They can be pruned before a sister is sought.
    whole: SmallVec<[(usize, usize); MOST_PARTS]>,
}

/// For each symbol, the places where it is a daughter.
pub(super) struct Uses(Vec<Vec<Use>>);

impl Uses {
    pub fn new(skeleton: &Skeleton) -> Self {
        let mut uses: Vec<_> = skeleton.symbols.iter().map(|_| Vec::new()).collect();
        for (number, rule) in (0..).zip(&skeleton.rules) {
            let pieces: SmallVec<[DaughterPart; 6]> = rule.layout.pieces().collect();
            let symbols = [Some(rule.left), rule.right];
            for daughter in 0..=usize::from(rule.right.is_some()) {
                let joint = pieces.windows(2).find(|pair| !pair[1].opens).map(|pair| {
                    let sides = ((pair[0].part, true), (pair[1].part, false));
                    if pair[0].daughter == daughter { sides } else { (sides.1, sides.0) }
                });
                let parts = pieces.chunk_by(|_, next| !next.opens);
                let whole = parts.filter(|part| part.len() == 1 && part[0].daughter == daughter);
                let whole = whole.map(|part| (part[0].part, part[0].into)).collect();
                uses[symbols[daughter].unwrap_or(rule.left)].push(Use {
                    rule: number,
                    mother: rule.mother,
                    daughter,
                    pieces: pieces.clone(),
                    sister: symbols[1 - daughter],
                    joint,
                    whole,
                });
            }
        }
        Self(uses)
    }
}

impl Use {
    /// The spans of the mother's parts, if the daughters' parts adjoin and follow each other as the
    /// rule demands.
    #[inline]
    fn join(&self, own: &PartSpans, sister: &PartSpans) -> Option<PartSpans> {
        let (mut extent, mut reached) = (PartSpans::default(), None);
        for piece in &self.pieces {
            let (start, end) =
                if piece.daughter == self.daughter { own } else { sister }[piece.part];
            match piece.opens {
                true if reached < Some(start) => extent[piece.into] = (start, end),
                false if reached == Some(start) => extent[piece.into].1 = end,
                _ => return None,
            }
            reached = Some(end);
        }
        Some(extent)
    }
}

/// Builds the pruned forest from the results of the first pass.
pub(super) struct CoarseBuilder<'a> {
    pub skeleton: &'a Skeleton,
    pub approximation: &'a Approximation,
    pub uses: &'a Uses,
    pub spans: &'a Spans,
    /// A phrase is kept only if each of its parts is likelier than `least`, and the product for all
    /// its parts reaches `least_together`.
    pub least: f32,
    pub least_together: f32,
}

impl CoarseBuilder<'_> {
    fn likelihood(&self, symbol: usize, part: usize, span: (u16, u16)) -> f32 {
        self.spans.likelihood(self.approximation, symbol, part, span)
    }

    #[inline]
    fn admits(&self, symbol: usize, extent: &PartSpans) -> bool {
        let mut together = 1.0;
        for (part, &span) in extent.iter().enumerate().take_while(|(_, span)| span.1 > 0) {
            let likelihood = self.likelihood(symbol, part, span);
            if likelihood <= self.least {
                return false;
            }
            together *= likelihood.min(1.0);
        }
        together >= self.least_together
    }

    /// Builds from the smaller items to the larger.
    pub fn build(&self, words: &[Vec<(usize, f64)>], budget: &Budget) -> Flow<CoarseForest> {
        let (mut forest, mut numbers) = (CoarseForest::default(), FxHashMap::default());
        let mut by_size = vec![Vec::new(); words.len() + 1];
        let mut number =
            |item: CoarseItem, items: &mut Vec<CoarseItem>, by_size: &mut [Vec<u32>]| {
                *numbers.entry(item).or_insert_with(|| {
                    by_size[item.size()].push(items.len() as u32);
                    items.push(item);
                    items.len() as u32 - 1
                })
            };
        for (start, symbols) in (0..).zip(words) {
            for &(symbol, _) in symbols {
                let extent = [(start, start + 1), (0, 0), (0, 0)];
                number(
                    CoarseItem { symbol: symbol as u32, extent },
                    &mut forest.items,
                    &mut by_size,
                );
            }
        }
        forest.leaves = forest.items.len();

        // The items that have been taken off the agenda, indexed by their symbol, and also by the
        // position of each boundary of each part.
        let (symbols, places) = (self.skeleton.symbols.len(), words.len() + 1);
        let slot = |symbol, (part, is_end): PartEnd, place: u16| {
            symbols
                + ((symbol * MOST_PARTS + part) * 2 + usize::from(is_end)) * places
                + usize::from(place)
        };
        let mut filed = vec![Vec::<(u32, PartSpans)>::new(); slot(symbols, (0, false), 0)];
        for size in 1..places {
            while let Some(own) = by_size[size].pop() {
                let item = forest.items[own as usize];
                let symbol = item.symbol as usize;
                for used in &self.uses.0[symbol] {
                    let alone = [(own, item.extent)];
                    let sisters = match (used.sister, used.joint) {
                        (None, _) => &alone[..],
                        (Some(sister), None) => &filed[sister],
                        (Some(sister), Some((own, other))) => {
                            &filed[slot(sister, other, item.side(own))]
                        }
                    };
                    let is_unlikely = |&(part, into): &(usize, usize)| {
                        self.likelihood(used.mother, into, item.extent[part]) <= self.least
                    };
                    if sisters.is_empty() || used.whole.iter().any(is_unlikely) {
                        continue;
                    }
                    for (sister, other) in sisters {
                        let joined = used.join(&item.extent, other);
                        let Some(extent) = joined.filter(|extent| self.admits(used.mother, extent))
                        else {
                            continue;
                        };
                        let mother = CoarseItem { symbol: used.mother as u32, extent };
                        let mother = number(mother, &mut forest.items, &mut by_size);
                        let (left, right) =
                            if used.daughter == 0 { (own, *sister) } else { (*sister, own) };
                        let right = used.sister.map(|_| right);
                        forest.links.push(CoarseLink { rule: used.rule, mother, left, right });
                    }
                }
                budget.check_edges(forest.links.len() as u64)?;
                if own % 256 == 0 {
                    budget.check_time()?;
                }
                filed[symbol].push((own, item.extent));
                for part in 0..self.skeleton.symbols[symbol].parts {
                    for side in [(part, false), (part, true)] {
                        filed[slot(symbol, side, item.side(side))].push((own, item.extent));
                    }
                }
            }
        }
        let rank = |item: &CoarseItem| {
            (item.size() as u32, self.skeleton.symbols[item.symbol as usize].rank)
        };
        let ranks: Vec<_> = forest.items.iter().map(rank).collect();
        forest.links.sort_by_key(|link| (ranks[link.mother as usize], link.mother));
        Ok(forest)
    }
}
