//! Makes edges: from words, and by letting an active edge take a daughter (thesis 5.2.2.8).
//!
//! It is told which edges to try together, and knows nothing of goals or indexes.

use rustc_hash::FxHashSet;

use super::agenda::{Agenda, Task};
use super::edges::{Edge, EdgeId, EdgeStore, Head};
use super::filter::{Filter, LiveStepId, LiveSymbolId};
use super::index::EdgeSummary;
use super::lookahead::Lookahead;
use super::order::Fact;
use super::stepper::{Content, OrderId, Stepper, Taken, completes, target};
use super::structures::{Restriction, Sought, StructureId};
use super::trace::{Event, Refusal, Trace};
use super::word_set::WordSet;
use crate::compile::analysis::{Analysed, Symbol};
use crate::parse::budget::{ATTEMPT, Budget, Flow, GapBounds, Halt, Settings};
use crate::parse::forest::LinkSource;
use crate::parse::tables::{Cost, Id, OrderKind, StateId, Step, StepId, Tables};
use crate::parse::words::{Lattice, Made, Placed};

/// How many meetings a debug build remembers, to see that none comes twice.
const MOST_MEETINGS: usize = 1 << 14;

type Verdict = Flow<Option<Refusal>>;

pub(super) struct Completer<'g, W> {
    pub grammar: &'g Analysed,
    pub tables: &'g Tables,
    pub filter: Filter<'g, W>,
    pub stepper: Stepper<'g>,
    pub edges: EdgeStore<W>,
    pub agenda: Agenda,
    pub budget: Budget,
    pub attempts: u64,
    /// The most gaps that the grammar and pruning allow.
    pub gaps: GapBounds,
    pub trace: Trace<W>,
    /// For each rule, its attempts. Empty unless a profile is wanted.
    pub costs: Vec<u64>,
    /// The memory that this sentence takes elsewhere.
    pub other_bytes: usize,
    /// The edge of each of the lattice's classes of readings, if it has one.
    made: Vec<Option<EdgeId>>,
    meetings: FxHashSet<(EdgeId, StepId, EdgeId)>,
}

