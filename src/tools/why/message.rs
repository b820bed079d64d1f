//! Breaches and clashes in words.

use super::breaches::{Breach, Fault, Part};
use super::clashes::{Clash, Source};
use super::search::Found;
use super::words::{Words, gaps, numbered, union};
use crate::base::diagnostic::{Finding, Severity};
use crate::base::source::Sources;
use crate::base::suggest::{look_alike, mixes_scripts};
use crate::base::wording::{brief, counted, listing};
use crate::compile::analysis::Analysed;
use crate::grammar::model::{Relation, Writer};
use crate::parse::tree::Tree;

/// The most faults that are marked.
const MOST_FAULTS: usize = 12;
/// The most other clashes that are named.
const MOST_RIVALS: usize = 4;
/// The longest tree that is shown, in bytes.
const LONGEST_TREE: usize = 600;

pub(super) fn note(message: String) -> Finding {
    Finding::other(Severity::Note, "no-parse", message)
}

impl Words<'_> {
    fn part(self, part: &Part) -> String {
        self.phrase(&part.name, &part.words)
    }
}

/// The positions that are missing from a yield.
fn holes(words: &[usize]) -> Vec<usize> {
    words.windows(2).flat_map(|pair| pair[0] + 1..pair[1]).collect()
}

fn headline(Breach { at, fault, .. }: &Breach, sources: &Sources) -> String {
    let written = || brief(sources.text(*at));
    match fault {
        Fault::Order { left, right, is_arrow, .. } => {
            let words = numbered(&union([&left.words[..], &right.words]));
            match is_arrow {
                true => format!("the order that `=>` gives `{}` is broken by {words}", written()),
                false => format!("`{}` is broken by {words}", written()),
            }
        }
        Fault::Twice([one, other]) => {
            let words = numbered(&union([&one.words[..], &other.words]));
            format!("`{}` is broken by {words}", written())
        }
        Fault::Gap(part) => format!(
            "the compacted `{}` is split by {}",
            brief(&part.name),
            numbered(&holes(&part.words))
        ),
        Fault::TooManyGaps(part) | Fault::Wrap(part, _) => {
            format!("`{}` is broken by {}", written(), numbered(&part.words))
        }
    }
}

fn label(fault: &Fault, words: Words) -> String {
    match fault {
        Fault::Order { left, relation, right, .. } => {
            let verb = match relation {
                Relation::Precedes => "come before",
                Relation::Immediately => "come right before",
                Relation::Adjacent => "stand next to",
            };
            format!("{} must {verb} {}", words.part(left), words.part(right))
        }
        Fault::Twice([one, other]) => format!(
            "this means \"at most one\", but here are {} and {}",
            words.part(one),
            words.part(other)
        ),
        Fault::Gap(part) => {
            format!(
                "{} may have no gap, but is split by {}",
                words.part(part),
                words.name(&holes(&part.words))
            )
        }
        Fault::TooManyGaps(part) => {
            format!("{} has {}", words.part(part), counted(gaps(&part.words), "gap"))
        }
        Fault::Wrap(part, pieces) => {
            let pieces: Vec<_> = pieces
                .iter()
                .filter(|piece| !piece.is_empty())
                .map(|piece| words.name(piece))
                .collect();
            match &pieces[..] {
                [] => format!("this has no place for some words of {}", words.part(part)),
                [only] => format!("in this `{}`, {only} may have no gap", brief(&part.name)),
                _ => format!(
                    "in this `{}`, {} must be side by side, in that order",
                    brief(&part.name),
                    listing(&pieces)
                ),
            }
        }
    }
}

