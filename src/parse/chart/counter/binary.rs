//! A grammar of unary and binary rules over numbers, for one sentence.

use super::geometry::{ANY_RUNS, Position, Positions};
use super::meter::{Outcome, go_on_if};
use crate::compile::analysis::Groups;
use crate::parse::tables::{Id, IdVec, ids};

ids! { Nonterminal }

/// The bound on runs that only the whole sentence meets.
pub(super) const WHOLE: u8 = 0;
/// A bound that has grown past this is dropped, so that cycles of rules come to rest.
const MOST_RUNS: u8 = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub mother: Nonterminal,
    pub left: Nonterminal,
    /// `NONE` in a unary rule.
    pub right: Nonterminal,
    /// Where `right` may lie to `left`.
    pub positions: Positions,
    /// The most runs that the mother's words may have.
    pub runs: u8,
}

impl Rule {
    pub fn unary((mother, runs): (Nonterminal, u8), left: Nonterminal) -> Self {
        Self { mother, left, right: Id::NONE, positions: Positions::default(), runs }
    }

    pub fn is_unary(&self) -> bool {
        self.right == Id::NONE
    }

    fn daughters(&self) -> impl Iterator<Item = Nonterminal> + Clone + use<> {
        std::iter::once(self.left).chain(self.right.some())
    }
}

/// Every nonterminal derives something, if word sets are left aside. A rule may stand twice.
#[derive(Debug, Default)]
pub(super) struct Binary {
    pub nonterminals: usize,
    pub rules: Vec<Rule>,
    /// Word sets that a nonterminal covers by itself, each in so many ways.
    pub lexical: Vec<(Nonterminal, u64, u64)>,
    /// Once it is simplified, the most runs that any nonterminal has.
    pub most_runs: u8,
}

fn sum(a: u8, b: u8) -> u8 {
    Some(a.saturating_add(b)).filter(|&sum| sum <= MOST_RUNS).unwrap_or(ANY_RUNS)
}

impl Binary {
    pub fn add_nonterminal(&mut self) -> Nonterminal {
        self.nonterminals += 1;
        Nonterminal::new(self.nonterminals - 1)
    }

    /// The root, once it is simplified.
    pub fn root(&self) -> Nonterminal {
        Nonterminal::new(self.nonterminals - 1)
    }

    pub fn rules_by(&self, key: impl Fn(&Rule) -> Option<Nonterminal> + Copy) -> Groups<Rule> {
        let keyed = self.rules.iter().filter_map(move |rule| Some((key(rule)?.index(), *rule)));
        Groups::new(self.nonterminals, keyed)
    }

    fn table<T: Clone>(&self, value: T) -> IdVec<Nonterminal, T> {
        vec![value; self.nonterminals].into()
    }

    /// Just what `root` needs, with the tightest bounds, and the daughter of each unary rule
    /// numbered before its mother. It is `None` if the root has no rule.
    pub fn simplified(mut self, root: Nonterminal) -> Outcome<Option<Self>> {
        self.skip_aliases();
        let of_mother = self.rules_by(|rule| Some(rule.mother));
        if of_mother[root.index()].is_empty() {
            return Ok(None);
        }
        // For each nonterminal in use, how many unary rules in use have it as their daughter.
        let (mut users, mut used) = (self.table(None), vec![root]);
        users[root] = Some(0_u32);
        for next in 0.. {
            let Some(mother) = used.get(next) else { break };
            for rule in &of_mother[mother.index()] {
                for daughter in rule.daughters() {
                    used.extend(users[daughter].is_none().then_some(daughter));
                    *users[daughter].get_or_insert(0) += u32::from(rule.is_unary());
                }
            }
        }
        let mut order: Vec<_> = used.iter().copied().filter(|&id| users[id] == Some(0)).collect();
        let mut numbers = self.table(Nonterminal::NONE);
        for next in 0.. {
            let Some(&mother) = order.get(next) else { break };
            numbers[mother] = Id::new(used.len() - 1 - next);
            for rule in of_mother[mother.index()].iter().filter(|rule| rule.is_unary()) {
                users[rule.left] = users[rule.left].map(|count| count - 1);
                order.extend((users[rule.left] == Some(0)).then_some(rule.left));
            }
        }
        // Else there is a cycle.
        go_on_if(order.len() == used.len())?;
        self.rename(&numbers);
        self.nonterminals = used.len();
        self.rules.sort_by_key(|rule| rule.mother);
        self.tighten();
        Ok(Some(self))
    }

    /// Replaces each nonterminal that is just another name of some other.
    fn skip_aliases(&mut self) {
        let mut sources = self.table(0_u32);
        let mothers = self.rules.iter().map(|rule| rule.mother);
        mothers.chain(self.lexical.iter().map(|word| word.0)).for_each(|id| sources[id] += 1);
        let mut names = self.table(Nonterminal::NONE);
        self.rules.retain(|rule| {
            let is_alias = rule.is_unary() && rule.runs == ANY_RUNS && sources[rule.mother] == 1;
            if is_alias {
                names[rule.mother] = rule.left;
            }
            !is_alias
        });
        let last = |id| std::iter::successors(Some(id), |&id| names[id].some()).last();
        let names: Vec<_> = names.ids().filter_map(last).collect();
        self.rename(&names.into());
    }

    /// Drops what belongs to a nonterminal whose new name is `NONE`.
    fn rename(&mut self, names: &IdVec<Nonterminal, Nonterminal>) {
        self.rules.retain_mut(|rule| {
            for id in [&mut rule.mother, &mut rule.left, &mut rule.right] {
                *id = names.get(*id).copied().unwrap_or(Id::NONE);
            }
            rule.mother != Id::NONE
        });
        self.lexical.retain_mut(|word| {
            word.0 = names[word.0];
            word.0 != Id::NONE
        });
    }

    /// Bounds each rule by what its daughters can give, and by what the users of its mother can take.
    fn tighten(&mut self) {
        let mut given = self.table(1_u8);
        let gives = |rule: &Rule, given: &IdVec<_, u8>| {
            let together = rule.daughters().map(|id| given[id]).fold(0, sum);
            let touch = !rule.is_unary()
                && !rule.positions.has_any(&Position::ALL[1..5])
                && together != ANY_RUNS;
            rule.runs.min(together - u8::from(touch))
        };
        settle(|changed| {
            for rule in &self.rules {
                let runs = gives(rule, &given);
                raise(&mut given[rule.mother], runs, changed);
            }
        });
        let mut taken = self.table(WHOLE);
        settle(|changed| {
            for rule in self.rules.iter().rev() {
                let runs = rule.runs.min(taken[rule.mother]);
                if rule.is_unary() {
                    raise(&mut taken[rule.left], runs, changed);
                    continue;
                }
                // Each run of a sister can close one gap at most, and only if they interleave.
                let interleave = rule.positions.has_any(&[Position::Earlier, Position::Later]);
                for (own, sister) in [(rule.left, rule.right), (rule.right, rule.left)] {
                    let closed = if interleave { given[sister] } else { 0 };
                    raise(&mut taken[own], sum(runs.max(1), closed), changed);
                }
            }
        });
        for rule in &mut self.rules {
            rule.runs = gives(rule, &given).min(taken[rule.mother]);
        }
        self.most_runs = self.rules.iter().map(|rule| rule.runs).max().unwrap_or(0);
    }
}

fn raise(bound: &mut u8, least: u8, changed: &mut bool) {
    *changed |= *bound < least;
    *bound = least.max(*bound);
}

/// Repeats `pass` until it changes nothing.
fn settle(mut pass: impl FnMut(&mut bool)) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        pass(&mut changed);
    }
}
