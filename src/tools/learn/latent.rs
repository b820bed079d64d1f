//! Latent splits (Petrov et al. 2006). Each symbol is split into states in several rounds, and
//! after each round expectation maximisation fits the rules between the states to the treebank.
//!
//! During training a state also has to predict the functions and the morphology at its nodes. That
//! draws the splits towards the distinctions that the treebank marks, without forcing them.

use super::binarise::{Below, BinarisedCorpus, BinaryNode, Observation, START};
use crate::parse::prune::SkeletonRule;
use crate::parse::prune::vectors::{add_scaled, dot};

/// The rounds of splitting. Each may double the states of a symbol, and a binary rule has a weight
/// for each triple of states, so a further round would cost eight times as much.
const ROUNDS: usize = 4;
/// The steps of expectation maximisation after each round. The time to learn grows in proportion to
/// them.
const ITERATIONS: usize = 8;
pub(super) const STEPS: usize = ROUNDS * ITERATIONS;
const MOST_STATES: usize = 1 << ROUNDS;
/// A state is split only if it has enough nodes to estimate both halves from. This number of nodes
/// is always enough.
const ENOUGH_NODES: f32 = 400.0;
/// In a small treebank, a state may also be split if it has one in this many of all nodes.
/// Otherwise nothing would be split there.
const ENOUGH_SHARE: f32 = 500.0;
/// However small the treebank is, a state with fewer nodes than this is not split.
const FEWEST_NODES: f32 = 50.0;
/// The two halves of a split state get weights that differ at random by up to this fraction. If
/// they were equal, expectation maximisation would keep them equal.
const NOISE: f32 = 0.5;
/// The rules of a state are smoothed towards the mean over its symbol's states. That mean counts as
/// this fraction of the nodes that a state needs to be split.
const RULE_PRIOR: f32 = 0.1;
/// An observation is smoothed towards being equally likely in all states of its symbol, as if it
/// had been made that way at this many further nodes.
const OBSERVATION_PRIOR: f32 = 0.5;
/// Functions and morphology are smoothed by this fraction more, since they only guide the splits.
const HINT_SHARE: f32 = 0.02;
/// A probability below this counts as zero. That keeps out subnormal numbers, which are slow.
const TINY: f32 = 1e-9;

/// A weight or an expected count for each rule and each observation, by state.
#[derive(Clone)]
pub(super) struct Parameters {
    /// For each rule, a flat array indexed by the states of its mother, left daughter and right
    /// daughter.
    pub rules: Vec<Vec<f32>>,
    /// For each observation, an array indexed by the state of its symbol.
    pub observations: Vec<Vec<f32>>,
}

/// The states of all symbols, with the weights that were fitted to them.
pub(super) struct LatentSplits<'c, 't> {
    corpus: &'c BinarisedCorpus<'t>,
    /// For each state of each symbol, how many nodes are expected to have it.
    pub sizes: Vec<Vec<f32>>,
    /// Probabilities, each conditional on the state of the mother.
    pub weights: Parameters,
    /// The nodes that a state needs to be split.
    enough: f32,
    random: fastrand::Rng,
}

impl<'c, 't> LatentSplits<'c, 't> {
    /// Learns splits from the random start that `seed` gives. After each of the [`STEPS`] it asks
    /// `goes_on`, and gives `None` if that is false.
    pub fn learn(
        corpus: &'c BinarisedCorpus<'t>,
        seed: u64,
        goes_on: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let ones = |count| vec![vec![1.0]; count];
        let nodes: usize = corpus.trees.iter().map(Vec::len).sum();
        let mut splits = Self {
            corpus,
            sizes: ones(corpus.symbols.items.len()),
            weights: Parameters {
                rules: ones(corpus.rules.items.len()),
                observations: ones(corpus.observations.items.len()),
            },
            enough: (nodes as f32 / ENOUGH_SHARE).clamp(FEWEST_NODES, ENOUGH_NODES),
            random: fastrand::Rng::with_seed(seed),
        };
        splits.improve(false);
        for _ in 0..ROUNDS {
            let has_split = splits.split();
            for _ in 0..ITERATIONS {
                if has_split {
                    splits.improve(false);
                }
                goes_on().then_some(())?;
            }
        }
        splits.improve(true);
        Some(splits)
    }

    /// The numbers of states of a rule's mother and daughters.
    pub fn widths(&self, rule: &SkeletonRule) -> [usize; 3] {
        let width = |symbol: usize| self.sizes[symbol].len();
        [width(rule.mother), width(rule.left), rule.right.map_or(1, width)]
    }

