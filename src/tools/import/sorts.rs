//! Finds which values can be unified with each other, and so where NLTK's unification would differ
//! from ours.
//!
//! A sort is a set of places whose values can be unified with each other: the values of one
//! feature, joined with those of each feature that a variable or a tag links it to. Most grammars
//! need nothing special in most sorts, and are then written as they stand.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::nltk::{Atom, NltkLine, NltkStatement, NltkValue, SLASH, TYPE, feature, type_name};

/// Where a value stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ValuePosition<'g> {
    Nonterminal,
    Feature(&'g str),
    Member,
}

/// What stands in the places of one sort.
#[derive(Debug, Default)]
pub(super) struct ValueSort<'g> {
    atoms: FxHashSet<&'g Atom<'g>>,
    has_lists: bool,
    /// The types of the structures. `None` is a type that is left out or is not a name.
    types: FxHashSet<Option<&'g str>>,
    /// The types of those structures that have a slash.
    slashed: FxHashSet<Option<&'g str>>,
    has_variable_types: bool,
    /// Whether the structures are written as `cat[name: NP]` in place of `NP`. That is needed if
    /// some type is a variable, which ours cannot be. It is also needed if a structure could unify
    /// with an atom here, which it never does in NLTK.
    pub is_boxed: bool,
}

#[derive(Debug)]
pub(super) struct ValueSorts<'g> {
    sorts: Vec<ValueSort<'g>>,
    indices: FxHashMap<ValuePosition<'g>, usize>,
    /// Our names for the slash, and for the type and the feature of a boxed structure.
    pub slash: String,
    pub box_type: String,
    pub box_feature: String,
}

/// A variable or a tag, which makes two places of one production share their value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SharedValue<'g> {
    Variable(&'g str),
    Tag(usize),
}

#[derive(Default)]
struct SortCollector<'g> {
    indices: FxHashMap<ValuePosition<'g>, usize>,
    /// The sort of each place on its own.
    sorts: Vec<ValueSort<'g>>,
    links: Vec<(usize, usize)>,
    /// A place of each variable and tag of the current line.
    scope: FxHashMap<SharedValue<'g>, usize>,
}

impl<'g> SortCollector<'g> {
    fn index(&mut self, place: ValuePosition<'g>) -> usize {
        *self.indices.entry(place).or_insert_with(|| {
            self.sorts.push(ValueSort::default());
            self.sorts.len() - 1
        })
    }

    fn link(&mut self, link: SharedValue<'g>, index: usize) {
        let first = *self.scope.entry(link).or_insert(index);
        if first != index {
            self.links.push((first, index));
        }
    }

    fn visit(&mut self, value: &'g NltkValue<'g>, place: ValuePosition<'g>) {
        let index = self.index(place);
        let sort = &mut self.sorts[index];
        match value {
            NltkValue::Atom(atom) => drop(sort.atoms.insert(atom)),
            NltkValue::Variable(name) => self.link(SharedValue::Variable(name), index),
            NltkValue::Link(tag) => self.link(SharedValue::Tag(*tag), index),
            NltkValue::Tagged(tag, value) => {
                self.link(SharedValue::Tag(*tag), index);
                self.visit(value, place);
            }
            NltkValue::List(members) => {
                sort.has_lists = true;
                members.iter().for_each(|member| self.visit(member, ValuePosition::Member));
            }
            NltkValue::Structure(features) => {
                let name = type_name(features);
                sort.types.insert(name);
                sort.has_variable_types |= name.is_none() && feature(features, TYPE).is_some();
                if feature(features, SLASH).is_some() {
                    sort.slashed.insert(name);
                }
                features
                    .iter()
                    .for_each(|(name, value)| self.visit(value, ValuePosition::Feature(name)));
            }
            NltkValue::Logic(_) | NltkValue::Sequence(_) | NltkValue::Any => {}
        }
    }
}

/// NLTK's default for the slash.
static NO_SLASH: Atom<'static> = Atom::Boolean(false);

impl<'g> ValueSorts<'g> {
    pub fn new(items: &'g [NltkLine<'g>]) -> Self {
        let mut collector = SortCollector::default();
        for item in items {
            if let Some(NltkStatement::Start(category)) = &item.statement {
                collector.scope = FxHashMap::default();
                collector.visit(category, ValuePosition::Nonterminal);
            }
            for rule in item.rules() {
                collector.scope = FxHashMap::default();
                rule.nonterminals()
                    .for_each(|value| collector.visit(value, ValuePosition::Nonterminal));
            }
        }
        let slash = collector.index(ValuePosition::Feature(SLASH));
        collector.sorts[slash].atoms.insert(&NO_SLASH);

        let SortCollector { mut indices, mut sorts, links, .. } = collector;
        let mut sets = UnionFind::new(sorts.len());
        for (one, other) in links {
            sets.union(one, other);
        }
        for index in 0..sorts.len() {
            let own = std::mem::take(&mut sorts[index]);
            sorts[sets.find_mut(index)].absorb(own);
        }
        indices.values_mut().for_each(|index| *index = sets.find_mut(*index));
        sorts.iter_mut().for_each(ValueSort::settle);

        let is_feature = |name: &str| indices.contains_key(&ValuePosition::Feature(name));
        let (slash, box_feature) = (fresh("slash", is_feature), fresh("name", is_feature));
        let boxed = || sorts.iter().filter(|sort| sort.is_boxed);
        let box_type = fresh("cat", |name| boxed().any(|sort| sort.has_text(name)));
        Self { sorts, indices, slash, box_type, box_feature }
    }

    /// The sort of a place that has a value.
    pub fn at(&self, place: ValuePosition<'g>) -> &ValueSort<'g> {
        &self.sorts[self.indices[&place]]
    }
}

/// `name`, with primes added until it differs from every name that is taken.
pub(super) fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('\'');
    }
    name
}

impl<'g> ValueSort<'g> {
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

    /// Whether the sort has a value that is not a string but would be written as `name`, as the
    /// number `3` is beside the string `'3'`.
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

    /// Whether a structure of this type, which has no slash, can be unified with one that has a
    /// slash. NLTK never unifies the two, so ours needs `-slash`.
    pub fn needs_default_slash(&self, name: Option<&str>) -> bool {
        self.slashed.contains(&None)
            || name.map_or(!self.slashed.is_empty(), |_| self.slashed.contains(&name))
    }
}
