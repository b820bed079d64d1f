//! Meanings that spell a tree out: each phrase is a constant, applied to all its tokens.

use super::grammar::{Daughter, Entry, Rule};
use super::trees::{Kind, Node, State};

/// The term of a rule. Copies are applied to `end`.
pub fn of_rule(rule: &Rule) -> String {
    let argument = |(daughter, label): (&Daughter, usize)| match daughter {
        Daughter::Repeated { .. } => format!("${label}(end)"),
        _ => format!("${label}"),
    };
    let arguments: Vec<_> = rule.daughters.iter().zip(1..).map(argument).collect();
    format!("(\\F.F(phrase, {}))(node)", arguments.join(", "))
}

pub fn of_entry(entry: &Entry) -> &'static str {
    if entry.words.is_empty() { "empty" } else { "$0" }
}

/// A constant and its arguments.
struct Term(String, Vec<Term>);

/// The meaning of a tree. `order` has its word that stands at each position.
pub fn of_tree(root: &Node<'_>, state: &State, order: &[usize]) -> String {
    term(root, state, order).text()
}

fn term(node: &Node<'_>, state: &State, order: &[usize]) -> Term {
    let constant = |name: &str| Term(name.to_owned(), Vec::new());
    let has = |node: &Node<'_>, word: usize| node.words >> word & 1 == 1;
    let Kind::Phrase(phrase) = &node.kind else {
        let words = (0..order.len()).filter(|&word| has(node, word)).map(|word| state.words[word]);
        let none = if matches!(node.kind, Kind::Word) { "_" } else { "empty" };
        let text = Vec::from_iter(words).join("_");
        return constant(if text.is_empty() { none } else { &text });
    };
    let mut arguments = vec![constant("phrase")];
    for (daughter, fill) in phrase.rule.daughters.iter().zip(&phrase.fills) {
        if !matches!(daughter, Daughter::Repeated { .. }) {
            arguments.extend(fill.iter().map(|own| term(own, state, order)));
            continue;
        }
        let mut copies = fill.clone();
        copies.sort_by_key(|copy| order.iter().position(|&word| has(copy, word)));
        arguments.push(copies.iter().rev().fold(constant("end"), |inner, copy| {
            let mut outer = term(copy, state, order);
            outer.1.push(inner);
            outer
        }));
    }
    Term("node".to_owned(), arguments)
}

impl Term {
    fn text(&self) -> String {
        let arguments = Vec::from_iter(self.1.iter().map(Self::text)).join(",");
        if self.1.is_empty() { self.0.clone() } else { format!("{}({arguments})", self.0) }
    }
}
