//! The highlights of a grammar.
//!
//! They come from the lexemes and their brackets, and not from the syntax tree. So a statement
//! keeps its colours while it is being typed and cannot be read.

use std::ops::Range;

use gidlp_syntax::{Span, is_letter, label_length, straight_quote};

use super::{Highlight, Highlights};
use crate::tools::editor::completion::{CLAUSES, STATEMENTS};

/// What stands directly inside a bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    /// Categories and constraints, as outside all brackets.
    Categories,
    /// The names of features: `[case`
    Features,
    /// The value of a feature: `[case: nom`
    Value,
    /// `np(nom`
    Arguments,
    /// `[comps: <np`
    List,
    /// `wrap(1.left`
    Parts,
    /// `@allow(dead-rule`
    Codes,
}

/// The part of a statement that has been reached.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// A mother, or all of a statement that has no arrow.
    Head,
    Daughters,
    Clauses,
}

pub(in crate::tools::editor) fn grammar(text: &str) -> Vec<(Range<usize>, Highlight)> {
    let (mut highlights, mut done) = (Highlights { text, found: Vec::new() }, 0);
    for lexemes in gidlp_syntax::lexemes(text) {
        let mut statement = Scanner::new(text, &lexemes);
        for (index, span) in lexemes.iter().enumerate() {
            add_comments(&mut highlights, done..span.range().start);
            done = span.range().end;
            statement.add(index, &mut highlights);
        }
    }
    if text.len() <= gidlp_syntax::MAX_BYTES {
        add_comments(&mut highlights, done..text.len());
    }
    highlights.found
}

/// Adds the comments between two lexemes, where there is nothing else but white space.
fn add_comments(highlights: &mut Highlights, mut gap: Range<usize>) {
    while let Some(start) = highlights.text[gap.clone()].find(['#', '%']) {
        let start = gap.start + start;
        let length = highlights.text[start..gap.end].find(['\r', '\n']);
        gap.start = length.map_or(gap.end, |length| start + length);
        highlights.add(start..gap.start, Highlight::Comment);
    }
}

fn is_arrow(lexeme: &str) -> bool {
    matches!(lexeme, "->" | "=>" | "→" | "⇒")
}

fn is_name(lexeme: &str) -> bool {
    lexeme.starts_with(|c| is_letter(c) || c == '`')
}

fn is_quoted(lexeme: &str) -> bool {
    lexeme.starts_with(|c| straight_quote(c).is_some())
}

/// Goes once through the lexemes of a statement.
struct Scanner<'s> {
    text: &'s str,
    lexemes: &'s [Span],
    has_arrow: bool,
    /// The index of the first lexeme after the attributes.
    head: usize,
    /// The keyword that the statement starts with, or nothing.
    keyword: &'s str,
    section: Section,
    open: Vec<Enclosure>,
    /// The highlight of the lexeme before this one.
    last: Option<Highlight>,
    /// Whether the lexemes since `weight` or `else` have all been parts of its number.
    in_factor: bool,
}

impl<'s> Scanner<'s> {
    fn new(text: &'s str, lexemes: &'s [Span]) -> Self {
        Self {
            text,
            lexemes,
            has_arrow: lexemes.iter().any(|span| is_arrow(&text[span.range()])),
            head: 0,
            keyword: "",
            section: Section::Head,
            open: Vec::new(),
            last: None,
            in_factor: false,
        }
    }

