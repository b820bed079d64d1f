//! The known names or words that are nearest to an unknown one.

use std::ops::Range;

use gidlp_syntax::invisible_name;
use unicode_normalization::UnicodeNormalization;

/// No suggestion is made for a name of more characters. No one types such a name, and the search
/// takes time in proportion to its length.
const LONGEST: usize = 200;

/// Cyrillic and Greek letters whose small or capital form looks Latin, each string with the Latin
/// letters that they look like.
const LOOK_ALIKES: [(&str, &str); 2] =
    [("авсԁенһіјкморԛѕтԝху", "abcdehhijkmopqstwxy"), ("αβεηικμνορτχυζ", "abehikmnoptxyz")];

/// Appends `name` in lower case, without accents or invisible marks, and with Latin letters in
/// place of those that look like them.
fn fold(name: &str, key: &mut Vec<char>) {
    if name.is_ascii() {
        return key.extend(name.chars().map(|c| c.to_ascii_lowercase()));
    }
    let plain =
        name.nfkd().filter(|c| !matches!(c, '\u{300}'..='\u{36F}') && invisible_name(*c).is_none());
    key.extend(plain.flat_map(char::to_lowercase).map(|c| {
        let mut pairs = LOOK_ALIKES.iter().flat_map(|(own, latin)| own.chars().zip(latin.chars()));
        pairs.find(|pair| pair.0 == c).map_or(c, |pair| pair.1)
    }));
}

/// `name` as [`fold`] writes it, so that names that are easily confused are equal.
pub(crate) fn folded(name: &str) -> Vec<char> {
    let mut key = Vec::with_capacity(name.len());
    fold(name, &mut key);
    key
}

/// An index of known names. They are sorted, so a search can walk them like a trie and skip all
/// names whose prefix is already too far from the wanted one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suggester<'n> {
    letters: Vec<char>,
    /// Each name with its folded form in `letters`, sorted by that.
    names: Vec<(Range<usize>, &'n str)>,
}

impl<'n> Suggester<'n> {
    pub fn new(names: impl IntoIterator<Item = &'n str>) -> Self {
        let mut letters = Vec::new();
        let keyed = names.into_iter().map(|name| {
            let start = letters.len();
            fold(name, &mut letters);
            (start..letters.len(), name)
        });
        let mut names: Vec<_> = keyed.collect();
        names.sort_unstable_by_key(|(key, name)| (&letters[key.clone()], *name));
        names.dedup_by_key(|(_, name)| *name);
        Self { letters, names }
    }

    /// Up to `most` other names at the least edit distance from `written`, the best first. A short
    /// name allows fewer edits, or every other short name would be suggested.
    pub fn nearest(&self, written: &str, most: usize) -> Vec<&'n str> {
        let mut key = Vec::new();
        fold(written, &mut key);
        let slips = match key.len() {
            0..3 => 0,
            3..6 => 1,
            6..=LONGEST => 2,
            _ => return Vec::new(),
        };
        let others = |slips| self.within(&key, slips).into_iter().filter(|&name| name != written);
        let found =
            (0..=slips).map(|slips| others(slips).collect()).find(|f: &Vec<_>| !f.is_empty());
        let score = |name| (strsim::jaro_winkler(written, name), name);
        let mut scored: Vec<_> = found.into_iter().flatten().map(score).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take(most).map(|(_, name)| name).collect()
    }

    /// The one nearest name.
    pub fn best(&self, written: &str) -> Option<&'n str> {
        self.nearest(written, 1).pop()
    }

    /// The names that are within a given number of insertions, deletions, changes and swaps of
    /// `wanted`.
    fn within(&self, wanted: &[char], slips: usize) -> Vec<&'n str> {
        let width = wanted.len() + 1;
        // Row `n` has the distances from the first `n` letters of `path` to each prefix of `wanted`.
        let mut rows: Vec<usize> = (0..width).collect();
        let mut path: &[char] = &[];
        let (mut rest, mut found) = (&self.names[..], Vec::new());
        while let Some((key, name)) = rest.first() {
            let key = &self.letters[key.clone()];
            let mut depth = path.iter().zip(key).take_while(|(a, b)| a == b).count();
            rows.truncate((depth + 1) * width);
            let mut is_hopeless = false;
            while depth < key.len() && !is_hopeless {
                depth += 1;
                is_hopeless = push_row(&mut rows, &key[..depth], wanted) > slips;
            }
            path = &key[..depth];
            if rows[rows.len() - 1] <= slips {
                found.push(*name);
            }
            rest = &rest[if is_hopeless { self.sharing(rest, path) } else { 1 }..];
        }
        found
    }

    /// How many of the first `names` start with `prefix`. Mostly they are few, so the search
    /// doubles its range from the front.
    fn sharing(&self, names: &[(Range<usize>, &str)], prefix: &[char]) -> usize {
        let shares = |name: &(Range<usize>, &str)| self.letters[name.0.clone()].starts_with(prefix);
        let mut bound = 1;
        while names.get(bound).is_some_and(shares) {
            bound *= 2;
        }
        bound / 2 + names[bound / 2..bound.min(names.len())].partition_point(shares)
    }
}

