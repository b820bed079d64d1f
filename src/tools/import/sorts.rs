//! Which values can meet, and so where NLTK's unification would differ from ours.
//!
//! A sort is a set of places whose values can be unified with each other: the values of one
//! feature, joined with those of each feature that a variable or a tag links it to. Most grammars
//! need nothing special in most sorts, and are then written as they stand.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::nltk::{Atom, Item, SLASH, Statement, TYPE, Value, feature, type_name};

/// Where a value stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place<'g> {
    Nonterminal,
    Feature(&'g str),
    Member,
}

/// What stands in the places of one sort.
#[derive(Debug, Default)]
pub(super) struct Sort<'g> {
    atoms: FxHashSet<&'g Atom<'g>>,
    has_lists: bool,
    /// The types of the structures. `None` is a type that is left out or is not a name.
    types: FxHashSet<Option<&'g str>>,
    /// The same of the structures that have a slash.
    slashed: FxHashSet<Option<&'g str>>,
    has_variable_types: bool,
    /// Whether a structure's type cannot be our type: it is then a feature, under a type that no
    /// atom has. Our types cannot be variables, and a structure without one unifies with any atom.
    pub is_boxed: bool,
}

#[derive(Debug)]
pub(super) struct Sorts<'g> {
    sorts: Vec<Sort<'g>>,
    indices: FxHashMap<Place<'g>, usize>,
    /// Our names for the slash, and for the type and the feature of a boxed structure.
    pub slash: String,
    pub box_type: String,
    pub box_feature: String,
}

/// What links places within one production.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link<'g> {
    Variable(&'g str),
    Tag(usize),
}

#[derive(Default)]
struct Survey<'g> {
    indices: FxHashMap<Place<'g>, usize>,
    /// The sort of each place on its own.
    sorts: Vec<Sort<'g>>,
    links: Vec<(usize, usize)>,
    /// A place of each variable and tag of the current line.
    scope: FxHashMap<Link<'g>, usize>,
}

impl<'g> Survey<'g> {
    fn index(&mut self, place: Place<'g>) -> usize {
        *self.indices.entry(place).or_insert_with(|| {
            self.sorts.push(Sort::default());
            self.sorts.len() - 1
        })
    }

    fn link(&mut self, link: Link<'g>, index: usize) {
        let first = *self.scope.entry(link).or_insert(index);
        if first != index {
            self.links.push((first, index));
        }
    }

    fn visit(&mut self, value: &'g Value<'g>, place: Place<'g>) {
        let index = self.index(place);
        let sort = &mut self.sorts[index];
        match value {
            Value::Atom(atom) => drop(sort.atoms.insert(atom)),
            Value::Variable(name) => self.link(Link::Variable(name), index),
            Value::Link(tag) => self.link(Link::Tag(*tag), index),
            Value::Tagged(tag, value) => {
                self.link(Link::Tag(*tag), index);
                self.visit(value, place);
            }
            Value::List(members) => {
                sort.has_lists = true;
                members.iter().for_each(|member| self.visit(member, Place::Member));
            }
            Value::Structure(features) => {
                let name = type_name(features);
                sort.types.insert(name);
                sort.has_variable_types |= name.is_none() && feature(features, TYPE).is_some();
                if feature(features, SLASH).is_some() {
                    sort.slashed.insert(name);
                }
                features.iter().for_each(|(name, value)| self.visit(value, Place::Feature(name)));
            }
            Value::Logic(_) | Value::Sequence(_) | Value::Any => {}
        }
    }
}

/// NLTK's default for the slash.
static NO_SLASH: Atom<'static> = Atom::Boolean(false);

impl<'g> Sorts<'g> {
    pub fn new(items: &'g [Item<'g>]) -> Self {
        let mut survey = Survey::default();
        for item in items {
            if let Some(Statement::Start(category)) = &item.statement {
                survey.scope = FxHashMap::default();
                survey.visit(category, Place::Nonterminal);
            }
            for rule in item.rules() {
                survey.scope = FxHashMap::default();
                rule.nonterminals().for_each(|value| survey.visit(value, Place::Nonterminal));
            }
        }
        let slash = survey.index(Place::Feature(SLASH));
        survey.sorts[slash].atoms.insert(&NO_SLASH);

        let Survey { mut indices, mut sorts, links, .. } = survey;
        let mut sets = UnionFind::new(sorts.len());
        for (one, other) in links {
            sets.union(one, other);
        }
        for index in 0..sorts.len() {
            let own = std::mem::take(&mut sorts[index]);
            sorts[sets.find_mut(index)].absorb(own);
        }
        indices.values_mut().for_each(|index| *index = sets.find_mut(*index));
        sorts.iter_mut().for_each(Sort::settle);

        let is_feature = |name: &str| indices.contains_key(&Place::Feature(name));
        let (slash, box_feature) = (fresh("slash", is_feature), fresh("name", is_feature));
        let boxed = || sorts.iter().filter(|sort| sort.is_boxed);
        let box_type = fresh("cat", |name| boxed().any(|sort| sort.has_text(name)));
        Self { sorts, indices, slash, box_type, box_feature }
    }

    /// The sort of a place that has a value.
    pub fn at(&self, place: Place<'g>) -> &Sort<'g> {
        &self.sorts[self.indices[&place]]
    }
}

/// `name`, with as many primes as keep it from being taken.
pub(super) fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('\'');
    }
    name
}

impl<'g> Sort<'g> {
    fn absorb(&mut self, other: Self) {
        self.atoms.extend(other.atoms);
        self.types.extend(other.types);
        self.slashed.extend(other.slashed);
        self.has_lists |= other.has_lists;
        self.has_variable_types |= other.has_variable_types;
    }

    fn settle(&mut self) {
        let could_be_atom = |name: &Option<&str>| match name {
            None => self.has_lists || !self.atoms.is_empty(),
            Some(name) => self.has_text(name) || self.has_look_alike(name),
        };
        self.is_boxed = self.has_variable_types || self.types.iter().any(could_be_atom);
    }

    pub fn has(&self, atom: &Atom<'_>) -> bool {
        self.atoms.contains(atom)
    }

    fn has_text(&self, name: &str) -> bool {
        self.has(&Atom::Text(name.into()))
    }

    /// Whether a value that is no text would be written as `name`.
    pub fn has_look_alike(&self, name: &str) -> bool {
        match name {
            "+" | "-" => self.has_booleans(),
            "nil" | "cons" => self.has_lists,
            _ => self.has(&Atom::Other(name.into())),
        }
    }

    fn has_booleans(&self) -> bool {
        self.has(&Atom::Boolean(true)) || self.has(&Atom::Boolean(false))
    }

    /// Whether a structure of this type, which has no slash, can meet one that has.
    pub fn needs_default_slash(&self, name: Option<&str>) -> bool {
        self.slashed.contains(&None)
            || name.map_or(!self.slashed.is_empty(), |_| self.slashed.contains(&name))
    }
}
