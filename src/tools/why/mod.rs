//! Why a sentence has no parse.
//!
//! The answer is the analysis under which the fewest words would have to change. `strategies` lists
//! the ways to look for one, and `budget` bounds their work. The other files serve those:
//!
//! | Job | Files |
//! | --- | --- |
//! | The grammar to search in | `listed` turns analysed words into entries, `usable` drops rules |
//! | Another form of a word | `forms`, with `substitutes`, `likeness` and `paradigms` |
//! | Another order | `moves` |
//! | A relaxed grammar | `search` and `trials`, over `conditions` or `erasing` |
//! | What is wrong with a tree | `violations` for order, `clashes` and `naming` for features |
//! | No analysis at all | `pieces` |
//! | A word that the grammar lacks | `unknown`, with `missing_stem` |
//! | The wording | `message`, `words` |

mod appends;
mod budget;
mod clashes;
mod conditions;
mod erasing;
mod forms;
mod likeness;
pub(crate) mod listed;
mod message;
mod missing_stem;
mod moves;
mod naming;
mod paradigms;
mod pieces;
mod search;
mod sounds;
mod strategies;
mod substitutes;
mod trials;
mod unknown;
mod usable;
mod violations;
mod words;

pub(crate) use message::{Blame, WhyReason};
pub(crate) use strategies::why_no_parse;
pub(crate) use unknown::unknown_word;

use self::budget::SearchBudget;
use self::trials::Trials;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::chart::Settings;

/// Whether some order of `words` may have a parse. A `false` is certain, but a `true` is not.
pub(crate) fn some_order_may_parse(whole: &Analysed, words: &[WordId], settings: Settings) -> bool {
    let grammar = &mut usable::part(whole, words, Vec::new());
    let budget = &mut SearchBudget::new(settings, 0);
    usable::may_regroup(whole, words)
        || !Trials { grammar, sentence: words, budget }.no_order_parses()
}