    /// Halves each state that has enough nodes, and says whether there was one.
    fn split(&mut self) -> bool {
        // For each new state, the old state that it comes from, and its fraction of that state.
        let origins = |(symbol, sizes): (usize, &Vec<f32>)| -> Vec<(usize, f32)> {
            let copies = |state: usize| match symbol != START && sizes[state] >= self.enough {
                true => vec![(state, 0.5); 2],
                false => vec![(state, 1.0)],
            };
            (0..sizes.len()).flat_map(copies).collect()
        };
        let origins: Vec<_> = self.sizes.iter().enumerate().map(origins).collect();
        if origins.iter().zip(&self.sizes).all(|(new, old)| new.len() == old.len()) {
            return false;
        }
        let mut random = self.random.fork();
        let mut noise = || 1.0 + NOISE * (2.0 * random.f32() - 1.0);
        for (number, rule) in self.corpus.rules.items.iter().enumerate() {
            let [_, lefts, rights] = self.widths(rule);
            let (old, mut new) = (&self.weights.rules[number], Vec::new());
            for &(x, _) in &origins[rule.mother] {
                let bias = noise();
                for &(y, left) in &origins[rule.left] {
                    for &(z, right) in rule.right.map_or(&[(0, 1.0)][..], |right| &origins[right]) {
                        new.push(old[(x * lefts + y) * rights + z] * left * right * bias * noise());
                    }
                }
            }
            self.weights.rules[number] = new;
        }
        for (weights, (symbol, _)) in
            self.weights.observations.iter_mut().zip(&self.corpus.observations.items)
        {
            *weights = origins[*symbol].iter().map(|&(x, _)| weights[x] * noise()).collect();
        }
        for (sizes, origins) in self.sizes.iter_mut().zip(&origins) {
            *sizes = origins.iter().map(|&(x, share)| sizes[x] * share).collect();
        }
        true
    }

    /// One step of expectation maximisation. The last step also estimates the weights of unknown
    /// words, from the rarest words of the treebank.
    fn improve(&mut self, is_last: bool) {
        let zeros = |all: &[Vec<f32>]| all.iter().map(|one| vec![0.0; one.len()]).collect();
        let mut pass = Pass {
            weights: &self.weights,
            counts: Parameters {
                rules: zeros(&self.weights.rules),
                observations: zeros(&self.weights.observations),
            },
            sizes: zeros(&self.sizes),
            counts_unknown: is_last,
            starts: Vec::new(),
            inside: Vec::new(),
            outside: Vec::new(),
            pairs: Vec::new(),
            back: Vec::new(),
        };
        for tree in &self.corpus.trees {
            pass.inside(tree);
            pass.outside(tree);
        }
        let Pass { mut counts, sizes, .. } = pass;
        self.sizes = sizes;
        self.weigh_rules(&mut counts);
        self.weigh_observations(&mut counts);
        self.weights = counts;
    }

    /// Turns the expected counts of rules into smoothed probabilities, in place.
    fn weigh_rules(&self, counts: &mut Parameters) {
        let prior = RULE_PRIOR * self.enough;
        let mut mean = Vec::new();
        for (number, rule) in self.corpus.rules.items.iter().enumerate() {
            let (counts, sizes) = (&mut counts.rules[number], &self.sizes[rule.mother]);
            counts.iter_mut().zip(&self.weights.rules[number]).for_each(|(c, weight)| *c *= weight);
            let [_, lefts, rights] = self.widths(rule);
            mean.clear();
            mean.resize(lefts * rights, 0.0);
            let share = 1.0 / (sizes.iter().sum::<f32>() + TINY);
            counts.chunks_exact(mean.len()).for_each(|row| add_scaled(&mut mean, share, row));
            for (row, size) in counts.chunks_exact_mut(mean.len()).zip(sizes) {
                let scale = 1.0 / (size + prior);
                for (count, mean) in row.iter_mut().zip(&mean) {
                    let weight = (*count + prior * mean) * scale;
                    *count = if weight < TINY { 0.0 } else { weight };
                }
            }
        }
    }

    /// Turns the expected counts of observations into smoothed probabilities, in place.
    fn weigh_observations(&self, counts: &mut Parameters) {
        for (counts, (symbol, observation)) in
            counts.observations.iter_mut().zip(&self.corpus.observations.items)
        {
            let sizes = &self.sizes[*symbol];
            let (seen, all) = (counts.iter().sum::<f32>() + TINY, sizes.iter().sum::<f32>() + TINY);
            let share = OBSERVATION_PRIOR / (OBSERVATION_PRIOR + seen)
                + if matches!(observation, Observation::Class(_)) { 0.0 } else { HINT_SHARE };
            for (count, size) in counts.iter_mut().zip(sizes) {
                *count = (1.0 - share).max(0.0) * *count / (size + TINY) + share * seen / all;
            }
        }
    }
}

