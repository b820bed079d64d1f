//! Feature structures as flat lists of tokens, with numbered tags on the values that are shared.
//! Each output format turns these tokens into its own notation.
//!
//! A value with features is written out only once, so the list is never longer than the graph is
//! large.

use std::fmt::Write;

use gidlp_syntax::{Position, spell_name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::values::{ValueGraph, ValueId, ValueNotation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Matrix,
    Term,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NotationToken<'a> {
    /// The value that follows is shared.
    Tag(usize),
    /// A shared value that is written out elsewhere, or of which nothing is known.
    Reference(usize),
    /// A value without features. `None` is `_`.
    Atom(Option<&'a str>),
    /// A value without features such as `acc|nom`.
    Choice(&'a str),
    /// With the name of the type.
    Open(Bracket, Option<&'a str>),
    /// In a matrix, before a value.
    Feature(&'a str),
    Comma,
    /// In a list, before a rest that is not known to be a list.
    Bar,
    Close(Bracket),
}

#[derive(Clone, Copy, Default)]
struct ValueUse {
    count: usize,
    /// Whether the value is one of the categories. It is then written out as that category, and not
    /// inside another.
    is_root: bool,
    is_written: bool,
    tag: Option<usize>,
}

/// The values that some categories share. Tags are numbered in the order in which they are first
/// written.
pub(crate) struct Tags<'a> {
    values: &'a ValueGraph,
    uses: FxHashMap<ValueId, ValueUse>,
    /// The highest id of a root.
    last_root: ValueId,
    count: usize,
    /// An empty stack, which is kept for its memory.
    steps: Vec<WriteStep<'a>>,
}

enum WriteStep<'a> {
    Emit(NotationToken<'a>),
    Value(ValueId),
    /// The features of a matrix or a term, from this one on.
    Features(ValueId, usize),
    /// What follows a member of a list.
    Rest(ValueId),
}

impl<'a> Tags<'a> {
    /// Finds the values that are shared among `roots`. It gives `None` if they hold more than
    /// `most` values.
    pub fn within(values: &'a ValueGraph, roots: &[ValueId], most: usize) -> Option<Self> {
        let last_root = roots.iter().copied().max().unwrap_or(0);
        let mut tags =
            Self { values, uses: FxHashMap::default(), last_root, count: 0, steps: Vec::new() };
        let mut pending = roots.to_vec();
        roots.iter().for_each(|&root| tags.uses.entry(root).or_default().is_root = true);
        while let Some(id) = pending.pop() {
            let used = tags.uses.entry(id).or_default();
            used.count += 1;
            if used.count == 1 {
                pending.extend(values.children(id).filter(|&value| !tags.is_inner_name(value)));
            }
            if tags.uses.len() > most {
                return None;
            }
        }
        Some(tags)
    }

    /// Whether `id` is known to be a bare name inside a category. Most values are, and they never
    /// get a tag.
    #[inline]
    fn is_inner_name(&self, id: ValueId) -> bool {
        id > self.last_root && self.values.is_name(id)
    }

    pub fn new(values: &'a ValueGraph, roots: &[ValueId]) -> Self {
        Self::within(values, roots, usize::MAX).expect("there is no limit")
    }

    /// As in the papers, a bare name such as `acc` has no tag, unless it is the category of a node.
    fn is_shared(&self, id: ValueId) -> bool {
        let is_name = self.values.is_name(id);
        self.values.form(id) != ValueNotation::Nil
            && self.uses.get(&id).is_some_and(|used| used.count > 1 && (used.is_root || !is_name))
    }

    /// The tokens of one of the roots.
    pub fn tokens(&mut self, root: ValueId) -> Vec<NotationToken<'a>> {
        let values = self.values;
        let mut tokens = Vec::with_capacity(5 * values.features(root).len() + 1);
        let mut steps = std::mem::take(&mut self.steps);
        steps.push(WriteStep::Value(root));
        while let Some(step) = steps.pop() {
            match step {
                WriteStep::Emit(token) => tokens.push(token),
                WriteStep::Features(id, first) => self.features(id, first, &mut tokens, &mut steps),
                WriteStep::Rest(id) if values.form(id) == ValueNotation::Nil => {}
                WriteStep::Rest(id)
                    if values.form(id) == ValueNotation::Cons && !self.is_shared(id) =>
                {
                    tokens.push(NotationToken::Comma);
                    self.member(id, &mut steps);
                }
                WriteStep::Rest(id) => {
                    steps.extend([WriteStep::Value(id), WriteStep::Emit(NotationToken::Bar)])
                }
                WriteStep::Value(id) if !self.is_shared(id) => {
                    self.open(id, &mut tokens, &mut steps)
                }
                WriteStep::Value(id) => self.tag(id, &mut tokens, &mut steps),
            }
        }
        self.steps = steps;
        tokens
    }

    fn tag(
        &mut self,
        id: ValueId,
        tokens: &mut Vec<NotationToken<'a>>,
        steps: &mut Vec<WriteStep<'a>>,
    ) {
        let (at_root, name) = (tokens.is_empty(), self.values.type_name(id));
        let used = self.uses.entry(id).or_default();
        let tag = *used.tag.get_or_insert_with(|| {
            self.count += 1;
            self.count
        });
        let is_bare = self.values.is_bare(id);
        if !is_bare && !used.is_written && (at_root || !used.is_root) {
            used.is_written = true;
            tokens.push(NotationToken::Tag(tag));
            self.open(id, tokens, steps);
        } else if name.is_some() && (is_bare || at_root) {
            tokens.extend([NotationToken::Tag(tag), self.atom(id)]);
        } else {
            tokens.push(NotationToken::Reference(tag));
        }
    }

    fn atom(&self, id: ValueId) -> NotationToken<'a> {
        match self.values.type_name(id) {
            Some(names) if self.values.is_choice(id) => NotationToken::Choice(names),
            name => NotationToken::Atom(name),
        }
    }

    fn open(
        &self,
        id: ValueId,
        tokens: &mut Vec<NotationToken<'a>>,
        steps: &mut Vec<WriteStep<'a>>,
    ) {
        let values = self.values;
        let (bracket, name) = match values.form(id) {
            ValueNotation::Matrix if values.is_bare(id) => {
                return tokens.push(self.atom(id));
            }
            ValueNotation::Matrix => (Bracket::Matrix, values.type_name(id)),
            ValueNotation::Term => (Bracket::Term, values.type_name(id)),
            ValueNotation::Cons | ValueNotation::Nil => (Bracket::List, None),
        };
        tokens.push(NotationToken::Open(bracket, name));
        steps.push(WriteStep::Emit(NotationToken::Close(bracket)));
        if bracket == Bracket::List {
            return self.member(id, steps);
        }
        steps.push(WriteStep::Features(id, 0));
    }

    /// Writes features from the `first` on, until one has a value that needs steps of its own.
    fn features(
        &self,
        id: ValueId,
        first: usize,
        tokens: &mut Vec<NotationToken<'a>>,
        steps: &mut Vec<WriteStep<'a>>,
    ) {
        for ((feature, value), place) in self.values.features_from(id, first).zip(first..) {
            if place > 0 {
                tokens.push(NotationToken::Comma);
            }
            if self.values.form(id) == ValueNotation::Matrix {
                tokens.push(NotationToken::Feature(feature));
            }
            if !self.is_inner_name(value) {
                return steps.extend([WriteStep::Features(id, place + 1), WriteStep::Value(value)]);
            }
            tokens.push(self.atom(value));
        }
    }

    fn member(&self, list: ValueId, steps: &mut Vec<WriteStep<'a>>) {
        let mut parts = self.values.children(list);
        if let (Some(first), Some(rest)) = (parts.next(), parts.next()) {
            steps.extend([WriteStep::Rest(rest), WriteStep::Value(first)]);
        }
    }
}

/// The tokens in the notation of grammars, with variables for tags: `s[a: ?1 & np(acc), b: ?1]`.
pub(crate) fn grammar_text(tokens: &[NotationToken<'_>]) -> String {
    write_tokens(tokens, ("?", " & "), |text, name, at| text.push_str(&spell_name(name, at)))
}

/// The tokens on one line. `tag` stands around the number of a tag, and `name` writes a name.
pub(crate) fn write_tokens(
    tokens: &[NotationToken<'_>],
    (before_tag, after_tag): (&str, &str),
    name: impl Fn(&mut String, &str, Position),
) -> String {
    let mut text = String::with_capacity(4 * tokens.len());
    let mut positions = SmallVec::<[_; 16]>::new();
    for token in tokens {
        match *token {
            NotationToken::Tag(tag) => _ = write!(text, "{before_tag}{tag}{after_tag}"),
            NotationToken::Reference(tag) => _ = write!(text, "{before_tag}{tag}"),
            NotationToken::Atom(None) => text.push('_'),
            NotationToken::Atom(Some(atom)) => {
                name(&mut text, atom, positions.last().copied().unwrap_or(Position::Plain));
            }
            NotationToken::Choice(names) => {
                for (place, one) in names.split('|').enumerate() {
                    text.push_str(if place > 0 { "|" } else { "" });
                    name(&mut text, one, Position::Plain);
                }
            }
            NotationToken::Open(bracket, ty) => {
                if let Some(ty) = ty {
                    name(&mut text, ty, Position::Plain);
                }
                let (mark, position) = match bracket {
                    Bracket::Matrix => ('[', Position::Plain),
                    Bracket::Term => ('(', Position::Argument),
                    Bracket::List => ('<', Position::Member),
                };
                text.push(mark);
                positions.push(position);
            }
            NotationToken::Feature(feature) => {
                name(&mut text, feature, Position::Feature);
                text.push_str(": ");
            }
            NotationToken::Comma => text.push_str(", "),
            NotationToken::Bar => text.push_str(" | "),
            NotationToken::Close(bracket) => {
                positions.pop();
                text.push(match bracket {
                    Bracket::Matrix => ']',
                    Bracket::Term => ')',
                    Bracket::List => '>',
                });
            }
        }
    }
    text
}
