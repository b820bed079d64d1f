//! The library's errors and diagnostics, as the classes of `gidlp._errors`.

use std::error::Error;
use std::io;
use std::path::Path;

use gidlp::{CompileError, Diagnostic, FileError};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

/// A diagnostic as JSON, and as it is shown to people.
pub type Rendered = (String, String);

pub fn rendered<'d>(diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> Vec<Rendered> {
    diagnostics.into_iter().map(|it| (it.to_json(), it.to_human(false))).collect()
}

/// The exception that `gidlp._errors.NAME(*arguments)` makes.
pub fn raise<'py>(py: Python<'py>, name: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made = py.import("gidlp._errors").and_then(|errors| errors.getattr(name)?.call1(arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}

pub fn limit(py: Python<'_>, error: impl Error) -> PyErr {
    raise(py, "LimitError", (error.to_string(),))
}

pub fn stopped(py: Python<'_>, diagnostic: &Diagnostic, sentence: Option<&str>) -> PyErr {
    raise(py, "parse_error", (rendered([diagnostic]).pop(), sentence))
}

pub fn uncompiled(py: Python<'_>, error: &CompileError, path: &Path) -> PyErr {
    match error.source().and_then(|cause| cause.downcast_ref()) {
        Some(cause) => unreadable(cause, path),
        None => raise(py, "compile_error", (rendered(error.diagnostics()),)),
    }
}

/// The `OSError` that `open` would raise.
pub fn unreadable(cause: &io::Error, path: &Path) -> PyErr {
    let reason = cause.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default();
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => {
            PyOSError::new_err((number, reason.to_owned(), path.as_os_str().to_owned()))
        }
        None => {
            io::Error::new(cause.kind(), format!("cannot read {}: {reason}", path.display())).into()
        }
    }
}

pub fn of_file(error: FileError) -> PyErr {
    io::Error::new(error.kind(), error.to_string()).into()
}
