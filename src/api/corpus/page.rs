//! A report on a corpus as one page of text.

use std::fmt::Write;

use crate::base::wording::{brief, counted};
use crate::render::table::table;
use crate::{CorpusReport, CorpusSentence, UnknownWord, printable};

/// The text lists at most this many unknown words and causes, so that it stays a page. JSON has
/// them all.
const MOST_WORDS: usize = 15;
const MOST_CAUSES: usize = 8;

/// A count with more digits than this is shown as a power of ten, so that its column stays narrow.
const MOST_DIGITS: usize = 12;

pub(super) fn text(report: &CorpusReport) -> String {
    let mut text = coverage(report);
    text += &unknown("word", &report.unknown_words, report.are_counts_exact);
    text += &unknown("tag", &report.unknown_tags, report.are_counts_exact);
    text += &causes(report);
    let pruned = if report.is_pruned { ", by the parses that pruning kept" } else { "" };
    text +=
        &sentences(&format!("Most ambiguous{pruned}"), "parses", &report.most_ambiguous, parses);
    text + &sentences("Slowest", "attempts", &report.slowest, |it| it.attempts.to_string())
}

/// A percentage. It is rounded down, so that only a whole is shown as 100.
fn percent(part: usize, whole: usize) -> String {
    let tenths = 1000 * part / whole.max(1);
    format!("{}.{}%", tenths / 10, tenths % 10)
}

/// An indented table under a row of headings.
fn indented(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
    let rows: Vec<_> = [headings].into_iter().chain(rows).collect();
    table(&rows).lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

fn coverage(report: &CorpusReport) -> String {
    let CorpusReport { sentences, parsed, .. } = *report;
    let mut text = format!(
        "Parsed: {parsed} of {} ({})\n",
        counted(sentences, "sentence"),
        percent(parsed, sentences)
    );
    let others = [
        ("With unknown words", report.with_unknown_words),
        ("Rejected with known words", report.rejected),
        ("Stopped at a limit", report.stopped),
    ];
    for (name, count) in others.into_iter().filter(|other| other.1 > 0) {
        _ = writeln!(text, "{name}: {count} ({})", percent(count, sentences));
    }
    if let Some((line, message)) = &report.first_limit {
        _ = writeln!(text, "  line {line}: {}", printable(message));
    }
    let rows = report.lengths.iter().map(|row| {
        let words = row
            .most
            .map_or(format!("{} or more", row.least), |most| format!("{} to {most}", row.least));
        vec![
            words,
            row.sentences.to_string(),
            row.parsed.to_string(),
            percent(row.parsed, row.sentences),
        ]
    });
    text + "\nCoverage by length\n" + &indented(&["words", "sentences", "parsed", "coverage"], rows)
}

fn unknown(noun: &str, words: &[UnknownWord], is_exact: bool) -> String {
    if words.is_empty() {
        return String::new();
    }
    let row = |it: &UnknownWord| {
        vec![brief(&it.word), it.count.to_string(), it.alone.to_string(), it.line.to_string()]
    };
    let (least, times) =
        (if is_exact { "" } else { "at least " }, words.iter().map(|it| it.count).sum::<usize>());
    let (frequent, rest) = words.split_at(words.len().min(MOST_WORDS));
    let mut text = format!(
        "\nUnknown {noun}s: {least}{}, met {}. `alone` counts the sentences that lack no other.\n{}",
        words.len(),
        counted(times, "time"),
        indented(&[noun, "count", "alone", "first line"], frequent.iter().map(row)),
    );
    if !rest.is_empty() {
        _ = writeln!(text, "  and {} more, which JSON lists", rest.len());
    }
    text
}

fn causes(report: &CorpusReport) -> String {
    let (explained, rejected) = (report.explained(), report.rejected);
    if rejected == 0 {
        return String::new();
    }
    let mut text = match explained < rejected {
        true => {
            format!("\nCauses, in a fixed sample of {explained} of the {rejected} rejections\n")
        }
        false => format!("\nCauses of the {}\n", counted(rejected, "rejection")),
    };
    for cause in report.causes.iter().take(MOST_CAUSES) {
        let place = cause.place().map(|place| format!(" ({place})")).unwrap_or_default();
        _ = writeln!(
            text,
            "  {:<4} {}",
            cause.count(),
            printable(&(cause.message.clone() + &place))
        );
        let words: Vec<_> =
            cause.words.iter().map(|(word, count)| format!("{word} ({count})")).collect();
        if !words.is_empty() {
            _ = writeln!(text, "       blamed most often: {}", printable(&words.join(", ")));
        }
        for example in &cause.examples {
            let [sentence, why] = [&example.sentence, &example.why].map(|it| printable(it));
            _ = writeln!(text, "       line {}: {sentence}\n         {why}", example.line);
        }
    }
    if let Some(more @ 1..) = report.causes.len().checked_sub(MOST_CAUSES) {
        _ = writeln!(text, "  and {more} more, which JSON lists");
    }
    text
}

fn parses(sentence: &CorpusSentence) -> String {
    match sentence.parses() {
        long if long.len() > MOST_DIGITS => {
            format!("{}.{}e{}", &long[..1], &long[1..2], long.len() - 1)
        }
        short => short,
    }
}

fn sentences(
    title: &str,
    measure: &str,
    listed: &[CorpusSentence],
    figure: fn(&CorpusSentence) -> String,
) -> String {
    if listed.is_empty() {
        return String::new();
    }
    let rows = listed.iter().map(|it| vec![figure(it), it.line.to_string(), brief(&it.text)]);
    format!("\n{title}\n{}", indented(&[measure, "line", "sentence"], rows))
}
