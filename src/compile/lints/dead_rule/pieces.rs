//! Phrase rules for a category that only word rules use, such as `suffix -> glide, vowel`.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Finding};
use crate::base::source::Location;
use crate::compile::analysis::top_type;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::inventory::{Inventory, named_like};
use crate::compile::lints::unused_category::reached;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Rule, TypeId};

/// The types that stand as pieces of words and never as nodes of a tree, each with one such piece.
pub(super) fn only_pieces(lowered: &Lowered, inventory: &Inventory) -> FxHashMap<TypeId, Location> {
    let (model, mut found) = (&lowered.analysed.model, FxHashMap::default());
    if model.word_rules.is_empty() || lowered.leftovers.start_missing {
        return found;
    }
    // What is unused, or stands in a statement with an error, has a diagnostic of its own. It is
    // taken to be a node, so that it causes no second one.
    let (is_used, is_mentioned) =
        (reached(lowered, inventory), named_like(lowered, &lowered.leftovers.mentioned));
    let excused =
        inventory.defined.iter().filter(|ty| !is_used[ty.index()] || is_mentioned[ty.index()]);
    let start = &inventory.fillers[inventory.kind_of(&model.start.category).index()];
    let mut pending: Vec<_> = excused.chain(start).copied().collect();
    let [mut is_node, mut is_sought] = [(); 2].map(|()| vec![false; inventory.len()]);
    while let Some(ty) = pending.pop() {
        if std::mem::replace(&mut is_node[ty.index()], true) {
            continue;
        }
        let rules =
            inventory.rules[ty.index()].iter().map(|&rule| Definition::numbered(model, rule));
        for part in rules.filter(|rule| !rule.is_word_rule()).flat_map(Definition::parts) {
            let sought = inventory.sought(part).index();
            if !std::mem::replace(&mut is_sought[sought], true) {
                pending.extend(&inventory.fillers[sought]);
            }
        }
    }
    // A piece that only phrase rules provide is an `undefined-category`.
    let mut fills_pieces = vec![false; inventory.len()];
    for own in Definition::all(model).filter(|own| own.fills_pieces()) {
        fills_pieces[inventory.kind_of(own.mother()).index()] = true;
    }
    is_sought.fill(false);
    for piece in model.word_rules.iter().flat_map(|rule| Definition::WordRule(rule).parts()) {
        let sought = inventory.sought(piece).index();
        let fillers = &inventory.fillers[sought];
        if !std::mem::replace(&mut is_sought[sought], true)
            && fillers.iter().any(|ty| fills_pieces[ty.index()])
        {
            for &ty in fillers.iter().filter(|ty| !is_node[ty.index()]) {
                found.entry(ty).or_insert(piece.at);
            }
        }
    }
    found
}

pub(super) fn report(lowered: &Lowered, rule: &Rule, piece: Location) -> Finding {
    let name = lowered.analysed.model.vocabulary.type_text(top_type(&rule.mother));
    let message = format!("no parse can use this rule: only word rules use `{name}`");
    Finding::new(Code::DeadRule, message, rule.mother_at.0, "this rule makes a phrase")
        .label(piece, "this is a piece of a word, which a phrase never fills")
        .help(match rule.daughters.len() {
            1 => {
                "to derive one piece from another, write a word rule such as `stem -> root + \"\"`"
            }
            _ => "to join pieces into a word, put `+` between them in place of the commas",
        })
}
