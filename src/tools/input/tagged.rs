//! A line of `word/TAG` tokens.

use super::{TaggedWords, is_blank};
use crate::base::printable::is_unprintable;
use crate::base::wording::brief;

/// The words and tags of `line`, each token split at its last `/`, or what is wrong with it.
pub(crate) fn tagged(line: &str) -> Result<TaggedWords, String> {
    let split = |token: &str| {
        let Some((word, tag)) = token.rsplit_once('/') else {
            return Err(format!("`{}` has no tag; write each word as `word/TAG`", brief(token)));
        };
        match (word, tag.trim_matches(is_unprintable)) {
            (_, "") => Err(format!("`{}` has no tag after its last `/`", brief(token))),
            ("", _) => Err(format!("`{}` has no word before its tag", brief(token))),
            (word, tag) => Ok((word.to_owned(), Some(tag.to_owned()))),
        }
    };
    line.split_whitespace().filter(|token| !is_blank(token)).map(split).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_split_at_its_last_slash() {
        let word = |word: &str, tag: &str| (word.to_owned(), Some(tag.to_owned()));
        assert_eq!(tagged(" 1/2/NUM\t//SYM\u{1A}"), Ok(vec![word("1/2", "NUM"), word("/", "SYM")]));
        for (line, complaint) in
            [("a/X b", "`b` has no tag;"), ("a/", "no tag after"), ("/X", "no word")]
        {
            assert!(tagged(line).unwrap_err().contains(complaint), "{line}");
        }
    }
}
