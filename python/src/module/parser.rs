//! Parsing one sentence, or many.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use gidlp::{ParseError, Parser, Sentence, Strategy};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::calls::{lock, named, run};
use super::errors::stopped;
use super::forest::Forest;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    #[pyo3(from_py_with = strategy)]
    pub strategy: Strategy,
    pub exact: bool,
    pub max_edges: Option<u64>,
    #[pyo3(from_py_with = timeout)]
    pub timeout: Duration,
    trace: bool,
    count_only: bool,
    prune: bool,
}

fn strategy(name: &Bound<'_, PyAny>) -> PyResult<Strategy> {
    named("strategy", &name.extract::<String>()?)
}

fn timeout(seconds: &Bound<'_, PyAny>) -> PyResult<Duration> {
    let seconds = seconds.extract::<Option<f64>>()?;
    Ok(seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()).unwrap_or(Duration::MAX))
}

impl Settings {
    pub fn apply<'g>(&self, parser: Parser<'g>) -> Parser<'g> {
        let max_edges = self.max_edges.unwrap_or(Parser::DEFAULT_MAX_EDGES);
        let parser = parser.count_only(self.count_only).prune(self.prune);
        parser.strategy(self.strategy).max_edges(max_edges).timeout(self.timeout).trace(self.trace)
    }
}

pub fn sentence(given: &Bound<'_, PyAny>, exact: bool) -> PyResult<Sentence> {
    let wrong = || {
        PyTypeError::new_err("a sentence is a string, or a list of words or of (word, tag) pairs")
    };
    let sentence = if given.is_instance_of::<PyString>() {
        Sentence::new(given.extract::<String>()?)
    } else if let Ok(words) = given.extract::<Vec<String>>() {
        Sentence::from_tokens(words)
    } else {
        let pairs = given.extract::<Vec<Vec<String>>>().map_err(|_| wrong())?;
        let pair =
            |pair: Vec<String>| <[String; 2]>::try_from(pair).map(Into::into).map_err(|_| wrong());
        Sentence::tagged(pairs.into_iter().map(pair).collect::<PyResult<Vec<(String, String)>>>()?)
    };
    Ok(sentence.exact(exact))
}

/// A grammar with its idle parsers, which keep what they have learned of it.
pub struct Parsers {
    pub grammar: gidlp::Grammar,
    idle: Mutex<Vec<Parser<'static>>>,
}

impl Parsers {
    pub fn new(grammar: gidlp::Grammar) -> Self {
        Self { grammar, idle: Mutex::default() }
    }

    /// Runs `job` with an idle parser, or with a new one. The list of parsers is locked only while
    /// the GIL is held, so a forked process never finds it locked.
    pub fn lend<T: Send>(
        &self,
        py: Python<'_>,
        settings: &Settings,
        job: impl FnOnce(&mut Parser<'static>) -> T + Send,
    ) -> PyResult<T> {
        let idle = lock(&self.idle).pop();
        let (parser, result) = run(py, || {
            let mut parser =
                settings.apply(idle.unwrap_or_else(|| self.grammar.parser().into_owned()));
            let result = job(&mut parser);
            (parser, result)
        })?;
        lock(&self.idle).push(parser);
        Ok(result)
    }

    pub fn parse(
        self: &Arc<Self>,
        py: Python<'_>,
        given: &Bound<'_, PyAny>,
        settings: &Settings,
    ) -> PyResult<Forest> {
        let sentence = sentence(given, settings.exact)?;
        self.wrap(py, self.lend(py, settings, |parser| parser.parse_sentence(&sentence))?)
    }

    pub fn recycle(&self, forest: gidlp::Forest<'_>) {
        if let Some(parser) = lock(&self.idle).last_mut() {
            parser.recycle(forest);
        }
    }

    fn wrap(
        self: &Arc<Self>,
        py: Python<'_>,
        parsed: Result<gidlp::Forest<'static>, ParseError>,
    ) -> PyResult<Forest> {
        match parsed {
            Ok(forest) => Ok(Forest::new(forest, Arc::clone(self))),
            Err(error) => {
                Err(stopped(py, error.diagnostic(), Some(error.words().sentence().text())))
            }
        }
    }
}

type Parsed = Box<dyn Iterator<Item = Result<gidlp::Forest<'static>, ParseError>> + Send>;

#[pyclass(module = "gidlp._native")]
pub struct Forests {
    parsers: Arc<Parsers>,
    parsed: Mutex<Option<Parsed>>,
    /// The exception that the iterable of sentences has raised. It is raised again after the
    /// forests of the earlier sentences, or at once if it is Ctrl-C.
    raised: Arc<Mutex<Option<PyErr>>>,
}

impl Forests {
    pub fn new(
        parsers: &Arc<Parsers>,
        sentences: Py<PyAny>,
        settings: &Settings,
        threads: usize,
    ) -> Self {
        let raised = Arc::<Mutex<Option<PyErr>>>::default();
        let (keep, exact) = (Arc::clone(&raised), settings.exact);
        let next = move |py: Python<'_>| {
            let next = sentences.bind(py).try_iter()?.next();
            next.map(|given| sentence(&given?, exact)).transpose()
        };
        let sentences = std::iter::from_fn(move || {
            Python::try_attach(&next)?.unwrap_or_else(|error| lock(&keep).replace(error).and(None))
        });
        let parsed = settings.apply(parsers.grammar.parser()).parse_many(sentences, threads);
        Self { parsers: Arc::clone(parsers), parsed: Mutex::new(Some(Box::new(parsed))), raised }
    }
}

#[pymethods]
impl Forests {
    /// The next forest. It may be called again after a `ParseError`.
    fn advance(&mut self, py: Python<'_>) -> PyResult<Option<Forest>> {
        let Some(mut parsed) = lock(&self.parsed).take() else { return Ok(None) };
        let next = run(py, || parsed.next())?;
        let is_urgent = |error: &mut PyErr| !error.is_instance_of::<PyException>(py);
        let raised = lock(&self.raised).take_if(|error| next.is_none() || is_urgent(error));
        raised.map_or(Ok(()), Err)?;
        *lock(&self.parsed) = Some(parsed);
        next.map(|next| self.parsers.wrap(py, next)).transpose()
    }
}
