//! Lowers the statement `table` to one entry for each row of its file.
//!
//! The cells of a row are checked and put in place of the statement's columns. The text that results
//! is read and lowered like any entry, so a table can say whatever an entry can. A [`RowPlaces`]
//! meanwhile leads each span of that text back to a cell or to the statement.

pub(crate) mod sheet;

use std::borrow::Cow;
use std::io::{self, ErrorKind};
use std::path::Path;

use gidlp_syntax::ast::{self, Body, CategoryKind, ColumnRole, StatementKind};
use gidlp_syntax::term::{self, Dialect};
use gidlp_syntax::{Span, quote, read_category};
use rustc_hash::FxHashSet;

use super::{Allow, Draft};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::source::{FileId, Location, Origin};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::base::wording::{abbreviate, counted, listed};
use sheet::{SheetRow, heading_key};

/// A table is read no further after this many bad rows, which most likely have one cause.
const MOST_ERRORS: usize = 20;

/// A `table` statement whose entry can be read.
#[derive(Debug)]
pub(super) struct TableStatement {
    pub path: String,
    pub path_at: Location,
    /// The text after `as`, and its place.
    entry: String,
    entry_at: Location,
    /// In the order written.
    columns: Vec<ColumnReference>,
    /// The warnings that an `@allow` before the statement silences.
    allows: Vec<DiagnosticCode>,
}

/// See [`ast::Column`].
#[derive(Debug)]
struct ColumnReference {
    heading: String,
    span: Span,
    role: ColumnRole,
    clause: Option<Span>,
}

/// Where the parts of a row's entry come from.
#[derive(Debug)]
pub(super) struct RowPlaces {
    /// Each part of the entry's text, in order, with the place of its cell or of its text in the
    /// statement.
    parts: Vec<(Span, Location)>,
    row: Location,
}

impl RowPlaces {
    /// The place of a span of the entry's text. One that covers several parts has that of the row.
    pub fn locate(&self, span: Span) -> Location {
        match self.parts.iter().find(|(part, _)| part.to(span) == *part) {
            Some(&(_, cell)) if cell.file == self.row.file => cell,
            Some(&(part, at)) => {
                let moved = |offset| at.span.start + (offset - part.start);
                Location { span: Span { start: moved(span.start), end: moved(span.end) }, ..at }
            }
            None => self.row,
        }
    }
}

impl Draft {
    /// Checks the entry of a `table` statement. Its rows are lowered once its file has been read.
    pub(super) fn table(&mut self, written: &ast::Table, text: &str, at: Location) {
        let sample = written.sample(text);
        let rule = match gidlp_syntax::read(&sample).next().map(|statement| statement.kind) {
            Some(StatementKind::Broken(broken)) => {
                self.leftovers.file_missing = true;
                let mut problems = broken.problems.into_iter();
                let problem = problems.next().expect("a broken statement has a problem");
                let finding = Finding::from_problem(problem, self.file);
                return self.report(Finding { fixes: Vec::new(), ..finding });
            }
            Some(StatementKind::Rule(rule)) => Some(rule),
            _ => None,
        };
        let has_word = written.columns.iter().any(|column| column.role == ColumnRole::Word);
        if !(has_word && rule.is_some_and(|rule| matches!(rule.body, Body::Entries(_)))) {
            self.leftovers.file_missing = true;
            let (message, at) = ("each row of a table is an entry", self.at(written.entry));
            return self.report(
                Finding::new(
                    DiagnosticCode::BadTable,
                    message,
                    at,
                    "this needs `->` and the column of the word",
                )
                .help("a table is read as in `table \"nouns.csv\" as n[gender: $gender] -> $form`"),
            );
        }
        let columns =
            written.columns.iter().map(|ast::Column { heading, role, clause }| ColumnReference {
                heading: heading.text.to_string(),
                span: heading.span,
                role: *role,
                clause: *clause,
            });
        let allow = self.leftovers.allows.last().filter(|allow| allow.statement == at);
        self.tables.push(TableStatement {
            path: written.path.text.to_string(),
            path_at: self.at(written.path.span),
            entry: text[written.entry.range()].to_owned(),
            entry_at: self.at(written.entry),
            columns: columns.collect(),
            allows: allow.map_or(Vec::new(), |allow| allow.codes.clone()),
        });
    }
}

impl TableStatement {
    /// The error for a file that could not be read.
    pub fn unreadable(&self, path: &Path, error: &io::Error) -> Finding {
        let message = format!("cannot read the table `{}`", self.path);
        let bad =
            |label: &str| Finding::new(DiagnosticCode::BadTable, &message, self.path_at, label);
        match error.kind() {
            ErrorKind::NotFound => bad(&format!("there is no file `{}`", path.display()))
                .help("the path starts from the folder of the file that has the `table`"),
            ErrorKind::InvalidData => bad(&error.to_string()).help("save the sheet as CSV or TSV"),
            _ => bad(error.to_string().split(" (os error").next().unwrap_or_default()),
        }
    }

