//! The index of which rules and entries provide which category. All lints share it.
//!
//! It goes by types alone. So whatever the grammar can derive is derivable according to the index,
//! and a lint that cares about features unifies only the candidates that the index gives it.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::definition::{Definition, RulePart};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::analysis::{Groups, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Repeat, Term, TypeId};

/// Finding which types of a family unify takes quadratic time. All types of a family that is larger
/// than this are therefore treated as one.
const MOST_COMPARED: usize = 1024;

/// The rules, word rules, entries and patterns of a grammar, by the type that they provide.
///
/// Its tables are indexed by a type's [kind](Self::kind).
pub(super) struct Providers<'g> {
    pub lowered: &'g Lowered,
    /// Phrase rules come first, so the number of one is its index in the model too.
    all: Vec<Definition<'g>>,
    kinds: Vec<TypeId>,
    /// The place of the first mother or entry of each type.
    first_places: Vec<Option<Location>>,
    /// The types that have a mother or an entry, in the order of the source.
    pub defined: Vec<TypeId>,
    rules: Groups<u32>,
    entries: Groups<u32>,
    fillers: Groups<TypeId>,
    is_excused: Vec<bool>,
    is_used: OnceCell<Vec<bool>>,
}

impl<'g> Providers<'g> {
    pub fn new(lowered: &'g Lowered) -> Self {
        let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
        let count = signature.len();
        let types = (0..count as u32).map(TypeId);
        let head = |ty| signature.head(ty).index();
        let families = Groups::new(count, types.clone().map(|ty| (head(ty), ty)));
        let is_merged = |ty| families[head(ty)].len() > MOST_COMPARED;
        let kind = |ty| if is_merged(ty) { signature.head(ty) } else { ty };
        let kinds: Vec<_> = types.clone().map(kind).collect();

        let all: Vec<_> = Definition::all(model).collect();
        let mothers = all.iter().map(|own| kinds[top_type(own.mother()).index()].index());
        let mothers: Vec<_> = mothers.zip(0..).collect();
        let (rules, entries) = mothers.split_at(model.rules.len() + model.word_rules.len());
        let mut first_places: Vec<Option<Location>> = vec![None; count];
        for (own, &(kind, _)) in all.iter().zip(&mothers) {
            let at = own.mother_at();
            first_places[kind] = Some(first_places[kind].map_or(at, |first| first.min(at)));
        }
        let is_defined = |ty: &TypeId| first_places[ty.index()].is_some();
        let mut defined: Vec<_> = types.clone().filter(is_defined).collect();
        defined.sort_dyn_by_key(|ty| first_places[ty.index()]);

        let (hierarchy, mut fillers) = (Types::new(signature), Groups::empty());
        for ty in types.clone() {
            let related = match ty {
                TypeId::ANY => &defined[..],
                _ if is_merged(ty) => std::slice::from_ref(&kinds[ty.index()]),
                _ => &families[head(ty)],
            };
            let untyped = (ty != TypeId::ANY).then_some(TypeId::ANY);
            let candidates = related.iter().copied().chain(untyped).filter(is_defined);
            fillers.push(candidates.filter(|&own| is_merged(ty) || hierarchy.compatible(ty, own)));
        }
        let excused: FxHashSet<_> =
            named_like(lowered, &lowered.leftovers.provided).map(head).collect();
        Self {
            rules: Groups::new(count, rules.iter().copied()),
            entries: Groups::new(count, entries.iter().copied()),
            is_excused: types.map(|ty| excused.contains(&head(ty))).collect(),
            is_used: OnceCell::new(),
            lowered,
            all,
            kinds,
            first_places,
            defined,
            fillers,
        }
    }

    /// The number of named types.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    /// The type under which `ty` is indexed. That is `ty` itself, unless its family is very large.
    pub fn kind(&self, ty: TypeId) -> TypeId {
        self.kinds[ty.index()]
    }

    pub fn kind_of(&self, category: &Term) -> TypeId {
        self.kind(top_type(category))
    }

    /// The type that a daughter or a piece seeks. The members of a spliced list may have any.
    pub fn sought(&self, part: RulePart) -> TypeId {
        if part.repeat == Repeat::Splice { TypeId::ANY } else { self.kind_of(part.category) }
    }

