//! What changed between two grammars.

use std::fmt;

use super::heaviest::{best, find_heaviest};
use super::testing::parses;
use crate::tools::diff;
use crate::{Count, Forest, Grammar, Meaning, OutputOptions, Tree};

/// What one grammar says that another does not, and the other way round.
///
/// It displays each change once, with the places where it applies.
#[derive(Clone, Debug)]
pub struct Diff(Vec<diff::GrammarChange>);

/// See [`Grammar::diff`].
pub(super) fn between(old: &Grammar, new: &Grammar) -> Diff {
    Diff(diff::changes(old.analysed(), new.analysed(), new.sources()))
}

impl Diff {
    /// Whether the two are the same grammar. The names of variables, the order of statements and
    /// of daughters, sugar and constraints that never apply make no difference.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What it displays, in colour if the options say so.
    pub fn render(&self, options: &OutputOptions) -> String {
        diff::render(&self.0, options.has_color())
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&diff::render(&self.0, false))
    }
}

/// How a new grammar treats a sentence differently. It displays in a few words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SentenceChange {
    /// It had no parse, and now has this many.
    Gained(Count),
    /// It had this many, and now has none.
    Lost(Count),
    /// The old number of parses, and the new.
    Count(Count, Count),
    /// The number is the same, but the best tree was the first of these and is now the second.
    BestTree(Box<[Tree; 2]>),
    /// The best tree is the same, but it meant the first of these and now means the second.
    Meaning(Box<[Option<Meaning>; 2]>),
    /// The number is the same, but a limit kept the best trees or their meanings from being
    /// compared. The text says which.
    NotCompared(String),
}

/// See [`Forest::change_to`].
pub(super) fn change(old: &Forest<'_>, new: &Forest<'_>) -> Option<SentenceChange> {
    match [old, new].map(|forest| forest.count().clone()) {
        [old, new] if old.is_zero() && new.is_zero() => None,
        [old, new] if old.is_zero() => Some(SentenceChange::Gained(new)),
        [old, new] if new.is_zero() => Some(SentenceChange::Lost(old)),
        [old, new] if old != new => Some(SentenceChange::Count(old, new)),
        _ => change_of_best(old, new).unwrap_or_else(|why| Some(SentenceChange::NotCompared(why))),
    }
}

fn change_of_best(old: &Forest<'_>, new: &Forest<'_>) -> Result<Option<SentenceChange>, String> {
    let best = [best(old)?, best(new)?];
    // Whether the best tree of one forest looks like none of the heaviest trees of the other.
    let differs = |view: fn(&Tree) -> Result<Option<String>, String>| {
        for (forest, other) in [(new, &best[0]), (old, &best[1])] {
            let seen = view(other)?;
            if find_heaviest(forest, |own| Ok(view(own)? == seen))?.is_none() {
                return Ok(true);
            }
        }
        Ok::<_, String>(false)
    };
    if differs(|tree| Ok(Some(tree.to_string())))? {
        return Ok(Some(SentenceChange::BestTree(Box::new(best))));
    }
    let has_other_meaning = differs(|tree| match tree.meaning() {
        Err(error) if error.is_limit() => Err(error.diagnostic().message().to_owned()),
        meaning => Ok(meaning.ok().map(|meaning| meaning.canonical)),
    })?;
    Ok(has_other_meaning
        .then(|| SentenceChange::Meaning(Box::new(best.map(|tree| tree.meaning().ok())))))
}

impl fmt::Display for SentenceChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |count: &Count| parses(&count.to_string());
        match self {
            Self::Gained(new) => write!(f, "gained, with {}", words(new)),
            Self::Lost(old) => write!(f, "lost, with its {}", words(old)),
            Self::Count(old, new) => write!(f, "changed, from {} to {}", words(old), words(new)),
            Self::BestTree(_) => f.write_str("changed, in its best tree"),
            Self::Meaning(_) => f.write_str("changed, in its meaning"),
            Self::NotCompared(why) => write!(f, "not compared: {why}"),
        }
    }
}
