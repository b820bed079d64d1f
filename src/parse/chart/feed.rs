//! The part of the grammar that a sentence's words can feed, and where in the sentence.
//!
//! The work here follows the size of that part, not of the grammar.

use std::ops::Range;

use super::word_set::WordSet;
use crate::compile::analysis::{Analysed, Symbol, bits};
use crate::parse::tables::{Kind, StateId, Step, StepId, Tables};

/// The number of a fed symbol.
pub(super) type SlotId = u32;

pub(super) const NONE: u32 = u32::MAX;
/// How often positions are passed up before all are taken to be possible.
const MAX_PASSES: usize = 24;

/// A symbol that the sentence can feed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fed<W> {
    pub symbol: Symbol,
    /// Where a node of it can have its first word.
    pub starts: W,
    /// The words that a node of it can cover.
    pub covers: W,
    pub nullable: bool,
}

/// A step of a fed rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct LiveStep {
    pub id: StepId,
    /// `NONE` for an optional daughter that is not fed.
    pub slot: SlotId,
}

/// A state of a fed rule.
#[derive(Clone, Debug)]
pub(super) struct LiveState<W> {
    /// A run of [`Feed::steps`].
    pub steps: Range<u32>,
    /// Where the next daughter can start, and whether it can be empty.
    pub starts: W,
    pub nullable: bool,
    /// The words that the daughters yet to come can cover. Not for context-free rules.
    pub covers: W,
}

pub(super) struct Feed<'g, W> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub slots: Vec<Fed<W>>,
    slot_of: Vec<SlotId>,
    /// For each production, how many of its required daughters are fed.
    eaten: Vec<u8>,
    nibbled: Vec<u32>,
    productions: Vec<u32>,
    /// For each step and state, the last sentence that fed a rule through it.
    step_marks: Vec<u32>,
    state_marks: Vec<u32>,
    sentence: u32,
    /// For each marked state, its number in `states` once it has been asked for.
    numbers: Vec<u32>,
    pub states: Vec<LiveState<W>>,
    pub steps: Vec<LiveStep>,
    /// Pairs of a daughter's slot and its mother's.
    flows: Vec<(SlotId, SlotId)>,
}

