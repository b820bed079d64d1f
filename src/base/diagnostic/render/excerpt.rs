//! A line of source as a message shows it: without tabs, control characters or great length.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::base::printable::{is_unprintable, spelled_out};

/// A line of up to this many characters is shown whole. Lines that people write are shorter, and
/// only generated ones need cutting.
const WHOLE_LINE: usize = 140;
/// A longer line keeps this many characters on each side of a mark, which is enough to recognise
/// the place.
const CONTEXT: usize = 30;
const TAB: &str = "    ";

/// The parts of `line` that are shown, in order.
fn windows(line: &str, marks: &[usize]) -> Vec<Range<usize>> {
    let reach = if line.chars().nth(WHOLE_LINE).is_none() { WHOLE_LINE } else { CONTEXT };
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &mark in marks {
        let start = line[..mark].char_indices().nth_back(reach).map_or(0, |(at, _)| at);
        let end = line[mark..].char_indices().nth(reach).map_or(line.len(), |(at, _)| mark + at);
        match windows.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => windows.push(start..end),
        }
    }
    windows
}

/// Appends to `shown` the parts of `line` around `marks`, which are sorted offsets. Gives the
/// offset in `shown` of each mark.
pub(super) fn excerpt(line: &str, marks: &[usize], shown: &mut String) -> Vec<usize> {
    let mut places = Vec::with_capacity(marks.len());
    let mut done = 0;
    for window in windows(line, marks) {
        if window.start > done {
            shown.push('…');
        }
        for (offset, c) in line[window.clone()].char_indices() {
            let is_marked = marks.get(places.len()) == Some(&(window.start + offset));
            while marks.get(places.len()) == Some(&(window.start + offset)) {
                places.push(shown.len());
            }
            // A marked character without width is spelled out, so that an arrow has something to
            // point at.
            if c == '\t' {
                shown.push_str(TAB);
            } else if is_unprintable(c) || is_marked && c.width() == Some(0) {
                shown.push_str(&spelled_out(c));
            } else {
                shown.push(c);
            }
        }
        done = window.end;
    }
    places.resize(marks.len(), shown.len());
    if done < line.len() {
        shown.push('…');
    }
    places
}
