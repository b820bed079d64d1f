//! Breaks the treebank into local trees, each of which is a mother, its head, and the head's
//! sisters.
//!
//! A flat rule with many sisters in any order makes the parser try each subset of the words. So if
//! some label has more than a few kinds of sisters, the grammar is *layered*: a flat rule keeps
//! only the single words around the head, and each other sister is added by a binary rule under a
//! hidden phrase, such as `NP-bar -> NP-bar, PP`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::base::sort::SortDyn;
use crate::tools::learn::counts::Counts;
use crate::tools::learn::heads::Heads;
use crate::tools::learn::notation::FreshNames;
use crate::tools::treebank::{Gold, SharedString, TreebankDaughter};

/// The most kinds of sisters in a flat rule. The parser's work doubles with each one.
const MOST_SISTERS: usize = 6;
/// In a layered grammar, a single word stays in a flat rule only if it is typical of that phrase.
/// It must occur in at least this fraction of the mother's phrases.
const LEAST_SHARE: f64 = 0.04;
/// Under this mother, the word must also occur at least this fraction as often as under the mother
/// where it is most frequent.
const LEAST_OF_MOST: f64 = 0.4;

/// The category of the root.
pub(super) const START: usize = 0;

/// A daughter of a local tree.
#[derive(Clone)]
pub(super) struct LocalDaughter {
    pub category: usize,
    /// Its yield, sorted.
    pub words: Vec<usize>,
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
        Self { category, words }
    }

    pub fn extent(&self) -> (usize, usize) {
        (self.words[0], self.words[self.words.len() - 1])
    }

    /// The daughter of `category` that covers this one and `sisters`.
    fn with(&self, category: usize, sisters: &[LocalDaughter]) -> Self {
        let mut words: Vec<_> =
            sisters.iter().chain([self]).flat_map(|seen| seen.words.clone()).collect();
        words.sort_dyn();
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
    pub categories: Counts<SharedString>,
    pub tags: BTreeSet<usize>,
    pub hidden: BTreeSet<usize>,
    pub locals: Vec<LocalTree>,
    /// Whether some sisters join one at a time.
    pub is_layered: bool,
}

impl Locals {
    pub fn new(trees: &[Gold], heads: &Heads<'_>) -> Self {
        let (mut all, mut flat) = (Self::default(), Vec::new());
        all.categories.add(trees[0].phrases[0].label.clone());
        for (number, tree) in trees.iter().enumerate() {
            let tags: Vec<_> =
                tree.words.iter().map(|it| all.categories.add(it.tag.clone())).collect();
            all.tags.extend(&tags);
            let labels = tree.phrases[1..].iter().map(|it| all.categories.add(it.label.clone()));
            let (labels, yields) =
                (Vec::from_iter([START].into_iter().chain(labels)), tree.yields());
            for (phrase, daughters) in tree.daughters().into_iter().enumerate() {
                let daughter = |daughter: &TreebankDaughter| match *daughter {
                    TreebankDaughter::Word(at) => LocalDaughter::new(tags[at], vec![at]),
                    TreebankDaughter::Phrase(at) => {
                        LocalDaughter::new(labels[at], yields[at].clone())
                    }
                };
                let mut sisters: Vec<_> = daughters.iter().map(daughter).collect();
                let head = sisters.remove(heads.find(tree, phrase, &daughters));
                flat.push(LocalTree { mother: labels[phrase], head, sisters, tree: number });
            }
        }
        all.layer(flat, &mut FreshNames::new(trees));
        all
    }

    fn helper(&mut self, name: String) -> usize {
        let helper = self.categories.add(name.into());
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
        let mut bars = BTreeMap::new();
        for LocalTree { mother, mut head, mut sisters, tree } in flat {
            let mut inner = match self.is_layered {
                true => self
                    .take_around(&head, &mut sisters, |sister| close.contains(&(mother, sister))),
                false => std::mem::take(&mut sisters),
            };
            let bar = match self.is_layered && inner.len() + sisters.len() > 0 {
                true => *bars.entry(mother).or_insert_with(|| {
                    let name = fresh.take(format!("{}-bar", self.categories.items[mother]));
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

    fn is_word(&self, seen: &LocalDaughter) -> bool {
        seen.words.len() == 1 && self.tags.contains(&seen.category)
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
        pairs.sort_dyn();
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
