//! The changes to the `sounds` block, which is compared line by line since its order matters.

use super::changes::{ChangeSign, GrammarChange};
use crate::grammar::model::Model;

/// The classes and rules that were removed or added. A rule that has moved is both.
pub(super) fn change(old: &Model, new: &Model) -> Option<GrammarChange> {
    let texts = [old, new].map(|model| model.sounds.as_ref().map_or(String::new(), |it| it.text()));
    let [old, new] = texts.each_ref().map(|text| text.lines().map(str::trim).collect::<Vec<_>>());
    let [mut old, mut new] = [&old[..], &new[..]];
    let mut lines = Vec::new();
    while !(old.is_empty() && new.is_empty()) {
        // After a difference, the comparison goes on from the nearest line that both blocks have.
        let pairs =
            (0..old.len() + new.len()).flat_map(|sum| (0..=sum).map(move |at| (at, sum - at)));
        let mut shared = pairs.filter(|&(a, b)| a < old.len() && old.get(a) == new.get(b));
        let (removed, added) = shared.next().unwrap_or((old.len(), new.len()));
        lines.extend(old[..removed].iter().map(|&line| (ChangeSign::Removed, line.to_owned())));
        lines.extend(new[..added].iter().map(|&line| (ChangeSign::Added, line.to_owned())));
        (old, new) =
            (old.get(removed + 1..).unwrap_or_default(), new.get(added + 1..).unwrap_or_default());
    }
    (!lines.is_empty())
        .then(|| GrammarChange { place: Some("the `sounds` block".to_owned()), lines })
}
