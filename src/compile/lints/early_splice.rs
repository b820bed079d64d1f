//! `early-splice`: a splice whose list no earlier daughter supplies.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Edit, Finding, Fix};
use crate::base::source::{Location, Places};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::base::wording::brief;
use crate::compile::lower::Lowered;
use crate::grammar::features::{Bindings, NodeId, Workspace};
use crate::grammar::model::{FeatureId, Repeat, Rule, Term, TypeId};

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "No earlier daughter supplies the list of a splice.",
    text: "\
Daughters are sought in the order written, and `..?list` needs every member of its list when its
turn comes. A parse that gets there without them stops with an error. The list never comes from
above, so write the daughter that has it first. That does not fix the order of the words.",
    example: "start(s)\ns -> ..?args, v[takes: ?args]\nv[takes: <n>] -> \"sing\"\nn -> \"birds\"\n",
    repair: "start(s)\ns -> v[takes: ?args], ..?args\nv[takes: <n>] -> \"sing\"\nn -> \"birds\"\n",
};

/// The findings, each with its rule's statement.
pub(super) fn check(lowered: &Lowered) -> Vec<(Location, Finding)> {
    let mut workspace = Workspace::new(&lowered.analysed.signature);
    let broken = Places::new(lowered.leftovers.broken.iter().copied());
    let splices = |rule: &&Rule| rule.daughters.iter().any(|own| own.repeat == Repeat::Splice);
    let rules = lowered.analysed.model.rules.iter().filter(splices);
    let early = rules.filter(|rule| !broken.cover(rule.at.0)).filter_map(|rule| {
        let (splice, supplier) = first_early(rule, &mut workspace)?;
        Some((rule.at.0, report(lowered, rule, splice, supplier)))
    });
    early.collect()
}

/// The first splice that comes too early, and the later daughter that has its list.
fn first_early(rule: &Rule, workspace: &mut Workspace) -> Option<(usize, Option<usize>)> {
    workspace.clear();
    let mut bindings = Bindings::default();
    let domains = rule.domains.iter().filter_map(|domain| domain.category.as_ref());
    for term in domains.chain([&rule.mother]) {
        workspace.build(term, &mut bindings).ok()?;
    }
    let (mut earlier, mut open) = (Vec::new(), None);
    for (index, daughter) in rule.daughters.iter().enumerate() {
        let Some(term) = daughter.category() else { continue };
        let node = workspace.build(term, &mut bindings).ok()?;
        match open {
            Some((splice, end))
                if daughter.repeat != Repeat::Splice && holds(workspace, &[node], end) =>
            {
                return Some((splice, Some(index)));
            }
            None if daughter.repeat == Repeat::Splice => {
                let end = open_end(workspace, node).filter(|&end| !holds(workspace, &earlier, end));
                open = end.map(|end| (index, end));
            }
            _ => {}
        }
        earlier.push(node);
    }
    open.map(|(splice, _)| (splice, None))
}

/// The node at which a list stops being known, unless it is known to its end.
fn open_end(workspace: &Workspace, mut list: NodeId) -> Option<NodeId> {
    // A list that holds itself has an error of its own.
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
fn holds(workspace: &Workspace, roots: &[NodeId], node: NodeId) -> bool {
    let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
    while let Some(next) = pending.pop() {
        if seen.insert(workspace.find(next)) {
            pending.extend(workspace.features(next).iter().map(|arc| arc.1));
        }
    }
    seen.contains(&workspace.find(node))
}

fn report(lowered: &Lowered, rule: &Rule, splice: usize, supplier: Option<usize>) -> Finding {
    let (sources, at) = (&lowered.sources, rule.daughters[splice].at.0);
    let message = format!("no earlier daughter supplies the list of `{}`", brief(sources.text(at)));
    let label = "this list is not known when its turn comes";
    let finding = Finding::new(Code::EarlySplice, message, at, label);
    let Some(supplier) = supplier else { return without_supplier(lowered, rule, splice, finding) };
    let later = rule.daughters[supplier].at.0;
    let finding = finding.label(later, "this has the list, but comes later").help(
        "daughters are sought in the order written, which says nothing about the order of the words",
    );
    // Moving a daughter changes what the tokens of clauses mean, and the order under `=>`.
    let last = rule.daughters[rule.daughters.len() - 1].at.0;
    let has_clauses = sources.text(rule.at.0)[(last.span.end - rule.at.0.span.start) as usize..]
        .contains(char::is_alphanumeric);
    let is_only_splice = rule.daughters.iter().filter(|d| d.repeat == Repeat::Splice).count() == 1;
    if has_clauses || !rule.constraints.is_empty() || !is_only_splice {
        return finding
            .help("write that daughter first, and renumber the tokens if they have no labels");
    }
    let put = |at, from| Edit { at, text: sources.text(from).to_owned() };
    let edits = vec![put(at, later), put(later, at)];
    finding.fix(Fix { title: "swap the two daughters".to_owned(), edits, certain: false })
}

fn without_supplier(lowered: &Lowered, rule: &Rule, splice: usize, finding: Finding) -> Finding {
    let vocabulary = &lowered.analysed.model.vocabulary;
    let Some(&Term::Variable(id, at)) = rule.daughters[splice].category() else {
        return finding.help("end the list, or let an earlier daughter give its rest");
    };
    let (name, mut earlier) = (vocabulary.variable(id), Vec::new());
    for term in rule.daughters[..splice].iter().filter_map(|daughter| daughter.category()) {
        term.variables(&mut |other| earlier.push(vocabulary.variable(other)));
    }
    if let Some(meant) = Suggester::new(earlier).best(name) {
        let meant =
            format!("?{}", gidlp_syntax::spell_name(meant, gidlp_syntax::Position::Variable));
        return finding.help(did_you_mean(&format!("?{name}"), &meant)).fix(Fix::replace(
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
        "the list comes from a daughter before it, as in `v[comps: ?{name}], ..?{name}`, \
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
            ("s -> ..<n | ?b>, v[comps: ?b]", 1),
            ("s -> ..?b, v[comps: ?b]; 1 < 2", 0),
            ("s => ..?b, v[comps: ?b]", 0),
            ("s -> v[comps: ?comps], ..?cmops", 1),
        ] {
            assert_eq!(raised(&grammar(rule)), [(2, "early-splice")], "{rule}");
            assert_eq!(assert_repairs(&grammar(rule)).len(), repairs, "{rule}");
        }
    }

    #[test]
    fn a_list_may_come_from_the_rule_or_a_type() {
        for rule in [
            "s -> v[comps: ?b], ..?b",
            "s -> v[comps: <_ | ?b>], ..<n | ?b>",
            "s -> ..<n, v>",
            "s[comps: ?b & <n>] -> ..?b, v",
            "s[comps: ?b] -> ..?b, v\ntype s [comps: <n>]",
            "s -> ..<v[comps: ?b]>, ..?b",
        ] {
            assert_eq!(raised(&grammar(rule)), [], "{rule}");
        }
    }
}