impl<'g, W: WordSet> Feed<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Self {
        Self {
            grammar,
            tables,
            slots: Vec::new(),
            slot_of: vec![NONE; grammar.backbone.symbol_count()],
            eaten: vec![0; tables.diets.len()],
            nibbled: Vec::new(),
            productions: Vec::new(),
            step_marks: vec![0; tables.automaton.steps.len()],
            state_marks: vec![0; tables.automaton.states.len()],
            sentence: 0,
            numbers: vec![NONE; tables.automaton.states.len()],
            states: Vec::new(),
            steps: Vec::new(),
            flows: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        if self.sentence == u32::MAX {
            *self = Self::new(self.grammar, self.tables);
        }
        self.sentence += 1;
        self.slots.drain(..).for_each(|fed| self.slot_of[fed.symbol.index()] = NONE);
        self.nibbled.drain(..).for_each(|production| self.eaten[production as usize] = 0);
        self.productions.clear();
        self.states.clear();
        self.steps.clear();
    }

    #[inline]
    pub fn slot(&self, symbol: Symbol) -> Option<SlotId> {
        Some(self.slot_of[symbol.index()]).filter(|&slot| slot != NONE)
    }

    #[inline]
    fn feed_symbol(&mut self, symbol: Symbol) -> usize {
        if self.slot_of[symbol.index()] == NONE {
            self.slot_of[symbol.index()] = self.slots.len() as SlotId;
            let nullable = self.grammar.yields.symbol(symbol).is_some_and(|words| words.least == 0);
            self.slots.push(Fed { symbol, starts: W::EMPTY, covers: W::EMPTY, nullable });
        }
        self.slot_of[symbol.index()] as usize
    }

    /// Notes a lexeme that stands over `words`.
    pub fn seed(&mut self, symbol: Symbol, words: W) {
        let slot = self.feed_symbol(symbol);
        let fed = &mut self.slots[slot];
        (fed.starts, fed.covers) = (fed.starts | W::only(words.start()), fed.covers | words);
    }

    /// Finds all that the lexemes of a sentence of `length` words feed.
    pub fn spread(&mut self, length: usize) {
        let tables = self.tables;
        tables.self_fed.iter().for_each(|&production| self.feed_production(production));
        let mut next = 0;
        while let Some(fed) = self.slots.get(next) {
            next += 1;
            for &production in &tables.consumers[fed.symbol.index()] {
                let (eaten, diet) =
                    (&mut self.eaten[production as usize], tables.diets[production as usize]);
                *eaten += 1;
                if *eaten == 1 {
                    self.nibbled.push(production);
                }
                if *eaten == diet.required && usize::from(diet.least) <= length {
                    self.feed_production(production);
                }
            }
        }
        self.pass_up(length, |production| tables.diets[production].leftmost, |fed| &mut fed.starts);
        if !tables.automaton.context_free {
            self.pass_up(length, |_| u64::MAX, |fed| &mut fed.covers);
        }
    }

    /// Takes all that derives a string to be fed, and to fit anywhere, even past the last word.
    pub fn spread_everywhere(&mut self, length: usize) {
        let Analysed { backbone, yields, .. } = self.grammar;
        for symbol in backbone.symbols().filter(|&symbol| yields.symbol(symbol).is_some()) {
            self.feed_symbol(symbol);
        }
        for production in
            (0..backbone.production_count()).filter(|&p| yields.production(p).is_some())
        {
            self.feed_production(production as u32);
        }
        for fed in &mut self.slots {
            (fed.starts, fed.covers) = (W::before(length + 1), !W::EMPTY);
        }
    }

    fn feed_production(&mut self, production: u32) {
        self.productions.push(production);
        self.feed_symbol(self.grammar.backbone.mother(production as usize));
        let automaton = &self.tables.automaton;
        let is_rule = (production as usize) < self.tables.root();
        let mut next = is_rule.then(|| self.tables.rules[production as usize].last_step);
        while let Some(step) = next {
            self.step_marks[step as usize] = self.sentence;
            let state = automaton.steps[step as usize].from as usize;
            if std::mem::replace(&mut self.state_marks[state], self.sentence) == self.sentence {
                break;
            }
            self.numbers[state] = NONE;
            next = automaton.states[state].entrance;
        }
    }

    /// Passes a set of positions from the chosen `daughters` of each fed production to its mother.
    fn pass_up(
        &mut self,
        length: usize,
        daughters: impl Fn(usize) -> u64,
        set: impl Fn(&mut Fed<W>) -> &mut W,
    ) {
        let backbone = &self.grammar.backbone;
        self.flows.clear();
        for production in self.productions.iter().map(|&production| production as usize) {
            let (mother, all) =
                (self.slot_of[backbone.mother(production).index()], backbone.daughters(production));
            let slots = bits(daughters(production))
                .map_while(|d| all.get(d))
                .map(|d| self.slot_of[d.0.index()]);
            self.flows.extend(
                slots.filter(|&slot| slot != NONE && slot != mother).map(|slot| (slot, mother)),
            );
        }
        for _ in 0..MAX_PASSES {
            let mut gained = W::EMPTY;
            for &(daughter, mother) in &self.flows {
                let positions = *set(&mut self.slots[daughter as usize]);
                let own = set(&mut self.slots[mother as usize]);
                gained = gained | positions & !*own;
                *own = *own | positions;
            }
            if gained.is_empty() {
                return;
            }
        }
        self.slots.iter_mut().for_each(|fed| *set(fed) = W::before(length));
    }

    /// Whether a fed rule passes through `state`.
    #[inline]
    pub fn is_live(&self, state: StateId) -> bool {
        self.state_marks[state as usize] == self.sentence
    }

    /// The number in `states` of a live state.
    #[inline]
    pub fn number(&mut self, state: StateId) -> usize {
        if self.numbers[state as usize] == NONE {
            self.describe(state);
        }
        self.numbers[state as usize] as usize
    }

    #[inline]
    pub fn state(&mut self, state: StateId) -> &LiveState<W> {
        let number = self.number(state);
        &self.states[number]
    }

    #[inline]
    pub fn step(&self, live: u32) -> (LiveStep, &'g Step) {
        let live = self.steps[live as usize];
        (live, &self.tables.automaton.steps[live.id as usize])
    }

    fn describe(&mut self, state: StateId) {
        let automaton = &self.tables.automaton;
        let first = self.steps.len() as u32;
        for &id in automaton.exits[state as usize]
            .iter()
            .filter(|&&id| self.step_marks[id as usize] == self.sentence)
        {
            self.steps.push(LiveStep {
                id,
                slot: self.slot_of[automaton.steps[id as usize].symbol.index()],
            });
        }
        let steps = first..self.steps.len() as u32;
        let mut live =
            LiveState { steps: steps.clone(), starts: W::EMPTY, nullable: false, covers: W::EMPTY };
        for at in steps {
            let (LiveStep { slot, .. }, step) = self.step(at);
            if let Some(fed) = self.slots.get(slot as usize) {
                (live.starts, live.covers) = (live.starts | fed.starts, live.covers | fed.covers);
                live.nullable |= fed.nullable;
            }
            if let Some(next) = step.to.filter(|_| step.kind == Kind::Simple) {
                live.covers = live.covers | self.state(next).covers;
            }
        }
        self.numbers[state as usize] = self.states.len() as u32;
        self.states.push(live);
    }
}
