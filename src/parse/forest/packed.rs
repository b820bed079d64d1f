//! The packed forest: every way in which each edge of a chart was built.

use super::costs::Charges;
use super::graft::Grafts;
use crate::compile::analysis::Symbol;
use crate::grammar::precedence::Extent;
use crate::parse::tables::{Cost, Id, LexicalItem, ids};
use std::panic::{RefUnwindSafe, UnwindSafe};

ids! {
    /// A node of a forest: an edge of the chart, or a piece of a word.
    EdgeId,
}

const NONE: u32 = u32::MAX;
/// This bit is set in the `via` of a link inside a word.
const IN_WORD: u32 = 1 << 31;

/// Reserves `more` places in a vector that may grow as far as the limit on memory.
///
/// An allocator may copy a vector to grow it, and holds it twice meanwhile, which could double the
/// peak. So a large vector asks at once for all that the default limit allows. The system only
/// provides the pages that are then used.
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

/// One way to build an edge. It is a [`LinkSource`], packed into 12 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    /// The active edge that was advanced, or `NONE` if the link stands directly over words.
    left: u32,
    /// The daughter or `NONE`. Over words, it is the number of the lexeme.
    right: u32,
    /// The rule and the daughter's index in it. Over words, it is their first position and the
    /// lexeme's kind. Inside a word, it is `IN_WORD` and the number of the link in the word.
    via: u32,
}

/// What a [`Link`] says.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LinkSource {
    /// An entry, or words in a rule, from a position on.
    Words { lexeme: LexicalItem, start: usize },
    /// An active edge takes one more daughter, or else stops taking copies of a repeated one.
    /// `dot` is the index of that daughter in the rule as it is written.
    Step { rule: u32, dot: u8, active: EdgeId, daughter: Option<EdgeId> },
    /// A link into a word or inside it: see [`Packed::word_link`]. A lone part is the first.
    Piece { word_link: u32, parts: [Option<EdgeId>; 2] },
}

impl From<LinkSource> for Link {
    #[inline]
    fn from(source: LinkSource) -> Self {
        match source {
            LinkSource::Words { lexeme: LexicalItem::Entry(entry), start } => {
                Self { left: NONE, right: entry, via: (start as u32) << 1 }
            }
            LinkSource::Words { lexeme: LexicalItem::Words(symbol), start } => {
                Self { left: NONE, right: symbol.0, via: (start as u32) << 1 | 1 }
            }
            LinkSource::Step { rule, dot, active, daughter } => Self {
                left: active.0,
                right: daughter.map_or(NONE, |id| id.0),
                via: rule << 6 | u32::from(dot),
            },
            LinkSource::Piece { word_link, parts } => {
                let [left, right] = parts.map(|part| part.map_or(NONE, |id| id.0));
                Self { left, right, via: IN_WORD | word_link }
            }
        }
    }
}

impl Link {
    #[inline]
    pub fn source(self) -> LinkSource {
        let right = EdgeId(self.right).some();
        match self.left {
            _ if self.via & IN_WORD != 0 => {
                LinkSource::Piece { word_link: self.via & !IN_WORD, parts: self.parts() }
            }
            NONE => {
                let lexeme = if self.via & 1 == 0 {
                    LexicalItem::Entry(self.right)
                } else {
                    LexicalItem::Words(Symbol(self.right))
                };
                LinkSource::Words { lexeme, start: self.via as usize >> 1 }
            }
            active => LinkSource::Step {
                rule: self.via >> 6,
                dot: self.via as u8 & 63,
                active: EdgeId(active),
                daughter: right,
            },
        }
    }

    /// The edges that the link is built from.
    #[inline]
    pub fn parts(self) -> [Option<EdgeId>; 2] {
        match self.left {
            NONE => [None, None],
            left => [Some(EdgeId(left)), EdgeId(self.right).some()],
        }
    }
}

/// What a node of a forest stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeKind {
    /// The first daughters of a rule, or the first pieces of a word rule.
    Active,
    /// One copy or more of a repeated daughter. Each of its links has the copy that starts first
    /// as its daughter, and the other copies as its active edge.
    Copies,
    /// A phrase or a word, with its symbol and the number of its feature structure.
    Passive(Symbol, u32),
    /// A finished piece of a word, with a number of its own.
    Piece(u32),
}

/// What unpacking needs to know of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    /// For a piece, this counts the bytes of its word.
    pub extent: Extent,
    pub gaps: u16,
    /// A hash of the word set. It orders sets of one start and size in the same way on every run.
    pub digest: u32,
    pub kind: NodeKind,
}

impl Outline {
    /// The outline of a node that has no gap.
    pub fn span(start: usize, size: usize, kind: NodeKind) -> Self {
        let (start, count) = (start as u16, size as u16);
        let extent = Extent { start, end: start.saturating_add(count), count };
        Self { extent, gaps: 0, digest: 0, kind }
    }

    pub fn is_passive(&self) -> bool {
        matches!(self.kind, NodeKind::Passive(..))
    }
}

