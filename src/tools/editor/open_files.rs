//! The open documents, and the checked grammars that they belong to.
//!
//! An editor knows a document by the path that it opened. A grammar knows a file by its identity,
//! which is the same however the file is reached, but may change as files and links come and go.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use gidlp_syntax::{MAX_BYTES, Span};
use rustc_hash::FxHashSet;

use crate::base::diagnostic::place::Place;
use crate::base::diagnostic::{Diagnostic, DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::{FileId, Location, SourceFile, Sources};
use crate::compile::lints;
use crate::compile::lower::{Buffers, FileSystem, Loader, Lowered, Overrides, lower};
use crate::compile::project::IncludeGraph;

/// Each search for grammars looks at this many names at most, so that an editor that is opened on
/// a huge folder still answers.
const MOST_SEARCHED: usize = 20_000;

/// What a file holds, as its extension tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Grammar,
    Suite,
    Table,
}

impl FileKind {
    /// A document that was never saved has no extension, and is a grammar.
    pub fn of(path: &Path) -> Self {
        match path.extension().and_then(|it| it.to_str()).unwrap_or_default() {
            "test" => Self::Suite,
            own if own.eq_ignore_ascii_case("csv") || own.eq_ignore_ascii_case("tsv") => {
                Self::Table
            }
            _ => Self::Grammar,
        }
    }
}

/// The files of a grammar and the moment when they were read, to tell when it is out of date.
#[derive(Clone, Debug)]
pub(crate) struct Revision {
    /// The identity of each file, by its id.
    identities: Vec<PathBuf>,
    clock: u64,
}

#[derive(Debug)]
struct OpenFile {
    text: String,
    identity: PathBuf,
    /// When it was last edited or asked about. If one file is open as two documents, the text of
    /// the later one is used.
    touched: u64,
}

/// A grammar that has an open file.
#[derive(Debug)]
struct OpenGrammar {
    /// The error says why its first file could not be read as text.
    lowered: Result<Lowered, Diagnostic>,
    revision: Revision,
    /// They are found when they are first asked for, since a hover needs no lints.
    diagnostics: OnceLock<Vec<Diagnostic>>,
}

impl OpenGrammar {
    fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| match &self.lowered {
            Ok(lowered) => Diagnostic::all(lints::findings(lowered), &lowered.sources),
            Err(unreadable) => vec![unreadable.clone()],
        })
    }
}

#[derive(Debug)]
pub(crate) struct OpenFiles {
    /// Where the files come from that are not open.
    disk: &'static dyn FileSystem,
    folders: Vec<PathBuf>,
    /// By the paths that the editor has opened.
    documents: BTreeMap<PathBuf, OpenFile>,
    /// It goes up by one with each change.
    clock: u64,
    /// When any file on disk may last have changed.
    reloaded: u64,
    /// By the identity of their first file.
    grammars: BTreeMap<PathBuf, OpenGrammar>,
    /// The files on disk that may include an open one. It is `None` until they are searched for.
    neighbours: Option<BTreeSet<PathBuf>>,
    graph: IncludeGraph,
    /// When `grammars` was last brought up to date.
    refreshed: u64,
}

/// The text of one file, under the path by which the editor knows it.
#[derive(Clone, Debug)]
pub(crate) struct File {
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

    pub fn source(&self) -> &SourceFile {
        &self.sources.files[0]
    }

    pub fn place(&self, span: Span) -> Place {
        Place::new(Location { file: FileId(0), span }, &self.sources)
    }
}

impl OpenFiles {
    pub fn new(disk: &'static dyn FileSystem) -> Self {
        let (folders, documents, grammars, neighbours, graph) = Default::default();
        let (clock, reloaded, refreshed) = (0, 0, 0);
        Self { disk, folders, documents, clock, reloaded, grammars, neighbours, graph, refreshed }
    }

    /// The identity of a file, which need not have been saved yet.
    pub fn identity(&self, path: &Path) -> PathBuf {
        Buffers::over(self.disk).identity(path)
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
        self.reload();
    }

