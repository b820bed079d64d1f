//! Lambda terms, as they stand in `means {...}`.
//!
//! A term may be too deep to recurse on, so it is a list of operations in postfix order. For
//! example, `\x.see(x, kim)` is `see`, `x`, `Apply`, `kim`, `Apply` and `Bind`.

mod lexer;
mod print;
mod read;
mod scope;
#[cfg(test)]
mod tests;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use print::{Piece, Style};
pub use read::{Dialect, read};
pub use scope::Written;

/// A term. Two are equal if they differ only in the names of bound variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The operations. Each comes after its operands, so the last is the root of the term.
    pub ops: Vec<Op>,
}

/// One node of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A name that nothing binds, or quoted text.
    Constant(Arc<str>),
    /// A variable, by the number of binders between it and its own (de Bruijn).
    Bound(u32),
    /// `$n`
    Token(u32),
    /// A binder over one operand.
    Bind(Binder, Hint),
    /// A function and one argument.
    Apply,
    /// `-a`
    Not,
    /// Two operands with a sign between them.
    Infix(Infix),
    /// `(a, b)`, with this many members.
    Tuple(u32),
}

/// What binds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    /// `\x.`
    Lambda,
    /// `exists x.`
    Exists,
    /// `all x.`
    All,
    /// `iota x.`
    Iota,
}

/// A sign between two terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Infix {
    /// `=`
    Equals,
    /// `&`
    And,
    /// `|`
    Or,
    /// `->`
    Implies,
    /// `<->`
    Iff,
    /// `+`: the tuple with the members of both operands. An operand that is not a tuple counts as
    /// one member.
    Join,
}

/// The name that a bound variable was written with. It is used only for printing, so all hints
/// compare as equal.
#[derive(Clone, Debug)]
pub struct Hint(pub Arc<str>);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Hint {}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Op {
    /// The number of its operands.
    pub fn arity(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Bound(_) | Self::Token(_) => 0,
            Self::Bind(..) | Self::Not => 1,
            Self::Apply | Self::Infix(_) => 2,
            Self::Tuple(members) => *members as usize,
        }
    }
}

impl Term {
    /// For each operation, the index at which its subterm starts. The subterm of operation `i` is
    /// `ops[starts[i]..=i]`.
    pub fn starts(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = Vec::with_capacity(self.ops.len());
        for (index, op) in self.ops.iter().enumerate() {
            starts.push((0..op.arity()).fold(index, |start, _| starts[start - 1]));
        }
        starts
    }

    /// The operands of the operation at `index`, in order. `starts` is the result of
    /// [`Term::starts`].
    pub fn operands(&self, starts: &[usize], index: usize) -> Vec<usize> {
        let before = |&operand: &usize| starts[operand].checked_sub(1);
        let backwards = std::iter::successors(index.checked_sub(1), before);
        let mut operands: Vec<_> = backwards.take(self.ops[index].arity()).collect();
        operands.reverse();
        operands
    }
}

/// Whether NLTK takes `name` for a variable: one letter, and perhaps digits.
pub fn is_variable_name(name: &str) -> bool {
    let digits = name.strip_prefix(|c: char| c.is_ascii_alphabetic());
    digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}
