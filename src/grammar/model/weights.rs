//! Weights and preferences. They rank parses, and never rule one out.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Constraint;
use crate::base::source::Origin;

/// A number above 0 and at most 1, by which the weight of a parse is multiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Factor(f64);

impl Factor {
    pub const ONE: Self = Self(1.0);

    /// `None` unless `value` is above 0 and at most 1.
    pub fn new(value: f64) -> Option<Self> {
        (value > 0.0 && value <= 1.0).then_some(Self(value))
    }

    pub fn get(self) -> f64 {
        self.0
    }
}

impl Default for Factor {
    fn default() -> Self {
        Self::ONE
    }
}

impl Eq for Factor {}

impl Ord for Factor {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Factor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// The shortest text that reads back as the same number.
impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 1e-4 { write!(f, "{:e}", self.0) } else { write!(f, "{}", self.0) }
    }
}

/// `a < b else F`: between two tokens or two descriptions, never one of each.
///
/// No list of the model holds one twice, even with other variable names. Where several lists
/// meet in one domain, equal preferences count once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Preference {
    pub constraint: Constraint,
    pub factor: Factor,
}

/// `gaps N else F`
#[derive(Clone, Copy, Debug)]
pub(crate) struct PreferredGaps {
    /// How many gaps a node may have at no cost.
    pub most: u32,
    /// The weight is multiplied by this once for each further gap.
    pub factor: Factor,
    pub at: Origin,
}
