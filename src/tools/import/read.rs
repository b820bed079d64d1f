//! The lines of an NLTK grammar, as `nltk.grammar.read_grammar` reads them.
//!
//! A little more is read than NLTK reads: a comment after a production, an arrow without spaces,
//! and curly quotes.

use gidlp_syntax::{MAX_DAUGHTERS, nfc, straight_quote};

use super::cursor::{NltkCursor, Read, is_line_end, is_word};
use super::nltk::{NltkLine, NltkRule, NltkStatement, NltkSymbol, NltkValue};
use super::{Options, structures};
use crate::base::diagnostic::{DiagnosticCode, Finding};

/// The items of a file, with one `%start` at most, and what is wrong with them.
pub(super) fn read(text: &str, options: Options) -> (Vec<NltkLine<'_>>, Vec<Finding>) {
    let (mut cursor, mut items) = (NltkCursor::new(text, options), Vec::<NltkLine<'_>>::new());
    let (mut last_start, mut has_production) = (None, false);
    while cursor.peek().is_some() {
        cursor.skip_space();
        let start = cursor.at;
        let statement = statement(&mut cursor);
        if statement.is_err() && !cursor.options.features && shows_features(&cursor) {
            return read(text, Options { features: true, ..options });
        }
        has_production |= !matches!(statement, Ok(None | Some(NltkStatement::Start(_))));
        let statement = statement.unwrap_or_else(|finding| {
            cursor.findings.push(*finding);
            skip_statement(&mut cursor);
            None
        });
        if let Some(NltkStatement::Start(_)) = statement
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
        items.push(NltkLine { statement, comment, dropped: std::mem::take(&mut cursor.dropped) });
        cursor.eat_line_end();
        cursor.tags = 0;
    }
    if !has_production {
        cursor.at = 0;
        let (message, label) =
            ("this file has no production", "expected a line such as `S -> NP VP`");
        cursor.findings.push(Finding::new(DiagnosticCode::Syntax, message, cursor.place(0), label));
    }
    (items, cursor.findings)
}

/// Whether reading has just failed at a feature or a variable.
fn shows_features(cursor: &NltkCursor<'_>) -> bool {
    cursor.since(0).ends_with(['[', '?'])
}

/// Moves to the end of a line that is not continued.
fn skip_statement(cursor: &mut NltkCursor<'_>) {
    loop {
        cursor.take_while(|c| !is_line_end(c) && c != '\\');
        cursor.skip_space();
        if cursor.peek().is_none_or(is_line_end) {
            return;
        }
        cursor.eat("\\");
    }
}

fn statement<'a>(cursor: &mut NltkCursor<'a>) -> Read<Option<NltkStatement<'a>>> {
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
            DiagnosticCode::Syntax,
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
    Ok(Some(NltkStatement::Start(category)))
}

fn production<'a>(cursor: &mut NltkCursor<'a>) -> Read<NltkStatement<'a>> {
    let first = cursor.at;
    let mother = nonterminal(cursor)?;
    if !cursor.eat_spaced("->") {
        return cursor.expected("`->`");
    }
    let mut rules = vec![alternative(cursor, &mother, first)?];
    while cursor.eat("|") {
        cursor.skip_space();
        rules.push(alternative(cursor, &mother, cursor.at)?);
    }
    Ok(NltkStatement::Production(rules))
}

/// The daughters up to the next `|`, as a rule whose place starts at `first`.
fn alternative<'a>(
    cursor: &mut NltkCursor<'a>,
    mother: &NltkValue<'a>,
    first: usize,
) -> Read<NltkRule<'a>> {
    let (mut daughters, mut probability) = (Vec::new(), None);
    loop {
        let at = cursor.place(first);
        cursor.skip_space();
        let start = cursor.at;
        if cursor.is_line_done() || cursor.peek() == Some('|') {
            let (mother, has_lost_value) = (mother.clone(), !cursor.dropped.is_empty());
            let (meaning, omitted) = (None, None);
            return Ok(NltkRule {
                mother,
                daughters,
                probability,
                meaning,
                has_lost_value,
                omitted,
                at,
            });
        } else if let Some(digits) = eat_probability(cursor) {
            probability = digits.parse().ok().filter(|&number| number <= 1.0);
            if probability.is_none() {
                let message = "a probability is a number from 0 to 1";
                return cursor.fail(DiagnosticCode::Syntax, start, message, "not one");
            }
        } else if let Some(quote) = cursor.peek().and_then(straight_quote) {
            daughters.push(terminal(cursor, quote)?);
        } else {
            daughters.push(NltkSymbol::Nonterminal(nonterminal(cursor)?));
        }
        if daughters.len() > MAX_DAUGHTERS {
            let message = format!("this production is past the limit of {MAX_DAUGHTERS} daughters");
            return cursor.fail(DiagnosticCode::Limit, start, &message, "one too many");
        }
    }
}

fn eat_probability<'a>(cursor: &mut NltkCursor<'a>) -> Option<&'a str> {
    let start = cursor.at;
    let digits = cursor.eat("[").then(|| cursor.take_while(|c| c.is_ascii_digit() || c == '.'));
    let digits = digits.filter(|digits| !digits.is_empty() && cursor.eat("]"));
    if digits.is_none() {
        cursor.at = start;
    }
    digits
}

fn terminal<'a>(cursor: &mut NltkCursor<'a>, quote: char) -> Read<NltkSymbol<'a>> {
    let start = cursor.at;
    let text = cursor.quoted(quote, false)?;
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
    Ok(NltkSymbol::Terminal(nfc(text)))
}

fn nonterminal<'a>(cursor: &mut NltkCursor<'a>) -> Read<NltkValue<'a>> {
    if cursor.options.features {
        return structures::nonterminal(cursor);
    }
    if !cursor.peek().is_some_and(|c| is_word(c) || c == '/') {
        return cursor.expected("a nonterminal");
    }
    Ok(NltkValue::named(nfc(cursor.take_name(|c| is_word(c) || "/^<>-".contains(c)))))
}
