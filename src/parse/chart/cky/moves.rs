//! What a step does to categories, and what it has to do about order, whatever the words are.
//!
//! Nothing here depends on a sentence, so a parser keeps it from one to the next.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::geometry::{Geometry, TokenCheck, UNBOUNDED};
use crate::base::sort::SortDyn;
use crate::compile::analysis::Symbol;
use crate::grammar::features::{FeatureWorkspace, MatchVerdict, NodeId};
use crate::grammar::model::{Repeat, Term, TypeId};
use crate::parse::budget::Halt;
use crate::parse::chart::edges::Head;
use crate::parse::chart::interner::Interner;
use crate::parse::chart::stepper::{Stepper, completes, target};
use crate::parse::chart::structures::{StructureId, Structures};
use crate::parse::outcome::Obstacle;
use crate::parse::tables::{Candidate, Descriptions, End, OUTER, Scope, StepId, ids};

/// Why a chart is not filled bottom-up after all.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fallback {
    Obstacle(Obstacle),
    /// A limit was reached before there was a chart.
    Halt(Halt),
}

pub(super) type Outcome<T = ()> = Result<T, Fallback>;

impl From<Obstacle> for Fallback {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

impl From<Halt> for Fallback {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

ids! {
    /// A sequence of [`Action`]s. The default is the empty one.
    ActionsId,
    /// A sorted list of constraints, by their numbers.
    ListId,
}

/// An edge without its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GroundItem {
    pub head: Head,
    pub structure: StructureId,
    /// Whether `<{0}, H>` hides the node behind another category.
    pub is_hidden: bool,
}

/// One thing to do to the order state of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// The edge matches one side of a constraint, which is given by its index in [`Moves::instances`].
    Match(u32, End),
    /// The edge is the daughter with this index, or part of it.
    Record(u8),
    Check(TokenCheck),
    /// A domain closes, where these constraints and the global ones hold.
    CloseDomain(ListId),
    /// A fragment ends. The global constraints hold in it, but it has no second position.
    CloseFragment,
    /// The rule has all its daughters, so its own constraints are settled.
    CloseRule,
    /// No constraint can apply to the elements in the edge.
    Forget,
}

/// What an active edge becomes with one daughter, or with no more copies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub item: GroundItem,
    /// The most runs that the node may have.
    pub runs: u8,
    /// What is done to the node, to all copies of the daughter together, and to the result.
    pub on_node: ActionsId,
    pub on_token: ActionsId,
    pub on_result: ActionsId,
}

/// The node that a step is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Offer {
    pub item: GroundItem,
    pub has_words: bool,
}

/// The moves that have been worked out so far.
#[derive(Default)]
pub(crate) struct Moves {
    known: FxHashMap<(StepId, StructureId, Option<Offer>), Option<Move>>,
    geometries: FxHashMap<StepId, Arc<Geometry>>,
    pub(super) actions: Interner<ActionsId, Action>,
    pub(super) lists: Interner<ListId, u32>,
    /// Constraints, each with values for the variables that its sides share. So
    /// `adj[case: ?c] < n[case: ?c]` is one instance for each case, and each side can be matched alone.
    pub(super) instances: IndexSet<(u32, SmallVec<[TypeId; 2]>), FxBuildHasher>,
}

/// A node or a domain, with its category if a description needs that.
type Element = (Symbol, Option<NodeId>);

impl Moves {
    pub fn bytes(&self) -> usize {
        self.known.len() * 96 + self.actions.bytes()
    }

    pub(super) fn geometry(&mut self, stepper: &Stepper, id: StepId) -> Outcome<Arc<Geometry>> {
        if let Some(known) = self.geometries.get(&id) {
            return Ok(known.clone());
        }
        let Structures { grammar, tables, .. } = stepper.structures;
        let geometry = Arc::new(Geometry::of(grammar, tables, &tables.automaton.steps[id])?);
        Ok(self.geometries.entry(id).or_insert(geometry).clone())
    }

    pub(super) fn in_sequence(&mut self, first: ActionsId, second: ActionsId) -> ActionsId {
        match [first, second].map(|id| self.actions.get(id)) {
            [_, []] => first,
            [[], _] => second,
            both => self.actions.intern(&both.concat()),
        }
    }

