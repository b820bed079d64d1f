//! `--fix`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Levels;
use crate::base::diagnostic::{Edit, Finding, Severity};
use crate::base::source::{FileId, Location};
use crate::base::wording::counted;
use crate::cli::{Console, Failure, files};
use crate::compile::lints;
use crate::compile::lower::{Buffers, Loader, Overrides, lower};

/// A repair may bring the next mistake of its statement to light. This ends a chain of them.
const MOST_ROUNDS: usize = 100;

/// Repairs the grammar in memory until nothing certain is left, and then replaces its files.
pub(super) fn repair(path: &Path, levels: &Levels, console: &Console) -> Result<(), Failure> {
    let mut buffers = Buffers::over_disk();
    if buffers.is_special(path) {
        return Err(Failure::Message(format!("cannot repair {}: it is no file", path.display())));
    }
    let mut repaired = BTreeMap::<PathBuf, (Vec<u8>, usize)>::new();
    for _ in 0..MOST_ROUNDS {
        let lowered = lower(path, &buffers, &Overrides::default());
        let lowered = lowered.map_err(|error| Failure::file("read", path, &error))?;
        let findings = levels.apply(lints::findings(&lowered));
        let edits: Vec<_> = certain_edits(&findings).into_values().collect();
        let mut is_changed = false;
        for edits in edits.chunk_by(|a, b| a.0.at.file == b.0.at.file) {
            let file = lowered.sources.file(edits[0].0.at.file);
            let text = edited(&file.text, edits.iter().map(|(edit, _)| *edit));
            let bytes = gidlp_syntax::encode(&text, file.encoding);
            if let Some(bytes) = bytes.filter(|_| text != file.text) {
                buffers.insert(&file.path, bytes.clone());
                let (content, count) = repaired.entry(file.path.clone()).or_default();
                *content = bytes;
                *count += edits.iter().filter(|(_, is_first)| *is_first).count();
                is_changed = true;
            }
        }
        if !is_changed {
            break;
        }
    }
    for (path, (content, count)) in repaired {
        files::replace(&path, &content)?;
        let message = format!("made {} in {}", counted(count, "repair"), path.display());
        console.say(Severity::Note, &message);
    }
    Ok(())
}

/// The edits of the certain repairs by where they start, each with whether it is its repair's first
/// in its file. A repair that touches an earlier one waits for the next round.
fn certain_edits(findings: &[Finding]) -> BTreeMap<(FileId, u32, u32), (&Edit, bool)> {
    let mut chosen = BTreeMap::<_, (&Edit, bool)>::new();
    for fix in findings.iter().filter_map(|finding| finding.fixes.iter().find(|fix| fix.certain)) {
        let collides = |&Edit { at: Location { file, span }, .. }: &Edit| {
            let mut before = chosen.range((file, 0, 0)..=(file, span.end, u32::MAX)).rev().take(2);
            before.any(|(&(_, start, end), _)| {
                let is_insertion = start == end || span.start == span.end;
                start < span.end && span.start < end || is_insertion && span.start <= end
            })
        };
        if !fix.edits.iter().any(collides) {
            for (place, edit) in fix.edits.iter().enumerate() {
                let Location { file, span } = edit.at;
                let is_first = place == 0 || fix.edits[place - 1].at.file != file;
                chosen.insert((file, span.start, span.end), (edit, is_first));
            }
        }
    }
    chosen
}

fn edited<'e>(text: &str, edits: impl Iterator<Item = &'e Edit>) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result += &text[done..edit.at.span.start as usize];
        result += &edit.text;
        done = edit.at.span.end as usize;
    }
    result + &text[done..]
}
