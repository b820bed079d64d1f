//! The first pass: a context-free approximation, in which each part of a phrase is a phrase of its
//! own (Barthélemy et al. 2001; van Cranenburgh 2012). It says how likely each part is at each span.

use rustc_hash::FxHashMap;

use super::skeleton::Skeleton;
use super::vectors::{add_scaled, dot};
use crate::parse::budget::{Budget, Flow};

/// The binary rules that have the same two daughters: the right daughter, and each mother with its
/// weight.
struct DaughterPair {
    right: usize,
    mothers: Vec<(usize, f64)>,
}

/// The context-free grammar. The first labels stand for the parts of symbols. The later ones stand
/// for sequences of parts, and come from binarising longer rules.
pub(super) struct Approximation {
    /// For each symbol, the label of its first part. The last element is the number of all parts.
    first: Vec<usize>,
    /// The binary rules, indexed by the label of their left daughter.
    pairs: Vec<Vec<DaughterPair>>,
    /// For each part, the parts that derive it by unary rules, each with the summed weight of all
    /// such chains.
    above: Vec<Vec<(usize, f64)>>,
    starts: Vec<(usize, f64)>,
}

impl Approximation {
    pub fn new(skeleton: &Skeleton) -> Self {
        let mut first = vec![0];
        skeleton
            .symbols
            .iter()
            .for_each(|symbol| first.push(first[first.len() - 1] + symbol.parts));
        let parts = first[first.len() - 1];
        let mut pairs: Vec<Vec<DaughterPair>> = (0..parts).map(|_| Vec::new()).collect();
        let (mut unary, mut runs) = (vec![Vec::new(); parts], FxHashMap::default());
        let add = |mothers: &mut Vec<(usize, f64)>, mother, weight| match mothers
            .iter_mut()
            .find(|known| known.0 == mother)
        {
            Some(known) => known.1 += weight,
            None => mothers.push((mother, weight)),
        };
        let add_pair = |pairs: &mut Vec<DaughterPair>, right, mother, weight| match pairs
            .iter_mut()
            .find(|pair| pair.right == right)
        {
            Some(pair) => add(&mut pair.mothers, mother, weight),
            None => pairs.push(DaughterPair { right, mothers: vec![(mother, weight)] }),
        };
        for (rule, &weight) in skeleton.rules.iter().zip(&skeleton.weights) {
            let daughters = [rule.left, rule.right.unwrap_or(rule.left)];
            for part in 0..rule.layout.parts() {
                let pieces = rule.layout.pieces().filter(|piece| piece.into == part);
                let labels: Vec<_> =
                    pieces.map(|p| first[daughters[p.daughter]] + p.part).collect();
                let (mother, mut left) = (first[rule.mother] + part, labels[0]);
                let [_, middle @ .., last] = &labels[..] else {
                    add(&mut unary[left], mother, weight);
                    continue;
                };
                for &right in middle {
                    left = *runs.entry((left, right)).or_insert_with(|| {
                        let run = pairs.len();
                        pairs.push(Vec::new());
                        add_pair(&mut pairs[left], right, run, 1.0);
                        run
                    });
                }
                add_pair(&mut pairs[left], *last, mother, weight);
            }
        }
        let mut starts = Vec::new();
        for start in skeleton.starts.iter().map(|&start| skeleton.symbol_of[start as usize]) {
            if skeleton.symbols[start].parts == 1 {
                add(&mut starts, first[start], 1.0);
            }
        }
        Self { first, pairs, above: (0..parts).map(|part| closure(&unary, part)).collect(), starts }
    }

    /// The memory that a sentence of this length takes.
    pub fn bytes(&self, length: usize) -> usize {
        (4 * self.pairs.len() + self.above.len()) * (length + 1) * (length + 1) * size_of::<f64>()
    }
}

