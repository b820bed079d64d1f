//! What an editor asks about the grammars that are being written.

mod suites;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{error, fmt};

use super::files::Disk;
use crate::tools::editor::completion::{self, CompletionKind};
use crate::tools::editor::open_files::{FileKind, OpenFiles};
use crate::tools::editor::{hover, navigation, outline};
use crate::{Diagnostic, OutlineItem, Place};
use suites::Suites;

/// The documents that are open in an editor, and the grammars that they are parts of.
///
/// A document's text is used in place of its file, which need not exist. One that another file includes is
/// checked as a part of that grammar, if that file is open, in one of the folders, beside the
/// document or one folder up. Offsets are in bytes. A [`Place`] has the path by which its document
/// was opened.
///
/// A question that is [interrupted](crate::interruptible) stops before its next file, and has no
/// answer. A check that has begun runs to its end.
///
/// A document whose path ends in `.test` is a suite, and one in `.csv` or `.tsv` a table. The colours
/// of a text need no workspace: see [`highlight`](crate::highlight).
///
/// ```
/// let mut workspace = gidlp::Workspace::new();
/// workspace.set_text("unsaved", "start(s)\ns -> noun\nnoun -> \"dog\"\n");
/// assert!(workspace.diagnostics().values().all(Vec::is_empty));
/// assert_eq!(workspace.definitions("unsaved", 15)[0].start(), (3, 1));
/// assert_eq!(workspace.rename("unsaved", 15, "n")?.len(), 2);
/// # Ok::<(), gidlp::RenameError>(())
/// ```
#[derive(Debug)]
pub struct Workspace {
    open: OpenFiles,
    suites: Suites,
}

impl Default for Workspace {
    fn default() -> Self {
        Self { open: OpenFiles::new(&Disk), suites: Suites::default() }
    }
}

impl Workspace {
    /// A workspace without folders or documents.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the folders that are searched for the grammars that include an open document.
    pub fn set_folders(&mut self, folders: impl IntoIterator<Item = impl Into<PathBuf>>) {
        self.open.set_folders(folders.into_iter().map(Into::into).collect());
    }

