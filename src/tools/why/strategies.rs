//! The ways to explain a rejection, in the order in which they are tried, and the choice among
//! their results.
//!
//! A word may change its form or its place, and each such change is tried on the real grammar. If
//! one or two words are not enough, the grammar is relaxed instead. If that fails too, the answer
//! is what the parser can make of the words.

use super::budget::SearchBudget;
use super::clashes::Clash;
use super::forms::{Correction, FormSearch, Substitutes};
use super::listed::Listed;
use super::message::{self, Blame, WhyReason};
use super::search::smallest;
use super::substitutes::Relatedness;
use super::trials::Trials;
use super::words::{SentenceText, complexity};
use super::{appends, clashes, conditions, erasing, moves, paradigms, pieces, usable, violations};
use crate::base::sort::SortDyn;
use crate::base::source::Sources;
use crate::base::wording::brief;
use crate::compile::analysis::Analysed;
use crate::parse::Program;
use crate::parse::chart::Settings;
use crate::parse::sentence::TokenisedSentence;
use crate::parse::tree::Fault;
use crate::parse::worker::Worker;
use crate::tools::lattice_parser::LatticeParser;

/// Looks for one kind of explanation, unless those that were found so far make that pointless.
type StrategyFn = fn(&mut Inquiry<'_, '_>);

/// The strategies in their order, each with its share of the budget. Most rejections are due to one
/// word in the wrong form, so that search has the largest share.
const STRATEGIES: [(StrategyFn, u64); 9] = [
    (change_one_word, 6),
    (move_one_word, 3),
    (change_several_words, 2),
    (move_a_phrase, 2),
    (drop_one_word, 1),
    (lift_appends, 0),
    (lift_conditions, 3),
    (erase_values, 2),
    (show_pieces, 2),
];

/// What shows that an explanation is right, from the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// The sentence parses with another form of the word.
    Form,
    /// It parses in another order, or with other forms of several words.
    Sentence,
    /// It parses with another word.
    Word,
    /// It would parse if the grammar were different.
    Grammar,
}

/// An explanation's rank. The lowest is the likeliest to be what the writer meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// How many words would have to change. A change to the grammar's features counts as two.
    words: usize,
    evidence: Evidence,
    /// The [`complexity`] of its tree, plus 1 for each clash or broken condition.
    complexity: usize,
}

struct RankedReason {
    rank: Rank,
    reason: WhyReason,
    /// Whether it names a condition that another order of the words would meet.
    is_about_order: bool,
}

/// What the strategies work on, and what they have found so far.
struct Inquiry<'a, 'g> {
    words: SentenceText<'a>,
    sources: &'a Sources,
    /// The grammar that has the words of the sentence as entries.
    grammar: &'a Analysed,
    /// The part of that grammar which these words can use.
    usable: Analysed,
    substitutes: &'a Substitutes,
    /// A parser for the grammar of the `substitutes`.
    parser: &'a mut LatticeParser<'g>,
    budget: &'a mut SearchBudget,
    /// The best first.
    found: Vec<RankedReason>,
    /// It is false once it is certain that no order of the words has a parse.
    may_reorder: bool,
    /// A word without which the sentence parses.
    spare_word: Option<usize>,
    /// An append that failed. It is always reported, since no other explanation shows where an
    /// append failed.
    failed_append: Option<WhyReason>,
    /// Why lifting conditions gave no explanation.
    remark: Option<&'static str>,
}

/// Explains the rejection of a sentence whose words the grammar has. `work` is what the rejecting
/// parse took. There is at least one reason, and the likeliest comes first. The second result is
/// the work that the search took. A caller with many rejections can give each a smaller `share` of
/// work.
pub(crate) fn why_no_parse(
    program: &Program,
    sentence: &TokenisedSentence,
    settings: Settings,
    work: u64,
    share: Option<u64>,
) -> (Vec<WhyReason>, u64) {
    let mut budget = SearchBudget::new(settings, work);
    budget.lower_least(share.unwrap_or(u64::MAX));
    let reasons = match wrong_tag(program, sentence, &mut budget) {
        Some(reason) => Some(vec![reason]),
        None => run_strategies(program, sentence, &mut budget),
    };
    let unexamined = || vec![pieces::unexamined(program.analysed(), sentence.words.len())];
    (reasons.unwrap_or_else(unexamined), budget.spent)
}

