//! The constraints of an entry that never stands beside a spliced daughter.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Finding};
use crate::base::source::Location;
use crate::compile::analysis::{Analysed, Symbol, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Daughter, Repeat, Writer};

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let Analysed { model, backbone, .. } = &lowered.analysed;
    let mut constrained =
        model.entries.iter().filter(|entry| !entry.constraints.is_empty()).peekable();
    if constrained.peek().is_none() || !lowered.leftovers.broken.is_empty() {
        return Vec::new();
    }
    let is_spliced = |daughter: &&Daughter| daughter.repeat == Repeat::Splice;
    let splicing = model.rules.iter().filter(|rule| rule.daughters.iter().any(|d| is_spliced(&d)));
    let heads = splicing.flat_map(|rule| &rule.daughters).filter(|daughter| !is_spliced(daughter));
    let heads: FxHashSet<_> =
        heads.filter_map(Daughter::category).map(|t| backbone.symbol(t)).collect();

    let mut seen = FxHashSet::default();
    let idle = constrained.filter(|entry| {
        let is_head =
            heads.contains(&Symbol::ANY) || heads.contains(&backbone.symbol(&entry.category));
        !is_head && seen.insert(entry.category_at.0)
    });
    let findings = idle.map(|entry| {
        let first = entry.constraints[0].at.0;
        let span = entry.constraints.iter().fold(first.span, |span, c| span.to(c.at.0.span));
        let name = Writer::new(&model.vocabulary).type_name(top_type(&entry.category));
        let message = format!(
            "this entry's constraints can never apply: no rule has a spliced list beside `{name}`"
        );
        let at = Location { span, ..first };
        Finding::new(
            Code::UnreachableConstraint,
            message,
            at,
            "0 is the entry, and 1, 2, ... are spliced daughters",
        )
        .help(format!("splice the entry's own list, as in `vp -> {name}[comps: ?comps], ..?comps`"))
        .help("daughters that a rule names one by one are ordered in that rule's clauses")
    });
    findings.collect()
}
