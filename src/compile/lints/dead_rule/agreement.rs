//! Finds the rules whose daughters cannot be derived with features that agree, and the conflict in
//! each.

use gidlp_syntax::Span;

use super::search::{DerivationSearch, PartRole, SearchOutcome};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::wording::{brief, listed, listing};
use crate::compile::lints::definition::{Definition, without_blanks};
use crate::compile::lower::Lowered;
use crate::grammar::features::{FeatureWorkspace, NodeId};
use crate::grammar::model::{Term, TypeId, VarId, Vocabulary, Writer};

/// The depths of the successive searches. A rule is reported at the least depth where it fails, so
/// a cause is found before the rules that only depend on it.
const DEPTHS: [u8; 5] = [0, 1, 2, 4, 8];
/// The budget of all searches together: this many steps, and `STEPS_EACH` more for each rule and
/// entry. It keeps `check` linear in the size of the grammar. Once it is spent, the remaining rules
/// are not reported.
const STEPS_IN_ANY_CASE: usize = 20_000;
const STEPS_EACH: usize = 30;
/// A separate budget for narrowing down the conflicts that were found, so that a good message costs
/// no other rule its check.
const STEPS_TO_EXPLAIN: usize = 2_000_000;
/// How many features of a daughter are dropped on trial, to find those that matter. Each trial is a
/// new search.
const MOST_FEATURES: usize = 64;
/// A message lists the possible values of a variable only if there are fewer than this, so that the
/// list fits on a line.
const MOST_VALUES: usize = 7;

/// A part of a rule that is sought, perhaps without some of its features.
#[derive(Clone)]
struct SoughtPart {
    category: Term,
    role: PartRole,
    at: Location,
}

/// The required parts that have features or variables. A bare name cannot disagree with anything.
fn parts(rule: Definition<'_>) -> impl Iterator<Item = (&Term, PartRole, Location)> {
    let telling = rule.parts().filter(|part| !matches!(part.category, Term::Type(_)));
    telling.filter_map(move |part| Some((part.category, PartRole::of(rule, part.repeat)?, part.at)))
}

/// Reports the rules whose daughters cannot agree, and marks them as faulty in `search`. A rule for
/// which `skips` is true is marked, but not reported.
pub(super) fn check(
    lowered: &Lowered,
    search: &mut DerivationSearch,
    skips: impl Fn(usize) -> bool,
) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let rules = Definition::rules(model).enumerate();
    let mut open: Vec<_> = rules.filter(|(_, rule)| parts(*rule).next().is_some()).collect();
    let mut left = STEPS_IN_ANY_CASE + STEPS_EACH * (model.rules.len() + model.entries.len());
    let (mut left_to_explain, mut findings) = (STEPS_TO_EXPLAIN, Vec::new());
    for depth in DEPTHS {
        // One rule gets only a share of the budget, so that a hard one leaves steps for the others.
        let most = left / open.len().clamp(1, 8);
        open.retain(|&(number, rule)| {
            if search.faulty[number] || left == 0 {
                return false;
            }
            let given = most.min(left);
            search.steps = given;
            let sought = parts(rule).map(|(category, role, _)| (category, role));
            let outcome = search.run(Some(rule.mother()), sought, depth);
            left -= given - search.steps;
            if outcome == SearchOutcome::Impossible {
                search.steps = left_to_explain.min(STEPS_TO_EXPLAIN / 16) + given;
                left_to_explain = left_to_explain.saturating_sub(search.steps);
                if !skips(number) {
                    findings.extend(
                        Conflict::find(search, rule, depth).map(|c| c.report(lowered, search)),
                    );
                }
                left_to_explain += search.steps;
                search.faulty[number] = true;
            }
            outcome == SearchOutcome::PossibleSoFar
        });
    }
    findings
}

/// A minimal set of a rule's daughters and features that cannot be derived together. Dropping any
/// one of them would remove the conflict.
struct Conflict<'g> {
    rule: Definition<'g>,
    /// The rule's mother, if the constraints of its type are part of the conflict.
    mother: Option<&'g Term>,
    parts: Vec<SoughtPart>,
    depth: u8,
}