impl<'g, W: WordSet> Completer<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, shares_atoms: bool) -> Self {
        Self {
            grammar,
            tables,
            filter: Filter::new(grammar, tables),
            stepper: Stepper::new(grammar, tables, shares_atoms),
            edges: EdgeStore::new(tables.has_features),
            agenda: Agenda::default(),
            budget: Budget::default(),
            attempts: 0,
            gaps: GapBounds::default(),
            trace: Trace::new(false),
            costs: Vec::new(),
            other_bytes: 0,
            made: Vec::new(),
            meetings: FxHashSet::default(),
        }
    }

    /// Gets ready for a new sentence.
    pub fn reset(&mut self, settings: &Settings, budget: Budget) {
        (self.budget, self.attempts, self.trace) = (budget, 0, Trace::new(settings.trace));
        let phrases = settings.gaps.phrases.into_iter().chain(self.tables.gaps).min();
        self.gaps = GapBounds { phrases, ..settings.gaps };
        self.costs = vec![0; if settings.profile { self.tables.root() } else { 0 }];
        self.other_bytes = 0;
        self.stepper.reset();
        self.edges.clear();
        self.agenda.clear();
        self.made.clear();
        self.meetings.clear();
    }

    /// Counts one try to add an edge.
    #[inline]
    pub fn attempt(&mut self) -> Flow {
        self.attempts += 1;
        self.spend(ATTEMPT)
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Flow {
        let is_due = self.budget.add_work(work * W::WORK);
        if is_due { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    pub fn check_limits(&mut self) -> Flow {
        self.budget.check(self.bytes())
    }

    /// All the memory that this sentence takes.
    pub fn bytes(&self) -> usize {
        self.edges.bytes() + self.stepper.bytes_since_reset() + self.other_bytes
    }

    /// Notes an attempt by `rule`, if a profile is wanted.
    #[inline]
    fn charge(&mut self, rule: u32) {
        if let Some(attempts) = self.costs.get_mut(rule as usize) {
            *attempts += 1;
        }
    }

    #[inline]
    pub fn lookahead(&mut self) -> Lookahead<'_, 'g, W> {
        Lookahead {
            tables: self.tables,
            gaps: self.gaps.phrases,
            filter: &mut self.filter,
            stepper: &self.stepper,
        }
    }

    /// The symbol and the restricted category of what an edge seeks by a step, if that is live.
    #[inline]
    pub fn sought(
        &mut self,
        step: LiveStepId,
        structure: StructureId,
    ) -> Flow<Option<(LiveSymbolId, Restriction)>> {
        let (live, step) = self.filter.step(step);
        if !step.unifies {
            return Ok(live.symbol.some().map(|symbol| (symbol, Restriction::ANY)));
        }
        Ok(match self.stepper.sought(step, structure)? {
            Sought::Daughter(symbol, restriction) => {
                self.filter.find(symbol).map(|symbol| (symbol, restriction))
            }
            Sought::UnknownList => return Err(Halt::UnknownList(step.rule, step.dot)),
            Sought::ListEnd | Sought::Nothing => None,
        })
    }

    /// Adds the edge of a lexeme.
    pub fn scan(&mut self, Placed { lexeme, start, size }: Placed) -> Flow {
        self.attempt()?;
        let Some(structure) = self.stepper.structure_of_lexeme(lexeme)? else { return Ok(()) };
        let constrained = lexeme.entry().filter(|&entry| {
            let entry = &self.grammar.model.entries[entry as usize];
            !entry.constraints.is_empty() || !entry.preferences.is_empty()
        });
        let order = constrained
            .map_or(OrderId::EMPTY, |entry| self.stepper.orders.intern(&[Fact::Lexical { entry }]));
        let (symbol, words) = (lexeme.symbol(self.grammar), W::range(start, start + size));
        let id = self.lexical_edge(symbol, words, Content { structure, order })?;
        self.edges.link(id, LinkSource::Words { lexeme, start });
        self.trace.note(|| Event::Scan(lexeme, id));
        Ok(())
    }

    /// Adds the edge of a word's readings of one class. It has no link until [`Self::graft`].
    pub fn scan_made(&mut self, Made { position, size, symbol, class, .. }: &Made) -> Flow {
        self.attempt()?;
        let structure = self.stepper.structure_of_class(class)?;
        let order = self.stepper.carrying(class);
        let id = structure.map(|structure| {
            self.lexical_edge(
                *symbol,
                W::range(*position, position + size),
                Content { structure, order },
            )
        });
        let id = id.transpose()?;
        id.into_iter().for_each(|id| self.trace.note(|| Event::Analysis(*position, id)));
        self.made.push(id);
        Ok(())
    }

    /// Tells the filter the categories of the words, which are all the edges so far.
    pub fn look_at_features(&mut self, length: usize) {
        let (structures, edges) = (&mut self.stepper.structures, self.edges.all().iter());
        let class =
            |edge: &Edge<W>| (edge.head.symbol(), structures.check_vector(edge.content.structure));
        let words = Vec::from_iter(
            edges.filter(|it| !it.words.is_empty()).map(|it| (it.words.start(), class(it))),
        );
        self.filter.look_at_features(structures, length, &words);
    }

    /// Gives the forest the readings of the words, now that all edges are there.
    pub fn graft(&mut self, lattice: &Lattice) {
        for (edge, made) in self.made.iter().zip(&lattice.made) {
            edge.iter().for_each(|&edge| self.edges.forest.graft(edge, made));
        }
    }

    /// The passive edge of some words, which is made if it is new. The caller gives it its links.
    fn lexical_edge(&mut self, symbol: Symbol, words: W, content: Content) -> Flow<EdgeId> {
        let edge = Edge { words, head: Head::passive(symbol), content };
        if let Some(known) = self.edges.find(&edge) {
            return Ok(known);
        }
        let id = self.insert(edge, 0)?;
        self.agenda.push(Task { edge: id, needs_goal: false }, 0);
        Ok(id)
    }

    /// Makes the edge in which the rules of `state` begin. It is not put on the agenda.
    pub fn begin(&mut self, state: StateId, structure: StructureId) -> Flow<EdgeId> {
        let (head, content) = (Head::active(state), Content::of(structure));
        self.budget.check_edges(self.edges.all().len() as u64 + 1)?;
        // No step leads to such an edge, so it need not be found again.
        let id = self.edges.push(Edge { words: W::EMPTY, head, content }, 0);
        self.trace.note(|| Event::Begin(id));
        Ok(id)
    }

    /// The summary of an active edge that seeks a daughter by `step`.
    #[inline]
    pub fn summary_of_active(&mut self, id: EdgeId, step: StepId) -> EdgeSummary {
        let step = &self.tables.automaton.steps[step];
        let next = step.to.filter(|_| step.kind == OrderKind::ContextFree);
        let next = next.map(|next| self.filter.state(next)).filter(|next| !next.nullable);
        let ends = next.map_or(!0, |next| next.starts.folded());
        let structure = self.edges[id].content.structure;
        let checks = self.stepper.structures.most_telling_checks(structure);
        EdgeSummary { id, structure, checks, ends }
    }

    /// Tries each active edge with its step and passive edge, if the flag says that they meet.
    ///
    /// Most attempts fail because the next daughter could not follow, or at the quick check. Unless
    /// a trace or a profile has to hear of each, those are only counted. The flag is no filter on
    /// `pairs`, so that all these tests are one branch.
    #[inline(always)]
    pub fn complete_all(
        &mut self,
        pairs: impl Iterator<Item = (bool, EdgeSummary, StepId, EdgeSummary)>,
    ) -> Flow {
        if self.trace.is_on() || !self.costs.is_empty() {
            return pairs.filter(|it| it.0).try_for_each(|(_, active, step, passive)| {
                self.complete(active.id, step, passive.id)
            });
        }
        let mut attempts = 0;
        for (meets, active, step, passive) in pairs {
            attempts += usize::from(meets);
            let clashes = active.checks & passive.checks
                | u64::from(active.ends & passive.ends == 0)
                | u64::from(!meets);
            if clashes == 0
                && self.stepper.structures.may_unify(active.structure, passive.structure)
            {
                self.note_meeting(active.id, step, passive.id);
                self.take(active.id, &self.tables.automaton.steps[step], passive.id)?;
            }
        }
        self.attempts += attempts as u64;
        self.spend(ATTEMPT * attempts)
    }

    #[inline(always)]
    fn note_meeting(&mut self, active: EdgeId, step: StepId, passive: EdgeId) {
        debug_assert!(
            self.meetings.len() == MOST_MEETINGS || self.meetings.insert((active, step, passive)),
            "an active edge meets a passive one at most once"
        );
    }

    /// Tries `passive` as the daughter that `active` seeks by `step`.
    #[inline(never)]
    pub fn complete(&mut self, active: EdgeId, step: StepId, passive: EdgeId) -> Flow {
        self.note_meeting(active, step, passive);
        self.attempt()?;
        let step = &self.tables.automaton.steps[step];
        self.charge(step.rule);
        let structure = |edge: EdgeId| self.edges[edge].content.structure;
        let refusal = match step.unifies
            && !self.stepper.structures.may_unify(structure(active), structure(passive))
        {
            true => Some(Refusal::Features),
            false => self.take(active, step, passive)?,
        };
        if let Some(refusal) = refusal {
            self.trace.note(|| Event::Refusal(active, Some(passive), refusal));
        }
        Ok(())
    }

    /// Moves the dot past a repeated or spliced daughter that takes no more copies.
    pub fn stop_copies(&mut self, active: EdgeId, step: &Step) -> Flow {
        self.attempt()?;
        self.charge(step.rule);
        let (words, to) = (self.edges[active].words, target(step, false));
        let refusal = match self.refuse_words(step, to, words) {
            None => self.each_cut(active, step, None, |this| {
                this.advance_general(active, step, None, words)
            })?,
            refusal => refusal,
        };
        if let Some(refusal) = refusal {
            self.trace.note(|| Event::Refusal(active, None, refusal));
        }
        Ok(())
    }

    /// The bound on the gaps of an edge in state `to`, or else of a passive one.
    #[inline]
    pub fn most_gaps(&self, to: Option<StateId>) -> Option<usize> {
        if to.is_some() { self.gaps.active_edges } else { self.gaps.phrases }
    }

    /// What speaks against an edge over `words`, in state `to` or else passive.
    #[inline]
    fn refuse_words(&mut self, step: &Step, to: Option<StateId>, words: W) -> Option<Refusal> {
        match (to, step.kind) {
            (None, OrderKind::ContextFree) => None,
            (Some(next), OrderKind::ContextFree) => {
                let next = self.filter.state(next);
                (!(next.starts.has(words.end()) || next.nullable || words.is_empty()))
                    .then_some(Refusal::NoRoom)
            }
            (None, _) if step.contiguous => (!words.is_contiguous()).then_some(Refusal::MotherGap),
            _ => self
                .most_gaps(to)
                .filter(|&gaps| words.has_more_gaps_than(gaps))
                .map(|_| Refusal::TooManyGaps),
        }
    }

    #[inline(never)]
    fn take(&mut self, active: EdgeId, step: &Step, passive: EdgeId) -> Verdict {
        let (found, daughter) = (self.edges[active], self.edges[passive]);
        debug_assert!(found.head.state() == step.from && daughter.head.is_passive());
        let structures = [found.content.structure, daughter.content.structure];
        if found.words.overlaps(daughter.words) {
            return Ok(Some(Refusal::Overlap));
        }
        if !daughter.words.stands(step.placement, found.words) {
            return Ok(Some(Refusal::Order));
        }
        if step.compact && !daughter.words.is_contiguous() {
            return Ok(Some(Refusal::DaughterGap));
        }
        let (words, to) = (found.words | daughter.words, target(step, true));
        if let Some(refusal) = self.refuse_words(step, to, words) {
            return Ok(Some(refusal));
        }
        self.each_cut(active, step, Some(passive), |this| {
            if step.kind == OrderKind::General {
                return this.advance_general(active, step, Some(passive), words);
            }
            debug_assert!(
                found.content.order == OrderId::EMPTY,
                "only a general rule has order state"
            );
            match this.stepper.structure_after(step, structures[0], Some(structures[1]))? {
                Some(after) => this.derive(active, step, Some(passive), words, Content::of(after)),
                None => Ok(Some(Refusal::Features)),
            }
        })
    }

    /// Makes a step once for each way in which the appends can cut their lists.
    #[inline(always)]
    fn each_cut(
        &mut self,
        active: EdgeId,
        step: &Step,
        passive: Option<EdgeId>,
        advance: impl Fn(&mut Self) -> Verdict,
    ) -> Verdict {
        if self.grammar.model.appends.is_none() {
            return advance(self);
        }
        let (active, passive) = (
            self.edges[active].content.structure,
            passive.map(|it| self.edges[it].content.structure),
        );
        let mut refusal = Some(Refusal::Features);
        for cut in 0..self.count_cuts(step, active, passive)? {
            refusal = refusal.and(self.with_cut(cut, &advance)?);
        }
        Ok(refusal)
    }

    /// The number of ways in which the appends can cut their lists in a step. It is 1 without any.
    pub fn count_cuts(
        &mut self,
        step: &Step,
        active: StructureId,
        passive: Option<StructureId>,
    ) -> Flow<usize> {
        if self.grammar.model.appends.is_none() || !step.unifies {
            return Ok(1);
        }
        let counted =
            self.stepper.structures.count_cuts(active, passive, completes(step, passive.is_some()));
        let count = counted.map_err(|_| Halt::TooLarge(step.rule))?.ok_or(Halt::Cuts(step.rule))?;
        self.edges.forest.has_cuts |= count > 1;
        // Each way is found by going through those before it.
        self.spend(count * count * ATTEMPT)?;
        Ok(count)
    }

    /// Calls `advance`, in which a step takes the way to cut that has this number.
    pub fn with_cut<T>(&mut self, cut: usize, advance: impl FnOnce(&mut Self) -> T) -> T {
        self.stepper.structures.unifier.cut = cut;
        let advanced = advance(self);
        self.stepper.structures.unifier.cut = 0;
        advanced
    }

    #[inline(never)]
    fn advance_general(
        &mut self,
        active: EdgeId,
        step: &Step,
        passive: Option<EdgeId>,
        words: W,
    ) -> Verdict {
        self.spend(64)?;
        let taken = passive.map(|passive| self.as_daughter(passive));
        let mut refusal = Some(Refusal::Constraint);
        for (content, paid) in
            self.stepper.advance(step, self.edges[active].content, taken, words.extent())?
        {
            let own = self.derive(active, step, passive, words, content)?;
            if own.is_none() && paid != Cost::ZERO {
                let head = Head::after(step, passive.is_some());
                self.edges.charge_last_link(&Edge { words, head, content }, paid);
            }
            refusal = refusal.and(own);
        }
        Ok(refusal)
    }

    pub fn as_daughter(&self, passive: EdgeId) -> Taken {
        let Edge { words, head, content } = self.edges[passive];
        Taken { symbol: head.symbol(), content, extent: words.extent() }
    }

    /// Notes one more way to build an edge, which may be new.
    #[inline]
    fn derive(
        &mut self,
        active: EdgeId,
        step: &Step,
        daughter: Option<EdgeId>,
        words: W,
        content: Content,
    ) -> Verdict {
        let head = Head::after(step, daughter.is_some());
        let edge = Edge { words, head, content };
        let known = self.edges.find(&edge);
        let id = match known {
            Some(id) => id,
            None if !head.is_passive() && self.lookahead().reach(&edge).is_none() => {
                return Ok(Some(Refusal::NoRoom));
            }
            None => self.schedule(edge, step, [Some(active), daughter])?,
        };
        let (rule, dot) = (step.rule, step.written);
        self.edges.link(id, LinkSource::Step { rule, dot, active, daughter });
        self.trace.note(|| Event::Completion {
            active,
            daughter,
            made: id,
            is_new: known.is_none(),
        });
        Ok(None)
    }

    fn schedule(&mut self, edge: Edge<W>, step: &Step, parts: [Option<EdgeId>; 2]) -> Flow<EdgeId> {
        let mut depth = 0;
        if self.tables.has_features {
            let own = u32::from(step.unifies && edge.head.is_passive());
            depth = self.edges.depth_over(edge.words, parts).map_or(0, |below| below + own);
            if depth > self.tables.most_depth {
                return Err(Halt::Growth { rule: step.rule, structure: edge.content.structure.0 });
            }
        }
        // A declared restrictor may be what makes the parse end, so each edge must then fit a goal.
        // The compiler's own restrictor only picks the rules to begin.
        let needs_goal = step.kind != OrderKind::ContextFree
            || self.tables.has_features && self.grammar.model.restrictor.is_some();
        let id = self.insert(edge, depth)?;
        self.agenda.push(Task { edge: id, needs_goal }, depth);
        Ok(id)
    }

    fn insert(&mut self, edge: Edge<W>, depth: u32) -> Flow<EdgeId> {
        self.budget.check_edges(self.edges.all().len() as u64 + 1)?;
        Ok(self.edges.insert(edge, depth))
    }
}
