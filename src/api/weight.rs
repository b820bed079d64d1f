//! Weights as text, and the preferences that a parse breaks.

use std::fmt;

use crate::parse::tree::Violation;
use crate::render::weight;
use crate::{Place, Tree};

/// A weight in six significant digits, such as `0.25` or `1.5e-400`, given its natural logarithm.
pub fn format_weight(log_weight: f64) -> String {
    weight::weight(log_weight)
}

/// One place where a parse breaks a preference. It displays as `prefers "er" before "das Buch"`.
#[derive(Clone, Copy)]
pub struct BrokenPreference<'t> {
    pub(super) tree: &'t Tree,
    pub(super) breach: &'t Violation,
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
    /// If several pairs in one domain break the preference, its factor applies only once, and this
    /// gives the first pair.
    pub fn sides(&self) -> Vec<&[usize]> {
        self.breach.fault.sides()
    }
}

impl fmt::Display for BrokenPreference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&weight::preference(&self.breach.fault, &self.tree.inner.words))
    }
}

impl fmt::Debug for BrokenPreference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BrokenPreference({self}, {})", self.factor())
    }
}
