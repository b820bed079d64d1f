//! The highlights of a suite. The words of a sentence have none.

use std::ops::Range;

use super::{Highlight, Highlights};
use crate::base::diagnostic::SourceLines;
use crate::tools::suite::{ARROWS, BEST, BETTER, STARS, WORD};

/// The runs of a part of `text` that have no white space.
fn runs(text: &str, part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = part.start;
    text[part].split_inclusive(char::is_whitespace).filter_map(move |run| {
        let range = start..start + run.trim_end().len();
        start += run.len();
        Some(range).filter(|range| !range.is_empty())
    })
}

pub(super) fn suite(text: &str) -> Vec<(Range<usize>, Highlight)> {
    let mut highlights = Highlights { text, found: Vec::new() };
    let mut start = text.len() - text.trim_start_matches('\u{FEFF}').len();
    for line in text[start..].split(['\r', '\n']) {
        add_line(&mut highlights, start..start + line.len());
        start += line.len() + 1;
    }
    highlights.found
}

/// The word of a sentence that a cursor at `offset` is on or right after, with its punctuation.
pub(crate) fn word_at(text: &str, offset: usize) -> Option<Range<usize>> {
    let lines = SourceLines::new(text);
    let mut highlights = Highlights { text, found: Vec::new() };
    let sentences = add_line(&mut highlights, lines.range(lines.line(offset)));
    let is_sign = |run: &Range<usize>| highlights.found.iter().any(|(own, _)| own == run);
    runs(text, sentences).find(|run| (run.start..=run.end).contains(&offset) && !is_sign(run))
}

/// Adds the highlights of a line, and gives the part of it that holds its sentences.
fn add_line(highlights: &mut Highlights, line: Range<usize>) -> Range<usize> {
    let text = highlights.text;
    let comment = runs(text, line.clone()).find(|run| text[run.clone()].starts_with(['#', '%']));
    let end = comment.map_or(line.end, |run| run.start);

    // A line may start with a star or a count, and then with `word:`, `better:` or `best:`.
    let (mut start, mut prefix) = (line.start, "");
    for (index, run) in runs(text, start..end).take(2).enumerate() {
        let own = &text[run.clone()];
        let is_count = |count: &str| count == "inf" || count.parse::<f64>().is_ok();
        let count = own.strip_suffix([':', '：']).filter(|count| is_count(count));
        let (length, kind) = match own.strip_prefix(STARS) {
            Some(rest) if index == 0 => (own.len() - rest.len(), Highlight::Keyword),
            _ if index == 0 && count.is_some() => (own.len(), Highlight::Number),
            _ if [WORD, BETTER, BEST].contains(&own) => (own.len(), Highlight::Keyword),
            _ => break,
        };
        (start, prefix) = (run.start + length, own);
        highlights.add(run.start..start, kind);
        if start < run.end {
            break;
        }
    }

    let arrows = ARROWS.iter().flat_map(|arrow| text[start..end].match_indices(arrow));
    let arrows = arrows.map(|(at, arrow)| start + at..start + at + arrow.len());
    let claim = |arrow: &Range<usize>| text[arrow.end..end].trim_start();
    let has_claim = |arrow: &Range<usize>| {
        matches!(prefix, WORD | BEST) || claim(arrow).is_empty() || claim(arrow).starts_with('{')
    };
    let arrow = arrows.filter(has_claim).min_by_key(|arrow| arrow.start);
    let sentences = start..arrow.as_ref().map_or(end, |arrow| arrow.start);
    for run in runs(text, sentences.clone()) {
        if prefix == BETTER && &text[run.clone()] == ">" {
            highlights.add(run, Highlight::Operator);
        }
    }
    if let Some(arrow) = arrow {
        let claim = arrow.end..end;
        highlights.add(arrow, Highlight::Operator);
        match prefix {
            WORD => runs(text, claim).for_each(|gloss| highlights.add(gloss, Highlight::String)),
            BEST => runs(text, claim).for_each(|part| add_part_of_tree(highlights, part)),
            _ => highlights.add_term(claim),
        }
    }
    highlights.add(end..line.end, Highlight::Comment);
    sentences
}

/// Adds the category of `(np`, or the position of `0=dog)`.
fn add_part_of_tree(highlights: &mut Highlights, part: Range<usize>) {
    let own = &highlights.text[part.clone()];
    if let Some(label) = own.strip_prefix('(') {
        let length = label.find(['(', ')']).unwrap_or(label.len());
        highlights.add(part.start + 1..part.start + 1 + length, Highlight::Category);
    } else if let Some(length) = own.find('=') {
        highlights.add(part.start..part.start + length, Highlight::Number);
    }
}
