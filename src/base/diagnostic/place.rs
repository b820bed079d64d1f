//! Places and repairs, as users of the library read them.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::{SourceLines, finding};
use crate::base::source::{Location, SourceFile, Sources};

/// A stretch of text in one file of a grammar. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Place {
    sources: Arc<Sources>,
    at: Location,
}

impl Place {
    pub(crate) fn new(at: Location, sources: &Arc<Sources>) -> Self {
        Self { sources: Arc::clone(sources), at }
    }

    fn source(&self) -> &SourceFile {
        self.sources.file(self.at.file)
    }

    /// The name of the file, as messages show it.
    pub fn file(&self) -> &str {
        &self.source().name
    }

    /// The path of the file.
    pub fn path(&self) -> &Path {
        &self.source().path
    }

    /// The whole text of the file, as it was read.
    pub fn file_text(&self) -> &str {
        &self.source().text
    }

    /// Its bytes in [`file_text`](Self::file_text).
    pub fn range(&self) -> Range<usize> {
        self.at.span.range()
    }

    /// The line and column where it starts, both from 1. A column is a character.
    pub fn start(&self) -> (usize, usize) {
        SourceLines::of(self.source()).position(self.range().start)
    }

    /// The line and column just after it.
    pub fn end(&self) -> (usize, usize) {
        SourceLines::of(self.source()).position(self.range().end)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.start();
        write!(f, "{}:{line}:{column}", self.file())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Place({self})")
    }
}

/// One way to repair what a [`Diagnostic`](super::Diagnostic) found.
#[derive(Clone, Copy)]
pub struct Fix<'d> {
    pub(super) fix: &'d finding::SuggestedFix,
    pub(super) sources: &'d Arc<Sources>,
}

impl<'d> Fix<'d> {
    /// What it does, as a command: "put commas between the daughters".
    pub fn title(self) -> &'d str {
        &self.fix.title
    }

    /// Whether it may be applied unasked.
    pub fn is_certain(self) -> bool {
        self.fix.certain
    }

    /// Each place with the text that it is to have.
    pub fn edits(self) -> impl Iterator<Item = (Place, &'d str)> {
        self.fix.edits.iter().map(move |edit| (Place::new(edit.at, self.sources), &*edit.text))
    }
}

impl fmt::Debug for Fix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Fix").field(&self.title()).finish()
    }
}