    /// Opens a document, or gives an open one a new text.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) {
        self.open.set_text(path.as_ref(), text);
    }

    /// Closes a document, so that its file is read again.
    pub fn close(&mut self, path: impl AsRef<Path>) {
        self.open.close(path.as_ref());
    }

    /// Forgets what was read from disk. Call it when a file has been saved, made or removed.
    pub fn reload(&mut self) {
        self.open.reload();
    }

    /// The diagnostics of each open document that is no suite, and of each other file of their
    /// grammars that has some. Only the grammars that have changed are checked again.
    pub fn diagnostics(&mut self) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
        self.open.diagnostics()
    }

    /// Runs each open suite as [`Tester`](crate::Tester) does, on the grammar of the same name beside
    /// it. The diagnostics are the lines that cannot be read, that fail, or that test nothing.
    ///
    /// A sentence gets a tenth of the usual limits, which is about a second. What was not tested,
    /// for that reason or because the grammar has errors or the run was
    /// [interrupted](crate::interruptible), gets the code `unchecked-test`. The result of a line is
    /// kept until the grammar changes, so another call goes on where this one stopped.
    ///
    /// ```
    /// let mut workspace = gidlp::Workspace::new();
    /// workspace.set_text("unsaved.gidlp", "start(s)\ns -> \"dogs\", \"bark\"; 1 < 2");
    /// workspace.set_text("unsaved.test", "dogs bark\nbark dogs");
    /// let (_, failures) = workspace.test_diagnostics().pop_first().unwrap();
    /// assert_eq!((failures.len(), failures[0].code(), failures[0].line()), (1, "failed-test", 2));
    /// ```
    pub fn test_diagnostics(&mut self) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
        self.suites.diagnostics(&self.open)
    }

    /// The statements of a grammar's file, in order. Nothing is checked for it.
    pub fn outline(&mut self, path: impl AsRef<Path>) -> Vec<OutlineItem> {
        outline::outline(&mut self.open, path.as_ref())
    }

    /// What there is to say about the name, word, constraint or clause at an offset.
    pub fn hover(&mut self, path: impl AsRef<Path>, offset: usize) -> Option<Hover> {
        let path = path.as_ref();
        let (paragraphs, place) = match FileKind::of(path) {
            FileKind::Suite => self.suites.hover(&self.open, path, offset)?,
            _ => hover::hover(&mut self.open, path, offset)?,
        };
        Some(Hover { paragraphs, place })
    }

    /// What may be typed at an offset, sorted by label. It is not narrowed to what has been typed.
    pub fn completions(&mut self, path: impl AsRef<Path>, offset: usize) -> Vec<Completion> {
        let all = completion::complete(&mut self.open, path.as_ref(), offset).into_iter();
        let each = all.flat_map(|(place, offers)| {
            offers.into_iter().map(move |(label, (kind, text))| Completion {
                label,
                kind,
                place: place.clone(),
                text,
            })
        });
        each.collect()
    }

    /// Where what stands at an offset is defined: the rules, entries and declarations of a name,
    /// the daughter of a token, the binder of a term's variable, the file of an `include`, or the
    /// entries of a word in a suite.
    pub fn definitions(&mut self, path: impl AsRef<Path>, offset: usize) -> Vec<Place> {
        let path = path.as_ref();
        match FileKind::of(path) {
            FileKind::Suite => self.suites.definitions(&self.open, path, offset),
            _ => navigation::definitions(&mut self.open, path, offset),
        }
        .unwrap_or_default()
    }

    /// Where the name at an offset stands, with or without its definitions.
    pub fn references(
        &mut self,
        path: impl AsRef<Path>,
        offset: usize,
        with_definitions: bool,
    ) -> Vec<Place> {
        let all =
            navigation::occurrences(&mut self.open, path.as_ref(), offset).into_iter().flatten();
        all.filter(|(_, defines)| with_definitions || !defines).map(|(place, _)| place).collect()
    }

    /// The name that [`rename`](Self::rename) would change at an offset, if one stands there.
    pub fn name_to_rename(
        &mut self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<Place>, RenameError> {
        navigation::renamed(&mut self.open, path.as_ref(), offset).map_err(RenameError)
    }

    /// The edits that give the name at an offset a new one, in every grammar that would otherwise
    /// break, and in their tables: each place with its new text. It refuses what would change a grammar's meaning.
    pub fn rename(
        &mut self,
        path: impl AsRef<Path>,
        offset: usize,
        name: &str,
    ) -> Result<Vec<(Place, String)>, RenameError> {
        navigation::rename(&mut self.open, path.as_ref(), offset, name).map_err(RenameError)
    }
}

/// What [`Workspace::hover`] has to say. It displays as plain text.
#[derive(Clone, Debug)]
pub struct Hover {
    paragraphs: Vec<String>,
    place: Option<Place>,
}

impl Hover {
    /// The text in Markdown.
    pub fn to_markdown(&self) -> String {
        self.paragraphs.join("\n\n---\n\n")
    }

    /// What it is about, if that is one name or clause.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl fmt::Display for Hover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.paragraphs.join("\n\n"))
    }
}

/// One of the [`Workspace::completions`].
#[derive(Clone, Debug)]
pub struct Completion {
    label: String,
    kind: CompletionKind,
    place: Place,
    text: String,
}

impl Completion {
    /// What to show in a list.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// What it is.
    pub fn kind(&self) -> CompletionKind {
        self.kind
    }

    /// The part of it that has been typed. That place ends at the cursor.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// What to put there. It has backquotes if the name needs them.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Why a name is not renamed.
#[derive(Clone, Debug)]
pub struct RenameError(String);

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl error::Error for RenameError {}
