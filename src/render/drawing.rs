//! Draws a tree as a [`Scene`], for SVG and LaTeX.

use gidlp_syntax::term::Term;

use super::labels::Labels;
use super::layout::{Size, TreeLayout};
use super::matrix::typeset;
use super::scene::{BREAK, DrawnNode, Font, LINE, METRICS, Mark, Measure, Scene, Text, text_width};
use super::{Caption, EMPTY, formula};
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// The picture of `tree`, with its caption above it.
pub(super) fn draw(tree: &ParseTree, caption: &Caption, measure: Measure) -> Scene {
    let tree = &*tree.without_hidden_domains();
    let labels = Labels::new(tree, true);
    let nodes = labels.nodes.iter().enumerate().map(|(node, tokens)| match tree.nodes[node].kind {
        TreeNodeKind::Word(_) => Scene::of_text(Text::new(tree.name(node), Font::Italic, measure)),
        _ => with_meaning(typeset(tokens, measure), tree.formula(node)),
    });
    let nodes: Vec<_> = nodes.collect();
    let domains: Vec<_> = labels.domains.iter().map(|tokens| typeset(tokens, measure)).collect();
    let sizes = |scenes: &[Scene]| scenes.iter().map(|scene| scene.size).collect::<Vec<_>>();
    let layout = TreeLayout::new(tree, &sizes(&nodes), Some(&sizes(&domains)), &METRICS);

    let marks = layout.outlines.iter().copied().map(Mark::Outline).collect();
    let mut scene = Scene { size: layout.size, marks, nodes: Vec::new() };
    for (node, label) in nodes.into_iter().enumerate() {
        let first = scene.marks.len();
        branch(&mut scene, tree, &layout, node);
        let label = scene.insert(label, layout.nodes[node].x, layout.nodes[node].top);
        scene.nodes.push(DrawnNode { marks: first..scene.marks.len(), label });
    }
    for (outline, label) in layout.outlines.iter().zip(domains) {
        let top = outline.bottom - METRICS.padding / 2 - label.size.height;
        scene.insert(label, (outline.left + outline.right) / 2, top);
    }
    let empty = |x| Text::new(EMPTY, Font::Roman, measure).centred_at(x, layout.words + LINE / 2);
    scene.marks.extend(layout.empty_places(tree).map(empty));
    scene.framed(caption.heading().map(|heading| Text::new(&heading, Font::Small, measure)))
}

/// `label` with a meaning under it.
fn with_meaning(label: Scene, term: Option<&Term>) -> Scene {
    let Some(term) = term else { return label };
    let text = Text::new(&formula::plain(term), Font::Roman, text_width);
    let below = Scene::of_text(Text { term: Some(term.clone()), ..text });
    let (width, top) = (label.size.width.max(below.size.width), label.size.height);
    let mut both = Scene { size: Size { width, height: top + LINE }, ..Scene::default() };
    both.insert(label, width / 2, 0);
    both.insert(below, width / 2, top);
    both
}

/// Draws the lines from `node` to its daughters.
fn branch(scene: &mut Scene, tree: &ParseTree, layout: &TreeLayout, node: usize) {
    let place = &layout.nodes[node];
    let Some(bar) = place.bar else { return };
    let mut line = |points| scene.marks.push(Mark::Line(points));
    match layout.feet(tree, node)[..] {
        [first, ref middle @ .., last] => {
            line(vec![(place.x, place.bottom), (place.x, bar)]);
            middle.iter().for_each(|&foot| line(vec![(foot.0, bar), foot]));
            let mut points = vec![first, (first.0, bar)];
            for &x in &place.crossings {
                points.push((x - BREAK, bar));
                line(std::mem::replace(&mut points, vec![(x + BREAK, bar)]));
            }
            points.extend([(last.0, bar), last]);
            line(points);
        }
        [only] => line(vec![(place.x, place.bottom), only]),
        [] => {}
    }
}
