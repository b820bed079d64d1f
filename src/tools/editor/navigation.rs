//! Definitions, references and renaming.

use std::collections::BTreeSet;
use std::path::Path;

use gidlp_syntax::ast::{CategoryKind, Intent, StatementKind, Table};
use gidlp_syntax::{Span, nfc, read_category, spell_name};

use super::grammar_files::GrammarFiles;
use super::names::{self, NameKind, Occurrence};
use super::open_files::{File, OpenFiles};
use super::{clauses, tables};
use crate::base::diagnostic::place::Place;

/// The mothers, entries and declarations of a name, the daughter of a token, the binder of a
/// term's variable, or the file that an `include` names.
pub(crate) fn definitions(open: &mut OpenFiles, path: &Path, offset: usize) -> Option<Vec<Place>> {
    let file = open.asked_about(path, offset)?;
    if let Some(wanted) = names::at(file.text(), offset) {
        let files = GrammarFiles::around(open, &file)?;
        let found = files.find(&wanted).into_iter().filter(|(name, _)| name.is_definition);
        return Some(found.map(|(name, file)| file.place(name.span)).collect());
    }
    let span = match clauses::statement_at(file.text(), offset)?.kind {
        StatementKind::Include(name) | StatementKind::Table(Table { path: name, .. }) => {
            return Some(vec![open.beside(&file, &name.text)?.place(Span::default())]);
        }
        _ => clauses::subject(file.text(), offset)?.target?,
    };
    Some(vec![file.place(span)])
}

/// Each place of the name, and whether it is a definition.
pub(crate) fn occurrences(
    open: &mut OpenFiles,
    path: &Path,
    offset: usize,
) -> Option<Vec<(Place, bool)>> {
    let file = open.asked_about(path, offset)?;
    let (wanted, files) = (names::at(file.text(), offset)?, GrammarFiles::around(open, &file)?);
    let found = files.find(&wanted).into_iter();
    Some(found.map(|(name, file)| (file.place(name.span), name.is_definition)).collect())
}

/// Refuses to rename a name that the grammar may use without writing it. A list uses `cons` and
/// `first`, `[+f]` uses `+`, and `$0` may stand for any constant.
fn refuse_hidden_uses(Occurrence { name, kind, .. }: &Occurrence) -> Result<(), String> {
    match (kind, &**name) {
        (NameKind::Type(None) | NameKind::Hidden, "+" | "-" | "nil" | "cons")
        | (NameKind::Feature, "first" | "rest") => Err(format!("`{name}` is a built-in name")),
        (NameKind::Constant, _) => {
            Err(format!("`{name}` is a constant of a term, which a word may stand for too"))
        }
        _ => Ok(()),
    }
}

/// The name that a renaming here would change.
pub(crate) fn renamed(
    open: &mut OpenFiles,
    path: &Path,
    offset: usize,
) -> Result<Option<Place>, String> {
    let Some(file) = open.asked_about(path, offset) else { return Ok(None) };
    let Some(name) = names::at(file.text(), offset) else { return Ok(None) };
    refuse_hidden_uses(&name)?;
    Ok(Some(file.place(name.span)))
}

/// The name that the writer typed, with or without backquotes.
fn new_name(typed: &str) -> Result<String, String> {
    match read_category(typed).map(|category| category.kind) {
        Ok(CategoryKind::Name(name)) => Ok(name.into_owned()),
        _ if typed.trim().is_empty() || typed.contains(char::is_control) => {
            Err("a name is one line, and is not empty".to_owned())
        }
        _ => Ok(nfc(typed.trim()).into_owned()),
    }
}

