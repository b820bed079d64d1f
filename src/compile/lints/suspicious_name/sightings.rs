//! Where in the source some types are written.

use fixedbitset::FixedBitSet;
use gidlp_syntax::{Position, Span};
use rustc_hash::FxHashMap;

use super::census::Census;
use super::places::{Place, Spot};
use super::scopes::{ASKED, DESCRIBED, Written, each_scope, places_of};
use crate::base::source::{Location, Sources};
use crate::grammar::model::{Term, TypeId};

/// One occurrence of a type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting<'g> {
    pub term: &'g Term,
    pub spot: Spot<'g>,
    pub written: Written<'g>,
    pub statement: Location,
}

impl Sighting<'_> {
    /// The name itself, unless it is spelt in an unusual way.
    pub fn name_at(&self, name: &str, census: &Census, sources: &Sources) -> Option<Location> {
        let whole = self.written.at;
        let start = match self.spot.feature.filter(|own| whole.contains(own.at.0)) {
            Some(own) if census.walker.is_argument(own.id) => own.at.0.span.start,
            Some(own) => own.at.0.span.end,
            None => whole.span.start,
        };
        places_of(sources, name, Location { span: Span { start, ..whole.span }, ..whole }).next()
    }

    /// How a name must be spelt here.
    pub fn position(&self, census: &Census) -> Position {
        match (self.spot.feature, self.spot.role) {
            (Some(own), _) if census.walker.is_argument(own.id) => Position::Argument,
            (None, ASKED) => Position::Daughter,
            (None, DESCRIBED) => Position::Side,
            (_, role) if role != self.written.role => Position::Member,
            _ => Position::Plain,
        }
    }
}

/// The occurrences of each of the `wanted` types in its place, in the order of the source.
/// The flag says whether all are needed, and not just one.
pub(super) fn sightings<'g>(
    census: &Census<'g>,
    wanted: impl Iterator<Item = (Place, TypeId, bool)>,
) -> FxHashMap<(Place, TypeId), Vec<Sighting<'g>>> {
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
                        all.push(Sighting { term, spot, written, statement });
                    }
                }
            });
        }
    });
    found.values_mut().for_each(|all| all.sort_by_key(|own| own.written.at));
    found
}
