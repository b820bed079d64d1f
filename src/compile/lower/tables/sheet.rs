//! The rows of a CSV or TSV file, as spreadsheets save it.

use gidlp_syntax::{Span, nfc};

/// A spreadsheet saves with commas, with semicolons where the comma is the decimal mark, or with
/// tabs.
const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

/// The header is sought among this many rows, since titles and notes may stand above it.
const MOST_TITLE_ROWS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct SheetCell {
    /// Its text, without quotes and without the white space round it.
    pub text: String,
    pub span: Span,
}

/// A row that is not empty.
#[derive(Clone, Debug)]
pub(crate) struct SheetRow {
    pub cells: Vec<SheetCell>,
    pub span: Span,
    /// Whether its last cell opens a quote that never closes, and so runs to the end of the file.
    pub is_unclosed: bool,
}

/// What is compared of a heading.
pub(crate) fn heading_key(heading: &str) -> String {
    // The Turkish `İ` has a dot above in lower case, and `I` may be the capital of `ı`.
    nfc(heading.trim()).to_lowercase().replace("i\u{307}", "i").replace('ı', "i")
}

impl SheetRow {
    /// The indices of the cells that have this heading.
    pub fn columns(&self, key: &str) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(move |&column| heading_key(&self.cells[column].text) == key)
    }
}

/// The header of the table in `text`, and the rows below it. The header and the delimiter are those
/// that give the most of the wanted headings, and then the most cells.
pub(crate) fn read<'t>(
    text: &'t str,
    keys: &[String],
) -> Option<(SheetRow, impl Iterator<Item = SheetRow> + use<'t>)> {
    let headers = DELIMITERS.into_iter().flat_map(|delimiter| {
        let first = rows(text, delimiter).take(MOST_TITLE_ROWS).enumerate();
        first.map(move |(index, row)| (delimiter, index, row))
    });
    let (delimiter, index, header) = headers.min_by_key(|(_, index, row)| {
        let missing = keys.iter().filter(|key| row.columns(key).next().is_none()).count();
        let filled = row.cells.iter().filter(|cell| !cell.text.is_empty()).count();
        (missing, filled < 2, *index, std::cmp::Reverse(row.cells.len()))
    })?;
    Some((header, rows(text, delimiter).skip(index + 1)))
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = SheetRow> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true);
    // The text is valid UTF-8 in memory and rows may have any length, so no record fails.
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    let rows = records.map(move |record| {
        let from = record.position().map_or(0, |position| position.byte() as usize);
        let start = text.len() - text[from..].trim_start_matches(['\r', '\n']).len();
        let (mut cells, mut at, mut is_unclosed) = (Vec::new(), start, false);
        for field in &record {
            let (from, length) =
                (at.min(text.len()), cell_length(&text[at.min(text.len())..], delimiter));
            let line = || text[from..].find(['\r', '\n']).unwrap_or(text.len() - from);
            is_unclosed = length.is_none();
            let end = from + length.unwrap_or_else(line);
            cells.push(SheetCell { text: field.trim().to_owned(), span: Span::new(from, end) });
            at = text.ceil_char_boundary(end + 1);
        }
        let span = Span::new(start, cells.last().map_or(start, |last| last.span.end as usize));
        SheetRow { cells, span, is_unclosed }
    });
    // DOS ends a file with U+001A.
    rows.filter(|row| row.cells.iter().any(|cell| !matches!(&*cell.text, "" | "\u{1A}")))
}

/// The bytes of the cell that `text` starts with, which the `csv` crate does not tell. It is `None`
/// if the cell opens a quote that never closes.
fn cell_length(text: &str, delimiter: u8) -> Option<usize> {
    let mut at = 0;
    // A doubled quote reads as the end of one quotation and the start of the next.
    while text[at..].starts_with('"') {
        at += text[at + 1..].find('"')? + 2;
    }
    let ends = |byte| byte == delimiter || matches!(byte, b'\r' | b'\n');
    Some(text[at..].bytes().position(ends).map_or(text.len(), |length| at + length))
}
