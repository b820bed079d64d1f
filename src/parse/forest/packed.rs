//! Every way in which each edge of a chart was built.

use super::costs::Charges;
use super::graft::Grafts;
use crate::compile::analysis::Symbol;
use crate::parse::tables::{Id, Lexeme, ids};

ids! {
    /// A node of a forest: an edge of the chart, by the order of its making, or a piece of a word.
    EdgeId,
}

const NONE: u32 = u32::MAX;
/// Set in the `via` of a link inside a word.
const IN_WORD: u32 = 1 << 31;
/// The most links in a block.
const BLOCK: u32 = 32;

/// Reserves `more` places, so that memory follows the limits.
///
/// An allocator may copy a vector to grow it, and hold it twice meanwhile. So a large one asks at
/// once for all that the default limits allow, which costs nothing until it is used.
#[inline]
pub(crate) fn make_room<T>(vector: &mut Vec<T>, more: usize) {
    #[cold]
    fn grow<T>(vector: &mut Vec<T>, more: usize) {
        let most = ((1500 << 20) / size_of::<T>()).saturating_sub(vector.len());
        if most < more.max(vector.len() / 8) || vector.try_reserve_exact(most).is_err() {
            vector.reserve_exact(more.max(vector.len() / 8));
        }
    }
    if vector.capacity() - vector.len() < more && vector.len() * size_of::<T>() > 1 << 27 {
        grow(vector, more);
    }
}

/// One way to build an edge, in 12 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    /// The active edge that was advanced, or `NONE` over words.
    left: u32,
    /// The daughter or `NONE`; over words, the number of the lexeme.
    right: u32,
    /// The rule and the daughter's index in it; over words, their first position and the lexeme's kind.
    /// Inside a word, `IN_WORD` and the number of the cut.
    via: u32,
}

/// What a [`Link`] says.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    /// An entry, or words in a rule, from a position on.
    Words { lexeme: Lexeme, start: usize },
    /// An active edge with one more daughter, or with no more copies of a repeated one.
    Step { rule: u32, dot: u8, active: EdgeId, daughter: Option<EdgeId> },
    /// A link into a word or inside it: see [`Packed::cut`]. A lone part is the first.
    Piece { cut: u32, parts: [Option<EdgeId>; 2] },
}

impl From<Source> for Link {
    #[inline]
    fn from(source: Source) -> Self {
        match source {
            Source::Words { lexeme: Lexeme::Entry(entry), start } => {
                Self { left: NONE, right: entry, via: (start as u32) << 1 }
            }
            Source::Words { lexeme: Lexeme::Words(symbol), start } => {
                Self { left: NONE, right: symbol.0, via: (start as u32) << 1 | 1 }
            }
            Source::Step { rule, dot, active, daughter } => Self {
                left: active.0,
                right: daughter.map_or(NONE, |id| id.0),
                via: rule << 6 | u32::from(dot),
            },
            Source::Piece { cut, parts } => {
                let [left, right] = parts.map(|part| part.map_or(NONE, |id| id.0));
                Self { left, right, via: IN_WORD | cut }
            }
        }
    }
}

impl Link {
    #[inline]
    pub fn source(self) -> Source {
        let right = EdgeId(self.right).some();
        match self.left {
            _ if self.via & IN_WORD != 0 => {
                Source::Piece { cut: self.via & !IN_WORD, parts: self.parts() }
            }
            NONE => {
                let lexeme = if self.via & 1 == 0 {
                    Lexeme::Entry(self.right)
                } else {
                    Lexeme::Words(Symbol(self.right))
                };
                Source::Words { lexeme, start: self.via as usize >> 1 }
            }
            active => Source::Step {
                rule: self.via >> 6,
                dot: self.via as u8 & 63,
                active: EdgeId(active),
                daughter: right,
            },
        }
    }

    /// The edges that the link is built from.
    #[inline]
    pub(super) fn parts(self) -> [Option<EdgeId>; 2] {
        match self.left {
            NONE => [None, None],
            left => [Some(EdgeId(left)), EdgeId(self.right).some()],
        }
    }
}

/// The newest of some links of a node, and how many there are up to it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    at: u32,
    pub left: u32,
}

impl Cursor {
    /// The cursor without so many links, which leave some in its block.
    pub fn back(self, links: usize) -> Self {
        Self { at: self.at - links as u32, left: self.left - links as u32 }
    }
}

/// Whether a node's n-th link, from 1, is the first of a block.
#[inline]
fn opens_block(n: u32) -> bool {
    n.is_power_of_two() || n.is_multiple_of(BLOCK)
}

