//! `resolve`: a rule or entry whose value for a feature is vague becomes one copy for each most
//! specific type.
//!
//! Under `resolve topo`, `np[topo: vf|mf] -> "er"` stands for `np[topo: vf] -> "er"` and
//! `np[topo: mf] -> "er"`. Descriptions match by subsumption, so they match only the copies.

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::Origin;
use crate::grammar::features::{Bindings, FeatureWorkspace, Signature};
use crate::grammar::model::{
    Entry, Feature, FeatureId, PatternEntry, Repeat, Rule, Term, TypeId, WordRule,
};

/// The most copies of one rule or entry. Their number is a product over the resolved features of
/// the mother and of each domain, so a slip could fill the memory.
const MOST_COPIES: usize = 4096;

/// A rule, word rule, entry or pattern.
trait Resolvable: Clone {
    /// The mother and the categories of the domains.
    fn results(&mut self) -> Vec<&mut Term>;

    /// The other categories that each use of it has.
    fn required(&self) -> Vec<&Term> {
        Vec::new()
    }
}

fn is_required(repeat: Repeat) -> bool {
    !matches!(repeat, Repeat::Optional | Repeat::Star)
}

impl Resolvable for Rule {
    fn results(&mut self) -> Vec<&mut Term> {
        let domains = self.domains.iter_mut().filter_map(|domain| domain.category.as_mut());
        std::iter::once(&mut self.mother).chain(domains).collect()
    }

    fn required(&self) -> Vec<&Term> {
        self.daughters
            .iter()
            .filter(|it| is_required(it.repeat))
            .filter_map(|it| it.category())
            .collect()
    }
}

impl Resolvable for WordRule {
    fn results(&mut self) -> Vec<&mut Term> {
        vec![&mut self.mother]
    }

    fn required(&self) -> Vec<&Term> {
        self.pieces
            .iter()
            .filter(|it| is_required(it.repeat))
            .filter_map(|it| it.category())
            .collect()
    }
}

impl Resolvable for Entry {
    fn results(&mut self) -> Vec<&mut Term> {
        vec![&mut self.category]
    }
}

impl Resolvable for PatternEntry {
    fn results(&mut self) -> Vec<&mut Term> {
        vec![&mut self.category]
    }
}

struct Resolver<'a> {
    draft: &'a mut Draft,
    workspace: FeatureWorkspace<'a>,
    /// The names that have no subtype.
    leaves: Vec<TypeId>,
}

pub(super) fn make_copies(signature: &Signature, draft: &mut Draft) {
    if draft.leftovers.resolved.is_empty() {
        return;
    }
    let mut is_leaf = vec![true; signature.len()];
    for declaration in &draft.model.types {
        declaration.parents.iter().for_each(|parent| is_leaf[parent.index()] = false);
        is_leaf[declaration.id.index()] &= declaration.alternatives.is_empty();
    }
    let named = (1..signature.len() as u32).map(TypeId);
    let mut leaves: Vec<_> =
        named.filter(|&ty| is_leaf[ty.index()] && !signature.is_undeclared(ty)).collect();
    leaves.sort_dyn_by_key(|&ty| draft.model.vocabulary.type_name(ty));

    let model = &mut draft.model;
    let (rules, word_rules) =
        (std::mem::take(&mut model.rules), std::mem::take(&mut model.word_rules));
    let (entries, patterns) =
        (std::mem::take(&mut model.entries), std::mem::take(&mut model.patterns));
    let mut resolver = Resolver { draft, workspace: FeatureWorkspace::new(signature), leaves };
    resolver.draft.model.rules = resolver.all(rules, |rule| rule.at);
    resolver.draft.model.word_rules = resolver.all(word_rules, |rule| rule.at);
    resolver.draft.model.entries = resolver.all(entries, |entry| entry.at);
    resolver.draft.model.patterns = resolver.all(patterns, |entry| entry.at);
}

