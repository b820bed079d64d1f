//! Why two sides that both exist never meet.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::DeadConstraint;
use crate::base::sort::SortDyn;
use crate::compile::analysis::reach::{
    ConstraintPlacement, ConstraintScope, Graph, Meetings, Owner, ReachKind, ReachNode,
};
use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::model::Members;

/// How many graph nodes all searches together may visit. One search may cross the whole grammar,
/// and there may be thousands of findings. Once this is spent, a finding comes without its reason.
const BUDGET: usize = 4_000_000;

/// Why a constraint cannot apply. Its sides are numbered: 0 is the left and 1 the right.
#[derive(Clone, Debug)]
pub(super) enum WhyUnreachable {
    /// In a rule's clauses, these sides match no daughter. They may meet in a domain.
    NoDaughter {
        sides: Vec<usize>,
        meet_elsewhere: bool,
    },
    /// In a rule's clauses, both sides match just this daughter.
    OneDaughter(usize),
    /// The side matches this daughter of the domain's rule, which is not a member.
    NotMember {
        side: usize,
        daughter: usize,
    },
    /// The side `upper` is the mother of this rule, and the other side is always below it.
    Dominates {
        upper: usize,
        rule: u32,
    },
    /// The description matches only the token's own daughter, or what is under it.
    WithinToken,
    /// The two sides come from different ways to build this symbol. For each side this has its
    /// rule, or `None` if the side is the node itself.
    Alternatives(Symbol, [Option<u32>; 2]),
    /// One element matches both sides, and there is no second.
    Single,
    Hidden(HiddenSides),
    /// The side never stands in the domain.
    Outside {
        side: usize,
        works_in: Option<Owner>,
    },
    /// No tree has both sides, even if compactions are ignored.
    Apart,
    Unsought,
}

#[derive(Clone, Debug)]
pub(super) struct HiddenSides {
    /// For each side, the outermost domain that hides it.
    pub by: [Option<Owner>; 2],
    /// The rules that lead to the first of those.
    pub way: Vec<u32>,
    /// A domain where the two do meet.
    pub works_in: Option<Owner>,
}

/// For each node that a search has reached: how many compactions it crossed, how many steps it
/// took, and the node that it came from.
type Routes = FxHashMap<ReachNode, (u32, u32, Option<ReachNode>)>;

fn route(routes: &Routes, from: ReachNode) -> impl Iterator<Item = ReachNode> {
    std::iter::successors(Some(from), |node| routes[node].2)
}

#[derive(Debug)]
pub(super) struct ReasonSearch {
    meetings: Meetings,
    /// For each content, the [`ReachKind::Closed`] nodes that hide it.
    closers: Groups<ReachNode>,
    from_root: OnceCell<Routes>,
    work: usize,
}

impl ReasonSearch {
    pub fn new(graph: &Graph) -> Self {
        let closed = graph.kinds.iter().zip(0..).filter_map(|(kind, node)| match kind {
            ReachKind::Closed(site) => {
                Some((graph.sites[*site as usize].content.index(), ReachNode(node)))
            }
            _ => None,
        });
        let closers = Groups::new(graph.kinds.len(), closed);
        Self { meetings: Meetings::new(graph), closers, from_root: OnceCell::new(), work: 0 }
    }

