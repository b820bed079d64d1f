//! The features that `resolve` and `forget` name.

use fixedbitset::FixedBitSet;

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::suggest::{Suggester, did_you_mean};
use crate::grammar::model::{FeatureId, Term, each_term};

/// Puts the features where later passes look for them, and warns of those that no category has.
pub(super) fn settle(draft: &mut Draft) {
    if draft.resolved.is_empty() && draft.forgotten.is_empty() {
        return;
    }
    let sorted = |named: &[(FeatureId, Location)]| {
        let mut features: Vec<_> = named.iter().map(|it| it.0).collect();
        features.sort_dyn();
        features.dedup();
        features
    };
    draft.model.forgotten = sorted(&draft.forgotten);
    draft.leftovers.resolved = sorted(&draft.resolved);
    // A statement that could not be read may have any feature.
    if !draft.leftovers.broken.is_empty() || draft.leftovers.file_missing {
        return;
    }

    let mut used = FixedBitSet::with_capacity(draft.model.vocabulary.feature_count());
    each_term(&mut draft.model, |term, _| {
        term.walk(&mut |term: &Term| used.extend(term.own_features().map(|it| it.id.index())));
    });
    let vocabulary = &draft.model.vocabulary;
    for &(feature, at) in draft.resolved.iter().chain(&draft.forgotten) {
        if !used[feature.index()] {
            let name = vocabulary.feature(feature);
            let others = used.ones().map(|id| vocabulary.feature(FeatureId(id as u32)));
            let meant = Suggester::new(others).best(name);
            let label = meant.map_or("this has no effect".to_owned(), |it| did_you_mean(name, it));
            let message = format!("no category has the feature `{name}`");
            draft.findings.push(Finding::new(DiagnosticCode::UnknownFeature, message, at, label));
        }
    }
}
