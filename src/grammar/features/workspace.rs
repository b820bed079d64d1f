//! Destructive unification in an arena.
//!
//! Nothing here recurses on a structure, since a list may be of any length.

use std::ops::Range;

use super::append::Appends;
use super::types::TypeConstraint;
use super::{Signature, Types};
use crate::grammar::model::{FeatureId, Term, TypeId, VarId};

/// The most nodes that type constraints may add in one unification. Constraints can expand without
/// end, and this stops them before they fill the memory.
pub(super) const MAX_EXPANSION: usize = 1 << 20;

/// A node of a [`FeatureWorkspace`]. Ids rise in the order in which nodes are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StructureNode {
    pub ty: TypeId,
    /// The node that this one was merged into, or itself.
    pub forward: NodeId,
    /// A run of `FeatureWorkspace::arcs`, sorted by feature. A run is never changed, only replaced.
    pub start: u32,
    pub len: u32,
}

/// Why a unification failed. The workspace is then half merged, and may be used only to explain the
/// failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// `node` has a type that has no meet with `other`, which is that of `other_node` if any.
    Clash { node: NodeId, other: TypeId, other_node: Option<NodeId> },
    /// A structure would contain itself.
    Cycle,
    /// No way to cut a list gives the parts that an append asks for.
    NoCut,
    /// Type constraints have added too many nodes, or a shared atom would get features.
    TooLarge,
}

/// The nodes of the variables of one scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    nodes: Vec<Option<NodeId>>,
    bound: Vec<VarId>,
}

impl Bindings {
    #[inline]
    pub fn get(&self, variable: VarId) -> Option<NodeId> {
        self.nodes.get(variable.index()).copied().flatten()
    }

    #[inline]
    pub fn bind(&mut self, variable: VarId, node: NodeId) {
        if self.nodes.len() <= variable.index() {
            self.nodes.resize(variable.index() + 1, None);
        }
        self.nodes[variable.index()] = Some(node);
        self.bound.push(variable);
    }

    pub fn clear(&mut self) {
        self.bound.drain(..).for_each(|variable| self.nodes[variable.index()] = None);
    }
}

/// Feature structures under unification. Each node always meets the constraints of its type.
#[derive(Clone, Debug)]
pub(crate) struct FeatureWorkspace<'g> {
    pub types: Types<'g>,
    /// The most nodes that type constraints may add in one unification.
    pub most_added: usize,
    pub(super) nodes: Vec<StructureNode>,
    pub(super) arcs: Vec<(FeatureId, NodeId)>,
    pairs: Vec<(NodeId, NodeId)>,
    /// Type constraints that nodes have yet to be unified with.
    owed: Vec<(NodeId, TypeConstraint<'g>)>,
    /// Scratch for walks: a number for each node, and a queue.
    pub(super) marks: Vec<u32>,
    pub(super) queue: Vec<(NodeId, u32)>,
    /// For each node, whether it can still change. See [`Self::mark_open`].
    pub(super) open: Vec<bool>,
    pub(super) scope: Bindings,
    pub(super) appends: Appends,
    /// For each type, whether it is an atom. It is empty unless they are shared.
    pub(super) atoms: Vec<bool>,
}

impl<'g> FeatureWorkspace<'g> {
    pub fn new(signature: &'g Signature) -> Self {
        Self {
            types: Types::new(signature),
            most_added: MAX_EXPANSION,
            nodes: Vec::new(),
            arcs: Vec::new(),
            pairs: Vec::new(),
            owed: Vec::new(),
            marks: Vec::new(),
            queue: Vec::new(),
            open: Vec::new(),
            scope: Bindings::default(),
            atoms: Vec::new(),
            appends: Appends::default(),
        }
    }

    /// Drops all nodes.
    pub fn clear(&mut self) {
        self.nodes.truncate(self.atoms.len());
        self.arcs.clear();
        self.open.clear();
        self.appends.all.clear();
    }

