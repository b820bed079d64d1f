//! Learns a grammar that a person can read and edit. It has few rules, which use optional and
//! repeated daughters, and it states order apart from dominance.
//!
//! For a treebank of phrases the steps are [`locals`], [`frames`] and [`order`], and then
//! [`write`](mod@write) and [`words`] give the text. [`dependencies`] has its own rules, over the
//! classes of words that [`kinds`] finds.

mod dependencies;
mod frames;
mod kinds;
mod locals;
mod order;
mod words;
mod write;

use std::collections::BTreeSet;

use super::heads::Heads;
use crate::base::sort::SortDyn;
use crate::tools::treebank::Gold;
use frames::DominanceRule;
use kinds::Kinds;
use locals::Locals;
use order::LearnedOrder;

/// The most rules and constraints together. The manual promises this size.
const MOST_STATEMENTS: usize = 300;
/// The most rules, which leaves a fifth of the statements for order.
const MOST_RULES: usize = 240;
/// The two statements about gaps count as constraints.
const ABOUT_GAPS: usize = 2;

/// A rule with its constraints and preferences.
struct OrderedRule<'l> {
    frame: DominanceRule<'l>,
    orders: Vec<LearnedOrder>,
}

/// The text of the grammar, or `None` if no rule is left.
pub(super) fn grammar(trees: &[Gold]) -> Option<String> {
    if trees.iter().all(|tree| tree.of_dependencies) {
        return dependencies::grammar(trees);
    }
    let locals = Locals::new(trees, &Heads::new(trees).for_readers());
    // Raise the threshold until few enough rules are left, but stop before none is.
    let (mut least, mut count) = (1usize, locals.frames(1).len());
    while count > MOST_RULES {
        let next = least + least.div_ceil(4);
        count = locals.frames(next).len();
        least = if count > 0 { next } else { least };
    }
    let rules =
        locals.frames(least).into_iter().map(|frame| OrderedRule { frame, orders: Vec::new() });
    let mut rules: Vec<_> = rules.collect();

    let evidence = order::evidence(trees.len());
    let found = rules.iter().enumerate().flat_map(|(number, rule)| {
        let orders = order::orders(&rule.frame, evidence).into_iter();
        // In a layered grammar the sisters in a flat rule always stand in a row with the head, so a
        // preference for adjacency would say little.
        orders
            .filter(|order| !locals.is_layered || order.relation != "~")
            .map(move |order| (number, order))
    });
    let mut found: Vec<_> = found.collect();
    found.sort_dyn_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
    found.truncate(MOST_STATEMENTS.saturating_sub(rules.len() + ABOUT_GAPS));
    found.into_iter().for_each(|(number, order)| rules[number].orders.push(order));

    let mut text = write::rules(&locals, &rules, trees.len(), least);
    let used = rules
        .iter()
        .flat_map(|rule| rule.frame.daughters())
        .filter(|tag| locals.tags.contains(tag));
    let used: Vec<_> = used.map(|tag| (locals.categories.items[tag].clone(), None)).collect();
    words::write(&mut text, trees, &Kinds::default(), &used.iter().collect(), &BTreeSet::new());
    (!rules.is_empty()).then_some(text)
}
