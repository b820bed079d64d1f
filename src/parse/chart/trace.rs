//! The parser's steps in the terms of thesis section 5.3.

use super::edges::{EdgeId, EdgeStore};
use super::goals::Masks;
use super::names;
use super::order::Fact;
use super::stepper::Stepper;
use super::structures::{Restriction, Structures};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::grammar::model::Writer;
use crate::parse::tables::LexicalItem;

/// The most lines that are kept for one sentence.
const MAX_LINES: usize = 200_000;
const KEY: &str =
    "aN is an active edge and pN a passive one; in a vector, the first word is the rightmost digit";

/// Why a completion made no edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    Overlap,
    Features,
    Order,
    DaughterGap,
    MotherGap,
    TooManyGaps,
    /// A general rule does not tell features and order apart.
    Constraint,
    NoRoom,
}

/// One step of the parser. Where there is no daughter, the edge takes no more copies.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event<W> {
    Scan(LexicalItem, EdgeId),
    /// Word rules, a pattern or a tag give the word at this position a category.
    Analysis(usize, EdgeId),
    Goal(Symbol, Restriction, Masks<W>),
    Begin(EdgeId),
    Completion {
        active: EdgeId,
        daughter: Option<EdgeId>,
        made: EdgeId,
        is_new: bool,
    },
    Refusal(EdgeId, Option<EdgeId>, Refusal),
    Park(EdgeId),
    Accept(EdgeId),
}

/// The steps so far, if they are wanted.
#[derive(Debug)]
pub(super) struct Trace<W>(Option<Vec<Event<W>>>);

impl<W: WordSet> Trace<W> {
    pub fn new(is_on: bool) -> Self {
        Self(is_on.then(Vec::new))
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn note(&mut self, event: impl FnOnce() -> Event<W>) {
        #[cold]
        fn keep<W>(events: &mut Vec<Event<W>>, event: impl FnOnce() -> Event<W>) {
            events.extend((events.len() + 1 < MAX_LINES).then(event));
        }
        if let Some(events) = &mut self.0 {
            keep(events, event);
        }
    }

    /// A key, and then one line a step, for a sentence of `length` words.
    pub fn lines(&self, stepper: &Stepper, edges: &EdgeStore<W>, length: usize) -> Vec<String> {
        let Some(events) = &self.0 else { return Vec::new() };
        let (printer, mut lines) = (Printer { stepper, edges, length }, vec![KEY.to_owned()]);
        lines.extend(events.iter().map(|&event| printer.line(event)));
        if lines.len() == MAX_LINES {
            lines.push(format!("the trace ends at its limit of {MAX_LINES} lines"));
        }
        lines
    }
}

struct Printer<'a, 'g, W> {
    stepper: &'a Stepper<'g>,
    edges: &'a EdgeStore<W>,
    length: usize,
}

impl<W: WordSet> Printer<'_, '_, W> {
    fn line(&self, event: Event<W>) -> String {
        let structures = &self.stepper.structures;
        match event {
            Event::Scan(lexeme, id) => {
                let writer = Writer::new(&structures.grammar.model.vocabulary);
                let words = writer.words(lexeme.words(structures.grammar));
                format!("scan {words} => {}", self.edge(id))
            }
            Event::Analysis(position, id) => format!("read word {position} => {}", self.edge(id)),
            Event::Goal(symbol, restriction, Masks { starts, allowed, must }) => {
                let name = names::goal(structures, symbol, restriction);
                if starts.is_empty() {
                    return format!("pred {name}: over no word");
                }
                let [negative, positive, starts] = [!allowed, must, starts].map(|it| self.bits(it));
                format!("pred {name}: n-mask {negative}, p-mask {positive}, first word in {starts}")
            }
            Event::Begin(id) => format!("  => {}", self.edge(id)),
            Event::Completion { active, daughter, made, is_new: true } => {
                format!("{} => {}", self.completion(active, daughter), self.edge(made))
            }
            Event::Completion { active, daughter, made, is_new: false } => {
                format!("{}: packed into {}", self.completion(active, daughter), self.name(made))
            }
            Event::Refusal(active, daughter, refusal) => {
                let reason = self.reason(active, daughter, refusal);
                format!("{}: {reason}", self.completion(active, daughter))
            }
            Event::Park(id) => format!(
                "park {}: it obeys the masks and the category of no goal so far",
                self.name(id)
            ),
            Event::Accept(id) => format!("accept {}", self.edge(id)),
        }
    }

    fn bits(&self, words: W) -> String {
        (0..self.length).rev().map(|position| if words.has(position) { '1' } else { '0' }).collect()
    }

    fn name(&self, id: EdgeId) -> String {
        format!("{}{}", if self.edges[id].head.is_passive() { 'p' } else { 'a' }, id.0)
    }

    fn edge(&self, id: EdgeId) -> String {
        let (Structures { grammar, tables, .. }, edge) = (&self.stepper.structures, self.edges[id]);
        let head = match edge.head.is_passive() {
            true => names::symbol(grammar, edge.head.symbol()),
            false => names::dotted_rule(grammar, tables, edge.head.state()),
        };
        let mut text = format!("{}: {head} at {}", self.name(id), self.bits(edge.words));
        for fact in self.stepper.orders.get(edge.content.order) {
            if let Fact::Violated { constraint, .. } = *fact {
                let writer = Writer::new(&grammar.model.vocabulary);
                let watched = tables.descriptions.constraint(constraint);
                let kind = if watched.cost.is_some() { "preference" } else { "dormant" };
                text += &format!("; breaks the {kind} {}", watched.text(writer));
            }
        }
        text
    }

    fn completion(&self, active: EdgeId, daughter: Option<EdgeId>) -> String {
        let daughter = daughter.map_or("no more copies".to_owned(), |id| self.name(id));
        format!("comp {} with {daughter}", self.name(active))
    }

    fn reason(&self, active: EdgeId, daughter: Option<EdgeId>, refusal: Refusal) -> String {
        let found = self.edges[active].words;
        let taken = daughter.map_or(W::EMPTY, |id| self.edges[id].words);
        let [found, whole, taken] = [found, found | taken, taken].map(|words| self.bits(words));
        match refusal {
            Refusal::Overlap => format!("coverage {taken} overlaps {found}"),
            Refusal::Features => "the categories do not unify".to_owned(),
            Refusal::Order => format!("coverage {taken} is out of order with {found}"),
            Refusal::DaughterGap => format!("coverage {taken} is not contiguous"),
            Refusal::MotherGap => format!("coverage {whole} is not contiguous"),
            Refusal::TooManyGaps => format!("coverage {whole} has too many gaps"),
            Refusal::Constraint => {
                format!("a constraint or a domain of the rule excludes coverage {whole}")
            }
            Refusal::NoRoom => format!("coverage {whole} leaves no room for the other daughters"),
        }
    }
}
