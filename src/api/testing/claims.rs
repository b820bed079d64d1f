//! Checks what a line of a suite says about meanings and weights.

use gidlp_syntax::term::Term;

use super::failure::TestFailure;
use crate::api::heaviest::{best, find_heaviest};
use crate::base::printable::printable;
use crate::base::wording::abbreviate;
use crate::compile::analysis::cycle_may_change_meaning;
use crate::parse::meaning::normal_form;
use crate::tools::suite::Claim;
use crate::{Diagnostic, Forest, Meaning, Tree, format_weight};

/// A failure shows at most this many meanings, so that it stays on one screen.
const MOST_SHOWN: usize = 10;

/// Checks a claim. `forests` has a forest for each sentence of the line, and none of them is empty.
pub(super) fn hold(claim: &Claim, forests: &[&Forest<'_>]) -> Result<(), TestFailure> {
    match claim {
        Claim::Means(term) => means(term, forests[0]),
        Claim::Best(tree) => is_best(tree, forests[0]),
        // The count of such a line is all that it claims.
        Claim::Word(_) => Ok(()),
        Claim::Better => forests.windows(2).try_for_each(|pair| is_better(pair[0], pair[1])),
    }
}

/// What was found instead of an expected meaning.
struct MissingMeaning {
    expected: Meaning,
    found: Vec<Meaning>,
    /// Why some parse has no meaning.
    reasons: Vec<Diagnostic>,
}

/// Looks for a parse that means `term`. The result is `None` if there is one, and an error if not
/// all parses could be checked.
fn search(term: &Term, forest: &Forest<'_>) -> Result<Option<MissingMeaning>, TestFailure> {
    let expected = normal_form(term).ok_or_else(|| {
        TestFailure::error("this line's term has no normal form within the limit")
    })?;
    let (expected, mut found, mut reasons) = (Meaning::new(expected), Vec::new(), Vec::new());
    for meaning in forest.meanings() {
        match meaning {
            Ok(meaning) if meaning == expected => return Ok(None),
            Ok(meaning) => found.push(meaning),
            Err(error) if error.is_limit() => {
                let stopped = TestFailure::error("the search for this meaning was stopped");
                return Err(TestFailure { reasons: vec![error.diagnostic().clone()], ..stopped });
            }
            Err(error) if reasons.is_empty() => reasons.push(error.diagnostic().clone()),
            Err(_) => {}
        }
    }
    if forest.count().is_infinite() && cycle_may_change_meaning(forest.grammar().analysed()) {
        return Err(TestFailure::error(
            "no parse without a cycle has this meaning, and those with a cycle were not checked",
        ));
    }
    Ok(Some(MissingMeaning { expected, found, reasons }))
}

/// Checks `* SENTENCE => {TERM}`. A sentence without a parse passes. If there are parses but none
/// has any meaning, the line tests nothing, and is an error.
pub(super) fn does_not_mean(term: &Term, forest: &Forest<'_>) -> Result<(), TestFailure> {
    match search(term, forest)? {
        None => Err(TestFailure::failed("a parse has this meaning".into(), String::new())),
        Some(MissingMeaning { found, reasons, .. }) if found.is_empty() && !reasons.is_empty() => {
            Err(TestFailure { reasons, ..TestFailure::error("no parse has any meaning") })
        }
        Some(_) => Ok(()),
    }
}

fn means(term: &Term, forest: &Forest<'_>) -> Result<(), TestFailure> {
    let Some(MissingMeaning { expected, found, reasons }) = search(term, forest)? else {
        return Ok(());
    };
    let shown = found
        .iter()
        .take(MOST_SHOWN)
        .map(|it| format!("found    {}\n", printable(&it.to_string())));
    let mut details = format!("expected {}\n", printable(&expected.to_string()));
    details.extend(shown.chain(
        (found.len() > MOST_SHOWN).then(|| format!("and {} more\n", found.len() - MOST_SHOWN)),
    ));
    Err(TestFailure { reasons, ..TestFailure::failed("no parse has this meaning".into(), details) })
}

/// A tree as text, with its weight and the preferences that it breaks.
fn account(tree: &Tree) -> String {
    let (brackets, weight) = (tree.to_string(), format_weight(tree.log_weight()));
    let mut text = format!("{}\n  weight {weight}\n", printable(&brackets));
    for broken in tree.broken_preferences() {
        text += &format!("  × {}: {}\n", broken.factor(), printable(&broken.to_string()));
    }
    text
}

/// Splits a tree in `discbracket` into its parts, with the words in lower case. The parser may have
/// read a word in another case than the suite has it.
fn with_small_words(tree: &str) -> Vec<String> {
    let part =
        |part: &str| if part.starts_with('(') { part.to_owned() } else { part.to_lowercase() };
    tree.split(' ').map(part).collect()
}

fn is_best(expected: &str, forest: &Forest<'_>) -> Result<(), TestFailure> {
    best(forest).map_err(TestFailure::error)?;
    let expected = with_small_words(expected);
    let is_expected = |tree: &Tree| with_small_words(&tree.to_string()) == expected;
    let rival = find_heaviest(forest, |tree| Ok(!is_expected(tree)));
    let Some(rival) = rival.map_err(TestFailure::error)? else { return Ok(()) };
    // The test has failed. This second search only chooses the words for it.
    let message = match find_heaviest(forest, |tree| Ok(is_expected(tree))) {
        Ok(Some(_)) => "another tree is just as heavy",
        _ if forest.count().to_u64() == Some(1) => "its only parse is another tree",
        _ => "another tree comes first",
    };
    Err(TestFailure::failed(message.into(), account(&rival)))
}

fn is_better(first: &Forest<'_>, second: &Forest<'_>) -> Result<(), TestFailure> {
    let trees =
        [best(first).map_err(TestFailure::error)?, best(second).map_err(TestFailure::error)?];
    if trees[0].outweighs(&trees[1]) {
        return Ok(());
    }
    let [first, second] =
        [first, second].map(|forest| abbreviate(forest.words().sentence().text()));
    let relation = if trees[1].outweighs(&trees[0]) { "worse than" } else { "only as good as" };
    let message = format!("\"{first}\" is {relation} \"{second}\"");
    Err(TestFailure::failed(message, trees.iter().map(account).collect()))
}
