//! What a grammar says about the letters of a word: word rules, spellings and patterns.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::{Hir, Look};

use super::{Constraint, Factor, Means, Preference, Repeat, Term};
use crate::base::source::Origin;

/// The most bytes that one compiled pattern may take. It is the default of the `regex` crate, and
/// stops a short pattern with nested counts from filling the memory.
pub(crate) const MAX_PATTERN_BYTES: usize = 10 << 20;

/// `A -> B + C`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordRule {
    pub mother: Term,
    /// The pieces from left to right. There are at least two, and at most [`super::MAX_DAUGHTERS`].
    pub pieces: Vec<WordPiece>,
    /// The lexical constraints of the mother's types, as in [`super::Entry`].
    pub constraints: Box<[Constraint]>,
    /// The lexical preferences of the mother's types.
    pub preferences: Box<[Preference]>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    pub gloss: Option<Arc<str>>,
    /// The place of the mother.
    pub mother_at: Origin,
    /// The place of the whole statement.
    pub at: Origin,
}

/// A piece of a word rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordPiece {
    pub filler: PieceFiller,
    /// A piece may be optional or repeated, but is never [`Repeat::Splice`].
    pub repeat: Repeat,
    pub at: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PieceFiller {
    Category(Term),
    /// Quoted letters. They may be empty, and hold no space. They are not among the vocabulary's
    /// words.
    Letters(Box<str>),
}

/// `spell "written" as "typed"`. Neither holds space.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spelling {
    /// The letters as the grammar writes them. There is at least one.
    pub written: Box<str>,
    /// What a sentence may have in its place.
    pub typed: Box<str>,
    pub at: Origin,
}

/// `A -> /regex/`: an entry for each unknown word that the pattern matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternEntry {
    pub category: Term,
    pub pattern: Pattern,
    /// The lexical constraints, as in [`super::Entry`].
    pub constraints: Box<[Constraint]>,
    pub preferences: Box<[Preference]>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    pub gloss: Option<Arc<str>>,
    /// The place of the category.
    pub category_at: Origin,
    /// The place of the pattern.
    pub at: Origin,
}

/// A regular expression that is known to compile. Two are equal if they are written alike.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    source: Box<str>,
    whole: Regex,
}

/// Why a text is no [`Pattern`].
#[derive(Debug)]
pub(crate) enum PatternError {
    Syntax(Box<regex_syntax::Error>),
    /// It is past [`MAX_PATTERN_BYTES`].
    TooLarge,
}

impl Pattern {
    /// `source` is what stands between the slashes. To the regex parser, its `\/` is a slash.
    pub fn new(source: &str) -> Result<Self, PatternError> {
        let read = regex_syntax::parse(source).map_err(|e| PatternError::Syntax(Box::new(e)))?;
        let anchored = Hir::concat(vec![Hir::look(Look::Start), read, Hir::look(Look::End)]);
        let config = Regex::config().nfa_size_limit(Some(MAX_PATTERN_BYTES));
        let config = config.which_captures(WhichCaptures::Implicit).dfa(false).onepass(false);
        let whole = Regex::builder().configure(config).build_from_hir(&anchored);
        Ok(Self { source: source.into(), whole: whole.map_err(|_| PatternError::TooLarge)? })
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.whole.memory_usage()
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// Whether it matches all of `text`. No pattern matches the empty text.
    pub fn matches(&self, text: &str) -> bool {
        !text.is_empty() && self.whole.is_match(text)
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.source.hash(state);
    }
}

impl WordRule {
    /// The mother and the pieces' categories: the scope of the rule's variables.
    pub fn categories(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.mother).chain(self.pieces.iter().filter_map(WordPiece::category))
    }
}

impl WordPiece {
    pub fn category(&self) -> Option<&Term> {
        match &self.filler {
            PieceFiller::Category(term) => Some(term),
            PieceFiller::Letters(_) => None,
        }
    }
}
