//! Which types the rules and entries provide, and which of them can fill a daughter's place.
//!
//! Features play no part here, so whatever the grammar derives is derivable in these terms too.

use rustc_hash::FxHashSet;

use super::definition::{Definition, Part};
use crate::base::source::Location;
use crate::compile::analysis::{Groups, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Repeat, Term, TypeId};

/// The types of a larger family are all taken for one, as comparing each pair would take too long.
const MOST_COMPARED: usize = 1024;

pub(super) struct Inventory {
    /// The type that stands for each named type.
    kinds: Vec<TypeId>,
    /// The first mother or entry of each type.
    definitions: Vec<Option<Location>>,
    /// The types that have one, in the order of the source.
    pub defined: Vec<TypeId>,
    /// The rules and word rules by the type of their mother, for [`Definition::numbered`].
    pub rules: Groups<u32>,
    /// The same for entries and patterns.
    pub entries: Groups<u32>,
    /// For each type, the defined types that unify with it.
    pub fillers: Groups<TypeId>,
    /// Whether a statement that has an error may have been meant to provide this type.
    pub excused: Vec<bool>,
}

impl Inventory {
    pub fn new(lowered: &Lowered) -> Self {
        let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
        let count = signature.len();
        let all = (0..count as u32).map(TypeId);
        let families = Groups::new(count, all.clone().map(|ty| (signature.head(ty).index(), ty)));
        let family = |ty| &families[signature.head(ty).index()];
        let is_lumped = |ty| family(ty).len() > MOST_COMPARED;
        let kind = |ty| if is_lumped(ty) { signature.head(ty) } else { ty };
        let kinds: Vec<_> = all.clone().map(kind).collect();
        let of = |term| kinds[top_type(term).index()].index();

        let mut definitions: Vec<Option<Location>> = vec![None; count];
        let mothers: Vec<_> = Definition::all(model).map(|own| of(own.mother())).collect();
        for (definition, &kind) in Definition::all(model).zip(&mothers) {
            let (first, at) = (&mut definitions[kind], definition.mother_at());
            *first = Some(first.map_or(at, |first| first.min(at)));
        }
        let is_defined = |ty: &TypeId| definitions[ty.index()].is_some();
        let mut defined: Vec<_> = all.clone().filter(is_defined).collect();
        defined.sort_by_key(|ty| definitions[ty.index()]);

        let mut excused = named_like(lowered, &lowered.leftovers.provided);
        let mut excused_families = vec![false; count];
        all.clone()
            .for_each(|ty| excused_families[signature.head(ty).index()] |= excused[ty.index()]);
        all.clone()
            .for_each(|ty| excused[ty.index()] = excused_families[signature.head(ty).index()]);

        let (types, mut fillers) = (Types::new(signature), Groups::empty());
        for ty in all {
            let related = match ty {
                TypeId::ANY => &defined[..],
                _ if is_lumped(ty) => std::slice::from_ref(&kinds[ty.index()]),
                _ => family(ty),
            };
            let untyped = (ty != TypeId::ANY).then_some(TypeId::ANY);
            let candidates = related.iter().copied().chain(untyped).filter(is_defined);
            fillers.push(candidates.filter(|&other| is_lumped(ty) || types.compatible(ty, other)));
        }
        let (numbered, split) =
            (mothers.iter().copied().zip(0..), Definition::rules(model).count());
        let rules = Groups::new(count, numbered.clone().take(split));
        let entries = Groups::new(count, numbered.skip(split));
        Self { kinds, definitions, defined, rules, entries, fillers, excused }
    }

    /// The number of named types.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, ty: TypeId) -> TypeId {
        self.kinds[ty.index()]
    }

    pub fn kind_of(&self, category: &Term) -> TypeId {
        self.kind(top_type(category))
    }

    /// The type that a daughter or a piece seeks. A spliced list may seek any.
    pub fn sought(&self, part: Part) -> TypeId {
        if part.repeat == Repeat::Splice { TypeId::ANY } else { self.kind_of(part.category) }
    }

    /// The first mother or entry of a defined type.
    pub fn definition(&self, ty: TypeId) -> Location {
        self.definitions[ty.index()].unwrap_or_default()
    }
}

/// For each type, whether one of `named` has its name. A broken statement's arities are unknown.
pub(super) fn named_like(lowered: &Lowered, named: &[TypeId]) -> Vec<bool> {
    let vocabulary = &lowered.analysed.model.vocabulary;
    let names: FxHashSet<_> = named.iter().map(|&ty| vocabulary.type_name(ty)).collect();
    let is_named = |ty| !names.is_empty() && names.contains(vocabulary.type_name(TypeId(ty)));
    (0..lowered.analysed.signature.len() as u32).map(is_named).collect()
}