/// The edits that rename a name in every grammar that would otherwise break. It fails if the new
/// name would change what a grammar means.
pub(crate) fn rename(
    open: &mut OpenFiles,
    path: &Path,
    offset: usize,
    typed: &str,
) -> Result<Vec<(Place, String)>, String> {
    const NO_NAME: &str = "there is no category, type or feature here";
    let file = open.asked_about(path, offset).ok_or(NO_NAME)?;
    let mut old = names::at(file.text(), offset).ok_or(NO_NAME)?;
    let mut new = Occurrence { name: new_name(typed)?.into(), ..old.clone() };
    refuse_hidden_uses(&old)?;
    refuse_hidden_uses(&new)?;
    let files = GrammarFiles::spreading(open, &file, |name| name.is_like(&old));
    let files = files.ok_or("the search for the name was interrupted")?;
    // `hide np` covers both `np` and `np(_)`, so a name that is hidden is renamed for any number of
    // arguments.
    if files.find(&old).iter().any(|(name, _)| name.kind == NameKind::Hidden) {
        (old.kind, new.kind) = (NameKind::Hidden, NameKind::Hidden);
    }
    let found = files.find(&old);
    if let Some((name, file)) = found.iter().find(|(name, _)| name.kind == NameKind::Unread) {
        return Err(format!("first repair {}, which has `{}`", line(file, name.span), old.name));
    }
    refuse_unread_files(open, &files)?;
    if new.name != old.name && !files.find(&new).is_empty() {
        return Err(format!("`{}` is in use, and the two would become one", new.name));
    }
    let edits = found
        .iter()
        .map(|(name, file)| (*file, name.span, spell_name(&new.name, name.position).into_owned()));
    let edits: Vec<_> = edits.collect();
    refuse_harm_to_tables(open, &files, &edits)?;
    Ok(edits.into_iter().map(|(file, span, text)| (file.place(span), text)).collect())
}

/// "line 3 of nouns.csv"
fn line(file: &File, span: Span) -> String {
    let place = file.place(span);
    format!("line {} of {}", place.start().0, place.file())
}

/// Refuses to rename while an `include` or a `table` has a mistake, since the name may stand in the
/// file that it fails to read.
fn refuse_unread_files(open: &OpenFiles, files: &GrammarFiles) -> Result<(), String> {
    for file in &files.files {
        for statement in gidlp_syntax::read(file.text()) {
            let is_unread = match &statement.kind {
                StatementKind::Broken(broken) => broken.intent == Intent::Include,
                StatementKind::Table(table) => open.beside(file, &table.path.text).is_none(),
                _ => false,
            };
            if is_unread {
                let line = line(file, statement.span);
                return Err(format!("first repair {line}, whose file may have the name too"));
            }
        }
    }
    match files.tables.iter().find(|table| table.lacks_column) {
        Some(table) => {
            let name = &table.file.source().name;
            Err(format!("first repair the headings of {name}, which may have the name too"))
        }
        None => Ok(()),
    }
}

/// Refuses the edits of cells that would change more than the name.
fn refuse_harm_to_tables(
    open: &mut OpenFiles,
    files: &GrammarFiles,
    edits: &[(&File, Span, String)],
) -> Result<(), String> {
    let mut edited = BTreeSet::new();
    for table in &files.tables {
        for (file, span, text) in edits.iter().filter(|it| it.0.identity == table.file.identity) {
            if table.reads_as_text(*span) {
                let line = line(file, *span);
                return Err(format!("the cell in {line} is also a word, a gloss or a term"));
            } else if text.contains([',', ';', '"']) {
                let line = line(file, *span);
                return Err(format!("the cell in {line} cannot take a name with `,`, `;` or `\"`"));
            }
            edited.insert(&file.identity);
        }
    }
    let grammars = if edited.is_empty() { Vec::new() } else { open.all_grammars() };
    let others = grammars.into_iter().flat_map(|(_, identities)| identities);
    let others = others.filter(|other| files.files.iter().all(|own| own.identity != *other));
    for other in others.filter_map(|identity| open.file(&identity)) {
        let mut tables = tables::read_by(open, &other).into_iter();
        if let Some(table) = tables.find(|table| edited.contains(&table.file.identity)) {
            let [table, other] = [&table.file, &other].map(|file| &file.source().name);
            return Err(format!("the name stands in {table}, which {other} reads too"));
        }
    }
    Ok(())
}
