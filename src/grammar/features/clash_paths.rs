//! A quick check whose paths are learned from the unifications that fail (Kiefer, Krieger, Carroll
//! and Malouf 1999).
//!
//! In an HPSG grammar, what a rule asks of a daughter lies deep inside the constraints of its type,
//! and much of it arrives only with the daughter's sister. So the written categories do not tell
//! which paths are worth checking, but the first few failures do. The check refuses only pairs that
//! cannot unify, so what it has learned changes no result.

use std::collections::VecDeque;

use super::{FeatureWorkspace, NodeId, Paths, Types};
use crate::grammar::model::TypeId;

/// At most this many failed unifications are searched for a new path. Frequent clashes come up long
/// before that, and each further path makes every check slower.
const MOST_LESSONS: usize = 256;
/// One search for a path looks at no more than this many pairs of nodes. It visits a shared node
/// once for each path to it, which could otherwise take exponential time.
const MOST_VISITS: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct ClashPaths {
    paths: Paths,
    /// The paths at which types have clashed, the first found first.
    clashing: Vec<usize>,
    lessons: usize,
    /// For each structure, by its number, its types at those paths. A sample that was taken before
    /// the last path was found is shorter.
    samples: Vec<Box<[TypeId]>>,
    sampled: usize,
}

impl ClashPaths {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.samples[..]) + self.sampled * size_of::<TypeId>()
    }

    /// Whether the samples of two structures show that they do not unify.
    #[inline]
    pub fn refuses(&self, types: &mut Types, [a, b]: [usize; 2]) -> bool {
        let (Some(a), Some(b)) = (self.samples.get(a), self.samples.get(b)) else { return false };
        a.iter().zip(b).any(|(&a, &b)| types.meet(a, b).is_none())
    }

    /// Brings the samples of two structures up to date from their nodes, and asks again whether
    /// they show a clash.
    pub fn refuses_nodes(
        &mut self,
        workspace: &mut FeatureWorkspace,
        numbers: [usize; 2],
        nodes: [NodeId; 2],
    ) -> bool {
        let mut is_new = false;
        for (number, node) in numbers.into_iter().zip(nodes) {
            self.samples.resize_with(self.samples.len().max(number + 1), Box::default);
            if self.samples[number].len() < self.clashing.len() {
                let all: Vec<_> = self.paths.sample(workspace, node).collect();
                self.sampled += self.clashing.len() - self.samples[number].len();
                self.samples[number] = self.clashing.iter().map(|&path| all[path]).collect();
                is_new = true;
            }
        }
        is_new && self.refuses(&mut workspace.types, numbers)
    }

    pub fn is_learning(&self) -> bool {
        self.lessons < MOST_LESSONS
    }

    /// Adds the shortest path at which two structures have types that clash. There may be none,
    /// since a clash can also come from values that are shared.
    pub fn learn(&mut self, workspace: &mut FeatureWorkspace, nodes: [NodeId; 2]) {
        self.lessons += 1;
        let (mut walked, mut pending) = (Paths::default(), VecDeque::from([(0, nodes)]));
        while let Some((path, [a, b])) = pending.pop_front().filter(|it| it.0 < MOST_VISITS) {
            if workspace.types.meet(workspace.type_of(a), workspace.type_of(b)).is_none() {
                return self.clashing.push(self.paths.insert(&walked.path(path)));
            }
            for &(feature, ours) in workspace.features(a) {
                let theirs = workspace.value(b, feature);
                pending.extend(theirs.map(|theirs| (walked.extend(path, feature), [ours, theirs])));
            }
        }
    }
}
