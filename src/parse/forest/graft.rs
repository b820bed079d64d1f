//! The readings of words as nodes of a sentence's forest.
//!
//! They are nodes and links like any others, so whatever counts, weighs or walks a forest takes
//! them in. Their nodes come after those of the chart's edges.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{EdgeId, License, Link, LinkSource, NodeKind, Outline, Packed};
use crate::compile::analysis::Symbol;
use crate::grammar::model::Term;
use crate::parse::words::{By, Lattice, Made, Morph, PackedWord, WordAnalysis, WordLink};

/// What the [`LinkSource::Piece`] links of a forest say.
#[derive(Debug, Default)]
pub(super) struct Grafts {
    /// The links inside words. The nodes that they name are numbered as the forest's are.
    word_links: Vec<WordLink>,
    /// By its address, each word that is there and its first node. A word that stands twice in a
    /// sentence has its nodes once.
    words: FxHashMap<usize, (Arc<PackedWord>, u32)>,
}

impl Grafts {
    pub fn clear(&mut self) {
        self.word_links.clear();
        self.words.clear();
    }

    /// The category that a tag gives to the piece `node`.
    fn tag(&self, EdgeId(node): EdgeId) -> Option<Term> {
        let earlier = self.words.values().filter(|word| word.1 <= node);
        let (word, first) = earlier.max_by_key(|word| word.1)?;
        word.tag(node - first)
    }

    pub fn bytes(&self) -> usize {
        self.word_links.len() * size_of::<WordLink>()
    }
}

impl Packed {
    /// Makes the readings of `made` ways to build the passive `edge`. No edge may be added after it.
    pub fn graft(&mut self, edge: EdgeId, made: &Made) {
        let root = self.first_node(&made.readings) + made.root;
        let last = Some((root, 0));
        self.add_cut(edge, WordLink { by: None, earlier: None, last, start: 0, end: 0 });
    }

    /// The forest of a sentence of one word, with a root for each of its entries and classes.
    pub fn of_word(lattice: &Lattice) -> Self {
        let mut forest = Self::default();
        let entries =
            lattice.lexemes.iter().filter(|it| it.size == 1 && it.lexeme.entry().is_some());
        for root in (0..entries.clone().count() + lattice.made.len()).map(|root| root as u32) {
            let root = forest.add_node(Outline::span(0, 1, NodeKind::Passive(Symbol::ANY, root)));
            forest.roots.push(root);
        }
        let mut roots = (0..).map(EdgeId);
        for (entry, root) in entries.zip(&mut roots) {
            forest.add_link(root, LinkSource::Words { lexeme: entry.lexeme, start: 0 });
        }
        lattice.made.iter().zip(roots).for_each(|(made, root)| forest.graft(root, made));
        forest
    }

    /// What a [`LinkSource::Piece`] link says. That of an edge only leads to the word's whole piece.
    #[inline]
    pub fn word_link(&self, number: u32) -> &WordLink {
        &self.grafts.word_links[number as usize]
    }

    /// What licenses the passive `node` if it is built by `link`. The nodes of a walk that uses this
    /// go through [`Derivation::gathering_pieces`](super::Derivation::gathering_pieces).
    pub(super) fn license(&self, node: EdgeId, link: Link) -> License {
        let extent = self.outline(node).extent;
        match link.source() {
            LinkSource::Step { rule, .. } => License::Rule(rule as usize),
            LinkSource::Words { lexeme, start } => {
                let words = start..start + usize::from(extent.count);
                match lexeme.entry() {
                    Some(entry) => License::Entry(entry as usize, words),
                    None => License::Words(words),
                }
            }
            LinkSource::Piece { word_link, .. } => {
                let word_link = self.word_link(word_link);
                let piece =
                    word_link.by.map(|by| Morph { by, mother: None, letters: word_link.letters() });
                let is_tag = matches!(word_link.by, Some(By::Tag(_)));
                let tag = is_tag.then(|| self.grafts.tag(node)).flatten();
                let reading = WordAnalysis { pieces: Vec::from_iter(piece), tag };
                let start = usize::from(extent.start);
                License::Word(Box::new(reading), start..start + usize::from(extent.count))
            }
        }
    }

    /// The node of the daughters or pieces that come before `link`, if there are any, and the
    /// daughter or piece that it adds, with its place in the rule.
    pub(super) fn unfold(&self, link: Link) -> (Option<EdgeId>, Option<(EdgeId, u8)>) {
        match link.source() {
            LinkSource::Words { .. } => (None, None),
            LinkSource::Step { dot, active, daughter, .. } => (
                Some(active).filter(|&active| self.has_links(active)),
                daughter.map(|daughter| (daughter, dot)),
            ),
            LinkSource::Piece { word_link, .. } => {
                let WordLink { earlier, last, .. } = *self.word_link(word_link);
                (earlier.map(EdgeId), last.map(|(last, place)| (EdgeId(last), place)))
            }
        }
    }

    fn first_node(&mut self, word: &Arc<PackedWord>) -> u32 {
        let address = Arc::as_ptr(word).addr();
        if let Some(&(_, first)) = self.grafts.words.get(&address) {
            return first;
        }
        let first = self.stored_count() as u32;
        self.grafts.words.insert(address, (word.clone(), first));
        for (node, word_links) in (first..).zip((0..word.node_count).map(|node| &word.links[node]))
        {
            let clamp = |bytes: u32| u16::try_from(bytes).unwrap_or(u16::MAX);
            let (start, size) =
                (clamp(word_links[0].start), clamp(word_links[0].end - word_links[0].start));
            let kind = word_links[0].by.map_or(NodeKind::Active, |_| NodeKind::Piece(node));
            self.add_node(Outline::span(start.into(), size.into(), kind));
            for word_link in word_links {
                let earlier = word_link.earlier.map(|earlier| first + earlier);
                let last = word_link.last.map(|(last, place)| (first + last, place));
                self.add_cut(EdgeId(node), WordLink { earlier, last, ..*word_link });
            }
        }
        first
    }

    fn add_cut(&mut self, node: EdgeId, word_link: WordLink) {
        let mut parts = word_link.parts().map(EdgeId);
        let parts = [parts.next(), parts.next()];
        self.add_link(
            node,
            LinkSource::Piece { word_link: self.grafts.word_links.len() as u32, parts },
        );
        self.grafts.word_links.push(word_link);
    }
}
