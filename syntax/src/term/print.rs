//! Prints a term so that both our reader and NLTK read it back as the same term.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::lexer::{is_in_name, is_special_first, keyword};
use super::{Binder, Infix, Op, Term, is_variable_name};
use crate::quote;

/// What a term is printed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// For a grammar: a constant that is no plain name stands in quotes.
    Source,
    /// For NLTK, which has no quotes: outside a tuple, `"New York"` is printed as `New_York`.
    Logic,
    /// As [`Logic`](Self::Logic), with names for the variables that depend only on their places.
    Canonical,
}

/// A piece of a printed term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'t> {
    /// A constant or a token.
    Constant(Cow<'t, str>),
    /// A bound variable: a letter, and perhaps digits.
    Variable(String),
    /// A binder, before its variables.
    Binder(Binder),
    /// `-`
    Not,
    /// A sign between two terms.
    Infix(Infix),
    /// Brackets, commas, dots and spaces.
    Mark(&'static str),
}

impl Piece<'_> {
    /// Its text in the notation.
    pub fn text(&self) -> &str {
        match self {
            Self::Constant(text) => text,
            Self::Variable(name) => name,
            Self::Binder(Binder::Lambda) => "\\",
            Self::Binder(Binder::Exists) => "exists ",
            Self::Binder(Binder::All) => "all ",
            Self::Binder(Binder::Iota) => "iota ",
            Self::Not => "-",
            Self::Infix(Infix::Equals) => " = ",
            Self::Infix(Infix::And) => " & ",
            Self::Infix(Infix::Or) => " | ",
            Self::Infix(Infix::Implies) => " -> ",
            Self::Infix(Infix::Iff) => " <-> ",
            Self::Infix(Infix::Join) => " + ",
            Self::Mark(mark) => mark,
        }
    }
}

/// What stands around a term, as far as its brackets and spelling depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PrintContext {
    Nothing,
    Tuple,
    /// It is the body of a lambda or a negation. Such a body ends after its first list of
    /// arguments, so a longer one needs brackets.
    Tight,
    /// It is the left operand of this sign.
    Left(Infix),
}

enum PrintStep<'t> {
    Term(usize, PrintContext),
    Put(Piece<'t>),
    /// The innermost variable goes out of scope.
    Unbind,
}

struct TermPrinter<'t> {
    term: &'t Term,
    style: Style,
    starts: Vec<usize>,
    /// The binders whose variables are applied, which NLTK allows only for capitals.
    functions: HashSet<usize>,
    /// The constants, and the variables in scope.
    taken: HashSet<String>,
    /// Each variable in scope with its letter, the innermost last.
    scope: Vec<(String, char)>,
    /// How many variables with each letter are in scope.
    letters: HashMap<char, usize>,
}

impl Term {
    /// Its text.
    pub fn text(&self, style: Style) -> String {
        self.pieces(style).iter().map(Piece::text).collect()
    }

    /// Its text in pieces, for a format that sets each kind in its own way.
    pub fn pieces(&self, style: Style) -> Vec<Piece<'_>> {
        let starts = self.starts();
        let constants = self.ops.iter().filter_map(|op| match op {
            Op::Constant(name) if is_variable_name(name) => Some(name.to_string()),
            _ => None,
        });
        let (functions, taken) = (self.applied_binders(&starts), constants.collect());
        let (scope, letters) = Default::default();
        let mut printer =
            TermPrinter { term: self, style, starts, functions, taken, scope, letters };
        let (mut pieces, mut tasks) =
            (Vec::new(), vec![PrintStep::Term(self.ops.len() - 1, PrintContext::Nothing)]);
        while let Some(task) = tasks.pop() {
            match task {
                PrintStep::Term(index, around) => {
                    tasks.extend(printer.plan(index, around).into_iter().rev())
                }
                PrintStep::Put(piece) => pieces.push(piece),
                PrintStep::Unbind => printer.unbind(),
            }
        }
        pieces
    }

    fn applied_binders(&self, starts: &[usize]) -> HashSet<usize> {
        let applications = (0..self.ops.len()).filter(|&index| self.ops[index] == Op::Apply);
        let heads: HashSet<_> = applications.map(|index| starts[index - 1] - 1).collect();
        let (mut applied, mut binders) = (HashSet::new(), Vec::<usize>::new());
        for (index, op) in self.ops.iter().enumerate().rev() {
            while binders.pop_if(|binder| starts[*binder] > index).is_some() {}
            match op {
                Op::Bind(..) => binders.push(index),
                Op::Bound(between) if heads.contains(&index) => {
                    applied.insert(binders[binders.len() - 1 - *between as usize]);
                }
                _ => {}
            }
        }
        applied
    }
}

