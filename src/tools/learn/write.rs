//! Writes the grammar with latent splits as text.
//!
//! Every category has the feature `s`. In `NP[s: bg3]`, the `b` is the variant, each `g` is
//! a gap, and 3 is the state. In `N[s: w12]`, the `w` marks a word and 12 is its class. A class may
//! also have features of the treebank, as in `N[s: w12, Case: Acc]`.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binarise::{BaseSymbolKind, BinarisedCorpus, START};
use super::lexicon::{ClassMembers, TagClasses};
use super::notation::{self, FreshNames};
use super::refined::{VariantCategory, VariantRule};
use crate::base::conllu;
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::parse::prune::{Layout, MOST_PARTS};
use crate::tools::treebank::Gold;

/// The significant digits of a weight. More would only make the file larger.
const DIGITS: usize = 3;

struct LatentWriter<'a, 't> {
    corpus: &'a BinarisedCorpus<'t>,
    lexicon: &'a TagClasses<'t>,
    /// The type name of each symbol, and after those the name of the loose sequence of phrases.
    types: Vec<String>,
    text: String,
}

pub(super) fn grammar<'t>(
    trees: &'t [Gold],
    corpus: &BinarisedCorpus<'t>,
    lexicon: &TagClasses<'t>,
    variants: &[Vec<VariantRule>],
) -> String {
    let (mut fresh, mut names) = (FreshNames::new(trees), FxHashMap::default());
    let mut name = |label: &'t str, role, suffix| {
        names.entry((label, role)).or_insert_with(|| fresh.take(format!("{label}{suffix}"))).clone()
    };
    let types = corpus.symbols.items.iter().map(|symbol| match symbol.role {
        BaseSymbolKind::Phrase => symbol.label.to_owned(),
        BaseSymbolKind::Helper => name(symbol.label, symbol.role, "-bar"),
        BaseSymbolKind::Word => name(symbol.label, symbol.role, "-word"),
    });
    let mut types: Vec<_> = types.collect();
    types.push(fresh.take("loose".into()));
    let mut writer = LatentWriter { corpus, lexicon, types, text: String::new() };
    writer.head(variants);
    for (letter, rules) in ('a'..).zip(variants) {
        let _ = writeln!(writer.text, "\n# Variant {letter}");
        rules.iter().for_each(|rule| writer.rule(letter, rule));
    }
    writer.words(variants);
    writer.text
}

impl LatentWriter<'_, '_> {
    fn head(&mut self, variants: &[Vec<VariantRule>]) {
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
            VariantCategory::State(symbol, _)
                if self.corpus.symbols.items[symbol].role == BaseSymbolKind::Phrase =>
            {
                None
            }
            category => Some(self.name(category)),
        });
        let mut hidden =
            Vec::from_iter(FxHashSet::from_iter(hidden).into_iter().map(str::to_owned));
        hidden.sort_dyn();
        notation::hide(&mut self.text, hidden.iter().map(String::as_str));
    }

    fn name(&self, category: VariantCategory) -> &str {
        match category {
            VariantCategory::State(symbol, _) => &self.types[symbol],
            VariantCategory::Class(class) => self.lexicon.classes.items[class].0.0,
            VariantCategory::Loose => &self.types[self.types.len() - 1],
        }
    }

    fn parts(&self, category: VariantCategory) -> usize {
        match category {
            VariantCategory::State(symbol, _) => self.corpus.symbols.items[symbol].parts,
            _ => 1,
        }
    }

    fn category(
        &self,
        variant: char,
        category: VariantCategory,
        spell: fn(&str) -> String,
    ) -> String {
        let name = spell(self.name(category));
        match category {
            VariantCategory::State(START, _) => format!("{name}[s: {variant}]"),
            VariantCategory::State(symbol, state) => {
                let symbol = &self.corpus.symbols.items[symbol];
                let gaps = "g".repeat(symbol.parts - 1);
                let height =
                    if symbol.height > 0 { format!("-{}", symbol.height) } else { String::new() };
                format!("{name}[s: {variant}{gaps}{state}{height}]")
            }
            VariantCategory::Class(class) => {
                let feats = self.lexicon.classes.items[class].0.1.unwrap_or_default();
                let features =
                    conllu::features(feats).map(|it| format!(", {}", notation::feature(it)));
                format!("{name}[s: w{class}{}]", features.collect::<String>())
            }
            VariantCategory::Loose => format!("{name}[s: {variant}]"),
        }
    }

    fn rule(&mut self, variant: char, rule: &VariantRule) {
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

    fn words(&mut self, variants: &[Vec<VariantRule>]) {
        let TagClasses { entries, classes, class, signatures, guesses, .. } = self.lexicon;
        let mut is_used = vec![false; classes.items.len()];
        for rule in variants.iter().flatten() {
            if let VariantCategory::Class(class) = rule.left {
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
            let category = self.category('w', VariantCategory::Class(class), notation::mother);
            let weight = notation::weight(count as f64 / sizes[class] as f64, DIGITS);
            notation::entries(&mut self.text, &category, &forms, &weight);
        }

        // A signature that no rare word has gets the category of the largest class of unknown
        // words.
        self.text.push_str("\n# Unknown words\n");
        let (mut unknown, mut is_covered) = (Vec::new(), vec![false; signatures.count()]);
        for (class, (_, members)) in classes.items.iter().enumerate().filter(|c| is_used[c.0]) {
            if let ClassMembers::Unknown(signature) = *members {
                unknown.push((class, signature, 1.0));
                is_covered[signature] = true;
            }
        }
        for (&(class, signature), count) in guesses.iter().filter(|guess| is_used[guess.0.0]) {
            unknown.push((class, signature, count as f64 / sizes[class] as f64));
            is_covered[signature] = true;
        }
        if let Some(&(largest, ..)) =
            unknown.iter().max_by_key(|(class, ..)| classes.counts[*class])
        {
            unknown.extend(
                (0..is_covered.len()).filter(|&s| !is_covered[s]).map(|s| (largest, s, 1.0)),
            );
        }
        for class in (0..is_unlisted.len()).filter(|&class| is_unlisted[class]) {
            let category = self.category('w', VariantCategory::Class(class), notation::mother);
            let _ = writeln!(self.text, "{category} -> /.+/; weight 0.001");
        }
        for (class, signature, weight) in unknown {
            let weight = notation::weight(weight, DIGITS);
            let category = self.category('w', VariantCategory::Class(class), notation::mother);
            let _ =
                writeln!(self.text, "{category} -> /{}/{weight}", signatures.pattern(signature));
        }
    }
}

/// The three arguments of `wrap` for a layout. A phrase with one gap uses the left and the right
/// part, and leaves the head part empty.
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
