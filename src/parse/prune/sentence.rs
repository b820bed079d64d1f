//! A sentence under a grammar with latent splits: from its words to the passes, and on to a forest.

use std::time::Instant;

use super::passes::{Effort, Halt, Reading, Step};
use super::spans::Spans;
use super::translate::Latent;
use crate::base::diagnostic::{Code, Finding, Severity};
use crate::base::interrupt;
use crate::base::wording::counted;
use crate::grammar::model::Model;
use crate::parse::chart::{DEFAULT_MAX_EDGES, MAX_WORDS, Parse, Settings, Stats, Stopped};
use crate::parse::forest::{Count, Derivation, EdgeId, Packed, Source};
use crate::parse::tables::Id;
use crate::parse::words::{By, Lattice, Made, Placed, WordLink};

/// The memory that goes with the default edge limit.
const DEFAULT_BYTES: u64 = 1400 << 20;

/// What a reading of a word comes from.
#[derive(Clone, Copy)]
enum Origin<'l> {
    Placed(Placed),
    Made(&'l Made),
}

fn effort(settings: Settings) -> Effort {
    let bytes = (DEFAULT_BYTES / DEFAULT_MAX_EDGES).saturating_mul(settings.max_edges);
    Effort {
        most_links: settings.max_edges.min(1 << 30) as usize,
        most_bytes: usize::try_from(bytes.max(DEFAULT_BYTES)).unwrap_or(usize::MAX),
        deadline: settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
        items: 0,
        links: 0,
    }
}

impl Latent {
    /// A forest of one parse, a rejection or a limit. `None` leaves the sentence to the chart.
    pub fn parse(
        &self,
        model: &Model,
        lattice: &Lattice,
        settings: Settings,
        spans: &mut Spans,
    ) -> Option<Parse> {
        if !(1..=MAX_WORDS).contains(&lattice.length) {
            return None;
        }
        let (words, origins) = self.readings(model, lattice);
        if words.iter().any(Vec::is_empty) {
            // Where words were taken together, another division may still give a parse.
            return (words.len() == lattice.length).then(|| Parse::without_chart(Ok(Count::ZERO)));
        }
        let (mut effort, mut forest) = (effort(settings), Packed::default());
        let count = match self.passes.parse(&words, spans, &mut effort) {
            Ok(steps) => {
                self.pack(model, (&steps?, 0), &origins, &mut forest);
                Ok(forest.count(None).ok()?)
            }
            Err(halt) => Err(stopped(halt, &effort, settings)),
        };
        let stats = Stats {
            passive_edges: effort.items as u64,
            attempts: effort.links as u64,
            ..Stats::default()
        };
        Some(Parse { forest, stats, ..Parse::without_chart(count) })
    }

    /// The fragments of a sentence in which each run of words that the rules can use is a whole
    /// parse. `None` leaves it to the chart.
    pub fn fragments(
        &self,
        model: &Model,
        lattice: &Lattice,
        settings: Settings,
    ) -> Option<Derivation> {
        let (words, origins) =
            self.readings(model, Some(lattice).filter(|it| it.length <= MAX_WORDS)?);
        let (mut all, mut offset, bounds) =
            (Derivation::of_fragments(), 0, lattice.longest_matches());
        let (mut effort, mut spans) = (effort(settings), Spans::default());
        for run in words.chunk_by(|a, b| !a.is_empty() && !b.is_empty()) {
            if run[0].is_empty() {
                (bounds[offset]..bounds[offset + 1]).for_each(|word| all.add_bare_word(word));
            } else {
                let steps = self.passes.parse(run, &mut spans, &mut effort).ok()??;
                let mut forest = Packed::default();
                self.pack(model, (&steps, offset), &origins, &mut forest);
                all.add_fragment(forest.ranked(false, None).next()?);
            }
            offset += run.len();
        }
        Some(all)
    }

