//! Where two parses of one sentence differ.

use std::collections::BTreeSet;

use crate::base::diagnostic::LineIndex;
use crate::base::printable::printable;
use crate::base::source::Location;
use crate::base::wording::excerpt;
use crate::grammar::model::Model;
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// Only this many nodes are named for each parse. The larger ones mostly follow from the smaller.
const MOST_NODES: usize = 4;

/// What identifies a node across parses: the size of its yield, the yield, its rule or entry, and
/// its name. The size comes first so that small nodes sort first. A piece of a word has size 0, and
/// also the range of its letters.
type NodeKey<'t> = (usize, Vec<usize>, Location, &'t str, Option<(usize, usize)>);

fn uses<'t>(tree: &'t ParseTree, model: &Model) -> BTreeSet<NodeKey<'t>> {
    let of = |node: usize| {
        let at = match tree.nodes[node].kind {
            TreeNodeKind::Rule(rule) => model.rules[rule].at.0,
            TreeNodeKind::Entry(entry) => model.entries[entry].at.0,
            TreeNodeKind::Reading(n) => tree.readings[n].reading.by().statement(model)?.at.0,
            TreeNodeKind::Word(_)
            | TreeNodeKind::Domain(_)
            | TreeNodeKind::Fragments
            | TreeNodeKind::Added => return None,
        };
        let positions = tree.positions(node);
        Some((positions.len(), positions, at, tree.name(node), None))
    };
    let pieces = tree.readings.iter().flat_map(|word| {
        let pieces = word.reading.pieces.iter().zip(&word.categories).skip(1);
        pieces.filter_map(|(piece, &category)| {
            let (at, letters) = (piece.by.statement(model)?.at.0, &piece.letters);
            let name = tree.values.name(category);
            Some((0, vec![word.position], at, name, Some((letters.start, letters.end))))
        })
    });
    (0..tree.nodes.len()).filter_map(of).chain(pieces).collect()
}

/// A line for each of the smallest nodes that only one of two parses has. It is `None` if the
/// parses have the same nodes and only arrange them differently.
///
/// Each parse comes with its number, and with the model and the lines of its grammar.
pub(crate) fn contrast(
    parses: [(usize, &ParseTree, &Model); 2],
    lines: [LineIndex; 2],
) -> Option<String> {
    let used = parses.map(|(_, tree, model)| uses(tree, model));
    let mut text = String::new();
    for (side, ((parse, tree, _), lines)) in parses.into_iter().zip(lines).enumerate() {
        let own = used[side].difference(&used[1 - side]);
        for (_, positions, at, name, letters) in own.take(MOST_NODES) {
            let words = excerpt(positions, |position| tree.words[position].as_str());
            let words = match *letters {
                Some((start, end)) => {
                    format!("{}\" in \"{words}", &tree.words[positions[0]][start..end])
                }
                None => words,
            };
            let (file, line) = (&lines.sources.file(at.file).name, lines.start(*at).0);
            text += &printable(&format!(
                "only parse {parse} has `{name}` \"{words}\" by {file}:{line}"
            ));
            text.push('\n');
        }
    }
    (!text.is_empty()).then_some(text)
}
