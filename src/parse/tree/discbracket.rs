//! The `discbracket` format of disco-dop.

use std::fmt::{self, Write};

use super::{Kind, Tree};

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Where each open bracket closes.
        let mut ends = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            while ends.pop_if(|end| *end <= index).is_some() {
                f.write_char(')')?;
            }
            if index > 0 && node.is_empty() {
                continue;
            }
            if index > 0 {
                f.write_char(' ')?;
            }
            if let Kind::Word(position) = node.kind {
                write!(f, "{position}=")?;
            } else {
                f.write_char('(')?;
                ends.push(node.end);
            }
            write_escaped(f, self.name(index))?;
        }
        ends.iter().try_for_each(|_| f.write_char(')'))
    }
}

fn write_escaped(f: &mut fmt::Formatter<'_>, mut text: &str) -> fmt::Result {
    let is_special = |c: char| matches!(c, '(' | ')') || c.is_whitespace() || c.is_control();
    while let Some((at, c)) = text.char_indices().find(|&(_, c)| is_special(c)) {
        f.write_str(&text[..at])?;
        match c {
            '(' => f.write_str("#LRB#")?,
            ')' => f.write_str("#RRB#")?,
            _ if c.is_whitespace() => f.write_char('_')?,
            _ => write!(f, "{}", c.escape_unicode())?,
        }
        text = &text[at + c.len_utf8()..];
    }
    f.write_str(text)
}
