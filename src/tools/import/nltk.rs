//! An NLTK grammar as it is written. Names and words are in NFC.

use std::borrow::Cow;

use gidlp_syntax::term::{Op, Term};

use crate::base::source::Location;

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
    /// A rule for each alternative, so at least one.
    Production(Vec<Rule<'a>>),
}

/// One alternative of a production.
#[derive(Debug)]
pub(super) struct Rule<'a> {
    pub mother: Value<'a>,
    pub daughters: Vec<Symbol<'a>>,
    pub probability: Option<f64>,
    /// What its terms have become.
    pub meaning: Option<Term>,
    /// Whether it has lost something that may be all that told it from another rule.
    pub is_maimed: bool,
    /// Why it is written as a comment.
    pub omitted: Option<&'static str>,
    /// The alternative, and for the first the mother too.
    pub at: Location,
}

#[derive(Debug)]
pub(super) enum Symbol<'a> {
    Terminal(Text<'a>),
    Nonterminal(Value<'a>),
}

/// A nonterminal or a feature's value, no deeper than NLTK allows.
#[derive(Clone, Debug, PartialEq)]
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
    /// `<\x.bark(x)>`. A `?x` in it is a constant of that name.
    Logic(Term),
    /// A tuple or a set.
    Sequence(Sequence<'a>),
    /// Anything: a variable that stands alone, or a value that could not carry over.
    Any,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sequence<'a> {
    pub members: Vec<Value<'a>>,
    pub is_set: bool,
    /// Whether it has a `+`, so that a member that is a sequence stands for its own members.
    pub is_joined: bool,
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

    /// Its features, if it is a structure.
    pub fn features(&self) -> &[(Text<'a>, Self)] {
        match self {
            Self::Structure(features) => features,
            Self::Tagged(_, value) => value.features(),
            _ => &[],
        }
    }

    pub fn features_mut(&mut self) -> Option<&mut Vec<(Text<'a>, Self)>> {
        match self {
            Self::Structure(features) => Some(features),
            Self::Tagged(_, value) => value.features_mut(),
            _ => None,
        }
    }

    /// The type of a structure, if it is a name.
    pub fn name(&self) -> Option<&str> {
        type_name(self.features())
    }

    /// Calls `visit` on this value and on each inside it.
    pub fn walk<'v>(&'v self, visit: &mut impl FnMut(&'v Self)) {
        visit(self);
        match self {
            Self::Structure(features) => features.iter().for_each(|(_, value)| value.walk(visit)),
            Self::List(members) | Self::Sequence(Sequence { members, .. }) => {
                members.iter().for_each(|member| member.walk(visit));
            }
            Self::Tagged(_, value) => value.walk(visit),
            _ => {}
        }
    }

    /// Calls `change` on this value, and then on each inside what it has become.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        change(self);
        match self {
            Self::Structure(features) => features.iter_mut().for_each(|f| f.1.rewrite(change)),
            Self::List(members) | Self::Sequence(Sequence { members, .. }) => {
                members.iter_mut().for_each(|member| member.rewrite(change));
            }
            Self::Tagged(_, value) => value.rewrite(change),
            _ => {}
        }
    }

    /// Whether `test` holds of this value or of one inside it.
    pub fn has(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |value| found |= test(value));
        found
    }

    /// Each occurrence of a variable, also within terms.
    pub fn variables(&self) -> Vec<&str> {
        let mut variables = Vec::new();
        self.walk(&mut |value| match value {
            Self::Variable(name) => variables.push(name.as_ref()),
            Self::Logic(term) => variables.extend(term.ops.iter().filter_map(variable_in_term)),
            _ => {}
        });
        variables
    }
}

/// The name of the variable that `op` is, without its `?`.
pub(super) fn variable_in_term(op: &Op) -> Option<&str> {
    if let Op::Constant(name) = op { name.strip_prefix('?') } else { None }
}

impl<'a> Item<'a> {
    pub fn rules(&self) -> &[Rule<'a>] {
        if let Some(Statement::Production(rules)) = &self.statement { rules } else { &[] }
    }
}

/// The rules of a file, in its order.
pub(super) fn rules_mut<'i, 'a>(items: &'i mut [Item<'a>]) -> Vec<&'i mut Rule<'a>> {
    let rules = items.iter_mut().flat_map(|item| match &mut item.statement {
        Some(Statement::Production(rules)) => &mut rules[..],
        _ => &mut [],
    });
    rules.collect()
}

impl<'a> Rule<'a> {
    /// The mother, and then the daughters that are no terminals.
    pub fn nonterminals(&self) -> impl Iterator<Item = &Value<'a>> {
        std::iter::once(&self.mother).chain(self.daughters.iter().filter_map(Symbol::nonterminal))
    }

    pub fn nonterminals_mut(&mut self) -> impl Iterator<Item = &mut Value<'a>> {
        let daughters = self.daughters.iter_mut().filter_map(|symbol| match symbol {
            Symbol::Nonterminal(value) => Some(value),
            Symbol::Terminal(_) => None,
        });
        std::iter::once(&mut self.mother).chain(daughters)
    }

    /// The rule without its features: each symbol's name or text, and whether it is a terminal.
    pub fn skeleton(&self) -> Vec<(Option<&str>, bool)> {
        let daughters = self.daughters.iter().map(|symbol| match symbol {
            Symbol::Terminal(text) => (Some(text.as_ref()), true),
            Symbol::Nonterminal(value) => (value.name(), false),
        });
        std::iter::once((self.mother.name(), false)).chain(daughters).collect()
    }
}

/// The type of a structure, if it is a name.
pub(super) fn type_name<'g>(features: &'g [(Text<'_>, Value<'_>)]) -> Option<&'g str> {
    match features.iter().find(|(own, _)| own == TYPE) {
        Some((_, Value::Atom(Atom::Text(name)))) => Some(name),
        _ => None,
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
