//! Completion. The statement under the cursor is usually unfinished, so it is scanned as plain text
//! and not parsed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;

use gidlp_syntax::ast::{Body, StatementKind};
use gidlp_syntax::{Position, Span, spell_name};

use super::clauses;
use super::names::{self, NameKind};
use super::navigation::files;
use super::terms::{self, TermRole};
use super::workspace::Workspace;
use crate::base::diagnostic::place::Place;
use crate::base::diagnostic::{DiagnosticCode, SourceLines};

/// A statement that began on an earlier line is scanned from its start only if that is within this
/// many bytes, which keeps completion quick in a huge statement.
const FARTHEST: usize = 4096;

const STATEMENTS: &[&str] = &[
    "start",
    "include",
    "type",
    "gaps",
    "restrict",
    "spell",
    "separators",
    "hide",
    "strict",
    "resolve",
    "forget",
    "sounds",
    "table",
];
const CLAUSES: &[&str] = &["weight", "means", "gloss", "wrap"];

/// What a [`Completion`](crate::Completion) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompletionKind {
    /// A category, a type or a value.
    Category,
    /// A feature.
    Feature,
    /// A variable of a statement or of a term, or `$n`.
    Variable,
    /// A constant of a term.
    Constant,
    /// A word of the notation.
    Keyword,
    /// The code of a warning.
    Code,
}

/// The completions by their labels, each with its kind and the text to insert.
type Offers = BTreeMap<String, (CompletionKind, String)>;

/// What may stand at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wanted {
    Nothing,
    Code,
    Variable,
    Feature,
    Category(Position),
    CategoryOr(&'static [&'static str]),
    Keyword(&'static [&'static str]),
    Constant,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-'".contains(c) || unicode_normalization::char::is_combining_mark(c)
}

/// Works out what may be typed next. `before` is the statement up to the name that is being typed.
fn wanted(before: &str) -> Wanted {
    // `open` has, for each open bracket, what is wanted after a comma inside it.
    let (mut open, mut quote, mut last) = (Vec::new(), None, ' ');
    let mut next = Wanted::CategoryOr(STATEMENTS);
    const CATEGORY: Wanted = Wanted::Category(Position::Plain);
    // `outside` is what is wanted after a comma outside all brackets, and `sign` is the last
    // character that is not a space.
    let (mut outside, mut sign) = (CATEGORY, ' ');
    for (at, c) in before.char_indices() {
        match (quote, c) {
            (Some('\n'), '\r') => quote = None,
            (Some(closing), _) => quote = (c != closing || last == '\\').then_some(closing),
            (_, '"' | '`') => quote = Some(c),
            (_, '\'') if !is_in_name(last) => quote = Some(c),
            (_, '/') if matches!(sign, '>' | '→' | '⇒' | '|') => quote = Some(c),
            (_, '#' | '%') => quote = Some('\n'),
            (_, ';')
                if before[..at].contains(['→', '⇒'])
                    || before[..at].contains("->")
                    || before[..at].contains("=>") =>
            {
                outside = Wanted::CategoryOr(CLAUSES);
                next = outside;
            }
            (_, '<' | '≪' | '~') if open.is_empty() => next = CATEGORY,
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
            (_, ',') => next = open.last().copied().unwrap_or(outside),
            (_, ':' | '=') => next = CATEGORY,
            _ if next == Wanted::CategoryOr(STATEMENTS) && !c.is_whitespace() => next = CATEGORY,
            _ => {}
        }
        last = c;
        sign = if c.is_whitespace() { sign } else { c };
    }
    let words: Vec<_> = before.split_whitespace().rev().take(2).collect();
    let follows_order = |word: &str| matches!(word, "<" | "<<" | "≪" | "~" | "gaps" | "after");
    match last {
        _ if quote.is_some() => Wanted::Nothing,
        '?' if !before[..before.len() - 1].ends_with(is_in_name) => Wanted::Variable,
        '?' => Wanted::Nothing,
        _ if matches!(words[..], ["weight" | "else", _]) && last == ' ' => Wanted::Nothing,
        ' ' if matches!(words[..], [_, "spell"]) => Wanted::Keyword(&["as"]),
        ' ' if matches!(words[..], ["second", own] if own.ends_with(|c| is_in_name(c) || "])".contains(c)))
            && !before.contains("=>")
            && !before.contains('⇒') =>
        {
            Wanted::Keyword(&["after", "else"])
        }
        ' ' if words.get(1).is_some_and(|word| follows_order(word))
            && (is_in_name(sign) || "])".contains(sign))
            && !before.starts_with("type ") =>
        {
            Wanted::Keyword(&["else"])
        }
        _ if ["restrict ", "resolve ", "forget "]
            .iter()
            .any(|it| before.trim_start().starts_with(it)) =>
        {
            Wanted::Feature
        }
        _ => next,
    }
}

/// If the cursor is in the term of a `means` clause, the span from its `{` to the cursor, and the
/// text of the statement before `means`.
fn term_at(text: &str, offset: usize) -> Option<(Span, &str)> {
    let statement = clauses::statement_at(text, offset)?;
    let start = statement.span.start as usize;
    let open = start + text[start..offset].rfind(['{', '}'])?;
    let head = text[start..open]
        .trim_end()
        .strip_suffix("means")
        .filter(|_| text[open..].starts_with('{'))?;
    Some((Span::new(open + 1, offset), head))
}

