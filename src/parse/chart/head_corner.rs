//! The head-corner strategy (van Noord 1991): bottom-up from each rule's first daughter.
//!
//! A goal makes no goals for first daughters. It opens at once every rule that the head-corner
//! relation links to its restricted category. No edge answers to a goal after that.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::completer::Completer;
use super::earley::predict_daughter;
use super::edges::{Edge, EdgeId};
use super::filing::Chart;
use super::goals::{Goal, GoalId, Masks};
use super::structures::{Restriction, Sought, StructureId};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::parse::budget::Flow;
use crate::parse::tables::StateId;

/// The beginning of rules whose mother is on a chain of first daughters down from a goal.
#[derive(Clone, Copy, Debug)]
struct Corner {
    state: StateId,
    structure: StructureId,
    /// Whether the mother starts where the goal does.
    leftmost: bool,
}

/// The head-corner relation. Each goal's part is compiled when a sentence first needs it, and kept.
#[derive(Debug, Default)]
pub(super) struct HeadCorner {
    of_goal: FxHashMap<(Symbol, Restriction), Vec<Corner>>,
    count: usize,
}

impl HeadCorner {
    pub fn bytes(&self) -> usize {
        self.count * size_of::<Corner>() + self.of_goal.len() * 64
    }

    /// Deals with a new edge.
    #[inline]
    pub fn consider<W: WordSet>(chart: &mut Chart<W>, id: EdgeId) -> Flow {
        let Edge { head, words, content } = chart.completer.edges[id];
        if head.is_passive() {
            return chart.file_passive(id);
        }
        if !words.is_empty() {
            return chart.file_active(id, true);
        }
        // An edge whose head corner was empty has no position, so its next daughter is a goal anywhere.
        let predicted = chart.file_predicted(id)?;
        let stepper = &mut chart.completer.stepper;
        match stepper.sought_under(head.state(), content.structure, Restriction::ANY)? {
            Some(sought) => predict_daughter(chart, predicted, sought, Masks::starting(!W::EMPTY)),
            None => Ok(()),
        }
    }

    /// Opens the rules that can be head corners of a goal that is new or has widened.
    pub fn predict<W: WordSet>(&mut self, chart: &mut Chart<W>, goal: GoalId) -> Flow {
        let Goal { symbol, restriction, masks, .. } = chart.goals[goal];
        let symbol = chart.completer.filter[symbol].symbol;
        let corners = match self.of_goal.entry((symbol, restriction)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let corners = corners_of(&mut chart.completer, symbol, restriction)?;
                self.count += corners.len();
                place.insert(corners)
            }
        };
        let (automaton, onward) =
            (&chart.completer.tables.automaton, !W::before(masks.starts.start()));
        chart.completer.spend(corners.len())?;
        for corner in corners {
            if !chart.completer.filter.can_begin(corner.state) {
                continue;
            }
            for id in chart.begin(corner.state, corner.structure)?.steps {
                let own = chart.index.predictions[id];
                let leftmost = corner.leftmost && automaton.steps[own.step].leftmost;
                let starts = if leftmost { masks.starts } else { onward };
                chart.allow_starts(id, starts & chart.completer.filter[own.symbol].starts)?;
            }
        }
        Ok(())
    }
}

fn corners_of<W: WordSet>(
    completer: &mut Completer<W>,
    symbol: Symbol,
    restriction: Restriction,
) -> Flow<Vec<Corner>> {
    let Completer { grammar, tables, .. } = *completer;
    let mut pending = vec![(symbol, restriction, true)];
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();
    let (mut corners, mut listed) = (Vec::new(), FxHashSet::default());
    while let Some((symbol, restriction, leftmost)) = pending.pop() {
        let instances = tables.instances(grammar, symbol);
        let mut below: Vec<_> = instances.map(|symbol| (symbol, restriction, leftmost)).collect();
        let stepper = &mut completer.stepper;
        for &state in &tables.automaton.beginnings[symbol.index()] {
            let Some(structure) = stepper.beginning(state)? else { continue };
            let Some(sought) = stepper.sought_under(state, structure, restriction)? else {
                continue;
            };
            if listed.insert((state, leftmost)) {
                corners.push(Corner { state, structure, leftmost });
            }
            for step in tables.automaton.steps_from(state) {
                if let Sought::Daughter(symbol, _) = stepper.sought(step, structure)? {
                    below.push((symbol, sought, leftmost && step.leftmost));
                }
            }
        }
        completer.check_limits()?;
        pending.extend(below.into_iter().filter(|&goal| seen.insert(goal)));
    }
    Ok(corners)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::tables::testing::Fixture;

    #[test]
    fn the_relation_follows_first_daughters_and_knows_which_are_leftmost() {
        let fixture =
            Fixture::new("s => vp np\nvp -> v, np\nv -> aux, aux\nnp => aux aux\naux -> \"a\"");
        let mut completer = Completer::<u64>::new(&fixture.grammar, &fixture.tables, false);
        let corners = corners_of(&mut completer, fixture.symbol("s"), Restriction::ANY).unwrap();
        let states = &fixture.tables.automaton.states;
        let found: Vec<_> = corners.iter().map(|c| (states[c.state].mother, c.leftmost)).collect();
        let expected = [("s", true), ("vp", true), ("v", false)];
        assert_eq!(found, expected.map(|(name, leftmost)| (fixture.symbol(name), leftmost)));
    }
}
