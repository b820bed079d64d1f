//! Chooses among the reader's repairs. Some are right only if a name is a category, and others only
//! if it is not. That is known only when the whole grammar has been read.

use rustc_hash::FxHashSet;

use super::Draft;
use crate::base::diagnostic::Finding;
use crate::grammar::model::Term;

pub(super) fn choose(draft: &mut Draft) {
    let Draft { model, leftovers, findings, undecided, .. } = draft;
    if undecided.is_empty() {
        return;
    }
    let mothers = model.rules.iter().map(|rule| &rule.mother);
    let of_words = model.word_rules.iter().map(|rule| &rule.mother);
    let of_entries = model.entries.iter().map(|entry| &entry.category);
    let of_patterns = model.patterns.iter().map(|entry| &entry.category);
    let provided = mothers.chain(of_words).chain(of_entries).chain(of_patterns);
    let declared = model.types.iter().flat_map(|d| d.parents.iter().chain([&d.id]));
    let defined =
        provided.flat_map(Term::own_types).chain(declared.chain(&leftovers.provided).copied());
    let defined: FxHashSet<_> = defined.map(|ty| model.vocabulary.type_name(ty)).collect();
    for (file, mut problem) in undecided.drain(..) {
        problem.repairs.retain(|repair| {
            repair.assumes.iter().all(|guess| defined.contains(&*guess.name) == guess.is_category)
        });
        findings.push(Finding::from_problem(problem, file));
    }
}
