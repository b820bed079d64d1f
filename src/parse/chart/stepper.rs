//! Moves the dot of a general rule: unification, then order. It needs no word sets.

use std::sync::Arc;

use smallvec::SmallVec;

use super::edges::Head;
use super::interner::Interner;
use super::order::{Dot, Element, Extent, Fact, Guesses, NO_NODE, Order, OrderBroken};
use super::structures::{ConstantCategory, Restriction, Sought, StructureId, Structures};
use super::unifier::Unifier;
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::Repeat;
use crate::parse::budget::{Flow, Halt};
use crate::parse::tables::{Cost, LexicalItem, StateId, Step, Tables, ids};
use crate::parse::words::Class;

/// The most matches that one step may guess. Each doubles its edges.
pub(super) const MAX_UNDECIDED: u32 = 12;

ids! {
    /// An edge's order state.
    OrderId,
}

impl OrderId {
    pub const EMPTY: Self = Self(0);
}

/// What an edge has besides its words and its rule or symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Content {
    pub structure: StructureId,
    pub order: OrderId,
}

impl Content {
    /// A structure with no order state.
    #[inline]
    pub fn of(structure: StructureId) -> Self {
        Self { structure, order: OrderId::EMPTY }
    }
}

/// A passive edge that is taken as a daughter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taken {
    pub symbol: Symbol,
    pub content: Content,
    pub extent: Extent,
}

/// The state after `step` has taken a node or, if not `taking`, has stopped taking copies.
/// It is `None` if the rule is then finished.
pub(super) fn target(step: &Step, taking: bool) -> Option<StateId> {
    if completes(step, taking) { step.to } else { Some(step.from) }
}

/// Whether the dot moves past the daughter, which it does not after one of several copies.
pub(super) fn completes(step: &Step, taking: bool) -> bool {
    !taking || matches!(step.repeat, Repeat::Once | Repeat::Optional)
}

pub(super) struct Stepper<'g> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub structures: Structures<'g>,
    pub orders: Interner<OrderId, Fact>,
    /// The classes of this sentence's readings that have lexical constraints, if there are any.
    classes: Option<Arc<Vec<Arc<Class>>>>,
    /// The size of the structures when this sentence began.
    inherited_bytes: usize,
    /// The states of the active edge and of the daughter, once reviewed.
    before: [Vec<Fact>; 2],
    facts: Vec<Fact>,
}