/// The labels that derive `label` by unary rules, including itself, with the summed weights of
/// their chains. Chains longer than `DEPTH` weigh too little to matter, and are followed only to
/// reach a new label.
fn closure(unary: &[Vec<(usize, f64)>], label: usize) -> Vec<(usize, f64)> {
    const DEPTH: usize = 12;
    let (mut sums, mut level) = (vec![0.0; unary.len()], vec![(label, 1.0)]);
    for depth in 0.. {
        level.retain(|&(label, _)| depth < DEPTH || sums[label] == 0.0);
        if level.is_empty() {
            break;
        }
        let mut next = vec![0.0; unary.len()];
        for &(below, weight) in &level {
            sums[below] += weight;
            unary[below].iter().for_each(|&(mother, factor)| next[mother] += weight * factor);
        }
        level = next.into_iter().enumerate().filter(|label| label.1 > 0.0).collect();
    }
    sums.into_iter().enumerate().filter(|label| label.1 > 0.0).collect()
}

/// The weight of each label at each span. It is stored twice, by start and by end, so that the loop
/// over the split point of two daughters reads consecutive memory for both.
#[derive(Default)]
struct SpanWeights {
    by_start: Vec<f64>,
    by_end: Vec<f64>,
}

/// The chart of one sentence.
#[derive(Default)]
pub(crate) struct Spans {
    /// The number of positions between words, which is one more than the number of words.
    places: usize,
    labels: usize,
    parts: usize,
    inside: SpanWeights,
    outside: SpanWeights,
    /// For each position and label, the least and greatest end of the spans with that label that
    /// start there. `starts` has the same for the starts of the spans that end there.
    ends: Vec<(usize, usize)>,
    starts: Vec<(usize, usize)>,
    /// The likelihood of each part at each span, indexed by start, then end, then part.
    likelihoods: Vec<f32>,
}

fn refill<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) {
    vector.clear();
    vector.resize(length, value);
}

impl Spans {
    /// Parses a sentence in which each word is a list of symbols with weights, and says whether
    /// there is a parse.
    pub(super) fn fill(
        &mut self,
        grammar: &Approximation,
        words: &[Vec<(usize, f64)>],
        budget: &Budget,
    ) -> Flow<bool> {
        (self.places, self.labels, self.parts) =
            (words.len() + 1, grammar.pairs.len(), grammar.above.len());
        let rows = self.places * self.labels;
        for weights in [&mut self.inside, &mut self.outside] {
            refill(&mut weights.by_start, rows * self.places, 0.0);
            refill(&mut weights.by_end, rows * self.places, 0.0);
        }
        refill(&mut self.ends, rows, (usize::MAX, 0));
        refill(&mut self.starts, rows, (usize::MAX, 0));
        refill(&mut self.likelihoods, self.places * self.places * self.parts, 0.0);
        self.fill_inside(grammar, words, budget)?;
        let whole = |&(label, weight): &(usize, f64)| {
            weight * self.inside.by_start[self.at(0, label) + words.len()]
        };
        let total: f64 = grammar.starts.iter().map(whole).sum();
        if total.is_normal() {
            for &(label, weight) in &grammar.starts {
                let at = self.at(0, label) + words.len();
                self.outside.by_start[at] = weight / total;
            }
            self.fill_outside(grammar, budget)?;
        }
        Ok(total.is_normal())
    }

    /// The share of the weight of all parses that have this part of `symbol` from `start` to `end`.
    #[inline]
    pub(super) fn likelihood(
        &self,
        grammar: &Approximation,
        symbol: usize,
        part: usize,
        (start, end): (u16, u16),
    ) -> f32 {
        let span = usize::from(start) * self.places + usize::from(end);
        self.likelihoods[span * self.parts + grammar.first[symbol] + part]
    }

    #[inline]
    fn at(&self, place: usize, label: usize) -> usize {
        (place * self.labels + label) * self.places
    }

