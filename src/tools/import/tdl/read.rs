//! Reads TDL, as DELPH-IN specifies it, and the settings of an ACE configuration.
//!
//! Each production skips the white space and comments after it. Once a production has seen the sign
//! that starts it, a failure is final and says what was expected.

use gidlp_syntax::{Span, nfc};
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_until, take_while1};
use nom::character::complete::{anychar, char, none_of, satisfy};
use nom::combinator::{consumed, eof, not, opt, peek, recognize, success, value};
use nom::error::{ErrorKind, ParseError};
use nom::multi::{fold_many0, many0, many0_count, many1, many1_count, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Err, Parser};

use super::ast::{
    Affix, Attribute, Conjunction, Environment, Tail, TdlDefinition, TdlName, TdlStatement, TdlTerm,
};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{FileId, Location};

/// The most brackets and steps of paths around a value. A difference list becomes two levels of a
/// category, so this keeps every result within the nesting limit of a grammar.
const MAX_DEPTH: usize = 60;

/// Where reading stopped, as the text that was left, and what should have come there.
#[derive(Debug)]
struct Stop<'a> {
    rest: &'a str,
    expected: &'static str,
}

impl<'a> ParseError<&'a str> for Stop<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, expected: "something else" }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

type TdlResult<'a, T> = nom::IResult<&'a str, T, Stop<'a>>;

trait TdlProduction<'a, T>: Parser<&'a str, Output = T, Error = Stop<'a>> {}
impl<'a, T, P: Parser<&'a str, Output = T, Error = Stop<'a>>> TdlProduction<'a, T> for P {}

/// `parser`, which must match here.
fn expect<'a, T>(
    expected: &'static str,
    mut parser: impl TdlProduction<'a, T>,
) -> impl TdlProduction<'a, T> {
    move |rest: &'a str| match parser.parse(rest) {
        Err(Err::Error(_)) => Err(Err::Failure(Stop { rest, expected })),
        read => read,
    }
}

/// The text between `open` and `close`. If it is never closed, the failure is at `open`.
fn enclosed<'a>(
    open: &'static str,
    mut inside: impl TdlProduction<'a, &'a str>,
    close: &'static str,
    expected: &'static str,
) -> impl TdlProduction<'a, &'a str> {
    move |start: &'a str| {
        let (rest, _) = tag(open)(start)?;
        let read = terminated(|rest| inside.parse(rest), tag(close)).parse(rest);
        read.map_err(|_| Err::Failure(Stop { rest: start, expected }))
    }
}

/// `; to the end of the line` or `#| a block |#`. The result is its text.
fn comment(input: &str) -> TdlResult<'_, &str> {
    let line = preceded(take_while1(|c| c == ';'), take_till(|c| matches!(c, '\n' | '\r')));
    alt((line, enclosed("#|", take_until("|#"), "|#", "`|#` to end this comment"))).parse(input)
}

/// White space and comments.
fn spacing(input: &str) -> TdlResult<'_, ()> {
    // Most signs are followed by one space and no comment, which this finds quickly.
    let rest = input.trim_start();
    match rest.starts_with([';', '#']) {
        true => {
            value((), many0_count(alt((take_while1(char::is_whitespace), comment)))).parse(rest)
        }
        false => Ok((rest, ())),
    }
}

fn sign<'a>(text: &'static str) -> impl TdlProduction<'a, &'a str> {
    terminated(tag(text), spacing)
}

/// `:begin`, `%suffix` and their like, in any case.
fn keyword<'a>(text: &'static str) -> impl TdlProduction<'a, &'a str> {
    terminated(tag_no_case(text), (not(satisfy(is_in_identifier)), spacing))
}

fn is_in_identifier(c: char) -> bool {
    !c.is_whitespace()
        && !c.is_control()
        && !matches!(c, '!'..=')' | ',' | '.' | '/' | ':'..='>' | '[' | ']' | '^' | '|')
}

/// Any characters but `stops`. After a backslash, those count too.
fn escaped<'a>(stops: &'static str) -> impl TdlProduction<'a, &'a str> {
    let plain = take_while1(move |c| c != '\\' && !stops.contains(c));
    recognize(many0_count(alt((plain, recognize((char('\\'), anychar))))))
}

fn unescaped(text: &str) -> String {
    let (mut plain, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        plain.extend(if c == '\\' { chars.next() } else { Some(c) });
    }
    nfc(&plain).into_owned()
}

/// `"""Any text."""`
fn docstring(input: &str) -> TdlResult<'_, &str> {
    const QUOTES: &str = "\"\"\"";
    let lone_quote = (not(tag(QUOTES)), char('"'));
    let inside = recognize((escaped("\""), many0_count((lone_quote, escaped("\"")))));
    enclosed(QUOTES, inside, QUOTES, "`\"\"\"` to end this docstring").parse(input)
}

