//! Where two parses of one sentence differ.

use std::collections::BTreeSet;

use crate::base::diagnostic::LineIndex;
use crate::base::printable::printable;
use crate::base::source::Location;
use crate::base::wording::excerpt;
use crate::parse::tree::Kind;
use crate::{Grammar, Tree};

/// The most nodes that are named for each parse.
const MOST_NODES: usize = 4;

/// A node as its size, its words, its rule or entry, and its name.
type Use<'t> = (usize, Vec<usize>, Location, &'t str);

fn uses<'t>(tree: &'t Tree, grammar: &Grammar) -> BTreeSet<Use<'t>> {
    let model = &grammar.analysed().model;
    let of = |node: usize| {
        let at = match tree.nodes[node].kind {
            Kind::Rule(rule) => model.rules[rule].at.0,
            Kind::Entry(entry) => model.entries[entry].at.0,
            Kind::Word(_) | Kind::Domain(_) => return None,
        };
        let positions = tree.positions(node);
        Some((positions.len(), positions, at, tree.name(node)))
    };
    (0..tree.nodes.len()).filter_map(of).collect()
}

/// A line for each of the smallest nodes that only one of the two has. There is none if the two
/// just put the same nodes in different places.
pub(super) fn contrast(
    trees: [&Tree; 2],
    numbers: [usize; 2],
    grammar: &Grammar,
    lines: &LineIndex,
) -> Option<String> {
    let [first, second] = trees.map(|tree| uses(tree, grammar));
    let mut text = String::new();
    for (parse, own) in
        numbers.into_iter().zip([first.difference(&second), second.difference(&first)])
    {
        for (_, positions, at, name) in own.take(MOST_NODES) {
            let words = excerpt(positions, |position| trees[0].words[position].as_str());
            let (file, line) = (&lines.sources.file(at.file).name, lines.start(*at).0);
            text += &printable(&format!(
                "only parse {parse} has `{name}` \"{words}\" by {file}:{line}"
            ));
            text.push('\n');
        }
    }
    (!text.is_empty()).then_some(text)
}
