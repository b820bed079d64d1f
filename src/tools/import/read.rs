//! The lines of an NLTK grammar, as `nltk.grammar.read_grammar` reads them.
//!
//! A little more is read than NLTK reads: a comment after a production, an arrow without spaces,
//! and curly quotes.

use gidlp_syntax::{MAX_DAUGHTERS, nfc, straight_quote};

use super::cursor::{Cursor, Read, is_line_end, is_word};
use super::nltk::{Item, Statement, Symbol, Value};
use super::{Options, structures};
use crate::base::diagnostic::{Code, Finding};

/// The items of a file, with one `%start` at most, and what is wrong with them.
pub(super) fn read(text: &str, options: Options) -> (Vec<Item<'_>>, Vec<Finding>) {
    let (mut cursor, mut items) = (Cursor::new(text, options), Vec::<Item<'_>>::new());
    let (mut last_start, mut has_production) = (None, false);
    while cursor.peek().is_some() {
        cursor.skip_space();
        let start = cursor.at;
        let statement = statement(&mut cursor);
        if statement.is_err() && !cursor.options.features && shows_features(&cursor) {
            return read(text, Options { features: true, ..options });
        }
        has_production |= !matches!(statement, Ok(None | Some(Statement::Start(_))));
        let statement = statement.unwrap_or_else(|finding| {
            cursor.findings.push(*finding);
            skip_statement(&mut cursor);
            None
        });
        if let Some(Statement::Start(_)) = statement
            && let Some(earlier) = last_start.replace(items.len())
        {
            items[earlier].statement = None;
            cursor.changed(
                start,
                "an earlier `%start` is left out",
                "as in NLTK, the last one counts",
            );
        }
        let comment = Some(cursor.take_while(|c| !is_line_end(c))).filter(|text| !text.is_empty());
        items.push(Item { statement, comment, dropped: std::mem::take(&mut cursor.dropped) });
        cursor.eat_line_end();
        cursor.tags = 0;
    }
    if !has_production {
        cursor.at = 0;
        let (message, label) =
            ("this file has no production", "expected a line such as `S -> NP VP`");
        cursor.findings.push(Finding::new(Code::Syntax, message, cursor.place(0), label));
    }
    (items, cursor.findings)
}

/// Whether reading has just failed at a feature or a variable.
fn shows_features(cursor: &Cursor<'_>) -> bool {
    cursor.since(0).ends_with(['[', '?'])
}

/// Moves to the end of a line that is not continued.
fn skip_statement(cursor: &mut Cursor<'_>) {
    loop {
        cursor.take_while(|c| !is_line_end(c) && c != '\\');
        cursor.skip_space();
        if cursor.peek().is_none_or(is_line_end) {
            return;
        }
        cursor.eat("\\");
    }
}

fn statement<'a>(cursor: &mut Cursor<'a>) -> Read<Option<Statement<'a>>> {
    if cursor.is_line_done() {
        return Ok(None);
    }
    let start = cursor.at;
    if !cursor.eat("%") {
        return production(cursor).map(Some);
    }
    cursor.skip_space();
    if cursor.take_while(is_word) != "start" {
        return cursor.fail(
            Code::Syntax,
            start,
            "`%start` is NLTK's only directive",
            "a comment starts with `#`",
        );
    }
    cursor.skip_space();
    let category = nonterminal(cursor)?;
    cursor.skip_space();
    if !cursor.is_line_done() {
        return cursor.expected("just one start category");
    }
    Ok(Some(Statement::Start(category)))
}

fn production<'a>(cursor: &mut Cursor<'a>) -> Read<Statement<'a>> {
    let mother = nonterminal(cursor)?;
    if !cursor.eat_spaced("->") {
        return cursor.expected("`->`");
    }
    let (mut alternatives, mut symbols) = (Vec::new(), Vec::new());
    loop {
        cursor.skip_space();
        let start = cursor.at;
        if cursor.is_line_done() {
            alternatives.push(symbols);
            return Ok(Statement::Production(mother, alternatives));
        } else if cursor.eat("|") {
            alternatives.push(std::mem::take(&mut symbols));
        } else if eat_probability(cursor) {
            cursor.unsupported(
                start,
                "a probability",
                "rules have no weights: every parse counts the same",
            );
        } else if let Some(quote) = cursor.peek().and_then(straight_quote) {
            symbols.push(terminal(cursor, quote)?);
        } else {
            symbols.push(Symbol::Nonterminal(nonterminal(cursor)?));
        }
        if symbols.len() > MAX_DAUGHTERS {
            let message = format!("this production is past the limit of {MAX_DAUGHTERS} daughters");
            return cursor.fail(Code::Limit, start, &message, "one too many");
        }
    }
}

fn eat_probability(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.at;
    let is_number = |c: char| c.is_ascii_digit() || c == '.';
    let is_next = cursor.eat("[") && !cursor.take_while(is_number).is_empty() && cursor.eat("]");
    if !is_next {
        cursor.at = start;
    }
    is_next
}

/// Quoted text, up to the `quote` that ends it. A `\` keeps the next character in if `escapes`.
pub(super) fn quoted<'a>(cursor: &mut Cursor<'a>, quote: char, escapes: bool) -> Read<&'a str> {
    let (start, is_curly) = (cursor.at, cursor.peek() != Some(quote));
    let mut chars = cursor.rest().chars();
    let inside = start + chars.next().map_or(0, char::len_utf8);
    while let Some(c) = chars.next().filter(|&c| !is_line_end(c)) {
        let is_apostrophe = quote == '\'' && chars.as_str().starts_with(char::is_alphabetic);
        if c == quote || (is_curly && straight_quote(c) == Some(quote) && !is_apostrophe) {
            cursor.at = cursor.text.len() - chars.as_str().len();
            return Ok(&cursor.text[inside..cursor.at - c.len_utf8()]);
        } else if c == '\\' && escapes && !chars.as_str().starts_with(is_line_end) {
            chars.next();
        }
    }
    cursor.at = inside;
    cursor.fail(
        Code::Syntax,
        start,
        "this quote is never closed",
        "still open at the end of the line",
    )
}

fn terminal<'a>(cursor: &mut Cursor<'a>, quote: char) -> Read<Symbol<'a>> {
    let start = cursor.at;
    let text = quoted(cursor, quote, false)?;
    if text.trim().is_empty() {
        cursor.changed(
            start,
            "this terminal now covers no word",
            "in NLTK it matches a blank token",
        );
    } else if text.contains(char::is_whitespace) {
        let message = "this terminal is now split at white space, as sentences are";
        cursor.changed(start, message, "in NLTK it matches one token");
    }
    Ok(Symbol::Terminal(nfc(text)))
}

fn nonterminal<'a>(cursor: &mut Cursor<'a>) -> Read<Value<'a>> {
    if cursor.options.features {
        return structures::nonterminal(cursor);
    }
    if !cursor.peek().is_some_and(|c| is_word(c) || c == '/') {
        return cursor.expected("a nonterminal");
    }
    Ok(Value::named(nfc(cursor.take_name(|c| is_word(c) || "/^<>-".contains(c)))))
}
