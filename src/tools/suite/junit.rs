//! Results as JUnit XML. It has no times, so that every run gives the same file.

use std::fmt::Write;

use crate::render::xml::escape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Passed,
    Failed,
    /// The test could not be run to its end.
    Error,
}

/// The result of one sentence or snapshot.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub name: String,
    pub file: String,
    pub line: Option<usize>,
    pub verdict: Verdict,
    /// Unless it passed, what went wrong, on one line.
    pub message: String,
    /// Trees, a reason or a diff.
    pub details: String,
}

/// The tests of one grammar.
#[derive(Clone, Debug)]
pub(crate) struct Suite {
    pub name: String,
    pub tests: Vec<Test>,
}

pub(crate) fn count<'t>(tests: impl IntoIterator<Item = &'t Test>, verdict: Verdict) -> usize {
    tests.into_iter().filter(|test| test.verdict == verdict).count()
}

fn totals<'t>(tests: impl Iterator<Item = &'t Test> + Clone) -> String {
    let [failures, errors] = [Verdict::Failed, Verdict::Error].map(|v| count(tests.clone(), v));
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", tests.count())
}

pub(crate) fn document(suites: &[Suite]) -> String {
    let all = totals(suites.iter().flat_map(|suite| &suite.tests));
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"gidlp\" {all}>\n");
    for suite in suites {
        let class = escape(&suite.name);
        _ = writeln!(xml, "  <testsuite name=\"{class}\" {}>", totals(suite.tests.iter()));
        for test in &suite.tests {
            let [name, file, message] = [&test.name, &test.file, &test.message].map(|t| escape(t));
            let line = test.line.map_or(String::new(), |line| format!(" line=\"{line}\""));
            _ = write!(
                xml,
                "    <testcase name=\"{name}\" classname=\"{class}\" file=\"{file}\"{line}"
            );
            let element = match test.verdict {
                Verdict::Passed => {
                    xml += "/>\n";
                    continue;
                }
                Verdict::Failed => "failure",
                Verdict::Error => "error",
            };
            let details = escape(&anstream::adapter::strip_str(&test.details).to_string());
            _ = writeln!(xml, ">\n      <{element} message=\"{message}\">{details}</{element}>");
            xml += "    </testcase>\n";
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
