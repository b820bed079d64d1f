//! Which categories are those of words, and which only those of their pieces.

use rustc_hash::FxHashSet;

use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Term, WordRule};

/// The symbols, such as `stem`, that are only ever pieces of words. Word rules use them, but no
/// phrase rule has them as daughters, and no list has them as members that a splice could make
/// daughters.
pub(crate) fn only_pieces(Analysed { model, backbone, .. }: &Analysed) -> FxHashSet<Symbol> {
    let pieces = model.word_rules.iter().flat_map(|rule| WordRule::categories(rule).skip(1));
    let mut symbols: FxHashSet<_> = pieces.map(|term| backbone.symbol(term)).collect();
    if symbols.is_empty() {
        return symbols;
    }
    let daughters =
        model.rules.iter().flat_map(|rule| &rule.daughters).filter_map(|it| it.category());
    daughters
        .chain([&model.start.category])
        .for_each(|term| _ = symbols.remove(&backbone.symbol(term)));
    let constraints = model.types.iter().filter_map(|declaration| declaration.constraint.as_ref());
    for category in model.node_categories().chain(constraints) {
        category.walk(&mut |term| {
            if let Term::List(members) = term {
                members.iter().for_each(|member| _ = symbols.remove(&backbone.symbol(member)));
            }
        });
    }
    symbols
}
