//! Random word rules, spellings and patterns.

use super::super::grammar::{Category, Daughter, Entry, Grammar, Name};
use super::super::words::PATTERNS;
use super::Dice;

/// `st` is a stem and `en` an ending. No shape lets a category derive itself without a letter.
const SHAPES: [&str; 6] = ["st en", "st en", "st en?", "en? st", "st \"o\" en", "c en"];
const ENDLESS_SHAPES: [&str; 3] = ["st en*", "st+ en", "st st en"];

impl Dice {
    pub(super) fn add_words(&mut self, grammar: &mut Grammar) {
        for (name, texts) in [("st", ["k", "ko", "kö", "kok"]), ("en", ["", "o", "k", "ö"])] {
            for words in self.rng.choose_multiple(texts, 2) {
                let is_ordering = name == "en" && self.forms.heads;
                let orders = if is_ordering { self.token_orders(3, 0.3) } else { Vec::new() };
                grammar.entries.push(Entry {
                    category: self.category(name),
                    words,
                    orders,
                    weight: self.factor(0.3),
                });
            }
        }
        let shapes = [&SHAPES[..], if self.forms.letters { &ENDLESS_SHAPES } else { &[] }].concat();
        for name in self.rng.choose_multiple(["a", "b", "d"], 2) {
            let shape = self.pick(&shapes);
            grammar.word_rules.push((
                self.category(name),
                shape.split(' ').map(|piece| self.piece(piece)).collect(),
                self.factor(0.5),
            ));
        }
        if self.seen.contains(&"v") {
            let mut taking = |name| self.category(name).with("comps", Category::variable("list"));
            let (mother, stem) = (taking("v"), taking("root"));
            let verb =
                grammar.entries.iter_mut().rfind(|entry| entry.category.name == Some("v")).unwrap();
            verb.category.name = Some("root");
            // They were the other verb's own, and so do not contradict those that it keeps.
            let other =
                grammar.entries.iter_mut().find(|entry| entry.category.name == Some("v")).unwrap();
            grammar.verb_orders = other.orders.split_off(self.rng.usize(..=other.orders.len()));
            grammar.word_rules.push((mother, vec![Daughter::One(stem), self.piece("en")], None));
        }
        if self.forms.letters {
            self.add_letters(grammar);
        }
        let rules = grammar.word_rules.iter().filter(|rule| rule.0.name != Some("st"));
        let mut samples: Vec<_> = rules.flat_map(|rule| texts(grammar, &rule.1)).collect();
        if self.forms.letters {
            samples = self.rng.choose_multiple(samples, 4);
            for sample in &mut samples {
                match self.rng.u8(..6) {
                    0 | 1 => *sample = sample.replace('ö', "o"),
                    2 => sample.replace_range(..1.min(sample.floor_char_boundary(1)), "z"),
                    3 => sample.push('k'),
                    _ => {}
                }
            }
        }
        grammar.samples =
            samples.into_iter().filter(|text| !text.is_empty()).map(|text| &*text.leak()).collect();
    }

    /// What makes words that cannot all be listed.
    fn add_letters(&mut self, grammar: &mut Grammar) {
        let count = self.rng.usize(..3);
        grammar.spellings =
            self.rng.choose_multiple([("ö", "o"), ("ö", "ok"), ("kk", "k"), ("ko", "o")], count);
        if self.maybe(0.3) {
            grammar.word_rules.push((
                self.category("st"),
                vec![self.piece("st"), Daughter::Word("k")],
                self.factor(0.5),
            ));
        }
        if self.maybe(0.6) {
            let name = self.pick(&["st", "st", "en", "a", "c"]);
            grammar.patterns.push((self.category(name), self.pick(&PATTERNS), self.factor(0.5)));
        }
    }

    fn piece(&mut self, text: Name) -> Daughter {
        match text.chars().last() {
            Some('"') => Daughter::Word(text.trim_matches('"')),
            Some(sign @ ('?' | '*' | '+')) => {
                let category = self.category(text.trim_end_matches(sign));
                Daughter::Repeated { category, sign, compact_each: false }
            }
            _ => Daughter::One(self.category(text)),
        }
    }
}

/// The texts of some pieces in a row, each an entry, with at most one copy of each.
fn texts(grammar: &Grammar, pieces: &[Daughter]) -> Vec<String> {
    let Some((first, rest)) = pieces.split_first() else { return vec![String::new()] };
    let is_it =
        |entry: &&Entry| first.category().is_some_and(|own| own.name == entry.category.name);
    let mut own: Vec<_> = grammar.entries.iter().filter(is_it).map(|entry| entry.words).collect();
    match first {
        Daughter::Word(letters) => own.push(letters),
        Daughter::Repeated { sign: '?' | '*', .. } => own.push(""),
        _ => {}
    }
    let tails = texts(grammar, rest);
    own.iter().flat_map(|own| tails.iter().map(move |tail| format!("{own}{tail}"))).collect()
}