/// Adds the next row of the edit distance table, which is that for all of `path`, and gives its
/// least value.
fn push_row(rows: &mut Vec<usize>, path: &[char], wanted: &[char]) -> usize {
    let (width, depth, start) = (wanted.len() + 1, path.len(), rows.len());
    rows.resize(start + width, depth);
    let (earlier, row) = rows.split_at_mut(start);
    let (above, last) = (&earlier[start - width..], path[depth - 1]);
    let (mut distance, mut least) = (depth, depth);
    for (column, &letter) in wanted.iter().enumerate() {
        distance =
            (distance.min(above[column + 1]) + 1).min(above[column] + usize::from(last != letter));
        if column > 0 && last == wanted[column - 1] && depth > 1 && path[depth - 2] == letter {
            distance = distance.min(earlier[start - 2 * width + column - 1] + 1);
        }
        (row[column + 1], least) = (distance, least.min(distance));
    }
    least
}

fn script(letter: char) -> Option<&'static str> {
    match letter {
        'A'..='Z' | 'a'..='z' => Some("Latin"),
        '\u{370}'..='\u{3FF}' => Some("Greek"),
        '\u{400}'..='\u{52F}' => Some("Cyrillic"),
        _ => None,
    }
}

/// Whether `name` has letters of two of the scripts that look alike.
pub(crate) fn mixes_scripts(name: &str) -> bool {
    let mut scripts = name.chars().filter_map(script);
    scripts.next().is_some_and(|first| scripts.any(|other| other != first))
}

/// Names the letter, if the two differ only in letters of different scripts that look alike.
pub(crate) fn look_alike(written: &str, meant: &str) -> Option<String> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    fold(written, &mut ours);
    fold(meant, &mut theirs);
    let (wrong, right) = written.chars().zip(meant.chars()).find(|(a, b)| a != b)?;
    let (own, other) = (script(wrong)?, script(right)?);
    (ours == theirs && own != other).then(|| {
        let number = u32::from(wrong);
        format!("the `{wrong}` here is {own} (U+{number:04X}), and only looks like the {other} `{right}`")
    })
}

/// Names the first difference, if the two differ only in characters that do not show.
pub(crate) fn invisible_difference(written: &str, meant: &str) -> Option<String> {
    let is_visible = |c: &char| invisible_name(*c).is_none();
    if written.chars().filter(is_visible).ne(meant.chars().filter(is_visible)) {
        return None;
    }
    let same = written.chars().zip(meant.chars()).take_while(|(a, b)| a == b).count();
    let before: String = written.chars().take(same).filter(is_visible).collect();
    let place = if before.is_empty() { "at the start".into() } else { format!("after `{before}`") };
    let [ours, theirs] = [written, meant].map(|name| {
        let c = name.chars().nth(same)?;
        Some(format!("U+{:04X}, an invisible {}", u32::from(c), invisible_name(c)?))
    });
    match (ours, theirs) {
        (Some(ours), Some(theirs)) => Some(format!("{place} it has {theirs}, in place of {ours}")),
        (None, Some(theirs)) => Some(format!("{place} it has {theirs}")),
        (ours, None) => Some(format!("{place} it does not have {}", ours?)),
    }
}

/// "did you mean `meant`?", with the difference if that is easy to miss.
pub(crate) fn did_you_mean(written: &str, meant: &str) -> String {
    match look_alike(written, meant).or_else(|| invisible_difference(written, meant)) {
        Some(letter) => format!("did you mean `{meant}`? ({letter})"),
        None if written.to_lowercase() == meant.to_lowercase() => {
            format!("did you mean `{meant}`? (upper and lower case differ)")
        }
        None => format!("did you mean `{meant}`?"),
    }
}

/// The label for the only statement that defines a suggested name. The misspelling may be there,
/// and not in the use.
pub(crate) fn only_here(name: &str) -> String {
    format!("only this gives `{name}`, so the slip may be here")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_case_accents_and_scripts_are_seen_through() {
        let names = Suggester::new(["noun", "verb", "np", "vp", "adverb", "Bücher"]);
        for (written, meant) in [("nuon", "noun"), ("NP", "np"), ("nр", "np"), ("bucher", "Bücher")]
        {
            assert_eq!(names.nearest(written, 3), [meant]);
        }
        assert_eq!(names.best("pp"), None);
        assert_eq!(names.best("noun"), None);
    }

    #[test]
    fn the_search_finds_just_what_a_scan_does() {
        let names: Vec<_> = (0..3000_u32).map(|n| (n * n % 7919).to_string()).collect();
        let suggester = Suggester::new(names.iter().map(String::as_str));
        for (written, slips) in [("1234", 1), ("907", 2), ("55555", 2), ("", 1)] {
            let mut scanned: Vec<_> =
                names.iter().filter(|name| strsim::osa_distance(name, written) <= slips).collect();
            scanned.sort();
            scanned.dedup();
            assert_eq!(suggester.within(&written.chars().collect::<Vec<_>>(), slips), scanned);
        }
    }

    #[test]
    fn a_look_alike_is_named() {
        assert!(did_you_mean("nр", "np").contains("Cyrillic (U+0440)"));
        assert!(did_you_mean("ΝP", "NP").contains("Greek (U+039D)"));
        assert_eq!(look_alike("nuon", "noun"), None);
    }
}