/// Blames a word whose tag alone keeps the sentence from parsing. This comes before the other
/// strategies, since the grammar that they work on no longer knows of tags.
fn wrong_tag(
    program: &Program,
    sentence: &TokenisedSentence,
    budget: &mut SearchBudget,
) -> Option<WhyReason> {
    let mut worker = Worker::new(program);
    budget.begin(1, 2);
    sentence.words.iter().enumerate().filter(|(_, token)| token.word.exists()).find_map(
        |(position, token)| {
            let (tag, _) = token.tag.as_ref().filter(|_| !budget.is_spent())?;
            let mut untagged = sentence.clone();
            untagged.words[position].tag = None;
            let parse = worker.parse(&untagged, budget.settings());
            budget.pay_for_parse(parse.stats.work);
            let (word, tag, number) = (brief(&token.text), brief(tag), position + 1);
            let message =
                format!("\"{word}\" (word {number}) has the wrong tag: it parses without `{tag}`");
            let cause = Blame::new(format!("a word with the tag `{tag}` parses only without it"));
            let reason =
                WhyReason { finding: message::note(message), words: vec![position], cause };
            parse.count.is_ok_and(|count| !count.is_zero()).then_some(reason)
        },
    )
}

/// Builds the grammars that the strategies need, and runs them. It gives `None` if the grammar is
/// so large that the budget does not cover the preparation.
fn run_strategies(
    program: &Program,
    typed: &TokenisedSentence,
    budget: &mut SearchBudget,
) -> Option<Vec<WhyReason>> {
    let real = program.analysed();
    budget.begin(1, 1);
    budget.buy_copy(&real.model).then_some(())?;
    let (own, made, paradigms, sentence) = match typed.ids() {
        Some(ids) if program.morphology().is_none() => (None, Vec::new(), Default::default(), ids),
        _ => {
            budget.buy_copy(&real.model).then_some(())?;
            let mut listed = Listed::new(program, typed);
            let paradigms = paradigms::add(program, &mut listed);
            let own = Analysed::new(listed.model, real.signature.clone());
            (Some(own), listed.made, paradigms, listed.sentence)
        }
    };
    let grammar = own.as_ref().unwrap_or(real);
    let words = SentenceText { sentence: &sentence, model: &grammar.model, made: &made, real };
    let substitutes = &Substitutes::new(grammar, &sentence, &paradigms, budget);
    let model = &substitutes.grammar.model;
    (budget.buy_copy(model) && budget.buy_tables(model)).then_some(())?;
    LatticeParser::with(&substitutes.grammar, |parser| {
        let mut inquiry = Inquiry {
            words,
            sources: program.sources(),
            grammar,
            usable: usable::part(grammar, &sentence, Vec::new()),
            substitutes,
            parser,
            budget,
            found: Vec::new(),
            may_reorder: true,
            spare_word: None,
            failed_append: None,
            remark: None,
        };
        for (index, (strategy, share)) in STRATEGIES.iter().enumerate() {
            inquiry.budget.begin(*share, STRATEGIES[index..].iter().map(|own| own.1).sum());
            strategy(&mut inquiry);
        }
        let Some(mut append) = inquiry.failed_append.take() else { return inquiry.reasons() };
        let is_better = inquiry.fewest_words() == 1 || inquiry.has_order();
        let mut reasons = inquiry.reasons().filter(|_| is_better).unwrap_or_default();
        if !reasons.is_empty() {
            append.finding.message.insert_str(0, "or: ");
        }
        reasons.push(append);
        Some(reasons)
    })
}

/// Tries related words in the place of each word. If no form of the same word helps, it also tries
/// the other words of its class, and the word itself with one value left open.
fn change_one_word(inquiry: &mut Inquiry) {
    let mut search = inquiry.form_search();
    let mut found = search.of_one_word(Relatedness::Form..=Relatedness::Cognate);
    if found.iter().all(|own| own.standing != Relatedness::Form) {
        let mut others = search.of_one_word(Relatedness::Class..=Relatedness::Open);
        let position = |own: &Correction| own.changes[0].position;
        others.retain(|other| found.iter().all(|own| position(own) != position(other)));
        found.extend(others);
    }
    inquiry.add_corrections(found);
}

