//! A statement written twice counts once.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Duplicate};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Origin, Places};
use crate::compile::analysis::{Identities, PlainNames, mark_twins};
use crate::grammar::features::Signature;
use crate::grammar::model::{Entry, Factor, Model, PatternEntry, Rule, Term, WordRule, Writer};

pub(super) fn remove(signature: &Signature, draft: &mut Draft) {
    let Draft { model, leftovers, findings, .. } = draft;
    let mut names_a_domain = false;
    let is_ordered = |rule: &Rule| rule.daughters.len() == 1 || rule.is_phrase_structure();
    let order_counts = model.rules.iter().all(is_ordered);
    let digests = model.rules.iter_mut().map(|rule| {
        if !order_counts {
            mark_twins(rule);
        }
        names_a_domain |= rule.domains.iter().any(|domain| domain.category.is_some());
        Identities::digest_of_rule(rule, order_counts)
    });
    let suspects = repeated(digests);

    // A statement with an error may have lost the very clause that made it different, so it is not
    // reported as a copy.
    let mended = Places::new(leftovers.broken.iter().copied());
    let mut note = |first: StatementCopy, again: StatementCopy| {
        if mended.cover(first.at) || mended.cover(again.at) {
            return;
        }
        if first.weight != again.weight {
            return findings.push(two_weights(first, again));
        }
        let span = again.category.map_or(again.at.span, |at| at.0.span.to(again.at.span));
        leftovers.duplicates.push(Duplicate {
            kept: first.at,
            dropped: again.at,
            statement: Location { span, ..again.at },
            is_entry: again.category.is_some(),
        });
    };
    let writer = Writer::new(&model.vocabulary);
    let rule = |r: &Rule| StatementCopy { at: r.at.0, category: None, weight: r.weight };
    keep_one(&mut model.rules, &suspects, Identities::of_rule, rule, |r| writer.rule(r), &mut note);
    let rule = |r: &WordRule| StatementCopy { at: r.at.0, category: None, weight: r.weight };
    keep_one(
        &mut model.word_rules,
        &[],
        Identities::of_word_rule,
        rule,
        |r| writer.word_rule(r),
        &mut note,
    );
    let entry =
        |e: &Entry| StatementCopy { at: e.at.0, category: Some(e.category_at), weight: e.weight };
    let suspects = repeated(model.entries.iter().map(Identities::digest_of_entry));
    keep_one(
        &mut model.entries,
        &suspects,
        Identities::of_entry,
        entry,
        |e| writer.entry(e),
        &mut note,
    );
    let entry = |e: &PatternEntry| StatementCopy {
        at: e.at.0,
        category: Some(e.category_at),
        weight: e.weight,
    };
    keep_one(
        &mut model.patterns,
        &[],
        Identities::of_pattern_entry,
        entry,
        |e| writer.pattern_entry(e),
        &mut note,
    );

    Identities::dedup_preferences(&mut model.preferences, writer);
    let mut seen = FxHashSet::default();
    model.hidden.retain(|hidden| seen.insert(hidden.id));
    let mut firsts = FxHashMap::default();
    model.spellings.retain(|spelling| {
        let (at, first) = (spelling.at.0, *firsts.entry(spelling.clone()).or_insert(spelling.at.0));
        if first != at {
            let message = "this spelling is written twice";
            let finding =
                Finding::new(DiagnosticCode::DuplicateRule, message, at, "this copy adds nothing");
            findings.push(finding.label(first, "the first is here"));
        }
        first == at
    });
    if names_a_domain {
        omit_own_categories(model, signature);
    }
}

/// Where one copy of a rule or an entry stands, and with which weight.
#[derive(Clone, Copy)]
struct StatementCopy {
    at: Location,
    /// The place of an entry's category. It is `None` for a rule.
    category: Option<Origin>,
    weight: Factor,
}

fn two_weights(first: StatementCopy, again: StatementCopy) -> Finding {
    let what = if again.category.is_some() { "entry" } else { "rule" };
    let weighs = |written: StatementCopy| format!("here its weight is {}", written.weight);
    Finding::new(
        DiagnosticCode::BadWeight,
        format!("this {what} has two different weights"),
        again.at,
        weighs(again),
    )
    .label(first.at, weighs(first))
    .help("what is written twice counts once, so keep just one; without `weight`, the weight is 1")
}

/// Turns `<{1}, a>` into the cheaper `<{1}>` where no parse can tell them apart. That depends on
/// the whole grammar, so it must wait until duplicates and twins are settled.
fn omit_own_categories(model: &mut Model, signature: &Signature) {
    let plain = PlainNames::new(model, signature);
    for rule in &mut model.rules {
        for index in 0..rule.domains.len() {
            if let Some(Term::Type(ty)) = rule.domains[index].category
                && plain.of_member(rule, rule.domains[index].members) == Some(ty)
            {
                rule.domains[index].category = None;
            }
        }
    }
}

/// For each digest, whether another one may be equal to it. A bit set stands in for a hash table,
/// so there are a few false positives.
fn repeated(digests: impl ExactSizeIterator<Item = u64>) -> Vec<bool> {
    let size = (32 * digests.len()).next_power_of_two();
    let [mut once, mut twice] = [(); 2].map(|()| FixedBitSet::with_capacity(size));
    let places: Vec<_> = digests.map(|digest| (digest ^ digest >> 32) as usize % size).collect();
    twice.extend(places.iter().copied().filter(|&place| once.put(place)));
    places.into_iter().map(|place| twice[place]).collect()
}

/// Removes all but one of the items that say the same. It keeps the one whose text sorts first, so
/// that the order of statements makes no difference. `note` is called with the first copy and each
/// later one. An item whose flag in `suspects` is false is known to be unique, and is not compared.
fn keep_one<T: PartialEq>(
    items: &mut Vec<T>,
    suspects: &[bool],
    identify: fn(&mut Identities, &T) -> usize,
    written: impl Fn(&T) -> StatementCopy,
    text: impl Fn(&T) -> String,
    note: &mut impl FnMut(StatementCopy, StatementCopy),
) {
    let mut identities = Identities::with_capacity(items.len() / 8);
    // `firsts` has, for each distinct item, how its first copy is written and the index of the copy
    // that is kept.
    let (mut firsts, mut kept) = (Vec::new(), 0);
    for index in 0..items.len() {
        let (mut place, item) = (kept, &items[index]);
        if suspects.get(index) != Some(&false) {
            match firsts.get(identify(&mut identities, item)) {
                Some(&(first, known)) => {
                    note(first, written(item));
                    if *item == items[known] || text(item) >= text(&items[known]) {
                        continue;
                    }
                    place = known;
                }
                None => firsts.push((written(item), kept)),
            }
        }
        kept += usize::from(place == kept);
        if place != index {
            items.swap(place, index);
        }
    }
    items.truncate(kept);
}
