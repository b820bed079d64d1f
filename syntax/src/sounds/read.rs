//! Parses the lines of a `sounds` block, and explains the notations of foma and of textbooks.

use super::{
    Boundary, Context, RewriteRule, SoundBlock, SoundItem, SoundLine, closed_end, lexemes,
};
use crate::chars::plain_name;
use crate::grammar::unquoted;
use crate::lexer::{Kind, Lexeme, line_end};
use crate::{MAX_NESTING, Problem, ProblemKind, Span, nfc};

const RULE: &str = "a sound rule is written `\"t\" -> \"d\" / V _ V`, and a class `V = \"a e i\"`";
const CONTEXT: &str = "a context has strings and classes with `*`, `?` and `( | )`, `+` for a joint, \
    `^` and `$` for the word's edges, and `_` for the target";
const EDGES: &str = "the word's edges are `^` and `$`, as in `\"d\" -> \"t\" / _ $`";

type SoundResult<T> = Result<T, Box<Problem>>;

/// The block whose braces are at `span` of `text`.
pub(crate) fn block(text: &str, span: Span) -> SoundBlock {
    let (text, start) = (&text[..span.end as usize], span.start as usize);
    let (mut lines, mut problems) = (Vec::new(), Vec::new());
    let mut all: Vec<_> = lexemes(text, start + 1).collect();
    let is_closed = closed_end(text, start).is_some();
    all.truncate(all.len() - usize::from(is_closed));
    for lexemes in all.chunk_by(|_, next| !next.starts_line) {
        match (LineReader { text, lexemes, at: 0 }).line() {
            Ok(line) => lines.push(line),
            Err(problem) => problems.push(*problem),
        }
    }
    if !is_closed && problems.is_empty() {
        let (message, open) = ("this `sounds` block is never closed", Span::new(start, start + 1));
        let problem = Problem::new(message, open, "it starts here");
        problems.push(problem.help("put `}` on a line after its last rule"));
    }
    SoundBlock { lines, problems }
}

struct LineReader<'r> {
    text: &'r str,
    /// There is at least one.
    lexemes: &'r [Lexeme],
    at: usize,
}

