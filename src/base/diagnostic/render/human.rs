//! The format for people, which ariadne draws.
//!
//! Ariadne gets excerpts in place of the files. Given a file, it would print control characters and
//! very long lines as they are, and it counts more characters as line endings than editors do.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use ariadne::{Color, Config, IndexType, LabelAttach, Report, ReportKind};

use super::excerpt::excerpt;
use super::paint;
use crate::base::diagnostic::{Finding, Label, LineIndex, Severity, SourceLines, SuggestedFix};
use crate::base::direction::{Unit, for_terminal, marked};
use crate::base::printable::printable;
use crate::base::sort::SortDyn;

/// The most labels that are drawn. Ariadne's time is cubic in those of one line.
const MOST_LABELS: usize = 70;
/// A repair that changes more lines than this is described by its title alone.
const MOST_REPAIRED_LINES: usize = 3;
/// A placeholder for a file's name in ariadne's drawing, which is replaced afterwards. It cannot
/// occur in an excerpt or a label, since those have no control characters.
const FILE: char = '\0';

fn colors(severity: Severity) -> (AnsiColor, Color) {
    match severity {
        Severity::Error => (AnsiColor::Red, Color::Red),
        Severity::Warning => (AnsiColor::Yellow, Color::Yellow),
        Severity::Note => (AnsiColor::Cyan, Color::Cyan),
    }
}

/// A first line such as `error[syntax]: ...`. Further lines of `message` follow it.
pub(crate) fn heading(
    severity: Severity,
    code: Option<&str>,
    message: &str,
    color: bool,
) -> String {
    let kind = code.map_or_else(|| severity.to_string(), |code| format!("{severity}[{code}]"));
    let kind = paint(kind, colors(severity).0.on_default().bold(), color);
    let mut lines = message.lines().map(for_terminal);
    let first = paint(lines.next().unwrap_or_default(), Style::new().bold(), color);
    lines.fold(format!("{kind}: {first}\n"), |all, line| all + &line + "\n")
}

/// A finding with its source, help and repairs. It ends in an empty line.
pub(crate) fn human(finding: &Finding, index: &LineIndex, color: bool) -> String {
    let mut out = heading(finding.severity, Some(finding.code.name()), &finding.message, color);
    let margin = " ".repeat(draw_labels(finding, index, color, &mut out));
    let mut add = |kind: &str, text: &str| {
        let mut lead = paint(format_args!("= {kind}:"), Style::new().bold(), color);
        for line in text.lines() {
            out += format!("{margin}{lead} {}", for_terminal(line)).trim_end();
            out.push('\n');
            lead = " ".repeat(kind.len() + 3);
        }
    };
    if finding.labels.len() > MOST_LABELS {
        add("note", &format!("{} more places are not shown", finding.labels.len() - MOST_LABELS));
    }
    for help in &finding.help {
        add("help", help);
    }
    for fix in &finding.fixes {
        add("fix", &format!("{}{}", fix.title, repaired_lines(fix, index)));
    }
    out + "\n"
}

