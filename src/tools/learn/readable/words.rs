//! The entries and patterns of the readable grammar.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::kinds::{Kinds, OTHER, WordClass};
use super::write::{DIGITS, category};
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::tools::learn::signatures::endings;
use crate::tools::learn::{features, notation};
use crate::tools::treebank::Gold;

/// An ending goes into the pattern of a kind only if this many forms have it, so that it is no
/// accident.
const LEAST_FORMS: usize = 5;
/// A tag gets a pattern for unknown words if at least one in this many of the rarest words has it.
/// That leaves out closed classes.
const LEAST_SHARE: usize = 50;
/// An ending suggests some features if at least one in this many of the tag's rarest words with
/// that ending has them. Each further guess slows the parser.
const LEAST_OF_ENDING: usize = 8;

/// How often each form is seen.
type FormCounts<'t> = BTreeMap<&'t str, usize>;

/// A class of words, with the features that its entries have, as they are written.
type EntryCategory = (WordClass, Vec<String>);

fn size(forms: &FormCounts<'_>) -> usize {
    forms.values().sum()
}

/// Writes the words of the `used` classes. They carry those `agreeing` features that they have, and
/// those that decide their kind.
pub(super) fn write(
    text: &mut String,
    trees: &[Gold],
    kinds: &Kinds<'_>,
    used: &BTreeSet<&WordClass>,
    agreeing: &BTreeSet<&str>,
) {
    let (mut all, mut sizes) = (BTreeMap::<EntryCategory, FormCounts<'_>>::new(), BTreeMap::new());
    for word in trees.iter().flat_map(|tree| &tree.words) {
        let is_kept = |name: &str| agreeing.contains(name) || kinds.depend_on(&word.tag, name);
        let own = features::of(word).filter(|pair| is_kept(pair.0)).map(notation::feature);
        let class = (word.tag.clone(), kinds.of(word));
        *sizes.entry(class.clone()).or_insert(0.0) += 1.0;
        *all.entry((class, own.collect())).or_default().entry(&word.form).or_default() += 1;
    }
    let counts = || all.values().flat_map(|forms| forms.values().copied());
    let fewest = counts().min().unwrap_or(1);
    let rarest = counts().filter(|&count| count == fewest).count();
    let rare = |forms: &FormCounts<'_>| forms.values().filter(|&&count| count == fewest).count();
    for (own @ (class, features), forms) in all.iter().filter(|it| used.contains(&it.0.0)) {
        let name = category(class, features, notation::mother);
        let of_tag: Vec<_> = all.iter().filter(|other| other.0.0.0 == class.0).collect();
        _ = writeln!(text, "\n# {name}: {}, the most frequent first", counted(size(forms), "word"));

        // A form that has several categories of one tag weighs 1 in the one where its relative
        // frequency is highest, and less in the others.
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (&form, &count) in forms.iter().filter(|form| notation::is_quotable(form.0)) {
            let shares = of_tag
                .iter()
                .filter_map(|(it, forms)| Some(*forms.get(form)? as f64 / sizes[&it.0]));
            let weight = count as f64 / sizes[class] / shares.fold(0.0, f64::max);
            groups.entry(notation::weight(weight, 1)).or_default().push((Reverse(count), form));
        }
        let is_unlisted = groups.is_empty();
        for (weight, mut group) in groups {
            group.sort_dyn();
            notation::entries(text, &name, &Vec::from_iter(group.iter().map(|it| it.1)), &weight);
        }

        let rivals: Vec<_> = of_tag.iter().filter(|it| it.0 != own).map(|it| it.1).collect();
        // A pattern for any word would fit any FEATS, so a tag with features has only endings.
        let has_features = of_tag.iter().any(|it| !it.0.1.is_empty() && rare(it.1) >= LEAST_FORMS);
        let telling = if has_features {
            likely_endings(forms, &rivals, fewest)
        } else if class.1.as_deref().is_some_and(|kind| kind != OTHER) {
            telling_endings(forms, &rivals)
        } else {
            Vec::new()
        };
        let rare = rare(forms);
        if !telling.is_empty() {
            _ = writeln!(text, "{name} -> /.+({})/", telling.join("|"));
        } else if LEAST_SHARE * rare >= rarest && !has_features || is_unlisted {
            let weight = notation::weight(rare.max(1) as f64 / rarest as f64 / 10.0, DIGITS);
            _ = writeln!(text, "{name} -> /.+/{weight}  # {rare} of the {rarest} rarest words");
        }
    }
}

/// How many of `forms` have each ending, and how many of the `rivals`. Only the forms that are seen
/// at most `most` times count.
fn count_endings<'t>(
    forms: &FormCounts<'t>,
    rivals: &[&FormCounts<'t>],
    most: usize,
) -> BTreeMap<&'t str, [usize; 2]> {
    let mut counts = BTreeMap::<&str, [usize; 2]>::new();
    for (side, forms) in rivals.iter().map(|&forms| (1, forms)).chain([(0, forms)]) {
        let all = forms.iter().filter(|form| *form.1 <= most).flat_map(|form| endings(form.0));
        all.for_each(|ending| counts.entry(ending).or_default()[side] += 1);
    }
    counts
}

/// The endings of two letters for which `forms` are a likely guess.
fn likely_endings<'t>(
    forms: &FormCounts<'t>,
    rivals: &[&FormCounts<'t>],
    fewest: usize,
) -> Vec<&'t str> {
    let mut counts = count_endings(forms, rivals, fewest);
    counts.retain(|ending, [own, others]| {
        ending.chars().count() == 2 && *own > 1 && LEAST_OF_ENDING * *own >= *own + *others
    });
    counts.into_keys().collect()
}

/// The shortest endings that are more common among `forms` than among the forms of the other kinds.
fn telling_endings<'t>(forms: &FormCounts<'t>, rivals: &[&FormCounts<'t>]) -> Vec<&'t str> {
    let mut counts = count_endings(forms, rivals, usize::MAX);
    counts.retain(|_, [own, others]| *own >= LEAST_FORMS && own > others);
    let is_shortest =
        |ending: &&str| counts.keys().all(|other| other == ending || !ending.ends_with(other));
    counts.keys().copied().filter(is_shortest).collect()
}
