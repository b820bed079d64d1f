//! What a grammar makes of one word, and the words that it makes of one piece.

mod reading;

use std::{fmt, io};

use gidlp_syntax::nfc;
use serde::Serialize;

pub use reading::{Piece, Reading};

use crate::base::diagnostic::LineIndex;
use crate::base::source::Location;
use crate::parse::sentence::{self, Token};
use crate::parse::words::{By, Exceeded};
use crate::render::table::table;
use crate::tools::lookup::{Readings, mentions, paradigm};
use crate::{Count, Diagnostic, Grammar, Parser, Place};

/// The deepest that a piece is indented in a table. A recursive word rule can nest pieces thousands
/// deep, which would make the rows too wide to read.
const MOST_INDENTS: usize = 24;

/// See [`Parser::lookup`].
pub(super) fn lookup(parser: &mut Parser<'_>, word: &str) -> Result<Lookup, Diagnostic> {
    let (grammar, text) = (parser.grammar().clone(), nfc(word).into_owned());
    let word = parser.analyse(&text).map_err(|cause| limit(&grammar, cause, &text))?;
    let mentions = mentions(&grammar.analysed().model, &word);
    let mut sentence = sentence::Sentence::default();
    sentence.words.push(Token::new(&text, word));
    let lattice = grammar.with_lexicon(|it| sentence.lattice(grammar.analysed(), it.lexemes()));
    let readings = Readings::new(&lattice, text.len())
        .ok_or_else(|| limit(&grammar, Exceeded::Count, &text))?;
    Ok(Lookup { grammar, word: text, readings, mentions })
}

/// See [`Grammar::paradigm`].
pub(super) fn forms_with(
    grammar: &Grammar,
    piece: &str,
    most: usize,
) -> Result<Paradigm, Diagnostic> {
    let piece = nfc(piece);
    let start = grammar.recipe.start.as_ref().map(|_| &grammar.analysed().model.start.category);
    let (forms, is_complete) = paradigm(grammar.program(), &piece, start, most)
        .map_err(|cause| limit(grammar, cause, &piece))?;
    let forms = forms.into_iter().map(|(word, reading)| Reading::new(grammar, word, reading));
    Ok(Paradigm { forms: forms.collect(), is_complete })
}

fn limit(grammar: &Grammar, cause: Exceeded, word: &str) -> Diagnostic {
    Diagnostic::new(cause.finding(word, &grammar.analysed().model), grammar.sources())
}

/// All readings of one word, packed.
pub struct Lookup {
    grammar: Grammar,
    word: String,
    readings: Readings,
    mentions: Vec<Location>,
}

impl Lookup {
    /// The word, in NFC.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// The exact number of its readings.
    pub fn count(&self) -> &Count {
        &self.readings.count
    }

    /// Its readings, one at a time. If there are infinitely many, these are the ones without a cycle.
    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.readings.iter().map(|reading| Reading::new(&self.grammar, self.word.clone(), reading))
    }

    /// The places where a phrase rule or an entry of several words quotes it. The word is known
    /// because of them, but they give it no reading of its own.
    pub fn mentions(&self) -> impl ExactSizeIterator<Item = Place> {
        self.mentions.iter().map(|&at| Place::new(at, self.grammar.sources()))
    }

    /// A table for people to read, with a row for each of its first `most` readings, each of their
    /// pieces and each mention.
    pub fn to_table(&self, most: usize) -> String {
        let (lines, mut rows) = (LineIndex::new(self.grammar.sources()), Vec::new());
        let place =
            |at: Location| format!("{}:{}", lines.sources.file(at.file).name, lines.start(at).0);
        for reading in self.readings().take(most) {
            let shown =
                reading.all().filter(|it| it.own().by != By::Quoted || it.written() != Some(""));
            rows.extend(shown.map(|piece| {
                let indent = "  ".repeat(piece.depth().min(MOST_INDENTS));
                let text = match (piece.text(), piece.written().filter(|&it| it != piece.text())) {
                    (_, Some(written)) => format!("{} ({written})", piece.text()),
                    ("", None) => "\"\"".to_owned(),
                    (text, None) => text.to_owned(),
                };
                let guessed = if piece.is_guessed() { " (pattern)" } else { "" };
                vec![indent + &text, piece.known_category(), place(piece.at()) + guessed]
            }));
        }
        let quoted =
            |&at| vec![self.word.clone(), format!("in {}", lines.sources.text(at)), place(at)];
        rows.extend(self.mentions.iter().take(most).map(quoted));
        table(&rows)
    }

    /// Writes the word, its count and its first `most` readings as one line of JSON.
    pub fn write_json(&self, mut out: impl io::Write, most: usize) -> io::Result<()> {
        #[derive(Serialize)]
        struct JsonLine<'a> {
            file: &'a str,
            line: usize,
        }
        #[derive(Serialize)]
        struct JsonReading<'a> {
            text: String,
            category: Option<String>,
            kind: &'static str,
            source: JsonLine<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            depth: Option<usize>,
            #[serde(skip_serializing_if = "Option::is_none")]
            pieces: Option<Vec<JsonReading<'a>>>,
        }
        #[derive(Serialize)]
        struct JsonLookup<'a> {
            word: &'a str,
            count: String,
            readings: Vec<JsonReading<'a>>,
            mentions: Vec<JsonLine<'a>>,
        }
        let lines = LineIndex::new(self.grammar.sources());
        let source = |at: Location| JsonLine {
            file: &lines.sources.file(at.file).name,
            line: lines.start(at).0,
        };
        let part = |piece: Piece| JsonReading {
            text: piece.text().to_owned(),
            category: piece.category(),
            kind: piece.own().by.kind(),
            source: source(piece.at()),
            depth: Some(piece.depth()).filter(|&depth| depth > 0),
            pieces: None,
        };
        let whole = |it: Reading| JsonReading {
            pieces: Some(it.pieces().map(part).collect()),
            ..part(it.whole())
        };
        let record = JsonLookup {
            word: &self.word,
            count: self.count().to_string(),
            readings: self.readings().take(most).map(whole).collect(),
            mentions: self.mentions.iter().map(|&at| source(at)).collect(),
        };
        serde_json::to_writer(&mut out, &record)?;
        out.write_all(b"\n")
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Lookup({:?}, {})", self.word, self.count())
    }
}

/// The words that have one piece. It displays as a table of their forms, categories and pieces.
#[derive(Clone, Debug)]
pub struct Paradigm {
    forms: Vec<Reading>,
    is_complete: bool,
}

impl Paradigm {
    /// Each word as the grammar writes it, once for each category, in the order of the grammar.
    pub fn forms(&self) -> &[Reading] {
        &self.forms
    }

    /// Whether there are no others.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl fmt::Display for Paradigm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.forms.iter().map(|form| {
            let leaves = form.all().filter(|piece| !matches!(piece.own().by, By::WordRule(_)));
            let texts: Vec<_> = leaves
                .map(|piece| piece.written().unwrap_or(piece.text()))
                .filter(|text| !text.is_empty())
                .collect();
            vec![form.word().to_owned(), form.whole().known_category(), texts.join(" + ")]
        });
        f.write_str(&table(&rows.collect::<Vec<_>>()))
    }
}
