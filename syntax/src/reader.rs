//! The entry points of the reader.

use nom::{Finish, Parser};

use crate::ast::{Broken, Category, Intent, Name, Statement, StatementKind};
use crate::chars::{is_space, plain_name};
use crate::grammar::{self, CategoryUse, Expected, Input, ParseFailure};
use crate::lexer::{Kind, comments, lexeme, newline};
use crate::mistakes::{ErrorCase, misaligned};
use crate::salvage::salvage;
use crate::split::{LexedStatement, Splitter};
use crate::{MAX_BYTES, Problem, ProblemKind, Span};

/// The statements of a file, read one at a time.
#[derive(Debug)]
pub struct Statements<'a> {
    splitter: Splitter<'a>,
    /// The file's line end, for repairs that add a line.
    newline: &'static str,
    is_too_large: bool,
}

/// Reads a file. It never fails: a statement with a mistake is `Broken`, and holds its problems.
/// A text past [`MAX_BYTES`] is one broken statement.
pub fn read(text: &str) -> Statements<'_> {
    let is_too_large = text.len() > MAX_BYTES;
    let text = if is_too_large { "" } else { text };
    Statements { splitter: Splitter::new(text), newline: newline(text), is_too_large }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        if std::mem::take(&mut self.is_too_large) {
            return Some(too_large());
        }
        let mut allows = Vec::new();
        while let Some(lexed) = self.splitter.advance() {
            let explain =
                |head, failure| ErrorCase::new(lexed, head, failure, self.newline).problems();
            let (head, problems) = match grammar::attributes(Input::new(lexed, 0)).finish() {
                Err(failure) => (0, explain(0, failure)),
                Ok((input, codes)) => {
                    allows.extend(codes);
                    if input.kind() == Kind::End {
                        continue;
                    }
                    let problems = match grammar::statement(input).finish() {
                        Err(failure) => explain(input.at, failure),
                        Ok((_, StatementKind::Sounds(block))) if !block.problems.is_empty() => {
                            block.problems
                        }
                        Ok(_) if let Some(problem) = misaligned(lexed) => vec![problem],
                        Ok((_, kind)) => {
                            return Some(Statement {
                                allows,
                                kind,
                                span: lexed.span_from(input.at),
                            });
                        }
                    };
                    (input.at, problems)
                }
            };
            let kind = StatementKind::Broken(Box::new(salvage(lexed, head, problems)));
            let span = lexed.span_from(head);
            return Some(Statement { allows, kind, span });
        }
        let span = allows.last()?.span;
        Some(Statement { allows, kind: StatementKind::Empty, span })
    }
}

/// The spans of the lexemes of each statement, whether it can be read or not. A term with its braces
/// is one lexeme, and a block of sounds is cut into its own.
pub fn lexemes(text: &str) -> impl Iterator<Item = Vec<Span>> {
    let mut splitter = Splitter::new(if text.len() > MAX_BYTES { "" } else { text });
    std::iter::from_fn(move || {
        let (lexed, mut spans) = (splitter.advance()?, Vec::new());
        for lexeme in &lexed.lexemes[..lexed.end()] {
            let range = lexeme.span.range();
            match lexeme.kind {
                Kind::Sounds => spans.extend(
                    crate::sounds::lexemes(&text[..range.end], range.start).map(|it| it.span),
                ),
                _ => spans.push(lexeme.span),
            }
        }
        Some(spans)
    })
}

fn too_large() -> Statement<'static> {
    let (span, most) = (Span::default(), MAX_BYTES >> 20);
    let message = format!("the grammar is larger than the limit of {most} MiB");
    let problems = vec![Problem::new(message, span, "it was not read").of_kind(ProblemKind::Limit)];
    let (mothers, names, words) = Default::default();
    let broken = Broken { problems, intent: Intent::Include, mothers, names, words };
    Statement { allows: Vec::new(), kind: StatementKind::Broken(Box::new(broken)), span }
}

/// Reads a text that is one category, such as the value of `--start`.
pub fn read_category(text: &str) -> Result<Category<'_>, Box<Problem>> {
    let wanted = |at: Span, label: &str| {
        let help = "a category is written `np`, `np(acc)` or `np[case: acc]`";
        Box::new(Problem::new("expected one category", at, label).help(help))
    };
    let mut splitter = Splitter::new(text);
    let lexed = splitter.advance().ok_or_else(|| wanted(Span::default(), "there is none"))?;
    let category = whole_category(lexed).map_err(|fault| match fault.expected {
        Expected::End | Expected::StartCategory if !lexed.kind(fault.at).is_bad() => {
            wanted(lexed.span(fault.at), "this is not part of it")
        }
        _ => Box::new(ErrorCase::new(lexed, 0, fault, "\n").in_category()),
    })?;
    match splitter.advance() {
        Some(more) => Err(wanted(more.span(0), "this is not part of it")),
        None => Ok(category),
    }
}

fn whole_category<'a>(lexed: &LexedStatement<'a>) -> Result<Category<'a>, ParseFailure> {
    let category = grammar::unlabelled(CategoryUse::Other, Expected::StartCategory);
    let read = (category, grammar::expect(Expected::End, grammar::end))
        .parse(Input::new(lexed, 0))
        .finish();
    read.map(|(_, (category, ()))| category)
}

/// The first comment that reads `%start NAME`, as in NLTK: the span from `%` to the name's end, and
/// the name.
///
/// Such a comment is worth a message only if the grammar has no start declaration.
pub fn start_directive(text: &str) -> Option<(Span, Name<'_>)> {
    comments(text).find_map(|comment| {
        let directive = text[comment.range()].strip_prefix('%')?.trim_start();
        let rest = directive.strip_prefix("start")?.strip_prefix(is_space)?.trim_start();
        let (Kind::Name, length) = lexeme(rest) else { return None };
        // A comment such as `% start with the verbs` is prose, so nothing may follow the name.
        let after = rest[length..].trim_start();
        let start = comment.end as usize - rest.len();
        let name =
            Name { text: plain_name(&rest[..length]), span: Span::new(start, start + length) };
        (after.is_empty() || after.starts_with(['#', '%']))
            .then_some((Span { end: name.span.end, ..comment }, name))
    })
}
