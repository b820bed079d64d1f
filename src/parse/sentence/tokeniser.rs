//! Finds the words of a grammar in a line of text, or in tokens that come with or without tags.
//!
//! A token that the grammar has is taken as it stands. Any other is tried in another typography,
//! without its outer punctuation, in another case, with clitics split off, and against the
//! grammar's patterns. "How words are read" in docs/commands.md has the rules for users.

use std::ops::Range;

use gidlp_syntax::nfc;

use super::folding::{
    APOSTROPHE_LETTER, Folding, ZERO_WIDTH_SPACE, capitalised, ends_in_greek, is_final_mark,
    is_invisible, is_punctuation, lower_cases,
};
use super::lexicon::WordIndex;
use super::tokens::{Given, Leeway, Token, TokenisedSentence};
use crate::base::sort::SortDyn;
use crate::parse::words::{Analyser, By, Exceeded, MAX_SENTENCE_STEPS, Tag, Word};

/// The most punctuation marks that are tried as one word, or as the edge of a word such as `e.g.`.
/// It keeps a long row of marks from taking quadratic time.
const MOST_MARKS: usize = 4;

/// A line is read up to this many tokens, so that a huge one takes bounded time. That is far more
/// words than can be parsed.
const MOST_TOKENS: usize = 1 << 16;

/// The most clitics on one host, and the most letters in one. Each further clitic multiplies the
/// ways to split a token by the number of letters.
const MOST_CLITICS: usize = 4;
const MOST_CLITIC_LETTERS: usize = 24;

/// A look-up of a clitic counts as this many steps, so that the sentence's limit ends a long
/// search.
const STEPS_FOR_CLITIC: u64 = 4;

/// A punctuation mark that no grammar asks for. A pattern that accepts it, such as `/.+/`, accepts
/// any mark, and so is not meant to take the punctuation around a word.
const ARBITRARY_MARK: &str = "\u{2E18}";

/// A way to find a word for some letters.
type WordLookup<'a, 'l, 'g> = fn(&mut Tokeniser<'a, 'l, 'g>, &str) -> Option<Token>;

/// The words that a part of a token was read as, with the bytes of that part.
type Core = (Range<usize>, Vec<Token>);

/// What is preferred where a pattern and a known word both fit a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Priority {
    /// `Rosa` is left to a pattern for names, and `amat.` is the known `amat` with a full stop.
    Usual,
    /// `Rosa` is the known `rosa` in another case.
    OtherCase,
    /// `amat.` is left to a pattern for abbreviations.
    Abbreviation,
}

/// Reads one sentence.
pub(crate) struct Tokeniser<'a, 'l, 'g> {
    lexicon: &'a WordIndex<'l>,
    analyser: &'a mut Analyser<'g>,
    given: Given<'a>,
    leeway: Leeway,
    sentence: TokenisedSentence,
    /// The steps that the analysis of the words so far has taken.
    steps: u64,
    priority: Priority,
    /// The other priorities under which some token might have been read differently.
    alternatives: Vec<Priority>,
    /// Whether a final mark such as `?` was split off after the last word so far.
    has_final_mark: bool,
}

impl<'a, 'l, 'g> Tokeniser<'a, 'l, 'g> {
    pub fn new(
        lexicon: &'a WordIndex<'l>,
        analyser: &'a mut Analyser<'g>,
        given: Given<'a>,
        leeway: Leeway,
    ) -> Self {
        let (sentence, steps, alternatives, has_final_mark) = Default::default();
        let priority = Priority::Usual;
        Self {
            lexicon,
            analyser,
            given,
            leeway,
            sentence,
            steps,
            priority,
            alternatives,
            has_final_mark,
        }
    }

