//! Dotted rules as states, and their daughters as steps. Simple rules share their prefixes.

use rustc_hash::FxHashMap;

use super::shape::{Placement, SimpleOrder};
use super::{Id, IdVec, clamp, ids};
use crate::compile::analysis::{Analysed, Groups, Symbol, TokenOrder};
use crate::grammar::model::Repeat;

ids! { StateId, StepId }

/// How much an edge must know to check the order of its daughters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OrderKind {
    /// Only the position where the edge ends.
    ContextFree,
    /// Only the set of words that the edge covers.
    Simple,
    /// Its words and an order state, which records facts about the daughters so far.
    General,
}

/// A dotted rule: the daughters that have been found so far. Several rules that begin with the same
/// daughters may share one state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub mother: Symbol,
    pub kind: OrderKind,
    /// Whether the mother must be contiguous.
    pub contiguous: bool,
    /// Whether its edges have a feature structure.
    pub unifies: bool,
    /// The first rule that passes through this state. It is the only one if the state is general or
    /// unifies.
    pub rule: u32,
    /// The index of the daughter that is sought.
    pub dot: u8,
    /// The most daughters that are yet to be found, or `u8::MAX` if a repeated daughter allows any
    /// number.
    pub nodes_left: u8,
    /// Bounds on the number of words that are yet to be found.
    pub least: u16,
    pub most: u16,
    /// The step that leads here.
    pub entrance: Option<StepId>,
}

/// A transition that takes one daughter. It repeats some fields of the state that it leaves, so
/// that the chart need not look that up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub from: StateId,
    /// `None` if the step finishes `rule`.
    pub to: Option<StateId>,
    pub symbol: Symbol,
    pub mother: Symbol,
    pub rule: u32,
    /// The daughter's index in the order in which they are sought, and in the rule as it is written.
    pub dot: u8,
    pub written: u8,
    pub kind: OrderKind,
    pub repeat: Repeat,
    pub placement: Placement,
    /// Whether the daughter must be contiguous.
    pub compact: bool,
    /// Whether the mother must be contiguous.
    pub contiguous: bool,
    pub unifies: bool,
    /// Whether the daughter precedes all that are sought after it.
    pub leftmost: bool,
}

/// The states and steps of all rules.
#[derive(Debug)]
pub(crate) struct Automaton {
    pub states: IdVec<StateId, State>,
    pub steps: IdVec<StepId, Step>,
    /// For each state, the steps that leave it.
    exits: Groups<StepId>,
    /// For each symbol, the states in which its rules begin.
    pub beginnings: Groups<StateId>,
    /// Whether every rule of the model is context-free.
    pub context_free: bool,
}

impl Automaton {
    /// The steps that leave `state`. There is at least one.
    #[inline]
    pub fn exits(&self, state: StateId) -> &[StepId] {
        &self.exits[state.index()]
    }

    pub fn steps_from(&self, state: StateId) -> impl Iterator<Item = &Step> {
        self.exits(state).iter().map(|&id| &self.steps[id])
    }

    /// A step that leaves `state`: the only one, if the state is general or unifies.
    #[inline]
    pub fn first_step(&self, state: StateId) -> &Step {
        &self.steps[self.exits(state)[0]]
    }
}

pub(super) struct Builder<'g> {
    grammar: &'g Analysed,
    states: IdVec<StateId, State>,
    steps: IdVec<StepId, Step>,
    beginnings: FxHashMap<(Symbol, OrderKind, bool), StateId>,
    shared: FxHashMap<(StateId, Symbol, Placement, bool), StateId>,
}

