//! `idle-sound-rule` and `stuck-letter`.
//!
//! Both follow the set of letters that a form can have from one rule to the next. The set may have
//! letters that no real form has at that point, so a case may be missed, but no warning is wrong.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::Location;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Model, PieceFiller};
use crate::grammar::sounds::{ClassStrings, Letter, OutputItem, SoundRule, Sounds, split_letters};

pub(super) const IDLE_SOUND_RULE: CodeExplanation = CodeExplanation {
    summary: "A sound rule changes no word.",
    text: "\
Its target or its context needs a letter that no word has at that point, or its output is its target.
Most often an earlier rule without a context has replaced the letter everywhere: the rules apply in
order, so the special case must stand first. Sound rules apply only to words that word rules build.",
    example: r#"start(n)
n -> stem + "l{A}r"
stem -> "ev" | "at"
sounds {
    "{A}" -> "e"
    "{A}" -> "a" / "a" ("t" | "l")* _
}
"#,
    repair: r#"start(n)
n -> stem + "l{A}r"
stem -> "ev" | "at"
sounds {
    "{A}" -> "a" / "a" ("t" | "l")* _
    "{A}" -> "e"
}
"#,
};

pub(super) const STUCK_LETTER: CodeExplanation = CodeExplanation {
    summary: "No sound rule removes an abstract letter.",
    text: "\
A form that still has an abstract letter after the last rule is no word. So a piece with a letter that
no rule replaces is in no word at all. The same holds if a rule writes a letter that no later rule
replaces. Case matters: `{a}` is not `{A}`.",
    example: r#"start(n)
n -> "ev" + "l{A}r" + "{I}"
sounds {
    "{A}" -> "e"
}
"#,
    repair: r#"start(n)
n -> "ev" + "l{A}r" + "{I}"
sounds {
    "{A}" -> "e"
    "{I}" -> "i"
}
"#,
};

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    // A statement with an error may have had the very letter or rule that seems to be missing.
    let Some(sounds) = model.sounds.as_ref().filter(|_| lowered.leftovers.broken.is_empty()) else {
        return Vec::new();
    };
    let mut found = stuck_letters(model, sounds);
    if !model.word_rules.is_empty() {
        found.extend(idle_rules(model, sounds));
    } else if !sounds.rules.is_empty() {
        let (message, label) = ("these sound rules change no word", "the grammar has no word rule");
        found.push(Finding::new(DiagnosticCode::IdleSoundRule, message, sounds.at.0, label).help(
            "they apply to what a rule such as `n -> stem + ending` builds, and not to an entry that is a whole word",
        ));
    }
    found
}

/// The words of entries and the letters that word rules quote, with their places.
fn texts(model: &Model) -> impl Iterator<Item = (&str, Location)> {
    let entries = model.entries.iter().flat_map(|entry| {
        entry.words.iter().map(|&word| (model.vocabulary.word(word), entry.at.0))
    });
    let pieces = model.word_rules.iter().flat_map(|rule| &rule.pieces);
    entries.chain(pieces.filter_map(|piece| match &piece.filler {
        PieceFiller::Letters(letters) => Some((&**letters, piece.at.0)),
        PieceFiller::Category(_) => None,
    }))
}

/// The letters of the items of a rule's target that its output does not repeat.
fn replaced(rule: &SoundRule) -> impl Iterator<Item = Letter> {
    let is_kept = |own| {
        rule.output.iter().any(|it| matches!(it, OutputItem::Matched { item, .. } if *item == own))
    };
    let items = rule.target.iter().enumerate().filter(move |&(index, _)| !is_kept(index));
    items.flat_map(|(_, members)| members.iter().flatten().copied())
}

fn stuck_letters(model: &Model, sounds: &Sounds) -> Vec<Finding> {
    // For each letter, the last rule that replaces it.
    let rules = || sounds.rules.iter().enumerate();
    let last: FxHashMap<_, _> =
        rules().flat_map(|(index, rule)| replaced(rule).map(move |it| (it, index))).collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut report = |letter: &str, at: Location, label: &str| {
        if seen.insert(letter.to_owned()) {
            let message = format!("no sound rule removes `{letter}`");
            let help = format!("end the block with a rule such as `\"{letter}\" -> \"\"`");
            found.push(Finding::new(DiagnosticCode::StuckLetter, message, at, label).help(help));
        }
    };
    for (text, at) in texts(model).filter(|(text, _)| text.contains('{')) {
        for letter in split_letters(text) {
            let own = sounds.alphabet.letter(letter);
            if own.concrete().is_none() && !last.contains_key(&own) {
                report(letter, at, "so no word rule builds a word with this piece");
            }
        }
    }
    for (index, rule) in rules() {
        for letter in rule.written().into_iter().filter(|letter| letter.concrete().is_none()) {
            if last.get(&letter).is_none_or(|&last| last <= index) {
                let label = "this rule writes it, and no later rule replaces it";
                report(&sounds.alphabet.text([letter]), rule.at.0, label);
            }
        }
    }
    found
}

fn idle_rules(model: &Model, sounds: &Sounds) -> Vec<Finding> {
    let mut present: FxHashSet<_> =
        texts(model).flat_map(|(text, _)| sounds.alphabet.letters(text)).collect();
    // The letters that a rule has replaced everywhere, each with the place of that rule.
    let mut gone = FxHashMap::<Letter, Location>::default();
    let mut found = Vec::new();
    for rule in &sounds.rules {
        let (output, is_guessed) = (rule.written(), !model.patterns.is_empty());
        let occurs = |letter: Letter| {
            !gone.contains_key(&letter)
                && (present.contains(&letter) || is_guessed && letter.concrete().is_some())
        };
        let can_match =
            |members: &ClassStrings| members.iter().any(|it| it.iter().all(|&it| occurs(it)));
        let idle = |label: &str| {
            Finding::new(
                DiagnosticCode::IdleSoundRule,
                "this sound rule changes no word",
                rule.at.0,
                label,
            )
        };
        if let Some(members) = rule.target.iter().find(|members| !can_match(members)) {
            found.push(match members.iter().flatten().find_map(|letter| gone.get(letter)) {
                Some(&earlier) => idle("its target is gone by now")
                    .label(earlier, "this rule has replaced it everywhere")
                    .help("the rules apply in order, so put the special case first"),
                None => idle("no piece has its target, and no earlier rule writes it"),
            });
        } else if !rule.right.can_hold(occurs)
            || !rule.left.can_hold(|letter| occurs(letter) || output.contains(&letter))
        {
            found.push(idle("its context needs a letter that no word has at this point"));
        } else if is_identity(rule) {
            found.push(idle("its output is its target"));
        } else {
            if let [members] = &rule.target[..]
                && rule.left.is_empty()
                && rule.right.is_empty()
                && members.iter().all(|member| member.len() == 1)
            {
                gone.extend(replaced(rule).map(|letter| (letter, rule.at.0)));
            }
            gone.retain(|letter, _| !output.contains(letter));
            present.extend(output);
        }
    }
    found
}

/// Whether a rule writes just what it matched. One with several letters in a string may still move
/// them to another piece, so it does not count.
fn is_identity(rule: &SoundRule) -> bool {
    let is_same = |(index, part): (usize, &OutputItem)| match part {
        OutputItem::Matched { item, .. } => *item == index,
        OutputItem::Letters(letters) => {
            index == 0 && letters.len() <= 1 && *rule.target[0] == *std::slice::from_ref(letters)
        }
        OutputItem::Paired { .. } => false,
    };
    rule.output.len() == rule.target.len() && rule.output.iter().enumerate().all(is_same)
}
