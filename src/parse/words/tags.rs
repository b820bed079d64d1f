//! The tags of tagged input. A tag selects among a word's readings, or becomes its category if none
//! fits.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::class::Class;
use super::packed::{PackedWord, WordLink};
use super::reading::By;
use crate::base::conllu;
use crate::base::sort::SortDyn;
use crate::base::source::Origin;
use crate::compile::analysis::{Analysed, Groups};
use crate::grammar::features::{Bindings, FeatureWorkspace, Signature};
use crate::grammar::model::{
    Feature, Model, Pattern, PatternEntry, Term, TypeDeclaration, TypeId, Vocabulary,
};

/// A tag of the input, in the grammar's terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tag {
    /// The tag `np` names the type `np`, or if the grammar lacks that, each of `np(_)`, `np(_, _)`
    /// and so on that it has.
    pub types: SmallVec<[TypeId; 2]>,
    /// Sorted by id.
    pub features: Vec<Feature>,
}

impl Tag {
    /// Whether it names no type of the grammar.
    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    /// The same tag with those features of a FEATS column that `vocabulary` has; see [`with_values`].
    pub fn with_features(self, feats: &str, vocabulary: &Vocabulary) -> Self {
        let known = conllu::features(feats).filter_map(|pair| feature(vocabulary, pair));
        let mut features: Vec<_> = known.collect();
        features.sort_dyn_by_key(|feature| feature.id);
        Self { features, ..self }
    }

    /// The category that it stands for, with one of its types.
    pub fn category(&self, ty: TypeId) -> Term {
        match self.features.is_empty() {
            true => Term::Type(ty),
            false => Term::Structure(ty, self.features[..].into()),
        }
    }
}

/// The tag of each name.
pub(crate) fn tags_of(model: &Model) -> FxHashMap<&str, Tag> {
    let (vocabulary, mut tags) = (&model.vocabulary, FxHashMap::<_, Tag>::default());
    for ty in named_types(model) {
        tags.entry(vocabulary.type_name(ty)).or_default().types.push(ty);
    }
    for Tag { types, .. } in tags.values_mut() {
        if let Some(&bare) = types.iter().find(|&&ty| vocabulary.arity(ty).is_none()) {
            *types = SmallVec::from_elem(bare, 1);
        }
    }
    tags
}

/// The types that a tag can name. Every grammar has the list types `nil` and `cons`, so those count
/// only if it uses them as categories, as for a consonant.
fn named_types(model: &Model) -> impl Iterator<Item = TypeId> {
    let is_category = |&ty: &TypeId| {
        model.node_categories().any(|category| category.own_types().any(|own| own == ty))
            || model.types.iter().any(|declared| declared.id == ty)
    };
    let others = (TypeId::CONS.0 + 1..model.vocabulary.type_count() as u32).map(TypeId);
    let others = others.filter(|&ty| model.vocabulary.alternatives(ty).next().is_none());
    [TypeId::NIL, TypeId::CONS].into_iter().filter(is_category).chain(others)
}

/// `grammar` with the same rules, entries and symbols, but analysed as if a single word could have
/// any type. A tag can give a word the type `np` even if the grammar has no entry of that type, and
/// the parser's tables must allow for that.
pub(crate) fn open_to_tags(grammar: &Analysed) -> Analysed {
    let mut model = grammar.model.clone();
    let pattern = Pattern::new("").expect("the empty pattern compiles");
    let at = model.start.at;
    model.patterns.extend(named_types(&grammar.model).map(|ty| PatternEntry {
        category: Term::Type(ty),
        pattern: pattern.clone(),
        constraints: [].into(),
        preferences: [].into(),
        weight: Default::default(),
        means: None,
        gloss: None,
        category_at: at,
        at,
    }));
    Analysed::new(model, grammar.signature.clone())
}

/// `grammar` with the same statements, and with the features and values of these FEATS columns in
/// its vocabulary. It is `None` if the grammar has them all.
///
/// A rule such as `s -> NOUN[Number: ?n], VERB[Number: ?n]` names no value, yet it has to tell
/// `Sing` from `Plur`. And `Acc,Nom` needs a type above `Acc` and `Nom`.
pub(crate) fn with_values(grammar: &Analysed, feats: &[String]) -> Option<Analysed> {
    let columns: Vec<_> = feats.iter().map(|feats| gidlp_syntax::nfc(feats)).collect();
    let all = || columns.iter().flat_map(|feats| conllu::features(feats));
    all().find(|&pair| feature(&grammar.model.vocabulary, pair).is_none())?;
    let mut model = grammar.model.clone();
    for (name, value) in all() {
        let vocabulary = &mut model.vocabulary;
        vocabulary.intern_feature(name);
        let mut alternatives: Vec<_> =
            value.split(',').map(|name| vocabulary.intern_type(name, None)).collect();
        if vocabulary.find_value(value.split(',')).is_none() {
            alternatives.sort_dyn();
            alternatives.dedup();
            model.types.push(TypeDeclaration {
                id: vocabulary.intern_alternatives(&alternatives),
                parents: Vec::new(),
                alternatives,
                constraint: None,
                constraints: Vec::new(),
                preferences: Vec::new(),
                at: Origin::default(),
            });
        }
    }
    let signature = Signature::new(model.vocabulary.type_count(), &model.types).ok()?;
    Some(Analysed::new(model, signature))
}

/// One name and value of a FEATS column, if the vocabulary has both.
fn feature(vocabulary: &Vocabulary, (name, value): (&str, &str)) -> Option<Feature> {
    let value = Term::Type(vocabulary.find_value(value.split(','))?);
    Some(Feature { id: vocabulary.find_feature(name)?, value, at: Origin::default() })
}

/// Checks categories against tags.
pub(crate) struct Tagger<'g> {
    workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
}

impl<'g> Tagger<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        Self { workspace: FeatureWorkspace::new(&grammar.signature), bindings: Bindings::default() }
    }

    /// Whether `category` unifies with `tag`.
    pub fn keeps(&mut self, tag: &Tag, category: &Term) -> bool {
        let Self { workspace, bindings } = self;
        tag.types.iter().any(|&ty| {
            if !category.own_types().all(|own| workspace.types.compatible(own, ty)) {
                return false;
            }
            if tag.features.is_empty()
                && category.own_types().any(|own| workspace.types.is_subtype(own, ty))
            {
                return true;
            }
            workspace.clear();
            bindings.clear();
            let node = workspace.build(category, bindings);
            node.and_then(|node| {
                workspace.impose(&tag.category(ty), node, bindings)?;
                workspace.check_acyclic(&[node])
            })
            .is_ok()
        })
    }
}

/// The readings of a word that takes its tag as its category. `bytes` is the word's length.
/// There is none if the tag's features clash with the constraint of its type.
pub(super) fn readings(tag: &Tag, bytes: usize, tagger: &mut Tagger<'_>) -> PackedWord {
    let (mut links, mut roots) = (Groups::empty(), Vec::new());
    let is_consistent = |&&ty: &&TypeId| tagger.keeps(tag, &Term::Type(ty));
    for (&ty, node) in tag.types.iter().filter(is_consistent).zip(0..) {
        links.push([WordLink::leaf(By::Tag(ty), 0..bytes as u32)]);
        let class = Class {
            stored: None,
            category: tag.category(ty),
            constraints: [].into(),
            preferences: [].into(),
        };
        roots.push((Arc::new(class), node));
    }
    PackedWord { links, node_count: roots.len(), roots }
}
