//! The integration tests, as one binary so that it is linked once.

mod check;
mod command_line;
mod conllu;
mod corpus;
mod counts;
mod editor;
mod fmt;
mod generate;
mod grammars;
mod growth;
mod hpsg;
mod import;
mod input;
#[cfg(target_os = "linux")]
mod limits;
mod lsp_client;
#[cfg(unix)]
mod manual;
mod meanings;
mod mistakes;
mod oracle;
mod parse;
mod second;
mod snapshots;
mod sounds;
mod suites;
mod support;
#[path = "../../src/base/testing.rs"]
mod testing;
mod treebanks;
mod trees;
mod weights;
mod why;
mod words;
