//! Recasts word rules as phrase rules, so that the same search finds their cycles.

use rustc_hash::FxHashSet;

use crate::compile::analysis::{Analysed, Components, Symbol};
use crate::grammar::model::{
    Daughter, Filler, Model, PieceFiller, Repeat, Rule, WordPiece, WordRule, Words,
};

/// The word rule as a phrase rule in which the piece `kept` covers all the letters. That piece is
/// marked `+`, so that it cannot be empty.
fn as_rule(rule: &WordRule, kept: usize) -> Rule {
    let daughters = rule.pieces.iter().enumerate().map(|(index, piece)| Daughter {
        filler: piece
            .category()
            .map_or(Filler::Words(Words::new()), |own| Filler::Category(own.clone())),
        repeat: if index == kept { Repeat::Plus } else { piece.repeat },
        compact_copies: false,
        twin: None,
        at: piece.at,
    });
    Rule {
        mother: rule.mother.clone(),
        daughters: daughters.collect(),
        constraints: Vec::new(),
        preferences: Vec::new(),
        weight: rule.weight,
        means: None,
        domains: Vec::new(),
        wrap: None,
        mother_at: rule.mother_at,
        at: rule.at,
    }
}

/// A grammar with the empty entries, and one rule for each piece that can cover all the letters of
/// its word rule. It is `None` if those rules cannot form a cycle.
pub(super) fn as_grammar(
    Analysed { model, signature, backbone, .. }: &Analysed,
) -> Option<Analysed> {
    model.word_rules.first()?;
    let empty = model.entries.iter().filter(|entry| entry.words.is_empty());
    let nullable: FxHashSet<_> =
        empty.clone().map(|entry| backbone.symbol(&entry.category)).collect();
    let may_be_empty = |piece: &WordPiece| match (&piece.filler, piece.repeat) {
        (_, Repeat::Optional | Repeat::Star) => true,
        (PieceFiller::Letters(letters), Repeat::Once) => letters.is_empty(),
        (PieceFiller::Category(term), Repeat::Once) => {
            backbone.symbol(term) == Symbol::ANY || nullable.contains(&backbone.symbol(term))
        }
        _ => false,
    };
    let (mut rules, mut edges) = (Vec::new(), Vec::new());
    for rule in &model.word_rules {
        let solid = rule.pieces.iter().filter(|piece| !may_be_empty(piece)).count();
        for (index, piece) in rule.pieces.iter().enumerate() {
            if let Some(term) =
                piece.category().filter(|_| solid == usize::from(!may_be_empty(piece)))
            {
                let mother = backbone.symbol(&rule.mother).0;
                edges.extend([(mother, backbone.symbol(term).0), (Symbol::ANY.0, mother)]);
                rules.push(as_rule(rule, index));
            }
        }
    }
    let components = Components::new(backbone.symbol_count(), &edges);
    edges.iter().any(|&(from, to)| components.joined(from, to)).then(|| {
        let (entries, word_rules, patterns) = (empty.cloned().collect(), Vec::new(), Vec::new());
        Analysed::new(
            Model { rules, entries, word_rules, patterns, ..model.clone() },
            signature.clone(),
        )
    })
}
