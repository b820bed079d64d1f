//! The tags of tagged input. A tag selects among a word's readings, or becomes its category if none
//! fits.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::class::Class;
use super::packed::{PackedWord, WordLink};
use super::reading::By;
use crate::compile::analysis::{Analysed, Groups};
use crate::grammar::features::{Bindings, Workspace};
use crate::grammar::model::{Model, Pattern, PatternEntry, Term, TypeId};

/// The types that a tag names. The tag `np` names the type `np`, or if the grammar lacks that, each
/// of `np(_)`, `np(_, _)` and so on that it has.
pub(crate) type Tag = SmallVec<[TypeId; 2]>;

/// The tag of each name.
pub(crate) fn tags_of(model: &Model) -> FxHashMap<&str, Tag> {
    let (vocabulary, mut tags) = (&model.vocabulary, FxHashMap::<_, Tag>::default());
    for ty in named_types(model) {
        tags.entry(vocabulary.type_name(ty)).or_default().push(ty);
    }
    for types in tags.values_mut() {
        if let Some(&bare) = types.iter().find(|&&ty| vocabulary.arity(ty).is_none()) {
            *types = Tag::from_elem(bare, 1);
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

/// Checks categories against tags.
pub(crate) struct Tagger<'g> {
    workspace: Workspace<'g>,
    bindings: Bindings,
}

impl<'g> Tagger<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        Self { workspace: Workspace::new(&grammar.signature), bindings: Bindings::default() }
    }

    /// Whether `category` unifies with `tag`.
    pub fn keeps(&mut self, tag: &Tag, category: &Term) -> bool {
        let Self { workspace, bindings } = self;
        tag.iter().any(|&ty| {
            if !category.own_types().all(|own| workspace.types.compatible(own, ty)) {
                return false;
            }
            if category.own_types().any(|own| workspace.types.is_subtype(own, ty)) {
                return true;
            }
            workspace.clear();
            bindings.clear();
            let node = workspace.build(category, bindings);
            node.and_then(|node| {
                workspace.refine(node, ty).and_then(|()| workspace.check_acyclic(&[node]))
            })
            .is_ok()
        })
    }
}

/// The readings of a word that takes its tag as its category. `bytes` is the word's length.
pub(super) fn readings(tag: &Tag, bytes: usize) -> PackedWord {
    let (mut links, mut roots) = (Groups::empty(), Vec::new());
    for (&ty, node) in tag.iter().zip(0..) {
        links.push([WordLink::leaf(By::Tag(ty), 0..bytes as u32)]);
        let class =
            Class { category: Term::Type(ty), constraints: [].into(), preferences: [].into() };
        roots.push((Arc::new(class), node));
    }
    PackedWord { links, node_count: tag.len(), roots }
}
