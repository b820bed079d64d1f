//! `suspicious-name`: a name that nothing in its place can meet, a slip away from one that can.

mod census;
mod features;
mod places;
mod report;
mod scopes;
mod sightings;
mod slip;
mod suspects;
#[cfg(test)]
mod tests;
mod variables;

use super::{Allowed, Inventory, unused_category};
use crate::base::diagnostic::{Code, Finding};
use crate::base::source::{Location, Places, Sources};
use crate::compile::lower::Lowered;
use crate::grammar::model::TypeId;
use census::Census;
use places::Place;
use scopes::EITHER;
pub(super) use slip::{Letters, Slip};
use suspects::Suspects;

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "Nothing else can meet a name, and it is a slip away from one that something can.",
    text: "\
Names need no declaration, so a misspelt one is a new value, type, feature or domain category, and
silently matches nothing. A slip is one letter, upper for lower case, a missing hyphen, another
number of arguments, or a variable without its `?`. Names that only a digit tells apart, such as
`1sg` and `2sg`, are never taken for one. If a value is meant, declare it, as in `type pret < tense`.",
    example: "start(s)\ns -> np[case: nom], v\nnp[case: nom] -> \"she\"\nnp[case: nmo] -> \"he\"\nv -> \"sings\"\n",
    repair: "start(s)\ns -> np[case: nom], v\nnp[case: nom] -> \"she\"\nnp[case: nom] -> \"he\"\nv -> \"sings\"\n",
};

/// What the later lints must make allowance for.
#[derive(Debug, Default)]
pub(super) struct Slips {
    /// The misspelt types, each with a statement that has it.
    pub misspelt: Vec<(Location, TypeId)>,
    /// The misspelt categories, and those that they were meant to be.
    pub meant: Vec<TypeId>,
    /// A `type` statement has a slip, so its types lack a relative.
    pub types_misspelt: bool,
    /// The types of the values that can become daughters, by a splice or a variable. `None` if a
    /// daughter may be of any type.
    pub passed: Option<Vec<TypeId>>,
}

/// The findings so far. A slip takes the place of those that it causes.
struct Review<'r> {
    lowered: &'r Lowered,
    inventory: &'r Inventory,
    allowed: &'r Allowed,
    broken: Places,
    /// Which types the start category leads to, once that is needed.
    reached: std::cell::OnceCell<Vec<bool>>,
    earlier: &'r mut Vec<Finding>,
    found: Vec<Finding>,
    slips: Slips,
}

impl Review<'_> {
    /// Whether a warning may be raised here.
    fn is_open(&self, at: Location) -> bool {
        !self.broken.cover(at) && !self.allowed.silences(Code::SuspiciousName, at)
    }

    /// Whether a statement that was dropped has the name, and might have met it.
    fn is_in_broken(&self, ty: TypeId) -> bool {
        let (leftovers, vocabulary) =
            (&self.lowered.leftovers, &self.lowered.analysed.model.vocabulary);
        let mut names = leftovers.mentioned.iter().chain(&leftovers.provided);
        names.any(|&own| vocabulary.type_name(own) == vocabulary.type_name(ty))
    }

    fn is_unused(&self, ty: TypeId) -> bool {
        !self.reached.get_or_init(|| unused_category::reached(self.lowered, self.inventory))
            [ty.index()]
    }
}

/// Whether the text at `at` has the name.
pub(super) fn mentions(sources: &Sources, at: Location, name: &str) -> bool {
    scopes::places_of(sources, name, at).next().is_some()
}

/// Adds its findings to `earlier`, which are warnings, and takes away those that they explain.
pub(super) fn check(
    lowered: &Lowered,
    inventory: &Inventory,
    allowed: &Allowed,
    earlier: &mut Vec<Finding>,
) -> Slips {
    let census = Census::new(&lowered.analysed.model);
    let broken = Places::new(lowered.leftovers.broken.iter().copied());
    let (reached, found, slips) = Default::default();
    let mut review = Review { lowered, inventory, allowed, broken, reached, earlier, found, slips };
    variables::check(&census, &mut review);
    report::all(&census, &mut review, &Suspects::new(&lowered.analysed, &census).all());
    if !lowered.leftovers.types_broken {
        features::check(&census, &mut review);
    }
    let values = census.at(Place::CATEGORY).iter().filter(|own| own.roles & EITHER != 0);
    review.slips.passed = census.types_daughters.then(|| values.map(|own| own.ty).collect());
    review.earlier.append(&mut review.found);
    review.slips
}
