//! `gidlp._native`: the library and the command, for the Python package beside it.

#![cfg(feature = "module")]

// A wheel holds either a module or a binary, so the module holds the command.
#[path = "../../src/bin/gidlp/main.rs"]
#[expect(dead_code, reason = "Python calls `run` in place of `main`")]
mod command;
mod module;

// The command's files take its root for that of the crate.
use command::*;