impl<'g> Conflict<'g> {
    /// Narrows a dead rule down to its conflict. The result is `None` if one part alone matches no
    /// rule or entry, since `undefined-category` reports that.
    fn find(search: &mut DerivationSearch, rule: Definition<'g>, depth: u8) -> Option<Self> {
        let mut plain = parts(rule).filter(|part| part.1 != PartRole::List && depth == 0);
        if plain.any(|(term, role, _)| {
            search.run(None, [(term, role)].into_iter(), 0) == SearchOutcome::Impossible
        }) {
            return None;
        }
        let parts =
            parts(rule).map(|(term, role, at)| SoughtPart { category: term.clone(), role, at });
        let mut this = Self { rule, mother: None, parts: parts.collect(), depth };
        if !this.fails(search) {
            this.mother = Some(rule.mother());
        }
        for index in (0..this.parts.len()).rev() {
            let part = this.parts.remove(index);
            if !this.fails(search) {
                this.parts.insert(index, part);
            }
        }
        for index in 0..this.parts.len() {
            let count = this.parts[index].category.own_features().count();
            for feature in (0..count.min(MOST_FEATURES)).rev() {
                let Some(value) = this.swap(index, feature, Term::ANY) else { break };
                if !this.fails(search) {
                    this.swap(index, feature, value);
                }
            }
        }
        Some(this)
    }

    fn swap(&mut self, part: usize, feature: usize, value: Term) -> Option<Term> {
        let Term::Structure(_, features) = &mut self.parts[part].category else { return None };
        Some(std::mem::replace(&mut features[feature].value, value))
    }

    fn fails(&self, search: &mut DerivationSearch) -> bool {
        let parts = self.parts.iter().map(|part| (&part.category, part.role));
        search.run(self.mother, parts, self.depth) == SearchOutcome::Impossible
    }

    /// The variables that two of the parts have, or a part and the mother.
    fn shared(&self) -> Vec<VarId> {
        let mut all = Vec::new();
        for term in self.parts.iter().map(|part| &part.category).chain(self.mother) {
            all.extend(variables(term));
        }
        all.sort_dyn();
        all.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect()
    }

    /// The values that `part` alone allows for `variables`. It is `None` if there are too many, or
    /// if the search could not find them all.
    fn values(
        &self,
        part: &SoughtPart,
        variables: &[VarId],
        vocabulary: &Vocabulary,
        search: &mut DerivationSearch,
    ) -> Option<Vec<String>> {
        let watched: Vec<_> =
            variables.iter().map(|&id| Term::Variable(id, Default::default())).collect();
        let mut values = Vec::new();
        let mut note = |workspace: &FeatureWorkspace, nodes: &[NodeId]| {
            let shown: Vec<_> =
                nodes.iter().map(|&node| show(workspace, node, vocabulary, 2)).collect();
            let value = brief(&shown.join(", "));
            if !values.contains(&value) {
                values.push(value);
            }
            values.len() == MOST_VALUES
        };
        let alone = [(&part.category, part.role)].into_iter();
        let is_all =
            search.watch(None, alone, self.depth, &watched, &mut note) == SearchOutcome::Impossible;
        let is_telling = |value: &String| value.contains(|c| !"_, ".contains(c));
        (is_all && !values.is_empty() && values.iter().all(is_telling)).then_some(values)
    }

