//! Lexical filtering: the part of the grammar that a sentence's words can use, and where.
//!
//! A symbol or rule is *live* if it derives a string of those words. Nearly all the work here follows
//! the size of the live part, and not that of the grammar.

use super::left_corners::{LeftCorners, NodeClass};
use super::structures::Structures;
use super::word_set::WordSet;
use crate::compile::analysis::{Analysed, Symbol, bits};
use crate::parse::tables::{Id, IdVec, Ids, Needs, OrderKind, StateId, Step, StepId, Tables, ids};
use crate::parse::words::Lattice;

ids! {
    /// A symbol among the live ones of a sentence.
    LiveSymbolId,
    LiveStateId,
    LiveStepId,
}

/// Positions are passed up from daughters to mothers at most this often. A longer chain of rules
/// is rare, and then all positions are taken to be possible, which only filters less.
const MAX_PASSES: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct LiveSymbol<W> {
    pub symbol: Symbol,
    /// Where a node of it can have its first word.
    pub starts: W,
    /// The words that a node of it can cover.
    pub covers: W,
    pub nullable: bool,
}

/// A step of a live rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct LiveStep<W> {
    pub id: StepId,
    /// Where its daughter can start, and whether that can be empty.
    pub starts: W,
    pub nullable: bool,
    /// `NONE` for an optional daughter that is not live.
    pub symbol: LiveSymbolId,
}

/// A state of a live rule.
#[derive(Clone, Debug)]
pub(super) struct LiveState<W> {
    pub steps: Ids<LiveStepId>,
    /// Where the next daughter can start, and whether it can be empty.
    pub starts: W,
    pub nullable: bool,
    /// The words that the daughters yet to come can cover. Not for context-free rules.
    pub covers: W,
}

/// All that marking a live rule needs of one of its steps. Marking is much of the time that a large
/// grammar takes, and these few bytes stay in the cache where whole steps and states would not.
#[derive(Clone, Copy, Debug)]
struct StepMark {
    sentence: u32,
    from: StateId,
    /// The step before it, or `NONE`.
    earlier: StepId,
}

pub(super) struct Filter<'g, W> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    needs: &'g Needs,
    symbols: IdVec<LiveSymbolId, LiveSymbol<W>>,
    symbol_ids: Vec<LiveSymbolId>,
    /// For each production, how many of its required daughters are not live.
    missing: Vec<u8>,
    productions: Vec<u32>,
    /// For each step and state, the last sentence in which a live rule passed through it.
    step_marks: IdVec<StepId, StepMark>,
    state_marks: IdVec<StateId, u32>,
    sentence: u32,
    /// The last step of each rule.
    last_steps: Vec<StepId>,
    /// For each marked state, its id once it has been asked for.
    state_ids: IdVec<StateId, LiveStateId>,
    states: IdVec<LiveStateId, LiveState<W>>,
    steps: IdVec<LiveStepId, LiveStep<W>>,
    /// Pairs of a daughter and its mother.
    flows: Vec<(LiveSymbolId, LiveSymbolId)>,
    /// Made when it is first needed, and whether it has been told of this sentence's words.
    left_corners: Option<Option<LeftCorners>>,
    pub looks_at_features: bool,
}

