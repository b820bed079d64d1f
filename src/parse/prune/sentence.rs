//! Parses a sentence under a grammar with latent splits. It turns the words into the input of the
//! passes, and their result into an ordinary forest.

use super::decode::DecodedNode;
use super::spans::Spans;
use super::translate::Latent;
use super::weigh::WordCategory;
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::features::Types;
use crate::grammar::model::Model;
use crate::parse::budget::{Budget, ChartSize, Halt, MAX_WORDS, Settings};
use crate::parse::chart::message_at_limit;
use crate::parse::forest::{Derivation, EdgeId, LinkSource, NodeKind, Outline, Packed};
use crate::parse::outcome::{Method, Parse, Stopped};
use crate::parse::words::{By, Lattice, Made, Placed, WordLink};

/// What a reading of a word comes from.
#[derive(Clone, Copy)]
enum CategorySource<'l> {
    Placed(Placed),
    Made(&'l Made),
}

impl Latent {
    /// Gives a forest of one parse, a rejection or a limit. `None` means that the chart has to
    /// parse the sentence instead.
    pub fn parse(
        &self,
        grammar: &Analysed,
        lattice: &Lattice,
        settings: Settings,
        spans: &mut Spans,
    ) -> Option<Parse> {
        if !(1..=MAX_WORDS).contains(&lattice.length) {
            return None;
        }
        let (words, origins) = self.readings(grammar, lattice);
        if words.iter().any(Vec::is_empty) {
            // If some words were read as one entry, another division of the sentence may still give
            // a parse.
            return (words.len() == lattice.length).then(Parse::rejected);
        }
        let (mut budget, mut stats, mut forest) =
            (Budget::new(&settings), ChartSize::default(), Packed::default());
        let count = match self.passes.parse(&words, spans, &mut budget, &mut stats) {
            Ok(steps) => {
                self.pack(&grammar.model, (&steps?, 0), &origins, &mut forest);
                forest.count(&budget)
            }
            Err(halt) => Err(halt),
        };
        let count = count.map_err(|halt| stopped(halt, &budget));
        Some(Parse { forest, stats, method: Method::CoarseToFine, ..Parse::without_chart(count) })
    }

    /// The fragments of a rejected sentence, for the case that each run between unusable words
    /// parses as a whole. `None` means that the chart has to find them instead.
    pub fn fragments(
        &self,
        grammar: &Analysed,
        lattice: &Lattice,
        settings: Settings,
    ) -> Option<Derivation> {
        let (words, origins) =
            self.readings(grammar, Some(lattice).filter(|it| it.length <= MAX_WORDS)?);
        let (mut all, mut offset, bounds) =
            (Derivation::of_fragments(), 0, lattice.longest_matches());
        let (mut budget, mut spans) = (Budget::new(&settings), Spans::default());
        for run in words.chunk_by(|a, b| !a.is_empty() && !b.is_empty()) {
            if run[0].is_empty() {
                (bounds[offset]..bounds[offset + 1]).for_each(|word| all.add_bare_word(word));
            } else {
                let steps = self
                    .passes
                    .parse(run, &mut spans, &mut budget, &mut ChartSize::default())
                    .ok()??;
                let mut forest = Packed::default();
                self.pack(&grammar.model, (&steps, offset), &origins, &mut forest);
                all.add_fragment(forest.ranked(false, None).next()?);
            }
            offset += run.len();
        }
        Some(all)
    }

