//! How many gaps each category can have (thesis 7.1.3).
//!
//! Parsing is polynomial if that number is bounded (Suhre), and NP-complete in general. These are
//! upper bounds: features and constraints between descriptions are ignored, and they may allow
//! fewer gaps.

use petgraph::unionfind::UnionFind;

use super::{Analysed, Components, Contiguity, Symbol, Yield, bits};
use crate::grammar::model::{Members, Relation, Rule};

/// What lets the gaps of a category grow with the sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Growth {
    /// Each pass through this recursive rule can add a gap.
    Recursion { rule: usize },
    /// Each further copy of this repeated daughter can add a gap.
    Copies { rule: usize, daughter: usize },
}

impl Growth {
    pub fn rule(self) -> usize {
        let (Self::Recursion { rule } | Self::Copies { rule, .. }) = self;
        rule
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapBound {
    AtMost(u64),
    /// There is no bound. This is one of the causes, which may be a rule of a category further
    /// down.
    Unbounded(Growth),
}

/// How the gaps of a production's mother come about.
#[derive(Debug, Default)]
struct ProductionGaps {
    /// The gaps that can stand between its daughters.
    own: u64,
    /// The daughters whose gaps can be the mother's too.
    open: Vec<Symbol>,
    /// A repeated daughter that is not compacted as a whole.
    copies: Option<usize>,
}

fn shape(rule: &Rule, production: usize, analysed: &Analysed) -> ProductionGaps {
    if let Some(wrap) = &rule.wrap {
        let parts = wrap.parts.iter().filter(|pieces| !pieces.is_empty()).count();
        return ProductionGaps { own: parts.saturating_sub(1) as u64, ..ProductionGaps::default() };
    }
    let daughters = analysed.backbone.daughters(production);
    let words = |index: usize| {
        let (symbol, repeat) = daughters[index];
        analysed.yields.daughter(symbol, repeat).unwrap_or(Yield::EMPTY)
    };
    let (mut joined, mut compacted) = (UnionFind::<usize>::new(daughters.len()), 0);
    for domain in &rule.domains {
        if let Members::Daughters(set) = domain.members {
            compacted |= set;
            bits(set).for_each(|index| _ = joined.union(index, set.ilog2() as usize));
        }
    }
    let mut links = vec![(0, 0); daughters.len()];
    let ties = rule.constraints.iter().filter(|c| c.relation != Relation::Precedes);
    let ties =
        ties.filter_map(|c| c.tokens().map(|(a, b)| (usize::from(a), usize::from(b), c.relation)));
    for (left, right, relation) in ties.clone() {
        let weight = if relation == Relation::Immediately { 1 } else { 2 };
        links[left].1 += weight;
        links[right].0 += weight;
    }
    // A chain of `<<` normally keeps its daughters together. A daughter that may be empty passes
    // that on only if it has at most one `<<` on each side.
    let holds = |index: usize| words(index).least > 0 || links[index].0 <= 1 && links[index].1 <= 1;
    for (left, right, _) in ties.filter(|&(left, right, _)| holds(left) && holds(right)) {
        joined.union(left, right);
    }
    let filled = (0..daughters.len()).filter(|&index| words(index).most > 0);
    let pieces = filled.clone().fold(0_u64, |set, index| set | 1 << joined.find(index));
    let loose = filled.filter(|index| compacted >> index & 1 == 0);
    let is_open = |&index: &usize| !rule.daughters[index].compact_copies;
    ProductionGaps {
        own: u64::from(pieces.count_ones().saturating_sub(1)),
        open: loose.clone().filter(is_open).map(|index| daughters[index].0).collect(),
        copies: loose.into_iter().find(|&index| rule.daughters[index].may_repeat()),
    }
}

/// The bound of each symbol, as if the grammar had no `gaps` statement.
pub(crate) fn gap_bounds(analysed: &Analysed) -> Vec<GapBound> {
    let Analysed { model, signature, backbone, yields } = analysed;
    let contiguity = Contiguity::new(model, signature, backbone, None);
    let shapes: Vec<_> = (0..backbone.production_count())
        .map(|production| match model.rules.get(production) {
            _ if contiguity.production(production) || yields.production(production).is_none() => {
                ProductionGaps::default()
            }
            Some(rule) => shape(rule, production, analysed),
            None => ProductionGaps {
                open: vec![backbone.daughters(production)[0].0],
                ..ProductionGaps::default()
            },
        })
        .collect();
    let edges = shapes.iter().enumerate().flat_map(|(production, shape)| {
        shape.open.iter().map(move |daughter| (backbone.mother(production).0, daughter.0))
    });
    let edges: Vec<_> = edges.collect();
    let components = Components::new(backbone.symbol_count(), &edges);

    let mut bounds = vec![GapBound::AtMost(0); backbone.symbol_count()];
    for members in (0..components.count).map(|component| &components.members[component]) {
        let productions = members.iter().flat_map(|&symbol| backbone.productions(Symbol(symbol)));
        let is_inner = |symbol: &Symbol| components.joined(symbol.0, members[0]);
        // If no rule of a recursive component adds a gap, its members only hand gaps on to each
        // other, and all get the same bound.
        let (mut most, mut growth, mut inherited, mut doubling) = (0, None, None, None);
        for rule in productions {
            let ProductionGaps { own, open, copies } = &shapes[rule];
            let mut added = *own;
            for below in open.iter().filter(|symbol| !is_inner(symbol)) {
                match bounds[below.index()] {
                    GapBound::AtMost(gaps) => added = added.saturating_add(gaps),
                    GapBound::Unbounded(cause) => inherited = inherited.or(Some(cause)),
                }
            }
            let inner = open.iter().filter(|symbol| is_inner(symbol)).count();
            let recursion = (inner > 0 && added > 0).then_some(Growth::Recursion { rule });
            growth =
                growth.or(copies.map(|daughter| Growth::Copies { rule, daughter })).or(recursion);
            doubling = doubling.or((inner > 1).then_some(Growth::Recursion { rule }));
            most = most.max(added);
        }
        let cause = growth.or(doubling.filter(|_| most > 0)).or(inherited);
        let bound = cause.map_or(GapBound::AtMost(most), GapBound::Unbounded);
        members.iter().for_each(|&symbol| bounds[symbol as usize] = bound);
    }
    bounds
}