/// Draws the labels, and gives the width of the margin.
fn draw_labels(finding: &Finding, index: &LineIndex, color: bool, out: &mut String) -> usize {
    let mut files: Vec<Vec<&Label>> = Vec::new();
    for label in finding.labels.iter().take(MOST_LABELS) {
        match files.iter_mut().find(|labels| labels[0].at.file == label.at.file) {
            Some(labels) => labels.push(label),
            None => files.push(vec![label]),
        }
    }
    // Under `IndexType::Byte`, ariadne 0.6 may cut a character in two for the head of a file.
    let config = Config::new().with_color(color).with_index_type(IndexType::Char);
    let mut report = Report::build(ReportKind::Error, (String::new(), 0..0))
        .with_config(config.with_label_attach(LabelAttach::Start));
    let (mut texts, mut order) = (Vec::new(), 0..);
    for (number, labels) in files.iter().enumerate() {
        let name = format!("{FILE}{number}");
        let (text, spans) = excerpts(index.file(labels[0].at.file), labels);
        let mut placed: Vec<_> = labels.iter().zip(spans).collect();
        // Labels go down the file, and within a line from right to left, so that no two arrows
        // cross.
        placed.sort_dyn_by_key(|(_, span)| (text[..span.end].rfind('\n'), Reverse(span.start)));
        for ((&label, span), order) in placed.into_iter().zip(&mut order) {
            let is_primary = std::ptr::eq(label, &finding.labels[0]);
            let message = if label.message.is_empty() { "here" } else { &label.message };
            let [start, end] = [span.start, span.end].map(|at| text[..at].chars().count());
            report.add_label(
                ariadne::Label::new((name.clone(), start..end))
                    .with_message(printable(message))
                    .with_color(if is_primary { colors(finding.severity).1 } else { Color::Blue })
                    .with_order(order),
            );
        }
        texts.push((name, text));
    }
    let mut drawing = Vec::new();
    report.finish().write(ariadne::sources(texts), &mut drawing).expect("memory takes all bytes");
    let drawing = String::from_utf8_lossy(&drawing);
    // The heading of the first file has the finding's own place. That of any other file has the
    // place of its first label.
    let mut places = files.iter().enumerate().map(|(number, labels)| {
        let heads = labels.iter().take(if number == 0 { 1 } else { labels.len() });
        let (line, column) = index.start(heads.map(|label| label.at).min().unwrap_or_default());
        format!("{}:{line}:{column}", printable(&index.sources.file(labels[0].at.file).name))
    });
    // Ariadne's first row is a heading, which we write ourselves. Its last row is only a corner,
    // which tells the width of the margin.
    let rows: Vec<_> = drawing.lines().collect();
    let [_, rows @ .., corner] = &rows[..] else { return 2 };
    for row in rows {
        match row.split_once(FILE) {
            Some((before, rest)) => {
                let after = &rest[rest.find(' ').unwrap_or(0)..];
                *out += &format!("{before}{}{after}", places.next().unwrap_or_default());
            }
            // In a line of source, right-to-left words are marked one by one, so that each stays
            // over its underline.
            None if !row.contains('╰') => *out += &marked(row.trim_end(), Unit::Word),
            None => *out += &marked(row.trim_end(), Unit::Phrase),
        }
        out.push('\n');
    }
    corner.matches('─').count()
}

/// The text that ariadne gets for one file, and the span of each label in it. Lines without a label
/// are empty, so that line numbers stay right.
fn excerpts(lines: &SourceLines, labels: &[&Label]) -> (String, Vec<Range<usize>>) {
    let source = lines.text();
    let locate = |offset: usize| {
        let line = lines.line(offset);
        let range = lines.range(line);
        (line, offset.min(range.end) - range.start)
    };
    let ends = |label: &&Label| {
        let Range { start, end } = label.at.span.range();
        // The end of a file is shown after its last character, not on a line of its own.
        let start = if start == source.len() { source.trim_end().len() } else { start };
        let end = start + source[start..end].trim_end().len();
        [locate(start), locate(end)]
    };
    let ends: Vec<_> = labels.iter().map(ends).collect();
    let mut marks = BTreeMap::<usize, Vec<usize>>::new();
    for &(line, offset) in ends.iter().flatten() {
        marks.entry(line).or_default().push(offset);
    }
    let (mut text, mut places, mut reached) = (String::new(), BTreeMap::new(), 0);
    for (line, mut offsets) in marks {
        text += &"\n".repeat(line - reached);
        reached = line;
        offsets.sort_dyn();
        let shown = excerpt(&source[lines.range(line)], &offsets, &mut text);
        places.extend(offsets.into_iter().map(|offset| (line, offset)).zip(shown));
        // This space gives a label at the end of the line something to point at.
        text.push(' ');
    }
    let span = |[start, end]: &[(usize, usize); 2]| {
        places[start]..places[end].max(text.ceil_char_boundary(places[start] + 1))
    };
    let spans = ends.iter().map(span).collect();
    (text, spans)
}

