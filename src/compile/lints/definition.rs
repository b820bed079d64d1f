//! One view of all that provides a category: rules, word rules, entries and patterns.

use crate::base::source::Location;
use crate::grammar::model::{
    Constraint, Entry, Feature, Means, Model, PatternEntry, Preference, Repeat, Rule, Term, TypeId,
    WordRule,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum Definition<'g> {
    Rule(&'g Rule),
    WordRule(&'g WordRule),
    Entry(&'g Entry),
    Pattern(&'g PatternEntry),
}

/// A daughter or a piece that is not quoted.
#[derive(Clone, Copy, Debug)]
pub(super) struct RulePart<'g> {
    /// Under [`Repeat::Splice`], the list.
    pub category: &'g Term,
    pub repeat: Repeat,
    pub at: Location,
}

impl RulePart<'_> {
    /// Whether its rule cannot do without a node for it.
    pub fn is_required(&self) -> bool {
        matches!(self.repeat, Repeat::Once | Repeat::Plus)
    }
}

impl<'g> Definition<'g> {
    /// The rules and then the word rules.
    pub fn rules(model: &'g Model) -> impl Iterator<Item = Self> + Clone {
        model.rules.iter().map(Self::Rule).chain(model.word_rules.iter().map(Self::WordRule))
    }

    /// The entries and then the patterns.
    pub fn entries(model: &'g Model) -> impl Iterator<Item = Self> + Clone {
        model.entries.iter().map(Self::Entry).chain(model.patterns.iter().map(Self::Pattern))
    }

    pub fn all(model: &'g Model) -> impl Iterator<Item = Self> + Clone {
        Self::rules(model).chain(Self::entries(model))
    }

    pub fn mother(self) -> &'g Term {
        match self {
            Self::Rule(rule) => &rule.mother,
            Self::WordRule(rule) => &rule.mother,
            Self::Entry(entry) => &entry.category,
            Self::Pattern(entry) => &entry.category,
        }
    }

    pub fn mother_at(self) -> Location {
        match self {
            Self::Rule(rule) => rule.mother_at.0,
            Self::WordRule(rule) => rule.mother_at.0,
            Self::Entry(entry) => entry.category_at.0,
            Self::Pattern(entry) => entry.category_at.0,
        }
    }

    /// A rule's statement, or an entry's category.
    pub fn at(self) -> Location {
        match self {
            Self::Rule(rule) => rule.at.0,
            Self::WordRule(rule) => rule.at.0,
            Self::Entry(_) | Self::Pattern(_) => self.mother_at(),
        }
    }

    pub fn is_word_rule(self) -> bool {
        matches!(self, Self::WordRule(_))
    }

    /// Whether it can fill a piece of a word rule.
    pub fn fills_pieces(self) -> bool {
        !matches!(self, Self::Rule(_))
    }

    /// The lexical constraints and preferences that its word carries, with those of its types.
    pub fn lexical(self) -> (&'g [Constraint], &'g [Preference]) {
        match self {
            Self::Rule(_) => (&[], &[]),
            Self::WordRule(rule) => (&rule.constraints, &rule.preferences),
            Self::Entry(entry) => (&entry.constraints, &entry.preferences),
            Self::Pattern(entry) => (&entry.constraints, &entry.preferences),
        }
    }

    pub fn means(self) -> Option<&'g Means> {
        match self {
            Self::Rule(rule) => rule.means.as_deref(),
            Self::WordRule(rule) => rule.means.as_deref(),
            Self::Entry(entry) => entry.means.as_deref(),
            Self::Pattern(entry) => entry.means.as_deref(),
        }
    }

    /// The daughter or piece at this position, counted from 1, unless it is quoted.
    pub fn part(self, position: u32) -> Option<RulePart<'g>> {
        let index = (position as usize).checked_sub(1)?;
        let (category, repeat, at) = match self {
            Self::Rule(rule) => {
                rule.daughters.get(index).map(|own| (own.category(), own.repeat, own.at.0))?
            }
            Self::WordRule(rule) => {
                rule.pieces.get(index).map(|own| (own.category(), own.repeat, own.at.0))?
            }
            Self::Entry(_) | Self::Pattern(_) => return None,
        };
        Some(RulePart { category: category?, repeat, at })
    }

    /// What a message calls its parts.
    pub fn part_name(self) -> &'static str {
        if self.is_word_rule() { "piece" } else { "daughter" }
    }

    pub fn parts(self) -> impl DoubleEndedIterator<Item = RulePart<'g>> + Clone {
        let (daughters, pieces) = match self {
            Self::Rule(rule) => (&rule.daughters[..], &[][..]),
            Self::WordRule(rule) => (&[][..], &rule.pieces[..]),
            Self::Entry(_) | Self::Pattern(_) => (&[][..], &[][..]),
        };
        let daughters = daughters.iter().map(|own| (own.category(), own.repeat, own.at.0));
        let pieces = pieces.iter().map(|own| (own.category(), own.repeat, own.at.0));
        let parts = daughters.chain(pieces);
        parts
            .filter_map(|(category, repeat, at)| Some(RulePart { category: category?, repeat, at }))
    }

    /// All its categories, which are the scope of its variables.
    pub fn categories(self) -> impl Iterator<Item = &'g Term> {
        let domains = if let Self::Rule(rule) = self { &rule.domains[..] } else { &[] };
        let domains = domains.iter().filter_map(|domain| domain.category.as_ref());
        std::iter::once(self.mother()).chain(self.parts().map(|part| part.category)).chain(domains)
    }
}

/// The structure without the features whose value is `_`. With `is_term` they are arguments, and stay.
pub(super) fn without_blanks(ty: TypeId, features: &[Feature], is_term: bool) -> Term {
    let kept: Box<[_]> =
        features.iter().filter(|own| is_term || own.value != Term::ANY).cloned().collect();
    if kept.is_empty() { Term::Type(ty) } else { Term::Structure(ty, kept) }
}