    /// Finds why the constraint cannot apply. The result is `None` if that is only because some
    /// rule is never used, which `unused-category` reports.
    pub fn reason<'g>(
        &mut self,
        subject: &DeadConstraint<'g>,
        placement: &mut ConstraintPlacement<'g>,
    ) -> Option<WhyUnreachable> {
        let descriptions =
            [&subject.constraint.left, &subject.constraint.right].map(|s| s.description());
        let mut daughters =
            |rule| descriptions.map(|d| d.map_or(0, |d| placement.daughters_matching(rule, d)));
        let daughters = match subject.scope {
            ConstraintScope::Rule(rule) | ConstraintScope::Domain { rule, .. } => daughters(rule),
            _ => [0; 2],
        };
        let (graph, sides) = (&placement.graph, placement.sides(subject.constraint, subject.scope));
        if let Some(token) = (0..2).find(|&side| subject.is_token(side)) {
            let from_root = self.from_root.get_or_init(|| downward(graph, &[graph.root()]));
            from_root.get(&sides[token][0])?;
        }
        if self.work > BUDGET {
            return Some(WhyUnreachable::Unsought);
        }
        self.meetings.find(graph, [sides]);
        let Meetings { left, right, met } = &self.meetings;
        self.work += left.touched.len() + right.touched.len();
        let meet_elsewhere = !met.touched.is_empty();
        if subject.local_rule().is_some() {
            let sides: Vec<_> = (0..2).filter(|&side| daughters[side] == 0).collect();
            return Some(match sides[..] {
                [] => WhyUnreachable::OneDaughter(daughters[0].ilog2() as usize),
                _ => WhyUnreachable::NoDaughter { sides, meet_elsewhere },
            });
        }
        let contents = placement.contents(subject.scope);
        if subject.constraint.is_second() {
            return contents.map(|_| WhyUnreachable::Outside { side: 0, works_in: None });
        }
        if contents.is_none() && meet_elsewhere {
            return None;
        }
        let is_seen = |side| contents.is_none_or(|all| all.iter().any(|&c| self.sees(c)[side]));
        let unseen = (0..2).find(|&side| !is_seen(side));
        if let (ConstraintScope::Domain { rule, domain }, Some(side)) = (subject.scope, unseen) {
            let rule = &subject.lowered.analysed.model.rules[rule as usize];
            if let Members::Daughters(members) = rule.domains[usize::from(domain)].members
                && let Some(daughter) = (daughters[side] & !members).checked_ilog2()
            {
                return Some(WhyUnreachable::NotMember { side, daughter: daughter as usize });
            }
        }
        let hidden =
            |search: &mut Self| search.hidden(graph, sides, contents).map(WhyUnreachable::Hidden);
        let found = self.fork(graph, subject, contents).or_else(|| hidden(self));
        let outside =
            || Some(WhyUnreachable::Outside { side: unseen?, works_in: self.meeting_place(graph) });
        Some(found.or_else(outside).unwrap_or(WhyUnreachable::Apart))
    }

    fn sees(&self, node: ReachNode) -> [bool; 2] {
        [&self.meetings.left, &self.meetings.right].map(|masks| masks.get(node) != 0)
    }

    fn meeting_place(&self, graph: &Graph) -> Option<Owner> {
        let met = &self.meetings.met;
        let closers = met.touched.iter().flat_map(|&content| &self.closers[content.index()]);
        let root = (met.get(graph.root()) != 0).then_some(Owner::Root);
        root.or_else(|| owner(graph, *closers.min()?))
    }

    /// If one domain can see each side, but never both together, this finds the node where their
    /// ways part, and the reason from its kind.
    fn fork(
        &self,
        graph: &Graph,
        subject: &DeadConstraint,
        contents: Option<&[ReachNode]>,
    ) -> Option<WhyUnreachable> {
        let sees_both = |node: &ReachNode| self.sees(*node) == [true; 2];
        let mut tops = contents.unwrap_or(&self.meetings.left.touched).to_vec();
        tops.retain(sees_both);
        tops.sort_dyn();
        let mut seen: FxHashSet<_> = tops.iter().copied().collect();
        let (mut queue, mut best) = (VecDeque::from(tops), None);
        while let Some(node) = queue.pop_front() {
            let children = &graph.children[node.index()];
            queue.extend(
                children.iter().copied().filter(sees_both).filter(|&child| seen.insert(child)),
            );
            let only = |side: usize| {
                children.iter().copied().find(|&c| self.sees(c) == [side == 0, side == 1])
            };
            match (graph.kind(node), children) {
                (ReachKind::Token, &[child])
                    if (0..2).any(|s| subject.is_token(s) && !self.sees(child)[s]) =>
                {
                    return Some(WhyUnreachable::WithinToken);
                }
                (ReachKind::Phrase, &[own, below]) => {
                    for upper in
                        (0..2).filter(|&side| self.sees(own)[side] && self.sees(below)[1 - side])
                    {
                        let ways = self.ways(graph, below, 1 - upper);
                        if let Some(ReachKind::Sisters(rule)) = ways
                            .iter()
                            .map(|&w| graph.kind(w))
                            .find(|k| matches!(k, ReachKind::Sisters(_)))
                        {
                            return Some(WhyUnreachable::Dominates { upper, rule });
                        }
                        if let (ReachKind::Below(symbol), false) =
                            (graph.kind(below), self.sees(own)[1 - upper])
                        {
                            let mut rules = [None; 2];
                            rules[1 - upper] = ways.first().and_then(|&way| rule_of(graph, way));
                            best = best.or(Some(WhyUnreachable::Alternatives(symbol, rules)));
                        }
                    }
                }
                (ReachKind::Below(symbol), _) => {
                    if let (Some(left), Some(right)) = (only(0), only(1)) {
                        let rules = [(left, 0), (right, 1)].map(|(child, side)| {
                            self.ways(graph, child, side)
                                .first()
                                .and_then(|&way| rule_of(graph, way))
                        });
                        best = best.or(Some(WhyUnreachable::Alternatives(symbol, rules)));
                    }
                }
                _ => {}
            }
        }
        best.or((!seen.is_empty()).then_some(WhyUnreachable::Single))
    }

    /// The nodes of the rules, at `node` or directly under it, that see the given side.
    fn ways(&self, graph: &Graph, node: ReachNode, side: usize) -> Vec<ReachNode> {
        match graph.kind(node) {
            // Only the symbol of untyped daughters has other symbols under it.
            ReachKind::Below(_) => {
                let children = graph.children[node.index()].iter().filter(|&&c| self.sees(c)[side]);
                children.flat_map(|&child| self.ways(graph, child, side)).collect()
            }
            _ => vec![node],
        }
    }

    /// Finds the compactions that keep the two sides apart. Of all ways in which they could meet,
    /// it takes the one that crosses the fewest compactions.
    fn hidden(
        &mut self,
        graph: &Graph,
        sides: [&[ReachNode]; 2],
        contents: Option<&[ReachNode]>,
    ) -> Option<HiddenSides> {
        let upward = sides.map(|seeds| {
            search(seeds, |node| (&graph.parents[node.index()], &self.closers[node.index()]))
        });
        let from_scope = contents.map(|contents| downward(graph, contents));
        self.work += upward.iter().chain(&from_scope).map(Routes::len).sum::<usize>();
        let cost = |routes: &Routes, node| routes.get(&node).map(|route| (route.0, route.1));
        let sisters =
            upward[0].keys().filter(|&&node| matches!(graph.kind(node), ReachKind::Sisters(_)));
        let meetings = sisters.filter_map(|&node| {
            let above = from_scope.as_ref().map_or(Some((0, 0)), |routes| cost(routes, node))?;
            let children = &graph.children[node.index()];
            let [lefts, rights] = upward.each_ref().map(|routes| {
                children
                    .iter()
                    .enumerate()
                    .filter_map(move |(place, &child)| Some((place, cost(routes, child)?)))
            });
            let pairs = lefts.flat_map(|left| rights.clone().map(move |right| (left, right)));
            let pairs =
                pairs.filter(|(left, right)| left.0 != right.0).map(|((a, left), (b, right))| {
                    (
                        above.0 + left.0 + right.0,
                        above.1 + left.1 + right.1,
                        node,
                        [children[a], children[b]],
                    )
                });
            pairs.min()
        });
        let (_, _, meeting, children) = meetings.min()?;

        let mut trunk =
            from_scope.map_or(vec![meeting], |routes| route(&routes, meeting).collect());
        trunk.reverse();
        let paths = [0, 1].map(|side| {
            let path: Vec<_> =
                trunk.iter().copied().chain(route(&upward[side], children[side])).collect();
            let crosses = |step: &[ReachNode]| self.closers[step[1].index()].contains(&step[0]);
            let closed = path.windows(2).position(crosses);
            (
                closed.and_then(|place| owner(graph, path[place])),
                path[..closed.unwrap_or(0)].to_vec(),
            )
        });
        let way = &paths.iter().find(|path| path.0.is_some())?.1;
        let mut way: Vec<_> = way.iter().filter_map(|&node| rule_of(graph, node)).collect();
        way.dedup();
        let innermost =
            trunk.iter().rev().find(|&&node| matches!(graph.kind(node), ReachKind::Closed(_)));
        let met_there = innermost.filter(|_| self.meetings.met.get(meeting) != 0);
        let works_in =
            met_there.and_then(|&node| owner(graph, node)).or_else(|| self.meeting_place(graph));
        Some(HiddenSides { by: paths.map(|path| path.0), way, works_in })
    }
}

