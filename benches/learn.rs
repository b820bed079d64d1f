//! Learning from treebanks of two sizes, and the pruned parse of a long sentence.

use criterion::{BenchmarkId, Criterion, Throughput};
use fastrand::Rng;
use gidlp::{Grammar, Learner, Treebank};

/// A random phrase over the positions from `start` to `end`, with a word as its head.
fn phrase(random: &mut Rng, start: usize, end: usize) -> String {
    let (head, tag) = (random.usize(start..end), random.u8(..6));
    let word = random.usize(..40) * random.usize(..40);
    let sides = [(start, head), (head + 1, end)].into_iter().filter(|side| side.0 < side.1);
    let sisters: String = sides.map(|side| phrase(random, side.0, side.1)).collect();
    format!("(P{tag} (T{tag} {head}=w{word}) {sisters})")
}

fn treebank(trees: usize) -> Treebank {
    let random = &mut Rng::with_seed(0);
    let text: String = (0..trees).map(|tree| phrase(random, 0, 5 + tree % 20) + "\n").collect();
    Treebank::from_text("random", &text).unwrap()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("learn");
    for trees in [200, 2_000] {
        group.throughput(Throughput::Elements(trees as u64));
        for (name, readable) in [("default", false), ("readable", true)] {
            group.bench_with_input(
                BenchmarkId::new(name, trees),
                &treebank(trees),
                |bencher, trees| {
                    bencher.iter(|| Learner::new().readable(readable).learn(trees).unwrap());
                },
            );
        }
    }
    group.finish();

    criterion.bench_function("prune/40 words", |bencher| {
        let learned = Learner::new().learn(&treebank(200)).unwrap();
        let grammar = Grammar::from_source("learned", learned.text()).unwrap();
        let sentence: String = (0..40).map(|word| format!("w{word} ")).collect();
        let mut parser = grammar.parser().prune(true);
        bencher.iter(|| parser.parse(&sentence).unwrap().try_trees().next().unwrap().unwrap());
    });
    criterion.final_summary();
}