    /// The ways to read the sentence, the likeliest first. There is at least one. Each of the
    /// others is to be parsed only if those before it are rejected.
    pub fn read(mut self) -> Vec<TokenisedSentence> {
        let mut ways = vec![self.read_once()];
        if self.leeway != Leeway::Prose || ways[0].stopped.is_some() {
            return ways;
        }
        if self.has_final_mark
            && let Some((lowered, is_likelier)) = self.with_small_initial(&ways[0])
        {
            ways.insert(usize::from(!is_likelier), lowered);
        }
        for priority in [Priority::OtherCase, Priority::Abbreviation] {
            if self.alternatives.contains(&priority) {
                self.priority = priority;
                let other = self.read_once();
                if other.stopped.is_none() && ways.iter().all(|way| way.texts().ne(other.texts())) {
                    ways.push(other);
                }
            }
        }
        ways
    }

    fn read_once(&mut self) -> TokenisedSentence {
        (self.sentence, self.steps, self.has_final_mark) = Default::default();
        match self.given {
            Given::Line(line) => self.tokens(&nfc(line)),
            Given::Tokens(tokens, features) => {
                for (index, (text, tag)) in tokens.iter().take(MOST_TOKENS).enumerate() {
                    let feats = features.get(index).map_or("", String::as_str);
                    let (start, text) = (self.sentence.words.len(), nfc(text));
                    // The input came as tokens, so a final mark is already a token of its own.
                    let is_final = text.chars().all(is_punctuation) && self.ends_sentence(&text);
                    match tag {
                        Some(tag) => self.tagged_token(&text, &nfc(tag), &nfc(feats)),
                        None => self.untagged_token(&text),
                    }
                    self.sentence.runs.push(start..self.sentence.words.len());
                    self.has_final_mark |= is_final;
                }
            }
        }
        if self.analyser.most_words() > 1 {
            (0..self.sentence.words.len()).for_each(|start| self.join_words(start));
        }
        std::mem::take(&mut self.sentence)
    }

    /// Finds the readings that word rules give to several words from `start` on, such as `ice
    /// creams` from the entry `ice cream`. The search stops one entry's length beyond the furthest
    /// word that a piece has reached.
    fn join_words(&mut self, start: usize) {
        let (mut size, mut reach) = (1, self.analyser.most_words());
        while size < reach
            && start + size < self.sentence.words.len()
            && self.sentence.stopped.is_none()
        {
            size += 1;
            let typed = self.sentence.texts().skip(start).take(size).collect::<Vec<_>>().join(" ");
            let has_unknown = self.sentence.words[start..][..size].iter().any(|it| it.is_unknown);
            let others = if has_unknown && self.leeway == Leeway::Prose {
                lower_cases(&typed)
            } else {
                Vec::new()
            };
            for text in [typed].into_iter().chain(others) {
                let word = self.analyser.known(&text);
                self.spend(&text, word.as_ref().map(|word| word.steps).map_err(|&cause| cause));
                let Ok(word) = word else { return };
                reach = reach.max(word.spaces_crossed + self.analyser.most_words());
                let Some(readings) = word.readings.filter(|_| text.split(' ').count() == size)
                else {
                    continue;
                };
                for (position, part) in (start..).zip(text.split(' ')) {
                    let own = &mut self.sentence.words[position];
                    own.is_unknown = false;
                    // A word that is known as it stands keeps its text, which its readings refer to.
                    if own.text != part && !own.word.exists() {
                        let token = Token { text: part.to_owned(), ..own.clone() };
                        self.sentence.replace(position, token);
                    }
                }
                if self.sentence.texts().skip(start).take(size).eq(text.split(' ')) {
                    self.sentence.words[start].word.longer.push((size, readings));
                }
                break;
            }
        }
    }

