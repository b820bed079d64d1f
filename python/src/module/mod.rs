//! The bindings. They only convert: `python/gidlp` gives them their shape and their documentation.

mod calls;
mod corpus;
mod errors;
mod forest;
mod grammar;
mod parser;
mod testing;
mod tools;
mod treebanks;
mod words;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::corpus::{report_file, report_sentences};
    #[pymodule_export]
    use super::forest::{Forest, Tree, Trees};
    #[pymodule_export]
    use super::grammar::{Grammar, check, check_source};
    #[pymodule_export]
    use super::parser::Forests;
    #[pymodule_export]
    use super::testing::{diff, run_suite, run_tests};
    #[pymodule_export]
    use super::tools::{format_source, import_nltk, import_tdl};
    #[pymodule_export]
    use super::treebanks::Treebank;
    #[pymodule_export]
    use super::words::{forms, lookup};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line, and gives its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| std::panic::catch_unwind(|| crate::command::run(arguments)).unwrap_or(101))
    }
}
