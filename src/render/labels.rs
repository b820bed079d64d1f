//! What a picture says at each node.

use crate::base::printable::{columns, is_plain, printable};
use crate::parse::tree::ParseTree;
use crate::parse::tree::notation::{NotationToken, Tags, write_tokens};

pub(super) struct Labels<'t> {
    /// The label of each node. That of a word is a single atom.
    pub nodes: Vec<Vec<NotationToken<'t>>>,
    /// If domains are outlined, the label of each but the root. It is the domain's category, or
    /// empty if a node already shows that.
    pub domains: Vec<Vec<NotationToken<'t>>>,
}

impl<'t> Labels<'t> {
    /// The labels of a whole picture. A tag such as `#1` means the same value in all of them.
    pub fn new(tree: &'t ParseTree, outlined: bool) -> Self {
        let domains = if outlined { &tree.domains[1..] } else { &[] };
        let domains = domains.iter().map(|domain| (!domain.is_node).then_some(domain.category));
        let nodes = tree.nodes.iter().map(|node| node.category);
        let roots: Vec<_> = nodes.clone().chain(domains.clone()).flatten().collect();
        let mut tags = Tags::new(&tree.values, &roots);
        let nodes = nodes.enumerate().map(|(node, category)| match category {
            Some(category) => tags.tokens(category),
            None => vec![NotationToken::Atom(Some(tree.name(node)))],
        });
        let nodes = nodes.collect();
        let domains = domains.map(|category| category.map_or(Vec::new(), |c| tags.tokens(c)));
        Self { nodes, domains: domains.collect() }
    }
}

/// A label on one line: `v[subcat: <#1 np(acc)>, object: #1]`.
pub(super) fn line(tokens: &[NotationToken<'_>]) -> String {
    let text = write_tokens(tokens, ("#", " "), |text, name, _| text.push_str(name));
    if is_plain(&text) { text } else { printable(&text).into_owned() }
}

/// Breaks `text` after commas into lines of at most `width` columns. A line without a comma may be
/// longer.
pub(super) fn wrap(text: &str, width: usize) -> Vec<&str> {
    let (mut lines, mut start, mut end, mut used) = (Vec::new(), 0, 0, 0);
    let (bytes, is_plain) = (text.as_bytes(), is_plain(text));
    let columns = |piece: &str| if is_plain { piece.len() } else { columns(piece) };
    let is_break = |pair: &[u8]| pair == b", ";
    while end < text.len() {
        // Where each byte takes one column, all up to the last break that fits is one piece.
        let rest = &bytes[end..];
        let fitting = rest.get(..=width).filter(|_| is_plain && used == 0);
        let comma = fitting.and_then(|line| line.windows(2).rposition(is_break));
        let comma = comma.or_else(|| rest.windows(2).position(is_break));
        let next = comma.map_or(text.len(), |at| end + at + 2);
        let piece = &text[end..next];
        if used > 0 && used + columns(piece.trim_ascii_end()) > width {
            lines.push(text[start..end].trim_end());
            (start, used) = (end, 0);
        } else {
            (end, used) = (next, used + columns(piece));
        }
    }
    lines.push(&text[start..]);
    lines
}
