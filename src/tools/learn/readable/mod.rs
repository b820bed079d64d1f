//! A grammar to read and edit: few rules, with repeated daughters, and order stated apart.
//!
//! The steps are [`kinds`], [`relations`], [`markers`], [`locals`], [`frames`] and [`order`];
//! then [`write`](mod@write) and [`words`].

mod frames;
mod kinds;
mod locals;
mod markers;
mod order;
mod relations;
mod words;
mod write;

use super::heads::Heads;
use crate::tools::treebank::Gold;
use frames::Frame;
use kinds::Kinds;
use locals::Locals;
use order::Order;

/// The most rules and constraints, and the most rules among them.
const MOST_STATEMENTS: usize = 300;
const MOST_RULES: usize = 240;
/// The two statements about gaps count as constraints.
const ABOUT_GAPS: usize = 2;
/// A relation is merged with the usual one this many times sooner than a rule is left out.
const SOONER: usize = 32;

/// A rule with all that is written of it.
struct Rule<'l> {
    frame: Frame<'l>,
    orders: Vec<Order>,
}

/// `None` if no tree is left.
pub(super) fn grammar(trees: &[Gold]) -> Option<String> {
    let (heads, kinds) = (Heads::new(trees).for_readers(), Kinds::new(trees));
    let has_relations = trees.iter().any(|tree| tree.of_dependencies);
    let (mut locals, mut rare) = (Locals::new(trees, &heads, &kinds, 1), 1usize);
    // What is rare goes first, but never so much that no sentence is left.
    let mut count = locals.frames(1).len();
    while count > MOST_RULES {
        let next = rare + rare.div_ceil(4);
        let merged = has_relations.then(|| Locals::new(trees, &heads, &kinds, next));
        if has_relations || next.div_ceil(SOONER) > rare.div_ceil(SOONER) {
            count = merged.as_ref().unwrap_or(&locals).frames(next.div_ceil(SOONER)).len();
        }
        if count == 0 {
            break;
        }
        (locals, rare) = (merged.unwrap_or(locals), next);
    }
    let least = rare.div_ceil(SOONER);
    let rules = locals.frames(least).into_iter().map(|frame| Rule { frame, orders: Vec::new() });
    let mut rules: Vec<_> = rules.collect();

    let evidence = (trees.len() / 50).clamp(1, 30);
    let found = rules.iter().enumerate().flat_map(|(number, rule)| {
        let orders = order::orders(&rule.frame, evidence).into_iter();
        // The single words of a layered rule are all near its head.
        orders
            .filter(|order| !locals.is_layered || order.relation != "~")
            .map(move |order| (number, order))
    });
    let mut found: Vec<_> = found.collect();
    found.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
    found.truncate(MOST_STATEMENTS.saturating_sub(rules.len() + ABOUT_GAPS));
    found.into_iter().for_each(|(number, order)| rules[number].orders.push(order));

    let mut text = write::rules(&locals, &rules, trees.len(), least);
    let used = rules
        .iter()
        .flat_map(|rule| rule.frame.daughters())
        .filter(|tag| locals.tags.contains(tag));
    words::write(
        &mut text,
        trees,
        &kinds,
        &used.map(|tag| &locals.categories.items[tag]).collect(),
    );
    (!rules.is_empty()).then_some(text)
}
