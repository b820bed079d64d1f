//! How messages and traces name what the chart holds.

use super::structures::{Restriction, StructureId, Structures};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Repeat, TypeId, Writer};
use crate::parse::tables::{StateId, Tables};

pub(super) fn symbol(grammar: &Analysed, symbol: Symbol) -> String {
    let writer = Writer::new(&grammar.model.vocabulary);
    let words = grammar.backbone.words(symbol);
    words.map_or_else(|| writer.type_name(TypeId(symbol.0)), |words| writer.words(words))
}

/// The type of a passive edge, or `_` for words in a rule.
pub(super) fn category(structures: &mut Structures, own: Symbol, structure: StructureId) -> String {
    let grammar = structures.grammar;
    if grammar.backbone.words(own).is_some() {
        return "_".to_owned();
    }
    if structure == StructureId::PLAIN {
        return symbol(grammar, own);
    }
    structures.unifier.clear();
    let node = structures.load_passive(structure);
    let workspace = &structures.unifier.workspace;
    workspace.types.name(workspace.type_of(node), &grammar.model.vocabulary)
}

/// A restricted category.
pub(super) fn goal(structures: &Structures, own: Symbol, restriction: Restriction) -> String {
    let vocabulary = &structures.grammar.model.vocabulary;
    let (mut name, mut features) = (symbol(structures.grammar, own), Vec::new());
    for (path, ty) in structures.known_types(restriction) {
        let ty = structures.unifier.workspace.types.name(ty, vocabulary);
        if path == 0 {
            name = ty;
        } else {
            let path = Writer::new(vocabulary).path(&structures.tables.restrictor.path(path));
            features.push(format!("{path}: {ty}"));
        }
    }
    if !features.is_empty() {
        name += &format!("[{}]", features.join(", "));
    }
    name
}

/// The dotted rule of a state. Where rules share it, what they seek next is listed.
pub(super) fn dotted_rule(grammar: &Analysed, tables: &Tables, state: StateId) -> String {
    let (automaton, own) = (&tables.automaton, &tables.automaton.states[state]);
    let name = |&(daughter, repeat): &_| match repeat {
        Repeat::Once => symbol(grammar, daughter),
        Repeat::Optional => symbol(grammar, daughter) + "?",
        Repeat::Star => symbol(grammar, daughter) + "*",
        Repeat::Plus => symbol(grammar, daughter) + "+",
        Repeat::Splice => "..".to_owned(),
    };
    let daughters: Vec<_> =
        grammar.backbone.daughters(own.rule as usize).iter().map(name).collect();
    let (found, mut sought) = (daughters[..usize::from(own.dot)].join(", "), Vec::new());
    for step in automaton.steps_from(state) {
        let mut rest = vec![name(&(step.symbol, step.repeat))];
        let mut next = step.to;
        while let Some(state) = next {
            let (step, is_only) = (automaton.first_step(state), automaton.exits(state).len() == 1);
            rest.push(if is_only { name(&(step.symbol, step.repeat)) } else { "...".to_owned() });
            next = step.to.filter(|_| is_only);
        }
        sought.push(rest.join(", "));
    }
    if sought.len() > 4 {
        sought[3] = format!("{} more", sought.len() - 3);
        sought.truncate(4);
    }
    let space = if found.is_empty() { "" } else { " " };
    format!("{} -> {found}{space}• {}", symbol(grammar, own.mother), sought.join(" | "))
}
