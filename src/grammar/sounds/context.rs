//! The context of a sound rule as a nondeterministic automaton, which reads from the left.

use fixedbitset::FixedBitSet;
use gidlp_syntax::sounds::Boundary;
use smallvec::SmallVec;

use super::letters::{Letter, Segment};
use crate::base::sort::SortDyn;

/// A state of a [`ContextAutomaton`]. The numbers are those of the states that it leads to.
#[derive(Clone, Debug)]
pub(crate) enum ContextState {
    Accept,
    /// It reads one of these letters, which are sorted.
    Letters(Box<[Letter]>, u32),
    /// It reads nothing, and can be passed only at this kind of boundary.
    Boundary(Boundary, u32),
    /// It reads nothing, and leads to all of these.
    Fork(Vec<u32>),
}

/// The states that have been reached by reading a letter, sorted.
pub(super) type StateSet = SmallVec<[u32; 4]>;

/// A place in a form: the piece of the letter before it, and the letter after it.
pub(super) type LetterBoundary = (Option<u16>, Option<Segment>);

/// What the letters so far say about a match.
pub(super) enum ContextMatch {
    Holds,
    Fails,
    /// It depends on the letters to come, which these states are to read.
    Open(StateSet),
}

#[derive(Clone, Debug)]
pub(crate) struct ContextAutomaton {
    /// The states. The first is [`ContextState::Accept`].
    pub nodes: Vec<ContextState>,
    pub start: u32,
}

/// The empty context, which holds everywhere.
impl Default for ContextAutomaton {
    fn default() -> Self {
        Self { nodes: vec![ContextState::Accept], start: 0 }
    }
}

impl ContextAutomaton {
    pub fn add(&mut self, node: ContextState) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    pub fn is_empty(&self) -> bool {
        self.start == 0
    }

    pub(super) fn asks_for_joints(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, ContextState::Boundary(Boundary::Joint, _)))
    }

    /// Whether the context can hold in a form that has only the letters that `occurs` accepts.
    pub fn can_hold(&self, occurs: impl Fn(Letter) -> bool) -> bool {
        self.walk(&[self.start], |_| true, |letters, _| letters.iter().any(|&it| occurs(it)))
    }

    /// Follows all paths from `states`, and says whether one of them accepts. The two functions say
    /// whether a path gets past a boundary, and past a state that reads a letter.
    fn walk(
        &self,
        states: &[u32],
        is_at: impl Fn(Boundary) -> bool,
        mut reads: impl FnMut(&[Letter], u32) -> bool,
    ) -> bool {
        let mut seen = FixedBitSet::with_capacity(self.nodes.len());
        let mut pending = SmallVec::<[u32; 16]>::from_slice(states);
        while let Some(state) = pending.pop() {
            match &self.nodes[state as usize] {
                _ if seen.put(state as usize) => {}
                ContextState::Accept => {}
                ContextState::Letters(letters, next) => {
                    pending.extend(reads(letters, *next).then_some(*next))
                }
                ContextState::Boundary(boundary, next) => {
                    pending.extend(is_at(*boundary).then_some(*next))
                }
                ContextState::Fork(next) => pending.extend_from_slice(next),
            }
        }
        seen[0]
    }

    /// Whether a match from `states` ends at `place`, and the states after reading the letter
    /// there.
    pub(super) fn step(&self, states: &[u32], (before, after): LetterBoundary) -> (bool, StateSet) {
        let is_at = |boundary| match boundary {
            Boundary::Joint => before.zip(after).is_some_and(|(piece, next)| piece != next.piece),
            Boundary::Start => before.is_none(),
            Boundary::End => after.is_none(),
        };
        let mut behind = StateSet::new();
        let accepts = self.walk(states, is_at, |letters, next| {
            let fits = after.is_some_and(|it| letters.binary_search(&it.letter).is_ok());
            behind.extend(fits.then_some(next));
            false
        });
        behind.sort_dyn();
        behind.dedup();
        (accepts, behind)
    }

    /// Whether a match from `states` ends within `letters`. `before` is the piece of the letter
    /// before them, and `is_ended` says that the word ends with them.
    pub(super) fn run(
        &self,
        states: &[u32],
        mut before: Option<u16>,
        letters: &[Segment],
        is_ended: bool,
    ) -> ContextMatch {
        let mut states = StateSet::from_slice(states);
        for after in letters.iter().copied().map(Some).chain(is_ended.then_some(None)) {
            let (accepts, behind) = self.step(&states, (before, after));
            if accepts || behind.is_empty() {
                return if accepts { ContextMatch::Holds } else { ContextMatch::Fails };
            }
            (states, before) = (behind, after.map(|it| it.piece));
        }
        if self.walk(&states, |_| false, |_, _| false) {
            ContextMatch::Holds
        } else {
            ContextMatch::Open(states)
        }
    }
}
