//! `vague-order`: a constraint asks for a value that a category leaves open, and nothing settles it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Definition;
use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::Location;
use crate::compile::analysis::top_type;
use crate::compile::lower::Lowered;
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{Constraint, Feature, FeatureId, Model, Term, TypeId, Writer};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A constraint never applies to a category, because a value stays vague.",
    text: "\
Descriptions match by subsumption, so `[topo: vf]` does not match a word with `topo: vf|mf`. If no
rule makes that value more specific, the constraint never applies to the word, and every order
passes. With `resolve topo`, the word stands for one copy with each value, and its place picks one.

Only a category's own features are looked at. A value that some rule may narrow is not reported, as
with a noun that has `case: nom|acc` and a verb that asks for one of the two.",
    example: r#"start(s) : [[topo: vf] < [topo: mf]]
s -> np, adv
np[topo: vf|mf] -> "er"
adv[topo: vf|mf] -> "heute"
"#,
    repair: r#"resolve topo
start(s) : [[topo: vf] < [topo: mf]]
s -> np, adv
np[topo: vf|mf] -> "er"
adv[topo: vf|mf] -> "heute"
"#,
};

/// The most categories that are looked at for one feature. A lexicon may have very many, and one
/// example is enough.
const MOST_CATEGORIES: usize = 2000;

/// A structure that may be unified with a node, and that says something of the feature.
struct FeatureSource<'g> {
    structure: &'g Term,
    value: &'g Term,
    /// Whether the value is a variable that only hands it up to the same feature of the mother.
    is_handed_up: bool,
}

/// The constraints and preferences of the whole grammar.
fn constraints(model: &Model) -> impl Iterator<Item = &Constraint> {
    let of_rules = model.rules.iter().flat_map(|rule| {
        let domains = rule.domains.iter().map(|it| (&it.constraints, &it.preferences));
        domains.chain([(&rule.constraints, &rule.preferences)])
    });
    [(&model.constraints, &model.preferences), (&model.start.constraints, &model.start.preferences)]
        .into_iter()
        .chain(model.compactions.iter().map(|it| (&it.constraints, &it.preferences)))
        .chain(of_rules)
        .flat_map(|(plain, preferences)| {
            plain.iter().chain(preferences.iter().map(|it| &it.constraint))
        })
}

/// One warning for each feature that has the fault.
pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let (model, leftovers) = (&lowered.analysed.model, &lowered.leftovers);
    if model.types.is_empty() || leftovers.types_broken || !leftovers.broken.is_empty() {
        return Vec::new();
    }
    let mut described = FxHashMap::<FeatureId, Vec<(&Term, &Feature)>>::default();
    let mut seen = FxHashSet::default();
    for description in
        constraints(model).flat_map(Constraint::descriptions).filter(|it| seen.insert(*it))
    {
        for feature in description.own_features() {
            let is_in_hierarchy =
                !lowered.analysed.signature.is_undeclared(top_type(&feature.value));
            if is_in_hierarchy && !leftovers.resolved.contains(&feature.id) {
                described.entry(feature.id).or_default().push((description, feature));
            }
        }
    }
    let workspace = &mut FeatureWorkspace::new(&lowered.analysed.signature);
    described.iter().filter_map(|(&id, asked)| first_vague(model, id, asked, workspace)).collect()
}

fn demands(model: &Model, feature: FeatureId) -> Vec<FeatureSource<'_>> {
    let mut demands = Vec::new();
    let mut note = |term, mother: Option<&Term>, occurrences: &dyn Fn(&Term) -> usize| {
        let own = |term| Term::own_features(term).filter(move |it| it.id == feature);
        Term::walk(term, &mut |structure| {
            if matches!(structure, Term::Structure(..)) {
                demands.extend(own(structure).map(|Feature { value, .. }| {
                    let is_in_mother = mother
                        .iter()
                        .flat_map(|it| it.own_features())
                        .any(|it| it.id == feature && it.value == *value);
                    let is_handed_up = matches!(value, Term::Variable(..))
                        && is_in_mother
                        && occurrences(value) == 2;
                    FeatureSource { structure, value, is_handed_up }
                }));
            }
        });
    };
    note(&model.start.category, None, &|_| 0);
    for declaration in &model.types {
        let values = declaration.constraint.iter().flat_map(Term::own_features);
        values.for_each(|it| note(&it.value, None, &|_| 0));
    }
    for definition in Definition::all(model) {
        let occurrences = |variable: &Term| {
            let mut count = 0;
            definition
                .categories()
                .for_each(|it| it.walk(&mut |it| count += usize::from(it == variable)));
            count
        };
        let mother = definition.mother();
        mother.own_features().for_each(|it| note(&it.value, None, &occurrences));
        definition.parts().for_each(|it| note(it.category, Some(mother), &occurrences));
    }
    let mut seen = FxHashSet::default();
    demands.retain(|it| seen.insert((it.structure, it.is_handed_up)));
    demands
}

