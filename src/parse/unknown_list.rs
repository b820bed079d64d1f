//! Finds the words that are to blame when a spliced list is not known.
//!
//! In `phrase -> word[comps: ?c], ..?c`, the rule is seldom at fault. The cause is an entry that can
//! be the `word` and says nothing of `comps`.

use rustc_hash::FxHashSet;

use super::words::Lattice;
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::wording::brief;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Repeat, Rule, Term, TypeId, Writer};

/// A message marks no more words than this, so that it stays on one screen.
const MOST_MARKED: usize = 4;

/// Marks the words of the sentence that can leave open the list that `rule` splices as its
/// daughter `dot`. The list is followed down through rules that only hand it up from a daughter.
pub(crate) fn mark_words(
    mut finding: Finding,
    grammar: &Analysed,
    lattice: &Lattice,
    rule: &Rule,
    dot: usize,
) -> Finding {
    let model = &grammar.model;
    let entries = lattice.lexemes.iter().filter_map(|own| own.lexeme.entry());
    let entries = entries.map(|entry| &model.entries[entry as usize]);
    let mut words: Vec<_> = entries.map(|entry| (&entry.category, entry.category_at.0)).collect();
    words.extend(lattice.made.iter().filter_map(|made| {
        let reading = &made.readings.heaviest(model)[made.root as usize];
        Some((&made.class.category, reading.by().statement(model)?.category_at.0))
    }));

    // Each item is a rule, and a term with that rule's variables that stands for the list.
    let mut pending = Vec::from_iter(rule.daughters[dot].category().map(|it| (rule, it.clone())));
    let (mut seen, mut blamed) = (FxHashSet::default(), Vec::new());
    let workspace = &mut FeatureWorkspace::new(&grammar.signature);
    while let Some((rule, list)) = pending.pop() {
        let sisters = rule.daughters.iter().filter(|own| own.repeat != Repeat::Splice);
        let mut variables = Vec::new();
        list.variables(&mut |variable| variables.push(variable));
        for daughter in sisters.filter_map(|own| own.category()) {
            let mut has_list = false;
            daughter.variables(&mut |variable| has_list |= variables.contains(&variable));
            for &word in words.iter().filter(|_| has_list) {
                let end = open_end(workspace, &list, daughter, word.0, &mut Bindings::default());
                blamed.extend(end.map(|_| word));
            }
            for (index, below) in model.rules.iter().enumerate().filter(|_| has_list) {
                let scope = &mut Bindings::default();
                let end = open_end(workspace, &list, daughter, &below.mother, scope);
                below.mother.walk(&mut |term| {
                    if let (Term::Variable(variable, _), Some(end)) = (term, end)
                        && scope.get(*variable).is_some_and(|node| workspace.find(node) == end)
                        && seen.insert((index, *variable))
                    {
                        pending.push((below, term.clone()));
                    }
                });
            }
        }
    }
    blamed.sort_dyn_by_key(|word| word.1);
    blamed.dedup_by_key(|word| word.1);
    for (category, at) in blamed.into_iter().take(MOST_MARKED) {
        let category = brief(&Writer::new(&model.vocabulary).term(category));
        finding =
            finding.label(at, format!("a word is `{category}`, which does not give the list"));
    }
    finding
}

/// The unknown rest of `list` once `filler` is unified with `daughter`. There is none if the two do
/// not unify, or if the list is then known to its end. `scope` takes the variables of `filler`.
fn open_end(
    workspace: &mut FeatureWorkspace<'_>,
    list: &Term,
    daughter: &Term,
    filler: &Term,
    scope: &mut Bindings,
) -> Option<NodeId> {
    workspace.clear();
    let of_rule = &mut Bindings::default();
    let node = workspace.build(daughter, of_rule).ok()?;
    let mut rest = workspace.build(list, of_rule).ok()?;
    workspace.impose(filler, node, scope).and_then(|()| workspace.check_acyclic(&[rest])).ok()?;
    while let Some(next) = workspace.value(rest, FeatureId::REST) {
        rest = next;
    }
    (workspace.type_of(rest) != TypeId::NIL).then(|| workspace.find(rest))
}