impl<'g, W: WordSet> Filter<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Self {
        let automaton = &tables.automaton;
        let unmarked = |&Step { from, .. }| StepMark {
            sentence: 0,
            from,
            earlier: automaton.states[from].entrance.unwrap_or(Id::NONE),
        };
        Self {
            last_steps: (0..tables.root()).map(|rule| tables.rules[rule].last_step).collect(),
            grammar,
            tables,
            needs: tables.needs(grammar),
            symbols: IdVec::default(),
            symbol_ids: vec![Id::NONE; grammar.backbone.symbol_count()],
            missing: Vec::new(),
            productions: Vec::new(),
            step_marks: Vec::from_iter(automaton.steps.iter().map(unmarked)).into(),
            state_marks: vec![0; automaton.states.len()].into(),
            sentence: 0,
            state_ids: vec![Id::NONE; automaton.states.len()].into(),
            states: IdVec::default(),
            steps: IdVec::default(),
            flows: Vec::new(),
            left_corners: None,
            looks_at_features: false,
        }
    }

    /// Forgets the last sentence, and notes the symbols that stand over the words of this one.
    fn seed(&mut self, lattice: &Lattice) {
        if self.sentence == u32::MAX {
            *self = Self::new(self.grammar, self.tables);
        }
        self.sentence += 1;
        self.looks_at_features = false;
        self.symbols.drain(..).for_each(|live| self.symbol_ids[live.symbol.index()] = Id::NONE);
        self.productions.clear();
        self.states.clear();
        self.steps.clear();
        let grammar = self.grammar;
        let lexemes = lattice
            .lexemes
            .iter()
            .map(|it| (it.lexeme.symbol(grammar), W::range(it.start, it.start + it.size)));
        for (symbol, words) in lexemes.chain(
            lattice.made.iter().map(|it| (it.symbol, W::range(it.position, it.position + it.size))),
        ) {
            let id = self.add_symbol(symbol);
            let live = &mut self.symbols[id];
            (live.starts, live.covers) =
                (live.starts | W::only(words.start()), live.covers | words);
        }
    }

    /// The id of `symbol`, if it is live.
    #[inline]
    pub fn find(&self, symbol: Symbol) -> Option<LiveSymbolId> {
        self.symbol_ids[symbol.index()].some()
    }

    pub fn symbols(&self) -> Ids<LiveSymbolId> {
        self.symbols.ids()
    }

    #[inline]
    fn add_symbol(&mut self, symbol: Symbol) -> LiveSymbolId {
        self.find(symbol).unwrap_or_else(|| {
            let nullable = self.grammar.yields.symbol(symbol).is_some_and(|words| words.least == 0);
            let live = LiveSymbol { symbol, starts: W::EMPTY, covers: W::EMPTY, nullable };
            self.symbol_ids[symbol.index()] = self.symbols.next_id();
            self.symbols.add(live)
        })
    }

    /// Finds all that is live in a sentence.
    pub fn start(&mut self, lattice: &Lattice) {
        self.seed(lattice);
        let (tables, needs, length) = (self.tables, self.needs, lattice.length);
        needs.unconditional.iter().for_each(|&production| self.add_production(production));
        // Copying a byte for each production takes far less time than noting which ones change.
        self.missing.clone_from(&needs.required_daughters);
        let (mut next, mut complete) = (0, Vec::new());
        while let Some(live) = self.symbols.get(Id::new(next)) {
            next += 1;
            let (users, missing, mut count) =
                (&needs.required_by[live.symbol.index()], &mut self.missing[..], 0);
            complete.resize(complete.len().max(users.len()), 0);
            // This loop has no branch, since none could be predicted.
            for &production in users {
                missing[production as usize] -= 1;
                complete[count] = production;
                count += usize::from(missing[production as usize] == 0);
            }
            for &production in &complete[..count] {
                if usize::from(needs.requirements[production as usize].words) <= length {
                    self.add_production(production);
                }
            }
        }
        self.pass_up(length, |at| needs.requirements[at].leftmost, |live| &mut live.starts);
        if !tables.automaton.context_free {
            self.pass_up(length, |_| u64::MAX, |live| &mut live.covers);
        }
    }

    /// Narrows where daughters can start, given the class of each reading with its position.
    pub fn look_at_features(
        &mut self,
        structures: &mut Structures,
        length: usize,
        words: &[(usize, NodeClass)],
    ) {
        if let Some(corners) = self.left_corners.get_or_insert_with(|| LeftCorners::new(structures))
        {
            corners.start(structures, length, words);
            self.looks_at_features = true;
        }
    }

    /// The memory of what it keeps from one sentence to the next.
    pub fn remembered_bytes(&self) -> usize {
        self.left_corners.iter().flatten().map(LeftCorners::bytes).sum()
    }

    /// Takes all that derives a string to be live, and to fit anywhere, even past the last word.
    pub fn start_everywhere(&mut self, lattice: &Lattice) {
        self.seed(lattice);
        let Analysed { backbone, yields, .. } = self.grammar;
        for symbol in backbone.symbols().filter(|&symbol| yields.symbol(symbol).is_some()) {
            self.add_symbol(symbol);
        }
        for production in
            (0..backbone.production_count()).filter(|&p| yields.production(p).is_some())
        {
            self.add_production(production as u32);
        }
        for live in self.symbols.iter_mut() {
            (live.starts, live.covers) = (W::before(lattice.length + 1), !W::EMPTY);
        }
    }

    fn add_production(&mut self, production: u32) {
        self.productions.push(production);
        self.add_symbol(self.grammar.backbone.mother(production as usize));
        let mut next = self.last_steps.get(production as usize).copied();
        while let Some(step) = next {
            let own = &mut self.step_marks[step];
            own.sentence = self.sentence;
            if std::mem::replace(&mut self.state_marks[own.from], self.sentence) == self.sentence {
                break;
            }
            self.state_ids[own.from] = Id::NONE;
            next = own.earlier.some();
        }
    }

    /// Passes a set of positions from the chosen `daughters` of each live production to its mother.
    fn pass_up(
        &mut self,
        length: usize,
        daughters: impl Fn(usize) -> u64,
        set: impl Fn(&mut LiveSymbol<W>) -> &mut W,
    ) {
        let backbone = &self.grammar.backbone;
        self.flows.clear();
        for production in self.productions.iter().map(|&production| production as usize) {
            let mother = self.symbol_ids[backbone.mother(production).index()];
            let all = backbone.daughters(production);
            let chosen = bits(daughters(production)).map_while(|d| all.get(d));
            let live = chosen.filter_map(|d| self.symbol_ids[d.0.index()].some());
            self.flows.extend(live.filter(|&live| live != mother).map(|live| (live, mother)));
        }
        for _ in 0..MAX_PASSES {
            let mut gained = W::EMPTY;
            for &(daughter, mother) in &self.flows {
                let positions = *set(&mut self.symbols[daughter]);
                let own = set(&mut self.symbols[mother]);
                gained = gained | positions & !*own;
                *own = *own | positions;
            }
            if gained.is_empty() {
                return;
            }
        }
        self.symbols.iter_mut().for_each(|live| *set(live) = W::before(length));
    }

    /// Whether a live rule passes through `state`.
    #[inline]
    pub fn is_live(&self, state: StateId) -> bool {
        self.state_marks[state] == self.sentence
    }

    /// Whether the rules that begin in `state` are worth an edge.
    #[inline]
    pub fn can_begin(&mut self, state: StateId) -> bool {
        let is_context_free = self.tables.automaton.states[state].kind == OrderKind::ContextFree;
        let is_ruled_out = || match (self.looks_at_features, &self.left_corners) {
            (true, Some(Some(corners))) if is_context_free => {
                !self.tables.automaton.exits(state).iter().any(|&id| corners.is_possible(id))
            }
            _ => false,
        };
        self.is_live(state) && !is_ruled_out() && {
            let own = self.state(state);
            !is_context_free || own.nullable || !own.starts.is_empty()
        }
    }

    /// Whether a live rule takes `step`.
    #[inline]
    pub fn has_step(&self, step: StepId) -> bool {
        self.step_marks[step].sentence == self.sentence
    }

    /// The id of a live state.
    #[inline]
    pub fn state_id(&mut self, state: StateId) -> LiveStateId {
        debug_assert!(self.is_live(state));
        self.state_ids[state].some().unwrap_or_else(|| self.describe(state))
    }

    #[inline]
    pub fn state(&mut self, state: StateId) -> &LiveState<W> {
        let id = self.state_id(state);
        &self.states[id]
    }

    #[inline]
    pub fn step(&self, id: LiveStepId) -> (&LiveStep<W>, &'g Step) {
        let live = &self.steps[id];
        (live, &self.tables.automaton.steps[live.id])
    }

    #[inline(never)]
    fn describe(&mut self, state: StateId) -> LiveStateId {
        let (automaton, first) = (&self.tables.automaton, self.steps.next_id());
        for &id in automaton
            .exits(state)
            .iter()
            .filter(|&&id| self.step_marks[id].sentence == self.sentence)
        {
            let symbol = self.symbol_ids[automaton.steps[id].symbol.index()];
            let (mut starts, mut nullable) =
                self.symbols.get(symbol).map_or((W::EMPTY, false), |it| (it.starts, it.nullable));
            if let (true, Some(Some(corners))) = (self.looks_at_features, &self.left_corners) {
                starts = starts & corners.starts(id);
                nullable &= corners.can_be_empty(id);
            }
            self.steps.push(LiveStep { id, starts, nullable, symbol });
        }
        let steps = self.steps.ids_from(first);
        let mut live = LiveState { steps, starts: W::EMPTY, nullable: false, covers: W::EMPTY };
        for id in steps {
            let (&LiveStep { symbol, starts, nullable, .. }, step) = self.step(id);
            (live.starts, live.nullable) = (live.starts | starts, live.nullable | nullable);
            live.covers = live.covers | self.symbols.get(symbol).map_or(W::EMPTY, |own| own.covers);
            if let Some(next) = step.to.filter(|_| step.kind == OrderKind::Simple) {
                live.covers = live.covers | self.state(next).covers;
            }
        }
        self.state_ids[state] = self.states.next_id();
        self.states.add(live)
    }
}

