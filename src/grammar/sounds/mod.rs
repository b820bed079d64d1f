//! Sound rules, which turn the joined pieces of a word into the word as it is spelt.
//!
//! `rule` says what one rule does to a form, and `context` matches what stands round its target. A
//! rule reads its input letter by letter. So the same code applies it to a whole form here, and
//! serves as its transducer when `parse/words/sounds` analyses a typed word.

mod context;
mod letters;
mod rule;

use std::ops::Range;

pub(crate) use context::{ContextAutomaton, ContextState};
pub(crate) use letters::{Alphabet, Letter, Segment, split_letters};
pub(crate) use rule::{ClassStrings, OutputItem, RuleState, SoundRule};

use crate::base::source::Origin;

/// The most letters that a form may have at any step. Rules such as `V -> V V` double a form, so a
/// short cascade could otherwise fill the memory.
pub(crate) const MAX_FORM_LETTERS: usize = 1024;

/// The block `sounds {...}`.
#[derive(Clone, Debug)]
pub(crate) struct Sounds {
    pub alphabet: Alphabet,
    /// Each class with all its members, sorted by name.
    pub classes: Vec<(String, ClassStrings)>,
    /// The rules, in the order in which they apply.
    pub rules: Vec<SoundRule>,
    pub at: Origin,
}

/// The forms that a word goes through.
#[derive(Clone, Debug)]
pub(crate) struct SoundDerivation {
    /// The pieces, joined.
    pub underlying: Vec<Segment>,
    /// Each rule that changed the form, by its index, with the form that it gave.
    pub steps: Vec<(usize, Vec<Segment>)>,
}

impl SoundDerivation {
    /// The form after the last rule.
    pub fn surface(&self) -> &[Segment] {
        self.steps.last().map_or(&self.underlying, |(_, form)| form)
    }

    /// The surface form as text, not yet in NFC. It is `None` if the form is empty or still has an
    /// abstract letter, and so is no word.
    pub fn word(&self) -> Option<String> {
        let letters = self.surface().iter().map(|segment| segment.letter.concrete());
        letters.collect::<Option<String>>().filter(|word| !word.is_empty())
    }
}

/// For each of `count` pieces, the bytes from its first letter to its last in the text of a surface
/// form. A piece without letters has an empty range behind the piece before it.
pub(crate) fn piece_bytes(surface: &[Segment], count: usize) -> Vec<Range<usize>> {
    let (mut ranges, mut at) = (vec![0..0; count], 0);
    for segment in surface {
        let end = at + segment.letter.concrete().map_or(0, char::len_utf8);
        if let Some(range) = ranges.get_mut(usize::from(segment.piece)) {
            *range = if range.end == 0 { at..end } else { range.start..end };
        }
        at = end;
    }
    for piece in 1..count {
        if ranges[piece].end == 0 {
            ranges[piece] = ranges[piece - 1].end..ranges[piece - 1].end;
        }
    }
    ranges
}

impl Sounds {
    /// Applies the rules to these pieces. It is `None` if a form passes [`MAX_FORM_LETTERS`].
    pub fn derive<'p>(&self, pieces: impl IntoIterator<Item = &'p str>) -> Option<SoundDerivation> {
        let mut underlying = Vec::new();
        for (text, piece) in pieces.into_iter().zip(0..=u16::MAX) {
            underlying.extend(self.alphabet.letters(text).map(|it| Segment::new(it, piece)));
        }
        if underlying.len() > MAX_FORM_LETTERS {
            return None;
        }
        let mut derivation = SoundDerivation { underlying, steps: Vec::new() };
        for (index, rule) in self.rules.iter().enumerate() {
            let form = rule.apply(derivation.surface())?;
            if form != derivation.surface() {
                derivation.steps.push((index, form));
            }
        }
        Some(derivation)
    }

    /// A form as textbooks write it, with `+` at each joint: `ev+l{A}r`.
    pub fn form_text(&self, form: &[Segment]) -> String {
        let runs = form.chunk_by(|a, b| a.piece == b.piece);
        let runs = runs.map(|run| self.alphabet.text(run.iter().map(|segment| segment.letter)));
        runs.collect::<Vec<_>>().join("+")
    }

    /// The members of a class as text.
    pub fn member_texts(&self, members: &ClassStrings) -> Vec<String> {
        members.iter().map(|member| self.alphabet.text(member.iter().copied())).collect()
    }

    /// The block in the compiled form, where each class lists all its members.
    pub fn text(&self) -> String {
        let classes = self.classes.iter().map(|(name, members)| {
            format!("{name} = {}", gidlp_syntax::quote(&self.member_texts(members).join(" ")))
        });
        let lines = classes.chain(self.rules.iter().map(|rule| rule.text.clone()));
        format!("sounds {{\n{}}}", lines.map(|line| format!("    {line}\n")).collect::<String>())
    }

    /// The same rules, each of which may or may not apply wherever its target stands. They find the
    /// pieces that a wrong form such as `evlar` was meant to have.
    pub fn without_contexts(&self) -> Self {
        Self { rules: self.rules.iter().map(SoundRule::without_context).collect(), ..self.clone() }
    }
}
