//! The last pass, which picks one derivation. Each phrase has a score from the variants' vote, and
//! the derivation with the highest sum wins. Weights only break ties.

use super::skeleton::SplitVariant;
use super::weigh::CoarseParse;

/// A node of a derivation. Nodes stand in preorder, the daughter with the first word first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecodedNode {
    /// A rule, by its index in the model.
    Rule(u32),
    /// An index into the readings of the word at a position.
    Word { position: usize, reading: usize },
}

/// The logarithm of each weight is multiplied by this before it is added to the scores of the
/// phrases. It is just large enough to break ties.
const WORTH_OF_WEIGHT: f64 = 0.002;

/// The best derivation of one variant in preorder, with its score. `worth` has the score of each
/// item of the forest.
pub(super) fn best(
    parsed: CoarseParse<'_>,
    variant: &SplitVariant,
    worth: &[f32],
) -> Option<(f64, Vec<DecodedNode>)> {
    let of_weight = |weight: f32| WORTH_OF_WEIGHT * f64::from(weight.ln());
    let (CoarseParse { forest, skeleton, .. }, places) = (parsed, parsed.places(variant));
    // Each state's best score comes from a link and a row of its tensor, or else from a reading.
    let mut scores = vec![f64::NEG_INFINITY; places.end()];
    let mut sources = vec![(None, 0); places.end()];
    for leaf in 0..forest.leaves {
        for (index, reading) in parsed.readings(leaf) {
            let Some(state) = variant.states[reading.category as usize] else { continue };
            let at = places.of(leaf as u32).start + state as usize;
            if of_weight(reading.weight) > scores[at] {
                (scores[at], sources[at]) = (of_weight(reading.weight), (None, index));
            }
        }
    }
    for link in &forest.links {
        let (tensor, states) = (&variant.tensors[link.rule as usize], places.of(link.mother));
        let (lefts, rights) =
            (places.of(link.left).start, link.right.map(|item| places.of(item).start));
        for (row, &(y, z)) in tensor.pairs.iter().enumerate() {
            let right = rights.map_or(0.0, |rights| scores[rights + z as usize]);
            let below = scores[lefts + y as usize] + right + f64::from(worth[link.mother as usize]);
            for (at, &weight) in states.clone().zip(&tensor.weights[row * states.len()..]) {
                if weight > 0.0 && below > scores[at] && below + of_weight(weight) > scores[at] {
                    (scores[at], sources[at]) = (below + of_weight(weight), (Some(link), row));
                }
            }
        }
    }

    let state = |(root, start): (u32, usize)| {
        Some((root, places.of(root).nth(variant.states[start]? as usize)?))
    };
    let root =
        parsed.roots().filter_map(state).max_by(|a, b| scores[a.1].total_cmp(&scores[b.1]))?;
    let score = Some(scores[root.1]).filter(|score| score.is_finite())?;
    let (mut steps, mut pending) = (Vec::new(), vec![root]);
    while let Some((item, at)) = pending.pop() {
        let (link, row) = sources[at];
        let Some(link) = link else {
            let position = usize::from(forest.items[item as usize].extent[0].0);
            steps.push(DecodedNode::Word { position, reading: row });
            continue;
        };
        let (tensor, states) = (&variant.tensors[link.rule as usize], places.of(item));
        let rule = tensor.rules[row * states.len() + at - states.start];
        steps.push(DecodedNode::Rule(skeleton.fine[rule as usize].origin));
        let (y, z) = tensor.pairs[row];
        pending.extend(link.right.map(|right| (right, places.of(right).start + z as usize)));
        pending.push((link.left, places.of(link.left).start + y as usize));
    }
    Some((score, steps))
}
