//! What a line says of meanings and weights.

use gidlp_syntax::term::Term;

use super::judge::Objection;
use crate::api::heaviest::{best, find_heaviest};
use crate::base::printable::printable;
use crate::base::wording::abbreviate;
use crate::compile::analysis::cycle_may_change_meaning;
use crate::parse::meaning::normal_form;
use crate::tools::suite::Claim;
use crate::{Diagnostic, Forest, Meaning, Tree, format_weight};

/// The most meanings that a failure shows.
const MOST_SHOWN: usize = 10;

/// `forests` has one with a parse for each sentence of the line.
pub(super) fn hold(claim: &Claim, forests: &[&Forest<'_>]) -> Result<(), Objection> {
    match claim {
        Claim::Means(term) => means(term, forests[0]),
        Claim::Best(tree) => is_best(tree, forests[0]),
        Claim::Better => forests.windows(2).try_for_each(|pair| is_better(pair[0], pair[1])),
    }
}

/// What a search for a meaning has seen, if it was in vain.
struct Absent {
    expected: Meaning,
    found: Vec<Meaning>,
    /// Why some parse has no meaning.
    reasons: Vec<Diagnostic>,
}

/// `None` if a parse means `term`.
fn search(term: &Term, forest: &Forest<'_>) -> Result<Option<Absent>, Objection> {
    let expected = normal_form(term)
        .ok_or_else(|| Objection::error("this line's term has no normal form within the limit"))?;
    let (expected, mut found, mut reasons) = (Meaning::new(expected), Vec::new(), Vec::new());
    for meaning in forest.meanings() {
        match meaning {
            Ok(meaning) if meaning == expected => return Ok(None),
            Ok(meaning) => found.push(meaning),
            Err(error) if error.is_limit() => {
                let stopped = Objection::error("the search for this meaning was stopped");
                return Err(Objection { reasons: vec![error.diagnostic().clone()], ..stopped });
            }
            Err(error) if reasons.is_empty() => reasons.push(error.diagnostic().clone()),
            Err(_) => {}
        }
    }
    if forest.count().is_infinite() && cycle_may_change_meaning(forest.grammar().analysed()) {
        return Err(Objection::error(
            "no parse without a cycle has this meaning, and those with a cycle were not checked",
        ));
    }
    Ok(Some(Absent { expected, found, reasons }))
}

/// A rejected sentence passes, but one whose parses all lack a meaning cannot be judged.
pub(super) fn does_not_mean(term: &Term, forest: &Forest<'_>) -> Result<(), Objection> {
    match search(term, forest)? {
        None => Err(Objection::failed("a parse has this meaning".into(), String::new())),
        Some(Absent { found, reasons, .. }) if found.is_empty() && !reasons.is_empty() => {
            Err(Objection { reasons, ..Objection::error("no parse has any meaning") })
        }
        Some(_) => Ok(()),
    }
}

fn means(term: &Term, forest: &Forest<'_>) -> Result<(), Objection> {
    let Some(Absent { expected, found, reasons }) = search(term, forest)? else { return Ok(()) };
    let shown = found
        .iter()
        .take(MOST_SHOWN)
        .map(|it| format!("found    {}\n", printable(&it.to_string())));
    let mut details = format!("expected {}\n", printable(&expected.to_string()));
    details.extend(shown.chain(
        (found.len() > MOST_SHOWN).then(|| format!("and {} more\n", found.len() - MOST_SHOWN)),
    ));
    Err(Objection { reasons, ..Objection::failed("no parse has this meaning".into(), details) })
}

/// A tree with its weight and what it paid for.
fn account(tree: &Tree) -> String {
    let (brackets, weight) = (tree.to_string(), format_weight(tree.log_weight()));
    let mut text = format!("{}\n  weight {weight}\n", printable(&brackets));
    for broken in tree.broken_preferences() {
        text += &format!("  × {}: {}\n", broken.factor(), printable(&broken.to_string()));
    }
    text
}

/// The parts of a tree in `discbracket`. A word may have been read in another case than it was typed in.
fn with_small_words(tree: &str) -> Vec<String> {
    let part =
        |part: &str| if part.starts_with('(') { part.to_owned() } else { part.to_lowercase() };
    tree.split(' ').map(part).collect()
}

fn is_best(expected: &str, forest: &Forest<'_>) -> Result<(), Objection> {
    best(forest).map_err(Objection::error)?;
    let expected = with_small_words(expected);
    let is_expected = |tree: &Tree| with_small_words(&tree.to_string()) == expected;
    let rival = find_heaviest(forest, |tree| Ok(!is_expected(tree)));
    let Some(rival) = rival.map_err(Objection::error)? else { return Ok(()) };
    // The test has failed. This second search only chooses the words for it.
    let message = match find_heaviest(forest, |tree| Ok(is_expected(tree))) {
        Ok(Some(_)) => "another tree is just as heavy",
        _ if forest.count().to_u64() == Some(1) => "its only parse is another tree",
        _ => "another tree comes first",
    };
    Err(Objection::failed(message.into(), account(&rival)))
}

fn is_better(first: &Forest<'_>, second: &Forest<'_>) -> Result<(), Objection> {
    let trees = [best(first).map_err(Objection::error)?, best(second).map_err(Objection::error)?];
    if trees[0].outweighs(&trees[1]) {
        return Ok(());
    }
    let [first, second] =
        [first, second].map(|forest| abbreviate(forest.words().sentence().text()));
    let relation = if trees[1].outweighs(&trees[0]) { "worse than" } else { "only as good as" };
    let message = format!("\"{first}\" is {relation} \"{second}\"");
    Err(Objection::failed(message, trees.iter().map(account).collect()))
}
