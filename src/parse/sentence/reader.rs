//! Reads each token as it stands, or else as what it is in prose.

use std::ops::Range;

use gidlp_syntax::nfc;

use super::folding::{
    capitalised, is_final_mark, is_invisible, is_punctuation, lower_first, plain,
};
use super::{Given, Leeway, Lexicon, Sentence, Token};
use crate::parse::words::{Analyser, By, Exceeded, MAX_SENTENCE_STEPS, Word};

/// The most punctuation marks that are tried as one word, or as the edge of a word such as `e.g.`.
const MOST_MARKS: usize = 4;

/// A line is read no further than this, which is far past what can be parsed.
const MOST_TOKENS: usize = 1 << 16;

/// A way to find a word for some letters.
pub(super) type Finder<'a, 'l, 'g> = fn(&mut Reader<'a, 'l, 'g>, &str) -> Option<Token>;

/// Reads one sentence.
pub(crate) struct Reader<'a, 'l, 'g> {
    pub(super) lexicon: &'a Lexicon<'l>,
    analyser: &'a mut Analyser<'g>,
    given: Given<'a>,
    pub(super) leeway: Leeway,
    pub(super) sentence: Sentence,
    steps: u64,
    /// Whether a pattern comes only after another case and clitics.
    guesses_last: bool,
    /// Whether a pattern took a token before those were tried.
    has_guessed_early: bool,
    /// Whether a final mark was split off after the last word so far.
    pub(super) is_closed: bool,
}

impl<'a, 'l, 'g> Reader<'a, 'l, 'g> {
    pub fn new(
        lexicon: &'a Lexicon<'l>,
        analyser: &'a mut Analyser<'g>,
        given: Given<'a>,
        leeway: Leeway,
    ) -> Self {
        let (sentence, steps, guesses_last, has_guessed_early, is_closed) = Default::default();
        Self {
            lexicon,
            analyser,
            given,
            leeway,
            sentence,
            steps,
            guesses_last,
            has_guessed_early,
            is_closed,
        }
    }

    /// The ways to read the sentence, the likeliest first. There is at least one, and each of the
    /// others is for when those before it are rejected.
    pub fn read(mut self) -> Vec<Sentence> {
        let mut ways = vec![self.read_once()];
        if self.leeway != Leeway::Prose || ways[0].stopped.is_some() {
            return ways;
        }
        if self.is_closed
            && let Some((lowered, is_likelier)) = self.with_small_initial(&ways[0])
        {
            ways.insert(usize::from(!is_likelier), lowered);
        }
        if self.has_guessed_early {
            self.guesses_last = true;
            let other = self.read_once();
            if other.stopped.is_none() && ways.iter().all(|way| way.texts().ne(other.texts())) {
                ways.push(other);
            }
        }
        ways
    }

    fn read_once(&mut self) -> Sentence {
        (self.sentence, self.steps, self.is_closed) = Default::default();
        match self.given {
            Given::Line(line) => {
                nfc(line).split_whitespace().take(MOST_TOKENS).for_each(|it| self.token(it))
            }
            Given::Tokens(tokens) => {
                for (text, tag) in tokens.iter().take(MOST_TOKENS) {
                    let start = self.sentence.words.len();
                    match tag {
                        Some(tag) => self.tagged_token(&nfc(text), &nfc(tag)),
                        None => nfc(text).split_whitespace().for_each(|token| self.token(token)),
                    }
                    self.sentence.runs.push(start..self.sentence.words.len());
                    // Whoever made the tokens has split the mark off.
                    self.is_closed |=
                        text.chars().all(is_punctuation) && text.contains(is_final_mark);
                }
            }
        }
        std::mem::take(&mut self.sentence)
    }

    /// `sentence` with its first word in lower case, and whether that is known where the word as
    /// it stands is only guessed.
    fn with_small_initial(&mut self, sentence: &Sentence) -> Option<(Sentence, bool)> {
        let position = sentence.words.iter().position(|it| !it.text.chars().all(is_punctuation))?;
        let first = &sentence.words[position];
        let forms = [lower_first(&first.text), first.text.to_lowercase()];
        let forms = || forms.iter().filter(|&form| *form != first.text);
        let known = forms().find_map(|form| self.find(form));
        let is_likelier = known.is_some() && self.find(&first.text).is_none();
        let mut small = known.or_else(|| forms().find_map(|form| self.guess(form)))?;
        if let Some((name, tag)) = &first.tag {
            small = Some(small).filter(|small| self.has_reading(small, tag))?;
            small.tag = Some((name.clone(), tag.clone()));
        }
        let mut lowered = sentence.clone();
        lowered.replace(position, small);
        Some((lowered, is_likelier))
    }

