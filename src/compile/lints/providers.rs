//! Whether any mother or entry unifies with a category.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Inventory};
use crate::base::source::Location;
use crate::compile::analysis::{Groups, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::features::{Bindings, Failure, Signature, Workspace};
use crate::grammar::model::{FeatureId, Term, TypeId};

/// The unifications that may be tried for each rule and entry. Past that, nothing is reported.
const TRIES_EACH: usize = 100;
const TRIES_IN_ANY_CASE: usize = 100_000;
/// How many features of a category are tried for whether they matter.
const MOST_FEATURES: usize = 64;

/// A mother or an entry's category.
pub(super) type Provider<'g> = (&'g Term, Location);

/// The providers of one type, by the family of their value for one feature. `ANY` is for no value.
type Column = FxHashMap<TypeId, Vec<u32>>;

pub(super) struct Providers<'g> {
    inventory: &'g Inventory,
    signature: &'g Signature,
    all: Vec<Provider<'g>>,
    by_type: Groups<u32>,
    /// Whether a type is provided with no features, and so fills every place of that type.
    is_bare: Vec<bool>,
    columns: FxHashMap<(TypeId, FeatureId), Column>,
    workspace: Workspace<'g>,
    tries: usize,
}

impl<'g> Providers<'g> {
    /// With `of_pieces`, just what can fill a piece of a word rule.
    pub fn new(lowered: &'g Lowered, inventory: &'g Inventory, of_pieces: bool) -> Self {
        let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
        let definitions = Definition::all(model).filter(|own| !of_pieces || own.fills_pieces());
        let (mut is_bare, mut seen) = (vec![false; inventory.len()], FxHashSet::default());
        let is_new = |&(term, _): &Provider<'g>| match term {
            Term::Type(ty) if signature.is_undeclared(*ty) => {
                !std::mem::replace(&mut is_bare[ty.index()], true)
            }
            _ => seen.insert(term),
        };
        let all: Vec<_> =
            definitions.map(|own| (own.mother(), own.mother_at())).filter(is_new).collect();
        let kinds = all.iter().map(|(term, _)| inventory.kind_of(term).index());
        Self {
            by_type: Groups::new(inventory.len(), kinds.zip(0..)),
            tries: TRIES_IN_ANY_CASE + TRIES_EACH * (model.rules.len() + model.entries.len()),
            columns: FxHashMap::default(),
            workspace: Workspace::new(signature),
            inventory,
            signature,
            all,
            is_bare,
        }
    }

    /// The providers whose type suits `sought`, whatever their features.
    pub fn of_its_type(&self, sought: &Term) -> impl Iterator<Item = Provider<'g>> {
        let fillers = self.inventory.fillers[self.inventory.kind_of(sought).index()].iter();
        fillers.flat_map(|ty| &self.by_type[ty.index()]).map(|&index| self.all[index as usize])
    }

    /// Whether it is plain from the types alone that `sought` is provided.
    pub fn has_bare(&self, sought: &Term) -> bool {
        !matches!(sought, Term::All(_)) && self.is_bare[top_type(sought).index()]
    }

    /// False only if nothing unifies with `sought`.
    pub fn may_provide(&mut self, sought: &Term) -> bool {
        let inventory = self.inventory;
        inventory.fillers[inventory.kind_of(sought).index()].iter().any(|&ty| {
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
                let mut column = Column::default();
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

    /// `sought`, which nothing provides, without the values that play no part in that.
    pub fn core(&mut self, sought: &Term, is_term: bool) -> Term {
        let Term::Structure(ty, features) = sought else { return sought.clone() };
        let mut features = features.clone();
        for place in (0..features.len().min(MOST_FEATURES)).rev() {
            let value = std::mem::replace(&mut features[place].value, Term::ANY);
            if self.may_provide(&Term::Structure(*ty, features.clone())) {
                features[place].value = value;
            }
        }
        let kept: Box<[_]> =
            features.into_iter().filter(|it| is_term || it.value != Term::ANY).collect();
        if kept.is_empty() { Term::Type(*ty) } else { Term::Structure(*ty, kept) }
    }
}

/// The value that `term` is written with for `feature`.
pub(super) fn value_of(term: &Term, feature: FeatureId) -> Option<&Term> {
    term.own_features().find(|own| own.id == feature).map(|own| &own.value)
}

fn cells(column: &Column, value: TypeId) -> [&[u32]; 2] {
    [value, TypeId::ANY].map(|value| column.get(&value).map_or(&[][..], Vec::as_slice))
}

/// A category that clashes with itself has its own error, and passes here.
fn unifies(workspace: &mut Workspace, sought: &Term, provider: &Term) -> bool {
    workspace.clear();
    let Ok(node) = workspace.build(sought, &mut Bindings::default()) else { return true };
    let merged = workspace.impose(provider, node, &mut Bindings::default());
    matches!(
        merged.and_then(|()| workspace.check_acyclic(&[node])),
        Ok(()) | Err(Failure::TooLarge)
    )
}
