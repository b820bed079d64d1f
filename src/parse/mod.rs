//! From a sentence to its trees: words, tables, chart, forest and tree.

pub(crate) mod budget;
pub(crate) mod chart;
pub(crate) mod forest;
pub(crate) mod glosses;
pub(crate) mod meaning;
pub(crate) mod outcome;
mod program;
pub(crate) mod prune;
pub(crate) mod sentence;
pub(crate) mod tables;
pub(crate) mod tree;
mod unknown_list;
pub(crate) mod words;
pub(crate) mod worker;

pub(crate) use program::Program;
