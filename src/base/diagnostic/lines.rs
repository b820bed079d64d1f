//! Lines and columns. A line ends in LF, CRLF or CR, and a column is a character.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use codespan_reporting::files::{self, Files};

use crate::base::sort::SortDyn;
use crate::base::source::{FileId, Location, SourceFile, Sources};

/// The table records the number of characters at each multiple of this many bytes. Finding a column
/// then scans one block at most, and the table stays a small fraction of the text.
const BLOCK: usize = 256;

/// Where the lines of one text start.
#[derive(Clone, Debug)]
pub(crate) struct LineTable {
    starts: Vec<usize>,
    /// The characters before each block, so that a column on a very long line is found at once.
    characters: Vec<usize>,
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl LineTable {
    fn new(text: &str) -> Self {
        let mut starts: Vec<_> = files::line_starts(text).collect();
        let returns = text.match_indices('\r').map(|(at, _)| at + 1);
        starts.extend(returns.filter(|&next| !text[next..].starts_with('\n')));
        starts.sort_dyn();
        let mut characters = vec![0];
        for block in text.as_bytes().chunks(BLOCK) {
            characters.push(characters[characters.len() - 1] + count_characters(block));
        }
        Self { starts, characters }
    }
}

/// A text with its lines.
#[derive(Clone, Debug)]
pub(crate) struct SourceLines<'t> {
    text: &'t str,
    table: Cow<'t, LineTable>,
}

impl<'t> SourceLines<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, table: Cow::Owned(LineTable::new(text)) }
    }

    /// The lines of a file. The file keeps the table, so it is scanned only once.
    pub fn of(file: &'t SourceFile) -> Self {
        let table = file.lines.get_or_init(|| LineTable::new(&file.text));
        Self { text: &file.text, table: Cow::Borrowed(table) }
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    /// The line of a byte, from 0.
    pub fn line(&self, offset: usize) -> usize {
        self.table.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its ending. A line past the last is empty.
    pub fn range(&self, line: usize) -> Range<usize> {
        let start_of = |line| self.table.starts.get(line).copied().unwrap_or(self.text.len());
        let (start, next) = (start_of(line), start_of(line.saturating_add(1)));
        start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len()
    }

    /// The line and column of a byte, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = |offset: usize| {
            let block = offset / BLOCK;
            self.table.characters[block]
                + count_characters(&self.text.as_bytes()[block * BLOCK..offset])
        };
        let line = self.line(offset);
        (line + 1, before(offset.min(self.text.len())) - before(self.table.starts[line]) + 1)
    }
}

/// The lines of all files of a grammar. A file is read through when it is first asked about.
#[derive(Debug)]
pub(crate) struct LineIndex<'s> {
    pub sources: &'s Sources,
    files: Vec<OnceLock<SourceLines<'s>>>,
}

impl<'s> LineIndex<'s> {
    pub fn new(sources: &'s Sources) -> Self {
        Self { sources, files: vec![OnceLock::new(); sources.files.len()] }
    }

    pub fn file(&self, id: FileId) -> &SourceLines<'s> {
        self.files[id.0 as usize].get_or_init(|| SourceLines::of(self.sources.file(id)))
    }

    /// The line and column where `at` starts, both from 1.
    pub fn start(&self, at: Location) -> (usize, usize) {
        self.file(at.file).position(at.span.start as usize)
    }

    /// The line and column just after `at`.
    pub fn end(&self, at: Location) -> (usize, usize) {
        self.file(at.file).position(at.span.end as usize)
    }
}

impl<'a> Files<'a> for LineIndex<'_> {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, files::Error> {
        Ok(&self.sources.file(id).name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, files::Error> {
        Ok(self.file(id).text())
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, files::Error> {
        Ok(self.file(id).line(offset))
    }

    fn column_number(&'a self, id: FileId, _: usize, offset: usize) -> Result<usize, files::Error> {
        Ok(self.file(id).position(offset).1)
    }

    fn line_range(&'a self, id: FileId, line: usize) -> Result<Range<usize>, files::Error> {
        Ok(self.file(id).range(line))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_ending_ends_one_line() {
        let text = "a\nb\r\nc\rd";
        let lines = SourceLines::new(text);
        let texts: Vec<_> = (0..5).map(|line| &text[lines.range(line)]).collect();
        assert_eq!(texts, ["a", "b", "c", "d", ""]);
        assert_eq!(lines.position(7), (4, 1));
    }

    #[test]
    fn columns_count_characters() {
        let text = format!("x\n{}", "語".repeat(BLOCK * 2));
        assert_eq!(SourceLines::new(&text).position(text.len()), (2, BLOCK * 2 + 1));
    }
}
