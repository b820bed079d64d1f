//! From a line of text to the words of a grammar.

use std::ops::Range;
use std::sync::OnceLock;

use gidlp_syntax::nfc;
use rustc_hash::FxHashMap;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::base::printable::is_unprintable;
use crate::base::suggest::{Suggester, did_you_mean};
use crate::grammar::model::{Vocabulary, WordId};

/// The most punctuation marks that are tried as one word, or as the edge of a word such as `e.g.`.
const MOST_MARKS: usize = 4;

/// A line is read no further than this, which is far past what can be parsed.
const MOST_TOKENS: usize = 1 << 16;

/// A line as words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sentence {
    /// In NFC, and each known one as the grammar spells it.
    pub words: Vec<(String, Option<WordId>)>,
    /// Each token that was not taken as it stood, with the run of `words` that it became.
    changes: Vec<(String, Range<usize>)>,
}

impl Sentence {
    /// The words, if the grammar has them all.
    pub fn ids(&self) -> Option<Vec<WordId>> {
        self.words.iter().map(|&(_, id)| id).collect()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|(text, _)| text.as_str())
    }

    /// Each word that the grammar lacks, once.
    pub fn unknown(&self) -> Vec<&str> {
        let mut seen = rustc_hash::FxHashSet::default();
        let unknown = self.words.iter().filter(|(text, id)| id.is_none() && seen.insert(text));
        unknown.map(|(text, _)| text.as_str()).collect()
    }

    /// What was changed to find the words, as a clause for each token.
    pub fn changes(&self) -> impl Iterator<Item = String> {
        self.changes.iter().map(|(token, run)| {
            let words: Vec<_> =
                self.words[run.clone()].iter().map(|w| format!("`{}`", w.0)).collect();
            match words.is_empty() {
                true => format!("dropped `{token}`"),
                false => format!("read `{token}` as {}", words.join(" ")),
            }
        })
    }
}

/// The words of a grammar. Its indexes are made when a token first needs them.
pub(crate) struct Lexicon<'g> {
    vocabulary: &'g Vocabulary,
    /// The words that differ from their [`plain`] form, by that form.
    by_plain: OnceLock<FxHashMap<String, &'g str>>,
    /// The words that differ from their [`caseless`] form, by that form.
    by_caseless: OnceLock<FxHashMap<String, &'g str>>,
    suggester: OnceLock<Suggester<'g>>,
}

impl<'g> Lexicon<'g> {
    pub fn new(vocabulary: &'g Vocabulary) -> Self {
        let (by_plain, by_caseless, suggester) = Default::default();
        Self { vocabulary, by_plain, by_caseless, suggester }
    }

    /// Splits `line` at white space. Unless `exact`, a token that the grammar lacks is tried
    /// without its outer punctuation, and then in another case.
    ///
    /// What an editor does to a word is undone either way: see [`plain`].
    pub fn read(&self, line: &str, exact: bool) -> Sentence {
        let mut sentence = Sentence::default();
        for token in nfc(line).split_whitespace().take(MOST_TOKENS) {
            let start = sentence.words.len();
            match self.find(token) {
                Some(word) => sentence.words.push(self.known(word)),
                None if token.chars().all(is_invisible) => {}
                None if exact => sentence.words.push((token.to_owned(), None)),
                None => {
                    self.loosely(token, &mut sentence);
                    if sentence.words[start..] != [(token.to_owned(), None)] {
                        sentence.changes.push((token.to_owned(), start..sentence.words.len()));
                    }
                }
            }
        }
        sentence
    }

    /// "unknown word `X`", with the nearest ones that the grammar has.
    pub fn complain(&self, word: &str) -> String {
        let suggester = self.suggester.get_or_init(|| Suggester::new(self.vocabulary.words()));
        let shown = abbreviate(word);
        match suggester.nearest(word, 3)[..] {
            [] => format!("unknown word `{shown}`"),
            [only] => format!("unknown word `{shown}`; {}", did_you_mean(word, only)),
            [ref others @ .., last] => {
                format!(
                    "unknown word `{shown}`; did you mean `{}` or `{last}`?",
                    others.join("`, `")
                )
            }
        }
    }

    fn known(&self, word: WordId) -> (String, Option<WordId>) {
        (self.vocabulary.word(word).to_owned(), Some(word))
    }

    fn find(&self, token: &str) -> Option<WordId> {
        self.vocabulary.find_word(token).or_else(|| self.find_by(token, plain, &self.by_plain))
    }

    fn find_in_another_case(&self, token: &str) -> Option<WordId> {
        // The first letter of a sentence is the likeliest to differ.
        let (first, rest) = token.split_at(token.chars().next().map_or(0, char::len_utf8));
        let lowered = first.to_lowercase() + rest;
        self.find(&lowered).or_else(|| self.find_by(token, caseless, &self.by_caseless))
    }

    /// A word with the same `key` as `token`. Which of several it is does not depend on their order.
    fn find_by(
        &self,
        token: &str,
        key: fn(&str) -> Option<String>,
        index: &OnceLock<FxHashMap<String, &'g str>>,
    ) -> Option<WordId> {
        let index = index.get_or_init(|| {
            let mut index = FxHashMap::<String, &str>::default();
            for (key, word) in self.vocabulary.words().filter_map(|word| Some((key(word)?, word))) {
                index.entry(key).and_modify(|kept| *kept = word.max(kept)).or_insert(word);
            }
            index
        });
        let key = key(token);
        let key = key.as_deref().unwrap_or(token);
        self.vocabulary.find_word(key).or_else(|| self.vocabulary.find_word(index.get(key)?))
    }

