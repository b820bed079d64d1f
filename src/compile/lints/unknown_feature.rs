//! `unknown-feature`: a feature that a type with declared features lacks.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::allowed::Allowed;
use super::definition::Definition;
use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::suggest::{Suggester, did_you_mean, look_alike, mixes_scripts};
use crate::base::wording::listed;
use crate::compile::analysis::reach::ConstraintScope;
use crate::compile::analysis::{Groups, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Feature, FeatureId, Model, Term, TypeDeclaration, TypeId};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A type with declared features is given one that it does not have.",
    text: "\
Neither the type, nor its supertypes, nor its subtypes declare this feature. It still unifies, so a
misspelt feature silently checks nothing. Correct it, or add it to the `type` statement. Types
without declared features may have any, but for one that differs from another only in a look-alike
letter of another script.",
    example: "start(noun[num: sg])\ntype noun [case: _, num: _]\nnoun[nmu: pl] -> \"dogs\"\nnoun[num: sg] -> \"dog\"\n",
    repair: "start(noun[num: sg])\ntype noun [case: _, num: _]\nnoun[num: pl] -> \"dogs\"\nnoun[num: sg] -> \"dog\"\n",
};

/// The types that a node is known to have.
type KnownTypes = SmallVec<[TypeId; 2]>;

struct FeatureChecker<'g> {
    types: Types<'g>,
    /// For each feature, the types that declare it, with the type of its value.
    owners: Groups<(TypeId, TypeId)>,
    /// For each type that declares or inherits features, a statement that gives it some.
    declarations: Vec<Option<Location>>,
    /// For a type and a feature: the types of the value, or `None` if the type lacks the feature.
    values: FxHashMap<(TypeId, FeatureId), Option<KnownTypes>>,
    unknown: BTreeMap<(TypeId, FeatureId), Vec<Location>>,
}

fn declared(declaration: &TypeDeclaration) -> &[Feature] {
    match &declaration.constraint {
        Some(Term::Structure(_, features)) => features,
        _ => &[],
    }
}

impl<'g> FeatureChecker<'g> {
    fn new(lowered: &'g Lowered) -> Self {
        let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
        let owners = model.types.iter().flat_map(|declaration| {
            declared(declaration)
                .iter()
                .map(|f| (f.id.index(), (declaration.id, top_type(&f.value))))
        });
        let children = model.types.iter().flat_map(|d| d.parents.iter().map(|p| (p.index(), d.id)));
        let children = Groups::new(signature.len(), children);
        let mut declarations = vec![None; signature.len()];
        let own = model.types.iter().filter(|declaration| !declared(declaration).is_empty());
        let mut pending: std::collections::VecDeque<_> = own.map(|d| (d.id, d.at.0)).collect();
        while let Some((ty, at)) = pending.pop_front() {
            if declarations[ty.index()].is_none() {
                declarations[ty.index()] = Some(at);
                pending.extend(children[ty.index()].iter().map(|&child| (child, at)));
            }
        }
        Self {
            types: Types::new(signature),
            owners: Groups::new(model.vocabulary.feature_count(), owners),
            declarations,
            values: FxHashMap::default(),
            unknown: BTreeMap::new(),
        }
    }

    /// The types of the value of `feature` on a node of type `ty`, if it may have that feature.
    fn value(&mut self, ty: TypeId, feature: FeatureId) -> Option<KnownTypes> {
        let (owners, types) = (&self.owners[feature.index()], &self.types);
        let find = || {
            let is_built_in = types.compatible(ty, TypeId::CONS)
                && matches!(feature, FeatureId::FIRST | FeatureId::REST);
            let inherited = owners.iter().filter(|&&(owner, _)| types.is_subtype(ty, owner));
            (is_built_in || owners.iter().any(|&(owner, _)| types.compatible(ty, owner)))
                .then(|| inherited.map(|&(_, value)| value).collect())
        };
        self.values.entry((ty, feature)).or_insert_with(find).clone()
    }

    /// Checks `term`, whose node has the types `known` as well as its own.
    fn visit(&mut self, term: &Term, mut known: KnownTypes) {
        match term {
            Term::Type(_) | Term::Variable(..) => {}
            Term::List(members) | Term::Append(members) => {
                members.iter().for_each(|term| self.visit(term, KnownTypes::new()))
            }
            Term::All(terms) => {
                known.extend(terms.iter().map(top_type));
                terms.iter().for_each(|term| self.visit(term, known.clone()));
            }
            Term::Structure(ty, features) => {
                known.insert(0, *ty);
                known.retain(|ty| self.declarations[ty.index()].is_some());
                for feature in features {
                    let values: Vec<_> =
                        known.iter().filter_map(|&ty| self.value(ty, feature.id)).collect();
                    if let (Some(&ty), []) = (known.first(), &values[..]) {
                        self.unknown.entry((ty, feature.id)).or_default().push(feature.at.0);
                    }
                    let mut inner: KnownTypes = values.into_iter().flatten().collect();
                    inner.sort_dyn();
                    inner.dedup();
                    self.visit(&feature.value, inner);
                }
            }
        }
    }

