//! Formatting, as edits to just the lines that change, so that the cursor stays where it is.

use std::time::{Duration, Instant};

use gen_lsp_types::{TextEdit, Uri};
use gidlp_syntax::Span;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::positions::path_of;
use super::workspace::Workspace;
use crate::base::diagnostic::Lines;

/// After this time the edits are coarser. They give the same text.
const PATIENCE: Duration = Duration::from_millis(200);

/// A file with a syntax error is left alone.
pub(super) fn format(workspace: &Workspace, uri: &Uri) -> Option<Vec<TextEdit>> {
    let text = workspace.text(&path_of(uri))?;
    let formatted = gidlp_syntax::format(&text).ok()?;
    let [old, new] = [&text, &formatted].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let (lines, mut offset, mut edits) = (Lines::new(&text), 0, Vec::new());
    let deadline = Some(Instant::now() + PATIENCE);
    for change in capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let start = offset;
        offset += old[change.old_range()].iter().map(|line| line.len()).sum::<usize>();
        if change.tag() != DiffTag::Equal {
            let range = workspace.units.range(&lines, Span::new(start, offset));
            edits.push(TextEdit { range, new_text: new[change.new_range()].concat() });
        }
    }
    Some(edits)
}
