//! CoNLL-U. Each word heads a phrase that has its relation as the label, and as daughters the word
//! and the phrases of its dependents.
//!
//! The tree is the basic one over syntactic words: multiword tokens, empty nodes and the enhanced
//! graph are no part of it.

use super::{Gold, Malformed, NamePool, Phrase, ROOT, TreebankWord, malformed, shown};
use crate::base::conllu::{self, ConlluLine, number};

pub(super) fn read<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    names: &mut NamePool,
) -> Result<Vec<Gold>, Malformed> {
    let (mut trees, mut rows) = (Vec::new(), Vec::new());
    for (line, text) in lines.chain([(0, "")]) {
        match conllu::line(text).map_err(|message| Malformed { line, message })? {
            ConlluLine::Word(word) if word.id == rows.len() + 1 => rows.push((line, word)),
            ConlluLine::Word(word) => {
                let hint = if word.id == 1 { "; a blank line ends a sentence" } else { "" };
                let due = rows.len() + 1;
                return malformed(
                    line,
                    format!("expected word {due}, but found {}{hint}", word.id),
                );
            }
            ConlluLine::Blank if !rows.is_empty() => {
                trees.push(tree(&std::mem::take(&mut rows), names)?)
            }
            ConlluLine::Blank
            | ConlluLine::Comment(_)
            | ConlluLine::Multiword(..)
            | ConlluLine::Empty => {}
        }
    }
    Ok(trees)
}

fn tree(
    rows: &[(usize, conllu::ConlluColumns<'_>)],
    names: &mut NamePool,
) -> Result<Gold, Malformed> {
    let start = rows[0].0;
    let root = Phrase { label: names.get(ROOT), function: None, mother: 0 };
    let (mut words, mut phrases) = (Vec::new(), vec![(start, root)]);
    for &(line, row) in rows {
        let Some(mother) = number(row.head).filter(|&head| head <= rows.len()) else {
            let (head, last) = (shown(row.head), rows.len());
            return malformed(line, format!("the HEAD `{head}` is not a number from 0 to {last}"));
        };
        let Some(tag) = [row.upos, row.xpos].into_iter().find(|&tag| tag != "_") else {
            return malformed(line, "this word has neither UPOS nor XPOS");
        };
        let label = names.get(if row.deprel == "_" { "dep" } else { row.deprel });
        phrases.push((line, Phrase { label, function: None, mother }));
        let morphology = names.optional(row.feats).or_else(|| names.optional(row.xpos));
        let (form, tag) = (names.get(row.form), names.get(tag));
        words.push((line, TreebankWord { form, tag, morphology, function: None, mother: row.id }));
    }
    Ok(Gold { of_dependencies: true, ..Gold::new(start, words, phrases)? })
}
