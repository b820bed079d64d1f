//! Why a sentence has no parse.

use crate::base::diagnostic::Finding;
use crate::base::interrupt;
use crate::tools::why::why_no_parse;
use crate::{Diagnostic, Forest, Severity};

/// The most unknown words that an explanation names.
const MOST_NAMED: usize = 8;

/// Why a sentence has no parse.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// At least one.
    diagnostics: Vec<Diagnostic>,
}

impl Explanation {
    /// The headline of the likeliest reason. The wording may change between releases.
    pub fn message(&self) -> &str {
        self.diagnostics[0].message()
    }

    /// Each reason with its places in the grammar, the likeliest first.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Forest<'_> {
    /// Why the sentence has no parse, or `None` if it has one.
    ///
    /// The first call parses the sentence again under relaxed grammars, so it takes a while.
    ///
    /// ```
    /// let source = "start(s)\ns -> n, v; 1 < 2\nn -> \"dogs\"\nv -> \"bark\"";
    /// let grammar = gidlp::Grammar::from_source("toy", source)?;
    /// let forest = grammar.parse("bark dogs")?;
    /// assert_eq!(forest.why().unwrap().diagnostics()[0].line(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn why(&self) -> Option<Explanation> {
        let known = &self.parsed.why;
        if !self.count().is_zero() || known.get().is_some() {
            return known.get().cloned();
        }
        let why = self.explain();
        Some(if interrupt::is_requested() { why } else { known.get_or_init(|| why).clone() })
    }

    fn explain(&self) -> Explanation {
        let (grammar, run) = (self.grammar(), &self.parsed.run);
        let findings = match run.words.read.ids() {
            Some(words) => why_no_parse(grammar, &words, run.settings, run.stats.attempts()),
            None => (run.words.complaints().take(MOST_NAMED))
                .map(|complaint| Finding::other(Severity::Note, "no-parse", complaint))
                .collect(),
        };
        let locate = |finding| Diagnostic::new(finding, grammar.sources());
        Explanation { diagnostics: findings.into_iter().map(locate).collect() }
    }
}
