//! The binary rules whose word sets may have any number of gaps.
//!
//! There are too many such sets to list, so only those that have an edge are looked at. The sets of
//! one nonterminal and one size are a *layer*. For each word, a layer has a bit vector of the sets
//! that contain it, so the partners of a set are found 64 at a time.

use std::ops::Range;

use smallvec::SmallVec;

use super::binary::Binary;
use super::geometry::{RelativePosition, RelativePositions};
use super::ground::Nonterminal;
use super::masks::{BinaryRule, Outside, WordSetShape};
use super::products::Pairs;
use super::table::{EdgeTable, TableEdge};
use crate::compile::analysis::bits;
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::Id;

/// The work of one pair of sets that fit together, which is mostly that of a look-up in a hash table.
pub(super) const PAIR: usize = 12;
/// The work of a pair that the bit vectors let through, and that is then found not to fit.
const MISS: usize = 4;
/// How many pairs of sets a forecast looks at for each rule. A share of a few percent still shows.
const SAMPLE: usize = 512;

#[derive(Clone, Default)]
struct Layer {
    /// Each set, with the bounds of its entries.
    sets: Vec<(u64, u32, u32)>,
    /// The words of all its sets.
    words: u64,
    /// For each 64 sets and each word of the sentence, the sets that have the word.
    vectors: Vec<u64>,
}

pub(super) struct Sparse {
    /// The indices of the rules among the binary ones.
    pub rules: Vec<usize>,
    /// By nonterminal and size. Only the daughters of these rules have any.
    layers: Vec<Vec<Layer>>,
    length: usize,
    pub bytes: usize,
}

/// What one rule asks of the partner of a word set.
#[derive(Clone, Copy)]
struct WantedSets {
    /// Where the partner may lie to the set.
    positions: RelativePositions,
    /// What is asked of the two together.
    mother: Outside,
    length: usize,
}

impl WantedSets {
    /// The words that the partner must have and those that it cannot have, if the two have `size`.
    #[inline]
    fn masks(&self, words: u64, size: usize) -> (u64, u64) {
        let Outside { fillers, gap_size, .. } = self.mother;
        let required =
            words.holes() & !fillers | u64::before(self.length) & !self.mother.words & !words;
        let span = size + usize::from(gap_size);
        let mut allowed =
            u64::range(words.end().saturating_sub(span), words.start() + span) & !words;
        if !self.positions.has_any(&RelativePosition::ALL[..3]) {
            allowed &= !u64::before(if self.positions.has(RelativePosition::Later) {
                words.start()
            } else {
                words.end()
            });
        }
        if !self.positions.has_any(&RelativePosition::ALL[2..]) {
            allowed &= u64::before(words.start());
        }
        (required, !allowed)
    }

    #[inline]
    fn fits(&self, words: u64, partner: u64) -> bool {
        (self.positions == RelativePositions::ALL
            || self.positions.has(RelativePosition::of(words, partner)))
            && self.mother.admits(WordSetShape::of(words | partner, self.length))
    }
}

impl Sparse {
    pub fn new(rules: Vec<usize>, grammar: &Binary, length: usize) -> Self {
        let mut layers = vec![Vec::new(); grammar.labels.len()];
        for id in rules.iter().flat_map(|&at| [grammar.binary[at].left, grammar.binary[at].right]) {
            layers[id.index()].resize(length + 1, Layer::default());
        }
        Self { rules, layers, length, bytes: 0 }
    }

