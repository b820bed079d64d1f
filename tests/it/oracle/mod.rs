//! A brute-force oracle that shares nothing with the product, and the properties that rest on it.
//!
//! [`random`] makes a [`grammar`], which [`text`] writes out for the product. [`trees`] lists its
//! trees over the readings of its [`words`], [`conditions`] says what each asks of word order, and [`language`] tries every order.
//! A grammar may have [`meanings`].
//!
//! The numbers of grammars in these tests are those of CI. [`scaled`] says how many are run elsewhere.

mod commands;
mod conditions;
mod dead_rules;
mod grammar;
mod language;
mod meanings;
mod properties;
mod random;
mod same_grammar;
mod sounds;
mod text;
mod trees;
mod values;
mod words;

use std::collections::BTreeSet;

use fastrand::Rng;
use gidlp::Strategy;

use crate::testing::scaled;
use language::{Language, Sentence};
use random::Forms;

/// A random grammar, what the oracle says of it, and sentences to try.
struct Case {
    seed: u64,
    grammar: grammar::Grammar,
    text: String,
    language: Language,
    sentences: BTreeSet<Sentence>,
}

/// How often something must come up that does so `in_ci` times in CI. A smaller sample varies more,
/// so it needs only half its share.
fn least(in_ci: usize) -> usize {
    let share = scaled(in_ci as u64) as usize;
    if share >= in_ci { in_ci } else { share.div_ceil(2) }
}

/// Runs `test` on `count` random grammars, with the forms in turn.
fn for_cases(forms: &[Forms], count: u64, mut test: impl FnMut(&Case)) {
    let (count, mut telling) = (scaled(count), 0);
    for (seed, &forms) in (0..count).zip(forms.iter().cycle()) {
        let Some(case) = Case::new(seed, forms) else { continue };
        let accepted = case.sentences.iter().filter(|own| case.language.parses.contains_key(*own));
        telling += u64::from((2..case.sentences.len()).contains(&accepted.count()));
        test(&case);
    }
    assert!(
        telling * 3 >= count,
        "only {telling} of {count} grammars accept some of their sentences"
    );
}

impl Case {
    fn new(seed: u64, forms: Forms) -> Option<Self> {
        let mut rng = Rng::with_seed(seed);
        let grammar = random::grammar(&mut rng, forms);
        let language = Language::of(&grammar.resolved())?;
        let mut sentences = BTreeSet::from([Vec::new()]);
        let accepted: Vec<_> = language.parses.keys().collect();
        // Accepted sentences, their near misses, and any order of the words of some tree.
        for _ in 0..8 {
            if let Some(&sentence) = rng.choice(&accepted).filter(|own| !own.is_empty()) {
                let (mut swapped, mut changed) = (sentence.clone(), sentence.clone());
                swapped.swap(rng.usize(..sentence.len()), rng.usize(..sentence.len()));
                changed[rng.usize(..sentence.len())] = rng.choice(["a", "b", "c", "d", "e"])?;
                sentences.extend([sentence.clone(), swapped, changed]);
            }
            let mut bag = rng.choice(&language.bags)?.clone();
            rng.shuffle(&mut bag);
            sentences.insert(bag);
        }
        Some(Self { seed, text: grammar.to_string(), grammar, language, sentences })
    }

    fn compile(&self, text: &str) -> gidlp::Grammar {
        gidlp::Grammar::from_source("random", text)
            .unwrap_or_else(|error| panic!("{error}\n{}", self.show(text)))
    }

    /// Asserts that `text`, which is this grammar or means the same, has the oracle's parses.
    fn assert_parses(&self, text: &str, strategy: Strategy) {
        let grammar = self.compile(text);
        let mut parser = grammar.parser().strategy(strategy).max_edges(100_000);
        let mut counter = grammar.parser().count_only(true);
        for words in &self.sentences {
            let (sentence, expected) = (words.join(" "), self.language.trees(words));
            let context = || format!("{sentence:?} under {strategy:?}\n{}", self.show(text));
            let forest =
                parser.parse(&sentence).unwrap_or_else(|error| panic!("{error}\n{}", context()));
            let trees = forest.try_trees().map(Result::unwrap).take(expected.len() + 1);
            let mut trees: Vec<_> =
                trees.map(|it| (self.describe(&it), it.log_weight().exp())).collect();
            assert!(trees.is_sorted_by(|a, b| a.1 >= b.1), "{trees:?}\n{}", context());
            language::sort(&mut trees);
            let is_same = |(a, b): (&(String, f64), &(String, f64))| {
                a.0 == b.0 && (a.1 / b.1 - 1.0).abs() < 1e-9
            };
            let agree = trees.len() == expected.len() && trees.iter().zip(expected).all(is_same);
            assert!(agree, "{trees:#?} are not {expected:#?}\n{}", context());
            assert_eq!(forest.count().to_u64(), Some(expected.len() as u64), "{}", context());
            assert_eq!(counter.parse(&sentence).unwrap().count(), forest.count(), "{}", context());
        }
    }

    /// A tree as the oracle lists it.
    fn describe(&self, tree: &gidlp::Tree) -> String {
        if self.grammar.has_meanings {
            format!("{tree} {}", tree.meaning().unwrap())
        } else {
            tree.to_string()
        }
    }

    fn show(&self, text: &str) -> String {
        let other = if text == self.text { String::new() } else { format!("----- as\n{text}") };
        format!("----- seed {}\n{}{other}", self.seed, self.text)
    }
}
