//! Why a sentence has no parse.
//!
//! The answer is the analysis under which the fewest words would have to change, and of those the
//! plainest. A word may change its form or its place, and each change is tried on the real grammar.
//! If no few changes will do, the grammar is relaxed in their place: by lifting order constraints and
//! contiguity, or by erasing the values of features. Failing that too, the answer is what the parser
//! can make of the words.

mod budget;
mod clashes;
mod conditions;
mod erasing;
mod fed;
mod forms;
mod likeness;
pub(crate) mod listed;
mod message;
mod moves;
mod naming;
mod paradigms;
mod pieces;
mod search;
mod substitutes;
mod trials;
mod unknown;
mod violations;
mod words;

pub(crate) use unknown::unknown_word;

use self::budget::{Budget, Outcome};
use self::clashes::Clash;
use self::forms::{Correction, Substitutes};
use self::listed::Listed;
use self::moves::Move;
use self::paradigms::Paradigms;
use self::search::smallest;
use self::substitutes::Kinship;
use self::trials::Trials;
use self::words::{Words, complexity};
use crate::base::diagnostic::Finding;
use crate::base::source::Sources;
use crate::base::wording::brief;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::{Engine, Settings};
use crate::parse::sentence::Sentence;
use crate::parse::tables::Tables;
use crate::parse::worker::Worker;

/// The work that each of the searches may take, in attempts, besides some parses of the sentence.
const BUDGET: u64 = 1_000_000;

/// One explanation of a rejection.
pub(crate) struct Reason {
    pub finding: Finding,
    /// The positions of the words that its headline blames, in order.
    pub words: Vec<usize>,
}

/// How well a change is borne out, from the best.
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
    /// How many words would have to change.
    words: usize,
    evidence: Evidence,
    /// That of its tree, and 1 for each fault.
    complexity: usize,
}

/// The explanations so far, the best first.
struct Inquiry<'a> {
    words: Words<'a>,
    sources: &'a Sources,
    budget: Budget,
    found: Vec<(Rank, Reason)>,
}

/// Explains a rejection that took `attempts`, of words that the grammar has. There are one or two
/// reasons, the likelier first.
pub(crate) fn why_no_parse(
    program: &Program,
    sentence: &Sentence,
    settings: Settings,
    attempts: u64,
) -> Vec<Reason> {
    let (real, mut budget) = (program.analysed(), Budget::new(settings, attempts));
    if let Some(reason) = wrong_tag(program, sentence, &mut budget) {
        return vec![reason];
    }
    let (own, made, paradigms, ids) =
        match sentence.ids().filter(|_| program.morphology().is_none()) {
            Some(ids) => (None, Vec::new(), Paradigms::default(), ids),
            None => {
                let mut listed = Listed::new(program, sentence);
                let paradigms = paradigms::add(program, &mut listed);
                let own = Analysed::new(listed.model, real.signature.clone());
                (Some(own), listed.made, paradigms, listed.sentence)
            }
        };
    let grammar = own.as_ref().unwrap_or(real);
    let words = Words { sentence: &ids, model: &grammar.model, made: &made, real: &real.model };
    let mut inquiry = Inquiry { words, sources: program.sources(), budget, found: Vec::new() };
    let spare = inquiry.change_the_sentence(grammar, &paradigms);
    let mut remark = None;
    if inquiry.fewest_words() > 2 {
        remark = inquiry.relax_the_grammar(grammar, spare.is_none());
    }
    if inquiry.fewest_words() > 2 && (spare.is_some() || inquiry.found.is_empty()) {
        inquiry.budget.allow(BUDGET, 4);
        let (tables, settings) = (own.as_ref().map(Tables::new), inquiry.budget.settings());
        let engine = match &tables {
            Some(tables) => Engine::new(grammar, tables, settings),
            None => program.engine(settings),
        };
        let mut reason = pieces::survey(real, grammar, engine, words);
        if let Some(spare) = spare.filter(|_| reason.words.is_empty()) {
            reason.finding.message += &format!(", but they do without {}", words.name(&[spare]));
            reason.words = vec![spare];
        }
        reason.finding.help.extend(remark.map(str::to_owned));
        inquiry.add(Rank { words: 2, evidence: Evidence::Grammar, complexity: 0 }, Some(reason));
    }
    inquiry.reasons()
}

