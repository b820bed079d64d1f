//! The names in the cells of lexicon tables.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Column, ColumnRole, StatementKind, Table};
use rustc_hash::FxHashMap;

use super::clauses::{HoverTarget, code};
use super::names::{self, NameKind, Occurrence, touches};
use super::open_files::{File, OpenFiles};
use crate::base::sort::SortDyn;
use crate::compile::lower::sheet::{self, heading_key};

/// What one `table` statement takes from its file.
pub(super) struct TableNames {
    pub file: File,
    /// The names in the cells that stand for types or values.
    pub names: Vec<Occurrence<'static>>,
    /// The cells that stand for anything else, such as the word, in order.
    other_cells: Vec<Span>,
    /// Whether a column is missing from the file, so that the names of its cells are too.
    pub lacks_column: bool,
}

impl TableNames {
    /// Whether the statement reads the cell that holds `span` as a word, a gloss or a term.
    pub fn reads_as_text(&self, span: Span) -> bool {
        let after = self.other_cells.partition_point(|cell| cell.start <= span.start);
        self.other_cells[..after].last().is_some_and(|cell| span.end <= cell.end)
    }
}

/// The tables that the statements of `file` read.
pub(super) fn read_by(open: &OpenFiles, file: &File) -> Vec<TableNames> {
    let text = Some(file.text()).filter(|text| text.contains("table")).unwrap_or_default();
    let tables = gidlp_syntax::read(text).filter_map(|statement| match statement.kind {
        StatementKind::Table(table) => {
            Some(read(&table, text, open.beside(file, &table.path.text)?))
        }
        _ => None,
    });
    tables.collect()
}

/// The headings of the table in `file`.
pub(super) fn headings(file: &File) -> Vec<String> {
    let cells = sheet::read(file.text(), &[]).into_iter().flat_map(|(header, _)| header.cells);
    cells.map(|cell| cell.text).filter(|heading| !heading.is_empty()).collect()
}

/// `text` is that of the statement's file, and `file` is the table.
fn read(table: &Table<'_>, text: &str, file: File) -> TableNames {
    let keys: Vec<_> = table.columns.iter().map(|it| heading_key(&it.heading.text)).collect();
    let sample = table.sample(text);
    let in_entry = names::all(&sample);
    let (mut names, mut other_cells, mut lacks_column) = (Vec::new(), Vec::new(), false);
    if let Some((header, rows)) = sheet::read(file.text(), &keys) {
        let mut columns = Vec::new();
        for (column, key) in table.columns.iter().zip(&keys) {
            let is_its_name = |name: &&Occurrence| name.span == column.heading.span;
            let name = in_entry.iter().find(is_its_name);
            let name = name.filter(|_| column.role == ColumnRole::Category);
            lacks_column |= header.columns(key).next().is_none();
            // A column has few different categories, so each is read once.
            columns.extend(header.columns(key).map(|index| (index, name, FxHashMap::default())));
        }
        for row in rows {
            for (index, column, known) in &mut columns {
                let Some(cell) = row.cells.get(*index) else { continue };
                let Some(column) = column else {
                    other_cells.push(cell.span);
                    continue;
                };
                let own: &Vec<_> = known
                    .entry(cell.text.clone())
                    .or_insert_with(|| names::in_cell(&cell.text, column));
                // The text of a cell with doubled quotes is not in the file as it is read.
                let shift = file.text()[cell.span.range()].find(&cell.text);
                names.extend(own.iter().cloned().map(|name| match shift {
                    Some(shift) => {
                        let (start, range) = (cell.span.range().start + shift, name.span.range());
                        Occurrence {
                            span: Span::new(start + range.start, start + range.end),
                            ..name
                        }
                    }
                    None => Occurrence { span: cell.span, kind: NameKind::Unread, ..name },
                }));
            }
        }
    }
    other_cells.sort_dyn();
    TableNames { file, names, other_cells, lacks_column }
}

/// Explains the column under the cursor, or else the statement's keyword and path.
pub(super) fn subject(table: &Table<'_>, statement: Span, offset: usize) -> Option<HoverTarget> {
    let path = code(&table.path.text);
    let (span, about) = match table.columns.iter().find(|it| touches(it.heading.span, offset)) {
        Some(Column { heading, role, .. }) => {
            let what = match role {
                ColumnRole::Category => "a type or a value, and an empty one is `_`",
                ColumnRole::Word => "the word, or `∅` for none",
                ColumnRole::Gloss => "a gloss, and an empty one leaves the clause out",
                ColumnRole::Weight => "a weight, and an empty one leaves the clause out",
                ColumnRole::Term | ColumnRole::InTerm => {
                    "a term, and an empty one leaves the clause out"
                }
            };
            (
                heading.span,
                format!("The cell under {} in {path}. It holds {what}.", code(&heading.text)),
            )
        }
        None => {
            let span = Span { end: table.path.span.end, ..statement };
            (span, format!("Each row of {path} gives one entry of the form after `as`."))
        }
    };
    touches(span, offset).then_some(HoverTarget { span, about, target: None })
}
