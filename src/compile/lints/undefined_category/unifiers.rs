//! Searches the providers of a type for one whose features unify with a category.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::Location;
use crate::compile::analysis::{Analysed, Groups, top_type};
use crate::compile::lints::definition::{Definition, without_blanks};
use crate::compile::lints::providers::Providers;
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, Signature};
use crate::grammar::model::{FeatureId, Term, TypeId};

/// The budget of unifications: this many for each rule and entry, and `TRIES_IN_ANY_CASE` more. It
/// keeps `check` linear in the size of the grammar. Once it is spent, every category counts as
/// provided.
const TRIES_EACH: usize = 100;
const TRIES_IN_ANY_CASE: usize = 100_000;
/// How many features of a category are dropped on trial, to find those that matter. Each trial is a
/// new search, so very wide categories are cut short.
const MOST_FEATURES: usize = 64;

/// How many providers a message looks at to list the values that exist. A lexicon may have
/// thousands, and a few examples are enough.
pub(super) const MOST_PROVIDERS: usize = 200;

/// A mother or an entry's category.
pub(super) type Provider<'g> = (&'g Term, Location);

/// An index of the providers of one type, by the family of their value for one feature. Those
/// without a value are listed under `ANY`.
type FeatureIndex = FxHashMap<TypeId, Vec<u32>>;

pub(super) struct Unifiers<'g> {
    providers: &'g Providers<'g>,
    signature: &'g Signature,
    all: Vec<Provider<'g>>,
    by_type: Groups<u32>,
    /// Whether a type is provided with no features, and so fills every place of that type.
    is_bare: Vec<bool>,
    columns: FxHashMap<(TypeId, FeatureId), FeatureIndex>,
    workspace: FeatureWorkspace<'g>,
    tries: usize,
}

impl<'g> Unifiers<'g> {
    /// With `of_pieces`, only the providers that can fill a piece of a word rule count.
    pub fn new(providers: &'g Providers<'g>, of_pieces: bool) -> Self {
        let Analysed { model, signature, .. } = &providers.lowered.analysed;
        let definitions = Definition::all(model).filter(|own| !of_pieces || own.fills_pieces());
        let (mut is_bare, mut seen) = (vec![false; providers.len()], FxHashSet::default());
        let is_new = |&(term, _): &Provider<'g>| match term {
            Term::Type(ty) if signature.is_undeclared(*ty) => {
                !std::mem::replace(&mut is_bare[ty.index()], true)
            }
            _ => seen.insert(term),
        };
        let all: Vec<_> =
            definitions.map(|own| (own.mother(), own.mother_at())).filter(is_new).collect();
        let kinds = all.iter().map(|(term, _)| providers.kind_of(term).index());
        Self {
            by_type: Groups::new(providers.len(), kinds.zip(0..)),
            tries: TRIES_IN_ANY_CASE + TRIES_EACH * (model.rules.len() + model.entries.len()),
            columns: FxHashMap::default(),
            workspace: FeatureWorkspace::new(signature),
            providers,
            signature,
            all,
            is_bare,
        }
    }

    /// The providers whose type suits `sought`, whatever their features.
    pub fn of_its_type(&self, sought: &Term) -> impl Iterator<Item = Provider<'g>> {
        let fillers = self.providers.fillers(top_type(sought)).iter();
        fillers.flat_map(|ty| &self.by_type[ty.index()]).map(|&index| self.all[index as usize])
    }

    /// Whether it is plain from the types alone that `sought` is provided.
    pub fn has_bare(&self, sought: &Term) -> bool {
        !matches!(sought, Term::All(_)) && self.is_bare[top_type(sought).index()]
    }

    /// Whether some provider unifies with `sought`. It also says yes when the budget is spent.
    pub fn may_provide(&mut self, sought: &Term) -> bool {
        let providers = self.providers;
        let sought = &*sought.without_features(&providers.lowered.analysed.model.forgotten);
        providers.fillers(top_type(sought)).iter().any(|&ty| {
            let key = self.best_key(ty, sought);
            let lists = match key {
                Some((feature, value)) => cells(&self.columns[&(ty, feature)], value),
                None => [&self.by_type[ty.index()], &[]],
            };
            lists.into_iter().flatten().any(|&index| {
                self.tries = self.tries.saturating_sub(1);
                let provider = self.all[index as usize].0;
                self.tries == 0 || unifies(&mut self.workspace, sought, provider)
            })
        })
    }

    /// The feature of `sought`, with its value's family, that leaves the fewest providers of `ty`.
    fn best_key(&mut self, ty: TypeId, sought: &Term) -> Option<(FeatureId, TypeId)> {
        let family = |value: &Term| self.signature.head(top_type(value));
        let keys = sought.own_features().map(|feature| (feature.id, family(&feature.value)));
        keys.filter(|&(_, value)| value != TypeId::ANY).min_by_key(|&(feature, value)| {
            let column = self.columns.entry((ty, feature)).or_insert_with(|| {
                let mut column = FeatureIndex::default();
                for &index in &self.by_type[ty.index()] {
                    let value =
                        value_of(self.all[index as usize].0, feature).map_or(TypeId::ANY, family);
                    column.entry(value).or_default().push(index);
                }
                column
            });
            cells(column, value).map(<[u32]>::len).iter().sum::<usize>()
        })
    }

    /// Reduces `sought`, which nothing provides, to the values that cause this. `is_term` says that
    /// its features are arguments, which are kept as `_`.
    pub fn core(&mut self, sought: &Term, is_term: bool) -> Term {
        let Term::Structure(ty, features) = sought else { return sought.clone() };
        let mut features = features.clone();
        for place in (0..features.len().min(MOST_FEATURES)).rev() {
            let value = std::mem::replace(&mut features[place].value, Term::ANY);
            if self.may_provide(&Term::Structure(*ty, features.clone())) {
                features[place].value = value;
            }
        }
        without_blanks(*ty, &features, is_term)
    }
}

/// The value that `term` is written with for `feature`.
pub(super) fn value_of(term: &Term, feature: FeatureId) -> Option<&Term> {
    term.own_features().find(|own| own.id == feature).map(|own| &own.value)
}

fn cells(column: &FeatureIndex, value: TypeId) -> [&[u32]; 2] {
    [value, TypeId::ANY].map(|value| column.get(&value).map_or(&[][..], Vec::as_slice))
}

/// Whether the two unify. A category that clashes with itself is reported elsewhere, so the answer
/// for it is yes.
fn unifies(workspace: &mut FeatureWorkspace, sought: &Term, provider: &Term) -> bool {
    workspace.clear();
    let Ok(node) = workspace.build(sought, &mut Bindings::default()) else { return true };
    let merged = workspace.impose(provider, node, &mut Bindings::default());
    matches!(
        merged.and_then(|()| workspace.check_acyclic(&[node])),
        Ok(()) | Err(Failure::TooLarge)
    )
}