    /// Files a finished cell of `size` words, whose entries start at `first`.
    pub fn add_cell(&mut self, words: u64, size: usize, entries: &[TableEdge], mut first: usize) {
        for own in entries.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
            if let Some(layer) = self.layers[own[0].nonterminal.index()].get_mut(size) {
                let place = layer.sets.len();
                layer.sets.push((words, first as u32, (first + own.len()) as u32));
                layer.words |= words;
                layer.vectors.resize((place / 64 + 1) * self.length, 0);
                let vectors = &mut layer.vectors[place / 64 * self.length..];
                bits(words).for_each(|word| vectors[word] |= 1 << (place % 64));
                self.bytes += 32 + self.length / 4;
            }
            first += own.len();
        }
    }

    fn wanted(&self, rule: &BinaryRule, grammar: &Binary) -> WantedSets {
        let mother = grammar.masks[rule.mother].outside.under(rule.runs);
        WantedSets { positions: rule.positions, mother, length: self.length }
    }

    /// The work of finding each left and right daughter that make a mother of `size` words by
    /// the binary rule `index`. For each set on one side, `visit` gets that work and the pairs of
    /// edges, which it must take out.
    pub fn pair_off<E>(
        &self,
        index: usize,
        size: usize,
        grammar: &Binary,
        mut visit: impl FnMut(usize, &mut Vec<Pairs>) -> Result<(), E>,
        table: &EdgeTable,
    ) -> Result<(), E> {
        let (rule, mut pairs) = (&grammar.binary[index], Vec::new());
        for part in 1..size {
            let (left, right) = (
                &self.layers[rule.left.index()][part],
                &self.layers[rule.right.index()][size - part],
            );
            // It is quicker to go through the smaller layer, and to search the larger.
            let (mut wanted, is_swapped) =
                (self.wanted(rule, grammar), right.sets.len() < left.sets.len());
            let (outer, inner, sought) = if is_swapped {
                (right, left, (rule.left, part))
            } else {
                (left, right, (rule.right, size - part))
            };
            if is_swapped {
                wanted.positions = wanted.positions.reversed();
            }
            for &(words, start, end) in &outer.sets {
                let mut tried = 0;
                let work = self.find_partners(
                    wanted.masks(words, size),
                    inner,
                    sought,
                    table,
                    |partner, entries| {
                        tried += 1;
                        if wanted.fits(words, partner) {
                            let own = start..end;
                            let (lefts, rights) =
                                if is_swapped { (entries, own) } else { (own, entries) };
                            pairs.push(Pairs::new(words | partner, index as u32, lefts, rights));
                        }
                    },
                );
                visit(work + MISS * tried, &mut pairs)?;
            }
        }
        Ok(())
    }

    /// Visits the sets of a layer that have all `required` words and no `banned` one. It gives the work.
    #[inline]
    fn find_partners(
        &self,
        (required, banned): (u64, u64),
        layer: &Layer,
        (id, size): (Nonterminal, usize),
        table: &EdgeTable,
        mut visit: impl FnMut(u64, Range<u32>),
    ) -> usize {
        if !required.within(layer.words & !banned) || required.count() > size {
            return MISS;
        }
        if required.count() == size {
            Some(table.find(id, required))
                .filter(|it| !it.is_empty())
                .into_iter()
                .for_each(|it| visit(required, it.start as u32..it.end as u32));
            return PAIR;
        }
        let tests = bits(required)
            .map(|word| (word, 0))
            .chain(bits(banned & layer.words).map(|word| (word, !0)));
        let tests: SmallVec<[(usize, u64); 32]> = tests.collect();
        for (vectors, sets) in layer.vectors.chunks_exact(self.length).zip(layer.sets.chunks(64)) {
            let fitting = tests.iter().fold(u64::before(sets.len()), |fitting, &(word, flip)| {
                fitting & (vectors[word] ^ flip)
            });
            bits(fitting)
                .map(|at| sets[at])
                .for_each(|(words, start, end)| visit(words, start..end));
        }
        PAIR + layer.sets.len().div_ceil(64) * (2 + tests.len() / 2)
    }

    /// Whether the sets of up to `size` words will take more than `work` to pair off into larger ones.
    ///
    /// A sample of the pairs shows that long before the work is done. The sets that are yet to be
    /// built can only add to it.
    pub fn is_hopeless(&self, size: usize, grammar: &Binary, work: u64) -> bool {
        let count = |id: Nonterminal| {
            self.layers[id.index()].iter().map(|layer| layer.sets.len()).sum::<usize>()
        };
        let rules = self.rules.iter().map(|&at| &grammar.binary[at]);
        let pairs = |rule: &BinaryRule| count(rule.left) as f64 * count(rule.right) as f64;
        if rules.clone().map(pairs).sum::<f64>() * ((PAIR + MISS) as f64) < work as f64 {
            return false;
        }
        let mut random = fastrand::Rng::with_seed(0);
        let mut draw = |id: Nonterminal| {
            let sets = self.layers[id.index()].iter().flat_map(|layer| &layer.sets);
            sets.clone().nth(random.u32(..count(id) as u32) as usize).map_or(0, |set| set.0)
        };
        let foreseen = rules.filter(|rule| pairs(rule) > 0.0).map(|rule| {
            let wanted = self.wanted(rule, grammar);
            let sample = (0..SAMPLE).map(|_| {
                let (left, right) = (draw(rule.left), draw(rule.right));
                let together = left.count() + right.count();
                let passes = |wanted: WantedSets, words, partner: u64| {
                    let (required, banned) = wanted.masks(words, together);
                    required.within(partner) && !partner.overlaps(banned)
                };
                let reversed = WantedSets { positions: wanted.positions.reversed(), ..wanted };
                let is_tried =
                    together > size && passes(wanted, left, right) && passes(reversed, right, left);
                usize::from(is_tried)
                    * if is_tried && wanted.fits(left, right) { PAIR + MISS } else { MISS }
            });
            pairs(rule) * sample.sum::<usize>() as f64 / SAMPLE as f64
        });
        // The margin is for the error of the sample.
        foreseen.sum::<f64>() > 1.25 * work as f64
    }
}
