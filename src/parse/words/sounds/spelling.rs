//! Compares a surface form with a typed word that may differ from it, by the grammar's spellings or
//! by letters that NFC composes.

use gidlp_syntax::nfc;
use rustc_hash::FxHashSet;

use crate::grammar::model::Spelling;
use crate::parse::words::combining::joint_in_nfc;
use crate::parse::words::spelling::starts_combining;

/// Pairs of offsets, in a form and in a typed word, up to which the one is spelt as the other.
type OffsetPairs = Vec<(usize, usize)>;

/// One way to type `form` as all of `typed`. With `is_beginning`, more may follow in both. `steps`
/// gets the number of pairs that were tried.
fn align(
    form: &str,
    typed: &str,
    spellings: &[Spelling],
    is_beginning: bool,
    steps: &mut u64,
) -> Option<OffsetPairs> {
    let (mut path, mut pending, mut seen) = (Vec::new(), vec![(0, (0, 0))], FxHashSet::default());
    while let Some((depth, (in_form, in_typed))) = pending.pop() {
        *steps += 1;
        path.truncate(depth);
        path.push((in_form, in_typed));
        let (form, typed) = (&form[in_form..], &typed[in_typed..]);
        if form.is_empty() && (is_beginning || typed.is_empty()) {
            return Some(path);
        }
        let Some(letter) = form.chars().next().map(|first| &form[..first.len_utf8()]) else {
            continue;
        };
        let ways = spellings.iter().map(|it| (&*it.written, &*it.typed)).chain([(letter, letter)]);
        for (written, as_typed) in ways.filter(|(_, as_typed)| typed.starts_with(as_typed)) {
            if is_beginning && written.starts_with(form) {
                return Some(path);
            }
            let next = (in_form + written.len(), in_typed + as_typed.len());
            if form.starts_with(written) && seen.insert(next) {
                pending.push((depth + 1, next));
            }
        }
    }
    None
}

/// Whether a form that starts with `form` could be typed as `typed`.
pub(super) fn may_begin(
    form: &str,
    typed: &str,
    spellings: &[Spelling],
    has_marks: bool,
    steps: &mut u64,
) -> bool {
    // A mark that is yet to come may change the last letter.
    let mut starts = form.char_indices().rev().map(|(at, _)| at);
    let last = || starts.find(|&at| !starts_combining(&form[at..])).unwrap_or(0);
    let settled = &form[..has_marks.then(last).unwrap_or(form.len())];
    align(&nfc(settled), typed, spellings, true, steps).is_some()
}

/// If `form` can be typed as `typed`, a function from the bytes of the one to those of the other.
pub(super) fn typed_bytes(
    form: String,
    typed: &str,
    spellings: &[Spelling],
    steps: &mut u64,
) -> Option<impl Fn(usize) -> usize + use<>> {
    let composed = nfc(&form).into_owned();
    let path = align(&composed, typed, spellings, false, steps)?;
    Some(move |at| {
        let at = joint_in_nfc(&form, &composed, at);
        path[path.partition_point(|pair| pair.0 < at)].1
    })
}
