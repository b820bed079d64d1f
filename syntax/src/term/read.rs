//! The notation of terms, as nom parsers over their lexemes. The precedences are those of NLTK's logic.
//!
//! Each production gives its part of the term in postfix order, and `scope` then binds the names.
//! Only nesting recurses: `a & b & c` and `f(a)(b)(c)` are read in a loop, however long they are.
//! On the path of the recursion a choice is a `match`, which takes less stack than nom's `alt`.

use nom::branch::alt;
use nom::combinator::{cond, not, opt, peek, verify};
use nom::error::{ErrorKind, ParseError};
use nom::multi::{many0, many1, separated_list0};
use nom::sequence::{preceded, terminated};
use nom::{Finish, Parser};

use super::lexer::TermLexeme::{self, Close, Comma, Dot, End, Not, Open};
use super::lexer::{keyword, lexemes};
use super::scope::{Postfix, Written, resolve};
use super::{Binder, Infix, Op};
use crate::stream::Stream;
use crate::{MAX_NESTING, Problem, ProblemKind, Span};

/// Whose notation a term is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Ours, as in a grammar or a suite.
    Own,
    /// NLTK's, in which `?x` is a name.
    Nltk,
}

/// Reads a term whose text stands at `offset` in its file.
pub fn read(text: &str, offset: usize, dialect: Dialect) -> Result<Written, Box<Problem>> {
    let source = LexedTerm { text, offset, dialect, lexemes: lexemes(text, offset)? };
    let input = TermInput::over(&source, 0..source.lexemes.len());
    let end = expect(sign(End), |rest| match rest.kind() {
        Close => Problem::new("this `)` closes nothing", rest.span(), "one too many"),
        _ => rest.after_whole_term("the end of the term"),
    });
    match terminated(term(Precedence::Whole), end).parse(input).finish() {
        Ok((_, items)) => resolve(items),
        Err(TermError(problem)) => Err(problem.unwrap_or_else(|| input.expected("a term").into())),
    }
}

/// From the tightest to the loosest. A term at one level may have the signs of the levels before it,
/// so `exists x.x = y & P(y)` is `(exists x.x = y) & P(y)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Lambda,
    Not,
    Apply,
    Equals,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Join,
    Whole,
}

/// An operand, and then the arguments and operators that bind tighter than `level`.
fn term<'s>(level: Precedence) -> impl Fn(TermInput<'s>) -> TermResult<'s, Vec<Postfix>> {
    move |input| {
        let Some(inside) = input.deeper() else {
            let message = format!("this term is nested past the limit of {MAX_NESTING} levels");
            return fail(
                Problem::new(message, input.span(), "too deep").of_kind(ProblemKind::Limit),
            );
        };
        let (rest, mut items) = match inside.kind() {
            Not => negation(level)(inside),
            TermLexeme::Binder(_) => abstraction(inside),
            Open => brackets(inside),
            _ => atom(inside),
        }?;
        let continuation = |input: TermInput<'s>| match input.kind() {
            Open if level >= Precedence::Apply => arguments(input),
            _ => operation(level)(input),
        };
        let (rest, later) = many0(continuation).parse(rest)?;
        items.extend(later.into_iter().flatten());
        Ok((rest.shallower(), items))
    }
}

/// `& b`, `-> b` or `!= b`: an operator that binds tighter than `level`, and its right operand.
fn operation<'s>(level: Precedence) -> impl Fn(TermInput<'s>) -> TermResult<'s, Vec<Postfix>> {
    move |input| {
        let operator = lexeme(|kind| match kind {
            TermLexeme::Infix(infix) => Some((*infix, None)),
            TermLexeme::NotEquals => Some((Infix::Equals, Some(Op::Not))),
            _ => None,
        });
        let (rest, ((infix, negation), at)) =
            verify(operator, |((infix, _), _): &(_, Span)| precedence(*infix) < level)
                .parse(input)?;
        let (rest, mut items) = term(precedence(infix))(rest)?;
        items.push(Postfix::Op(Op::Infix(infix), at));
        items.extend(negation.map(|not| Postfix::Op(not, at)));
        Ok((rest, items))
    }
}

fn precedence(infix: Infix) -> Precedence {
    match infix {
        Infix::Equals => Precedence::Equals,
        Infix::And => Precedence::And,
        Infix::Or => Precedence::Or,
        Infix::Implies => Precedence::Implies,
        Infix::Iff => Precedence::Iff,
        Infix::Join => Precedence::Join,
    }
}

/// `-a` or `-f(a)`. In `-f(a)(b)` the `(b)` would apply to the whole negation, which nobody means.
fn negation<'s>(level: Precedence) -> impl Fn(TermInput<'s>) -> TermResult<'s, Vec<Postfix>> {
    move |input| {
        let no_arguments = expect(not(sign(Open)), |rest| {
            Problem::new("a negation takes no arguments", rest.span(), "applies to all before it")
                .help("put what is negated in brackets: `-(f(a)(b))`")
        });
        let (rest, (at, mut items, _)) =
            (sign(Not), term(Precedence::Not), cond(level >= Precedence::Apply, no_arguments))
                .parse(input)?;
        items.push(Postfix::Op(Op::Not, at));
        Ok((rest, items))
    }
}

