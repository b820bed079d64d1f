//! The messages for words in the wrong form, and for other clashes of features.

use super::super::clashes::{Clash, ClashValue, ValueSource, written_in_word};
use super::super::forms::{Correction, WordChange};
use super::super::listed;
use super::super::naming::ValueName;
use super::super::words::SentenceText;
use super::{Blame, MOST_FAULTS, WhyReason, note};
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::suggest::{look_alike, mixes_scripts};
use crate::base::wording::{brief, counted, listing};
use crate::grammar::model::Entry;

/// A note mentions at most this many other corrections that are as good, so that it stays short.
const MOST_RIVALS: usize = 3;
/// A headline names at most this many features of one word, so that it fits on a line or two.
const MOST_FEATURES: usize = 3;

/// The words that a value comes from, for a message to name. It is `None` if there are none, or if
/// they include the words that the value clashes with.
fn giver<'c>(value: &'c ClashValue, clash: &Clash) -> Option<&'c [usize]> {
    let (ValueSource::Entry(_, words) | ValueSource::Mother(_, words)) = &value.source else {
        return None;
    };
    let is_above = words.len() > clash.child.words.len()
        && clash.child.words.iter().all(|word| words.contains(word));
    let is_own_rule =
        matches!(value.source, ValueSource::Mother(..)) && *words == clash.child.words;
    (!words.is_empty() && !is_above && !is_own_rule).then_some(words)
}

/// Who or what a value comes from.
fn origin(value: &ClashValue, clash: &Clash, words: SentenceText) -> String {
    match (giver(value, clash), &value.source) {
        (Some(positions), _) => words.name(positions),
        (None, ValueSource::Entry(..)) => "an empty entry".to_owned(),
        (None, ValueSource::Start(_)) => "the start category".to_owned(),
        (None, ValueSource::Type) => "a type's constraint".to_owned(),
        (None, ValueSource::Mother(..) | ValueSource::Demand(_)) => "a rule".to_owned(),
    }
}

/// The distinct items, in their order.
fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    items.fold(Vec::new(), |mut kept, item| {
        kept.extend((!kept.contains(&item)).then_some(item));
        kept
    })
}

/// One clash for each value that is wrong. A value such as `agr(p1, pl)` can clash in two arguments.
fn one_for_each_value(clashes: &[Clash]) -> impl Iterator<Item = &Clash> {
    let is_first =
        |own: &(usize, &Clash)| !clashes[..own.0].iter().any(|it| it.is_same_value(own.1));
    clashes.iter().enumerate().filter(is_first).map(|own| own.1)
}

/// The clashes of a word that its headline has room for.
fn named(change: &WordChange) -> Vec<&Clash> {
    one_for_each_value(&change.clashes).take(MOST_FEATURES).collect()
}

