//! Files as people save them.

use std::io::{self, Read};

use crate::{Charset, DecodeError, Encoding, Lines, MAX_LINE_BYTES, decode, encode};

const CHARSETS: [Charset; 3] = [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be];

fn encodings() -> impl Iterator<Item = Encoding> {
    CHARSETS.into_iter().flat_map(|charset| [true, false].map(|bom| Encoding { charset, bom }))
}

#[test]
fn unicode_is_read_in_each_coding_and_written_back() {
    for text in ["n -> \"größe 𝔵\"\r\n", "नलस् नगरम् अगच्छत्\n", "我们 一起 走\n"]
    {
        for encoding in encodings() {
            let decoded = decode(encode(text, encoding).unwrap()).unwrap();
            assert_eq!(
                (decoded.text.as_str(), decoded.encoding, decoded.legacy_at),
                (text, encoding, None)
            );
        }
    }
}

#[test]
fn other_bytes_are_windows_1252() {
    let bytes = b"n -> \x93gr\xF6\xDFe\x94 \x81";
    let decoded = decode(bytes).unwrap();
    assert_eq!((decoded.text.as_str(), decoded.legacy_at), ("n -> “größe” \u{81}", Some(5)));
    assert_eq!(encode(&decoded.text, decoded.encoding).unwrap(), bytes);
    assert_eq!(encode("→", decoded.encoding), None);
    assert_eq!(encode("\u{80}", decoded.encoding), None);
    let all: Vec<u8> = (1..=255).collect();
    assert_eq!(encode(&decode(&*all).unwrap().text, decoded.encoding), Some(all));
}

#[test]
fn what_is_not_text_is_refused_with_its_line() {
    let damaged = |charset, line| DecodeError::Damaged { charset, line };
    for (bytes, expected) in [
        (&b"\xEF\xBB\xBFa\r\nb\xFF"[..], damaged(Charset::Utf8, 2)),
        (b"\xC3\xA4 \xC3\xB6\r\r\xE4", damaged(Charset::Utf8, 3)),
        (b"\xFF\xFEa\0\n\0b", damaged(Charset::Utf16Le, 2)),
        (b"\xFE\xFF\xD8\0\0a", damaged(Charset::Utf16Be, 1)),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0", DecodeError::Binary { line: 1 }),
        (b"\xFF\xFE\0\0a\0\0\0", DecodeError::Foreign("in UTF-32")),
    ] {
        assert_eq!(decode(bytes), Err(expected));
    }
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn texts(input: impl Read) -> Vec<String> {
    Lines::new(input).map(|line| line.unwrap().text).collect()
}

#[test]
fn lines_are_the_same_in_each_coding_however_they_arrive() {
    for encoding in encodings() {
        let bytes = encode("der Bär\r\n\nĊ ਊ\rlast", encoding).unwrap();
        assert_eq!(texts(&bytes[..]), ["der Bär", "", "Ċ ਊ", "last"]);
        assert_eq!(texts(Trickle(&bytes)), texts(&bytes[..]));
    }
    let lines: Vec<_> = Lines::new(&b"a\nB\xE4r\n"[..]).map(Result::unwrap).collect();
    assert_eq!(
        (lines[0].legacy, lines[1].legacy, lines[1].text.as_str(), lines[1].number),
        (false, true, "Bär", 2)
    );
}

#[test]
fn a_line_comes_without_waiting_for_the_next() {
    struct Never;
    impl Read for Never {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("read past the line")
        }
    }
    for line in [&b"a\n"[..], b"a\r"] {
        assert_eq!(Lines::new(line.chain(Never)).next().unwrap().unwrap().text, "a");
    }
}

#[test]
fn an_endless_line_ends_in_an_error() {
    let mut lines = Lines::new(io::repeat(b'a'));
    let error = lines.next().unwrap().unwrap_err().to_string();
    assert_eq!(error, format!("line 1 is past the limit of {} MiB", MAX_LINE_BYTES >> 20));
    assert!(lines.next().is_none());
    assert!(Lines::new(io::repeat(0)).next().unwrap().is_err());
}
