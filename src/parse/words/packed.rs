//! The readings of one word, packed.

use std::ops::Range;
use std::sync::Arc;

use super::chart::Chart;
use super::limit::Exceeded;
use super::{By, Class};
use crate::compile::analysis::Groups;

/// One way to build a piece, or the first pieces of a word rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    /// What licenses the piece. `None` while a word rule is unfinished.
    pub by: Option<By>,
    /// The node of the rule's earlier pieces.
    pub earlier: Option<u32>,
    /// The node of the piece that is added, and its place in the rule.
    pub last: Option<(u32, u8)>,
    /// The bytes of the typed word that it covers.
    pub start: u32,
    pub end: u32,
}

impl Cut {
    /// A piece that has no pieces.
    pub fn leaf(by: By, Range { start, end }: Range<u32>) -> Self {
        Self { by: Some(by), earlier: None, last: None, start, end }
    }

    pub fn letters(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The nodes that it is built from.
    pub fn parts(&self) -> impl Iterator<Item = u32> + use<> {
        self.earlier.into_iter().chain(self.last.map(|(node, _)| node))
    }
}

/// A forest over the letters of one word. Each node has a finite derivation, and may have a cycle.
#[derive(Debug)]
pub(crate) struct PackedWord {
    /// For each node, the ways to build it. There is at least one.
    pub cuts: Groups<Cut>,
    pub node_count: usize,
    /// The nodes over the whole word, each with its class. They are the first nodes.
    pub roots: Vec<(Arc<Class>, u32)>,
}

impl PackedWord {
    /// What a chart has found from its first place to `end` by word rules and patterns, if anything.
    pub(super) fn of_chart(chart: &mut Chart, end: u32) -> Result<Option<Self>, Exceeded> {
        Ok(Self::with_edges(chart, end)?.map(|(word, _)| word))
    }

    /// The same, with the chart's edge for each node.
    pub(super) fn with_edges(
        chart: &mut Chart,
        end: u32,
    ) -> Result<Option<(Self, Vec<u32>)>, Exceeded> {
        let mut order = chart.whole_pieces(end);
        if order.is_empty() {
            return Ok(None);
        }
        let by_edge = chart.cuts.iter().zip(0_u32..).map(|(&(edge, _), cut)| (edge as usize, cut));
        let by_edge = Groups::new(chart.edges.len(), by_edge);
        let mut roots = Vec::with_capacity(order.len());
        let mut numbers = vec![u32::MAX; chart.edges.len()];
        for (&edge, node) in order.iter().zip(0..) {
            let class = chart.categories.class(chart.edges[edge as usize].content);
            let cause = || {
                let mut licenses =
                    by_edge[edge as usize].iter().map(|&cut| chart.cuts[cut as usize].1.by);
                Exceeded::Depth(licenses.find_map(|by| by).unwrap_or(By::Quoted))
            };
            roots.push((class.ok_or_else(cause)?, node));
            numbers[edge as usize] = node;
        }
        let (mut cuts, mut node_count) = (Groups::empty(), 0);
        while let Some(&edge) = order.get(node_count) {
            node_count += 1;
            let mut number = |edge: u32| {
                if numbers[edge as usize] == u32::MAX {
                    numbers[edge as usize] = order.len() as u32;
                    order.push(edge);
                }
                numbers[edge as usize]
            };
            cuts.push(by_edge[edge as usize].iter().map(|&cut| {
                let cut = chart.cuts[cut as usize].1;
                let earlier = cut.earlier.map(&mut number);
                Cut { earlier, last: cut.last.map(|(last, place)| (number(last), place)), ..cut }
            }));
        }
        Ok(Some((Self { cuts, node_count, roots }, order)))
    }

    /// The same forest, with each position of the chart replaced by its byte in the typed word.
    pub(super) fn moved(self, byte: impl Fn(u32) -> u32) -> Self {
        let mut cuts = Groups::empty();
        for node in 0..self.node_count {
            let own = self.cuts[node].iter();
            cuts.push(own.map(|cut| Cut { start: byte(cut.start), end: byte(cut.end), ..*cut }));
        }
        Self { cuts, ..self }
    }

    /// The entries that are readings of a root, since a word rule gives their class too.
    pub fn whole_entries(&self) -> impl Iterator<Item = u32> {
        let cuts = (0..self.roots.len()).flat_map(|root| &self.cuts[root]);
        cuts.filter_map(|cut| if let Some(By::Entry(entry)) = cut.by { Some(entry) } else { None })
    }

    /// What licenses the pieces of its readings, some of them more than once.
    pub fn licenses(&self) -> impl Iterator<Item = By> {
        (0..self.node_count).flat_map(|node| &self.cuts[node]).filter_map(|cut| cut.by)
    }

    pub(super) fn bytes(&self) -> usize {
        let cuts: usize = (0..self.node_count).map(|node| self.cuts[node].len()).sum();
        128 + 2 * cuts * size_of::<Cut>()
    }
}
