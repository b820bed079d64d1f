//! Phrase rules for a category that only word rules use, such as `suffix -> glide, vowel`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::Location;
use crate::compile::analysis::top_type;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::providers::{Descent, Providers, named_like};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Rule, TypeId};

/// The types that stand as pieces of words and never as nodes of a tree, each with one such piece.
pub(super) fn only_pieces(lowered: &Lowered, providers: &Providers) -> FxHashMap<TypeId, Location> {
    let (model, mut found) = (&lowered.analysed.model, FxHashMap::default());
    if model.word_rules.is_empty() || lowered.leftovers.start_missing {
        return found;
    }
    // What is unused, or stands in a statement with an error, has a diagnostic of its own. It is
    // taken to be a node, so that it causes no second one.
    let mut nodes = Descent::new(providers);
    nodes.enters_words = false;
    let unused = providers.defined.iter().copied().filter(|&ty| !providers.is_used(ty));
    nodes.descend(unused.chain(named_like(lowered, &lowered.leftovers.mentioned)).collect());
    nodes.seek(top_type(&model.start.category));

    let mut seen = FxHashSet::default();
    for piece in model.word_rules.iter().flat_map(|rule| Definition::WordRule(rule).parts()) {
        let sought = providers.sought(piece);
        let mut all = providers.entries_for(sought).chain(providers.rules_for(sought));
        // A piece that only phrase rules provide is reported as an `undefined-category`.
        if seen.insert(sought) && all.any(|number| providers.get(number).fills_pieces()) {
            for &ty in providers.fillers(sought).iter().filter(|ty| !nodes.reached[ty.index()]) {
                found.entry(ty).or_insert(piece.at);
            }
        }
    }
    found
}

pub(super) fn report(lowered: &Lowered, rule: &Rule, piece: Location) -> Finding {
    let name = lowered.analysed.model.vocabulary.type_text(top_type(&rule.mother));
    let message = format!("no parse can use this rule: only word rules use `{name}`");
    Finding::new(DiagnosticCode::DeadRule, message, rule.mother_at.0, "this rule makes a phrase")
        .label(piece, "this is a piece of a word, which a phrase never fills")
        .help(match rule.daughters.len() {
            1 => {
                "to derive one piece from another, write a word rule such as `stem -> root + \"\"`"
            }
            _ => "to join pieces into a word, put `+` between them in place of the commas",
        })
}
