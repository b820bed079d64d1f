//! Turns the rules that a sentence's words can use into a grammar without features.
//!
//! It applies each rule to each category that the words give rise to, without regard to where they
//! stand. Each category and each dotted rule that comes of that is a nonterminal. So is each set of
//! copies that a repeated daughter can have, so that the rules which take such a set share it.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::geometry::{RelativePosition, RelativePositions, UNBOUNDED, runs_with};
use super::moves::{Action, ActionsId, GroundItem, Move, Moves, Offer, Outcome};
use crate::compile::analysis::Symbol;
use crate::grammar::model::Repeat;
use crate::parse::budget::{ATTEMPT, Budget, Settings};
use crate::parse::chart::edges::Head;
use crate::parse::chart::filter::Filter;
use crate::parse::chart::stepper::Stepper;
use crate::parse::chart::structures::{Sought, StructureId, Structures};
use crate::parse::chart::word_set::WordSet;
use crate::parse::forest::{EdgeId, LinkSource, NodeKind, Outline, Packed};
use crate::parse::outcome::Obstacle;
use crate::parse::tables::{Cost, Id, IdVec, OrderKind, StateId, StepId, Weights, ids};
use crate::parse::words::Lattice;

/// The most nonterminals. A grammar whose features have a few values each stays far below this.
/// Past it, the features most likely record the phrase itself, and prediction does better.
const MAX_NONTERMINALS: usize = 4096;
/// The most steps that may lie between a word and a category. Categories that grow without end,
/// such as ever longer lists, reach this long before there are too many of them.
const MAX_DEPTH: u8 = 96;

ids! { Nonterminal }

/// The nonterminal whose one edge has all parses.
pub(super) const ROOT: Nonterminal = Nonterminal(0);
/// The stored node that stands for every rule which has found nothing yet.
const BEGINNING: EdgeId = EdgeId(0);

/// One sentence to parse.
#[derive(Clone, Copy)]
pub(crate) struct SentenceJob<'a> {
    pub lattice: &'a Lattice,
    pub settings: &'a Settings,
    /// There are none if the grammar has no factor, or if only the count is wanted.
    pub weights: Option<&'a Weights>,
}

/// What a production is made of on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Edges(Nonterminal),
    /// An edge that covers no word. The forest stores it, with its links.
    Empty(EdgeId),
    /// A repeated daughter takes no more copies.
    Absent,
}

impl Part {
    pub fn nonterminal(self) -> Option<Nonterminal> {
        if let Self::Edges(id) = self { Some(id) } else { None }
    }
}

/// One step of a rule, from one dotted rule and one category. One part at least has words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GroundRule {
    pub mother: Nonterminal,
    /// What the rule has found so far, and the daughter.
    pub left: Part,
    pub right: Part,
    /// Where the daughter may lie to what is found.
    pub positions: RelativePositions,
    pub cost: Cost,
    /// The most runs of the daughter, and of the result.
    pub right_runs: u8,
    pub runs: u8,
    pub on_right: ActionsId,
    pub on_result: ActionsId,
    /// What a link says of the step.
    pub rule: u32,
    pub dot: u8,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct NonterminalLabel {
    /// `None` for the root, and for the classes of daughters that the binary grammar adds.
    pub kind: Option<NodeKind>,
    /// The symbol of a passive edge, or else that of the rule's mother.
    pub symbol: Symbol,
}

/// A word, or an entry of several words, with all its readings of one category.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terminal {
    pub nonterminal: Nonterminal,
    pub words: u64,
    /// The stored node that has the readings as its links.
    pub node: EdgeId,
}

/// The grammar of one sentence.
#[derive(Debug, Default)]
pub(super) struct Ground {
    pub labels: IdVec<Nonterminal, NonterminalLabel>,
    pub productions: Vec<GroundRule>,
    pub terminals: Vec<Terminal>,
}

