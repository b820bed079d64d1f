//! Completion. The statement under the cursor is seldom whole, so its line is read as plain text.

use std::collections::{BTreeMap, BTreeSet};

use gen_lsp_types::{self as lsp, CompletionItemKind as ItemKind};
use gidlp_syntax::{Position, Span, spell_name};

use super::names::{self, Kind};
use super::navigation::texts;
use super::workspace::Workspace;
use crate::base::diagnostic::{Code, Lines};

/// With more than these, the list is narrowed as the writer goes on.
const MOST_ITEMS: usize = 1000;
const KEYWORDS: [&str; 5] = ["start", "include", "type", "gaps", "restrict"];

/// What may stand at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wanted {
    Nothing,
    Code,
    Variable,
    Feature,
    Category(Position),
    CategoryOrKeyword,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-'".contains(c) || unicode_normalization::char::is_combining_mark(c)
}

/// `before` is the line up to the name that is being typed.
fn wanted(before: &str) -> Wanted {
    // For each open bracket, what a comma in it leads to.
    let (mut open, mut quote, mut last) = (Vec::new(), None, ' ');
    let mut next = Wanted::CategoryOrKeyword;
    const CATEGORY: Wanted = Wanted::Category(Position::Plain);
    for (at, c) in before.char_indices() {
        match (quote, c) {
            (Some(closing), _) => quote = (c != closing || last == '\\').then_some(closing),
            (_, '"' | '`') => quote = Some(c),
            (_, '\'') if !is_in_name(last) => quote = Some(c),
            (_, '#' | '%') => return Wanted::Nothing,
            (_, '(' | '[' | '{') => {
                next = match (c, before[..at].trim()) {
                    ('(', "@allow") => Wanted::Code,
                    ('(', "start" | "root") => CATEGORY,
                    ('(', _) => Wanted::Category(Position::Argument),
                    ('[', _) if is_in_name(last) && last != '-' || last == ')' => Wanted::Feature,
                    ('[', head) if open.contains(&Wanted::Feature) || head.starts_with("type ") => {
                        Wanted::Feature
                    }
                    _ => CATEGORY,
                };
                open.push(next);
            }
            (_, ')' | ']' | '}') => _ = open.pop(),
            (_, ',') => next = open.last().copied().unwrap_or(CATEGORY),
            (_, ':' | '=') => next = CATEGORY,
            _ if next == Wanted::CategoryOrKeyword && !c.is_whitespace() => next = CATEGORY,
            _ => {}
        }
        last = c;
    }
    match last {
        _ if quote.is_some() => Wanted::Nothing,
        '?' if !before[..before.len() - 1].ends_with(is_in_name) => Wanted::Variable,
        '?' => Wanted::Nothing,
        _ if before.trim_start().starts_with("restrict ") => Wanted::Feature,
        _ => next,
    }
}

pub(super) fn complete(
    workspace: &mut Workspace,
    at: &lsp::TextDocumentPositionParams,
) -> Option<lsp::CompletionResponse> {
    let (path, text, offset) = workspace.cursor(at)?;
    let lines = Lines::new(&text);
    let line = lines.range(lines.line(offset));
    let before = text[line.start..offset].trim_end_matches(is_in_name);
    let typed = text[line.start + before.len()..offset].trim_start_matches(['-', '\'']);
    let start = offset - typed.len();

    // By label: its kind, and the text to insert.
    let mut offers = BTreeMap::<String, (ItemKind, String)>::new();
    let mut offer = |kind, name: &str| _ = offers.insert(name.to_owned(), (kind, name.to_owned()));
    let wanted = wanted(&text[line.start..start]);
    match wanted {
        Wanted::Code => {
            let warnings = Code::ALL.iter().filter(|code| !code.is_error());
            warnings.for_each(|code| offer(ItemKind::Constant, code.name()));
        }
        Wanted::Variable => {
            let marks = text[line.clone()].match_indices('?').map(|(at, _)| line.start + at + 1);
            let names = marks
                .filter(|&at| at != start)
                .filter_map(|at| text[at..].split(|c| !is_in_name(c)).next());
            names.filter(|name| !name.is_empty()).for_each(|name| offer(ItemKind::Variable, name));
        }
        Wanted::CategoryOrKeyword => {
            KEYWORDS.iter().for_each(|word| offer(ItemKind::Keyword, word))
        }
        _ => {}
    }
    if !matches!(wanted, Wanted::Nothing | Wanted::Code | Wanted::Variable) {
        for (file, text) in &texts(workspace, &path, |_| false) {
            let mut found = names::all(text);
            found.retain(|name| *file != path || !names::touches(name.span, offset));
            let found: BTreeSet<_> =
                found.iter().map(|it| (&*it.name, it.kind, it.is_definition)).collect();
            offers.extend(
                found
                    .into_iter()
                    .filter_map(|(name, kind, defines)| name_offer(name, kind, defines, wanted)),
            );
        }
    }

    let is_incomplete = offers.len() > MOST_ITEMS;
    let typed = typed.to_lowercase();
    offers.retain(|label, _| !is_incomplete || label.to_lowercase().starts_with(&typed));
    let range = workspace.units.range(&lines, Span::new(start, offset));
    let items =
        offers.into_iter().take(MOST_ITEMS).map(|(label, (kind, new_text))| lsp::CompletionItem {
            label,
            kind: Some(kind),
            text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                range,
                new_text,
            })),
            ..Default::default()
        });
    let list = lsp::CompletionList { is_incomplete, items: items.collect(), ..Default::default() };
    Some(lsp::CompletionResponse::CompletionList(list))
}

/// The label, kind and text of a known name, if it may stand here.
fn name_offer(
    name: &str,
    kind: Kind,
    is_definition: bool,
    wanted: Wanted,
) -> Option<(String, (ItemKind, String))> {
    let (kind, position) = match (kind, wanted) {
        (Kind::Feature, Wanted::Feature) => (ItemKind::Field, Position::Feature),
        (Kind::Feature, _) | (_, Wanted::Feature) => return None,
        (Kind::Unread, _) if !is_definition => return None,
        (_, Wanted::Category(position)) => (ItemKind::Class, position),
        _ => (ItemKind::Class, Position::Plain),
    };
    Some((name.to_owned(), (kind, spell_name(name, position).into_owned())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_so_far_tells_what_is_wanted() {
        let category = Wanted::Category(Position::Plain);
        for (before, expected) in [
            ("", Wanted::CategoryOrKeyword),
            ("s -> [", category),
            ("s -> N', \"#\", ", category),
            ("s -> np[", Wanted::Feature),
            ("s -> np[case: ", category),
            ("s -> np[agr: [num: sg], +", Wanted::Feature),
            ("s -> np[case: acc], ", category),
            ("s -> np(", Wanted::Category(Position::Argument)),
            ("s -> np[case: ?", Wanted::Variable),
            ("@allow(unused-category, ", Wanted::Code),
            ("s -> \"", Wanted::Nothing),
            ("s -> np # ", Wanted::Nothing),
        ] {
            assert_eq!(wanted(before), expected, "{before}");
        }
    }
}