    /// Calls `visit` with each pair of daughters that may cover a span, and with the runs of
    /// `by_start` and `by_end` that hold them.
    #[inline]
    fn each_pair(
        [ends, starts]: [&[(usize, usize)]; 2],
        (grammar, places): (&Approximation, usize),
        (start, end): (usize, usize),
        mut visit: impl FnMut(&DaughterPair, std::ops::Range<usize>, std::ops::Range<usize>),
    ) {
        let labels = grammar.pairs.len();
        for (left, pairs) in grammar.pairs.iter().enumerate() {
            let left = start * labels + left;
            let (least, most) = ends[left];
            for pair in if least < end { &pairs[..] } else { &[] } {
                let right = end * labels + pair.right;
                let (from, to) = (least.max(starts[right].0), most.min(starts[right].1) + 1);
                if from < to {
                    let (left, right) = (left * places, right * places);
                    visit(pair, left + from..left + to, right + from..right + to);
                }
            }
        }
    }

    fn fill_inside(
        &mut self,
        grammar: &Approximation,
        words: &[Vec<(usize, f64)>],
        budget: &Budget,
    ) -> Flow {
        let (mut built, mut closed) = (vec![0.0; self.labels], vec![0.0; self.labels]);
        for end in 1..self.places {
            budget.check_time()?;
            for start in (0..end).rev() {
                built.fill(0.0);
                if start + 1 == end {
                    words[start]
                        .iter()
                        .for_each(|&(symbol, weight)| built[grammar.first[symbol]] += weight);
                }
                let SpanWeights { by_start, by_end } = &self.inside;
                Self::each_pair(
                    [&self.ends, &self.starts],
                    (grammar, self.places),
                    (start, end),
                    |pair, left, right| {
                        let sum = dot(&by_start[left], &by_end[right]);
                        pair.mothers
                            .iter()
                            .for_each(|&(mother, weight)| built[mother] += sum * weight);
                    },
                );
                closed.copy_from_slice(&built);
                closed[..self.parts].fill(0.0);
                for (above, &sum) in grammar.above.iter().zip(&built).filter(|part| *part.1 > 0.0) {
                    above.iter().for_each(|&(mother, weight)| closed[mother] += sum * weight);
                }
                for (label, &sum) in closed.iter().enumerate().filter(|label| *label.1 > 0.0) {
                    let (by_start, by_end) =
                        (self.at(start, label) + end, self.at(end, label) + start);
                    (self.inside.by_start[by_start], self.inside.by_end[by_end]) = (sum, sum);
                    let ends = &mut self.ends[start * self.labels + label];
                    *ends = (ends.0.min(end), end);
                    let starts = &mut self.starts[end * self.labels + label];
                    *starts = (start, starts.1.max(start));
                }
            }
        }
        Ok(())
    }

    fn fill_outside(&mut self, grammar: &Approximation, budget: &Budget) -> Flow {
        let (mut given, mut closed) = (vec![0.0; self.labels], vec![0.0; self.labels]);
        for end in (1..self.places).rev() {
            budget.check_time()?;
            for start in 0..end {
                for (label, given) in given.iter_mut().enumerate() {
                    *given = self.outside.by_start[self.at(start, label) + end]
                        + self.outside.by_end[self.at(end, label) + start];
                }
                closed.copy_from_slice(&given);
                for (part, above) in grammar.above.iter().enumerate() {
                    let inside = self.inside.by_start[self.at(start, part) + end];
                    closed[part] = 0.0;
                    if inside > 0.0 {
                        closed[part] =
                            above.iter().map(|&(mother, weight)| given[mother] * weight).sum();
                    }
                    if closed[part] > 0.0 {
                        let likelihood = ((inside * closed[part]) as f32).max(f32::MIN_POSITIVE);
                        self.likelihoods[(start * self.places + end) * self.parts + part] =
                            likelihood;
                    }
                }
                let (inside, outside) = (&self.inside, &mut self.outside);
                Self::each_pair(
                    [&self.ends, &self.starts],
                    (grammar, self.places),
                    (start, end),
                    |pair, left, right| {
                        let sum: f64 = pair
                            .mothers
                            .iter()
                            .map(|&(mother, weight)| closed[mother] * weight)
                            .sum();
                        if sum > 0.0 {
                            add_scaled(
                                &mut outside.by_start[left.clone()],
                                sum,
                                &inside.by_end[right.clone()],
                            );
                            add_scaled(&mut outside.by_end[right], sum, &inside.by_start[left]);
                        }
                    },
                );
            }
        }
        Ok(())
    }
}
