//! Why the parser gave up on a sentence, and what a grammar writer can do about it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::completer::Completer;
use super::names;
use super::stepper::MAX_UNDECIDED;
use super::structures::{StructureId, Structures};
use super::word_set::WordSet;
use crate::base::diagnostic::{Finding, Severity};
use crate::base::interrupt;
use crate::base::sort::SortDyn;
use crate::base::wording::{counted, listing};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{FeatureId, Rule, Term, Writer};
use crate::parse::budget::{Budget, Halt, Strategy};
use crate::parse::forest::MAX_COUNT_BITS;
use crate::parse::outcome::{Stopped, limit};
use crate::parse::tables::Tables;
use crate::parse::unknown_list;
use crate::parse::words::Lattice;

/// How many features deep a term goes.
fn depth(term: &Term) -> usize {
    match term {
        Term::Type(_) | Term::Variable(..) => 0,
        Term::Structure(_, features) => {
            1 + features.iter().map(|f| depth(&f.value)).max().unwrap_or(0)
        }
        Term::All(terms) | Term::Append(terms) => terms.iter().map(depth).max().unwrap_or(0),
        Term::List(members) => members.len(),
    }
}

/// For each symbol, the number of a chart's edges and how many of them have a gap.
#[derive(Default)]
pub(super) struct Census(FxHashMap<Symbol, (usize, usize)>);

impl Census {
    pub fn add(&mut self, symbol: Symbol, has_gap: bool) {
        let (edges, gapped) = self.0.entry(symbol).or_default();
        (*edges, *gapped) = (*edges + 1, *gapped + usize::from(has_gap));
    }
}

/// Says which limit `what` has reached. It knows nothing of the grammar.
pub(crate) fn message_at_limit(what: &str, budget: &Budget, halt: Halt) -> Finding {
    let edges = budget.max_edges;
    limit(match halt {
        Halt::Edges => format!("{what} has reached the limit of {}", counted(edges, "edge")),
        Halt::Memory => format!("{what} has reached the limit of {} MiB", budget.max_bytes >> 20),
        Halt::Work => {
            format!("the parser has done all the work that a limit of {edges} edges allows")
        }
        Halt::Time if interrupt::is_requested() => "the parse was interrupted".to_owned(),
        Halt::Time => {
            let seconds = budget.timeout.unwrap_or_default().as_secs_f64();
            format!("the parse has reached the time limit of {seconds} s")
        }
        Halt::Count => {
            format!("the number of parses has reached the limit of {MAX_COUNT_BITS} binary digits")
        }
        _ => format!("the parse would take more than a limit of {edges} edges allows"),
    })
}

/// Says which limit a chart has reached, what has filled it, and what would bound that.
pub(super) fn at_limit(
    grammar: &Analysed,
    tables: &Tables,
    budget: &Budget,
    halt: Halt,
    census: Census,
) -> Stopped {
    let finding = message_at_limit("the chart", budget, halt);
    Stopped(Box::new(match halt {
        Halt::Time if interrupt::is_requested() => finding,
        Halt::Time => blame_categories(grammar, tables, census, finding),
        Halt::Count => {
            finding.help("look for categories that derive the empty string in very many ways")
        }
        _ => blame_categories(grammar, tables, census, finding)
            .help("the option `max_edges` raises the limit"),
    }))
}

/// Says why prediction has stopped.
pub(super) fn explain<W: WordSet>(
    chart: &mut Completer<W>,
    lattice: &Lattice,
    halt: Halt,
    strategy: Strategy,
) -> Stopped {
    let Completer { grammar, tables, .. } = *chart;
    let rule = |index: u32| tables.rule(&grammar.model, index as usize);
    Stopped(Box::new(match halt {
        Halt::Growth { rule: index, structure } => growth(
            &mut chart.stepper.structures,
            strategy,
            rule(index),
            Some(StructureId(structure)),
        ),
        Halt::TooLarge(index) => growth(&mut chart.stepper.structures, strategy, rule(index), None),
        Halt::UnknownList(index, dot) => {
            let message = "a spliced list is not known once the other daughters are found";
            let finding = Finding::other(Severity::Error, "unknown-list", message)
                .label(rule(index).daughters[usize::from(dot)].at.0, "no daughter says how this list goes on")
                .label(rule(index).mother_at.0, "in this rule")
                .help("each entry that can be the daughter with this list must give the whole list, such as `<np, pp>` or `<>`");
            unknown_list::mark_words(finding, grammar, lattice, rule(index), dot.into())
        }
        Halt::Cuts(index) => limit(
            "the appends of one rule can cut their lists in too many ways".to_owned(),
        )
        .label(rule(index).at.0, "in this rule, or in its daughters")
        .help(
            "each way is a parse; say more about the parts, or join fewer lists of unknown length",
        ),
        Halt::Undecided(index) => limit(format!(
            "more than {MAX_UNDECIDED} global compactions or `second` constraints are undecided for one daughter"
        ))
        .label(rule(index).at.0, "in this rule")
        .help("give the daughter the features that their descriptions ask about"),
        _ => {
            let mut census = Census::default();
            chart
                .edges
                .all()
                .iter()
                .for_each(|it| census.add(it.head.mother(tables), !it.words.is_contiguous()));
            return at_limit(grammar, tables, &chart.budget, halt, census);
        }
    }))
}

/// Adds the categories that filled the chart, and what would bound them.
fn blame_categories(
    grammar: &Analysed,
    tables: &Tables,
    census: Census,
    finding: Finding,
) -> Finding {
    let categories =
        census.0.into_iter().filter(|(symbol, _)| grammar.backbone.words(*symbol).is_none());
    let mut shares: Vec<_> =
        categories.map(|(it, edges)| (it, names::symbol(grammar, it), edges)).collect();
    shares.sort_dyn_by(|a, b| (b.2.0, &a.1).cmp(&(a.2.0, &b.1)));
    shares.truncate(3);
    let Some(&(symbol, ref name, (edges, gapped))) = shares.first() else { return finding };
    let named = shares
        .iter()
        .map(|(_, name, (edges, _))| format!("`{name}` ({})", counted(*edges, "edge")));
    let finding =
        finding.help(format!("it is filled most by {}", listing(&named.collect::<Vec<_>>())));

    // If no phrase of the symbol has a gap, the gaps are those of its rule with the freest order.
    let rules =
        grammar.backbone.productions(symbol).filter(|&rule| rule < grammar.model.rules.len());
    let loose = rules.clone().find(|&rule| !tables.contiguity.production(rule));
    let free = rules.filter(|&rule| !grammar.backbone.is_phrase_structure(rule));
    let repeats = |rule: usize| {
        grammar.model.rules[rule].daughters.iter().filter(|it| it.may_repeat()).count()
    };
    let freest =
        free.min_by_key(|&rule| Reverse((repeats(rule), grammar.backbone.daughters(rule).len())));
    match loose.or(freest) {
        Some(rule) if 2 * gapped > edges => {
            let bound = tables.gaps.map_or("`gaps 1`".to_owned(), |gaps| format!("a lower bound than `gaps {gaps}`"));
            let help = match loose {
                Some(_) => format!("most of those have gaps; {bound}, or compacting the category as `[{name}]`, would bound them"),
                None => "most of those have gaps for now; ordering the daughters with `<`, or compacting them, would bound them".to_owned(),
            };
            let mother = grammar.model.rules[rule].mother_at.0;
            finding.label(mother, "this rule takes its daughters from all over the sentence").help(help)
        }
        _ if tables.has_features => {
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
