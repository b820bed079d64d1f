//! The rules and entries that no parse used.

use fixedbitset::FixedBitSet;

use crate::base::diagnostic::LineIndex;
use crate::base::source::{Location, Sources};
use crate::grammar::model::{Model, Writer};

/// What the parses of one suite have used so far.
#[derive(Default)]
pub(crate) struct Used {
    rules: FixedBitSet,
    entries: FixedBitSet,
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub rules: Tally,
    pub entries: Option<Tally>,
}

/// The statements of one kind.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub all: usize,
    /// Each with its file and line, in the order of the source.
    pub unused: Vec<(String, String)>,
}

impl Report {
    /// Each tally, with the singular and the plural of what it counts.
    pub fn kinds(&self) -> impl Iterator<Item = ([&'static str; 2], &Tally)> {
        let entries = self.entries.iter().map(|tally| (["entry", "entries"], tally));
        std::iter::once((["rule", "rules"], &self.rules)).chain(entries)
    }
}

impl Used {
    pub fn add(&mut self, (rules, entries): (Vec<usize>, Vec<usize>)) {
        self.rules.extend(rules);
        self.entries.extend(entries);
    }

    pub fn report(&self, model: &Model, sources: &Sources) -> Report {
        let (writer, lines) = (Writer::new(&model.vocabulary), LineIndex::new(sources));
        let tally = |all, mut unused: Vec<(Location, String)>| {
            unused.sort();
            let place =
                |at: Location| format!("{}:{}", sources.file(at.file).name, lines.start(at).0);
            Tally { all, unused: unused.into_iter().map(|(at, text)| (place(at), text)).collect() }
        };
        let rules = unused(&model.rules, &self.rules).map(|rule| (rule.at.0, writer.rule(rule)));
        let entries = unused(&model.entries, &self.entries).map(|it| (it.at.0, writer.entry(it)));
        Report {
            rules: tally(model.rules.len(), rules.collect()),
            entries: Some(tally(model.entries.len(), entries.collect())),
        }
    }
}

fn unused<'m, T>(all: &'m [T], used: &'m FixedBitSet) -> impl Iterator<Item = &'m T> {
    all.iter().enumerate().filter(|(index, _)| !used.contains(*index)).map(|pair| pair.1)
}
