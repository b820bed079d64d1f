//! Learning from treebanks, and scoring against them.

use std::error::Error;
use std::path::{Path, PathBuf};

use gidlp::{Learner, Scorer, TreebankError};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::calls::{run, run_watched};
use super::errors::{raise, unreadable};
use super::grammar::Grammar;
use super::parser::Settings;

#[pyclass(frozen, module = "gidlp._native")]
pub struct Treebank(gidlp::Treebank);

type TaggedWords<'t> = Vec<(&'t str, &'t str)>;

fn unusable(py: Python<'_>, error: &TreebankError) -> PyErr {
    match error.source().and_then(|cause| cause.downcast_ref()) {
        Some(cause) => unreadable(cause, Path::new(error.file())),
        None => raise(py, "TreebankError", (error.to_string(), error.file(), error.line())),
    }
}

fn out_of_range() -> PyErr {
    PyIndexError::new_err("the treebank has no sentence at this index")
}

#[pymethods]
impl Treebank {
    #[staticmethod]
    fn from_files(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        let read = || paths.iter().map(gidlp::Treebank::from_file).collect::<Result<_, _>>();
        run(py, read)?.map(Self).map_err(|error| unusable(py, &error))
    }

    #[staticmethod]
    fn from_source(py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        let read = run(py, || gidlp::Treebank::from_text(name, text))?;
        read.map(Self).map_err(|error| unusable(py, &error))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        run(py, || gidlp::Treebank::from_bytes(data))?.map(Self).map_err(|error| {
            let reason = error.source().map(ToString::to_string).unwrap_or_default();
            raise(py, "TreebankError", (format!("{error}: {reason}"),))
        })
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        run(py, || self.0.to_bytes())
    }

    /// Its tagged words, its tree and its line.
    fn sentence(&self, index: usize) -> PyResult<(TaggedWords<'_>, String, usize)> {
        let sentence = self.0.get(index).ok_or_else(out_of_range)?;
        Ok((sentence.words().collect(), sentence.to_string(), sentence.line()))
    }

    fn select(&self, py: Python<'_>, indices: Vec<usize>) -> PyResult<Self> {
        run(py, || self.0.select(indices))?.map(Self).ok_or_else(out_of_range)
    }

    fn join(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        run(py, || Self([self.0.clone(), other.0.clone()].into_iter().collect()))
    }

    fn size(&self) -> usize {
        self.0.len()
    }

    fn is_legacy(&self) -> bool {
        self.0.is_legacy()
    }

    /// The grammar's text, and how many trees were left out.
    fn learn(
        &self,
        py: Python<'_>,
        readable: bool,
        threads: usize,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(String, usize)> {
        let learner = Learner::new().readable(readable).threads(threads);
        let learned = run_watched(py, progress, |watch| {
            learner.learn_with_progress(&self.0, |done, all| watch.report(done, all))
        });
        match learned? {
            Ok(learned) => Ok((learned.text().to_owned(), learned.skipped())),
            Err(error) => Err(raise(py, "TreebankError", (error.to_string(),))),
        }
    }

    /// The score as JSON, and as it is shown to people.
    fn score(
        &self,
        py: Python<'_>,
        grammar: &Grammar,
        wanted: Wanted,
    ) -> PyResult<(String, String)> {
        let Wanted { settings, max_words, tags, features, threads, progress } = wanted;
        let scorer =
            Scorer::new().max_words(max_words).tags(tags).features(features).threads(threads);
        run_watched(py, progress, |watch| {
            let parser = settings.apply(grammar.inner().parser());
            let score =
                scorer.score_with_progress(parser, &self.0, |done, all| watch.report(done, all));
            (score.to_json(usize::MAX), score.to_string())
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Wanted {
    settings: Settings,
    max_words: usize,
    tags: bool,
    features: bool,
    threads: usize,
    progress: Option<Py<PyAny>>,
}
