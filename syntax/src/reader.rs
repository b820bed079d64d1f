//! The entry points of the reader.

use crate::ast::{Category, Name, Statement};
use crate::{Problem, Span};

/// The statements of a file, read one at a time.
#[derive(Debug)]
pub struct Statements<'a>(std::marker::PhantomData<&'a str>);

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        unimplemented!("the reader")
    }
}

/// Reads a file. It never fails: a statement with a mistake is `Broken`, and holds its problems.
/// A text past [`MAX_BYTES`](crate::MAX_BYTES) is one broken statement.
pub fn read(_text: &str) -> Statements<'_> {
    Statements(std::marker::PhantomData)
}

/// Reads a text that is one category, such as the value of `--start`.
pub fn read_category(_text: &str) -> Result<Category<'_>, Box<Problem>> {
    unimplemented!("the reader")
}

/// The first comment that reads `%start NAME`, as in NLTK: the span from `%` to the name's end, and the name.
///
/// It is a mistake only in a grammar that has no start declaration.
pub fn start_directive(_text: &str) -> Option<(Span, Name<'_>)> {
    unimplemented!("the reader")
}
