//! The warnings: one file each, with its check, its explanation and its tests.

mod allowed;
pub(crate) mod applied_formula;
mod copies;
mod dead_rule;
mod definition;
mod derivation_cycle;
mod detached_constraint;
mod duplicate_rule;
mod early_splice;
pub(crate) mod explain;
mod explanation;
mod idle_preference;
#[cfg(test)]
mod mutation;
mod names;
mod order;
mod providers;
mod singleton_variable;
mod slip;
mod sounds;
pub(crate) mod stats;
mod suspicious_name;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod undefined_category;
mod unknown_feature;
mod unproductive_category;
pub(crate) mod unreachable_constraint;
mod unused_category;
mod vague_order;

use crate::base::diagnostic::{DiagnosticCode, Edit, Finding};
use crate::base::sort::SortDyn;
use crate::compile::lower::Lowered;
use allowed::Allowed;
use names::mentions;
use order::OrderChecker;
use providers::Providers;

/// Every error and warning of a grammar that no `@allow` silences, in the order of the source.
pub(crate) fn findings(lowered: &Lowered) -> Vec<Finding> {
    let allowed = Allowed::new(&lowered.leftovers);
    let mut found = duplicate_rule::check(lowered);
    found.extend(derivation_cycle::check(lowered, &allowed));
    found.extend(detached_constraint::check(lowered));
    found.extend(singleton_variable::check(lowered));
    found.extend(applied_formula::check(lowered));
    let mut early_rules = Vec::new();
    for (rule, finding) in early_splice::check(lowered) {
        // A splice without a list also leaves its variable, and any misspelt partner, used only
        // once. That has the same cause, so it is not reported again.
        found.retain(|own| {
            own.code != DiagnosticCode::SingletonVariable || !rule.contains(own.labels[0].at)
        });
        found.push(finding);
        early_rules.push(rule);
    }
    // The following lints report what the grammar lacks. They are skipped if a file could not be
    // read, since that file may have it.
    if !lowered.leftovers.file_missing {
        found.extend(sounds::check(lowered));
        let providers = Providers::new(lowered);
        let mut undefined = undefined_category::check(lowered, &providers, &allowed);
        found.append(&mut undefined.findings);
        // If a daughter is a misspelling of `noun`, a constraint on `noun` cannot apply for the
        // same cause, and is not reported again.
        let name = |&ty| lowered.analysed.model.vocabulary.type_name(ty);
        let unreachable = unreachable_constraint::check(&providers, &allowed).into_iter();
        found.extend(unreachable.filter(|own| {
            !undefined
                .meant
                .iter()
                .map(name)
                .any(|name| mentions(&lowered.sources, own.labels[0].at, name))
        }));
        // Under `strict`, lowering has reported these as errors.
        if !lowered.analysed.model.is_strict {
            found.extend(unknown_feature::check(lowered, &allowed));
        }
        found.extend(vague_order::check(lowered));
        let slips = suspicious_name::check(lowered, &providers, &allowed, &mut found);
        let meant = [&undefined.meant[..], &slips.meant].concat();
        if !slips.types_misspelt {
            found.extend(unused_category::check(&providers, &meant, slips.passed.as_deref()));
            found.extend(unproductive_category::check(&providers));
        }
        let mut orders =
            OrderChecker::new(&lowered.analysed, &providers, lowered.leftovers.broken.is_empty());
        found.extend(dead_rule::check(lowered, &providers, &mut orders, &slips, &early_rules));
        found.extend(idle_preference::check(lowered, &mut orders, &found));
    }
    copies::merge_findings(lowered, &mut found);
    found.splice(..0, lowered.findings.iter().cloned());
    found.retain(|finding| {
        finding.is_error() || !finding.at().is_some_and(|at| allowed.silences(finding.code, at))
    });
    found
        .sort_dyn_by_key(|finding| (finding.at().map(|at| (at.file, at.span.start)), finding.code));
    if !lowered.leftovers.tables.is_empty() {
        // All rows of a table repeat a fault of its statement. A repair is written in the notation
        // of grammars, so it must not go into a table.
        found.dedup();
        let in_table = |edit: &Edit| lowered.leftovers.tables.contains(&edit.at.file);
        found.iter_mut().for_each(|it| it.fixes.retain(|fix| !fix.edits.iter().any(in_table)));
    }
    found
}
