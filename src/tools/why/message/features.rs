//! Words in the wrong form, and other clashes of features, in words.

use super::super::Reason;
use super::super::clashes::{Clash, Source, Value, mentions};
use super::super::forms::{Change, Correction};
use super::super::listed;
use super::super::words::Words;
use super::{MOST_FAULTS, note};
use crate::base::diagnostic::Finding;
use crate::base::source::Location;
use crate::base::suggest::{look_alike, mixes_scripts};
use crate::base::wording::{brief, counted, listing};
use crate::grammar::model::Entry;

/// The most other corrections that are named.
const MOST_RIVALS: usize = 3;
/// The most features of one word that a headline names.
const MOST_FEATURES: usize = 3;

/// The words that a value comes from, unless they are none or take in those that it clashes with.
fn giver<'c>(value: &'c Value, clash: &Clash) -> Option<&'c [usize]> {
    let (Source::Entry(_, words) | Source::Mother(_, words)) = &value.source else { return None };
    let is_above = words.len() > clash.child.words.len()
        && clash.child.words.iter().all(|word| words.contains(word));
    let is_own_rule = matches!(value.source, Source::Mother(..)) && *words == clash.child.words;
    (!words.is_empty() && !is_above && !is_own_rule).then_some(words)
}

/// Who or what a value comes from.
fn origin(value: &Value, clash: &Clash, words: Words) -> String {
    match (giver(value, clash), &value.source) {
        (Some(positions), _) => words.name(positions),
        (None, Source::Entry(..)) => "an empty entry".to_owned(),
        (None, Source::Start(_)) => "the start category".to_owned(),
        (None, Source::Type) => "a type's constraint".to_owned(),
        (None, Source::Mother(..) | Source::Demand(_)) => "a rule".to_owned(),
    }
}

/// The distinct items, in their order.
fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    items.fold(Vec::new(), |mut kept, item| {
        kept.extend((!kept.contains(&item)).then_some(item));
        kept
    })
}

/// The clashes of a word that its headline has room for.
fn named(change: &Change) -> &[Clash] {
    &change.clashes[..change.clashes.len().min(MOST_FEATURES)]
}

/// The values on one side of the clashes: "`acc` and `pl`", or "`n(acc, pl, _)`".
fn values(clashes: &[Clash], side: usize) -> String {
    if let Some(arguments @ [(_, arity), _, ..]) =
        clashes.iter().map(|clash| clash.argument).collect::<Option<Vec<_>>>().as_deref()
    {
        let value = |number| {
            Some(&*clashes[arguments.iter().position(|a| a.0 == number)?].values[side].name)
        };
        let arguments = Vec::from_iter((1..=*arity).map(|number| value(number).unwrap_or("_")));
        return format!(
            "`{}`",
            brief(&format!("{}({})", clashes[0].child.name, arguments.join(", ")))
        );
    }
    listing(&Vec::from_iter(clashes.iter().map(|clash| clash.values[side].text.clone())))
}

/// "`case` and `num`", if each clash is at a feature with a name.
fn features(clashes: &[Clash]) -> Option<String> {
    let features: Option<Vec<_>> = clashes.iter().map(|clash| clash.feature.clone()).collect();
    Some(listing(&features?))
}

/// `"servos" (word 1) has the wrong `case`: `acc`, where a rule calls for `nom``
fn wrong_form(change: &Change, words: Words) -> String {
    let (word, clashes) = (words.name(&[change.position]), named(change));
    let origins = distinct(clashes.iter().map(|clash| origin(&clash.values[1], clash, words)));
    let needs = match &origins[..] {
        [] => return format!("{word} has to change with it"),
        [only] => format!("{only} calls for {}", values(clashes, 1)),
        _ => format!("its place calls for {}", values(clashes, 1)),
    };
    match features(clashes) {
        Some(features) => {
            format!("{word} has the wrong {features}: {}, where {needs}", values(clashes, 0))
        }
        None => format!("{word} is {}, where {needs}", values(clashes, 0)),
    }
}

/// `"dogs" (word 1) and "barks" (word 2) disagree in `num`: `pl` against `sg``
fn disagreement(change: &Change, partner: usize, words: Words) -> Option<String> {
    let clashes = named(change);
    let mut sides = [(change.position, 0), (partner, 1)];
    sides.sort_unstable();
    let [one, other] = sides.map(|(position, _)| words.name(&[position]));
    let [first, second] = sides.map(|(_, side)| values(clashes, side));
    Some(format!("{one} and {other} disagree in {}: {first} against {second}", features(clashes)?))
}

/// `with "servus" for "servos"`, if each word has an offer.
fn offer(correction: &Correction, words: Words) -> Option<String> {
    let offer = |change: &Change| {
        let offered = brief(listed::text(words.model, change.offer?));
        Some(format!("\"{offered}\" for {}", words.name(&[change.position])))
    };
    Some(listing(&correction.changes.iter().map(offer).collect::<Option<Vec<_>>>()?))
}

/// Where the piece is written that gives a word its value, and what to call it.
fn piece(value: &Value, positions: &[usize], words: Words) -> Option<(Location, String)> {
    let is_own = |entry: &Entry| {
        entry.words[0] == words.sentence[positions[0]]
            && Some(&entry.category) == value.category.as_ref()
    };
    let reading = &words.made.iter().find(|made| is_own(&made.entry))?.reading;
    (1..reading.pieces.len()).rev().find_map(|piece| {
        let own = reading.pieces[piece].by.statement(words.real)?;
        let letters =
            reading.written(piece, words.real).filter(|_| mentions(own.category, value.ty))?;
        let name = match letters {
            "" => "the empty piece".to_owned(),
            _ => format!("the piece \"{}\"", brief(letters)),
        };
        Some((own.category_at.0, format!("{name} of {}", words.name(positions))))
    })
}

