//! A compiler and parser for Generalized ID/LP grammars (Daniels 2005), which describe free word
//! order and discontinuous constituents directly.
//!
//! # Compiling and parsing
//!
//! A [`Grammar`] comes from a file or a string. It parses a sentence into a [`Forest`], which has
//! the exact [`Count`] and gives out each [`Tree`] when it is asked for.
//!
//! ```
//! let grammar = gidlp::Grammar::from_source(
//!     "particles",
//!     r#"
//!     start(vp) : [v < _]
//!     vp -> verb, np
//!     verb -> v, prt
//!     v -> "wake"
//!     prt -> "up"
//!     np -> "Kim"
//!     "#,
//! )?;
//! assert!(grammar.parse("up wake Kim")?.count().is_zero());
//!
//! let forest = grammar.parse("wake Kim up")?;
//! assert_eq!(forest.count().to_u64(), Some(1));
//! let tree = forest.try_trees().next().unwrap()?;
//! assert_eq!(tree.to_string(), "(vp (verb (v 0=wake) (prt 2=up)) (np 1=Kim))");
//!
//! let verb = tree.root().children().next().unwrap();
//! assert_eq!(verb.name(), "verb");
//! assert_eq!(verb.words().collect::<Vec<_>>(), [(0, "wake"), (2, "up")]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For many sentences, another [`Strategy`] or other limits, keep a [`Parser`] on each thread.
//!
//! # Mistakes
//!
//! A grammar with errors gives a [`CompileError`] that has them all. [`check`] finds the warnings too.
//!
//! ```
//! let error = gidlp::Grammar::from_source("toy", "start(s)\ns -> np vp").unwrap_err();
//! let first = &error.diagnostics()[0];
//! assert_eq!((first.code(), first.line()), ("missing-comma", 2));
//! ```
//!
//! # Snapshots
//!
//! [`Grammar::compiled_text`] changes only if the grammar's content does, so it suits [insta].
//!
//! ```
//! let source = "start(s)\na < b\ns -> b, a\na -> 'x'\nb -> 'y'";
//! let grammar = gidlp::Grammar::from_source("toy", source)?;
//! insta::assert_snapshot!(grammar.compiled_text(), @r#"
//! start(s) : [a < b]  # reaches a, b, s
//!
//! s -> b_1, a_2  # yield 2
//!
//! a -> "x"
//! b -> "y"
//! "#);
//! # Ok::<(), gidlp::CompileError>(())
//! ```
//!
//! The default feature `cli` builds the `gidlp` command, and adds nothing to this interface.
//!
//! [insta]: https://insta.rs

mod api;
mod base;
mod compile;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod grammar;
mod parse;
mod render;
mod tools;

pub use api::batch::Forests;
pub use api::choices::{Alternative, Choice};
pub use api::codes::{Code, UnknownCode, sarif};
pub use api::compiler::{Compiler, check};
pub use api::corpus::Reporter;
pub use api::corpus::report::{
    Cause, CauseExample, CorpusReport, CorpusSentence, LengthCoverage, UnknownWord,
};
pub use api::diff::{Diff, SentenceChange};
pub use api::editor::{Completion, Hover, RenameError, Workspace};
pub use api::errors::{CompileError, ParseError};
pub use api::files::{FileError, find_files, main_files, replace_file};
pub use api::forest::{Forest, Stats, TreeTooLarge, Trees};
pub use api::fragments::Fragments;
pub use api::generator::{Ending, Generator};
pub use api::grammar::Grammar;
pub use api::input::{InputError, InputFormat, Sentences};
pub use api::levels::Levels;
pub use api::lookup::{Lookup, Paradigm, Piece, Reading};
pub use api::meaning::{Meaning, MeaningError};
pub use api::output::{Document, Format, OutputError, OutputOptions};
pub use api::parser::Parser;
pub use api::repair::RepairedFile;
pub use api::score::figures::{PhraseScore, Score};
pub use api::score::{ScoredSentence, Scorer};
pub use api::sentence::{Sentence, Words};
pub use api::source::{Imported, Source};
pub use api::testing::Tester;
pub use api::testing::report::{
    Coverage, SnapshotStatus, SuiteReport, TestEvent, TestReport, TestResult, Verdict,
};
pub use api::testing::suite::Suite;
pub use api::tree::Tree;
pub use api::treebank::{GoldSentence, LearnError, Learned, Learner, Treebank, TreebankError};
pub use api::weight::{BrokenPreference, format_weight};
pub use api::why::Explanation;
pub use base::diagnostic::place::{Fix, Place};
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::interrupt::interruptible;
pub use base::printable::printable;
pub use parse::chart::Strategy;
pub use parse::forest::Count;
pub use parse::tree::Node;
pub use tools::editor::completion::CompletionKind;
pub use tools::editor::highlight::{Highlight, highlight};
pub use tools::editor::outline::{OutlineItem, OutlineKind};
