//! What the type definitions say, as far as the translation needs it.
//!
//! Nothing is unified here. The compiler does that when it reads the result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TdlFindings;
use super::ast::{Attribute, Tail, TdlName, TdlTerm, own_attributes, own_types, walk};
use super::files::{DefinitionKind, TdlGrammar};
use crate::base::sort::SortDyn;
use crate::base::suggest::{Suggester, did_you_mean};

/// The type above all others, which needs no definition.
pub(super) const TOP: &str = "*top*";

/// The longest list that is followed. It also ends the search in a list type that holds itself.
const MAX_MEMBERS: usize = gidlp_syntax::MAX_DAUGHTERS;

pub(super) struct Hierarchy<'a> {
    /// The bodies of each type's definition and addenda.
    bodies: FxHashMap<&'a str, Vec<&'a [TdlTerm]>>,
    parents: FxHashSet<&'a str>,
    /// The features that some type has at its top.
    features: FxHashSet<&'a str>,
    null: &'a str,
}

/// One of the things that are said of a node.
#[derive(Clone, Copy)]
pub(super) enum NodeDescription<'a> {
    Term(&'a TdlTerm),
    /// The rest of a path, and the value at its end.
    Path(&'a [TdlName], &'a [TdlTerm]),
    /// The rest of a list.
    Members(&'a [Vec<TdlTerm>], &'a Tail),
}

impl<'a> Hierarchy<'a> {
    /// `null` is the type of the empty list.
    pub fn new(grammar: &'a TdlGrammar, null: &'a str) -> Self {
        let (bodies, parents, features) = Default::default();
        let mut this = Self { bodies, parents, features, null };
        for (_, definition) in grammar.definitions.iter().filter(|it| it.0 == DefinitionKind::Type)
        {
            this.bodies.entry(&definition.name.text).or_default().push(&definition.body);
            this.parents.extend(own_types(&definition.body).map(|name| &*name.text));
            this.features.extend(own_attributes(&definition.body).map(|it| &*it.path[0].text));
        }
        this
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.bodies.contains_key(name)
    }

    pub fn has_feature(&self, name: &str) -> bool {
        self.features.contains(name)
    }

    pub fn has_subtypes(&self, name: &str) -> bool {
        name == TOP || self.parents.contains(name)
    }

    /// Reports each type and feature of `body` that no definition provides.
    pub fn check_names(&self, body: &[TdlTerm], report: &mut TdlFindings) {
        walk(body, &mut |term| match term {
            TdlTerm::Type(name) if name.text != TOP && !self.has_type(&name.text) => {
                let message = format!("the type `{}` is not defined", name.text);
                undefined(message, name, self.bodies.keys().copied(), report);
            }
            TdlTerm::Matrix(attributes) => {
                let names = attributes.iter().flat_map(|attribute| &attribute.path);
                for name in names.filter(|name| !self.has_feature(&name.text)) {
                    let message = format!("no type introduces the feature `{}`", name.text);
                    undefined(message, name, self.features.iter().copied(), report);
                }
            }
            _ => {}
        });
    }

    /// The types that `body` names at its top, and all above them.
    pub fn ancestors(&self, body: &'a [TdlTerm]) -> Vec<&'a str> {
        let facts = self.inherited(body.iter().map(NodeDescription::Term).collect());
        let name = |fact| {
            if let NodeDescription::Term(TdlTerm::Type(name)) = fact {
                Some(&*name.text)
            } else {
                None
            }
        };
        facts.into_iter().filter_map(name).collect()
    }

    /// The most general of the types of `body` that has `feature` at its top.
    pub fn introducer(&self, body: &'a [TdlTerm], feature: &str) -> Option<&'a str> {
        let declares = |name: &&str| {
            let mut own =
                self.bodies.get(name).into_iter().flatten().flat_map(|it| own_attributes(it));
            own.any(|attribute| attribute.path[0].text == feature)
        };
        let above = |name: &&str| {
            self.bodies[name].iter().map(|it| self.ancestors(it).len()).sum::<usize>()
        };
        self.ancestors(body).into_iter().filter(declares).min_by_key(above)
    }

    /// `facts`, with all that their types inherit.
    fn inherited(&self, mut facts: Vec<NodeDescription<'a>>) -> Vec<NodeDescription<'a>> {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&fact) = facts.get(next) {
            next += 1;
            match fact {
                NodeDescription::Term(TdlTerm::Type(name)) if seen.insert(&name.text) => {
                    let bodies = self.bodies.get(&*name.text).into_iter().flatten();
                    facts.extend(bodies.flat_map(|body| body.iter().map(NodeDescription::Term)));
                }
                NodeDescription::Term(TdlTerm::List(members, tail)) => {
                    facts.push(NodeDescription::Members(members, tail))
                }
                NodeDescription::Path([], terms) => {
                    facts.extend(terms.iter().map(NodeDescription::Term))
                }
                NodeDescription::Members([], Tail::Rest(terms)) => {
                    facts.extend(terms.iter().map(NodeDescription::Term))
                }
                _ => {}
            }
        }
        facts
    }

    /// What `facts` say of the value of `feature`. What only a coreference brings is left out.
    fn value(&self, facts: &[NodeDescription<'a>], feature: &str) -> Vec<NodeDescription<'a>> {
        let mut found = Vec::new();
        for &fact in facts {
            match fact {
                NodeDescription::Term(TdlTerm::Matrix(attributes)) => {
                    let own = attributes.iter().filter(|it| it.path[0].text == feature);
                    found.extend(
                        own.map(|Attribute { path, value }| {
                            NodeDescription::Path(&path[1..], value)
                        }),
                    );
                }
                NodeDescription::Path([first, rest @ ..], value) if first.text == feature => {
                    found.push(NodeDescription::Path(rest, value));
                }
                NodeDescription::Members([first, ..], _) if feature == "first" => {
                    found.push(NodeDescription::Path(&[], first))
                }
                NodeDescription::Members([_, rest @ ..], tail) if feature == "rest" => {
                    found.push(NodeDescription::Members(rest, tail));
                }
                _ => {}
            }
        }
        self.inherited(found)
    }

    /// What is known of each member of the list that `body` has at `path`, if the list has an end.
    pub fn members(
        &self,
        body: &'a [TdlTerm],
        path: &[String],
    ) -> Option<Vec<Vec<NodeDescription<'a>>>> {
        let top = self.inherited(body.iter().map(NodeDescription::Term).collect());
        let mut cell = path.iter().fold(top, |facts, feature| self.value(&facts, feature));
        let ends = |fact: &NodeDescription| match fact {
            NodeDescription::Members([], Tail::Closed) => true,
            NodeDescription::Term(TdlTerm::Type(name)) => name.text == self.null,
            _ => false,
        };
        let mut members = Vec::new();
        while !cell.iter().any(ends) {
            if cell.is_empty() || members.len() == MAX_MEMBERS {
                return None;
            }
            members.push(self.value(&cell, "first"));
            cell = self.value(&cell, "rest");
        }
        Some(members)
    }
}

fn undefined<'n>(
    message: String,
    name: &TdlName,
    known: impl Iterator<Item = &'n str>,
    report: &mut TdlFindings,
) {
    // Each suggestion searches all names, so only the first few mistakes get one.
    const MOST_SUGGESTED: usize = 20;
    let mut known: Vec<_> = known.take_while(|_| report.findings.len() < MOST_SUGGESTED).collect();
    known.sort_dyn();
    let meant = Suggester::new(known).best(&name.text);
    let label =
        meant.map_or_else(|| "used here".to_owned(), |meant| did_you_mean(&name.text, meant));
    report.error(message, name.at, &label);
}