    /// Adds an entry for each row of `text`, which is the text of `file`.
    pub fn lower(&self, file: FileId, text: &str, draft: &mut Draft) {
        let whole = Location { file, span: Span::new(0, text.len()) };
        draft.leftovers.tables.push(file);
        draft.leftovers.allows.push(Allow { codes: self.allows.clone(), statement: whole });
        let keys: Vec<_> = self.columns.iter().map(|column| heading_key(&column.heading)).collect();
        let Some((header, rows)) = sheet::read(text, &keys) else {
            draft.leftovers.file_missing = true;
            let message = format!("the table `{}` is empty", self.path);
            let label = "its first row must have the headings";
            return draft.report(Finding::new(
                DiagnosticCode::BadTable,
                message,
                self.path_at,
                label,
            ));
        };
        let places = self.columns.iter().map(|column| self.place(column, &header, file));
        let places = match places.collect::<Result<Vec<_>, _>>() {
            Ok(places) => places,
            Err(finding) => {
                draft.leftovers.file_missing = true;
                return draft.report(*finding);
            }
        };
        let (categories, mut errors) = (FxHashSet::default(), 0);
        let mut reader =
            RowReader { table: self, file, width: header.cells.len(), places, categories };
        for row in rows {
            let earlier = draft.findings.len();
            if let Err(finding) = reader.lower(&row, draft) {
                draft.leftovers.file_missing = true;
                draft.report(*finding);
            }
            errors += usize::from(draft.findings[earlier..].iter().any(Finding::is_error));
            if errors == MOST_ERRORS {
                break;
            }
        }
    }

    fn at(&self, span: Span) -> Location {
        Location { span, ..self.entry_at }
    }

    /// The index of `column` among the cells of a row.
    fn place(
        &self,
        column: &ColumnReference,
        header: &SheetRow,
        file: FileId,
    ) -> Result<usize, Box<Finding>> {
        let (name, at) = (&column.heading, self.at(column.span));
        let in_table = |span| Location { file, span };
        let finding = match header.columns(&heading_key(name)).collect::<Vec<_>>()[..] {
            [only] => return Ok(only),
            [first, second, ..] => {
                let message = format!("the table has two columns `{name}`");
                Finding::new(
                    DiagnosticCode::BadTable,
                    message,
                    in_table(header.cells[second].span),
                    "rename one",
                )
                .label(in_table(header.cells[first].span), "the first is here")
            }
            [] => {
                let headings = header.cells.iter().map(|cell| &*cell.text);
                let headings: Vec<_> = headings.filter(|text| !text.is_empty()).collect();
                let message = format!("the table `{}` has no column `{name}`", self.path);
                let finding = |label| Finding::new(DiagnosticCode::BadTable, &message, at, label);
                match Suggester::new(headings.iter().copied()).best(name) {
                    Some(meant) => {
                        let spelt =
                            gidlp_syntax::spell_name(meant, gidlp_syntax::Position::Feature);
                        finding(did_you_mean(name, meant)).fix(SuggestedFix::replace(
                            format!("write `${spelt}`"),
                            at,
                            format!("${spelt}"),
                        ))
                    }
                    None => finding(format!("its columns are {}", listed(headings.iter()))),
                }
                .label(in_table(header.span), "this was taken for the header")
            }
        };
        Err(Box::new(finding))
    }
}

struct RowReader<'t> {
    table: &'t TableStatement,
    file: FileId,
    /// The number of cells in the header.
    width: usize,
    /// For each column of the statement, its index among the cells of a row.
    places: Vec<usize>,
    /// The cells that are known to hold a category. A column has few different ones.
    categories: FxHashSet<String>,
}

