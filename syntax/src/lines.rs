//! Decoded lines from a stream.

use std::io::{self, Read};

use crate::encoding::{Charset, DecodeError, Encoding};

/// The longest line that is read, in bytes. Without a limit, a stream with no line end would fill
/// the memory.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// How many bytes are asked of the stream at a time. It is the usual size of a pipe's buffer.
const CHUNK: usize = 64 << 10;

/// One line of a stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// The text without its line end. It is not put into NFC.
    pub text: String,
    /// The number of the line, from 1.
    pub number: usize,
    /// Whether this line is not UTF-8, and was read as Windows-1252.
    pub legacy: bool,
}

/// The lines of a stream, which may end in LF, CRLF or CR, decoded as by [`decode`](crate::decode).
///
/// It holds one line at a time, and never waits for input past the end of that line. Input that is
/// not text, or a line past [`MAX_LINE_BYTES`], is an error of kind `InvalidData`. Nothing follows an error.
#[derive(Debug)]
pub struct Lines<R> {
    input: R,
    buffer: Vec<u8>,
    /// The first byte of the buffer that is not yet part of a line.
    start: usize,
    encoding: Option<Encoding>,
    number: usize,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_cr: bool,
    exhausted: bool,
}

impl<R: Read> Lines<R> {
    /// The lines of `input`, which needs no buffer of its own.
    pub fn new(input: R) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            start: 0,
            encoding: None,
            number: 0,
            after_cr: false,
            exhausted: false,
        }
    }

    /// Reads more bytes into the buffer. It returns false at the end of the stream.
    fn fill(&mut self) -> io::Result<bool> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let held = self.buffer.len();
        while !self.exhausted {
            self.buffer.resize(held + CHUNK, 0);
            let read = self.input.read(&mut self.buffer[held..]);
            self.buffer.truncate(held + read.as_ref().map_or(0, |count| *count));
            match read {
                Ok(0) => self.exhausted = true,
                Ok(_) => return Ok(true),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        // Enough bytes to tell the encodings apart. Waiting for more could block on a terminal.
        const ENOUGH: usize = 64;
        let has_line = |bytes: &[u8]| bytes.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        while self.buffer.len() < ENOUGH && !has_line(&self.buffer) && self.fill()? {}
        let encoding = Encoding::sniff(&self.buffer).map_err(invalid)?;
        self.start = encoding.mark().len();
        Ok(*self.encoding.insert(encoding))
    }

    /// The bytes of the next line.
    fn bytes(&mut self, charset: Charset) -> io::Result<Option<Vec<u8>>> {
        let width = if charset == Charset::Utf8 { 1 } else { 2 };
        let mut length = 0;
        loop {
            let at = self.start + length;
            let unit = match self.buffer.get(at..at + width) {
                Some(&[first, second]) => Encoding::unit(charset, [first, second]),
                Some(byte) => u16::from(byte[0]),
                None if length > MAX_LINE_BYTES => {
                    let (line, most) = (self.number, MAX_LINE_BYTES >> 20);
                    return Err(invalid(format!("line {line} is past the limit of {most} MiB")));
                }
                None => {
                    if self.fill()? {
                        continue;
                    }
                    return Ok(Some(std::mem::take(&mut self.buffer)).filter(|b| !b.is_empty()));
                }
            };
            let after_cr = std::mem::replace(&mut self.after_cr, unit == u16::from(b'\r'));
            match u8::try_from(unit) {
                Ok(b'\n') if after_cr => self.start += width,
                Ok(b'\n' | b'\r') => {
                    let line = self.buffer[self.start..at].to_vec();
                    self.start = at + width;
                    return Ok(Some(line));
                }
                Ok(0) => return Err(invalid(DecodeError::Binary { line: self.number })),
                _ => length += width,
            }
        }
    }

    fn line(&mut self) -> io::Result<Option<Line>> {
        let encoding = self.encoding()?;
        self.number += 1;
        let number = self.number;
        let Some(bytes) = self.bytes(encoding.charset)? else { return Ok(None) };
        let decoded = encoding.decode(bytes).map_err(|error| match error {
            DecodeError::Damaged { charset, .. } => DecodeError::Damaged { charset, line: number },
            other => other,
        });
        let decoded = decoded.map_err(invalid)?;
        // Files that were joined with `cat` have a byte-order mark where each began.
        let text = decoded.text.strip_prefix('\u{FEFF}').map(str::to_owned).unwrap_or(decoded.text);
        Ok(Some(Line { text, number, legacy: decoded.legacy_at.is_some() }))
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.line();
        if line.is_err() {
            (self.exhausted, self.start) = (true, 0);
            self.buffer.clear();
        }
        line.transpose()
    }
}

fn invalid(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, error)
}
