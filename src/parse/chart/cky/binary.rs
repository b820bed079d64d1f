//! The grammar of a sentence as unary and binary rules, with as few binary ones as can be.
//!
//! Binary rules are where the time goes, since each is tried on each way to split each word set.
//! Two things save most of them:
//!
//! - Dotted rules that are built in the same ways are one nonterminal.
//! - The daughters that do the same for a dotted rule are added up first, as a *class*. So
//!   `vp -> vp, np` and `vp -> vp, pp` become one rule, whose right side is "an `np` or a `pp`".

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::frontiers::{Lanes, OperationsId};
use super::geometry::{RelativePosition, RelativePositions, UNBOUNDED};
use super::ground::{
    Ground, GroundRule, Nonterminal, NonterminalLabel, Part, ROOT, SentenceJob, Terminal,
};
use super::masks::{self, BinaryRule, NonterminalMasks, Outside};
use super::moves::{Moves, Outcome};
use super::sums::Sum;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Components, Groups, Symbol};
use crate::parse::budget::Budget;
use crate::parse::forest::{EdgeId, NodeKind};
use crate::parse::tables::{Cost, Descriptions, Id, IdVec};

/// A member of a class: its nonterminal, most runs, cost, and what is done to its order state.
type Member = (Nonterminal, u8, Cost, OperationsId);

/// Nonterminals are numbered so that a unary rule leads from a lower one to a higher, unless it is
/// part of a cycle.
#[derive(Debug)]
pub(super) struct Binary {
    pub labels: IdVec<Nonterminal, NonterminalLabel>,
    pub masks: IdVec<Nonterminal, NonterminalMasks>,
    pub root: Nonterminal,
    /// The unary rules, by their daughter.
    pub unary: Groups<BinaryRule>,
    pub binary: Vec<BinaryRule>,
    /// For each nonterminal, those that share a cycle of unary rules with it. Mostly there are none.
    pub cycles: IdVec<Nonterminal, Range<usize>>,
    pub terminals: Vec<(Terminal, Sum)>,
    pub lanes: Lanes,
    /// The productions that all this comes from, by their mother. Links are found from these.
    pub productions: Vec<GroundRule>,
}

impl Binary {
    /// It is `None` if nothing has the start category. `value` is that of a stored node.
    pub fn new(
        mut ground: Ground,
        task: SentenceJob,
        moves: &mut Moves,
        descriptions: &Descriptions,
        value: impl Fn(EdgeId) -> Sum,
        budget: &mut Budget,
    ) -> Outcome<Option<Self>> {
        keep_useful(&mut ground);
        merge_dotted_rules(&mut ground);
        let Ground { mut labels, mut productions, mut terminals } = ground;
        if productions.is_empty() {
            return Ok(None);
        }
        // With one part, all actions are done to the same words.
        for own in &mut productions {
            match (own.left, own.right) {
                (Part::Edges(_), Part::Edges(_)) => continue,
                (_, Part::Edges(_)) => {
                    own.on_result = moves.in_sequence(own.on_right, own.on_result);
                    own.runs = own.runs.min(own.right_runs);
                }
                _ => {}
            }
            own.on_right = Default::default();
        }
        let actions = productions.iter().flat_map(|it| [it.on_right, it.on_result]);
        let mut lanes =
            Lanes::new(&IndexSet::from_iter(actions), moves, descriptions, task.weights.is_some())?;
        let mut rules = rules(&productions, &mut labels, &lanes, &value);

        let (numbers, cycles) = numbering(labels.len(), &rules);
        let number = |id: Nonterminal| numbers.get(id).copied().unwrap_or(Id::NONE);
        for rule in &mut rules {
            [rule.mother, rule.left, rule.right] = [rule.mother, rule.left, rule.right].map(number);
        }
        productions.iter_mut().for_each(|it| it.rename(number));
        terminals.iter_mut().for_each(|it| it.nonterminal = number(it.nonterminal));
        let old = labels.clone();
        old.ids().for_each(|id| labels[number(id)] = old[id]);
        rules.sort_dyn_by_key(|rule| rule.mother);

        let top =
            if task.settings.seeks_everything { Outside::ANYWHERE } else { Outside::SENTENCE };
        let (root, words) = (number(ROOT), terminals.iter().map(|it| (it.nonterminal, it.words)));
        let masks = masks::find(labels.len(), &mut rules, words, (root, top), &mut lanes, budget)?;
        let unary =
            rules.iter().filter(|rule| rule.is_unary()).map(|&rule| (rule.left.index(), rule));
        Ok(Some(Self {
            unary: Groups::new(labels.len(), unary),
            binary: rules.into_iter().filter(|rule| !rule.is_unary()).collect(),
            terminals: terminals.into_iter().map(|it| (it, value(it.node))).collect(),
            labels,
            masks,
            root,
            cycles,
            lanes,
            productions,
        }))
    }
}

impl GroundRule {
    fn rename(&mut self, name: impl Fn(Nonterminal) -> Nonterminal) {
        self.mother = name(self.mother);
        for part in [&mut self.left, &mut self.right] {
            if let Part::Edges(id) = part {
                *id = name(*id);
            }
        }
    }
}

