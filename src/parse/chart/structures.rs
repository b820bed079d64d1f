//! The feature structures of edges, interned, and all that is worked out from them, memoised.
//!
//! Nothing here depends on a sentence, so a parser keeps it from one to the next. No result and no
//! order of edges may depend on the ids.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::interner::Interner;
use super::unifier::{RulePosition, Unifier};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::features::{CheckVector, ClashPaths, Failure, NodeId};
use crate::grammar::model::{FeatureId, Term, TypeId};
use crate::parse::tables::{Id, IdVec, StateId, Tables, ids};
use crate::parse::words::Class;

ids! {
    /// An edge's feature structure.
    StructureId,
    /// The types of a category at the restrictor's paths.
    Restriction,
}

impl StructureId {
    /// That of an edge which needs none.
    pub const PLAIN: Self = Self(0);
}

impl Restriction {
    /// The one that says nothing.
    pub const ANY: Self = Self(0);
}

/// The tag of a passive edge's structure. An active edge's is its state.
const PASSIVE: u32 = u32::MAX;
/// The most numbers in one stored structure.
const MAX_STORED: usize = 1 << 22;

/// The most clashes that are remembered. They count against no limit.
const MOST_CLASHES: usize = 200_000;

/// A structure grew past all bounds.
#[derive(Debug)]
pub(super) struct TooLarge;

/// `None` for a failure that only rules an edge out.
pub(super) fn survive<T>(result: Result<T, Failure>) -> Result<Option<T>, TooLarge> {
    match result {
        Err(Failure::TooLarge) => Err(TooLarge),
        result => Ok(result.ok()),
    }
}

/// A stored structure starts with its tag and its cut. This bit of the cut says that each later
/// number holds two.
const PACKED: u32 = 1 << 31;

/// Halves a stored structure if all its numbers fit in 16 bits, as they nearly always do. Structures
/// are most of what a parser with features keeps, and smaller ones are quicker to hash and to load.
#[inline]
fn pack(run: &mut Vec<u32>) {
    if run[2..].iter().fold(0, |all, number| all | number) >> 16 != 0 {
        return;
    }
    // Loading ignores one number after the last node.
    run.resize(run.len().next_multiple_of(2), 0);
    let half = (run.len() - 2) / 2;
    let (low, high) = run[2..].split_at_mut(half);
    low.iter_mut().zip(&*high).for_each(|(low, high)| *low |= high << 16);
    run.truncate(2 + half);
    run[1] |= PACKED;
}

/// The numbers of a stored structure after its tag and its cut.
#[inline]
fn unpacked<'r>(run: &'r [u32], scratch: &'r mut Vec<u32>) -> &'r [u32] {
    if run[1] & PACKED == 0 {
        return &run[2..];
    }
    scratch.clear();
    scratch.extend(run[2..].iter().map(|both| both & 0xFFFF));
    scratch.extend(run[2..].iter().map(|both| both >> 16));
    scratch
}

/// What an active edge looks for next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sought {
    Daughter(Symbol, Restriction),
    /// Its spliced list has ended.
    ListEnd,
    /// Its spliced list is not known.
    UnknownList,
    /// Nothing can be its next daughter.
    Nothing,
}

/// Where a constant category is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ConstantCategory {
    Entry(u32),
    Mother(u32),
    Word,
}

