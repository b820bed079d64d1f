//! Definitions, references and renaming.

use std::collections::BTreeMap;
use std::path::Path;

use gidlp_syntax::ast::{CategoryKind, StatementKind, Table};
use gidlp_syntax::{Span, nfc, read_category, spell_name};

use super::clauses;
use super::names::{self, NameKind, Occurrence};
use super::workspace::{File, Workspace};
use crate::base::diagnostic::place::Place;

/// The files of all grammars that `file` is a part of.
///
/// If `spreads` is true of one of those files, the other grammars that include it are added too.
/// Renaming needs that: a name that changes in a shared file must change in every grammar that uses
/// it.
pub(super) fn files(
    workspace: &mut Workspace,
    file: &File,
    spreads: impl Fn(&str) -> bool,
) -> Vec<File> {
    let (mut others, mut files) = (workspace.all_grammars(), BTreeMap::new());
    let mut pending = vec![file.identity.clone()];
    while let Some(shared) = pending.pop() {
        let joined = others.extract_if(.., |(_, files)| files.contains(&shared));
        for identity in joined.flat_map(|(_, files)| files).chain([shared.clone()]) {
            if let Some(file) =
                (!files.contains_key(&identity)).then(|| workspace.file(&identity)).flatten()
            {
                pending.extend(spreads(file.text()).then(|| identity.clone()));
                files.insert(identity, file);
            }
        }
    }
    files.into_values().collect()
}

/// Each name in `files` that is like `wanted`, with its place.
fn find<'f>(files: &'f [File], wanted: &Occurrence) -> Vec<(Occurrence<'f>, Place)> {
    let all = files.iter().flat_map(|file| {
        let names = names::all(file.text()).into_iter().filter(|name| name.is_like(wanted));
        names.map(|name| {
            let place = file.place(name.span);
            (name, place)
        })
    });
    all.collect()
}

/// The mothers, entries and declarations of a name, the daughter of a token, the binder of a
/// term's variable, or the file that an `include` names.
pub(crate) fn definitions(
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
) -> Option<Vec<Place>> {
    let file = workspace.asked_about(path, offset)?;
    if let Some(wanted) = names::at(file.text(), offset) {
        let files = files(workspace, &file, |_| false);
        let found = find(&files, &wanted).into_iter();
        return Some(
            found.filter(|(name, _)| name.is_definition).map(|(_, place)| place).collect(),
        );
    }
    let span = match clauses::statement_at(file.text(), offset)?.kind {
        StatementKind::Include(name) | StatementKind::Table(Table { path: name, .. }) => {
            let included =
                workspace.file(&workspace.identity(&file.identity.with_file_name(&*name.text)))?;
            return Some(vec![included.place(Span::default())]);
        }
        _ => clauses::subject(file.text(), offset)?.target?,
    };
    Some(vec![file.place(span)])
}

/// Each place of the name, and whether it is a definition.
pub(crate) fn occurrences(
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
) -> Option<Vec<(Place, bool)>> {
    let file = workspace.asked_about(path, offset)?;
    let (wanted, files) = (names::at(file.text(), offset)?, files(workspace, &file, |_| false));
    Some(
        find(&files, &wanted)
            .into_iter()
            .map(|(name, place)| (place, name.is_definition))
            .collect(),
    )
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
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
) -> Result<Option<Place>, String> {
    let Some(file) = workspace.asked_about(path, offset) else { return Ok(None) };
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
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
    typed: &str,
) -> Result<Vec<(Place, String)>, String> {
    const NO_NAME: &str = "there is no category, type or feature here";
    let file = workspace.asked_about(path, offset).ok_or(NO_NAME)?;
    let mut old = names::at(file.text(), offset).ok_or(NO_NAME)?;
    let mut new = Occurrence { name: new_name(typed)?.into(), ..old.clone() };
    refuse_hidden_uses(&old)?;
    refuse_hidden_uses(&new)?;
    let files =
        files(workspace, &file, |text| names::all(text).iter().any(|name| name.is_like(&old)));
    // `hide np` covers both `np` and `np(_)`, so a name that is hidden is renamed for any number of
    // arguments.
    if find(&files, &old).iter().any(|(name, _)| name.kind == NameKind::Hidden) {
        (old.kind, new.kind) = (NameKind::Hidden, NameKind::Hidden);
    }
    let found = find(&files, &old);
    if let Some((_, place)) = found.iter().find(|(name, _)| name.kind == NameKind::Unread) {
        let (line, file) = (place.start().0, place.file());
        return Err(format!("first repair line {line} of {file}, which has `{}`", old.name));
    }
    if new.name != old.name && !find(&files, &new).is_empty() {
        return Err(format!("`{}` is in use, and the two would become one", new.name));
    }
    let edit =
        |(name, place): (Occurrence, _)| (place, spell_name(&new.name, name.position).into_owned());
    Ok(found.into_iter().map(edit).collect())
}