    /// The readings at each position of the passes. An entry of several words is one position.
    fn readings<'l>(
        &self,
        grammar: &Analysed,
        lattice: &'l Lattice,
    ) -> (Vec<Vec<WordCategory>>, Vec<Vec<CategorySource<'l>>>) {
        let (model, types, bounds) =
            (&grammar.model, Types::new(&grammar.signature), lattice.longest_matches());
        let (mut words, mut origins) =
            (vec![Vec::new(); bounds.len() - 1], vec![Vec::new(); bounds.len() - 1]);
        let mut add = |(start, size): (usize, usize), term, weight: f64, origin| {
            let position = bounds.binary_search(&start).ok();
            let Some(position) = position.filter(|it| bounds[it + 1] == start + size) else {
                return;
            };
            for category in self.categories.of_word(term, &types) {
                words[position].push(WordCategory { category, weight: weight as f32 });
                origins[position].push(origin);
            }
        };
        for &placed in &lattice.lexemes {
            let Some(entry) = placed.lexeme.entry().map(|entry| &model.entries[entry as usize])
            else {
                continue;
            };
            add(
                (placed.start, placed.size),
                &entry.category,
                entry.weight.get(),
                CategorySource::Placed(placed),
            );
        }
        for made in &lattice.made {
            let weight = |link: &WordLink| match link.by {
                Some(By::Pattern(pattern)) => model.patterns[pattern as usize].weight.get(),
                _ => 1.0,
            };
            let weight = made.readings.links[made.root as usize].iter().map(weight).sum();
            add(
                (made.position, made.size),
                &made.class.category,
                weight,
                CategorySource::Made(made),
            );
        }
        (words, origins)
    }

    /// Makes a forest of one derivation, with the edges that the chart would have for it.
    fn pack(
        &self,
        model: &Model,
        (steps, offset): (&[DecodedNode], usize),
        origins: &[Vec<CategorySource<'_>>],
        forest: &mut Packed,
    ) {
        let node = |forest: &mut Packed, (start, size), is_passive: bool| {
            let passive = NodeKind::Passive(Symbol::ANY, forest.stored_count() as u32);
            forest.add_node(Outline::span(
                start,
                size,
                if is_passive { passive } else { NodeKind::Active },
            ))
        };
        // A stack of the finished nodes, each with its first word and its number of words. The
        // first daughter is on top.
        let (mut done, mut grafts) = (Vec::<(EdgeId, usize, usize)>::new(), Vec::new());
        for &step in steps.iter().rev() {
            match step {
                DecodedNode::Word { position, reading } => {
                    let origin = origins[offset + position][reading];
                    let (start, size) = match origin {
                        CategorySource::Made(made) => (made.position, made.size),
                        CategorySource::Placed(placed) => (placed.start, placed.size),
                    };
                    let edge = node(forest, (start, size), true);
                    match origin {
                        CategorySource::Made(made) => grafts.push((edge, made)),
                        CategorySource::Placed(Placed { lexeme, start, .. }) => {
                            forest.add_link(edge, LinkSource::Words { lexeme, start });
                        }
                    }
                    done.push((edge, start, size));
                }
                DecodedNode::Rule(rule) => {
                    let mut daughters =
                        done.split_off(done.len() - model.rules[rule as usize].daughters.len());
                    if !self.is_swapped[rule as usize] {
                        daughters.reverse();
                    }
                    let mut so_far = (node(forest, (0, 0), false), usize::MAX, 0);
                    for (dot, &(daughter, start, size)) in daughters.iter().enumerate() {
                        let (start, size) = (start.min(so_far.1), size + so_far.2);
                        let edge = node(forest, (start, size), dot + 1 == daughters.len());
                        let step = LinkSource::Step {
                            rule,
                            dot: dot as u8,
                            active: so_far.0,
                            daughter: Some(daughter),
                        };
                        forest.add_link(edge, step);
                        so_far = (edge, start, size);
                    }
                    done.push(so_far);
                }
            }
        }
        grafts.into_iter().for_each(|(edge, made)| forest.graft(edge, made));
        forest.roots.extend(done.iter().map(|root| root.0));
    }
}

fn stopped(halt: Halt, budget: &Budget) -> Stopped {
    let finding = message_at_limit("the pruned chart", budget, halt);
    Stopped(Box::new(match halt {
        Halt::Time => finding,
        _ => finding.help("the option `max_edges` raises the limit"),
    }))
}
