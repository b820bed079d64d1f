//! The heaviest trees of a forest, as tests and diffs need them. An error says what was not checked.

use crate::base::interrupt;
use crate::compile::analysis::cycle_may_be_free;
use crate::{Forest, Tree};

/// The most equally heavy trees that are looked through. Ties multiply with each ambiguous word, so
/// twenty words can give a million, and a test must end in reasonable time.
const MOST_TIED: usize = 100_000;

/// The heaviest tree.
pub(super) fn best(forest: &Forest<'_>) -> Result<Tree, String> {
    let first = forest.try_trees().next().ok_or("no tree could be unpacked")?;
    first.map_err(|error| error.to_string())
}

/// The first tree that `is_wanted`, among the heaviest and those that tie with it. It is `None` only
/// if all of those were looked at.
pub(super) fn find_heaviest(
    forest: &Forest<'_>,
    is_wanted: impl Fn(&Tree) -> Result<bool, String>,
) -> Result<Option<Tree>, String> {
    let mut first = None;
    for (number, tree) in forest.try_trees().enumerate() {
        let tree = tree.map_err(|error| error.to_string())?;
        if first.get_or_insert_with(|| tree.clone()).outweighs(&tree) {
            break;
        }
        if interrupt::is_requested() {
            return Err("the search among the heaviest parses was interrupted".into());
        }
        if number == MOST_TIED {
            return Err(format!(
                "more than {MOST_TIED} parses are equally heavy, and the rest were not checked"
            ));
        }
        if is_wanted(&tree)? {
            return Ok(Some(tree));
        }
    }
    // A forest with infinitely many parses lists only those without a cycle.
    if forest.count().is_infinite() && cycle_may_be_free(forest.grammar().analysed()) {
        return Err("parses with a cycle may be just as heavy, and were not checked".into());
    }
    Ok(None)
}