    /// What an edge with the structure `active` becomes by a step, unless its categories clash.
    #[inline]
    pub(super) fn find(
        &mut self,
        stepper: &mut Stepper,
        id: StepId,
        active: StructureId,
        offer: Option<Offer>,
    ) -> Outcome<Option<Move>> {
        if offer.is_some_and(|it| !stepper.structures.may_unify(active, it.item.structure)) {
            return Ok(None);
        }
        if let Some(&known) = self.known.get(&(id, active, offer)) {
            return Ok(known);
        }
        let found = self.work_out(stepper, id, active, offer)?;
        self.known.insert((id, active, offer), found);
        Ok(found)
    }

    /// This follows `order::Order`, which does the same for edges that have their words.
    fn work_out(
        &mut self,
        stepper: &mut Stepper,
        id: StepId,
        active: StructureId,
        offer: Option<Offer>,
    ) -> Outcome<Option<Move>> {
        let Structures { grammar, tables, .. } = stepper.structures;
        let (step, geometry) = (&tables.automaton.steps[id], self.geometry(stepper, id)?);
        let (plan, descriptions) = (&tables.rules[step.rule as usize].plan, &tables.descriptions);
        let (taking, passive) = (offer.is_some(), offer.map(|it| it.item.structure));
        let (head, is_complete) = (Head::after(step, taking), completes(step, taking));
        let (structure, node) = if plan.as_ref().is_some_and(|plan| plan.needs_nodes) {
            let (structures, too_large) = (&mut stepper.structures, |_| Halt::TooLarge(step.rule));
            let advanced = structures.advance_in_place(active, passive, is_complete);
            let Some(node) = advanced.map_err(too_large)? else { return Ok(None) };
            structures.unifier.workspace.mark_open(&structures.unifier.roots);
            (structures.store(target(step, taking)).map_err(too_large)?, node)
        } else {
            let Some(after) = stepper.structure_after(step, active, passive)? else {
                return Ok(None);
            };
            stepper.structures.unifier.domains.clear();
            (after, None)
        };
        let (item, runs) = (GroundItem { head, structure, is_hidden: false }, geometry.copy_runs);
        let Some(plan) = plan else {
            let (on_node, none) = (self.actions.intern(&[Action::Forget]), ActionsId::default());
            return Ok(Some(Move { item, runs, on_node, on_token: none, on_result: none }));
        };

        let (rule, d) = (tables.rule(&grammar.model, step.rule as usize), usize::from(step.dot));
        let (own, unifier) = (&plan.daughters[d], &mut stepper.structures.unifier);
        let scope = |number: u8| &plan.scopes[usize::from(number)];
        let workspace = &mut unifier.workspace;
        let mut list =
            Actions { moves: self, descriptions, workspace, rule: step.rule, all: Vec::new() };
        let category_of = |scope: &Scope, node| {
            let &(index, symbol, _) = scope.domain.as_ref()?;
            Some((symbol, unifier.domains.get(index).copied().flatten().or(node)))
        };

        let is_alone = own.own.is_some() && rule.own_domain(d).is_some();
        let mut compact = UNBOUNDED;
        if let Some(Offer { item, has_words: true }) = offer {
            let element = (item.head.symbol(), node);
            let mut is_sealed = is_alone || rule.daughters[d].compact_copies;
            let mut holding =
                own.own.filter(|_| is_alone).map_or(Vec::new(), |it| scope(it).list().into());
            for (number, certain) in descriptions.compactions(element.0) {
                let compaction = &grammar.model.compactions[number as usize];
                if certain || list.matches(&compaction.description, node)? {
                    is_sealed = true;
                    holding.extend(descriptions.compaction_list(number));
                    compact = if grammar.model.forbids_gaps(compaction.at) { 1 } else { compact };
                }
            }
            if is_sealed {
                list.close_around(Some(element).filter(|_| !item.is_hidden), holding)?;
            }
            if !is_alone && (is_sealed || !item.is_hidden) {
                list.show(Some(element), scope(own.own.unwrap_or(own.scope)))?;
            }
            for &local in &plan.locals {
                list.describe(node, descriptions.local_candidates(grammar, local, element.0))?;
            }
            if geometry.is_recorded && step.repeat == Repeat::Splice {
                list.all.push(Action::Record(step.dot));
            }
        }
        let on_node = list.take();

        if is_complete {
            if let Some(around) = own.own.map(scope) {
                if !is_alone {
                    list.close_domain(around.list().into());
                }
                list.show(category_of(around, node), scope(own.scope))?;
            }
            let mixed = own.mixed.iter();
            list.describe(
                None,
                mixed.map(|&(constraint, end)| Candidate { constraint, end, certain: true }),
            )?;
            list.all.extend(geometry.is_recorded.then_some(Action::Record(step.dot)));
        }
        let on_token = list.take();

        if is_complete {
            list.all.extend(geometry.checks.iter().copied().map(Action::Check));
            let mut inner = own.scope;
            while inner != OUTER && scope(inner).members.ilog2() as usize == d {
                list.close_domain(scope(inner).list().into());
                list.show(category_of(scope(inner), None), scope(scope(inner).parent))?;
                inner = scope(inner).parent;
            }
        }
        if head.is_passive() {
            list.all.push(Action::CloseRule);
            if scope(OUTER).domain.is_some() {
                let mother = unifier.roots.first().copied().filter(|_| plan.needs_nodes);
                list.close_around(Some((head.symbol(), mother)), scope(OUTER).list().into())?;
            }
            if let Some(around) = &plan.masked {
                list.show(category_of(scope(OUTER), None), around)?;
            }
        }
        let item = GroundItem { is_hidden: head.is_passive() && plan.masked.is_some(), ..item };
        Ok(Some(Move { item, runs: runs.min(compact), on_node, on_token, on_result: list.take() }))
    }
}

