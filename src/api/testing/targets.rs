//! Finds the grammars and suites to test.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::api::files::identity;
use crate::base::sort::SortDyn;
use crate::{FileError, find_files};

/// A grammar and its suite. One of the two may not exist.
pub(super) struct TestTarget {
    pub grammar: PathBuf,
    pub suite: Option<PathBuf>,
    /// Whether the grammar was asked for by its name, and not found in a folder.
    pub is_named: bool,
}

/// The suites and grammars that `paths` name or hold, each pair once.
pub(super) fn find(paths: &[&Path]) -> Result<Vec<TestTarget>, FileError> {
    let mut found = Vec::new();
    for path in paths {
        let mut within = find_files(&[path], "test")?;
        if path.is_dir() {
            within.extend(find_files(&[path], "gidlp")?);
            within.sort_dyn();
        }
        for file in within {
            let (grammar, suite) = (file.with_extension("gidlp"), file.with_extension("test"));
            if file != grammar && file != suite {
                let reason = "it is neither a `.test` suite nor a `.gidlp` grammar";
                return Err(FileError::new("test", &file, io::Error::other(reason)));
            }
            let suite =
                Some(suite).filter(|suite| suite.symlink_metadata().is_ok_and(|m| !m.is_dir()));
            found.push(TestTarget { grammar, suite, is_named: !path.is_dir() });
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|it| seen.insert((identity(&it.grammar), it.suite.as_deref().map(identity))));
    Ok(found)
}
