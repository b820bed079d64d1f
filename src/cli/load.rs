//! A grammar for the commands that need one without errors.

use std::path::Path;

use super::{Console, Failure};
use crate::Grammar;
use crate::base::diagnostic::{Finding, Severity};
use crate::compile::lints::undefined_category;
use crate::compile::lower::{self, Disk, Overrides};

/// Compiles the file, or prints its errors. Its warnings belong to `check`.
pub(super) fn load(
    path: &Path,
    overrides: &Overrides,
    console: &Console,
) -> Result<Grammar, Failure> {
    let lowered = lower::lower(path, &Disk, overrides);
    let lowered = lowered.map_err(|error| Failure::file("read", path, &error))?;
    if overrides.start.is_some()
        && !lowered.findings.iter().any(Finding::is_error)
        && let Some(finding) = undefined_category::start(&lowered)
    {
        console.findings(&[Finding { severity: Severity::Error, ..finding }], &lowered.sources);
        return Err(Failure::Message(format!("{} has no such start category", path.display())));
    }
    Grammar::unless_errors(lowered).map_err(|(errors, sources)| {
        console.findings(&errors, &sources);
        let count =
            if errors.len() == 1 { "an error".into() } else { format!("{} errors", errors.len()) };
        Failure::Message(format!("cannot use {}: it has {count}", path.display()))
    })
}
