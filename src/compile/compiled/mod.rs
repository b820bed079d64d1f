//! The compiled form of a grammar: no sugar, and each constraint just where it can apply.
//!
//! It is the same whatever the order, comments, spelling and labels of the source. Its text is a
//! grammar that gives the same parses, and that compiles to itself.

mod distinct;
mod expand;
mod form;
mod json;
#[cfg(test)]
mod tests;
mod text;
mod variables;

pub(crate) use form::Compiled;
pub(crate) use variables::renamed;