/// A word without whose tag the sentence parses.
fn wrong_tag(program: &Program, sentence: &Sentence, budget: &mut Budget) -> Option<Reason> {
    let mut worker = Worker::new(program);
    budget.allow(BUDGET, 24);
    sentence.words.iter().enumerate().filter(|(_, token)| token.word.exists()).find_map(
        |(position, token)| {
            let (tag, _) = token.tag.as_ref().filter(|_| !budget.is_spent())?;
            let mut untagged = sentence.clone();
            untagged.words[position].tag = None;
            let (_, parse) = worker.parse(&untagged, budget.settings());
            budget.pay(parse.stats.work);
            let (word, tag, number) = (brief(&token.text), brief(tag), position + 1);
            let message =
                format!("\"{word}\" (word {number}) has the wrong tag: it parses without `{tag}`");
            let reason = Reason { finding: message::note(message), words: vec![position] };
            parse.count.is_ok_and(|count| !count.is_zero()).then_some(reason)
        },
    )
}

impl Inquiry<'_> {
    fn add(&mut self, rank: Rank, reason: Option<Reason>) {
        let at = self.found.partition_point(|other| other.0 <= rank);
        self.found.splice(at..at, reason.map(|reason| (rank, reason)));
    }

    fn add_corrections(&mut self, mut corrections: Vec<Correction>) {
        corrections.sort_by_key(Correction::rank);
        let Some(nearest) = corrections.iter().map(|own| own.kinship).min() else { return };
        let best = &corrections[0];
        let (words, evidence) = match (best.changes.len(), nearest) {
            (1, Kinship::Form) => (1, Evidence::Form),
            // The lexicon would have to change as well.
            (1, Kinship::Open) => (2, Evidence::Grammar),
            (1, _) => (1, Evidence::Word),
            (several, _) => (several, Evidence::Sentence),
        };
        let rank = Rank { words, evidence, complexity: best.complexity + best.clashes().count() };
        self.add(rank, message::of_corrections(&corrections, self.words));
    }

    fn add_move(&mut self, found: Option<Move>) {
        let Some(found) = found else { return };
        let (words, complexity) = (found.size, found.complexity + found.violations.len());
        let reason = message::of_move(&found, self.words, self.sources);
        self.add(Rank { words, evidence: Evidence::Sentence, complexity }, Some(reason));
    }

    fn fewest_words(&self) -> usize {
        self.found.first().map_or(usize::MAX, |best| best.0.words)
    }

    /// Tries other forms and places of the words. If no one or two will do, it gives a word that
    /// the sentence parses without.
    fn change_the_sentence(&mut self, grammar: &Analysed, paradigms: &Paradigms) -> Option<usize> {
        let sentence = self.words.sentence;
        self.budget.allow(4 * BUDGET, 0);
        let substitutes = &Substitutes::new(grammar, sentence, paradigms, &mut self.budget);
        let (grammar, tables) = (&substitutes.grammar, Tables::new(&substitutes.grammar));
        let engine = &mut Engine::new(grammar, &tables, self.budget.settings());
        let has_order = !conditions::all(&grammar.model).is_empty();

        self.budget.allow(2 * BUDGET, 24);
        let budget = &mut self.budget;
        let search = &mut forms::Search { substitutes, sentence, engine, budget };
        let mut corrections = search.of_one_word(Kinship::Form..=Kinship::Cognate);
        let is_plain = corrections.iter().any(|own| own.standing == Kinship::Form);
        if !is_plain {
            search.budget.allow(BUDGET, 12);
            let others = search.of_one_word(Kinship::Class..=Kinship::Open);
            let is_new = |other: &Correction| {
                corrections.iter().all(|own| own.changes[0].position != other.changes[0].position)
            };
            let others: Vec<_> = others.into_iter().filter(is_new).collect();
            corrections.extend(others);
        }
        self.add_corrections(corrections);
        if has_order {
            self.budget.allow(if is_plain { BUDGET / 4 } else { BUDGET }, 0);
            let found = moves::best(grammar, engine, sentence, 1, &mut self.budget);
            self.add_move(found);
        }
        if self.fewest_words() == 1 {
            return None;
        }

        self.budget.allow(BUDGET, 6);
        let budget = &mut self.budget;
        let several = forms::Search { substitutes, sentence, engine, budget }.of_several_words();
        self.add_corrections(Vec::from_iter(several));
        self.budget.allow(BUDGET, 0);
        for size in (2..=sentence.len() / 2).filter(|_| has_order) {
            if size <= self.fewest_words() {
                let found = moves::best(grammar, engine, sentence, size, &mut self.budget);
                self.add_move(found);
            }
        }
        self.budget.allow(BUDGET / 4, 2);
        (self.fewest_words() > 2).then(|| moves::spare_word(engine, sentence, &mut self.budget))?
    }

    /// Tries the sentence under fewer conditions, and perhaps under fewer `features`. If lifting
    /// conditions is of no use, it gives a remark that says so.
    fn relax_the_grammar(&mut self, grammar: &Analysed, features: bool) -> Option<&'static str> {
        let (words, sentence) = (self.words, self.words.sentence);
        let part = fed::part(grammar, sentence, Vec::new());
        let grammar = &mut Analysed::new(part, grammar.signature.clone());
        let rank = |words, faults, tree: &Option<_>| Rank {
            words,
            evidence: Evidence::Grammar,
            complexity: faults + tree.as_ref().map_or(0, complexity),
        };

        self.budget.allow(2 * BUDGET, 12);
        let conditions = conditions::all(&grammar.model);
        let trials = &mut Trials { grammar, sentence, budget: &mut self.budget };
        let order = smallest(trials, &conditions, conditions::lift, violations::find);
        let moved = violations::words_to_move(&order.faults).len();
        let reason = message::of_violations(&order, grammar, words, self.sources);
        self.add(rank(moved, order.faults.len(), &order.tree), reason);

        if features && self.found.is_empty() {
            self.budget.allow(BUDGET, 6);
            let places = erasing::all(&mut grammar.model);
            let trials = &mut Trials { grammar, sentence, budget: &mut self.budget };
            let judge = |grammar: &_, tree: &_, _: &_| clashes::find(grammar, tree, &[]);
            let found = smallest(trials, &places, erasing::erase, judge);
            // With several clashes against its rules, a tree mostly shows that they are the wrong ones.
            if found.faults.len() == 1 || found.faults.iter().all(Clash::is_between_words) {
                let rank = rank(2, found.faults.len(), &found.tree);
                self.add(rank, message::of_clashes(&found.faults, words));
            }
        }
        match (order.faults.is_empty(), order.is_certain) {
            (true, false) => {
                Some("the search for order constraints that would admit it ran out of its budget")
            }
            (true, true) if !conditions.is_empty() => {
                Some("lifting every order constraint and allowing every gap would not admit it")
            }
            _ => None,
        }
    }

    /// The best reason, and a second one that changes as few words and is as plain.
    fn reasons(self) -> Vec<Reason> {
        let mut found = self.found.into_iter();
        let Some((best, first)) = found.next() else { return Vec::new() };
        let second = found.find(|(rank, other)| {
            rank.words == best.words
                && rank.complexity <= best.complexity
                && other.finding.message != first.finding.message
        });
        let second = second.map(|(_, mut second)| {
            second.finding.message.insert_str(0, "or, under another analysis: ");
            second
        });
        [first].into_iter().chain(second).collect()
    }
}

/// Whether some order of `words` may have a parse. It errs only towards yes.
pub(crate) fn some_order_may_parse(whole: &Analysed, words: &[WordId], settings: Settings) -> bool {
    let grammar = &mut Analysed::new(fed::part(whole, words, Vec::new()), whole.signature.clone());
    let (conditions, budget) = (conditions::all(&grammar.model), &mut Budget::new(settings, 0));
    budget.allow(2 * BUDGET, 0);
    let mut trials = Trials { grammar, sentence: words, budget };
    fed::may_regroup(whole, words)
        || !matches!(
            trials.run(true, |model| conditions::lift(model, &conditions)),
            Outcome::Rejected
        )
}