impl Resolver<'_> {
    fn all<T: Resolvable>(&mut self, statements: Vec<T>, place: fn(&T) -> Origin) -> Vec<T> {
        let mut all = Vec::with_capacity(statements.len());
        for mut statement in statements {
            let at = place(&statement);
            match self.copies(&mut statement, at) {
                Some(copies) if copies.len() > 1 => {
                    self.draft.leftovers.copied.push(at.0);
                    all.extend(copies);
                }
                Some(mut copies) => all.push(copies.pop().unwrap_or(statement)),
                None => {
                    let message = format!("`resolve` would make over {MOST_COPIES} copies of this");
                    let finding = Finding::new(
                        DiagnosticCode::Limit,
                        message,
                        at.0,
                        "its values are too vague",
                    );
                    self.draft.report(
                        finding.help("resolve fewer features, or narrow their values here"),
                    );
                    all.push(statement);
                }
            }
        }
        all
    }

    /// The copies of a statement that do not clash with themselves, unless there are too many. There
    /// are none if it has no vague value.
    fn copies<T: Resolvable>(&mut self, statement: &mut T, at: Origin) -> Option<Vec<T>> {
        let mut vague = Vec::new();
        for (index, term) in statement.results().into_iter().enumerate() {
            vague.extend(self.vague_values(term).into_iter().map(|it| (index, it)));
        }
        let mut copies = Vec::from_iter((!vague.is_empty()).then(|| statement.clone()));
        for (index, (feature, leaves)) in vague {
            for wide in std::mem::take(&mut copies) {
                for &leaf in &leaves {
                    let mut copy = wide.clone();
                    self.narrow(copy.results().swap_remove(index), feature, leaf, at);
                    if self.is_consistent(&mut copy) {
                        copies.push(copy);
                    }
                }
                if copies.len() > MOST_COPIES {
                    return None;
                }
            }
        }
        Some(copies)
    }

    /// The resolved features whose values in `term` have subtypes, with the most specific of those.
    fn vague_values(&mut self, term: &Term) -> Vec<(FeatureId, Vec<TypeId>)> {
        let workspace = &mut self.workspace;
        workspace.clear();
        let Ok(node) = workspace.build(term, &mut Bindings::default()) else { return Vec::new() };
        let of_feature = |&feature: &FeatureId| {
            let ty = Some(workspace.type_of(workspace.value(node, feature)?));
            let ty = ty.filter(|&ty| ty != TypeId::ANY)?;
            let is_below = |leaf: &TypeId| workspace.types.is_subtype(*leaf, ty);
            let leaves: Vec<_> = self.leaves.iter().copied().filter(is_below).collect();
            (!leaves.is_empty() && leaves != [ty]).then_some((feature, leaves))
        };
        self.draft.leftovers.resolved.iter().filter_map(of_feature).collect()
    }

    /// Gives `term` the value `leaf` for `feature`, in the place of the types that it has there.
    fn narrow(&mut self, term: &mut Term, id: FeatureId, leaf: TypeId, at: Origin) {
        let written = term.own_features().find(|it| it.id == id).map(|it| it.at);
        let values = term.own_features().filter(|it| it.id == id);
        let parts = values.flat_map(|it| it.value.conjuncts()).map(|part| match part {
            Term::Type(_) => Term::ANY,
            Term::Structure(_, features) => Term::Structure(leaf, features.clone()),
            _ => part.clone(),
        });
        let value = self.draft.conjoin(parts.chain([Term::Type(leaf)]).collect());
        let narrowed =
            Term::Structure(TypeId::ANY, [Feature { id, value, at: written.unwrap_or(at) }].into());
        *term = self.draft.conjoin(vec![term.without_features(&[id]).into_owned(), narrowed]);
    }

    /// A copy may clash with itself, as that for `vf` of `a[topo: ?t & field] -> b[topo: ?t & mf]` does.
    fn is_consistent(&mut self, copy: &mut impl Resolvable) -> bool {
        let (workspace, bindings) = (&mut self.workspace, &mut Bindings::default());
        workspace.clear();
        copy.results().into_iter().all(|term| workspace.build(term, bindings).is_ok())
            && copy.required().into_iter().all(|term| workspace.build(term, bindings).is_ok())
    }
}