    fn report(
        &mut self,
        model: &Model,
        ty: TypeId,
        feature: FeatureId,
        places: &[Location],
    ) -> Finding {
        let vocabulary = &model.vocabulary;
        let (owner, name) = (vocabulary.type_name(ty), vocabulary.feature(feature));
        let message = format!("the type `{owner}` has no feature `{name}`");
        let label = match places.len() {
            1 => "not declared".to_owned(),
            count => format!("not declared; it is used {count} times"),
        };
        let declaration = self.declarations[ty.index()].unwrap_or_default();
        let finding = Finding::new(DiagnosticCode::UnknownFeature, message, places[0], label)
            .label(declaration, format!("`{owner}` gets features here"));
        let all = (0..vocabulary.feature_count() as u32).map(FeatureId);
        let has =
            |id: &FeatureId| self.owners[id.index()].iter().any(|o| self.types.compatible(ty, o.0));
        let names: Vec<_> = all.filter(has).map(|id| vocabulary.feature(id)).collect();
        match Suggester::new(names.iter().copied()).best(name) {
            Some(meant) => {
                finding.help(did_you_mean(name, meant)).fix(respell(meant, places.iter().copied()))
            }
            None => finding.help(format!(
                "with its supertypes and subtypes it has {}; to add this one, write `type {owner} [{name}: _]`",
                listed(names.iter())
            )),
        }
    }
}

/// Every category and description, but for those of type declarations.
fn terms(model: &Model) -> impl Iterator<Item = &Term> {
    (ConstraintScope::all(model).flat_map(|(constraint, _)| constraint.descriptions()))
        .chain(Definition::all(model).flat_map(Definition::categories))
        .chain(model.compactions.iter().map(|compaction| &compaction.description))
        .chain([&model.start.category])
}

/// Reports each feature that differs from another only in a look-alike letter of another script,
/// such as a Cyrillic `а` in `case`.
fn look_alikes(model: &Model, allowed: &Allowed) -> Vec<Finding> {
    let name = |id| model.vocabulary.feature(id);
    let all = || (0..model.vocabulary.feature_count() as u32).map(FeatureId);
    if !all().map(name).any(mixes_scripts) {
        return Vec::new();
    }
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for category in model.node_categories() {
        category.walk(&mut |term| {
            let Term::Structure(_, features) = term else { return };
            for Feature { id, at, .. } in features.iter().filter(|own| mixes_scripts(name(own.id)))
            {
                uses.entry(*id).or_default().extend(
                    (!allowed.silences(DiagnosticCode::UnknownFeature, at.0)).then_some(at.0),
                );
            }
        });
    }
    let pure = Suggester::new(all().map(name).filter(|name| !mixes_scripts(name)));
    let report = |(id, places): (FeatureId, BTreeSet<Location>)| {
        let meant = pure.best(name(id))?;
        let letter = look_alike(name(id), meant)?;
        let message = format!("the feature `{}` only looks like `{meant}`", name(id));
        let finding =
            Finding::new(DiagnosticCode::UnknownFeature, message, *places.first()?, letter);
        Some(finding.fix(respell(meant, places)))
    };
    uses.into_iter().filter_map(report).collect()
}

fn respell(meant: &str, places: impl IntoIterator<Item = Location>) -> SuggestedFix {
    let spelt = gidlp_syntax::spell_name(meant, gidlp_syntax::Position::Feature);
    SuggestedFix::replace_all(format!("write `{meant}`"), places, &spelt)
}

pub(super) fn check(lowered: &Lowered, allowed: &Allowed) -> Vec<Finding> {
    let mut findings = undeclared(lowered, allowed);
    let places: BTreeSet<_> = findings.iter().filter_map(Finding::at).collect();
    let others = look_alikes(&lowered.analysed.model, allowed).into_iter();
    findings.extend(others.filter(|finding| finding.at().is_none_or(|at| !places.contains(&at))));
    findings
}

fn undeclared(lowered: &Lowered, allowed: &Allowed) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    // A broken `type` statement may have declared any feature.
    if model.types.is_empty() || lowered.leftovers.types_broken {
        return Vec::new();
    }
    let mut checker = FeatureChecker::new(lowered);
    terms(model).for_each(|term| checker.visit(term, KnownTypes::new()));
    for declaration in &model.types {
        declaration
            .constraint
            .iter()
            .for_each(|term| checker.visit(term, [declaration.id][..].into()));
    }
    let mut findings = Vec::new();
    for ((ty, feature), mut places) in std::mem::take(&mut checker.unknown) {
        places.retain(|&at| !allowed.silences(DiagnosticCode::UnknownFeature, at));
        places.sort_dyn();
        places.dedup();
        if !places.is_empty() {
            findings.push(checker.report(model, ty, feature, &places));
        }
    }
    findings
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn values_are_checked_against_their_declared_types() {
        snapshot(
            "unknown-feature",
            "start(noun)\ntype noun [agr: agr, case: _]\ntype agr [num: _, person: _]\n\
             noun[agr.nmu: sg, +human] -> \"she\"\nnoun[agr.nmu: pl] -> \"they\" | \"we\"\n",
        );
    }

    #[test]
    fn a_look_alike_letter_is_reported_once_with_or_without_types() {
        let text = "start(n[case: nom])\nn[c\u{430}se: acc] -> \"him\" | \"her\"\n";
        snapshot("unknown-feature-look-alike", text);
        assert_eq!(raised(&format!("{text}type n [case: _]\n")), [(2, "unknown-feature")]);
    }

    #[test]
    fn supertypes_and_subtypes_lend_their_features() {
        let types = "start(noun)\ntype sign [a: _]\ntype noun, verb < sign\ntype name < noun [b: _]\n\
                     type verb [c: _]\n";
        assert_eq!(raised(&format!("{types}noun[a: x[any: y], b: x] -> \"n\"\n")), []);
        assert_eq!(raised(&format!("{types}noun[c: x] -> \"n\"\n")), [(6, "unknown-feature")]);
    }

    #[test]
    fn a_type_without_declared_features_may_have_any() {
        assert_eq!(raised("start(sign)\ntype noun < sign [a: _]\nsign[b: x] -> \"n\"\n"), []);
    }
}
