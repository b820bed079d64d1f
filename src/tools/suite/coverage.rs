//! The rules and entries that no parse used.

use fixedbitset::FixedBitSet;

use crate::base::diagnostic::LineIndex;
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Sources};
use crate::grammar::model::{Model, Writer};
use crate::parse::forest::Used;

#[derive(Clone, Debug)]
pub(crate) struct CoverageReport {
    pub rules: UsageCount,
    pub word_rules: Option<UsageCount>,
    pub entries: Option<UsageCount>,
    pub patterns: Option<UsageCount>,
}

/// The statements of one kind.
#[derive(Clone, Debug)]
pub(crate) struct UsageCount {
    pub all: usize,
    /// Each with its file and line, in the order of the source.
    pub unused: Vec<(String, String)>,
}

impl CoverageReport {
    /// Each tally, with the singular and the plural of what it counts.
    pub fn kinds(&self) -> impl Iterator<Item = ([&'static str; 2], &UsageCount)> {
        let kinds = [
            (["rule", "rules"], Some(&self.rules)),
            (["word rule", "word rules"], self.word_rules.as_ref()),
            (["entry", "entries"], self.entries.as_ref()),
            (["pattern", "patterns"], self.patterns.as_ref()),
        ];
        kinds.into_iter().filter_map(|(names, tally)| Some((names, tally?)))
    }
}

impl Used {
    pub fn report(&self, model: &Model, sources: &Sources) -> CoverageReport {
        let (writer, lines) = (Writer::new(&model.vocabulary), LineIndex::new(sources));
        let tally = |all, mut unused: Vec<(Location, String)>| {
            unused.sort_dyn();
            let place =
                |at: Location| format!("{}:{}", sources.file(at.file).name, lines.start(at).0);
            UsageCount {
                all,
                unused: unused.into_iter().map(|(at, text)| (place(at), text)).collect(),
            }
        };
        let rules = unused(&model.rules, &self.rules).map(|rule| (rule.at.0, writer.rule(rule)));
        let entries = unused(&model.entries, &self.entries).map(|it| (it.at.0, writer.entry(it)));
        let word_rules =
            unused(&model.word_rules, &self.word_rules).map(|it| (it.at.0, writer.word_rule(it)));
        let patterns =
            unused(&model.patterns, &self.patterns).map(|it| (it.at.0, writer.pattern_entry(it)));
        let if_any = |tally: UsageCount| (tally.all > 0).then_some(tally);
        CoverageReport {
            word_rules: if_any(tally(model.word_rules.len(), word_rules.collect())),
            patterns: if_any(tally(model.patterns.len(), patterns.collect())),
            rules: tally(model.rules.len(), rules.collect()),
            entries: Some(tally(model.entries.len(), entries.collect())),
        }
    }
}

fn unused<'m, T>(all: &'m [T], used: &'m FixedBitSet) -> impl Iterator<Item = &'m T> {
    all.iter().enumerate().filter(|(index, _)| !used.contains(*index)).map(|pair| pair.1)
}
