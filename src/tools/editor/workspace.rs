//! The open documents, and the checked grammars that they belong to.
//!
//! An editor knows a document by the path that it opened. A grammar knows a file by its identity,
//! which is the same however the file is reached, but may change as files and links come and go.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gidlp_syntax::{MAX_BYTES, Span};
use rustc_hash::FxHashSet;

use crate::base::diagnostic::place::Place;
use crate::base::diagnostic::{Diagnostic, DiagnosticCode, Finding};
use crate::base::source::{FileId, Location, SourceFile, Sources};
use crate::compile::lints;
use crate::compile::lower::{Buffers, FileSystem, Loader, Lowered, Overrides, lower};
use crate::compile::project::IncludeGraph;

/// Each search for grammars looks at this many names at most, so that an editor that is opened on
/// a huge folder still answers.
const MOST_SEARCHED: usize = 20_000;

#[derive(Debug)]
struct Document {
    text: String,
    identity: PathBuf,
    /// When it was last edited or asked about. If one file is open as two documents, the text of
    /// the later one is used.
    touched: u64,
}

/// A grammar that has an open file.
#[derive(Debug)]
struct Checked {
    /// `None` if its first file could not be read as text.
    lowered: Option<Lowered>,
    /// The identity of each file, by its id.
    identities: Vec<PathBuf>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(crate) struct Workspace {
    /// Where the files come from that are not open.
    disk: &'static dyn FileSystem,
    folders: Vec<PathBuf>,
    /// By the paths that the editor has opened.
    documents: BTreeMap<PathBuf, Document>,
    clock: u64,
    /// By the identity of their first file.
    grammars: BTreeMap<PathBuf, Checked>,
    /// The files on disk that may include an open one. It is `None` until they are searched for.
    neighbours: Option<BTreeSet<PathBuf>>,
    graph: IncludeGraph,
    /// The identities of the documents that have changed since their grammars were checked.
    changed: BTreeSet<PathBuf>,
}

/// The text of one file, under the path by which the editor knows it.
#[derive(Clone, Debug)]
pub(super) struct File {
    pub identity: PathBuf,
    sources: Arc<Sources>,
}

impl File {
    fn new(path: PathBuf, identity: PathBuf, text: String) -> Self {
        let file = SourceFile::new(path.to_string_lossy(), text);
        Self { identity, sources: Arc::new(Sources { files: vec![SourceFile { path, ..file }] }) }
    }

    pub fn text(&self) -> &str {
        &self.sources.files[0].text
    }

    pub fn place(&self, span: Span) -> Place {
        Place::new(Location { file: FileId(0), span }, &self.sources)
    }
}

impl Workspace {
    pub fn new(disk: &'static dyn FileSystem) -> Self {
        let (folders, documents, clock, grammars, neighbours, graph, changed) = Default::default();
        Self { disk, folders, documents, clock, grammars, neighbours, graph, changed }
    }

    /// The identity of a file, which need not have been saved yet.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        Buffers::over(self.disk).identity(path)
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
        self.reload();
    }

    pub fn set_text(&mut self, path: &Path, text: &str) {
        // Decoding would drop a byte-order mark, and shift all offsets. This space is as long.
        let text = text
            .strip_prefix('\u{FEFF}')
            .map_or_else(|| text.to_owned(), |rest| format!("\u{202F}{rest}"));
        self.clock += 1;
        let document = Document { text, identity: self.identity(path), touched: self.clock };
        let identity = document.identity.clone();
        match self.documents.insert(path.to_owned(), document) {
            Some(old) if old.identity == identity => self.note_change(identity),
            _ => self.reload(),
        }
    }

    fn note_change(&mut self, identity: PathBuf) {
        self.graph.forget(&identity);
        self.changed.insert(identity);
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.reload();
    }

    /// Any file on disk may have changed.
    pub fn reload(&mut self) {
        let files = Buffers::over(self.disk);
        self.documents.iter_mut().for_each(|(path, open)| open.identity = files.identity(path));
        self.neighbours = None;
        self.graph = IncludeGraph::default();
        self.grammars.clear();
    }

    /// The open document whose text is used for a file.
    fn document(&self, identity: &Path) -> Option<(&PathBuf, &Document)> {
        let on_it = self.documents.iter().filter(|(_, open)| open.identity == identity);
        on_it.max_by_key(|(_, open)| open.touched)
    }

    fn loader(&self) -> Buffers {
        let (mut buffers, mut open) =
            (Buffers::over(self.disk), Vec::from_iter(self.documents.values()));
        open.sort_by_key(|open| open.touched);
        open.iter().for_each(|open| buffers.insert(&open.identity, open.text.as_bytes()));
        buffers
    }

    /// The path by which the editor knows a file, or would come to it: through the same links as
    /// to its folders and documents.
    fn path(&self, file: &Path) -> PathBuf {
        if let Some((path, _)) = self.document(file) {
            return path.clone();
        }
        let beside = self.documents.keys().filter_map(|path| path.parent());
        let mut folders = self.folders.iter().map(PathBuf::as_path).chain(beside);
        let within =
            |folder: &Path| Some(folder.join(file.strip_prefix(self.identity(folder)).ok()?));
        folders.find_map(within).unwrap_or_else(|| file.to_owned())
    }

