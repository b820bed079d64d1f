//! Why a sentence has no parse.

use crate::tools::why::{Blame, WhyReason, unknown_word, why_no_parse};
use crate::{Diagnostic, Forest};

/// An explanation names at most this many unknown words, since each costs a search for suggestions.
const MOST_NAMED: usize = 8;

/// Why a sentence has no parse.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// There is always at least one.
    diagnostics: Vec<Diagnostic>,
    words: Vec<usize>,
}

impl Explanation {
    /// The headline of the likeliest reason. The wording may change between releases.
    pub fn message(&self) -> &str {
        self.diagnostics[0].message()
    }

    /// The positions, from 0, of the words that the headline blames. There may be none.
    pub fn words(&self) -> &[usize] {
        &self.words
    }

    /// Each reason with its places in the grammar, the likeliest first.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// Finds the reasons for a sentence that has no parse. [`Forest::why`] keeps the answer.
pub(super) fn explain(forest: &Forest<'_>) -> Explanation {
    let (grammar, run) = (forest.grammar(), &forest.parsed.run);
    let (program, sentence) = (grammar.program(), &run.words.read);
    let unknown = sentence.unknown().into_iter().take(MOST_NAMED).map(|token| {
        let finding = grammar.with_lexicon(|lexicon| unknown_word(program, lexicon, token));
        let words = sentence.texts().enumerate().filter(|word| word.1 == token.text);
        WhyReason {
            finding,
            words: words.map(|word| word.0).collect(),
            cause: Blame::new(token.complaint()),
        }
    });
    let mut reasons: Vec<_> = unknown.collect();
    if reasons.is_empty() {
        reasons = why_no_parse(program, sentence, run.settings, run.stats.0.work, None).0;
    }
    let words = reasons[0].words.clone();
    let locate = |reason: WhyReason| Diagnostic::new(reason.finding, grammar.sources());
    Explanation { diagnostics: reasons.into_iter().map(locate).collect(), words }
}
