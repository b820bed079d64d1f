//! Completion. The statement under the cursor is usually unfinished, so it is scanned as plain text
//! and not parsed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;

use gidlp_syntax::ast::{Body, StatementKind};
use gidlp_syntax::{Position, Span, nfc, spell_name};

use super::grammar_files::GrammarFiles;
use super::highlight::{self, Highlight};
use super::names::{self, NameKind, Occurrence, Slot};
use super::open_files::{File, OpenFiles};
use super::terms::{self, TermRole};
use super::values::Values;
use super::{clauses, tables};
use crate::base::diagnostic::place::Place;
use crate::base::diagnostic::{DiagnosticCode, SourceLines};

/// A statement is scanned from its start if that is within this many bytes of the cursor, and else
/// from the start of the line. This keeps completion quick in a huge statement.
const FARTHEST: usize = 4096;

pub(super) const STATEMENTS: &[&str] = &[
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
pub(super) const CLAUSES: &[&str] = &["weight", "means", "gloss", "wrap"];

/// What a [`Completion`](crate::Completion) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompletionKind {
    /// A category, a type, or a class of sounds.
    Category,
    /// A feature.
    Feature,
    /// A variable of a statement or of a term, `$n`, or a column of a table.
    Variable,
    /// A constant of a term.
    Constant,
    /// A word of the notation.
    Keyword,
    /// The code of a warning.
    Code,
    /// A value of the feature before the cursor.
    Value,
}

/// The completions by their labels, each with its kind and the text to insert.
type Offers = BTreeMap<String, (CompletionKind, String)>;

