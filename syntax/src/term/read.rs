//! Reading a term, with the precedences of NLTK's logic.

use std::sync::Arc;

use super::lexer::{Kind, lexemes};
use super::{Binder, Hint, Infix, Op, Term};
use crate::{MAX_NESTING, Problem, ProblemKind, Span};

/// Whose term it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// One of a grammar or a suite.
    Own,
    /// One of NLTK's, where `?x` is a name.
    Nltk,
}

/// A term with its places in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// What it says.
    pub term: Term,
    /// One for each operation. That of a binder is its variable.
    pub spans: Vec<Span>,
    /// The variables that are bound and never used.
    pub idle_binders: Vec<Span>,
}

/// How far a term reaches. It takes in the signs of the levels before its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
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

type Read<T = ()> = Result<T, Box<Problem>>;

struct Reader<'s> {
    text: &'s str,
    /// Where the text stands in its file.
    offset: usize,
    dialect: Dialect,
    lexemes: Vec<(Kind, Span)>,
    next: usize,
    written: Written,
    /// The variables in scope, the innermost last, each with whether it has been used.
    scope: Vec<(Arc<str>, bool)>,
    depth: usize,
}

/// Reads a term whose text stands at `offset` in its file.
pub fn read(text: &str, offset: usize, dialect: Dialect) -> Read<Written> {
    let (lexemes, term) = (lexemes(text, offset)?, Term { ops: Vec::new() });
    let written = Written { term, spans: Vec::new(), idle_binders: Vec::new() };
    let mut reader =
        Reader { text, offset, dialect, lexemes, next: 0, written, scope: Vec::new(), depth: 0 };
    reader.term(Level::Whole)?;
    match reader.peek() {
        Kind::End => Ok(reader.written),
        Kind::Close => {
            Err(Problem::new("this `)` closes nothing", reader.span(), "one too many").into())
        }
        _ => Err(reader.surplus("the end of the term")),
    }
}

