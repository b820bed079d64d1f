//! A grammar with latent splits, in two levels.
//!
//! The *skeleton* is the grammar without its features: `NP[s: 1]` and `NP[s: 2]` are two *states*
//! of its one symbol `NP`. A *variant* is one complete set of rules between states. `learn` writes
//! several variants into one grammar, and they vote on each sentence.

use rustc_hash::FxHashMap;

use super::layout::Layout;

/// A category of the grammar, such as `NP[s: 1]`. It has no variables, and no two of them unify.
#[derive(Clone, Copy, Debug)]
pub(super) struct FineCategory {
    /// The number of its type.
    pub name: u32,
    pub parts: usize,
    pub is_hidden: bool,
    pub is_start: bool,
}

/// A rule of the grammar. Its mother and daughters are indexes of [`FineCategory`]s. The left
/// daughter is the one that has the first word.
#[derive(Clone, Copy, Debug)]
pub(super) struct FineRule {
    pub mother: u32,
    pub left: u32,
    pub right: Option<u32>,
    pub layout: Layout,
    pub weight: f32,
    /// The index of the rule in the model.
    pub origin: u32,
}

/// A symbol of the skeleton. It stands for all the categories that differ only in their features.
#[derive(Clone, Copy, Debug)]
pub(super) struct CoarseSymbol {
    pub name: u32,
    pub parts: usize,
    pub is_hidden: bool,
    /// This is greater than the rank of each symbol that it derives by a unary rule. Sorting by
    /// rank puts daughters before their mothers.
    pub rank: u32,
}

/// A rule between symbols. It stands for all that differ from it only in their features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SkeletonRule {
    pub mother: usize,
    /// The daughter with the first word.
    pub left: usize,
    pub right: Option<usize>,
    pub layout: Layout,
}

/// The weights of one [`SkeletonRule`] in one variant.
#[derive(Clone, Default)]
pub(super) struct Tensor {
    /// The pairs of daughters' states that some rule has.
    pub pairs: Vec<(u32, u32)>,
    /// A matrix with a row for each pair and a column for each state of the mother. `rules` has the
    /// same shape, and gives the index of the fine rule that each weight comes from.
    pub weights: Vec<f32>,
    pub rules: Vec<u32>,
}

/// A set of rules that shares no phrasal category with the other rules, and so can parse a sentence
/// on its own.
pub(super) struct SplitVariant {
    /// The number of states of each symbol.
    pub widths: Vec<usize>,
    /// For each category that the variant has, its state.
    pub states: Vec<Option<u32>>,
    pub tensors: Vec<Tensor>,
}

