//! What tells the parses of a sentence apart.

use std::fmt;

use serde::Serialize;

use crate::base::printable::printable;
use crate::base::wording::listing;
use crate::tools::ambiguity;
use crate::{Forest, Place};

/// A choice displays at most this many alternatives, since the lightest ones say little.
const MOST_SHOWN: usize = 8;

/// See [`Forest::choices`].
pub(super) fn choices(forest: &Forest<'_>) -> Vec<Choice> {
    let (grammar, words) = (forest.grammar(), Vec::from_iter(forest.words().iter()));
    let found =
        ambiguity::choices(forest.parsed.program(), &forest.parsed.packed, forest.count(), &words);
    let alternative = |ambiguity::WordedAnswer { text, at, shares }| {
        let place = at.map(|at| Place::new(at, grammar.sources()));
        Alternative { text, place, shares }
    };
    let choices =
        found.into_iter().map(|ambiguity::WordedChoice { question, words, alternatives }| {
            let alternatives = alternatives.into_iter().map(alternative).collect();
            Choice { question, words, alternatives, is_weighted: grammar.has_weights() }
        });
    choices.collect()
}

/// A question that the parses of a sentence answer in more than one way.
///
/// It displays as some lines for a terminal.
#[derive(Clone, Debug)]
pub struct Choice {
    question: String,
    words: Vec<usize>,
    alternatives: Vec<Alternative>,
    is_weighted: bool,
}

impl Choice {
    /// The start of a sentence that each alternative ends: `"with" (word 5) begins`.
    pub fn question(&self) -> &str {
        &self.question
    }

    /// The position of the word that it is about, from 0, and then those of the words whose
    /// choices go with it.
    pub fn words(&self) -> &[usize] {
        &self.words
    }

    /// The answers, the heaviest first. Each parse gives one of them.
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }
}

/// One answer to a [`Choice`].
#[derive(Clone, Debug)]
pub struct Alternative {
    text: String,
    place: Option<Place>,
    shares: Option<[f64; 2]>,
}

impl Alternative {
    /// What it is: `` `pp` in the `vp` that starts at "saw" (word 2) ``.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The rule or entry behind it.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The part of the parses that have it, from 0 to 1, unless they are infinitely many.
    pub fn share(&self) -> Option<f64> {
        self.shares.map(|[of_count, _]| of_count)
    }

    /// The same for the sum of their weights.
    pub fn weight_share(&self) -> Option<f64> {
        self.shares.map(|[_, of_weight]| of_weight)
    }
}

/// A share as a percentage. No alternative is certain or impossible, so none is rounded to 0% or
/// 100%.
fn percent(share: f64) -> String {
    match (share * 100.0).round() as u8 {
        0 => "<1%".to_owned(),
        100.. => ">99%".to_owned(),
        rounded => format!("{rounded}%"),
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", printable(&self.question))?;
        for Alternative { text, place, shares } in self.alternatives.iter().take(MOST_SHOWN) {
            match shares.map(|shares| shares.map(percent)) {
                Some([count, weight]) if self.is_weighted => {
                    write!(f, "  {weight:>4} by weight, {count:>4} by count")?
                }
                Some([count, _]) => write!(f, "  {count:>4}")?,
                None => {}
            }
            let place = place.as_ref().map(|it| format!(", by {}:{}", it.file(), it.start().0));
            writeln!(f, "  {}", printable(&format!("{text}{}", place.unwrap_or_default())))?;
        }
        if let Some(more @ 1..) = self.alternatives.len().checked_sub(MOST_SHOWN) {
            writeln!(f, "  and {more} more")?;
        }
        let others = Vec::from_iter(self.words.iter().skip(1).map(|at| (at + 1).to_string()));
        match others.len() {
            0 => Ok(()),
            1 => writeln!(f, "  and word {} goes with that", others[0]),
            _ => writeln!(f, "  and words {} go with that", listing(&others)),
        }
    }
}

#[derive(Serialize)]
pub(super) struct ChoiceJson {
    question: String,
    words: Vec<usize>,
    alternatives: Vec<AlternativeJson>,
}

#[derive(Serialize)]
struct AlternativeJson {
    text: String,
    share: Option<f64>,
    weight_share: Option<f64>,
    source: Option<SourceLineJson>,
}

#[derive(Serialize)]
struct SourceLineJson {
    file: String,
    line: usize,
}

impl ChoiceJson {
    pub fn of(Choice { question, words, alternatives, .. }: Choice) -> Self {
        // The last digits of a sum depend on the order in which the chart was filled.
        let rounded = |share: f64| format!("{share:.8e}").parse().ok();
        let alternatives = alternatives.into_iter().map(|own| AlternativeJson {
            share: own.share().and_then(rounded),
            weight_share: own.weight_share().and_then(rounded),
            source: own
                .place
                .map(|it| SourceLineJson { file: it.file().to_owned(), line: it.start().0 }),
            text: own.text,
        });
        Self { question, words, alternatives: alternatives.collect() }
    }
}
