//! From a statement that could not be read to a message that says how to repair it.
//!
//! Each recogniser knows one mistake that people make. They are tried in the order of
//! [`RECOGNISERS`], and the last resort is to say what the grammar expected.

use nom::Finish;

use crate::grammar::{self, Expected, Fault, Input};
use crate::lexer::Kind;
use crate::split::{Phrase, Splitter};
use crate::{Problem, Span};

pub(crate) struct Case<'p, 'a> {
    phrase: &'p Phrase<'a>,
    head: usize,
    newline: &'static str,
}

impl<'p, 'a> Case<'p, 'a> {
    pub fn new(phrase: &'p Phrase<'a>, head: usize, newline: &'static str) -> Self {
        Self { phrase, head, newline }
    }

    pub fn problems(self, fault: Option<Fault>) -> Vec<Problem> {
        vec![self.in_category(fault.unwrap_or(Fault { at: 0, expected: Expected::End }))]
    }

    pub fn in_category(self, fault: Fault) -> Problem {
        let (what, help) = fault.expected.wording().unwrap_or(("something else", ""));
        let problem =
            Problem::new(format!("expected {what}"), self.phrase.span(fault.at), "here").help(help);
        match fault.expected {
            Expected::Comma => problem.of_kind(crate::ProblemKind::MissingComma),
            Expected::SmallerNumber | Expected::LessNesting | Expected::FewerDaughters => {
                problem.of_kind(crate::ProblemKind::Limit)
            }
            _ => problem,
        }
    }
}
