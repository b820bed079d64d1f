//! `strict`: each feature belongs to one type, and a node that has the feature has that type.
//!
//! A node gets its features only from what the grammar writes. So it is enough to add the type
//! wherever the feature is written, and unification need not know of the statement. With
//! `type noun [case: _]`, the category `[case: nom]` becomes `noun[case: nom]`.

use rustc_hash::FxHashSet;

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::Location;
use crate::base::suggest::{Suggester, did_you_mean};
use crate::compile::analysis::Groups;
use crate::grammar::features::{Signature, Types};
use crate::grammar::model::{
    Feature, FeatureId, Model, Term, TermUse, TypeId, Vocabulary, Writer, each_term,
};

/// The type that a feature belongs to.
#[derive(Clone, Copy)]
enum FeatureOwner {
    /// The type, and the place where it declares the feature.
    Type(TypeId, Location),
    Undeclared,
    /// The feature is one of lists, or its declarations have an error of their own.
    Exempt,
}

struct TypeAdder<'a> {
    types: Types<'a>,
    named_types: usize,
    vocabulary: &'a Vocabulary,
    /// By feature.
    owners: Vec<FeatureOwner>,
    findings: Vec<Finding>,
}

pub(super) fn add_types(signature: &Signature, draft: &mut Draft) {
    let vocabulary = std::mem::take(&mut draft.model.vocabulary);
    let mut adder = TypeAdder {
        types: Types::new(signature),
        named_types: signature.len(),
        vocabulary: &vocabulary,
        owners: Vec::new(),
        findings: Vec::new(),
    };
    adder.find_owners(&draft.model);
    each_term(&mut draft.model, |term, usage| match term {
        // These features are the type's own, so it is at or below their owners already.
        Term::Structure(_, features) if usage == TermUse::TypeConstraint => {
            features.iter_mut().for_each(|feature| adder.add(&mut feature.value));
        }
        _ => adder.add(term),
    });
    let mut findings = adder.findings;
    draft.model.vocabulary = vocabulary;
    draft.has_conjunction = true;
    // The declarations that could not be read may be the very ones that are missing.
    if !draft.leftovers.types_broken && !draft.leftovers.file_missing {
        // The words of one line share their category, which is reported once.
        let mut seen = FxHashSet::default();
        findings.retain(|finding| seen.insert(finding.at()));
        draft.leftovers.types_broken = !findings.is_empty();
        draft.findings.append(&mut findings);
    }
}

