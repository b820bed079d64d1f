//! Comparing and writing snapshots.

use std::fs;
use std::path::{Path, PathBuf};

use super::failure::{about_file, unusable};
use super::report::{SnapshotStatus, SuiteReport, TestResult, Verdict};
use crate::tools::diff::differ_only_under_tags;
use crate::{Diagnostic, FileError, Grammar, OutputOptions, Severity, Source, replace_file};

/// At most this many lines of a diff are given, so that one snapshot cannot bury the other
/// failures.
const LONGEST_DIFF: usize = 200;

pub(super) fn missing(grammar: &str, text: &str) -> Diagnostic {
    let message = format!("{grammar} has no snapshot, so a change to it may go unseen");
    let diagnostic = about_file(Severity::Warning, "missing-snapshot", message, grammar, text);
    diagnostic.change(|finding| finding.help.push("the option `update` writes one".into()))
}

pub(super) fn orphan((snapshot, grammar): (PathBuf, PathBuf)) -> Diagnostic {
    let message = format!("this snapshot is not compared, as there is no {}", grammar.display());
    let text =
        Source::from_file(&snapshot).map(|source| source.text().to_owned()).unwrap_or_default();
    let name = snapshot.display().to_string();
    let help = "if the grammar was renamed, move its snapshot likewise; if it is gone, delete the snapshot";
    let diagnostic = about_file(Severity::Warning, "orphan-snapshot", message, &name, &text);
    diagnostic.change(|finding| finding.help.push(help.into()))
}

/// Compares the snapshots of `grammar` at `places`, or with `updates` writes them. `report` has the
/// results of its suite, and gets those of the snapshots.
pub(super) fn check(
    grammar: &Grammar,
    places: &[PathBuf],
    updates: bool,
    output: &OutputOptions,
    report: &mut SuiteReport,
) {
    let file = &grammar.sources().files[0];
    if places.is_empty() {
        return report.diagnostics.push(missing(&file.name, &file.text));
    }
    if updates && !report.tests.iter().all(TestResult::has_passed) {
        report.snapshot = SnapshotStatus::Withheld;
        return;
    }
    let compiled = grammar.compiled_text();
    for place in places {
        let mut test = TestResult::passed("snapshot", &file.name, None);
        let done = match updates {
            true => write(place, &compiled).map_err(|error| error.to_string()),
            false => compare(grammar, &compiled, place, output, &mut test),
        };
        match done {
            Err(message) => test = unusable("snapshot", &file.name, message),
            Ok(_) if report.snapshot == SnapshotStatus::Differs => {}
            Ok(status) => report.snapshot = status,
        }
        report.tests.push(test);
        report.snapshot_tests += 1;
    }
}

fn compare(
    grammar: &Grammar,
    compiled: &str,
    place: &Path,
    output: &OutputOptions,
    test: &mut TestResult,
) -> Result<SnapshotStatus, String> {
    let stored = Source::from_file(place);
    let stored = stored.map_err(|error| FileError::new("read", place, error).to_string())?;
    if stored.text() == compiled {
        return Ok(SnapshotStatus::Matches);
    }
    let mut help = Vec::new();
    let message = match Grammar::from_source(stored.name(), stored.text()) {
        Ok(old) => {
            let diff = old.diff(grammar);
            if diff.is_empty() {
                return Ok(SnapshotStatus::Matches);
            }
            if differ_only_under_tags(old.analysed(), grammar.analysed(), grammar.sources()) {
                help.push(
                    "only tagged input can tell the two apart; a snapshot from an earlier \
                         release may lack such constraints, although the grammar had them",
                );
            }
            let text = diff.render(output);
            test.details = text.split_inclusive('\n').take(LONGEST_DIFF).collect();
            if let more @ 1.. = text.lines().count().saturating_sub(LONGEST_DIFF) {
                test.details += &format!("and {more} more lines\n");
            }
            format!("the grammar differs from its snapshot {}", place.display())
        }
        Err(error) => {
            test.reasons.extend(error.diagnostics().first().cloned());
            format!("the snapshot {} is damaged: it is no grammar", place.display())
        }
    };
    let file = &grammar.sources().files[0];
    let diagnostic = about_file(Severity::Error, "failed-test", message, &file.name, &file.text);
    help.push("if the grammar is right, the option `update` replaces the snapshot");
    let help = help.into_iter().map(str::to_owned);
    test.diagnostic = Some(diagnostic.change(|finding| finding.help.extend(help)));
    test.verdict = Verdict::Failed;
    Ok(SnapshotStatus::Differs)
}

fn write(place: &Path, compiled: &str) -> Result<SnapshotStatus, FileError> {
    if Source::from_file(place).is_ok_and(|stored| stored.text().lines().eq(compiled.lines())) {
        return Ok(SnapshotStatus::Matches);
    }
    let folder = place.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| FileError::new("make", folder, error))?;
    replace_file(place, compiled).map(|()| SnapshotStatus::Written)
}
