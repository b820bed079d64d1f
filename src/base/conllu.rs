//! One line of CoNLL-U, as <https://universaldependencies.org/format.html> has it.

use std::ops::Range;

use super::printable::is_unprintable;

/// What a line is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConlluLine<'a> {
    /// A blank line, which ends a sentence.
    Blank,
    /// A comment: the text after the `#`, trimmed.
    Comment(&'a str),
    Word(ConlluColumns<'a>),
    /// A token such as `1-2`. It has the positions of its words, from 0, and its form. The words
    /// have lines of their own.
    Multiword(Range<usize>, &'a str),
    /// A node such as `1.1`, which only the enhanced graph has.
    Empty,
}

/// The columns of a syntactic word. A column without a value holds `_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ConlluColumns<'a> {
    /// The word's position in its sentence, from 1.
    pub id: usize,
    pub form: &'a str,
    pub upos: &'a str,
    pub xpos: &'a str,
    pub feats: &'a str,
    pub head: &'a str,
    pub deprel: &'a str,
}

const COLUMNS: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];

/// Reads a line without its line end, or says what is wrong with it.
pub(crate) fn line(text: &str) -> Result<ConlluLine<'_>, String> {
    if text.trim().is_empty() {
        return Ok(ConlluLine::Blank);
    }
    if let Some(comment) = text.strip_prefix('#') {
        return Ok(ConlluLine::Comment(comment.trim()));
    }
    let columns: Vec<_> = text.trim_end().split('\t').map(str::trim).collect();
    let &[id, form, _, upos, xpos, feats, head, deprel, _, _] = &columns[..] else {
        let found = columns.len();
        return Err(format!("a CoNLL-U line has 10 columns between tabs, but this has {found}"));
    };
    if let Some(empty) = columns.iter().position(|column| column.is_empty()) {
        return Err(format!("the column {} is empty; `_` stands for no value", COLUMNS[empty]));
    }
    let joined = |sign| id.split_once(sign).and_then(|(a, b)| number(a).zip(number(b)));
    if let Some((first, last)) = joined('-') {
        return Ok(ConlluLine::Multiword(first.saturating_sub(1)..last, form));
    }
    match number(id) {
        Some(id @ 1..) => {
            Ok(ConlluLine::Word(ConlluColumns { id, form, upos, xpos, feats, head, deprel }))
        }
        None if joined('.').is_some() => Ok(ConlluLine::Empty),
        _ => Err("the ID is not a number from 1, a range like `1-2` or a node like `1.1`".into()),
    }
}

/// The names and values in a FEATS column such as `Case=Acc,Nom|Number=Sing`. A piece that is not
/// of the form `Name=Value` is skipped.
pub(crate) fn features(feats: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_name = |name: &str| !name.is_empty() && !name.contains(is_unprintable);
    let pairs = feats.split('|').filter_map(|piece| piece.split_once('='));
    pairs.filter(move |(name, value)| is_name(name) && value.split(',').all(is_name))
}

/// A number that is written with digits alone.
pub(crate) fn number(text: &str) -> Option<usize> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_line_is_told_apart() {
        let with_id = |id: &str| format!("{id}\tNew York\t_\tPROPN\t_\t_\t0\troot\t_\t_\r");
        assert!(matches!(
            line(&with_id("2")),
            Ok(ConlluLine::Word(ConlluColumns { id: 2, form: "New York", .. }))
        ));
        assert_eq!(line(&with_id("1-2")), Ok(ConlluLine::Multiword(0..2, "New York")));
        assert_eq!(line(&with_id("0.1")), Ok(ConlluLine::Empty));
        assert_eq!(line("# text = a"), Ok(ConlluLine::Comment("text = a")));
        assert_eq!(line(" \r"), Ok(ConlluLine::Blank));
        for id in ["0", "+1", "1-", "x", ""] {
            assert!(line(&with_id(id)).is_err(), "{id}");
        }
        assert!(line("1 a _ X _ _ 0 root _ _").unwrap_err().contains("this has 1"));
    }
}
