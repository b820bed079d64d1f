//! A test in a few instructions that rules out most failing unifications (thesis 6.1.2).

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::workspace::StructureNode;
use super::{FeatureWorkspace, NodeId, Paths, Types};
use crate::base::sort::SortDyn;
use crate::grammar::model::{FeatureId, Term, TypeId};

/// The length of a check vector in 64-bit words, which makes it one cache line. With half as many
/// checks, a third of the Alvey grammar's unifications would still fail.
const WORDS: usize = 8;
/// Checks are sought down to this depth of a category. The deeper a path is, the fewer categories
/// have it, and the longer each structure takes to walk.
const DEPTH: usize = 3;

/// A quick-check vector: a set of checks, each of which is a type at a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CheckVector([u64; WORDS]);

impl CheckVector {
    #[inline]
    fn flip(&mut self, bit: usize) {
        self.0[bit / 64 % WORDS] ^= 1 << (bit % 64);
    }

    /// The first 64 checks, which are those that fail most often.
    #[inline]
    pub fn most_telling(&self) -> u64 {
        self.0[0]
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |all, (a, b)| all | a & b) != 0
    }
}

/// The checks that tell a grammar's categories apart best.
#[derive(Clone, Debug, Default)]
pub(crate) struct QuickCheck {
    paths: Paths,
    /// Each check's path and type.
    checks: Vec<(usize, TypeId)>,
    /// The paths as a trie, indexed by the number of a path.
    trie: Vec<Branch>,
}

/// A node of the trie of paths, with the checks at that path.
#[derive(Clone, Debug, Default)]
struct Branch {
    /// The type and the bit of each of its checks, and all those bits.
    checks: Vec<(TypeId, usize)>,
    all: CheckVector,
    /// The longer paths, by their last feature and sorted.
    children: Vec<(FeatureId, usize)>,
}

impl QuickCheck {
    /// Picks the checks whose type most often clashes with another type at the same path in
    /// `categories`.
    pub fn new<'t>(categories: impl Iterator<Item = &'t Term>) -> Self {
        let mut seen = Paths::default();
        let mut counts = FxHashMap::default();
        categories.for_each(|term| tally(term, 0, DEPTH, &mut seen, &mut counts));
        let mut totals = FxHashMap::<usize, u64>::default();
        counts.iter().for_each(|((path, _), count)| *totals.entry(*path).or_default() += count);
        let mut ranked: Vec<_> = counts
            .iter()
            .map(|(&(path, ty), count)| (Reverse(count * (totals[&path] - count)), path, ty))
            .filter(|(Reverse(clashes), ..)| *clashes > 0)
            .collect();
        ranked.sort_dyn();
        ranked.truncate(64 * WORDS);
        let mut paths = Paths::default();
        let checks: Vec<_> =
            ranked.iter().map(|&(_, path, ty)| (paths.insert(&seen.path(path)), ty)).collect();
        let mut trie = vec![Branch::default(); paths.steps().len() + 1];
        for (&(prefix, feature), path) in paths.steps().iter().zip(1..) {
            trie[prefix].children.push((feature, path));
        }
        trie.iter_mut().for_each(|branch| branch.children.sort_dyn());
        for (bit, &(path, ty)) in checks.iter().enumerate() {
            trie[path].checks.push((ty, bit));
            trie[path].all.flip(bit);
        }
        Self { paths, checks, trie }
    }

    /// The paths of the checks, those that rule out most first. A path is listed once for each of
    /// its checks.
    pub fn ranked_paths(&self) -> impl Iterator<Item = Vec<FeatureId>> {
        self.checks.iter().map(|&(path, _)| self.paths.path(path))
    }

    /// The checks that hold of `node`.
    pub fn shown(&self, workspace: &FeatureWorkspace, node: NodeId) -> CheckVector {
        let (mut vector, types) = (CheckVector::default(), &workspace.types);
        self.walk(workspace, node, |own, branch| {
            branch.flip_where(&mut vector, types, own, Types::is_subtype);
        });
        vector
    }

    /// The checks that clash with `node`. A structure that shows one of them cannot unify with it.
    pub fn excluded(&self, workspace: &FeatureWorkspace, node: NodeId) -> CheckVector {
        let (mut vector, types) = (CheckVector::default(), &workspace.types);
        self.walk(workspace, node, |own, branch| {
            vector.0.iter_mut().zip(branch.all.0).for_each(|(word, all)| *word |= all);
            branch.flip_where(&mut vector, types, own, Types::compatible);
        });
        vector
    }

    /// Visits each type but `ANY` that `root` has at one of the paths.
    #[inline(always)]
    fn walk(
        &self,
        workspace: &FeatureWorkspace,
        root: NodeId,
        mut visit: impl FnMut(TypeId, &Branch),
    ) {
        let Some(top) = self.trie.first() else { return };
        if workspace.type_of(root) != TypeId::ANY {
            visit(workspace.type_of(root), top);
        }
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(top, root)]);
        while let Some((branch, node)) = pending.pop() {
            let mut children = &branch.children[..];
            for &(feature, value) in workspace.features(node) {
                while let [(earlier, _), rest @ ..] = children
                    && *earlier < feature
                {
                    children = rest;
                }
                let [(next, path), rest @ ..] = children else { break };
                if *next != feature {
                    continue;
                }
                children = rest;
                let StructureNode { ty, len, .. } = workspace.nodes[workspace.find(value).index()];
                if ty != TypeId::ANY {
                    visit(ty, &self.trie[*path]);
                }
                if len > 0 {
                    pending.push((&self.trie[*path], value));
                }
            }
        }
    }
}

impl Branch {
    /// Flips the bit of each check whose type is in the relation to `own`. A type without a family
    /// is related only to itself.
    #[inline(always)]
    fn flip_where<'g>(
        &self,
        vector: &mut CheckVector,
        types: &Types<'g>,
        own: TypeId,
        is_related: impl Fn(&Types<'g>, TypeId, TypeId) -> bool,
    ) {
        if !types.is_alone(own) {
            let related = self.checks.iter().filter(|it| is_related(types, own, it.0));
            related.for_each(|&(_, bit)| vector.flip(bit));
        } else if let Some(&(_, bit)) = self.checks.iter().find(|it| it.0 == own) {
            vector.flip(bit);
        }
    }
}

fn tally(
    term: &Term,
    path: usize,
    depth: usize,
    paths: &mut Paths,
    counts: &mut FxHashMap<(usize, TypeId), u64>,
) {
    let (ty, features) = match term {
        Term::Type(ty) => (*ty, &[][..]),
        Term::Structure(ty, features) => (*ty, &features[..]),
        Term::List(_) => (TypeId::CONS, &[][..]),
        Term::Variable(..) | Term::Append(_) => return,
        Term::All(terms) => {
            return terms.iter().for_each(|term| tally(term, path, depth, paths, counts));
        }
    };
    if ty != TypeId::ANY {
        *counts.entry((path, ty)).or_default() += 1;
    }
    for feature in features.iter().filter(|_| depth > 0) {
        tally(&feature.value, paths.extend(path, feature.id), depth - 1, paths, counts);
    }
}
