//! The lines of a `.test` file.

use std::fmt;

/// How many parses a sentence should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    AtLeastOne,
    /// A number without leading zeros, or `inf`.
    Exactly(String),
}

/// One line that tests something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Case {
    pub expected: Expected,
    pub sentence: String,
}

impl Case {
    pub fn sentences(&self) -> &[String] {
        std::slice::from_ref(&self.sentence)
    }
}

impl Expected {
    /// `count` is a number or `inf`.
    pub fn allows(&self, count: &str) -> bool {
        match self {
            Self::AtLeastOne => count != "0",
            Self::Exactly(expected) => expected == count,
        }
    }
}

/// The line without its comment, and with plain spaces.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.expected {
            Expected::AtLeastOne => f.write_str(&self.sentence),
            Expected::Exactly(count) if count == "0" => write!(f, "* {}", self.sentence),
            Expected::Exactly(count) => write!(f, "{count}: {}", self.sentence),
        }
    }
}

const STARS: [char; 3] = ['*', '∗', '＊'];

/// The case on `line`, if it is not blank, or what is wrong with it.
///
/// `is_word` tells the grammar's words, so that one such as `10:30` or `*ptr` may start a sentence.
pub(crate) fn read_line(
    line: &str,
    is_word: impl Fn(&str) -> bool,
) -> Result<Option<Case>, String> {
    let tokens = line.split_whitespace().take_while(|token| !token.starts_with(['#', '%']));
    let line = tokens.collect::<Vec<_>>().join(" ");
    if line.is_empty() {
        return Ok(None);
    }
    let (expected, sentence) = match judgement(&line, &is_word) {
        Some((count, rest)) => (Expected::Exactly(count.to_owned()), rest.trim_start()),
        None => (Expected::AtLeastOne, line.as_str()),
    };
    let first = sentence.split(' ').next().unwrap_or_default();
    if !first.is_empty() && !is_word(first) {
        if expected != Expected::AtLeastOne && judgement(sentence, &is_word).is_some() {
            return Err("a line has a star or a count, and only one".into());
        }
        if expected == Expected::AtLeastOne && first.ends_with(':') {
            return Err(format!(
                "`{first}` is neither a count nor a word of the grammar; write a whole number as in \
                 `2:`, or `inf:`, or `*` for no parse"
            ));
        }
    }
    Ok(Some(Case { expected, sentence: sentence.to_owned() }))
}

/// The count that `line` starts with, and the rest.
fn judgement<'l>(line: &'l str, is_word: &impl Fn(&str) -> bool) -> Option<(&'l str, &'l str)> {
    let (count, rest) = match line.strip_prefix(STARS) {
        Some(rest) => ("0", rest.strip_prefix(':').unwrap_or(rest)),
        None => line.split_once([':', '：']).map(|(count, rest)| (count.trim_end(), rest))?,
    };
    let is_number = !count.is_empty() && count.bytes().all(|byte| byte.is_ascii_digit());
    let stands_apart = rest.is_empty() || rest.starts_with(' ');
    let first = line.split(' ').next().unwrap_or_default();
    let count =
        Some(count.trim_start_matches('0')).filter(|count| !count.is_empty()).unwrap_or("0");
    ((is_number || count == "inf") && (stands_apart || !is_word(first))).then_some((count, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<String, String> {
        let case = read_line(line, |word| ["a", "*p", "10:30", "*", "so:"].contains(&word))?;
        Ok(case.map_or("blank".into(), |case| match case.expected {
            Expected::AtLeastOne => format!("some|{}", case.sentence),
            Expected::Exactly(count) => format!("{count}|{}", case.sentence),
        }))
    }

    #[test]
    fn every_spelling_of_a_judgement_is_read() {
        for (line, meaning) in [
            ("a  b # two", "some|a b"),
            ("a#b\t% c", "some|a#b"),
            ("  # nothing", "blank"),
            ("* a", "0|a"),
            ("*a", "0|a"),
            ("*p a", "some|*p a"),
            ("1: * a", "1|* a"),
            ("02\u{a0}: a", "2|a"),
            ("2:a", "2|a"),
            ("00: a", "0|a"),
            ("inf:\ta", "inf|a"),
            ("10:30 a", "some|10:30 a"),
            ("2 a", "some|2 a"),
            ("so: a", "some|so: a"),
            ("1:", "1|"),
        ] {
            assert_eq!(read(line).as_deref(), Ok(meaning), "{line}");
        }
    }

    #[test]
    fn a_judgement_that_is_not_one_is_an_error() {
        for line in ["-1: a", "2.5: a", "two: a", "1,000: a", ": a", "* 2: a", "2: 3: a"] {
            assert!(read(line).is_err(), "{line}");
        }
    }
}
