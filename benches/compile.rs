//! How compiling grows with the grammar: each shape at a tenth of its size, and whole.

mod support;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use gidlp::Grammar;

/// That of the command.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

fn lexicon(entries: usize) -> String {
    let rules = lines(50, |n| format!("s -> c{n}, c{}; 1 < 2", (n + 1) % 50));
    format!("start(s)\n{rules}{}", lines(entries, |n| format!("c{} -> \"w{n}\"", n % 50)))
}

/// A binary tree of domains, with a global constraint for every tenth.
fn domains(count: usize) -> String {
    let (left, right) = (|n| (2 * n + 1) % count, |n| (2 * n + 2) % count);
    let rules = lines(count, |n| format!("[d{n}] -> d{}, d{}", left(n), right(n)));
    let entries = lines(count, |n| format!("d{} -> \"w{n}\"", (n + 1) % count));
    let constraints = lines(count / 10, |n| format!("d{} < d{}", left(10 * n), right(10 * n)));
    format!("start(d0)\n{rules}{entries}{constraints}")
}

fn chain(rules: usize) -> String {
    let chain = lines(rules, |n| format!("c{n} -> c{}", n + 1));
    format!("start(c0)\n{chain}c{rules} -> a, b\na < b\na -> \"w0\"\nb -> \"w1\"")
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10);
    criterion = criterion.warm_up_time(Duration::from_millis(200));
    criterion = criterion.measurement_time(Duration::from_secs(1)).configure_from_args();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grammar.gidlp");
    let shapes = [
        ("rules", 240_000, support::context_free as fn(usize) -> String),
        ("lexicon", 500_000, lexicon),
        ("domains", 2_000, domains),
        ("chain", 50_000, chain),
    ];
    for (name, size, shape) in shapes {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for size in [size / 10, size] {
            std::fs::write(&path, shape(size)).unwrap();
            let grammar = || Grammar::from_file(&path).unwrap();
            group.bench_function(BenchmarkId::new("check", size), |bencher| {
                bencher.iter(|| gidlp::check(&path).unwrap());
            });
            group.bench_function(BenchmarkId::new("compile", size), |bencher| {
                bencher.iter(|| grammar().compiled_text());
            });
            group.bench_function(BenchmarkId::new("first parse", size), |bencher| {
                bencher.iter(|| assert!(!grammar().parse("w0 w1").unwrap().count().is_zero()));
            });
        }
    }
    criterion.final_summary();
}
