//! Finds the types that nothing else in their place can unify with, and what each may have been
//! meant to be.

use rustc_hash::FxHashMap;

use super::census::{NameCensus, TypeUse};
use super::places::ValuePlace;
use super::scopes::{DOMAIN, EITHER, GIVEN};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Groups};
use crate::compile::lints::slip::{FoldedName, Slip};
use crate::grammar::features::Types;
use crate::grammar::model::{TypeDeclaration, TypeId};

/// A name that stands in more statements than this is taken to be meant, even if it is one letter
/// away from another.
const MOST_STATEMENTS: u32 = 3;
/// The most pairs of names that are compared, since that work is quadratic. After that, nothing
/// more is reported.
const MOST_PAIRS: usize = 300_000;

/// A type that is probably a slip.
#[derive(Clone, Copy, Debug)]
pub(super) struct Suspect<'g> {
    pub ty: TypeId,
    pub meant: TypeId,
    pub slip: Slip,
    pub site: SuspectSite<'g>,
    /// Whether the other name is the more common of the two, and so is unlikely to be the slip
    /// itself.
    pub is_outnumbered: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SuspectSite<'g> {
    Use(TypeUse),
    /// The one statement that has the name.
    Declaration(&'g TypeDeclaration),
}

pub(super) struct Suspects<'c, 'g> {
    analysed: &'g Analysed,
    census: &'c NameCensus<'g>,
    types: Types<'g>,
    /// For each type, the declarations that name it.
    declarations: Groups<&'g TypeDeclaration>,
    /// The types of each family, under the family's first type.
    families: Groups<TypeId>,
    /// For each place, the names that a slip there might have been meant to be: the types that
    /// stand there, and the others of their families.
    candidates: FxHashMap<ValuePlace, Vec<(TypeId, FoldedName)>>,
    pairs: usize,
}

impl<'c, 'g> Suspects<'c, 'g> {
    pub fn new(analysed: &'g Analysed, census: &'c NameCensus<'g>) -> Self {
        let Analysed { model, signature, .. } = analysed;
        let named =
            model.types.iter().filter(|own| own.alternatives.is_empty()).flat_map(|own| {
                own.parents.iter().chain([&own.id]).map(move |ty| (ty.index(), own))
            });
        let all = (0..signature.len() as u32).map(TypeId).filter(|&ty| census.names(ty).eq([ty]));
        Self {
            analysed,
            census,
            types: Types::new(signature),
            declarations: Groups::new(signature.len(), named),
            families: Groups::new(signature.len(), all.map(|ty| (signature.head(ty).index(), ty))),
            candidates: FxHashMap::default(),
            pairs: MOST_PAIRS,
        }
    }

