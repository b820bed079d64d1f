//! Matching descriptions by subsumption, on structures that may still grow.

use rustc_hash::FxHashSet;

use super::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Term, TypeId};

/// Whether descriptions will match in the finished parse (Morawietz's three cases; thesis 6.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MatchVerdict {
    No,
    Undecided,
    Yes,
}

/// Returns at once on `No`. Otherwise it keeps the weakest verdict so far.
macro_rules! and {
    ($verdict:ident, $next:expr) => {
        $verdict = $verdict.min($next);
        if $verdict == MatchVerdict::No {
            return MatchVerdict::No;
        }
    };
}

impl FeatureWorkspace<'_> {
    /// Records that only the nodes under `roots` and under waiting appends can still change. Until
    /// this is called, no node is taken to change.
    pub fn mark_open(&mut self, roots: &[NodeId]) {
        self.open.clear();
        self.open.resize(self.nodes.len(), false);
        self.queue.clear();
        self.queue.extend(roots.iter().map(|&root| (root, 0)));
        self.queue.extend(self.appends.waiting_nodes().map(|node| (node, 0)));
        while let Some((node, _)) = self.queue.pop() {
            let node = self.find(node);
            if !std::mem::replace(&mut self.open[node.index()], true) {
                let run = self.run(node);
                self.queue.extend(self.arcs[run].iter().map(|arc| (arc.1, 0)));
            }
        }
    }

    pub(super) fn is_open(&self, node: NodeId) -> bool {
        self.open.get(self.find(node).index()).is_some_and(|open| *open)
            && self.as_atom(node).is_none()
    }

    /// The verdict when `node` lacks something that a description asks for: undecided if the node
    /// can still change, and else no.
    fn unless_it_grows(&self, node: NodeId) -> MatchVerdict {
        if self.is_open(node) { MatchVerdict::Undecided } else { MatchVerdict::No }
    }

    /// Whether each description subsumes its node. They share their variables.
    pub fn matches(&mut self, pairs: &[(&Term, NodeId)]) -> MatchVerdict {
        let mut scope = std::mem::take(&mut self.scope);
        scope.clear();
        let verdict = self.all_match(pairs.iter().copied(), &mut scope);
        self.scope = scope;
        verdict
    }

    fn all_match<'t>(
        &self,
        pairs: impl Iterator<Item = (&'t Term, NodeId)>,
        scope: &mut Bindings,
    ) -> MatchVerdict {
        let mut verdict = MatchVerdict::Yes;
        for (term, node) in pairs {
            and!(verdict, self.subsumes(term, node, scope));
        }
        verdict
    }

    fn has_type(&self, node: NodeId, ty: TypeId) -> MatchVerdict {
        let own = self.type_of(node);
        if self.types.is_subtype(own, ty) {
            MatchVerdict::Yes
        } else if self.types.compatible(own, ty) {
            self.unless_it_grows(node)
        } else {
            MatchVerdict::No
        }
    }

    fn has_value(
        &self,
        node: NodeId,
        feature: FeatureId,
        term: &Term,
        scope: &mut Bindings,
    ) -> MatchVerdict {
        match self.value(node, feature) {
            Some(value) => self.subsumes(term, value, scope),
            None => self.unless_it_grows(node),
        }
    }

    fn subsumes(&self, term: &Term, node: NodeId, scope: &mut Bindings) -> MatchVerdict {
        let mut verdict = MatchVerdict::Yes;
        match term {
            Term::Type(ty) => self.has_type(node, *ty),
            Term::Variable(variable, _) => match scope.get(*variable) {
                Some(bound) => self.equal(bound, node),
                None => {
                    scope.bind(*variable, node);
                    MatchVerdict::Yes
                }
            },
            Term::Structure(ty, features) => {
                and!(verdict, self.has_type(node, *ty));
                for feature in features {
                    and!(verdict, self.has_value(node, feature.id, &feature.value, scope));
                }
                verdict
            }
            Term::All(terms) => self.all_match(terms.iter().map(|term| (term, node)), scope),
            Term::Append(lists) => self.has_parts(lists, node, scope),
            Term::List(terms) => {
                let Some((rest, members)) = terms.split_last() else { return verdict };
                let mut cell = node;
                for member in members {
                    and!(verdict, self.has_type(cell, TypeId::CONS));
                    and!(verdict, self.has_value(cell, FeatureId::FIRST, member, scope));
                    match self.value(cell, FeatureId::REST) {
                        Some(next) => cell = next,
                        None => return self.unless_it_grows(cell),
                    }
                }
                verdict.min(self.subsumes(rest, cell, scope))
            }
        }
    }

    /// Whether the list at `node` can be cut into parts that `lists` subsume. All but the last are
    /// made of written members and `_`, as in `_ ++ <np> ++ _`.
    fn has_parts(&self, lists: &[Term], node: NodeId, scope: &mut Bindings) -> MatchVerdict {
        let Some((last, earlier)) = lists.split_last() else { return MatchVerdict::Yes };
        let cells = self.cells(node);
        let end = cells.len() - 1;
        let may_go_on =
            self.has_type(cells[end], TypeId::CONS).min(self.unless_it_grows(cells[end]));
        // For each cell of the list, whether the parts so far can end just before it. They may also
        // end further on, in the part of the list that is not known yet.
        let (mut ends_at, mut ends_later) = (vec![MatchVerdict::No; cells.len()], MatchVerdict::No);
        ends_at[0] = MatchVerdict::Yes;
        for mut list in earlier {
            while let Term::List(terms) = list {
                for member in &terms[..terms.len() - 1] {
                    ends_later = ends_later.max(ends_at[end].min(may_go_on));
                    for at in (0..end).rev() {
                        ends_at[at + 1] = ends_at[at].min(self.has_value(
                            cells[at],
                            FeatureId::FIRST,
                            member,
                            scope,
                        ));
                    }
                    ends_at[0] = MatchVerdict::No;
                }
                list = &terms[terms.len() - 1];
            }
            if *list != Term::Type(TypeId::NIL) {
                (0..end).for_each(|at| ends_at[at + 1] = ends_at[at + 1].max(ends_at[at]));
                ends_later = ends_later.max(ends_at[end].min(may_go_on));
            }
        }
        let rests = cells.iter().zip(ends_at);
        rests
            .map(|(&cell, so_far)| so_far.min(self.subsumes(last, cell, scope)))
            .fold(ends_later, MatchVerdict::max)
    }

    /// Whether the two will be one node, or equal values about which something is known.
    fn equal(&self, a: NodeId, b: NodeId) -> MatchVerdict {
        let mut verdict = MatchVerdict::Yes;
        let alike = self.pairwise(a, b, |a, b| {
            let (ours, theirs) = (self.type_of(a), self.type_of(b));
            if self.is_open(a) || self.is_open(b) {
                // Even values that are equal now may grow apart.
                verdict = MatchVerdict::Undecided;
                return self.types.compatible(ours, theirs);
            }
            self.same_shape(a, b) && (ours != TypeId::ANY || !self.features(a).is_empty())
        });
        if alike { verdict } else { MatchVerdict::No }
    }

    /// Whether the two have the same types at the same paths.
    pub fn interchangeable(&self, a: NodeId, b: NodeId) -> bool {
        self.pairwise(a, b, |a, b| self.same_shape(a, b))
    }

    fn same_shape(&self, a: NodeId, b: NodeId) -> bool {
        let names = |node| self.features(node).iter().map(|arc| arc.0);
        self.types.same(self.type_of(a), self.type_of(b)) && names(a).eq(names(b))
    }

    /// Whether `test` holds of each pair of different nodes that the same path leads to from `a`
    /// and from `b`.
    fn pairwise(&self, a: NodeId, b: NodeId, mut test: impl FnMut(NodeId, NodeId) -> bool) -> bool {
        let mut pairs = smallvec::SmallVec::<[_; 8]>::from_elem((a, b), 1);
        let mut seen = FxHashSet::default();
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            if !test(a, b) {
                return false;
            }
            if !self.features(a).is_empty() && seen.insert((a, b)) {
                let shared =
                    self.features(a).iter().filter_map(|arc| Some((arc.1, self.value(b, arc.0)?)));
                pairs.extend(shared);
            }
        }
        true
    }
}
