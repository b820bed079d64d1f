//! The formal model (Daniels 2005, section 4.3): a grammar without sugar.
//!
//! Tokens are gone: a daughter is known by its index in its rule. Chains are pairs, `=>` is a
//! domain with constraints, and brackets are domains. Global statements stay global here.

mod interner;
mod term;
mod vocabulary;
mod weights;
mod words;
mod writer;

use std::sync::Arc;

use smallvec::SmallVec;

pub(crate) use term::{Feature, Term};
pub(crate) use vocabulary::{FeatureId, TypeId, VarId, Vocabulary, WordId};
pub(crate) use weights::{Factor, Preference, PreferredGaps};
pub(crate) use words::{
    MAX_PATTERN_BYTES, Pattern, PatternEntry, PatternError, PieceFiller, Spelling, WordPiece,
    WordRule,
};
pub(crate) use writer::{PARTS, Writer};

use crate::base::source::{Location, Origin};

/// The most daughters that a rule may have: a set of daughters is a `u64`.
pub(crate) const MAX_DAUGHTERS: usize = 64;

/// Adjacent words. There may be none.
pub(crate) type Words = SmallVec<[WordId; 2]>;

/// A whole grammar. No rule or entry stands in it twice.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub vocabulary: Vocabulary,
    pub start: Start,
    pub rules: Vec<Rule>,
    pub entries: Vec<Entry>,
    pub word_rules: Vec<WordRule>,
    pub patterns: Vec<PatternEntry>,
    /// None stands twice.
    pub spellings: Vec<Spelling>,
    /// Global constraints, between descriptions.
    pub constraints: Vec<Constraint>,
    /// Global preferences, between descriptions.
    pub preferences: Vec<Preference>,
    pub compactions: Vec<Compaction>,
    pub types: Vec<TypeDeclaration>,
    /// The most gaps that a node may have.
    pub gaps: Option<Gaps>,
    pub preferred_gaps: Option<PreferredGaps>,
    /// The types of all `hide` statements, each once.
    pub hidden: Vec<Hidden>,
    /// The paths of all `restrict` statements, if there is one.
    pub restrictor: Option<Vec<Vec<FeatureId>>>,
    /// The compactions that hide their members but may have gaps, by place and sorted. No grammar
    /// can say this; it serves to find out why a sentence is rejected.
    pub loosened: Vec<Location>,
}

/// The start category, and the constraints of the root domain.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub category: Term,
    pub constraints: Vec<Constraint>,
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

/// One type of a `hide` statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hidden {
    pub id: TypeId,
    /// The name.
    pub at: Origin,
}

/// `gaps N`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaps {
    pub most: u32,
    pub at: Origin,
}

/// A rule, with up to [`MAX_DAUGHTERS`] daughters in the order in which they are sought.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub mother: Term,
    /// At least one.
    pub daughters: Vec<Daughter>,
    /// The rule's own constraints. Those between tokens form no cycle.
    pub constraints: Vec<Constraint>,
    /// The rule's own preferences. Those between tokens may form a cycle.
    pub preferences: Vec<Preference>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    /// They may nest, but do not cross or have the same members.
    pub domains: Vec<Domain>,
    pub wrap: Option<Box<Wrap>>,
    /// The mother.
    pub mother_at: Origin,
    /// The whole statement.
    pub at: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Daughter {
    pub filler: Filler,
    pub repeat: Repeat,
    /// `[B]*`: each copy is a domain. Never set under [`Repeat::Once`], where `[B]` is a [`Domain`].
    pub compact_copies: bool,
    /// The nearest earlier daughter that is this one's twin.
    pub twin: Option<u8>,
    pub at: Origin,
}

/// What stands as a daughter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filler {
    /// A category, or under [`Repeat::Splice`] a list of categories.
    Category(Term),
    Words(Words),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repeat {
    Once,
    /// `B?`
    Optional,
    /// `B*`
    Star,
    /// `B+`
    Plus,
    /// `..?list`
    Splice,
}

/// A domain declaration of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Domain {
    pub members: Members,
    /// Left out only where there is one member: the domain then has that node's own category.
    pub category: Option<Term>,
    /// Between descriptions.
    pub constraints: Vec<Constraint>,
    /// Between descriptions.
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Members {
    /// Token 0: the mother with all its daughters.
    Mother,
    /// Daughter `i` is bit `i`. Never empty.
    Daughters(u64),
}

/// `left < right`, `left << right` or `left ~ right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    pub left: Side,
    pub relation: Relation,
    pub right: Side,
    pub at: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    /// In a rule, the index of a daughter. In an entry, 0 is the entry itself and `n` is the n-th
    /// spliced daughter.
    Token(u8),
    Description(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    /// `<`
    Precedes,
    /// `<<`
    Immediately,
    /// `~`, between tokens only.
    Adjacent,
}

