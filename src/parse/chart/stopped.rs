//! Why the parser gave up on a sentence, and what a grammar writer can do about it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::completer::Completer;
use super::limits::Halt;
use super::stepper::MAX_UNDECIDED;
use super::structures::{StructureId, Structures};
use super::word_set::WordSet;
use super::{MAX_WORDS, Strategy, names};
use crate::base::diagnostic::{Code, Finding, Severity};
use crate::base::interrupt;
use crate::base::wording::{counted, listing};
use crate::compile::analysis::Symbol;
use crate::grammar::model::{FeatureId, Rule, Term, Writer};
use crate::parse::forest::MAX_COUNT_BITS;
use crate::parse::unknown_list;
use crate::parse::words::Lattice;

/// A sentence that the parser did not finish.
#[derive(Clone, Debug)]
pub(crate) struct Stopped(pub Box<Finding>);

fn limit(message: String) -> Finding {
    Finding::other(Severity::Error, Code::Limit.name(), message)
}

impl Stopped {
    pub fn too_long(words: usize) -> Self {
        let finding =
            limit(format!("the sentence has {words} words, and the limit is {MAX_WORDS}"));
        Self(Box::new(finding.help("each line is one sentence")))
    }
}

/// How many features deep a term goes.
fn depth(term: &Term) -> usize {
    match term {
        Term::Type(_) | Term::Variable(..) => 0,
        Term::Structure(_, features) => {
            1 + features.iter().map(|f| depth(&f.value)).max().unwrap_or(0)
        }
        Term::All(terms) => terms.iter().map(depth).max().unwrap_or(0),
        Term::List(members) => members.len(),
    }
}

/// The edges of one symbol.
#[derive(Clone, Copy, Default)]
struct Share {
    edges: usize,
    /// The rule of an active edge with a gap, and how many edges have one.
    gapped: (Option<u32>, usize),
}

pub(super) fn explain<W: WordSet>(
    chart: &mut Completer<W>,
    lattice: &Lattice,
    halt: Halt,
    strategy: Strategy,
) -> Stopped {
    let Completer { grammar, tables, .. } = *chart;
    let rule = |index: u32| tables.rule(&grammar.model, index as usize);
    let max_edges = chart.budget.max_edges;
    Stopped(Box::new(match halt {
        Halt::Edges => full(
            chart,
            format!("the chart has reached the limit of {}", counted(max_edges, "edge")),
        ),
        Halt::Memory => full(
            chart,
            format!("the chart has reached the limit of {} MiB", chart.budget.max_bytes >> 20),
        ),
        Halt::Work => full(
            chart,
            format!("the parser has done all the work that a limit of {max_edges} edges allows"),
        ),
        Halt::Foreseen => full(
            chart,
            format!("the parse would take more than a limit of {max_edges} edges allows"),
        ),
        Halt::Time if interrupt::is_requested() => limit("the parse was interrupted".to_owned()),
        Halt::Time => {
            let seconds = chart.budget.timeout.unwrap_or_default().as_secs_f64();
            blame_categories(
                chart,
                limit(format!("the parse has reached the time limit of {seconds} s")),
            )
        }
        Halt::Count => limit(format!(
            "the number of parses has reached the limit of {MAX_COUNT_BITS} binary digits"
        ))
        .help("look for categories that derive the empty string in very many ways"),
        Halt::Growth(index, structure) => {
            growth(&mut chart.stepper.structures, strategy, rule(index), Some(structure))
        }
        Halt::TooLarge(index) => growth(&mut chart.stepper.structures, strategy, rule(index), None),
        Halt::UnknownList(index, dot) => {
            let message = "a spliced list is not known when its turn comes";
            let finding = Finding::other(Severity::Error, "unknown-list", message)
                .label(rule(index).daughters[usize::from(dot)].at.0, "nothing found so far says how this list goes on")
                .label(rule(index).mother_at.0, "in this rule")
                .help("daughters are sought in the order written: put the one that gives the list first")
                .help("each entry that can be that daughter must give the whole list, such as `<np, pp>` or `<>`");
            unknown_list::mark_words(finding, grammar, lattice, rule(index), dot.into())
        }
        Halt::Undecided(index) => limit(format!(
            "more than {MAX_UNDECIDED} global compactions are undecided for one daughter"
        ))
        .label(rule(index).at.0, "in this rule")
        .help("give the daughter the features that those compactions ask about"),
    }))
}

fn full<W: WordSet>(chart: &Completer<W>, message: String) -> Finding {
    blame_categories(chart, limit(message)).help("the option `max_edges` raises the limit")
}

