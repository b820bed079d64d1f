//! Finds *markers*: dependents that signal the relation of their phrase, as a conjunction signals a
//! conjunct.
//!
//! A marker becomes a daughter in the rule for that relation, as in `conj -> NOUN-phrase, cc`, and
//! not in the rule for its head.

use std::collections::BTreeMap;

use crate::base::sort::SortDyn;
use crate::tools::learn::counts::Counts;
use crate::tools::learn::readable::kinds::{self, Kinds};
use crate::tools::treebank::Gold;

/// The most kinds of markers in all relations together. Each costs a rule.
const MOST_MARKERS: usize = 12;
/// A marker must raise the log-likelihood of the treebank by this much, so that it is no accident.
const LEAST_GAIN: f64 = 10.0;

/// For each word of each tree, the position of the dependent that marks its phrase.
pub(super) fn markers(trees: &[Gold], kinds: &Kinds<'_>) -> Vec<Vec<Option<usize>>> {
    let (mut heads, mut phrases) = (Counts::default(), Counts::default());
    let (mut anywhere, mut marked) = (Counts::default(), Counts::default());
    let mut candidates = Vec::new();
    for tree in trees {
        let relation = |at: usize| &tree.phrases[tree.words[at].mother].label;
        let mut own = vec![Vec::new(); tree.words.len()];
        for (at, edges) in outermost(tree).into_iter().enumerate() {
            let head = heads.add((tree.words[at].tag.clone(), kinds.of(&tree.words[at])));
            let phrase = phrases.add((head, relation(at)));
            for edge in edges.into_iter().flatten() {
                let marker = anywhere.add((head, relation(edge), edge < at));
                own[at].push((marked.add((phrase, marker)), edge));
            }
        }
        candidates.push(own);
    }

    // The gain in log-likelihood if the marker depends on the relation, and not only on the head.
    let gain = |(&(phrase, marker), count): (&(usize, usize), usize)| {
        let (here, all) =
            (phrases.counts[phrase] as f64, heads.counts[phrases.items[phrase].0] as f64);
        let (count, expected) = (count as f64, anywhere.counts[marker] as f64 * here / all);
        let rest = if here > count {
            (here - count) * ((here - count) / (here - expected)).ln()
        } else {
            0.0
        };
        if count > expected { count * (count / expected).ln() + rest } else { 0.0 }
    };
    let mut gains: Vec<_> =
        marked.iter().map(gain).enumerate().filter(|it| it.1 >= LEAST_GAIN).collect();
    gains.sort_dyn_by(|a, b| b.1.total_cmp(&a.1));
    let ranks: BTreeMap<_, _> =
        gains.iter().take(MOST_MARKERS).zip(0..).map(|(it, rank)| (it.0, rank)).collect();
    let best = |edges: Vec<(usize, usize)>| {
        edges
            .into_iter()
            .filter_map(|(pair, edge)| Some((ranks.get(&pair)?, edge)))
            .min()
            .map(|it| it.1)
    };
    candidates.into_iter().map(|words| words.into_iter().map(best).collect()).collect()
}

/// For each word, its leftmost dependent on the left and its rightmost dependent on the right.
fn outermost(tree: &Gold) -> Vec<[Option<usize>; 2]> {
    let mut edges = vec![[None; 2]; tree.words.len()];
    for (at, head) in kinds::heads(tree).into_iter().enumerate() {
        match head {
            Some(head) if at < head => _ = edges[head][0].get_or_insert(at),
            Some(head) => edges[head][1] = Some(at),
            None => {}
        }
    }
    edges
}