    /// `sentence` with its first word in lower case. The flag says that this is the likelier
    /// reading, because the small word is known and only a pattern matches the capitalised one.
    fn with_small_initial(
        &mut self,
        sentence: &TokenisedSentence,
    ) -> Option<(TokenisedSentence, bool)> {
        let position = sentence.words.iter().position(|it| !it.text.chars().all(is_punctuation))?;
        let first = Some(&sentence.words[position]).filter(|it| it.word.longer.is_empty())?;
        let forms = lower_cases(&first.text);
        let known = forms.iter().find_map(|form| self.find(form));
        let is_likelier = known.is_some() && self.find(&first.text).is_none();
        let mut small = known.or_else(|| forms.iter().find_map(|form| self.guess(form)))?;
        if let Some((name, tag)) = &first.tag {
            small = Some(small).filter(|small| self.lexicon.has_reading(&small.word, tag))?;
            small.tag = Some((name.clone(), tag.clone()));
        }
        let mut lowered = sentence.clone();
        lowered.replace(position, small);
        Some((lowered, is_likelier))
    }

    /// Adds the words of a text without tags. White space divides it, and in prose so do the
    /// grammar's separators.
    fn tokens(&mut self, text: &str) {
        let (lexicon, tokens) = (self.lexicon, text.split_whitespace());
        if self.leeway == Leeway::Prose && lexicon.has_separators() {
            tokens
                .flat_map(|it| lexicon.separated(it))
                .take(MOST_TOKENS)
                .for_each(|it| self.token(it));
        } else {
            tokens.take(MOST_TOKENS).for_each(|it| self.token(it));
        }
    }

    /// Adds the words of a token that has no white space and no tag.
    fn token(&mut self, token: &str) {
        if self.leeway == Leeway::Prose && token.contains(ZERO_WIDTH_SPACE) {
            // The zero width space divides words, unless the grammar has it in a word, or has the
            // whole token but not its parts.
            let parts = || token.split(ZERO_WIDTH_SPACE).filter(|part| !part.is_empty());
            let is_one_word = self.find(token).is_some_and(|whole| {
                whole.text.contains(ZERO_WIDTH_SPACE) || parts().any(|it| self.find(it).is_none())
            });
            if !is_one_word {
                return parts().take(MOST_TOKENS).for_each(|part| self.token(part));
            }
        }
        let start = self.sentence.words.len();
        match self.find(token) {
            Some(known) => self.push(known),
            None if self.leeway != Leeway::None && token.chars().all(is_invisible) => {}
            None if self.leeway == Leeway::Prose => {
                self.token_in_prose(token);
                self.sentence.note(token, start);
            }
            None => {
                let guessed = self.guess(token);
                self.push(guessed.unwrap_or_else(|| Token::new(token, Word::default())));
            }
        }
    }

    /// Adds the words of a token that the caller supplied, which may have spaces in it.
    fn untagged_token(&mut self, text: &str) {
        if text.split_whitespace().nth(1).is_some() {
            if self.multiword(text, None) {
                return;
            }
            if text.split_whitespace().any(|part| self.find(part).is_none())
                && let Some(guessed) = self.guess(text)
            {
                return self.push(guessed);
            }
        }
        self.tokens(text);
    }

    /// Adds a token with a tag. Nothing is split off it, since the tag is that of the whole token.
    fn tagged_token(&mut self, text: &str, name: &str, feats: &str) {
        let (name, tag) = self.lexicon.tag(name, feats);
        let name = &*name;
        if text.split_whitespace().nth(1).is_some() && self.multiword(text, Some((name, &tag))) {
            return;
        }
        let (start, is_prose) = (self.sentence.words.len(), self.leeway == Leeway::Prose);
        let known = self.find(text);
        let is_quoted =
            |token: &Token| token.word.spelt.iter().any(|&id| self.lexicon.stands_in_rule(id));
        let is_unknown = tag.is_empty() && !known.as_ref().is_some_and(is_quoted);
        // If a learned grammar lacks a tag, that is an accident of its treebank and no mistake in
        // the input.
        if is_unknown
            && is_prose
            && self.lexicon.guesses()
            && let Some(untagged) = known.clone().or_else(|| self.guess(text))
        {
            self.sentence.ignored_tags.push((name.to_owned(), start));
            return self.push(untagged);
        }
        if is_unknown && is_prose && known.is_none() && text.chars().all(is_punctuation) {
            return self.sentence.note(text, start);
        }
        let token = known.unwrap_or_else(|| {
            let methods = [Self::guess, Self::find_in_another_case, Self::lone_clitic];
            let found = methods[..if is_prose { 3 } else { 1 }].iter().find_map(|method| {
                method(self, text).filter(|token| self.lexicon.has_reading(&token.word, &tag))
            });
            let token = found.unwrap_or_else(|| Token::new(text, Word::default()));
            if token.text != text {
                self.sentence.changes.push((text.to_owned(), start..start + 1));
            }
            token
        });
        self.push(Token { tag: Some((name.to_owned(), tag)), is_unknown, ..token });
    }

