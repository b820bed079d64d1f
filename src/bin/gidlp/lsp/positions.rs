//! Byte offsets and paths, to and from the protocol's positions and URIs.

use std::ffi::OsStr;
#[cfg(unix)]
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf, Prefix};

use gen_lsp_types::{Position, Range, Uri};
use gidlp::Place;
use percent_encoding::{AsciiSet, CONTROLS, PercentEncode, percent_decode_str, percent_encode};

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

    pub fn length(self, text: &str) -> u32 {
        text.chars().map(|c| self.of(c)).sum()
    }

    /// The position right after the text `before`. `line` is the number of its last line, from 0.
    pub fn position(self, line: usize, before: &str) -> Position {
        let on_line = before.rsplit(LINE_ENDS).next().unwrap_or_default();
        Position { line: line as u32, character: self.length(on_line) }
    }

    pub fn range(self, place: &Place) -> Range {
        let position = |(line, _), offset| self.position(line - 1, &place.file_text()[..offset]);
        Range {
            start: position(place.start(), place.range().start),
            end: position(place.end(), place.range().end),
        }
    }

    /// The byte offset of a position. A position past the end of its line gives the end of that
    /// line, and one inside a character gives the start of that character.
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

/// The path that a `file:` URI names. A buffer that is no file has its URI for a path.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    file_path(uri.as_ref()).unwrap_or_else(|| uri.as_ref().into())
}

/// Reads the forms of RFC 8089: `file:///a`, `file://localhost/a` and `file:/a`, and on Windows
/// `file:///C:/a` and `file://server/share/a`.
fn file_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|it| it.0.eq_ignore_ascii_case("file"))?;
    let rest = rest.split(['?', '#']).next()?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let bytes = Vec::from_iter(percent_decode_str(path));
    #[cfg(unix)]
    return is_local.then(|| std::ffi::OsString::from_vec(bytes).into());
    #[cfg(not(unix))]
    {
        let path = String::from_utf8(bytes).ok()?.replace('/', "\\");
        Some(if is_local {
            path.strip_prefix('\\')?.into()
        } else {
            format!(r"\\{host}{path}").into()
        })
    }
}

/// The inverse of [`path_of`].
pub(super) fn uri_of(path: &Path) -> Uri {
    if !path.is_absolute() {
        return path.to_string_lossy().into();
    }
    let mut uri = String::from("file://");
    for component in path.components() {
        match component {
            Component::RootDir => {}
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(drive) | Prefix::VerbatimDisk(drive) => {
                    uri += &format!("/{}:", char::from(drive));
                }
                Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
                    uri += &format!("{}/{}", server.display(), escaped(share));
                }
                _ => return path.to_string_lossy().into(),
            },
            name => uri += &format!("/{}", escaped(name.as_os_str())),
        }
    }
    uri.as_str().into()
}

/// One name of a path, with the characters escaped that the URL standard escapes there.
fn escaped(name: &OsStr) -> PercentEncode<'_> {
    const BRACKETS: &AsciiSet = &CONTROLS.add(b'<').add(b'>').add(b'{').add(b'}');
    const QUOTES: &AsciiSet = &BRACKETS.add(b'"').add(b'`').add(b' ');
    const ESCAPED: &AsciiSet = &QUOTES.add(b'#').add(b'?').add(b'%').add(b'\\');
    percent_encode(name.as_encoded_bytes(), ESCAPED)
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

    #[cfg(unix)]
    #[test]
    fn paths_and_uris_convert_both_ways() {
        let (path, uri) = (Path::new("/a b/ä#%.gidlp"), "file:///a%20b/%C3%A4%23%25.gidlp");
        assert_eq!((uri_of(path), path_of(&uri.into())), (uri.into(), path.into()));
        for uri in ["file:/a:b", "FILE://localhost/a%3ab", "file:///a:b#top"] {
            assert_eq!(path_of(&uri.into()), Path::new("/a:b"));
        }
        for other in ["untitled:Untitled-1", "file://server/a"] {
            assert_eq!(uri_of(&path_of(&other.into())), other.into());
        }
    }
}
