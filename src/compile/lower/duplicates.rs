//! A statement written twice counts once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Duplicate};
use crate::base::diagnostic::{Code, Finding};
use crate::base::source::{Location, Origin, Places};
use crate::compile::analysis::{Identities, PlainNames, mark_twins};
use crate::grammar::features::Signature;
use crate::grammar::model::{Entry, Factor, Model, PatternEntry, Rule, Term, WordRule, Writer};

pub(super) fn remove(signature: &Signature, draft: &mut Draft) {
    let Draft { model, leftovers, findings, .. } = draft;
    model.rules.iter_mut().for_each(mark_twins);

    // What a mended statement has lost may be just what set it apart.
    let mended = Places::new(leftovers.broken.iter().copied());
    let mut note = |first: Written, again: Written| {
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
    let rule = |r: &Rule| Written { at: r.at.0, category: None, weight: r.weight };
    keep_one(&mut model.rules, Identities::of_rule, rule, |r| writer.rule(r), &mut note);
    let rule = |r: &WordRule| Written { at: r.at.0, category: None, weight: r.weight };
    keep_one(
        &mut model.word_rules,
        Identities::of_word_rule,
        rule,
        |r| writer.word_rule(r),
        &mut note,
    );
    let entry = |e: &Entry| Written { at: e.at.0, category: Some(e.category_at), weight: e.weight };
    keep_one(&mut model.entries, Identities::of_entry, entry, |e| writer.entry(e), &mut note);
    let entry =
        |e: &PatternEntry| Written { at: e.at.0, category: Some(e.category_at), weight: e.weight };
    keep_one(
        &mut model.patterns,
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
            let finding = Finding::new(Code::DuplicateRule, message, at, "this copy adds nothing");
            findings.push(finding.label(first, "the first is here"));
        }
        first == at
    });
    omit_own_categories(model, signature);
}

/// How a rule or an entry is written.
#[derive(Clone, Copy)]
struct Written {
    at: Location,
    /// That of an entry.
    category: Option<Origin>,
    weight: Factor,
}

fn two_weights(first: Written, again: Written) -> Finding {
    let what = if again.category.is_some() { "entry" } else { "rule" };
    let weighs = |written: Written| format!("here its weight is {}", written.weight);
    Finding::new(
        Code::BadWeight,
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

/// Of the items with one identity, keeps the one whose text sorts first, so that the order of
/// statements decides nothing. `note` gets the first, and each later one.
fn keep_one<T: PartialEq>(
    items: &mut Vec<T>,
    identify: fn(&mut Identities, &T) -> usize,
    written: impl Fn(&T) -> Written,
    text: impl Fn(&T) -> String,
    note: &mut impl FnMut(Written, Written),
) {
    let mut identities = Identities::with_capacity(items.len());
    let mut firsts = Vec::with_capacity(items.len());
    for index in 0..items.len() {
        let (number, item) = (identify(&mut identities, &items[index]), &items[index]);
        if let Some(&first) = firsts.get(number) {
            note(first, written(item));
            if *item == items[number] || text(item) >= text(&items[number]) {
                continue;
            }
        } else {
            firsts.push(written(item));
        }
        items.swap(number, index);
    }
    items.truncate(firsts.len());
}
