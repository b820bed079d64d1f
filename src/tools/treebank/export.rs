//! NEGRA export, formats 3 and 4 (Brants 1997). Secondary edges are no part of the tree.

use rustc_hash::FxHashMap;

use super::{Gold, Malformed, NamePool, Phrase, ROOT, TreebankWord, malformed, shown};
use crate::base::conllu::number;

/// Phrases have numbers from this one on.
const FIRST_PHRASE: usize = 500;

/// A line of a sentence.
struct ExportRow<'a> {
    line: usize,
    /// The word, or `#` and the phrase's number.
    name: &'a str,
    tag: &'a str,
    morphology: &'a str,
    function: &'a str,
    mother: usize,
}

pub(super) fn read<'a>(
    mut lines: impl Iterator<Item = (usize, &'a str)>,
    names: &mut NamePool,
) -> Result<Vec<Gold>, Malformed> {
    let (mut trees, mut has_lemmas) = (Vec::new(), None);
    while let Some((line, text)) = lines.next() {
        let mut fields = without_comment(text).split_whitespace();
        match (fields.next(), fields.next()) {
            (None, _) => {}
            (Some("#FORMAT"), Some(format @ ("3" | "4"))) => has_lemmas = Some(format == "4"),
            (Some("#FORMAT"), _) => return malformed(line, "only formats 3 and 4 can be read"),
            (Some("#BOT"), _) => {
                if !lines.any(|(_, text)| text.trim_start().starts_with("#EOT")) {
                    return malformed(line, "this table has no `#EOT`");
                }
            }
            (Some("#BOS"), Some(id)) => {
                let rows = rows(line, id, &mut lines, &mut has_lemmas)?;
                trees.push(tree(line, &rows, names)?);
            }
            (Some("#BOS"), None) => return malformed(line, "`#BOS` lacks the sentence's number"),
            (Some(other), _) => {
                return malformed(line, format!("expected `#BOS`, but found `{}`", shown(other)));
            }
        }
    }
    Ok(trees)
}

fn without_comment(text: &str) -> &str {
    let starts_field = |&at: &usize| text[..at].chars().next_back().is_none_or(char::is_whitespace);
    text.match_indices("%%").map(|(at, _)| at).find(starts_field).map_or(text, |at| &text[..at])
}

/// The rows up to the `#EOS` of the sentence that starts on line `start`.
fn rows<'a>(
    start: usize,
    id: &str,
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
    has_lemmas: &mut Option<bool>,
) -> Result<Vec<ExportRow<'a>>, Malformed> {
    let mut rows = Vec::new();
    for (line, text) in lines {
        let text = without_comment(text);
        let fields: Vec<_> = text.split_whitespace().collect();
        match fields[..] {
            [] => continue,
            ["#BOS", ..] => break,
            ["#EOS", end, ..] if end == id => return Ok(rows),
            ["#EOS", ..] => return malformed(line, format!("expected `#EOS {}`", shown(id))),
            _ => {}
        }
        // Columns between tabs may have spaces in them.
        let tabbed = text.split('\t').map(str::trim).filter(|field| !field.is_empty());
        let found = row(line, &tabbed.collect::<Vec<_>>(), has_lemmas);
        let Some(row) = found.or_else(|| row(line, &fields, has_lemmas)) else {
            let lemma = match has_lemmas {
                Some(true) => "a lemma, ",
                Some(false) => "",
                None => "in format 4 a lemma, ",
            };
            let columns = format!("a word, {lemma}a tag, morphology, a function");
            return malformed(line, format!("expected {columns} and the number of a mother"));
        };
        rows.push(row);
    }
    malformed(start, "this sentence has no `#EOS`")
}

/// Reads one row. Format 4 has a column more than format 3, for the lemma. Without a `#FORMAT` line
/// the first row decides: secondary edges add columns in pairs, so an even number of columns means
/// format 4.
fn row<'a>(
    line: usize,
    fields: &[&'a str],
    has_lemmas: &mut Option<bool>,
) -> Option<ExportRow<'a>> {
    let has_lemma = has_lemmas.unwrap_or(fields.len().is_multiple_of(2));
    let [tag, morphology, function, mother, secondary @ ..] =
        fields.get(1 + usize::from(has_lemma)..)?
    else {
        return None;
    };
    let mother = number(mother)?;
    secondary.chunks(2).try_for_each(|edge| number(edge.get(1)?).map(drop))?;
    *has_lemmas = Some(has_lemma);
    Some(ExportRow { line, name: fields[0], tag, morphology, function, mother })
}

fn tree(line: usize, rows: &[ExportRow<'_>], names: &mut NamePool) -> Result<Gold, Malformed> {
    let id =
        |row: &ExportRow<'_>| number(row.name.strip_prefix('#')?).filter(|&id| id >= FIRST_PHRASE);
    // Phrases follow all the words, so a `#600` that stands before a word is itself a word.
    let length = rows.iter().rposition(|row| id(row).is_none()).map_or(0, |last| last + 1);
    let is_phrase = |at: usize, id| at >= length || rows.iter().any(|row| row.mother == id);
    let ids: Vec<_> =
        rows.iter().enumerate().map(|(at, row)| id(row).filter(|&id| is_phrase(at, id))).collect();
    let mut places = FxHashMap::from_iter([(0, 0)]);
    for (row, id) in rows.iter().zip(&ids) {
        if let Some(id) = *id
            && places.insert(id, places.len()).is_some()
        {
            return malformed(row.line, format!("the sentence has another phrase `#{id}`"));
        }
    }

    let root = Phrase { label: names.get(ROOT), function: None, mother: 0 };
    let (mut words, mut phrases) = (Vec::new(), vec![(line, root)]);
    let mut is_mother = vec![false; places.len()];
    for (row, id) in rows.iter().zip(&ids) {
        let Some(&mother) = places.get(&row.mother) else {
            return malformed(row.line, format!("the sentence has no phrase `#{}`", row.mother));
        };
        is_mother[mother] = true;
        let (tag, function) = (names.tag(row.tag), names.optional(row.function));
        if id.is_some() {
            phrases.push((row.line, Phrase { label: tag, function, mother }));
        } else {
            let (form, morphology) = (names.get(row.name), names.optional(row.morphology));
            words.push((row.line, TreebankWord { form, tag, morphology, function, mother }));
        }
    }
    if let Some(barren) = (1..phrases.len()).find(|&phrase| !is_mother[phrase]) {
        return malformed(phrases[barren].0, "this phrase has no daughter");
    }
    let (count, last) = (phrases.len(), phrases[phrases.len() - 1].0);
    let tree = Gold::new(line, words, phrases)?;
    if tree.phrases.len() < count {
        return malformed(last, "some phrases of this sentence stand below themselves");
    }
    Ok(tree)
}