/// `\x y.see(x, y)`, `exists x.dog(x)` or `all x.(dog(x) -> bark(x))`
fn abstraction(input: TermInput<'_>) -> TermResult<'_, Vec<Postfix>> {
    let binder =
        lexeme(|kind| if let TermLexeme::Binder(binder) = kind { Some(*binder) } else { None });
    let variables =
        expect(many1(name), |rest| input.with_keyword_help(rest.expected("a variable to bind")));
    let (rest, ((binder, _), variables)) = (binder, variables).parse(input)?;
    let level = if binder == Binder::Lambda { Precedence::Lambda } else { Precedence::Quantifier };
    let (rest, body) = preceded(binder_dot(variables.len()), term(level)).parse(rest)?;
    let ends = vec![Postfix::EndScope(binder); variables.len()];
    let starts = variables.into_iter().map(|(name, at)| Postfix::StartScope(name, at));
    Ok((rest, starts.chain(body).chain(ends).collect()))
}

/// The `.` after a binder's variables. As in NLTK, it may be left out before a binder, a bracket or
/// a negation. But in our own terms `\x dog(x)` is a slip, and does not bind `dog`.
fn binder_dot<'s>(variables: usize) -> impl TermProduction<'s, ()> {
    let left_out = move |input: TermInput<'s>| {
        let is_call = variables > 1 && input.back().span().end == input.span().start;
        let is_slip = is_call && input.source.dialect == Dialect::Own;
        let starts_body = |kind: &TermLexeme| {
            matches!(kind, TermLexeme::Binder(_) | Not) || (*kind == Open && !is_slip)
        };
        peek(lexeme(|kind| starts_body(kind).then_some(()))).map(drop).parse(input)
    };
    expect(alt((sign(Dot).map(drop), left_out)), |rest| {
        rest.expected("`.` after the variables").help("a binder is written as in `\\x y.see(x, y)`")
    })
}

/// `(a & b)`, or one of the tuples `()`, `(a,)` and `(a, b)`.
fn brackets(input: TermInput<'_>) -> TermResult<'_, Vec<Postfix>> {
    let (rest, (members, ends_in_comma)) = members(input)?;
    let is_tuple = members.len() != 1 || ends_in_comma;
    let tuple = is_tuple.then(|| Postfix::Op(Op::Tuple(members.len() as u32), input.span()));
    Ok((rest, members.into_iter().flatten().chain(tuple).collect()))
}

/// `dog`, `"hot dog"`, `$1` or `+`. It takes its first arguments at any precedence, so the body of
/// `\x.dog(x)` is `dog(x)`.
fn atom(input: TermInput<'_>) -> TermResult<'_, Vec<Postfix>> {
    let constant = lexeme(|kind| match kind {
        TermLexeme::Quoted(text) => Some(Op::Constant(text.as_str().into())),
        TermLexeme::Infix(Infix::Join) => Some(Op::Constant("+".into())),
        TermLexeme::Token(token) => Some(Op::Token(*token)),
        _ => None,
    });
    let atom = alt((used_name, constant.map(|(op, at)| Postfix::Op(op, at))));
    let (rest, atom) =
        expect(atom, |at| at.with_keyword_help(at.expected("a term"))).parse(input)?;
    let (rest, mut items) =
        if *rest.kind() == Open { arguments(rest)? } else { (rest, Vec::new()) };
    items.insert(0, atom);
    Ok((rest, items))
}

/// A name that is a constant or a bound variable. Only NLTK's terms may have `?x`.
fn used_name(input: TermInput<'_>) -> TermResult<'_, Postfix> {
    let (rest, (name, at)) = name(input)?;
    if name.starts_with('?') && input.source.dialect == Dialect::Own {
        let message = "a term does not see the variables of categories";
        let help = "`$1` is the meaning of daughter 1; a term's own variables have no `?`";
        return fail(Problem::new(message, at, "no variable of this term").help(help));
    }
    Ok((rest, Postfix::Name(name, at)))
}

/// The `(a, b)` of `see(a, b)`, which is `see(a)(b)`.
fn arguments(input: TermInput<'_>) -> TermResult<'_, Vec<Postfix>> {
    let (rest, (arguments, _)) = members(input)?;
    if arguments.is_empty() {
        let problem = Problem::new("there is no argument in these brackets", input.span(), "empty");
        return fail(problem.help("a constant stands without brackets"));
    }
    let apply =
        |argument: Vec<_>| argument.into_iter().chain([Postfix::Op(Op::Apply, input.span())]);
    Ok((rest, arguments.into_iter().flat_map(apply).collect()))
}

/// Any number of terms in brackets, with commas between them, and whether a comma follows the last.
fn members<'s>(input: TermInput<'s>) -> TermResult<'s, (Vec<Vec<Postfix>>, bool)> {
    let member = |input: TermInput<'s>| match input.kind() {
        Close | End => Err(nom::Err::Error(TermError(None))),
        _ => term(Precedence::Whole)(input),
    };
    let close = expect(sign(Close), |rest| match rest.kind() {
        End => {
            Problem::new("this `(` is never closed", input.span(), "still open where the term ends")
        }
        _ => rest.after_whole_term("`,` or `)`"),
    });
    let (rest, _) = sign(Open).parse(input)?;
    let (rest, members) = separated_list0(sign(Comma), member).parse(rest)?;
    let (rest, comma) = terminated(opt(sign(Comma)), close).parse(rest)?;
    Ok((rest, (members, comma.is_some())))
}

/// `dog` or `x`
fn name(input: TermInput<'_>) -> TermResult<'_, (String, Span)> {
    lexeme(|kind| if let TermLexeme::Name(name) = kind { Some(name.clone()) } else { None })(input)
}

/// One lexeme of this kind.
fn sign<'s>(wanted: TermLexeme) -> impl TermProduction<'s, Span> {
    lexeme(move |kind| (*kind == wanted).then_some(())).map(|((), span)| span)
}

/// One lexeme of which `read` makes something, with its span.
fn lexeme<'s, T>(
    read: impl Fn(&TermLexeme) -> Option<T>,
) -> impl Fn(TermInput<'s>) -> TermResult<'s, (T, Span)> {
    move |input| match read(input.kind()) {
        Some(read) => Ok((input.skip(1), (read, input.span()))),
        None => Err(nom::Err::Error(TermError(None))),
    }
}

/// `parser`, which must come next. If it does not, `problem` is given the place and says why.
fn expect<'s, T>(
    mut parser: impl TermProduction<'s, T>,
    problem: impl Fn(TermInput<'s>) -> Problem,
) -> impl TermProduction<'s, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail(problem(input)),
        read => read,
    }
}

