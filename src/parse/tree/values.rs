//! The feature structures of a tree, stored so that they need neither the grammar nor a workspace.

use std::ops::Range;

use crate::base::sort::SortDyn;
use crate::grammar::features::{FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, TypeId, Vocabulary};

/// A feature structure, as its index in [`ValueGraph`]. A structure that is shared has one index.
pub(crate) type ValueId = usize;

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueNotation {
    /// A type with any features, or none.
    Matrix,
    /// A term that has just its arguments, in order.
    Term,
    /// A `cons` that has just its `first` and its `rest`, in that order.
    Cons,
    /// A `nil` without features.
    Nil,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct StoredValue {
    name: Range<usize>,
    form: ValueNotation,
    /// Whether the name is a choice of types, such as `nom|acc`.
    is_choice: bool,
    features: Range<usize>,
}

/// An acyclic graph of values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ValueGraph {
    text: String,
    values: Vec<StoredValue>,
    features: Vec<(Range<usize>, ValueId)>,
}

impl ValueGraph {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The name of the type, unless nothing is known of it.
    pub fn type_name(&self, id: ValueId) -> Option<&str> {
        Some(&self.text[self.values[id].name.clone()]).filter(|name| !name.is_empty())
    }

    /// The name of the type, or `_`.
    pub fn name(&self, id: ValueId) -> &str {
        self.type_name(id).unwrap_or("_")
    }

    pub fn form(&self, id: ValueId) -> ValueNotation {
        self.values[id].form
    }

    pub fn features(
        &self,
        id: ValueId,
    ) -> impl DoubleEndedIterator<Item = (&str, ValueId)> + ExactSizeIterator {
        self.features_from(id, 0)
    }

    /// The features but for the `first` few.
    pub fn features_from(
        &self,
        id: ValueId,
        first: usize,
    ) -> impl DoubleEndedIterator<Item = (&str, ValueId)> + ExactSizeIterator {
        let features = &self.features[self.values[id].features.clone()][first..];
        features.iter().map(|(name, value)| (&self.text[name.clone()], *value))
    }

    /// The values of its features.
    pub fn children(&self, id: ValueId) -> impl Iterator<Item = ValueId> {
        self.features[self.values[id].features.clone()].iter().map(|feature| feature.1)
    }

    /// Whether it is written as just the name of a type.
    #[inline]
    pub fn is_name(&self, id: ValueId) -> bool {
        let own = &self.values[id];
        own.features.is_empty() && !own.name.is_empty() && own.form == ValueNotation::Matrix
    }

    /// Whether its type is one such as `nom|acc`.
    pub fn is_choice(&self, id: ValueId) -> bool {
        self.values[id].is_choice
    }

    /// Whether it has no features.
    pub fn is_bare(&self, id: ValueId) -> bool {
        self.values[id].features.is_empty()
    }

    /// The value at a path such as `agr.num`.
    pub fn at_path(&self, mut id: ValueId, mut path: &str) -> Option<ValueId> {
        loop {
            if let Some((_, value)) = self.features(id).find(|&(name, _)| name == path) {
                return Some(value);
            }
            let step = |(name, value)| Some((value, path.strip_prefix(name)?.strip_prefix('.')?));
            (id, path) = self.features(id).find_map(step)?;
        }
    }

    /// Replaces the features of `id`. If that changes them, a term or a list is from then on
    /// written as a matrix.
    pub(super) fn set_features(&mut self, id: ValueId, features: &[(&str, ValueId)]) {
        if self.features(id).eq(features.iter().copied()) {
            return;
        }
        let start = self.features.len();
        for &(name, value) in features {
            let name = self.add_text(name);
            self.features.push((name, value));
        }
        self.values[id].features = start..self.features.len();
        self.values[id].form = ValueNotation::Matrix;
    }

    /// Adds a value without features.
    pub(super) fn add_name(&mut self, name: &str) -> ValueId {
        let name = self.add_text(name);
        self.values.push(StoredValue {
            name,
            form: ValueNotation::Matrix,
            is_choice: false,
            features: 0..0,
        });
        self.values.len() - 1
    }

