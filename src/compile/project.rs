//! Which files of a folder are grammars, and which are parts that others include.

use std::path::{Path, PathBuf};

use gidlp_syntax::MAX_BYTES;
use gidlp_syntax::ast::StatementKind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::lower::Loader;

/// What each file that has been asked about includes, by the file's identity.
#[derive(Debug, Default)]
pub(crate) struct IncludeGraph(FxHashMap<PathBuf, Vec<PathBuf>>);

/// Whether `text` may have an `include` statement. A learned grammar takes long to read, and mostly
/// has "include" or "included" only among its words.
fn may_include(text: &str) -> bool {
    text.match_indices("include").any(|(at, keyword)| {
        !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '"')
            && !text[at + keyword.len()..].starts_with(char::is_alphanumeric)
    })
}

/// The paths in a file's `include` statements. Its faults are for lowering to report.
fn read_includes(path: &Path, loader: &dyn Loader) -> Option<Vec<PathBuf>> {
    let bytes = (!loader.is_special(path)).then(|| loader.read(path, MAX_BYTES).ok())??;
    let text = gidlp_syntax::decode(bytes).ok()?.text;
    let statements = may_include(&text).then(|| gidlp_syntax::read(&text))?;
    let included = statements.filter_map(|statement| match statement.kind {
        StatementKind::Include(name) => Some(path.with_file_name(&*name.text)),
        _ => None,
    });
    Some(included.collect())
}

impl IncludeGraph {
    /// The file with this identity has changed.
    pub fn forget(&mut self, identity: &Path) {
        self.0.remove(identity);
    }

    /// Calls `enter` with the identity of `root` and of each file that it leads to, and goes on
    /// from those for which that is true.
    fn visit(&mut self, root: &Path, loader: &dyn Loader, mut enter: impl FnMut(&Path) -> bool) {
        let mut pending = vec![root.to_owned()];
        while let Some(path) = pending.pop() {
            let identity = loader.identity(&path);
            if enter(&identity) {
                let read = || read_includes(&path, loader).unwrap_or_default();
                pending.extend_from_slice(self.0.entry(identity).or_insert_with(read));
            }
        }
    }

    /// The identities of all files of the grammar in `root`, whether they exist or not.
    pub fn files(&mut self, root: &Path, loader: &dyn Loader) -> FxHashSet<PathBuf> {
        let mut files = FxHashSet::default();
        self.visit(root, loader, |identity| files.insert(identity.to_owned()));
        files
    }

    /// The files among `files` that no other of them includes. If some include each other in a
    /// circle, the first of those is taken.
    pub fn roots(&mut self, files: &[PathBuf], loader: &dyn Loader) -> Vec<PathBuf> {
        if let [_] = files {
            return files.to_vec();
        }
        let (mut seen, mut roots) = (FxHashSet::default(), FxHashSet::default());
        for file in files {
            let own = loader.identity(file);
            if !seen.contains(&own) {
                self.visit(file, loader, |identity| {
                    roots.remove(identity);
                    seen.insert(identity.to_owned())
                });
                roots.insert(own);
            }
        }
        files.iter().filter(|file| roots.remove(&loader.identity(file))).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::Buffers;

    #[test]
    fn a_word_is_not_taken_for_the_keyword() {
        assert!(!may_include("# Nothing is included.\nv -> \"include\" | \"includes\""));
        assert!(may_include("v -> \"include\"\ninclude\"a\""));
        assert!(may_include("\u{FEFF}include 'a'"));
    }

    #[test]
    fn included_files_are_no_roots() {
        let mut files = Buffers::default();
        for (name, included) in [("b", "unlisted"), ("unlisted", "a"), ("c", "d"), ("d", "c")] {
            files.insert(name, format!("include \"{included}\""));
        }
        let listed = ["a", "b", "c", "d", "e"].map(PathBuf::from);
        assert_eq!(IncludeGraph::default().roots(&listed, &files), ["b", "c", "e"].map(Path::new));
    }
}
