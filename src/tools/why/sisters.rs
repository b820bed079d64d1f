//! The conditions that a tree can break within one rule: on tokens, on gaps and under `wrap`.

use super::breaches::{Element, Fault, Judge};
use super::conditions::Condition;
use super::words::{gaps, union};
use crate::base::source::Origin;
use crate::grammar::model::{Constraint, Repeat, Rule};
use crate::grammar::precedence::{TokenPair, through_empty_daughters};
use crate::parse::forest::License;

/// The left part, head and right part of a node, with the `wrap` that made them.
type Parts = ([Vec<usize>; 3], Option<Origin>);

/// Whether the yields are side by side in this order, with no gap.
fn concatenate(pieces: &[Vec<usize>]) -> bool {
    pieces.iter().flatten().is_sorted_by(|a, b| **a + 1 == **b)
}

impl Judge<'_> {
    pub fn check_sisters(&mut self, node: usize, rule: &Rule) {
        let (model, fillers) = (self.model, &self.resolved.daughters[node]);
        if let Some(bound) =
            model.gaps.filter(|bound| gaps(&self.yields[node]) > bound.most as usize)
        {
            self.report(Condition::Gaps, bound.at, |judge| {
                Fault::TooManyGaps(judge.part(&judge.element(node)))
            });
        }
        let daughters: Vec<_> = fillers.iter().map(|&(child, _)| self.element(child)).collect();
        for constraint in rule.constraints.iter().filter(|c| c.descriptions().count() == 2) {
            self.check(constraint, &daughters, None);
        }
        let tokens: Vec<_> =
            (0..rule.daughters.len()).map(|token| self.token(node, token as u8)).collect();
        self.check_tokens(&rule.constraints, &tokens, Some(rule));

        let is_spliced = |token: u8| rule.daughters[usize::from(token)].repeat == Repeat::Splice;
        let (spliced, others): (Vec<_>, Vec<_>) =
            fillers.iter().partition(|filler: &&(usize, u8)| is_spliced(filler.1));
        for &(head, _) in others {
            if let License::Entry(entry, _) = self.tree.nodes[head].license {
                let nodes =
                    [head].into_iter().chain(spliced.iter().map(|filler: &&(usize, u8)| filler.0));
                let tokens: Vec<_> = nodes.map(|node| self.element(node)).collect();
                self.check_tokens(&model.entries[entry].constraints, &tokens, None);
            }
        }
    }

    fn check_tokens(
        &mut self,
        constraints: &[Constraint],
        tokens: &[Element],
        rule: Option<&Rule>,
    ) {
        let written = constraints.iter().enumerate().filter_map(|(cause, constraint)| {
            let (left, right) = constraint.tokens()?;
            Some(TokenPair { left, relation: constraint.relation, right, cause })
        });
        let is_empty = |token| tokens.get(usize::from(token)).is_some_and(|t| t.words.is_empty());
        // Of the constraints on the way between two tokens, a lifted one is blamed if there is any.
        let blame = |first: usize, onward| {
            let condition = Condition::Order(constraints[first].at.0);
            if self.lifted.binary_search(&condition).is_ok() { first } else { onward }
        };
        for TokenPair { left, relation, right, cause } in
            through_empty_daughters(written, is_empty, blame)
        {
            let constraint = &constraints[cause];
            if let [Some(a), Some(b)] = [left, right].map(|token| tokens.get(usize::from(token)))
                && !relation.holds_in_tree(&a.words, &b.words)
            {
                let is_arrow = rule.is_some_and(|rule| {
                    rule.daughters.iter().any(|daughter| constraint.at.0.contains(daughter.at.0))
                });
                self.report_order(constraint, [a, b], relation, is_arrow);
            }
        }
    }

    pub fn check_wraps(&mut self) {
        let (model, resolved) = (self.model, self.resolved);
        let mut parts: Vec<Parts> = self
            .yields
            .iter()
            .map(|words| ([Vec::new(), words.clone(), Vec::new()], None))
            .collect();
        for (node, application) in self.tree.nodes.iter().enumerate().rev() {
            let License::Rule(rule) = application.license else { continue };
            let fillers = &resolved.daughters[node];
            let Some(wrap) = &model.rules[rule].wrap else {
                fillers.iter().for_each(|&(child, _)| self.check_whole(child, &parts[child]));
                continue;
            };
            let pieces = wrap.parts.each_ref().map(|pieces| {
                let of = |daughter: u8| &parts[fillers[usize::from(daughter)].0].0;
                pieces
                    .iter()
                    .map(|piece| of(piece.daughter)[usize::from(piece.part)].clone())
                    .collect::<Vec<_>>()
            });
            let own = pieces.each_ref().map(|pieces| union(pieces.iter().map(Vec::as_slice)));
            let loses_words = own.iter().map(Vec::len).sum::<usize>() < self.yields[node].len();
            if let Some(pieces) = pieces
                .into_iter()
                .find(|pieces| !concatenate(pieces))
                .or(loses_words.then(Vec::new))
            {
                self.report(Condition::Wraps, wrap.at, |judge| {
                    Fault::Wrap(judge.part(&judge.element(node)), pieces)
                });
            }
            parts[node] = (own, Some(wrap.at));
        }
        self.check_whole(0, &parts[0]);
    }

    /// Checks a node whose parts must be adjacent and in order.
    fn check_whole(&mut self, node: usize, (parts, wrap): &Parts) {
        if let Some(at) = wrap.filter(|_| !concatenate(parts)) {
            self.report(Condition::Wraps, at, |judge| {
                Fault::Wrap(judge.part(&judge.element(node)), parts.to_vec())
            });
        }
    }
}