    pub(super) fn rename(&mut self, id: ValueId, name: &str) {
        self.values[id].name = self.add_text(name);
    }

    fn add_text(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }
}

/// Copies values out of a workspace.
#[derive(Default)]
pub(super) struct Copier {
    ids: Vec<Option<ValueId>>,
    /// The node of each value.
    nodes: Vec<NodeId>,
}

impl Copier {
    /// The id that `node` will have.
    pub fn id(&mut self, workspace: &FeatureWorkspace<'_>, node: NodeId) -> ValueId {
        let node = workspace.find(node);
        self.ids.resize(workspace.len(), None);
        *self.ids[node.index()].get_or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// Copies each node that was given an id, and everything under those nodes.
    ///
    /// Nothing shows whether two features share a bare name such as `acc`, so each such name is
    /// copied once. Most values of a large grammar are of that kind.
    pub fn finish(
        mut self,
        workspace: &FeatureWorkspace<'_>,
        vocabulary: &Vocabulary,
    ) -> ValueGraph {
        let (mut values, mut features) = (ValueGraph::default(), Vec::new());
        let (mut bare_names, mut feature_names) = (Vec::new(), Vec::new());
        self.ids.resize(workspace.len(), None);
        values.features.reserve(workspace.len());
        while let Some(&node) = self.nodes.get(values.len()) {
            let ty = workspace.type_of(node);
            let name = match ty {
                TypeId::ANY => 0..0,
                _ if ty.index() < vocabulary.type_count() => {
                    values.add_text(vocabulary.type_name(ty))
                }
                _ => values.add_text(&workspace.types.name(ty, vocabulary)),
            };
            features.extend_from_slice(workspace.features(node));
            let form = form(ty, &mut features, vocabulary);
            let start = values.features.len();
            for (feature, value) in features.drain(..) {
                let name = slot(&mut feature_names, feature.index())
                    .get_or_insert_with(|| values.add_text(vocabulary.feature(feature)));
                let (value, ty) = (workspace.find(value), workspace.type_of(value));
                let id = match self.ids[value.index()] {
                    Some(known) => known,
                    None if ty != TypeId::ANY && workspace.features(value).is_empty() => {
                        let known = slot(&mut bare_names, ty.index());
                        *known.get_or_insert_with(|| self.id(workspace, value))
                    }
                    None => self.id(workspace, value),
                };
                values.features.push((name.clone(), id));
            }
            let is_choice = match ty.index() < vocabulary.type_count() {
                true => vocabulary.alternatives(ty).next().is_some(),
                false => workspace.types.has_choices(ty),
            };
            values.values.push(StoredValue {
                name,
                form,
                is_choice,
                features: start..values.features.len(),
            });
        }
        values
    }
}

/// The place for `index` in a table that grows as it is needed.
#[inline]
fn slot<T: Clone>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    &mut table[index]
}

/// The form of a value. The arguments of a term are put in their order.
fn form(
    ty: TypeId,
    features: &mut [(FeatureId, NodeId)],
    vocabulary: &Vocabulary,
) -> ValueNotation {
    match (ty, &*features) {
        (TypeId::NIL, []) => return ValueNotation::Nil,
        (TypeId::CONS, [(FeatureId::FIRST, _), (FeatureId::REST, _)]) => {
            return ValueNotation::Cons;
        }
        (_, []) => return ValueNotation::Matrix,
        _ => {}
    }
    let number = |feature| vocabulary.feature(feature).parse::<usize>().ok();
    let is_term = ty.index() < vocabulary.type_count()
        && vocabulary.arity(ty) == Some(features.len())
        && features.iter().all(|&(feature, _)| number(feature).is_some());
    if !is_term {
        return ValueNotation::Matrix;
    }
    features.sort_dyn_by_key(|&(feature, _)| number(feature));
    ValueNotation::Term
}
