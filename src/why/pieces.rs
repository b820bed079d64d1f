//! The largest pieces that the parser finds, and what it seeks beside them.

use super::fed::fed;
use super::message::note;
use super::words::Words;
use crate::Grammar;
use crate::analysis::{Analysed, Symbol};
use crate::chart::Settings;
use crate::diagnostic::Finding;
use crate::model::{Repeat, TypeId, Writer};
use crate::wording::{brief, counted, listed, listing};

/// The most pieces that are named.
const MOST_PIECES: usize = 8;

fn name(grammar: &Analysed, symbol: Symbol) -> String {
    let writer = Writer::new(&grammar.model.vocabulary);
    grammar
        .backbone
        .words(symbol)
        .map_or_else(|| writer.type_name(TypeId(symbol.0)), |words| writer.words(words))
}

pub(super) fn survey(grammar: &Grammar, words: Words, settings: Settings) -> Finding {
    let parse = grammar.engine(Settings { survey: true, ..settings }).parse(words.sentence);
    let analysed = grammar.analysed();
    let Analysed { model, backbone, yields, .. } = analysed;
    let (start, length) = (backbone.symbol(&model.start.category), words.sentence.len() as u64);
    let goal = brief(&Writer::new(&model.vocabulary).term(&model.start.category));
    let mut finding = note(match yields.symbol(start) {
        None => format!("`{goal}` derives no sentence at all"),
        Some(size) if length < size.least => {
            format!("`{goal}` needs at least {}", counted(size.least, "word"))
        }
        Some(size) if length > size.most => {
            format!("`{goal}` has at most {}", counted(size.most, "word"))
        }
        Some(_) => format!("the words do not make one `{goal}`"),
    });

    let (symbols, _) = fed(analysed, words.sentence);
    for unfinished in &parse.survey.unfinished {
        let rule = &model.rules[unfinished.rule];
        let daughter = &rule.daughters[unfinished.daughter];
        let sought = match (&unfinished.sought[..], daughter.category()) {
            ([_], Some(term)) if daughter.repeat != Repeat::Splice => {
                listed([brief(&Writer::new(&model.vocabulary).term(term))].iter())
            }
            ([Symbol::ANY], _) => "one more daughter".to_owned(),
            ([only], _) => listed([name(analysed, *only)].iter()),
            (several, _) => {
                format!("one of {}", listed(several.iter().map(|&symbol| name(analysed, symbol))))
            }
        };
        let lacks = unfinished.sought.iter().all(|symbol| !symbols[symbol.index()]);
        let found =
            words.phrase(&name(analysed, backbone.mother(unfinished.rule)), &unfinished.positions);
        let rest = if lacks { ", which the words cannot make" } else { "" };
        finding =
            finding.label(daughter.at.0, format!("the unfinished {found} seeks {sought}{rest}"));
    }
    if finding.labels.is_empty() {
        finding = finding.label(model.start.at.0, format!("`{goal}` is sought over all the words"));
    }

    let mut pieces = parse.survey.pieces;
    let is_covered = |position: &usize| pieces.iter().any(|piece| piece.1.contains(position));
    let stray: Vec<_> =
        (0..words.sentence.len()).filter(|position| !is_covered(position)).collect();
    let more = pieces.len().checked_sub(MOST_PIECES).filter(|&more| more > 0);
    pieces.truncate(MOST_PIECES);
    pieces.sort_by_key(|piece| piece.1[0]);
    let category =
        |symbol| backbone.words(symbol).map_or_else(|| name(analysed, symbol), |_| "_".to_owned());
    let named =
        pieces.iter().map(|(symbol, positions)| words.phrase(&category(*symbol), positions));
    let named: Vec<_> = named.chain(more.map(|more| format!("{more} more"))).collect();
    match named.len() {
        0 => {}
        1 => finding.help.push(format!("the largest piece is {}", listing(&named))),
        _ => finding.help.push(format!("the largest pieces are\n{}", named.join("\n"))),
    }
    if !stray.is_empty() {
        finding.help.push(format!(
            "no piece has {}; the grammar has that only beside other words",
            words.name(&stray)
        ));
    }
    if parse.count.is_err() {
        finding.help.push(
            "the search for pieces ran out of its budget, so there may be larger ones".to_owned(),
        );
    }
    finding
}
