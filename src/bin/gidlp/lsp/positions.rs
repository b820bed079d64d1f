//! Byte offsets and paths, to and from the protocol's positions and URIs.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Position, Range, Uri};
use gidlp::Place;
use url::Url;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The lines of a text, each with its end: LF, CRLF or CR.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end =
            text.find(LINE_ENDS).map(|end| end + 1 + usize::from(text[end..].starts_with("\r\n")));
        let (line, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        Some(line).filter(|line| !line.is_empty())
    })
}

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

    /// The position of the end of `before`, which ends on the line with this number, from 0.
    pub fn position(self, line: usize, before: &str) -> Position {
        let on_line = before.rsplit(LINE_ENDS).next().unwrap_or_default();
        Position { line: line as u32, character: on_line.chars().map(|c| self.of(c)).sum() }
    }

    pub fn range(self, place: &Place) -> Range {
        let position = |(line, _), offset| self.position(line - 1, &place.file_text()[..offset]);
        Range {
            start: position(place.start(), place.range().start),
            end: position(place.end(), place.range().end),
        }
    }

    /// A position past the end of its line is that end, and one inside a character is its start.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let start: usize = lines(text).take(position.line as usize).map(str::len).sum();
        let mut count = 0;
        let found = text[start..].char_indices().find(|&(_, c)| {
            count += self.of(c);
            count > position.character || LINE_ENDS.contains(&c)
        });
        found.map_or(text.len(), |(at, _)| start + at)
    }
}

/// The path as the URI spells it. A buffer that is no file has its URI for a path.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    let url = Url::parse(uri.as_ref()).ok().filter(|url| url.scheme() == "file");
    url.and_then(|url| url.to_file_path().ok()).unwrap_or_else(|| uri.as_ref().into())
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
        let text = "x\r\nä𐌰b\n";
        for (units, character) in [(Units::Utf8, 6), (Units::Utf16, 3), (Units::Utf32, 2)] {
            let position = Position { line: 1, character };
            assert_eq!(units.offset(text, position), 9);
            assert_eq!(units.position(1, &text[..9]), position);
        }
        let offset = |line, character| Units::Utf16.offset(text, Position { line, character });
        assert_eq!((offset(1, 2), offset(0, 99), offset(u32::MAX, 0)), (5, 1, 11));
    }
}