/// An item that has been found, with how many steps it took from the words.
#[derive(Clone, Copy)]
struct Found {
    item: GroundItem,
    part: Part,
    depth: u8,
}

/// An active item that waits for a daughter.
#[derive(Clone, Copy)]
struct Seeker {
    step: StepId,
    structure: StructureId,
    /// `Absent` stands for every edge that has this structure among the copies of a daughter.
    part: Part,
    depth: u8,
}

/// A copy of a repeated daughter: its nonterminal, its most runs, and what is done to it.
type Copy = (Nonterminal, u8, ActionsId);

/// How copies change the structure of an edge: from which, to which, and by what copy. The
/// structures are numbered from 0, so rules that do the same with their copies have equal tables.
type CopyTable = Vec<(usize, usize, Copy)>;

struct Grounder<'a, 'g> {
    task: SentenceJob<'a>,
    stepper: &'a mut Stepper<'g>,
    filter: &'a Filter<'g, u64>,
    moves: &'a mut Moves,
    budget: &'a mut Budget,
    ground: Ground,
    forest: Packed,
    /// By an item and whether it has words.
    parts: FxHashMap<(GroundItem, bool), Part>,
    agenda: Vec<Found>,
    /// For each symbol, the passive items that have it and the active ones that seek it.
    by_symbol: FxHashMap<Symbol, (Vec<Found>, Vec<Seeker>)>,
    /// For each structure that an edge can have while it takes copies, those that one more gives.
    copies: IndexMap<(StepId, StructureId), Vec<(StructureId, Copy)>, FxBuildHasher>,
    /// The active items whose dot is at a repeated daughter.
    repeaters: Vec<Seeker>,
}

/// The grammar of a sentence, and a forest with the nodes that its terminals and empty parts name.
pub(super) fn ground<'g>(
    task: SentenceJob,
    stepper: &mut Stepper<'g>,
    filter: &mut Filter<'g, u64>,
    moves: &mut Moves,
    budget: &mut Budget,
) -> Outcome<(Ground, Packed)> {
    let beginnings = beginnings(task, stepper, filter, moves)?;
    let (ground, forest, parts, agenda, by_symbol, copies, repeaters) = Default::default();
    let mut this = Grounder {
        task,
        stepper,
        filter,
        moves,
        budget,
        ground,
        forest,
        parts,
        agenda,
        by_symbol,
        copies,
        repeaters,
    };
    this.ground.labels.push(NonterminalLabel { kind: None, symbol: Symbol::ANY });
    this.forest.add_node(Outline::span(0, 0, NodeKind::Active));
    for state in beginnings {
        if let Some(structure) = this.stepper.beginning(state)? {
            let item = GroundItem { head: Head::active(state), structure, is_hidden: false };
            this.file_active(Found { item, part: Part::Empty(BEGINNING), depth: 0 })?;
        }
    }
    let made = this.scan()?;
    for next in 0.. {
        let Some(&found) = this.agenda.get(next) else { break };
        match found.item.head.is_passive() {
            true => this.file_passive(found)?,
            false => this.file_active(found)?,
        }
    }
    this.add_sets_of_copies()?;
    for (node, made) in made.into_iter().zip(&task.lattice.made) {
        node.into_iter().for_each(|node| this.forest.graft(node, made));
    }
    Ok((this.ground, this.forest))
}

