//! The NEGRA export format, version 3 (Brants 1997).
//!
//! A line is a word or a phrase: its text, its tag, its features, its edge label, and the number of
//! its mother. An entry of one word is that word's tag. Empty nodes are left out.

use std::fmt::Write;

use super::labels::{self, Labels};
use super::{Caption, DocumentWriter, Unwritable};
use crate::base::printable::printable;
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// Words have the numbers below this, and phrases those from it to 999.
const FIRST_PHRASE: usize = 500;

const NONE: &str = "--";

#[derive(Default)]
pub(crate) struct Export {
    trees: usize,
}

impl DocumentWriter for Export {
    fn begin(&self) -> &'static str {
        "#FORMAT 3\n"
    }

    fn add(&mut self, tree: &ParseTree, caption: &Caption) -> Result<String, Unwritable> {
        let is_tag = |node| tree.is_tag(node);
        let is_phrase = |&node: &usize| {
            tree.nodes[node].category.is_some() && !tree.nodes[node].is_empty() && !is_tag(node)
        };
        // The format wants each phrase after all the phrases that it dominates.
        let phrases: Vec<_> = (0..tree.nodes.len()).rev().filter(is_phrase).collect();
        if tree.words.len() >= FIRST_PHRASE || phrases.len() > FIRST_PHRASE {
            let most = FIRST_PHRASE - 1;
            let limit = format!(
                "the export format numbers at most {most} words and {FIRST_PHRASE} phrases"
            );
            return Err(Unwritable::Tree(limit));
        }
        let mut numbers = vec![0; tree.nodes.len()];
        phrases.iter().zip(FIRST_PHRASE..).for_each(|(&node, number)| numbers[node] = number);
        let labels = Labels::new(tree, false);
        let line = |text: &str, node: usize| {
            let mother = tree.nodes[node].mother.map_or(0, |mother| numbers[mother]);
            let (tag, features) = match tree.nodes[node].category {
                None => (NONE.into(), NONE.into()),
                Some(value) if tree.values.is_bare(value) => (field(tree.name(node)), NONE.into()),
                Some(_) => (field(tree.name(node)), field(&features(&labels, node))),
            };
            format!("{text}\t{tag}\t{features}\t{NONE}\t{mother}\n")
        };

        let mut words = vec![String::new(); tree.words.len()];
        for (index, node) in tree.nodes.iter().enumerate() {
            if let TreeNodeKind::Word(position) = node.kind {
                let described = node.mother.filter(|&mother| is_tag(mother)).unwrap_or(index);
                words[position] = line(&field(&tree.words[position]), described);
            }
        }
        self.trees += 1;
        let mut text = format!("#BOS {} %% {}\n{}", self.trees, caption.title(), words.concat());
        text.extend(phrases.iter().map(|&node| line(&format!("#{}", numbers[node]), node)));
        _ = writeln!(text, "#EOS {}", self.trees);
        Ok(text)
    }

    fn end(&mut self) -> String {
        String::new()
    }
}

/// The category of `node` without spaces: `np[agr:#1=[num:sg],case:acc]`.
fn features(labels: &Labels<'_>, node: usize) -> String {
    let text = labels::line(&labels.nodes[node]);
    text.replace(", ", ",").replace(": ", ":").replace(" | ", "|").replace(' ', "=")
}

/// `text` as one field that a reader cannot take for a comment, a phrase or the end of a sentence.
fn field(text: &str) -> String {
    let text = printable(text).replace(char::is_whitespace, "_");
    let text = if text.contains("%%") { text.replace('%', "\\%") } else { text };
    let is_markup = text.strip_prefix('#').is_some_and(|rest| {
        (rest.chars().count() == 3 && rest.chars().all(char::is_numeric))
            || ["BOS", "EOS"].iter().any(|keyword| rest.starts_with(keyword))
    });
    if is_markup { format!("\\{text}") } else { text }
}