/// `"dog"`, with its escapes. A string on several lines is far likelier to lack a quote than to be
/// meant, and no name of ours can hold it.
fn string(input: &str) -> TdlResult<'_, &str> {
    enclosed("\"", escaped("\"\n\r"), "\"", "`\"` to end this string on its line").parse(input)
}

/// The lines of all comments and docstrings in a stretch of TDL that has been read.
fn comments(text: &str) -> Vec<String> {
    let other = alt((string, take_while1(|c| !matches!(c, ';' | '#' | '"')), recognize(anychar)));
    let piece = alt((comment.map(Some), docstring.map(|it| Some(it.trim())), other.map(|_| None)));
    let add = |mut lines: Vec<String>, kept: Option<&str>| {
        // A line such as `-*- Mode: TDL -*-` is for Emacs, and would be wrong in the new file.
        let own = kept.into_iter().flat_map(|it| it.split('\n')).filter(|it| !it.contains("-*-"));
        lines.extend(own.map(|line| line.trim_end().to_owned()));
        lines
    };
    fold_many0(piece, Vec::new, add).parse(text).map(|(_, lines)| lines).unwrap_or_default()
}

/// The productions that need to know their file.
#[derive(Clone, Copy)]
struct Reader<'a> {
    file: FileId,
    text: &'a str,
}

impl<'a> Reader<'a> {
    /// The place of `part`, which is a slice of the file's text.
    fn at(self, part: &str) -> Location {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Location { file: self.file, span: Span::new(start, start + part.trim_end().len()) }
    }