    pub fn set_text(&mut self, path: &Path, text: &str) {
        // Decoding would drop a byte-order mark, and so shift all offsets. It is replaced by a space
        // that has as many bytes.
        let text = text
            .strip_prefix('\u{FEFF}')
            .map_or_else(|| text.to_owned(), |rest| format!("\u{202F}{rest}"));
        self.clock += 1;
        let document = OpenFile { text, identity: self.identity(path), touched: self.clock };
        let identity = document.identity.clone();
        match self.documents.insert(path.to_owned(), document) {
            Some(old) if old.identity == identity => self.graph.forget(&identity),
            _ => self.reload(),
        }
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.reload();
    }

    /// Forgets all that was read from disk, since any file may have changed.
    pub fn reload(&mut self) {
        let files = Buffers::over(self.disk);
        self.documents.iter_mut().for_each(|(path, open)| open.identity = files.identity(path));
        self.clock += 1;
        self.reloaded = self.clock;
        self.neighbours = None;
        self.graph = IncludeGraph::default();
        self.grammars.clear();
    }

    fn open_of(&self, kind: FileKind) -> impl Iterator<Item = (&PathBuf, &OpenFile)> {
        self.documents.iter().filter(move |(path, _)| FileKind::of(path) == kind)
    }

    /// The open suites, each with its own text.
    pub fn suites(&self) -> Vec<File> {
        let file = |(path, open): (&PathBuf, &OpenFile)| {
            File::new(path.clone(), open.identity.clone(), open.text.clone())
        };
        self.open_of(FileKind::Suite).map(file).collect()
    }

    /// The open document whose text is used for a file.
    fn document(&self, identity: &Path) -> Option<(&PathBuf, &OpenFile)> {
        let on_it = self.documents.iter().filter(|(_, open)| open.identity == identity);
        on_it.max_by_key(|(_, open)| open.touched)
    }

    fn loader(&self) -> Buffers {
        let (mut buffers, mut open) =
            (Buffers::over(self.disk), Vec::from_iter(self.documents.values()));
        open.sort_dyn_by_key(|open| open.touched);
        open.iter().for_each(|open| buffers.insert(&open.identity, open.text.as_bytes()));
        buffers
    }

    /// The path by which the editor knows a file. If the file is not open, the path goes through
    /// the same symbolic links as those of the editor's folders and documents.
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

    /// Each grammar that is known, even one without an open file: its first file, and all its files.
    pub(super) fn all_grammars(&mut self) -> Vec<(PathBuf, FxHashSet<PathBuf>)> {
        let loader = self.loader();
        let neighbours = self.neighbours.take().unwrap_or_else(|| self.seek_neighbours());
        let open = self.open_of(FileKind::Grammar).map(|(_, open)| &open.identity);
        let files: Vec<_> = neighbours.iter().chain(open).cloned().collect();
        self.neighbours = Some(neighbours);
        let roots = self.graph.roots(&files, &loader).into_iter();
        roots.map(|root| (root.clone(), self.graph.files(&root, &loader))).collect()
    }

    /// Whether no file of a grammar has changed since it was read.
    pub fn is_current(&self, Revision { identities, clock }: &Revision) -> bool {
        let mut edited = self.documents.values().filter(|open| open.touched > *clock);
        self.reloaded <= *clock && !edited.any(|open| identities.contains(&open.identity))
    }

    /// Lowers the grammars that have changed.
    fn refresh(&mut self) {
        if self.refreshed == self.clock {
            return;
        }
        let mut old = std::mem::take(&mut self.grammars);
        for (root, files) in self.all_grammars() {
            if self.documents.values().any(|open| files.contains(&open.identity)) {
                let kept = old.remove(&root).filter(|old| self.is_current(&old.revision));
                let grammar = kept.unwrap_or_else(|| self.open_grammar(&root));
                self.grammars.insert(root, grammar);
            }
        }
        self.refreshed = self.clock;
    }

