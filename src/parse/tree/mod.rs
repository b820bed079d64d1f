//! Finished parse trees.
//!
//! A tree may be too deep to recurse on, so its nodes stand in one list, in preorder.

mod build;
pub(crate) mod cuts;
mod discbracket;
mod domains;
pub(crate) mod notation;
pub(crate) mod order;
mod paths;
mod pieces;
mod resolve;
mod values;
mod views;
mod violation;
mod weigh;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gidlp_syntax::term::Term;

pub(crate) use discbracket::write_escaped;
pub(crate) use pieces::Pieces;
pub(crate) use resolve::{CategorySite, Child, Unify, resolve, resolve_reading};
pub(crate) use values::{ValueGraph, ValueId};
pub(crate) use violation::{Constituent, Fault, Violation};
pub(crate) use weigh::Account;

use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::analysis::Groups;
use crate::grammar::model::Model;
use crate::parse::forest::Derivation;
use crate::parse::meaning::Meanings;
use notation::Tags;

/// One parse of a sentence. It owns its words and categories.
///
/// Its `Display` is the `discbracket` format: `(s (np (det 0=the) (n 2=dog)) (v 1=barks))`.
#[derive(Clone)]
pub struct ParseTree {
    pub(crate) words: Vec<String>,
    /// Sisters stand in the order of their first words. Words are nodes too.
    pub(crate) nodes: Vec<Vertex>,
    /// The root domain, then the others that have words, each after the one around it.
    pub(crate) domains: Vec<TreeDomain>,
    pub(crate) values: ValueGraph,
    /// The words that word rules, patterns or tags make.
    pub(crate) readings: Vec<Pieces>,
    pub(crate) account: Account,
    derivation: Arc<Derivation>,
    /// The meaning of each node, if pictures are to show meanings, and else empty.
    formulas: Vec<Option<Term>>,
    /// The position of each word node, in preorder.
    leaves: Vec<usize>,
}

/// A node of a [`ParseTree`], as it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Vertex {
    pub kind: TreeNodeKind,
    /// Its category, which is `None` for a word.
    pub category: Option<ValueId>,
    pub mother: Option<usize>,
    /// The node of the derivation that this one comes from.
    origin: Option<usize>,
    /// The innermost domain around it.
    pub domain: usize,
    /// Where it stands in the sentence, for sorting sisters. It is `2 * n + 1` if its first word is
    /// word `n`. A node without words has `2 * n` if it is shown just before word `n`.
    pub place: usize,
    /// One past the last node under it.
    pub end: usize,
    /// The words under it, as a range of `ParseTree::leaves`.
    leaves: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TreeNodeKind {
    /// The rule with this index in the model.
    Rule(usize),
    /// The entry with this index in the model.
    Entry(usize),
    /// A word that word rules, a pattern or a tag make, by its index in `ParseTree::readings`. Like an
    /// entry, it stands over that word alone.
    Reading(usize),
    /// The word at this position.
    Word(usize),
    /// The root over the fragments of a rejected sentence.
    Fragments,
    /// In a tree of domains, the domain that is declared here.
    Domain(Location),
    /// Only in output: a piece of a word, or the tag over a word that has none of its own.
    Added,
}

/// A word order domain. If several compactions enclose the same node under its own category, they
/// count as one domain. An entry that is compacted under its own category gets none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TreeDomain {
    pub around: Option<usize>,
    pub category: ValueId,
    /// Whether it holds one node with all under it, and has that node's category.
    pub is_node: bool,
    /// Whether it is the domain of a phrase that `hide` leaves out. Pictures do not draw it.
    pub is_hidden: bool,
    pub words: Range<usize>,
    pub at: Location,
}

impl TreeNodeKind {
    /// Whether it has words or their pieces under it, and no phrase.
    pub fn is_lexical(self) -> bool {
        matches!(self, Self::Entry(_) | Self::Reading(_) | Self::Added)
    }
}

impl Vertex {
    /// A draft of a node. [`ParseTree::arrange`] fills in what is under it.
    fn new(
        kind: TreeNodeKind,
        category: Option<ValueId>,
        mother: Option<usize>,
        place: usize,
    ) -> Self {
        Self { kind, category, mother, origin: None, domain: 0, place, end: 0, leaves: 0..0 }
    }

    /// Whether no word is under it.
    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }
}

