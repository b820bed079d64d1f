//! Recognises a grammar with latent splits, and translates it for the passes.
//!
//! Such a grammar has weights, and many rules that differ only in their features. Its categories
//! have plain values, and no two of them unify. Each rule has one or two daughters, and says
//! exactly where they stand: side by side, or by `wrap`. It has no other constraint.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::layout::{Layout, MOST_PARTS};
use super::passes::Passes;
use super::skeleton::{FineCategory, FineRule, Skeleton};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, top_type};
use crate::grammar::features::Types;
use crate::grammar::model::{
    Factor, FeatureId, Members, Model, Relation, Repeat, Rule, Term, TypeId,
};
use crate::parse::tables::Lexicon;

/// A grammar counts as latent if each bare rule has at least this many variants on average, such
/// as `NP[s: 1] -> ...` and `NP[s: 2] -> ...`.
const LEAST_REFINEMENT: f64 = 2.0;
/// The passes use single-precision numbers, in which a lighter weight would soon vanish.
const LEAST_WEIGHT: f64 = 1e-31;

/// A type, and its features with their values.
type Plain = (TypeId, SmallVec<[(FeatureId, TypeId); 2]>);

/// Which of a phrase's left part, head and right part have words, as bits.
type Parts = u8;
const HEAD: Parts = 0b010;

fn plain(term: &Term) -> Option<Plain> {
    let name = |term: &Term| {
        if let Term::Type(ty) = *term { Some(ty).filter(|&ty| ty != TypeId::ANY) } else { None }
    };
    let Term::Structure(ty, features) = term else { return Some((name(term)?, SmallVec::new())) };
    let values: Option<_> =
        features.iter().map(|feature| Some((feature.id, name(&feature.value)?))).collect();
    let is_plain = *ty != TypeId::ANY && features.windows(2).all(|pair| pair[0].id != pair[1].id);
    Some((*ty, values.filter(|_| is_plain)?))
}

fn unify(a: &Plain, b: &Plain, types: &Types) -> bool {
    let agree = |own: &(FeatureId, TypeId)| {
        b.1.iter().all(|other| own.0 != other.0 || types.compatible(own.1, other.1))
    };
    types.compatible(a.0, b.0) && a.1.iter().all(agree)
}

/// The categories of a grammar, numbered.
#[derive(Default)]
pub(super) struct Categories {
    numbers: FxHashMap<Plain, u32>,
    all: Vec<Plain>,
    by_type: IndexMap<TypeId, Vec<u32>, FxBuildHasher>,
    /// The parts that the phrases of each category have. It is `None` for a category that nothing
    /// derives.
    parts: Vec<Option<Parts>>,
}

impl Categories {
    /// The number of a category. It is `None` if the category is not plain, or has other features
    /// than the earlier ones of its type, since it could then unify with them.
    fn number(&mut self, term: &Term) -> Option<u32> {
        let plain = plain(term)?;
        if let Some(&number) = self.numbers.get(&plain) {
            return Some(number);
        }
        let (number, others) = (self.all.len() as u32, self.by_type.entry(plain.0).or_default());
        let features =
            |plain: &Plain| SmallVec::<[_; 2]>::from_iter(plain.1.iter().map(|feature| feature.0));
        if others
            .first()
            .is_some_and(|&other| features(&self.all[other as usize]) != features(&plain))
        {
            return None;
        }
        others.push(number);
        self.numbers.insert(plain.clone(), number);
        self.all.push(plain);
        self.parts.push(None);
        Some(number)
    }

    /// Records the parts of a category, and says whether they were unknown before. It gives `None`
    /// if other parts were recorded, since each category must have one shape.
    fn set_parts(&mut self, category: u32, parts: Parts) -> Option<bool> {
        let old = self.parts[category as usize].replace(parts);
        old.is_none_or(|old| old == parts).then_some(old.is_none())
    }

    /// The categories of words in the grammar that unify with `term`.
    pub fn of_word(&self, term: &Term, types: &Types) -> SmallVec<[u32; 1]> {
        let Some(own) = plain(term) else { return SmallVec::new() };
        if let Some(&number) =
            self.numbers.get(&own).filter(|&&n| self.parts[n as usize] == Some(HEAD))
        {
            return SmallVec::from_elem(number, 1);
        }
        let is_related = |ty: &TypeId| types.compatible(*ty, own.0);
        let others = self.by_type.iter().filter(|it| is_related(it.0)).flat_map(|it| it.1).copied();
        others
            .filter(|&n| {
                self.parts[n as usize] == Some(HEAD) && unify(&own, &self.all[n as usize], types)
            })
            .collect()
    }