/// Tries each word in each other place, unless one parse shows that order is not the trouble.
fn move_one_word(inquiry: &mut Inquiry) {
    inquiry.may_reorder =
        !conditions::all(&inquiry.usable.model).is_empty() && !inquiry.trials().no_order_parses();
    inquiry.try_moves(1);
}

fn change_several_words(inquiry: &mut Inquiry) {
    if inquiry.fewest_words() > 1 {
        let found = inquiry.form_search().of_several_words();
        inquiry.add_corrections(Vec::from_iter(found));
    }
}

/// Moves stretches of two words, then of three, and so on, until one order parses.
fn move_a_phrase(inquiry: &mut Inquiry) {
    for size in 2..=inquiry.words.sentence.len() / 2 {
        if !inquiry.has_order() {
            inquiry.try_moves(size);
        }
    }
}

fn drop_one_word(inquiry: &mut Inquiry) {
    if inquiry.fewest_words() > 2 {
        let Inquiry { parser, words, budget, .. } = inquiry;
        inquiry.spare_word = moves::spare_word(parser, words.sentence, budget);
    }
}

/// Finds an append without which the sentence would parse.
fn lift_appends(inquiry: &mut Inquiry) {
    if inquiry.usable.model.appends.is_none() {
        return;
    }
    // This strategy has no share in the table, so that a grammar without appends loses no work to
    // it. It takes its share here.
    inquiry.budget.begin(1, 3);
    let all = appends::all(&mut inquiry.usable.model);
    let found = smallest(&mut inquiry.trials(), &all, appends::lift, appends::find);
    inquiry.failed_append = found.faults.first().map(|it| appends::message(it, inquiry.words));
}

/// Finds a smallest set of conditions on order without which the sentence would parse. This covers
/// the sentences that need more than one move.
fn lift_conditions(inquiry: &mut Inquiry) {
    let is_explained = inquiry.fewest_words() <= 2;
    if is_explained && (inquiry.has_order() || !inquiry.may_reorder) {
        return;
    }
    let all = conditions::all(&inquiry.usable.model);
    let found = smallest(&mut inquiry.trials(), &all, conditions::lift, violations::find);
    let Some(tree) = &found.tree else {
        inquiry.remark = match found.is_certain {
            false => {
                Some("the search for order constraints that would admit it ran out of its budget")
            }
            true if all.is_empty() => None,
            true => {
                Some("lifting every order constraint and allowing every gap would not admit it")
            }
        };
        return;
    };
    // A constraint that allows at most one of something cannot be met by reordering the words.
    let is_about_order = found.faults.iter().all(|own| !matches!(own.fault, Fault::Twice(_)));
    if is_about_order || !is_explained {
        let words = violations::words_to_move(&found.faults).len();
        let complexity = found.faults.len() + complexity(tree);
        let rank = Rank { words, evidence: Evidence::Grammar, complexity };
        let reason =
            message::of_violations(tree, &found, &inquiry.usable, inquiry.words, inquiry.sources);
        inquiry.add(rank, reason, is_about_order);
    }
}

/// Finds a smallest set of features without whose values the sentence would parse. This covers the
/// clashes between two rules, which no change of a word can mend.
fn erase_values(inquiry: &mut Inquiry) {
    if !inquiry.found.is_empty() || inquiry.spare_word.is_some() {
        return;
    }
    let all = erasing::all(&mut inquiry.usable.model);
    let judge = |grammar: &_, tree: &_, _: &_| clashes::find(grammar, tree, &[]);
    let found = smallest(&mut inquiry.trials(), &all, erasing::erase, judge);
    // If a tree clashes with its rules in several places, they are most likely the wrong rules.
    if let Some(tree) = &found.tree
        && (found.faults.iter().all(|own| own.is_same_value(&found.faults[0]))
            || found.faults.iter().all(Clash::is_between_words))
    {
        let complexity = found.faults.len() + complexity(tree);
        let rank = Rank { words: 2, evidence: Evidence::Grammar, complexity };
        inquiry.add(rank, message::of_clashes(&found.faults, inquiry.words), false);
    }
}