/// The states in which those rules begin that the words can feed and that the start can reach.
/// Only these rules decide whether the sentence is parsed bottom-up.
fn beginnings<'g>(
    SentenceJob { lattice, settings, .. }: SentenceJob,
    stepper: &Stepper<'g>,
    filter: &mut Filter<'g, u64>,
    moves: &mut Moves,
) -> Outcome<Vec<StateId>> {
    let Structures { grammar, tables, .. } = stepper.structures;
    filter.start(lattice);
    let (automaton, root) = (&tables.automaton, tables.root_step());
    let (mut states, mut symbols) = (Vec::new(), vec![root.symbol]);
    if settings.seeks_everything {
        symbols.extend(filter.symbols().map(|live| filter[live].symbol));
    }
    let mut seen = FixedBitSet::with_capacity(grammar.backbone.symbol_count());
    let (mut has_free_order, mut general, mut pending) = (false, Vec::new(), Vec::new());
    while let Some(symbol) = symbols.pop() {
        if seen.put(symbol.index()) {
            continue;
        }
        symbols.extend(tables.instances(grammar, symbol));
        pending
            .extend(automaton.beginnings[symbol.index()].iter().filter(|&&it| filter.is_live(it)));
        states.extend(&pending);
        while let Some(state) = pending.pop() {
            for &id in automaton.exits(state).iter().filter(|&&id| filter.has_step(id)) {
                let step = &automaton.steps[id];
                // Two daughters that leave no gap stand side by side, in one order or the other.
                let may_leave_gaps =
                    step.kind == OrderKind::Simple && (!step.contiguous || step.dot > 1);
                has_free_order |= may_leave_gaps || step.kind == OrderKind::General;
                general.extend((step.kind == OrderKind::General).then_some(id));
                symbols.push(step.symbol);
                pending.extend(step.to);
            }
        }
    }
    if !has_free_order {
        return Err(Obstacle::FixedOrder.into());
    }
    // An HPSG sign records the whole phrase in its semantics, so the categories would never end.
    let mut rules =
        states.iter().map(|&state| &tables.rules[automaton.states[state].rule as usize]);
    if rules.any(|rule| rule.variables.as_ref().is_some_and(|it| it.keeps_mother)) {
        return Err(Obstacle::Categories.into());
    }
    for step in general {
        moves.geometry(stepper, step)?;
        let step = &automaton.steps[step];
        if step.repeat == Repeat::Splice && lattice.has_lexical_constraints(&grammar.model) {
            return Err(Obstacle::LexicalConstraints(step.rule).into());
        }
    }
    states.extend((!settings.seeks_everything).then_some(root.from));
    Ok(states)
}

impl Grounder<'_, '_> {
    /// Adds the words. It gives the node of each class of readings that word rules have made.
    fn scan(&mut self) -> Outcome<Vec<Option<EdgeId>>> {
        let (lattice, grammar) = (self.task.lattice, self.stepper.structures.grammar);
        let mut nodes = FxHashMap::default();
        let mut node_of = |this: &mut Self, symbol, structure, start: usize, size: usize| {
            let item = GroundItem { head: Head::passive(symbol), structure, is_hidden: false };
            Outcome::Ok(match this.part(item, size > 0, 0)? {
                Part::Edges(nonterminal) => {
                    let words = u64::range(start, start + size);
                    *nodes.entry((nonterminal, words)).or_insert_with(|| {
                        let node = this.forest.add_node(Outline::span(
                            start,
                            size,
                            item.head.node_kind(structure),
                        ));
                        this.ground.terminals.push(Terminal { nonterminal, words, node });
                        node
                    })
                }
                Part::Empty(node) => node,
                Part::Absent => BEGINNING,
            })
        };
        for placed in &lattice.lexemes {
            if let Some(structure) = self.stepper.structure_of_lexeme(placed.lexeme)? {
                let (lexeme, start) = (placed.lexeme, placed.start);
                let node = node_of(self, lexeme.symbol(grammar), structure, start, placed.size)?;
                self.forest.add_link(node, LinkSource::Words { lexeme, start });
            }
        }
        let made = lattice.made.iter().map(|made| {
            let structure = self.stepper.structure_of_class(&made.class)?;
            structure.map(|it| node_of(self, made.symbol, it, made.position, made.size)).transpose()
        });
        made.collect()
    }