    /// `head-comp-phrase`, `+nv` or `*top*`
    fn name(self, input: &'a str) -> TdlResult<'a, TdlName> {
        terminated(take_while1(is_in_identifier), spacing)
            .map(|text: &str| TdlName { text: lower_case(text), at: self.at(text) })
            .parse(input)
    }

    /// `"dog"`
    fn quoted(self, input: &'a str) -> TdlResult<'a, TdlName> {
        terminated(consumed(string), spacing)
            .map(|(whole, inside)| TdlName { text: unescaped(inside), at: self.at(whole) })
            .parse(input)
    }

    /// One statement, from the end of the one before to its own full stop.
    fn item(self, input: &'a str) -> TdlResult<'a, TdlStatement> {
        let include = expect("a file name in quotes", |rest| self.quoted(rest));
        let kind = alt((value(true, keyword(":type")), value(false, keyword(":instance"))));
        let statement = alt((
            (keyword(":begin"), |rest| self.environment(rest))
                .map(|(begin, environment)| TdlStatement::Begin(environment, self.at(begin))),
            (keyword(":end"), expect("`:type` or `:instance`", kind))
                .map(|(end, is_type)| TdlStatement::End(is_type, self.at(end))),
            preceded(keyword(":include"), include).map(TdlStatement::Include),
        ));
        let letter_set = recognize((tag("%("), take_till(|c| c == '\n')));
        let definition = terminated(|rest| self.definition(rest), expect("`&` or `.`", char('.')));
        let (rest, mut item) = preceded(
            spacing,
            alt((
                terminated(statement, expect("`.`", char('.'))),
                letter_set.map(|line| TdlStatement::LetterSet(self.at(line))),
                definition.map(TdlStatement::Definition),
            )),
        )
        .parse(input)?;
        if let TdlStatement::Definition(definition) = &mut item {
            definition.comments = comments(&input[..input.len() - rest.len()]);
        }
        Ok((rest, item))
    }

    /// `:type`, `:instance` or `:instance :status rule`
    fn environment(self, input: &'a str) -> TdlResult<'a, Environment> {
        let status = preceded(keyword(":status"), expect("a status", |rest| self.name(rest)));
        let instances = preceded(keyword(":instance"), opt(status)).map(Environment::Instances);
        let types = value(Environment::Types, keyword(":type"));
        expect("`:type` or `:instance`", alt((types, instances))).parse(input)
    }

    /// `noun := head & [ CASE case ]`, `noun :+ [ PRON bool ]` or `plural := %suffix (* s) infl`
    fn definition(self, input: &'a str) -> TdlResult<'a, TdlDefinition> {
        let docstrings = || many0_count((docstring, spacing));
        let operator = alt((value(true, sign(":+")), value(false, alt((sign(":="), sign(":<"))))));
        let (rest, (name, is_addendum, affixes)) = (
            |rest| self.name(rest),
            expect("`:=` or `:+`", operator),
            opt(|rest| self.affixes(rest)),
        )
            .parse(input)?;
        let term = delimited(docstrings(), |rest| self.term(rest, 0), docstrings());
        // An addendum may have nothing but a docstring.
        let only_docstring = (many1_count((docstring, spacing)), peek(char('.')));
        let (rest, body) = match opt(only_docstring).parse(rest)? {
            (rest, Some(_)) if is_addendum => (rest, Vec::new()),
            _ => separated_list1(sign("&"), term).parse(rest)?,
        };
        let (affixes, comments) = (affixes.unwrap_or_default(), Vec::new());
        Ok((rest, TdlDefinition { name, is_addendum, affixes, body, comments }))
    }

    /// `%suffix (* s) (y ies)`
    fn affixes(self, input: &'a str) -> TdlResult<'a, Vec<Affix>> {
        let (rest, is_prefix) =
            alt((value(true, keyword("%prefix")), value(false, keyword("%suffix"))))
                .parse(input)?;
        let side = || terminated(escaped(" \t\r\n)"), take_till(|c: char| !c.is_whitespace()));
        let letters = |text: &str| if text == "*" { String::new() } else { unescaped(text) };
        let open = (char('('), take_till(|c: char| !c.is_whitespace()));
        let pair = delimited(open, (side(), preceded(not(char(')')), side())), char(')'));
        let affix = terminated(consumed(pair), spacing).map(|(whole, (removed, added))| Affix {
            is_prefix,
            removed: letters(removed),
            added: letters(added),
            has_letter_set: whole.replace("\\!", "").contains('!'),
            at: self.at(whole),
        });
        expect("a pair such as `(* s)`", many1(affix)).parse(rest)
    }

    /// `a & b & c`
    fn conjunction(self, input: &'a str, depth: usize) -> TdlResult<'a, Conjunction> {
        separated_list1(sign("&"), |rest| self.term(rest, depth)).parse(input)
    }

    /// A term, and a default such as `/l sg` if one follows it.
    fn term(self, input: &'a str, depth: usize) -> TdlResult<'a, TdlTerm> {
        if depth > MAX_DEPTH {
            return Err(Err::Failure(Stop { rest: input, expected: "less nesting" }));
        }
        let (rest, term) = match input.as_bytes() {
            [b'[', ..] => self.matrix(input, depth),
            [b'<', b'!', ..] => self.difference_list(input, depth + 1),
            [b'<', ..] => self.list(input, depth + 1),
            [b'/', ..] => return self.default(input, depth + 1),
            _ => self.atom(input),
        }?;
        if rest.starts_with('/') { self.default(rest, depth + 1) } else { Ok((rest, term)) }
    }

    /// `noun`, `"dog"`, `'dog`, `#index` or `^[0-9]+$`
    fn atom(self, input: &'a str) -> TdlResult<'a, TdlTerm> {
        let name = |rest| self.name(rest);
        let pattern = enclosed("^", escaped("$\n"), "$", "`$` to end this regular expression");
        let atom = alt((
            name.map(TdlTerm::Type),
            preceded(char('#'), expect("a coreference's name", name))
                .map(|name| TdlTerm::Coreference(name.text)),
            (|rest| self.quoted(rest)).map(TdlTerm::String),
            preceded(char('\''), name).map(TdlTerm::String),
            terminated(recognize(pattern), spacing)
                .map(|whole| TdlTerm::Unsupported("a regular expression", self.at(whole))),
        ));
        expect("a type, a string, a coreference, `[` or `<`", atom).parse(input)
    }

    /// `/ sg`, or `/l sg` with a persistence.
    fn default(self, input: &'a str, depth: usize) -> TdlResult<'a, TdlTerm> {
        let starts_value = satisfy(|c| is_in_identifier(c) || matches!(c, '[' | '<' | '#' | '"'));
        let persistence = (|rest| self.name(rest), peek(starts_value));
        (tag("/"), opt(persistence), spacing, |rest| self.term(rest, depth))
            .map(|(slash, ..)| TdlTerm::Unsupported("a default", self.at(slash)))
            .parse(input)
    }

    /// `[ HEAD noun, VAL.SPR < > ]`
    fn matrix(self, input: &'a str, depth: usize) -> TdlResult<'a, TdlTerm> {
        let attributes = separated_list1(sign(","), |rest| self.attribute(rest, depth));
        let attributes = alt((peek(char(']')).map(|_| Vec::new()), attributes));
        delimited(sign("["), attributes, expect("`,`, `&` or `]`", sign("]")))
            .map(TdlTerm::Matrix)
            .parse(input)
    }

    /// `VAL.SPR < >`
    fn attribute(self, input: &'a str, depth: usize) -> TdlResult<'a, Attribute> {
        let feature = expect("a feature", |rest| self.name(rest));
        let (rest, path) = separated_list1(sign("."), feature).parse(input)?;
        let (rest, value) = self.conjunction(rest, depth + path.len())?;
        Ok((rest, Attribute { path, value }))
    }

    /// `< >`, `< a, b >`, `< a, ... >` or `< a . #rest >`
    fn list(self, input: &'a str, depth: usize) -> TdlResult<'a, TdlTerm> {
        let member = |rest| self.conjunction(rest, depth);
        let members = separated_list1(sign(","), preceded(not(tag("...")), member));
        let tail = alt((
            value(Tail::Open, (opt(sign(",")), sign("..."))),
            preceded(sign("."), member).map(Tail::Rest),
            success(Tail::Closed),
        ));
        let inside = (opt(preceded(not(char('>')), members)), tail);
        delimited(sign("<"), inside, expect("`,`, `&` or `>`", sign(">")))
            .map(|(members, tail)| TdlTerm::List(members.unwrap_or_default(), tail))
            .parse(input)
    }

    /// `<! a, b !>`
    fn difference_list(self, input: &'a str, depth: usize) -> TdlResult<'a, TdlTerm> {
        let members = separated_list1(sign(","), |rest| self.conjunction(rest, depth));
        (sign("<!"), opt(preceded(not(tag("!>")), members)), expect("`,`, `&` or `!>`", sign("!>")))
            .map(|(open, members, _)| {
                TdlTerm::DifferenceList(members.unwrap_or_default(), self.at(open))
            })
            .parse(input)
    }

    /// `parsing-roots := root fragment.` A value may have a full stop inside it, as `qc.tdl` has.
    fn setting(self, input: &'a str) -> TdlResult<'a, Setting> {
        let end = || (char('.'), peek(alt((eof, tag(";"), take_while1(char::is_whitespace)))));
        let bare = recognize(many1_count((not(end()), none_of(" \t\r\n\";"))));
        let bare = terminated(bare, spacing)
            .map(|text: &str| TdlName { text: text.to_owned(), at: self.at(text) });
        let values = many0(alt((|rest| self.quoted(rest), bare)));
        // `include "other.tdl".` is the one statement without a `:=`.
        let assigns = expect("`:=`", alt((sign(":="), peek(tag("\"")))));
        (opt(char(':')), |rest| self.name(rest), assigns, values, expect("`.`", end()), spacing)
            .map(|(_, key, _, values, ..)| Setting { key, values })
            .parse(input)
    }

    /// What `parser` makes of the whole file, or the finding for where it stopped.
    fn whole<T>(
        self,
        parser: impl TdlProduction<'a, T>,
        more: &'static str,
    ) -> Result<T, Box<Finding>> {
        let Stop { rest, expected } = match terminated(parser, (spacing, expect(more, eof)))
            .parse(self.text)
        {
            Ok((_, read)) => return Ok(read),
            Err(Err::Error(stop) | Err::Failure(stop)) => stop,
            Err(Err::Incomplete(_)) => Stop { rest: &self.text[self.text.len()..], expected: more },
        };
        let length = match rest.find(|c| !is_in_identifier(c)).unwrap_or(rest.len()) {
            0 => rest.chars().next().map_or(0, char::len_utf8),
            length => length,
        };
        let (found, label) = match rest.is_empty() {
            true => {
                (self.text.trim_end().lines().last().unwrap_or(rest), "the file ends after this")
            }
            false => (&rest[..length], "the TDL cannot be read from here"),
        };
        Err(Box::new(Finding::new(
            DiagnosticCode::Syntax,
            format!("expected {expected}"),
            self.at(found),
            label,
        )))
    }
}

/// A name or a word as it is compared.
pub(super) fn lower_case(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { nfc(&text.to_lowercase()).into_owned() }
}

/// One line of an ACE configuration. Its values keep their case, since some are paths.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub key: TdlName,
    pub values: Vec<TdlName>,
}

pub(super) fn items(text: &str, file: FileId) -> Result<Vec<TdlStatement>, Box<Finding>> {
    let reader = Reader { file, text };
    reader.whole(many0(|rest| reader.item(rest)), "a definition, `:begin`, `:end` or `:include`")
}

pub(super) fn settings(text: &str, file: FileId) -> Result<Vec<Setting>, Box<Finding>> {
    let reader = Reader { file, text };
    let settings = preceded(spacing, many0(|rest| reader.setting(rest)));
    reader.whole(settings, "a setting such as `parsing-roots := root.`")
}