fn owner(graph: &Graph, node: ReachNode) -> Option<Owner> {
    match graph.kind(node) {
        ReachKind::Closed(site) => Some(graph.sites[site as usize].owner),
        _ => None,
    }
}

fn rule_of(graph: &Graph, node: ReachNode) -> Option<u32> {
    match (graph.kind(node), owner(graph, node)) {
        (ReachKind::Sisters(rule), _) | (_, Some(Owner::Declared { rule, .. })) => Some(rule),
        _ => None,
    }
}

fn downward(graph: &Graph, seeds: &[ReachNode]) -> Routes {
    search(seeds, |node| {
        let content = match graph.kind(node) {
            ReachKind::Closed(site) => std::slice::from_ref(&graph.sites[site as usize].content),
            _ => &[],
        };
        (&graph.children[node.index()], content)
    })
}

/// Dijkstra's search. `next` gives the nodes in the same domain, and those across a compaction.
fn search<'n>(
    seeds: &[ReachNode],
    next: impl Fn(ReachNode) -> (&'n [ReachNode], &'n [ReachNode]),
) -> Routes {
    let mut heap: BinaryHeap<_> = seeds.iter().map(|&seed| Reverse((0, 0, seed, None))).collect();
    let mut routes = Routes::default();
    while let Some(Reverse((crossed, steps, node, before))) = heap.pop() {
        if routes.contains_key(&node) {
            continue;
        }
        routes.insert(node, (crossed, steps, before));
        let (within, across) = next(node);
        for (nodes, crossed) in [(within, crossed), (across, crossed + 1)] {
            let new = nodes.iter().filter(|next| !routes.contains_key(next));
            heap.extend(new.map(|&next| Reverse((crossed, steps + 1, next, Some(node)))));
        }
    }
    routes
}