/// Gathers the actions of one move.
struct Actions<'a, 'g> {
    moves: &'a mut Moves,
    descriptions: &'a Descriptions,
    workspace: &'a mut FeatureWorkspace<'g>,
    rule: u32,
    all: Vec<Action>,
}

impl Actions<'_, '_> {
    fn take(&mut self) -> ActionsId {
        self.moves.actions.intern(&std::mem::take(&mut self.all))
    }

    fn close_domain(&mut self, mut holding: Vec<u32>) {
        holding.sort_dyn();
        self.all.push(Action::CloseDomain(self.moves.lists.intern(&holding)));
    }

    /// Closes the domain of a node, which is one of its elements unless it is hidden.
    fn close_around(&mut self, own: Option<Element>, holding: Vec<u32>) -> Outcome {
        if let (Some((symbol, node)), descriptions) = (own, self.descriptions) {
            let holds = |it| descriptions.constraint(it).everywhere || holding.contains(&it);
            self.describe(node, descriptions.seconds(symbol).filter(|it| holds(it.constraint)))?;
        }
        self.close_domain(holding);
        Ok(())
    }

    /// Whether `description` matches the category at `node`, whatever the rest of the parse adds.
    fn matches(&mut self, description: &Term, node: Option<NodeId>) -> Outcome<bool> {
        match node.map_or(MatchVerdict::No, |node| self.workspace.matches(&[(description, node)])) {
            MatchVerdict::Undecided => Err(Obstacle::Undecided(self.rule).into()),
            verdict => Ok(verdict == MatchVerdict::Yes),
        }
    }

    /// Adds what an element matches of the constraints that `scope` keeps track of.
    fn show(&mut self, element: Option<Element>, scope: &Scope) -> Outcome {
        let (Some((symbol, node)), descriptions) = (element, self.descriptions) else {
            return Ok(());
        };
        let is_tracked = |it: &Candidate| {
            scope.tracks(it.constraint, descriptions.constraint(it.constraint)).is_some()
        };
        self.describe(node, descriptions.candidates(symbol).filter(is_tracked))
    }

    fn describe(
        &mut self,
        node: Option<NodeId>,
        candidates: impl Iterator<Item = Candidate>,
    ) -> Outcome {
        for Candidate { constraint, end, certain } in candidates {
            let watched = self.descriptions.constraint(constraint);
            if let Some(description) = watched.side(end).filter(|_| !certain)
                && !self.matches(description, node)?
            {
                continue;
            }
            let values =
                watched.shared.iter().map(|&variable| self.workspace.matched_atom(variable));
            let values = values.collect::<Option<_>>().ok_or(Obstacle::Undecided(self.rule))?;
            let instance = self.moves.instances.insert_full((constraint, values)).0;
            self.all.push(Action::Match(instance as u32, end));
        }
        Ok(())
    }
}
