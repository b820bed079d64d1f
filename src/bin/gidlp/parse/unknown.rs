//! The warnings about unknown words.
//!
//! Finding the nearest known words takes far longer than parsing a sentence, so in a batch only the
//! first few unknown words get suggestions. The thread that writes the output decides which those
//! are, and so the output is the same for any number of threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::Console;
use gidlp::{Severity, Words};

/// The most unknown words that are named for one sentence, so that its warnings fit on a screen.
const MOST_NAMED: usize = 8;

/// Once this many unknown words have had suggestions, later sentences get none. That is enough for
/// the slips in a few typed sentences.
const MOST_SUGGESTED: usize = 5;

/// How many unknown words have had suggestions.
#[derive(Default)]
pub(super) struct Suggestions {
    made: AtomicUsize,
    /// Whether a sentence has gone without them.
    is_used_up: AtomicBool,
}

impl Suggestions {
    pub fn is_used_up(&self) -> bool {
        self.is_used_up.load(Relaxed)
    }

    /// The warnings for the next sentence in the order of the output.
    pub fn next(&self, words: &Words, place: &str, console: &Console) -> String {
        let suggests = self.made.fetch_add(words.unknown().len(), Relaxed) < MOST_SUGGESTED;
        self.is_used_up.store(!suggests, Relaxed);
        warnings(words, place, suggests, console)
    }

    /// Says how to get the suggestions that were left out, if any were.
    pub fn report(&self, console: &Console) {
        if self.is_used_up() {
            let note = "near words were sought only for the first few unknown words; --why seeks them for all, and `gidlp lookup` for one";
            console.say(Severity::Note, note);
        }
    }
}

/// A warning for each unknown word of the sentence that `place` names, as in `line 3: `.
pub(super) fn warnings(words: &Words, place: &str, suggests: bool, console: &Console) -> String {
    let mut messages: Vec<_> = match suggests {
        true => words.complaints().take(MOST_NAMED).collect(),
        false => words.short_complaints().take(MOST_NAMED).collect(),
    };
    if let Some(more @ 1..) = words.unknown().len().checked_sub(MOST_NAMED) {
        messages.push(format!("{more} more of its words are unknown"));
    }
    let line = |it| Severity::Warning.heading(None, &format!("{place}{it}"), console.stderr_color);
    messages.iter().map(line).collect()
}
