//! Words that are likely to make a sentence which uses the target of `--using`.
//!
//! A rule may need many particular words around it, as one for coordinated predicates in a
//! subordinate clause does. Words drawn at random hardly ever include them all, and a chart with
//! every word at every position is far too large. So a derivation is built by unification alone:
//! first a path from the target up to the start category, and then a short subtree for each other
//! daughter. Order is ignored here. The caller parses the words to find an order, if there is one.

use std::collections::VecDeque;

use fastrand::Rng;

use super::Target;
use super::inventory::pick;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, top_type};
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{Entry, Filler, Repeat, Rule, Term, TypeId, WordId};
use crate::parse::words::By;

/// One derivation is given up after this many unifications. Starting afresh is quicker than
/// backtracking out of a bad early choice.
const MOST_UNIFICATIONS: u64 = 3000;
/// A path to the start category may need a daughter that no word provides, so this many are tried.
const MOST_PATHS: usize = 6;
/// This many of the rules and entries that fit a daughter are tried before the search backtracks
/// further. It is low because the cost is exponential in the depth of the tree.
const ALTERNATIVES: usize = 2;
/// Rules with fewer daughters are tried first. A random number up to this is added to each rule's
/// count, so that the examples vary.
const NOISE: usize = 3;
/// A derivation has at most this many nodes for each of its words, which ends cycles of rules.
const NODES_PER_WORD: usize = 8;

/// A daughter that has no subtree yet.
#[derive(Clone, Copy)]
enum OpenDaughter {
    Category(NodeId),
    /// The rest of a spliced list.
    List(NodeId),
}

/// A derivation that is not finished.
#[derive(Clone)]
struct PartialTree<'g> {
    workspace: FeatureWorkspace<'g>,
    /// The category of its highest node.
    top: NodeId,
    /// In the order in which the rules write them, since a head usually says what its sisters are.
    open: VecDeque<OpenDaughter>,
    words: Vec<WordId>,
}

impl PartialTree<'_> {
    /// An estimate of its words once it is finished: one for each open category.
    fn size(&self) -> usize {
        let is_category = |own: &&OpenDaughter| matches!(own, OpenDaughter::Category(_));
        self.words.len() + self.open.iter().filter(is_category).count()
    }

    /// A quick test of the type alone, which spares most copies of the workspace.
    fn may_unify(&self, term: &Term, node: NodeId) -> bool {
        self.workspace.types.compatible(top_type(term), self.workspace.type_of(node))
    }

    fn add_entry(&mut self, entry: &Entry, node: NodeId) -> Option<()> {
        self.words.extend(entry.words.iter());
        self.workspace.impose(&entry.category, node, &mut Bindings::default()).ok()
    }

    /// Makes `node` the mother of `rule`, whose optional daughters are left out. With `above`, the
    /// tree so far becomes that daughter of the rule, or that member of it if it is a spliced list.
    fn add_rule(&mut self, rule: &Rule, node: NodeId, above: Option<(usize, usize)>) -> Option<()> {
        let (workspace, scope) = (&mut self.workspace, &mut Bindings::default());
        workspace.impose(&rule.mother, node, scope).ok()?;
        let (mut later, mut open) = (std::mem::take(&mut self.open), VecDeque::new());
        for (index, daughter) in rule.daughters.iter().enumerate() {
            let member = above.filter(|own| own.0 == index).map(|own| own.1);
            match (&daughter.filler, daughter.repeat, member) {
                (Filler::Category(term), Repeat::Splice, _) => {
                    let mut list = workspace.build(term, scope).ok()?;
                    for before in (0..member.map_or(0, |member| member + 1)).rev() {
                        let first;
                        (first, list) = workspace.split_list(list).ok()?;
                        match before {
                            0 => workspace.unify(first, self.top).ok()?,
                            _ => open.push_back(OpenDaughter::Category(first)),
                        }
                    }
                    open.push_back(OpenDaughter::List(list));
                }
                (Filler::Category(term), _, Some(_)) => {
                    workspace.impose(term, self.top, scope).ok()?
                }
                (_, Repeat::Optional | Repeat::Star, _) => {}
                (Filler::Category(term), ..) => {
                    open.push_back(OpenDaughter::Category(workspace.build(term, scope).ok()?));
                }
                (Filler::Words(words), ..) => self.words.extend(words.iter()),
            }
            if member.is_some() {
                open.append(&mut later);
                self.top = node;
            }
        }
        open.append(&mut later);
        self.open = open;
        Some(())
    }
}

pub(super) struct Deriver<'g> {
    grammar: &'g Analysed,
    target: &'g Target,
    /// The entries that are drawn from: those of one word of each class.
    entries: Vec<&'g Entry>,
    random: Rng,
    /// How many unifications it has tried in all.
    pub unifications: u64,
}

impl<'g> Deriver<'g> {
    /// `leaders` are the sorted words that stand for their classes.
    pub fn new(grammar: &'g Analysed, target: &'g Target, leaders: &[WordId], seed: u64) -> Self {
        let is_leader = |word: &WordId| leaders.binary_search(word).is_ok();
        let entries = grammar.model.entries.iter().filter(|own| own.words.iter().all(is_leader));
        let (entries, random) = (entries.collect(), Rng::with_seed(seed));
        Self { grammar, target, entries, random, unifications: 0 }
    }

