//! Stores feature structures as flat runs of numbers. Two runs are equal exactly if their
//! structures are.
//!
//! A run has the number of roots, then the roots, and then each node: its type, the number of its
//! features, and each feature with its value. Nodes are numbered in the order of a breadth-first
//! walk. Shared atoms have the numbers before them, and are not listed.

use std::mem::take;

use super::workspace::StructureNode;
use super::{FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, TypeId};

/// The mark of a node that the walk has not reached yet.
const UNSEEN: u32 = u32::MAX;

impl FeatureWorkspace<'_> {
    /// Appends the structures under `roots`, with all that they share, to `run`.
    pub fn store(&mut self, roots: &[NodeId], run: &mut Vec<u32>) {
        let permanent = self.permanent();
        let (mut marks, mut queue) = (take(&mut self.marks), take(&mut self.queue));
        marks.clear();
        marks.resize(self.nodes.len() - permanent as usize, UNSEEN);
        queue.clear();
        run.push(roots.len() as u32);
        run.extend(roots.iter().map(|&root| self.number(root, &mut marks, &mut queue)));
        let mut next = 0;
        while let Some(&(node, _)) = queue.get(next) {
            let StructureNode { ty, len, .. } = self.nodes[node.index()];
            run.extend([ty.0, len]);
            if len > 0 {
                let first = run.len();
                run.resize(first + 2 * len as usize, 0);
                let pairs = run[first..].as_chunks_mut().0.iter_mut();
                for (pair, &(feature, value)) in pairs.zip(&self.arcs[self.run(node)]) {
                    let is_atom = value.0 < permanent;
                    let value =
                        if is_atom { value.0 } else { self.number(value, &mut marks, &mut queue) };
                    *pair = [feature.0, value];
                }
            }
            next += 1;
        }
        (self.marks, self.queue) = (marks, queue);
    }

    #[inline(always)]
    fn number(&self, node: NodeId, marks: &mut [u32], queue: &mut Vec<(NodeId, u32)>) -> u32 {
        let node = self.find(node);
        if let StructureNode { ty, len: 0, .. } = self.nodes[node.index()]
            && let Some(atom) = self.atom(ty)
        {
            return atom.0;
        }
        let mark = &mut marks[(node.0 - self.permanent()) as usize];
        if *mark == UNSEEN {
            *mark = self.permanent() + queue.len() as u32;
            queue.push((node, 0));
        }
        *mark
    }

    /// Makes a copy of what [`Self::store`] wrote, and gives its roots.
    pub fn load<'r>(&mut self, run: &'r [u32]) -> impl Iterator<Item = NodeId> + use<'r> {
        self.load_after(self.permanent(), run)
    }

    /// Makes a copy of a single structure that any workspace of this grammar has stored. That
    /// workspace must not have shared atoms.
    pub fn load_portable(&mut self, run: &[u32]) -> NodeId {
        self.types.update();
        self.load_after(0, run).next().expect("the run has a root")
    }

    /// The first `permanent` numbers of `run` are those of shared atoms.
    #[inline]
    fn load_after<'r>(
        &mut self,
        permanent: u32,
        run: &'r [u32],
    ) -> impl Iterator<Item = NodeId> + use<'r> {
        let shift = self.nodes.len() as u32 - permanent;
        let node = move |number: u32| NodeId(number + if number < permanent { 0 } else { shift });
        let (roots, mut rest) = run[1..].split_at(run[0] as usize);
        while let [ty, len, tail @ ..] = rest {
            let (forward, start) = (NodeId(self.nodes.len() as u32), self.arcs.len() as u32);
            self.nodes.push(StructureNode { ty: TypeId(*ty), forward, start, len: *len });
            let (arcs, tail) = tail.split_at(2 * *len as usize);
            if !arcs.is_empty() {
                let arc = |&[feature, value]: &[u32; 2]| (FeatureId(feature), node(value));
                self.arcs.extend(arcs.as_chunks().0.iter().map(arc));
            }
            rest = tail;
        }
        roots.iter().map(move |&root| node(root))
    }
}
