//! What a line says of meanings and weights.

use gidlp_syntax::term::Term;

use super::judge::Objection;
use crate::base::printable::printable;
use crate::parse::meaning::normal_form;
use crate::parse::sentence::abbreviate;
use crate::tools::suite::Claim;
use crate::{Forest, Meaning, Tree, format_weight};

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

fn means(term: &Term, forest: &Forest<'_>) -> Result<(), Objection> {
    let expected = normal_form(term)
        .ok_or_else(|| Objection::error("this line's term has no normal form within the limit"))?;
    let (expected, mut found, mut errors) = (Meaning::new(expected), Vec::new(), Vec::new());
    for meaning in forest.meanings() {
        match meaning {
            Ok(meaning) if meaning == expected => return Ok(()),
            Ok(meaning) => found.push(meaning),
            Err(error) => errors.push(error),
        }
    }
    if let Some(limit) = errors.iter().find(|error| error.is_limit()) {
        let reasons = vec![limit.diagnostic().clone()];
        return Err(Objection {
            reasons,
            ..Objection::error("the search for this meaning was stopped")
        });
    }
    let shown = found
        .iter()
        .take(MOST_SHOWN)
        .map(|it| format!("found    {}\n", printable(&it.to_string())));
    let mut details = format!("expected {}\n", printable(&expected.to_string()));
    details.extend(shown.chain(
        (found.len() > MOST_SHOWN).then(|| format!("and {} more\n", found.len() - MOST_SHOWN)),
    ));
    let reasons = errors.iter().take(1).map(|error| error.diagnostic().clone()).collect();
    Err(Objection { reasons, ..Objection::failed("no parse has this meaning".into(), details) })
}

fn best(forest: &Forest<'_>) -> Result<Tree, Objection> {
    let first =
        forest.try_trees().next().ok_or_else(|| Objection::error("no tree could be unpacked"))?;
    first.map_err(Objection::error)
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

fn is_best(expected: &str, forest: &Forest<'_>) -> Result<(), Objection> {
    best(forest)?;
    let Some(rival) = forest.heaviest().find(|tree| tree.to_string() != expected) else {
        return Ok(());
    };
    let message = match forest.heaviest().any(|tree| tree.to_string() == expected) {
        true => "another tree is just as heavy",
        false => "another tree comes first",
    };
    Err(Objection::failed(message.into(), account(&rival)))
}

fn is_better(first: &Forest<'_>, second: &Forest<'_>) -> Result<(), Objection> {
    let trees = [best(first)?, best(second)?];
    if trees[0].outweighs(&trees[1]) {
        return Ok(());
    }
    let [first, second] =
        [first, second].map(|forest| abbreviate(forest.words().sentence().text()));
    let relation = if trees[1].outweighs(&trees[0]) { "worse than" } else { "only as good as" };
    let message = format!("\"{first}\" is {relation} \"{second}\"");
    Err(Objection::failed(message, trees.iter().map(account).collect()))
}