    /// The readings at each position of the passes. An entry of several words is one position.
    fn readings<'l>(
        &self,
        model: &Model,
        lattice: &'l Lattice,
    ) -> (Vec<Vec<Reading>>, Vec<Vec<Origin<'l>>>) {
        let bounds = lattice.longest_matches();
        let (mut words, mut origins) =
            (vec![Vec::new(); bounds.len() - 1], vec![Vec::new(); bounds.len() - 1]);
        let mut add = |(start, size): (usize, usize), term, weight: f64, origin| {
            let position = bounds.binary_search(&start).ok();
            let Some(position) = position.filter(|it| bounds[it + 1] == start + size) else {
                return;
            };
            for category in self.categories.of_word(term) {
                words[position].push(Reading { category, weight: weight as f32 });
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
                Origin::Placed(placed),
            );
        }
        for made in &lattice.made {
            let weight = |cut: &WordLink| match cut.by {
                Some(By::Pattern(pattern)) => model.patterns[pattern as usize].weight.get(),
                _ => 1.0,
            };
            let weight = made.readings.links[made.root as usize].iter().map(weight).sum();
            add((made.position, 1), &made.class.category, weight, Origin::Made(made));
        }
        (words, origins)
    }

    /// Makes a forest of one derivation, with the edges that the chart would have for it.
    fn pack(
        &self,
        model: &Model,
        (steps, offset): (&[Step], usize),
        origins: &[Vec<Origin<'_>>],
        forest: &mut Packed,
    ) {
        let mut count = 0;
        let mut node = |forest: &mut Packed, (start, size), is_passive: bool| {
            forest.add_node(start, size, 0, is_passive.then_some(count));
            count += 1;
            EdgeId::new(count as usize - 1)
        };
        // Each finished node with its first word and its number of words, the first daughter on top.
        let (mut done, mut grafts) = (Vec::<(EdgeId, usize, usize)>::new(), Vec::new());
        for &step in steps.iter().rev() {
            match step {
                Step::Word { position, reading } => {
                    let origin = origins[offset + position][reading];
                    let (start, size) = match origin {
                        Origin::Made(made) => (made.position, 1),
                        Origin::Placed(placed) => (placed.start, placed.size),
                    };
                    let edge = node(forest, (start, size), true);
                    match origin {
                        Origin::Made(made) => grafts.push((edge, made)),
                        Origin::Placed(Placed { lexeme, start, .. }) => {
                            forest.add_link(edge, Source::Words { lexeme, start }.into());
                        }
                    }
                    done.push((edge, start, size));
                }
                Step::Rule(rule) => {
                    let mut daughters =
                        done.split_off(done.len() - model.rules[rule as usize].daughters.len());
                    if !self.is_swapped[rule as usize] {
                        daughters.reverse();
                    }
                    let mut so_far = (node(forest, (0, 0), false), usize::MAX, 0);
                    for (dot, &(daughter, start, size)) in daughters.iter().enumerate() {
                        let (start, size) = (start.min(so_far.1), size + so_far.2);
                        let edge = node(forest, (start, size), dot + 1 == daughters.len());
                        let step = Source::Step {
                            rule,
                            dot: dot as u8,
                            active: so_far.0,
                            daughter: Some(daughter),
                        };
                        forest.add_link(edge, step.into());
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

fn stopped(halt: Halt, effort: &Effort, settings: Settings) -> Stopped {
    let limit = |message: String| Finding::other(Severity::Error, Code::Limit.name(), message);
    let full = |size: String| {
        limit(format!("the pruned chart has reached the limit of {size}"))
            .help("the option `max_edges` raises the limit")
    };
    Stopped(Box::new(match halt {
        Halt::Links => full(counted(effort.most_links, "edge")),
        Halt::Memory => full(format!("{} MiB", effort.most_bytes >> 20)),
        Halt::Time if interrupt::is_requested() => limit("the parse was interrupted".to_owned()),
        Halt::Time => {
            let seconds = settings.timeout.unwrap_or_default().as_secs_f64();
            limit(format!("the parse has reached the time limit of {seconds} s"))
        }
    }))
}