    /// Whether the declared types leave these categories as they are written: none has a
    /// constraint, and no two have a common subtype.
    fn are_apart(&self, types: &Types) -> bool {
        let names = self.all.iter().flat_map(|own| own.1.iter().map(|it| it.1).chain([own.0]));
        let mut related: Vec<_> = names.filter(|&ty| !types.is_alone(ty)).collect();
        related.sort_dyn();
        related.dedup();
        related.iter().enumerate().all(|(at, &ty)| {
            !types.constraints(ty).iter().any(|(owner, _)| types.is_subtype(ty, *owner))
                && !related[..at].iter().any(|&other| types.compatible(ty, other))
        })
    }
}

/// The mother's parts, the layout, and whether the second daughter has the first word. `None` if
/// the rule leaves anything open, or does not keep the parts of a daughter apart and in order.
fn arrangement(rule: &Rule, daughters: &[Parts]) -> Option<(Parts, Layout, bool)> {
    let is_bare = |domain: &crate::grammar::model::Domain| {
        domain.members == Members::Mother
            && domain.constraints.is_empty()
            && domain.preferences.is_empty()
    };
    let Some(wrap) = &rule.wrap else {
        let first = match (&rule.constraints[..], daughters) {
            ([], [HEAD]) => 0,
            ([order], [HEAD, HEAD]) if order.relation == Relation::Immediately => order.tokens()?.0,
            _ => return None,
        };
        let layout = Layout::in_a_row(daughters.len() == 2);
        return rule.domains.iter().all(is_bare).then_some((HEAD, layout, first == 1));
    };
    let (mut parts, mut layout, mut first, mut unused) = (0, Layout::default(), None, [0; 2]);
    unused[..daughters.len()].copy_from_slice(daughters);
    for (place, pieces) in wrap.parts.iter().enumerate() {
        let mut before = None;
        for piece in pieces
            .iter()
            .filter(|piece| daughters[usize::from(piece.daughter)] >> piece.part & 1 == 1)
        {
            let unused = &mut unused[usize::from(piece.daughter)];
            if unused.trailing_zeros() != u32::from(piece.part) || before == Some(piece.daughter) {
                return None;
            }
            *unused &= *unused - 1;
            layout.push(
                usize::from(*first.get_or_insert(piece.daughter) != piece.daughter),
                before.is_none(),
            );
            (parts, before) = (parts | 1 << place, Some(piece.daughter));
        }
    }
    let is_whole = unused == [0; 2] && rule.constraints.is_empty() && rule.domains.is_empty();
    is_whole.then_some((parts, layout, first == Some(1)))
}

/// The symbols that a parse can have. Statements about any others make no difference to it.
fn reachable(Analysed { model, backbone, .. }: &Analysed) -> FixedBitSet {
    let mut reached = FixedBitSet::with_capacity(backbone.symbol_count());
    let mut pending = vec![backbone.symbol(&model.start.category)];
    while let Some(symbol) = pending.pop() {
        if !reached.put(symbol.index()) {
            let daughters = backbone.productions(symbol).flat_map(|rule| backbone.daughters(rule));
            pending.extend(daughters.map(|it| it.0).filter(|it| !reached[it.index()]));
        }
    }
    reached
}

fn is_heavy_enough(weight: Factor) -> bool {
    weight.get() >= LEAST_WEIGHT
}

/// Whether only rules, entries and patterns decide what parses, and no constraint, compaction or
/// word rule does.
fn has_plain_frame(model: &Model, is_used: impl Fn(&Term) -> bool) -> bool {
    let can_match = |term: &Term| top_type(term) == TypeId::ANY || is_used(term);
    let preferences =
        model.preferences.iter().chain(&model.start.preferences).map(|it| &it.constraint);
    let mut constraints =
        model.constraints.iter().chain(&model.start.constraints).chain(preferences);
    !constraints.any(|constraint| {
        constraint.descriptions().take(2 - usize::from(constraint.is_second())).all(can_match)
    }) && !model.compactions.iter().any(|compaction| can_match(&compaction.description))
        && !model.word_rules.iter().any(|rule| is_used(&rule.mother))
        && model.forgotten.is_empty()
        && model.preferred_gaps.is_none()
        && model.rules.iter().any(|rule| rule.weight != Factor::ONE)
}

