//! Finding the grammars to test, and testing one.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::folders::Folders;
use super::report::{SuiteReport, TestEvent, TestResult, Verdict};
use super::{Suite, Tester, about_file, snapshot};
use crate::api::files::{Disk, identity};
use crate::base::wording::counted;
use crate::compile::lower::{self, Overrides};
use crate::{Diagnostic, FileError, Grammar, Severity, find_files};

/// The most errors of a grammar that are given. A check has them all.
const MOST_ERRORS: usize = 10;

/// A grammar and its suite. One of the two may not exist.
pub(super) struct Subject {
    grammar: PathBuf,
    suite: Option<PathBuf>,
    /// Whether the grammar was asked for by its name, and not found in a folder.
    is_named: bool,
}

/// The suites and grammars that `paths` name or hold, each pair once.
pub(super) fn find(paths: &[&Path]) -> Result<Vec<Subject>, FileError> {
    let mut found = Vec::new();
    for path in paths {
        let mut within = find_files(&[path], "test")?;
        if path.is_dir() {
            within.extend(find_files(&[path], "gidlp")?);
            within.sort();
        }
        for file in within {
            let (grammar, suite) = (file.with_extension("gidlp"), file.with_extension("test"));
            if file != grammar && file != suite {
                let reason = "it is neither a `.test` suite nor a `.gidlp` grammar";
                return Err(FileError::new("test", &file, io::Error::other(reason)));
            }
            let suite =
                Some(suite).filter(|suite| suite.symlink_metadata().is_ok_and(|m| !m.is_dir()));
            found.push(Subject { grammar, suite, is_named: !path.is_dir() });
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|it| seen.insert((identity(&it.grammar), it.suite.as_deref().map(identity))));
    Ok(found)
}

/// A test that stands for a file that could not be used.
pub(super) fn unusable(name: &str, file: &str, message: String) -> TestResult {
    let diagnostic = Some(about_file(Severity::Error, "failed-test", message, file, ""));
    TestResult { verdict: Verdict::Error, diagnostic, ..TestResult::passed(name, file, None) }
}

impl Tester {
    /// None if the file is only a part that grammars include.
    pub(super) fn test(
        &self,
        subject: &Subject,
        folders: &Folders,
        listen: &mut dyn FnMut(TestEvent<'_>),
    ) -> Option<SuiteReport> {
        let (path, stored) = (&subject.grammar, folders.stored(&subject.grammar));
        let name = subject.suite.as_ref().unwrap_or(path).display().to_string();
        let is_tested = subject.suite.is_some() || !stored.is_empty();
        let broken = |test| Some(SuiteReport { tests: vec![test], ..SuiteReport::new(&name) });
        let lowered = match lower::lower(path, &Disk, &Overrides::default()) {
            Ok(lowered) if lowered.leftovers.start_missing && !is_tested && !subject.is_named => {
                return None;
            }
            Ok(lowered) => lowered,
            Err(_) if !path.exists() => {
                let message = format!("the suite has no grammar: {} is missing", path.display());
                return broken(unusable("grammar", &name, message));
            }
            Err(error) if is_tested || self.updates => {
                return broken(unusable(
                    "grammar",
                    &name,
                    FileError::new("read", path, error).to_string(),
                ));
            }
            Err(_) => {
                let diagnostics = vec![snapshot::missing(&name, "")];
                return Some(SuiteReport { diagnostics, ..SuiteReport::new(&name) });
            }
        };
        if !is_tested && !self.updates {
            let diagnostics = vec![snapshot::missing(&name, &lowered.sources.files[0].text)];
            return Some(SuiteReport { diagnostics, ..SuiteReport::new(&name) });
        }
        let grammar = match Grammar::unless_errors(lowered) {
            Ok(grammar) => grammar,
            Err((errors, sources)) => {
                let count = if errors.len() == 1 {
                    "an error".into()
                } else {
                    counted(errors.len(), "error")
                };
                let reasons = Diagnostic::all(errors.into_iter().take(MOST_ERRORS), &sources);
                let message = format!("{} has {count}", path.display());
                return broken(TestResult { reasons, ..unusable("grammar", &name, message) });
            }
        };
        let mut report = match subject.suite.as_ref().map(Suite::from_file) {
            Some(Ok(suite)) => self.judge(&grammar, &suite, listen),
            Some(Err(error)) => broken(unusable("suite", &name, error.to_string()))?,
            None => SuiteReport::new(&name),
        };
        let places =
            if stored.is_empty() && self.updates { vec![folders.fresh(path)] } else { stored };
        self.snapshot(&grammar, &places, &mut report);
        Some(report)
    }
}
