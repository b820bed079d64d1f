//! Forests and trees.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use gidlp::{Document, Format, MeaningError, OutputOptions};
use pyo3::prelude::*;

use super::calls::{lock, named, run};
use super::errors::{Rendered, limit, rendered, stopped};
use super::parser::Parsers;
use super::words::{Located, located};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Style {
    format: String,
    domains: bool,
    meanings: bool,
    show: Option<Vec<String>>,
    pieces: bool,
    preterminals: bool,
    color: bool,
    width: Option<usize>,
}

impl Style {
    fn read(&self) -> PyResult<(Format, OutputOptions)> {
        let options =
            OutputOptions::new().domains(self.domains).meanings(self.meanings).color(self.color);
        let options = options.pieces(self.pieces).preterminals(self.preterminals);
        let options = self.show.iter().fold(options, OutputOptions::show);
        let options = self.width.into_iter().fold(options, OutputOptions::width);
        Ok((named("format", &self.format)?, options))
    }
}

/// Its question, its words, its alternatives, and how it is shown.
type Choice =
    (String, Vec<usize>, Vec<(String, Option<Located>, Option<f64>, Option<f64>)>, String);

#[pyclass(frozen, module = "gidlp._native")]
pub struct Forest {
    /// This is `None` only during `drop`, which hands the forest's memory back to a parser.
    forest: Option<gidlp::Forest<'static>>,
    parsers: Arc<Parsers>,
}

impl Forest {
    pub fn new(forest: gidlp::Forest<'static>, parsers: Arc<Parsers>) -> Self {
        Self { forest: Some(forest), parsers }
    }

    fn inner(&self) -> &gidlp::Forest<'static> {
        self.forest.as_ref().expect("it has not been dropped")
    }
}

impl Drop for Forest {
    fn drop(&mut self) {
        self.forest.take().into_iter().for_each(|forest| self.parsers.recycle(forest));
    }
}

#[pymethods]
impl Forest {
    fn count(&self) -> String {
        self.inner().count().to_string()
    }

    fn sentence(&self) -> &str {
        self.inner().words().sentence().text()
    }

    fn words(&self) -> Vec<&str> {
        self.inner().words().iter().collect()
    }

    fn unknown_words(&self) -> Vec<&str> {
        self.inner().words().unknown().collect()
    }

    fn changes(&self) -> Vec<String> {
        self.inner().words().changes().collect()
    }

    fn stats(&self) -> BTreeMap<&'static str, u64> {
        let stats = self.inner().stats();
        BTreeMap::from([
            ("active_edges", stats.active_edges()),
            ("passive_edges", stats.passive_edges()),
            ("attempts", stats.attempts()),
        ])
    }

    fn trace(&self) -> Vec<String> {
        self.inner().trace().to_vec()
    }

    fn is_pruned(&self) -> bool {
        self.inner().is_pruned()
    }

    fn fragments(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        let found = run(py, || self.inner().fragments().map(|it| Ok(Tree(it?.tree().clone()))))?;
        found.transpose().map_err(|limit| stopped(py, &limit, Some(self.sentence())))
    }

    fn trees(&self, py: Python<'_>) -> PyResult<Trees> {
        Ok(Trees(Mutex::new(Some(run(py, || self.inner().try_trees())?))))
    }

    fn why(&self, py: Python<'_>) -> PyResult<Option<(Vec<Rendered>, Vec<usize>)>> {
        run(py, || {
            self.inner().why().map(|why| (rendered(why.diagnostics()), why.words().to_vec()))
        })
    }

    fn meanings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let meanings = || {
            let found = self
                .inner()
                .meanings()
                .filter(|it| it.as_ref().err().is_none_or(MeaningError::is_limit));
            found.map(|meaning| Ok(meaning?.to_string())).collect::<Result<_, MeaningError>>()
        };
        run(py, meanings)?.map_err(|error| limit(py, error))
    }

    fn choices(&self, py: Python<'_>) -> PyResult<Vec<Choice>> {
        let alternative = |it: &gidlp::Alternative| {
            (it.text().to_owned(), it.place().map(located), it.share(), it.weight_share())
        };
        let choice = |it: &gidlp::Choice| {
            let alternatives = it.alternatives().iter().map(alternative).collect();
            (it.question().to_owned(), it.words().to_vec(), alternatives, it.to_string())
        };
        run(py, || self.inner().choices().iter().map(choice).collect())
    }

    fn render(&self, py: Python<'_>, style: Style, max_trees: usize) -> PyResult<String> {
        let (format, options) = style.read()?;
        if format == Format::Json {
            let mut json = Vec::new();
            let written =
                run(py, || self.inner().write_json(&mut json, &options.max_trees(max_trees)))?;
            written.map_err(|error| limit(py, error))?;
            return Ok(String::from_utf8_lossy(&json).into_owned());
        }
        let (mut document, trees) = (Document::new(format, &options), self.trees(py)?);
        let mut text = document.begin().to_owned();
        // A reader of CoNLL-U would take a second tree for another sentence, so only one is written.
        let max_trees = if format == Format::Conllu { max_trees.min(1) } else { max_trees };
        for _ in 0..max_trees {
            py.check_signals()?;
            let Some(Tree(tree)) = trees.advance(py)? else { break };
            if let Some(heading) = tree.heading().filter(|_| format == Format::Tree) {
                text += &format!("{}{heading}\n", if text.is_empty() { "" } else { "\n" });
            }
            text += &run(py, || document.add(&tree, 1))?.map_err(|error| limit(py, error))?;
        }
        Ok(text + &document.end())
    }
}

#[pyclass(frozen, module = "gidlp._native")]
pub struct Trees(Mutex<Option<gidlp::Trees>>);

#[pymethods]
impl Trees {
    fn advance(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        let Some(mut trees) = lock(&self.0).take() else { return Ok(None) };
        let next = run(py, || trees.next())?;
        *lock(&self.0) = Some(trees);
        next.map(|tree| tree.map(Tree).map_err(|error| limit(py, error))).transpose()
    }
}

#[pyclass(frozen, module = "gidlp._native")]
pub struct Tree(pub gidlp::Tree);

#[pymethods]
impl Tree {
    fn words(&self) -> Vec<&str> {
        self.0.root().words().map(|(_, word)| word).collect()
    }

    fn log_weight(&self) -> f64 {
        self.0.log_weight()
    }

    /// Each as its text, its factor, its place and the positions of its sides.
    fn broken_preferences(&self) -> Vec<(String, f64, Located, Vec<Vec<usize>>)> {
        let preferences = self.0.broken_preferences().map(|it| {
            let sides = it.sides().into_iter().map(<[usize]>::to_vec).collect();
            (it.to_string(), it.factor(), located(&it.place()), sides)
        });
        preferences.collect()
    }

    /// Its meaning, or else why it has none.
    fn meaning(&self, py: Python<'_>) -> PyResult<(Option<String>, Vec<Rendered>)> {
        match run(py, || self.0.meaning().map(|meaning| meaning.to_string()))? {
            Ok(meaning) => Ok((Some(meaning), Vec::new())),
            Err(error) if error.is_limit() => Err(limit(py, error)),
            Err(error) => Ok((None, rendered([error.diagnostic()]))),
        }
    }

    fn domains(&self, py: Python<'_>) -> PyResult<Self> {
        run(py, || Self(self.0.domains()))
    }

    fn render(&self, py: Python<'_>, style: Style) -> PyResult<String> {
        let (format, options) = style.read()?;
        run(py, || self.0.render(format, &options))?.map_err(|error| limit(py, error))
    }
}