/// Adds the categories that filled the chart, and what would bound them.
fn blame_categories<W: WordSet>(chart: &Completer<W>, mut finding: Finding) -> Finding {
    let mut shares = FxHashMap::<Symbol, Share>::default();
    for edge in chart.edges.all() {
        let state =
            (!edge.head.is_passive()).then(|| &chart.tables.automaton.states[edge.head.state()]);
        let share = shares
            .entry(state.map_or_else(|| edge.head.symbol(), |state| state.mother))
            .or_default();
        share.edges += 1;
        if !edge.words.is_contiguous() {
            share.gapped = (share.gapped.0.or(state.map(|state| state.rule)), share.gapped.1 + 1);
        }
    }
    let mut shares: Vec<_> = shares
        .into_iter()
        .filter(|(symbol, _)| chart.grammar.backbone.words(*symbol).is_none())
        .collect();
    shares.sort_by_cached_key(|&(symbol, share)| {
        (Reverse(share.edges), names::symbol(chart.grammar, symbol))
    });
    shares.truncate(3);
    let Some(&(symbol, share)) = shares.first() else { return finding };
    let named = shares.iter().map(|&(symbol, share)| {
        format!("`{}` ({})", names::symbol(chart.grammar, symbol), counted(share.edges, "edge"))
    });
    finding = finding.help(format!("it is filled most by {}", listing(&named.collect::<Vec<_>>())));

    let name = names::symbol(chart.grammar, symbol);
    let loose = chart
        .grammar
        .backbone
        .productions(symbol)
        .find(|&rule| !chart.tables.contiguity.production(rule));
    match loose.or(share.gapped.0.map(|rule| rule as usize)).and_then(|rule| chart.grammar.model.rules.get(rule)) {
        Some(rule) if 2 * share.gapped.1 > share.edges => {
            let bound = chart.tables.gaps.map_or("`gaps 1`".to_owned(), |gaps| format!("a lower bound than `gaps {gaps}`"));
            let help = match loose {
                Some(_) => format!("most of those have gaps; {bound}, or compacting the category as `[{name}]`, would bound them"),
                None => "most of those have gaps for now; ordering the daughters with `<`, or compacting them, would bound them".to_owned(),
            };
            finding.label(rule.mother_at.0, "this rule takes its daughters from all over the sentence").help(help)
        }
        _ if chart.tables.has_features => {
            finding.help("edges are shared only if their categories are equal; fewer features on mothers, or a `restrict` line, would bound them")
        }
        _ => finding.help("the sentence is long for so ambiguous a grammar; fewer ways to build those categories would bound them"),
    }
}

fn growth(
    structures: &mut Structures,
    strategy: Strategy,
    rule: &Rule,
    structure: Option<StructureId>,
) -> Finding {
    let model = &structures.grammar.model;
    let mut path = structure.map_or(Vec::new(), |structure| longest_path(structures, structure));
    let declared = model
        .restrictor
        .iter()
        .flatten()
        .filter(|known| path.starts_with(known))
        .map(|known| known.len() + 1);
    let written = model.node_categories().map(depth).max().unwrap_or(0).clamp(1, 16);
    path.truncate(declared.max().unwrap_or(0).max(written));
    if path.is_empty() {
        path.extend(rule.mother.own_features().take(1).map(|feature| feature.id));
    }
    let finding = limit("a rule builds ever larger categories over the same words".to_owned())
        .label(rule.at.0, "this rule can apply to its own result without end");
    let path = Writer::new(&model.vocabulary).path(&path);
    match strategy {
        Strategy::Earley => finding
            .help(format!("if the categories above it set a bound, let prediction keep that: `restrict {path}`"))
            .help("if they do not, change the rule so that it needs a word, or a feature that it uses up"),
        Strategy::HeadCorner => finding.help(format!(
            "bottom-up parsing cannot end here; use the strategy `earley`, with a line such as `restrict {path}`"
        )),
    }
}

/// The longest path in a passive edge's category.
fn longest_path(structures: &mut Structures, structure: StructureId) -> Vec<FeatureId> {
    structures.unifier.clear();
    let root = structures.load_passive(structure);
    let workspace = &structures.unifier.workspace;
    let mut entrances = FxHashMap::default();
    let mut queue = std::collections::VecDeque::from([root]);
    let mut last = root;
    while let Some(node) = queue.pop_front() {
        last = node;
        for &(feature, value) in workspace.features(node) {
            entrances.entry(value).or_insert_with(|| {
                queue.push_back(value);
                (node, feature)
            });
        }
    }
    let back = std::iter::successors(entrances.get(&last), |(node, _)| entrances.get(node));
    let mut path: Vec<_> = back.map(|&(_, feature)| feature).collect();
    path.reverse();
    path
}
