//! A set of paths, and the types that a structure has at them: Shieber's restriction.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, TypeId};

/// A set of feature paths that has every prefix of each of its paths. Path 0 is the empty one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    /// Path `i + 1` is an earlier path and one more feature.
    steps: Vec<(usize, FeatureId)>,
    numbers: FxHashMap<(usize, FeatureId), usize>,
}

impl Paths {
    /// Adds a path, and gives its number.
    pub fn insert(&mut self, path: &[FeatureId]) -> usize {
        path.iter().fold(0, |prefix, &feature| self.extend(prefix, feature))
    }

    /// Adds the path that is `feature` after the path `prefix`, and gives its number.
    pub fn extend(&mut self, prefix: usize, feature: FeatureId) -> usize {
        *self.numbers.entry((prefix, feature)).or_insert_with(|| {
            self.steps.push((prefix, feature));
            self.steps.len()
        })
    }

    /// For each path but the empty one, the number of its prefix and its last feature.
    pub fn steps(&self) -> &[(usize, FeatureId)] {
        &self.steps
    }

    /// The features of the path with this number.
    pub fn path(&self, mut number: usize) -> Vec<FeatureId> {
        let mut path = Vec::new();
        while number > 0 {
            path.push(self.steps[number - 1].1);
            number = self.steps[number - 1].0;
        }
        path.reverse();
        path
    }

    /// The type of `root` at each path, and `ANY` where it has no such path.
    pub fn sample(
        &self,
        workspace: &FeatureWorkspace,
        root: NodeId,
    ) -> impl Iterator<Item = TypeId> {
        let mut nodes = SmallVec::<[Option<NodeId>; 128]>::new();
        nodes.push(Some(root));
        for &(prefix, feature) in &self.steps {
            nodes.push(nodes[prefix].and_then(|node| workspace.value(node, feature)));
        }
        nodes.into_iter().map(|node| node.map_or(TypeId::ANY, |node| workspace.type_of(node)))
    }

    /// Unifies `root` with the structure that has just the types of `sample`.
    pub fn impose(
        &self,
        workspace: &mut FeatureWorkspace,
        root: NodeId,
        sample: impl Iterator<Item = TypeId>,
    ) -> Result<(), Failure> {
        let mut nodes = SmallVec::<[NodeId; 128]>::new();
        nodes.push(root);
        for &(prefix, feature) in &self.steps {
            // An atom may be shared by the whole grammar, so it must not be given the feature.
            let is_atom = workspace.as_atom(nodes[prefix]).is_some();
            nodes.push(if is_atom {
                workspace.fresh()
            } else {
                workspace.require(nodes[prefix], feature)
            });
        }
        nodes.into_iter().zip(sample).try_for_each(|(node, ty)| workspace.refine(node, ty))
    }
}
