//! Categories that no node can have.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use super::types::Dependencies;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Origin};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::base::wording::listed;
use crate::compile::analysis::{Components, Groups};
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, NodeId, Signature};
use crate::grammar::model::{
    Constraint, FeatureId, Preference, Repeat, Rule, Term, TypeDeclaration, TypeId, Vocabulary,
    WordRule, Writer,
};

struct ConsistencyChecker<'g> {
    signature: &'g Signature,
    vocabulary: &'g Vocabulary,
    declarations: &'g [TypeDeclaration],
    /// The declarations with a constraint, by the head of their family.
    constrained: Groups<u32>,
    /// The types that no node can have. They are reported once, so a category that names one is not
    /// reported again.
    impossible: FixedBitSet,
    workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
    /// A place within each category that has been reported.
    reported: FxHashSet<Location>,
    findings: &'g mut Vec<Finding>,
}

pub(super) fn check(signature: &Signature, draft: &mut Draft) {
    let Draft { model, findings, leftovers, has_conjunction, .. } = draft;
    if !*has_conjunction && model.types.iter().all(|d| d.constraint.is_none()) {
        return;
    }
    let dependencies = Dependencies::new(model, true);
    let constrained = model.types.iter().zip(0..).filter(|(d, _)| d.constraint.is_some());
    let constrained = constrained.map(|(d, index)| (signature.head(d.id).index(), index));
    let mut checker = ConsistencyChecker {
        signature,
        vocabulary: &model.vocabulary,
        declarations: &model.types,
        constrained: Groups::new(signature.len(), constrained),
        impossible: FixedBitSet::with_capacity(signature.len()),
        workspace: FeatureWorkspace::new(signature),
        bindings: Bindings::default(),
        reported: FxHashSet::default(),
        findings,
    };
    checker.types(&dependencies.edges);
    leftovers.types_broken |= !checker.impossible.is_clear();

    let mut drop = |mother: Option<&Term>, others: &mut dyn Iterator<Item = &Term>, at: Origin| {
        leftovers.provided.extend(mother.into_iter().flat_map(Term::own_types));
        others.for_each(|term| term.types(&mut |ty| leftovers.mentioned.push(ty)));
        leftovers.broken.push(at.0);
    };
    for rule in model.rules.extract_if(.., |rule| !checker.rule(rule)) {
        drop(Some(&rule.mother), &mut rule.categories(), rule.at);
    }
    for entry in model.entries.extract_if(.., |e| !checker.alone(&e.category, e.category_at)) {
        drop(Some(&entry.category), &mut [&entry.category].into_iter(), entry.at);
    }
    for entry in model.patterns.extract_if(.., |e| !checker.alone(&e.category, e.category_at)) {
        drop(Some(&entry.category), &mut [&entry.category].into_iter(), entry.at);
    }
    for rule in model.word_rules.extract_if(.., |rule| !checker.word_rule(rule)) {
        drop(Some(&rule.mother), &mut rule.categories(), rule.at);
    }
    checker.order(&mut model.constraints, &mut model.preferences);
    checker.order(&mut model.start.constraints, &mut model.start.preferences);
    model.compactions.retain_mut(|compaction| {
        checker.order(&mut compaction.constraints, &mut compaction.preferences);
        checker.alone(&compaction.description, compaction.at)
    });
    if !checker.alone(&model.start.category, model.start.at) {
        let category = std::mem::replace(&mut model.start.category, Term::ANY);
        drop(None, &mut [&category].into_iter(), model.start.at);
        leftovers.start_missing = true;
    }
}

fn may_be_absent(repeat: Repeat) -> bool {
    matches!(repeat, Repeat::Optional | Repeat::Star)
}

