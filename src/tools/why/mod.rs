//! Why a sentence has no parse.
//!
//! The grammar is relaxed until it accepts the sentence: by lifting order constraints and contiguity,
//! or by erasing the values of features. The trees that come of that are held against the real
//! grammar, and the one with the fewest faults is the answer. If there is none, the answer is what
//! the parser can make of the words.

mod breaches;
mod clashes;
mod conditions;
mod erasing;
mod fed;
mod message;
mod pieces;
mod search;
mod sisters;
mod trials;
mod words;

use self::clashes::Clash;
use self::search::smallest;
use self::trials::{Outcome, Trials};
use self::words::Words;
use crate::Grammar;
use crate::base::diagnostic::Finding;
use crate::grammar::model::WordId;
use crate::parse::chart::Settings;

/// The work that each of the searches may take, in attempts, besides some parses of the sentence.
const BUDGET: u64 = 2_500_000;

/// Explains a rejection that took `attempts`. If there are two explanations, the shorter is first.
pub(crate) fn why_no_parse(
    grammar: &Grammar,
    sentence: &[WordId],
    settings: Settings,
    attempts: u64,
) -> Vec<Finding> {
    let words = Words { sentence, vocabulary: &grammar.analysed().model.vocabulary };
    let mut trials = Trials::new(grammar.analysed(), sentence, settings, attempts);

    trials.allow(BUDGET + 12 * attempts);
    let conditions = conditions::all(&trials.grammar.model);
    let order = smallest(&mut trials, &conditions, conditions::lift, breaches::find);

    trials.allow(BUDGET / 2 + 6 * attempts);
    let features = erasing::all(&mut trials.grammar.model);
    let clash = smallest(&mut trials, &features, erasing::erase, |grammar, tree, _| {
        clashes::find(grammar, tree)
    });

    let by_order = message::of_breaches(&order, &trials.grammar, words, grammar.sources());
    let by_clash = message::of_clashes(&clash, words);
    let mut findings = match (by_order, by_clash) {
        (Some(first), Some(second)) if clash.faults.len() < order.faults.len() => {
            vec![second, first]
        }
        // A word's clash with a rule mostly shows just that the rule is the wrong one.
        (Some(first), Some(second))
            if clash.faults.len() == order.faults.len()
                && clash.faults.iter().all(Clash::is_between_words) =>
        {
            vec![first, second]
        }
        (Some(only), _) | (_, Some(only)) => vec![only],
        (None, None) => {
            vec![pieces::survey(grammar, words, trials.settings(BUDGET + 4 * attempts))]
        }
    };
    if let Some(second) = findings.get_mut(1) {
        second.message.insert_str(0, "or, under another analysis: ");
    }
    match (order.faults.is_empty(), order.is_certain) {
        (true, false) => findings[0].help.push(
            "the search for order constraints that would admit it ran out of its budget".to_owned(),
        ),
        (true, true) if clash.faults.is_empty() && !conditions.is_empty() => findings[0].help.push(
            "lifting every order constraint and allowing every gap would not admit it".to_owned(),
        ),
        _ => {}
    }
    findings
}

/// Whether some order of `words` may have a parse. It errs only towards yes.
pub(crate) fn some_order_may_parse(
    grammar: &Grammar,
    words: &[WordId],
    settings: Settings,
) -> bool {
    let mut trials = Trials::new(grammar.analysed(), words, settings, 0);
    trials.allow(BUDGET);
    let conditions = conditions::all(&trials.grammar.model);
    fed::may_regroup(grammar.analysed(), words)
        || !matches!(
            trials.run(true, |model| conditions::lift(model, &conditions)),
            Outcome::Rejected
        )
}
