//! What `learn` and `score` share: reading a treebank, and showing progress.

use std::error::Error;
use std::io;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::{CommandFailure, Console};
use gidlp::{Severity, Treebank};

/// The treebank in a file, or for `-` on stdin.
pub(crate) fn read(path: &Path, console: &Console) -> Result<Treebank, CommandFailure> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { Path::new("<stdin>") } else { path };
    let read = match is_stdin {
        true => Treebank::from_reader(&name.to_string_lossy(), io::stdin().lock()),
        false => Treebank::from_file(path),
    };
    let treebank =
        read.map_err(|error| match error.source().and_then(|cause| cause.downcast_ref()) {
            Some(cause) => CommandFailure::file("read", name, cause),
            None => CommandFailure::Message(error.to_string()),
        })?;
    if treebank.is_legacy() {
        let note = "is not Unicode, and was read as Windows-1252, which includes Latin-1";
        console.say(Severity::Note, &format!("{} {note}", name.display()));
    }
    Ok(treebank)
}

/// Runs `job` under a bar, which it tells how many `units` are done, and of how many.
pub(crate) fn with_progress<T>(
    units: &str,
    console: &Console,
    job: impl FnOnce(&dyn Fn(usize, usize)) -> T,
) -> T {
    let bar =
        if console.shows_progress() { ProgressBar::no_length() } else { ProgressBar::hidden() };
    if let Ok(style) = ProgressStyle::with_template(&format!("{{bar:40}} {{pos}}/{{len}} {units}"))
    {
        bar.set_style(style);
    }
    let result = job(&|done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    result
}
