//! One file as text, for the jobs that follow no `include`: formatting and import.

use std::io::{self, ErrorKind, Read};
use std::path::Path;

use gidlp_syntax::{Charset, MAX_BYTES};

use super::files::Disk;
use crate::base::diagnostic::Finding;
use crate::base::source::{FileId, SourceFile, Sources};
use crate::compile::lower::Loader;
use crate::tools::import::{self, import};
use crate::{CompileError, Diagnostic};

/// The text of one file, with its name and the encoding that it was saved in.
///
/// ```
/// let source = gidlp::Source::new("toy", "s->np ,vp");
/// assert_eq!(source.format()?.text(), "s -> np, vp\n");
/// # Ok::<(), gidlp::CompileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source(SourceFile);

impl Source {
    /// A text that was not read from a file. `name` stands for it in messages.
    pub fn new(name: &str, text: &str) -> Self {
        Self(SourceFile::new(name, text.trim_start_matches('\u{FEFF}')))
    }

    /// Reads a file in any encoding that a grammar may have.
    pub fn from_file(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Self::decode(&path.to_string_lossy(), Disk.read(path, MAX_BYTES))
    }

    /// Reads `reader` to its end.
    pub fn from_reader(name: &str, reader: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let fits = reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)? <= MAX_BYTES;
        Self::decode(name, if fits { Ok(bytes) } else { Err(ErrorKind::FileTooLarge.into()) })
    }

    fn decode(name: &str, bytes: io::Result<Vec<u8>>) -> io::Result<Self> {
        let bytes = bytes.map_err(|error| match error.kind() {
            kind @ ErrorKind::FileTooLarge => io::Error::new(
                kind,
                format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20),
            ),
            _ => error,
        })?;
        let decoded = gidlp_syntax::decode(bytes);
        let decoded = decoded.map_err(|error| io::Error::new(ErrorKind::InvalidData, error))?;
        Ok(Self(SourceFile { encoding: decoded.encoding, ..SourceFile::new(name, decoded.text) }))
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Whether it was not Unicode, and was read as Windows-1252.
    pub fn is_legacy(&self) -> bool {
        self.0.encoding.charset == Charset::Windows1252
    }

    /// Its text in the encoding that it was read from, if that can hold it.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        gidlp_syntax::encode(&self.0.text, self.0.encoding)
    }

    /// The same grammar in the standard layout, with its comments. It fails on a syntax error.
    pub fn format(&self) -> Result<Self, CompileError> {
        let text = gidlp_syntax::format(&self.0.text).map_err(|problems| {
            let findings = problems.into_iter().map(|it| Finding::from_problem(it, FileId(0)));
            CompileError::of(self.locate(findings))
        })?;
        Ok(Self(SourceFile { encoding: self.0.encoding, ..SourceFile::new(self.name(), text) }))
    }

    /// Translates an NLTK grammar. A name that ends in `.fcfg` says that it has features.
    ///
    /// What cannot carry over is an error, or if `lossy` is left out with a warning.
    pub fn import_nltk(&self, lossy: bool) -> Result<Imported, CompileError> {
        let features = self.0.path.extension().is_some_and(|own| own.eq_ignore_ascii_case("fcfg"));
        let imported = import(&self.0.text, import::Options { features, lossy });
        Imported::new(imported, &Sources { files: vec![self.0.clone()] })
    }

    /// Translates the DELPH-IN grammar of which this is the ACE configuration, usually
    /// `ace/config.tdl`. The grammar's files are read from the disk, relative to this one's name.
    ///
    /// What cannot carry over is an error, or if `lossy` is left out with a warning.
    pub fn import_tdl(&self, lossy: bool) -> Result<Imported, CompileError> {
        let mut sources = Sources { files: vec![self.0.clone()] };
        let imported = import::tdl::import(&mut sources, &Disk, lossy);
        Imported::new(imported, &sources)
    }

    fn locate(&self, findings: impl Iterator<Item = Finding>) -> Vec<Diagnostic> {
        Diagnostic::all(findings, &Sources { files: vec![self.0.clone()] })
    }
}

/// A grammar that was translated from another notation.
#[derive(Clone, Debug)]
pub struct Imported {
    text: String,
    warnings: Vec<Diagnostic>,
}

impl Imported {
    fn new(imported: import::Translation, sources: &Sources) -> Result<Self, CompileError> {
        let findings = imported.findings.into_iter();
        match imported.grammar {
            Some(text) => Ok(Self { text, warnings: Diagnostic::all(findings, sources) }),
            None => {
                Err(CompileError::of(Diagnostic::all(findings.filter(Finding::is_error), sources)))
            }
        }
    }

    /// The text of its `.gidlp` file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What did not carry over.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
