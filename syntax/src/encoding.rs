//! Decodes the bytes of a file to text, and encodes text in the same way again.

use std::fmt;

/// The bytes 0x80 to 0x9F of Windows-1252. Each other byte is its own code point. A crate for
/// encodings would link the tables of all others too, which a browser then has to download.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

fn from_windows_1252(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into())
}

fn to_windows_1252(letter: char) -> Option<u8> {
    let same = u8::try_from(letter).ok();
    same.into_iter().chain(0x80..0xA0).find(|&byte| from_windows_1252(byte) == letter)
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    /// How its characters are coded.
    pub charset: Charset,
    /// Whether it starts with a byte-order mark.
    pub bom: bool,
}

/// The codings that are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    /// UTF-8.
    #[default]
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which includes the printable characters of Latin-1.
    Windows1252,
}

/// A file's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The text without its byte-order mark, and otherwise unchanged.
    pub text: String,
    /// What [`encode`] needs to give the same bytes again.
    pub encoding: Encoding,
    /// If it was read as Windows-1252, the offset in `text` of the first character that is not ASCII.
    pub legacy_at: Option<usize>,
}

/// Why bytes are not text. Its `Display` is a clause to put after the file's name and a colon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The file is of another kind, which is named.
    Foreign(&'static str),
    /// A line holds a NUL.
    Binary {
        /// The number of the line, from 1.
        line: usize,
    },
    /// A line of a Unicode file is not valid in the file's coding.
    Damaged {
        /// The coding of the rest.
        charset: Charset,
        /// The number of the line, from 1.
        line: usize,
    },
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le | Self::Utf16Be => "UTF-16",
            Self::Windows1252 => "Windows-1252",
        })
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign(kind) => write!(f, "it is {kind}; save it as plain text in UTF-8"),
            Self::Binary { line } => write!(f, "it is not text: line {line} holds a NUL byte"),
            Self::Damaged { charset, line } => write!(
                f,
                "it is in {charset}, but line {line} is damaged or in another encoding; \
                 retype that line and save the file as UTF-8"
            ),
        }
    }
}

impl std::error::Error for DecodeError {}

const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// The first bytes of kinds of file that are sometimes mistaken for plain text, each with what to
/// call it.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xD0\xCF\x11\xE0", "an office document"),
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"%PDF-", "a PDF document"),
    (b"\x1F\x8B", "compressed with gzip"),
];

/// How many of the first bytes are looked at to recognise UTF-16 without a byte-order mark. Any
/// text has many spaces and line ends in this many bytes.
const SNIFFED: usize = 4096;

impl Encoding {
    /// Guesses the encoding from the first bytes of a file. Windows-1252 is reported as UTF-8 here,
    /// since it shows only when decoding fails.
    pub(crate) fn sniff(head: &[u8]) -> Result<Self, DecodeError> {
        if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| head.starts_with(start)) {
            return Err(DecodeError::Foreign(kind));
        }
        let marked = |charset| Ok(Self { charset, bom: true });
        match head {
            [0xFF, 0xFE, ..] => return marked(Charset::Utf16Le),
            [0xFE, 0xFF, ..] => return marked(Charset::Utf16Be),
            _ if head.starts_with(UTF8_BOM) => return marked(Charset::Utf8),
            _ => {}
        }
        // In any script, the spaces and line ends of UTF-16 have a zero for their high byte.
        let (pairs, _) = head[..head.len().min(SNIFFED)].as_chunks::<2>();
        let ascii = |low: usize| {
            let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
            pairs.iter().filter(|pair| pair[1 - low] == 0 && is_text(pair[low])).count()
        };
        let (little, big) = (ascii(0), ascii(1));
        // A single zero byte may be damage in a UTF-8 file. It counts only as part of the line end
        // of a one-line file.
        let least = if matches!(pairs.last(), Some([b'\n', 0] | [0, b'\n'])) { 1 } else { 2 };
        let is_plain = |most: usize, other: usize| {
            most >= least && most > 2 * other && most * 32 >= pairs.len()
        };
        let charset = match () {
            () if is_plain(little, big) => Charset::Utf16Le,
            () if is_plain(big, little) => Charset::Utf16Be,
            () => Charset::Utf8,
        };
        Ok(Self { charset, bom: false })
    }

    /// The byte-order mark, if there is one.
    pub(crate) fn mark(self) -> &'static [u8] {
        match (self.bom, self.charset) {
            (true, Charset::Utf8) => UTF8_BOM,
            (true, Charset::Utf16Le) => b"\xFF\xFE",
            (true, Charset::Utf16Be) => b"\xFE\xFF",
            _ => b"",
        }
    }

    /// Decodes bytes that follow the byte-order mark. An error counts lines from their start.
    pub(crate) fn decode(mut self, bytes: Vec<u8>) -> Result<Decoded, DecodeError> {
        let mut legacy_at = None;
        let text = match self.charset {
            Charset::Utf16Le | Charset::Utf16Be => utf16(&bytes, self.charset)?,
            _ => match String::from_utf8(bytes) {
                Ok(text) => text,
                Err(error) => {
                    let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
                    if !bytes.contains(&0) && (self.bom || is_mostly_utf8(bytes)) {
                        let line = last_line(&bytes[..valid]);
                        return Err(DecodeError::Damaged { charset: Charset::Utf8, line });
                    }
                    self.charset = Charset::Windows1252;
                    legacy_at = bytes.iter().position(|byte| !byte.is_ascii());
                    bytes.iter().copied().map(from_windows_1252).collect()
                }
            },
        };
        match text.find('\0') {
            Some(at) => Err(DecodeError::Binary { line: last_line(&text.as_bytes()[..at]) }),
            None => Ok(Decoded { text, encoding: self, legacy_at }),
        }
    }

    /// The code unit of UTF-16 that `pair` stands for.
    pub(crate) fn unit(charset: Charset, pair: [u8; 2]) -> u16 {
        if charset == Charset::Utf16Be {
            u16::from_be_bytes(pair)
        } else {
            u16::from_le_bytes(pair)
        }
    }
}

/// Whether reading these bytes as Windows-1252 would garble more characters than it saves.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good > bad
}

fn utf16(bytes: &[u8], charset: Charset) -> Result<String, DecodeError> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    let damaged = |text: &str| DecodeError::Damaged { charset, line: last_line(text.as_bytes()) };
    for c in char::decode_utf16(pairs.iter().map(|&pair| Encoding::unit(charset, pair))) {
        text.push(c.map_err(|_| damaged(&text))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(damaged(&text)) }
}

/// The number, from 1, of the line on which `before` ends.
fn last_line(before: &[u8]) -> usize {
    let ends_line = |i: usize| match before[i] {
        b'\r' => before.get(i + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    1 + (0..before.len()).filter(|&i| ends_line(i)).count()
}

/// Reads a file's bytes as UTF-8, as UTF-16, or else as Windows-1252.
///
/// A `Vec` of UTF-8 is not copied.
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<Decoded, DecodeError> {
    let mut bytes = bytes.into();
    let encoding = Encoding::sniff(&bytes)?;
    bytes.drain(..encoding.mark().len());
    encoding.decode(bytes)
}

/// The inverse of [`decode`]. It is `None` if `text` has a character that the encoding lacks.
pub fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    let mut bytes = encoding.mark().to_vec();
    match encoding.charset {
        Charset::Utf8 => bytes.extend(text.as_bytes()),
        Charset::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        Charset::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        Charset::Windows1252 => {
            bytes.extend(text.chars().map(to_windows_1252).collect::<Option<Vec<_>>>()?)
        }
    }
    Some(bytes)
}
