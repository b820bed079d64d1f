//! Makes a message, with repairs, for a statement that could not be read.
//!
//! Each recogniser knows one mistake that people make. They are tried in the order of
//! [`RECOGNISERS`], and the last resort is to say what the grammar expected. A repair is offered
//! only if the statement reads after it.

mod arrows;
mod brackets;
mod categories;
mod characters;
mod constraints;
mod daughters;
mod layout;
mod limits;
mod matrices;
mod printed;
mod statements;
mod vetting;
mod weights;
mod words;

use std::ops::Range;

use nom::Parser;

pub(crate) use self::layout::misaligned;
use crate::grammar::{self, Expected, Input, ParseFailure};
use crate::lexer::Kind;
use crate::split::{LexedStatement, Splitter};
use crate::{Problem, Span};

type Recogniser = fn(&ErrorCase<'_, '_>) -> Option<Problem>;

/// These are tried first. They explain characters that would otherwise be reported one by one as
/// having no meaning, such as the `/` of `weight 1/3`.
const OF_OTHER_NOTATIONS: &[Recogniser] = &[
    printed::numbering,
    printed::ellipsis,
    printed::restrictor,
    arrows::foreign,
    layout::unjoined_alone,
    words::around_pattern,
    weights::foreign,
    weights::bare_term,
];

const RECOGNISERS: &[Recogniser] = &[
    limits::past_limit,
    statements::declaration,
    arrows::in_list,
    matrices::hash_tag,
    brackets::unclosed,
    matrices::matrix,
    printed::other,
    statements::joined,
    words::spelling,
    words::pattern,
    weights::factor,
    weights::out_of_place,
    weights::meaning,
    words::word_rule,
    statements::other,
    arrows::misplaced,
    categories::label,
    categories::space_before_bracket,
    daughters::alternatives,
    daughters::clause_too_early,
    daughters::missing_comma,
    daughters::other,
    constraints::reversed,
    constraints::other,
    brackets::unopened,
    categories::other,
    arrows::missing,
];

/// A statement, and where reading it failed.
pub(crate) struct ErrorCase<'p, 'a> {
    lexed: &'p LexedStatement<'a>,
    /// The index of the first lexeme after the attributes.
    head: usize,
    /// The index of the lexeme that could not be read.
    at: usize,
    expected: Expected,
    /// The file's line end.
    newline: &'static str,
}

type TextEdit = (Span, String);

impl<'p, 'a> ErrorCase<'p, 'a> {
    pub fn new(
        lexed: &'p LexedStatement<'a>,
        head: usize,
        fault: ParseFailure,
        newline: &'static str,
    ) -> Self {
        Self { lexed, head, at: fault.at.min(lexed.end()), expected: fault.expected, newline }
    }

