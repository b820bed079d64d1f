//! Nonterminals with features, as `nltk.featstruct.FeatStructReader` reads them.

use gidlp_syntax::term::{self, Dialect};
use gidlp_syntax::{nfc, straight_quote};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{NltkCursor, Read, is_line_end, is_word};
use super::nltk::{Atom, NltkText, NltkValue, SLASH, Sequence, TYPE};
use crate::base::diagnostic::DiagnosticCode;

/// How deep values may nest: NLTK's own limit, which is within ours.
const MAX_DEPTH: usize = 100;

pub(super) fn nonterminal<'a>(cursor: &mut NltkCursor<'a>) -> Read<NltkValue<'a>> {
    NonterminalReader { cursor, tags: FxHashMap::default(), depth: 0 }.structure()
}

/// Reads one nonterminal, which is the scope of its tags.
struct NonterminalReader<'c, 'a> {
    cursor: &'c mut NltkCursor<'a>,
    /// Each tag with its new number, once its value has been read.
    tags: FxHashMap<&'a str, Option<usize>>,
    depth: usize,
}

fn is_in_prefix(c: char) -> bool {
    is_word(c) || c == '-'
}

fn is_in_feature(c: char) -> bool {
    !c.is_whitespace() && !"()<>\"'-=[],".contains(c)
}

