//! Finds a value such as `case` that was meant to be the rule's variable `?case`.

use gidlp_syntax::{Position, spell_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::census::NameCensus;
use super::occurrences::TypeOccurrence;
use super::review::Review;
use super::scopes::{DESCRIBED, EITHER, GIVEN, each_scope};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::analysis::top_type;
use crate::compile::lints::names::mentions;
use crate::grammar::model::{Term, TypeId, VarId};

pub(super) fn check(census: &NameCensus, review: &mut Review) {
    let vocabulary = &census.model().vocabulary;
    let mut by_name = FxHashMap::<_, Vec<_>>::default();
    let mut all: Vec<_> = census.variables.iter().map(|own| own.1).collect();
    all.sort_dyn();
    all.dedup();
    for id in all {
        by_name.entry(vocabulary.variable(id).to_lowercase()).or_default().push(id);
    }
    let types = census.uses.iter().map(|own| own.ty).filter(|_| !by_name.is_empty());
    let namesakes: FxHashMap<TypeId, &Vec<VarId>> = types
        .filter_map(|ty| Some((ty, by_name.get(&vocabulary.type_name(ty).to_lowercase())?)))
        .collect();
    if namesakes.is_empty() {
        return;
    }
    let (mut walker, mut values, mut variables) = (census.walker.clone(), Vec::new(), Vec::new());
    let named: FxHashSet<_> = namesakes.values().copied().flatten().collect();
    let numbers = census.variables.iter().filter(|own| named.contains(&own.1)).map(|own| own.0);
    let (numbers, mut number): (FxHashSet<_>, _) = (numbers.collect(), 0);
    each_scope(census.model(), |statement, scope| {
        number += 1;
        if !numbers.contains(&number) {
            return;
        }
        variables.clear();
        for &written in scope.iter().filter(|own| own.role & (DESCRIBED | EITHER) == 0) {
            walker.walk(written, &mut |term, spot| match *term {
                Term::Variable(id, at) => variables.push((id, census.join(spot.place), at.0)),
                Term::Type(ty)
                    if spot.depth > 0 && !spot.is_conjunct && namesakes.contains_key(&ty) =>
                {
                    values.push((ty, TypeOccurrence { term, spot, written, statement }));
                }
                _ => {}
            });
        }
        for (ty, value) in values.drain(..) {
            let place = census.join(value.spot.place);
            let uses = variables.iter().filter(|own| namesakes[&ty].contains(&own.0));
            let Some(&(id, _, at)) = uses.clone().next() else { continue };
            // There are three signs of this slip: the variable is otherwise used only once, the
            // value is rare here, and the variable stands in the same place. One alone may be
            // chance, so two are required.
            let is_alone = uses.clone().count() == 1;
            let is_rare = census.find(place, ty).is_some_and(|own| {
                !census.meets_itself(own) || own.roles & EITHER != 0 && own.outside_types == 1
            });
            let signs = [is_alone, is_rare, uses.clone().any(|own| own.1 == place)];
            if signs.iter().filter(|&&sign| sign).count() > 1 {
                report(census, review, ty, value, (id, at));
            }
        }
    });
}

fn report(
    census: &NameCensus,
    review: &mut Review,
    ty: TypeId,
    value: TypeOccurrence,
    variable: (VarId, Location),
) {
    let (sources, vocabulary) = (&review.lowered.sources, &census.model().vocabulary);
    let name = vocabulary.type_name(ty);
    let Some(at) = value.name_at(name, census, sources).filter(|&at| review.is_open(at)) else {
        return;
    };
    let meant = format!("?{}", spell_name(vocabulary.variable(variable.0), Position::Variable));
    let message = format!("`{name}` is a fixed value here, and not the variable `{meant}`");
    let finding = Finding::new(DiagnosticCode::SuspiciousName, message, at, "this shares its value with nothing")
        .label(variable.1, "the variable of that name")
        .help(match name.starts_with(char::is_uppercase) {
            true => "a capital makes a variable only in a whole argument; as a feature's value it needs a `?`",
            false => "a variable has its `?` wherever it stands",
        })
        .fix(SuggestedFix::replace(format!("write `{meant}`"), at, meant));
    let category = vocabulary.type_name(top_type(value.written.term));
    let feature = value.spot.feature.filter(|own| !census.walker.is_argument(own.id));
    review.earlier.retain(|other| match (other.code, other.labels[0].at) {
        (DiagnosticCode::SingletonVariable, own) => own != variable.1,
        (DiagnosticCode::UndefinedCategory, own) if value.written.role == GIVEN => {
            !mentions(sources, own, category)
                || feature
                    .is_some_and(|feature| !mentions(sources, own, vocabulary.feature(feature.id)))
        }
        (DiagnosticCode::UndefinedCategory, own) => !own.contains(at),
        _ => true,
    });
    review.slips.misspelt.push((value.statement, ty));
    review.found.push(finding);
}