impl Reader<'_> {
    fn peek(&self) -> &Kind {
        &self.lexemes[self.next].0
    }

    fn span(&self) -> Span {
        self.lexemes[self.next].1
    }

    fn source(&self, lexeme: usize) -> &str {
        let range = self.lexemes[lexeme].1.range();
        &self.text[range.start - self.offset..range.end - self.offset]
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let is_next = self.peek() == kind;
        self.next += usize::from(is_next);
        is_next
    }

    fn push(&mut self, op: Op, at: Span) {
        self.written.term.ops.push(op);
        self.written.spans.push(at);
    }

    fn expected(&self, what: &str) -> Problem {
        let (found, at) = match self.peek() {
            // The last lexeme is the one that wants more.
            Kind::End if self.next > 0 => ("nothing".to_owned(), self.lexemes[self.next - 1].1),
            Kind::End => ("nothing".to_owned(), self.span()),
            _ => (format!("`{}`", self.source(self.next)), self.span()),
        };
        Problem::new(format!("expected {what}, found {found}"), at, "in this term")
    }

    /// A whole term has been read, and something follows that cannot.
    fn surplus(&self, what: &str) -> Box<Problem> {
        let problem = self.expected(what);
        Box::new(match self.peek() {
            Kind::Not | Kind::Dot => problem.help(
                "`-` is negation and `.` ends a binder, so a name has neither; write `_`, or put the name in quotes",
            ),
            Kind::Comma => problem.help("a tuple stands in brackets: `(a, b)`"),
            _ => problem.help("a function takes its arguments in brackets, as in `see(x, y)`"),
        })
    }

    fn term(&mut self, level: Level) -> Read {
        if self.depth == MAX_NESTING {
            let message = format!("this term is nested past the limit of {MAX_NESTING} levels");
            let problem = Problem::new(message, self.span(), "too deep");
            return Err(problem.of_kind(ProblemKind::Limit).into());
        }
        self.depth += 1;
        let is_negation = *self.peek() == Kind::Not;
        self.operand()?;
        if is_negation && level >= Level::Apply && *self.peek() == Kind::Open {
            let problem = Problem::new(
                "a negation takes no arguments",
                self.span(),
                "applies to all before it",
            );
            return Err(problem.help("put what is negated in brackets: `-(f(a)(b))`").into());
        }
        loop {
            let (kind, at) = self.lexemes[self.next].clone();
            let (infix, own) = match kind {
                Kind::Open if level >= Level::Apply => {
                    self.arguments()?;
                    continue;
                }
                Kind::Infix(infix) => (infix, infix.level()),
                Kind::NotEquals => (Infix::Equals, Level::Equals),
                _ => break,
            };
            if own >= level {
                break;
            }
            self.next += 1;
            self.term(own)?;
            self.push(Op::Infix(infix), at);
            if kind == Kind::NotEquals {
                self.push(Op::Not, at);
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Read {
        let (kind, at) = self.lexemes[self.next].clone();
        let op = match kind {
            Kind::Not => {
                self.next += 1;
                self.term(Level::Not)?;
                self.push(Op::Not, at);
                return Ok(());
            }
            Kind::Binder(binder) => return self.binder(binder),
            Kind::Open => return self.brackets(),
            Kind::Name(name) if name.starts_with('?') && self.dialect == Dialect::Own => {
                let message = "a term does not see the variables of categories";
                let help = "`$1` is the meaning of daughter 1; a term's own variables have no `?`";
                return Err(Problem::new(message, at, "no variable of this term")
                    .help(help)
                    .into());
            }
            Kind::Name(name) => match self.scope.iter().rposition(|bound| *bound.0 == *name) {
                Some(binder) => {
                    self.scope[binder].1 = true;
                    Op::Bound((self.scope.len() - 1 - binder) as u32)
                }
                None => Op::Constant(name.into()),
            },
            Kind::Quoted(text) => Op::Constant(text.into()),
            Kind::Infix(Infix::Join) => Op::Constant("+".into()),
            Kind::Token(token) => Op::Token(token),
            _ => return Err(self.with_keyword_help(self.expected("a term"), self.next)),
        };
        self.next += 1;
        self.push(op, at);
        // A name takes its first arguments at any level.
        if *self.peek() == Kind::Open { self.arguments() } else { Ok(()) }
    }

    fn with_keyword_help(&self, problem: Problem, lexeme: usize) -> Box<Problem> {
        let text = self.source(lexeme);
        Box::new(match super::lexer::keyword(text) {
            Some(_) => problem
                .help(format!("`{text}` is a word of the logic; as a constant it is `\"{text}\"`")),
            None => problem,
        })
    }

    fn binder(&mut self, binder: Binder) -> Read {
        let (own, mut variables) = (self.next, Vec::new());
        self.next += 1;
        while let Kind::Name(name) = self.peek() {
            if self.scope.len() == MAX_NESTING {
                let message =
                    format!("this term is past the limit of {MAX_NESTING} nested variables");
                return Err(Problem::new(message, self.span(), "one too many")
                    .of_kind(ProblemKind::Limit)
                    .into());
            }
            self.scope.push((name.as_str().into(), false));
            variables.push(self.span());
            self.next += 1;
        }
        let Some(&last) = variables.last() else {
            return Err(self.with_keyword_help(self.expected("a variable to bind"), own));
        };
        // As in NLTK, the dot may be left out before another binder or a bracket.
        let touches = self.span().range().start == last.range().end;
        let is_call = *self.peek() == Kind::Open && touches && variables.len() > 1;
        let starts_body = matches!(self.peek(), Kind::Binder(_) | Kind::Open | Kind::Not);
        if !self.eat(&Kind::Dot) && (!starts_body || is_call && self.dialect == Dialect::Own) {
            let problem = self.expected("`.` after the variables");
            return Err(problem.help("a binder is written as in `\\x y.see(x, y)`").into());
        }
        self.term(if binder == Binder::Lambda { Level::Lambda } else { Level::Quantifier })?;
        for at in variables.into_iter().rev() {
            let (name, is_used) = self.scope.pop().unwrap_or_default();
            self.written.idle_binders.extend((!is_used).then_some(at));
            self.push(Op::Bind(binder, Hint(name)), at);
        }
        Ok(())
    }

    /// Terms with commas between them up to a `)`. It gives their number, and whether there is a comma.
    fn list(&mut self, mut after_each: impl FnMut(&mut Self, Span)) -> Read<(u32, bool)> {
        let (open, mut count, mut has_comma) = (self.span(), 0, false);
        self.next += 1;
        while !self.eat(&Kind::Close) {
            if *self.peek() == Kind::End {
                return Err(Problem::new(
                    "this `(` is never closed",
                    open,
                    "still open where the term ends",
                )
                .into());
            }
            self.term(Level::Whole)?;
            after_each(self, open);
            count += 1;
            if self.eat(&Kind::Comma) {
                has_comma = true;
            } else if !matches!(self.peek(), Kind::Close | Kind::End) {
                return Err(self.surplus("`,` or `)`"));
            }
        }
        Ok((count, has_comma))
    }

    fn arguments(&mut self) -> Read {
        let open = self.span();
        if self.list(|reader, open| reader.push(Op::Apply, open))?.0 == 0 {
            let problem = Problem::new("there is no argument in these brackets", open, "empty");
            return Err(problem.help("a constant stands without brackets").into());
        }
        Ok(())
    }

    /// A term in brackets, or a tuple.
    fn brackets(&mut self) -> Read {
        let open = self.span();
        let (count, has_comma) = self.list(|_, _| {})?;
        if count != 1 || has_comma {
            self.push(Op::Tuple(count), open);
        }
        Ok(())
    }
}

impl Infix {
    fn level(self) -> Level {
        match self {
            Self::Equals => Level::Equals,
            Self::And => Level::And,
            Self::Or => Level::Or,
            Self::Implies => Level::Implies,
            Self::Iff => Level::Iff,
            Self::Join => Level::Join,
        }
    }
}
