//! The files that a command line names.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{CommandFailure, Console};
use gidlp::{Severity, Source, find_files, replace_file};

/// The `.gidlp` files that `paths` name or hold. A suite that was named among them is left out.
pub(crate) fn grammars(
    paths: &[PathBuf],
    console: &Console,
) -> Result<Vec<PathBuf>, CommandFailure> {
    let mut found = find_files(paths, "gidlp")?;
    for suite in found.extract_if(.., |path| is_suite(path)) {
        let message =
            format!("{} is a suite and not a grammar; `gidlp test` runs it", suite.display());
        console.say(Severity::Warning, &message);
    }
    Ok(found)
}

pub(crate) fn is_suite(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "test")
}

/// A path that is the same however the file is reached.
pub(crate) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The file at `path`, or stdin if that is `-`.
pub(crate) fn read(path: &Path) -> Result<Source, CommandFailure> {
    let (name, source) = match path == "-" {
        true => (Path::new("<stdin>"), Source::from_reader("<stdin>", io::stdin())),
        false => (path, Source::from_file(path)),
    };
    source.map_err(|error| CommandFailure::file("read", name, &error))
}

/// Gives a file new content, and makes the folders that are missing.
pub(crate) fn create(path: &Path, content: &[u8]) -> Result<(), CommandFailure> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| CommandFailure::file("make", folder, &error))?;
    Ok(replace_file(path, content)?)
}