/// The values on one side of the clashes: "`acc` and `pl`", or "`n(acc, pl, _)`".
fn values(clashes: &[&Clash], side: usize) -> String {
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
fn features(clashes: &[&Clash]) -> Option<String> {
    let features: Option<Vec<_>> = clashes.iter().map(|clash| clash.feature.clone()).collect();
    Some(listing(&distinct(features?.into_iter())))
}

/// `"servos" (word 1) has the wrong `case`: `acc`, where a rule calls for `nom``
fn wrong_form(change: &WordChange, words: SentenceText) -> String {
    let (word, clashes) = (words.name(&[change.position]), &named(change));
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
///
/// If the `partner` has the value under another feature, such as `poss` for `agr`, both are named.
fn disagreement(change: &WordChange, partner: usize, words: SentenceText) -> Option<String> {
    let clashes = &named(change);
    let mut sides = [(change.position, 0), (partner, 1)];
    sides.sort_dyn();
    let [one, other] = sides.map(|(position, _)| words.name(&[position]));
    let features = features(clashes)?;
    // A clash between `num` and `subj.num` is about one feature, and only differs in depth.
    let is_renamed = |clash: &&Clash| match (&clash.feature, &clash.values[1].as_written.feature) {
        (Some(ours), Some(theirs)) => {
            let last = ours.split('`').nth(1).and_then(|path| path.rsplit('.').next());
            theirs.split(['`', '.']).all(|name| Some(name) != last)
        }
        _ => false,
    };
    if !clashes.iter().any(is_renamed) {
        let [first, second] = sides.map(|(_, side)| values(clashes, side));
        return Some(format!("{one} and {other} disagree in {features}: {first} against {second}"));
    }
    let [first, second] = sides.map(|(position, side)| {
        let has = clashes.iter().map(|clash| match (side, &clash.values[side].as_written) {
            (1, ValueName { feature: Some(feature), text }) => format!("{text} in {feature}"),
            _ => {
                format!("{} in {}", clash.values[side].text, clash.feature.as_deref().unwrap_or(""))
            }
        });
        format!("\"{}\" has {}", brief(words.text(position)), listing(&distinct(has)))
    });
    Some(format!("{one} and {other} disagree: {first}, but {second}"))
}

/// `with "servus" for "servos"`, if each word has an offer.
fn offer(correction: &Correction, words: SentenceText) -> Option<String> {
    let offer = |change: &WordChange| {
        let offered = brief(listed::text(words.model, change.offer?));
        Some(format!("\"{offered}\" for {}", words.name(&[change.position])))
    };
    Some(listing(&correction.changes.iter().map(offer).collect::<Option<Vec<_>>>()?))
}

/// Where a word that word rules make gets a `value` from, what to call the word or its piece,
/// and the `type` statement that gives the value to that piece, if one does.
fn piece(
    value: &ClashValue,
    positions: &[usize],
    words: SentenceText,
) -> Option<(Location, String, Option<Location>)> {
    let is_own = |entry: &Entry| {
        entry.words[0] == words.sentence[positions[0]]
            && Some(&entry.category) == value.category.as_ref()
    };
    let reading = &words.made.iter().find(|made| is_own(&made.entry))?.reading;
    let ((at, declaration), model) =
        (written_in_word(words.real, reading, value)?, &words.real.model);
    let is_there = |&piece: &usize| {
        reading.pieces[piece].by.statement(model).is_some_and(|own| own.category_at.0 == at)
    };
    let (piece, word) = ((1..reading.pieces.len()).find(is_there), words.name(positions));
    let name = match piece.and_then(|piece| reading.written(piece, model)) {
        None => word,
        Some("") => format!("the empty piece of {word}"),
        Some(letters) => format!("the piece \"{}\" of {word}", brief(letters)),
    };
    Some((at, name, declaration))
}

/// Marks where the values of `clashes` are written. Values from one place share a label.
fn label<'c>(
    finding: Finding,
    clashes: impl Iterator<Item = &'c Clash>,
    words: SentenceText,
) -> Finding {
    let mut labels: Vec<(Location, [String; 2], Vec<String>)> = Vec::new();
    let mut add = |at, around: [String; 2], value: &ClashValue| match labels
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
            let mut declaration = value.declaration;
            let (at, subject) = match &value.source {
                ValueSource::Entry(at, positions) if positions.is_empty() => {
                    (*at, "this empty entry".to_owned())
                }
                ValueSource::Entry(at, positions) => match piece(value, positions, words) {
                    Some((at, name, of_piece)) => {
                        declaration = of_piece;
                        (at, name)
                    }
                    None => (*at, words.name(positions)),
                },
                ValueSource::Mother(at, positions) if !positions.is_empty() => {
                    (*at, format!("this phrase, {},", words.name(positions)))
                }
                ValueSource::Mother(at, _) | ValueSource::Demand(at) | ValueSource::Start(at) => {
                    (*at, "this".to_owned())
                }
                ValueSource::Type => (clash.at, "the type that this brings in".to_owned()),
            };
            add(at, [format!("{subject} {verb} "), String::new()], value);
            if let Some(at) = declaration {
                add(at, ["this type's constraint gives ".to_owned(), String::new()], value);
            }
        }
        if clash
            .values
            .iter()
            .all(|value| !matches!(value.source, ValueSource::Demand(_) | ValueSource::Start(_)))
        {
            let around =
                [format!("{} brings ", words.constituent(&clash.child)), " here".to_owned()];
            add(clash.at, around, &clash.values[0]);
        }
        let mut names = clash.values.each_ref().map(|value| &value.name);
        names.sort_dyn_by_key(|name| mixes_scripts(name));
        let letter = look_alike(names[1], names[0]);
        hints.extend(letter.map(|letter| format!("in `{}`, {letter}", brief(names[1]))));
    }
    // A tag is written nowhere in the grammar.
    labels.retain(|label| label.0 != Location::default());
    let finding = labels.into_iter().fold(finding, |finding, (at, [before, after], values)| {
        finding.label(at, format!("{before}{}{after}", listing(&distinct(values.into_iter()))))
    });
    hints.into_iter().fold(finding, Finding::help)
}

