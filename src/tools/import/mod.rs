//! Translates NLTK's `.cfg`, `.pcfg` and `.fcfg` grammars to `.gidlp`.
//!
//! The text is read into the items of [`nltk`], and the passes of [`import`] rewrite them. Then
//! [`sorts`] finds where NLTK's unification differs from ours, and [`write`] writes statements that
//! unify as NLTK's did. The translation of TDL is in [`tdl`].

mod covered;
mod cursor;
mod findings;
mod meanings;
mod nltk;
mod read;
mod slots;
mod sorts;
mod structures;
pub(crate) mod tdl;
mod tidy;
mod write;

use crate::base::diagnostic::Finding;

/// What an import is asked to do.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// The file is known to be a feature grammar. Otherwise it is read as a plain grammar until a
    /// feature turns up.
    pub features: bool,
    /// Leave out what cannot carry over, with a warning in place of an error.
    pub lossy: bool,
}

/// The outcome of an import.
#[derive(Debug)]
pub(crate) struct Translation {
    /// The text of the grammar. There is none if a finding is an error.
    pub grammar: Option<String>,
    /// The findings, in the order of the text. The file that was asked for is file 0.
    pub findings: Vec<Finding>,
}

pub(crate) fn import(text: &str, options: Options) -> Translation {
    let (mut items, mut findings) = read::read(text, options);
    if !findings.iter().any(|finding| finding.is_error() && finding.code.name() != "unsupported") {
        // Move the terms that constrain nothing from the categories to `means`, and add a start
        // declaration if there is none.
        meanings::extract(&mut items, options, &mut findings);
        let mut rules = nltk::rules_mut(&mut items);
        // Turn the terms and sequences that are left into atoms.
        tidy::make_atoms(&mut rules);
        // Give each rule one weight, which is above 0.
        tidy::settle_weights(&mut rules, &mut findings);
        // Leave out each rule that only repeats the trees of another.
        covered::omit_covered(&mut rules, &mut findings);
        // Keep rules different that differed only in something that was left out.
        tidy::keep_apart(&mut rules);
        // Write `_` for each variable that stands only once in its rule.
        tidy::blank_singletons(&mut items);
    }
    let findings = findings::one_for_each_cause(findings);
    let grammar = (!findings.iter().any(Finding::is_error)).then(|| {
        let written = write::write(&items, &sorts::ValueSorts::new(&items));
        // Formatting fails only on a text past the size limit. That is written as it is, and
        // `check` then reports the limit.
        gidlp_syntax::format(&written).unwrap_or(written)
    });
    Translation { grammar, findings }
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
        "<?x>", "(?x + a)", "SEM=?x,", "\u{200C}",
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
            let Translation { grammar, findings } = import(&text, Options { features: false, lossy: true });
            for finding in &findings {
                prop_assert!(text.get(finding.at().unwrap().span.range()).is_some());
            }
            if let Some(grammar) = grammar {
                prop_assert_eq!(format(&grammar), Ok(grammar));
            }
        }
    }
}