    fn token(&mut self, token: &str) {
        let start = self.sentence.words.len();
        match self.find(token) {
            Some(known) => self.push(known),
            None if self.leeway != Leeway::None && token.chars().all(is_invisible) => {}
            None if self.leeway == Leeway::Prose => {
                self.loosely(token);
                self.sentence.note(token, start);
            }
            None => {
                let guessed = self.guess(token);
                self.push(guessed.unwrap_or_else(|| Token::new(token, Word::default())));
            }
        }
    }

    pub(super) fn push(&mut self, token: Token) {
        self.is_closed &= token.text.chars().all(is_punctuation);
        self.sentence.words.push(token);
    }

    /// Counts `steps` for `text`, and says whether reading may go on.
    pub(super) fn spend(&mut self, text: &str, steps: Result<u64, Exceeded>) -> bool {
        self.steps += steps.unwrap_or(0);
        let exceeded =
            steps.err().or((self.steps > MAX_SENTENCE_STEPS).then_some(Exceeded::Sentence));
        if self.sentence.stopped.is_none() {
            self.sentence.stopped = exceeded.map(|exceeded| (text.to_owned(), exceeded));
        }
        self.sentence.stopped.is_none()
    }

    fn analyse(&mut self, text: &str, guessing: bool) -> Option<Token> {
        if self.sentence.stopped.is_some() {
            return None;
        }
        let word = if guessing { self.analyser.guessed(text) } else { self.analyser.known(text) };
        let goes_on =
            self.spend(text, word.as_ref().map(|word| word.steps).map_err(|&cause| cause));
        word.ok().filter(|word| goes_on && word.exists()).map(|word| Token::new(text, word))
    }

    /// The known word that `text` is, perhaps but for its typography.
    pub(super) fn find(&mut self, text: &str) -> Option<Token> {
        if let Some(known) = self.analyse(text, false) {
            return Some(known);
        }
        if self.leeway == Leeway::None {
            return None;
        }
        if let Some(quoted) = self.lexicon.by_typography(text) {
            return self.analyse(quoted, false);
        }
        if !self.lexicon.makes_words() {
            return None;
        }
        let plain = plain(text);
        let curly = Some(plain.as_deref().unwrap_or(text)).filter(|plain| plain.contains('\''));
        let curly = curly.map(|plain| plain.replace('\'', "’"));
        plain.iter().chain(&curly).find_map(|form| self.analyse(form, false))
    }

    pub(super) fn find_in_another_case(&mut self, text: &str) -> Option<Token> {
        // The first letter of a sentence is the likeliest to differ.
        let found = self.find(&lower_first(text));
        let found = found.or_else(|| self.analyse(self.lexicon.by_case(text)?, false));
        if found.is_some() || !self.lexicon.makes_words() {
            return found;
        }
        self.find(&nfc(&text.to_lowercase())).or_else(|| self.find(&nfc(&capitalised(text))))
    }

    /// What patterns make of `text`, which is not known.
    pub(super) fn guess(&mut self, text: &str) -> Option<Token> {
        self.analyse(text, true)
    }

    /// The whole word that patterns make of `text`, unless each of them takes one of the `others` too. A pattern
    /// such as `/.+/` is not meant to take the punctuation around a word.
    fn guess_unlike(&mut self, text: &str, others: &[&str]) -> Option<Token> {
        let patterns = |token: &Token| {
            let licenses = token.word.readings.iter().flat_map(|readings| readings.licenses());
            let mut patterns: Vec<_> = licenses.filter(|by| matches!(by, By::Pattern(_))).collect();
            patterns.sort_unstable();
            patterns.dedup();
            patterns
        };
        let guessed = self.guess(text).filter(|token| self.lexicon.is_whole_word(token))?;
        let mut own = patterns(&guessed);
        for other in others.iter().filter(|&&other| other != text) {
            let theirs = self.guess(other).as_ref().map(patterns).unwrap_or_default();
            own.retain(|pattern| theirs.binary_search(pattern).is_err());
        }
        (!own.is_empty()).then_some(guessed)
    }