    /// The problems of the statement. There is one, unless several of its lines have a bad lexeme
    /// such as an unclosed quote.
    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = self.recognised();
        if let [problem] = &mut problems[..] {
            vetting::vet(self, problem);
        }
        problems
    }

    /// The problems, before their repairs are checked by `vetting`.
    fn recognised(&self) -> Vec<Problem> {
        // The recognisers would take the `$` of a table's column for a stray character.
        if matches!(self.expected, Expected::TableAs | Expected::TableEntry | Expected::Heading) {
            return vec![self.unexpected()];
        }
        if let Some(problem) = OF_OTHER_NOTATIONS.iter().find_map(|recognise| recognise(self)) {
            return vec![problem];
        }
        let problems = characters::problems(self);
        if !problems.is_empty() {
            return problems;
        }
        let recognised = RECOGNISERS.iter().find_map(|recognise| recognise(self));
        vec![recognised.unwrap_or_else(|| self.unexpected())]
    }

    /// The problem of a text that should be just one category, such as the value of `--start`.
    pub fn in_category(&self) -> Problem {
        let recognisers: [Recogniser; 5] = [
            |case| characters::problems(case).into_iter().next(),
            limits::past_limit,
            brackets::unclosed,
            categories::label,
            categories::other,
        ];
        recognisers
            .iter()
            .find_map(|recognise| recognise(self))
            .unwrap_or_else(|| self.unexpected())
    }

    /// Says what was expected and what was found.
    fn unexpected(&self) -> Problem {
        let (what, help) = self.expected.wording();
        let problem = if self.is_at_end() && self.at > 0 {
            let last = self.at - 1;
            let message = format!("expected {what}, but the statement ends");
            Problem::new(message, self.span(last), format!("expected {what} after this"))
        } else {
            let message = format!("expected {what}, found {}", self.shown(self.at..self.at + 1));
            Problem::new(message, self.span(self.at), format!("expected {what}"))
        };
        problem.help(help)
    }

    fn kind(&self, index: usize) -> Kind {
        self.lexed.kind(index)
    }

    fn span(&self, index: usize) -> Span {
        self.lexed.span(index)
    }

    fn source(&self, index: usize) -> &'a str {
        self.lexed.source(index)
    }

    fn is_glued(&self, index: usize) -> bool {
        self.lexed.get(index).glued
    }

    fn input(&self, index: usize) -> Input<'p, 'a> {
        Input::new(self.lexed, index)
    }

    /// The kind of the lexeme that could not be read.
    fn found(&self) -> Kind {
        self.kind(self.at)
    }

    /// The kind of the lexeme before `index`.
    fn before(&self, index: usize) -> Kind {
        index.checked_sub(1).map_or(Kind::End, |index| self.kind(index))
    }

    fn is_at_end(&self) -> bool {
        self.input(self.at).is_done()
    }

    /// The span of one or more lexemes.
    fn spans(&self, range: Range<usize>) -> Span {
        self.span(range.start).to(self.span(range.end - 1))
    }

    fn text(&self, range: Range<usize>) -> &'a str {
        &self.lexed.text[self.spans(range).range()]
    }

    /// Some lexemes, to quote in a message.
    fn shown(&self, range: Range<usize>) -> String {
        code(self.text(range))
    }

    /// The space between the lexeme at `index` and the one before it, unless it holds a comment.
    fn space_before(&self, index: usize) -> Option<Span> {
        let span =
            Span { start: self.span(index.checked_sub(1)?).end, end: self.span(index).start };
        self.lexed.text[span.range()].trim().is_empty().then_some(span)
    }

    /// The first index from `from` on that is not accepted.
    fn run(&self, from: usize, accepts: impl Fn(usize) -> bool) -> usize {
        (from..self.lexed.end()).find(|&index| !accepts(index)).unwrap_or(self.lexed.end())
    }

    /// The indices in `range` that are outside the round, square and curly brackets that open in it.
    fn outside_brackets(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        range.filter(move |&index| {
            let (kind, was) = (self.kind(index), depth);
            depth += usize::from(kind.closer().is_some());
            depth = depth.saturating_sub(usize::from(kind.is_closer()));
            was == 0
        })
    }

    /// The index of the innermost round, square or curly bracket that is open at `index`.
    fn opener(&self, index: usize) -> Option<usize> {
        let mut closed = 0usize;
        (0..index).rev().find(|&index| {
            let kind = self.kind(index);
            let is_open = kind.closer().is_some() && closed == 0;
            closed += usize::from(kind.is_closer());
            closed = closed.saturating_sub(usize::from(kind.closer().is_some()));
            is_open
        })
    }

    /// The lexemes between the arrow and the clauses.
    fn body(&self) -> Option<Range<usize>> {
        let start = self.lexed.arrow? + 1;
        Some(start..self.run(start, |index| self.kind(index) != Kind::Semicolon))
    }

    /// The bytes from the start of the statement's first line to its end, or to the end of the
    /// edits if they reach further.
    fn extent(&self, edits: &[TextEdit]) -> Range<usize> {
        let end =
            edits.iter().map(|edit| edit.0.end).fold(self.span(self.lexed.end()).end, u32::max);
        self.lexed.line_start..end as usize
    }

    /// The index of the bracket that closes the one at `open`, or else that of the end.
    fn closer(&self, open: usize) -> usize {
        let mut after = self.outside_brackets(open..self.lexed.end() + 1);
        after.nth(1).map_or(self.lexed.end(), |next| next - 1)
    }

    /// Whether these edits leave no mistake in the statement.
    fn reads_after(&self, edits: &[TextEdit]) -> bool {
        let edited = edited(self.lexed.text, self.extent(edits), edits);
        let mut splitter = Splitter::new(&edited);
        while let Some(lexed) = splitter.advance() {
            if (grammar::attributes, grammar::statement).parse(Input::new(lexed, 0)).is_err() {
                return false;
            }
        }
        true
    }

    /// Adds a repair if it leaves no mistake in the statement.
    fn if_it_reads(
        &self,
        problem: Problem,
        certain: bool,
        title: &str,
        edits: Vec<TextEdit>,
    ) -> Problem {
        if self.reads_after(&edits) { problem.repair(certain, title, edits) } else { problem }
    }
}

/// Text in backquotes, on one line and cut short if it is long.
fn code(text: &str) -> String {
    // This leaves room for the rest of a message on a line of a terminal.
    const MOST: usize = 40;
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let mut shown: String = line.chars().take(MOST).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    if shown.contains('`') { format!("`` {shown} ``") } else { format!("`{shown}`") }
}

/// A part of `text` with the edits, which lie within it.
fn edited(text: &str, part: Range<usize>, edits: &[TextEdit]) -> String {
    let (mut edited, mut at) = (String::new(), part.start);
    for (span, new) in edits {
        edited.extend([&text[at..span.start as usize], new]);
        at = span.end as usize;
    }
    edited + &text[at..part.end]
}

fn edit(at: Span, text: impl Into<String>) -> TextEdit {
    (at, text.into())
}
