//! Orders the leaves of a tree from left to right, together with the *walls* of its domains, which
//! are the sides of their outlines.

use crate::base::sort::SortDyn;
use crate::compile::analysis::Groups;
use crate::parse::tree::ParseTree;

/// Leaf `n` stands in column `2 * n`, and the space after it is column `2 * n + 1`. The *rank* of a
/// column or a wall is its position when columns and walls are counted together from the left.
pub(super) struct Columns {
    /// The rank of each column.
    pub ranks: Vec<usize>,
    /// For each node, the first and the last column of its leaves.
    pub spans: Vec<(usize, usize)>,
    pub domains: Vec<Walls>,
}

/// The left and the right wall of a domain.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Walls {
    pub ranks: (usize, usize),
    /// The first and the last column between them.
    pub span: (usize, usize),
}

#[derive(Clone, Copy)]
enum Visit {
    Leaf(usize),
    Open(usize),
    Close(usize),
}

impl Columns {
    /// Walks the tree of domains, so that an empty leaf stands inside exactly the domains that
    /// contain it.
    pub fn new(tree: &ParseTree) -> Self {
        let leaves = tree.nodes.iter().enumerate().filter(|(index, node)| node.end == index + 1);
        let leaves = leaves.map(|(index, node)| (node.place, node.domain, Visit::Leaf(index)));
        let domains = tree.domains.iter().enumerate().filter_map(|(index, domain)| {
            Some((2 * domain.words.start + 1, domain.around?, Visit::Open(index)))
        });
        let mut elements: Vec<_> = leaves.chain(domains).collect();
        elements.sort_dyn_by_key(|&(place, ..)| place);
        let elements = elements.iter().map(|&(_, domain, step)| (domain, step));
        let elements = Groups::new(tree.domains.len(), elements);

        let mut columns = Self {
            ranks: Vec::new(),
            spans: vec![(usize::MAX, 0); tree.nodes.len()],
            domains: vec![Walls::default(); tree.domains.len()],
        };
        let (mut steps, mut rank) = (vec![Visit::Open(0)], 0);
        while let Some(step) = steps.pop() {
            if columns.ranks.len() % 2 == 1 && !matches!(step, Visit::Close(_)) {
                columns.ranks.push(rank);
                rank += 1;
            }
            let next = columns.ranks.len();
            match step {
                Visit::Leaf(node) => {
                    columns.spans[node] = (next, next);
                    columns.ranks.push(rank);
                }
                Visit::Open(domain) => {
                    columns.domains[domain] = Walls { ranks: (rank, rank), span: (next, next) };
                    steps.push(Visit::Close(domain));
                    steps.extend(elements[domain].iter().rev());
                }
                Visit::Close(domain) => {
                    let walls = &mut columns.domains[domain];
                    (walls.ranks.1, walls.span.1) = (rank, next - 1);
                }
            }
            rank += 1;
        }
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            let (first, last) = columns.spans[index];
            if let Some(span) = node.mother.map(|mother| &mut columns.spans[mother]) {
                *span = (span.0.min(first), span.1.max(last));
            }
        }
        columns
    }
}
