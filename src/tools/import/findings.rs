//! The errors and warnings of an import.

use rustc_hash::FxHashMap;

use super::Options;
use crate::base::diagnostic::{DiagnosticCode, Finding, Label, Severity};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::wording::counted;

/// The most places that one finding shows. A large grammar may have one cause in thousands of
/// rules, so the rest are only counted.
const MOST_PLACES: usize = 3;

/// The finding that the text at `at` cannot be imported.
pub(super) fn unsupported(options: Options, message: String, at: Location) -> Finding {
    let (severity, label) = match options.lossy {
        true => (Severity::Warning, "left out"),
        false => (Severity::Error, "no .gidlp grammar can say this"),
    };
    Finding::other(severity, "unsupported", message).label(at, label)
}

/// The warning that the text at `at` means something else after the import.
pub(super) fn changed(message: &str, at: Location, label: &str) -> Finding {
    Finding::other(Severity::Warning, "changed", message).label(at, label)
}

/// Joins the findings that say one thing of many places, and sorts all by place.
pub(super) fn one_for_each_cause(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_dyn_by_key(Finding::at);
    findings.dedup();
    let (mut joined, mut firsts) = (Vec::<(Finding, usize)>::new(), FxHashMap::default());
    for finding in findings {
        // Findings about a line that cannot be read, or about a pair of rules, are never joined,
        // since each has its own repair.
        let is_general =
            matches!(finding.code, DiagnosticCode::Other(_)) && finding.labels.len() == 1;
        match is_general.then(|| *firsts.entry(finding.message.clone()).or_insert(joined.len())) {
            Some(index) if index < joined.len() => {
                let (first, places) = &mut joined[index];
                *places += 1;
                let again = finding.at().filter(|_| *places <= MOST_PLACES);
                first.labels.extend(again.map(|at| Label { at, message: "likewise".into() }));
            }
            _ => joined.push((finding, 1)),
        }
    }
    let with_count = |(finding, places): (Finding, usize)| match places.saturating_sub(MOST_PLACES)
    {
        0 => finding,
        more => finding.help(format!("the same holds in {}", counted(more, "more place"))),
    };
    joined.into_iter().map(with_count).collect()
}
