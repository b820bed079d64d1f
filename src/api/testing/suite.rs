//! The text of a `.test` file.

use std::fmt;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use gidlp_syntax::{Lines, Span, nfc};

use crate::base::diagnostic::Finding;
use crate::base::source::{FileId, Location, SourceFile, Sources};
use crate::tools::suite::{TestCase, read_line};
use crate::{Diagnostic, FileError, Grammar, Sentence};

/// Sentences with what a grammar should make of them, one test a line.
///
/// A [`Tester`](crate::Tester) runs it, and reports a line that cannot be read.
#[derive(Clone)]
pub struct Suite {
    sources: Arc<Sources>,
    lines: Vec<Span>,
    /// The first line that is not Unicode.
    pub(super) legacy_line: Option<usize>,
}

/// A line that is not blank.
pub(super) struct SuiteLine {
    pub number: usize,
    pub case: Result<TestCase, String>,
}

impl Suite {
    /// Reads a `.test` file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let lines =
            File::open(path).and_then(|file| Lines::new(file).collect::<Result<Vec<_>, _>>());
        let lines = lines.map_err(|error| FileError::new("read", path, error))?;
        let legacy_line = lines.iter().find(|line| line.legacy).map(|line| line.number);
        let texts = lines.iter().map(|line| line.text.as_str());
        Ok(Self { legacy_line, ..Self::of_lines(&path.display().to_string(), texts) })
    }

    /// The suite with this text. `name` stands for it in messages.
    pub fn from_source(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        Self::of_lines(name, text.split(['\n', '\r']))
    }

    fn of_lines<'t>(name: &str, texts: impl Iterator<Item = &'t str>) -> Self {
        let (mut text, mut lines) = (String::new(), Vec::new());
        // DOS ends a file with U+001A.
        for line in texts.map(|line| nfc(line.trim_end_matches('\u{1A}'))) {
            let start = text.len() + line.len() - line.trim_start().len();
            lines.push(Span::new(start, start + line.trim().len()));
            text.extend([&*line, "\n"]);
        }
        let sources = Arc::new(Sources { files: vec![SourceFile::new(name, text)] });
        Self { sources, lines, legacy_line: None }
    }

    /// Its path, or the name that it was given.
    pub fn name(&self) -> &str {
        &self.sources.files[0].name
    }

    /// Its sentences without their judgements. A line that is no test is taken as it stands.
    ///
    /// The grammar tells a word such as `10:30` from a judgement.
    pub fn sentences(&self, grammar: &Grammar) -> Vec<Sentence> {
        let sentences = self.lines(grammar).into_iter().flat_map(|SuiteLine { number, case }| {
            let whole = || vec![self.sources.text(self.place(number)).to_owned()];
            let texts = case.map_or_else(
                |_| whole(),
                |case| if case.is_of_word() { Vec::new() } else { case.sentences },
            );
            texts.into_iter().map(move |text| Sentence::new(text).on_line(number))
        });
        sentences.filter(|sentence| !sentence.text().is_empty()).collect()
    }

    pub(super) fn lines(&self, grammar: &Grammar) -> Vec<SuiteLine> {
        let is_word = |word: &str| grammar.analysed().model.vocabulary.find_word(word).is_some();
        let line = |number| {
            let case = read_line(self.sources.text(self.place(number)), is_word).transpose()?;
            Some(SuiteLine { number, case })
        };
        (1..=self.lines.len()).filter_map(line).collect()
    }

    /// The text of a line, without the white space around it.
    pub(super) fn place(&self, line: usize) -> Location {
        Location { file: FileId(0), span: self.lines.get(line - 1).copied().unwrap_or_default() }
    }

    pub(super) fn locate(&self, finding: Finding) -> Diagnostic {
        Diagnostic::new(finding, &self.sources)
    }
}

impl fmt::Debug for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suite").field("name", &self.name()).finish_non_exhaustive()
    }
}
