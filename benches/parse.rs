//! Parsing with the bundled grammars, under both strategies.

use std::fs;
use std::path::Path;

use criterion::{BenchmarkId, Criterion};
use gidlp::{Grammar, Strategy};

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
        for strategy in [Strategy::Earley, Strategy::HeadCorner] {
            let id = BenchmarkId::new(name, format!("{strategy:?}"));
            criterion.bench_with_input(id, &sentences, |bencher, sentences| {
                bencher.iter(|| {
                    let mut parser = grammar.parser().strategy(strategy);
                    let forests = sentences.iter().map(|sentence| parser.parse(sentence).unwrap());
                    forests.filter(|forest| !forest.count().is_zero()).count()
                });
            });
        }
    }
    criterion.final_summary();
}
