//! The last resort: the largest phrases that the parser finds, and what its unfinished phrases
//! still seek.

use super::budget::SearchBudget;
use super::message::{Blame, WhyReason, note};
use super::usable::derivable;
use super::words::SentenceText;
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::wording::{brief, counted, listed};
use crate::compile::analysis::{Analysed, Symbol, top_type};
use crate::grammar::model::{Daughter, Filler, Model, Repeat, Rule, Term, TypeId, Writer};
use crate::parse::chart::Unfinished;
use crate::parse::words::only_pieces;
use crate::tools::lattice_parser::LatticeParser;

/// A note lists no more phrases than this, so that it stays on one screen.
const MOST_PIECES: usize = 8;

/// Says that `length` words do not make a sentence, with the reason if their number alone shows it.
fn headline(Analysed { model, backbone, yields, .. }: &Analysed, length: usize) -> Finding {
    let (goal, length) = (start_category(model), length as u64);
    note(match yields.symbol(backbone.symbol(&model.start.category)) {
        None => format!("`{goal}` derives no sentence at all"),
        Some(size) if length < size.least => {
            format!("`{goal}` needs at least {}", counted(size.least, "word"))
        }
        Some(size) if length > size.most => {
            format!("`{goal}` has at most {}", counted(size.most, "word"))
        }
        Some(_) => format!("the words do not make one `{goal}`"),
    })
}

fn start_category(model: &Model) -> String {
    brief(&Writer::new(&model.vocabulary).term(&model.start.category))
}

fn mark_start(finding: Finding, model: &Model) -> Finding {
    finding.label(
        model.start.at.0,
        format!("`{}` is sought over all the words", start_category(model)),
    )
}

/// All that can be said of a sentence of `length` words if the budget allows no search.
pub(super) fn unexamined(real: &Analysed, length: usize) -> WhyReason {
    let finding = mark_start(headline(real, length), &real.model)
        .help("the search for a reason ran out of its budget, since the grammar is very large");
    WhyReason {
        finding,
        words: Vec::new(),
        cause: Blame::new("the grammar is too large to search for a reason"),
    }
}

/// Parses the sentence for phrases of any category, and reports the largest and the unfinished ones.
/// `analysed` is the grammar that has the words of the sentence as entries.
pub(super) fn survey(
    analysed: &Analysed,
    words: SentenceText,
    budget: &mut SearchBudget,
) -> WhyReason {
    let (real, model) = (words.real, &analysed.model);
    if let Some(reason) = lone_piece(real, analysed, words) {
        return reason;
    }
    if !budget.buy_tables(model) {
        return unexamined(real, words.sentence.len());
    }
    let (survey, is_finished) =
        LatticeParser::with(analysed, |parser| parser.survey(words.sentence, budget.settings()));
    budget.pay_for_survey();
    let Analysed { backbone, yields, .. } = real;
    let mut pieces = survey.pieces;
    let is_stray = |position: &usize| pieces.iter().all(|piece| !piece.1.contains(position));
    let stray: Vec<_> = (0..words.sentence.len()).filter(is_stray).collect();
    if is_finished
        && let Some(reason) = stray.iter().find_map(|&position| {
            let finding = fragment(analysed, words, position)?;
            let word = brief(words.text(position));
            let cause = Blame::new(format!("the grammar has \"{word}\" only beside other words"));
            Some(WhyReason { finding, words: vec![position], cause })
        })
    {
        return reason;
    }

    let start = backbone.symbol(&model.start.category);
    let mut finding = headline(real, words.sentence.len());
    let mut cause = None;
    let (symbols, _) = derivable(analysed, words.sentence, &[]);
    for unfinished in &survey.unfinished {
        let rule = &model.rules[unfinished.rule];
        let lacks = unfinished.sought.iter().all(|(symbol, _)| !symbols[symbol.index()]);
        let found =
            words.phrase(model.vocabulary.type_name(top_type(&rule.mother)), &unfinished.positions);
        let (sought, rest) = (
            sought(analysed, unfinished),
            if lacks { ", which the words cannot make" } else { "" },
        );
        cause.get_or_insert_with(|| {
            let mother = words.category(model.vocabulary.type_name(top_type(&rule.mother)));
            let message =
                format!("no rule joins the words, and an unfinished {mother} seeks {sought}");
            Blame::at(message, rule.daughters[unfinished.daughter].at.0)
        });
        finding = finding.label(
            rule.daughters[unfinished.daughter].at.0,
            format!("the unfinished {found} seeks {sought}{rest}"),
        );
    }
    if let Some(rule) = model.rules.iter().find(|rule| is_half_there(rule, words)) {
        finding = finding
            .label(rule.at.0, "this is one phrase of all these words")
            .help("for a choice of words, write `|` in place of the commas");
    }
    let is_barren = |(symbol, _): &(Symbol, String)| yields.symbol(*symbol).is_none();
    if yields.symbol(start).is_none()
        || survey.unfinished.iter().any(|own| own.sought.iter().all(is_barren))
    {
        finding =
            finding.help("`gidlp check` shows which category is undefined or derives nothing");
    }
    if finding.labels.is_empty() {
        finding = mark_start(finding, model);
    }

    let more = pieces.len().checked_sub(MOST_PIECES).filter(|&more| more > 0);
    pieces.truncate(MOST_PIECES);
    pieces.sort_dyn_by_key(|piece| piece.1[0]);
    let named = pieces.iter().map(|(name, positions)| words.phrase(name, positions));
    match &named.chain(more.map(|more| format!("{more} more"))).collect::<Vec<_>>()[..] {
        [] => {}
        [only] => finding.help.push(format!("the largest piece is {only}")),
        named => finding.help.push(format!("the largest pieces are\n{}", named.join("\n"))),
    }
    if !is_finished {
        finding.help.push(
            "the search for pieces ran out of its budget, so there may be larger ones".to_owned(),
        );
    }
    let cause = cause.unwrap_or_else(|| Blame::new(finding.message.clone()));
    WhyReason { finding, words: Vec::new(), cause }
}

