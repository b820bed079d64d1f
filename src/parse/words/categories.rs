//! The categories and lexical constraints of pieces, interned, with their unifications memoised.
//!
//! Nothing here depends on a particular word, so an analyser keeps it from one word to the next. A
//! result or a count of steps must never depend on the ids or on what is cached, or output would
//! vary with the number of threads.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::class::{Class, term_of};
use super::limit::Exceeded;
use super::reading::{By, WordStatement};
use super::tables::{DottedRule, WordTables};
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, ClashPaths, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{
    Constraint, Factor, Preference, Relation, Repeat, Side, Term, WordRule,
};

/// A piece's category, or the shared variables of an unfinished word rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StructureId(u32);

/// A set of lexical constraints and preferences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct OrdersId(u32);

/// All that later rules can see of a piece or of an unfinished rule. Edges with equal contents are
/// packed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PieceContent {
    pub structure: StructureId,
    pub orders: OrdersId,
}

/// A constraint between tokens, with its factor if it is a preference.
type LexicalConstraint = (u8, Relation, u8, Option<Factor>);

/// The result of a unification. It is `Ok(None)` if the categories clash.
type Unified<T> = Result<Option<T>, Exceeded>;

pub(super) struct CategoryTable<'g> {
    grammar: &'g Analysed,
    tables: &'g WordTables,
    workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
    roots: Vec<NodeId>,
    scratch: Vec<u32>,
    structures: IndexSet<Box<[u32]>, FxBuildHasher>,
    /// Each set is sorted. The first is empty.
    orders: IndexSet<Vec<LexicalConstraint>, FxBuildHasher>,
    leaves: FxHashMap<By, Option<PieceContent>>,
    beginnings: Vec<Option<PieceContent>>,
    advances: FxHashMap<(u32, u8, StructureId, StructureId), Option<StructureId>>,
    mothers: FxHashMap<(u32, StructureId), Option<StructureId>>,
    classes: FxHashMap<PieceContent, Option<Arc<Class>>>,
    /// For each word rule, whether its mother is built before its piece is found. That is done if
    /// the rule has one category among its pieces and its mother [describes] that category. The
    /// rule's structure then has the piece and the mother as roots, or the mother alone once the
    /// piece is found.
    ///
    /// [describes]: crate::grammar::features::Signature::mother_describes
    keeps_mother: Vec<bool>,
    clash_paths: ClashPaths,
    stored_bytes: usize,
}

