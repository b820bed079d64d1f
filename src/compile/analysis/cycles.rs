//! The cycles of a directed graph: one for each strongly connected component.

use std::collections::VecDeque;

use petgraph::graph::DiGraph;

use super::Groups;

/// The strongly connected components of a graph whose nodes are numbers.
#[derive(Clone, Debug)]
pub(crate) struct Components<'e> {
    edges: &'e [(u32, u32)],
    numbers: Vec<u32>,
    /// The nodes of each component. An edge never leads to a later one.
    pub members: Groups<u32>,
    pub count: usize,
}

impl<'e> Components<'e> {
    /// The graph has the nodes from 0 up to `nodes`, exclusive.
    pub fn new(nodes: usize, edges: &'e [(u32, u32)]) -> Self {
        let mut graph = DiGraph::<(), ()>::with_capacity(nodes, edges.len());
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges);
        // Unlike petgraph's Tarjan, this does not recurse.
        let components = petgraph::algo::kosaraju_scc(&graph);
        let (mut numbers, mut members) = (vec![0; nodes], Groups::empty());
        for (component, number) in components.iter().zip(0..) {
            component.iter().for_each(|node| numbers[node.index()] = number);
            members.push(component.iter().map(|node| node.index() as u32));
        }
        Self { edges, numbers, members, count: components.len() }
    }

    /// The number of the component that has this node.
    pub fn of(&self, node: u32) -> u32 {
        self.numbers[node as usize]
    }

    /// Whether each of the two nodes leads to the other.
    pub fn joined(&self, a: u32, b: u32) -> bool {
        self.numbers[a as usize] == self.numbers[b as usize]
    }

    /// One cycle for each component that has any, as a list of edge numbers. It is the shortest
    /// cycle that starts with the component's first edge.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let inner = self.edges.iter().zip(0..).filter(|((a, b), _)| self.joined(*a, *b));
        let leaving =
            Groups::new(self.numbers.len(), inner.clone().map(|(e, i)| (e.0 as usize, i)));
        let mut reached_by = vec![None; self.numbers.len()];
        let mut done = vec![false; self.count];
        let mut cycles = Vec::new();
        for (&(start, _), first) in inner {
            if std::mem::replace(&mut done[self.numbers[start as usize] as usize], true) {
                continue;
            }
            let mut queue = VecDeque::from([first]);
            while let Some(edge) = queue.pop_front() {
                let (_, node): (u32, u32) = self.edges[edge];
                if reached_by[node as usize].is_none() {
                    reached_by[node as usize] = Some(edge);
                    queue.extend(&leaving[node as usize]);
                }
            }
            let earlier =
                |&edge: &usize| reached_by[self.edges[edge].0 as usize].filter(|_| edge != first);
            let mut cycle: Vec<_> =
                std::iter::successors(reached_by[start as usize], earlier).collect();
            cycle.reverse();
            cycles.push(cycle);
        }
        cycles
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_component_has_one_shortest_cycle() {
        let edges = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 0), (3, 4), (4, 4)];
        assert_eq!(Components::new(5, &edges).cycles(), [vec![0, 1, 4], vec![6]]);
    }
}