    /// The grammars in the editor's folders, beside an open file, and in the folder above that.
    fn seek_neighbours(&self) -> BTreeSet<PathBuf> {
        let open = self.documents.values().map(|open| &open.identity).filter(|it| it.is_absolute());
        let near: BTreeSet<_> = open.flat_map(|path| path.ancestors().skip(1).take(2)).collect();
        let folders = self.folders.iter().map(|folder| (folder.as_path(), usize::MAX));
        let searches = folders.chain(near.into_iter().map(|folder| (folder, 1)));
        let found =
            searches.flat_map(|(at, depth)| self.disk.grammars_in(at, depth, MOST_SEARCHED));
        found.map(|path| self.identity(&path)).collect()
    }

    /// The first file and all files of each known grammar, whether it has an open file or not.
    pub(super) fn all_grammars(&mut self) -> Vec<(PathBuf, FxHashSet<PathBuf>)> {
        let loader = self.loader();
        let neighbours = self.neighbours.take().unwrap_or_else(|| self.seek_neighbours());
        let open = self.documents.values().map(|open| &open.identity);
        let files: Vec<_> = neighbours.iter().chain(open).cloned().collect();
        self.neighbours = Some(neighbours);
        let roots = self.graph.roots(&files, &loader).into_iter();
        roots.map(|root| (root.clone(), self.graph.files(&root, &loader))).collect()
    }

    /// Checks the grammars that have changed.
    fn refresh(&mut self) {
        if self.changed.is_empty() && !self.grammars.is_empty() {
            return;
        }
        let (changed, mut old) =
            (std::mem::take(&mut self.changed), std::mem::take(&mut self.grammars));
        let loader = self.loader();
        for (root, files) in self.all_grammars() {
            if self.documents.values().any(|open| files.contains(&open.identity)) {
                let kept =
                    old.remove(&root).filter(|_| !changed.iter().any(|path| files.contains(path)));
                let checked = kept.unwrap_or_else(|| self.check(&root, &loader));
                self.grammars.insert(root, checked);
            }
        }
    }

    fn check(&self, root: &Path, loader: &Buffers) -> Checked {
        let mut lowered = match lower(root, loader, &Overrides::default()) {
            Ok(lowered) => lowered,
            Err(error) => {
                let finding = Finding::new(
                    DiagnosticCode::Syntax,
                    "cannot read this file",
                    Location::default(),
                    error.to_string(),
                );
                let file = File::new(self.path(root), root.to_owned(), String::new());
                let diagnostics = vec![Diagnostic::new(finding, &file.sources)];
                return Checked { lowered: None, identities: Vec::new(), diagnostics };
            }
        };
        let findings = lints::findings(&lowered);
        let files = &mut lowered.sources.files;
        let identities: Vec<_> = files.iter().map(|file| self.identity(&file.path)).collect();
        files
            .iter_mut()
            .zip(&identities)
            .for_each(|(file, identity)| file.path = self.path(identity));
        let diagnostics = Diagnostic::all(findings, &lowered.sources);
        Checked { lowered: Some(lowered), identities, diagnostics }
    }

    /// The diagnostics of each open document, and of each other file of their grammars that has some.
    pub fn diagnostics(&mut self) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
        self.refresh();
        let mut all: BTreeMap<_, _> =
            self.documents.keys().map(|path| (path.clone(), Vec::new())).collect();
        let mut seen = FxHashSet::default();
        for diagnostic in self.grammars.values().flat_map(|grammar| &grammar.diagnostics) {
            let Some(place) = diagnostic.place() else { continue };
            // Two grammars may find the same in a file that they share.
            if seen.insert((place.path().to_owned(), place.range(), diagnostic.message())) {
                all.entry(place.path().to_owned()).or_default().push(diagnostic.clone());
            }
        }
        for (path, open) in &self.documents {
            let counted = self.document(&open.identity).filter(|(other, _)| *other != path);
            if let Some((other, _)) = counted.filter(|(_, other)| other.text == open.text) {
                all.insert(path.clone(), all[other].clone());
            }
        }
        all
    }

    /// A grammar that the file is a part of, with its id there.
    pub(super) fn grammar_with(&mut self, file: &File) -> Option<(&Lowered, FileId)> {
        self.refresh();
        self.grammars.values().find_map(|grammar| {
            let id = grammar.identities.iter().position(|own| *own == file.identity)?;
            Some((grammar.lowered.as_ref()?, FileId(id as u32)))
        })
    }

    /// A file by its identity, from its document or else from disk.
    pub(super) fn file(&self, identity: &Path) -> Option<File> {
        let from_disk = || {
            let disk = self.disk;
            let bytes =
                (!disk.is_special(identity)).then(|| disk.read(identity, MAX_BYTES).ok())??;
            Some(gidlp_syntax::decode(bytes).ok()?.text)
        };
        let text = self.document(identity).map(|(_, open)| open.text.clone()).or_else(from_disk)?;
        Some(File::new(self.path(identity), identity.to_owned(), text))
    }

    /// The file that a question is about, if `offset` is in it. From now on, this document's
    /// text is the one that is used for its file.
    pub(super) fn asked_about(&mut self, path: &Path, offset: usize) -> Option<File> {
        let identity = self
            .documents
            .get(path)
            .map_or_else(|| self.identity(path), |open| open.identity.clone());
        if self.document(&identity).is_some_and(|(counted, _)| counted != path)
            && let Some(open) = self.documents.get_mut(path)
        {
            self.clock += 1;
            open.touched = self.clock;
            self.note_change(identity.clone());
        }
        self.file(&identity).filter(|file| file.text().is_char_boundary(offset))
    }
}
