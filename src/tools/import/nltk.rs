//! An NLTK grammar as it is written. Names and words are in NFC.

use std::borrow::Cow;

use gidlp_syntax::term::{Op, Term};

use crate::base::source::Location;

pub(super) type NltkText<'a> = Cow<'a, str>;

/// NLTK's two special features. In `VP[NUM=sg]/NP`, the type is `VP` and the slash is `NP`.
pub(super) const TYPE: &str = "*type*";
pub(super) const SLASH: &str = "*slash*";

/// A line of the file.
#[derive(Debug)]
pub(super) struct NltkLine<'a> {
    pub statement: Option<NltkStatement<'a>>,
    /// The comment that ends the line, with its `#`.
    pub comment: Option<&'a str>,
    /// The parts of the line that could not be imported, as they were written.
    pub dropped: Vec<&'a str>,
}

#[derive(Debug)]
pub(super) enum NltkStatement<'a> {
    Start(NltkValue<'a>),
    /// A rule for each alternative, so at least one.
    Production(Vec<NltkRule<'a>>),
}

/// One alternative of a production.
#[derive(Debug)]
pub(super) struct NltkRule<'a> {
    pub mother: NltkValue<'a>,
    pub daughters: Vec<NltkSymbol<'a>>,
    pub probability: Option<f64>,
    /// The term of its `means` clause, which is made from the terms in its categories.
    pub meaning: Option<Term>,
    /// Whether a value had to be left out of it. That value may have been its only difference from
    /// another rule.
    pub has_lost_value: bool,
    /// If the rule is left out, the reason. It is then written as a comment.
    pub omitted: Option<&'static str>,
    /// The place of the alternative. For the first one it includes the mother.
    pub at: Location,
}

#[derive(Debug)]
pub(super) enum NltkSymbol<'a> {
    Terminal(NltkText<'a>),
    Nonterminal(NltkValue<'a>),
}

/// A nonterminal or a feature's value, no deeper than NLTK allows.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum NltkValue<'a> {
    Atom(Atom<'a>),
    /// A variable, by its name without the `?`.
    Variable(NltkText<'a>),
    /// Features in the order written, the type first.
    Structure(Vec<(NltkText<'a>, NltkValue<'a>)>),
    List(Vec<NltkValue<'a>>),
    /// `(1)[...]`, with a new number. A tag is local to its nonterminal in NLTK, but its variable
    /// has the whole rule as its scope.
    Tagged(usize, Box<NltkValue<'a>>),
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
    pub members: Vec<NltkValue<'a>>,
    pub is_set: bool,
    /// Whether it is written with `+`, as `(?a + ?b)` is. A member that is itself a sequence is
    /// then spliced in.
    pub is_joined: bool,
}

/// A value that unifies only with its equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom<'a> {
    /// A symbol or a string.
    Text(NltkText<'a>),
    Boolean(bool),
    /// An integer, `None`, or a tuple or set of atoms, in a normal spelling, so that equal values
    /// have equal text.
    Other(NltkText<'a>),
}

impl<'a> NltkValue<'a> {
    /// The nonterminal that is just a name.
    pub fn named(name: NltkText<'a>) -> Self {
        Self::Structure(vec![(TYPE.into(), Self::Atom(Atom::Text(name)))])
    }

    /// Its features, if it is a structure.
    pub fn features(&self) -> &[(NltkText<'a>, Self)] {
        match self {
            Self::Structure(features) => features,
            Self::Tagged(_, value) => value.features(),
            _ => &[],
        }
    }

    pub fn features_mut(&mut self) -> Option<&mut Vec<(NltkText<'a>, Self)>> {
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

impl<'a> NltkLine<'a> {
    pub fn rules(&self) -> &[NltkRule<'a>] {
        if let Some(NltkStatement::Production(rules)) = &self.statement { rules } else { &[] }
    }
}

/// The rules of a file, in its order.
pub(super) fn rules_mut<'i, 'a>(items: &'i mut [NltkLine<'a>]) -> Vec<&'i mut NltkRule<'a>> {
    let rules = items.iter_mut().flat_map(|item| match &mut item.statement {
        Some(NltkStatement::Production(rules)) => &mut rules[..],
        _ => &mut [],
    });
    rules.collect()
}

impl<'a> NltkRule<'a> {
    /// The mother, and then the daughters that are no terminals.
    pub fn nonterminals(&self) -> impl Iterator<Item = &NltkValue<'a>> {
        std::iter::once(&self.mother)
            .chain(self.daughters.iter().filter_map(NltkSymbol::nonterminal))
    }

    pub fn nonterminals_mut(&mut self) -> impl Iterator<Item = &mut NltkValue<'a>> {
        let daughters = self.daughters.iter_mut().filter_map(|symbol| match symbol {
            NltkSymbol::Nonterminal(value) => Some(value),
            NltkSymbol::Terminal(_) => None,
        });
        std::iter::once(&mut self.mother).chain(daughters)
    }

    /// The rule without its features: each symbol's name or text, and whether it is a terminal.
    pub fn skeleton(&self) -> Vec<(Option<&str>, bool)> {
        let daughters = self.daughters.iter().map(|symbol| match symbol {
            NltkSymbol::Terminal(text) => (Some(text.as_ref()), true),
            NltkSymbol::Nonterminal(value) => (value.name(), false),
        });
        std::iter::once((self.mother.name(), false)).chain(daughters).collect()
    }
}

/// The type of a structure, if it is a name.
pub(super) fn type_name<'g>(features: &'g [(NltkText<'_>, NltkValue<'_>)]) -> Option<&'g str> {
    match features.iter().find(|(own, _)| own == TYPE) {
        Some((_, NltkValue::Atom(Atom::Text(name)))) => Some(name),
        _ => None,
    }
}

impl<'a> NltkSymbol<'a> {
    pub fn nonterminal(&self) -> Option<&NltkValue<'a>> {
        match self {
            Self::Nonterminal(value) => Some(value),
            Self::Terminal(_) => None,
        }
    }
}

/// The value of the feature `name`.
pub(super) fn feature<'v, 'a>(
    features: &'v [(NltkText<'a>, NltkValue<'a>)],
    name: &str,
) -> Option<&'v NltkValue<'a>> {
    features.iter().find(|(own, _)| own == name).map(|(_, value)| value)
}
