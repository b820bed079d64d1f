//! One JSON object a line.

use serde::Serialize;

use crate::base::diagnostic::{Finding, LineIndex};
use crate::base::source::Location;

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    #[serde(flatten)]
    place: Option<Place<'a>>,
    severity: String,
    code: &'a str,
    message: &'a str,
    labels: Vec<Label<'a>>,
    help: &'a [String],
    fixes: Vec<Fix<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
    primary: bool,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    certain: bool,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: &'a str,
}

pub(crate) fn json(finding: &Finding, index: &LineIndex) -> String {
    let place = |at: Location| {
        let ((line, column), (end_line, end_column)) = (index.start(at), index.end(at));
        Place { file: &index.sources.file(at.file).name, line, column, end_line, end_column }
    };
    let labels = finding.labels.iter().enumerate().map(|(number, label)| Label {
        place: place(label.at),
        message: &label.message,
        primary: number == 0,
    });
    let fixes = finding.fixes.iter().map(|fix| Fix {
        title: &fix.title,
        certain: fix.certain,
        edits: fix.edits.iter().map(|it| Edit { place: place(it.at), text: &it.text }).collect(),
    });
    let diagnostic = Diagnostic {
        place: (!index.sources.files.is_empty()).then(|| place(finding.at().unwrap_or_default())),
        severity: finding.severity.to_string(),
        code: finding.code.name(),
        message: &finding.message,
        labels: labels.collect(),
        help: &finding.help,
        fixes: fixes.collect(),
    };
    serde_json::to_string(&diagnostic).expect("every key is a string") + "\n"
}
