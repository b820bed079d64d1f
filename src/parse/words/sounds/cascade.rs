//! All sound rules as one transducer, which is composed lazily.
//!
//! A state has one state of each rule. A transition is worked out when a word first needs it, and
//! kept for later words. So only the few states that real pieces lead to are ever built.

use std::collections::hash_map::Entry;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::limit::SoundLimit;
use crate::grammar::sounds::{MAX_FORM_LETTERS, RuleState, Segment, SoundRule};
use crate::parse::words::limit::{Exceeded, Steps};

/// The transitions are dropped between two words if there are more than this. That keeps a thread's
/// memory to some tens of megabytes.
const MOST_TRANSITIONS: usize = 1 << 18;

/// A transition costs one step, and one more each time that the rules have read this many letters
/// in it. A cached transition costs the same, so that no result depends on earlier words.
const READS_A_STEP: usize = 32;

/// The state before the first letter.
pub(super) const START: u32 = 0;

/// A state, and the next letter or the end of the word.
type CascadeInput = (u32, Option<Segment>);

/// For each way to go on, the next state and the output.
type Branches = Vec<(u32, Vec<Segment>)>;

/// The part of one rule's transducer that has been needed.
struct RuleTransducer<'g> {
    rule: &'g SoundRule,
    states: IndexSet<RuleState, FxBuildHasher>,
    transitions: FxHashMap<CascadeInput, Branches>,
}

impl RuleTransducer<'_> {
    fn read(&mut self, input: CascadeInput) -> Result<&Branches, SoundLimit> {
        Ok(match self.transitions.entry(input) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let branches = self.rule.read(&self.states[input.0 as usize], input.1);
                let number = |(state, output)| (self.states.insert_full(state).0 as u32, output);
                new.insert(branches.ok_or(SoundLimit::Cascade)?.into_iter().map(number).collect())
            }
        })
    }
}

pub(super) struct Cascade<'g> {
    rules: Vec<RuleTransducer<'g>>,
    states: IndexSet<Vec<u32>, FxBuildHasher>,
    /// For each input, its range of `arcs` and its cost in steps.
    transitions: FxHashMap<CascadeInput, (Range<u32>, u32)>,
    /// The next state and the output, which has no abstract letter.
    arcs: Vec<(u32, Box<[Segment]>)>,
}

impl<'g> Cascade<'g> {
    pub fn new(rules: impl IntoIterator<Item = &'g SoundRule>) -> Self {
        let transducer = |rule| RuleTransducer {
            rule,
            states: IndexSet::from_iter([RuleState::default()]),
            transitions: FxHashMap::default(),
        };
        let rules: Vec<_> = rules.into_iter().map(transducer).collect();
        let states = IndexSet::from_iter([vec![START; rules.len()]]);
        Self { rules, states, transitions: FxHashMap::default(), arcs: Vec::new() }
    }

    /// Forgets all states if there are many.
    pub fn bound_memory(&mut self) {
        if self.transitions.len().max(self.arcs.len()) > MOST_TRANSITIONS {
            *self = Self::new(self.rules.iter().map(|own| own.rule));
        }
    }

    /// The numbers of the arcs that read `next`, or the end of the word, in `state`.
    #[inline]
    pub fn read(
        &mut self,
        state: u32,
        next: Option<Segment>,
        steps: &mut Steps,
    ) -> Result<Range<u32>, Exceeded> {
        let (arcs, cost) = match self.transitions.get(&(state, next)) {
            Some(known) => known.clone(),
            None => self.compose((state, next), steps.0)?,
        };
        steps.spend(cost.into(), SoundLimit::Steps.into())?;
        Ok(arcs)
    }

    /// The state that an arc leads to, and its output.
    #[inline]
    pub fn arc(&self, arc: u32) -> (u32, &[Segment]) {
        let (state, output) = &self.arcs[arc as usize];
        (*state, output)
    }

    /// Works out a transition in at most `most` steps: each rule reads the output of the one before.
    #[cold]
    fn compose(&mut self, input: CascadeInput, most: u64) -> Result<(Range<u32>, u32), SoundLimit> {
        let (state, next) = input;
        let mut paths = vec![(self.states[state as usize].clone(), Vec::from_iter(next))];
        let mut reads = 0;
        for (index, rule) in self.rules.iter_mut().enumerate() {
            for (states, letters) in std::mem::take(&mut paths) {
                let mut branches: Branches = vec![(states[index], Vec::new())];
                for letter in letters.into_iter().map(Some).chain(next.is_none().then_some(None)) {
                    for (state, output) in std::mem::take(&mut branches) {
                        let after = rule.read((state, letter))?;
                        reads += 1 + after.len() * output.len() / READS_A_STEP;
                        branches.extend(
                            after.iter().map(|(to, more)| (*to, [&output[..], more].concat())),
                        );
                    }
                    let mut sizes = branches.iter().map(|(_, output)| output.len());
                    if paths.len() + branches.len() > MAX_FORM_LETTERS
                        || sizes.any(|size| size > MAX_FORM_LETTERS)
                    {
                        return Err(SoundLimit::Cascade);
                    }
                    if (reads / READS_A_STEP) as u64 > most {
                        return Err(SoundLimit::Steps);
                    }
                }
                let copies = std::iter::repeat_n(states, branches.len());
                paths.extend(copies.zip(branches).map(|(mut states, (state, output))| {
                    states[index] = state;
                    (states, output)
                }));
            }
        }
        paths.retain(|(_, output)| output.iter().all(|it| it.letter.concrete().is_some()));
        let (first, cost) = (self.arcs.len() as u32, 1 + paths.len() + reads / READS_A_STEP);
        for (states, output) in paths {
            self.arcs.push((self.states.insert_full(states).0 as u32, output.into()));
        }
        let transition = (first..self.arcs.len() as u32, cost as u32);
        self.transitions.insert(input, transition.clone());
        Ok(transition)
    }
}