/// Shows the largest phrases that the words make, and the word that is too many if there is one.
fn show_pieces(inquiry: &mut Inquiry) {
    if inquiry.fewest_words() <= 2 || (inquiry.spare_word.is_none() && !inquiry.found.is_empty()) {
        return;
    }
    let mut reason = pieces::survey(inquiry.grammar, inquiry.words, inquiry.budget);
    if let Some(spare) = inquiry.spare_word.filter(|_| reason.words.is_empty()) {
        reason.finding.message +=
            &format!(", but they do without {}", inquiry.words.name(&[spare]));
        reason.words = vec![spare];
        reason.cause =
            Blame::new(format!("no rule takes \"{}\"", brief(inquiry.words.text(spare))));
    }
    reason.finding.help.extend(inquiry.remark.map(str::to_owned));
    inquiry.add(Rank { words: 2, evidence: Evidence::Grammar, complexity: 0 }, reason, false);
}

impl<'g> Inquiry<'_, 'g> {
    fn form_search(&mut self) -> FormSearch<'_, 'g> {
        let Self { substitutes, words, parser, budget, .. } = self;
        FormSearch { substitutes, sentence: words.sentence, parser, budget }
    }

    fn trials(&mut self) -> Trials<'_> {
        Trials { grammar: &mut self.usable, sentence: self.words.sentence, budget: self.budget }
    }

    /// How many words the best explanation so far would change.
    fn fewest_words(&self) -> usize {
        self.found.first().map_or(usize::MAX, |best| best.rank.words)
    }

    fn has_order(&self) -> bool {
        self.found.iter().any(|own| own.is_about_order)
    }

    fn add(&mut self, rank: Rank, reason: WhyReason, is_about_order: bool) {
        let at = self.found.partition_point(|other| other.rank <= rank);
        self.found.insert(at, RankedReason { rank, reason, is_about_order });
    }

    /// Adds the best of some corrections as one explanation, which mentions those that tie with it.
    fn add_corrections(&mut self, mut corrections: Vec<Correction>) {
        corrections.sort_dyn_by_key(Correction::rank);
        let Some(nearest) = corrections.iter().map(|own| own.relatedness).min() else { return };
        let best = &corrections[0];
        let (words, evidence) = match (best.changes.len(), nearest) {
            (1, Relatedness::Form) => (1, Evidence::Form),
            // No word has the value that is needed, so the lexicon would have to change as well.
            (1, Relatedness::Open) => (2, Evidence::Grammar),
            (1, _) => (1, Evidence::Word),
            (several, _) => (several, Evidence::Sentence),
        };
        let rank = Rank { words, evidence, complexity: best.complexity + best.clashes().count() };
        self.add(rank, message::of_corrections(best, &corrections[1..], self.words), false);
    }

    /// Adds the best move of `size` words, if some such move gives an order that parses.
    fn try_moves(&mut self, size: usize) {
        if self.may_reorder
            && let Some(found) = moves::best(self.parser, self.words.sentence, size, self.budget)
        {
            let complexity = found.complexity + found.violations.len();
            let rank = Rank { words: size, evidence: Evidence::Sentence, complexity };
            self.add(rank, message::of_move(&found, self.words, self.sources), true);
        }
    }

    /// The best reason, and a second one if that changes as few words and is as simple. If another
    /// order parses and neither of the two says so, the broken condition is named as well.
    fn reasons(self) -> Option<Vec<WhyReason>> {
        let mut others = self.found;
        let best = (!others.is_empty()).then(|| others.remove(0))?;
        others.retain(|other| other.reason.finding.message != best.reason.finding.message);
        let tie = others.iter().position(|other| {
            other.rank.words == best.rank.words && other.rank.complexity <= best.rank.complexity
        });
        let mut chosen = vec![best];
        chosen.extend(tie.map(|index| others.remove(index)));
        if chosen.iter().all(|own| !own.is_about_order) {
            chosen.extend(others.into_iter().find(|own| own.is_about_order));
        }
        for other in &mut chosen[1..] {
            other.reason.finding.message.insert_str(0, "or, under another analysis: ");
        }
        Some(chosen.into_iter().map(|own| own.reason).collect())
    }
}
