//! Definitions, references and renaming.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use gidlp_syntax::ast::{CategoryKind, StatementKind};
use gidlp_syntax::{nfc, read_category, spell_name};

use super::names::{self, Kind, Occurrence};
use super::workspace::Workspace;
use crate::base::diagnostic::Lines;

/// The texts of the files of all grammars that `path` is a part of.
///
/// A grammar that shares with those a file for which `spreads` holds comes in too.
pub(super) fn texts(
    workspace: &mut Workspace,
    path: &Path,
    spreads: impl Fn(&str) -> bool,
) -> BTreeMap<PathBuf, String> {
    let (mut others, mut texts) = (workspace.all_grammars(), BTreeMap::new());
    let mut pending = vec![path.to_owned()];
    while let Some(shared) = pending.pop() {
        let joined = others.extract_if(.., |(_, files)| files.contains(&shared));
        for file in joined.flat_map(|(_, files)| files).chain([shared.clone()]) {
            if let Some(text) =
                (!texts.contains_key(&file)).then(|| workspace.text(&file)).flatten()
            {
                pending.extend(spreads(&text).then(|| file.clone()));
                texts.insert(file, text);
            }
        }
    }
    texts
}

/// Each name in `texts` that is like `wanted`, with its place.
fn find<'t>(
    workspace: &Workspace,
    texts: &'t BTreeMap<PathBuf, String>,
    wanted: &Occurrence,
) -> Vec<(Occurrence<'t>, lsp::Location)> {
    let mut found = Vec::new();
    for (path, text) in texts {
        let (lines, uri) = (Lines::new(text), workspace.uri(path));
        for name in names::all(text).into_iter().filter(|name| name.is_like(wanted)) {
            let range = workspace.units.range(&lines, name.span);
            found.push((name, lsp::Location { uri: uri.clone(), range }));
        }
    }
    found
}

/// The mothers, entries and declarations of a name, or the file that an `include` names.
pub(super) fn definition(
    workspace: &mut Workspace,
    at: &lsp::TextDocumentPositionParams,
) -> Option<lsp::DefinitionResponse> {
    let (path, text, offset) = workspace.cursor(at)?;
    let places = match names::at(&text, offset) {
        Some(wanted) => {
            let texts = texts(workspace, &path, |_| false);
            let found = find(workspace, &texts, &wanted).into_iter();
            found.filter(|(name, _)| name.is_definition).map(|(_, place)| place).collect()
        }
        None => {
            let statement = gidlp_syntax::read(&text).find(|it| names::touches(it.span, offset))?;
            let StatementKind::Include(name) = statement.kind else { return None };
            let file = path.with_file_name(&*name.text).canonicalize().ok()?;
            vec![lsp::Location { uri: workspace.uri(&file), range: lsp::Range::default() }]
        }
    };
    Some(lsp::DefinitionResponse::Definition(lsp::Definition::LocationList(places)))
}

pub(super) fn references(
    workspace: &mut Workspace,
    params: &lsp::ReferenceParams,
) -> Option<Vec<lsp::Location>> {
    let (path, text, offset) = workspace.cursor(&params.text_document_position_params)?;
    let (wanted, texts) = (names::at(&text, offset)?, texts(workspace, &path, |_| false));
    let mut found = find(workspace, &texts, &wanted);
    found.retain(|(name, _)| params.context.include_declaration || !name.is_definition);
    Some(found.into_iter().map(|(_, place)| place).collect())
}

/// Lists and `[+f]` stand for these names without showing them.
fn refuse_built_in(name: &str, kind: Kind) -> Result<(), String> {
    match (kind, name) {
        (Kind::Type(None), "+" | "-" | "nil" | "cons") | (Kind::Feature, "first" | "rest") => {
            Err(format!("`{name}` is a built-in name"))
        }
        _ => Ok(()),
    }
}

pub(super) fn prepare_rename(
    workspace: &Workspace,
    at: &lsp::TextDocumentPositionParams,
) -> Result<Option<lsp::PrepareRenameResult>, String> {
    let Some((_, text, offset)) = workspace.cursor(at) else { return Ok(None) };
    let Some(name) = names::at(&text, offset) else { return Ok(None) };
    refuse_built_in(&name.name, name.kind)?;
    Ok(Some(lsp::PrepareRenameResult::Range(workspace.units.range(&Lines::new(&text), name.span))))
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

/// Renames in every grammar that would otherwise break. It refuses what would change a meaning.
pub(super) fn rename(
    workspace: &mut Workspace,
    params: &lsp::RenameParams,
) -> Result<lsp::WorkspaceEdit, String> {
    const NO_NAME: &str = "there is no category, type or feature here";
    let (path, text, offset) =
        workspace.cursor(&params.text_document_position_params).ok_or(NO_NAME)?;
    let old = names::at(&text, offset).ok_or(NO_NAME)?;
    let new = Occurrence { name: new_name(&params.new_name)?.into(), ..old.clone() };
    refuse_built_in(&old.name, old.kind)?;
    refuse_built_in(&new.name, new.kind)?;
    let texts =
        texts(workspace, &path, |text| names::all(text).iter().any(|name| name.is_like(&old)));
    let found = find(workspace, &texts, &old);
    if let Some((_, place)) = found.iter().find(|(name, _)| name.kind == Kind::Unread) {
        let line = place.range.start.line + 1;
        return Err(format!("first repair line {line} of {}, which has `{}`", place.uri, old.name));
    }
    if new.name != old.name && !find(workspace, &texts, &new).is_empty() {
        return Err(format!("`{}` is in use, and the two would become one", new.name));
    }
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (name, lsp::Location { uri, range }) in found {
        let new_text = spell_name(&new.name, name.position).into_owned();
        changes.entry(uri).or_default().push(lsp::TextEdit { range, new_text });
    }
    Ok(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() })
}
