//! Whether a forest has a parse with given phrases, without listing its trees.

use rustc_hash::FxHashSet;

use super::{EdgeId, LinkSource, Packed};
use crate::parse::tables::Id;

/// The phrases that a parse should have.
pub(crate) struct SoughtPhrases<'a> {
    /// A random number for each word, and 0 for a word that is ignored, such as punctuation. A set
    /// of words is identified by the sum of their numbers.
    pub words: &'a [u128],
    /// The label of a rule's phrases, unless they are hidden or do not count.
    pub label: &'a dyn Fn(usize) -> Option<&'a str>,
    pub phrases: &'a [(&'a str, u128)],
}

/// The sum of a node's words, and the most phrases in any derivation of it whose phrases are all
/// among those sought.
type Found = (u128, Option<usize>);

impl Packed {
    /// Whether some parse has just the sought phrases.
    pub fn has(&self, sought: &SoughtPhrases<'_>) -> bool {
        let (mut order, mut found) = (Vec::new(), vec![None::<Found>; self.node_count()]);
        let mut is_open = vec![false; self.node_count()];
        let mut pending: Vec<_> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_done)) = pending.pop() {
            if is_done {
                order.push(node);
            } else if !std::mem::replace(&mut is_open[node.index()], true) {
                pending.push((node, true));
                let steps = self
                    .links(node)
                    .filter(|link| matches!(link.source(), LinkSource::Step { .. }));
                let parts = steps.flat_map(|link| link.parts()).flatten();
                pending
                    .extend(parts.filter(|&part| !is_open[part.index()]).map(|part| (part, false)));
            }
        }

        // A second round finds more only in a cyclic forest. Each turn of a cycle adds one phrase
        // or none, so the number of phrases bounds the rounds.
        let phrases = FxHashSet::from_iter(sought.phrases.iter().copied());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in &order {
                let best = self.best(node, sought, &phrases, &found);
                changed |= best > found[node.index()];
                found[node.index()] = found[node.index()].max(best);
            }
        }
        let is_whole = |&root: &EdgeId| {
            found[root.index()].is_some_and(|found| found.1 >= Some(sought.phrases.len()))
        };
        self.roots.iter().any(is_whole)
    }

    fn best(
        &self,
        node: EdgeId,
        sought: &SoughtPhrases<'_>,
        phrases: &FxHashSet<(&str, u128)>,
        found: &[Option<Found>],
    ) -> Option<Found> {
        let outline = self.outline(node);
        let ways = self.links(node).filter_map(|link| {
            let LinkSource::Step { rule, .. } = link.source() else {
                let words = sought
                    .words
                    .iter()
                    .skip(outline.extent.start.into())
                    .take(outline.extent.count.into());
                return Some((words.fold(0u128, |sum, &word| sum.wrapping_add(word)), Some(0)));
            };
            let (mut words, mut count) = (0u128, Some(0));
            for part in link.parts().into_iter().flatten() {
                let part = found[part.index()]?;
                (words, count) =
                    (words.wrapping_add(part.0), count.zip(part.1).map(|(a, b)| a + b));
            }
            let is_phrase = outline.is_passive() && words != 0 && count.is_some();
            if let Some(label) = is_phrase.then(|| (sought.label)(rule as usize)).flatten() {
                let more = count.map(|count| (count + 1).min(sought.phrases.len()));
                count = more.filter(|_| phrases.contains(&(label, words)));
            }
            Some((words, count))
        });
        if self.has_links(node) { ways.max() } else { Some((0, Some(0))) }
    }
}
