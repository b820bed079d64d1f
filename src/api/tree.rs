//! One parse.

use std::fmt;

use super::conllu::ConlluAlignment;
use super::unpacked::Unpacked;
use super::{meaning, output};
use crate::base::diagnostic::LineIndex;
use crate::render::Caption;
use crate::render::contrast::contrast;
use crate::{
    BrokenPreference, Count, Document, Format, Grammar, Meaning, MeaningError, Node, OutputError,
    OutputOptions,
};

/// One parse of a sentence. It owns its words and categories.
///
/// Its `Display` is the `discbracket` format: `(s (np (det 0=the) (n 2=dog)) (v 1=barks))`.
/// [`render`](Self::render) gives the other formats.
#[derive(Clone)]
pub struct Tree {
    pub(crate) inner: Unpacked,
    pub(super) grammar: Grammar,
    /// Its number among the parses of its sentence, from 1, and how many there are.
    pub(super) number: usize,
    pub(super) of: Count,
    /// The lines of its sentence, if that was read from CoNLL-U.
    pub(super) alignment: Option<ConlluAlignment>,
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
        let (number, alignment) = (self.number, self.alignment.clone());
        Self { inner: self.inner.domains().into(), grammar, number, of, alignment }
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

    /// The natural logarithm of its weight, which is the product of all its factors.
    ///
    /// It is at most 0, and does not underflow. Parses with the same factors have exactly the
    /// same value, whatever the order of those.
    ///
    /// ```
    /// let text = "start(s)\ns -> \"a\", \"b\"; 1 < 2 else 0.5, weight 0.2";
    /// let grammar = gidlp::Grammar::from_source("toy", text)?;
    /// let tree = grammar.parse("b a")?.try_trees().next().unwrap()?;
    /// assert!((tree.log_weight().exp() - 0.1).abs() < 1e-12);
    /// let broken = tree.broken_preferences().next().unwrap();
    /// assert_eq!((broken.factor(), broken.to_string()), (0.5, r#"prefers "a" before "b""#.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn log_weight(&self) -> f64 {
        self.inner.cost.log_weight()
    }

    /// Each place where it breaks a preference, in the order of the grammar's lines.
    pub fn broken_preferences(&self) -> impl ExactSizeIterator<Item = BrokenPreference<'_>> {
        self.inner.account.violations.iter().map(|breach| BrokenPreference { tree: self, breach })
    }

    /// The term of its root, from the grammar's `means` clauses.
    ///
    /// ```
    /// let source = r#"start(s)
    ///     s -> v, np; means {$1($2)}
    ///     v -> "bark"; means {\x.loud(x)}
    ///     np -> "dogs"; means {$0}"#;
    /// let grammar = gidlp::Grammar::from_source("toy", source)?;
    /// let tree = grammar.parse("dogs bark")?.try_trees().next().unwrap()?;
    /// assert_eq!(tree.meaning()?.to_string(), "loud(dogs)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn meaning(&self) -> Result<Meaning, MeaningError> {
        meaning::of_tree(self)
    }

    /// This tree alone, as a whole file.
    ///
    /// ```
    /// use gidlp::{Format, OutputOptions};
    ///
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"a\"")?;
    /// let tree = grammar.parse("a")?.try_trees().next().unwrap()?;
    /// assert!(tree.render(Format::Svg, &OutputOptions::new())?.ends_with("</svg>\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn render(&self, format: Format, options: &OutputOptions) -> Result<String, OutputError> {
        let mut document = Document::new(format, options);
        Ok(document.begin().to_owned() + &document.add(self, 1)? + &document.end())
    }

    /// The paths of [`OutputOptions::show`] that no category in its picture has, each with one
    /// that may have been meant.
    pub fn missing_paths(&self, options: &OutputOptions) -> Vec<(String, Option<String>)> {
        output::missing_paths(self, options)
    }

    /// "parse 2 of 5, weight 0.3", for above its picture. An only parse without a weight has none.
    pub fn heading(&self) -> Option<String> {
        self.caption(1).heading()
    }

    pub(super) fn caption(&self, sentence: usize) -> Caption {
        let log_weight = self.grammar.has_weights().then(|| self.log_weight());
        Caption { sentence, parse: self.number, count: self.of.to_string(), log_weight }
    }

    /// Whether it is heavier by more than rounding: 0.2 × 0.3 ties with 0.06.
    pub(super) fn outweighs(&self, other: &Tree) -> bool {
        self.log_weight() > other.log_weight() + 1e-9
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
