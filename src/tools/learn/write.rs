//! The grammar with latent splits, as text.
//!
//! Every category has the one feature `s`. Its value is the variant's letter, a `g` for each gap
//! and the number of the state, or for a word `w` and the number of its class.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binarise::{Corpus, Role, START};
use super::lexicon::{Lexicon, Members};
use super::notation::{self, FreshNames};
use super::refined::{Category, Weighted};
use crate::base::wording::counted;
use crate::parse::prune::{Layout, MOST_PARTS};
use crate::tools::treebank::Gold;

const DIGITS: usize = 3;

struct Writer<'a, 't> {
    corpus: &'a Corpus<'t>,
    lexicon: &'a Lexicon<'t>,
    /// The type of each symbol, and last that of loose pieces.
    types: Vec<String>,
    text: String,
}

pub(super) fn grammar<'t>(
    trees: &'t [Gold],
    corpus: &Corpus<'t>,
    lexicon: &Lexicon<'t>,
    variants: &[Vec<Weighted>],
) -> String {
    let (mut fresh, mut names) = (FreshNames::new(trees), FxHashMap::default());
    let mut name = |label: &'t str, role, suffix| {
        names.entry((label, role)).or_insert_with(|| fresh.take(format!("{label}{suffix}"))).clone()
    };
    let types = corpus.symbols.items.iter().map(|symbol| match symbol.role {
        Role::Phrase => symbol.label.to_owned(),
        Role::Helper => name(symbol.label, symbol.role, "-bar"),
        Role::Word => name(symbol.label, symbol.role, "-word"),
    });
    let mut types: Vec<_> = types.collect();
    types.push(fresh.take("loose".into()));
    let mut writer = Writer { corpus, lexicon, types, text: String::new() };
    writer.head(variants);
    for (letter, rules) in ('a'..).zip(variants) {
        let _ = writeln!(writer.text, "\n# Variant {letter}");
        rules.iter().for_each(|rule| writer.rule(letter, rule));
    }
    writer.words(variants);
    writer.text
}

impl Writer<'_, '_> {
    fn head(&mut self, variants: &[Vec<Weighted>]) {
        let _ = writeln!(self.text, "# Learned from {}.", counted(self.corpus.trees.len(), "tree"));
        let _ = writeln!(
            self.text,
            "# Each label is split into states by the feature `s`, in {}.\n\
             # A `g` in a state is a gap, and `w` starts a class of words.\n\n\
             start({})",
            counted(variants.len(), "variant"),
            notation::mother(&self.types[START]),
        );
        let hidden = variants.iter().flatten().filter_map(|rule| match rule.mother {
            Category::State(symbol, _)
                if self.corpus.symbols.items[symbol].role == Role::Phrase =>
            {
                None
            }
            category => Some(self.name(category)),
        });
        let mut hidden =
            Vec::from_iter(FxHashSet::from_iter(hidden).into_iter().map(str::to_owned));
        hidden.sort();
        notation::hide(&mut self.text, hidden.iter().map(String::as_str));
    }

    fn name(&self, category: Category) -> &str {
        match category {
            Category::State(symbol, _) => &self.types[symbol],
            Category::Class(class) => self.lexicon.classes.items[class].0,
            Category::Loose => &self.types[self.types.len() - 1],
        }
    }

    fn parts(&self, category: Category) -> usize {
        match category {
            Category::State(symbol, _) => self.corpus.symbols.items[symbol].parts,
            _ => 1,
        }
    }

    fn category(&self, variant: char, category: Category, spell: fn(&str) -> String) -> String {
        let name = spell(self.name(category));
        match category {
            Category::State(START, _) => format!("{name}[s: {variant}]"),
            Category::State(symbol, state) => {
                let symbol = &self.corpus.symbols.items[symbol];
                let gaps = "g".repeat(symbol.parts - 1);
                let height =
                    if symbol.height > 0 { format!("-{}", symbol.height) } else { String::new() };
                format!("{name}[s: {variant}{gaps}{state}{height}]")
            }
            Category::Class(class) => format!("{name}[s: w{class}]"),
            Category::Loose => format!("{name}[s: {variant}]"),
        }
    }

