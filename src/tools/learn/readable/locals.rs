//! Breaks the treebank into local trees, each of which is a mother, its head, and the head's
//! sisters.
//!
//! A flat rule with many sisters in any order makes the parser try each subset of the words. So if
//! some label has more than a few kinds of sisters, the grammar is *layered*: a flat rule keeps
//! only the single words around the head, and each other sister is added by a binary rule under a
//! hidden phrase, such as `NP-bar -> NP-bar, PP`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::kinds::{Kinds, OTHER};
use super::markers::markers;
use super::relations::relations;
use crate::tools::learn::counts::Counts;
use crate::tools::learn::heads::Heads;
use crate::tools::learn::notation::FreshNames;
use crate::tools::treebank::{Daughter, Gold, Name};

/// The most kinds of sisters in a flat rule. The parser's work doubles with each one.
const MOST_SISTERS: usize = 6;
/// In a layered grammar, a single word stays in a flat rule only if it is typical of that phrase.
/// It must occur in at least this fraction of the mother's phrases.
const LEAST_SHARE: f64 = 0.04;
/// Its rate there must also reach this fraction of its rate under the mother that it occurs with
/// most often.
const LEAST_OF_MOST: f64 = 0.4;

/// The category of the root.
pub(super) const START: usize = 0;
/// A relation that occurs in flat rules has two values of `kind`. This one is for a word alone.
const WORD: &str = "word";
/// This value of `kind` is for a word with any dependents.
const PHRASE: &str = "phrase";

/// A label, and the value of its feature `kind`.
pub(super) type Category = (Name, Option<Name>);

/// A daughter of a local tree.
#[derive(Clone)]
pub(super) struct LocalDaughter {
    pub category: usize,
    /// Its yield, sorted.
    pub words: Vec<usize>,
    /// How much it counts when weights are estimated. That is 1 unless relations were merged.
    pub mass: f64,
    /// For a dependent, the categories of the hidden phrase under its relation and of its head
    /// word.
    below: Option<(usize, usize)>,
    /// The dependent that marks its relation.
    marker: Option<Box<LocalDaughter>>,
}

pub(super) struct LocalTree {
    pub mother: usize,
    pub head: LocalDaughter,
    pub sisters: Vec<LocalDaughter>,
    /// The number of its tree.
    pub tree: usize,
}

impl LocalDaughter {
    fn new(category: usize, words: Vec<usize>) -> Self {
        Self { category, words, mass: 1.0, below: None, marker: None }
    }

    pub fn extent(&self) -> (usize, usize) {
        (self.words[0], self.words[self.words.len() - 1])
    }

    /// The daughter of `category` that covers this one and `sisters`.
    fn with(&self, category: usize, sisters: &[LocalDaughter]) -> Self {
        let mut words: Vec<_> =
            sisters.iter().chain([self]).flat_map(|seen| seen.words.clone()).collect();
        words.sort_unstable();
        Self::new(category, words)
    }

    fn gaps(&self) -> usize {
        self.words.windows(2).filter(|pair| pair[0] + 1 < pair[1]).count()
    }
}

impl LocalTree {
    pub fn gaps(&self) -> usize {
        self.head.with(self.mother, &self.sisters).gaps()
    }
}

/// All local trees of the treebank, with their categories numbered.
#[derive(Default)]
pub(super) struct Locals {
    pub categories: Counts<Category>,
    pub tags: BTreeSet<usize>,
    pub hidden: BTreeSet<usize>,
    pub locals: Vec<LocalTree>,
    /// Whether some sisters join one at a time.
    pub is_layered: bool,
    /// Whether some dependents have another relation than in the treebank.
    pub is_relabelled: bool,
}