/// The start of the statement that is being typed at `offset`. `line` is the start of that offset's
/// line.
fn statement_start(text: &str, line: usize, offset: usize) -> usize {
    let begun = gidlp_syntax::read(text).map(|it| it.span.range()).take_while(|it| it.start < line);
    let goes_on = |above: &Range<usize>| {
        let hangs =
            text[above.clone()].ends_with([',', ';', '|']) && text[line..].starts_with([' ', '\t']);
        (above.end >= line || hangs) && offset - above.start < FARTHEST
    };
    begun.last().filter(goes_on).map_or(line, |above| above.start)
}

/// What may be typed at `offset`, by label, and the text that it would replace.
pub(crate) fn complete(
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
) -> Option<(Place, Offers)> {
    let file = workspace.asked_about(path, offset)?;
    let (text, term) = (file.text(), term_at(file.text(), offset));
    let lines = SourceLines::new(text);
    let line = lines.range(lines.line(offset));
    let is_typed = |c: char| is_in_name(c) && (term.is_none() || c != '-');
    let before = text[line.start..offset].trim_end_matches(is_typed);
    let typed = text[line.start + before.len()..offset].trim_start_matches(['-', '\'']);
    let mut start = offset - typed.len();

    let mut offers = Offers::new();
    let mut offer = |kind, name: &str| _ = offers.insert(name.to_owned(), (kind, name.to_owned()));
    let first = statement_start(text, line.start, start);
    let wanted = term.map_or_else(|| wanted(&text[first..start]), |_| Wanted::Constant);
    match wanted {
        Wanted::Code => {
            let warnings = DiagnosticCode::ALL.iter().filter(|code| !code.is_error());
            warnings.for_each(|code| offer(CompletionKind::Code, code.name()));
        }
        Wanted::Variable => {
            let marks = text[first..line.end].match_indices('?').map(|(at, _)| first + at + 1);
            let names = marks
                .filter(|&at| at != start)
                .filter_map(|at| text[at..].split(|c| !is_in_name(c)).next());
            names
                .filter(|name| !name.is_empty())
                .for_each(|name| offer(CompletionKind::Variable, name));
        }
        Wanted::CategoryOr(keywords) | Wanted::Keyword(keywords) => {
            keywords.iter().for_each(|word| offer(CompletionKind::Keyword, word));
        }
        _ => {}
    }
    if let Some((term, head)) = term {
        let words = terms::words(&text[term.start as usize..start], 0).into_iter();
        words
            .filter(|it| matches!(it.role, TermRole::Variable(_)))
            .for_each(|it| offer(CompletionKind::Variable, it.text));
        terms::KEYWORDS[..2].iter().for_each(|keyword| offer(CompletionKind::Keyword, keyword.0));
        start -= usize::from(text[..start].ends_with('$'));
        if let Some(StatementKind::Rule(rule)) = gidlp_syntax::read(head).next().map(|it| it.kind) {
            let own = matches!(rule.body, Body::Entries(_)).then_some(0);
            let tokens = clauses::tokens(&rule).map(|(token, _)| token).chain(own);
            tokens.for_each(|token| offer(CompletionKind::Variable, &format!("${token}")));
        }
    }
    if matches!(
        wanted,
        Wanted::Feature | Wanted::Constant | Wanted::Category(_) | Wanted::CategoryOr(_)
    ) {
        for other in files(workspace, &file, |_| false) {
            let mut found = names::all(other.text());
            found.retain(|name| {
                other.identity != file.identity || !names::touches(name.span, offset)
            });
            let found: BTreeSet<_> =
                found.iter().map(|it| (&*it.name, it.kind, it.is_definition)).collect();
            offers.extend(
                found
                    .into_iter()
                    .filter_map(|(name, kind, defines)| name_offer(name, kind, defines, wanted)),
            );
        }
    }
    Some((file.place(Span::new(start, offset)), offers))
}

/// The label, kind and text of a known name, if it may stand here.
fn name_offer(
    name: &str,
    kind: NameKind,
    is_definition: bool,
    wanted: Wanted,
) -> Option<(String, (CompletionKind, String))> {
    let (kind, position) = match (kind, wanted) {
        (NameKind::Constant, Wanted::Constant) => {
            return Some((name.to_owned(), (CompletionKind::Constant, name.to_owned())));
        }
        (NameKind::Feature, Wanted::Feature) => (CompletionKind::Feature, Position::Feature),
        (NameKind::Feature | NameKind::Constant, _) | (_, Wanted::Feature | Wanted::Constant) => {
            return None;
        }
        (NameKind::Unread, _) if !is_definition => return None,
        (_, Wanted::Category(position)) => (CompletionKind::Category, position),
        _ => (CompletionKind::Category, Position::Plain),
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
            ("", Wanted::CategoryOr(STATEMENTS)),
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
            ("s -> np, # [\n  ", category),
            ("s -> np[case: nom|", category),
            ("n -> stem + ", category),
            ("n -> /[a-", Wanted::Nothing),
            ("n -> /[#]/ | \"a\"; ", Wanted::CategoryOr(CLAUSES)),
            ("s -> a, b; 1 < 2, ", Wanted::CategoryOr(CLAUSES)),
            ("s -> a, b; 1 < ", category),
            ("s -> a, b; 1 < 2 ", Wanted::Keyword(&["else"])),
            ("clitic second ", Wanted::Keyword(&["after", "else"])),
            ("s -> a, b; weight ", Wanted::Nothing),
            ("spell \"a\" ", Wanted::Keyword(&["as"])),
            ("hide a, ", category),
        ] {
            assert_eq!(wanted(before), expected, "{before}");
        }
    }
}
