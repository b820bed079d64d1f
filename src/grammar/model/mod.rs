//! The formal model (Daniels 2005, section 4.3): a grammar without sugar.
//!
//! Labels are resolved, so a daughter is known by its index in its rule. A chain such as
//! `a < b < c` has become pairs. `A => B C` has become a compacted mother with `1 << 2`, and `[B]`
//! a domain. Global constraints and compactions are not copied into the rules.

mod categories;
mod interner;
mod term;
mod vocabulary;
mod weights;
mod words;
mod writer;

use std::collections::BTreeSet;
use std::sync::Arc;

use smallvec::SmallVec;

pub(crate) use categories::{TermUse, each_term};
pub(crate) use gidlp_syntax::MAX_DAUGHTERS;
pub(crate) use term::{Feature, Term};
pub(crate) use vocabulary::{FeatureId, TypeId, VarId, Vocabulary, WordId};
pub(crate) use weights::{Factor, Preference, PreferredGaps};
pub(crate) use words::{
    MAX_PATTERN_BYTES, Pattern, PatternEntry, PatternError, PieceFiller, Spelling, WordPiece,
    WordRule,
};
pub(crate) use writer::{PARTS, Writer};

use crate::base::source::{Location, Origin};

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
    /// The spellings, each once.
    pub spellings: Vec<Spelling>,
    pub sounds: Option<Arc<super::sounds::Sounds>>,
    /// What divides the words of a sentence besides white space.
    pub separators: BTreeSet<Box<str>>,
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
    /// Whether the grammar says `strict`. Lowering has given each node the types of its features.
    pub is_strict: bool,
    /// The features of all `forget` statements, sorted.
    pub forgotten: Vec<FeatureId>,
    /// A feature that exists only if the grammar has an append, and that no grammar can write.
    /// Under it, the category of a word carries the appends that its word rules could not work out.
    pub appends: Option<FeatureId>,
    /// The sorted places of compactions that still hide their members, but may have gaps. No
    /// grammar can state this. "Why" sets it to test whether a sentence is rejected only because of
    /// a gap.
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
    /// The place of the name.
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
    /// There is at least one daughter.
    pub daughters: Vec<Daughter>,
    /// The rule's own constraints. Those between tokens form no cycle.
    pub constraints: Vec<Constraint>,
    /// The rule's own preferences. Those between tokens may form a cycle.
    pub preferences: Vec<Preference>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    /// The domains may nest, but do not cross or have the same members.
    pub domains: Vec<Domain>,
    pub wrap: Option<Box<Wrap>>,
    /// The place of the mother.
    pub mother_at: Origin,
    /// The place of the whole statement.
    pub at: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Daughter {
    pub filler: Filler,
    pub repeat: Repeat,
    /// Whether each copy is a domain of its own, as in `[B]*`. It is never set under
    /// [`Repeat::Once`], since a plain `[B]` becomes a [`Domain`] of the rule.
    pub compact_copies: bool,
    /// The nearest earlier daughter that is this one's twin. Twins are alike and can be swapped
    /// without changing the rule, as in `s -> a, a`, so such a swap makes no new parse.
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
    /// The category can be missing only if there is one member. The domain then has that node's own
    /// category.
    pub category: Option<Term>,
    /// The constraints inside the domain. Both their sides are descriptions.
    pub constraints: Vec<Constraint>,
    /// The preferences inside the domain. Both their sides are descriptions.
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Members {
    /// Token 0: the mother with all its daughters.
    Mother,
    /// A set of daughters, in which daughter `i` is bit `i`. It is never empty.
    Daughters(u64),
}

/// `left < right`, `left << right`, `left ~ right` or `left second after right`.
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
    /// `left second after right`, between descriptions only. It does not relate pairs of elements,
    /// but constrains all the elements of a domain that match `left` together.
    Second,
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
    /// The lexical constraints: first its own, and then those of its types. They are between
    /// tokens, and form no cycle.
    pub constraints: Box<[Constraint]>,
    /// The lexical preferences, both its own and those of its types. They are between tokens.
    pub preferences: Box<[Preference]>,
    pub weight: Factor,
    pub means: Option<Arc<Means>>,
    pub gloss: Option<Arc<str>>,
    /// The place of the category.
    pub category_at: Origin,
    /// The place of the quoted words.
    pub at: Origin,
}

/// `means {TERM}`. In the term, a token is a daughter's position from 1, or 0 for an entry's word.
/// The token of a spliced daughter stands only as an argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Means {
    pub term: gidlp_syntax::term::Term,
    pub at: Origin,
}

/// A global compaction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compaction {
    pub description: Term,
    /// The constraints inside the domain. Both their sides are descriptions.
    pub constraints: Vec<Constraint>,
    /// The preferences inside the domain. Both their sides are descriptions.
    pub preferences: Vec<Preference>,
    pub at: Origin,
}

/// What one `type` statement says of one type, or a type that `|` makes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeDeclaration {
    pub id: TypeId,
    pub parents: Vec<TypeId>,
    /// For a value such as `nom|acc`, the types that it joins. Such a type has no parents or
    /// constraints, and `at` is the place where the value is first written.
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

    /// Every category that a node can be unified with: the start category, and those of mothers,
    /// daughters, pieces and entries. A spliced list counts as `_`, since its members can be
    /// anything.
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

    /// The domain whose members are exactly these.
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
    pub fn is_second(&self) -> bool {
        self.relation == Relation::Second
    }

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
