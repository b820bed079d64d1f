//! Labels, words and factors as a grammar writes them.

use std::fmt::Write;

use gidlp_syntax::{Position, quote, spell_name};
use rustc_hash::FxHashSet;

use crate::base::printable::is_unprintable;
use crate::tools::treebank::Gold;

/// Makes up names for helper phrases that differ from every label of the treebank.
pub(super) struct FreshNames(FxHashSet<String>);

impl FreshNames {
    pub fn new(trees: &[Gold]) -> Self {
        let tags = trees.iter().flat_map(|tree| &tree.words).map(|word| &*word.tag);
        let labels = trees.iter().flat_map(|tree| &tree.phrases).map(|phrase| &*phrase.label);
        Self(FxHashSet::from_iter(tags.chain(labels)).into_iter().map(str::to_owned).collect())
    }

    /// Reserves the name `wanted`. If that is taken, primes are added: `NP-bar'`.
    pub fn take(&mut self, mut wanted: String) -> String {
        while !self.0.insert(wanted.clone()) {
            wanted.push('\'');
        }
        wanted
    }
}

/// A label as it is written as a mother, or in `start` and `hide`.
pub(super) fn mother(label: &str) -> String {
    spell_name(label, Position::Side).into_owned()
}

pub(super) fn daughter(label: &str) -> String {
    let name = spell_name(label, Position::Daughter);
    if name.starts_with("_ &") { name.into_owned() } else { mother(label) }
}

/// A feature with its value, as it stands between the brackets of a category.
pub(super) fn feature((name, value): (&str, &str)) -> String {
    format!("{}: {}", spell_name(name, Position::Feature), spell_name(value, Position::Plain))
}

/// A factor with `digits` significant digits. It is forced to be above 0 and at most 1.
pub(super) fn factor(value: f64, digits: usize) -> String {
    let rounded = format!("{:.*e}", digits - 1, value.clamp(1e-30, 1.0));
    match rounded.parse::<f64>() {
        Ok(plain) if plain >= 1e-3 => plain.to_string(),
        _ => rounded,
    }
}

/// The clause for a weight, unless that is 1.
pub(super) fn weight(value: f64, digits: usize) -> String {
    Some(factor(value, digits))
        .filter(|f| f != "1")
        .map_or_else(String::new, |f| format!("; weight {f}"))
}

/// Whether an entry can quote just `form`, which may be several words with single spaces between
/// them, as `San Remo` is. Any other form is left to the patterns.
pub(super) fn is_quotable(form: &str) -> bool {
    let is_word =
        |it: &str| !it.is_empty() && !it.contains(|c: char| c.is_whitespace() || is_unprintable(c));
    form.len() <= 256 && form.split(' ').all(is_word)
}

/// Writes the entries of `category` for `forms`, a few on each line.
pub(super) fn entries(text: &mut String, category: &str, forms: &[&str], clause: &str) {
    for line in forms.chunks(8) {
        let words: Vec<_> = line.iter().map(|form| quote(form)).collect();
        let _ = writeln!(text, "{category} -> {}{clause}", words.join(" | "));
    }
}

/// Writes the `hide` statements for `labels`.
pub(super) fn hide<'a>(text: &mut String, labels: impl Iterator<Item = &'a str>) {
    for line in Vec::from_iter(labels.map(mother)).chunks(6) {
        let _ = writeln!(text, "hide {}", line.join(", "));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_short_and_in_range() {
        let written = [0.12345, 0.99996, 7.0, 0.000012345, 0.0].map(|value| factor(value, 3));
        assert_eq!(written, ["0.123", "1", "1", "1.23e-5", "1.00e-30"]);
    }
}
