//! One sound rule, as a transducer that reads a form from the left.
//!
//! The rule cannot see ahead, so where its right context is still open it goes both ways. One way
//! applies the rule and requires the context to follow, and the other leaves the target and forbids
//! the context. The letters to come end one of the two, so each input has just one path. This lets
//! a rule give its output at once, however far its context reaches.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::MAX_FORM_LETTERS;
use super::context::{ContextAutomaton, ContextMatch, LetterBoundary, StateSet};
use super::letters::{Letter, Segment};
use crate::base::sort::SortDyn;
use crate::base::source::Origin;

/// The members of a class, in the order written. A string is a class of one member.
pub(crate) type ClassStrings = Arc<[Box<[Letter]>]>;

/// One item of a rule's output.
#[derive(Clone, Debug)]
pub(crate) enum OutputItem {
    Letters(Box<[Letter]>),
    /// A copy of what the target's item with this index matched. If the output has it several
    /// times, the last copy keeps the original piece.
    Matched {
        item: usize,
        is_last: bool,
    },
    /// The member of a class that has the same position there as this item's match has in its own
    /// class. So `Voiced -> Voiceless` can pair `b` with `p` and `d` with `t`.
    Paired {
        item: usize,
        members: ClassStrings,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct SoundRule {
    pub target: Vec<ClassStrings>,
    pub output: Vec<OutputItem>,
    pub left: ContextAutomaton,
    pub right: ContextAutomaton,
    /// Whether the right context begins with `+`, so that an insertion joins the piece before it.
    pub inserts_before_joint: bool,
    /// Whether the rule may also leave a target as it is. No grammar can state this.
    pub is_optional: bool,
    /// The rule in the compiled form.
    pub text: String,
    pub at: Origin,
}

/// All that a rule remembers of the letters that it has read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RuleState {
    /// The letters that have no output yet, since they may be the beginning of a target.
    held: Vec<Segment>,
    /// The matches of the left context that are under way in the output.
    left: StateSet,
    /// The pieces of the last letter that was read, and of the last that was written.
    last_read: Option<u16>,
    last_written: Option<u16>,
    /// The matches of the right context that must succeed, and those that must not.
    required: Vec<StateSet>,
    forbidden: StateSet,
}

/// A state, and the output on the way to it.
type Transition = (RuleState, Vec<Segment>);

/// Where each item of the target starts, and where the last one ends.
type ItemOffsets = SmallVec<[usize; 4]>;

impl SoundRule {
    /// Whether the target is `""`.
    pub fn inserts(&self) -> bool {
        self.target.iter().all(|members| members.iter().all(|member| member.is_empty()))
    }

    /// The letters that it writes and that do not come from its match.
    pub fn written(&self) -> Vec<Letter> {
        let letters = self.output.iter().flat_map(|part| match part {
            OutputItem::Letters(letters) => letters.to_vec(),
            OutputItem::Paired { members, .. } => members.concat(),
            OutputItem::Matched { .. } => Vec::new(),
        });
        letters.collect()
    }

    pub(super) fn without_context(&self) -> Self {
        let (left, right) = Default::default();
        Self { left, right, is_optional: true, ..self.clone() }
    }

    /// What the rule makes of a whole form, unless that passes [`MAX_FORM_LETTERS`].
    pub fn apply(&self, form: &[Segment]) -> Option<Vec<Segment>> {
        let starts = |at| !self.targets(&form[at..]).0.is_empty();
        if !(0..=form.len()).any(starts) {
            return Some(form.to_vec());
        }
        let state = RuleState { held: form.to_vec(), ..RuleState::default() };
        self.settle(state, true)?.pop().map(|(_, output)| output)
    }

    /// The ways to go on with the `next` letter, or with the end of the word. It is `None` if an
    /// output passes [`MAX_FORM_LETTERS`], or if there are more ways than that.
    pub fn read(&self, state: &RuleState, next: Option<Segment>) -> Option<Vec<Transition>> {
        let verdict = |states: &StateSet| {
            self.right.run(states, state.last_read, next.as_slice(), next.is_none())
        };
        let mut after = RuleState { required: Vec::new(), ..state.clone() };
        for states in &state.required {
            match verdict(states) {
                ContextMatch::Holds => {}
                ContextMatch::Fails => return Some(Vec::new()),
                ContextMatch::Open(states) => after.required.push(states),
            }
        }
        match verdict(&state.forbidden) {
            ContextMatch::Holds => return Some(Vec::new()),
            ContextMatch::Fails => after.forbidden.clear(),
            ContextMatch::Open(states) => after.forbidden = states,
        }
        after.held.extend(next);
        after.last_read = next.map(|it| it.piece);
        let mut branches = self.settle(after, next.is_none())?;
        // States that behave alike should be equal, so that their transitions are worked out once.
        let needs_pieces =
            self.inserts() || self.left.asks_for_joints() || self.right.asks_for_joints();
        for (state, _) in &mut branches {
            state.required.sort_dyn();
            state.required.dedup();
            state.forbidden.sort_dyn();
            state.forbidden.dedup();
            if !needs_pieces {
                state.last_read = state.last_read.and(Some(0));
                state.last_written = state.last_written.and(Some(0));
            }
        }
        Some(branches)
    }