impl TypeAdder<'_> {
    fn name(&self, ty: TypeId) -> String {
        match ty.index() < self.named_types {
            true => Writer::new(self.vocabulary).type_name(ty),
            false => self.types.name(ty, self.vocabulary),
        }
    }

    fn find_owners(&mut self, model: &Model) {
        let declared = model.types.iter().flat_map(|declaration| {
            let features = declaration.constraint.iter().flat_map(Term::own_features);
            features.map(|it| (it.id.index(), (declaration.id, it.at.0)))
        });
        let declared =
            Groups::new(self.vocabulary.feature_count(), declared.collect::<Vec<_>>().into_iter());
        for id in (0..self.vocabulary.feature_count() as u32).map(FeatureId) {
            let owner = match id {
                FeatureId::FIRST | FeatureId::REST => FeatureOwner::Exempt,
                _ => self.most_general(id, &declared[id.index()]),
            };
            self.owners.push(owner);
        }
    }

    /// The one among the types that declare `feature` that is above all the others.
    fn most_general(
        &mut self,
        feature: FeatureId,
        declared: &[(TypeId, Location)],
    ) -> FeatureOwner {
        let is_below = |a: TypeId, b| self.types.is_subtype(a, b);
        let higher = |top: (_, _), next: (_, _)| if is_below(top.0, next.0) { next } else { top };
        let Some((top, at)) = declared.iter().copied().reduce(higher) else {
            return FeatureOwner::Undeclared;
        };
        let Some(&(rival, rival_at)) = declared.iter().find(|it| !is_below(it.0, top)) else {
            return FeatureOwner::Type(top, at);
        };
        let (name, top, rival) =
            (self.vocabulary.feature(feature), self.name(top), self.name(rival));
        let message = format!("the feature `{name}` belongs to no one type");
        self.findings.push(
            Finding::new(
                DiagnosticCode::UndeclaredFeature,
                message,
                rival_at,
                format!("`{rival}` declares it"),
            )
            .label(at, format!("`{top}` declares it too"))
            .help(format!(
                "under `strict`, declare `{name}` on a type above both, or rename one of the two"
            )),
        );
        FeatureOwner::Exempt
    }

    /// Gives each node of `term` the types of its features.
    fn add(&mut self, term: &mut Term) {
        let mut known: Vec<_> = term.own_types().collect();
        let written = known.len();
        let conjuncts = match term {
            Term::All(terms) => &mut terms[..],
            _ => std::slice::from_mut(term),
        };
        for conjunct in conjuncts.iter_mut() {
            match conjunct {
                Term::Structure(ty, features) => {
                    for feature in features {
                        self.require_owner(*ty, feature, &mut known);
                        self.add(&mut feature.value);
                    }
                }
                Term::List(terms) | Term::Append(terms) => {
                    terms.iter_mut().for_each(|term| self.add(term))
                }
                Term::Type(_) | Term::Variable(..) | Term::All(_) => {}
            }
        }

        // A new type replaces that of a structure if it is below it, and is a conjunct otherwise.
        let mut others = Vec::new();
        for &owner in &known[written..] {
            let wider = conjuncts.iter_mut().find_map(|conjunct| match conjunct {
                Term::Structure(ty, _) if self.types.is_subtype(owner, *ty) => Some(ty),
                _ => None,
            });
            match wider {
                Some(ty) => *ty = owner,
                None => others.push(Term::Type(owner)),
            }
        }
        if !others.is_empty() {
            *term = Term::All([term.conjuncts(), &others].concat().into());
        }
    }

    /// Adds the owner of a feature to the `known` types of its node, unless they imply it. The
    /// feature is written in a structure of type `written`.
    fn require_owner(&mut self, written: TypeId, feature: &Feature, known: &mut Vec<TypeId>) {
        let name = self.vocabulary.feature(feature.id);
        let is_argument = |arity| name.parse().is_ok_and(|number| (1..=arity).contains(&number));
        match self.owners[feature.id.index()] {
            _ if self.vocabulary.arity(written).is_some_and(is_argument) => {}
            FeatureOwner::Exempt => {}
            FeatureOwner::Undeclared => self.report_undeclared(written, feature),
            FeatureOwner::Type(owner, _)
                if known.iter().any(|&ty| self.types.is_subtype(ty, owner)) => {}
            FeatureOwner::Type(owner, at) => {
                match known.iter().find(|&&ty| !self.types.compatible(ty, owner)) {
                    None => known.push(owner),
                    Some(&other) => {
                        let (owner, other) = (self.name(owner), self.name(other));
                        let message = format!("a `{other}` cannot have the feature `{name}`");
                        let label = format!("only a `{owner}` has this");
                        self.findings.push(
                        Finding::new(DiagnosticCode::UndeclaredFeature, message, feature.at.0, label)
                            .label(at, format!("`{name}` belongs to `{owner}`"))
                            .help(format!("under `strict`, a node with `{name}` is a `{owner}`, and no type is below both `{owner}` and `{other}`")),
                    );
                    }
                }
            }
        }
    }

    fn report_undeclared(&mut self, written: TypeId, feature: &Feature) {
        let name = self.vocabulary.feature(feature.id);
        let declared = (0..).zip(&self.owners).filter(|it| matches!(it.1, FeatureOwner::Type(..)));
        let declared = declared.map(|(id, _)| self.vocabulary.feature(FeatureId(id)));
        let meant = Suggester::new(declared).best(name);
        let label = meant.map_or("not declared".to_owned(), |meant| did_you_mean(name, meant));
        let owner = if written == TypeId::ANY { "sign".to_owned() } else { self.name(written) };
        let message = format!("no type declares the feature `{name}`");
        self.findings.push(
            Finding::new(DiagnosticCode::UndeclaredFeature, message, feature.at.0, label).help(format!(
                "under `strict`, each feature needs a statement such as `type {owner} [{name}: _]`"
            )),
        );
    }
}
