//! The lines of a `.test` file.

use std::fmt;

use gidlp_syntax::term::{self, Dialect, Op, Style, Term};

/// How many parses a sentence should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExpectedCount {
    AtLeastOne,
    /// A number without leading zeros, or `inf`.
    Exactly(String),
}

/// One line that tests something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TestCase {
    pub expected: ExpectedCount,
    /// The sentences of the line. Only [`Claim::Better`] has more than one.
    pub sentences: Vec<String>,
    pub claim: Option<Claim>,
}

/// What a line says of its parses, beside their number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// `=> {TERM}`: some parse has this meaning, or after a star none has.
    Means(Term),
    /// `best: SENTENCE => TREE`: the heaviest parse is this tree, in `discbracket`.
    Best(String),
    /// `better: A > B`: each sentence's heaviest parse is heavier than the next one's.
    Better,
    /// `word: WORD => GLOSS`: the count is that of the word's readings, or of those with the gloss.
    Word(Option<String>),
}

impl TestCase {
    /// Whether it is a `word:` line, which tests no sentence.
    pub fn is_of_word(&self) -> bool {
        matches!(self.claim, Some(Claim::Word(_)))
    }
}

impl ExpectedCount {
    /// `count` is a number or `inf`.
    pub fn allows(&self, count: &str) -> bool {
        match self {
            Self::AtLeastOne => count != "0",
            Self::Exactly(expected) => expected == count,
        }
    }
}

/// The line without its comment, and with plain spaces.
impl fmt::Display for TestCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sentences = self.sentences.join(" > ");
        if let Some(Claim::Word(gloss)) = &self.claim {
            sentences = format!("{WORD} {sentences}");
            sentences.extend(gloss.iter().map(|gloss| format!(" => {gloss}")));
        }
        match (&self.claim, &self.expected) {
            (Some(Claim::Better), _) => write!(f, "{BETTER} {sentences}"),
            (Some(Claim::Best(tree)), _) => write!(f, "{BEST} {sentences} => {tree}"),
            (_, ExpectedCount::AtLeastOne) => f.write_str(&sentences),
            (_, ExpectedCount::Exactly(count)) if count == "0" => write!(f, "* {sentences}"),
            (_, ExpectedCount::Exactly(count)) => write!(f, "{count}: {sentences}"),
        }?;
        match &self.claim {
            Some(Claim::Means(term)) => write!(f, " => {{{}}}", term.text(Style::Source)),
            _ => Ok(()),
        }
    }
}

// The prefixes of the lines that make a claim. If the grammar has one of them as a word, it is read
// as that word, so that suites from before these claims keep their meaning.
pub(crate) const BETTER: &str = "better:";
pub(crate) const BEST: &str = "best:";
pub(crate) const WORD: &str = "word:";
pub(crate) const ARROWS: [&str; 2] = ["=>", "⇒"];
pub(crate) const STARS: [char; 3] = ['*', '∗', '＊'];

/// The case on `line`, if it is not blank, or what is wrong with it.
///
/// `is_word` says whether the grammar has a word. It lets a sentence start with a word such as
/// `10:30` or `*ptr`, which would otherwise be read as a count or a star.
pub(crate) fn read_line(
    line: &str,
    is_word: impl Fn(&str) -> bool,
) -> Result<Option<TestCase>, String> {
    let tokens = line.split_whitespace().take_while(|token| !token.starts_with(['#', '%']));
    let line = tokens.collect::<Vec<_>>().join(" ");
    if line.is_empty() {
        return Ok(None);
    }
    match line.split_once(' ').unwrap_or((&line, "")) {
        (BETTER, rest) if !is_word(BETTER) => return ranking(rest).map(Some),
        (BEST, rest) if !is_word(BEST) => return best_tree(rest).map(Some),
        _ => {}
    }
    let (expected, sentence) = match judgement(&line, &is_word) {
        Some((count, rest)) => (ExpectedCount::Exactly(count.to_owned()), rest.trim_start()),
        None => (ExpectedCount::AtLeastOne, line.as_str()),
    };
    let first = sentence.split(' ').next().unwrap_or_default();
    if first == WORD && !is_word(WORD) {
        return word(&sentence[WORD.len()..], expected).map(Some);
    }
    if !first.is_empty() && !is_word(first) {
        if expected != ExpectedCount::AtLeastOne && judgement(sentence, &is_word).is_some() {
            return Err("a line has a star or a count, and only one".into());
        }
        if expected == ExpectedCount::AtLeastOne && first.ends_with(':') {
            return Err(format!(
                "`{first}` is neither a count nor a word of the grammar; write a whole number as in \
                 `2:`, or `inf:`, `word:`, `better:` or `best:`, or `*` for no parse"
            ));
        }
    }
    let (sentence, term) = match at_arrow(sentence, '{') {
        // In a grammar of a programming language, `x => { }` may be a sentence.
        Some((before, _)) if sentence[before.len()..].split_whitespace().all(&is_word) => {
            (sentence, None)
        }
        Some((before, term)) if !expected.allows("0") => (before, Some(meaning(term)?)),
        // A starred sentence may contain any words. So if what follows the arrow is no term, it is
        // taken as part of the sentence.
        Some((before, term)) if !ARROWS.into_iter().any(&is_word) => {
            meaning(term).map_or((sentence, None), |term| (before, Some(term)))
        }
        _ => (sentence, None),
    };
    Ok(Some(TestCase {
        expected,
        sentences: vec![sentence.to_owned()],
        claim: term.map(Claim::Means),
    }))
}

