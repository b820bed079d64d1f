//! Copies the lexical constraints of each type to the entries and word rules of that type.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use super::constraints::ChainPairs;
use crate::base::diagnostic::Finding;
use crate::grammar::features::{Signature, Types};
use crate::grammar::model::{Constraint, Preference, Term, TypeDeclaration, TypeId};

struct Heirs<'g> {
    types: Types<'g>,
    /// The declarations that have lexical constraints or preferences.
    declarations: Vec<TypeDeclaration>,
    /// What each type gets from itself and from those above it.
    inherited: FxHashMap<TypeId, ChainPairs>,
}

pub(super) fn hand_down(signature: &Signature, draft: &mut Draft) {
    let has_order = |d: &&TypeDeclaration| !d.constraints.is_empty() || !d.preferences.is_empty();
    let declarations: Vec<_> = draft.model.types.iter().filter(has_order).cloned().collect();
    if declarations.is_empty() {
        return;
    }
    let mut heirs =
        Heirs { types: Types::new(signature), declarations, inherited: FxHashMap::default() };
    let earlier = draft.findings.len();
    let model = &mut draft.model;
    let (mut entries, mut patterns, mut rules) = (
        std::mem::take(&mut model.entries),
        std::mem::take(&mut model.patterns),
        std::mem::take(&mut model.word_rules),
    );
    let all = (entries
        .iter_mut()
        .map(|e| (&e.category, e.category_at, &mut e.constraints, &mut e.preferences)))
    .chain(
        patterns
            .iter_mut()
            .map(|e| (&e.category, e.category_at, &mut e.constraints, &mut e.preferences)),
    )
    .chain(
        rules.iter_mut().map(|r| (&r.mother, r.mother_at, &mut r.constraints, &mut r.preferences)),
    );
    for (category, at, constraints, preferences) in all {
        let known = draft.findings.len();
        heirs.add(category, constraints, preferences, draft);
        let found = draft.findings.split_off(known).into_iter();
        draft
            .findings
            .extend(found.map(|it| it.label(at.0, "this carries the constraints of its types")));
    }
    (draft.model.entries, draft.model.patterns, draft.model.word_rules) =
        (entries, patterns, rules);

    // All words of one statement have the same contradiction, so it is reported only for the first.
    let mut seen = FxHashSet::default();
    let found = draft.findings.split_off(earlier);
    let places = |finding: &Finding| finding.labels.iter().map(|l| l.at).collect::<Vec<_>>();
    draft.findings.extend(found.into_iter().filter(|finding| seen.insert(places(finding))));
}

impl Heirs<'_> {
    fn add(
        &mut self,
        category: &Term,
        constraints: &mut Box<[Constraint]>,
        preferences: &mut Box<[Preference]>,
        draft: &mut Draft,
    ) {
        let Self { types, declarations, inherited } = self;
        let Some(ty) = category.own_types().try_fold(TypeId::ANY, |a, b| types.meet(a, b)) else {
            return;
        };
        let inherited = inherited.entry(ty).or_insert_with(|| {
            let mut orders = ChainPairs::default();
            for declaration in declarations.iter().filter(|d| types.is_subtype(ty, d.id)) {
                orders.constraints.extend_from_slice(&declaration.constraints);
                orders.preferences.extend_from_slice(&declaration.preferences);
            }
            draft.settle_lexical_order(&mut orders);
            orders
        });
        if inherited.constraints.is_empty() && inherited.preferences.is_empty() {
            return;
        }
        let mut all = ChainPairs {
            constraints: [&constraints[..], &inherited.constraints].concat(),
            preferences: [&preferences[..], &inherited.preferences].concat(),
        };
        if !constraints.is_empty() || !preferences.is_empty() {
            draft.settle_lexical_order(&mut all);
        }
        (*constraints, *preferences) = (all.constraints.into(), all.preferences.into());
    }
}