    /// The words of a random derivation that uses the target, if this try finds one. It has at most
    /// `slack` more words than the path from the target to the start category needs at least.
    pub fn words(&mut self, slack: usize) -> Option<Vec<WordId>> {
        let tree = self.use_target()?;
        self.climb(tree, slack)
    }

    /// A tree that is just one of the target's rules or entries.
    fn use_target(&mut self) -> Option<PartialTree<'g>> {
        let (Analysed { model, signature, .. }, Target { rules, words }) =
            (self.grammar, self.target);
        let mut workspace = FeatureWorkspace::new(signature);
        let top = workspace.fresh();
        let mut tree = PartialTree { workspace, top, open: VecDeque::new(), words: Vec::new() };
        let choice = pick(&mut self.random, (rules.len() + words.len()).max(1));
        match rules.get(choice) {
            Some(&rule) => tree.add_rule(&model.rules[rule], top, None)?,
            None => match *words.get(choice - rules.len())? {
                By::Entry(entry) => tree.add_entry(&model.entries[entry as usize], top)?,
                _ => return None,
            },
        }
        Some(tree)
    }

    /// Puts rules above `tree` until its top is the start category and it can be finished. Small
    /// trees are extended first. Each daughter of each rule is filled only once, so the search ends.
    fn climb(&mut self, tree: PartialTree<'g>, slack: usize) -> Option<Vec<WordId>> {
        let mut tries = 0;
        let model = &self.grammar.model;
        let mut daughters: Vec<_> = (model.rules.iter())
            .flat_map(|rule| (0..rule.daughters.len()).map(move |index| (rule, index)))
            .collect();
        let mut agenda = vec![(0, tree)];
        while let Some(next) = (0..agenda.len()).min_by_key(|&index| agenda[index].0) {
            let (_, tree) = agenda.swap_remove(next);
            let mut whole = tree.clone();
            if whole
                .workspace
                .impose(&model.start.category, tree.top, &mut Bindings::default())
                .is_ok()
            {
                let (most_words, end) =
                    (tree.size() + slack, self.unifications + MOST_UNIFICATIONS);
                let words = self.finish(whole, most_words, NODES_PER_WORD * (most_words + 1), end);
                tries += 1;
                if words.is_some() || tries == MOST_PATHS {
                    return words;
                }
            }
            daughters.retain(|&(rule, index)| {
                let category = rule.daughters[index].node_category();
                if !category.is_some_and(|term| tree.may_unify(term, tree.top)) {
                    return true;
                }
                self.unifications += 1;
                let (mut larger, member) = (tree.clone(), pick(&mut self.random, NOISE));
                let mother = larger.workspace.fresh();
                let fits = larger.add_rule(rule, mother, Some((index, member))).is_some();
                if fits {
                    agenda.push((larger.size() + pick(&mut self.random, NOISE), larger));
                }
                !fits
            });
        }
        None
    }

    /// Gives each open daughter a subtree, depth first. It fails if that takes more than
    /// `most_words`, more than `most_nodes`, or unifications past the number `end`.
    fn finish(
        &mut self,
        mut tree: PartialTree<'g>,
        most_words: usize,
        most_nodes: usize,
        end: u64,
    ) -> Option<Vec<WordId>> {
        let most_nodes = most_nodes.checked_sub(1)?;
        let is_unknown = |own: &OpenDaughter| matches!(*own, OpenDaughter::List(list) if tree.workspace.type_of(list) == TypeId::ANY);
        // A list that is not known yet waits for the other daughters, and is empty if none gives it.
        let next = tree.open.iter().position(|own| !is_unknown(own)).unwrap_or(0);
        let node = match tree.open.remove(next) {
            None => return Some(tree.words),
            Some(OpenDaughter::Category(node)) => node,
            Some(OpenDaughter::List(list)) if tree.workspace.type_of(list) == TypeId::CONS => {
                let (first, rest) = tree.workspace.split_list(list).ok()?;
                tree.open.push_front(OpenDaughter::List(rest));
                first
            }
            Some(OpenDaughter::List(list)) => {
                tree.workspace.refine(list, TypeId::NIL).ok()?;
                return self.finish(tree, most_words, most_nodes, end);
            }
        };

        // Entries are numbered first, and then the rules.
        let (rules, entry_count) = (&self.grammar.model.rules, self.entries.len());
        let entries = self.entries.iter().map(|own| (&own.category, own.words.len()));
        let of_rules = rules.iter().map(|rule| {
            let is_needed = |repeat| matches!(repeat, Repeat::Once | Repeat::Plus);
            (&rule.mother, rule.daughters.iter().filter(|own| is_needed(own.repeat)).count())
        });
        let all = entries.chain(of_rules).enumerate();
        let mut candidates: Vec<_> = all
            .filter(|(_, own)| tree.size() + own.1 <= most_words && tree.may_unify(own.0, node))
            .map(|(index, (_, size))| (100 * size + pick(&mut self.random, 100 * NOISE), index))
            .collect();
        candidates.sort_dyn();
        let mut tried = 0;
        for (_, index) in candidates {
            if tried == ALTERNATIVES || self.unifications >= end {
                break;
            }
            self.unifications += 1;
            let mut larger = tree.clone();
            let added = match index.checked_sub(entry_count) {
                Some(rule) => larger.add_rule(&rules[rule], node, None),
                None => larger.add_entry(self.entries[index], node),
            };
            tried += usize::from(added.is_some());
            let words = added.and_then(|()| self.finish(larger, most_words, most_nodes, end));
            if words.is_some() {
                return words;
            }
        }
        None
    }
}
