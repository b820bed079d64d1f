//! When two rules are the same rule, and when two daughters are twins.
//!
//! Both affect how many parses a sentence has: a rule that is written twice counts once, and so do
//! two parses that only swap twins.

mod key;
mod order;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Groups;
use crate::base::sort::SortDyn;
use crate::grammar::model::{Entry, PatternEntry, Preference, Repeat, Rule, WordRule, Writer};
use key::IdentityKey;

/// Gives each rule or entry a number, from 0 up. Two get the same number if they say the same.
///
/// The order of clauses, the names of variables and the weight make no difference. Nor does the
/// order of the daughters, except for that of the splices among themselves. Use one instance for
/// one kind of statement only, since the keys of different kinds may coincide.
#[derive(Debug)]
pub(crate) struct Identities {
    keys: Groups<u32>,
    table: HashTable<(u64, usize)>,
    scratch: IdentityKey,
}

impl Identities {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            keys: Groups::empty(),
            table: HashTable::with_capacity(count),
            scratch: IdentityKey::renaming(),
        }
    }

    pub fn of_rule(&mut self, rule: &Rule) -> usize {
        self.scratch.rule(rule, &order::canonical(rule, true));
        self.number()
    }

    /// Like [`Self::of_rule`], but the splices may stand in any order too. That is right only for a
    /// grammar without lexical constraints, since those number the spliced daughters as written.
    pub fn of_rule_with_free_splices(&mut self, rule: &Rule) -> usize {
        self.scratch.rule(rule, &order::canonical(rule, false));
        self.number()
    }

    /// A cheap hash that is the same for equal rules, so that most rules need no full key. `counts`
    /// says that every rule of the grammar with several daughters is a phrase structure rule. The
    /// hash may then depend on the order of the daughters.
    pub fn digest_of_rule(rule: &Rule, counts: bool) -> u64 {
        let shapes = rule.daughters.iter().map(|d| d.category().map_or(0, order::blank_shape));
        let daughters = shapes.fold(0, |all: u64, shape| match counts {
            true => order::mix(all, shape),
            false => all.wrapping_add(order::mix(0, shape)),
        });
        order::mix(order::blank_shape(&rule.mother), daughters)
    }

    /// A cheap hash that is the same for equal entries.
    pub fn digest_of_entry(entry: &Entry) -> u64 {
        FxBuildHasher.hash_one((order::blank_shape(&entry.category), &entry.words[..]))
    }

    pub fn of_entry(&mut self, entry: &Entry) -> usize {
        self.scratch.entry(entry);
        self.number()
    }

    pub fn of_pattern_entry(&mut self, entry: &PatternEntry) -> usize {
        self.scratch.pattern_entry(entry);
        self.number()
    }

    pub fn of_word_rule(&mut self, rule: &WordRule) -> usize {
        self.scratch.word_rule(rule);
        self.number()
    }

    pub fn of_preference(&mut self, preference: &Preference) -> usize {
        self.scratch.preference(preference);
        self.number()
    }

    /// Removes repeated preferences. Of those that differ only in the names of variables, it keeps
    /// the one whose text sorts first.
    pub fn dedup_preferences(preferences: &mut Vec<Preference>, writer: Writer<'_>) {
        if preferences.len() > 1 {
            preferences.sort_dyn_by_cached_key(|preference| writer.preference(preference));
            let mut seen = Self::with_capacity(preferences.len());
            preferences.retain(|preference| seen.table.len() == seen.of_preference(preference));
        }
    }

    fn number(&mut self) -> usize {
        let Self { keys, table, scratch } = self;
        let (key, next) = (&scratch.numbers[..], table.len());
        let hash = FxBuildHasher.hash_one(key);
        let is_same = |&(own, known): &(u64, usize)| own == hash && keys[known] == *key;
        let number = table.entry(hash, is_same, |known| known.0).or_insert((hash, next)).get().1;
        if number == next {
            keys.push(key.iter().copied());
        }
        number
    }
}

/// Sets [`Daughter::twin`](crate::grammar::model::Daughter::twin) throughout the rule.
pub(crate) fn mark_twins(rule: &mut Rule) {
    if rule.daughters.len() == 1 || rule.wrap.is_some() || rule.is_phrase_structure() {
        return rule.daughters.iter_mut().for_each(|daughter| daughter.twin = None);
    }
    let mut roles = None;
    for later in 0..rule.daughters.len() {
        let twin = (0..later).rev().find(|&earlier| {
            let (a, b) = (&rule.daughters[earlier], &rule.daughters[later]);
            let is_single = a.repeat == Repeat::Once && b.repeat == Repeat::Once;
            if !is_single || a.filler != b.filler {
                return false;
            }
            let roles = roles.get_or_insert_with(|| order::roles(rule));
            roles[earlier] == roles[later] && swap_changes_nothing(rule, earlier, later)
        });
        rule.daughters[later].twin = twin.map(|twin| twin as u8);
    }
}

fn swap_changes_nothing(rule: &Rule, a: usize, b: usize) -> bool {
    let mut order = order::as_written(rule);
    let (mut before, mut after) = (IdentityKey::literal(), IdentityKey::literal());
    before.rule(rule, &order);
    order.swap(a, b);
    after.rule(rule, &order);
    before.numbers == after.numbers
}