    /// Adds a token such as `San Remo` as several words, if an entry or a rule quotes just those
    /// words, and says whether it did.
    fn multiword(&mut self, text: &str, tag: Option<(&str, &Tag)>) -> bool {
        let (start, is_prose) = (self.sentence.words.len(), self.leeway == Leeway::Prose);
        let other_cases = if is_prose { lower_cases(text) } else { Vec::new() };
        for form in [text].into_iter().chain(other_cases.iter().map(String::as_str)) {
            let word = |part| {
                self.find(part).or_else(|| is_prose.then(|| self.find_in_another_case(part))?)
            };
            let words: Option<Vec<_>> = form.split_whitespace().map(word).collect();
            let Some(words) = words.filter(|it| self.lexicon.quotes(it, tag.map(|tag| tag.1)))
            else {
                continue;
            };
            if words.iter().map(|word| &*word.text).ne(text.split_whitespace()) {
                self.sentence.changes.push((text.to_owned(), start..start + words.len()));
            }
            for (index, word) in words.into_iter().enumerate() {
                let tag = tag.map(|(name, tag)| (name.to_owned(), tag.clone()));
                self.push(Token { tag, continues_token: index > 0, ..word });
            }
            return true;
        }
        false
    }

    fn push(&mut self, token: Token) {
        self.has_final_mark &= token.text.chars().all(is_punctuation);
        self.sentence.words.push(token);
    }

    /// Counts `steps` for `text`, and says whether reading may go on.
    fn spend(&mut self, text: &str, steps: Result<u64, Exceeded>) -> bool {
        self.steps += steps.unwrap_or(0);
        let exceeded =
            steps.err().or((self.steps > MAX_SENTENCE_STEPS).then_some(Exceeded::Sentence));
        if self.sentence.stopped.is_none() {
            self.sentence.stopped = exceeded.map(|exceeded| (text.to_owned(), exceeded));
        }
        self.sentence.stopped.is_none()
    }

    /// The word that is just `text`: a known one, or if `guessing`, one that needs a pattern.
    fn analyse(&mut self, text: &str, guessing: bool) -> Option<Token> {
        if self.sentence.stopped.is_some() {
            return None;
        }
        let word = if guessing { self.analyser.guessed(text) } else { self.analyser.known(text) };
        let goes_on =
            self.spend(text, word.as_ref().map(|word| word.steps).map_err(|&cause| cause));
        word.ok().filter(|word| goes_on && word.exists()).map(|word| Token::new(text, word))
    }

    /// The known word that `text` is, perhaps in another typography.
    fn find(&mut self, text: &str) -> Option<Token> {
        let known = self.analyse(text, false);
        if known.is_some() || self.leeway == Leeway::None {
            return known;
        }
        self.find_variant(text, Folding::Typography)
    }

