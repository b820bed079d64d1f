//! Suites, snapshots and the comparison of grammars.

use std::path::PathBuf;

use gidlp::{Suite, SuiteReport, TestResult, Tester};
use pyo3::prelude::*;

use super::calls::run;
use super::errors::{Rendered, of_file, rendered};
use super::grammar::{Grammar, levels};
use super::parser::Settings;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    settings: Settings,
    threads: usize,
    coverage: bool,
    deny: Vec<String>,
    allow: Vec<String>,
}

impl Options {
    fn tester(&self) -> PyResult<Tester> {
        let Settings { strategy, exact, max_edges, timeout, .. } = self.settings;
        let tester = Tester::new().strategy(strategy).exact(exact).timeout(timeout);
        let tester = max_edges.into_iter().fold(tester, Tester::max_edges).threads(self.threads);
        Ok(tester.coverage(self.coverage).levels(levels(&self.deny, &self.allow)?))
    }
}

#[derive(IntoPyObject)]
pub struct Outcome {
    name: String,
    file: String,
    line: Option<usize>,
    verdict: String,
    diagnostics: Vec<Rendered>,
    details: String,
}

#[derive(IntoPyObject)]
pub struct Report {
    passed: bool,
    results: Vec<Outcome>,
    warnings: Vec<Rendered>,
    coverage: Option<String>,
    junit: String,
}

fn outcome(test: &TestResult) -> Outcome {
    Outcome {
        name: test.name().to_owned(),
        file: test.file().to_owned(),
        line: test.line(),
        verdict: format!("{:?}", test.verdict()).to_lowercase(),
        diagnostics: rendered(test.diagnostic().into_iter().chain(test.reasons())),
        details: test.details().to_owned(),
    }
}

fn report(all: &gidlp::TestReport) -> Report {
    let suites = all.suites().iter();
    let coverage = suites.clone().filter_map(SuiteReport::coverage).map(ToString::to_string);
    Report {
        passed: all.has_passed(),
        results: suites.clone().flat_map(SuiteReport::tests).map(outcome).collect(),
        warnings: rendered(suites.flat_map(SuiteReport::diagnostics).chain(all.diagnostics())),
        coverage: coverage.reduce(|all, next| all + &next),
        junit: all.to_junit(),
    }
}

#[pyfunction]
pub fn run_tests(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    update: bool,
    snapshots: Option<PathBuf>,
    options: Options,
) -> PyResult<Report> {
    let tester = snapshots.into_iter().fold(options.tester()?.update(update), Tester::snapshots);
    run(py, || tester.run(&paths, |_| {}).map(|all| report(&all)))?.map_err(of_file)
}

/// Without a `text`, the file is read.
fn suite(py: Python<'_>, path: PathBuf, text: Option<&str>) -> PyResult<Suite> {
    let read = || match text {
        Some(text) => Ok(Suite::from_source(&path.to_string_lossy(), text)),
        None => Suite::from_file(&path),
    };
    run(py, read)?.map_err(of_file)
}

#[pyfunction]
pub fn run_suite(
    py: Python<'_>,
    grammar: &Grammar,
    path: PathBuf,
    text: Option<&str>,
    options: Options,
) -> PyResult<Report> {
    let (tester, suite) = (options.tester()?, suite(py, path, text)?);
    run(py, || report(&tester.run_suite(grammar.inner(), &suite).into()))
}

#[pyfunction]
pub fn diff(py: Python<'_>, old: &Grammar, new: &Grammar) -> PyResult<String> {
    run(py, || old.inner().diff(new.inner()).to_string())
}
