//! The rules and entries that no parse used.

use std::fmt::Write;

use fixedbitset::FixedBitSet;

use crate::Grammar;
use crate::base::diagnostic::LineIndex;
use crate::base::printable::printable;
use crate::grammar::model::Writer;

/// What the parses of one suite have used so far.
#[derive(Default)]
pub(super) struct Coverage {
    rules: FixedBitSet,
    entries: FixedBitSet,
}

impl Coverage {
    pub fn add(&mut self, (rules, entries): (Vec<usize>, Vec<usize>)) {
        self.rules.extend(rules);
        self.entries.extend(entries);
    }

    /// The totals, then a line for each unused rule and entry, in the order of the source.
    pub fn report(&self, grammar: &Grammar) -> String {
        let model = &grammar.analysed().model;
        let (writer, lines) = (Writer::new(&model.vocabulary), LineIndex::new(grammar.sources()));
        let rules = model.rules.iter().enumerate().filter(|(n, _)| !self.rules.contains(*n));
        let rules = rules.map(|(_, rule)| (rule.at.0, "rule", writer.rule(rule)));
        let entries = model.entries.iter().enumerate().filter(|(n, _)| !self.entries.contains(*n));
        let entries = entries.map(|(_, entry)| (entry.at.0, "entry", writer.entry(entry)));
        let mut unused: Vec<_> = rules.chain(entries).collect();
        unused.sort();

        let mut text = format!(
            "  coverage: {} of {} rules, {} of {} entries\n",
            self.rules.count_ones(..),
            model.rules.len(),
            self.entries.count_ones(..),
            model.entries.len(),
        );
        for (at, kind, statement) in unused {
            let (file, line) = (&grammar.sources().file(at.file).name, lines.start(at).0);
            _ = writeln!(
                text,
                "  {}",
                printable(&format!("{file}:{line}: unused {kind}: {statement}"))
            );
        }
        text
    }
}