pub(super) struct Structures<'g> {
    pub grammar: &'g Analysed,
    pub tables: &'g Tables,
    pub unifier: Unifier<'g>,
    stored: Interner<StructureId, u32>,
    /// What a passive structure shows, or what an active one excludes once its `sought` is known.
    vectors: IdVec<StructureId, CheckVector>,
    /// What an active structure seeks, once that is known, and the most telling part of any
    /// structure's vector. Filing an edge reads both, and no more.
    sought: IdVec<StructureId, (Option<Sought>, u64)>,
    restrictions: Interner<Restriction, TypeId>,
    constants: FxHashMap<ConstantCategory, Option<StructureId>>,
    beginnings: IdVec<StateId, Option<Option<StructureId>>>,
    /// What an active structure becomes with a passive one, or `NONE` if the two clash.
    advances: FxHashMap<(StructureId, StructureId), StructureId>,
    /// In a grammar with appends, the number of ways in which a pair can advance.
    cuts: FxHashMap<(StructureId, Option<StructureId>), Option<usize>>,
    /// The pairs that have failed to advance in place.
    clashes: FxHashSet<(StructureId, Option<StructureId>)>,
    /// For a structure under a goal: whether they unify, and what is then known of the next daughter.
    predictions: FxHashMap<(StructureId, Restriction), Option<Restriction>>,
    /// The quick check for the rules that keep their mother.
    clash_paths: ClashPaths,
    /// The structures of the classes of words, by their address. Holding a class keeps that unique.
    classes: FxHashMap<usize, (Arc<Class>, Option<StructureId>)>,
    class_bytes: usize,
    scratch: Vec<u32>,
}

