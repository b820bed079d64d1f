//! Compiled text in which the names of variables make no difference.

use std::collections::BTreeMap;

use crate::base::sort::SortDyn;

/// `text`, which must be one scope, with a number in place of each variable's name. Two texts give
/// the same result exactly if they differ only in those names.
///
/// The compiled form sorts the variables of `?x & ?y` by name, so the order in which variables
/// first occur does depend on their names. They are therefore numbered by the list of all places
/// where they stand, with one place for the whole of `?x & ?y`.
pub(crate) fn renamed(text: &str) -> String {
    // Each place, with the text between it and the place before.
    let mut places: Vec<(&str, Vec<&str>)> = Vec::new();
    let (mut done, mut at) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let name = rest.strip_prefix('?').map_or("", |after| &after[..name_length(after)]);
        if name.is_empty() {
            at += name_length(rest).max(first.len_utf8());
            continue;
        }
        match (&text[done..at], places.last_mut()) {
            (" & ", Some((_, names))) => names.push(name),
            (before, _) => places.push((before, vec![name])),
        }
        at += 1 + name.len();
        done = at;
    }
    let mut occurrences = BTreeMap::<_, Vec<_>>::new();
    for (place, (_, names)) in places.iter().enumerate() {
        names.iter().for_each(|&name| occurrences.entry(name).or_default().push(place));
    }
    let mut ranked: Vec<_> = occurrences.into_iter().map(|(name, all)| (all, name)).collect();
    ranked.sort_dyn();
    let numbers: BTreeMap<_, usize> = ranked.into_iter().map(|pair| pair.1).zip(0..).collect();
    let numbered = places.iter().map(|(before, names)| {
        let mut own: Vec<_> = names.iter().map(|name| format!("?{}", numbers[name])).collect();
        own.sort_dyn();
        format!("{before}{}", own.join(" & "))
    });
    numbered.collect::<String>() + &text[done..]
}

/// The length of the name or the quoted text that `text` starts with. A label is no part of it.
fn name_length(text: &str) -> usize {
    if let Some(quote) = text.chars().next().filter(|first| ['"', '`'].contains(first)) {
        let mut escaped = false;
        let end = text[1..].find(|c| {
            let ends = c == quote && !escaped;
            escaped = c == '\\' && !escaped;
            ends
        });
        return end.map_or(text.len(), |end| end + 2);
    }
    let continues = |c| gidlp_syntax::is_letter(c) || c.is_numeric() || "_-'".contains(c);
    let name = &text[..text.find(|c| !continues(c)).unwrap_or(text.len())];
    let is_label = |digits: &str| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
    name.rsplit_once('_').filter(|(_, digits)| is_label(digits)).map_or(name, |pair| pair.0).len()
}

#[cfg(test)]
mod tests {
    use super::renamed;

    #[test]
    fn variables_are_numbered_and_quoted_text_is_left() {
        let text = r#"a[f: ?n, g: ?`x y`] -> b[f: ?n]_1?, "?n \" ?m"_2, ..?n-2_3"#;
        assert_eq!(renamed(text), r#"a[f: ?0, g: ?1] -> b[f: ?0]_1?, "?n \" ?m"_2, ..?2_3"#);
    }

    #[test]
    fn the_order_of_conjoined_variables_makes_no_difference() {
        let text = renamed("t[f: ?x & ?y, g: ?x, h: ?y]");
        assert_eq!(renamed("t[f: ?y & ?z, g: ?z, h: ?y]"), text);
        assert_ne!(renamed("t[f: ?x & ?y, g: ?x, h: ?x]"), text);
    }
}
