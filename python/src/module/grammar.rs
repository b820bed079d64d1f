//! Compiling, checking and generating.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gidlp::{Code, CompileError, Compiler, Ending, Generator, Levels, Sentence};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::calls::run;
use super::errors::{Rendered, rendered, stopped, uncompiled, unreadable};
use super::forest::Forest;
use super::parser::{Forests, Parsers, Settings, sentence};

#[pyclass(frozen, module = "gidlp._native")]
pub struct Grammar(pub Arc<Parsers>);

fn compiler(start: Option<&str>, max_gaps: Option<u32>) -> Compiler {
    let compiler = start.into_iter().fold(Compiler::new(), Compiler::start);
    max_gaps.into_iter().fold(compiler, Compiler::max_gaps)
}

impl Grammar {
    fn compile(
        py: Python<'_>,
        path: &Path,
        job: impl FnOnce() -> Result<gidlp::Grammar, CompileError> + Send,
    ) -> PyResult<Self> {
        let grammar = run(py, job)?.map_err(|error| uncompiled(py, &error, path))?;
        Ok(Self(Arc::new(Parsers::new(grammar))))
    }

    pub fn inner(&self) -> &gidlp::Grammar {
        &self.0.grammar
    }
}

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        start: Option<&str>,
        max_gaps: Option<u32>,
    ) -> PyResult<Self> {
        Self::compile(py, &path, || compiler(start, max_gaps).compile(&path))
    }

    #[staticmethod]
    fn from_source(
        py: Python<'_>,
        name: &str,
        text: &str,
        start: Option<&str>,
        max_gaps: Option<u32>,
    ) -> PyResult<Self> {
        Self::compile(py, name.as_ref(), || compiler(start, max_gaps).compile_source(name, text))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        Self::compile(py, "the pickle of a grammar".as_ref(), || gidlp::Grammar::from_bytes(data))
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        run(py, || self.inner().to_bytes())
    }

    fn name(&self) -> &str {
        self.inner().name()
    }

    fn check(
        &self,
        py: Python<'_>,
        deny: Vec<String>,
        allow: Vec<String>,
    ) -> PyResult<Vec<Rendered>> {
        let levels = levels(&deny, &allow)?;
        run(py, || rendered(&levels.apply(self.inner().warnings())))
    }

    fn compiled_text(&self, py: Python<'_>) -> PyResult<String> {
        run(py, || self.inner().compiled_text())
    }

    fn compiled_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut json = Vec::new();
        run(py, || self.inner().write_compiled_json(&mut json))??;
        Ok(json)
    }

    fn parse(
        &self,
        py: Python<'_>,
        sentence: &Bound<'_, PyAny>,
        settings: Settings,
    ) -> PyResult<Forest> {
        self.0.parse(py, sentence, &settings)
    }

    fn parse_many(&self, sentences: Py<PyAny>, settings: Settings, threads: usize) -> Forests {
        Forests::new(&self.0, sentences, &settings, threads)
    }

    /// The sentences, each with its weight if they are orders, and what was left out.
    fn generate(
        &self,
        py: Python<'_>,
        wanted: Wanted,
    ) -> PyResult<(Vec<Weighted>, Option<String>)> {
        let Wanted { orders, limit, max_words, seed, max_edges, using } = wanted;
        let generator = max_words.into_iter().fold(self.inner().generator(), Generator::max_words);
        let generator = seed.into_iter().fold(generator, Generator::seed);
        let generator = max_edges.into_iter().fold(generator, Generator::max_edges);
        let generator = match using {
            Some((file, line)) => generator.using(file, line),
            None => Ok(generator),
        };
        let generator =
            generator.map_err(|error| PyValueError::new_err(error.message().to_owned()))?;
        let mut sentences = Vec::new();
        let mut keep = |words: &[&str], log_weight| {
            sentences.push((words.join(" "), log_weight));
            match limit.is_some_and(|limit| sentences.len() >= limit) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let ending = run(py, || match orders {
            _ if limit == Some(0) => Ok(Ending::Enough),
            Some(words) => generator.weighted_orders(&self.inner().parser().read(&words), keep),
            None => generator.sentences(|words| keep(words, 0.0)),
        })?;
        let left_out = match ending.map_err(|limit| stopped(py, &limit, None))? {
            Ending::GaveUp(words) => {
                Some(format!("found nothing more of up to {words} words; max_words looks further"))
            }
            Ending::LongWordsLeftOut(pieces) => {
                Some(format!("words of more than {pieces} pieces were left out"))
            }
            _ => None,
        };
        Ok((sentences, left_out))
    }
}

/// A sentence, and the logarithm of a weight.
type Weighted = (String, f64);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Wanted {
    #[pyo3(from_py_with = words_to_order)]
    orders: Option<Sentence>,
    limit: Option<usize>,
    max_words: Option<usize>,
    seed: Option<u64>,
    max_edges: Option<u64>,
    using: Option<(PathBuf, usize)>,
}

fn words_to_order(given: &Bound<'_, PyAny>) -> PyResult<Option<Sentence>> {
    (!given.is_none()).then(|| sentence(given, false)).transpose()
}

pub fn levels(deny: &[String], allow: &[String]) -> PyResult<Levels> {
    for name in deny.iter().chain(allow).filter(|name| *name != "warnings") {
        name.parse::<Code>()
            .map_err(|error| PyValueError::new_err(format!("'{name}': {error}")))?;
    }
    let levels = deny.iter().fold(Levels::new(), |levels, code| levels.deny(code));
    Ok(allow.iter().fold(levels, |levels, code| levels.allow(code)))
}

#[pyfunction]
pub fn check(
    py: Python<'_>,
    path: PathBuf,
    deny: Vec<String>,
    allow: Vec<String>,
) -> PyResult<Vec<Rendered>> {
    let compiler = Compiler::new().levels(levels(&deny, &allow)?);
    let files = run(py, || gidlp::find_files(&[&path], "gidlp").map(|it| gidlp::main_files(&it)))?;
    let files = files.map_err(super::errors::of_file)?;
    if files.is_empty() {
        return Err(PyValueError::new_err(format!(
            "there is no .gidlp file in {}",
            path.display()
        )));
    }
    let mut found = Vec::new();
    for file in files {
        let checked = run(py, || compiler.check(&file).map(|found| rendered(&found)))?;
        found.extend(checked.map_err(|error| unreadable(&error, &file))?);
    }
    Ok(found)
}

#[pyfunction]
pub fn check_source(
    py: Python<'_>,
    name: &str,
    text: &str,
    deny: Vec<String>,
    allow: Vec<String>,
) -> PyResult<Vec<Rendered>> {
    let compiler = Compiler::new().levels(levels(&deny, &allow)?);
    run(py, || rendered(&compiler.check_source(name, text)))
}