pub(super) fn of_breaches(
    found: &Found<Breach>,
    grammar: &Analysed,
    words: Words,
    sources: &Sources,
) -> Option<Finding> {
    let (tree, breaches) = (found.tree.as_ref()?, &found.faults);
    let (message, them) = match &breaches[..] {
        [only] => (headline(only, sources), "that"),
        _ => (format!("the words break {} conditions on their order", breaches.len()), "those"),
    };
    let finding = breaches.iter().take(MOST_FAULTS).fold(note(message), |finding, breach| {
        finding.label(breach.at, label(&breach.fault, words))
    });
    let tree = Tree::new(tree, grammar, words.sentence).to_string();
    let finding = finding.help(match tree.len() {
        ..=LONGEST_TREE => format!("without {them}, it would have the parse\n{tree}"),
        _ => format!("without {them}, it would have a parse"),
    });
    Some(match found.is_certain {
        _ if breaches.len() == 1 => finding,
        true => finding.help("lifting fewer conditions does not admit it"),
        false => {
            finding.help("the search ran out of its budget, so lifting fewer conditions may do")
        }
    })
}

/// "`agr.num` of `np`", "argument 1 of `np`".
fn place(clash: &Clash, words: Words, owner: &str) -> String {
    let path = Writer::new(words.vocabulary).path(&clash.path).replace('`', "");
    match path.parse::<usize>() {
        _ if path.is_empty() => format!("the type of {owner}"),
        Ok(number) => format!("argument {number} of {owner}"),
        Err(_) => format!("`{}` of {owner}", brief(&path)),
    }
}

/// The two values, and where each comes from.
fn opposition(clash: &Clash, words: Words) -> String {
    let [one, other] = clash.values.each_ref().map(|value| match &value.source {
        Source::Entry(_, positions) | Source::Mother(_, positions) if !positions.is_empty() => {
            format!("`{}` from {}", brief(&value.name), words.name(positions))
        }
        Source::Type => format!("`{}` from a type's constraint", brief(&value.name)),
        Source::Entry(..) => format!("`{}` from an empty entry", brief(&value.name)),
        _ => format!("`{}` from a rule", brief(&value.name)),
    });
    format!("{one} clashes with {other}")
}

pub(super) fn of_clashes(found: &Found<Clash>, words: Words) -> Option<Finding> {
    let first = found.faults.first()?;
    let more = match found.faults.len() - 1 {
        0 => String::new(),
        1 => ", and there is 1 more clash".to_owned(),
        more => format!(", and there are {more} more clashes"),
    };
    let mut finding = note(format!(
        "at {}, {}{more}",
        place(first, words, &format!("`{}`", brief(&first.child.name))),
        opposition(first, words)
    ));
    for clash in found.faults.iter().take(MOST_FAULTS / 3) {
        let [one, other] = clash.values.each_ref().map(|value| brief(&value.name));
        let place = place(clash, words, &words.part(&clash.child));
        finding = finding.label(clash.at, format!("`{one}` meets `{other}` here, at {place}"));
        for value in &clash.values {
            let name = brief(&value.name);
            finding = match &value.source {
                Source::Entry(at, positions) if positions.is_empty() => {
                    finding.label(*at, format!("`{name}` comes from this empty entry"))
                }
                Source::Entry(at, positions) => {
                    finding.label(*at, format!("`{name}` comes from {}", words.name(positions)))
                }
                Source::Mother(at, positions) => finding.label(
                    *at,
                    format!("`{name}` comes from this rule, over {}", words.name(positions)),
                ),
                Source::Demand(at) if *at != clash.at => {
                    finding.label(*at, format!("`{name}` is asked for here"))
                }
                Source::Demand(_) | Source::Type => finding,
            };
        }
    }
    let mut names = first.values.each_ref().map(|value| &value.name);
    names.sort_by_key(|name| mixes_scripts(name));
    let letter = look_alike(names[1], names[0]);
    finding.help.extend(letter.map(|letter| format!("in `{}`, {letter}", brief(names[1]))));
    let mut rivals = vec![opposition(first, words)];
    for rival in found.rivals.iter().map(|clash| opposition(clash, words)) {
        if rivals.len() <= MOST_RIVALS && !rivals.contains(&rival) {
            rivals.push(rival);
        }
    }
    Some(match &rivals[1..] {
        [] => finding,
        others => finding.help(format!("other analyses come as close:\n{}", others.join("\n"))),
    })
}
