//! One parse.

use std::fmt;

use super::unpacked::Unpacked;
use crate::base::diagnostic::LineIndex;
use crate::render::contrast::contrast;
use crate::{Count, Grammar, Node};

/// One parse of a sentence. It owns its words and categories.
///
/// Its `Display` is the `discbracket` format: `(s (np (det 0=the) (n 2=dog)) (v 1=barks))`.
/// [`render`](Self::render) gives the other formats.
#[derive(Clone)]
pub struct Tree {
    pub(crate) inner: Unpacked,
    pub(super) grammar: Grammar,
    /// Among the parses of its sentence, from 1.
    pub(super) number: usize,
    pub(super) of: Count,
}

impl Tree {
    /// The node of the start category.
    pub fn root(&self) -> Node<'_> {
        self.inner.root()
    }

    /// The tree of word order domains. Each domain has under it the domains, entries and words
    /// that stand in it; phrases that are not compacted, and empty entries, are left out.
    pub fn domains(&self) -> Tree {
        let (grammar, of) = (self.grammar.clone(), self.of.clone());
        Self { inner: self.inner.domains().into(), grammar, number: self.number, of }
    }

    /// How it differs from another parse of its sentence: a line for each of the smallest nodes
    /// that only one of the two has. It is `None` if they have the same nodes.
    pub fn contrast(&self, other: &Tree) -> Option<String> {
        let trees = [self, other].map(|it| (it.number, &*it.inner, &it.grammar.analysed().model));
        contrast(trees, [self, other].map(|it| LineIndex::new(it.grammar.sources())))
    }

    /// About how many bytes it holds.
    pub fn memory_usage(&self) -> usize {
        200 * self.inner.size()
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}
