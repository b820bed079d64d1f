//! A tree whose categories have only some of their features, for pictures.

use std::collections::VecDeque;

use super::{ParseTree, ValueId};
use crate::base::sort::SortDyn;
use crate::base::suggest::Suggester;

impl ParseTree {
    /// The same tree, where each category has just those of `paths` that it had, in their order.
    pub(crate) fn showing(mut self, paths: &[String]) -> Self {
        let kept = |category| {
            let found = |path| self.values.at_path(category, path).map(|value| (path, value));
            (category, paths.iter().map(String::as_str).filter_map(found).collect::<Vec<_>>())
        };
        let kept: Vec<_> = self.categories().into_iter().map(kept).collect();
        kept.iter().for_each(|(category, features)| self.values.set_features(*category, features));
        self
    }

    /// Whether a category has `path`.
    pub(crate) fn has_path(&self, path: &str) -> bool {
        self.categories().into_iter().any(|value| self.values.at_path(value, path).is_some())
    }

    /// For "did you mean": a short path in some category whose last feature is that of `path`, or
    /// is spelt nearly like it.
    pub(crate) fn similar_path(&self, path: &str) -> Option<String> {
        let last = path.rsplit(['.', '|']).next()?;
        let features = (0..self.values.len()).flat_map(|value| self.values.features(value));
        let near = Suggester::new(features.map(|(name, _)| name)).best(last);
        self.path_to(last).or_else(|| self.path_to(near?))
    }

    /// The shortest path that ends in `feature`.
    fn path_to(&self, feature: &str) -> Option<String> {
        let mut pending = VecDeque::from(self.categories());
        let mut is_seen = vec![false; self.values.len()];
        pending.iter().for_each(|&value| is_seen[value] = true);
        // How each value was first reached.
        let mut steps = vec![None; self.values.len()];
        while let Some(value) = pending.pop_front() {
            for (name, below) in self.values.features(value) {
                if name == feature {
                    let back = std::iter::successors(Some((value, name)), |step| steps[step.0]);
                    let mut names: Vec<_> = back.map(|(_, name)| name).collect();
                    names.reverse();
                    return Some(names.join("."));
                }
                if !std::mem::replace(&mut is_seen[below], true) {
                    steps[below] = Some((value, name));
                    pending.push_back(below);
                }
            }
        }
        None
    }

    /// The categories of the nodes and the domains, each once.
    fn categories(&self) -> Vec<ValueId> {
        let nodes = self.nodes.iter().filter_map(|node| node.category);
        let mut all: Vec<_> = nodes.chain(self.domains.iter().map(|it| it.category)).collect();
        all.sort_dyn();
        all.dedup();
        all
    }
}