    fn add_nonterminal(&mut self, kind: NodeKind, symbol: Symbol) -> Outcome<Nonterminal> {
        match self.ground.labels.len() < MAX_NONTERMINALS {
            true => Ok(self.ground.labels.add(NonterminalLabel { kind: Some(kind), symbol })),
            false => Err(Obstacle::Categories.into()),
        }
    }

    /// The nonterminal or the stored node of an item. A new item goes on the agenda.
    fn part(&mut self, item: GroundItem, has_words: bool, depth: u8) -> Outcome<Part> {
        if let Some(&known) = self.parts.get(&(item, has_words)) {
            return Ok(known);
        }
        if depth > MAX_DEPTH || self.agenda.len() > 2 * MAX_NONTERMINALS {
            return Err(Obstacle::Categories.into());
        }
        let (kind, symbol) =
            (item.head.node_kind(item.structure), item.head.mother(self.stepper.structures.tables));
        let part = match has_words {
            true => Part::Edges(self.add_nonterminal(kind, symbol)?),
            false => Part::Empty(self.forest.add_node(Outline::span(0, 0, kind))),
        };
        self.parts.insert((item, has_words), part);
        self.agenda.push(Found { item, part, depth });
        Ok(part)
    }

    fn file_passive(&mut self, found: Found) -> Outcome {
        let symbol = found.item.head.symbol();
        let is_category = self.stepper.structures.grammar.backbone.words(symbol).is_none();
        if self.task.settings.seeks_everything && is_category && found.part.nonterminal().is_some()
        {
            let on_right = self.moves.actions.intern(&[Action::CloseFragment]);
            let plain = GroundRule::plain(ROOT, Part::Empty(BEGINNING), found.part);
            self.ground.productions.push(GroundRule { on_right, ..plain });
        }
        let untyped = (is_category && symbol != Symbol::ANY).then_some(Symbol::ANY);
        for symbol in [symbol].into_iter().chain(untyped) {
            let (passives, seekers) = self.by_symbol.entry(symbol).or_default();
            passives.push(found);
            seekers.clone().into_iter().try_for_each(|seeker| self.meet(seeker, found))?;
        }
        Ok(())
    }

    fn file_active(&mut self, Found { item, part, depth }: Found) -> Outcome {
        let (automaton, filter) = (&self.stepper.structures.tables.automaton, self.filter);
        let root = self.stepper.structures.tables.root_step().from;
        let is_live = |&&id: &&StepId| filter.has_step(id) || item.head.state() == root;
        for &id in automaton.exits(item.head.state()).iter().filter(is_live) {
            let step = &automaton.steps[id];
            let seeker = Seeker { step: id, structure: item.structure, part, depth };
            let sought = self.stepper.sought(step, item.structure)?;
            if (matches!(step.repeat, Repeat::Optional | Repeat::Star) || sought == Sought::ListEnd)
                && let Some(stop) = self.moves.find(self.stepper, id, item.structure, None)?
            {
                self.produce(seeker, Part::Absent, stop, depth)?;
            }
            if matches!(step.repeat, Repeat::Star | Repeat::Plus) {
                self.repeaters.push(seeker);
                self.seek_copies(Seeker { part: Part::Absent, ..seeker })?;
            } else {
                self.seek(seeker)?;
            }
        }
        Ok(())
    }

    fn seek(&mut self, seeker: Seeker) -> Outcome {
        let step = &self.stepper.structures.tables.automaton.steps[seeker.step];
        match self.stepper.sought(step, seeker.structure)? {
            Sought::Daughter(symbol, _) => {
                let (passives, seekers) = self.by_symbol.entry(symbol).or_default();
                seekers.push(seeker);
                passives.clone().into_iter().try_for_each(|found| self.meet(seeker, found))
            }
            // Prediction reports this if a parse can get to the rule.
            Sought::UnknownList => Err(Obstacle::UnknownList(step.rule).into()),
            Sought::ListEnd | Sought::Nothing => Ok(()),
        }
    }

