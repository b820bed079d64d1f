//! The new edges that wait to be filed.

use std::collections::VecDeque;

use super::edges::EdgeId;

/// A new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub edge: EdgeId,
    /// Whether the Earley strategy has use for it only once a goal admits it.
    pub needs_goal: bool,
}

/// First in, first out, but depth first where no word is gained: growth without end then shows soon.
#[derive(Debug, Default)]
pub(super) struct Agenda(VecDeque<Task>);

impl Agenda {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Takes the task that is so far from the front. The first one gets its place.
    pub fn take(&mut self, place: usize) -> Option<Task> {
        self.0.swap_remove_front(place)
    }

    /// `depth` is the number of rules that unify which were applied since the edge gained a word.
    #[inline]
    pub fn push(&mut self, task: Task, depth: u32) {
        if depth > 0 { self.0.push_front(task) } else { self.0.push_back(task) }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Task> {
        self.0.pop_front()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_that_gained_no_word_goes_first() {
        let mut agenda = Agenda::default();
        for (edge, depth) in [(0, 0), (1, 0), (2, 1)] {
            agenda.push(Task { edge: EdgeId(edge), needs_goal: false }, depth);
        }
        let order: Vec<_> = std::iter::from_fn(|| agenda.pop()).map(|task| task.edge.0).collect();
        assert_eq!(order, [2, 0, 1]);
    }
}
