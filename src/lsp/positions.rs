//! Byte offsets and paths, to and from the protocol's positions and URIs.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Position, Range, Uri};
use gidlp_syntax::Span;
use url::Url;

use crate::base::diagnostic::Lines;
use crate::compile::lower::{Buffers, Loader};

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Units {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Units {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|units| units.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn of(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub fn range(self, lines: &Lines, span: Span) -> Range {
        let position = |offset: u32| {
            let line = lines.line(offset as usize);
            let before = &lines.text()[lines.range(line).start..offset as usize];
            Position { line: line as u32, character: before.chars().map(|c| self.of(c)).sum() }
        };
        Range { start: position(span.start), end: position(span.end) }
    }

    /// A position past the end of its line is that end, and one inside a character is its start.
    pub fn offset(self, lines: &Lines, position: Position) -> usize {
        let line = lines.range(position.line as usize);
        let mut count = 0;
        let found = lines.text()[line.clone()].char_indices().find(|&(_, c)| {
            count += self.of(c);
            count > position.character
        });
        found.map_or(line.end, |(at, _)| line.start + at)
    }
}

/// The identity of the file. A buffer that has never been saved is known by its URI.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    let url = Url::parse(uri.as_ref()).ok().filter(|url| url.scheme() == "file");
    let path = url.and_then(|url| url.to_file_path().ok());
    Buffers::over_disk().identity(&path.unwrap_or_else(|| uri.as_ref().into()))
}

pub(super) fn uri_of(path: &Path) -> Uri {
    Url::from_file_path(path)
        .map_or_else(|()| path.to_string_lossy().into(), |url| url.as_str().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_counts_its_own_units() {
        let lines = Lines::new("x\r\nä𐌰b\n");
        for (units, character) in [(Units::Utf8, 6), (Units::Utf16, 3), (Units::Utf32, 2)] {
            let position = Position { line: 1, character };
            assert_eq!(units.offset(&lines, position), 9);
            assert_eq!(units.range(&lines, Span::new(9, 10)).start, position);
        }
        let offset = |line, character| Units::Utf16.offset(&lines, Position { line, character });
        assert_eq!((offset(1, 2), offset(0, 99), offset(u32::MAX, 0)), (5, 1, 11));
    }
}
