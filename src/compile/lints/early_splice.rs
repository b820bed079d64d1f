//! `early-splice`: a splice whose list no other daughter supplies.

use rustc_hash::FxHashSet;

use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::source::{Location, Places};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::base::wording::brief;
use crate::compile::lower::Lowered;
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Repeat, Rule, Term, TypeId};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "No other daughter supplies the list of a splice.",
    text: "\
`..?list` stands for the members of a list, so they must be known once the rule's other daughters
are found. It does not matter whether those are written before or after the splice. The list never
comes from the mother. A parse that reaches the splice without it stops with an error. Give the same
variable to the daughter that has the list.",
    example: "start(s)\ns -> v, ..?args\nv[takes: <n>] -> \"sing\"\nn -> \"birds\"\n",
    repair: "start(s)\ns -> v[takes: ?args], ..?args\nv[takes: <n>] -> \"sing\"\nn -> \"birds\"\n",
};

/// The findings, each with the place of its whole rule.
pub(super) fn check(lowered: &Lowered) -> Vec<(Location, Finding)> {
    let mut workspace = FeatureWorkspace::new(&lowered.analysed.signature);
    let broken = Places::new(lowered.leftovers.broken.iter().copied());
    let splices = |rule: &&Rule| rule.daughters.iter().any(|own| own.repeat == Repeat::Splice);
    let rules = lowered.analysed.model.rules.iter().filter(splices);
    let early = rules.filter(|rule| !broken.cover(rule.at.0)).filter_map(|rule| {
        Some((rule.at.0, report(lowered, rule, first_unsupplied(rule, &mut workspace)?)))
    });
    early.collect()
}

/// The first splice whose list stays unknown, in whatever order the daughters are found.
fn first_unsupplied(rule: &Rule, workspace: &mut FeatureWorkspace) -> Option<usize> {
    workspace.clear();
    let mut bindings = Bindings::default();
    let domains = rule.domains.iter().filter_map(|domain| domain.category.as_ref());
    for term in domains.chain([&rule.mother]) {
        workspace.build(term, &mut bindings).ok()?;
    }
    let (mut found, mut waiting) = (Vec::new(), Vec::new());
    for (index, daughter) in rule.daughters.iter().enumerate() {
        let Some(term) = daughter.category() else { continue };
        let node = workspace.build(term, &mut bindings).ok()?;
        match daughter.repeat {
            Repeat::Splice => waiting.push((index, node)),
            _ => found.push(node),
        }
    }
    // An append may supply any of its lists.
    found.extend(workspace.waiting_appends().into_iter().flatten());
    // The members of one splice may supply the list of another.
    while let Some(ready) = waiting.iter().position(|&(_, list)| {
        open_end(workspace, list).is_none_or(|end| holds(workspace, &found, end))
    }) {
        found.push(waiting.remove(ready).1);
    }
    waiting.first().map(|&(index, _)| index)
}

/// The node that stands for the unknown rest of a list, such as `?r` in `<a | ?r>`. It is `None` if
/// the list is known to its end.
fn open_end(workspace: &FeatureWorkspace, mut list: NodeId) -> Option<NodeId> {
    // The loop is bounded because a list may contain itself. That is reported elsewhere.
    for _ in 0..workspace.len() {
        match (workspace.type_of(list), workspace.value(list, FeatureId::REST)) {
            (TypeId::NIL, _) => return None,
            (_, Some(rest)) => list = rest,
            (_, None) => return Some(list),
        }
    }
    None
}

/// Whether `node` is part of a structure under `roots`.
fn holds(workspace: &FeatureWorkspace, roots: &[NodeId], node: NodeId) -> bool {
    let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
    while let Some(next) = pending.pop() {
        if seen.insert(workspace.find(next)) {
            pending.extend(workspace.features(next).iter().map(|arc| arc.1));
        }
    }
    seen.contains(&workspace.find(node))
}

fn report(lowered: &Lowered, rule: &Rule, splice: usize) -> Finding {
    let at = rule.daughters[splice].at.0;
    let written = brief(lowered.sources.text(at));
    let message = format!("no other daughter supplies the list of `{written}`");
    let finding =
        Finding::new(DiagnosticCode::EarlySplice, message, at, "this list is never known");
    let vocabulary = &lowered.analysed.model.vocabulary;
    let Some(&Term::Variable(id, at)) = rule.daughters[splice].category() else {
        return finding.help("end the list, or let another daughter give its rest");
    };
    let (name, mut others) = (vocabulary.variable(id), Vec::new());
    for term in rule.daughters.iter().filter_map(|daughter| daughter.category()) {
        term.variables(&mut |other| {
            others.extend((other != id).then(|| vocabulary.variable(other)))
        });
    }
    if let Some(meant) = Suggester::new(others).best(name) {
        let meant =
            format!("?{}", gidlp_syntax::spell_name(meant, gidlp_syntax::Position::Variable));
        return finding.help(did_you_mean(&format!("?{name}"), &meant)).fix(SuggestedFix::replace(
            format!("write `{meant}`"),
            at.0,
            meant,
        ));
    }
    let mut is_in_mother = false;
    rule.mother.variables(&mut |other| is_in_mother |= other == id);
    let finding = match is_in_mother {
        true => {
            finding.label(rule.mother_at.0, "the mother has it, but a list never comes from above")
        }
        false => finding,
    };
    finding.help(format!(
        "the list comes from another daughter, as in `v[comps: ?{name}], ..?{name}`, \
         with entries such as `v[comps: <np, pp>]`"
    ))
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{assert_repairs, raised, snapshot};

    fn grammar(rule: &str) -> String {
        format!("start(s)\n{rule}\nv[comps: <n>] -> \"sing\"\nn -> \"birds\"\n")
    }

    #[test]
    fn one_diagnostic_says_where_the_list_should_come_from() {
        snapshot("early-splice-alone", &grammar("s -> v, ..?b"));
        for (rule, repairs) in [
            ("s -> v, ..?b", 0),
            ("s[comps: ?b] -> v, ..?b", 0),
            ("s -> ..<v[comps: ?a] | ?b>, ..<v[comps: ?b] | ?a>", 0),
            ("s -> ..?cmops, v[comps: ?comps]", 1),
            ("s -> v[comps: ?comps], ..?cmops", 1),
        ] {
            assert_eq!(raised(&grammar(rule)), [(2, "early-splice")], "{rule}");
            assert_eq!(assert_repairs(&grammar(rule)).len(), repairs, "{rule}");
        }
    }

    #[test]
    fn a_list_may_come_from_any_other_daughter_or_the_rule_or_a_type() {
        for rule in [
            "s -> v[comps: ?b], ..?b",
            "s -> v[comps: <_ | ?b>], ..<n | ?b>",
            "s -> ..<n | ?b>, v[comps: ?b]",
            "s -> ..?b, v[comps: ?b]; 1 < 2",
            "s => ..?b, v[comps: ?b]",
            "s -> ..?b, ..<v[comps: ?b]>",
            "s -> ..<n, v>",
            "s[comps: ?b & <n>] -> ..?b, v",
            "s[comps: ?b] -> ..?b, v\ntype s [comps: <n>]",
            "s -> ..<v[comps: ?b]>, ..?b",
        ] {
            assert_eq!(raised(&grammar(rule)), [], "{rule}");
        }
    }
}