impl ConsistencyChecker<'_> {
    /// Checks that each type can have a node. A type is checked after those that it depends on, so
    /// that only the cause is reported, and so that its node is built from copies of theirs.
    fn types(&mut self, edges: &[(u32, u32)]) {
        let count = self.signature.len();
        let needs = Groups::new(count, edges.iter().map(|edge| (edge.0 as usize, edge.1)));
        let declared = self.declarations.iter().map(|d| (d.id.index(), d));
        let declared = Groups::new(count, declared);
        let order = Components::new(count, edges);
        for &id in (0..order.count).flat_map(|component| &order.members[component]) {
            let own = &declared[id as usize];
            let blamed = own.iter().rfind(|d| d.constraint.is_some()).or(own.last());
            let Some(blamed) = blamed else { continue };
            let is_possible = !needs[id as usize].iter().any(|&ty| self.impossible[ty as usize])
                && self.alone(&Term::Type(TypeId(id)), blamed.at);
            self.impossible.set(id as usize, !is_possible);
            if is_possible && self.may_clash(&Term::Type(TypeId(id))) {
                // The node that was just built is the first of the workspace.
                self.workspace.keep_expansion(TypeId(id), NodeId(0));
            }
        }
    }

    fn order(&mut self, constraints: &mut Vec<Constraint>, preferences: &mut Vec<Preference>) {
        let mut is_sound = |c: &Constraint| c.descriptions().all(|term| self.alone(term, c.at));
        constraints.retain(&mut is_sound);
        preferences.retain(|preference| is_sound(&preference.constraint));
    }

    fn rule(&mut self, rule: &mut Rule) -> bool {
        self.order(&mut rule.constraints, &mut rule.preferences);
        rule.domains.iter_mut().for_each(|d| self.order(&mut d.constraints, &mut d.preferences));
        let daughters = rule
            .daughters
            .iter()
            .filter_map(|d| Some((d.category()?, d.at, may_be_absent(d.repeat))));
        let domains = rule.domains.iter().filter_map(|d| Some((d.category.as_ref()?, d.at, false)));
        self.together(
            [(&rule.mother, rule.mother_at, false)].into_iter().chain(daughters).chain(domains),
        )
    }

    fn word_rule(&mut self, rule: &WordRule) -> bool {
        let pieces =
            rule.pieces.iter().filter_map(|p| Some((p.category()?, p.at, may_be_absent(p.repeat))));
        self.together([(&rule.mother, rule.mother_at, false)].into_iter().chain(pieces))
    }

    /// Whether the categories of one statement can all have nodes at once. The flag says that a
    /// category may be absent, as an optional daughter may.
    fn together<'t>(
        &mut self,
        all: impl Iterator<Item = (&'t Term, Origin, bool)> + Clone,
    ) -> bool {
        let failures = all.clone().filter(|&(term, at, _)| !self.alone(term, at)).count();
        if failures > 0 || !all.clone().any(|part| self.may_clash(part.0)) {
            return failures == 0;
        }
        // Categories that are sound alone may still clash through a variable.
        self.restart();
        all.filter(|part| !part.2).all(|(term, at, _)| self.build(term, at.0))
    }

    fn may_clash(&self, term: &Term) -> bool {
        let mut may = false;
        term.walk(&mut |term| may |= matches!(term, Term::All(_) | Term::Append(_)));
        term.types(&mut |ty| may |= !self.constrained[self.signature.head(ty).index()].is_empty());
        may
    }

    fn restart(&mut self) {
        self.workspace.clear();
        self.bindings.clear();
    }

    /// Whether some node can have `term`. If not, that is reported.
    fn alone(&mut self, term: &Term, at: Origin) -> bool {
        if !self.may_clash(term) {
            return true;
        }
        let mut is_possible = true;
        term.types(&mut |ty| is_possible &= !self.impossible[ty.index()]);
        self.restart();
        is_possible && self.build(term, at.0)
    }

    fn build(&mut self, term: &Term, at: Location) -> bool {
        let root = self.workspace.fresh();
        let built = self.workspace.impose(term, root, &mut self.bindings);
        let Err(failure) = built
            .and_then(|()| self.workspace.check_acyclic(&[root]))
            .and_then(|()| self.workspace.cut_if_certain())
        else {
            return true;
        };
        // One written category may be checked many times, since the pairs of a chain share their
        // sides and the words of a line share their category. It is reported once.
        let mut place = at;
        term.walk(&mut |term| {
            if let Term::Structure(_, features) = term {
                place = features[0].at.0;
            }
        });
        if self.reported.insert(place) {
            let finding = self.explain(failure, root, at);
            self.findings.push(finding);
        }
        false
    }

    fn explain(&self, failure: Failure, root: NodeId, at: Location) -> Finding {
        match failure {
            Failure::Clash { node, other, other_node } => {
                let route = self.route(root, [node, other_node.unwrap_or(node)]);
                self.clash(&route, [self.workspace.type_of(node), other], at)
            }
            Failure::Cycle => {
                let label = "a variable stands for a structure, and again for a value inside it";
                Finding::new(
                    DiagnosticCode::InconsistentCategory,
                    "this category holds itself",
                    at,
                    label,
                )
                .help("a structure cannot be part of itself; use a second variable")
            }
            Failure::NoCut => {
                let (message, label) = (
                    "an append in this category cannot hold",
                    "no way to cut the whole list gives its parts",
                );
                Finding::new(DiagnosticCode::InconsistentCategory, message, at, label)
            }
            Failure::TooLarge => {
                let message = "the constraints of this category's types expand too far";
                Finding::new(DiagnosticCode::Limit, message, at, "this would have over a million nodes")
                    .help("each type in a constraint brings its own constraint along; put `_` in place of some")
            }
        }
    }

    /// The shortest path from `root` to one of `goals`, as each node with the feature that leads on
    /// from it.
    fn route(&self, root: NodeId, goals: [NodeId; 2]) -> Vec<(NodeId, FeatureId)> {
        let (root, goals) =
            (self.workspace.find(root), goals.map(|goal| self.workspace.find(goal)));
        let mut reached_by = FxHashMap::from_iter([(root, None)]);
        let mut queue = VecDeque::from([root]);
        while let Some(node) = queue.pop_front() {
            if goals.contains(&node) {
                let back = std::iter::successors(reached_by[&node], |step: &(NodeId, _)| {
                    reached_by[&step.0]
                });
                return back.collect::<Vec<_>>().into_iter().rev().collect();
            }
            for &(feature, value) in self.workspace.features(node) {
                let value = self.workspace.find(value);
                reached_by.entry(value).or_insert_with(|| {
                    queue.push_back(value);
                    Some((node, feature))
                });
            }
        }
        Vec::new()
    }

    /// For two types that clash, advice on a possible misspelling. It is given if one is not
    /// declared, and is close to the name of a subtype of the other.
    fn misspelling(&self, [a, b]: [TypeId; 2]) -> Option<String> {
        let hierarchy = &self.workspace.types;
        let is_stray =
            |ty: TypeId| ty.index() < self.signature.len() && self.signature.is_undeclared(ty);
        let (stray, above) =
            [(a, b), (b, a)].into_iter().find(|pair| is_stray(pair.0) && !is_stray(pair.1))?;
        let below = self
            .declarations
            .iter()
            .flat_map(|d| {
                if d.alternatives.is_empty() {
                    std::slice::from_ref(&d.id)
                } else {
                    &d.alternatives
                }
            })
            .copied()
            .filter(|&ty| ty != above && hierarchy.is_subtype(ty, above));
        let mut names: Vec<_> = below.map(|ty| self.vocabulary.type_name(ty)).collect();
        names.sort_dyn();
        names.dedup();
        let (written, above) =
            (self.vocabulary.type_name(stray), hierarchy.name(above, self.vocabulary));
        let advice = match Suggester::new(names.iter().copied()).best(written) {
            Some(meant) => did_you_mean(written, meant),
            None if names.is_empty() => return None,
            None => format!("those are {}", listed(names.iter())),
        };
        Some(format!("`{written}` is not declared among the subtypes of `{above}`; {advice}"))
    }

    /// Advice for `n(C & acc)`, where `C` is a type because it is not the whole argument.
    fn meant_as_variable(&self, path: &[FeatureId], types: [TypeId; 2]) -> Option<String> {
        let is_argument = self.vocabulary.feature(*path.last()?).parse::<usize>().is_ok();
        let is_undeclared =
            |ty: &TypeId| ty.index() < self.signature.len() && self.signature.is_undeclared(*ty);
        let mut names =
            types.into_iter().filter(is_undeclared).map(|ty| self.vocabulary.type_name(ty));
        let name = names.find(|name| is_argument && name.starts_with(char::is_uppercase))?;
        Some(format!(
            "a capitalised name is a variable only where it is a whole argument; beside `&`, write `?{name}`"
        ))
    }

    fn clash(&self, route: &[(NodeId, FeatureId)], types: [TypeId; 2], at: Location) -> Finding {
        let (writer, hierarchy) = (Writer::new(self.vocabulary), &self.workspace.types);
        let path: Vec<_> = route.iter().map(|step| step.1).collect();
        let mut names = types.map(|ty| match hierarchy.named(ty)[..] {
            [named] => writer.type_name(named),
            _ => hierarchy.name(ty, self.vocabulary),
        });
        names.sort_dyn();
        let [a, b] = names;
        let message = match path[..] {
            [] => format!("a category cannot be both `{a}` and `{b}`"),
            _ => format!("`{}` cannot be both `{a}` and `{b}`", writer.path(&path)),
        };
        let mut finding = Finding::new(
            DiagnosticCode::InconsistentCategory,
            message,
            at,
            "nothing can have this category",
        );
        for (depth, &(node, _)) in route.iter().enumerate() {
            let ty = self.workspace.type_of(node);
            let family = self.signature.head(hierarchy.relative(ty));
            for &index in &self.constrained[family.index()] {
                let declaration = &self.declarations[index as usize];
                let mut value = declaration.constraint.as_ref();
                for &id in &path[depth..] {
                    value = value.and_then(|t| Some(&t.own_features().find(|f| f.id == id)?.value));
                }
                if let Some(value) = value.filter(|value| **value != Term::ANY)
                    && hierarchy.is_subtype(ty, declaration.id)
                    && declaration.at.0 != at
                {
                    let (name, path) =
                        (writer.type_name(declaration.id), writer.path(&path[depth..]));
                    let says = format!("every `{name}` has `{path}: {}`", writer.term(value));
                    finding = finding.label(declaration.at.0, says);
                }
            }
        }
        if let Some(help) = self.meant_as_variable(&path, types).or_else(|| self.misspelling(types))
        {
            return finding.help(help);
        }
        let labels = finding.labels.len();
        finding.help(match labels {
            1 => "both values hold at once; for \"either\", join them with `|`, or write the statement twice",
            _ => "a type's constraint is not a default: a category or a subtype may add to it, but not override it",
        })
    }
}