/// Marks where the values of `clashes` are written. Values from one place share a label.
fn label<'c>(finding: Finding, clashes: impl Iterator<Item = &'c Clash>, words: Words) -> Finding {
    let mut labels: Vec<(Location, [String; 2], Vec<String>)> = Vec::new();
    let mut add = |at, around: [String; 2], value: &Value| match labels
        .iter_mut()
        .find(|label| label.0 == at && label.1 == around)
    {
        Some(label) => label.2.push(value.text.clone()),
        None => labels.push((at, around, vec![value.text.clone()])),
    };
    let mut hints = Vec::new();
    for clash in clashes.take(MOST_FAULTS / 3) {
        for (side, value) in clash.values.iter().enumerate() {
            let verb = match (side, &clash.feature) {
                (0, Some(_)) => "has",
                (0, None) => "is",
                _ => "calls for",
            };
            let (at, subject) = match &value.source {
                Source::Entry(at, positions) if positions.is_empty() => {
                    (*at, "this empty entry".to_owned())
                }
                Source::Entry(at, positions) => {
                    piece(value, positions, words).unwrap_or_else(|| (*at, words.name(positions)))
                }
                Source::Mother(at, positions) if !positions.is_empty() => {
                    (*at, format!("this phrase, {},", words.name(positions)))
                }
                Source::Mother(at, _) | Source::Demand(at) | Source::Start(at) => {
                    (*at, "this".to_owned())
                }
                Source::Type => (clash.at, "the type that this brings in".to_owned()),
            };
            add(at, [format!("{subject} {verb} "), String::new()], value);
            if let Some(at) = value.declaration {
                add(at, ["this type's constraint gives ".to_owned(), String::new()], value);
            }
        }
        if clash
            .values
            .iter()
            .all(|value| !matches!(value.source, Source::Demand(_) | Source::Start(_)))
        {
            let around =
                [format!("{} brings ", words.constituent(&clash.child)), " here".to_owned()];
            add(clash.at, around, &clash.values[0]);
        }
        let mut names = clash.values.each_ref().map(|value| &value.name);
        names.sort_by_key(|name| mixes_scripts(name));
        let letter = look_alike(names[1], names[0]);
        hints.extend(letter.map(|letter| format!("in `{}`, {letter}", brief(names[1]))));
    }
    // A tag is written nowhere in the grammar.
    labels.retain(|label| label.0 != Location::default());
    let finding = labels.into_iter().fold(finding, |finding, (at, [before, after], values)| {
        finding.label(at, format!("{before}{}{after}", listing(&values)))
    });
    hints.into_iter().fold(finding, Finding::help)
}

/// The first of the corrections, with those that are as good.
pub(in super::super) fn of_corrections(all: &[Correction], words: Words) -> Option<Reason> {
    let (best, rivals) = all.split_first()?;
    let rivals = rivals
        .iter()
        .filter(|rival| rival.standing == best.standing && rival.kinship <= best.kinship);
    let mut rivals: Vec<_> = rivals.collect();
    let mut blamed: Vec<_> = best.changes.iter().map(|change| change.position).collect();

    // Either of two words that disagree could be the wrong one, if each could give way.
    let yields_to = |one: &Correction, other: &Correction| {
        let partner = [other.changes[0].position];
        one.clashes().all(|clash| giver(&clash.values[1], clash) == Some(&partner))
    };
    let is_partner = |rival: &&Correction| yields_to(best, rival) && yields_to(rival, best);
    let mutual = rivals.iter().position(is_partner).and_then(|at| {
        let mut pair = [&best.changes[0], &rivals[at].changes[0]];
        pair.sort_by_key(|change| change.clashes.iter().map(|clash| clash.depth).sum::<usize>());
        Some((at, rivals[at].changes[0].position, disagreement(pair[0], pair[1].position, words)?))
    });
    let mut offers = Vec::from_iter(offer(best, words));
    let headline = match mutual {
        Some((at, position, headline)) => {
            offers.extend(offer(rivals.remove(at), words));
            blamed.push(position);
            blamed.sort_unstable();
            headline
        }
        None => Vec::from_iter(best.changes.iter().map(|own| wrong_form(own, words))).join("; "),
    };
    let mut finding = label(note(headline), best.clashes(), words);
    if !offers.is_empty() {
        finding.help.push(format!("it parses with {}", offers.join(", or with ")));
    }
    let rivals = rivals.iter().take(MOST_RIVALS).map(|rival| {
        let offer = offer(rival, words).map(|offer| format!("it also parses with {offer}"));
        offer.unwrap_or_else(|| format!("or else {}", wrong_form(&rival.changes[0], words)))
    });
    finding.help.extend(rivals);
    Some(Reason { finding, words: blamed })
}

/// Clashes that no other form of one word would mend.
pub(in super::super) fn of_clashes(clashes: &[Clash], words: Words) -> Option<Reason> {
    let first = clashes.first()?;
    let [own, called_for] = first.values.each_ref().map(|value| &value.text);
    let (child, origin) = (words.constituent(&first.child), origin(&first.values[1], first, words));
    let has = match &first.feature {
        Some(feature) => format!("has the wrong {feature}:"),
        None => "is".to_owned(),
    };
    let more = match clashes.len() - 1 {
        0 => String::new(),
        more => format!("; there is a clash in {} too", counted(more, "other place")),
    };
    let headline = format!("{child} {has} {own}, where {origin} calls for {called_for}{more}");
    let finding = label(note(headline), clashes.iter(), words);
    Some(Reason { finding, words: first.child.words.clone() })
}
