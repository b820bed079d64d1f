//! Learns a grammar that a person can read and edit. It has few rules, which use optional and
//! repeated daughters, and it states order apart from dominance.
//!
//! The steps are [`kinds`], [`relations`], [`markers`], [`locals`], [`frames`] and [`order`]. Then
//! [`write`](mod@write) and [`words`] give the text.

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
/// To shrink the grammar, one threshold of frequency is raised. Relations below it are merged with
/// the usual ones, but a rule is left out only if it is this many times rarer still, since that
/// loses sentences and merging only loses labels.
const MERGE_RATIO: usize = 32;

/// A rule with its constraints and preferences.
struct OrderedRule<'l> {
    frame: DominanceRule<'l>,
    orders: Vec<LearnedOrder>,
}

/// The text of the grammar, or `None` if no rule is left.
pub(super) fn grammar(trees: &[Gold]) -> Option<String> {
    let (heads, kinds) = (Heads::new(trees).for_readers(), Kinds::new(trees));
    let has_relations = trees.iter().any(|tree| tree.of_dependencies);
    let (mut locals, mut rare) = (Locals::new(trees, &heads, &kinds, 1), 1usize);
    // Raise the threshold until few enough rules are left, but stop before none is.
    let mut count = locals.frames(1).len();
    while count > MOST_RULES {
        let next = rare + rare.div_ceil(4);
        let merged = has_relations.then(|| Locals::new(trees, &heads, &kinds, next));
        if has_relations || next.div_ceil(MERGE_RATIO) > rare.div_ceil(MERGE_RATIO) {
            count = merged.as_ref().unwrap_or(&locals).frames(next.div_ceil(MERGE_RATIO)).len();
        }
        if count == 0 {
            break;
        }
        (locals, rare) = (merged.unwrap_or(locals), next);
    }
    let least = rare.div_ceil(MERGE_RATIO);
    let rules =
        locals.frames(least).into_iter().map(|frame| OrderedRule { frame, orders: Vec::new() });
    let mut rules: Vec<_> = rules.collect();

    let evidence = (trees.len() / 50).clamp(1, 30);
    let found = rules.iter().enumerate().flat_map(|(number, rule)| {
        let orders = order::orders(&rule.frame, evidence).into_iter();
        // In a layered grammar the sisters in a flat rule always stand in a row with the head, so a
        // preference for adjacency would say little.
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
