//! The bodies of the targets in `fuzz/`. Each takes any bytes, and panics only on a fault.

use std::sync::LazyLock;

use gidlp_syntax::ast::StatementKind;
use gidlp_syntax::term::{self, Dialect, Style};
use gidlp_syntax::{Lines, comments, decode, format};

use crate::base::diagnostic::render::human;
use crate::base::diagnostic::{Finding, LineIndex};
use crate::base::source::{SourceFile, Sources};
use crate::compile::lints;
use crate::compile::lower::{Buffers, lower_text};
use crate::grammar::model::TypeId;
use crate::parse::meaning::normal_form;
use crate::tools::import::{Options, Translation};
use crate::tools::suite::read_line;
use crate::{
    Compiler, Count, Format, Grammar, InputFormat, Learner, OutputOptions, Scorer, Sentence,
    Strategy, Treebank,
};

/// The edge limit for each sentence. It is low so that the fuzzer can try many inputs in a second.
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
        let Translation { grammar, findings } =
            crate::tools::import::import(&sources.files[0].text, options);
        show(&findings, &sources);
        if let Some(grammar) = grammar {
            assert_eq!(format(&grammar).as_ref(), Ok(&grammar));
        }
    }
}

/// The same holds for TDL. The text is tried as the configuration, as the grammar's top file, and as
/// its preprocessor.
pub fn tdl(bytes: &[u8]) {
    let Ok(decoded) = decode(bytes) else { return };
    let mut files = Buffers::default();
    files.insert("top.tdl", bytes);
    let plain = "grammar-top := top. parsing-roots := root.";
    for config in [&decoded.text, plain, &format!("{plain} preprocessor := top.tdl.")] {
        let mut sources = Sources { files: vec![SourceFile::new("config.tdl", config)] };
        let Translation { grammar, findings } =
            crate::tools::import::tdl::import(&mut sources, &files, true);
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

    words(&grammar);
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

/// Each form that the word rules make of the grammar's first words has a reading, and all readings
/// of such words and of runs of them tile the word.
fn words(grammar: &Grammar) {
    let model = &grammar.analysed().model;
    if grammar.program().morphology().is_none() {
        return;
    }
    let (pieces, mut parser) =
        (Vec::from_iter(model.vocabulary.words().take(3)), grammar.parser().max_edges(MAX_EDGES));
    let tag = model.vocabulary.type_name(TypeId(model.vocabulary.type_count() as u32 - 1));
    let mut words = vec![pieces.concat(), pieces.concat().to_uppercase() + "."];
    for paradigm in pieces.iter().take(1).filter_map(|piece| grammar.paradigm(piece, 3).ok()) {
        assert_eq!(paradigm.to_string().lines().count(), paradigm.forms().len());
        for form in paradigm.forms() {
            let is_read = parser.lookup(form.word()).map(|lookup| !lookup.count().is_zero());
            assert!(form.is_guessed() || is_read.unwrap_or(true), "{form:?}");
            words.push(form.word().to_owned());
        }
    }
    for word in &words {
        _ = parser.parse_sentence(&Sentence::new(word));
        _ = parser.parse_sentence(&Sentence::tagged([(word, tag)]));
        let Ok(lookup) = parser.lookup(word) else { continue };
        for reading in lookup.readings().take(3).filter(|reading| reading.pieces().next().is_some())
        {
            // Under sound rules a piece may stand inside another, and a rule may insert a letter.
            let outer = reading.pieces().filter(|piece| piece.depth() == 1);
            let tiled: String = outer.map(|piece| piece.text()).collect();
            assert!(tiled == lookup.word() || model.sounds.is_some());
            assert!(!reading.segmented().is_empty());
        }
        assert_eq!(
            lookup.to_table(1).is_empty(),
            lookup.count().is_zero() && lookup.mentions().len() == 0
        );
        let counts = [Strategy::Earley, Strategy::HeadCorner]
            .map(|it| count(grammar, it, &format!("{word} {word}")));
        assert!(counts.contains(&None) || counts[0] == counts[1], "{word:?}: {counts:?}");
    }
}

/// Any bytes give sentences, in the order of their lines, or errors, in each input format.
pub fn input(bytes: &[u8]) {
    const GRAMMAR: &str = "start(s)\ns -> n*\nn -> 'a' | 'b.' | '=c' | 'd=' | /[A-Z]+/\nn -> n + 'ä'\nspell 'ä' as 'e'";
    static COMPILED: LazyLock<Grammar> =
        LazyLock::new(|| Grammar::from_source("fuzz", GRAMMAR).unwrap());
    let mut parser = COMPILED.parser().max_edges(MAX_EDGES);
    for format in [InputFormat::Lines, InputFormat::Text, InputFormat::Tagged, InputFormat::Conllu]
    {
        let sentences: Vec<_> =
            COMPILED.read_sentences(bytes, format).tags(true).flatten().collect();
        assert!(sentences.is_sorted_by_key(Sentence::line));
        for forest in sentences.iter().filter_map(|sentence| parser.parse_sentence(sentence).ok()) {
            assert!(forest.words().changes().all(|change| !change.is_empty()));
            assert_eq!(
                forest.try_trees().map_while(Result::ok).next().is_none(),
                forest.count().is_zero()
            );
        }
    }
}

/// Any bytes give an error or a treebank. What is learned from that is a grammar without a warning,
/// which can be scored on it.
pub fn treebank(bytes: &[u8]) {
    let Ok(treebank) = Treebank::from_reader("fuzz", bytes) else { return };
    for is_readable in [true, false] {
        let Ok(learned) = Learner::new().readable(is_readable).learn(&treebank) else { continue };
        let found = Compiler::new().check_source("learned", learned.text());
        assert!(found.is_empty(), "{}\n{found:?}", learned.text());
        let grammar = Grammar::from_source("learned", learned.text()).unwrap();
        let parser = grammar.parser().max_edges(MAX_EDGES).prune(true);
        let score = Scorer::new().max_words(6).tags(is_readable).score(parser, &treebank);
        assert_eq!(score.sentences() + score.left_out(), treebank.len());
    }
}

/// The count, unless the parser stops. The first trees are drawn on the way.
fn count(grammar: &Grammar, strategy: Strategy, sentence: &str) -> Option<Count> {
    let forest = grammar.parser().strategy(strategy).max_edges(MAX_EDGES).parse(sentence).ok()?;
    for tree in forest.try_trees().map_while(Result::ok).take(2) {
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

#[cfg(test)]
mod tests {
    /// Runs `target` on `seed` with a few of its bytes replaced by those of `parts`, many times.
    fn mutate(target: fn(&[u8]), seed: &str, parts: &[&str], in_ci: u64) {
        for mut rng in (0..crate::base::testing::scaled(in_ci)).map(fastrand::Rng::with_seed) {
            let mut text = seed.to_owned();
            for _ in 0..rng.usize(..4) {
                let start = text.floor_char_boundary(rng.usize(..text.len()));
                let end = text.floor_char_boundary(start + rng.usize(..3));
                text.replace_range(start..end, parts[rng.usize(..parts.len())]);
            }
            assert!(std::panic::catch_unwind(|| target(text.as_bytes())).is_ok(), "{text}");
        }
    }

    #[test]
    fn damaged_word_rules_break_no_invariant() {
        let seed = "x[f: p] -> 'ka' | 'kä'\ny[f: p|q] -> '' | 'a'; 0 < 1\nstart(s)\ns -> n, '=k'?\n\
            n[f: ?f] -> x[f: ?f] + y[f: ?f]\nn -> y + 'k' + x*\nx -> /K./\nspell 'ä' as 'a'\n";
        let parts = [
            "",
            "x",
            "y",
            "n",
            "_",
            "?f",
            "a",
            "ä",
            " + y",
            " + ''",
            "*",
            "+",
            "?",
            "\nspell 'k' as ''\n",
        ];
        mutate(super::parse, seed, &parts, 400);
    }

    #[test]
    fn damaged_tdl_breaks_no_invariant() {
        let seed = "a := *top* & [ F < #x, ... >, G #x ] \"\"\"é\"\"\".\n:begin :instance.\nroot := a.\n:end :instance.\n";
        mutate(
            super::tdl,
            seed,
            &["", " ", "\n", ".", ":", "!", "\"", "<", "[", "é", "\\", "grammar-top"],
            400,
        );
    }

    #[test]
    fn damaged_treebanks_break_no_invariant() {
        let seeds = [
            "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))\n(S (N 0) (V 1))\ta b\n",
            "#BOS 1\na\tN\t--\tsu\t500\nb\tV\tpl\thd\t500\n#500\tS\t--\t--\t0\n#EOS 1\n",
            "1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\ta\t_\tN\t_\tC=g\t2\tobj\t_\t_\n2\tb\t_\tV\t_\t_\t0\troot\t_\t_\n",
        ];
        let parts =
            ["", " ", "\n", "\t", "(", ")", "=", "#", "0", "1", "500", "_", "`", "\"", "S", "N"];
        seeds.into_iter().for_each(|seed| mutate(super::treebank, seed, &parts, 240));
    }

    #[test]
    fn damaged_input_breaks_no_invariant() {
        let seed = "Ae b. dac, „A“?\n\na/n B/s ./x\n\n# c\n1\tc\t_\tn\t_\t_\t_\t_\t_\t_\n2\t.\t_\t_\t_\t_\t_\t_\t_\t_\n";
        let parts = [
            "", " ", "\n", "\t", "/", ".", "。", "İ", "ẞ", "\u{301}", "\u{200b}", "\0", "=", "’",
            "1", "a",
        ];
        mutate(super::input, seed, &parts, 1200);
    }
}
