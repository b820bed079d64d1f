//! A grammar for the commands that need one without errors.

use std::error::Error;
use std::io;
use std::path::Path;

use super::{CommandFailure, Console};
use gidlp::{Compiler, Grammar};

#[derive(Debug, clap::Args)]
pub(crate) struct OverrideArgs {
    /// Parse this category in place of the grammar's start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// Allow a node at most this many gaps, whatever the grammar says
    #[arg(long, value_name = "N")]
    max_gaps: Option<u32>,
}

impl OverrideArgs {
    pub fn compiler(&self) -> Compiler {
        overriding(self.start.as_deref(), self.max_gaps)
    }
}

/// A compiler that applies `--start` and `--max-gaps`.
pub(crate) fn overriding(start: Option<&str>, max_gaps: Option<u32>) -> Compiler {
    let compiler = max_gaps.into_iter().fold(Compiler::new(), Compiler::max_gaps);
    start.into_iter().fold(compiler, |compiler, start| compiler.start_from("--start", start))
}

/// Compiles the file, or prints its errors. Warnings are left to `check`.
pub(crate) fn load(
    path: &Path,
    compiler: &Compiler,
    console: &Console,
) -> Result<Grammar, CommandFailure> {
    compiler.compile(path).map_err(|error| {
        if let Some(cause) = error.source().and_then(|cause| cause.downcast_ref::<io::Error>()) {
            return CommandFailure::file("read", path, cause);
        }
        console.diagnostics(error.diagnostics());
        let path = path.display();
        CommandFailure::Message(match error.diagnostics() {
            [only] if only.code() == "undefined-category" => {
                format!("{path} has no such start category")
            }
            [_] => format!("cannot use {path}: it has an error"),
            errors => format!("cannot use {path}: it has {} errors", errors.len()),
        })
    })
}