pub(super) struct Skeleton {
    pub fine: Vec<FineRule>,
    pub symbol_of: Vec<usize>,
    pub starts: Vec<u32>,
    pub symbols: Vec<CoarseSymbol>,
    pub rules: Vec<SkeletonRule>,
    pub variants: Vec<SplitVariant>,
    /// For each category, the fraction of its symbol's occurrences that it is expected to make up.
    /// `weights` has the weight of each rule of the skeleton, averaged over states by these shares.
    pub shares: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The most weights in all tensors together, and the most variants. They bound the tables to about
/// 256 MiB, and the passes for each sentence. A larger grammar is pruned by its gaps instead.
const MOST_WEIGHTS: usize = 1 << 25;
const MOST_VARIANTS: usize = 64;

impl Skeleton {
    /// `None` if the unary rules have a cycle, or the tables would be too large.
    pub fn new(categories: &[FineCategory], fine: Vec<FineRule>) -> Option<Self> {
        let (symbols, symbol_of) = symbols(categories, &fine)?;
        let (mut rules, mut numbers) = (Vec::new(), FxHashMap::default());
        let number = |rule: &FineRule| {
            let symbol = |category: u32| symbol_of[category as usize];
            let (mother, left) = (symbol(rule.mother), symbol(rule.left));
            let rule =
                SkeletonRule { mother, left, right: rule.right.map(symbol), layout: rule.layout };
            *numbers.entry(rule).or_insert_with(|| {
                rules.push(rule);
                rules.len() - 1
            })
        };
        let rule_of: Vec<_> = fine.iter().map(number).collect();
        let starts =
            (0..categories.len() as u32).filter(|&c| categories[c as usize].is_start).collect();
        let (variants, shares, weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut skeleton =
            Self { fine, symbol_of, starts, symbols, rules, variants, shares, weights };
        let mut room = MOST_WEIGHTS;
        for members in skeleton.components()? {
            skeleton.variants.push(skeleton.variant(&members, &rule_of, &mut room)?);
        }
        skeleton.project(&rule_of);
        Some(skeleton)
    }

    /// The average number of rules of the grammar for each rule of the skeleton.
    pub fn refinement(&self) -> f64 {
        self.fine.len() as f64 / self.rules.len() as f64
    }

    /// The fine rules of each variant that has a start category.
    fn components(&self) -> Option<Vec<Vec<u32>>> {
        let mut is_phrase = vec![false; self.symbol_of.len()];
        self.fine.iter().for_each(|rule| is_phrase[rule.mother as usize] = true);
        let mut sets = petgraph::unionfind::UnionFind::new(is_phrase.len());
        for rule in &self.fine {
            for daughter in rule.daughters().filter(|&daughter| is_phrase[daughter as usize]) {
                sets.union(rule.mother, daughter);
            }
        }
        let (labels, mut places) = (sets.into_labeling(), FxHashMap::default());
        for &start in &self.starts {
            let next = places.len();
            places.entry(labels[start as usize]).or_insert(next);
        }
        let mut components = vec![Vec::new(); places.len()];
        for (number, rule) in (0..).zip(&self.fine) {
            if let Some(&place) = places.get(&labels[rule.mother as usize]) {
                components[place].push(number);
            }
        }
        let is_fit = (1..=MOST_VARIANTS).contains(&components.len());
        (is_fit && components.iter().all(|rules| !rules.is_empty())).then_some(components)
    }

    fn variant(
        &self,
        members: &[u32],
        rule_of: &[usize],
        room: &mut usize,
    ) -> Option<SplitVariant> {
        let mut widths = vec![0; self.symbols.len()];
        let mut states = vec![None; self.symbol_of.len()];
        for rule in members.iter().map(|&number| &self.fine[number as usize]) {
            for category in rule.daughters().chain([rule.mother]).map(|category| category as usize)
            {
                states[category].get_or_insert_with(|| {
                    widths[self.symbol_of[category]] += 1;
                    widths[self.symbol_of[category]] as u32 - 1
                });
            }
        }
        let state = |category: u32| states[category as usize].expect("it was numbered");
        let (mut tensors, mut rows) =
            (vec![Tensor::default(); self.rules.len()], FxHashMap::default());
        for &number in members {
            let (fine, rule) = (&self.fine[number as usize], rule_of[number as usize]);
            let (tensor, width) = (&mut tensors[rule], widths[self.rules[rule].mother]);
            let pair = (state(fine.left), fine.right.map_or(0, state));
            let row = *rows.entry((rule, pair)).or_insert(tensor.pairs.len());
            if row == tensor.pairs.len() {
                *room = room.checked_sub(width)?;
                tensor.pairs.push(pair);
                tensor.weights.resize((row + 1) * width, 0.0);
                tensor.rules.resize((row + 1) * width, 0);
            }
            let at = row * width + state(fine.mother) as usize;
            if fine.weight > tensor.weights[at] {
                (tensor.weights[at], tensor.rules[at]) = (fine.weight, number);
            }
        }
        Some(SplitVariant { widths, states, tensors })
    }

    /// Weighs each state by how often a random derivation has it (Petrov and Klein 2007).
    fn project(&mut self, rule_of: &[usize]) {
        // Derivations are followed to this depth. Deeper levels add little to the expected counts.
        const DEPTH: usize = 24;
        let mut totals = vec![0.0; self.symbol_of.len()];
        self.fine.iter().for_each(|rule| totals[rule.mother as usize] += f64::from(rule.weight));
        let (mut counts, mut level) = (vec![1e-9; totals.len()], vec![0.0; totals.len()]);
        self.starts.iter().for_each(|&start| level[start as usize] = 1.0);
        for _ in 0..DEPTH {
            let mut next = vec![0.0; totals.len()];
            for rule in &self.fine {
                let mother = rule.mother as usize;
                let count = level[mother] * f64::from(rule.weight) / totals[mother];
                rule.daughters().for_each(|daughter| next[daughter as usize] += count);
            }
            counts.iter_mut().zip(&level).for_each(|(count, more)| *count += more);
            level = next;
        }
        let mut sums = vec![0.0; self.symbols.len()];
        counts.iter().zip(&self.symbol_of).for_each(|(count, &symbol)| sums[symbol] += count);
        self.shares = counts
            .iter()
            .zip(&self.symbol_of)
            .map(|(count, &symbol)| count / sums[symbol])
            .collect();
        self.weights = vec![0.0; self.rules.len()];
        for (fine, &rule) in self.fine.iter().zip(rule_of) {
            self.weights[rule] += self.shares[fine.mother as usize] * f64::from(fine.weight);
        }
    }
}

impl FineRule {
    fn daughters(&self) -> impl Iterator<Item = u32> + use<> {
        std::iter::once(self.left).chain(self.right)
    }
}

/// For each of `count` nodes, the length of the longest chain of `links` down from it. It is `None`
/// if the links have a cycle.
fn heights(count: usize, links: impl Iterator<Item = (usize, usize)>) -> Option<Vec<u32>> {
    let mut graph = petgraph::Graph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(links.map(|(above, below)| (above as u32, below as u32)));
    let mut heights = vec![0; count];
    for node in petgraph::algo::toposort(&graph, None).ok()?.into_iter().rev() {
        let below = graph.neighbors(node).map(|below| heights[below.index()] + 1);
        heights[node.index()] = below.max().unwrap_or(0);
    }
    Some(heights)
}

/// The symbols of the skeleton, and the symbol of each category. The skeleton must have no unary
/// cycle. So if unary rules lead from a type back to itself, as in `NP[s: 1] -> NP[s: 2]`,
/// categories of different heights get different symbols.
fn symbols(
    categories: &[FineCategory],
    fine: &[FineRule],
) -> Option<(Vec<CoarseSymbol>, Vec<usize>)> {
    let unary = || fine.iter().filter(|rule| rule.right.is_none());
    let links = || unary().map(|rule| (rule.mother as usize, rule.left as usize));
    let group = |heights_apart: &[u32]| {
        let (mut symbols, mut numbers) = (Vec::new(), FxHashMap::default());
        let number =
            |(&FineCategory { name, parts, is_hidden, .. }, height): (&FineCategory, &u32)| {
                *numbers.entry((name, parts, *height)).or_insert_with(|| {
                    symbols.push(CoarseSymbol { name, parts, is_hidden, rank: 0 });
                    symbols.len() - 1
                })
            };
        let symbol_of: Vec<_> = categories.iter().zip(heights_apart).map(number).collect();
        let ranks = heights(symbols.len(), links().map(|(a, b)| (symbol_of[a], symbol_of[b])))?;
        symbols.iter_mut().zip(ranks).for_each(|(symbol, rank)| symbol.rank = rank);
        Some((symbols, symbol_of))
    };
    group(&vec![0; categories.len()]).or_else(|| group(&heights(categories.len(), links())?))
}
