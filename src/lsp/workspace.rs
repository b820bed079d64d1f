//! The open documents, and the checked grammars that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    TextDocumentContentChangeEvent as Change, TextDocumentItem, TextDocumentPositionParams, Uri,
};
use gidlp_syntax::MAX_BYTES;
use rustc_hash::FxHashSet;

use super::positions::{Units, path_of, uri_of};
use crate::base::diagnostic::{Finding, Lines};
use crate::base::source::FileId;
use crate::compile::lints;
use crate::compile::lower::{Buffers, Loader, Lowered, Overrides, lower};
use crate::compile::project::{self, IncludeGraph};

/// How many files and folders are looked at in each search for grammars.
const MOST_SEARCHED: usize = 20_000;

pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
}

/// A grammar that has an open file.
pub(super) struct Checked {
    /// The identity of each file, by its id.
    pub paths: Vec<PathBuf>,
    pub lowered: Lowered,
    pub findings: Vec<Finding>,
}

/// Every path here is a file's identity.
#[derive(Default)]
pub(super) struct Workspace {
    pub units: Units,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    /// By their first file. One that is no text has the reason.
    pub grammars: BTreeMap<PathBuf, Result<Checked, String>>,
    /// The files on disk that may include an open one, unless they have to be sought anew.
    neighbours: Option<BTreeSet<PathBuf>>,
    graph: IncludeGraph,
    changed: BTreeSet<PathBuf>,
}

impl Checked {
    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().position(|own| own == path).map(|id| FileId(id as u32))
    }
}

impl Document {
    /// Decoding would drop a byte-order mark, and shift the first line. This space is as long.
    fn blank_out_mark(&mut self) {
        if self.text.starts_with('\u{FEFF}') {
            self.text.replace_range(..'\u{FEFF}'.len_utf8(), "\u{202F}");
        }
    }
}

impl Workspace {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let (path, mut document) = (path_of(&uri), Document { uri, version, text });
        document.blank_out_mark();
        self.changed.insert(path.clone());
        self.documents.insert(path, document);
        self.reread_disk();
    }

    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<Change>) {
        let path = path_of(uri);
        let Some(document) = self.documents.get_mut(&path) else { return };
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let lines = Lines::new(&document.text);
                    let [start, end] =
                        [part.range.start, part.range.end].map(|at| self.units.offset(&lines, at));
                    document.text.replace_range(start..end.max(start), &part.text);
                }
            }
        }
        document.version = version;
        document.blank_out_mark();
        self.graph.forget(&path);
        self.changed.insert(path);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(&path_of(uri));
        self.reread_disk();
    }

    /// Any file on disk may have changed.
    pub fn reread_disk(&mut self) {
        self.neighbours = None;
        self.graph = IncludeGraph::default();
        self.grammars.clear();
    }

    fn loader(&self) -> Buffers {
        let mut buffers = Buffers::over_disk();
        self.documents.iter().for_each(|(path, open)| buffers.insert(path, open.text.as_bytes()));
        buffers
    }

    /// The grammars in the client's folders, beside an open file, and in the folder above that.
    fn seek_neighbours(&self, loader: &Buffers) -> BTreeSet<PathBuf> {
        let open = self.documents.keys().filter(|path| path.is_absolute());
        let near: BTreeSet<_> = open.flat_map(|path| path.ancestors().skip(1).take(2)).collect();
        let folders = self.folders.iter().map(|folder| (folder.as_path(), usize::MAX));
        let searches = folders.chain(near.into_iter().map(|folder| (folder, 1)));
        let found = searches.flat_map(|(at, depth)| project::walk(at, depth).take(MOST_SEARCHED));
        let grammars = found.flatten().filter(|path| project::is_file_with(path, "gidlp"));
        grammars.map(|path| loader.identity(&path)).collect()
    }

    /// The first file and all files of each known grammar, whether it has an open file or not.
    pub fn all_grammars(&mut self) -> Vec<(PathBuf, FxHashSet<PathBuf>)> {
        let loader = self.loader();
        let neighbours = self.neighbours.take().unwrap_or_else(|| self.seek_neighbours(&loader));
        let files: Vec<_> = neighbours.iter().chain(self.documents.keys()).cloned().collect();
        self.neighbours = Some(neighbours);
        let roots = self.graph.roots(&files, &loader).into_iter();
        roots.map(|root| (root.clone(), self.graph.files(&root, &loader))).collect()
    }

    /// Checks what has changed, and gives the documents that have, unless all is as it was.
    pub fn refresh(&mut self) -> Option<BTreeSet<PathBuf>> {
        if self.changed.is_empty() && self.neighbours.is_some() {
            return None;
        }
        let (changed, mut old) =
            (std::mem::take(&mut self.changed), std::mem::take(&mut self.grammars));
        let loader = self.loader();
        for (root, files) in self.all_grammars() {
            if self.documents.keys().any(|open| files.contains(open)) {
                let kept =
                    old.remove(&root).filter(|_| !changed.iter().any(|path| files.contains(path)));
                let checked = kept.unwrap_or_else(|| check(&root, &loader));
                self.grammars.insert(root, checked);
            }
        }
        Some(changed)
    }

    /// The grammars that the file is a part of, with its id in each.
    pub fn grammars_with(&self, path: &Path) -> impl Iterator<Item = (&Checked, FileId)> {
        let checked = self.grammars.values().flatten();
        checked.filter_map(move |grammar| Some((grammar, grammar.file(path)?)))
    }

    /// The text of a file, from its buffer or else from disk.
    pub fn text(&self, path: &Path) -> Option<String> {
        if let Some(document) = self.documents.get(path) {
            return Some(document.text.clone());
        }
        let disk = Buffers::over_disk();
        let bytes = (!disk.is_special(path)).then(|| disk.read(path, MAX_BYTES).ok())??;
        Some(gidlp_syntax::decode(bytes).ok()?.text)
    }

    /// An open document's URI is as the client spelt it.
    pub fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| uri_of(path), |document| document.uri.clone())
    }

    /// The file, its text, and the offset that a request is about.
    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(PathBuf, String, usize)> {
        let path = path_of(&at.text_document.uri);
        let text = self.text(&path)?;
        let offset = self.units.offset(&Lines::new(&text), at.position);
        Some((path, text, offset))
    }
}

fn check(root: &Path, loader: &Buffers) -> Result<Checked, String> {
    let lowered = lower(root, loader, &Overrides::default()).map_err(|error| error.to_string())?;
    let paths = lowered.sources.files.iter().map(|file| loader.identity(&file.path)).collect();
    Ok(Checked { paths, findings: lints::findings(&lowered), lowered })
}
