//! The parser's steps in the terms of thesis section 5.3.

use super::agenda::Chart;
use super::completion::Refusal;
use super::edge::EdgeId;
use super::goals::{Goal, Masks};
use super::order::Fact;
use super::structures::Restriction;
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::grammar::model::{Repeat, Writer};
use crate::parse::tables::{Lexeme, StateId};

/// The most lines that are kept for one sentence.
const MAX_LINES: usize = 200_000;

#[derive(Debug)]
pub(super) struct Trace {
    lines: Vec<String>,
}

impl Default for Trace {
    fn default() -> Self {
        let key = "aN is an active edge and pN a passive one; in a vector, the first word is the rightmost digit";
        Self { lines: vec![key.to_owned()] }
    }
}

impl Trace {
    pub fn into_lines(mut self) -> Vec<String> {
        if self.lines.len() == MAX_LINES {
            self.lines.push(format!("the trace ends at its limit of {MAX_LINES} lines"));
        }
        self.lines
    }
}

impl<W: WordSet> Chart<'_, W> {
    #[inline]
    fn note(&mut self, line: impl FnOnce(&Self) -> String) {
        #[cold]
        fn write<'g, W>(chart: &mut Chart<'g, W>, line: impl FnOnce(&Chart<'g, W>) -> String) {
            if let Some(mut trace) = chart.trace.take() {
                trace.lines.extend((trace.lines.len() < MAX_LINES).then(|| line(chart)));
                chart.trace = Some(trace);
            }
        }
        if self.trace.is_some() {
            write(self, line);
        }
    }

    fn vector(&self, words: W) -> String {
        (0..self.length).rev().map(|position| if words.has(position) { '1' } else { '0' }).collect()
    }

    fn edge_name(&self, id: EdgeId) -> String {
        format!("{}{id}", if self.edges[id].head.is_passive() { 'p' } else { 'a' })
    }

    /// The dotted rule of a state. Where rules share it, what they seek next is listed.
    fn dotted_rule(&self, state: StateId) -> String {
        let automaton = &self.tables.automaton;
        let own = &automaton.states[state as usize];
        let name = |&(symbol, repeat): &_| match repeat {
            Repeat::Once => self.symbol_name(symbol),
            Repeat::Optional => self.symbol_name(symbol) + "?",
            Repeat::Star => self.symbol_name(symbol) + "*",
            Repeat::Plus => self.symbol_name(symbol) + "+",
            Repeat::Splice => "..".to_owned(),
        };
        let daughters: Vec<_> =
            self.grammar.backbone.daughters(own.rule as usize).iter().map(name).collect();
        let (found, mut sought) = (daughters[..usize::from(own.dot)].join(", "), Vec::new());
        for step in automaton.exits[state as usize].iter().map(|&id| &automaton.steps[id as usize])
        {
            let mut rest = vec![name(&(step.symbol, step.repeat))];
            let mut next = step.to;
            while let Some(exits) = next.map(|state| &automaton.exits[state as usize]) {
                let step = &automaton.steps[exits[0] as usize];
                rest.push(if exits.len() == 1 {
                    name(&(step.symbol, step.repeat))
                } else {
                    "...".to_owned()
                });
                next = step.to.filter(|_| exits.len() == 1);
            }
            sought.push(rest.join(", "));
        }
        if sought.len() > 4 {
            sought[3] = format!("{} more", sought.len() - 3);
            sought.truncate(4);
        }
        let space = if found.is_empty() { "" } else { " " };
        format!("{} -> {found}{space}• {}", self.symbol_name(own.mother), sought.join(" | "))
    }

    fn edge_text(&self, id: EdgeId) -> String {
        let edge = self.edges[id];
        let head = match edge.head.is_passive() {
            true => self.symbol_name(edge.head.symbol()),
            false => self.dotted_rule(edge.head.state()),
        };
        let mut text = format!("{}: {head} at {}", self.edge_name(id), self.vector(edge.words));
        for fact in self.stepper.orders.get(edge.content.order) {
            if let Fact::Violated { constraint, .. } = *fact {
                let writer = Writer::new(&self.grammar.model.vocabulary);
                text += &format!(
                    "; breaks the dormant {}",
                    self.tables.descriptions.constraint(constraint).text(writer)
                );
            }
        }
        text
    }

    fn completion_name(&self, active: EdgeId, passive: Option<EdgeId>) -> String {
        let daughter =
            passive.map_or("no more copies".to_owned(), |passive| self.edge_name(passive));
        format!("comp {} with {daughter}", self.edge_name(active))
    }

    pub fn trace_scan(&mut self, lexeme: Lexeme, id: EdgeId) {
        self.note(|chart| {
            let words =
                Writer::new(&chart.grammar.model.vocabulary).words(lexeme.words(chart.grammar));
            format!("scan {words} => {}", chart.edge_text(id))
        });
    }

    /// A restricted category.
    pub fn goal_name(&self, symbol: Symbol, restriction: Restriction) -> String {
        let (vocabulary, structures) = (&self.grammar.model.vocabulary, &self.stepper.structures);
        let mut name = self.symbol_name(symbol);
        let mut features = Vec::new();
        for (path, ty) in structures.known_types(restriction) {
            let ty = structures.unifier.workspace.types.name(ty, vocabulary);
            match path {
                0 => name = ty,
                _ => features.push(format!(
                    "{}: {ty}",
                    Writer::new(vocabulary).path(&self.tables.restrictor.path(path))
                )),
            }
        }
        if !features.is_empty() {
            name += &format!("[{}]", features.join(", "));
        }
        name
    }

    pub fn trace_goal(&mut self, number: usize) {
        self.note(|chart| {
            let Goal { slot, restriction, masks: Masks { starts, allowed, must }, .. } =
                chart.goals.list[number];
            let name = chart.goal_name(chart.feed.slots[slot as usize].symbol, restriction);
            match starts.is_empty() {
                true => format!("pred {name}: over no word"),
                false => {
                    let [negative, positive, starts] =
                        [!allowed, must, starts].map(|mask| chart.vector(mask));
                    format!(
                        "pred {name}: n-mask {negative}, p-mask {positive}, first word in {starts}"
                    )
                }
            }
        });
    }

    pub fn trace_beginning(&mut self, id: EdgeId) {
        self.note(|chart| format!("  => {}", chart.edge_text(id)));
    }

    #[inline]
    pub fn trace_completion(
        &mut self,
        active: EdgeId,
        passive: Option<EdgeId>,
        id: EdgeId,
        is_new: bool,
    ) {
        self.note(|chart| match is_new {
            true => {
                format!("{} => {}", chart.completion_name(active, passive), chart.edge_text(id))
            }
            false => format!(
                "{}: packed into {}",
                chart.completion_name(active, passive),
                chart.edge_name(id)
            ),
        });
    }

    #[inline]
    pub fn trace_refusal(&mut self, active: EdgeId, passive: Option<EdgeId>, refusal: Refusal) {
        self.note(|chart| {
            let (found, taken) =
                (chart.edges[active].words, passive.map_or(W::EMPTY, |id| chart.edges[id].words));
            let [found, whole, taken] =
                [found, found | taken, taken].map(|words| chart.vector(words));
            let reason = match refusal {
                Refusal::Overlap => format!("coverage {taken} overlaps {found}"),
                Refusal::Features => "the categories do not unify".to_owned(),
                Refusal::Order => format!("coverage {taken} is out of order with {found}"),
                Refusal::DaughterGap => format!("coverage {taken} is not contiguous"),
                Refusal::MotherGap => format!("coverage {whole} is not contiguous"),
                Refusal::TooManyGaps => format!("coverage {whole} has too many gaps"),
                Refusal::Constraint => {
                    format!("a constraint or a domain of the rule excludes coverage {whole}")
                }
                Refusal::NoRoom => {
                    format!("coverage {whole} leaves no room for the other daughters")
                }
            };
            format!("{}: {reason}", chart.completion_name(active, passive))
        });
    }

    pub fn trace_parked(&mut self, id: EdgeId) {
        self.note(|chart| {
            format!(
                "park {}: it obeys the masks and the category of no goal so far",
                chart.edge_name(id)
            )
        });
    }

    pub fn trace_success(&mut self, id: EdgeId) {
        self.note(|chart| format!("accept {}", chart.edge_text(id)));
    }
}
