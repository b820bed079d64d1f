//! The entries and patterns of the readable grammar.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::kinds::{Kinds, OTHER};
use super::locals::Category;
use super::write::{DIGITS, category};
use crate::base::wording::counted;
use crate::tools::learn::notation;
use crate::tools::learn::signatures::endings;
use crate::tools::treebank::Gold;

/// An ending goes into the pattern of a kind only if this many forms have it, so that it is no
/// accident.
const LEAST_FORMS: usize = 5;
/// A tag gets a pattern for unknown words if at least one in so many of the rarest words has it.
/// That leaves out closed classes.
const LEAST_SHARE: usize = 50;

/// How often each form is seen.
type Forms<'t> = BTreeMap<&'t str, usize>;

/// Writes the words of the `used` categories.
pub(super) fn write(
    text: &mut String,
    trees: &[Gold],
    kinds: &Kinds<'_>,
    used: &BTreeSet<&Category>,
) {
    let mut all = BTreeMap::<Category, Forms<'_>>::new();
    for word in trees.iter().flat_map(|tree| &tree.words) {
        *all.entry((word.tag.clone(), kinds.of(word)))
            .or_default()
            .entry(&word.form)
            .or_default() += 1;
    }
    let counts = || all.values().flat_map(|forms| forms.values().copied());
    let fewest = counts().min().unwrap_or(1);
    let rarest = counts().filter(|&count| count == fewest).count();
    for &own in used {
        let (forms, name) = (&all[own], category(own, notation::mother));
        let size = |forms: &Forms<'_>| forms.values().sum::<usize>();
        let rivals = all.iter().filter(|other| other.0.0 == own.0 && other.0 != own);
        let rivals: Vec<_> = rivals.map(|(_, forms)| (forms, size(forms) as f64)).collect();
        let _ =
            writeln!(text, "\n# {name}: {}, the most frequent first", counted(size(forms), "word"));

        // A form that belongs to several kinds of one tag weighs 1 in the kind where its relative
        // frequency is highest, and less in the others.
        let (mut groups, total) = (BTreeMap::<_, Vec<_>>::new(), size(forms) as f64);
        for (&form, &count) in forms.iter().filter(|form| notation::is_quotable(form.0)) {
            let shares =
                rivals.iter().filter_map(|(forms, size)| Some(*forms.get(form)? as f64 / size));
            let weight = count as f64 / total / shares.fold(count as f64 / total, f64::max);
            groups.entry(notation::weight(weight, 1)).or_default().push((Reverse(count), form));
        }
        let is_unlisted = groups.is_empty();
        for (weight, mut group) in groups {
            group.sort_unstable();
            notation::entries(
                text,
                &name,
                &Vec::from_iter(group.iter().map(|form| form.1)),
                &weight,
            );
        }

        let rare = forms.values().filter(|&&count| count == fewest).count();
        let rivals: Vec<_> = rivals.iter().map(|rival| rival.0).collect();
        let telling = if own.1.as_deref().is_some_and(|kind| kind != OTHER) {
            telling_endings(forms, &rivals)
        } else {
            Vec::new()
        };
        if !telling.is_empty() {
            let _ = writeln!(text, "{name} -> /.+({})/", telling.join("|"));
        } else if LEAST_SHARE * rare >= rarest || is_unlisted {
            let weight = notation::weight(rare.max(1) as f64 / rarest as f64 / 10.0, DIGITS);
            let _ =
                writeln!(text, "{name} -> /.+/{weight}  # {} of the {rarest} rarest words", rare);
        }
    }
}

/// The shortest endings that are more common among `forms` than among the forms of the other kinds.
fn telling_endings<'t>(forms: &Forms<'t>, rivals: &[&Forms<'t>]) -> Vec<&'t str> {
    let mut counts = BTreeMap::<&str, [usize; 2]>::new();
    for (side, forms) in rivals.iter().map(|&forms| (1, forms)).chain([(0, forms)]) {
        forms
            .keys()
            .flat_map(|form| endings(form))
            .for_each(|ending| counts.entry(ending).or_default()[side] += 1);
    }
    counts.retain(|_, [own, others]| *own >= LEAST_FORMS && own > others);
    let is_shortest =
        |ending: &&str| counts.keys().all(|other| other == ending || !ending.ends_with(other));
    counts.keys().copied().filter(is_shortest).collect()
}
