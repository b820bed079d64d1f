//! The treebank as local trees: a mother, its head, and the head's sisters.
//!
//! A flat rule with many sisters in any order makes the chart try each subset of the words. So if a
//! head has more than a few kinds of them, its flat rule keeps only the single words around it, and
//! the others join one at a time, under a hidden phrase.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::kinds::{Kinds, OTHER};
use super::markers::markers;
use super::relations::relations;
use crate::tools::learn::heads::Heads;
use crate::tools::learn::notation::FreshNames;
use crate::tools::learn::table::Table;
use crate::tools::treebank::{Daughter, Gold, Name};

/// The most kinds of sisters in a flat rule.
const MOST_SISTERS: usize = 6;
/// In a flat rule of single words, each is in this share of the phrases, and in that share of as
/// many as with the head that has it most.
const LEAST_SHARE: f64 = 0.04;
const LEAST_OF_MOST: f64 = 0.4;

/// The category of the root.
pub(super) const START: usize = 0;
/// The kinds of a relation that stands in flat rules: a word alone, and with any dependents.
const WORD: &str = "word";
const PHRASE: &str = "phrase";

/// A label, and the value of its feature `kind`.
pub(super) type Category = (Name, Option<Name>);

/// A daughter in the treebank.
#[derive(Clone)]
pub(super) struct Seen {
    pub category: usize,
    /// In order.
    pub words: Vec<usize>,
    /// What it counts for in weights.
    pub mass: f64,
    /// For a dependent, the phrase under its relation, and its word.
    below: Option<(usize, usize)>,
    /// The dependent that marks its relation.
    marker: Option<Box<Seen>>,
}

pub(super) struct Local {
    pub mother: usize,
    pub head: Seen,
    pub sisters: Vec<Seen>,
    /// The number of its tree.
    pub tree: usize,
}

impl Seen {
    fn new(category: usize, words: Vec<usize>) -> Self {
        Self { category, words, mass: 1.0, below: None, marker: None }
    }

    pub fn extent(&self) -> (usize, usize) {
        (self.words[0], self.words[self.words.len() - 1])
    }

    fn with(&self, category: usize, sisters: &[Seen]) -> Self {
        let mut words: Vec<_> =
            sisters.iter().chain([self]).flat_map(|seen| seen.words.clone()).collect();
        words.sort_unstable();
        Self::new(category, words)
    }

    fn gaps(&self) -> usize {
        self.words.windows(2).filter(|pair| pair[0] + 1 < pair[1]).count()
    }
}

impl Local {
    pub fn gaps(&self) -> usize {
        self.head.with(self.mother, &self.sisters).gaps()
    }
}

#[derive(Default)]
pub(super) struct Locals {
    pub categories: Table<Category>,
    pub tags: BTreeSet<usize>,
    pub hidden: BTreeSet<usize>,
    pub locals: Vec<Local>,
    /// Whether some sisters join one at a time.
    pub is_layered: bool,
    /// Whether some dependents have another relation than in the treebank.
    pub is_relabelled: bool,
}