    fn seek_copies(&mut self, seeker: Seeker) -> Outcome {
        if self.copies.contains_key(&(seeker.step, seeker.structure)) {
            return Ok(());
        }
        if seeker.depth > MAX_DEPTH || self.copies.len() > MAX_NONTERMINALS {
            return Err(Obstacle::Categories.into());
        }
        self.copies.insert((seeker.step, seeker.structure), Vec::new());
        self.seek(seeker)
    }

    /// Offers a passive item to an active one.
    fn meet(&mut self, seeker: Seeker, found: Found) -> Outcome {
        self.budget.spend(ATTEMPT / 4, || 0)?;
        let step = &self.stepper.structures.tables.automaton.steps[seeker.step];
        let offer = Offer { item: found.item, has_words: found.part.nonterminal().is_some() };
        if !offer.has_words && !matches!(step.repeat, Repeat::Once | Repeat::Splice) {
            return Ok(());
        }
        let taken = self.moves.find(self.stepper, seeker.step, seeker.structure, Some(offer))?;
        let (Some(taken), depth) = (taken, seeker.depth.max(found.depth) + 1) else {
            return Ok(());
        };
        let (Part::Absent, Part::Edges(copy)) = (seeker.part, found.part) else {
            return self.produce(seeker, found.part, taken, depth);
        };
        // The productions for copies are made at the end, when all of them are known.
        let structure = taken.item.structure;
        self.copies[&(seeker.step, seeker.structure)]
            .push((structure, (copy, taken.runs, taken.on_node)));
        if let Some(stop) = self.moves.find(self.stepper, seeker.step, structure, None)? {
            self.part(stop.item, true, depth)?;
        }
        self.seek_copies(Seeker { structure, depth, ..seeker })
    }

    /// Adds the productions by which `seeker` makes a move with the daughter `right`.
    fn produce(&mut self, seeker: Seeker, right: Part, taken: Move, depth: u8) -> Outcome {
        self.budget.spend(4 * ATTEMPT, || 0)?;
        let (tables, left) = (self.stepper.structures.tables, seeker.part);
        let (step, geometry) =
            (&tables.automaton.steps[seeker.step], self.moves.geometry(self.stepper, seeker.step)?);
        let (rule, dot, is_root) = (step.rule, step.written, step.rule as usize == tables.root());
        let [has_left, has_right] = [left, right].map(|part| part.nonterminal().is_some());
        if has_right && !has_left && geometry.follows_twin || is_root && !has_right {
            return Ok(());
        }
        let result = if is_root {
            Part::Edges(ROOT)
        } else {
            self.part(taken.item, has_left || has_right, depth)?
        };
        let mother = match (result, left) {
            (Part::Edges(mother), _) => mother,
            (Part::Empty(node), Part::Empty(active)) => {
                let daughter =
                    if let Part::Empty(daughter) = right { Some(daughter) } else { None };
                self.forest.add_link(node, LinkSource::Step { rule, dot, active, daughter });
                return Ok(());
            }
            _ => return Ok(()),
        };
        let (is_finished, bounds) = (taken.item.head.is_passive(), self.task.settings.gaps);
        let is_member = step.repeat == Repeat::Splice && right != Part::Absent;
        let runs = if is_member { UNBOUNDED } else { geometry.result_runs };
        let weight = self.task.weights.filter(|_| is_finished && !is_root);
        let weight = weight.map_or(Cost::ZERO, |weights| weights.rules[rule as usize].own);
        let production = GroundRule {
            cost: weight,
            right_runs: taken.runs.min(geometry.token_runs),
            runs: runs.min(runs_with(if is_finished {
                bounds.phrases
            } else {
                bounds.active_edges
            })),
            on_right: self.moves.in_sequence(taken.on_node, taken.on_token),
            on_result: taken.on_result,
            rule,
            dot,
            ..GroundRule::plain(mother, left, right)
        };
        if !(has_left && has_right) {
            self.ground.productions.push(production);
        } else if self.task.weights.is_some() {
            let priced = geometry.positions.iter();
            let priced = priced.map(|&(positions, cost)| GroundRule {
                positions,
                cost: weight + cost,
                ..production
            });
            self.ground.productions.extend(priced);
        } else {
            let is_allowed = |&position: &RelativePosition| {
                geometry.positions.iter().any(|it| it.0.has(position))
            };
            let allowed = RelativePosition::ALL.into_iter().filter(is_allowed);
            let positions = allowed.fold(RelativePositions::default(), RelativePositions::with);
            self.ground.productions.push(GroundRule { positions, ..production });
        }
        Ok(())
    }