    /// The rule or entry with this number.
    pub fn get(&self, number: u32) -> Definition<'g> {
        self.all[number as usize]
    }

    /// The numbers of the rules and word rules whose mother has exactly this type.
    pub fn rules(&self, ty: TypeId) -> &[u32] {
        &self.rules[ty.index()]
    }

    /// The defined types that can fill a daughter of the type `sought`.
    pub fn fillers(&self, sought: TypeId) -> &[TypeId] {
        &self.fillers[self.kind(sought).index()]
    }

    /// The numbers of the rules and word rules that can fill a daughter of the type `sought`.
    pub fn rules_for(&self, sought: TypeId) -> impl Iterator<Item = u32> {
        self.fillers(sought).iter().flat_map(|&ty| self.rules(ty)).copied()
    }

    /// The numbers of the entries and patterns that can fill a daughter of the type `sought`.
    pub fn entries_for(&self, sought: TypeId) -> impl Iterator<Item = u32> {
        self.fillers(sought).iter().flat_map(|ty| &self.entries[ty.index()]).copied()
    }

    /// The place of the first mother or entry of a defined type.
    pub fn first_place(&self, ty: TypeId) -> Location {
        self.first_places[ty.index()].unwrap_or_default()
    }

    /// Whether a statement that was dropped for an error may have been meant to provide this type.
    pub fn is_excused(&self, ty: TypeId) -> bool {
        self.is_excused[ty.index()]
    }

    /// Whether a chain of rules leads from the start category to this defined type.
    pub fn is_used(&self, ty: TypeId) -> bool {
        let find = || {
            let mut descent = Descent::new(self);
            descent.seek(top_type(&self.lowered.analysed.model.start.category));
            descent.reached
        };
        self.is_used.get_or_init(find)[ty.index()]
    }
}

/// A depth-first walk from mothers down to the types that can fill their daughters.
#[derive(Clone)]
pub(super) struct Descent<'p> {
    providers: &'p Providers<'p>,
    /// Whether it goes on into the pieces of word rules.
    pub enters_words: bool,
    /// For each type of daughter, whether the walk has dealt with it.
    pub sought: Vec<bool>,
    /// For each defined type, whether the walk has come to it.
    pub reached: Vec<bool>,
}

impl<'p> Descent<'p> {
    pub fn new(providers: &'p Providers<'p>) -> Self {
        let unmarked = vec![false; providers.len()];
        Self { providers, enters_words: true, sought: unmarked.clone(), reached: unmarked }
    }

    /// Walks down from everything that can fill a daughter of this type.
    pub fn seek(&mut self, ty: TypeId) {
        self.descend(self.providers.fillers(ty).to_vec());
    }

    /// Walks down from the defined types in `pending`, and gives the types that are new.
    pub fn descend(&mut self, mut pending: Vec<TypeId>) -> Vec<TypeId> {
        let (providers, mut found) = (self.providers, Vec::new());
        while let Some(ty) = pending.pop() {
            if std::mem::replace(&mut self.reached[ty.index()], true) {
                continue;
            }
            found.push(ty);
            let rules = providers.rules(ty).iter().map(|&rule| providers.get(rule));
            let rules = rules.filter(|rule| self.enters_words || !rule.is_word_rule());
            for sought in rules.flat_map(Definition::parts).map(|part| providers.sought(part)).rev()
            {
                if !std::mem::replace(&mut self.sought[sought.index()], true) {
                    pending.extend(providers.fillers(sought));
                }
            }
        }
        found
    }
}

/// The types that have the name of one of `named`, with any number of arguments. This serves for
/// statements with an error, in which the arguments could not be counted.
pub(super) fn named_like(lowered: &Lowered, named: &[TypeId]) -> impl Iterator<Item = TypeId> {
    let vocabulary = &lowered.analysed.model.vocabulary;
    let names: FxHashSet<_> = named.iter().map(|&ty| vocabulary.type_name(ty)).collect();
    let count = if names.is_empty() { 0 } else { lowered.analysed.signature.len() as u32 };
    (0..count).map(TypeId).filter(move |&ty| names.contains(vocabulary.type_name(ty)))
}
