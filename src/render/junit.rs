//! Test results as JUnit XML. It has no times, so that every run gives the same file.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::xml::escape;

/// The result of one sentence or snapshot.
pub(crate) struct Case {
    pub name: String,
    pub file: String,
    pub line: Option<usize>,
    pub problem: Option<JunitFailure>,
}

pub(crate) struct JunitFailure {
    /// Whether the test could not be run. JUnit calls that an error, and a wrong result a failure.
    pub is_error: bool,
    pub kind: String,
    pub message: String,
    /// The full message, which may have escapes for colour.
    pub details: String,
}

fn totals<'c>(cases: impl Iterator<Item = &'c Case> + Clone) -> String {
    let problems = cases.clone().filter_map(|case| case.problem.as_ref());
    let errors = problems.clone().filter(|problem| problem.is_error).count();
    format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{errors}\"",
        cases.count(),
        problems.count() - errors
    )
}

/// `text` without the escapes that colour it.
fn plain(text: &str) -> String {
    let mut pieces = text.split("\u{1B}[");
    let first = pieces.next().unwrap_or_default();
    pieces.fold(first.to_owned(), |text, piece| {
        text + piece.split_once('m').map_or(piece, |cut| cut.1)
    })
}

/// The XML file for these suites, each with its name. A suite without a case is left out.
pub(crate) fn document(mut suites: Vec<(&str, Vec<Case>)>) -> String {
    suites.retain(|(_, cases)| !cases.is_empty());
    let all = totals(suites.iter().flat_map(|(_, cases)| cases));
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"gidlp\" {all}>\n");
    for (suite, cases) in &suites {
        _ = writeln!(xml, "  <testsuite name=\"{}\" {}>", escape(suite), totals(cases.iter()));
        // GitLab keeps only the first of several cases with one name, so the later ones are
        // numbered. A number is better than the line, which changes when the suite is edited
        // further up.
        let mut names = FxHashSet::default();
        for case in cases {
            let place = case.line.map(|line| format!("{} (line {line})", case.name));
            let numbered = (2..).map(|number| format!("{} ({number})", case.name));
            let mut tries = std::iter::once(case.name.clone())
                .chain(numbered.clone().take(8))
                .chain(place)
                .chain(numbered);
            let name =
                tries.find(|name| names.insert(escape(name).to_string())).unwrap_or_default();
            write_case(&mut xml, suite, &name, case);
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn write_case(xml: &mut String, suite: &str, name: &str, case: &Case) {
    let [name, class, file] = [name, suite, &case.file].map(escape);
    let line = case.line.map_or(String::new(), |line| format!(" line=\"{line}\""));
    _ = write!(xml, "    <testcase name=\"{name}\" classname=\"{class}\" file=\"{file}\"{line}");
    let Some(JunitFailure { is_error, kind, message, details }) = &case.problem else {
        return xml.push_str("/>\n");
    };
    let element = if *is_error { "error" } else { "failure" };
    // GitLab shows the element's text, and not its `message`.
    let [kind, text, message] =
        [kind, &format!("{message}\n{}", plain(details)), message].map(|it| escape(it).to_string());
    _ = writeln!(
        xml,
        ">\n      <{element} type=\"{kind}\" message=\"{message}\">{text}</{element}>"
    );
    xml.push_str("    </testcase>\n");
}
