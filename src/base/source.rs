//! The files of one grammar, and places in them.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::OnceLock;

use gidlp_syntax::{Encoding, Span};

use super::diagnostic::LineTable;
use crate::base::sort::SortDyn;

/// One of the files of a grammar. The file that was asked for is the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub u32);

/// A range of text in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub file: FileId,
    pub span: Span,
}

impl Location {
    /// Whether `inner` lies within this range.
    pub fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.span.to(inner.span) == self.span
    }
}

/// A sorted set of ranges that do not overlap, such as those of statements.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places(Vec<Location>);

impl Places {
    pub fn new(places: impl IntoIterator<Item = Location>) -> Self {
        let mut places: Vec<_> = places.into_iter().collect();
        places.sort_dyn();
        Self(places)
    }

    /// Whether `at` lies within one of them.
    pub fn cover(&self, at: Location) -> bool {
        let after = self.0.partition_point(|p| (p.file, p.span.start) <= (at.file, at.span.start));
        self.0[..after].last().is_some_and(|place| place.contains(at))
    }
}

/// Where a part of the model was written.
///
/// Any two origins compare equal. So two rules that say the same are equal, wherever they stand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin(pub Location);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// A decoded file.
#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    /// The path as messages show it.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    /// How it was saved.
    pub encoding: Encoding,
    /// The table of its lines, which is made when a place in the file is first shown.
    pub lines: OnceLock<LineTable>,
}

impl SourceFile {
    /// A text that was not read from a file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, (encoding, lines)) = (name.into(), Default::default());
        Self { path: PathBuf::from(&name), name, text: text.into(), encoding, lines }
    }
}

/// A grammar's file and all that it includes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// The text at `at`.
    pub fn text(&self, at: Location) -> &str {
        &self.file(at.file).text[at.span.range()]
    }
}
