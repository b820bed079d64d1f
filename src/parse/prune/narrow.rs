//! Pruning for any grammar. Gaps are what makes a chart large, so they are allowed one by one.

use std::time::Instant;

use crate::compile::analysis::Analysed;
use crate::grammar::model::Gaps;
use crate::parse::chart::{Parse, Settings};

/// The bounds on gaps that are tried are those below this.
pub(crate) const NARROWINGS: usize = 3;
/// A chart that takes no more work than this, in attempts, is worth filling for a better parse.
const LITTLE_WORK: u64 = 1_000_000;

/// The same rules and entries, with at most `gaps` gaps in a node.
pub(crate) fn narrowed(grammar: &Analysed, gaps: usize) -> Analysed {
    let mut model = grammar.model.clone();
    model.gaps = Some(Gaps { most: gaps as u32, at: model.start.at });
    Analysed::new(model, grammar.signature.clone())
}

/// Parses with the most gaps that take little work. If that gives no parse, it widens from no gap
/// to as many as the grammar allows. `parse` is given the bound, unless it is the grammar's own.
pub(crate) fn parse_narrowed(
    grammar: &Analysed,
    settings: Settings,
    mut parse: impl FnMut(Option<usize>, Settings) -> Parse,
) -> Parse {
    let start = Instant::now();
    let mut parse = |gaps, max_work| {
        let timeout = settings.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        parse(gaps, Settings { max_work, timeout, ..settings })
    };
    let bounds = grammar.model.gaps.map_or(NARROWINGS, |gaps| NARROWINGS.min(gaps.most as usize));
    let mut first = 0;
    for gaps in [None, Some(1)].into_iter().filter(|gaps| gaps.unwrap_or(0) < bounds) {
        let found = parse(gaps, Some(LITTLE_WORK));
        match &found.count {
            Ok(count) if gaps.is_none() || !count.is_zero() => return found,
            Ok(_) => first = 2,
            Err(_) => {}
        }
    }
    for gaps in first..bounds {
        let found = parse(Some(gaps), settings.max_work);
        if !found.count.as_ref().is_ok_and(|count| count.is_zero()) {
            return found;
        }
    }
    parse(None, settings.max_work)
}
