//! Parsing with the bundled grammars: under both strategies, for counts alone, and up to a refusal.
//! Generating is parsing too.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use gidlp::{Compiler, Grammar, Strategy};

fn grammars() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars"))
}

/// The good and the starred sentences of a grammar's suite.
fn suite(name: &str) -> Vec<String> {
    let text = fs::read_to_string(grammars().join(name).with_extension("test")).unwrap();
    let cases = text.lines().filter_map(|line| line.split('#').next()?.split_once([':', '*']));
    cases.map(|(_, sentence)| sentence.to_owned()).collect()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let jobs = [
        ("german/german", suite("german/german")),
        ("dutch", suite("dutch")),
        ("papers/mittelfeld", suite("papers/mittelfeld")),
        ("papers/earley", vec![format!("{}e a b", "e d ".repeat(30))]),
        ("papers/suhre9", vec!["a ".repeat(11)]),
    ];
    for (name, sentences) in jobs {
        let grammar = Grammar::from_file(grammars().join(name).with_extension("gidlp")).unwrap();
        let ways = [
            ("Earley", Strategy::Earley, false),
            ("HeadCorner", Strategy::HeadCorner, false),
            ("count", Strategy::Earley, true),
        ];
        for (way, strategy, count_only) in ways {
            let id = BenchmarkId::new(name, way);
            criterion.bench_with_input(id, &sentences, |bencher, sentences| {
                bencher.iter(|| {
                    let mut parser = grammar.parser().strategy(strategy).count_only(count_only);
                    let forests = sentences.iter().map(|sentence| parser.parse(sentence).unwrap());
                    forests.filter(|forest| !forest.count().is_zero()).count()
                });
            });
        }
    }
    stars(&mut criterion);
    hopeless(&mut criterion);
    generate(&mut criterion);
    criterion.final_summary();
}

/// Starred daughters, forms with two readings, and no bound on gaps.
fn stars(criterion: &mut Criterion) {
    let text = r#"
        start(s)
        s -> v, np[case: nom], np[case: abl]*
        np[case: ?c] -> n[case: ?c], adj[case: ?c]*
        n[case: nom] -> "rosa"
        n[case: abl] -> "rosa"
        adj[case: nom] -> "bona"
        adj[case: abl] -> "bona"
        v -> "floret"
    "#;
    let grammar = Grammar::from_source("stars", text).unwrap();
    let sentence = "rosa bona ".repeat(6) + "floret";
    for (way, count_only) in [("forest", false), ("count", true)] {
        criterion.bench_function(&format!("stars/{way}"), |bencher| {
            bencher.iter(|| grammar.parser().count_only(count_only).parse(&sentence).unwrap());
        });
    }
}

/// The time until a sentence is refused.
fn hopeless(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("hopeless");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, words, gaps) in
        [("suhre9", 40, None), ("suhre9", 40, Some(2)), ("suhre1", 1024, None)]
    {
        let compiler = gaps.into_iter().fold(Compiler::new(), Compiler::max_gaps);
        let grammar = compiler.compile(grammars().join(format!("papers/{name}.gidlp"))).unwrap();
        let sentence = "a ".repeat(words);
        let bound = gaps.map_or(String::new(), |gaps| format!(", {gaps} gaps"));
        for (way, count_only) in [("forest", false), ("count", true)] {
            group.bench_function(BenchmarkId::new(format!("{name}{bound}"), way), |bencher| {
                let parse = || grammar.parser().count_only(count_only).parse(&sentence);
                bencher.iter(|| assert!(parse().is_err()));
            });
        }
    }
}

fn generate(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("generate");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let grammar = Grammar::from_file(grammars().join("german/german.gidlp")).unwrap();
    group.bench_function("1,000 German sentences", |bencher| {
        bencher.iter(|| {
            let mut left = 1_000;
            let ending = grammar.generator().seed(1).sentences(|_| {
                left -= 1;
                if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            assert!(ending.is_ok() && left == 0);
        });
    });
}
