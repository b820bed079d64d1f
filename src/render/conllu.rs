//! CoNLL-U, as <https://universaldependencies.org/format.html> has it.

use std::fmt::Write;

use crate::base::conllu::{self, ConlluLine};
use crate::base::printable::printable;
use crate::tools::score::Dependency;

/// The only tags that the column UPOS may have.
const UNIVERSAL_TAGS: &str =
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X";

/// The index of the column HEAD. DEPREL follows it.
const HEAD: usize = 6;

pub(crate) struct ConlluWord<'a> {
    pub form: &'a str,
    pub tag: Option<&'a str>,
}

/// The `lines` of a sentence, with HEAD and DEPREL of each word replaced.
pub(crate) fn with_arcs(lines: &[String], arcs: &[Dependency<'_>]) -> String {
    let mut text = String::new();
    for line in lines {
        if let Ok(ConlluLine::Word(word)) = conllu::line(line) {
            let columns: Vec<_> = line.split('\t').collect();
            let (before, after) = (columns[..HEAD].join("\t"), columns[HEAD + 2..].join("\t"));
            _ = writeln!(text, "{before}\t{}\t{after}", arc(arcs[word.id - 1]));
        } else {
            _ = writeln!(text, "{line}");
        }
    }
    text + "\n"
}

/// A sentence that did not come from CoNLL-U. A tag that is not universal goes into XPOS. The
/// format cannot hold a sentence without words.
pub(crate) fn of_words(words: &[ConlluWord<'_>], arcs: &[Dependency<'_>], number: usize) -> String {
    if words.is_empty() {
        return String::new();
    }
    let forms: Vec<_> = words.iter().map(|word| printable(word.form)).collect();
    let mut text = format!("# sent_id = {number}\n# text = {}\n", forms.join(" "));
    for (index, (word, form)) in words.iter().zip(&forms).enumerate() {
        let tags = match word.tag {
            Some(tag) if UNIVERSAL_TAGS.split(' ').any(|it| it == tag) => format!("{tag}\t_"),
            tag => format!("X\t{}", label(tag.unwrap_or("_"))),
        };
        _ = writeln!(text, "{}\t{form}\t_\t{tags}\t_\t{}\t_\t_", index + 1, arc(arcs[index]));
    }
    text + "\n"
}

/// The columns HEAD and DEPREL.
fn arc((head, relation): Dependency<'_>) -> String {
    format!("{}\t{}", head.map_or(0, |head| head + 1), label(relation))
}

/// A name from the grammar, for a column that allows no white space.
fn label(name: &str) -> String {
    printable(name).replace(char::is_whitespace, "_")
}