impl RowReader<'_> {
    fn error(
        &self,
        message: impl Into<String>,
        span: Span,
        label: impl Into<String>,
    ) -> Box<Finding> {
        Box::new(Finding::new(
            DiagnosticCode::BadTable,
            message,
            Location { file: self.file, span },
            label,
        ))
    }

    fn lower(&mut self, row: &SheetRow, draft: &mut Draft) -> Result<(), Box<Finding>> {
        if let Some(last) = row.cells.last().filter(|_| row.is_unclosed) {
            let label = "this cell would take all the rest of the table";
            return Err(self.error("a quote is never closed", last.span, label));
        }
        if let Some(extra) = row.cells.iter().skip(self.width).find(|cell| !cell.text.is_empty()) {
            let message =
                format!("this row has more than the header's {}", counted(self.width, "cell"));
            let label = "this has no heading; a cell with the delimiter in it needs double quotes";
            return Err(self.error(message, extra.span, label));
        }
        let (text, places) = self.entry(row)?;
        let (in_table, known) = (places.row, draft.model.entries.len());
        match gidlp_syntax::read(&text).next().map(|statement| statement.kind) {
            Some(StatementKind::Rule(ref rule)) if let Body::Entries(forms) = &rule.body => {
                draft.row = Some(places);
                draft.entries(rule, forms);
                draft.row = None;
            }
            other => {
                let (at, label) = match other {
                    Some(StatementKind::Broken(mut broken)) => {
                        let problem = broken.problems.swap_remove(0);
                        (places.locate(problem.labels[0].0), problem.message)
                    }
                    _ => (in_table, "this is no entry".to_owned()),
                };
                let message =
                    format!("this row gives `{}`, which cannot be read", abbreviate(&text));
                return Err(self.error(
                    message,
                    if at.file == self.file { at.span } else { row.span },
                    label,
                ));
            }
        }
        // The lints take an entry's category and its word to stand in one file.
        for entry in &mut draft.model.entries[known..] {
            for place in [&mut entry.category_at, &mut entry.at] {
                if place.0.file != self.file {
                    *place = Origin(in_table);
                }
            }
        }
        Ok(())
    }

    /// The statement's entry with the cells of `row` in it.
    fn entry(&mut self, row: &SheetRow) -> Result<(String, RowPlaces), Box<Finding>> {
        let (table, file) = (self.table, self.file);
        let cells = self.places.iter().map(|&place| match row.cells.get(place) {
            Some(cell) => (&*cell.text, cell.span),
            None => ("", row.span),
        });
        let cells: Vec<_> = table.columns.iter().zip(cells).collect();
        let (mut text, mut parts) = (String::new(), Vec::new());
        let mut add = |part: &str, at: Location| {
            parts.push((Span::new(text.len(), text.len() + part.len()), at));
            text.push_str(part);
        };
        let (base, mut done) = (table.entry_at.span.start, table.entry_at.span.start);
        let written =
            |start: u32, end: u32| &table.entry[(start - base) as usize..(end - base) as usize];
        for &(column, (cell, span)) in &cells {
            let lacks =
                |clause| cells.iter().any(|it| it.0.clause == Some(clause) && it.1.0.is_empty());
            let left_out = column.clause.filter(|&clause| lacks(clause));
            let replaced = left_out.unwrap_or(column.span);
            if replaced.start >= done {
                add(
                    written(done, replaced.start),
                    table.at(Span { start: done, end: replaced.start }),
                );
                done = replaced.end;
            }
            if left_out.is_none() {
                add(&self.cell(column, cell, span)?, Location { file, span });
            }
        }
        let end = table.entry_at.span.end;
        add(written(done, end), table.at(Span { start: done, end }));
        Ok((text, RowPlaces { parts, row: Location { file, span: row.span } }))
    }

    /// A cell as the grammar would write it.
    fn cell<'c>(
        &mut self,
        column: &ColumnReference,
        cell: &'c str,
        span: Span,
    ) -> Result<Cow<'c, str>, Box<Finding>> {
        let (table, file) = (self.table, self.file);
        let error = |what: &str, label: &str| {
            let message = format!("this cell of the column `{}` {what}", column.heading);
            let finding =
                Finding::new(DiagnosticCode::BadTable, message, Location { file, span }, label);
            Box::new(finding.label(table.at(column.span), "the column is used here"))
        };
        let one_line = || cell.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(match column.role {
            ColumnRole::Word if cell.is_empty() => {
                return Err(error("is empty", "each row needs a word, or `∅` for none"));
            }
            ColumnRole::Word if cell == "∅" => "\"\"".into(),
            ColumnRole::Word | ColumnRole::Gloss => quote(&one_line()).into(),
            ColumnRole::Category if cell.is_empty() => "_".into(),
            ColumnRole::Category if self.categories.contains(cell) => cell.into(),
            ColumnRole::Category if is_value(cell) => {
                self.categories.insert(cell.to_owned());
                cell.into()
            }
            ColumnRole::Category => {
                let label = "write a name, `m|f` for a choice, or backquotes round any other text";
                return Err(error("is no type or value", label));
            }
            // A spreadsheet writes the decimal mark of its language.
            ColumnRole::Weight => match cell.replace(',', ".").parse::<f64>() {
                Ok(weight) if weight.is_finite() => format!("{weight:e}").into(),
                _ => return Err(error("is no number", "a weight is a decimal such as 0.25")),
            },
            ColumnRole::Term | ColumnRole::InTerm => {
                let line = one_line();
                let term =
                    line.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(&line);
                if let Err(problem) = term::read(term, 0, Dialect::Own) {
                    return Err(error("is no term", &problem.message));
                }
                match column.role {
                    ColumnRole::Term => format!("{{{term}}}").into(),
                    _ => format!("({term})").into(),
                }
            }
        })
    }
}

/// Whether `cell` is just one value of a feature. `a, g: b` would be read as two features.
fn is_value(cell: &str) -> bool {
    let text = format!("[f: {cell}]");
    let is_whole = |structure: &ast::Structure| matches!(&structure.features[..], [_]);
    !cell.contains(['\r', '\n'])
        && !cell.ends_with(',')
        && read_category(&text)
            .is_ok_and(|it| matches!(&it.kind, CategoryKind::Structure(it) if is_whole(it)))
}
