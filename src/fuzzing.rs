//! The bodies of the targets in `fuzz/`. Each takes any bytes, and panics only on a fault.

use gidlp_syntax::ast::StatementKind;
use gidlp_syntax::term::{self, Dialect, Style};
use gidlp_syntax::{Lines, comments, decode, format};

use crate::base::diagnostic::render::human;
use crate::base::diagnostic::{Finding, LineIndex};
use crate::base::source::{SourceFile, Sources};
use crate::compile::lints;
use crate::compile::lower::lower_text;
use crate::parse::meaning::normal_form;
use crate::tools::import::{Imported, Options};
use crate::tools::suite::read_line;
use crate::{Count, Format, Grammar, OutputOptions, Strategy};

const MAX_EDGES: u64 = 300;

/// The reader's spans lie in the text, and the formatter is idempotent and keeps the comments.
pub fn read(bytes: &[u8]) {
    let Ok(decoded) = decode(bytes) else { return };
    let text = decoded.text.as_str();
    for statement in gidlp_syntax::read(text) {
        let StatementKind::Broken(broken) = statement.kind else { continue };
        for problem in broken.problems {
            let edits = problem.repairs.iter().flat_map(|repair| &repair.edits);
            for (span, _) in problem.labels.iter().chain(edits) {
                assert!(text.get(span.range()).is_some(), "{problem:?}");
            }
        }
    }
    if let Ok(formatted) = format(text) {
        assert_eq!(format(&formatted).as_ref(), Ok(&formatted));
        assert_eq!(comments(&formatted).count(), comments(text).count());
        let compiled = |text| Grammar::from_source("fuzz", text).ok().map(|g| g.compiled_text());
        assert_eq!(compiled(&formatted), compiled(text));
    }
}

/// An import gives findings that can be shown, or a grammar that can be read.
pub fn import(bytes: &[u8]) {
    let Ok(decoded) = decode(bytes) else { return };
    let sources = Sources { files: vec![SourceFile::new("fuzz", decoded.text)] };
    for options in [Options::default(), Options { features: true, lossy: true }] {
        let Imported { grammar, findings } =
            crate::tools::import::import(&sources.files[0].text, options);
        show(&findings, &sources);
        if let Some(grammar) = grammar {
            assert_eq!(format(&grammar).as_ref(), Ok(&grammar));
        }
    }
}

/// A term prints as a text that reads back as itself, and so does its normal form.
pub fn term(bytes: &[u8]) {
    let read = |text: &str| term::read(text, 0, Dialect::Own).ok().map(|written| written.term);
    let Some(term) = str::from_utf8(bytes).ok().and_then(read) else { return };
    for term in normal_form(&term).into_iter().chain([term]) {
        // What is printed may be past the limit on nesting.
        assert!(read(&term.text(Style::Source)).is_none_or(|again| again == term));
    }
}

/// Each case of a suite, as reports print it, reads back as itself.
pub fn suite(bytes: &[u8]) {
    let is_word = |word: &str| word.len().is_multiple_of(2);
    for line in Lines::new(bytes).map_while(Result::ok) {
        // In `2:#a` the sentence is `#a`, which after a space would be a comment.
        if let Ok(Some(case)) = read_line(&line.text, is_word)
            && case.claim.is_none()
            && !case.sentences[0].starts_with(['#', '%'])
        {
            assert_eq!(read_line(&case.to_string(), is_word), Ok(Some(case)));
        }
    }
}

/// Any text can be checked. A grammar compiles to a text that compiles to itself, and both give the
/// same counts under both strategies.
pub fn parse(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let lowered = lower_text("fuzz", text);
    show(&lints::findings(&lowered), &lowered.sources);
    show(&lints::stats::stats(&lowered), &lowered.sources);
    let Ok(grammar) = Grammar::unless_errors(lowered) else { return };
    let compiled_text = grammar.compiled_text();
    let compiled = Grammar::from_source("compiled", &compiled_text).expect(&compiled_text);
    assert_eq!(compiled.compiled_text(), compiled_text);

    for sentence in sentences(&grammar) {
        let counts = [
            count(&grammar, Strategy::Earley, &sentence),
            count(&grammar, Strategy::HeadCorner, &sentence),
            count(&compiled, Strategy::Earley, &sentence),
        ];
        let counts: Vec<_> = counts.into_iter().flatten().collect();
        assert!(counts.windows(2).all(|pair| pair[0] == pair[1]), "{sentence:?}: {counts:?}");
    }
}

/// Runs of the grammar's first words, so that the input decides the sentences too.
fn sentences(grammar: &Grammar) -> [String; 4] {
    let words: Vec<_> = grammar.analysed().model.vocabulary.words().collect();
    [0, 1, 3, 5].map(|length| Vec::from_iter(words.iter().copied().cycle().take(length)).join(" "))
}

/// The count, unless the parser stops. The first trees are drawn on the way.
fn count(grammar: &Grammar, strategy: Strategy, sentence: &str) -> Option<Count> {
    let forest = grammar.parser().strategy(strategy).max_edges(MAX_EDGES).parse(sentence).ok()?;
    for tree in forest.trees().take(2) {
        assert!(tree.to_string().ends_with(')'));
        _ = tree.meaning();
        for domains in [false, true] {
            assert!(
                tree.render(Format::Tree, &OutputOptions::new().domains(domains).meanings(true))
                    .is_ok()
            );
        }
    }
    Some(forest.count().clone())
}

fn show(findings: &[Finding], sources: &Sources) {
    let index = LineIndex::new(sources);
    for finding in findings {
        assert!(!human(finding, &index, false).is_empty());
    }
}
