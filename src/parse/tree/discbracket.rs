//! The `discbracket` format of disco-dop.

use std::fmt::{self, Write};

use super::{ParseTree, TreeNodeKind};
use crate::compile::analysis::{Analysed, top_type};
use crate::grammar::model::TypeId;
use crate::parse::forest::{Derivation, License};

impl fmt::Display for ParseTree {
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
            if let TreeNodeKind::Word(position) = node.kind {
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

impl Derivation {
    /// The `discbracket` text of its tree, written without building the tree, which is much faster.
    /// It gives `None` if unification could change the type of a node, since only the tree has the
    /// final types.
    pub(crate) fn discbracket(&self, grammar: &Analysed, words: &[String]) -> Option<String> {
        let Analysed { model, signature, .. } = grammar;
        let count = self.nodes.len();
        // For each node: its type if it is shown, and the nearest shown node, which is the node
        // itself or one above it.
        let mut shown = Vec::<(Option<TypeId>, usize)>::with_capacity(count);
        let mut leaves = vec![0; words.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let ty = match node.license {
                License::Rule(rule) => Some(top_type(&model.rules[rule].mother)),
                License::Entry(entry, _) => Some(top_type(&model.entries[entry].category)),
                License::Words(_) => None,
                License::Word(..) => return None,
            };
            if ty.is_some_and(|ty| ty == TypeId::ANY || !signature.is_undeclared(ty)) {
                return None;
            }
            let is_phrase = index > 0 && matches!(node.license, License::Rule(_));
            let ty = ty.filter(|&ty| !(is_phrase && model.hidden.iter().any(|own| own.id == ty)));
            shown.push((ty, if ty.is_some() { index } else { shown[node.mother?.0].1 }));
            node.license.positions().into_iter().flatten().for_each(|at| leaves[at] = index);
        }
        // Sisters are linked in the order of their first words, by going up from each word in turn.
        // `sisters` has the next sister of each item, and `ends` the first and last daughter of
        // each node. Words are numbered after the nodes.
        let (mut sisters, mut ends) = (vec![None; count + words.len()], vec![None; count]);
        for (position, &leaf) in leaves.iter().enumerate() {
            let (mut item, mut mother) = (count + position, shown[leaf].1);
            loop {
                if let Some((_, last)) = &mut ends[mother] {
                    sisters[std::mem::replace(last, item)] = Some(item);
                    break;
                }
                ends[mother] = Some((item, item));
                let Some((above, _)) = self.nodes[mother].mother else { break };
                (item, mother) = (mother, shown[above].1);
            }
        }
        let (mut text, mut open, mut next) =
            (String::with_capacity(16 * count), Vec::new(), Some(0_usize));
        loop {
            let Some(item) = next else {
                let Some(closed) = open.pop() else { return Some(text) };
                text.push(')');
                next = sisters[closed];
                continue;
            };
            text.push_str(if item == 0 { "" } else { " " });
            let name = if let Some(position) = item.checked_sub(count) {
                write!(text, "{position}=").ok()?;
                next = sisters[item];
                &words[position]
            } else {
                text.push('(');
                open.push(item);
                next = ends[item].map(|(first, _)| first);
                model.vocabulary.type_name(shown[item].0?)
            };
            write_escaped(&mut text, name).ok()?;
        }
    }
}

pub(crate) fn write_escaped(f: &mut impl Write, mut text: &str) -> fmt::Result {
    if text.bytes().all(|byte| byte > b')' && byte < 0x7F) {
        return f.write_str(text);
    }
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
