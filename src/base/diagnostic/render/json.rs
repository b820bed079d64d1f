//! One JSON object a line.

use serde::Serialize;

use crate::base::diagnostic::{Finding, LineIndex};
use crate::base::source::Location;

#[derive(Serialize)]
struct PlaceJson<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct DiagnosticJson<'a> {
    #[serde(flatten)]
    place: Option<PlaceJson<'a>>,
    severity: String,
    code: &'a str,
    message: &'a str,
    labels: Vec<LabelJson<'a>>,
    help: &'a [String],
    fixes: Vec<FixJson<'a>>,
}

#[derive(Serialize)]
struct LabelJson<'a> {
    #[serde(flatten)]
    place: PlaceJson<'a>,
    message: &'a str,
    primary: bool,
}

#[derive(Serialize)]
struct FixJson<'a> {
    title: &'a str,
    certain: bool,
    edits: Vec<EditJson<'a>>,
}

#[derive(Serialize)]
struct EditJson<'a> {
    #[serde(flatten)]
    place: PlaceJson<'a>,
    text: &'a str,
}

pub(crate) fn json(finding: &Finding, index: &LineIndex) -> String {
    let place = |at: Location| {
        let ((line, column), (end_line, end_column)) = (index.start(at), index.end(at));
        PlaceJson { file: &index.sources.file(at.file).name, line, column, end_line, end_column }
    };
    let labels = finding.labels.iter().enumerate().map(|(number, label)| LabelJson {
        place: place(label.at),
        message: &label.message,
        primary: number == 0,
    });
    let fixes = finding.fixes.iter().map(|fix| FixJson {
        title: &fix.title,
        certain: fix.certain,
        edits: fix
            .edits
            .iter()
            .map(|it| EditJson { place: place(it.at), text: &it.text })
            .collect(),
    });
    let diagnostic = DiagnosticJson {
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
