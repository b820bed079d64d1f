//! A report on a corpus.

use std::error::Error;
use std::fs::File;
use std::path::PathBuf;

use gidlp::{Reporter, Sentence};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::calls::{named, run_watched};
use super::errors::unreadable;
use super::grammar::Grammar;
use super::parser::{Settings, sentence};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wanted {
    settings: Settings,
    input_format: String,
    tags: bool,
    features: bool,
    multiword: bool,
    explain: Option<usize>,
    threads: usize,
    progress: Option<Py<PyAny>>,
}

/// The report as JSON, and as it is shown to people.
type Rendered = (String, String);

/// Reports on `sentences` up to the first error, which is then raised.
fn report(
    py: Python<'_>,
    grammar: &Grammar,
    wanted: Wanted,
    sentences: impl Iterator<Item = PyResult<Sentence>> + Send,
) -> PyResult<Rendered> {
    let Wanted { settings, explain, threads, progress, .. } = wanted;
    let reporter = explain.into_iter().fold(Reporter::new().threads(threads), Reporter::explain);
    run_watched(py, progress, |watch| {
        let mut raised = None;
        let sentences = sentences.map_while(|it| it.map_err(|error| raised = Some(error)).ok());
        let parser = settings.apply(grammar.inner().parser());
        let report = reporter.report_with_progress(parser, sentences, |parsed, explained| {
            watch.report(parsed, explained)
        });
        raised.map_or_else(|| Ok((report.to_json(), report.to_string())), Err)
    })?
}

/// The report on a file, and its first line that is not Unicode, if there is one.
#[pyfunction]
pub fn report_file(
    py: Python<'_>,
    grammar: &Grammar,
    path: PathBuf,
    wanted: Wanted,
) -> PyResult<(Rendered, Option<usize>)> {
    let file = File::open(&path).map_err(|error| unreadable(&error, &path))?;
    let sentences =
        grammar.inner().read_sentences(file, named("input format", &wanted.input_format)?);
    let sentences = sentences.exact(wanted.settings.exact).tags(wanted.tags);
    let mut sentences = sentences.features(wanted.features).multiword(wanted.multiword);
    let checked = sentences.by_ref().map(|read| {
        read.map_err(|error| match error.source().and_then(|cause| cause.downcast_ref()) {
            Some(cause) => unreadable(cause, &path),
            None => PyValueError::new_err(format!("{}: {error}", path.display())),
        })
    });
    let rendered = report(py, grammar, wanted, checked)?;
    Ok((rendered, sentences.legacy_line()))
}

#[pyfunction]
pub fn report_sentences(
    py: Python<'_>,
    grammar: &Grammar,
    sentences: Py<PyAny>,
    wanted: Wanted,
) -> PyResult<Rendered> {
    let exact = wanted.settings.exact;
    let next = move |py: Python<'_>| {
        let next = sentences.bind(py).try_iter()?.next();
        next.map(|given| sentence(&given?, exact)).transpose()
    };
    report(py, grammar, wanted, std::iter::from_fn(move || Python::try_attach(&next)?.transpose()))
}