impl<'a> NonterminalReader<'_, 'a> {
    /// Whether `look` holds of what comes next. It reads nothing.
    fn ahead(&mut self, look: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.cursor.at;
        let holds = look(self);
        self.cursor.at = start;
        holds
    }

    /// `(1)`, if it is next.
    fn tag(&mut self) -> Option<&'a str> {
        let start = self.cursor.at;
        let digits = self.cursor.eat("(").then(|| self.cursor.take_while(|c| c.is_ascii_digit()));
        let tag = digits.filter(|digits| !digits.is_empty() && self.cursor.eat(")"));
        if tag.is_none() {
            self.cursor.at = start;
        }
        tag
    }

    /// The type before the brackets, if there is one.
    fn prefix(&mut self) -> Option<NltkValue<'a>> {
        let start = self.cursor.at;
        let is_variable = self.cursor.eat("?");
        let name = nfc(self.cursor.take_name(is_in_prefix));
        if name.is_empty() {
            self.cursor.at = start;
            return None;
        }
        Some(if is_variable {
            NltkValue::Variable(name)
        } else {
            NltkValue::Atom(Atom::Text(name))
        })
    }

    fn nested(&mut self, read: fn(&mut Self) -> Read<NltkValue<'a>>) -> Read<NltkValue<'a>> {
        self.cursor.skip_space();
        if self.depth == MAX_DEPTH {
            let message = format!("this is nested past NLTK's limit of {MAX_DEPTH} levels");
            return self.cursor.fail(DiagnosticCode::Limit, self.cursor.at, &message, "too deep");
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// `(1)NP[...]/NP` or a part of it, or a list.
    fn structure(&mut self) -> Read<NltkValue<'a>> {
        let start = self.cursor.at;
        let Some(tag) = self.tag() else { return self.untagged() };
        if self.tags.insert(tag, None).is_some() {
            return self.cursor.fail(
                DiagnosticCode::Syntax,
                start,
                "this tag is used twice",
                "the second",
            );
        }
        self.cursor.skip_space();
        let value = self.untagged()?;
        self.cursor.tags += 1;
        self.tags.insert(tag, Some(self.cursor.tags));
        Ok(NltkValue::Tagged(self.cursor.tags, Box::new(value)))
    }

    fn untagged(&mut self) -> Read<NltkValue<'a>> {
        let mut features = Vec::from_iter(self.prefix().map(|name| (TYPE.into(), name)));
        let mut names: FxHashSet<NltkText<'a>> = FxHashSet::default();
        let has_prefix = !features.is_empty();
        let mut add = |this: &Self, start: usize, name: NltkText<'a>, value: NltkValue<'a>| {
            if (has_prefix && name == TYPE) || !names.insert(name.clone()) {
                return this.cursor.fail(
                    DiagnosticCode::Syntax,
                    start,
                    "this feature has a value already",
                    "the second",
                );
            }
            features.push((name, value));
            Ok(())
        };
        if self.cursor.eat("[") {
            if !has_prefix && !self.ahead(Self::starts_features) {
                let mut members = Vec::new();
                self.items("]", |this| this.link_or_value().map(|member| members.push(member)))?;
                return Ok(NltkValue::List(members));
            }
            self.items("]", |this| {
                let start = this.cursor.at;
                let (name, value) = this.feature()?;
                add(this, start, name, value)
            })?;
        } else if !has_prefix {
            return self.cursor.expected("a nonterminal");
        }
        if self.ahead(|this| this.cursor.eat_spaced("/")) {
            self.cursor.eat_spaced("/");
            let start = self.cursor.at;
            let value = self.nested(Self::structure)?;
            add(self, start, SLASH.into(), value)?;
        }
        Ok(NltkValue::Structure(features))
    }

    fn starts_features(&mut self) -> bool {
        if self.cursor.eat_spaced("]") {
            return true;
        }
        let is_signed = self.cursor.eat("+") || self.cursor.eat("-");
        !self.cursor.take_while(is_in_feature).is_empty()
            && (is_signed || self.cursor.eat_spaced("=") || self.cursor.eat("->"))
    }

    /// Items with commas between them, and then `close`.
    fn items(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Read<()>) -> Read<()> {
        while !self.cursor.eat_spaced(close) {
            item(self)?;
            if !self.cursor.eat_spaced(",") && !self.cursor.rest().starts_with(close) {
                return self.cursor.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(())
    }

    fn feature(&mut self) -> Read<(NltkText<'a>, NltkValue<'a>)> {
        let sign =
            [true, false].into_iter().find(|&on| self.cursor.eat(if on { "+" } else { "-" }));
        let start = self.cursor.at;
        let name = nfc(self.cursor.take_while(is_in_feature));
        if name.is_empty() {
            return self.cursor.expected("a feature");
        }
        if name.starts_with('*') && name.ends_with('*') && name != TYPE && name != SLASH {
            let message = "the special features are `*type*` and `*slash*`";
            return self.cursor.fail(DiagnosticCode::Syntax, start, message, "not one of them");
        }
        let value = match sign {
            Some(sign) => NltkValue::Atom(Atom::Boolean(sign)),
            None if self.cursor.eat_spaced("=") => {
                self.nested(if name == SLASH { Self::structure } else { Self::value })?
            }
            None if self.cursor.rest().starts_with("->") => self.link_or_value()?,
            None => return self.cursor.expected("`=` and the feature's value"),
        };
        Ok((name, value))
    }

    fn link_or_value(&mut self) -> Read<NltkValue<'a>> {
        let start = self.cursor.at;
        if !self.cursor.eat("->") {
            return self.nested(Self::value);
        }
        self.cursor.skip_space();
        let Some(tag) = self.tag() else { return self.cursor.expected("a tag such as `(1)`") };
        match self.tags.get(tag) {
            Some(Some(number)) => Ok(NltkValue::Link(*number)),
            Some(None) => {
                self.cursor.unsupported(
                    start,
                    "a cyclic structure",
                    "a value cannot lie inside itself",
                );
                Ok(NltkValue::Any)
            }
            None => {
                let label = "a tag is known within one nonterminal, after its value";
                self.cursor.fail(
                    DiagnosticCode::Syntax,
                    start,
                    &format!("no value has the tag `({tag})`"),
                    label,
                )
            }
        }
    }

    fn value(&mut self) -> Read<NltkValue<'a>> {
        let is_structure = self.ahead(|this| {
            this.tag();
            this.cursor.skip_space();
            this.prefix();
            this.cursor.eat("[")
        });
        let start = self.cursor.at;
        match self.cursor.peek() {
            _ if is_structure => return self.structure(),
            Some('<') => return self.logic(),
            Some('(') => return self.collection("(", ")"),
            Some('{') => return self.collection("{", "}"),
            _ => {}
        }
        let (is_variable, is_negative) = (self.cursor.eat("?"), self.cursor.eat("-"));
        let word = self.cursor.take_while(is_word);
        let is_integer = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        let quote = self.cursor.peek().and_then(straight_quote);
        let marks = self.cursor.since(start).to_ascii_lowercase();
        Ok(NltkValue::Atom(match (word, quote) {
            (_, Some(quote)) if matches!(marks.as_str(), "" | "u" | "r" | "ur") => {
                let text = self.cursor.quoted(quote, true)?;
                Atom::Text(if marks.ends_with('r') { nfc(text) } else { unescaped(text) })
            }
            _ if word.is_empty() || (is_negative && (is_variable || !is_integer)) => {
                self.cursor.at = start;
                return self.cursor.expected("a value");
            }
            _ if is_variable => return Ok(NltkValue::Variable(nfc(word))),
            _ if is_integer => Atom::Other(match word.trim_start_matches('0') {
                "" => "0".into(),
                digits if is_negative => format!("-{digits}").into(),
                digits => digits.into(),
            }),
            ("True" | "False", _) => Atom::Boolean(word == "True"),
            ("None", _) => Atom::Other(word.into()),
            _ => Atom::Text(nfc(word)),
        }))
    }

    /// `<\x.bark(x)>`, which ends at the first `>` that is not part of an arrow.
    fn logic(&mut self) -> Read<NltkValue<'a>> {
        let start = self.cursor.at;
        loop {
            self.cursor.take_while(|c| !is_line_end(c) && !">-\\".contains(c));
            self.cursor.skip_space();
            if self.cursor.eat(">") {
                break;
            } else if self.cursor.peek().is_none_or(is_line_end) {
                return self.cursor.expected("`>` to end the logic expression");
            }
            ["->", "-", "\\"].iter().any(|sign| self.cursor.eat(sign));
        }
        let inside = &self.cursor.text[start + 1..self.cursor.at - 1];
        let text = application(inside).unwrap_or_else(|| joined_lines(inside));
        match term::read(&text, 0, Dialect::Nltk) {
            Ok(written) => Ok(NltkValue::Logic(written.term)),
            Err(problem) => {
                self.cursor.fail(DiagnosticCode::Syntax, start, &problem.message, "in this term")
            }
        }
    }

    /// A tuple or a set.
    fn collection(&mut self, open: &str, close: &str) -> Read<NltkValue<'a>> {
        self.cursor.eat(open);
        self.cursor.eat_spaced("/");
        let (mut members, mut is_joined) = (Vec::new(), false);
        self.items(close, |this| {
            loop {
                members.push(this.nested(Self::value)?);
                if !this.cursor.eat_spaced("+") {
                    return Ok(());
                }
                is_joined = true;
            }
        })?;
        Ok(NltkValue::Sequence(Sequence { members, is_set: open == "{", is_joined }))
    }
}