/// The expectation step: inside and outside passes over trees whose shape is known, and whose
/// states are not.
struct Pass<'w> {
    weights: &'w Parameters,
    /// The expected counts. Those of rules are yet to be multiplied by the rule's own weight, which
    /// is done once at the end and not at every node.
    counts: Parameters,
    sizes: Vec<Vec<f32>>,
    counts_unknown: bool,
    /// Where the states of each node start in `inside` and `outside`, and last where they end.
    starts: Vec<usize>,
    /// The inside weights of all nodes. Those of each node are scaled to sum to 1, against
    /// underflow.
    inside: Vec<f32>,
    outside: Vec<f32>,
    /// For the current node, the inside weight of each pair of its daughters' states. `back` has
    /// the outside weight of each pair.
    pairs: Vec<f32>,
    back: Vec<f32>,
}

/// Scales `values` to a sum of 1, and gives the sum that they had.
fn normalise(values: &mut [f32]) -> f32 {
    let sum: f32 = values.iter().sum();
    let scale = if sum > f32::MIN_POSITIVE { 1.0 / sum } else { 0.0 };
    values
        .iter_mut()
        .for_each(|value| *value = if *value * scale < TINY { 0.0 } else { *value * scale });
    sum
}

impl Pass<'_> {
    fn states(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    fn pair(&mut self, left: u32, right: Option<u32>) {
        let lefts = &self.inside[self.states(left)];
        let rights = right.map(|right| self.states(right));
        let rights = rights.map_or(&[1.0][..], |rights| &self.inside[rights]);
        self.pairs.clear();
        lefts.iter().for_each(|y| self.pairs.extend(rights.iter().map(|z| y * z)));
    }

    fn apply_observations(&self, node: &BinaryNode, values: &mut [f32]) {
        for &observation in &node.observations {
            let weights = &self.weights.observations[observation as usize];
            values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        }
    }

    fn inside(&mut self, tree: &[BinaryNode]) {
        self.starts.clear();
        self.starts.push(0);
        self.inside.clear();
        for node in tree {
            let values = &mut [1.0; MOST_STATES][..self.sizes[node.symbol as usize].len()];
            if let Below::Rule(rule, left, right) = node.below {
                self.pair(left, right);
                let rows = self.weights.rules[rule as usize].chunks_exact(self.pairs.len());
                values.iter_mut().zip(rows).for_each(|(value, row)| *value = dot(row, &self.pairs));
            }
            self.apply_observations(node, values);
            normalise(values);
            self.inside.extend_from_slice(values);
            self.starts.push(self.inside.len());
        }
    }

    fn outside(&mut self, tree: &[BinaryNode]) {
        self.outside.clear();
        self.outside.resize(self.inside.len(), 0.0);
        *self.outside.last_mut().expect("the root has one state") = 1.0;
        for (place, node) in tree.iter().enumerate().rev() {
            let states = self.states(place as u32);
            let outside = &mut [0.0; MOST_STATES][..states.len()];
            outside.copy_from_slice(&self.outside[states.clone()]);
            normalise(outside);
            let shares = &mut [0.0; MOST_STATES][..states.len()];
            for (x, inside) in self.inside[states].iter().enumerate() {
                shares[x] = inside * outside[x];
            }
            normalise(shares);
            add_scaled(&mut self.sizes[node.symbol as usize], 1.0, shares);
            for &observation in &node.observations {
                add_scaled(&mut self.counts.observations[observation as usize], 1.0, shares);
            }
            match node.below {
                Below::Word(Some(unknown)) if self.counts_unknown => {
                    add_scaled(&mut self.counts.observations[unknown as usize], 1.0, shares);
                }
                Below::Word(_) => {}
                Below::Rule(rule, left, right) => {
                    self.apply_observations(node, outside);
                    self.pass_down(rule as usize, (left, right), outside, shares);
                }
            }
        }
    }

    /// Adds one node's use of `rule` to the expected counts, and gives its daughters their outside
    /// weights.
    fn pass_down(
        &mut self,
        rule: usize,
        (left, right): (u32, Option<u32>),
        outside: &mut [f32],
        shares: &[f32],
    ) {
        self.pair(left, right);
        let width = self.pairs.len();
        self.back.clear();
        self.back.resize(width, 0.0);
        normalise(outside);
        let likely = || (0..shares.len()).filter(|&x| shares[x] > 1e-4);
        for x in likely() {
            add_scaled(&mut self.back, outside[x], &self.weights.rules[rule][x * width..][..width]);
        }
        let total = dot(&self.back, &self.pairs);
        if total < 1e-30 {
            return;
        }
        for x in likely() {
            add_scaled(
                &mut self.counts.rules[rule][x * width..][..width],
                outside[x] / total,
                &self.pairs,
            );
        }
        let lefts = self.states(left);
        let Some(rights) = right.map(|right| self.states(right)) else {
            return self.outside[lefts].copy_from_slice(&self.back);
        };
        for (y, row) in lefts.zip(self.back.chunks_exact(rights.len())) {
            self.outside[y] = dot(row, &self.inside[rights.clone()]);
            add_scaled(&mut self.outside[rights.clone()], self.inside[y], row);
        }
    }
}
