//! The constraint store (thesis 6.3.3.2), and the normal form in which a state is kept.

use super::fact::FATAL;
use super::{Checked, Fact, NO_NODE, Order, require};
use crate::grammar::features::{MatchVerdict, NodeId};
use crate::parse::tables::End;

/// One answer for each undecided match that a step meets. The step is made once for each sequence
/// of answers, and the edges whose guesses turn out wrong are dropped later.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Guesses {
    answers: u64,
    /// How many have been asked for.
    pub asked: u32,
}

impl Guesses {
    fn take(&mut self) -> bool {
        self.asked += 1;
        self.answers.checked_shr(self.asked - 1).is_some_and(|rest| rest & 1 == 1)
    }

    /// The next sequence of answers, counted as in binary: the last "no" becomes a "yes", and the
    /// answers after it start again from "no".
    pub fn following(self) -> Option<Self> {
        let last = (0..self.asked).rfind(|bit| self.answers >> bit & 1 == 0)?;
        Some(Self { answers: self.answers & ((1 << last) - 1) | 1 << last, asked: 0 })
    }
}

impl Order<'_, '_> {
    /// Decides what a unification has made decidable in `facts`, and keeps the rest.
    pub fn review(&mut self, facts: &[Fact], kept: &mut Vec<Fact>) -> Checked {
        for &fact in facts {
            kept.extend(match fact {
                Fact::Element { scope, constraint, end, at, node } => {
                    self.judge_element(scope, constraint, end, at, NodeId(node))
                }
                Fact::Pair { scope, constraint, nodes } => {
                    self.judge_pair(scope, constraint, nodes)?
                }
                Fact::Assumed { number, side, matches, node } => {
                    match self.verdict(number, side, NodeId(node)) {
                        MatchVerdict::Undecided => Some(fact),
                        verdict => {
                            require(matches == (verdict == MatchVerdict::Yes)).map(|()| None)?
                        }
                    }
                }
                _ => Some(fact),
            });
        }
        self.review_owed(kept);
        Ok(())
    }

    /// Whether `node` matches a description, which is given as in [`Fact::Assumed`].
    fn verdict(&mut self, number: u32, side: Option<End>, node: NodeId) -> MatchVerdict {
        let description = match side {
            Some(end) => self.dot.descriptions.constraint(number).side(end),
            None => Some(&self.dot.grammar.model.compactions[number as usize].description),
        };
        description.map_or(MatchVerdict::No, |term| self.workspace.matches(&[(term, node)]))
    }

    /// Whether `node` matches a description. If that is undecided, it takes the next guess and
    /// notes it as an assumption.
    pub(super) fn decide(&mut self, number: u32, side: Option<End>, node: Option<NodeId>) -> bool {
        let Some(node) = node else { return false };
        let verdict = self.verdict(number, side, node);
        if verdict != MatchVerdict::Undecided {
            return verdict == MatchVerdict::Yes;
        }
        let matches = self.guesses.take();
        self.facts.push(Fact::Assumed { number, side, matches, node: node.0 });
        matches
    }

    /// Sorts the state and drops what says nothing new. The nodes that it names go to `roots`.
    ///
    /// `roots` has the nodes that can still change. If the state is a `mother`'s, facts about
    /// nodes that are alike in all ways are one, so that a cycle of rules makes no new states.
    pub fn normalise(&mut self, roots: &mut Vec<NodeId>, mother: bool) {
        let descriptions = self.dot.descriptions;
        for node in self.facts.iter_mut().flat_map(Fact::nodes_mut).filter(|node| **node != NO_NODE)
        {
            *node = self.workspace.find(NodeId(*node)).0;
        }
        self.facts.sort_unstable();
        self.facts.dedup_by(|next, kept| match (*next, &mut *kept) {
            (
                Fact::Frontier { end, most: further, .. },
                Fact::Frontier { scope, constraint, end: own, most, .. },
            ) if end == *own && next.about() == Some((*scope, *constraint)) => {
                *most = further.max(*most);
                true
            }
            _ => next == kept,
        });
        for fact in self.facts.iter_mut() {
            // Under `<`, only the position nearest to the other side counts.
            match fact {
                Fact::Frontier { constraint, .. }
                    if descriptions.constraint(*constraint).is_immediate() => {}
                Fact::Frontier { end: End::Left, least, most, .. } => *least = *most,
                Fact::Frontier { end: End::Right, least, most, .. } => *most = *least,
                _ => {}
            }
        }
        let violated = self.extract(|fact| matches!(fact, Fact::Violated { .. }).then_some(fact));
        if !violated.is_empty() {
            let is_moot = |about: (u8, u32)| {
                about.0 != FATAL && violated.iter().any(|v| v.about() == Some(about))
            };
            self.facts.retain(|fact| !fact.about().is_some_and(is_moot));
            self.facts.extend(violated);
            self.facts.sort_unstable();
        }
        if mother && self.dot.plan.needs_nodes {
            self.drop_alike(roots);
        }
        let open = roots.len();
        for node in self.facts.iter_mut().flat_map(Fact::nodes_mut).filter(|node| **node != NO_NODE)
        {
            roots.push(NodeId(*node));
            *node = (roots.len() - open - 1) as u32;
        }
    }

    /// Where facts differ only in their node, and those nodes have equal structures, this keeps
    /// just one of the facts.
    fn drop_alike(&mut self, open: &[NodeId]) {
        let blank = |mut fact: Fact| {
            let node = if let [node] = fact.nodes_mut() {
                std::mem::replace(node, NO_NODE)
            } else {
                NO_NODE
            };
            (fact, node)
        };
        let facts = std::mem::take(self.facts);
        for group in facts.chunk_by(|&a, &b| blank(a).0 == blank(b).0) {
            let mut seen = Vec::new();
            self.facts.extend(group.iter().filter(|&&fact| {
                let mut stored = Vec::new();
                if group.len() > 1 {
                    self.workspace.store_with_appends(
                        &[open, &[NodeId(blank(fact).1)]].concat(),
                        &mut stored,
                    );
                }
                let is_new = !seen.contains(&stored);
                seen.push(stored);
                is_new
            }));
        }
    }
}