/// Explains a word that the grammar has only as a piece of longer ones.
fn lone_piece(real: &Analysed, analysed: &Analysed, words: SentenceText) -> Option<WhyReason> {
    let (pieces, backbone) = (only_pieces(real), &analysed.backbone);
    words.sentence.iter().enumerate().filter(|_| !pieces.is_empty()).find_map(|(position, word)| {
        let mut entries = analysed.model.entries.iter().filter(|entry| entry.words.contains(word));
        let first = entries.clone().next()?;
        let is_piece = entries.all(|entry| pieces.contains(&real.backbone.symbol(&entry.category)))
            && backbone
                .symbols()
                .filter_map(|own| backbone.words(own))
                .all(|run| !run.contains(word));
        let finding = note(format!("{} is only a piece of a word", words.name(&[position])))
            .label(first.category_at.0, "only word rules ask for this");
        let cause =
            Blame::new(format!("\"{}\" is only a piece of a word", brief(words.text(position))));
        is_piece.then_some(WhyReason { finding, words: vec![position], cause })
    })
}

/// Whether a rule has only quoted words in free order, and the sentence has some of them but not
/// all. The writer of `n -> "he", "she"` most likely meant `|`.
fn is_half_there(rule: &Rule, words: SentenceText) -> bool {
    let is_there = |daughter: &Daughter| match &daughter.filler {
        Filler::Words(run) => Some(run.iter().all(|word| words.sentence.contains(word))),
        Filler::Category(_) => None,
    };
    let there: Option<Vec<_>> = rule.daughters.iter().map(is_there).collect();
    rule.constraints.is_empty()
        && there.is_some_and(|there| there.contains(&true) && there.contains(&false))
}

/// What an unfinished phrase lacks, as its rule writes it where that is informative.
fn sought(grammar: &Analysed, unfinished: &Unfinished) -> String {
    let daughter = &grammar.model.rules[unfinished.rule].daughters[unfinished.daughter];
    let written = daughter.category().filter(|term| {
        daughter.repeat != Repeat::Splice
            && top_type(term) != TypeId::ANY
            && !matches!(term, Term::All(_))
    });
    match (&unfinished.sought[..], written) {
        ([_], Some(term)) => {
            format!("`{}`", brief(&Writer::new(&grammar.model.vocabulary).term(term)))
        }
        ([(Symbol::ANY, name)], _) if name == "_" => "one more daughter".to_owned(),
        ([(_, only)], _) => format!("`{}`", brief(only)),
        (several, _) => format!("one of {}", listed(several.iter().map(|sought| brief(&sought.1)))),
    }
}

/// Explains a word that the grammar has only as part of an entry of several words, such as "York"
/// in "New York", if that entry does not stand at `position`.
fn fragment(grammar: &Analysed, words: SentenceText, position: usize) -> Option<Finding> {
    let (model, word) = (&grammar.model, words.sentence[position]);
    let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
    let in_rules = daughters.filter_map(|daughter| match &daughter.filler {
        Filler::Words(run) => Some((run, daughter.at)),
        Filler::Category(_) => None,
    });
    let all = model.entries.iter().map(|entry| (&entry.words, entry.at)).chain(in_rules);
    let with_word: Vec<_> = all.filter(|(run, _)| run.contains(&word)).collect();
    let stands = |run: &[_]| {
        (position.saturating_sub(run.len() - 1)..=position)
            .any(|start| words.sentence[start..].starts_with(run))
    };
    if with_word.is_empty() || with_word.iter().any(|(run, _)| stands(run)) {
        return None;
    }
    let finding =
        note(format!("the grammar has {} only beside other words", words.name(&[position])));
    Some(with_word.iter().take(3).fold(finding, |finding, (_, at)| {
        finding.label(at.0, "these stand side by side, in this order")
    }))
}