impl<'t> TermPrinter<'t> {
    /// The steps that print the subterm whose root is at `index`. They go on a stack, so that
    /// printing does not recurse.
    fn plan(&mut self, index: usize, around: PrintContext) -> Vec<PrintStep<'t>> {
        let (term, mark) = (self.term, |mark| PrintStep::Put(Piece::Mark(mark)));
        let operands = term.operands(&self.starts, index);
        let (plan, has_brackets) = match &term.ops[index] {
            Op::Constant(text) => {
                (vec![PrintStep::Put(Piece::Constant(self.constant(text, around)))], false)
            }
            Op::Token(token) => {
                (vec![PrintStep::Put(Piece::Constant(format!("${token}").into()))], false)
            }
            Op::Bound(between) => {
                let name = &self.scope[self.scope.len() - 1 - *between as usize].0;
                (vec![PrintStep::Put(Piece::Variable(name.clone()))], false)
            }
            Op::Not => {
                let plan = vec![
                    PrintStep::Put(Piece::Not),
                    PrintStep::Term(operands[0], PrintContext::Tight),
                ];
                (plan, around == PrintContext::Left(Infix::Equals))
            }
            Op::Bind(binder, _) => {
                (self.binders(index, *binder), around == PrintContext::Left(Infix::Equals))
            }
            Op::Infix(infix) => {
                let left = PrintStep::Term(operands[0], PrintContext::Left(*infix));
                let plan = vec![
                    left,
                    PrintStep::Put(Piece::Infix(*infix)),
                    PrintStep::Term(operands[1], PrintContext::Nothing),
                ];
                let chains = matches!(infix, Infix::And | Infix::Or | Infix::Join);
                (plan, !(chains && around == PrintContext::Left(*infix)))
            }
            Op::Tuple(count) => {
                let members = operands
                    .iter()
                    .flat_map(|&m| [mark(", "), PrintStep::Term(m, PrintContext::Tuple)]);
                (members.skip(1).chain((*count == 1).then(|| mark(","))).collect(), true)
            }
            Op::Apply => {
                let (plan, head_is_name) = self.application(index);
                (plan, around == PrintContext::Tight && !head_is_name)
            }
        };
        match has_brackets {
            true => [mark("(")].into_iter().chain(plan).chain([mark(")")]).collect(),
            false => plan,
        }
    }

    /// A function with all its arguments, and whether the function is a name.
    fn application(&self, index: usize) -> (Vec<PrintStep<'t>>, bool) {
        let (ops, mark) = (&self.term.ops, |mark| PrintStep::Put(Piece::Mark(mark)));
        let (mut head, mut arguments) = (index, vec![mark(")")]);
        while ops[head] == Op::Apply {
            arguments.extend([PrintStep::Term(head - 1, PrintContext::Nothing), mark(",")]);
            head = self.starts[head - 1] - 1;
        }
        arguments.pop();
        arguments.push(mark("("));
        arguments.reverse();
        let function = PrintStep::Term(head, PrintContext::Nothing);
        let (mut plan, after) = match ops[head] {
            Op::Constant(_) | Op::Bound(_) | Op::Token(_) => {
                return ([function].into_iter().chain(arguments).collect(), true);
            }
            Op::Bind(Binder::Lambda, _) => (vec![mark("("), function, mark(")")], Vec::new()),
            _ if self.style != Style::Logic => (vec![mark("("), function, mark(")")], Vec::new()),
            // NLTK can hold a formula with arguments, but reads it only as `(\F.F(x))(formula)`.
            _ => {
                let mut names =
                    std::iter::once("F".to_owned()).chain((1..).map(|n| format!("F{n}")));
                let name = names.find(|name| !self.taken.contains(name)).unwrap_or_default();
                let variable = || PrintStep::Put(Piece::Variable(name.clone()));
                let lambda = PrintStep::Put(Piece::Binder(Binder::Lambda));
                (
                    vec![mark("("), lambda, variable(), mark("."), variable()],
                    vec![mark(")("), function, mark(")")],
                )
            }
        };
        plan.extend(arguments.into_iter().chain(after));
        (plan, false)
    }

    /// A run of binders of one kind, as in `\x y.`, with their body.
    fn binders(&mut self, mut index: usize, binder: Binder) -> Vec<PrintStep<'t>> {
        let mut plan = vec![PrintStep::Put(Piece::Binder(binder))];
        while let Op::Bind(own, hint) = &self.term.ops[index]
            && *own == binder
        {
            let name = self.bind(&hint.0, self.functions.contains(&index));
            plan.extend([PrintStep::Put(Piece::Variable(name)), PrintStep::Put(Piece::Mark(" "))]);
            index -= 1;
        }
        plan.pop();
        let count = plan.len() / 2;
        let around =
            if binder == Binder::Lambda { PrintContext::Tight } else { PrintContext::Nothing };
        plan.extend([PrintStep::Put(Piece::Mark(".")), PrintStep::Term(index, around)]);
        plan.extend((0..count).map(|_| PrintStep::Unbind));
        plan
    }

    /// Brings a variable into scope, under a name that NLTK can bind and that captures nothing.
    fn bind(&mut self, hint: &str, is_function: bool) -> String {
        let hint = if self.style == Style::Canonical { "" } else { hint };
        let own = hint.chars().next().filter(char::is_ascii_alphabetic);
        let letter = match is_function {
            true => own.map_or('P', |letter| letter.to_ascii_uppercase()),
            false => own.unwrap_or('x'),
        };
        let in_scope = self.letters.entry(letter).or_default();
        let wanted = if is_variable_name(hint) { &hint[1..] } else { "" };
        let numbered = ((*in_scope).max(1)..).map(|number| format!("{letter}{number}"));
        let mut names = std::iter::once(format!("{letter}{wanted}")).chain(numbered);
        let name = names.find(|name| !self.taken.contains(name)).unwrap_or_default();
        *in_scope += 1;
        self.taken.insert(name.clone());
        self.scope.push((name.clone(), letter));
        name
    }

    fn unbind(&mut self) {
        if let Some((name, letter)) = self.scope.pop() {
            self.taken.remove(&name);
            self.letters.entry(letter).and_modify(|count| *count -= 1);
        }
    }

    fn constant(&self, text: &'t str, around: PrintContext) -> Cow<'t, str> {
        // After a `-`, a `>` would make an arrow.
        let is_odd = |c| is_special_first(c) || (c == '>' && around == PrintContext::Tight);
        let is_name = !text.is_empty() && text.chars().all(is_in_name) && !text.starts_with(is_odd);
        let is_name = is_name && keyword(text).is_none();
        match self.style {
            // A constant such as `x` is quoted, so that it is not mistaken for a variable.
            Style::Source if !is_name || is_variable_name(text) || text.starts_with('?') => {
                quote(text).into()
            }
            _ if is_name || text == "+" => text.into(),
            _ if around != PrintContext::Tuple => {
                let name: String =
                    text.chars().map(|c| if is_in_name(c) { c } else { '_' }).collect();
                let before = if name.is_empty() || name.starts_with(is_odd) { "_" } else { "" };
                format!("{before}{name}{}", if keyword(text).is_some() { "_" } else { "" }).into()
            }
            _ if text.contains('"') && !text.contains(['\'', '\\']) => format!("'{text}'").into(),
            _ => quote(text).into(),
        }
    }
}
