//! Word rules: a lexicon of 50,000 stems and 500 endings, and words that are hard to analyse.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use gidlp::Grammar;

const STEMS: usize = 50_000;
const CLASSES: usize = 10;
const CELLS: usize = 50;
const WORDS: usize = 100_000;

/// A different run of syllables for each number.
fn syllables(mut number: usize, least: usize) -> String {
    let mut text = String::new();
    while number > 0 || text.len() < 2 * least {
        text.extend([b"bcdfglmnprstv"[number % 13], b"aeiou"[number / 13 % 5]].map(char::from));
        number /= 65;
    }
    text
}

fn stem(number: usize) -> String {
    syllables(number * 7919 % 274_625, 3) + ["", "n", "r"][number % 3]
}

/// Classes share many endings, and some endings fill two cells.
fn ending(class: usize, cell: usize) -> String {
    ["a", "e", "i", "o", "u"][cell % 5].to_owned()
        + &syllables((cell + 7 * class) % 40 * 3, cell % 2)
}

/// The stems, and the endings as entries or else each in a rule of its own.
fn lexicon(endings_in_rules: bool) -> String {
    let stems = (0..STEMS)
        .map(|n| format!("stem[class: c{}, gen: g{}] -> \"{}\"\n", n % CLASSES, n % 3, stem(n)));
    let endings = (0..CLASSES * CELLS).map(|n| {
        let (class, cell, text) = (n / CELLS, n % CELLS, ending(n / CELLS, n % CELLS));
        match endings_in_rules {
            true => format!(
                "n[cell: x{cell}, gen: ?g] -> stem[class: c{class}, gen: ?g] + \"{text}\"\n"
            ),
            false => format!("ending[class: c{class}, cell: x{cell}] -> \"{text}\"\n"),
        }
    });
    let rule = "n[cell: ?x, gen: ?g] -> stem[class: ?c, gen: ?g] + ending[class: ?c, cell: ?x]\n";
    let head = format!("start(n)\n{}", if endings_in_rules { "" } else { rule });
    [head].into_iter().chain(stems).chain(endings).collect()
}

fn lexicons(criterion: &mut Criterion) {
    let word = |n: usize| stem(n % STEMS) + &ending(n % CLASSES, (n + n / STEMS) % CELLS);
    let words: Vec<_> = (0..WORDS).map(word).collect();
    let spelt =
        lexicon(false) + "spell \"v\" as \"u\"\nspell \"ā\" as \"a\"\nspell \"ī\" as \"i\"\n";
    for (name, source) in
        [("endings", lexicon(false)), ("rules", lexicon(true)), ("spellings", spelt)]
    {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        let compile = || Grammar::from_source(name, &source).unwrap();
        group.bench_function("compile and parse one word", |bencher| {
            bencher.iter(|| assert!(!compile().parse(&words[0]).unwrap().count().is_zero()));
        });
        let grammar = compile();
        group.throughput(Throughput::Elements(WORDS as u64));
        // Each run has a new parser, so no word is remembered.
        group.bench_function("parse distinct words", |bencher| {
            bencher.iter(|| {
                let mut parser = grammar.parser();
                for word in &words {
                    let forest = parser.parse(word).unwrap();
                    assert!(!forest.count().is_zero());
                    parser.recycle(forest);
                }
            });
        });
    }
}

fn hard_words(criterion: &mut Criterion) {
    let alternatives = Vec::from_iter((0..10_000).map(stem)).join("|");
    // Each with whether it has an answer, or else ends in a limit.
    let cases = [
        ("90,000 letters", "w -> w + \"a\"\nw -> \"a\"".to_owned(), "a".repeat(90_000), true),
        ("10^116 readings", "w -> w + w\nw -> \"a\"".to_owned(), "a".repeat(200), true),
        ("too many cuts", "w -> w + w\nw -> \"a\"".to_owned(), "a".repeat(90_000), false),
        (
            "growing category",
            "w[f: z] -> \"a\"\nw[f: s(?x)] -> w[f: ?x] + \"\"".to_owned(),
            "a".to_owned(),
            false,
        ),
        ("huge pattern", format!("w -> x + \"s\"\nx -> /{alternatives}/"), stem(9_999) + "s", true),
        (
            "slow pattern",
            "w -> x + x\nx -> /[ab]*a[ab]{900}/".to_owned(),
            "ab".repeat(2_000),
            false,
        ),
    ];
    let mut group = criterion.benchmark_group("hard words");
    group.sampling_mode(SamplingMode::Flat);
    for (name, rules, word, has_answer) in cases {
        let grammar = Grammar::from_source(name, &format!("start(w)\n{rules}")).unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert_eq!(grammar.parse(&word).is_ok(), has_answer));
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10);
    criterion = criterion.warm_up_time(Duration::from_millis(200));
    criterion = criterion.measurement_time(Duration::from_secs(1)).configure_from_args();
    lexicons(&mut criterion);
    hard_words(&mut criterion);
    criterion.final_summary();
}
