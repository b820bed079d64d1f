//! What is left of a rejected sentence: its largest phrases, and the rules that got furthest.

use std::cmp::Reverse;

use super::completer::Completer;
use super::edges::Edge;
use super::names;
use super::structures::Sought;
use super::word_set::WordSet;
use crate::base::sort::SortDyn;
use crate::grammar::model::Repeat;
use crate::parse::outcome::{Survey, Unfinished};

/// A survey names at most this many unfinished rules. More would bury the ones that got furthest.
const MOST_UNFINISHED: usize = 3;

/// Sums up a chart that has all that the words allow, whether or not a parse could use it.
pub(super) fn survey<W: WordSet>(chart: &mut Completer<W>) -> Survey {
    let Completer { grammar, tables, ref edges, ref mut stepper, .. } = *chart;
    let (automaton, backbone) = (&tables.automaton, &grammar.backbone);
    let start = backbone.symbol(&grammar.model.start.category);
    let mut edges: Vec<_> =
        edges.all().iter().filter(|edge| !edge.words.is_empty()).copied().collect();
    let state = |edge: &Edge<W>| &automaton.states[edge.head.state()];
    edges.sort_dyn_by_key(|edge| {
        let symbol = if edge.head.is_passive() { edge.head.symbol() } else { state(edge).mother };
        let rank = (symbol != start, backbone.words(symbol).is_some());
        (Reverse(edge.words.count()), edge.words.run_starts().count(), rank)
    });

    let (mut survey, mut covered) = (Survey::default(), W::EMPTY);
    let mut pieces = Vec::new();
    for edge in edges.iter().filter(|edge| edge.head.is_passive()) {
        if !edge.words.overlaps(covered) {
            covered = covered | edge.words;
            pieces.push(edge.words);
            let name = names::category(
                &mut stepper.structures,
                edge.head.symbol(),
                edge.content.structure,
            );
            survey.pieces.push((name, edge.words.positions().collect()));
        }
    }
    let is_inside = |words: W| pieces.iter().any(|&piece| words != piece && words.within(piece));
    for edge in edges.iter().filter(|edge| !edge.head.is_passive() && !is_inside(edge.words)) {
        let (rule, daughter) = (
            state(edge).rule as usize,
            usize::from(automaton.first_step(edge.head.state()).written),
        );
        let is_shorter = |other: &Unfinished| edge.words.count() < other.positions.len();
        if survey.unfinished.len() == MOST_UNFINISHED || survey.unfinished.iter().any(is_shorter) {
            break;
        }
        let mut sought = Vec::new();
        for step in automaton.steps_from(edge.head.state()) {
            if let Ok(Sought::Daughter(symbol, restriction)) =
                stepper.sought(step, edge.content.structure)
                && matches!(step.repeat, Repeat::Once | Repeat::Plus | Repeat::Splice)
                && sought.iter().all(|(known, _)| *known != symbol)
            {
                sought.push((symbol, names::goal(&stepper.structures, symbol, restriction)));
            }
        }
        if !sought.is_empty() && survey.unfinished.iter().all(|other| other.rule != rule) {
            let positions = edge.words.positions().collect();
            survey.unfinished.push(Unfinished { rule, daughter, positions, sought });
        }
    }
    survey
}
