//! Which statements of two compiled forms say the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{StatementClass, StatementText};
use crate::base::source::Location;
use crate::compile::analysis::Identities;
use crate::compile::compiled::renamed;
use crate::compile::lower::{Overrides, lower_text_with};

/// The statements of each side that the other lacks. `counts_splices` says that the order of a
/// rule's splices matters, as it does to lexical constraints.
pub(super) fn unshared<'o, 't>(
    sides: [&'o [StatementText<'t>]; 2],
    counts_splices: bool,
) -> [Vec<&'o StatementText<'t>>; 2] {
    let meaning = |outline: &StatementText<'_>| match outline.kind {
        // A pattern may contain a `?` that is no variable, so rules are not renamed as text.
        // `respelt_rules` compares them.
        StatementClass::Rule => outline.text.to_owned(),
        kind => format!("{kind:?} {} {}", renamed(outline.head), outline.parts().join("\n")),
    };
    let meanings = sides.map(|side| side.iter().map(meaning).collect::<Vec<_>>());
    let mut left = [0, 1].map(|own| {
        let others: FxHashSet<_> = meanings[1 - own].iter().collect();
        let all = sides[own].iter().zip(&meanings[own]);
        all.filter(|(_, meaning)| !others.contains(meaning)).map(|pair| pair.0).collect::<Vec<_>>()
    });
    let respelt = respelt_rules(&left, sides[1], counts_splices);
    left.iter_mut().for_each(|side| side.retain(|outline| !respelt.contains(outline.text)));
    left
}

/// The rules that the other side has too, with other names for the variables or with the daughters
/// in another order. They are found by lowering the rules of both sides as one grammar, in which
/// they are duplicates.
fn respelt_rules<'t>(
    sides: &[Vec<&StatementText<'t>>; 2],
    new: &[StatementText<'t>],
    counts_splices: bool,
) -> FxHashSet<&'t str> {
    let rules = sides.each_ref().map(|side| side.iter().filter(|o| o.kind == StatementClass::Rule));
    if rules.clone().into_iter().any(|mut side| side.next().is_none()) {
        return FxHashSet::default();
    }
    let frame = new
        .iter()
        .filter(|outline| matches!(outline.kind, StatementClass::Start | StatementClass::Type));
    let mut text: String = frame.flat_map(|outline| [outline.text, "\n"]).collect();
    let mut starts = Vec::new();
    for (side, rules) in rules.into_iter().enumerate() {
        for rule in rules {
            starts.push((text.len(), side, rule.text));
            text.extend([rule.text, "\n"]);
        }
    }
    let lowered = lower_text_with("", &text, &Overrides::default());
    let statement = |at: Location| {
        starts.partition_point(|start| start.0 <= at.span.range().start).checked_sub(1)
    };
    // A rule that has another weight on each side is reported as an error, and counts as a
    // difference.
    let labels = lowered.findings.iter().filter(|f| f.is_error()).flat_map(|f| &f.labels);
    let faulty: FxHashSet<_> = labels.filter_map(|label| statement(label.at)).collect();

    // The statements that say the same, under the number of the first of them.
    let mut classes = FxHashMap::<_, FxHashSet<_>>::default();
    let rules = &lowered.analysed.model.rules;
    let (mut identities, mut firsts) = (Identities::with_capacity(0), FxHashMap::default());
    let mut representatives = FxHashMap::default();
    for rule in rules.iter().filter(|_| !counts_splices) {
        let Some(own) = statement(rule.at.0) else { continue };
        let identity = (identities.of_rule_with_free_splices(rule), rule.weight);
        let first = *firsts.entry(identity).or_insert(own);
        representatives.insert(own, first);
        classes.entry(first).or_default().insert(own);
    }
    for pair in &lowered.leftovers.duplicates {
        let Some((kept, dropped)) = statement(pair.kept).zip(statement(pair.dropped)) else {
            continue;
        };
        let first = representatives.get(&kept).or(representatives.get(&dropped)).unwrap_or(&kept);
        classes.entry(*first).or_default().extend([kept, dropped]);
    }
    let balanced = classes.into_values().filter(|class| {
        let old = class.iter().filter(|&&index| starts[index].1 == 0).count();
        2 * old == class.len() && class.is_disjoint(&faulty)
    });
    balanced.flatten().map(|index| starts[index].2).collect()
}