    /// The known word that `text` is in another case. The Turkic mappings are tried last, so `Ilık`
    /// may be `ilık` or `ılık`, but never `ilik`.
    fn find_in_another_case(&mut self, text: &str) -> Option<Token> {
        // A capital at the start of a sentence is the likeliest difference.
        let small_initial = lower_cases(text).into_iter().next();
        small_initial
            .and_then(|form| self.find(&form))
            .or_else(|| self.find_variant(text, Folding::Case))
            .or_else(|| {
                let has_i = text.contains(['i', 'I', 'ı', 'İ']);
                has_i.then(|| self.find_variant(text, Folding::TurkicCase))?
            })
            .or_else(|| {
                // No variant of `ROMA` is the entry `Rōma` under `spell "ō" as "o"`, but `Roma` is.
                self.lexicon.changes_letters().then(|| self.find(&capitalised(text)))?
            })
    }

    /// The known word that `text` is without its hyphens, if those stand at joints, as in `ev-ler`.
    fn find_segmented(&mut self, text: &str) -> Option<Token> {
        let parts: Vec<_> = text.split(['-', '\u{2010}', '\u{2011}']).collect();
        if parts.len() < 2 || parts.contains(&"") {
            return None;
        }
        let joined = parts.concat();
        let token = self.find(&joined).or_else(|| self.find_in_another_case(&joined))?;
        // Another case may change the bytes of a letter, so the joints are counted in letters.
        let joints = token.word.readings.as_ref()?.joints();
        let joints: Vec<_> =
            joints.filter_map(|at| Some(token.text.get(..at)?.chars().count())).collect();
        let mut letters = 0;
        let fits = parts.iter().all(|part| {
            letters += part.chars().count();
            joints.contains(&letters)
        });
        fits.then_some(token)
    }

    fn find_variant(&mut self, text: &str, folding: Folding) -> Option<Token> {
        let variants = self.lexicon.variants(folding).of(text);
        variants.iter().find_map(|variant| self.analyse(variant, false))
    }

    /// What patterns make of `text`, which is not known.
    fn guess(&mut self, text: &str) -> Option<Token> {
        self.analyse(text, true).or_else(|| {
            let may_be_letter = self.leeway != Leeway::None
                && text.contains(['\'', '’'])
                && self.lexicon.has_apostrophe_letter();
            let letter = APOSTROPHE_LETTER.to_string();
            may_be_letter.then(|| self.analyse(&text.replace(['\'', '’'], &letter), true))?
        })
    }