/// `?f(?x)` for the older `app(?f, ?x)`, which NLTK reads in just this shape.
fn application(text: &str) -> Option<String> {
    let (function, argument) = text.strip_prefix("app(")?.strip_suffix(')')?.split_once(',')?;
    let is_plain = |variable: &str| {
        let name = variable.trim().strip_prefix('?');
        name.is_some_and(|name| !name.is_empty() && name.bytes().all(|b| b.is_ascii_lowercase()))
    };
    (is_plain(function) && is_plain(argument)).then(|| format!("{function}({argument})"))
}

/// `text` without the backslashes that continue its lines.
fn joined_lines(text: &str) -> String {
    let lines = text.split_inclusive(is_line_end).map(|line| match line.ends_with(is_line_end) {
        true => line.trim_end().strip_suffix('\\').unwrap_or(line),
        false => line,
    });
    lines.collect::<Vec<_>>().join(" ")
}

/// What a Python string literal means. An escape of a control character stays as it is written.
fn unescaped(mut literal: &str) -> NltkText<'static> {
    let mut text = String::new();
    while let Some((before, after)) = literal.split_once('\\') {
        let digits =
            ["x", "u", "U"].iter().position(|letter| after.starts_with(letter)).map(|i| 2 << i);
        let coded = digits.and_then(|count: usize| {
            let c = char::from_u32(u32::from_str_radix(after.get(1..=count)?, 16).ok()?)?;
            (!c.is_control()).then_some((c, count + 1))
        });
        let plain = after.chars().next().filter(|c| "\\'\"".contains(*c)).map(|c| (c, 1));
        let (c, length) = coded.or(plain).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(c);
        literal = &after[length..];
    }
    nfc(&(text + literal)).into_owned().into()
}
