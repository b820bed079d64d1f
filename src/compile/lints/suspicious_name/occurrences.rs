//! Where in the source some types are written.

use fixedbitset::FixedBitSet;
use gidlp_syntax::{Position, Span};
use rustc_hash::FxHashMap;

use super::census::NameCensus;
use super::places::{TermPosition, ValuePlace};
use super::scopes::{ASKED, DESCRIBED, WrittenCategory, each_scope};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Sources};
use crate::compile::lints::names::places_of;
use crate::grammar::model::{Term, TypeId};

/// One occurrence of a type.
#[derive(Clone, Copy, Debug)]
pub(super) struct TypeOccurrence<'g> {
    pub term: &'g Term,
    pub spot: TermPosition<'g>,
    pub written: WrittenCategory<'g>,
    pub statement: Location,
}

impl TypeOccurrence<'_> {
    /// The place of the name itself. It is `None` if the source spells the name in another way,
    /// such as with escapes.
    pub fn name_at(&self, name: &str, census: &NameCensus, sources: &Sources) -> Option<Location> {
        let whole = self.written.at;
        let start = match self.spot.feature.filter(|own| whole.contains(own.at.0)) {
            Some(own) if census.walker.is_argument(own.id) => own.at.0.span.start,
            Some(own) => own.at.0.span.end,
            None => whole.span.start,
        };
        places_of(sources, name, Location { span: Span { start, ..whole.span }, ..whole }).next()
    }

    /// The syntactic position, which decides whether a replacement needs backquotes.
    pub fn position(&self, census: &NameCensus) -> Position {
        match (self.spot.feature, self.spot.role) {
            (Some(own), _) if census.walker.is_argument(own.id) => Position::Argument,
            (None, ASKED) => Position::Daughter,
            (None, DESCRIBED) => Position::Side,
            (_, role) if role != self.written.role => Position::Member,
            _ => Position::Plain,
        }
    }
}

/// The occurrences of each of the `wanted` types in its place, in the order of the source. If a
/// type's flag is false, one occurrence is enough, and only its first and last statement are
/// searched.
pub(super) fn occurrences<'g>(
    census: &NameCensus<'g>,
    wanted: impl Iterator<Item = (ValuePlace, TypeId, bool)>,
) -> FxHashMap<(ValuePlace, TypeId), Vec<TypeOccurrence<'g>>> {
    let (mut found, mut statements) = (FxHashMap::default(), FixedBitSet::new());
    for (place, ty, wants_all) in wanted {
        found.insert((place, ty), Vec::new());
        if let Some(own) = census.find(place, ty) {
            let ends = [own.first, own.last].map(|number| number as usize);
            statements.grow(ends[1] + 1);
            statements.extend(ends);
            if wants_all && own.statements > 2 {
                statements.insert_range(ends[0]..ends[1]);
            }
        }
    }
    if found.is_empty() {
        return found;
    }
    let (mut walker, mut number) = (census.walker.clone(), 0);
    each_scope(census.model(), |statement, scope| {
        number += 1;
        for &written in scope.iter().filter(|_| statements.contains(number)) {
            walker.walk(written, &mut |term, spot| {
                let (Term::Type(ty) | Term::Structure(ty, _)) = *term else { return };
                for ty in census.names(ty) {
                    if let Some(all) = found.get_mut(&(census.join(spot.place), ty)) {
                        all.push(TypeOccurrence { term, spot, written, statement });
                    }
                }
            });
        }
    });
    found.values_mut().for_each(|all| all.sort_dyn_by_key(|own| own.written.at));
    found
}
