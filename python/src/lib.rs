//! `gidlp._native`: the library and the command, for the Python package beside it.

#![cfg(feature = "module")]

// A wheel can hold a module or a binary, but not both. So the command is compiled into the module.
#[path = "../../src/bin/gidlp/main.rs"]
#[expect(dead_code, reason = "Python calls `run` in place of `main`")]
mod command;
mod module;

// The command's files refer to each other as `crate::...`, so its items have to be at this crate's
// root.
use command::*;