    /// Writes the output for as many of the held letters as can be decided, in each possible way.
    fn settle(&self, state: RuleState, is_ended: bool) -> Option<Vec<Transition>> {
        let (mut pending, mut done) = (vec![(state, Vec::new())], Vec::new());
        'branches: while let Some(mut branch) = pending.pop() {
            if branch.1.len().max(pending.len() + done.len()) > MAX_FORM_LETTERS {
                return None;
            }
            let state = &branch.0;
            let (mut targets, may_grow) = self.targets(&state.held);
            let place = (state.last_written, state.held.first().copied());
            let left_holds = (may_grow || !targets.is_empty()) && self.step_left(state, place).0;
            if !is_ended && (state.held.is_empty() || left_holds && may_grow) {
                done.push(branch);
                continue;
            }
            targets.retain(|_| left_holds);
            let is_last = state.held.is_empty();
            let mut go_on = |branch| if is_last { done.push(branch) } else { pending.push(branch) };
            for cuts in targets {
                let (state, end) = (&mut branch.0, cuts[cuts.len() - 1]);
                let before = state.held[..end].last().map(|it| it.piece).or(state.last_written);
                match self.right.run(&[self.right.start], before, &state.held[end..], is_ended) {
                    ContextMatch::Fails => {}
                    ContextMatch::Holds if self.is_optional => {
                        go_on(self.replace(branch.clone(), &cuts))
                    }
                    ContextMatch::Holds => {
                        go_on(self.replace(branch, &cuts));
                        continue 'branches;
                    }
                    ContextMatch::Open(states) => {
                        let mut applied = self.replace(branch.clone(), &cuts);
                        branch.0.forbidden.extend_from_slice(&states);
                        applied.0.required.push(states);
                        go_on(applied);
                    }
                }
            }
            self.keep_letter(&mut branch);
            go_on(branch);
        }
        Some(done)
    }

    /// The matches of the target at the start of `letters`, the longest first, and whether more
    /// letters could give another. Of two equally long ones, that with the longer first items wins.
    fn targets(&self, letters: &[Segment]) -> (Vec<ItemOffsets>, bool) {
        let (mut matches, mut may_grow): (Vec<ItemOffsets>, _) = (Vec::new(), false);
        let nothing = [smallvec![0]];
        for (index, members) in self.target.iter().enumerate() {
            let mut longer = Vec::new();
            for cuts in if index == 0 { &nothing[..] } else { &matches[..] } {
                let rest = &letters[cuts[index]..];
                for member in members.iter() {
                    if member.iter().zip(rest).all(|(&own, it)| own == it.letter) {
                        may_grow |= member.len() > rest.len();
                        let end =
                            (member.len() <= rest.len()).then_some(cuts[index] + member.len());
                        longer.extend(end.map(|end| cuts.iter().copied().chain([end]).collect()));
                    }
                }
            }
            matches = longer;
            matches.sort_dyn_by(|a, b| (b.last(), b).cmp(&(a.last(), a)));
            matches.dedup_by_key(|cuts| cuts[index + 1]);
        }
        (matches, may_grow)
    }

    /// Puts the output in place of the target that the held letters start with.
    fn replace(&self, mut branch: Transition, cuts: &[usize]) -> Transition {
        let (state, end) = (&branch.0, cuts[cuts.len() - 1]);
        let next = state.held.first().filter(|_| end > 0 || !self.inserts_before_joint);
        let piece = next.map(|it| it.piece).or(state.last_written).unwrap_or(0);
        let is_copy = end > 0 && state.held[0].is_copy;
        let new = |&letter: &Letter| Segment { letter, piece, is_copy };
        let matched = |item: usize| &state.held[cuts[item]..cuts[item + 1]];
        let mut output = Vec::new();
        for part in &self.output {
            match *part {
                OutputItem::Letters(ref letters) => output.extend(letters.iter().map(new)),
                OutputItem::Matched { item, is_last: true } => output.extend(matched(item)),
                OutputItem::Matched { item, .. } => {
                    output.extend(matched(item).iter().map(|it| Segment {
                        piece,
                        is_copy: it.is_copy || it.piece != piece,
                        ..*it
                    }))
                }
                OutputItem::Paired { item, ref members } => {
                    let letters = || matched(item).iter().map(|it| &it.letter);
                    let mut pairs = self.target[item].iter().zip(members.iter());
                    let pair = pairs.find(|(own, _)| own.iter().eq(letters()));
                    output.extend(pair.into_iter().flat_map(|(_, other)| other).map(new));
                }
            }
        }
        branch.0.held.drain(..end);
        output.into_iter().for_each(|segment| self.write(&mut branch, segment));
        if end == 0 {
            // A rule inserts at most once at a place.
            self.keep_letter(&mut branch);
        }
        branch
    }

    /// Writes the first held letter as it is, if there is one.
    fn keep_letter(&self, branch: &mut Transition) {
        if !branch.0.held.is_empty() {
            let first = branch.0.held.remove(0);
            self.write(branch, first);
        }
    }

    fn write(&self, (state, output): &mut Transition, segment: Segment) {
        state.left = self.step_left(state, (state.last_written, Some(segment))).1;
        state.last_written = Some(segment.piece);
        output.push(segment);
    }

    /// A match of the left context may start at any place.
    fn step_left(&self, state: &RuleState, place: LetterBoundary) -> (bool, StateSet) {
        let mut states = state.left.clone();
        states.push(self.left.start);
        self.left.step(&states, place)
    }
}