    /// The word that patterns make of all of `text`, provided that one of those patterns matches
    /// none of the texts `others`.
    fn guess_unlike(&mut self, text: &str, others: &[&str]) -> Option<Token> {
        let patterns = |token: &Token| {
            let licenses = token.word.readings.iter().flat_map(|readings| readings.licenses());
            let mut patterns: Vec<_> = licenses.filter(|by| matches!(by, By::Pattern(_))).collect();
            patterns.sort_dyn();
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

    /// The word that patterns make of all of `text`. If `text` has outer punctuation, a pattern
    /// must ask for those very marks, as `/[0-9]+\./` does and `/.*\P{L}/` does not.
    fn guess_with_own_marks(&mut self, text: &str) -> Option<Token> {
        // An apostrophe that a pattern takes as the letter `ʼ` is not punctuation.
        let text = &self.guess(text)?.text;
        let inner = without_marks(text);
        if inner.len() == text.len() {
            return self.guess_unlike(text, &[]);
        }
        let arbitrary = |marks: &str| ARBITRARY_MARK.repeat(marks.chars().count());
        let (before, bare, after) =
            (&text[..inner.start], &text[inner.clone()], &text[inner.end..]);
        self.guess_unlike(text, &[bare, &[&arbitrary(before), bare, &arbitrary(after)].concat()])
    }

    /// Adds a token that is not known as it stands, as a core with punctuation on either side.
    fn token_in_prose(&mut self, token: &str) {
        let bare = without_marks(token);
        if bare.is_empty() {
            return self.punctuation(token);
        }
        let starts = token[..bare.start].char_indices().rev().take(MOST_MARKS).map(|(at, _)| at);
        let ends = mark_ends(&token[bare.end..]).map(|length| bare.end + length);
        let ends: Vec<_> = ends.chain([bare.end]).collect();
        let pairs =
            starts.chain([bare.start]).flat_map(|start| ends.iter().map(move |&end| start..end));
        let mut cores: Vec<_> = pairs.collect();
        cores.sort_dyn_by_key(|core| std::cmp::Reverse(core.len()));
        let unknown = || (bare.clone(), vec![Token::new(&token[bare.clone()], Word::default())]);
        let (core, words) = self.core(token, &cores).unwrap_or_else(unknown);
        self.punctuation(&token[..core.start]);
        words.into_iter().for_each(|word| self.push(word));
        self.punctuation(&token[core.end..]);
    }

    /// The best of `cores` that can be read. They are the parts of `token` that leave only
    /// punctuation outside, the longest first: `(e.g.)`, `(e.g.`, `e.g.)` and so on down to `e.g`.
    fn core(&mut self, token: &str, cores: &[Range<usize>]) -> Option<Core> {
        let words = |this: &mut Self, read: &dyn Fn(&mut Self, &str) -> Option<Vec<Token>>| {
            cores.iter().find_map(|core| Some((core.clone(), read(this, &token[core.clone()])?)))
        };
        let word = |this: &mut Self, read: WordLookup<'a, 'l, 'g>| {
            words(this, &|this, core| read(this, core).map(|word| vec![word]))
        };
        let (known, guessed) = (word(self, Self::find), word(self, Self::guess_with_own_marks));
        if let Some(known) = known {
            let Some(guessed) = guessed.filter(|guessed| guessed.0.len() > known.0.len()) else {
                return Some(known);
            };
            // After a known word, a full stop or a comma most likely belongs to the sentence. Other
            // marks, as in `#rosa`, and those after a number, as in `21.`, belong to the pattern's
            // word.
            let marks = token[guessed.0.clone()].strip_prefix(&token[known.0.clone()]);
            let is_sentence_mark = |c| is_final_mark(c) || matches!(c, ',' | ';' | ':');
            let keeps_marks = marks.is_some_and(|marks| marks.chars().all(is_sentence_mark))
                && token.contains(char::is_alphabetic)
                && !self.prefers(Priority::Abbreviation);
            return Some(if keeps_marks { known } else { guessed });
        }
        if guessed.is_some() && !self.prefers(Priority::OtherCase) {
            return words(self, &|this, core| this.with_clitics(core, &[Self::find])).or(guessed);
        }
        let hosts = [Self::find, Self::find_in_another_case, Self::guess];
        let bare = cores.last()?;
        word(self, Self::find_in_another_case)
            .or_else(|| word(self, Self::find_segmented))
            .or_else(|| words(self, &|this, core| this.with_clitics(core, &hosts)))
            .or(guessed)
            .or_else(|| {
                word(self, |this, core| {
                    lower_cases(core).iter().find_map(|form| this.guess_with_own_marks(form))
                })
            })
            .or_else(|| Some((bare.clone(), vec![self.guess(&token[bare.clone()])?])))
            .or_else(|| word(self, |this, core| this.guess_unlike(core, &[])))
    }

    /// Whether this reading of the sentence has `priority`. If not, that priority is noted, so that
    /// a later reading tries it.
    fn prefers(&mut self, priority: Priority) -> bool {
        if !self.alternatives.contains(&priority) {
            self.alternatives.push(priority);
        }
        self.priority == priority
    }

    /// Whether `marks`, after the words so far, include one that ends a sentence.
    fn ends_sentence(&self, marks: &str) -> bool {
        let follows_greek = || self.sentence.words.last().is_some_and(|it| ends_in_greek(&it.text));
        marks.contains(is_final_mark) || marks.contains(';') && follows_greek()
    }

    /// Adds those of `marks` that are words, the longest first, and drops the others.
    fn punctuation(&mut self, mut marks: &str) {
        self.has_final_mark |= self.ends_sentence(marks);
        while let Some(first) =
            marks.chars().next().filter(|_| self.sentence.words.len() < MOST_TOKENS)
        {
            // A pattern that also matches ordinary words is not meant for punctuation.
            let mut word =
                |marks| self.find(marks).or_else(|| self.guess_unlike(marks, &["a", "word"]));
            let word = mark_ends(marks).filter_map(|end| Some((end, word(&marks[..end])?))).last();
            marks = &marks[word.as_ref().map_or(first.len_utf8(), |&(end, _)| end)..];
            self.sentence.words.extend(word.map(|(_, word)| word));
        }
    }

    /// `text` as a host with the fewest clitics, such as `virum` and `=que` for `virumque`. Each of
    /// `hosts` is tried in turn to find the host. A token that someone else has made may also be a
    /// clitic alone.
    fn with_clitics(&mut self, text: &str, hosts: &[WordLookup<'a, 'l, 'g>]) -> Option<Vec<Token>> {
        if !self.lexicon.has_clitics(true) && !self.lexicon.has_clitics(false) {
            return None;
        }
        if matches!(self.given, Given::Tokens(..))
            && let Some(clitic) = self.lone_clitic(text)
        {
            return Some(vec![clitic]);
        }
        // Most unknown words have no clitic at either edge, which one search is enough to show.
        self.split(text, 1, |_, host| Some(Token::new(host, Word::default())))?;
        let mut tries =
            hosts.iter().flat_map(|&host| (1..=MOST_CLITICS).map(move |count| (host, count)));
        tries.find_map(|(host, count)| self.split(text, count, host))
    }

    fn lone_clitic(&mut self, text: &str) -> Option<Token> {
        self.clitic(text, true).or_else(|| self.clitic(text, false))
    }

    /// `text` as a host with just `count` clitics. The shortest clitics are tried first.
    fn split(
        &mut self,
        text: &str,
        count: usize,
        host: WordLookup<'a, 'l, 'g>,
    ) -> Option<Vec<Token>> {
        if count == 0 {
            return host(self, text).map(|host| vec![host]);
        }
        let joints = || text.char_indices().map(|(at, _)| at).filter(|&at| at > 0);
        let after = joints().rev().take(MOST_CLITIC_LETTERS).find_map(|at| {
            let clitic = self.clitic(&text[at..], true)?;
            Some([self.split(&text[..at], count - 1, host)?, vec![clitic]].concat())
        });
        after.or_else(|| {
            joints().take(MOST_CLITIC_LETTERS).find_map(|at| {
                let clitic = self.clitic(&text[..at], false)?;
                Some([vec![clitic], self.split(&text[at..], count - 1, host)?].concat())
            })
        })
    }

    /// The clitic with these letters, in any case. The grammar writes it with `=` on the side of
    /// its host, as `=que` or `l'=`. A sign without letters, such as `<=`, is not a clitic.
    fn clitic(&mut self, letters: &str, follows_host: bool) -> Option<Token> {
        let is_letter = |c: char| c.is_alphabetic() || matches!(c, '\'' | '’');
        if !self.lexicon.has_clitics(follows_host)
            || !self.spend(letters, Ok(STEPS_FOR_CLITIC))
            || !letters.contains(is_letter)
        {
            return None;
        }
        let written = if follows_host { ["=", letters] } else { [letters, "="] }.concat();
        self.find(&written).or_else(|| {
            letters.contains(char::is_uppercase).then(|| self.find_in_another_case(&written))?
        })
    }
}

/// The bytes of `token` that are left without its outer punctuation.
fn without_marks(token: &str) -> Range<usize> {
    let start = token.len() - token.trim_start_matches(is_punctuation).len();
    start..start + token[start..].trim_end_matches(is_punctuation).len()
}

/// Where each of the first few characters of `marks` ends.
fn mark_ends(marks: &str) -> impl Iterator<Item = usize> {
    marks.char_indices().take(MOST_MARKS).map(|(at, mark)| at + mark.len_utf8())
}
