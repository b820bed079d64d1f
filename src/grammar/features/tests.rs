//! Unification, matching, storing, restriction and the quick check, on small categories.

use super::{Bindings, Failure, FeatureWorkspace, MatchVerdict, NodeId, Paths, QuickCheck};
use crate::compile::analysis::Analysed;
use crate::compile::lower::lower_text;

/// A grammar whose entries have these categories, in this order.
fn grammar(categories: &[&str]) -> Analysed {
    let entries = categories.iter().zip(0..).map(|(term, at)| format!("{term} -> \"w{at}\"\n"));
    let text = "start(_)\ntype nom, acc < direct\n".to_owned() + &entries.collect::<String>();
    let analysed = lower_text("grammar.gidlp", &text).analysed;
    assert_eq!(analysed.model.entries.len(), categories.len());
    analysed
}

fn build(grammar: &Analysed) -> (FeatureWorkspace<'_>, Vec<NodeId>) {
    let mut workspace = FeatureWorkspace::new(&grammar.signature);
    let terms = grammar.model.entries.iter().map(|entry| &entry.category);
    let nodes = terms.map(|term| workspace.build(term, &mut Bindings::default()).unwrap());
    let nodes = nodes.collect();
    (workspace, nodes)
}

fn stored(workspace: &mut FeatureWorkspace, node: NodeId) -> Vec<u32> {
    let mut run = Vec::new();
    workspace.store(&[node], &mut run);
    run
}

#[test]
fn unification_passes_a_value_through_a_shared_node() {
    let grammar = grammar(&["n[f: ?x & direct, g: ?x]", "n[f: nom]", "n[f: ?y & nom, g: ?y]"]);
    let (mut workspace, nodes) = build(&grammar);
    workspace.unify(nodes[0], nodes[1]).unwrap();
    assert_eq!(stored(&mut workspace, nodes[0]), stored(&mut workspace, nodes[2]));
}

#[test]
fn unification_fails_on_a_clash_and_leaves_a_cycle_to_be_sought() {
    let grammar = grammar(&["n[f: nom]", "n[f: acc]", "n[f: ?x, g: ?x]", "n[f: ?y, g: [h: ?y]]"]);
    let (mut workspace, nodes) = build(&grammar);
    assert!(matches!(workspace.unify(nodes[0], nodes[1]), Err(Failure::Clash { .. })));
    assert_eq!(workspace.unify(nodes[2], nodes[3]), Ok(()));
    assert_eq!(workspace.check_acyclic(&[nodes[2]]), Err(Failure::Cycle));
}

#[test]
fn a_stored_structure_keeps_what_is_shared() {
    let grammar = grammar(&["n[f: ?x & nom, g: ?x]", "n[f: nom, g: nom]"]);
    let (mut workspace, nodes) = build(&grammar);
    let run = stored(&mut workspace, nodes[0]);
    assert_ne!(run, stored(&mut workspace, nodes[1]));
    let copy = workspace.load(&run).next().unwrap();
    assert_eq!(run, stored(&mut workspace, copy));
}

#[test]
fn a_vague_category_is_undecided_only_while_it_can_grow() {
    let grammar = grammar(&["n[f: nom]", "n[f: direct]", "n[f: acc]"]);
    let (mut workspace, nodes) = build(&grammar);
    let description = &grammar.model.entries[0].category;
    let verdicts = |workspace: &mut FeatureWorkspace| -> Vec<_> {
        nodes.iter().map(|&node| workspace.matches(&[(description, node)])).collect()
    };
    assert_eq!(verdicts(&mut workspace), [MatchVerdict::Yes, MatchVerdict::No, MatchVerdict::No]);
    workspace.mark_open(&nodes);
    assert_eq!(
        verdicts(&mut workspace),
        [MatchVerdict::Yes, MatchVerdict::Undecided, MatchVerdict::No]
    );
}

#[test]
fn restriction_keeps_the_types_at_its_paths_and_no_others() {
    let grammar = grammar(&["n[f: nom, g: acc]", "n[f: nom]"]);
    let (mut workspace, nodes) = build(&grammar);
    let mut paths = Paths::default();
    paths.insert(&[workspace.features(nodes[1])[0].0]);
    let sample: Vec<_> = paths.sample(&workspace, nodes[0]).collect();
    let restricted = workspace.fresh();
    paths.impose(&mut workspace, restricted, sample.into_iter()).unwrap();
    assert_eq!(stored(&mut workspace, restricted), stored(&mut workspace, nodes[1]));
}

#[test]
fn the_quick_check_refuses_just_the_pairs_that_clash_at_its_paths() {
    let grammar =
        grammar(&["n[f: nom]", "n[f: acc]", "n[f: direct]", "n[g: u]", "n[g: v]", "m[f: nom]"]);
    let check = QuickCheck::new(grammar.model.entries.iter().map(|entry| &entry.category));
    let (workspace, nodes) = build(&grammar);
    for (&a, &b) in nodes.iter().flat_map(|a| nodes.iter().map(move |b| (a, b))) {
        let is_refused = check.excluded(&workspace, a).overlaps(&check.shown(&workspace, b));
        assert_eq!(is_refused, workspace.clone().unify(a, b).is_err());
    }
}