    fn loosely(&self, token: &str, sentence: &mut Sentence) {
        let start = token.len() - token.trim_start_matches(is_punctuation).len();
        let end = start + token[start..].trim_end_matches(is_punctuation).len();
        if start == end {
            return self.punctuation(token, sentence);
        }
        let starts = token[..start].char_indices().rev().take(MOST_MARKS).map(|(at, _)| at);
        let ends = ends(&token[end..]).map(|length| end + length);
        let ends: Vec<_> = ends.chain([end]).collect();
        let pairs = starts.chain([start]).flat_map(|start| ends.iter().map(move |&end| start..end));
        let mut cores: Vec<_> = pairs.collect();
        cores.sort_by_key(|core| std::cmp::Reverse(core.len()));
        let search = |find: fn(&Self, &str) -> Option<WordId>| {
            cores.iter().find_map(|core| Some((core.clone(), find(self, &token[core.clone()])?)))
        };
        let (core, word) = match search(Self::find).or_else(|| search(Self::find_in_another_case)) {
            Some((core, word)) => (core, self.known(word)),
            None => (start..end, (token[start..end].to_owned(), None)),
        };
        self.punctuation(&token[..core.start], sentence);
        sentence.words.push(word);
        self.punctuation(&token[core.end..], sentence);
    }

    /// Adds those of `marks` that are words, the longest first, and drops the others.
    fn punctuation(&self, mut marks: &str, sentence: &mut Sentence) {
        while let Some(first) = marks.chars().next().filter(|_| sentence.words.len() < MOST_TOKENS)
        {
            let word = ends(marks).filter_map(|end| Some((end, self.find(&marks[..end])?))).last();
            sentence.words.extend(word.map(|(_, word)| self.known(word)));
            marks = &marks[word.map_or(first.len_utf8(), |(end, _)| end)..];
        }
    }
}

/// Where each of the first few characters of `marks` ends.
fn ends(marks: &str) -> impl Iterator<Item = usize> {
    marks.char_indices().take(MOST_MARKS).map(|(at, mark)| at + mark.len_utf8())
}

fn is_punctuation(c: char) -> bool {
    c.general_category_group() == GeneralCategoryGroup::Punctuation || matches!(c, '`' | '´')
}

/// Marks for the typesetter, such as the soft hyphen, and the end-of-file mark of DOS.
fn is_invisible(c: char) -> bool {
    is_unprintable(c) && !c.is_control() || c == '\u{1A}'
}

/// `word` with straight quotes and plain hyphens and without invisible marks, if that differs.
fn plain(word: &str) -> Option<String> {
    if word.bytes().all(|byte| byte.is_ascii_graphic()) {
        return None;
    }
    let straighten = |c| match c {
        '‐' | '‑' => '-',
        _ => gidlp_syntax::straight_quote(c).unwrap_or(c),
    };
    let plain: String = word.chars().filter(|&c| !is_invisible(c)).map(straighten).collect();
    Some(plain).filter(|plain| plain != word)
}

/// What the [`plain`] form of `word` is in any case, if that differs. `ß` is `ss`, and `İ` is `i`.
fn caseless(word: &str) -> Option<String> {
    let plain = plain(word);
    let folded = plain.as_deref().unwrap_or(word).to_uppercase().to_lowercase();
    Some(nfc(&folded.replace("i\u{307}", "i")).into_owned()).filter(|folded| folded != word)
}

/// The start of a text that may be too long for a message.
pub(crate) fn abbreviate(text: &str) -> String {
    match text.char_indices().nth(160) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words of `line` in a lexicon of `words`, the unknown ones with a star.
    fn read(words: &str, line: &str, exact: bool) -> String {
        let mut vocabulary = Vocabulary::default();
        words.split(' ').for_each(|word| _ = vocabulary.intern_word(word));
        let sentence = Lexicon::new(&vocabulary).read(line, exact);
        let show = |(text, id): &(String, Option<_>)| format!("{}{text}", id.map_or("*", |_| ""));
        sentence.words.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn punctuation_is_split_off_and_kept_only_if_it_is_a_word() {
        assert_eq!(read("gab Buch", "Gab (Buch)?", false), "gab Buch");
        assert_eq!(read("ja , ... ?", "„Ja, ja...“ ! ja?!", false), "ja , ja ... ja ?");
        assert_eq!(read("z.B. 's", "(z.B., 's)", false), "z.B. 's");
        assert_eq!(read("रामः 好", "रामः। 「好」。", false), "रामः 好");
        assert_eq!(read("a", "$a a+ b.", false), "*$a *a+ *b");
    }

    #[test]
    fn another_case_is_tried_last() {
        assert_eq!(read("sie Sie", "Sie. sie SIE", false), "Sie sie sie");
        assert_eq!(read("Straße McCoy iyi", "STRASSE mccoy İyi", false), "Straße McCoy iyi");
    }

    #[test]
    fn exact_reading_only_undoes_what_editors_do() {
        assert_eq!(read("gab Buch", "Gab\u{a0}Buch?", true), "*Gab *Buch?");
        assert_eq!(read("don't l’eau", "don’t\tl'eau", true), "don't l’eau");
        assert_eq!(read("Bär", "Ba\u{308}r \u{200b} B\u{ad}är", true), "Bär Bär");
        assert_eq!(read("' ’", "’ '", true), "’ '");
    }
}
