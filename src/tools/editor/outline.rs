//! The outline of a grammar's file.

use std::path::Path;

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Body, CategoryKind, Clause, Statement, StatementKind};
use gidlp_syntax::sounds::SoundLine;

use super::open_files::{File, OpenFiles};
use crate::base::diagnostic::place::Place;
use crate::base::wording::{brief, counted};

/// What a [`OutlineItem`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineKind {
    /// Phrase rules, word rules or sound rules.
    Rule,
    /// Lexical entries.
    Entry,
    /// A type, or a class of sounds.
    Type,
    /// Global constraints, or a global compaction.
    Constraint,
    /// An `include` or a `table`.
    File,
    /// Any other statement, such as `start` or `gaps`.
    Declaration,
}

/// An item of an [outline](crate::Workspace::outline).
#[derive(Clone, Debug)]
pub struct OutlineItem {
    name: String,
    detail: String,
    kind: OutlineKind,
    place: Place,
    name_place: Place,
    children: Vec<OutlineItem>,
}

impl OutlineItem {
    /// What to show in a list: one short line that is never empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What to show beside the name, such as the daughters of a rule. It may be empty.
    pub fn detail(&self) -> &str {
        &self.detail
    }

    /// What it stands for.
    pub fn kind(&self) -> OutlineKind {
        self.kind
    }

    /// All its text.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The part of that text to which a cursor should jump.
    pub fn name_place(&self) -> &Place {
        &self.name_place
    }

    /// The rules of a category that has several in a row, or the lines of a `sounds` block.
    pub fn children(&self) -> &[OutlineItem] {
        &self.children
    }

    fn new(file: &File, kind: OutlineKind, whole: Span, name: Span, detail: Span) -> Self {
        let [shown, detail] = [name, detail].map(|span| brief(&file.text()[span.range()]));
        let (place, name_place) = (file.place(whole), file.place(name));
        Self { name: shown, detail, kind, place, name_place, children: Vec::new() }
    }
}

pub(crate) fn outline(open: &mut OpenFiles, path: &Path) -> Vec<OutlineItem> {
    let Some(file) = open.asked_about(path, 0) else { return Vec::new() };
    let all = gidlp_syntax::read(file.text()).flat_map(|statement| {
        let mother = mother(&statement);
        symbols(&file, &statement).into_iter().map(move |symbol| (mother, symbol))
    });
    let all: Vec<_> = all.filter(|(_, symbol)| !symbol.name.is_empty()).collect();
    let name = |mother: Option<Span>| mother.map(|span| &file.text()[span.range()]);
    let rows = all.chunk_by(|a, b| a.0.is_some() && name(a.0) == name(b.0));
    let symbols = rows.map(|row| match row {
        [(Some(mother), first), .., (_, last)] => {
            let children: Vec<_> = row.iter().map(|(_, symbol)| symbol.clone()).collect();
            let has_rule = children.iter().any(|child| child.kind == OutlineKind::Rule);
            let kind = if has_rule { OutlineKind::Rule } else { OutlineKind::Entry };
            let whole = Span::new(first.place.range().start, last.place.range().end);
            let group = OutlineItem::new(&file, kind, whole, *mother, whole.after());
            OutlineItem { detail: counted(children.len(), "statement"), children, ..group }
        }
        _ => row[0].1.clone(),
    });
    symbols.collect()
}

/// The name of the mother's type, by which the rules in a row are grouped.
fn mother(statement: &Statement<'_>) -> Option<Span> {
    match &statement.kind {
        StatementKind::Rule(rule) => match &rule.mother.kind {
            CategoryKind::Name(_) => Some(rule.mother.span),
            CategoryKind::Structure(structure) => Some(structure.name.as_ref()?.span),
            _ => None,
        },
        StatementKind::Broken(broken) => Some(broken.mothers.first()?.span),
        _ => None,
    }
}

fn symbols(file: &File, statement: &Statement<'_>) -> Vec<OutlineItem> {
    let whole = statement.span;
    let symbol = |kind, name, detail| OutlineItem::new(file, kind, whole, name, detail);
    let after = |span: Span| Span { start: span.end, end: whole.end.max(span.end) };
    vec![match &statement.kind {
        StatementKind::Rule(rule) => {
            let is_entry = matches!(rule.body, Body::Entries(_));
            let kind = if is_entry { OutlineKind::Entry } else { OutlineKind::Rule };
            let end = rule.clauses.first().map(Clause::span).map_or(whole.end, |it| it.start);
            let mut symbol = symbol(kind, rule.mother.span, Span { end, ..rule.arrow });
            symbol.detail.truncate(symbol.detail.trim_end_matches([';', ' ']).len());
            symbol
        }
        StatementKind::Type(declaration) => {
            let detail = after(declaration.names.last().map_or(whole, |name| name.span));
            let names = declaration.names.iter();
            return names.map(|name| symbol(OutlineKind::Type, name.span, detail)).collect();
        }
        StatementKind::Constraints(_) | StatementKind::Compaction(_) => {
            symbol(OutlineKind::Constraint, whole, whole.after())
        }
        StatementKind::Include(path) => symbol(OutlineKind::File, path.span, whole.after()),
        StatementKind::Table(table) => symbol(OutlineKind::File, table.path.span, table.entry),
        StatementKind::Sounds(block) => {
            let line = |line: &SoundLine| match line {
                SoundLine::Class(name, members) => {
                    let all = members.iter().fold(name.span, |all, member| all.to(member.span));
                    let detail = Span { start: name.span.end, ..all };
                    OutlineItem::new(file, OutlineKind::Type, all, name.span, detail)
                }
                SoundLine::Rule(rule) => OutlineItem::new(
                    file,
                    OutlineKind::Rule,
                    rule.span,
                    rule.span,
                    rule.span.after(),
                ),
            };
            let keyword = Span { end: whole.start + "sounds".len() as u32, ..whole };
            let block_symbol = symbol(OutlineKind::Declaration, keyword, whole.after());
            OutlineItem { children: block.lines.iter().map(line).collect(), ..block_symbol }
        }
        StatementKind::Broken(_) => match mother(statement) {
            Some(name) => symbol(OutlineKind::Rule, name, after(name)),
            None => symbol(OutlineKind::Declaration, whole, whole.after()),
        },
        StatementKind::Empty => return Vec::new(),
        _ => symbol(OutlineKind::Declaration, whole, whole.after()),
    }]
}