impl Locals {
    /// `least` is how often a relation has to be seen between two kinds of words.
    pub fn new(trees: &[Gold], heads: &Heads<'_>, kinds: &Kinds<'_>, least: usize) -> Self {
        let (mut all, mut fresh, mut bars) =
            (Self::default(), FreshNames::new(trees), BTreeMap::new());
        all.categories.add((trees[0].phrases[0].label.clone(), None));
        let mut flat = Vec::new();
        let relations = relations(trees, kinds, least);
        let markers = markers(trees, kinds, &relations);
        for ((number, tree), relations) in trees.iter().enumerate().zip(relations) {
            let mut seen: Vec<_> = (tree.phrases.iter().zip(tree.yields()))
                .map(|(phrase, words)| (phrase.label.clone(), Seen::new(START, words)))
                .collect();
            let mut words = Vec::new();
            for (at, word) in tree.words.iter().enumerate() {
                let kind = kinds.of(word);
                let category = all.categories.add((word.tag.clone(), kind.clone()));
                all.tags.insert(category);
                words.push(Seen::new(category, vec![at]));
                if let Some((relation, mass)) = relations.get(at) {
                    let name = || match kind.filter(|kind| **kind != *OTHER) {
                        Some(kind) => format!("{}-{kind}-phrase", word.tag),
                        None => format!("{}-phrase", word.tag),
                    };
                    let bar =
                        *bars.entry(category).or_insert_with(|| all.helper(fresh.take(name())));
                    let (label, own) = &mut seen[word.mother];
                    all.is_relabelled |= label != relation;
                    (*label, own.mass, own.below) =
                        (relation.clone(), *mass, Some((bar, category)));
                }
            }
            seen[1..]
                .iter_mut()
                .for_each(|(label, own)| own.category = all.categories.add((label.clone(), None)));
            let mut marks = vec![None; seen.len()];
            for (word, marker) in tree.words.iter().zip(&markers[number]) {
                marks[word.mother] = marker.map(|at| tree.words[at].mother);
            }
            for (phrase, marker) in marks.iter().enumerate().rev() {
                seen[phrase].1.marker = marker.map(|marker| Box::new(seen[marker].1.clone()));
            }
            for (phrase, mut daughters) in tree.daughters().into_iter().enumerate() {
                daughters.retain(|&own| marks[phrase].map(Daughter::Phrase) != Some(own));
                let daughter = |daughter: &Daughter| match *daughter {
                    Daughter::Word(at) => words[at].clone(),
                    Daughter::Phrase(at) => seen[at].1.clone(),
                };
                let mut sisters: Vec<_> = daughters.iter().map(daughter).collect();
                let head = sisters.remove(heads.find(tree, phrase, &daughters));
                let own = &seen[phrase].1;
                flat.push(Local {
                    mother: own.below.map_or(own.category, |below| below.0),
                    head,
                    sisters,
                    tree: number,
                });
            }
        }
        all.layer(flat, &mut fresh);
        all
    }

    /// Whether `local` is that of a relation over a phrase and its marker.
    pub fn is_marked(&self, local: &Local) -> bool {
        let is_dependent = |seen: &Seen| seen.below.is_some();
        !self.hidden.contains(&local.mother)
            && is_dependent(&local.head)
            && !local.sisters.is_empty()
    }

    fn helper(&mut self, name: String) -> usize {
        let helper = self.categories.add((name.into(), None));
        self.hidden.insert(helper);
        helper
    }

    fn layer(&mut self, flat: Vec<Local>, fresh: &mut FreshNames) {
        let mut sisters = BTreeMap::<usize, BTreeSet<usize>>::new();
        for local in &flat {
            sisters
                .entry(local.mother)
                .or_default()
                .extend(local.sisters.iter().map(|sister| sister.category));
        }
        self.is_layered = sisters.values().any(|sisters| sisters.len() > MOST_SISTERS);
        let close = if self.is_layered { self.close_sisters(&flat) } else { BTreeSet::new() };
        let close_relations: BTreeSet<_> = close.iter().map(|pair| pair.1).collect();
        let mut bars = BTreeMap::new();
        for Local { mother, mut head, mut sisters, tree } in flat {
            let mut inner = match self.is_layered {
                true => self
                    .take_around(&head, &mut sisters, |sister| close.contains(&(mother, sister))),
                false => std::mem::take(&mut sisters),
            };
            let inner_kind = if self.is_layered { WORD } else { PHRASE };
            let kinds = inner.iter_mut().map(|seen| (seen, inner_kind));
            for (seen, kind) in
                kinds.chain(sisters.iter_mut().chain([&mut head]).map(|seen| (seen, PHRASE)))
            {
                self.add_relation(seen, kind, &close_relations, tree);
            }
            let bar = match self.is_layered
                && !self.hidden.contains(&mother)
                && inner.len() + sisters.len() > 0
            {
                true => *bars.entry(mother).or_insert_with(|| {
                    let name = fresh.take(format!("{}-bar", self.categories.items[mother].0));
                    self.helper(name)
                }),
                false => mother,
            };
            if inner.is_empty() && !self.tags.contains(&head.category) {
                inner.extend(take_nearest(&head, &mut sisters));
            }
            loop {
                let whole = head.with(bar, &inner);
                self.locals.push(Local {
                    mother: bar,
                    head: std::mem::replace(&mut head, whole),
                    sisters: inner,
                    tree,
                });
                let Some(next) = take_nearest(&head, &mut sisters) else { break };
                inner = vec![next];
            }
            if bar != mother {
                self.locals.push(Local { mother, head, sisters: Vec::new(), tree });
            }
        }
    }