/// What may stand at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wanted<'t> {
    Nothing,
    Code,
    Variable,
    Feature,
    Category(Position),
    CategoryOr(&'static [&'static str]),
    Keyword(&'static [&'static str]),
    Constant,
    /// A value of this feature.
    Value(&'t str),
    /// A column of the table with this path.
    Column(&'t str),
    SoundClass,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-'".contains(c) || unicode_normalization::char::is_combining_mark(c)
}

/// The name that `text` ends in, without its backquotes.
fn last_name(text: &str) -> &str {
    match text.trim_end().strip_suffix('`') {
        Some(text) => text.rsplit('`').next(),
        None => text.trim_end().rsplit(|c| !is_in_name(c)).next(),
    }
    .unwrap_or_default()
}

/// The path of a statement that starts with `table "path"`.
fn table_path(statement: &str) -> Option<&str> {
    statement
        .trim_start()
        .strip_prefix("table")?
        .trim_start()
        .strip_prefix(['"', '\''])?
        .split(['"', '\''])
        .next()
}

/// Works out what may be typed next. `before` is the statement up to the name that is being typed.
fn wanted(before: &str) -> Wanted<'_> {
    // `open` has, for each open bracket, what is wanted after a comma inside it.
    let (mut open, mut quote, mut last) = (Vec::new(), None, ' ');
    let mut next = Wanted::CategoryOr(STATEMENTS);
    const CATEGORY: Wanted = Wanted::Category(Position::Plain);
    const MEMBER: Wanted = Wanted::Category(Position::Member);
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
            (_, '<' | '⟨') if open.contains(&Wanted::Feature) => {
                next = MEMBER;
                open.push(MEMBER);
            }
            (_, '>' | '⟩') if open.last() == Some(&MEMBER) => _ = open.pop(),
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
            // A bracket without a type, as in `[case:`, turns out to hold features only here.
            (_, ':' | '=') if let Some(inside) = open.last_mut() => {
                *inside = Wanted::Feature;
                next = Wanted::Value(last_name(&before[..at]));
            }
            (_, ':' | '=') => next = CATEGORY,
            _ if next == Wanted::CategoryOr(STATEMENTS) && !c.is_whitespace() => next = CATEGORY,
            _ => {}
        }
        last = c;
        sign = if c.is_whitespace() { sign } else { c };
    }
    let words: Vec<_> = before.split_whitespace().rev().take(2).collect();
    let first_word = before.split(|c| !is_in_name(c)).find(|word| !word.is_empty());
    let follows_order = |word: &str| matches!(word, "<" | "<<" | "≪" | "~" | "gaps" | "after");
    match last {
        _ if quote.is_some() => Wanted::Nothing,
        _ if first_word == Some("sounds") && before.contains('{') => Wanted::SoundClass,
        '$' => table_path(before).map_or(Wanted::Nothing, Wanted::Column),
        ' ' if matches!(words[..], [path, "table"] if path.ends_with('"')) => {
            Wanted::Keyword(&["as"])
        }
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
        // A description with nothing after it can only be the start of a constraint.
        ' ' if (is_in_name(sign) || "])".contains(sign))
            && matches!(next, Wanted::Category(Position::Plain) | Wanted::Value(_))
            && !open.contains(&Wanted::Feature)
            && !matches!(words[..], ["after", ..])
            && !before.contains(['→', '⇒'])
            && !before.contains("->")
            && !before.contains("=>")
            && (!open.is_empty() || first_word.is_none_or(|word| !STATEMENTS.contains(&word))) =>
        {
            Wanted::Keyword(&["second"])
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
    open: &mut OpenFiles,
    path: &Path,
    offset: usize,
) -> Option<(Place, Offers)> {
    let file = open.asked_about(path, offset)?;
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
        Wanted::Column(path) => {
            for heading in open.beside(&file, path).iter().flat_map(tables::headings) {
                let spelt = spell_name(&nfc(&heading), Position::Variable).into_owned();
                offers.insert(heading, (CompletionKind::Variable, spelt));
            }
            return Some((file.place(Span::new(start, offset)), offers));
        }
        Wanted::SoundClass => {
            let block = &text[first..start];
            for (name, kind) in highlight::grammar(block) {
                if kind == Highlight::Category && block[name.end..].trim_start().starts_with('=') {
                    offer(CompletionKind::Category, &block[name]);
                }
            }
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
        Wanted::Feature
            | Wanted::Value(_)
            | Wanted::Constant
            | Wanted::Category(_)
            | Wanted::CategoryOr(_)
    ) {
        let files = GrammarFiles::around(open, &file)?;
        let is_finished = |name: &Occurrence, other: &File| {
            other.identity != file.identity || !names::touches(name.span, offset)
        };
        if let Wanted::Value(feature) = wanted {
            for value in Values::new(&files, is_finished).of(&Slot::Feature(nfc(feature))) {
                let spelt = spell_name(value, Position::Plain).into_owned();
                offers.insert(value.to_owned(), (CompletionKind::Value, spelt));
            }
        }
        // A feature that has no value yet may get any type.
        if offers.is_empty() || !matches!(wanted, Wanted::Value(_)) {
            let found = files.names().filter(|(name, other)| is_finished(name, other));
            let found: BTreeSet<_> =
                found.map(|(it, _)| (it.name, it.kind, it.is_definition)).collect();
            let each = found.iter();
            offers.extend(
                each.filter_map(|(name, kind, defines)| name_offer(name, *kind, *defines, wanted)),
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
            ("s -> np[case: ", Wanted::Value("case")),
            ("[agr.`the case` = ", Wanted::Value("the case")),
            ("[case: nom, ", Wanted::Feature),
            ("v[comps: <np, ", Wanted::Category(Position::Member)),
            ("v[comps: <np> ++ ?rest, ", Wanted::Feature),
            ("table \"n.csv\" ", Wanted::Keyword(&["as"])),
            ("table \"n.csv\" as n[gender: $", Wanted::Column("n.csv")),
            ("sounds {\n  \"t\" -> \"d\" / ", Wanted::SoundClass),
            ("clitic ", Wanted::Keyword(&["second"])),
            ("start(s) : [v[form: fin] ", Wanted::Keyword(&["second"])),
            ("clitic second after ", category),
            ("hide ", category),
            ("s -> np[agr: [num: sg], +", Wanted::Feature),
            ("s -> np[case: acc], ", category),
            ("s -> np(", Wanted::Category(Position::Argument)),
            ("s -> np[case: ?", Wanted::Variable),
            ("@allow(unused-category, ", Wanted::Code),
            ("s -> \"", Wanted::Nothing),
            ("s -> np # ", Wanted::Nothing),
            ("s -> np, # [\n  ", category),
            ("s -> np[case: nom|", Wanted::Value("case")),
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