    /// Lowers the grammar whose first file is `root`. Its files get the paths that the editor knows.
    pub fn lower(&self, root: &Path) -> (io::Result<Lowered>, Revision) {
        let known = self.grammars.get(root).filter(|it| self.is_current(&it.revision));
        if let Some(OpenGrammar { lowered: Ok(lowered), revision, .. }) = known {
            return (Ok(lowered.clone()), revision.clone());
        }
        let mut lowered = lower(root, &self.loader(), &Overrides::default());
        let mut identities = Vec::new();
        for file in lowered.iter_mut().flat_map(|lowered| &mut lowered.sources.files) {
            let identity = self.identity(&file.path);
            file.path = self.path(&identity);
            identities.push(identity);
        }
        identities.extend(lowered.is_err().then(|| root.to_owned()));
        (lowered, Revision { identities, clock: self.clock })
    }

    fn open_grammar(&self, root: &Path) -> OpenGrammar {
        let (lowered, revision) = self.lower(root);
        let lowered = lowered.map_err(|error| {
            let (message, at) = ("cannot read this file", Location::default());
            let finding = Finding::new(DiagnosticCode::Syntax, message, at, error.to_string());
            let file = File::new(self.path(root), root.to_owned(), String::new());
            Diagnostic::new(finding, &file.sources)
        });
        OpenGrammar { lowered, revision, diagnostics: OnceLock::new() }
    }

    /// The diagnostics of each open document that is no suite, and of each other file of their
    /// grammars that has some.
    pub fn diagnostics(&mut self) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
        self.refresh();
        let documents = self.open_of(FileKind::Grammar).chain(self.open_of(FileKind::Table));
        let documents: Vec<_> = documents.collect();
        let mut all: BTreeMap<_, _> =
            documents.iter().map(|&(path, _)| (path.clone(), Vec::new())).collect();
        let mut seen = FxHashSet::default();
        for diagnostic in self.grammars.values().flat_map(OpenGrammar::diagnostics) {
            let Some(place) = diagnostic.place() else { continue };
            // Two grammars may find the same in a file that they share.
            if seen.insert((place.path().to_owned(), place.range(), diagnostic.message())) {
                all.entry(place.path().to_owned()).or_default().push(diagnostic.clone());
            }
        }
        // A file that is open twice with the same text has the same diagnostics in both documents.
        for (path, open) in documents {
            let counted = self.document(&open.identity).filter(|(other, _)| *other != path);
            if let Some((other, _)) = counted.filter(|(_, other)| other.text == open.text) {
                all.insert(path.clone(), all.get(other).cloned().unwrap_or_default());
            }
        }
        all
    }

    /// A grammar that the file is a part of, and the id that the file has in it.
    pub(super) fn grammar_with(&mut self, file: &File) -> Option<(&Lowered, FileId)> {
        self.refresh();
        self.grammars.values().find_map(|grammar| {
            let id = grammar.revision.identities.iter().position(|own| *own == file.identity)?;
            Some((grammar.lowered.as_ref().ok()?, FileId(id as u32)))
        })
    }

    /// A file by its identity, from its document or else from disk.
    pub fn file(&self, identity: &Path) -> Option<File> {
        let from_disk = || {
            let disk = self.disk;
            let bytes =
                (!disk.is_special(identity)).then(|| disk.read(identity, MAX_BYTES).ok())??;
            Some(gidlp_syntax::decode(bytes).ok()?.text)
        };
        let text = self.document(identity).map(|(_, open)| open.text.clone()).or_else(from_disk)?;
        Some(File::new(self.path(identity), identity.to_owned(), text))
    }

    /// The file that an `include` or a `table` of `file` names.
    pub(super) fn beside(&self, file: &File, path: &str) -> Option<File> {
        self.file(&self.identity(&file.identity.with_file_name(path)))
    }

    /// The file that a question is about, if it is a grammar's and `offset` is in it. From now on,
    /// this document's text is the one that is used for its file.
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
            self.graph.forget(&identity);
        }
        let file = self.file(&identity).filter(|_| FileKind::of(path) == FileKind::Grammar);
        file.filter(|file| file.text().is_char_boundary(offset))
    }
}
