//! A test in a few instructions that rules out most failing unifications (thesis 6.1.2).

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{NodeId, Paths, Workspace};
use crate::grammar::model::{Term, TypeId};

const WORDS: usize = 4;
/// How deep into a category checks are sought.
const DEPTH: usize = 3;

/// A quick-check vector: a set of checks, each of which is a type at a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CheckVector([u64; WORDS]);

impl CheckVector {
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
}

impl QuickCheck {
    /// Picks the checks that most often meet another type at their path in `categories`.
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
        ranked.sort_unstable();
        ranked.truncate(64 * WORDS);
        let mut paths = Paths::default();
        let checks =
            ranked.iter().map(|&(_, path, ty)| (paths.insert(&seen.path(path)), ty)).collect();
        Self { paths, checks }
    }

    /// The paths of the checks, the most telling first, each as often as it has checks.
    pub fn ranked_paths(&self) -> impl Iterator<Item = Vec<crate::grammar::model::FeatureId>> {
        self.checks.iter().map(|&(path, _)| self.paths.path(path))
    }

    /// The checks that hold of `node`.
    pub fn shown(&self, workspace: &Workspace, node: NodeId) -> CheckVector {
        self.select(workspace, node, |own, check| workspace.types.is_subtype(own, check))
    }

    /// The checks that nothing which unifies with `node` can show.
    pub fn excluded(&self, workspace: &Workspace, node: NodeId) -> CheckVector {
        self.select(workspace, node, |own, check| !workspace.types.compatible(own, check))
    }

    fn select(
        &self,
        workspace: &Workspace,
        node: NodeId,
        test: impl Fn(TypeId, TypeId) -> bool,
    ) -> CheckVector {
        let sample: smallvec::SmallVec<[TypeId; 128]> =
            self.paths.sample(workspace, node).collect();
        let mut vector = CheckVector::default();
        for (bit, &(path, ty)) in self.checks.iter().enumerate() {
            let holds = sample[path] != TypeId::ANY && test(sample[path], ty);
            vector.0[bit / 64] |= u64::from(holds) << (bit % 64);
        }
        vector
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
        Term::Variable(..) => return,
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