impl ParseTree {
    /// The node of the start category.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    pub(crate) fn meanings(&self, model: &Model) -> Meanings {
        Meanings::new(&self.derivation, model, &self.words)
    }

    /// The same tree, whose pictures show the meaning of each node.
    pub(crate) fn with_formulas(mut self, model: &Model) -> Self {
        let meanings = self.meanings(model);
        self.formulas = self.nodes.iter().map(|node| meanings.shown(node.origin?)).collect();
        self
    }

    pub(crate) fn formula(&self, node: usize) -> Option<&Term> {
        self.formulas.get(node)?.as_ref()
    }

    /// Makes a tree of `drafts` by putting them in preorder. The first draft is the root, and the
    /// others may come in any order.
    fn arrange(
        words: Vec<String>,
        drafts: &[Vertex],
        domains: Vec<TreeDomain>,
        values: ValueGraph,
        derivation: Arc<Derivation>,
    ) -> Self {
        let mut sorted: Vec<usize> = (0..drafts.len()).collect();
        sorted.sort_dyn_by_key(|&draft| drafts[draft].place);
        let links = sorted.iter().filter_map(|&draft| Some((drafts[draft].mother?, draft)));
        let daughters = Groups::new(drafts.len(), links);
        let (mut nodes, mut leaves) = (Vec::with_capacity(drafts.len()), Vec::new());
        let mut pending = vec![(0, None)];
        while let Some((draft, mother)) = pending.pop() {
            let (index, before) = (nodes.len(), leaves.len());
            if let TreeNodeKind::Word(position) = drafts[draft].kind {
                leaves.push(position);
            }
            let leaves = before..leaves.len();
            nodes.push(Vertex { mother, end: index + 1, leaves, ..drafts[draft] });
            pending.extend(daughters[draft].iter().rev().map(|&child| (child, Some(index))));
        }
        for index in (0..nodes.len()).rev() {
            let (end, last_leaf) = (nodes[index].end, nodes[index].leaves.end);
            if let Some(mother) = nodes[index].mother.map(|mother| &mut nodes[mother]) {
                mother.end = mother.end.max(end);
                mother.leaves.end = mother.leaves.end.max(last_leaf);
            }
        }
        Self {
            words,
            nodes,
            domains,
            values,
            readings: Vec::new(),
            account: Account::default(),
            leaves,
            derivation,
            formulas: Vec::new(),
        }
    }

    /// The nodes just under `node`, words among them.
    pub(crate) fn daughters(&self, node: usize) -> impl Iterator<Item = usize> {
        let inside = move |next: &usize| *next < self.nodes[node].end;
        let first = Some(node + 1).filter(inside);
        std::iter::successors(first, move |&child| Some(self.nodes[child].end).filter(inside))
    }

    /// The positions of the words under `node`, in order.
    pub(crate) fn positions(&self, node: usize) -> Vec<usize> {
        let mut positions = self.leaves[self.nodes[node].leaves.clone()].to_vec();
        positions.sort_dyn();
        positions
    }

    /// The name of the type of `node`, or the word that it is.
    pub(crate) fn name(&self, node: usize) -> &str {
        match self.nodes[node] {
            Vertex { kind: TreeNodeKind::Word(position), .. } => &self.words[position],
            Vertex { category, .. } => category.map_or("_", |value| self.values.name(value)),
        }
    }
}

impl fmt::Debug for ParseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}

/// A phrase or a lexical entry in a [`Tree`](crate::Tree).
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t ParseTree,
    index: usize,
}

impl<'t> Node<'t> {
    /// The name of its category's type: `np` for `np[case: acc]`, and `_` if it has none.
    pub fn name(self) -> &'t str {
        self.tree.name(self.index)
    }

    /// Its category in the finished parse, in the notation of grammars: `np[case: acc]`.
    ///
    /// Parts that it shares within itself are the variables `?1`, `?2` and so on.
    pub fn category(self) -> String {
        let category = self.tree.nodes[self.index].category;
        let tokens = category.map(|value| Tags::new(&self.tree.values, &[value]).tokens(value));
        notation::grammar_text(&tokens.unwrap_or_default())
    }

    /// Its daughters, in the order of their first words. An entry has none, and a word that stands
    /// in a rule is only among the [`words`](Self::words).
    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        let Self { tree, index } = self;
        let nodes = tree.daughters(index).filter(|&child| tree.nodes[child].category.is_some());
        nodes.map(move |index| Node { tree, index })
    }

    /// Its yield: each word under it with its position from 0, in the order of the sentence.
    pub fn words(self) -> impl Iterator<Item = (usize, &'t str)> {
        let positions = self.tree.positions(self.index).into_iter();
        positions.map(move |position| (position, self.tree.words[position].as_str()))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Node({} {:?})", self.name(), self.tree.positions(self.index))
    }
}