    fn rule(&mut self, variant: char, rule: &Weighted) {
        let mother = self.category(variant, rule.mother, notation::mother);
        let daughters: Vec<_> = std::iter::once(rule.left).chain(rule.right).collect();
        let written = daughters.iter().map(|&d| self.category(variant, d, notation::daughter));
        let written = Vec::from_iter(written).join(", ");
        let weight = notation::weight(rule.weight.into(), DIGITS);
        let _ = if rule.layout == Layout::in_a_row(rule.right.is_some()) {
            writeln!(self.text, "{mother} => {written}{weight}")
        } else {
            let parts = Vec::from_iter(daughters.iter().map(|&daughter| self.parts(daughter)));
            writeln!(
                self.text,
                "{mother} -> {written}; wrap({}){weight}",
                wrap(rule.layout, &parts)
            )
        };
    }

    fn words(&mut self, variants: &[Vec<Weighted>]) {
        let Lexicon { entries, classes, class, signatures, .. } = self.lexicon;
        let mut is_used = vec![false; classes.items.len()];
        for rule in variants.iter().flatten() {
            if let Category::Class(class) = rule.left {
                is_used[class] = true;
            }
        }
        let (mut sizes, mut groups) = (vec![0; classes.items.len()], BTreeMap::<_, Vec<_>>::new());
        for ((&(_, form), count), &class) in entries.iter().zip(class) {
            sizes[class] += count;
            if is_used[class] && notation::is_quotable(form) {
                groups.entry((class, count)).or_default().push(form);
            }
        }
        self.text.push_str("\n# Words\n");
        let mut is_unlisted: Vec<_> =
            sizes.iter().zip(&is_used).map(|(&size, &used)| used && size > 0).collect();
        for ((class, count), forms) in groups {
            is_unlisted[class] = false;
            let category = self.category('w', Category::Class(class), notation::mother);
            let weight = notation::weight(count as f64 / sizes[class] as f64, DIGITS);
            notation::entries(&mut self.text, &category, &forms, &weight);
        }

        // A kind of word that the treebank never shows goes with the largest class of unknown words.
        self.text.push_str("\n# Unknown words\n");
        let (mut unknown, mut is_covered) = (Vec::new(), vec![false; signatures.count()]);
        for (class, (_, members)) in classes.items.iter().enumerate().filter(|c| is_used[c.0]) {
            if let Members::Unknown(signature) = *members {
                unknown.push((class, signature));
                is_covered[signature] = true;
            }
        }
        if let Some(&(largest, _)) = unknown.iter().max_by_key(|(class, _)| classes.counts[*class])
        {
            unknown.extend((0..is_covered.len()).filter(|&s| !is_covered[s]).map(|s| (largest, s)));
        }
        for class in (0..is_unlisted.len()).filter(|&class| is_unlisted[class]) {
            let category = self.category('w', Category::Class(class), notation::mother);
            let _ = writeln!(self.text, "{category} -> /.+/; weight 0.001");
        }
        for (class, signature) in unknown {
            let category = self.category('w', Category::Class(class), notation::mother);
            let _ = writeln!(self.text, "{category} -> /{}/", signatures.pattern(signature));
        }
    }
}

/// The arguments of `wrap`. A phrase with one gap has a left part and a right one, and no head.
fn wrap(layout: Layout, parts_of_daughters: &[usize]) -> String {
    let place = |part: usize, parts: usize| [[1, 1, 1], [0, 2, 2], [0, 1, 2]][parts - 1][part];
    let mut parts: [Vec<String>; MOST_PARTS] = Default::default();
    for piece in layout.pieces() {
        let (token, own) = (piece.daughter + 1, parts_of_daughters[piece.daughter]);
        let name = ["left", "head", "right"][place(piece.part, own)];
        let text = if own == 1 { token.to_string() } else { format!("{token}.{name}") };
        parts[place(piece.into, layout.parts())].push(text);
    }
    parts.map(|part| if part.is_empty() { "\"\"".into() } else { part.join(" ") }).join(", ")
}