/// What stands before the first arrow that `opener` follows, and what stands after it.
fn at_arrow(text: &str, opener: char) -> Option<(&str, &str)> {
    let cuts = ARROWS.iter().flat_map(|arrow| text.match_indices(arrow));
    let parts =
        cuts.map(|(at, arrow)| (text[..at].trim_end(), text[at + arrow.len()..].trim_start()));
    parts.filter(|(_, after)| after.starts_with(opener)).min_by_key(|(before, _)| before.len())
}

fn meaning(braced: &str) -> Result<Term, String> {
    let inside =
        braced[1..].strip_suffix('}').ok_or("a line with `=> {` ends with the `}` of its term")?;
    // An imported grammar may have constants such as `?x`.
    let term = term::read(inside, 0, Dialect::Nltk)
        .map_err(|problem| format!("in this line's term: {}", problem.message))?
        .term;
    match term.ops.iter().any(|op| matches!(op, Op::Token(_))) {
        true => Err("the term of a sentence has no daughters, and so no `$`".into()),
        false => Ok(term),
    }
}

fn word(text: &str, expected: ExpectedCount) -> Result<TestCase, String> {
    let (word, gloss) = match ARROWS.iter().find_map(|arrow| text.split_once(arrow)) {
        Some((word, gloss)) => (word.trim(), Some(gloss.trim())),
        None => (text.trim(), None),
    };
    if word.is_empty()
        || word.contains(' ')
        || gloss.is_some_and(|it| it.is_empty() || it.contains(' '))
    {
        return Err(format!(
            "`{WORD}` takes one word, and perhaps its gloss, as in `{WORD} evler => house-PL`"
        ));
    }
    let claim = Some(Claim::Word(gloss.map(str::to_owned)));
    Ok(TestCase { expected, sentences: vec![word.to_owned()], claim })
}

fn ranking(text: &str) -> Result<TestCase, String> {
    let sentences: Vec<_> = text.split(" > ").map(str::to_owned).collect();
    if sentences.len() < 2 {
        return Err(format!("`{BETTER}` needs two or more sentences with ` > ` between them"));
    }
    Ok(TestCase { expected: ExpectedCount::AtLeastOne, sentences, claim: Some(Claim::Better) })
}

fn best_tree(text: &str) -> Result<TestCase, String> {
    let (sentence, tree) = at_arrow(text, '(').ok_or_else(|| {
        format!("`{BEST}` needs a sentence, `=>`, and a tree as the format `discbracket` prints it")
    })?;
    let claim = Some(Claim::Best(super::brackets::normalised(tree)?));
    Ok(TestCase {
        expected: ExpectedCount::AtLeastOne,
        sentences: vec![sentence.to_owned()],
        claim,
    })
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
            ExpectedCount::AtLeastOne => format!("some|{}", case.sentences[0]),
            ExpectedCount::Exactly(count) => format!("{count}|{}", case.sentences[0]),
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
    fn a_claim_is_read_unless_it_is_made_of_the_grammars_words() {
        for (line, printed) in [
            ("1: a b=>{λy. dog(y)} # c", r"1: a b => {\y.dog(y)}"),
            ("* a b => {dog}", "* a b => {dog}"),
            ("better:  a b > b a > a", "better: a b > b a > a"),
            ("best: a ⇒ ( s(n 0=a) )", "best: a => (s (n 0=a))"),
        ] {
            let case = read_line(line, |_| false).unwrap().unwrap();
            assert_eq!((case.to_string().as_str(), case.claim.is_some()), (printed, true));
            assert_eq!(read_line(line, |_| true).unwrap().unwrap().claim, None);
        }
        for line in ["a => {f(", "a => {f(a} b", "a => {$1}", "better: a", "best: a"] {
            assert!(read(line).is_err(), "{line}");
        }
    }

    #[test]
    fn a_judgement_that_is_not_one_is_an_error() {
        for line in ["-1: a", "2.5: a", "two: a", "1,000: a", ": a", "* 2: a", "2: 3: a"] {
            assert!(read(line).is_err(), "{line}");
        }
    }
}
