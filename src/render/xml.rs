//! A user's text in XML.

use crate::base::printable::{is_unprintable, spelled_out};

/// `text` as content or as an attribute's value. What XML cannot hold is spelled out.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\n' => escaped.push(c),
            _ if is_unprintable(c) || matches!(c, '\u{FFFE}' | '\u{FFFF}') => {
                escaped.push_str(&escape(&spelled_out(c)));
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
