//! Where two parses of one sentence differ.

use std::collections::BTreeSet;

use crate::base::diagnostic::LineIndex;
use crate::base::printable::printable;
use crate::base::source::Location;
use crate::base::wording::excerpt;
use crate::grammar::model::Model;
use crate::parse::tree::{Kind, Tree};

/// The most nodes that are named for each parse.
const MOST_NODES: usize = 4;

/// A node as its size, its words, its rule or entry, and its name.
type Use<'t> = (usize, Vec<usize>, Location, &'t str);

fn uses<'t>(tree: &'t Tree, model: &Model) -> BTreeSet<Use<'t>> {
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
///
/// Each parse comes with its number, and with the model and the lines of its grammar.
pub(crate) fn contrast(
    parses: [(usize, &Tree, &Model); 2],
    lines: [LineIndex; 2],
) -> Option<String> {
    let used = parses.map(|(_, tree, model)| uses(tree, model));
    let mut text = String::new();
    for (side, ((parse, tree, _), lines)) in parses.into_iter().zip(lines).enumerate() {
        let own = used[side].difference(&used[1 - side]);
        for (_, positions, at, name) in own.take(MOST_NODES) {
            let words = excerpt(positions, |position| tree.words[position].as_str());
            let (file, line) = (&lines.sources.file(at.file).name, lines.start(*at).0);
            text += &printable(&format!(
                "only parse {parse} has `{name}` \"{words}\" by {file}:{line}"
            ));
            text.push('\n');
        }
    }
    (!text.is_empty()).then_some(text)
}