fn fail<'s, T>(problem: Problem) -> TermResult<'s, T> {
    Err(nom::Err::Failure(TermError(Some(Box::new(problem)))))
}

/// The text of a term with its lexemes, the last of which is [`End`].
struct LexedTerm<'s> {
    text: &'s str,
    /// Where the text stands in its file.
    offset: usize,
    dialect: Dialect,
    lexemes: Vec<(TermLexeme, Span)>,
}

type TermInput<'s> = Stream<&'s LexedTerm<'s>>;

type TermResult<'s, T> = nom::IResult<TermInput<'s>, T, TermError>;

/// Any parser that reads a `T` from a term.
trait TermProduction<'s, T>: Parser<TermInput<'s>, Output = T, Error = TermError> {}

impl<'s, T, P: Parser<TermInput<'s>, Output = T, Error = TermError>> TermProduction<'s, T> for P {}

/// A mistake, or `None` if the form that was tried does not start here.
struct TermError(Option<Box<Problem>>);

impl ParseError<TermInput<'_>> for TermError {
    fn from_error_kind(_: TermInput<'_>, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: TermInput<'_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'s> TermInput<'s> {
    fn kind(self) -> &'s TermLexeme {
        &self.source.lexemes[self.at].0
    }

    fn span(self) -> Span {
        self.source.lexemes[self.at].1
    }

    /// The next lexeme as it is written.
    fn text(self) -> &'s str {
        let (range, offset) = (self.span().range(), self.source.offset);
        &self.source.text[range.start - offset..range.end - offset]
    }

    /// Says that `what` was expected here. At the end of the term it points to the last lexeme.
    fn expected(self, what: &str) -> Problem {
        let (found, at) = match self.kind() {
            End if self.at > 0 => ("nothing".to_owned(), self.back().span()),
            End => ("nothing".to_owned(), self.span()),
            _ => (format!("`{}`", self.text()), self.span()),
        };
        Problem::new(format!("expected {what}, found {found}"), at, "in this term")
    }

    /// The same after a whole term, where the next lexeme hints at what the writer meant.
    fn after_whole_term(self, what: &str) -> Problem {
        self.expected(what).help(match self.kind() {
            Not | Dot => "`-` is negation and `.` ends a binder, so a name has neither; write `_`, or put the name in quotes",
            Comma => "a tuple stands in brackets: `(a, b)`",
            _ => "a function takes its arguments in brackets, as in `see(x, y)`",
        })
    }

    /// Adds advice if the next lexeme is a word such as `all`, which may be meant as a constant.
    fn with_keyword_help(self, problem: Problem) -> Problem {
        let text = self.text();
        match keyword(text) {
            Some(_) => problem
                .help(format!("`{text}` is a word of the logic; as a constant it is `\"{text}\"`")),
            None => problem,
        }
    }
}
