//! `check --stats`: a grammar's size, and which categories can have unboundedly many gaps.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::diagnostic::{Finding, Severity};
use crate::base::source::Location;
use crate::base::wording::{counted, listed, listing};
use crate::compile::analysis::{Analysed, GapBound, Growth, gap_bounds, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Model, Writer};

/// A note on the whole grammar, and one for each rule that lets gaps grow.
pub(crate) fn stats(lowered: &Lowered) -> Vec<Finding> {
    let Analysed { model, backbone, .. } = &lowered.analysed;
    let (bounds, writer) = (gap_bounds(&lowered.analysed), Writer::new(&model.vocabulary));
    let mothers: BTreeSet<_> = model.rules.iter().map(|rule| top_type(&rule.mother)).collect();
    let (mut bounded, mut unbounded) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeMap::new());
    for &ty in &mothers {
        let names = match bounds[backbone.symbol_of_type(ty).index()] {
            GapBound::AtMost(gaps) => bounded.entry(gaps).or_default(),
            GapBound::Unbounded(growth) => {
                &mut unbounded.entry(growth.rule()).or_insert((growth, BTreeSet::new())).1
            }
        };
        names.insert(writer.type_name(ty));
    }

    let growing: BTreeSet<_> = unbounded.values().flat_map(|cause| &cause.1).collect();
    let verdict = match (model.gaps, growing.len()) {
        (Some(gaps), _) => format!("no node has more than {}", counted(gaps.most, "gap")),
        (None, 0) => "the gaps of every category are bounded".to_owned(),
        (None, count) => format!(
            "{count} of {} phrasal categories can have unboundedly many gaps",
            mothers.len()
        ),
    };
    let mut summary =
        Finding::other(Severity::Note, "stats", format!("{}; {verdict}", size(model)));
    summary = match model.gaps {
        Some(gaps) => summary.label(gaps.at.0, "this bounds the gaps of every category"),
        None => summary.label(start_line(lowered), "the grammar starts here"),
    };
    for (&gaps, names) in &bounded {
        let most = model.gaps.map_or(gaps, |bound| gaps.min(bound.most.into()));
        let how = if most == 0 {
            "no gap".to_owned()
        } else {
            format!("at most {}", counted(most, "gap"))
        };
        summary = summary.help(format!("{how}: {}", listed(names.iter())));
    }
    if model.gaps.is_some() {
        let only = (!growing.is_empty())
            .then(|| format!("bounded only by `gaps`: {}", listed(growing.iter())));
        summary.help.extend(only);
        return vec![summary];
    }
    let causes = unbounded.values().map(|(growth, names)| cause(*growth, names, model));
    std::iter::once(summary).chain(causes).collect()
}

fn start_line(lowered: &Lowered) -> Location {
    let mut at = lowered.analysed.model.start.at.0;
    at.span.end =
        at.span.start + lowered.sources.text(at).lines().next().map_or(0, str::len) as u32;
    at
}

fn size(model: &Model) -> String {
    let entries = if model.entries.len() == 1 { "entry" } else { "entries" };
    let (rules, words) =
        (counted(model.rules.len(), "rule"), counted(model.vocabulary.word_count(), "word"));
    let size = format!("{rules}, {} lexical {entries}, {words}", model.entries.len());
    let more = [(model.word_rules.len(), "word rule"), (model.patterns.len(), "pattern")];
    let more = more.into_iter().filter(|own| own.0 > 0);
    more.fold(size, |all, (count, noun)| format!("{all}, {}", counted(count, noun)))
}

fn cause(growth: Growth, names: &BTreeSet<String>, model: &Model) -> Finding {
    let rule = &model.rules[growth.rule()];
    let mother = Writer::new(&model.vocabulary).type_name(top_type(&rule.mother));
    let (at, label, local) = match growth {
        Growth::Recursion { .. } => (
            rule.at.0,
            "each pass through this recursive rule can add a gap",
            "compact the daughter that recurs, or tie the daughters together with `<<`".to_owned(),
        ),
        Growth::Copies { daughter, .. } => (
            rule.daughters[daughter].at.0,
            "each further copy or member can add a gap",
            "compact them all as one, with a domain of just this daughter's token".to_owned(),
        ),
    };
    // The list is not cut short. Each category is listed under one cause only, so all lists
    // together are no longer than the grammar.
    let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    Finding::other(Severity::Note, "unbounded-gaps", format!("unboundedly many gaps in {}", listing(&names)))
        .label(at, label)
        .help(format!("to bound them here, compact the mother, as in `[{mother}] -> ...`; or {local}"))
        .help("to bound them everywhere, add a line such as `gaps 2`")
        .help("without a bound, parsing time can grow exponentially with the sentence (Daniels 2005, section 7.1.3)")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::diagnostic::testing::assert_findings;
    use crate::compile::lower::lower_text;

    /// The bound of the first rule's mother, or `None`.
    fn bound(rules: &str) -> Option<u64> {
        let text = format!(
            "start(top)\n{rules}\ntop -> p, b\np -> \"p\"\na -> \"a\"\nb -> \"b\"\ne -> \"\" | \"e\""
        );
        let analysed = lower_text("grammar.gidlp", &text).analysed;
        match gap_bounds(&analysed)[analysed.backbone.mother(0).index()] {
            GapBound::AtMost(gaps) => Some(gaps),
            GapBound::Unbounded(_) => None,
        }
    }

    #[test]
    fn gaps_grow_only_through_open_recursion_and_copies() {
        for (rules, expected) in [
            ("p -> a, a, b", Some(2)),
            ("p -> a, a, b; <{1, 3}, h>", Some(1)),
            ("p -> q, q\nq -> a, b", Some(3)),
            ("p -> a, e, b; 1 << 2, 2 << 3", Some(0)),
            ("p -> a, e, b; 1 ~ 2, 2 ~ 3", Some(2)),
            ("p -> p, a", None),
            ("p -> p, a; 1 < 2", None),
            ("p -> p, a; 1 << 2", Some(0)),
            ("p -> [p], a", Some(1)),
            ("[p] -> p, a", Some(0)),
            ("p -> p, a\n<p, []>", Some(0)),
            ("p -> p, p; 1 << 2", Some(0)),
            ("p -> p, p; 1 << 2\np -> a, b", None),
            ("p -> q\nq -> q, a\nq -> a", None),
            ("p -> [a]*", None),
            ("p -> a*, b; <{1}, h>", Some(1)),
            ("p -> p, a; wrap(1.left, 1.head, 1.right 2)", Some(2)),
        ] {
            assert_eq!(bound(rules), expected, "{rules}");
        }
    }

    #[test]
    fn the_report_names_the_categories_and_the_repairs() {
        let rules = "start(s)\ns -> np, cl\ncl -> vp, x\nvp -> vp, adv\nvp -> v, np\n[np] -> det, n\nx -> adv, adv\n\
                     v -> \"v\"\nadv -> \"adv\"\ndet -> \"the\"\nn -> \"dog\"\n";
        for (name, more) in [("unbounded", ""), ("bounded", "gaps 2\n")] {
            let lowered = lower_text("grammar.gidlp", &format!("{rules}{more}"));
            assert_findings("stats", name, &lowered.sources, &stats(&lowered));
        }
    }
}
