//! From files to the formal model.
//!
//! Lowering always gives a model that holds the invariants of [`crate::grammar::model`]. What is wrong
//! with a statement is reported, and the statement is mended or dropped.

mod appends;
mod consistency;
mod constraints;
mod domains;
mod draft;
mod duplicates;
mod entries;
mod feature_lists;
mod files;
mod inheritance;
mod leftovers;
mod loader;
mod meanings;
mod repairs;
mod resolve;
mod rules;
mod sounds;
mod start;
mod statements;
mod strict;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;
mod types;
mod weights;
mod words;
mod wrap;

use std::io;
use std::path::Path;

pub(crate) use leftovers::{Allow, Duplicate, Leftovers};
pub(crate) use loader::{Buffers, FileSystem, Loader, at_most};
pub(crate) use tables::sheet;

use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::source::{SourceFile, Sources};
use crate::compile::analysis::Analysed;
use draft::Draft;

/// Options that override statements of the grammar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overrides {
    /// The start category, as text. The root domain keeps its constraints.
    pub start: Option<SourceFile>,
    pub max_gaps: Option<u32>,
}

/// A grammar as far as it could be understood.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub sources: Sources,
    pub analysed: Analysed,
    /// The errors and warnings of the reader and of lowering, sorted by position. No `@allow` has
    /// been applied yet.
    pub findings: Vec<Finding>,
    pub leftovers: Leftovers,
}

/// Lowers the file at `path` with all that it includes. It fails only if that file is no text.
pub(crate) fn lower(
    path: &Path,
    loader: &dyn Loader,
    overrides: &Overrides,
) -> io::Result<Lowered> {
    let mut draft = Draft::new();
    let first = files::open_first(path, loader, &mut draft)?;
    Ok(run_passes(first, loader, overrides, draft))
}

#[cfg(any(test, fuzzing))]
pub(crate) fn lower_text(name: &str, text: &str) -> Lowered {
    lower_text_with(name, text, &Overrides::default())
}

/// Lowers a text that can include nothing.
pub(crate) fn lower_text_with(name: &str, text: &str, overrides: &Overrides) -> Lowered {
    let first = SourceFile::new(name, text.trim_start_matches('\u{FEFF}'));
    run_passes(first, &Buffers::default(), overrides, Draft::new())
}

fn run_passes(
    first: SourceFile,
    loader: &dyn Loader,
    overrides: &Overrides,
    mut draft: Draft,
) -> Lowered {
    // Put each statement into the model without its sugar, and check it by itself.
    let mut sources = files::read_all(first, loader, &mut draft);
    // Some of the reader's repairs assume that a name is a category, or that it is not. Keep those
    // whose assumption holds.
    repairs::choose(&mut draft);
    // Settle the start category. No name is added to the vocabulary after this.
    start::settle(overrides, &mut sources, &mut draft);
    // Report the appends that a description or a type cannot have.
    appends::check(&mut draft);
    // Build the type hierarchy, and report each type that is below itself or inside its own
    // constraint.
    let mut signature = types::signature(&mut draft);
    // Under `strict`, give each node the types of its features. That changes the types' constraints.
    if draft.model.is_strict {
        strict::add_types(&signature, &mut draft);
        signature = types::signature(&mut draft);
    }
    // Check the features that `resolve` and `forget` name.
    feature_lists::settle(&mut draft);
    // Report the categories that clash with themselves or with their types.
    consistency::check(&signature, &mut draft);
    // Put the copies that `resolve` asks for in the place of their rules and entries.
    resolve::make_copies(&signature, &mut draft);
    // Remove the rules and entries that are written twice, and mark the twins.
    duplicates::remove(&signature, &mut draft);
    // Give entries and word rules the lexical constraints of their types.
    inheritance::hand_down(&signature, &mut draft);

    let Draft { model, mut findings, leftovers, .. } = draft;
    findings.sort_dyn_by_key(Finding::at);
    Lowered { sources, analysed: Analysed::new(model, signature), findings, leftovers }
}
