//! Finds a feature that only one statement has, and that is one slip away from a feature that is
//! used elsewhere.

use gidlp_syntax::{Position, spell_name};
use rustc_hash::FxHashSet;

use super::census::NameCensus;
use super::review::Review;
use super::scopes::{EITHER, each_scope};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::suggest::did_you_mean;
use crate::compile::lints::names::mentions;
use crate::compile::lints::slip::{FoldedName, Slip};
use crate::grammar::model::{FeatureId, Term};

/// The most features that are compared with each other, since that work is quadratic.
const MOST_FEATURES: usize = 1024;

pub(super) fn check(census: &NameCensus, review: &mut Review) {
    let (sources, vocabulary) = (&review.lowered.sources, &census.model().vocabulary);
    let count = |id: FeatureId| census.features[id.index()];
    let all = (0..vocabulary.feature_count() as u32).map(FeatureId).take(MOST_FEATURES);
    let all = all.filter(|&id| count(id) > 0 && !census.walker.is_argument(id));
    if !all.clone().any(|id| count(id) == 1) {
        return;
    }
    let all: Vec<_> = all.map(|id| (id, FoldedName::new(vocabulary.feature(id)))).collect();
    let mut pairs: Vec<(FeatureId, Slip, FeatureId)> = Vec::new();
    for (rare, letters) in all.iter().filter(|own| count(own.0) == 1) {
        // If each of two features stands only once, the later one is taken to be the slip.
        let others = all.iter().filter(|other| count(other.0) > 1 || other.0 < *rare);
        pairs.extend(
            others.filter_map(|(other, theirs)| Some((*rare, letters.slip(theirs)?, *other))),
        );
    }
    if pairs.is_empty() {
        return;
    }
    pairs.sort_dyn();
    let (mut owned, mut rare) = (FxHashSet::default(), Vec::new());
    each_scope(census.model(), |_, scope| {
        for written in scope {
            written.term.walk(&mut |term| {
                let Term::Structure(ty, features) = term else { return };
                for feature in features {
                    owned.insert((*ty, feature.id));
                    if count(feature.id) == 1 {
                        rare.push((*ty, feature, features, written.role == EITHER));
                    }
                }
            });
        }
    });
    rare.sort_dyn_by_key(|own| (own.1.id, own.1.at.0));
    for same in rare.chunk_by(|a, b| a.1.id == b.1.id) {
        let (ty, feature, _, is_declared) = same[0];
        let start = pairs.partition_point(|pair| pair.0 < feature.id);
        let mut near = pairs[start..].iter().take_while(|pair| pair.0 == feature.id);
        let lacks = |other: &Finding, id| {
            other.code == DiagnosticCode::UnknownFeature
                && mentions(sources, other.labels[0].at, vocabulary.feature(id))
        };
        let is_missing = |id| same.iter().all(|own| own.2.iter().all(|sister| sister.id != id));
        let Some(&(_, slip, meant)) = near.find(|&&(_, slip, id)| {
            let is_likely = match is_declared {
                // A feature in a `type` statement is taken for the slip only if several other
                // statements use the other name.
                true => count(id) > 2 && review.earlier.iter().any(|other| lacks(other, id)),
                false => owned.contains(&(ty, id)) || slip <= Slip::Swap,
            };
            is_likely && slip != Slip::Short && is_missing(id)
        }) else {
            continue;
        };
        let (at, is_even, meant_id) = (feature.at.0, count(feature.id) == count(meant), meant);
        let (name, meant) = (vocabulary.feature(feature.id), vocabulary.feature(meant));
        let is_reported = |other: &Finding| {
            let own = other.labels[0].at;
            matches!(
                other.code,
                DiagnosticCode::UnknownFeature | DiagnosticCode::UnreachableConstraint
            ) && (mentions(sources, own, name) || is_even && mentions(sources, own, meant))
        };
        if !review.is_open(at)
            || review.earlier.iter().any(is_reported)
            || is_even && slip > Slip::Length
        {
            continue;
        }
        review.earlier.retain(|other| !is_declared || !lacks(other, meant_id));
        let message = format!("no other statement has the feature `{name}`");
        let places = same.iter().map(|own| own.1.at.0);
        let fix = SuggestedFix::replace_all(
            format!("write `{meant}`"),
            places,
            &spell_name(meant, Position::Feature),
        );
        review.found.push(
            Finding::new(DiagnosticCode::SuspiciousName, message, at, "so this is never checked")
                .help(did_you_mean(name, meant))
                .fix(fix),
        );
    }
}