    /// The number of nodes made so far.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// A new node about which nothing is known.
    #[inline]
    pub fn fresh(&mut self) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(StructureNode { ty: TypeId::ANY, forward: id, start: 0, len: 0 });
        id
    }

    /// The representative of all nodes that `node` has been merged with. It is one that contributed
    /// their type.
    #[inline]
    pub fn find(&self, mut node: NodeId) -> NodeId {
        loop {
            let next = self.nodes[node.index()].forward;
            if next == node {
                return node;
            }
            node = next;
        }
    }

    #[inline]
    pub fn type_of(&self, node: NodeId) -> TypeId {
        self.nodes[self.find(node).index()].ty
    }

    #[inline]
    pub(super) fn run(&self, found: NodeId) -> Range<usize> {
        let StructureNode { start, len, .. } = self.nodes[found.index()];
        start as usize..(start + len) as usize
    }

    /// The features of `node` with their values, sorted by feature id.
    #[inline]
    pub fn features(&self, node: NodeId) -> &[(FeatureId, NodeId)] {
        &self.arcs[self.run(self.find(node))]
    }

    #[inline]
    pub fn value(&self, node: NodeId, feature: FeatureId) -> Option<NodeId> {
        let features = self.features(node);
        features.binary_search_by_key(&feature, |arc| arc.0).ok().map(|at| features[at].1)
    }

    /// The node of `variable`, which is made if it has none yet.
    pub fn variable(&mut self, variable: VarId, bindings: &mut Bindings) -> NodeId {
        bindings.get(variable).unwrap_or_else(|| {
            let node = self.fresh();
            bindings.bind(variable, node);
            node
        })
    }

    /// A new structure for `term`. See [`Self::check_acyclic`].
    pub fn build(&mut self, term: &Term, bindings: &mut Bindings) -> Result<NodeId, Failure> {
        let node = self.fresh();
        self.impose(term, node, bindings)?;
        Ok(node)
    }

    /// Unifies `node` with `term`, building only what the node lacks.
    pub fn impose(
        &mut self,
        term: &Term,
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        self.owed.clear();
        self.describe(term, node, bindings)?;
        self.settle()
    }

    /// The same as [`Self::impose`], for a node that no other node points to and that is dropped
    /// afterwards.
    pub fn impose_and_drop(
        &mut self,
        term: &Term,
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        self.owed.clear();
        self.describe_dropped(term, node, bindings)?;
        self.settle()
    }

    /// Merges two structures. See [`Self::check_acyclic`].
    pub fn unify(&mut self, a: NodeId, b: NodeId) -> Result<(), Failure> {
        self.owed.clear();
        self.merge(a, b)?;
        self.settle()
    }

    /// Goes on with a [`Self::unify`] that has failed, leaving apart the two nodes that clashed.
    pub fn unify_past_clash(&mut self) -> Result<(), Failure> {
        self.merge_pairs()?;
        self.settle()
    }

    /// Makes `node` of type `ty` or below.
    pub fn refine(&mut self, node: NodeId, ty: TypeId) -> Result<(), Failure> {
        self.owed.clear();
        self.narrow(self.find(node), ty)?;
        self.settle()
    }

    /// The value of `feature`, which is added if the node lacks it.
    pub fn require(&mut self, node: NodeId, feature: FeatureId) -> NodeId {
        let node = self.find(node);
        let run = self.extend(node, std::iter::once(feature));
        let at = self.arcs[run.clone()].partition_point(|arc| arc.0 < feature);
        self.arcs[run.start + at].1
    }

    /// Takes `features` away from `node`. What their values share with other nodes stays there.
    #[inline]
    pub fn forget(&mut self, node: NodeId, features: &[FeatureId]) {
        if features.is_empty() {
            return;
        }
        let (node, start) = (self.find(node), self.arcs.len());
        for at in self.run(node) {
            if !features.contains(&self.arcs[at].0) {
                self.arcs.push(self.arcs[at]);
            }
        }
        self.adopt(node, start);
    }

    /// Makes `list` a `cons`, and gives its first member and its rest.
    pub fn split_list(&mut self, list: NodeId) -> Result<(NodeId, NodeId), Failure> {
        self.refine(list, TypeId::CONS)?;
        Ok((self.require(list, FeatureId::FIRST), self.require(list, FeatureId::REST)))
    }

    /// Applies the type constraints that are pending, and works out the appends whose left list is
    /// known.
    fn settle(&mut self) -> Result<(), Failure> {
        let most = self.nodes.len() + self.most_added;
        while let Some((node, constraint)) = self.owed.pop() {
            match constraint {
                TypeConstraint::Written(term) => {
                    let mut scope = std::mem::take(&mut self.scope);
                    scope.clear();
                    let described = self.describe(term, node, &mut scope);
                    self.scope = scope;
                    described?;
                }
                TypeConstraint::Expanded(run) => {
                    let copy = self.load_portable(run);
                    self.merge(node, copy)?;
                }
            }
            if self.nodes.len() > most {
                return Err(Failure::TooLarge);
            }
        }
        if self.appends.all.is_empty() { Ok(()) } else { self.join_known_lists() }
    }

    /// Gives `node` each of the sorted `wanted` features that it lacks, and returns its run.
    pub(super) fn extend(
        &mut self,
        node: NodeId,
        wanted: impl Iterator<Item = FeatureId>,
    ) -> Range<usize> {
        let old = self.run(node);
        let (start, mut at) = (self.arcs.len(), old.start);
        let mut previous = None;
        for feature in wanted {
            if previous.replace(feature) == Some(feature) {
                continue;
            }
            while at < old.end && self.arcs[at].0 < feature {
                self.arcs.push(self.arcs[at]);
                at += 1;
            }
            if at == old.end || self.arcs[at].0 != feature {
                let value = self.fresh();
                self.arcs.push((feature, value));
            }
        }
        self.arcs.extend_from_within(at..old.end);
        self.adopt(node, start)
    }

    /// Makes the arcs from `start` on the features of `node`. If they are no more than it had,
    /// nothing is new, and they are dropped.
    pub(super) fn adopt(&mut self, node: NodeId, start: usize) -> Range<usize> {
        let len = (self.arcs.len() - start) as u32;
        let own = &mut self.nodes[node.index()];
        if len == own.len {
            self.arcs.truncate(start);
        } else {
            (own.start, own.len) = (start as u32, len);
        }
        self.run(node)
    }

    #[inline]
    pub(super) fn narrow(&mut self, node: NodeId, other: TypeId) -> Result<(), Failure> {
        let old = self.nodes[node.index()].ty;
        let ty =
            self.types.meet(old, other).ok_or(Failure::Clash { node, other, other_node: None })?;
        if ty != old {
            self.retype(node, ty, [old, old]);
        }
        Ok(())
    }

    /// Gives `node` a narrower type. The node already satisfies the constraints of the types `met`.
    #[inline]
    fn retype(&mut self, node: NodeId, ty: TypeId, met: [TypeId; 2]) {
        self.nodes[node.index()].ty = ty;
        if !self.types.constraints(ty).is_empty() {
            self.owe(node, ty, met);
        }
    }

    fn owe(&mut self, node: NodeId, ty: TypeId, met: [TypeId; 2]) {
        for gain in self.types.gained(ty, met) {
            match self.types.gains[gain] {
                // A node without features gets those of its type at once. What is then written
                // inside it finds the types of the values in place, and need not expand them again.
                TypeConstraint::Expanded(run)
                    if self.nodes[node.index()].len == 0 && self.len() < MAX_EXPANSION =>
                {
                    let copy = self.load_portable(run);
                    let StructureNode { start, len, .. } = self.nodes[copy.index()];
                    let own = &mut self.nodes[node.index()];
                    (own.start, own.len) = (start, len);
                }
                constraint => self.owed.push((node, constraint)),
            }
        }
    }

    /// Keeps the structure of `node`, which was built from just the named type `ty`, for all
    /// workspaces of the grammar. They copy it, and no longer build it. Atoms must not be shared.
    /// A structure with an append is not kept, since a copy would lack that.
    pub fn keep_expansion(&mut self, ty: TypeId, node: NodeId) {
        if !self.features(node).is_empty() && self.appends.all.is_empty() {
            let mut run = Vec::new();
            self.store(&[node], &mut run);
            self.types.keep_expansion(ty, run);
        }
    }

    pub(super) fn merge(&mut self, a: NodeId, b: NodeId) -> Result<(), Failure> {
        self.pairs.clear();
        self.merge_nodes(a, b)?;
        self.merge_pairs()
    }

    #[inline]
    fn merge_pairs(&mut self) -> Result<(), Failure> {
        while let Some((a, b)) = self.pairs.pop() {
            self.merge_nodes(a, b)?;
        }
        Ok(())
    }

    #[inline]
    fn merge_nodes(&mut self, a: NodeId, b: NodeId) -> Result<(), Failure> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Ok(());
        }
        let types = [self.nodes[a.index()].ty, self.nodes[b.index()].ty];
        let clash = Failure::Clash { node: a, other: types[1], other_node: Some(b) };
        let ty = self.types.meet(types[0], types[1]).ok_or(clash)?;
        // The older node stays where it can, which keeps the chains of `find` short.
        let keep_b = ty == types[1] && (ty != types[0] || b < a);
        let (kept, gone) = if keep_b { (b, a) } else { (a, b) };
        if !types.contains(&ty) {
            self.retype(kept, ty, types);
        }
        self.nodes[gone.index()].forward = kept;
        let (ours, theirs) = (self.run(kept), self.run(gone));
        if theirs.is_empty() {
            return Ok(());
        }
        if ours.is_empty() {
            self.may_grow(kept)?;
            let node = &mut self.nodes[kept.index()];
            (node.start, node.len) = (theirs.start as u32, theirs.len() as u32);
        } else {
            self.merge_arcs(kept, ours, theirs);
        }
        Ok(())
    }

    fn merge_arcs(&mut self, kept: NodeId, mut ours: Range<usize>, mut theirs: Range<usize>) {
        // Two nodes of one type mostly have the same features, and then need no new run.
        let pairs = self.arcs[ours.clone()].iter().zip(&self.arcs[theirs.clone()]);
        if ours.len() == theirs.len() && pairs.clone().all(|(our, their)| our.0 == their.0) {
            return self.pairs.extend(pairs.map(|(our, their)| (our.1, their.1)));
        }
        let start = self.arcs.len();
        while !ours.is_empty() && !theirs.is_empty() {
            let (our, their) = (self.arcs[ours.start], self.arcs[theirs.start]);
            if our.0 == their.0 {
                self.pairs.push((our.1, their.1));
            }
            self.arcs.push(if our.0 <= their.0 { our } else { their });
            ours.start += usize::from(our.0 <= their.0);
            theirs.start += usize::from(their.0 <= our.0);
        }
        self.arcs.extend_from_within(ours);
        self.arcs.extend_from_within(theirs);
        self.adopt(kept, start);
    }

    /// Fails if a structure under `roots` contains itself. Unification alone does not notice that.
    pub fn check_acyclic(&mut self, roots: &[NodeId]) -> Result<(), Failure> {
        const ON_PATH: u32 = 1;
        const DONE: u32 = 2;
        let permanent = self.permanent();
        let mark = |node: NodeId| (node.0 - permanent) as usize;
        self.marks.clear();
        self.marks.resize(self.nodes.len() - permanent as usize, 0);
        self.queue.clear();
        for &root in roots {
            let root = self.find(root);
            if self.nodes[root.index()].len == 0 || self.marks[mark(root)] == DONE {
                continue;
            }
            self.marks[mark(root)] = ON_PATH;
            self.queue.push((root, 0));
            'path: while let Some((node, mut seen)) = self.queue.pop() {
                for &(_, value) in &self.arcs[self.run(node)][seen as usize..] {
                    seen += 1;
                    if value.0 < permanent {
                        continue;
                    }
                    let value = self.find(value);
                    if self.nodes[value.index()].len == 0 {
                        continue;
                    }
                    match self.marks[mark(value)] {
                        ON_PATH => return Err(Failure::Cycle),
                        DONE => {}
                        _ => {
                            self.marks[mark(value)] = ON_PATH;
                            self.queue.extend([(node, seen), (value, 0)]);
                            continue 'path;
                        }
                    }
                }
                self.marks[mark(node)] = DONE;
            }
        }
        Ok(())
    }
}