impl<'g> CategoryTable<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g WordTables) -> Self {
        Self {
            grammar,
            tables,
            workspace: FeatureWorkspace::new(&grammar.signature),
            bindings: Bindings::default(),
            roots: Vec::new(),
            scratch: Vec::new(),
            structures: IndexSet::default(),
            orders: IndexSet::from_iter([Vec::new()]),
            leaves: FxHashMap::default(),
            beginnings: vec![None; tables.rules.len()],
            advances: FxHashMap::default(),
            mothers: FxHashMap::default(),
            classes: FxHashMap::default(),
            keeps_mother: vec![false; tables.rules.len()],
            clash_paths: ClashPaths::default(),
            stored_bytes: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.stored_bytes
            + self.clash_paths.bytes()
            + 40 * (self.leaves.len() + self.advances.len() + self.mothers.len())
    }

    /// The size of a content, as the count of the numbers that store its nodes and constraints.
    #[inline]
    pub fn size(&self, content: PieceContent) -> usize {
        self.structures[content.structure.0 as usize].len() - 1
            + self.orders[content.orders.0 as usize].len()
    }

    /// The content of an entry, a pattern or quoted letters.
    pub fn leaf(&mut self, by: By) -> Option<PieceContent> {
        if let Some(&known) = self.leaves.get(&by) {
            return known;
        }
        let statement = by.statement(&self.grammar.model);
        self.clear();
        let built = self.build(statement.map_or(&Term::ANY, |own| own.category));
        let content = built.ok().map(|node| {
            self.roots.push(node);
            let orders = statement.map_or(OrdersId(0), |own| self.orders_of(own));
            PieceContent { structure: self.store(), orders }
        });
        self.leaves.insert(by, content);
        content
    }

    /// The content of a word rule before its first piece.
    #[inline]
    pub fn beginning(&mut self, rule: u32) -> PieceContent {
        if let Some(known) = self.beginnings[rule as usize] {
            return known;
        }
        self.clear();
        let both = self.piece_and_mother(&self.grammar.model.word_rules[rule as usize]);
        self.keeps_mother[rule as usize] = both.is_some();
        match both {
            Some(both) => self.roots.extend(both),
            None => self
                .roots
                .extend(self.tables.rules[rule as usize].1.iter().map(|_| self.workspace.fresh())),
        }
        let statement = By::WordRule(rule).statement(&self.grammar.model);
        let orders = statement.map_or(OrdersId(0), |own| self.orders_of(own));
        let content = PieceContent { structure: self.store(), orders };
        *self.beginnings[rule as usize].insert(content)
    }

    /// Builds a rule that has one category among its pieces, if its mother describes that.
    fn piece_and_mother(&mut self, rule: &WordRule) -> Option<[NodeId; 2]> {
        let Analysed { model, signature, .. } = self.grammar;
        let mut pieces = rule.pieces.iter().filter_map(|it| Some((it.category()?, it.repeat)));
        let (Some((piece, Repeat::Once)), None) = (pieces.next(), pieces.next()) else {
            return None;
        };
        let mother = signature.mother_describes(&rule.mother, piece).then_some(&rule.mother)?;
        let (mother, piece) = (self.build(mother).ok()?, self.build(piece).ok()?);
        self.workspace.forget(mother, &model.forgotten);
        Some([piece, mother])
    }

    /// Unifies the piece into a rule whose mother was built first, and gives that mother.
    fn fill(&mut self, rule: u32, both: StructureId, piece: StructureId) -> Unified<StructureId> {
        let load = |this: &mut Self| {
            this.clear();
            this.roots.extend(this.workspace.load_with_appends(&this.structures[both.0 as usize]));
            [this.roots[0], this.load(piece)]
        };
        let nodes = load(self);
        if self.clash_paths.refuses_nodes(
            &mut self.workspace,
            [both, piece].map(|it| it.0 as usize),
            nodes,
        ) {
            return Ok(None);
        }
        let unified = self.workspace.unify(nodes[0], nodes[1]);
        let unified = unified.and_then(|()| self.workspace.check_acyclic(&nodes[..1]));
        let unified = unified.and_then(|()| self.workspace.cut_if_certain());
        if unless_clash(unified, rule)?.is_some() {
            self.roots.remove(0);
            return Ok(Some(self.store()));
        }
        if self.clash_paths.is_learning() {
            let nodes = load(self);
            self.clash_paths.learn(&mut self.workspace, nodes);
        }
        Ok(None)
    }

    /// The content of a rule in `state` that takes one more `piece`.
    #[inline]
    pub fn advance(
        &mut self,
        state: &DottedRule,
        so_far: PieceContent,
        piece: PieceContent,
    ) -> Unified<PieceContent> {
        let rule = &self.grammar.model.word_rules[state.rule as usize];
        let Some(term) = rule.pieces[usize::from(state.place)].category() else {
            return Ok(Some(so_far));
        };
        let key = (state.rule, state.place, so_far.structure, piece.structure);
        let structure = match self.advances.get(&key) {
            Some(&known) => known,
            None if self.keeps_mother[state.rule as usize] => {
                let numbers = [so_far, piece].map(|it| it.structure.0 as usize);
                if self.clash_paths.refuses(&mut self.workspace.types, numbers) {
                    return Ok(None);
                }
                let structure = self.fill(state.rule, so_far.structure, piece.structure)?;
                self.advances.insert(key, structure);
                structure
            }
            None => {
                self.load_variables(state.rule, so_far.structure);
                let node = self.load(piece.structure);
                let fitted = self.workspace.impose(term, node, &mut self.bindings).and_then(|()| {
                    self.roots.push(node);
                    self.workspace.check_acyclic(&self.roots)?;
                    self.roots.pop();
                    self.workspace.cut_if_certain()
                });
                let structure = unless_clash(fitted, state.rule)?.map(|()| self.store());
                self.advances.insert(key, structure);
                structure
            }
        };
        Ok(structure.map(|structure| PieceContent {
            structure,
            orders: self.union(so_far.orders, piece.orders),
        }))
    }

    /// The content of the mother of a rule that has all its pieces.
    #[inline]
    pub fn finish(&mut self, rule: u32, so_far: PieceContent) -> Unified<PieceContent> {
        if self.keeps_mother[rule as usize] {
            return Ok(Some(so_far));
        }
        let structure = match self.mothers.get(&(rule, so_far.structure)) {
            Some(&known) => known,
            None => {
                self.load_variables(rule, so_far.structure);
                let built = self.build(&self.grammar.model.word_rules[rule as usize].mother);
                let structure = unless_clash(built, rule)?.map(|node| {
                    self.workspace.forget(node, &self.grammar.model.forgotten);
                    self.roots.clear();
                    self.roots.push(node);
                    self.store()
                });
                self.mothers.insert((rule, so_far.structure), structure);
                structure
            }
        };
        Ok(structure.map(|structure| PieceContent { structure, ..so_far }))
    }

    /// The class of a whole word, unless its category is too deep.
    pub fn class(&mut self, content: PieceContent) -> Option<Arc<Class>> {
        if let Some(known) = self.classes.get(&content) {
            return known.clone();
        }
        self.clear();
        let node = self.load(content.structure);
        let (mut constraints, mut preferences) = (Vec::new(), Vec::new());
        for &(left, relation, right, factor) in &self.orders[content.orders.0 as usize] {
            let (left, right) = (Side::Token(left), Side::Token(right));
            let constraint = Constraint { left, relation, right, at: Default::default() };
            match factor {
                Some(factor) => preferences.push(Preference { constraint, factor }),
                None => constraints.push(constraint),
            }
        }
        if let Some(feature) = self.grammar.model.appends {
            self.workspace.attach_appends(node, feature);
        }
        let class = term_of(&self.workspace, &self.grammar.signature, node).map(|category| {
            Arc::new(Class {
                category,
                stored: self.structures[content.structure.0 as usize]
                    .strip_prefix(&[0])
                    .map(Box::from),
                constraints: constraints.into(),
                preferences: preferences.into(),
            })
        });
        self.stored_bytes += class.as_deref().map_or(0, Class::bytes);
        self.classes.insert(content, class.clone());
        class
    }

    fn clear(&mut self) {
        self.workspace.clear();
        self.bindings.clear();
        self.roots.clear();
    }

    /// Builds `term`, and checks that neither it nor any of the roots is cyclic.
    fn build(&mut self, term: &Term) -> Result<NodeId, Failure> {
        let node = self.workspace.build(term, &mut self.bindings)?;
        self.workspace.check_acyclic(&[node])?;
        self.workspace.check_acyclic(&self.roots)?;
        self.workspace.cut_if_certain()?;
        Ok(node)
    }

    fn load(&mut self, category: StructureId) -> NodeId {
        let mut roots = self.workspace.load_with_appends(&self.structures[category.0 as usize]);
        roots.next().expect("a category has one root")
    }

    /// Replaces what is in the workspace by the shared variables of `rule`, as the roots.
    fn load_variables(&mut self, rule: u32, structure: StructureId) {
        self.clear();
        self.roots.extend(self.workspace.load_with_appends(&self.structures[structure.0 as usize]));
        for (&variable, &node) in self.tables.rules[rule as usize].1.iter().zip(&self.roots) {
            self.bindings.bind(variable, node);
        }
    }

    /// Interns the structure under the roots.
    fn store(&mut self) -> StructureId {
        self.scratch.clear();
        self.workspace.drop_idle_appends(&self.roots);
        self.workspace.store_with_appends(&self.roots, &mut self.scratch);
        let id = self.structures.get_index_of(&self.scratch[..]).unwrap_or_else(|| {
            self.stored_bytes += 48 + size_of_val(&self.scratch[..]);
            self.structures.insert_full(self.scratch[..].into()).0
        });
        StructureId(id as u32)
    }

    fn orders_of(&mut self, statement: WordStatement) -> OrdersId {
        let plain = statement.constraints.iter().map(|constraint| (constraint, None));
        let soft = statement.preferences.iter().map(|soft| (&soft.constraint, Some(soft.factor)));
        let orders = plain.chain(soft).filter_map(|(constraint, factor)| {
            let (left, right) = constraint.tokens()?;
            Some(match constraint.relation {
                Relation::Adjacent => {
                    (left.min(right), Relation::Adjacent, left.max(right), factor)
                }
                relation => (left, relation, right, factor),
            })
        });
        self.intern_orders(orders.collect())
    }

    #[inline]
    fn union(&mut self, a: OrdersId, b: OrdersId) -> OrdersId {
        match (a, b) {
            (OrdersId(0), only) | (only, OrdersId(0)) => only,
            _ => self.intern_orders([a, b].map(|id| &self.orders[id.0 as usize][..]).concat()),
        }
    }

    fn intern_orders(&mut self, mut orders: Vec<LexicalConstraint>) -> OrdersId {
        orders.sort_dyn();
        orders.dedup();
        let bytes = 48 + size_of_val(&orders[..]);
        let (id, is_new) = self.orders.insert_full(orders);
        self.stored_bytes += if is_new { bytes } else { 0 };
        OrdersId(id as u32)
    }
}

/// Turns a clash into `None`, since that only rules one reading out. A structure that is too large
/// is an error.
fn unless_clash<T>(result: Result<T, Failure>, rule: u32) -> Unified<T> {
    match result {
        Err(Failure::TooLarge) => Err(Exceeded::Growth(rule)),
        result => Ok(result.ok()),
    }
}