fn has_variable(term: &Term) -> bool {
    term.conjuncts().iter().any(|it| matches!(it, Term::Variable(..)))
}

/// Whether more than one path leads from `root` to `value`, so that another feature may settle it.
fn is_shared(workspace: &FeatureWorkspace, root: NodeId, value: NodeId) -> bool {
    let (mut seen, mut pending, mut arrivals) = (FxHashSet::default(), vec![root], 0);
    while let Some(node) = pending.pop() {
        arrivals += usize::from(workspace.find(node) == workspace.find(value));
        if seen.insert(workspace.find(node)) {
            pending.extend(workspace.features(node).iter().map(|arc| arc.1));
        }
    }
    arrivals > 1
}

fn unifies(workspace: &mut FeatureWorkspace, a: &Term, b: &Term) -> bool {
    workspace.clear();
    let node = workspace.build(a, &mut Bindings::default());
    node.and_then(|node| workspace.impose(b, node, &mut Bindings::default())).is_ok()
}

/// The warning for the first category whose value for `id` stays too vague for one of the `asked`.
fn first_vague(
    model: &Model,
    id: FeatureId,
    asked: &[(&Term, &Feature)],
    workspace: &mut FeatureWorkspace,
) -> Option<Finding> {
    let domains = model.rules.iter().flat_map(|rule| &rule.domains);
    let domains = domains.filter_map(|it| Some((it.category.as_ref()?, it.at.0)));
    let mothers = Definition::all(model).map(|it| (it.mother(), it.mother_at()));
    let (mut seen, mut all_demands) = (FxHashSet::default(), None);
    let mut categories =
        mothers.chain(domains).filter(|it| seen.insert(it.0)).take(MOST_CATEGORIES);
    categories.find_map(|(category, at)| {
        if category.own_features().any(|it| it.id == id && has_variable(&it.value))
            || has_variable(category)
        {
            return None;
        }
        workspace.clear();
        let node = workspace.build(category, &mut Bindings::default()).ok()?;
        let value = workspace.value(node, id).filter(|&it| !is_shared(workspace, node, it))?;
        let vague = Some(workspace.type_of(value)).filter(|&ty| ty != TypeId::ANY)?;
        let is_narrower = |workspace: &FeatureWorkspace, term: &Term| {
            let (types, ty) = (&workspace.types, top_type(term));
            types.compatible(vague, ty) && !types.is_subtype(vague, ty)
        };
        let (_, feature) = asked.iter().find(|(description, feature)| {
            is_narrower(workspace, &feature.value) && unifies(workspace, category, description)
        })?;
        let all = all_demands.get_or_insert_with(|| demands(model, id));
        let narrows = |workspace: &FeatureWorkspace, it: &FeatureSource| {
            !it.is_handed_up && (has_variable(it.value) || is_narrower(workspace, it.value))
        };
        let is_narrowed_above = all.iter().any(|it| narrows(workspace, it));
        let may_be_settled = all.iter().any(|it| {
            (narrows(workspace, it) || it.is_handed_up && is_narrowed_above)
                && unifies(workspace, category, it.structure)
        });
        (!may_be_settled)
            .then(|| report(model, feature, &workspace.types.name(vague, &model.vocabulary), at))
    })
}

fn report(model: &Model, asked: &Feature, vague: &str, category: Location) -> Finding {
    let writer = Writer::new(&model.vocabulary);
    let (name, value) = (writer.path(&[asked.id]), writer.term(&asked.value));
    let message =
        format!("`{name}: {value}` does not match a category whose `{name}` stays `{vague}`");
    Finding::new(
        DiagnosticCode::VagueOrder,
        message,
        asked.at.0,
        "this constraint never applies to it",
    )
    .label(category, format!("this has `{name}: {vague}`, and no rule narrows that"))
    .help(format!(
        "add `resolve {name}`, so that such a category stands for one copy with each value"
    ))
}