    fn loosely(&mut self, token: &str) {
        let start = token.len() - token.trim_start_matches(is_punctuation).len();
        let end = start + token[start..].trim_end_matches(is_punctuation).len();
        if start == end {
            return self.punctuation(token);
        }
        let starts = token[..start].char_indices().rev().take(MOST_MARKS).map(|(at, _)| at);
        let ends = ends(&token[end..]).map(|length| end + length);
        let ends: Vec<_> = ends.chain([end]).collect();
        let pairs = starts.chain([start]).flat_map(|start| ends.iter().map(move |&end| start..end));
        let mut cores: Vec<_> = pairs.collect();
        cores.sort_by_key(|core| std::cmp::Reverse(core.len()));
        let unknown = || (start..end, vec![Token::new(&token[start..end], Word::default())]);
        let (core, words) = self.core(token, &cores, &token[start..end]).unwrap_or_else(unknown);
        self.punctuation(&token[..core.start]);
        words.into_iter().for_each(|word| self.push(word));
        self.punctuation(&token[core.end..]);
    }

    /// The one of `cores` that has words, with them. They are parts of `token`, the longest first,
    /// and the last is `bare`.
    fn core(
        &mut self,
        token: &str,
        cores: &[Range<usize>],
        bare: &str,
    ) -> Option<(Range<usize>, Vec<Token>)> {
        let search = |reader: &mut Self, find: &dyn Fn(&mut Self, &str) -> Option<Vec<Token>>| {
            cores.iter().find_map(|core| Some((core.clone(), find(reader, &token[core.clone()])?)))
        };
        let one = |token: Option<Token>| token.map(|token| vec![token]);
        let known = search(self, &|reader, core| one(reader.find(core)));
        let guessed = search(self, &|reader, core| one(reader.guess_unlike(core, &[bare])));
        let size = |found: &Option<(Range<usize>, _)>| found.as_ref().map(|(core, _)| core.len());
        if known.is_some() {
            return if size(&known) >= size(&guessed) { known } else { guessed };
        }
        if guessed.is_some() && !self.guesses_last {
            self.has_guessed_early = true;
            return search(self, &|reader, core| reader.with_clitics(core, &[Self::find]))
                .or(guessed);
        }
        let hosts = [Self::find, Self::find_in_another_case, Self::guess];
        search(self, &|reader, core| one(reader.find_in_another_case(core)))
            .or_else(|| search(self, &|reader, core| reader.with_clitics(core, &hosts)))
            .or(guessed)
            .or_else(|| {
                search(self, &|reader, core| {
                    one(reader.guess_unlike(&lower_first(core), &[&lower_first(bare)]))
                })
            })
            .or_else(|| Some((cores.last()?.clone(), vec![self.guess(bare)?])))
    }

    /// Whether the tokens were made by someone else, who has split off the clitics too.
    pub(super) fn is_tokenised(&self) -> bool {
        matches!(self.given, Given::Tokens(_))
    }

    /// Adds those of `marks` that are words, the longest first, and drops the others.
    fn punctuation(&mut self, mut marks: &str) {
        self.is_closed |= marks.contains(is_final_mark);
        while let Some(first) =
            marks.chars().next().filter(|_| self.sentence.words.len() < MOST_TOKENS)
        {
            let mut word =
                |marks| self.find(marks).or_else(|| self.guess_unlike(marks, &["a", "word"]));
            let word = ends(marks).filter_map(|end| Some((end, word(&marks[..end])?))).last();
            marks = &marks[word.as_ref().map_or(first.len_utf8(), |&(end, _)| end)..];
            self.sentence.words.extend(word.map(|(_, word)| word));
        }
    }
}

/// Where each of the first few characters of `marks` ends.
fn ends(marks: &str) -> impl Iterator<Item = usize> {
    marks.char_indices().take(MOST_MARKS).map(|(at, mark)| at + mark.len_utf8())
}