impl<'g> Structures<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, shares_atoms: bool) -> Self {
        let mut unifier = Unifier::new(grammar, tables);
        if shares_atoms {
            unifier.workspace.share_atoms(grammar.model.node_categories());
        }
        Self {
            grammar,
            tables,
            unifier,
            stored: Interner::default(),
            vectors: vec![CheckVector::default()].into(),
            sought: vec![(None, 0)].into(),
            restrictions: Interner::default(),
            constants: FxHashMap::default(),
            beginnings: IdVec::default(),
            advances: FxHashMap::default(),
            cuts: FxHashMap::default(),
            clashes: FxHashSet::default(),
            predictions: FxHashMap::default(),
            clash_paths: ClashPaths::default(),
            classes: FxHashMap::default(),
            class_bytes: 0,
            scratch: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        let memos =
            self.constants.len() + self.advances.len() + self.cuts.len() + self.predictions.len();
        self.stored.bytes()
            + self.restrictions.bytes()
            + self.clash_paths.bytes()
            + self.class_bytes
            + self.stored.len() * 2 * size_of::<CheckVector>()
            + memos * 40
    }

    fn position(&self, state: StateId) -> RulePosition {
        let state = &self.tables.automaton.states[state];
        RulePosition { rule: state.rule as usize, dot: usize::from(state.dot) }
    }

    /// Replaces what is in the workspace by an active edge's structure.
    pub fn load_active(&mut self, id: StructureId) -> RulePosition {
        let run = self.stored.get(id);
        let at = self.position(StateId(run[0]));
        self.unifier.load_active(at, unpacked(run, &mut self.scratch));
        at
    }

    /// Adds a passive edge's structure to the workspace, and gives its category.
    pub fn load_passive(&mut self, id: StructureId) -> NodeId {
        self.unifier.load_passive(unpacked(self.stored.get(id), &mut self.scratch))
    }

    /// Interns the unifier's roots, for an edge in `state` or else a passive one.
    pub fn store(&mut self, state: Option<StateId>) -> Result<StructureId, TooLarge> {
        let Unifier { workspace, roots, cut, .. } = &mut self.unifier;
        self.scratch.clear();
        self.scratch.push(state.map_or(PASSIVE, |state| state.0));
        // Two cuts may break different preferences. The forest has one cost for all links that are
        // alike, so their edges have to differ.
        let has_preferences = self.tables.weights.as_ref().is_some_and(|it| it.has_preferences);
        self.scratch.push(if has_preferences { *cut as u32 } else { 0 });
        workspace.store_with_appends(roots, &mut self.scratch);
        if self.scratch.len() > MAX_STORED {
            return Err(TooLarge);
        }
        pack(&mut self.scratch);
        let id = self.stored.intern(&self.scratch);
        if id == self.vectors.next_id() {
            let shown = state.is_none().then(|| self.tables.quick_check.shown(workspace, roots[0]));
            self.vectors.push(shown.unwrap_or_default());
            self.sought.push((None, self.vectors[id].most_telling()));
        }
        Ok(id)
    }

    /// The structure of a passive edge whose category is just as it is written.
    pub fn constant(&mut self, written: ConstantCategory) -> Result<Option<StructureId>, TooLarge> {
        if let Some(&known) = self.constants.get(&written) {
            return Ok(known);
        }
        let model = &self.grammar.model;
        let id = match written {
            ConstantCategory::Entry(entry) => {
                self.of_category(&model.entries[entry as usize].category, &[])
            }
            ConstantCategory::Mother(rule) => {
                self.of_category(&self.tables.rule(model, rule as usize).mother, &model.forgotten)
            }
            ConstantCategory::Word => self.of_category(&Term::ANY, &[]),
        }?;
        self.constants.insert(written, id);
        Ok(id)
    }

    /// The structure of a passive edge of this category, without the `forgotten` features.
    fn of_category(
        &mut self,
        category: &Term,
        forgotten: &[FeatureId],
    ) -> Result<Option<StructureId>, TooLarge> {
        self.unifier.clear();
        let built = self.unifier.build(category).and_then(|node| {
            self.unifier.roots = vec![node];
            let workspace = &mut self.unifier.workspace;
            self.grammar.model.appends.iter().for_each(|&it| workspace.detach_appends(node, it));
            workspace.check_acyclic(&[node])?;
            workspace.forget(node, forgotten);
            Ok(())
        });
        survive(built)?.map(|()| self.store(None)).transpose()
    }

    /// The structure of a word's readings of one class.
    pub fn of_class(&mut self, class: &Arc<Class>) -> Result<Option<StructureId>, TooLarge> {
        let Some(run) = &class.stored else {
            // If a word rule has forgotten a feature, the category's type must not bring it back.
            let mut forgotten = self.grammar.model.forgotten.clone();
            forgotten.retain(|&id| class.category.own_features().all(|own| own.id != id));
            return self.of_category(&class.category, &forgotten);
        };
        if let Some(&(_, known)) = self.classes.get(&Arc::as_ptr(class).addr()) {
            return Ok(known);
        }
        self.unifier.clear();
        self.unifier.roots = vec![self.unifier.workspace.load_portable(run)];
        let id = Some(self.store(None)?);
        self.class_bytes += class.bytes();
        self.classes.insert(Arc::as_ptr(class).addr(), (class.clone(), id));
        Ok(id)
    }

    /// The structure of the edge in `state`, where a rule begins.
    pub fn beginning(&mut self, state: StateId) -> Result<Option<StructureId>, TooLarge> {
        if let Some(&Some(known)) = self.beginnings.get(state) {
            return Ok(known);
        }
        let begun = self.unifier.begin(self.position(state).rule);
        let id = survive(begun)?.map(|()| self.store(Some(state))).transpose()?;
        self.beginnings.resize(self.tables.automaton.states.len(), None);
        self.beginnings[state] = Some(id);
        Ok(id)
    }

    #[inline]
    pub fn check_vector(&self, id: StructureId) -> CheckVector {
        self.vectors[id]
    }

    #[inline]
    pub fn most_telling_checks(&self, id: StructureId) -> u64 {
        self.sought[id].1
    }

    /// The checks that nothing which unifies with `category` can show.
    pub fn excluded_by(&mut self, category: &Term) -> CheckVector {
        self.unifier.clear();
        let node = self.unifier.build(category);
        let excluded = |node| self.tables.quick_check.excluded(&self.unifier.workspace, node);
        node.map(excluded).unwrap_or_default()
    }

    /// Whether the quick check lets the two through.
    #[inline]
    pub fn may_unify(&self, active: StructureId, passive: StructureId) -> bool {
        !self.vectors[active].overlaps(&self.vectors[passive])
    }

    /// The structure of the edge in `to` that `active` becomes, with `passive` if that is not plain.
    pub fn advance(
        &mut self,
        active: StructureId,
        passive: StructureId,
        complete: bool,
        to: Option<StateId>,
    ) -> Result<Option<StructureId>, TooLarge> {
        let is_first_cut = self.unifier.cut == 0;
        if let Some(&known) = self.advances.get(&(active, passive)).filter(|_| is_first_cut) {
            return Ok(known.some());
        }
        let numbers = [active.index(), passive.index()];
        if self.clash_paths.refuses(&mut self.unifier.workspace.types, numbers) {
            return Ok(None);
        }
        let (at, node, described) = self.load_pair(active, passive);
        let workspace = &mut self.unifier.workspace;
        if described.is_some_and(|nodes| self.clash_paths.refuses_nodes(workspace, numbers, nodes))
        {
            return Ok(None);
        }
        let id = survive(self.unifier.advance(at, node, complete, false))?
            .map(|()| self.store(to))
            .transpose()?;
        if id.is_none()
            && described.is_some()
            && self.clash_paths.is_learning()
            && let (.., Some(nodes)) = self.load_pair(active, passive)
        {
            self.clash_paths.learn(&mut self.unifier.workspace, nodes);
        }
        if is_first_cut {
            self.advances.insert((active, passive), id.unwrap_or(Id::NONE));
        }
        Ok(id)
    }

    /// The number of ways in which the appends can cut their lists when `active` advances, unless
    /// they are too many to try.
    pub fn count_cuts(
        &mut self,
        active: StructureId,
        passive: Option<StructureId>,
        complete: bool,
    ) -> Result<Option<usize>, TooLarge> {
        if let Some(&known) = self.cuts.get(&(active, passive)) {
            return Ok(known);
        }
        let at = self.load_active(active);
        let node = passive.map(|passive| self.load_passive(passive));
        let count = survive(self.unifier.count_cuts(at, node, complete))?.unwrap_or(Some(0));
        self.cuts.insert((active, passive), count);
        Ok(count)
    }

    /// Loads an active edge and its daughter, and gives the dot and the daughter's node. If the rule
    /// keeps its mother, it also gives the two nodes that are to be unified.
    #[inline]
    fn load_pair(
        &mut self,
        active: StructureId,
        passive: StructureId,
    ) -> (RulePosition, Option<NodeId>, Option<[NodeId; 2]>) {
        let at = self.load_active(active);
        let node = (passive != StructureId::PLAIN).then(|| self.load_passive(passive));
        let sought = self.unifier.keeps_mother(at).then(|| self.unifier.described_daughter(at));
        (at, node, sought.flatten().zip(node).map(Into::into))
    }

    /// Leaves in the unifier what `active` becomes, and gives the node of `passive`, unless they clash.
    pub fn advance_in_place(
        &mut self,
        active: StructureId,
        passive: Option<StructureId>,
        complete: bool,
    ) -> Result<Option<Option<NodeId>>, TooLarge> {
        if self.clashes.contains(&(active, passive)) {
            return Ok(None);
        }
        let at = self.load_active(active);
        let node = passive.map(|passive| self.load_passive(passive));
        let advanced = survive(self.unifier.advance(at, node, complete, true))?;
        if advanced.is_none() && self.clashes.len() < MOST_CLASHES {
            self.clashes.insert((active, passive));
        }
        Ok(advanced.map(|()| node))
    }

    fn restrict(&mut self, node: NodeId) -> Restriction {
        let mut sample: SmallVec<[_; 8]> =
            self.tables.restrictor.sample(&self.unifier.workspace, node).collect();
        // A goal's symbol says all that a type without relatives does.
        let (signature, top) = (&self.grammar.signature, sample[0]);
        if top.index() < signature.len()
            && self.grammar.backbone.always_matches(&Term::Type(top), signature)
        {
            sample[0] = TypeId::ANY;
        }
        let known = sample.iter().rposition(|&ty| ty != TypeId::ANY).map_or(0, |last| last + 1);
        self.restrictions.intern(&sample[..known])
    }

    /// The node of the daughter that the loaded edge seeks.
    fn next_daughter(&mut self, at: RulePosition) -> Result<NodeId, Failure> {
        let node = self.unifier.workspace.fresh();
        self.unifier.take(at, node).map(|()| node)
    }

    /// What the active edge with this structure looks for. Its step looks for `symbol`.
    #[inline]
    pub fn sought(&mut self, id: StructureId, symbol: Symbol) -> Result<Sought, TooLarge> {
        if let Some(known) = self.sought[id].0 {
            return Ok(known);
        }
        self.find_sought(id, symbol)
    }

    #[inline(never)]
    fn find_sought(&mut self, id: StructureId, symbol: Symbol) -> Result<Sought, TooLarge> {
        let at = self.load_active(id);
        let sought = match self.unifier.rest.map(|rest| self.unifier.workspace.type_of(rest)) {
            Some(TypeId::NIL) => Sought::ListEnd,
            Some(TypeId::ANY) => Sought::UnknownList,
            Some(other) if other != TypeId::CONS => Sought::Nothing,
            _ => survive(self.next_daughter(at))?.map_or(Sought::Nothing, |node| {
                let workspace = &self.unifier.workspace;
                self.vectors[id] = self.tables.quick_check.excluded(workspace, node);
                let own = self
                    .grammar
                    .backbone
                    .symbol_of_type(workspace.types.relative(workspace.type_of(node)));
                Sought::Daughter(
                    if symbol == Symbol::ANY { own } else { symbol },
                    self.restrict(node),
                )
            }),
        };
        self.sought[id] = (Some(sought), self.vectors[id].most_telling());
        Ok(sought)
    }

    /// Whether an edge's mother unifies with `goal`; if so, what they tell of the daughter sought.
    pub fn predict(
        &mut self,
        id: StructureId,
        goal: Restriction,
    ) -> Result<Option<Restriction>, TooLarge> {
        if let Some(&known) = self.predictions.get(&(id, goal)) {
            return Ok(known);
        }
        let predicted = survive(self.unify_with_goal(id, goal))?;
        self.predictions.insert((id, goal), predicted);
        Ok(predicted)
    }

    fn unify_with_goal(
        &mut self,
        id: StructureId,
        goal: Restriction,
    ) -> Result<Restriction, Failure> {
        self.unifier.clear();
        let at = (self.stored.get(id)[0] != PASSIVE).then(|| self.load_active(id));
        let mother = match at {
            Some(at) => {
                let mother = self.unifier.mother(at)?;
                self.unifier.forget(mother);
                mother
            }
            None => self.load_passive(id),
        };
        let sample = self.restrictions.get(goal).iter().copied();
        self.tables.restrictor.impose(&mut self.unifier.workspace, mother, sample)?;
        match at.filter(|_| matches!(self.sought[id].0, Some(Sought::Daughter(..)))) {
            Some(at) => self.next_daughter(at).map(|node| self.restrict(node)),
            None => Ok(Restriction::ANY),
        }
    }

    /// Whether all that unifies with the goal `narrow` unifies with the goal `wide`.
    pub fn subsumes(&self, wide: Restriction, narrow: Restriction) -> bool {
        let (wide, narrow) = (self.restrictions.get(wide), self.restrictions.get(narrow));
        let types = &self.unifier.workspace.types;
        wide.len() <= narrow.len()
            && narrow.iter().zip(wide).all(|(&below, &above)| types.is_subtype(below, above))
    }

    /// The types of a goal that are known, each with the number of its path in the restrictor.
    pub fn known_types(&self, goal: Restriction) -> impl Iterator<Item = (usize, TypeId)> {
        self.restrictions.get(goal).iter().copied().enumerate().filter(|&(_, ty)| ty != TypeId::ANY)
    }
}