/// The lines that `fix` changes, as they would be after it. Each is preceded by a line break.
fn repaired_lines(fix: &SuggestedFix, index: &LineIndex) -> String {
    let mut edits: Vec<_> = fix.edits.iter().collect();
    edits.sort_dyn_by_key(|edit| edit.at);
    let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return String::new() };
    if first.at.file != last.at.file {
        return String::new();
    }
    let lines = index.file(first.at.file);
    let mut done = lines.range(lines.line(first.at.span.start as usize)).start;
    let (mut text, mut changed) = (String::new(), None);
    for edit in &edits {
        text += lines.text().get(done..edit.at.span.start as usize).unwrap_or_default();
        changed.get_or_insert(text.len());
        text += &edit.text;
        done = edit.at.span.end as usize;
    }
    let removes_lines = text.is_empty() && lines.range(lines.line(done)).start == done;
    text += lines.text().get(done..lines.range(lines.line(done)).end).unwrap_or_default();
    let repaired: Vec<_> = text.split(['\r', '\n']).filter(|l| !l.trim().is_empty()).collect();
    if removes_lines && lines.line(done) > lines.line(first.at.span.start as usize)
        || repaired.len() > MOST_REPAIRED_LINES
    {
        return String::new();
    }
    let mut shown = String::new();
    for line in repaired {
        shown += "\n  ";
        let mark = line.floor_char_boundary(changed.take().unwrap_or(0));
        excerpt(line, &[mark], &mut shown);
    }
    shown
}

#[cfg(test)]
mod tests {
    use gidlp_syntax::Span;

    use super::*;
    use crate::base::diagnostic::testing::assert_findings;
    use crate::base::source::{FileId, Location, SourceFile, Sources};

    /// Snapshots one finding that marks each of `marked`, in whichever text has it.
    fn show(name: &str, texts: &[&str], marked: &[&str]) {
        let files =
            texts.iter().zip(1..).map(|(text, n)| SourceFile::new(format!("{n}.gidlp"), *text));
        let place = |part: &str| {
            let (start, file) =
                texts.iter().zip(0..).find_map(|(t, n)| Some((t.find(part)?, n))).unwrap();
            Location { file: FileId(file), span: Span::new(start, start + part.len()) }
        };
        let finding = Finding::other(Severity::Note, "no-parse", "a message").help("two\nlines");
        let finding = marked
            .iter()
            .zip(1..)
            .fold(finding, |f, (m, n)| f.label(place(m), format!("mark {n}")));
        assert_findings(
            "diagnostics/drawing",
            name,
            &Sources { files: files.collect() },
            &[finding],
        );
    }

    #[test]
    fn underlines_follow_the_width_of_each_script() {
        let text =
            "वाक्यम् -> कर्ता, क्रिया, x\r名詞句\t->\t形容詞, 名詞, y\r\te\u{301}e\u{301} -> z\r";
        show("scripts", &[text], &["कर्ता", "x", "形容詞", "y", "z"]);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        show("control", &["a\u{1B}[31m\u{2028}b\u{200D}c\u{202E} d\n"], &["\u{200D}", "d"]);
    }

    #[test]
    fn a_long_line_is_cut_down_to_its_marks() {
        let filler = "\"word\" | ".repeat(15);
        show(
            "long-line",
            &[&format!("n -> {filler}one | {filler}two | {filler}")],
            &["two", "one"],
        );
    }

    #[test]
    fn labels_may_span_lines_and_files() {
        show("files", &["é -> [a,\n  b,\n  c]\n", "é\n\né d\n"], &["d", "[a,\n  b,\n  c]"]);
    }

    #[test]
    fn a_finding_needs_no_label() {
        show("no-label", &[], &[]);
    }
}
