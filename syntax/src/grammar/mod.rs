//! The notation of `.gidlp` files, as nom parsers over the lexemes of one statement.
//!
//! Each production is a function with an example above it. They are best read in this order:
//!
//! | File | Reads |
//! | --- | --- |
//! | `statement` | `start(s)`, `type a < b`, `gaps 1` and the other kinds of statement |
//! | `table` | `table "nouns.csv" as n -> $form` |
//! | `rule` | `s -> np, vp`, `n -> stem + ending` and `n -> "dog"` |
//! | `clause` | what follows a rule's `;` |
//! | `order` | `det < n` and `<{1, 2}, h, [a < b]>` |
//! | `category` | `np(acc)[num: ?n]` and `<np, pp>` |
//! | `terminal` | names, quoted words, numbers and keywords |
//!
//! A kind of lexeme is itself a parser, so `preceded(Comma, category)` reads a comma and a category.
//!
//! A production fails in one of two ways. If its form does not start here, it gives nom's `Error`,
//! and `alt` or `opt` tries something else. If the form has started and then goes wrong, it gives a
//! `Failure`, which ends the statement. [`expect`](combinator::expect) turns the first into the
//! second, as nom's `cut` does. A failure holds only a place and what was [`Expected`] there. The
//! module `mistakes` makes a message and repairs from that.
//!
//! A large grammar is nearly all rules and entries, and reading them costs mostly the copying of
//! each result from one combinator to the next. So `rule`, `daughter` and `category` call their
//! parts one after another, choose by a `match` on the next lexeme, and have them inlined. Inlining
//! is forced only in optimised builds, since it makes the stack frames of other builds large.
//!
//! To add a statement or a clause, write its production and name it in the `alt` of
//! `statement::declaration` or of `clause::clause_list`. The keyword of a statement also goes in `spell::KEYWORDS`.

mod category;
mod clause;
mod combinator;
mod expected;
mod input;
mod order;
mod rule;
mod statement;
mod table;
mod terminal;

pub(crate) use category::{CategoryUse, starts_features, unlabelled};
pub(crate) use combinator::expect;
pub(crate) use expected::Expected;
pub(crate) use input::{Input, ParseFailure, unquoted};
pub(crate) use rule::{daughters, mother, one_daughter};
pub(crate) use statement::{attributes, leading_keyword, statement};
pub(crate) use terminal::{end, is_decimal, numeral_end};
