//! Which files are grammars.

use std::path::PathBuf;

use crate::compile::lower::Disk;
use crate::compile::project::IncludeGraph;

/// Those of `files` that no other of them includes. Each is a grammar, and the rest are their parts.
pub fn main_files(files: &[PathBuf]) -> Vec<PathBuf> {
    IncludeGraph::default().roots(files, &Disk)
}
