//! Applying the repairs that are certain.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::diagnostic::Edit;
use crate::base::source::{FileId, Location};
use crate::compile::lints;
use crate::compile::lower::{Loader, lower};
use crate::{Compiler, Diagnostic};

/// Repairing one mistake may reveal the next in the same statement, so repairs are applied in
/// rounds. This bound guarantees an end. Whatever is left is reported by the check that follows.
const MOST_ROUNDS: usize = 100;

/// The new content of one file of a grammar.
#[derive(Clone, Debug)]
pub struct RepairedFile {
    path: PathBuf,
    content: Vec<u8>,
    repairs: usize,
}

impl RepairedFile {
    /// Which file it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it should hold, in the encoding that it has.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// How many repairs were made in it.
    pub fn repairs(&self) -> usize {
        self.repairs
    }
}

/// See [`Compiler::repair`].
pub(super) fn repair(compiler: &Compiler, path: impl AsRef<Path>) -> io::Result<Vec<RepairedFile>> {
    let (path, mut files) = (path.as_ref(), compiler.files.clone());
    if files.is_special(path) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is no file"));
    }
    let mut repaired = BTreeMap::<PathBuf, (Vec<u8>, usize)>::new();
    for _ in 0..MOST_ROUNDS {
        let lowered = lower(path, &files, &compiler.overrides)?;
        let found = Diagnostic::all(lints::findings(&lowered), &lowered.sources);
        let found = compiler.levels.apply(found);
        let edits: Vec<_> = certain_edits(&found).into_values().collect();
        let mut is_changed = false;
        for edits in edits.chunk_by(|a, b| a.0.at.file == b.0.at.file) {
            let file = lowered.sources.file(edits[0].0.at.file);
            let text = edited(&file.text, edits.iter().map(|(edit, _)| *edit));
            let bytes = gidlp_syntax::encode(&text, file.encoding);
            if let Some(bytes) = bytes.filter(|_| text != file.text) {
                files.insert(&file.path, bytes.clone());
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
    let file = |(path, (content, repairs))| RepairedFile { path, content, repairs };
    Ok(repaired.into_iter().map(file).collect())
}

/// The edits of all certain repairs, sorted by place. The flag marks the first edit of each repair
/// in a file, so that repairs can be counted. A repair that touches an earlier one is left for the
/// next round.
fn certain_edits(found: &[Diagnostic]) -> BTreeMap<(FileId, u32, u32), (&Edit, bool)> {
    let mut chosen = BTreeMap::<_, (&Edit, bool)>::new();
    for fix in found.iter().filter_map(|it| it.finding().fixes.iter().find(|fix| fix.certain)) {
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
