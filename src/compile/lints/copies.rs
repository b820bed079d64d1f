//! The findings about the copies that `resolve` makes, which the user sees as one statement.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Definition;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Places};
use crate::compile::lower::Lowered;

/// Keeps one finding of each kind for each place in a copied statement.
///
/// A rule is not at fault if only some of its copies are of no use: `np[topo: ?t] -> n[topo: ?t]`
/// has a copy for each field, though no noun stands in most of them.
pub(super) fn merge_findings(lowered: &Lowered, found: &mut Vec<Finding>) {
    if lowered.leftovers.copied.is_empty() {
        return;
    }
    let copied = Places::new(lowered.leftovers.copied.iter().copied());
    let mut counts = FxHashMap::<(DiagnosticCode, Option<Location>), usize>::default();
    found.iter().for_each(|it| *counts.entry((it.code, it.at())).or_default() += 1);
    let rules = Definition::rules(&lowered.analysed.model);
    let mut seen = FxHashSet::default();
    found.retain(|finding| {
        let key = (finding.code, finding.at());
        let Some(at) = finding.at() else { return true };
        let is_of_all = || counts[&key] >= rules.clone().filter(|it| it.at().contains(at)).count();
        let is_copied = copied.cover(at);
        // The words of one entry share the place of their category.
        let is_new = seen.insert((key, if is_copied { "" } else { &finding.message }.to_owned()));
        is_new && (!is_copied || finding.code != DiagnosticCode::DeadRule || is_of_all())
    });
}