impl<'g> Stepper<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, shares_atoms: bool) -> Self {
        let structures = Structures::new(grammar, tables, shares_atoms);
        Self {
            grammar,
            tables,
            structures,
            orders: Interner::default(),
            classes: None,
            inherited_bytes: 0,
            before: Default::default(),
            facts: Vec::new(),
        }
    }

    /// Gets ready for a new sentence. What is known of features stays.
    pub fn reset(&mut self) {
        self.orders.clear();
        self.classes = None;
        self.inherited_bytes = self.structures.bytes();
    }

    pub fn bytes_since_reset(&self) -> usize {
        self.orders.bytes() + self.structures.bytes() - self.inherited_bytes
    }

    /// The structure of an entry or of words in a rule, unless its category is inconsistent.
    pub fn structure_of_lexeme(&mut self, lexeme: LexicalItem) -> Flow<Option<StructureId>> {
        let written = lexeme.entry().map_or(ConstantCategory::Word, ConstantCategory::Entry);
        match self.tables.has_features {
            true => self
                .structures
                .constant(written)
                .map_err(|_| Halt::TooLarge(self.tables.root() as u32)),
            false => Ok(Some(StructureId::PLAIN)),
        }
    }

    /// The same for the readings of a word that have one class.
    pub fn structure_of_class(&mut self, class: &Arc<Class>) -> Flow<Option<StructureId>> {
        match self.tables.has_features {
            true => self
                .structures
                .of_class(class)
                .map_err(|_| Halt::TooLarge(self.tables.root() as u32)),
            false => Ok(Some(StructureId::PLAIN)),
        }
    }

    /// The order state of a word of `class`.
    pub fn carrying(&mut self, class: &Arc<Class>) -> OrderId {
        if class.constraints.is_empty() && class.preferences.is_empty() {
            return OrderId::EMPTY;
        }
        let classes = Arc::make_mut(self.classes.get_or_insert_default());
        let entry = (self.grammar.model.entries.len() + classes.len()) as u32;
        classes.push(class.clone());
        self.orders.intern(&[Fact::Lexical { entry }])
    }

    /// The structure of the edge in `state`, where rules begin, unless there can be none.
    pub fn beginning(&mut self, state: StateId) -> Flow<Option<StructureId>> {
        let own = &self.tables.automaton.states[state];
        match own.unifies {
            true => self.structures.beginning(state).map_err(|_| Halt::TooLarge(own.rule)),
            false => Ok(Some(StructureId::PLAIN)),
        }
    }

    /// What an edge with `structure` seeks by `step`.
    #[inline]
    pub fn sought(&mut self, step: &Step, structure: StructureId) -> Flow<Sought> {
        if !step.unifies {
            return Ok(Sought::Daughter(step.symbol, Restriction::ANY));
        }
        self.structures.sought(structure, step.symbol).map_err(|_| Halt::TooLarge(step.rule))
    }

    /// What an edge in `state` seeks under a goal's category, unless its mother clashes with that.
    pub fn sought_under(
        &mut self,
        state: StateId,
        structure: StructureId,
        goal: Restriction,
    ) -> Flow<Option<Restriction>> {
        if structure == StructureId::PLAIN {
            return Ok(Some(Restriction::ANY));
        }
        let step = self.tables.automaton.first_step(state);
        match self.sought(step, structure)? {
            Sought::Daughter(_, own) if goal == Restriction::ANY => Ok(Some(own)),
            _ => self.structures.predict(structure, goal).map_err(|_| Halt::TooLarge(step.rule)),
        }
    }

    /// The place of a general step in its rule.
    pub fn dot(&self, step: &Step) -> Option<Dot<'_>> {
        self.dot_with(step, &self.classes)
    }

    fn dot_with<'a>(
        &self,
        step: &Step,
        classes: &'a Option<Arc<Vec<Arc<Class>>>>,
    ) -> Option<Dot<'a>>
    where
        'g: 'a,
    {
        Some(Dot {
            grammar: self.grammar,
            classes: classes.as_deref().map_or(&[], Vec::as_slice),
            descriptions: &self.tables.descriptions,
            rule: self.tables.rule(&self.grammar.model, step.rule as usize),
            plan: self.tables.rules[step.rule as usize].plan.as_ref()?,
            daughter: usize::from(step.dot),
        })
    }

    /// The structure after a step, where the order state holds no nodes.
    #[inline]
    pub fn structure_after(
        &mut self,
        step: &Step,
        active: StructureId,
        passive: Option<StructureId>,
    ) -> Flow<Option<StructureId>> {
        let taking = passive.is_some();
        let after = match target(step, taking) {
            to if step.unifies => self.structures.advance(
                active,
                passive.unwrap_or_default(),
                completes(step, taking),
                to,
            ),
            None if self.tables.has_features => {
                self.structures.constant(ConstantCategory::Mother(step.rule))
            }
            _ => Ok(Some(StructureId::PLAIN)),
        };
        after.map_err(|_| Halt::TooLarge(step.rule))
    }

    /// The edges that `active` becomes with `taken`, or with no further copy. `whole` is their yield.
    ///
    /// There are several if it is undecided whether the daughter matches a global compaction or a `second`.
    /// Each comes with what the step pays for preferences.
    pub fn advance(
        &mut self,
        step: &Step,
        active: Content,
        taken: Option<Taken>,
        whole: Extent,
    ) -> Flow<SmallVec<[(Content, Cost); 2]>> {
        let mut results = SmallVec::new();
        let classes = self.classes.clone();
        let Some(dot) = self.dot_with(step, &classes) else { return Ok(results) };
        let (complete, to) = (completes(step, taken.is_some()), target(step, taken.is_some()));
        let states = [active.order, taken.map_or(OrderId::EMPTY, |taken| taken.content.order)];
        let (mut structure, mut node) = (StructureId::PLAIN, None);
        let mut owed = Cost::ZERO;
        if dot.plan.needs_nodes {
            let passive = taken.map(|taken| taken.content.structure);
            let advanced = self.structures.advance_in_place(active.structure, passive, complete);
            let Some(daughter) = advanced.map_err(|_| Halt::TooLarge(step.rule))? else {
                return Ok(results);
            };
            node = daughter;
            let Ok(paid) = self.review(dot, states) else { return Ok(results) };
            owed = paid;
        } else {
            let Some(after) =
                self.structure_after(step, active.structure, taken.map(|t| t.content.structure))?
            else {
                return Ok(results);
            };
            structure = after;
            for (facts, state) in self.before.iter_mut().zip(states) {
                facts.clear();
                facts.extend(self.orders.get(state));
            }
        }

        let element = taken.map(|Taken { symbol, extent, .. }| Element { symbol, node, extent });
        let open = self.structures.unifier.roots.len();
        let mut next = Some(Guesses::default());
        while let Some(guesses) = next {
            let Unifier { workspace, domains, roots, .. } = &mut self.structures.unifier;
            self.facts.clone_from(&self.before[0]);
            let domain_nodes = if dot.plan.needs_nodes { &domains[..] } else { &[] };
            let mut order =
                Order { dot, facts: &mut self.facts, workspace, domain_nodes, guesses, paid: owed };
            let category = roots.first().copied().filter(|_| dot.plan.needs_nodes);
            let mother = || Element {
                symbol: Head::after(step, taken.is_some()).symbol(),
                node: category,
                extent: whole,
            };
            let moved = element
                .map_or(Ok(()), |element| order.take(element, &self.before[1]))
                .and_then(|()| if complete { order.pass(node) } else { Ok(()) })
                .and_then(|()| if to.is_none() { order.finish(mother()) } else { Ok(()) });
            if order.guesses.asked > MAX_UNDECIDED {
                return Err(Halt::Undecided(step.rule));
            }
            next = order.guesses.following();
            if moved.is_ok() {
                roots.truncate(open);
                order.forget_late_hosts(whole);
                order.normalise(roots, to.is_none());
                let paid = order.paid;
                if dot.plan.needs_nodes {
                    structure = self.structures.store(to).map_err(|_| Halt::TooLarge(step.rule))?;
                }
                results.push((Content { structure, order: self.orders.intern(&self.facts) }, paid));
            }
        }
        Ok(results)
    }

    /// What a passive edge still pays if nothing is built on it, unless it cannot stand so.
    pub fn close_fragment(&mut self, content: Content) -> Option<Cost> {
        if content.order == OrderId::EMPTY {
            return Some(Cost::ZERO);
        }
        self.structures.unifier.clear();
        self.structures.unifier.roots.clear();
        if content.structure != StructureId::PLAIN {
            self.structures.load_passive(content.structure);
        }
        let dot = self.dot_with(self.tables.root_step(), &None)?;
        let owed = self.review(dot, [OrderId::EMPTY, content.order]).ok()?;
        let mut order = Order::new(dot, &mut self.facts, &mut self.structures.unifier.workspace);
        order.settle_global(&self.before[1]);
        Some(owed + order.paid)
    }

    /// Fills `before` with two states, as the unification that was just made leaves them, and
    /// gives the cost of the preferences that it has shown to be broken.
    fn review(&mut self, dot: Dot, states: [OrderId; 2]) -> Result<Cost, OrderBroken> {
        let Unifier { workspace, held, roots, .. } = &mut self.structures.unifier;
        workspace.mark_open(roots);
        let mut order = Order::new(dot, &mut self.facts, workspace);
        for ((state, held), reviewed) in states.into_iter().zip(held).zip(&mut self.before) {
            let mut facts = SmallVec::<[Fact; 16]>::from_slice(self.orders.get(state));
            for node in facts.iter_mut().flat_map(Fact::nodes_mut).filter(|node| **node != NO_NODE)
            {
                *node = held[*node as usize].0;
            }
            reviewed.clear();
            order.review(&facts, reviewed)?;
        }
        Ok(order.paid)
    }
}
