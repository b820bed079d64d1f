//! What the checks for slips in values, variables and features share.

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Places};
use crate::compile::lints::allowed::Allowed;
use crate::compile::lints::providers::Providers;
use crate::compile::lower::Lowered;
use crate::grammar::model::TypeId;

/// The slips that were found. Later lints assume them repaired, so as not to report their effects.
#[derive(Debug, Default)]
pub(crate) struct Slips {
    /// The misspelt types, each with a statement that has it.
    pub misspelt: Vec<(Location, TypeId)>,
    /// The misspelt categories, and the categories that they were meant to be.
    pub meant: Vec<TypeId>,
    /// Whether a `type` statement has a slip, so that some subtype relation is missing.
    pub types_misspelt: bool,
    /// The types of the values that can become daughters, by a splice or a variable. `None` if a
    /// daughter may be of any type.
    pub passed: Option<Vec<TypeId>>,
}

/// The state of this lint. It holds the findings of the earlier lints too, because the warning for
/// a slip replaces those that the slip has caused.
pub(super) struct Review<'r> {
    pub lowered: &'r Lowered,
    pub providers: &'r Providers<'r>,
    pub allowed: &'r Allowed,
    pub broken: Places,
    pub earlier: &'r mut Vec<Finding>,
    pub found: Vec<Finding>,
    pub slips: Slips,
}

impl Review<'_> {
    /// Whether a warning may be raised here: the statement has no error, and no `@allow` for this
    /// code.
    pub fn is_open(&self, at: Location) -> bool {
        !self.broken.cover(at) && !self.allowed.silences(DiagnosticCode::SuspiciousName, at)
    }

    /// Whether a statement that was dropped for an error has this name, and so might have been its
    /// partner.
    pub fn is_in_broken(&self, ty: TypeId) -> bool {
        let (leftovers, vocabulary) =
            (&self.lowered.leftovers, &self.lowered.analysed.model.vocabulary);
        let mut names = leftovers.mentioned.iter().chain(&leftovers.provided);
        names.any(|&own| vocabulary.type_name(own) == vocabulary.type_name(ty))
    }
}