/// Drops the productions that the root does not reach, and sorts the others by their mother.
fn keep_useful(Ground { labels, productions, .. }: &mut Ground) {
    let of_mother =
        Groups::new(labels.len(), productions.iter().map(|it| it.mother.index()).zip(0_usize..));
    let (mut is_useful, mut pending) = (vec![false; labels.len()], vec![ROOT]);
    while let Some(mother) = pending.pop() {
        if !std::mem::replace(&mut is_useful[mother.index()], true) {
            let parts = of_mother[mother.index()]
                .iter()
                .flat_map(|&at| [productions[at].left, productions[at].right]);
            pending.extend(parts.filter_map(Part::nonterminal));
        }
    }
    let useful = (0..labels.len()).filter(|&id| is_useful[id]);
    *productions = useful.flat_map(|id| &of_mother[id]).map(|&at| productions[at]).collect();
}

/// Makes one nonterminal of the dotted rules that have the same productions.
fn merge_dotted_rules(Ground { labels, productions, .. }: &mut Ground) {
    let mut names: IdVec<Nonterminal, _> = Vec::from_iter(labels.ids()).into();
    let mut known = FxHashMap::default();
    for own in productions.chunk_by(|a, b| a.mother == b.mother) {
        let mother = own[0].mother;
        if labels[mother].kind == Some(NodeKind::Active) {
            let anonymous = own.iter().map(|&(mut it)| {
                it.rename(|id| names[id]);
                GroundRule { mother: ROOT, rule: 0, ..it }
            });
            names[mother] = *known.entry(Vec::from_iter(anonymous)).or_insert(mother);
        }
    }
    productions.retain(|it| names[it.mother] == it.mother);
    productions.iter_mut().for_each(|it| it.rename(|id| names[id]));
}

/// The rules for some productions. The classes that they need are added to `labels`.
fn rules(
    productions: &[GroundRule],
    labels: &mut IdVec<Nonterminal, NonterminalLabel>,
    lanes: &Lanes,
    value: impl Fn(EdgeId) -> Sum,
) -> Vec<BinaryRule> {
    let unary = |mother, (left, runs, cost, operations): Member, origin| BinaryRule {
        mother,
        left,
        right: Id::NONE,
        positions: RelativePositions::ALL,
        runs,
        factor: Sum::one(cost),
        operations,
        is_plain: false,
        origin,
    };
    let (mut rules, mut alike) = (Vec::new(), IndexMap::<_, Vec<_>, FxBuildHasher>::default());
    for own in productions {
        let operations = lanes.id(own.on_result);
        let (daughter, other) = match (own.left, own.right) {
            (Part::Edges(left), Part::Edges(right)) => {
                let member = (right, own.right_runs, own.cost, lanes.id(own.on_right));
                alike
                    .entry((own.mother, left, own.runs, operations))
                    .or_default()
                    .push((member, own));
                continue;
            }
            (Part::Edges(daughter), other) | (other, Part::Edges(daughter)) => (daughter, other),
            _ => continue,
        };
        let mut rule = unary(own.mother, (daughter, own.runs, own.cost, operations), own.rule);
        if let Part::Empty(node) = other {
            rule.factor = Sum { cost: own.cost + value(node).cost, ..value(node) };
        }
        rules.push(rule);
    }
    let mut classes = FxHashMap::<Vec<Member>, Nonterminal>::default();
    for ((mother, left, runs, operations), mut all) in alike {
        all.sort_dyn_by_key(|(member, _)| member.0);
        // In each position just one of the rules applies, with all the members that may stand there.
        let mut groups = Vec::<(Vec<Member>, RelativePositions)>::new();
        for position in RelativePosition::ALL {
            let members = all.iter().filter(|(_, own)| own.positions.has(position));
            let members: Vec<_> = members.map(|&(member, _)| member).collect();
            match groups.iter_mut().find(|group| group.0 == members) {
                Some(group) => group.1 = group.1.with(position),
                None if members.is_empty() => {}
                None => groups.push((members, RelativePositions::default().with(position))),
            }
        }
        for (members, positions) in groups {
            let origin = all[0].1.rule;
            let (right, cost) = match members[..] {
                [(only, UNBOUNDED, cost, OperationsId(0))] => (only, cost),
                _ => {
                    let class = *classes.entry(members).or_insert_with_key(|members| {
                        let class =
                            labels.add(NonterminalLabel { kind: None, symbol: Symbol::ANY });
                        rules.extend(members.iter().map(|&member| unary(class, member, origin)));
                        class
                    });
                    (class, Cost::ZERO)
                }
            };
            rules.push(BinaryRule {
                right,
                positions,
                ..unary(mother, (left, runs, cost, operations), origin)
            });
        }
    }
    rules
}

/// The new number of each of `count` nonterminals, and by the new numbers the cycle of each.
fn numbering(
    count: usize,
    rules: &[BinaryRule],
) -> (IdVec<Nonterminal, Nonterminal>, IdVec<Nonterminal, Range<usize>>) {
    let unary = rules.iter().filter(|rule| rule.is_unary());
    let edges: Vec<_> = unary.map(|rule| (rule.mother.0, rule.left.0)).collect();
    let components = Components::new(count, &edges);
    let mut is_cyclic = vec![false; count];
    edges.iter().for_each(|&(a, b)| is_cyclic[a as usize] |= components.joined(a, b));
    let (mut numbers, mut cycles) = (vec![Nonterminal::NONE; count], IdVec::default());
    for members in (0..components.count).map(|component| &components.members[component]) {
        let first = cycles.len();
        for &member in members {
            let cycle =
                if is_cyclic[member as usize] { first..first + members.len() } else { 0..0 };
            numbers[member as usize] = cycles.add(cycle);
        }
    }
    (numbers.into(), cycles)
}
