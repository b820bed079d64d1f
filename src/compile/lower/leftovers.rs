//! Facts about the source that the model does not keep, above all what was dropped for an error.
//! The lints use them to avoid a second diagnostic for the same cause.

use crate::base::diagnostic::DiagnosticCode;
use crate::base::source::{FileId, Location};
use crate::grammar::model::{FeatureId, TypeId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Leftovers {
    /// The mothers of the statements that were dropped. A name that could not be read in full is
    /// here without an arity.
    pub provided: Vec<TypeId>,
    /// The other names in the statements and clauses that were dropped.
    pub mentioned: Vec<TypeId>,
    /// The statements that were dropped or mended.
    pub broken: Vec<Location>,
    pub allows: Vec<Allow>,
    /// The files that are tables.
    pub tables: Vec<FileId>,
    pub duplicates: Vec<Duplicate>,
    /// The features that `resolve` names, sorted.
    pub resolved: Vec<FeatureId>,
    /// The rules that `resolve` has copied. All copies of a rule have its place.
    pub copied: Vec<Location>,
    /// For each chain that has a description, the places of its terms. The place of each of its
    /// constraints runs from one of these to a later one.
    pub chains: Vec<Box<[Location]>>,
    /// No start category could be read, so the model's is a guess.
    pub start_missing: bool,
    /// A file could not be read, so anything may be defined.
    pub file_missing: bool,
    /// A `type` statement was dropped or mended, so any two types may be related.
    pub types_broken: bool,
}

/// `@allow(...)`
#[derive(Clone, Debug)]
pub(crate) struct Allow {
    /// The codes that it silences. Only warnings can be among them.
    pub codes: Vec<DiagnosticCode>,
    pub statement: Location,
}

/// A rule, or the words of an entry, written again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duplicate {
    pub kept: Location,
    pub dropped: Location,
    /// The text from the later copy's category to the end of that copy. For a rule it is the same
    /// as `dropped`.
    pub statement: Location,
    pub is_entry: bool,
}
