//! What holds of the layout of any tree.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Grammar;
use crate::grammar::model::{Members, WordId};
use crate::parse::forest::{Application, Derivation, License};
use crate::parse::tree::TreeNodeKind;
use crate::render::scene::METRICS;

const GRAMMAR: &str = "start(_)\nfree -> _*\n[tight] -> _*\nword -> \"w\" | \"\"";

/// A phrase as the nodes under it in preorder, each with its depth, and its words as bits.
type PhraseShape = (Vec<(usize, License)>, u64);

/// Each step joins the phrases at some places of the list so far. The root takes the rest.
fn tree(leaves: &[bool], steps: &[(Vec<usize>, bool)]) -> ParseTree {
    let grammar = Grammar::from_source("any", GRAMMAR).unwrap();
    let model = &grammar.analysed().model;
    let rule =
        |tight| model.rules.iter().position(|r| r.domain(Members::Mother).is_some() == tight);
    let entry = |length| model.entries.iter().position(|entry| entry.words.len() == length);
    let join = |daughters: Vec<PhraseShape>, compact: bool| -> PhraseShape {
        let words = daughters.iter().fold(0, |all, daughter| all | daughter.1);
        let tight = compact && (words & !(words << 1)).count_ones() == 1;
        let under = daughters.into_iter().flat_map(|d| d.0).map(|(depth, node)| (depth + 1, node));
        ([(0, License::Rule(rule(tight).unwrap()))].into_iter().chain(under).collect(), words)
    };
    let (mut phrases, mut length) = (Vec::new(), 0);
    for has_word in leaves.iter().map(|&leaf| usize::from(leaf)) {
        let license = License::Entry(entry(has_word).unwrap(), length..length + has_word);
        phrases.push((vec![(0, license)], (has_word as u64) << length));
        length += has_word;
    }
    for (places, compact) in steps {
        let first = places[0] % phrases.len();
        let places = places.iter().take(phrases.len());
        let daughters = places.map(|place| phrases.remove(place % phrases.len())).collect();
        phrases.insert(first.min(phrases.len()), join(daughters, *compact));
    }
    let mut path: Vec<usize> = Vec::new();
    let nodes = join(phrases, false).0.into_iter().enumerate().map(|(index, (depth, license))| {
        path.truncate(depth);
        let mother = path.last().map(|&mother| (mother, 0));
        path.push(index);
        Application { license, mother }
    });
    let word = grammar.analysed().model.vocabulary.word(WordId(0)).to_owned();
    ParseTree::typed(
        &Derivation { nodes: nodes.collect(), cut: Default::default() },
        grammar.analysed(),
        vec![word; length],
    )
}

fn overlap(a: Rectangle, b: Rectangle) -> bool {
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
}

fn holds(outer: Rectangle, inner: Rectangle) -> bool {
    let Rectangle { left, top, right, bottom } = outer;
    left < inner.left && inner.right < right && top < inner.top && inner.bottom < bottom
}

fn check(tree: &ParseTree, sizes: &[(i64, i64)]) -> TreeLayout {
    let size = |node: usize| {
        let (width, lines) = sizes[node % sizes.len()];
        let is_word = matches!(tree.nodes[node].kind, TreeNodeKind::Word(_));
        Size { width, height: METRICS.line * if is_word { 1 } else { lines } }
    };
    let sizes: Vec<_> = (0..tree.nodes.len()).map(size).collect();
    let layout =
        TreeLayout::new(tree, &sizes, Some(&sizes[1..tree.domains.len().max(1)]), &METRICS);
    let label = |(place, size): (&NodePosition, &Size)| Rectangle {
        left: place.x - size.width / 2,
        right: place.x + size.width / 2,
        top: place.top,
        bottom: place.bottom,
    };
    let labels: Vec<_> = layout.nodes.iter().zip(&sizes).map(label).collect();

    let (mut stems, mut bars) = (Vec::new(), Vec::new());
    for (node, place) in layout.nodes.iter().enumerate() {
        let (Some(top), feet) = (place.bar, layout.feet(tree, node)) else { continue };
        let (left, right) = (feet[0].0, feet[feet.len() - 1].0);
        assert!((left..=right).contains(&place.x));
        bars.push((node, Rectangle { left, right: right + 1, top, bottom: top + 1 }));
        stems.extend(
            feet.iter()
                .map(|&(x, bottom)| (node, Rectangle { left: x, right: x + 1, top, bottom })),
        );
    }
    for lines in [&stems, &bars] {
        for (index, &(_, line)) in lines.iter().enumerate() {
            assert!(!labels.iter().any(|&label| overlap(label, line)), "a line crosses a label");
            assert!(!lines[..index].iter().any(|other| overlap(other.1, line)), "two lines merge");
        }
    }
    for &(node, bar) in &bars {
        let passing = stems.iter().filter(|&&(own, stem)| own != node && overlap(stem, bar));
        let mut crossings: Vec<_> = passing.map(|(_, stem)| stem.left).collect();
        crossings.sort_unstable();
        assert_eq!(crossings, layout.nodes[node].crossings);
    }
    for (node, &label) in labels.iter().enumerate() {
        assert!(!labels[..node].iter().any(|&other| overlap(other, label)), "labels overlap");
        assert!(label.left >= 0 && label.right <= layout.size.width && label.top >= 0);
        let around =
            std::iter::successors(Some(tree.nodes[node].domain), |&d| tree.domains[d].around);
        let around: Vec<_> = around.collect();
        for (outline, domain) in layout.outlines.iter().zip(1..) {
            assert_eq!(holds(*outline, label), around.contains(&domain));
            assert_eq!(overlap(*outline, label), around.contains(&domain));
        }
    }
    let words = tree
        .nodes
        .iter()
        .zip(&layout.nodes)
        .filter(|(n, _)| matches!(n.kind, TreeNodeKind::Word(_)));
    let mut words: Vec<_> = words.map(|(node, place)| (place.x, node.place)).collect();
    words.sort_unstable();
    assert!(words.is_sorted_by_key(|&(_, place)| place));
    layout
}

fn crossings(layout: &TreeLayout) -> usize {
    layout.nodes.iter().map(|place| place.crossings.len()).sum()
}

#[test]
fn a_bar_passes_over_a_whole_constituent_in_its_gap() {
    let steps = [(vec![1, 1, 1], true), (vec![0, 1], false)];
    assert_eq!(crossings(&check(&tree(&[true; 5], &steps), &[(100, 1)])), 1);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_overlaps_and_outlines_hold_just_their_nodes(
        leaves in prop::collection::vec(prop::bool::weighted(0.85), 1..14),
        steps in prop::collection::vec((prop::collection::vec(0..14_usize, 1..4), any::<bool>()), 0..12),
        sizes in prop::collection::vec((20..900_i64, 1..4_i64), 1..9),
    ) {
        check(&tree(&leaves, &steps), &sizes);
    }

    #[test]
    fn a_tree_without_gaps_has_no_crossing(
        steps in prop::collection::vec((0..4_usize, 1..4_usize, any::<bool>()), 0..6),
        sizes in prop::collection::vec((20..900_i64, 1..4_i64), 1..9),
    ) {
        let steps: Vec<_> = steps.iter().map(|&(at, count, tight)| (vec![at; count], tight)).collect();
        prop_assert_eq!(crossings(&check(&tree(&[true; 18], &steps), &sizes)), 0);
    }
}
