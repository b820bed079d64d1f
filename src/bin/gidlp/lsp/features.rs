//! The requests about a place in a document, and formatting.

use std::ffi::OsStr;
use std::time::{Duration, Instant};

use gen_lsp_types::{
    self as lsp, CompletionItemKind as ItemKind, TextDocumentPositionParams as Cursor,
};
use gidlp::{Completion, CompletionKind, Source};
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::documents::Session;
use super::positions::{lines, path_of};

/// A longer list of completions is slow in an editor. It is filtered by what has been typed, and
/// the client is told to ask again.
const MOST_ITEMS: usize = 1000;

/// The search for the smallest edits that format a document stops after this time. The edits are
/// then larger, but give the same text.
const DIFF_TIME: Duration = Duration::from_millis(200);

pub(super) fn hover(session: &mut Session, at: &Cursor) -> Option<lsp::Hover> {
    let (path, offset) = session.cursor(at)?;
    let hover = session.workspace.hover(path, offset)?;
    let content = match session.capabilities.markdown {
        true => lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: hover.to_markdown() },
        false => lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: hover.to_string() },
    };
    let range = hover.place().map(|place| session.range(place));
    Some(lsp::Hover { contents: lsp::Contents::MarkupContent(content), range })
}

pub(super) fn complete(session: &mut Session, at: &Cursor) -> Option<lsp::CompletionList> {
    let (path, offset) = session.cursor(at)?;
    let mut offers = session.workspace.completions(path, offset);
    let is_incomplete = offers.len() > MOST_ITEMS;
    let Some(place) = offers.first().map(Completion::place) else {
        return Some(Default::default());
    };
    let (range, typed) = (session.range(place), place.file_text()[place.range()].to_lowercase());
    offers.retain(|offer| !is_incomplete || offer.label().to_lowercase().starts_with(&typed));
    let item = |offer: &Completion| {
        let kind = match offer.kind() {
            CompletionKind::Category => ItemKind::Class,
            CompletionKind::Feature => ItemKind::Field,
            CompletionKind::Variable => ItemKind::Variable,
            CompletionKind::Value => ItemKind::EnumMember,
            CompletionKind::Keyword => ItemKind::Keyword,
            _ => ItemKind::Constant,
        };
        let is_known =
            session.capabilities.completion_kinds.iter().any(|known| json!(kind) == *known);
        let edit = lsp::TextEdit { range, new_text: offer.text().to_owned() };
        lsp::CompletionItem {
            label: offer.label().to_owned(),
            kind: Some(if is_known { kind } else { ItemKind::Value }),
            text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(edit)),
            ..Default::default()
        }
    };
    let items = offers.iter().take(MOST_ITEMS).map(item).collect();
    Some(lsp::CompletionList { is_incomplete, items, ..Default::default() })
}

pub(super) fn definition(session: &mut Session, at: &Cursor) -> Option<Vec<lsp::Location>> {
    let (path, offset) = session.cursor(at)?;
    let places = session.workspace.definitions(path, offset);
    Some(places.iter().map(|place| session.location(place)).collect())
}

pub(super) fn references(
    session: &mut Session,
    params: &lsp::ReferenceParams,
) -> Option<Vec<lsp::Location>> {
    let (path, offset) = session.cursor(&params.text_document_position_params)?;
    let places = session.workspace.references(path, offset, params.context.include_declaration);
    Some(places.iter().map(|place| session.location(place)).collect())
}

pub(super) fn prepare_rename(
    session: &mut Session,
    at: &Cursor,
) -> Result<Option<lsp::Range>, String> {
    let Some((path, offset)) = session.cursor(at) else { return Ok(None) };
    let name = session.workspace.name_to_rename(path, offset).map_err(|error| error.to_string())?;
    Ok(name.map(|place| session.range(&place)))
}

pub(super) fn rename(session: &mut Session, params: &lsp::RenameParams) -> Result<Value, String> {
    let (path, offset) =
        session.cursor(&params.text_document_position_params).ok_or("there is no such document")?;
    let edits = session
        .workspace
        .rename(path, offset, &params.new_name)
        .map_err(|error| error.to_string())?;
    Ok(session.edit(edits.into_iter().map(|(place, text)| (session.location(&place), text))))
}

/// The edits touch only the lines that change, so the cursor stays where it is. A file with a syntax
/// error is left alone, and so is a suite or a table.
pub(super) fn format(session: &Session, uri: &lsp::Uri) -> Option<Vec<lsp::TextEdit>> {
    let is_other =
        |own: &OsStr| ["test", "csv", "tsv"].iter().any(|it| own.eq_ignore_ascii_case(it));
    let text = session.text(uri).filter(|_| !path_of(uri).extension().is_some_and(is_other))?;
    let formatted = Source::new(uri.as_ref(), &text).format().ok()?;
    let [old, new] = [&text, formatted.text()].map(|text| Vec::from_iter(lines(text)));
    let position = |line: usize| match line.checked_sub(1).map(|before| old[before]) {
        Some(last) if !last.ends_with(['\n', '\r']) => {
            session.capabilities.units.position(line - 1, last)
        }
        _ => lsp::Position { line: line as u32, character: 0 },
    };
    let deadline = Some(Instant::now() + DIFF_TIME);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline).into_iter();
    let edits = changes.filter(|change| change.tag() != DiffTag::Equal).map(|change| {
        let range = lsp::Range {
            start: position(change.old_range().start),
            end: position(change.old_range().end),
        };
        lsp::TextEdit { range, new_text: new[change.new_range()].concat() }
    });
    Some(edits.collect())
}
