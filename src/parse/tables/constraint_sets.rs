//! Sets of constraints, as the analysis of their visibility passes them around.

use fixedbitset::FixedBitSet;

/// The most bits in a set of constraints, which bounds the memory for each symbol. In a grammar
/// with more constraints, several share a bit. That only makes edges track more than they need to.
pub(super) const MAX_WIDTH: usize = 2048;

/// A set of constraints. Since constraints may share a bit, it may contain some that were never
/// inserted.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConstraintSet(pub(super) FixedBitSet);

impl ConstraintSet {
    pub fn contains(&self, constraint: u32) -> bool {
        self.0.contains(constraint as usize % MAX_WIDTH)
    }

    pub(super) fn insert(&mut self, constraint: u32) {
        self.0.grow_and_insert(constraint as usize % MAX_WIDTH);
    }

    /// Adds `other`, and tells whether that changed anything.
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        let grows = !other.0.is_subset(&self.0);
        if grows {
            self.0.union_with(&other.0);
        }
        grows
    }
}

/// For some nodes, the constraints whose left side they may match, and those whose right side they
/// may match.
#[derive(Clone, Debug, Default)]
pub(super) struct Sides(pub [ConstraintSet; 2]);

impl Sides {
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        self.0[0].absorb(&other.0[0]) | self.0[1].absorb(&other.0[1])
    }

    pub(super) fn touch(&self, set: &ConstraintSet) -> bool {
        self.0.iter().any(|side| !side.0.is_disjoint(&set.0))
    }
}

/// The constraints that are live, and those that are dormant, for the nodes of one symbol or scope.
/// The module `visibility` defines the two terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    pub live: ConstraintSet,
    pub dormant: ConstraintSet,
}

impl Demands {
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        self.live.absorb(&other.live) | self.dormant.absorb(&other.dormant)
    }
}
