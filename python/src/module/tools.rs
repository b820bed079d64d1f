//! Formatting and importing, which need no compiled grammar.

use std::path::PathBuf;

use gidlp::Source;
use pyo3::prelude::*;

use super::calls::run;
use super::errors::{Rendered, rendered, uncompiled, unreadable};

#[pyfunction]
pub fn format_source(py: Python<'_>, name: &str, text: &str) -> PyResult<String> {
    let formatted = run(py, || Source::new(name, text).format())?;
    Ok(formatted.map_err(|error| uncompiled(py, &error, name.as_ref()))?.text().to_owned())
}

/// Without a `text`, the file is read.
#[pyfunction]
pub fn import_nltk(
    py: Python<'_>,
    path: PathBuf,
    text: Option<&str>,
    lossy: bool,
) -> PyResult<(String, Vec<Rendered>)> {
    let source = match text {
        Some(text) => Source::new(&path.to_string_lossy(), text),
        None => run(py, || Source::from_file(&path))?.map_err(|error| unreadable(&error, &path))?,
    };
    let imported = run(py, || source.import_nltk(lossy))?;
    let imported = imported.map_err(|error| uncompiled(py, &error, &path))?;
    Ok((imported.text().to_owned(), rendered(imported.warnings())))
}

#[pyfunction]
pub fn import_tdl(py: Python<'_>, path: PathBuf, lossy: bool) -> PyResult<(String, Vec<Rendered>)> {
    let source =
        run(py, || Source::from_file(&path))?.map_err(|error| unreadable(&error, &path))?;
    let imported = run(py, || source.import_tdl(lossy))?;
    let imported = imported.map_err(|error| uncompiled(py, &error, &path))?;
    Ok((imported.text().to_owned(), rendered(imported.warnings())))
}