    fn report(&self, lowered: &Lowered, search: &mut DerivationSearch) -> Finding {
        let vocabulary = &lowered.analysed.model.vocabulary;
        let (shared, noun) = (self.shared(), self.rule.part_name());
        let name = |&id: &VarId| format!("?{}", vocabulary.variable(id));
        let why = match (&self.parts[..], &shared[..]) {
            ([only], []) if only.role != PartRole::List => {
                format!("no `{}` can be built", brief(&core(&only.category, vocabulary)))
            }
            (_, []) => format!("its {noun}s cannot be had"),
            _ => format!("its {noun}s cannot agree on {}", listed(shared.iter().map(name))),
        };
        let message = format!("no parse can use this rule: {why}");
        let label = if self.mother.is_some() {
            "this rule, whose mother's type limits the value"
        } else {
            "this rule"
        };
        let mut finding =
            Finding::new(DiagnosticCode::DeadRule, message, self.rule.mother_at(), label);
        let mut list_before = None;
        for part in &self.parts {
            let own: Vec<_> =
                variables(&part.category).into_iter().filter(|id| shared.contains(id)).collect();
            let names =
                listing(&own.iter().map(|id| format!("`{}`", name(id))).collect::<Vec<_>>());
            let is_bare = matches!(part.category, Term::Variable(..));
            let values = self.values(part, &own, vocabulary, search).filter(|_| !own.is_empty());
            let label = match values {
                _ if part.role == PartRole::List => {
                    "a member of this list has no rule or entry".to_owned()
                }
                _ if is_bare && list_before.as_ref() == Some(&own) => {
                    finding = undotted(finding, lowered, part.at);
                    "without `..`, this asks for one daughter that is the whole list".to_owned()
                }
                _ if is_bare => "no rule or entry provides such a category".to_owned(),
                Some(values) => {
                    if values.iter().all(|value| value.starts_with('<')) {
                        list_before = Some(own);
                    }
                    let values: Vec<_> = values.iter().map(|value| format!("`{value}`")).collect();
                    format!("here {names} can only be {}", values.join(" or "))
                }
                None if self.parts.len() == 1 && own.is_empty() => {
                    format!("its rules pass these values down, to {noun}s that never have them")
                }
                None if own.is_empty() => "this takes part".to_owned(),
                None => format!("this limits {names}"),
            };
            finding = finding.label(part.at, label);
        }
        match finding.fixes.is_empty() {
            true => finding.help("add the entries that are missing, or correct the values"),
            false => finding,
        }
    }
}

/// Adds the repair from `?comps` to `..?comps`, for a list that stands as a daughter without its
/// dots.
fn undotted(finding: Finding, lowered: &Lowered, at: Location) -> Finding {
    let written = lowered.sources.text(at);
    if !written.starts_with('?') || written.ends_with('+') {
        return finding;
    }
    let start = Location { span: Span { end: at.span.start, ..at.span }, ..at };
    finding.fix(SuggestedFix::replace(
        format!("to make each member a daughter, write `..{written}`"),
        start,
        "..",
    ))
}

fn variables(term: &Term) -> Vec<VarId> {
    let mut all = Vec::new();
    term.variables(&mut |id| all.push(id));
    all.sort_dyn();
    all.dedup();
    all
}

/// A category without the features that were found not to matter.
fn core(term: &Term, vocabulary: &Vocabulary) -> String {
    Writer::new(vocabulary).term(&match term {
        Term::Structure(ty, features) => {
            without_blanks(*ty, features, vocabulary.arity(*ty).is_some())
        }
        _ => term.clone(),
    })
}

/// A node as text for a message, with its features down to `depth` levels.
fn show(
    workspace: &FeatureWorkspace,
    node: NodeId,
    vocabulary: &Vocabulary,
    depth: usize,
) -> String {
    let (ty, features) = (workspace.type_of(node), workspace.features(node));
    let inner = |node| match depth {
        0 => "_".to_owned(),
        _ => show(workspace, node, vocabulary, depth - 1),
    };
    match (ty, features) {
        (TypeId::NIL, _) => return "<>".to_owned(),
        (TypeId::CONS, [first, rest, ..]) => {
            let more = if workspace.type_of(rest.1) == TypeId::NIL { "" } else { ", ..." };
            return format!("<{}{more}>", inner(first.1));
        }
        _ => {}
    }
    let name = workspace.types.name(ty, vocabulary);
    let mut values: Vec<_> = features
        .iter()
        .map(|&(feature, value)| (vocabulary.feature(feature), inner(value)))
        .collect();
    if let Some(arity) = vocabulary.arity(workspace.types.relative(ty)) {
        values.sort_dyn_by_key(|value| value.0.parse::<usize>().unwrap_or(usize::MAX));
        let arguments: Vec<_> = values.into_iter().take(arity).map(|value| value.1).collect();
        return format!("{name}({})", arguments.join(", "));
    }
    let known = values.iter().filter(|value| value.1 != "_");
    match known.map(|(feature, value)| format!("{feature}: {value}")).collect::<Vec<_>>().join(", ")
    {
        known if known.is_empty() => name,
        known if ty == TypeId::ANY => format!("[{known}]"),
        known => format!("{name}[{known}]"),
    }
}