impl<W> std::ops::Index<LiveSymbolId> for Filter<'_, W> {
    type Output = LiveSymbol<W>;

    #[inline]
    fn index(&self, id: LiveSymbolId) -> &LiveSymbol<W> {
        &self.symbols[id]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::tables::testing::Fixture;

    /// The starts and the cover of `name`, if it is live in a sentence of these words.
    fn live(rules: &str, words: &[&str], name: &str) -> Option<(u64, u64)> {
        let fixture = Fixture::new(&format!("{rules}\na -> \"a\"\nb -> \"b\"\nc -> \"c\""));
        let mut filter = Filter::<u64>::new(&fixture.grammar, &fixture.tables);
        filter.start(&fixture.lattice(&words.join(" ")));
        filter.find(fixture.symbol(name)).map(|id| (filter[id].starts, filter[id].covers))
    }

    #[test]
    fn a_rule_needs_its_required_daughters_and_enough_words() {
        assert_eq!(live("s -> a, c", &["a", "b"], "s"), None);
        assert_eq!(live("s -> a, a, b", &["a", "b"], "s"), None);
        assert_eq!(live("s -> a, c*", &["a", "b"], "s"), Some((0b01, 0b01)));
    }

    #[test]
    fn a_mother_starts_only_where_a_daughter_can_that_may_be_first() {
        assert_eq!(live("s -> a, b", &["a", "c", "b"], "s"), Some((0b101, 0b101)));
        assert_eq!(live("s -> a, b; 2 < 1", &["a", "c", "b"], "s"), Some((0b100, 0b101)));
    }
}