/// The edges of a chart that has stored no links, and finds them again when they are asked for.
///
/// Its edges are numbered after the nodes that the forest stores.
pub(crate) trait ChartView:
    Send + Sync + std::fmt::Debug + UnwindSafe + RefUnwindSafe
{
    fn edge_count(&self) -> usize;
    fn outline(&self, edge: EdgeId) -> Outline;
    /// The positions of the edge's words, as bits.
    fn words(&self, edge: EdgeId) -> u64;
    /// The cost of the edge's best derivation.
    fn least_cost(&self, edge: EdgeId) -> Cost;
    /// The stored node that has the edge's entries and readings, if it is a word.
    fn as_word(&self, edge: EdgeId) -> Option<EdgeId>;
    /// The links by which rules build the edge, each with its own cost.
    fn links(&self, edge: EdgeId) -> Vec<(Link, Cost)>;
    fn bytes(&self) -> usize;
}

/// A place in the list of a node's stored links.
pub(super) type Cursor = u32;

/// A forest. It stores some nodes with their links, and may see more through a [`ChartView`].
///
/// A stored node without a link is an active edge that has found nothing yet.
#[derive(Debug, Default)]
pub(crate) struct Packed {
    outlines: Vec<Outline>,
    /// For each stored node, the place of its newest link.
    newest: Vec<Cursor>,
    /// Each link, with the place of the next older link of its node.
    links: Vec<(Link, Cursor)>,
    pub view: Option<Box<dyn ChartView>>,
    pub(super) grafts: Grafts,
    pub(super) charges: Charges,
    /// The passive edges that are whole parses.
    pub roots: Vec<EdgeId>,
    /// Whether an append has cut a list in several ways, so that parses may have the same nodes.
    pub has_cuts: bool,
}

impl Packed {
    pub fn clear(&mut self) {
        self.outlines.clear();
        self.newest.clear();
        self.links.clear();
        self.view = None;
        self.grafts.clear();
        self.charges.clear();
        self.roots.clear();
        self.has_cuts = false;
    }

    pub fn is_empty(&self) -> bool {
        self.outlines.is_empty()
    }

    pub fn bytes(&self) -> usize {
        // Counting takes 17 more bytes for each node.
        self.links.len() * size_of::<(Link, Cursor)>()
            + self.outlines.len() * (size_of::<Cursor>() + size_of::<Outline>() + 17)
            + self.view.as_ref().map_or(0, |view| view.bytes())
            + self.grafts.bytes()
            + self.charges.bytes()
    }

    pub fn stored_count(&self) -> usize {
        self.outlines.len()
    }

    pub(super) fn node_count(&self) -> usize {
        self.stored_count() + self.view.as_ref().map_or(0, |view| view.edge_count())
    }

    #[inline]
    pub fn add_node(&mut self, outline: Outline) -> EdgeId {
        make_room(&mut self.outlines, 1);
        self.outlines.push(outline);
        self.newest.push(NONE);
        EdgeId::new(self.outlines.len() - 1)
    }

    #[inline(always)]
    pub fn add_link(&mut self, node: EdgeId, source: LinkSource) {
        let older = std::mem::replace(&mut self.newest[node.index()], self.links.len() as u32);
        make_room(&mut self.links, 1);
        self.links.push((source.into(), older));
    }

    /// The view that has `node`, unless that is stored.
    #[inline]
    pub(super) fn view_of(&self, node: EdgeId) -> Option<&dyn ChartView> {
        self.view.as_deref().filter(|_| node.index() >= self.stored_count())
    }

    #[inline]
    pub fn outline(&self, node: EdgeId) -> Outline {
        self.view_of(node).map_or_else(|| self.outlines[node.index()], |view| view.outline(node))
    }

    /// Whether `node` has found anything: a word, a daughter, or that a daughter is absent.
    pub(super) fn has_links(&self, node: EdgeId) -> bool {
        self.newest.get(node.index()) != Some(&NONE)
    }

    /// The place of the newest link of a stored node.
    #[inline]
    pub(super) fn cursor(&self, node: EdgeId) -> Cursor {
        self.newest[node.index()]
    }

    /// The link at `cursor` and the place of the next older one, unless the list has ended.
    #[inline]
    pub(super) fn at(&self, cursor: Cursor) -> Option<(Link, Cursor)> {
        self.links.get(cursor as usize).copied()
    }

    /// `node` if it is stored, and the stored node of the word if it is a word's edge in a view.
    pub fn stored(&self, node: EdgeId) -> Option<EdgeId> {
        self.view_of(node).map_or(Some(node), |view| view.as_word(node))
    }

    /// The stored links of `node`, the newest first.
    pub(super) fn stored_links(&self, node: EdgeId) -> impl Iterator<Item = Link> {
        let first = self.stored(node).and_then(|node| self.at(self.cursor(node)));
        std::iter::successors(first, |&(_, older)| self.at(older)).map(|(link, _)| link)
    }

    /// All links of `node`. For an edge of a view, each call searches the chart anew.
    pub(super) fn links(&self, node: EdgeId) -> impl Iterator<Item = Link> {
        let found = self.view_of(node).map(|view| view.links(node)).unwrap_or_default();
        self.stored_links(node).chain(found.into_iter().map(|(link, _)| link))
    }
}
