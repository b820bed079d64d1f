//! What a parse weighs, and what it paid for.

use std::fmt;

use crate::parse::tree::{Breach, Wish};
use crate::render::weight;
use crate::{Grammar, Place, Tree};

impl Grammar {
    /// Whether it has a weight or a preference. If not, every parse weighs 1.
    pub fn has_weights(&self) -> bool {
        self.program().weights().is_some()
    }
}

impl Tree {
    /// The natural logarithm of its weight, which is the product of all its factors.
    ///
    /// It is at most 0, and does not underflow. Two parses with the same factors have just the same.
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

    /// Each factor that it pays for a preference, in the order of the grammar's lines.
    pub fn broken_preferences(&self) -> impl ExactSizeIterator<Item = BrokenPreference<'_>> {
        self.inner.account.breaches.iter().map(|breach| BrokenPreference { tree: self, breach })
    }
}

/// A weight in six significant digits, such as `0.25` or `1.5e-400`, given its natural logarithm.
pub fn format_weight(log_weight: f64) -> String {
    weight::weight(log_weight)
}

/// One place where a parse breaks a preference. It displays as `prefers "er" before "das Buch"`.
#[derive(Clone, Copy)]
pub struct BrokenPreference<'t> {
    tree: &'t Tree,
    breach: &'t Breach,
}

impl BrokenPreference<'_> {
    /// What the weight of the parse is multiplied by.
    pub fn factor(&self) -> f64 {
        self.breach.factor.get()
    }

    /// Where the preference is written.
    pub fn place(&self) -> Place {
        Place::new(self.breach.at, self.tree.grammar.sources())
    }

    /// The positions of the words on its two sides, from 0. A bound on gaps has one side.
    ///
    /// Where several pairs in one domain break it, it is paid once, and these are the first.
    pub fn sides(&self) -> Vec<&[usize]> {
        Wish::sides(&self.breach.wish)
    }
}

impl fmt::Display for BrokenPreference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&weight::wish(&self.breach.wish, &self.tree.inner.words))
    }
}

impl fmt::Debug for BrokenPreference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BrokenPreference({self}, {})", self.factor())
    }
}
