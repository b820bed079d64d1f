//! Finds a name in the text of a statement, for a label or a repair.

use gidlp_syntax::Span;

use crate::base::source::{Location, Sources};

/// Whether the text at `at` has the name.
pub(super) fn mentions(sources: &Sources, at: Location, name: &str) -> bool {
    places_of(sources, name, at).next().is_some()
}

/// The places where `name` stands as a whole name in `within`, with its quotes if it has any.
pub(super) fn places_of<'s>(
    sources: &'s Sources,
    name: &'s str,
    within: Location,
) -> impl Iterator<Item = Location> + 's {
    let text = sources.text(within);
    let is_inner = |c: char| c.is_alphanumeric() && !('₀'..='₉').contains(&c) || "_-'?".contains(c);
    text.match_indices(name).filter_map(move |(mut start, _)| {
        let mut end = start + name.len();
        let (before, after) = (&text[..start], &text[end..]);
        let is_label = after.strip_prefix('_').is_some_and(|own| own.starts_with(char::is_numeric));
        if ['`', '"', '\''].iter().any(|&quote| before.ends_with(quote) && after.starts_with(quote))
        {
            (start, end) = (start - 1, end + 1);
        } else if before.ends_with(is_inner)
            || after.starts_with(is_inner)
                && !is_label
                && !after.starts_with('?')
                && !after.starts_with("->")
        {
            return None;
        }
        let base = within.span.start as usize;
        Some(Location { span: Span::new(base + start, base + end), ..within })
    })
}