/// Adds the block for the link that `cursor` has just counted, and gives its start.
#[inline(never)]
fn open_block(links: &mut Vec<Link>, cursor: Cursor) -> u32 {
    make_room(links, BLOCK as usize + 1);
    if cursor.left > 1 {
        links.push(Link { left: cursor.at, ..Link::default() });
    }
    let start = links.len();
    links.resize(start + cursor.left.min(BLOCK) as usize, Link::default());
    start as u32
}

/// What unpacking needs to know of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outline {
    pub start: u16,
    pub size: u16,
    /// Tells word sets of one start and size apart, whatever order their edges were built in.
    pub digest: u32,
    /// Equal for passive edges of one category.
    pub category: Option<u32>,
}

/// A forest. Its nodes are the chart's edges, and then the pieces of words. An edge without a link
/// has found nothing yet.
///
/// A node's links lie in blocks of growing size, so that counting reads them mostly in a row. Each
/// block but the first has a slot before it that leads to the end of the block before.
#[derive(Debug, Default)]
pub(crate) struct Packed {
    pub(super) cursors: Vec<Cursor>,
    pub(super) outlines: Vec<Outline>,
    links: Vec<Link>,
    pub(super) grafts: Grafts,
    pub(super) charges: Charges,
    /// The passive edges that are whole parses.
    pub roots: Vec<EdgeId>,
}

impl Packed {
    pub fn clear(&mut self) {
        self.cursors.clear();
        self.outlines.clear();
        self.links.clear();
        self.grafts.clear();
        self.charges.clear();
        self.roots.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.cursors.is_empty()
    }

    pub fn bytes(&self) -> usize {
        // Counting takes 17 more bytes a node.
        self.links.len() * size_of::<Link>()
            + self.grafts.bytes()
            + self.charges.bytes()
            + self.cursors.len() * (size_of::<Cursor>() + size_of::<Outline>() + 17)
    }

    /// All nodes, most of them after their parts, if the links far outnumber them; otherwise none.
    ///
    /// In such a forest, reading the links as they lie pays for the nodes that no root needs.
    pub(super) fn dense_order(&self) -> impl Iterator<Item = EdgeId> {
        let is_dense = !self.roots.is_empty() && self.links.len() > 12 * self.cursors.len();
        let (edges, nodes) =
            if is_dense { (self.edge_count(), self.cursors.len()) } else { (0, 0) };
        (edges..nodes).chain(0..edges).map(EdgeId::new)
    }

    /// Adds a node over `size` words from `start` on. An active edge has no category.
    #[inline]
    pub fn add_node(&mut self, start: usize, size: usize, digest: u32, category: Option<u32>) {
        make_room(&mut self.outlines, 1);
        self.cursors.push(Cursor::default());
        self.outlines.push(Outline { start: start as u16, size: size as u16, digest, category });
    }

    #[inline(always)]
    pub fn add_link(&mut self, node: EdgeId, link: Link) {
        let cursor = &mut self.cursors[node.index()];
        cursor.left += 1;
        cursor.at = match opens_block(cursor.left) {
            true => open_block(&mut self.links, *cursor),
            false => cursor.at + 1,
        };
        self.links[cursor.at as usize] = link;
    }

    #[inline]
    pub(super) fn peek(&self, cursor: Cursor) -> Option<Link> {
        (cursor.left > 0).then(|| self.links[cursor.at as usize])
    }

    /// The cursor without its newest link.
    #[inline]
    pub(super) fn older(&self, Cursor { at, left }: Cursor) -> Cursor {
        let at = match left {
            1 => 0,
            _ if opens_block(left) => self.links[at as usize - 1].left,
            _ => at - 1,
        };
        Cursor { at, left: left - 1 }
    }

    /// The links from the start of the cursor's block up to it, and the cursor without them.
    #[inline]
    pub(super) fn block(&self, Cursor { at, left }: Cursor) -> (&[Link], Cursor) {
        let first = if left < BLOCK { 1 << left.ilog2() } else { left - left % BLOCK };
        let start = at - (left - first);
        (&self.links[start as usize..=at as usize], self.older(Cursor { at: start, left: first }))
    }

    /// The links of `node`, the newest first.
    pub(super) fn links(&self, node: EdgeId) -> impl Iterator<Item = Link> {
        let mut cursor = self.cursors[node.index()];
        std::iter::from_fn(move || {
            let link = self.peek(cursor)?;
            cursor = self.older(cursor);
            Some(link)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_of_two_nodes_stay_apart_across_blocks() {
        let mut packed = Packed::default();
        (0..2).for_each(|_| packed.add_node(0, 0, 0, None));
        let link = |start| Link::from(Source::Words { lexeme: Lexeme::Entry(0), start });
        (0..400).for_each(|n| packed.add_link(EdgeId::new(n % 2), link(n)));
        let odd: Vec<_> = (0..200).rev().map(|n| link(2 * n + 1)).collect();
        assert_eq!(packed.links(EdgeId(1)).collect::<Vec<_>>(), odd);
    }
}