fn is_plain_rule(rule: &Rule) -> bool {
    rule.daughters.iter().all(|daughter| daughter.repeat == Repeat::Once)
        && rule.daughters.len() <= 2
        && rule.preferences.is_empty()
        && is_heavy_enough(rule.weight)
}

/// A grammar with latent splits.
pub(crate) struct Latent {
    pub(super) passes: Passes,
    pub(super) categories: Categories,
    /// For each rule, whether its second daughter has the first word.
    pub(super) is_swapped: Vec<bool>,
    pub lexicon: Lexicon,
}

impl Latent {
    /// `None` if the grammar is of another kind.
    pub fn new(grammar: &Analysed) -> Option<Self> {
        let (model, reached, types) =
            (&grammar.model, reachable(grammar), Types::new(&grammar.signature));
        let is_used = |term: &Term| reached[grammar.backbone.symbol(term).index()];
        if !has_plain_frame(model, is_used) {
            return None;
        }
        // Lexical constraints are left out, since they apply only in a rule with a splice.
        let mut categories = Categories::default();
        let entries =
            model.entries.iter().map(|it| (&it.category, it.weight, !it.words.is_empty()));
        let patterns = model.patterns.iter().map(|it| (&it.category, it.weight, true));
        for (term, weight, has_words) in entries.chain(patterns).filter(|it| is_used(it.0)) {
            let category =
                categories.number(term).filter(|_| has_words && is_heavy_enough(weight))?;
            categories.set_parts(category, HEAD)?;
        }
        let mut pending = Vec::with_capacity(model.rules.len());
        for (origin, rule) in model.rules.iter().enumerate().filter(|it| is_used(&it.1.mother)) {
            let rule = Some(rule).filter(|rule| is_plain_rule(rule))?;
            let daughters =
                rule.daughters.iter().map(|daughter| categories.number(daughter.category()?));
            let daughters: SmallVec<[u32; 2]> = daughters.collect::<Option<_>>()?;
            pending.push((origin, categories.number(&rule.mother)?, daughters));
        }

        // A rule is translated once the parts of all its daughters are known.
        let most_parts =
            model.gaps.map_or(MOST_PARTS, |gaps| (gaps.most as usize).saturating_add(1));
        let (mut fine, mut is_swapped) = (Vec::new(), vec![false; model.rules.len()]);
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            for (origin, mother, daughters) in std::mem::take(&mut pending) {
                let parts = daughters.iter().map(|&daughter| categories.parts[daughter as usize]);
                let Some(parts) = parts.collect::<Option<SmallVec<[Parts; 2]>>>() else {
                    pending.push((origin, mother, daughters));
                    continue;
                };
                let rule = &model.rules[origin];
                let (parts, layout, swapped) = arrangement(rule, &parts)?;
                has_news |= categories.set_parts(mother, parts)?;
                is_swapped[origin] = swapped;
                if layout.parts() <= most_parts {
                    let (left, right) = (
                        daughters[usize::from(swapped)],
                        daughters.get(usize::from(!swapped)).copied(),
                    );
                    let (weight, origin) = (rule.weight.get() as f32, origin as u32);
                    fine.push(FineRule { mother, left, right, layout, weight, origin });
                }
            }
        }

        let start = plain(&model.start.category).filter(|_| categories.are_apart(&types))?;
        let described = categories.all.iter().zip(&categories.parts).map(|(own, parts)| {
            let parts = parts.unwrap_or(HEAD).count_ones() as usize;
            let is_hidden = model.hidden.iter().any(|hidden| hidden.id == own.0);
            FineCategory {
                name: own.0.0,
                parts,
                is_hidden,
                is_start: parts == 1 && unify(own, &start, &types),
            }
        });
        let skeleton = Skeleton::new(&Vec::from_iter(described), fine)?;
        let passes = (skeleton.refinement() >= LEAST_REFINEMENT).then(|| Passes::new(skeleton))?;
        Some(Self { passes, categories, is_swapped, lexicon: Lexicon::new(grammar) })
    }
}
