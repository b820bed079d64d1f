//! A rule or entry written twice counts once.

use super::{Draft, Duplicate};
use crate::base::source::{Location, Places};
use crate::compile::analysis::{Identities, PlainNames, mark_twins};
use crate::grammar::features::Signature;
use crate::grammar::model::{Model, Term, Writer};

pub(super) fn remove(signature: &Signature, draft: &mut Draft) {
    let Draft { model, leftovers, .. } = draft;
    model.rules.iter_mut().for_each(mark_twins);

    // What a mended statement has lost may be just what set it apart.
    let mended = Places::new(leftovers.broken.iter().copied());
    let mut note = |kept: Location, dropped: Location, statement, is_entry| {
        if !mended.cover(kept) && !mended.cover(dropped) {
            leftovers.duplicates.push(Duplicate { kept, dropped, statement, is_entry });
        }
    };
    let writer = Writer::new(&model.vocabulary);
    keep_one(
        &mut model.rules,
        Identities::of_rule,
        |r| r.at.0,
        |r| writer.rule(r),
        |first, again| {
            note(first, again.at.0, again.at.0, false);
        },
    );
    keep_one(
        &mut model.entries,
        Identities::of_entry,
        |e| e.at.0,
        |e| writer.entry(e),
        |first, again| {
            let span = again.category_at.0.span.to(again.at.0.span);
            note(first, again.at.0, Location { span, ..again.at.0 }, true);
        },
    );
    omit_own_categories(model, signature);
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
/// statements decides nothing. `note` gets the place of the first, and each later one.
fn keep_one<T: PartialEq>(
    items: &mut Vec<T>,
    identify: fn(&mut Identities, &T) -> usize,
    place: impl Fn(&T) -> Location,
    text: impl Fn(&T) -> String,
    mut note: impl FnMut(Location, &T),
) {
    let mut identities = Identities::with_capacity(items.len());
    let mut firsts = Vec::with_capacity(items.len());
    for index in 0..items.len() {
        let (number, item) = (identify(&mut identities, &items[index]), &items[index]);
        if let Some(&first) = firsts.get(number) {
            note(first, item);
            if *item == items[number] || text(item) >= text(&items[number]) {
                continue;
            }
        } else {
            firsts.push(place(item));
        }
        items.swap(number, index);
    }
    items.truncate(firsts.len());
}