    /// Lets each edge whose dot is at a repeated daughter take a whole set of copies at once.
    fn add_sets_of_copies(&mut self) -> Outcome {
        let mut known = FxHashMap::<CopyTable, Vec<Option<Nonterminal>>>::default();
        for seeker in std::mem::take(&mut self.repeaters) {
            let (mut structures, mut table) = (vec![seeker.structure], CopyTable::new());
            for from in 0.. {
                let Some(&structure) = structures.get(from) else { break };
                for &(after, copy) in &self.copies[&(seeker.step, structure)] {
                    let to = structures.iter().position(|&known| known == after);
                    table.push((from, to.unwrap_or(structures.len()), copy));
                    structures.extend(to.is_none().then_some(after));
                }
                self.budget.spend(table.len() + structures.len().pow(2), || 0)?;
            }
            if !known.contains_key(&table) {
                let symbol = self.stepper.structures.tables.automaton.steps[seeker.step].mother;
                known.insert(table.clone(), self.sets_of_copies(&table, structures.len(), symbol)?);
            }
            for (&structure, sets) in structures.iter().zip(&known[&table]) {
                if let Some(sets) = *sets
                    && let Some(stop) =
                        self.moves.find(self.stepper, seeker.step, structure, None)?
                {
                    self.produce(seeker, Part::Edges(sets), Move { runs: UNBOUNDED, ..stop }, 0)?;
                }
            }
        }
        Ok(())
    }

    /// For each of the `count` structures of a table, the sets of copies that lead to it.
    ///
    /// A set grows by a copy that starts before all others, so each set is built in one way. The
    /// order in which copies are unified makes no difference.
    fn sets_of_copies(
        &mut self,
        table: &CopyTable,
        count: usize,
        symbol: Symbol,
    ) -> Outcome<Vec<Option<Nonterminal>>> {
        let mut sets = vec![None; count];
        for &(_, to, _) in table {
            if sets[to].is_none() {
                sets[to] = Some(self.add_nonterminal(NodeKind::Copies, symbol)?);
            }
        }
        let (positions, runs) = (
            RelativePositions::STARTS_LATER.reversed(),
            runs_with(self.task.settings.gaps.active_edges),
        );
        for &(from, to, (copy, right_runs, on_right)) in table {
            let alone = (from == 0).then_some(Part::Empty(BEGINNING));
            for left in alone.into_iter().chain(sets[from].map(Part::Edges)) {
                let plain =
                    GroundRule::plain(sets[to].unwrap_or(Id::NONE), left, Part::Edges(copy));
                self.ground.productions.push(GroundRule {
                    positions,
                    right_runs,
                    runs,
                    on_right,
                    ..plain
                });
            }
        }
        Ok(sets)
    }
}

impl GroundRule {
    /// One that asks for nothing and costs nothing.
    fn plain(mother: Nonterminal, left: Part, right: Part) -> Self {
        let (cost, on_right, on_result, rule, dot) = Default::default();
        let (positions, right_runs, runs) = (RelativePositions::ALL, UNBOUNDED, UNBOUNDED);
        Self {
            mother,
            left,
            right,
            positions,
            cost,
            right_runs,
            runs,
            on_right,
            on_result,
            rule,
            dot,
        }
    }
}
