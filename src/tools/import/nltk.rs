//! An NLTK grammar as it is written. Names and words are in NFC.

use std::borrow::Cow;

pub(super) type Text<'a> = Cow<'a, str>;

/// The features that NLTK writes before and after the brackets.
pub(super) const TYPE: &str = "*type*";
pub(super) const SLASH: &str = "*slash*";

/// A line of the file.
#[derive(Debug)]
pub(super) struct Item<'a> {
    pub statement: Option<Statement<'a>>,
    /// From its `#`.
    pub comment: Option<&'a str>,
    /// What could not carry over, as it was written.
    pub dropped: Vec<&'a str>,
}

#[derive(Debug)]
pub(super) enum Statement<'a> {
    Start(Value<'a>),
    /// A mother with its alternatives.
    Production(Value<'a>, Vec<Vec<Symbol<'a>>>),
}

#[derive(Debug)]
pub(super) enum Symbol<'a> {
    Terminal(Text<'a>),
    Nonterminal(Value<'a>),
}

/// A nonterminal or a feature's value, no deeper than NLTK allows.
#[derive(Debug)]
pub(super) enum Value<'a> {
    Atom(Atom<'a>),
    /// Without its `?`.
    Variable(Text<'a>),
    /// Features in the order written, the type first.
    Structure(Vec<(Text<'a>, Value<'a>)>),
    List(Vec<Value<'a>>),
    /// `(1)[...]`, numbered anew so that a line has no tag twice.
    Tagged(usize, Box<Value<'a>>),
    /// `->(1)`
    Link(usize),
    /// A value that could not carry over.
    Dropped,
}

/// A value that unifies only with its equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom<'a> {
    /// A symbol or a string.
    Text(Text<'a>),
    Boolean(bool),
    /// An integer, `None`, or a tuple or set of atoms, in a spelling that all its equals share.
    Other(Text<'a>),
}

impl<'a> Value<'a> {
    /// The nonterminal that is just a name.
    pub fn named(name: Text<'a>) -> Self {
        Self::Structure(vec![(TYPE.into(), Self::Atom(Atom::Text(name)))])
    }
}

impl<'a> Statement<'a> {
    /// The start category, or else the mother.
    pub fn head(&self) -> &Value<'a> {
        let (Self::Start(head) | Self::Production(head, _)) = self;
        head
    }

    pub fn alternatives(&self) -> &[Vec<Symbol<'a>>] {
        match self {
            Self::Start(_) => &[],
            Self::Production(_, alternatives) => alternatives,
        }
    }
}

impl<'a> Symbol<'a> {
    pub fn nonterminal(&self) -> Option<&Value<'a>> {
        match self {
            Self::Nonterminal(value) => Some(value),
            Self::Terminal(_) => None,
        }
    }
}

/// The value of the feature `name`.
pub(super) fn feature<'v, 'a>(
    features: &'v [(Text<'a>, Value<'a>)],
    name: &str,
) -> Option<&'v Value<'a>> {
    features.iter().find(|(own, _)| own == name).map(|(_, value)| value)
}
