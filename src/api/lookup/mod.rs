//! What a grammar makes of one word, and the words that it makes of one piece.

mod reading;

use std::collections::BTreeMap;
use std::{fmt, io};

use gidlp_syntax::nfc;
use serde::Serialize;

pub use reading::{Piece, Reading};

use crate::base::diagnostic::LineIndex;
use crate::base::source::Location;
use crate::grammar::sounds::SoundRule;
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
    let mut sentence = sentence::TokenisedSentence::default();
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
    /// pieces, each sound rule that changes them, and each mention.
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
                let gloss = piece.shown_gloss().map_or(String::new(), |it| format!(" ‘{it}’"));
                vec![indent + &text + &gloss, piece.known_category(), place(piece.at()) + guessed]
            }));
            let steps = reading.derivation();
            rows.extend(steps.iter().filter(|_| steps.len() > 1).map(|(form, rule)| match rule {
                None => vec![format!("  /{form}/")],
                Some(rule) => vec![format!("  → {form}"), rule.text.clone(), place(rule.at.0)],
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
        struct JsonStep<'a> {
            form: String,
            rule: Option<String>,
            source: Option<JsonLine<'a>>,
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
            gloss: Option<String>,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            derivation: Vec<JsonStep<'a>>,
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
            gloss: piece.shown_gloss(),
            derivation: Vec::new(),
            pieces: None,
        };
        let step = |(form, rule): (String, Option<&SoundRule>)| JsonStep {
            form,
            rule: rule.map(|rule| rule.text.clone()),
            source: rule.map(|rule| source(rule.at.0)),
        };
        let whole = |it: Reading| JsonReading {
            pieces: Some(it.pieces().map(part).collect()),
            derivation: it.derivation().into_iter().map(step).collect(),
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

    /// Its words in a grid, by the values of two features such as `case` and `agr.num`. A word that
    /// has no value for one stands under `_`. The error is a feature that no word has.
    pub fn to_grid<'f>(&self, rows: &'f str, columns: &'f str) -> Result<String, &'f str> {
        let mut headings = [Vec::new(), Vec::new()];
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        let paths = [rows, columns].map(|path| nfc(path.trim()));
        for (path, given) in paths.iter().zip([rows, columns]) {
            self.forms.iter().find_map(|form| form.value(path)).ok_or(given)?;
        }
        for form in &self.forms {
            let place = [0, 1].map(|axis| {
                let (value, own) = (form.value(&paths[axis]).unwrap_or("_"), &mut headings[axis]);
                own.extend((!own.contains(&value)).then_some(value));
                own.iter().position(|&it| it == value)
            });
            let cell = cells.entry(place).or_default();
            cell.extend((!cell.contains(&form.word())).then_some(form.word()));
        }
        let mut grid = vec![[""].iter().chain(&headings[1]).map(|&it| it.to_owned()).collect()];
        for (row, &heading) in headings[0].iter().enumerate() {
            let cell = |column| {
                cells.get(&[Some(row), Some(column)]).map_or("—".into(), |it| it.join(", "))
            };
            grid.push(
                [heading.to_owned()].into_iter().chain((0..headings[1].len()).map(cell)).collect(),
            );
        }
        Ok(table(&grid))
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
            let gloss = form.gloss().unwrap_or_default();
            vec![form.word().to_owned(), form.whole().known_category(), texts.join(" + "), gloss]
        });
        f.write_str(&table(&rows.collect::<Vec<_>>()))
    }
}
