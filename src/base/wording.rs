//! Numbers, lists and excerpts in messages.

/// "1 error", "2 errors".
pub(crate) fn counted<N: std::fmt::Display>(count: N, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Up to a few names in backquotes, and the number of the others: "`a`, `b` and 7 more".
pub(crate) fn listed(names: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    // Six names still fit on a line with the rest of a message.
    const MOST: usize = 6;
    let count = names.len();
    let mut items: Vec<_> = names.take(MOST).map(|name| format!("`{}`", name.as_ref())).collect();
    items.extend((count > MOST).then(|| format!("{} more", count - MOST)));
    listing(&items)
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listing(items: &[String]) -> String {
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// `text` on one line, and cut short if it is long.
pub(crate) fn brief(text: &str) -> String {
    // About half a line of a terminal, which leaves room for the rest of the message.
    const MOST: usize = 48;
    let words = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars()));
    let mut letters = words.skip(1);
    let start: String = letters.by_ref().take(MOST).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

/// A word or a sentence for a message, cut short if it is longer than two lines of a terminal.
pub(crate) fn abbreviate(text: &str) -> String {
    match text.char_indices().nth(160) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The stretches of sorted `positions` that have no gap.
pub(crate) fn runs(positions: &[usize]) -> impl Iterator<Item = &[usize]> {
    positions.chunk_by(|a, b| a + 1 == *b)
}

/// The words at `positions`, cut short if they are many: "the … old dog".
pub(crate) fn excerpt<'w>(positions: &[usize], word: impl Fn(usize) -> &'w str) -> String {
    let text = |run: &[usize]| Vec::from_iter(run.iter().copied().map(&word)).join(" ");
    brief(&Vec::from_iter(runs(positions).map(text)).join(" … "))
}
