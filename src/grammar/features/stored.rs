//! Structures as flat runs of numbers, equal just when the structures are.
//!
//! A run is the number of roots, the roots, and then each node: its type, the number of its
//! features, and each feature with its value. Nodes are numbered as a breadth-first walk finds them.

use super::workspace::Node;
use super::{NodeId, Workspace};
use crate::grammar::model::{FeatureId, TypeId};

const UNSEEN: u32 = u32::MAX;

impl Workspace<'_> {
    /// Appends the structures under `roots`, with all that they share, to `run`.
    pub fn store(&mut self, roots: &[NodeId], run: &mut Vec<u32>) {
        self.marks.clear();
        self.marks.resize(self.nodes.len(), UNSEEN);
        self.queue.clear();
        run.push(roots.len() as u32);
        for &root in roots {
            run.push(self.number(root));
        }
        let mut next = 0;
        while let Some(&(node, _)) = self.queue.get(next) {
            let Node { ty, len, .. } = self.nodes[node.index()];
            run.extend([ty.0, len]);
            for at in self.run(node) {
                let (feature, value) = self.arcs[at];
                run.extend([feature.0, self.number(value)]);
            }
            next += 1;
        }
    }

    #[inline]
    fn number(&mut self, node: NodeId) -> u32 {
        let node = self.find(node);
        if self.marks[node.index()] == UNSEEN {
            self.marks[node.index()] = self.queue.len() as u32;
            self.queue.push((node, 0));
        }
        self.marks[node.index()]
    }

    /// Makes a copy of what [`Self::store`] wrote, and gives its roots.
    pub fn load<'r>(&mut self, run: &'r [u32]) -> impl Iterator<Item = NodeId> + use<'r> {
        let base = self.nodes.len() as u32;
        let (roots, mut rest) = run[1..].split_at(run[0] as usize);
        while let [ty, len, tail @ ..] = rest {
            let (forward, start) = (NodeId(self.nodes.len() as u32), self.arcs.len() as u32);
            self.nodes.push(Node { ty: TypeId(*ty), forward, start, len: *len });
            let (arcs, tail) = tail.split_at(2 * *len as usize);
            if !arcs.is_empty() {
                let arc = |&[feature, value]: &[u32; 2]| (FeatureId(feature), NodeId(base + value));
                self.arcs.extend(arcs.as_chunks().0.iter().map(arc));
            }
            rest = tail;
        }
        roots.iter().map(move |root| NodeId(base + root))
    }
}