/// Blames the feature of a clash, or the category if its values stand under no named feature.
fn blame(clash: Option<&Clash>, words: SentenceText) -> Blame {
    let Some(clash) = clash else { return Blame::new("a word has the wrong form") };
    let category = words.category(&clash.child.name);
    Blame::new(match (&clash.feature, clash.argument) {
        (_, Some((number, _))) => format!("values clash in argument {number} of {category}"),
        (Some(feature), _) => format!("values clash in {feature}"),
        (None, None) => format!("values clash in {category}"),
    })
}

/// The message for the `best` correction. It mentions those of the `rivals` that are as good.
pub(in super::super) fn of_corrections(
    best: &Correction,
    rivals: &[Correction],
    words: SentenceText,
) -> WhyReason {
    let rivals = rivals
        .iter()
        .filter(|rival| rival.standing == best.standing && rival.relatedness <= best.relatedness);
    let mut rivals: Vec<_> = rivals.collect();
    let mut blamed: Vec<_> = best.changes.iter().map(|change| change.position).collect();

    // If changing either of two words would mend their clash, both are blamed.
    let yields_to = |one: &Correction, other: &Correction| {
        let partner = [other.changes[0].position];
        one.clashes().all(|clash| giver(&clash.values[1], clash) == Some(&partner))
    };
    let is_partner = |rival: &&Correction| yields_to(best, rival) && yields_to(rival, best);
    let mutual = rivals.iter().position(is_partner).and_then(|at| {
        let mut pair = [&best.changes[0], &rivals[at].changes[0]];
        pair.sort_dyn_by_key(|change| {
            change.clashes.iter().map(|clash| clash.depth).sum::<usize>()
        });
        Some((at, rivals[at].changes[0].position, disagreement(pair[0], pair[1].position, words)?))
    });
    let mut offers = Vec::from_iter(offer(best, words));
    let headline = match mutual {
        Some((at, position, headline)) => {
            offers.extend(offer(rivals.remove(at), words));
            blamed.push(position);
            blamed.sort_dyn();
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
    WhyReason { finding, words: blamed, cause: blame(best.clashes().next(), words) }
}

/// The message for clashes that no other form of a word would mend. There is at least one.
pub(in super::super) fn of_clashes(clashes: &[Clash], words: SentenceText) -> WhyReason {
    let first = &clashes[0];
    let [own, called_for] = first.values.each_ref().map(|value| &value.text);
    let (child, origin) = (words.constituent(&first.child), origin(&first.values[1], first, words));
    let has = match &first.feature {
        Some(feature) => format!("has the wrong {feature}:"),
        None => "is".to_owned(),
    };
    let more = match one_for_each_value(clashes).count() - 1 {
        0 => String::new(),
        more => format!("; there is a clash in {} too", counted(more, "other place")),
    };
    let headline = format!("{child} {has} {own}, where {origin} calls for {called_for}{more}");
    let finding = label(note(headline), clashes.iter(), words);
    WhyReason { finding, words: first.child.words.clone(), cause: blame(Some(first), words) }
}