    /// Adds the local tree of a dependent's relation, over its word alone or over its phrase.
    fn add_relation(&mut self, seen: &mut Seen, kind: &str, split: &BTreeSet<usize>, tree: usize) {
        let Some((bar, word)) = seen.below else { return };
        let label = self.categories.items[seen.category].0.clone();
        seen.category =
            self.categories.add((label, split.contains(&seen.category).then(|| kind.into())));
        let mut sisters = Vec::from_iter(seen.marker.take().map(|marker| *marker));
        let mut head = Seen { category: if kind == WORD { word } else { bar }, ..seen.clone() };
        for marker in &mut sisters {
            head.words.retain(|at| marker.words.binary_search(at).is_err());
            self.add_relation(marker, PHRASE, split, tree);
        }
        self.locals.push(Local { mother: seen.category, head, sisters, tree });
    }

    fn is_word(&self, seen: &Seen) -> bool {
        seen.words.len() == 1 && (seen.below.is_some() || self.tags.contains(&seen.category))
    }

    /// Takes out the single words that `fits` and that stand in one row with the head.
    fn take_around(
        &self,
        head: &Seen,
        sisters: &mut Vec<Seen>,
        fits: impl Fn(usize) -> bool,
    ) -> Vec<Seen> {
        let ((mut first, mut last), mut taken) = (head.extent(), Vec::new());
        while let Some(place) = sisters.iter().position(|sister| {
            let at = sister.words[0];
            self.is_word(sister) && fits(sister.category) && (at + 1 == first || at == last + 1)
        }) {
            (first, last) = (first.min(sisters[place].words[0]), last.max(sisters[place].words[0]));
            taken.push(sisters.remove(place));
        }
        taken
    }

    /// Each mother with each sister that it often has as a single word beside the head.
    fn close_sisters(&self, flat: &[Local]) -> BTreeSet<(usize, usize)> {
        let (mut phrases, mut pairs) = (Table::default(), Table::default());
        for local in flat {
            phrases.add(local.mother);
            let taken = self.take_around(&local.head, &mut local.sisters.clone(), |_| true);
            taken.iter().for_each(|sister| _ = pairs.add((local.mother, sister.category)));
        }
        let mut pairs: Vec<_> = pairs.iter().map(|(&pair, count)| (Reverse(count), pair)).collect();
        pairs.sort_unstable();
        let (mut most, mut taken, mut close) = (BTreeMap::new(), Table::default(), BTreeSet::new());
        for (Reverse(count), (mother, sister)) in pairs {
            let share = count as f64 / phrases.count(&mother) as f64;
            let least = LEAST_SHARE.max(LEAST_OF_MOST * *most.entry(sister).or_insert(share));
            if share >= least && count * 500 >= flat.len() && taken.count(&mother) < MOST_SISTERS {
                taken.add(mother);
                close.insert((mother, sister));
            }
        }
        close
    }
}

/// Takes out the sister that leaves the fewest gaps, and of those the nearest.
fn take_nearest(head: &Seen, sisters: &mut Vec<Seen>) -> Option<Seen> {
    let rank = |&place: &usize| {
        let sister = &sisters[place..=place];
        (head.with(START, sister).gaps(), sister[0].words[0].abs_diff(head.words[0]))
    };
    (0..sisters.len()).min_by_key(rank).map(|place| sisters.remove(place))
}
