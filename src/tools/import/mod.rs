//! NLTK's `.cfg` and `.fcfg` grammars as `.gidlp`.
//!
//! The text is read into the items of [`nltk`], [`sorts`] finds where NLTK's unification differs
//! from ours, and [`write`] writes statements that unify as NLTK's did.

mod covered;
mod cursor;
mod nltk;
mod read;
mod sorts;
mod structures;
mod write;

use crate::base::diagnostic::Finding;

/// What an import is asked to do.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// The file is known to be a feature grammar. Otherwise its first feature shows it.
    pub features: bool,
    /// Leave out what cannot carry over, with a warning in place of an error.
    pub lossy: bool,
}

/// The outcome of an import.
#[derive(Debug)]
pub(crate) struct Imported {
    /// There is none if a finding is an error.
    pub grammar: Option<String>,
    /// In the order of the text, which is file 0.
    pub findings: Vec<Finding>,
}

pub(crate) fn import(text: &str, options: Options) -> Imported {
    let (items, findings) = read::read(text, options);
    let grammar = (!findings.iter().any(Finding::is_error)).then(|| {
        let written = write::write(&items, &sorts::Sorts::new(&items));
        // The layout is a nicety: a text past the size limit goes without, and `check` says why.
        gidlp_syntax::format(&written).unwrap_or(written)
    });
    Imported { grammar, findings }
}

#[cfg(test)]
mod tests {
    use gidlp_syntax::format;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;

    const GRAMMAR: &str = r#"# Head
% start S[+F]
S[A=(1)[N=?n], B->(1)]/?x -> NP[L=[a, 3], T=(b, 'c')] VP/NP | 'to' "be" | \
  ?x[Q='+', S={d}]
NP_1[SEM=<\x.f(x)>] ->
"#;

    const PIECES: &[&str] = &[
        "", " ", "\n", "\\", "#", "%", "|", "->", "[", "]", "(", ")", "{", "<", ">", "/", "?", "'",
        "“", "`", "=", ",", "+", "-", "1", "(1)", "_", "é", "₂", "*slash*", "*type*", "[0.5]",
        "\u{200C}",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_text_gives_a_readable_grammar_or_located_errors(
            changes in prop::collection::vec((any::<Index>(), 0..4usize, select(PIECES)), 0..3),
        ) {
            let mut chars: Vec<char> = GRAMMAR.chars().collect();
            for (index, cut, piece) in changes {
                let at = index.index(chars.len());
                chars.splice(at..chars.len().min(at + cut), piece.chars());
            }
            let text = String::from_iter(chars);
            let Imported { grammar, findings } = import(&text, Options { features: false, lossy: true });
            for finding in &findings {
                prop_assert!(text.get(finding.at().unwrap().span.range()).is_some());
            }
            if let Some(grammar) = grammar {
                prop_assert_eq!(format(&grammar), Ok(grammar));
            }
        }
    }
}