impl Locals {
    /// A relation that occurs fewer than `least` times between two kinds of words is replaced by
    /// their usual one.
    pub fn new(trees: &[Gold], heads: &Heads<'_>, kinds: &Kinds<'_>, least: usize) -> Self {
        let (mut all, mut fresh, mut bars) =
            (Self::default(), FreshNames::new(trees), BTreeMap::new());
        all.categories.add((trees[0].phrases[0].label.clone(), None));
        let mut flat = Vec::new();
        let relations = relations(trees, kinds, least);
        let markers = markers(trees, kinds, &relations);
        for ((number, tree), relations) in trees.iter().enumerate().zip(relations) {
            let mut seen: Vec<_> = (tree.phrases.iter().zip(tree.yields()))
                .map(|(phrase, words)| (phrase.label.clone(), LocalDaughter::new(START, words)))
                .collect();
            let mut words = Vec::new();
            for (at, word) in tree.words.iter().enumerate() {
                let kind = kinds.of(word);
                let category = all.categories.add((word.tag.clone(), kind.clone()));
                all.tags.insert(category);
                words.push(LocalDaughter::new(category, vec![at]));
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
                flat.push(LocalTree {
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

    /// Whether `local` has a relation as its mother, and a phrase and its marker as the daughters.
    pub fn is_marked(&self, local: &LocalTree) -> bool {
        let is_dependent = |seen: &LocalDaughter| seen.below.is_some();
        !self.hidden.contains(&local.mother)
            && is_dependent(&local.head)
            && !local.sisters.is_empty()
    }

    fn helper(&mut self, name: String) -> usize {
        let helper = self.categories.add((name.into(), None));
        self.hidden.insert(helper);
        helper
    }

    /// Stores the local trees, and first breaks them into layers if some label has too many kinds
    /// of sisters.
    fn layer(&mut self, flat: Vec<LocalTree>, fresh: &mut FreshNames) {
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
        for LocalTree { mother, mut head, mut sisters, tree } in flat {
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
                self.locals.push(LocalTree {
                    mother: bar,
                    head: std::mem::replace(&mut head, whole),
                    sisters: inner,
                    tree,
                });
                let Some(next) = take_nearest(&head, &mut sisters) else { break };
                inner = vec![next];
            }
            if bar != mother {
                self.locals.push(LocalTree { mother, head, sisters: Vec::new(), tree });
            }
        }
    }

    /// Adds the local tree of a dependent's relation, over its word alone or over its phrase.
    fn add_relation(
        &mut self,
        seen: &mut LocalDaughter,
        kind: &str,
        split: &BTreeSet<usize>,
        tree: usize,
    ) {
        let Some((bar, word)) = seen.below else { return };
        let label = self.categories.items[seen.category].0.clone();
        seen.category =
            self.categories.add((label, split.contains(&seen.category).then(|| kind.into())));
        let mut sisters = Vec::from_iter(seen.marker.take().map(|marker| *marker));
        let mut head =
            LocalDaughter { category: if kind == WORD { word } else { bar }, ..seen.clone() };
        for marker in &mut sisters {
            head.words.retain(|at| marker.words.binary_search(at).is_err());
            self.add_relation(marker, PHRASE, split, tree);
        }
        self.locals.push(LocalTree { mother: seen.category, head, sisters, tree });
    }

    fn is_word(&self, seen: &LocalDaughter) -> bool {
        seen.words.len() == 1 && (seen.below.is_some() || self.tags.contains(&seen.category))
    }

    /// Removes from `sisters`, and gives, the single words that `fits` accepts and that form an
    /// unbroken row with the head.
    fn take_around(
        &self,
        head: &LocalDaughter,
        sisters: &mut Vec<LocalDaughter>,
        fits: impl Fn(usize) -> bool,
    ) -> Vec<LocalDaughter> {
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

    /// The pairs of a mother and a sister that stay in flat rules, because that sister often stands
    /// beside the head as a single word.
    fn close_sisters(&self, flat: &[LocalTree]) -> BTreeSet<(usize, usize)> {
        let (mut phrases, mut pairs) = (Counts::default(), Counts::default());
        for local in flat {
            phrases.add(local.mother);
            let taken = self.take_around(&local.head, &mut local.sisters.clone(), |_| true);
            taken.iter().for_each(|sister| _ = pairs.add((local.mother, sister.category)));
        }
        let mut pairs: Vec<_> = pairs.iter().map(|(&pair, count)| (Reverse(count), pair)).collect();
        pairs.sort_unstable();
        let (mut most, mut taken, mut close) =
            (BTreeMap::new(), Counts::default(), BTreeSet::new());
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

/// Removes and gives the sister that leaves the fewest gaps when it joins the head. The nearest
/// wins a tie.
fn take_nearest(head: &LocalDaughter, sisters: &mut Vec<LocalDaughter>) -> Option<LocalDaughter> {
    let rank = |&place: &usize| {
        let sister = &sisters[place..=place];
        (head.with(START, sister).gaps(), sister[0].words[0].abs_diff(head.words[0]))
    };
    (0..sisters.len()).min_by_key(rank).map(|place| sisters.remove(place))
}
