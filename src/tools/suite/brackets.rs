//! The tree on a `best:` line, which may have its daughters in any order.

use crate::base::sort::SortDyn;

/// A node or a word, as it is printed, with its first position.
struct BracketItem<'t> {
    text: &'t str,
    first: usize,
    /// The indices of a node's daughters. It is `None` for a word.
    daughters: Option<Vec<usize>>,
}

/// The tree as `discbracket` prints it, or what is wrong with it.
pub(super) fn normalised(tree: &str) -> Result<String, String> {
    let spaced = tree.replace('(', " ( ").replace(')', " ) ");
    let (mut tokens, mut items, mut open) =
        (spaced.split_whitespace(), Vec::<BracketItem>::new(), Vec::new());
    while let Some(token) = tokens.next() {
        if open.is_empty() && !items.is_empty() {
            return Err(format!("`{token}` stands after the end of this line's tree"));
        }
        let done = match token {
            "(" => {
                let label = tokens.next().filter(|label| !["(", ")"].contains(label));
                let text = label.ok_or("a `(` in this line's tree has no name after it")?;
                open.push(items.len());
                items.push(BracketItem { text, first: usize::MAX, daughters: Some(Vec::new()) });
                continue;
            }
            ")" => open.pop().expect("a tree starts with a bracket"),
            text => {
                let first = text.split_once('=').and_then(|(position, _)| position.parse().ok());
                let first = first.ok_or_else(|| {
                    format!("a word in a tree has its position from 0, as in `0={text}`")
                })?;
                items.push(BracketItem { text, first, daughters: None });
                items.len() - 1
            }
        };
        if let Some(&mother) = open.last() {
            items[mother].first = items[mother].first.min(items[done].first);
            items[mother].daughters.get_or_insert_default().push(done);
        }
    }
    if open.is_empty() { Ok(printed(&items)) } else { Err("this line's tree lacks a `)`".into()) }
}

fn printed(items: &[BracketItem<'_>]) -> String {
    let (mut text, mut pending) = (String::new(), vec![Some(0)]);
    while let Some(next) = pending.pop() {
        let Some(item) = next.map(|index| &items[index]) else {
            text.push(')');
            continue;
        };
        text.extend([
            if text.is_empty() { "" } else { " " },
            if item.daughters.is_some() { "(" } else { "" },
            item.text,
        ]);
        if let Some(mut daughters) = item.daughters.clone() {
            daughters.sort_dyn_by_key(|&daughter| items[daughter].first);
            pending.push(None);
            pending.extend(daughters.into_iter().rev().map(Some));
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::normalised;

    #[test]
    fn daughters_are_sorted_by_their_first_words() {
        let tree = normalised("( s (v 1=b)(np (n 2=c) (d 0=a) ) )");
        assert_eq!(tree.as_deref(), Ok("(s (np (d 0=a) (n 2=c)) (v 1=b))"));
    }

    #[test]
    fn a_malformed_tree_is_told_what_it_lacks() {
        for (tree, told) in [
            ("(s (n a))", "`0=a`"),
            ("(s (n 0=a)", "lacks a `)`"),
            ("(s 0=a))", "after the end"),
            ("((s 0=a))", "no name"),
        ] {
            assert!(normalised(tree).unwrap_err().contains(told), "{tree}");
        }
    }
}
