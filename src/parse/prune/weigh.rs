//! Inside and outside weights on a forest: of the skeleton, and of the states of a variant.

use std::ops::Range;

use super::items::{CoarseForest, CoarseLink};
use super::skeleton::{Skeleton, SplitVariant};
use super::vectors::{add_scaled, dot};

/// For each link, its likelihood: the share of the weight of all parses that use it. It is `None`
/// if there is no parse.
pub(super) type Likelihoods = Option<Vec<f32>>;

/// A category that a word may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct WordCategory {
    pub category: u32,
    pub weight: f32,
}

/// A sentence's forest with its words.
#[derive(Clone, Copy)]
pub(super) struct CoarseParse<'a> {
    pub skeleton: &'a Skeleton,
    pub forest: &'a CoarseForest,
    pub words: &'a [Vec<WordCategory>],
}

/// For each item, the range that its states take in one flat vector. The range is empty for an item
/// that no link builds.
pub(super) struct StateOffsets(Vec<usize>);

impl StateOffsets {
    #[inline]
    pub fn of(&self, item: u32) -> Range<usize> {
        self.0[item as usize]..self.0[item as usize + 1]
    }

    pub fn end(&self) -> usize {
        self.0[self.0.len() - 1]
    }
}

impl CoarseParse<'_> {
    pub fn places(&self, variant: &SplitVariant) -> StateOffsets {
        let mut is_used = vec![false; self.forest.items.len()];
        is_used[..self.forest.leaves].fill(true);
        self.forest.links.iter().for_each(|link| is_used[link.mother as usize] = true);
        let mut places = vec![0];
        for (item, is_used) in self.forest.items.iter().zip(is_used) {
            let width = if is_used { variant.widths[item.symbol as usize] } else { 0 };
            places.push(places[places.len() - 1] + width);
        }
        StateOffsets(places)
    }

    /// The readings of the word under a leaf that have its symbol, each with its index.
    pub fn readings(&self, leaf: usize) -> impl Iterator<Item = (usize, &WordCategory)> {
        let item = self.forest.items[leaf];
        self.words[usize::from(item.extent[0].0)].iter().enumerate().filter(move |(_, reading)| {
            self.skeleton.symbol_of[reading.category as usize] == item.symbol as usize
        })
    }

    /// Each item over the whole sentence, with each start category that it may have.
    pub fn roots(&self) -> impl Iterator<Item = (u32, usize)> {
        let whole = (0, self.words.len() as u16);
        let items = (0..).zip(&self.forest.items).filter(move |(_, item)| item.extent[0] == whole);
        items.flat_map(|(root, item)| {
            let starts = self.skeleton.starts.iter().map(|&start| start as usize);
            starts
                .filter(|&start| self.skeleton.symbol_of[start] == item.symbol as usize)
                .map(move |start| (root, start))
        })
    }

    /// The likelihoods of the links under the skeleton alone. `leaves` has the weight of each leaf.
    pub fn coarse(&self, leaves: impl Iterator<Item = f64>) -> Likelihoods {
        let CoarseForest { items, links, .. } = self.forest;
        let mut inside: Vec<_> = leaves.chain(std::iter::repeat(0.0)).take(items.len()).collect();
        let parts = |link: &CoarseLink, inside: &[f64]| {
            let right = link.right.map_or(1.0, |right| inside[right as usize]);
            (self.skeleton.weights[link.rule as usize], inside[link.left as usize], right)
        };
        for link in links {
            let (weight, left, right) = parts(link, &inside);
            inside[link.mother as usize] += weight * left * right;
        }
        let total: f64 = self.roots().map(|(root, _)| inside[root as usize]).sum();
        if !total.is_normal() {
            return None;
        }
        let (mut outside, mut likelihoods) = (vec![0.0; items.len()], vec![0.0; links.len()]);
        self.roots().for_each(|(root, _)| outside[root as usize] += 1.0 / total);
        for (link, likelihood) in links.iter().zip(&mut likelihoods).rev() {
            let (weight, left, right) = parts(link, &inside);
            let above = outside[link.mother as usize] * weight;
            if above > 0.0 {
                outside[link.left as usize] += above * right;
                link.right.inspect(|&item| outside[item as usize] += above * left);
                *likelihood = ((above * left * right) as f32).max(f32::MIN_POSITIVE);
            }
        }
        Some(likelihoods)
    }

    /// The inside weights of all states, and a scale for each item. To prevent underflow, an item's
    /// weights are divided by the greatest of them, and the scale is the logarithm of what they
    /// were divided by.
    fn inside(&self, variant: &SplitVariant, places: &StateOffsets) -> (Vec<f32>, Vec<f32>) {
        let mut inside = vec![0.0; places.end()];
        let mut scales = vec![f32::NEG_INFINITY; self.forest.items.len()];
        let rescale = |values: &mut [f32]| {
            let most = values.iter().copied().fold(0.0, f32::max);
            let least = (most * NEGLIGIBLE).max(f32::MIN_POSITIVE);
            values
                .iter_mut()
                .for_each(|value| *value = if *value < least { 0.0 } else { *value / most });
            if most < least { f32::NEG_INFINITY } else { most.ln() }
        };
        for leaf in 0..self.forest.leaves {
            let values = &mut inside[places.of(leaf as u32)];
            for (_, reading) in self.readings(leaf) {
                variant.states[reading.category as usize]
                    .inspect(|&x| values[x as usize] += reading.weight);
            }
            scales[leaf] = rescale(values);
        }
        let mut sums = Vec::new();
        for links in self.forest.links.chunk_by(|a, b| a.mother == b.mother) {
            let (mother, states) = (links[0].mother as usize, places.of(links[0].mother));
            let scale =
                links.iter().map(|link| below(link, &scales)).fold(scales[mother], f32::max);
            if scale == f32::NEG_INFINITY || states.is_empty() {
                continue;
            }
            sums.clear();
            sums.extend(
                inside[states.clone()].iter().map(|own| own * (scales[mother] - scale).exp()),
            );
            for link in links {
                let factor = (below(link, &scales) - scale).exp();
                if factor < NEGLIGIBLE {
                    continue;
                }
                let (tensor, (left, right)) =
                    (&variant.tensors[link.rule as usize], daughters(link, places, &inside));
                for (&(y, z), row) in
                    tensor.pairs.iter().zip(tensor.weights.chunks_exact(sums.len()))
                {
                    let both = left[y as usize] * right[z as usize];
                    if both > NEGLIGIBLE {
                        add_scaled(&mut sums, factor * both, row);
                    }
                }
            }
            scales[mother] = scale + rescale(&mut sums);
            inside[states].copy_from_slice(&sums);
        }
        (inside, scales)
    }

    /// The likelihoods of the links under one variant, summed over its states.
    pub fn fine(&self, variant: &SplitVariant) -> Likelihoods {
        let places = self.places(variant);
        let (inside, scales) = self.inside(variant, &places);
        let state = |(root, start): (u32, usize)| {
            let at = places.of(root).nth(variant.states[start]? as usize)?;
            (inside[at] > 0.0).then_some((at, scales[root as usize]))
        };
        let roots: Vec<_> = self.roots().filter_map(state).collect();
        let most = roots.iter().map(|root| root.1).reduce(f32::max)?;
        let total: f32 = roots.iter().map(|&(at, scale)| inside[at] * (scale - most).exp()).sum();

        // These are scaled so that a state's inside weight times its outside weight is its likelihood.
        let mut outside = vec![0.0; places.end()];
        roots.iter().for_each(|&(at, scale)| outside[at] = (scale - most).exp() / total);
        let (mut likelihoods, mut above) = (vec![0.0; self.forest.links.len()], Vec::new());
        for (link, likelihood) in self.forest.links.iter().zip(&mut likelihoods).rev() {
            let states = places.of(link.mother);
            let factor = (below(link, &scales) - scales[link.mother as usize]).exp();
            if !(factor > 0.0 && dot(&outside[states.clone()], &inside[states.clone()]) > 1e-7) {
                continue;
            }
            above.clear();
            above.extend(outside[states].iter().map(|weight| weight * factor));
            let (tensor, (left, right)) =
                (&variant.tensors[link.rule as usize], daughters(link, &places, &inside));
            let (lefts, rights) =
                (places.of(link.left).start, link.right.map(|item| places.of(item).start));
            for (&(y, z), row) in tensor.pairs.iter().zip(tensor.weights.chunks_exact(above.len()))
            {
                let (y, z) = (y as usize, z as usize);
                if left[y] * right[z] > NEGLIGIBLE {
                    let weight = dot(row, &above);
                    *likelihood += weight * left[y] * right[z];
                    outside[lefts + y] += weight * right[z];
                    rights.inspect(|rights| outside[rights + z] += weight * left[y]);
                }
            }
        }
        Some(likelihoods)
    }
}

/// A state is dropped if it weighs less than this fraction of the best state of its item. It could
/// not change a sum in single precision.
const NEGLIGIBLE: f32 = 1e-12;

fn below(link: &CoarseLink, scales: &[f32]) -> f32 {
    scales[link.left as usize] + link.right.map_or(0.0, |right| scales[right as usize])
}

#[inline]
fn daughters<'v>(
    link: &CoarseLink,
    places: &StateOffsets,
    values: &'v [f32],
) -> (&'v [f32], &'v [f32]) {
    (&values[places.of(link.left)], link.right.map_or(&[1.0], |right| &values[places.of(right)]))
}