/// `wrap(L, H, R)`. No piece stands twice, and no daughter of its rule is repeated or spliced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wrap {
    /// The pieces of the mother's left part, head and right part.
    pub parts: [Vec<Piece>; 3],
    pub at: Origin,
}

/// One part of one daughter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    pub daughter: u8,
    /// 0 is left, 1 is head and 2 is right.
    pub part: u8,
}

/// A lexical entry.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub category: Term,
    pub words: Words,
    /// Between tokens, with no cycle: its own, and then those of its types.
    pub constraints: Box<[Constraint]>,
    /// Between tokens: its own, and those of its types.
    pub preferences: Box<[Preference]>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    /// The category.
    pub category_at: Origin,
    /// The quoted words.
    pub at: Origin,
}

/// `means {TERM}`. In the term, a token is a daughter's position from 1, or 0 for an entry's word.
/// That of a splice stands only as an argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Means {
    pub term: gidlp_syntax::term::Term,
    pub at: Origin,
}

/// A global compaction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compaction {
    pub description: Term,
    /// Between descriptions.
    pub constraints: Vec<Constraint>,
    /// Between descriptions.
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

/// What one `type` statement says of one type, or a type that `|` makes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeDeclaration {
    pub id: TypeId,
    pub parents: Vec<TypeId>,
    /// For a value such as `nom|acc`, the types that it joins. Nothing else is said of such a type,
    /// and `at` is where it first stands.
    pub alternatives: Vec<TypeId>,
    /// A structure of type `ANY` that every node of this type unifies with.
    pub constraint: Option<Term>,
    /// Lexical constraints. The entries and word rules that carry them have copies.
    pub constraints: Vec<Constraint>,
    /// Lexical preferences, likewise.
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

impl Model {
    /// Whether the compaction that is written at `at` forbids gaps.
    pub fn forbids_gaps(&self, at: Origin) -> bool {
        self.loosened.binary_search(&at.0).is_err()
    }

    /// The categories that word rules and patterns give to a word.
    pub fn made_categories(&self) -> impl Iterator<Item = &Term> {
        let mothers = self.word_rules.iter().map(|rule| &rule.mother);
        mothers.chain(self.patterns.iter().map(|pattern| &pattern.category))
    }

    /// The categories that nodes unify with: the start, mothers, daughters, pieces and those of
    /// entries. A spliced list stands for its members, as `_`.
    pub fn node_categories(&self) -> impl Iterator<Item = &Term> {
        let of_rules = self.rules.iter().flat_map(|rule| {
            let daughters = rule.daughters.iter().filter_map(Daughter::node_category);
            daughters.chain([&rule.mother])
        });
        let of_entries = self.entries.iter().map(|entry| &entry.category);
        let of_patterns = self.patterns.iter().map(|entry| &entry.category);
        let of_words = self.word_rules.iter().flat_map(WordRule::categories).chain(of_patterns);
        of_rules.chain(of_entries).chain(of_words).chain([&self.start.category])
    }
}

impl Rule {
    /// The mother, the daughters and the domains' categories: the scope of the rule's variables.
    pub fn categories(&self) -> impl Iterator<Item = &Term> {
        let daughters = self.daughters.iter().filter_map(Daughter::category);
        let domains = self.domains.iter().filter_map(|domain| domain.category.as_ref());
        std::iter::once(&self.mother).chain(daughters).chain(domains)
    }

    /// The domain with just these members.
    pub fn domain(&self, members: Members) -> Option<&Domain> {
        self.domains.iter().find(|domain| domain.members == members)
    }
}

impl Daughter {
    /// Whether it may stand for more than one node.
    pub fn may_repeat(&self) -> bool {
        !matches!(self.repeat, Repeat::Once | Repeat::Optional)
    }

    /// What each of its nodes unifies with: `_` for the members of a spliced list.
    pub fn node_category(&self) -> Option<&Term> {
        static MEMBER: Term = Term::ANY;
        if self.repeat == Repeat::Splice { Some(&MEMBER) } else { self.category() }
    }

    pub fn category(&self) -> Option<&Term> {
        match &self.filler {
            Filler::Category(term) => Some(term),
            Filler::Words(_) => None,
        }
    }
}

impl Side {
    pub fn description(&self) -> Option<&Term> {
        match self {
            Self::Description(term) => Some(term),
            Self::Token(_) => None,
        }
    }
}

impl Constraint {
    /// The sides that are not tokens.
    pub fn descriptions(&self) -> impl Iterator<Item = &Term> {
        [&self.left, &self.right].into_iter().filter_map(Side::description)
    }

    /// The two tokens, if both sides are tokens.
    pub fn tokens(&self) -> Option<(u8, u8)> {
        match (&self.left, &self.right) {
            (Side::Token(left), Side::Token(right)) => Some((*left, *right)),
            _ => None,
        }
    }
}