impl<'g> Builder<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        let rules = 0..grammar.model.rules.len();
        let most = 1 + rules.map(|rule| grammar.backbone.daughters(rule).len()).sum::<usize>();
        let (states, steps) = (Vec::with_capacity(most).into(), Vec::with_capacity(most).into());
        let beginnings = FxHashMap::default();
        let shared = FxHashMap::with_capacity_and_hasher(most / 4, Default::default());
        Self { grammar, states, steps, beginnings, shared }
    }

    /// Adds a rule, and gives its last step. A rule without a `shape` is general. `written` has
    /// the written places of its daughters, if they have been reordered.
    pub fn add(
        &mut self,
        (rule, written): (usize, Option<&[u8]>),
        daughters: &[(Symbol, Repeat)],
        order: &TokenOrder,
        contiguous: bool,
        shape: Option<&SimpleOrder>,
        unifies: bool,
    ) -> StepId {
        let is_root = rule == self.grammar.model.rules.len();
        let mother = if is_root { Symbol::ANY } else { self.grammar.backbone.mother(rule) };
        let kind = shape.map_or(OrderKind::General, |s| {
            if s.concatenates { OrderKind::ContextFree } else { OrderKind::Simple }
        });
        let (shares, rule) = (shape.is_some() && !unifies && written.is_none(), rule as u32);
        let blank = State {
            mother,
            kind,
            contiguous,
            unifies,
            rule,
            dot: 0,
            nodes_left: 0,
            least: u16::MAX,
            most: 0,
            entrance: None,
        };

        let fresh = self.states.next_id();
        let mut from = if shares {
            *self.beginnings.entry((mother, kind, contiguous)).or_insert(fresh)
        } else {
            fresh
        };
        if from == fresh {
            self.states.push(blank);
        }
        for (dot, &(symbol, repeat)) in daughters.iter().enumerate() {
            if kind != OrderKind::ContextFree {
                self.widen(from, &daughters[dot..]);
            }
            let (place, compact) =
                shape.map_or((Placement::Anywhere, false), |shape| shape.daughters[dot]);
            let later = order.all() >> dot >> 1 << dot << 1;
            let leftmost = match kind {
                OrderKind::ContextFree => true,
                OrderKind::Simple => later == 0,
                OrderKind::General => later & !order[dot].after == 0 && repeat != Repeat::Splice,
            };
            let fresh = self.states.next_id();
            let to = (later != 0).then(|| {
                if shares {
                    *self.shared.entry((from, symbol, place, compact)).or_insert(fresh)
                } else {
                    fresh
                }
            });
            let dot = dot as u8;
            if to == Some(fresh) {
                self.states.push(State {
                    dot: dot + 1,
                    entrance: Some(self.steps.next_id()),
                    ..blank
                });
            }
            if to.is_none_or(|to| to == fresh) {
                self.steps.push(Step {
                    from,
                    to,
                    symbol,
                    mother,
                    rule,
                    dot,
                    written: written.map_or(dot, |order| order[usize::from(dot)]),
                    kind,
                    repeat,
                    placement: place,
                    compact,
                    contiguous,
                    unifies,
                    leftmost,
                });
            }
            from = to.unwrap_or(from);
        }
        StepId::new(self.steps.len() - 1)
    }

    /// Widens a state's bounds on words and daughters, so that they allow for a rule whose
    /// remaining daughters are `rest`.
    fn widen(&mut self, state: StateId, rest: &[(Symbol, Repeat)]) {
        let state = &mut self.states[state];
        if let Some(words) = self.grammar.yields.sum(rest) {
            state.least = state.least.min(clamp(words.least));
            state.most = state.most.max(clamp(words.most));
        }
        let bounded =
            rest.iter().all(|(_, repeat)| matches!(repeat, Repeat::Once | Repeat::Optional));
        state.nodes_left = state.nodes_left.max(if bounded { rest.len() as u8 } else { u8::MAX });
    }

    pub fn finish(self) -> Automaton {
        let Self { grammar, states, steps, .. } = self;
        let of_model = |state: &State| (state.rule as usize) < grammar.model.rules.len();
        let beginnings =
            states.iter().zip(states.ids()).filter(|(state, _)| state.dot == 0 && of_model(state));
        Automaton {
            exits: Groups::new(
                states.len(),
                steps.iter().map(|step| step.from.index()).zip(steps.ids()),
            ),
            beginnings: Groups::new(
                grammar.backbone.symbol_count(),
                beginnings.map(|(s, id)| (s.mother.index(), id)),
            ),
            context_free: states
                .iter()
                .all(|state| state.kind == OrderKind::ContextFree || !of_model(state)),
            states,
            steps,
        }
    }
}