impl<'r> LineReader<'r> {
    /// The next lexeme as it is written, or nothing at the end of the line.
    fn next(&self) -> &'r str {
        self.lexemes.get(self.at).map_or("", |next| &self.text[next.span.range()])
    }

    fn take(&mut self, kind: Kind) -> bool {
        let is_next = self.lexemes.get(self.at).is_some_and(|next| next.kind == kind);
        self.at += usize::from(is_next);
        is_next
    }

    fn take_sign(&mut self, sign: &str) -> bool {
        let is_next = self.next() == sign;
        self.at += usize::from(is_next);
        is_next
    }

    fn line(&mut self) -> SoundResult<SoundLine> {
        let target = self.items("a class or a sound rule")?;
        let line = match &target[..] {
            [name] if name.is_class && self.take(Kind::Equals) => {
                let mut members = vec![self.member()?];
                while self.take(Kind::Bar) {
                    members.push(self.member()?);
                }
                SoundLine::Class(name.clone(), members)
            }
            _ => SoundLine::Rule(self.rule(target)?),
        };
        _ = self.take(Kind::Semicolon) || self.take(Kind::Dot);
        match line {
            _ if self.at == self.lexemes.len() => Ok(line),
            SoundLine::Class(..) => Err(self.unexpected("`|` and more members", RULE)),
            SoundLine::Rule(_) => Err(self.unexpected("the end of the sound rule", RULE)),
        }
    }

    fn member(&mut self) -> SoundResult<SoundItem> {
        self.item().ok_or_else(|| self.unexpected("members in quotes, or a class", RULE))
    }

    fn rule(&mut self, target: Vec<SoundItem>) -> SoundResult<RewriteRule> {
        if !self.take(Kind::Arrow) {
            return Err(self.unexpected("`->`", RULE));
        }
        let output = self.items("the output, or `\"\"` for none")?;
        let (mut left, mut right) = Default::default();
        if self.take_sign("/") {
            left = self.sequence(0)?;
            if !self.take_sign("_") {
                let help = "`_` stands for the target, with spaces round it, as in `/ V _ V`";
                let edge = self.edge_as_comment(true);
                return Err(edge.unwrap_or_else(|| self.unexpected("`_`", help)));
            }
            right = self.sequence(0)?;
            if let Some(problem) = self.edge_as_comment(self.next() == ".") {
                return Err(problem);
            }
        }
        let span = self.lexemes[0].span.to(self.lexemes[self.at - 1].span);
        Ok(RewriteRule { target, output, left, right, span })
    }

    /// The problem of a `#` that was meant as the edge of the word, but starts a comment. If the
    /// rule before it is complete, this is assumed only when no text follows the `#`.
    fn edge_as_comment(&self, is_unfinished: bool) -> Option<Box<Problem>> {
        let is_last = self.at + usize::from(self.next() == ".") == self.lexemes.len();
        let end = self.lexemes.last().filter(|_| is_last)?.span.end as usize;
        let comment = self.text[end..line_end(self.text, end)].trim_start();
        let after = comment.strip_prefix('#')?.trim_start();
        let is_meant = match self.next() {
            "." => after.starts_with('.'),
            _ => is_unfinished || after.is_empty() || after.starts_with(['#', '%', ';']),
        };
        let start = line_end(self.text, end) - comment.len();
        let message = "`#` starts a comment, and is not the edge of a word";
        let problem = Problem::new(message, Span::new(start, start + 1), "the rule ends here");
        is_meant.then(|| Box::new(problem.help(EDGES)))
    }

    fn items(&mut self, expected: &str) -> SoundResult<Vec<SoundItem>> {
        let items: Vec<_> = std::iter::from_fn(|| self.item()).collect();
        if items.is_empty() { Err(self.unexpected(expected, RULE)) } else { Ok(items) }
    }

    fn item(&mut self) -> Option<SoundItem> {
        let (&Lexeme { kind, span, .. }, source) = (self.lexemes.get(self.at)?, self.next());
        let text = match kind {
            Kind::Quoted => nfc(&unquoted(source)).into_owned(),
            Kind::Name if source != "_" => plain_name(source).into_owned(),
            _ => return None,
        };
        self.at += 1;
        Some(SoundItem { text, is_class: kind == Kind::Name, span })
    }

    /// The parts of a context up to the next `_`, `|` or `)`. `depth` counts the open parentheses.
    fn sequence(&mut self, depth: usize) -> SoundResult<Vec<Context>> {
        let mut parts = Vec::new();
        while let Some(part) = self.part(depth)? {
            parts.push(match () {
                () if self.take(Kind::Star) => Context::Star(Box::new(part)),
                () if self.take(Kind::Question) => Context::Optional(Box::new(part)),
                () => part,
            });
        }
        Ok(parts)
    }

    fn part(&mut self, depth: usize) -> SoundResult<Option<Context>> {
        let signs = [("+", Boundary::Joint), ("^", Boundary::Start), ("$", Boundary::End)];
        if let Some((_, boundary)) = signs.into_iter().find(|(sign, _)| self.take_sign(sign)) {
            return Ok(Some(Context::Boundary(boundary)));
        }
        if !self.take(Kind::OpenParen) {
            return Ok(self.item().map(Context::Item));
        }
        if depth == MAX_NESTING {
            let message = format!("this context is nested more than {MAX_NESTING} deep");
            let problem = Problem::new(message, self.lexemes[self.at - 1].span, "past the limit");
            return Err(Box::new(problem.of_kind(ProblemKind::Limit)));
        }
        let mut options = vec![self.sequence(depth + 1)?];
        while self.take(Kind::Bar) {
            options.push(self.sequence(depth + 1)?);
        }
        if !self.take(Kind::CloseParen) {
            let edge = self.edge_as_comment(true);
            return Err(edge.unwrap_or_else(|| self.unexpected("`|` or `)`", CONTEXT)));
        }
        Ok(Some(Context::Either(options)))
    }

    /// The problem of the next lexeme, with advice for it if it is known from another notation.
    fn unexpected(&self, expected: &str, help: &str) -> Box<Problem> {
        let Some(next) = self.lexemes.get(self.at) else {
            let (message, last) =
                (format!("expected {expected}, but the line ends"), self.lexemes[self.at - 1]);
            let problem =
                Problem::new(message, last.span, format!("expected {expected} after this"));
            return Box::new(problem.help(help));
        };
        let start = next.span.start as usize;
        let rest = &self.text[start..];
        if rest.starts_with("||") || rest.starts_with("//") && self.at > 2 {
            let bars = Span::new(start, start + 2);
            let problem =
                Problem::new("the context of a sound rule follows `/`", bars, "as in foma")
                    .help("foma's `a -> b || c _ d` is `\"a\" -> \"b\" / \"c\" _ \"d\"` here")
                    .help(EDGES);
            return Box::new(problem.offer("write `/`", [(bars, "/")]));
        }
        let help = match (next.kind, self.next()) {
            (Kind::UnclosedQuote, _) => "close the quotes on the same line",
            (Kind::OpenBrace, _) => {
                "letters stand in quotes, and so does an abstract one: `\"{A}\"`"
            }
            (Kind::OpenBracket, _) => {
                "a choice is `(\"a\" | \"e\")`, or a class such as `V = \"a e\"`"
            }
            (Kind::Bar, _) => {
                "in a context a choice stands in parentheses; in a target it needs a class"
            }
            (Kind::Comma, _) => {
                "a rule has one target and one context; write another rule, or use a class"
            }
            (Kind::ForeignComment, _) => "a comment starts with `#` or `%`",
            (Kind::Plus | Kind::Star | Kind::Question | Kind::OpenParen, _) | (_, "^" | "$") => {
                "a target and an output are only strings and classes, and the context follows `/`"
            }
            (_, "∅" | "Ø") => "`\"\"` stands for no letters",
            _ => help,
        };
        let found: String = self.next().chars().take(20).collect();
        let message = format!("expected {expected}, found `{found}`");
        Box::new(Problem::new(message, next.span, format!("expected {expected}")).help(help))
    }
}
