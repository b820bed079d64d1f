//! From files to the formal model.
//!
//! Lowering always gives a model that holds the invariants of [`crate::grammar::model`]. What is wrong
//! with a statement is reported, and the statement is mended or dropped.

mod consistency;
mod constraints;
mod domains;
mod draft;
mod duplicates;
mod entries;
mod files;
mod inheritance;
mod leftovers;
mod loader;
mod meanings;
mod repairs;
mod rules;
mod start;
mod statements;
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

use crate::base::diagnostic::Finding;
use crate::base::source::{SourceFile, Sources};
use crate::compile::analysis::Analysed;
use draft::Draft;

/// What a user says in place of the grammar.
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
    /// Those of the reader and of lowering, by position. No `@allow` has been applied.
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
    // Each statement is in the model without its sugar, and is sound when taken alone.
    let mut sources = files::read_all(first, loader, &mut draft);
    // Of the repairs that guess what a name is, those are left that guess right.
    repairs::choose(&mut draft);
    // There is a start category, and the vocabulary is complete.
    start::settle(overrides, &mut sources, &mut draft);
    // No type is below itself or inside its own constraint.
    let signature = types::signature(&mut draft);
    // No category clashes with itself or with its type.
    consistency::check(&signature, &mut draft);
    // No rule or entry stands twice, and twins are marked.
    duplicates::remove(&signature, &mut draft);
    // Entries and word rules carry the lexical constraints of their types.
    inheritance::hand_down(&signature, &mut draft);

    let Draft { model, mut findings, leftovers, .. } = draft;
    findings.sort_by_key(Finding::at);
    Lowered { sources, analysed: Analysed::new(model, signature), findings, leftovers }
}
