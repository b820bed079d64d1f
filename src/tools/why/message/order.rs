//! The messages for broken conditions on word order.

use super::super::moves::Reordering;
use super::super::search::Relaxation;
use super::super::violations::{holes, words_to_move};
use super::super::words::SentenceText;
use super::{Blame, MOST_FAULTS, WhyReason, note};
use crate::base::source::Sources;
use crate::base::wording::{brief, counted, listing};
use crate::compile::analysis::Analysed;
use crate::grammar::model::Relation;
use crate::parse::forest::Derivation;
use crate::parse::tree::order::gap_count;
use crate::parse::tree::{Fault, ParseTree, Violation};

/// A tree of more bytes than this would fill the screen, and is not shown.
const LONGEST_TREE: usize = 600;

/// Blames the words that have to be `moved`. With `is_swap`, those are two words that change
/// places.
fn reason(
    violations: &[Violation],
    moved: &[usize],
    is_swap: bool,
    words: SentenceText,
    sources: &Sources,
) -> WhyReason {
    let mut blamed = moved.to_vec();
    let (named, written) = (words.name(moved), brief(sources.text(violations[0].at)));
    let is = if moved.len() == 1 { "is" } else { "are" };
    let headline = match &violations[0].fault {
        _ if violations.len() > 1 => {
            let conditions = format!("which breaks {} conditions", violations.len());
            match *moved {
                [first, second] if is_swap => {
                    let [first, second] = [first, second].map(|position| words.name(&[position]));
                    format!("{first} and {second} are in the wrong order, {conditions}")
                }
                _ => format!("{named} {is} out of place, {conditions} on order"),
            }
        }
        Fault::Order { is_arrow: true, .. } => {
            format!("the order that `=>` gives `{written}` is broken by {named}")
        }
        Fault::Gap(part) => {
            let (holes, phrase) = (holes(&part.words), words.category(&part.name));
            if holes.iter().all(|hole| moved.contains(hole)) {
                blamed = holes;
                format!("the compacted {phrase} is split by {}", words.name(&blamed))
            } else {
                format!("{named} {is} cut off from the rest of the compacted {phrase}")
            }
        }
        _ if written.is_empty() => format!("{named} {is} in an order that needs more gaps"),
        _ => format!("`{written}` is broken by {named}"),
    };
    let finding = violations.iter().take(MOST_FAULTS).fold(note(headline), |finding, violation| {
        match label(&violation.fault, words) {
            // The option `max_gaps` has no place in the grammar to point at.
            text if sources.text(violation.at).is_empty() => {
                finding.help(text + ", which is more than the option `max_gaps` allows")
            }
            text => finding.label(violation.at, text),
        }
    });
    let cause = match &violations[0].fault {
        Fault::Order { is_arrow: true, .. } => {
            format!("the order that `=>` gives `{written}` is broken")
        }
        Fault::Gap(part) => format!("a compacted {} is split", words.category(&part.name)),
        _ if written.is_empty() => "the order needs more gaps".to_owned(),
        _ => format!("`{written}` is broken"),
    };
    WhyReason { finding, words: blamed, cause: Blame::at(cause, violations[0].at) }
}

fn label(fault: &Fault, words: SentenceText) -> String {
    match fault {
        Fault::Order { left, relation, right, .. } => {
            let verb = match relation {
                Relation::Precedes => "come before",
                Relation::Immediately | Relation::Second => "come right before",
                Relation::Adjacent => "stand next to",
            };
            format!("{} must {verb} {}", words.constituent(left), words.constituent(right))
        }
        Fault::Twice([one, other]) => format!(
            "this means \"at most one\", but here are {} and {}",
            words.constituent(one),
            words.constituent(other)
        ),
        Fault::NotSecond { words: own, before } => {
            let named = words.name(own);
            match (&holes(own)[..], &before[..]) {
                ([], []) => {
                    format!("{named} must be second, but nothing comes before that in its domain")
                }
                ([], _) => format!(
                    "{named} must be second, but {} is not one element that may come first",
                    words.name(before)
                ),
                (holes, _) => format!(
                    "{named} must be second together, but are split by {}",
                    words.name(holes)
                ),
            }
        }
        Fault::Gap(part) => {
            format!(
                "{} may have no gap, but is split by {}",
                words.constituent(part),
                words.name(&holes(&part.words))
            )
        }
        Fault::TooManyGaps(part, _) => {
            format!("{} has {}", words.constituent(part), counted(gap_count(&part.words), "gap"))
        }
        Fault::Wrap(part, pieces) => {
            let pieces: Vec<_> = pieces
                .iter()
                .filter(|piece| !piece.is_empty())
                .map(|piece| words.name(piece))
                .collect();
            match &pieces[..] {
                [] => format!("this has no place for some words of {}", words.constituent(part)),
                [only] => format!("in this {}, {only} may have no gap", words.category(&part.name)),
                _ => format!(
                    "in this {}, {} must be side by side, in that order",
                    words.category(&part.name),
                    listing(&pieces)
                ),
            }
        }
    }
}

pub(in super::super) fn of_move(
    found: &Reordering,
    words: SentenceText,
    sources: &Sources,
) -> WhyReason {
    let mut reason =
        reason(&found.violations, &found.moved, found.size < found.moved.len(), words, sources);
    let reordered: Vec<_> = found.order.iter().map(|&position| words.text(position)).collect();
    reason.finding.help.push(format!("it parses in the order \"{}\"", reordered.join(" ")));
    reason
}

pub(in super::super) fn of_violations(
    tree: &Derivation,
    found: &Relaxation<Violation>,
    grammar: &Analysed,
    words: SentenceText,
    sources: &Sources,
) -> WhyReason {
    let violations = &found.faults;
    let mut reason = reason(violations, &words_to_move(violations), false, words, sources);
    let them = if violations.len() == 1 { "that" } else { "those" };
    let tree = ParseTree::typed(
        tree,
        grammar,
        (0..words.sentence.len()).map(|at| words.text(at).to_owned()).collect(),
    )
    .to_string();
    let help = &mut reason.finding.help;
    help.push(match tree.len() {
        ..=LONGEST_TREE => format!("without {them}, it would have the parse\n{tree}"),
        _ => format!("without {them}, it would have a parse"),
    });
    help.extend((violations.len() > 1).then(|| match found.is_certain {
        true => "lifting fewer conditions does not admit it".to_owned(),
        false => "the search ran out of its budget, so lifting fewer conditions may do".to_owned(),
    }));
    reason
}
