//! A TDL file as it is written. Names are in lower case, since TDL ignores their case.

use crate::base::source::Location;

#[derive(Clone, Debug)]
pub(super) struct TdlName {
    pub text: String,
    pub at: Location,
}

/// One statement of a file.
#[derive(Clone, Debug)]
pub(super) enum TdlStatement {
    Definition(TdlDefinition),
    /// `:begin :type.` or `:begin :instance :status rule.`
    Begin(Environment, Location),
    /// `:end :type.` or `:end :instance.` The flag is set for types.
    End(bool, Location),
    /// `:include "lexicon".` The name keeps its case.
    Include(TdlName),
    /// `%(letter-set (!v aeiou))` or `%(wild-card (?v aeiou))`
    LetterSet(Location),
}

/// What the definitions between a `:begin` and its `:end` are.
#[derive(Clone, Debug)]
pub(super) enum Environment {
    Types,
    /// Instances, with their status if they have one.
    Instances(Option<TdlName>),
}

/// `name := body.`, or the addendum `name :+ body.`
#[derive(Clone, Debug)]
pub(super) struct TdlDefinition {
    pub name: TdlName,
    pub is_addendum: bool,
    pub affixes: Vec<Affix>,
    pub body: Conjunction,
    /// The lines of the comments before and inside it, and of its docstrings.
    pub comments: Vec<String>,
}

/// One pair of a `%suffix` or a `%prefix`, such as `(* s)` or `(y ies)`. A `*` is no letter.
#[derive(Clone, Debug)]
pub(super) struct Affix {
    pub is_prefix: bool,
    pub removed: String,
    pub added: String,
    pub has_letter_set: bool,
    pub at: Location,
}

/// `a & b & c`. An empty one says nothing.
pub(super) type Conjunction = Vec<TdlTerm>;

#[derive(Clone, Debug)]
pub(super) enum TdlTerm {
    Type(TdlName),
    /// `"_dog_n_rel"`, which keeps its case.
    String(TdlName),
    /// `#index`
    Coreference(String),
    /// `[ HEAD noun, VAL.SPR < > ]`
    Matrix(Vec<Attribute>),
    /// `< a, b >`, `< a, ... >` or `< a . #rest >`
    List(Vec<Conjunction>, Tail),
    /// `<! a, b !>`
    DifferenceList(Vec<Conjunction>, Location),
    /// A form that cannot be imported, with what the message calls it.
    Unsupported(&'static str, Location),
}

/// A path of at least one feature, and its value.
#[derive(Clone, Debug)]
pub(super) struct Attribute {
    pub path: Vec<TdlName>,
    pub value: Conjunction,
}

/// What follows the members of a list.
#[derive(Clone, Debug)]
pub(super) enum Tail {
    Closed,
    Open,
    Rest(Conjunction),
}

/// Calls `visit` on each term of `conjunction`, at any depth. The reader bounds that depth.
pub(super) fn walk<'a>(conjunction: &'a [TdlTerm], visit: &mut impl FnMut(&'a TdlTerm)) {
    for term in conjunction {
        visit(term);
        match term {
            TdlTerm::Matrix(attributes) => attributes.iter().for_each(|it| walk(&it.value, visit)),
            TdlTerm::List(members, _) | TdlTerm::DifferenceList(members, _) => {
                members.iter().for_each(|member| walk(member, visit));
            }
            _ => {}
        }
        if let TdlTerm::List(_, Tail::Rest(rest)) = term {
            walk(rest, visit);
        }
    }
}

/// The types that a conjunction names at its top.
pub(super) fn own_types(conjunction: &[TdlTerm]) -> impl Iterator<Item = &TdlName> + Clone {
    conjunction
        .iter()
        .filter_map(|term| if let TdlTerm::Type(name) = term { Some(name) } else { None })
}

/// The attributes that a conjunction has at its top.
pub(super) fn own_attributes(conjunction: &[TdlTerm]) -> impl Iterator<Item = &Attribute> + Clone {
    conjunction.iter().flat_map(|term| match term {
        TdlTerm::Matrix(attributes) => &attributes[..],
        _ => &[],
    })
}