    /// The lexeme at `index`, or nothing past the end.
    fn at(&self, index: usize) -> &'s str {
        self.lexemes.get(index).map_or("", |span| &self.text[span.range()])
    }

    fn before(&self, index: usize) -> &'s str {
        index.checked_sub(1).map_or("", |index| self.at(index))
    }

    /// Whether the lexeme at `index` touches the one before it.
    fn is_glued(&self, index: usize) -> bool {
        index > 0
            && self.lexemes.get(index).is_some_and(|it| it.start == self.lexemes[index - 1].end)
    }

    fn inside(&self) -> Enclosure {
        self.open.last().copied().unwrap_or(Enclosure::Categories)
    }

    fn add(&mut self, index: usize, highlights: &mut Highlights) {
        let (own, range) = (self.at(index), self.lexemes[index].range());
        if own.starts_with('{') && self.before(index) == "means" {
            self.last = None;
            return highlights.add_term(range);
        }
        let kind = self.classify(index);
        // Only a daughter has a label, and `np_2` is one lexeme.
        let may_have_label = self.section == Section::Daughters
            && self.inside() == Enclosure::Categories
            && matches!(kind, Some(Highlight::Category | Highlight::Variable));
        let label = range.end - if may_have_label { label_length(own) } else { 0 };
        if let Some(kind) = kind {
            highlights.add(range.start..label, kind);
            highlights.add(label..range.end, Highlight::Number);
        }
        self.follow_structure(index);
        self.in_factor = match kind {
            Some(Highlight::Keyword) => matches!(own, "weight" | "else"),
            kind => self.in_factor && kind == Some(Highlight::Number),
        };
        if kind == Some(Highlight::Keyword) && index == self.head {
            self.keyword = if own == "@" { "" } else { own };
        }
        self.last = kind;
    }

    /// Notes the brackets, and the signs that start another part of the statement.
    fn follow_structure(&mut self, index: usize) {
        let inside = self.inside();
        let in_value = matches!(inside, Enclosure::Value | Enclosure::Arguments | Enclosure::List);
        let after_keyword = self.last == Some(Highlight::Keyword);
        let after_type = self.is_glued(index)
            && !after_keyword
            && (is_name(self.before(index)) || self.before(index) == ")");
        match self.at(index) {
            "(" => self.open.push(match self.before(index) {
                "allow" if after_keyword => Enclosure::Codes,
                "wrap" if after_keyword => Enclosure::Parts,
                _ if after_type => Enclosure::Arguments,
                _ => Enclosure::Categories,
            }),
            "[" if after_type || in_value || self.starts_features(index + 1) => {
                self.open.push(Enclosure::Features)
            }
            "[" if self.keyword == "type" => self.open.push(Enclosure::Features),
            "[" | "{" => self.open.push(Enclosure::Categories),
            "<" | "⟨" if in_value => self.open.push(Enclosure::List),
            ">" | "⟩" if inside == Enclosure::List => _ = self.open.pop(),
            ")" | "]" | "}" => {
                while self.open.pop() == Some(Enclosure::List) {}
                self.head = if inside == Enclosure::Codes { index + 1 } else { self.head };
            }
            ":" | "=" | "," if matches!(inside, Enclosure::Features | Enclosure::Value) => {
                self.open.pop();
                self.open.push(if self.at(index) == "," {
                    Enclosure::Features
                } else {
                    Enclosure::Value
                });
            }
            ";" if self.section == Section::Daughters || self.keyword == "type" => {
                self.open.clear();
                self.section = Section::Clauses;
            }
            sign if is_arrow(sign) && self.keyword != "sounds" => {
                self.open.clear();
                self.section = Section::Daughters;
            }
            _ => {}
        }
    }

    /// Whether features start at `index`, as `case:`, `agr.num` and `+def` do.
    fn starts_features(&self, index: usize) -> bool {
        match self.at(index) {
            "+" | "-" => self.is_glued(index + 1) && is_name(self.at(index + 1)),
            _ => matches!(self.at(index + 1), ":" | "=" | "."),
        }
    }

    fn classify(&self, index: usize) -> Option<Highlight> {
        let (own, next, inside) = (self.at(index), self.at(index + 1), self.inside());
        let in_value = matches!(inside, Enclosure::Value | Enclosure::Arguments | Enclosure::List);
        let in_number = self.in_factor
            && (self.is_glued(index) || self.last == Some(Highlight::Keyword))
            && own.starts_with(|c: char| c.is_ascii_digit() || ".+-".contains(c));
        let marks_name = self.is_glued(index + 1) && (is_name(next) || is_quoted(next));
        let is_marked = matches!(self.before(index), "?" | "$")
            && self.last == Some(Highlight::Variable)
            && self.is_glued(index);
        Some(match own {
            _ if own.starts_with("//") || own.starts_with("/*") => Highlight::Comment,
            _ if in_number => Highlight::Number,
            "." if self.section == Section::Daughters && (next == "." || next == "?") => {
                Highlight::Operator
            }
            "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | ":" | "." => return None,
            "_" if self.keyword == "sounds" => Highlight::Operator,
            "?" | "$" if marks_name && self.keyword != "sounds" => Highlight::Variable,
            _ if is_marked => Highlight::Variable,
            "@" if index == self.head => Highlight::Keyword,
            "+" | "-" if in_value => Highlight::Value,
            _ if is_name(own) || is_quoted(own) && inside != Enclosure::Categories => {
                self.name(index)
            }
            _ if is_quoted(own) => Highlight::String,
            _ if own.starts_with('/') && own.len() > 1 => Highlight::Pattern,
            _ => Highlight::Operator,
        })
    }

    fn name(&self, index: usize) -> Highlight {
        let (own, next) = (self.at(index), self.at(index + 1));
        let has_brackets = self.is_glued(index + 1) && matches!(next, "(" | "[");
        let is_number = own.bytes().all(|byte| byte.is_ascii_digit());
        let is_whole_argument =
            matches!(self.before(index), "(" | ",") && matches!(next, "," | ")" | "");
        match self.inside() {
            Enclosure::Codes => Highlight::Constant,
            Enclosure::Features => Highlight::Feature,
            Enclosure::Parts if is_number => Highlight::Number,
            Enclosure::Parts if is_quoted(own) => Highlight::String,
            Enclosure::Parts => Highlight::Keyword,
            _ if own == "_" => Highlight::Variable,
            Enclosure::Arguments if is_whole_argument && own.starts_with(char::is_uppercase) => {
                Highlight::Variable
            }
            Enclosure::Value | Enclosure::Arguments if !has_brackets => Highlight::Value,
            Enclosure::Value | Enclosure::Arguments | Enclosure::List => Highlight::Category,
            Enclosure::Categories if self.is_keyword(index, has_brackets) => Highlight::Keyword,
            Enclosure::Categories => match self.keyword {
                "restrict" | "resolve" | "forget" => Highlight::Feature,
                "gaps" => Highlight::Number,
                _ if is_number && !has_brackets && self.section == Section::Clauses => {
                    Highlight::Number
                }
                _ => Highlight::Category,
            },
        }
    }

    /// No name is reserved, so its neighbours decide: `weight` is a category in `weight < size`.
    fn is_keyword(&self, index: usize, has_brackets: bool) -> bool {
        let (before, own, next) = (self.before(index), self.at(index), self.at(index + 1));
        let after_keyword = self.last == Some(Highlight::Keyword);
        let starts_constraint = matches!(next, "<" | "≪" | "~" | "&")
            || has_brackets && !(next == "(" && matches!(own, "start" | "root" | "wrap"));
        let after_side = !after_keyword && (is_name(before) || matches!(before, ")" | "]"));
        match own {
            _ if self.keyword == "sounds" || self.section == Section::Daughters => false,
            "table" if index == self.head => is_quoted(next),
            _ if index == self.head => {
                let is_known = own == "root" || STATEMENTS.contains(&own);
                own == "sounds" && next == "{" || is_known && !self.has_arrow && !starts_constraint
            }
            "allow" => before == "@",
            "as" => index == self.head + 2 && matches!(self.keyword, "spell" | "table"),
            "second" => after_side,
            "after" => after_keyword && before == "second",
            "else" => after_side || after_keyword && before == "second",
            _ => {
                let starts_clause = self.section == Section::Clauses
                    && self.open.is_empty()
                    && matches!(before, ";" | ",");
                starts_clause && CLAUSES.contains(&own) && !starts_constraint
            }
        }
    }
}
