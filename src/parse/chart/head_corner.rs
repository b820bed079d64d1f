//! The head-corner strategy (van Noord 1991): bottom-up from each rule's first daughter.
//!
//! A goal makes no goals for first daughters. It opens at once every rule that the head-corner
//! relation links to its restricted category. No edge answers to a goal after that.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Chart, Flow};
use super::goals::{Goal, Masks, Wordless};
use super::structures::{Restriction, Sought, StructureId};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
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
pub(super) struct Corners {
    of_goal: FxHashMap<(Symbol, Restriction), Arc<[Corner]>>,
    count: usize,
}

impl Corners {
    pub fn bytes(&self) -> usize {
        self.count * size_of::<Corner>() + self.of_goal.len() * 64
    }
}

impl<W: WordSet> Chart<'_, W> {
    fn corners_of(&mut self, symbol: Symbol, restriction: Restriction) -> Flow<Arc<[Corner]>> {
        if let Some(known) = self.corners.of_goal.get(&(symbol, restriction)) {
            return Ok(known.clone());
        }
        let automaton = &self.tables.automaton;
        let mut pending = vec![(symbol, restriction, true)];
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        let (mut corners, mut listed) = (Vec::new(), FxHashSet::default());
        while let Some((symbol, restriction, leftmost)) = pending.pop() {
            let mut below: Vec<_> =
                self.instances(symbol).map(|symbol| (symbol, restriction, leftmost)).collect();
            for &state in &automaton.beginnings[symbol.index()] {
                let Some(structure) = self.beginning(state)? else { continue };
                let Some(sought) = self.restricted(state, structure, restriction)? else {
                    continue;
                };
                if listed.insert((state, leftmost)) {
                    corners.push(Corner { state, structure, leftmost });
                }
                for step in
                    automaton.exits[state as usize].iter().map(|&id| &automaton.steps[id as usize])
                {
                    if let Sought::Daughter(symbol, _) = self.sought(step, structure)? {
                        below.push((symbol, sought, leftmost && step.leftmost));
                    }
                }
            }
            self.check_limits()?;
            pending.extend(below.into_iter().filter(|&goal| seen.insert(goal)));
        }
        self.corners.count += corners.len();
        Ok(self.corners.of_goal.entry((symbol, restriction)).or_insert(corners.into()).clone())
    }

    /// Opens the rules that can be head corners of a goal that is new or has widened.
    pub fn open_corners(&mut self, number: usize) -> Flow {
        let Goal { slot, restriction, masks, .. } = self.goals.list[number];
        self.trace_goal(number);
        let corners = self.corners_of(self.feed.slots[slot as usize].symbol, restriction)?;
        let onward = !W::before(masks.starts.start());
        self.spend(corners.len())?;
        for corner in corners.iter() {
            if !self.feed.is_live(corner.state) {
                continue;
            }
            for number in self.begin(corner.state, corner.structure)?.openers {
                let opener = self.index.openers[number as usize];
                let leftmost =
                    corner.leftmost && self.tables.automaton.steps[opener.step as usize].leftmost;
                let starts = if leftmost { masks.starts } else { onward };
                self.open(number, starts & self.feed.slots[opener.slot as usize].starts)?;
            }
        }
        Ok(())
    }

    /// An edge whose head corner was empty has no position, so its next daughter is a goal anywhere.
    pub fn open_anywhere(&mut self, wordless: &Wordless) -> Flow {
        let edge = self.edges[wordless.edge];
        let sought = self.restricted(edge.head.state(), edge.content.structure, 0)?;
        sought.map_or(Ok(()), |sought| self.offer(wordless, sought, Masks::starting(!W::EMPTY)))
    }
}