    pub fn all(mut self) -> Vec<Suspect<'g>> {
        let census = self.census;
        let mut found: Vec<_> = census.uses.iter().filter_map(|own| self.of_use(own)).collect();
        for declaration in &self.analysed.model.types {
            for &ty in declaration.parents.iter().chain([&declaration.id]) {
                if self.declarations[ty.index()]
                    .first()
                    .is_some_and(|&own| std::ptr::eq(own, declaration))
                {
                    found.extend(self.of_declared(ty, declaration));
                }
            }
        }
        // If each of two names looks like a slip for the other, that is one mistake. Keep the one
        // that is more likely the slip.
        found.sort_dyn_by_key(|own| {
            let is_declared = matches!(own.site, SuspectSite::Declaration(_));
            let pair = (own.ty.min(own.meant), own.ty.max(own.meant));
            (pair, !own.is_outnumbered, !is_declared, std::cmp::Reverse(own.ty))
        });
        found.dedup_by(|later, kept| (later.ty, later.meant) == (kept.meant, kept.ty));
        found
    }

    fn family(&self, ty: TypeId) -> &[TypeId] {
        &self.families[self.analysed.signature.head(ty).index()]
    }

    /// How many statements have the type.
    fn statements(&self, ty: TypeId) -> u32 {
        let uses = self.census.uses_of[ty.index()].iter();
        let used: u32 = uses.map(|&number| self.census.uses[number as usize].statements).sum();
        used + self.declarations[ty.index()].chunk_by(|a, b| a.at.0 == b.at.0).count() as u32
    }

    /// The types of `place` that are a slip away from `ty`, the likeliest first.
    fn near(&mut self, ty: TypeId, place: ValuePlace) -> Vec<(Slip, TypeId)> {
        let vocabulary = &self.analysed.model.vocabulary;
        if !self.candidates.contains_key(&place) {
            let heads =
                self.census.at(place).iter().map(|own| self.analysed.signature.head(own.ty));
            let mut heads: Vec<_> = heads.collect();
            heads.sort_dyn();
            heads.dedup();
            let all = heads.into_iter().flat_map(|head| self.family(head));
            let all = all.map(|&ty| (ty, FoldedName::new(vocabulary.type_name(ty)))).collect();
            self.candidates.insert(place, all);
        }
        let candidates = &self.candidates[&place];
        let Some(left) = self.pairs.checked_sub(candidates.len()) else { return Vec::new() };
        self.pairs = left;
        let (name, letters) = (vocabulary.type_name(ty), FoldedName::new(vocabulary.type_name(ty)));
        let near = candidates.iter().filter(|own| own.0 != ty).filter_map(|(other, theirs)| {
            let slip = letters.slip(theirs)?;
            match vocabulary.arity(ty) == vocabulary.arity(*other) {
                true => Some((slip, *other)),
                false => (name == vocabulary.type_name(*other)).then_some((Slip::Arity, *other)),
            }
        });
        let mut near: Vec<_> = near.collect();
        near.sort_dyn_by_cached_key(|&(slip, other)| {
            let is_met =
                self.census.find(place, other).is_none_or(|own| self.census.meets_itself(own));
            (slip, is_met, std::cmp::Reverse(self.statements(other)))
        });
        near
    }

    fn suspect(
        &self,
        ty: TypeId,
        (slip, meant): (Slip, TypeId),
        site: SuspectSite<'g>,
    ) -> Suspect<'g> {
        let is_capital =
            |ty| self.analysed.model.vocabulary.type_name(ty).starts_with(char::is_uppercase);
        let rank = |ty| (self.statements(ty), !is_capital(ty));
        Suspect { ty, meant, slip, site, is_outnumbered: rank(ty) < rank(meant) }
    }

    fn of_use(&mut self, own: &TypeUse) -> Option<Suspect<'g>> {
        let (census, vocabulary) = (self.census, &self.analysed.model.vocabulary);
        let is_category = own.place == ValuePlace::CATEGORY;
        if !self.declarations[own.ty.index()].is_empty()
            || census.meets_itself(own)
            || is_category && own.roles == GIVEN && census.takes_any
        {
            return None;
        }
        let name = vocabulary.type_name(own.ty);
        // Values that are named after words, such as the prepositions `in` and `an`, resemble each
        // other by chance.
        let is_word = !is_category
            && vocabulary.arity(own.ty).is_none()
            && vocabulary.find_word(name).is_some();
        let near = self.near(own.ty, own.place).into_iter().find(|&(slip, other)| {
            let is_likely = match slip {
                Slip::Arity | Slip::Style => true,
                _ if own.statements > MOST_STATEMENTS || is_word => false,
                Slip::Swap => true,
                Slip::Short => name.chars().count() == 1 && (!is_category || own.roles == EITHER),
                // A domain often has a short name such as `vf` or `mf` that no constraint mentions,
                // and that is no slip.
                Slip::Length | Slip::Letter => {
                    let lengths =
                        [name, vocabulary.type_name(other)].map(|own| own.chars().count());
                    own.roles != DOMAIN || lengths[0].max(lengths[1]) > 3
                }
            };
            let mut relatives =
                self.family(other).iter().filter(|&&ty| self.types.compatible(ty, other));
            is_likely
                && (slip <= Slip::Style || own.statements <= self.statements(other))
                && relatives.any(|&ty| {
                    census.find(own.place, ty).is_some_and(|met| census.would_meet(own, met))
                })
        })?;
        Some(self.suspect(own.ty, near, SuspectSite::Use(*own)))
    }

    /// Checks a name that stands in only one `type` statement. It is a suspect if it is close to a
    /// name that is used where its family is used.
    fn of_declared(&mut self, ty: TypeId, declaration: &'g TypeDeclaration) -> Option<Suspect<'g>> {
        if self.statements(ty) > 1 {
            return None;
        }
        let census = self.census;
        self.pairs = self.pairs.checked_sub(self.family(ty).len())?;
        let uses = self.family(ty).iter().flat_map(|ty| &census.uses_of[ty.index()]);
        let mut places: Vec<_> = uses.map(|&number| census.uses[number as usize].place).collect();
        places.extend(places.is_empty().then_some(ValuePlace::CATEGORY));
        places.sort_dyn();
        places.dedup();
        let near: Vec<_> = places.into_iter().flat_map(|place| self.near(ty, place)).collect();
        let near = near.into_iter().filter(|&(slip, other)| {
            let is_below = |a, b| self.types.is_subtype(a, b);
            let is_beside =
                self.declarations[other.index()].iter().any(|own| own.at.0 == declaration.at.0);
            // The repaired statement must say something new, and make no cycle.
            let says_more = match ty == declaration.id {
                true if declaration.parents.is_empty() => true,
                true => declaration
                    .parents
                    .iter()
                    .all(|&up| !is_below(other, up) && !is_below(up, other)),
                false => self.declarations[ty.index()]
                    .iter()
                    .all(|own| !is_below(own.id, other) && !is_below(other, own.id)),
            };
            ![Slip::Arity, Slip::Short].contains(&slip) && !is_beside && says_more
        });
        Some(self.suspect(ty, near.min_by_key(|own| own.0)?, SuspectSite::Declaration(declaration)))
    }
}
