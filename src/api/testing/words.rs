//! Checks a line `word: evler => house-PL` of a suite.

use super::failure::TestFailure;
use crate::base::printable::printable;
use crate::base::wording::counted;
use crate::tools::suite::ExpectedCount;
use crate::{Forest, Reading};

/// At most this many readings of a word are checked. They have to be listed one by one, and a word
/// may have exponentially many.
const MOST_READINGS: usize = 10_000;

/// A failure shows at most this many readings, so that it stays on one screen.
const MOST_SHOWN: usize = 10;

/// `forest` is that of the word as a sentence, and serves only to say how the word is read.
pub(super) fn hold(
    expected: &ExpectedCount,
    gloss: Option<&str>,
    forest: &Forest<'_>,
) -> Result<(), TestFailure> {
    let (grammar, words) = (forest.grammar(), forest.words());
    let word = match words.iter().collect::<Vec<_>>()[..] {
        [only] => only,
        _ if words.unknown().len() > 0 => words.sentence().text(),
        ref all => {
            let message = format!(
                "`word:` tests one word, but this is read as {}",
                counted(all.len(), "word")
            );
            return Err(TestFailure::error(message));
        }
    };
    let lookup = grammar.parser().lookup(word).map_err(|limit| TestFailure {
        reasons: vec![limit],
        ..TestFailure::error("the analysis was stopped")
    })?;
    let mut readings: Vec<_> = lookup.readings().take(MOST_READINGS + 1).collect();
    if readings.len() > MOST_READINGS {
        return Err(TestFailure::error(format!("the word has more than {MOST_READINGS} readings")));
    }
    // A stem or an ending by itself is no word.
    readings.retain(Reading::is_word);
    let gloss_of = |reading: &Reading| reading.glossed().gloss;
    let fitting =
        readings.iter().filter(|it| gloss.is_none_or(|gloss| gloss_of(it) == gloss)).count();
    let count = match fitting {
        // A word that only a phrase rule quotes has no reading of its own.
        0 if gloss.is_none_or(|gloss| gloss == word) && lookup.mentions().len() > 0 => {
            "1".to_owned()
        }
        1.. if lookup.count().is_infinite() => "inf".to_owned(),
        _ => fitting.to_string(),
    };
    if expected.allows(&count) {
        return Ok(());
    }
    let expected = match expected {
        ExpectedCount::AtLeastOne => "a reading".to_owned(),
        ExpectedCount::Exactly(count) if count == "0" => "no reading".to_owned(),
        ExpectedCount::Exactly(count) => counted(count, "reading"),
    };
    let with = gloss.map_or(String::new(), |gloss| format!(" with the gloss `{gloss}`"));
    let found = if count == "0" { "none" } else { &count };
    let shown = readings
        .iter()
        .take(MOST_SHOWN)
        .map(|it| format!("found {}  {}  {}", it.glossed().segmented, gloss_of(it), it.category()));
    let details = shown.chain(words.complaints()).map(|line| format!("{}\n", printable(&line)));
    Err(TestFailure::failed(format!("expected {expected}{with}, found {found}"), details.collect()))
}
