//! Where a change applies, in the terms of the new grammar's source.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::outline::{DomainText, StatementClass, StatementText, outlines};
use crate::base::diagnostic::LineIndex;
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Sources};
use crate::base::wording::{brief, counted, listing};
use crate::grammar::model::{Model, Writer};

/// At most this many rules are listed for one category of domain, so that a change stays on one
/// screen.
const MOST_RULES: usize = 12;

/// Where a change applies. A rule is identified by its text before the clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ChangePlace<'t> {
    Root,
    /// The domains of the global compaction with this description.
    Compaction(&'t str),
    Domain {
        category: Option<&'t str>,
        members: &'t str,
        rule: &'t str,
    },
    Rule(&'t str),
}

impl<'t> ChangePlace<'t> {
    pub fn of(outline: &StatementText<'t>, domain: &DomainText<'t>) -> Self {
        match outline.kind {
            StatementClass::Start => Self::Root,
            StatementClass::Compaction => Self::Compaction(outline.head),
            _ => Self::Domain {
                category: domain.category,
                members: domain.members,
                rule: outline.head,
            },
        }
    }
}

pub(super) struct PlaceNamer<'g> {
    sources: &'g Sources,
    lines: LineIndex<'g>,
    /// Where the rule with each head is written, unless several have that head.
    rules: FxHashMap<String, Option<Location>>,
}

impl<'g> PlaceNamer<'g> {
    pub fn new(model: &Model, sources: &'g Sources) -> Self {
        let (writer, mut rules) = (Writer::new(&model.vocabulary), FxHashMap::default());
        for rule in &model.rules {
            let text = writer.rule(rule);
            for outline in outlines(&text) {
                let known = rules.entry(outline.head.to_owned());
                known.and_modify(|at| *at = None).or_insert(Some(rule.at.0));
            }
        }
        Self { sources, lines: LineIndex::new(sources), rules }
    }

    /// The name of the rule's file, without its folder, and its line.
    fn line(&self, head: &str) -> Option<(String, usize)> {
        let at = (*self.rules.get(head)?)?;
        let name = Path::new(&self.sources.file(at.file).name).file_name()?;
        Some((name.to_string_lossy().into_owned(), self.lines.start(at).0))
    }

    /// A rule with its place, such as "`s -> a_1` (g.gidlp:3)".
    pub fn rule(&self, head: &str) -> String {
        let line = self.line(head).map(|(file, line)| format!(" ({file}:{line})"));
        format!("`{head}`{}", line.unwrap_or_default())
    }

    /// The places of several rules, such as "g.gidlp:3, 7; h.gidlp:2".
    fn rules(&self, heads: &[&str]) -> String {
        let (mut files, mut parts) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for head in heads.iter().take(MOST_RULES) {
            match self.line(head) {
                Some((file, line)) => files.entry(file).or_default().push(line),
                None => parts.push(format!("`{}`", brief(head))),
            }
        }
        for (file, mut lines) in files {
            lines.sort_dyn();
            lines.dedup();
            let lines: Vec<_> = lines.iter().map(usize::to_string).collect();
            parts.push(format!("{file}:{}", lines.join(", ")));
        }
        parts.extend(
            (heads.len() > MOST_RULES).then(|| format!("{} more", heads.len() - MOST_RULES)),
        );
        parts.join("; ")
    }

    /// One line for one place; for several, a line that counts them and then one for each kind.
    pub fn name(&self, places: &[ChangePlace<'_>]) -> String {
        match places {
            [ChangePlace::Rule(rule)] => return self.rule(rule),
            [ChangePlace::Domain { members, rule, .. }] => {
                return format!("the domain {members} of {}", self.rule(rule));
            }
            _ => {}
        }
        let (mut kinds, mut domains, mut rules) =
            (Vec::new(), BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for place in places {
            match *place {
                ChangePlace::Root => kinds.push("the root domain".to_owned()),
                ChangePlace::Compaction(description) => kinds.push(format!("each `{description}`")),
                ChangePlace::Domain { category, members, rule } => {
                    let own = || if members == "{0}" { rule } else { "" };
                    let name = category.unwrap_or_else(own).split(['[', ' ']).next();
                    domains.entry(name.unwrap_or_default()).or_default().push(rule);
                }
                ChangePlace::Rule(rule) => rules.push(rule),
            }
        }
        let count = domains.values().map(Vec::len).sum::<usize>();
        kinds.extend((count > 0).then(|| counted(count, "domain") + " of rules"));
        kinds.extend((!rules.is_empty()).then(|| counted(rules.len(), "rule")));
        let mut text = listing(&kinds);
        for (name, heads) in domains {
            let name = if name.is_empty() { "others" } else { name };
            text += &format!("\n{name}: {}", self.rules(&heads));
        }
        if !rules.is_empty() {
            text += &format!("\n{}", self.rules(&rules));
        }
        text
    }
}
