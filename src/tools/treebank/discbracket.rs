//! The `discbracket` format of disco-dop: `(S (VP (V 0=is) (A 2=rich)) (N 1=John))`.
//!
//! What follows a tree and a tab on its line is a comment. In the format's first version a leaf is
//! just an index, and the sentence stands there. A leaf without a word, `(T 3=)`, is an empty node.
//! treetools counts words from 1, so the first tree of a file decides where positions start.

use super::{
    Gold, Malformed, NamePool, Phrase, ROOT, TreebankWord, is_root_label, malformed, shown,
};
use crate::base::conllu::number;
use crate::base::sort::SortDyn;

/// A pair of brackets, with what stands directly inside it.
struct WrittenNode<'a> {
    line: usize,
    label: &'a str,
    mother: Option<usize>,
    /// The index, and the word if there is a `=`.
    leaf: Option<(usize, Option<&'a str>)>,
    has_brackets: bool,
}

const LONE_WORD: &str = "a word needs a bracket of its own with its tag, as in `(N 0=dog)`";

pub(super) fn read<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    names: &mut NamePool,
) -> Result<Vec<Gold>, Malformed> {
    let (mut trees, mut brackets) = (Vec::new(), Vec::<WrittenNode<'_>>::new());
    let (mut open, mut base): (Option<usize>, _) = (None, None);
    for (line, text) in lines {
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            if let Some(inside) = rest.strip_prefix('(') {
                if let Some(mother) = open.map(|open| &mut brackets[open]) {
                    if mother.leaf.is_some() {
                        return malformed(line, LONE_WORD);
                    }
                    mother.has_brackets = true;
                }
                let label;
                (label, rest) = token(inside.trim_start());
                brackets.push(WrittenNode {
                    line,
                    label,
                    mother: open,
                    leaf: None,
                    has_brackets: false,
                });
                open = Some(brackets.len() - 1);
            } else if let Some(bracket) = open.map(|open| &mut brackets[open]) {
                if let Some(after) = rest.strip_prefix(')') {
                    if bracket.leaf.is_none() && !bracket.has_brackets {
                        return malformed(line, "this bracket has nothing under its label");
                    }
                    (open, rest) = (bracket.mother, after);
                    if open.is_none() {
                        let comment = rest.trim_start_matches(' ').strip_prefix('\t');
                        let lowest = brackets.iter().filter_map(|it| Some(it.leaf?.0)).min();
                        let base = *base.get_or_insert(usize::from(lowest == Some(1)));
                        trees.push(tree(&std::mem::take(&mut brackets), comment, base, names)?);
                        rest = if comment.is_some() { "" } else { rest };
                    }
                } else {
                    let text;
                    (text, rest) = token(rest);
                    if bracket.leaf.replace(leaf(line, text)?).is_some() || bracket.has_brackets {
                        return malformed(line, LONE_WORD);
                    }
                }
            } else {
                return malformed(line, format!("expected `(`, but found `{}`", shown(rest)));
            }
            rest = rest.trim_start();
        }
    }
    match brackets.first() {
        Some(first) => malformed(first.line, "the tree that starts here lacks a `)`"),
        None => Ok(trees),
    }
}

fn token(text: &str) -> (&str, &str) {
    let ends = |c: char| c.is_whitespace() || matches!(c, '(' | ')');
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

fn leaf(line: usize, text: &str) -> Result<(usize, Option<&str>), Malformed> {
    let (index, word) = text.split_once('=').map_or((text, None), |(at, word)| (at, Some(word)));
    match number(index) {
        Some(index) => Ok((index, word)),
        None => malformed(line, format!("`{}` lacks its position, as in `0=dog`", shown(text))),
    }
}

fn unescaped(text: &str) -> String {
    text.replace("#LRB#", "(").replace("#RRB#", ")")
}

/// `base` is the position of the first word.
fn tree(
    brackets: &[WrittenNode<'_>],
    comment: Option<&str>,
    base: usize,
    names: &mut NamePool,
) -> Result<Gold, Malformed> {
    let top = &brackets[0];
    let is_rooted = top.leaf.is_none() && (top.label.is_empty() || is_root_label(top.label));
    let label = names.get(if is_rooted && !top.label.is_empty() { top.label } else { ROOT });
    let mut phrases = vec![(top.line, Phrase { label, function: None, mother: 0 })];
    let sentence: Vec<_> = comment.unwrap_or_default().split_whitespace().collect();
    let (mut places, mut leaves) = (vec![0; brackets.len()], Vec::new());
    for (at, bracket) in brackets.iter().enumerate().skip(usize::from(is_rooted)) {
        let WrittenNode { line, label, leaf, .. } = *bracket;
        if label.is_empty() {
            return malformed(line, "this bracket has no label");
        }
        let label = names.tag(&unescaped(label));
        let mother = bracket.mother.map_or(0, |mother| places[mother]);
        let Some((index, form)) = leaf else {
            places[at] = phrases.len();
            phrases.push((line, Phrase { label, function: None, mother }));
            continue;
        };
        if index < base {
            return malformed(line, "this tree counts its words from 0, and the first tree from 1");
        }
        let Some(form) = form.or(sentence.get(index - base).copied()) else {
            return malformed(line, format!("position {index} has no word, as in `{index}=dog`"));
        };
        let form = names.get(&unescaped(form));
        let word = TreebankWord { form, tag: label, morphology: None, function: None, mother };
        leaves.push((index, line, word));
    }
    leaves.sort_dyn_by_key(|leaf| leaf.0);
    if let Some((due, (index, line, _))) = (base..).zip(&leaves).find(|(due, leaf)| leaf.0 != *due)
    {
        let (wrong, count) = if *index < due { (*index, "two words") } else { (due, "no word") };
        return malformed(*line, format!("the tree has {count} at position {wrong}"));
    }
    let words = leaves.into_iter().filter(|leaf| !leaf.2.form.is_empty());
    Gold::new(top.line, words.map(|(_, line, word)| (line, word)).collect(), phrases)
}
