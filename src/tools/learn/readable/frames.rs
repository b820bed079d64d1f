//! The dominance rules. There is one for each pair of a mother and a head, and it lists all the
//! sisters that occur with that head.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::locals::{LocalTree, Locals, START};
use crate::base::sort::SortDyn;
use crate::tools::learn::counts::Counts;

impl Locals {
    /// The rules and sisters that occur at least `least` times. Every rule is productive and
    /// reachable, and the unary ones form no cycle.
    pub fn frames(&self, least: usize) -> Vec<DominanceRule<'_>> {
        let mut is_phrase = vec![false; self.categories.items.len()];
        self.locals.iter().for_each(|local| is_phrase[local.mother] = true);
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for local in &self.locals {
            // If the head is itself a phrase, one sister has to be obligatory. Otherwise `NP -> NP,
            // PP?` would be a cycle. So such local trees are grouped by their most frequent sister
            // too.
            let sisters = local.sisters.iter().map(|sister| sister.category);
            let needed = sisters.max_by_key(|&sister| (self.categories.counts[sister], sister));
            let needed = needed.filter(|_| is_phrase[local.head.category]);
            groups.entry((local.mother, local.head.category, needed)).or_default().push(local);
        }
        let frame = |((mother, head, _), locals)| DominanceRule::new(mother, head, locals, least);
        let mut frames: Vec<_> =
            groups.into_iter().filter(|g| g.1.len() >= least).map(frame).collect();
        frames.sort_dyn_by_key(|frame| Reverse(frame.locals.len()));

        let mut unary = petgraph::Graph::<(), ()>::new();
        let nodes: Vec<_> = is_phrase.iter().map(|_| unary.add_node(())).collect();
        frames.retain(|frame| {
            let (mother, head) = (nodes[frame.mother], nodes[frame.head]);
            if frame.needs().count() > 1 {
                return true;
            }
            let is_cycle = petgraph::algo::has_path_connecting(&unary, head, mother, None);
            (!is_cycle).then(|| unary.add_edge(mother, head, ())).is_some()
        });

        let productive = closure(self.tags.clone(), &frames, |frame, known| {
            Vec::from_iter(
                frame.needs().all(|needed| known.contains(&needed)).then_some(frame.mother),
            )
        });
        frames.retain(|frame| frame.needs().all(|needed| productive.contains(&needed)));
        frames
            .iter_mut()
            .for_each(|frame| frame.slots.retain(|slot| productive.contains(&slot.category)));
        let reached = closure(BTreeSet::from([START]), &frames, |frame, known| {
            frame.daughters().filter(|_| known.contains(&frame.mother)).collect()
        });
        frames.retain(|frame| reached.contains(&frame.mother));
        frames
    }
}

/// Adds to `known` what `follows` from each rule, until nothing is new.
fn closure(
    mut known: BTreeSet<usize>,
    frames: &[DominanceRule<'_>],
    follows: impl Fn(&DominanceRule<'_>, &BTreeSet<usize>) -> Vec<usize>,
) -> BTreeSet<usize> {
    loop {
        let before = known.len();
        frames.iter().for_each(|frame| known.extend(follows(frame, &known)));
        if known.len() == before {
            return known;
        }
    }
}

/// A sister of the head in a rule, which may be optional or repeated.
pub(super) struct Sister {
    pub category: usize,
    /// How many such sisters the treebank has.
    pub copies: usize,
    pub is_optional: bool,
    pub repeats: bool,
}

/// A rule without its order: a mother, its head, the head's sisters, and the local trees that it
/// covers.
pub(super) struct DominanceRule<'l> {
    pub mother: usize,
    pub head: usize,
    /// The obligatory sisters come first, and then the others by falling frequency.
    pub slots: Vec<Sister>,
    pub locals: Vec<&'l LocalTree>,
}

impl<'l> DominanceRule<'l> {
    fn new(mother: usize, head: usize, locals: Vec<&'l LocalTree>, least: usize) -> Self {
        let (mut copies, mut phrases) = (Counts::default(), Counts::default());
        for local in &locals {
            let sisters = local.sisters.iter().map(|sister| sister.category);
            sisters.clone().for_each(|sister| _ = copies.add(sister));
            BTreeSet::from_iter(sisters).into_iter().for_each(|sister| _ = phrases.add(sister));
        }
        let slot = |(&category, copies): (&usize, usize)| {
            let phrases = phrases.count(&category);
            Sister {
                category,
                copies,
                is_optional: phrases < locals.len(),
                repeats: copies > phrases,
            }
        };
        let mut slots: Vec<_> =
            copies.iter().filter(|sister| sister.1 >= least).map(slot).collect();
        slots.sort_dyn_by_key(|slot| (slot.is_optional, Reverse(slot.copies)));
        slots.truncate(gidlp_syntax::MAX_DAUGHTERS - 1);
        Self { mother, head, slots, locals }
    }

    /// The head, then the sisters.
    pub fn daughters(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.head).chain(self.slots.iter().map(|slot| slot.category))
    }

    /// The obligatory daughters.
    fn needs(&self) -> impl Iterator<Item = usize> {
        let sisters = self.slots.iter().filter(|slot| !slot.is_optional);
        std::iter::once(self.head).chain(sisters.map(|slot| slot.category))
    }
}
