//! Builds the graph of visible elements from a model.

use rustc_hash::FxHashMap;

use super::graph::{
    DaughterNodes, DomainSite, Graph, Owner, PossibleElement, ReachKind, ReachNode,
};
use super::matcher::Matcher;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Groups, Symbol};
use crate::grammar::features::MatchVerdict;
use crate::grammar::model::{Daughter, Members, Rule, Side, Term};

struct GraphBuilder<'m, 'g> {
    analysed: &'g Analysed,
    matcher: &'m mut Matcher<'g>,
    /// The global compactions by the symbol of their description.
    compactions: Groups<u32>,
    edges: Vec<(ReachNode, ReachNode)>,
    numbers: FxHashMap<PossibleElement<'g>, ReachNode>,
    graph: Graph<'g>,
}

impl<'g> Graph<'g> {
    pub fn new(analysed: &'g Analysed, matcher: &mut Matcher<'g>) -> Self {
        let Analysed { model, backbone, .. } = analysed;
        let symbols = model.compactions.iter().map(|c| backbone.symbol(&c.description).index());
        let graph = Self {
            kinds: backbone.symbols().map(ReachKind::Below).collect(),
            children: Groups::empty(),
            parents: Groups::empty(),
            ranks: Vec::new(),
            elements: Vec::new(),
            sites: Vec::new(),
            slots: FxHashMap::default(),
            contents: Groups::empty(),
            tokens: FxHashMap::default(),
        };
        let compactions = Groups::new(backbone.symbol_count(), symbols.zip(0..));
        let (edges, numbers) = (Vec::new(), FxHashMap::default());
        let mut builder = GraphBuilder { analysed, matcher, compactions, edges, numbers, graph };

        let content = builder.slot(&model.start.category).open;
        builder.graph.sites.push(DomainSite { owner: Owner::Root, content });
        for production in 0..backbone.production_count() {
            let below = match model.rules.get(production) {
                Some(rule) => builder.rule(rule, production as u32),
                None => ReachNode::below(backbone.daughters(production)[0].0),
            };
            builder.edges.push((ReachNode::below(backbone.mother(production)), below));
        }

        let GraphBuilder { mut graph, edges, .. } = builder;
        let count = graph.kinds.len();
        graph.children = Groups::new(count, edges.iter().map(|edge| (edge.0.index(), edge.1)));
        graph.parents = Groups::new(count, edges.iter().map(|edge| (edge.1.index(), edge.0)));
        graph.ranks = postorder(&graph.children, count);
        graph
    }
}

impl<'g> GraphBuilder<'_, 'g> {
    fn node(
        &mut self,
        kind: ReachKind,
        children: impl IntoIterator<Item = ReachNode>,
    ) -> ReachNode {
        let node = ReachNode(self.graph.kinds.len() as u32);
        self.graph.kinds.push(kind);
        self.edges.extend(children.into_iter().map(|child| (node, child)));
        node
    }

    fn element(&mut self, element: PossibleElement<'g>) -> ReachNode {
        if let Some(&node) = self.numbers.get(&element) {
            return node;
        }
        let node = self.node(ReachKind::Element(self.graph.elements.len() as u32), []);
        self.graph.elements.push((element, node));
        self.numbers.insert(element, node);
        node
    }

    fn close(
        &mut self,
        owner: Owner,
        content: ReachNode,
        element: Option<PossibleElement<'g>>,
    ) -> ReachNode {
        let element = element.map(|element| self.element(element));
        self.graph.sites.push(DomainSite { owner, content });
        self.node(ReachKind::Closed(self.graph.sites.len() as u32 - 1), element)
    }

    fn slot(&mut self, term: &'g Term) -> &DaughterNodes {
        if !self.graph.slots.contains_key(term) {
            let Analysed { model, backbone, .. } = self.analysed;
            let (symbol, own) =
                (backbone.symbol(term), self.element(PossibleElement::Unhidden(term)));
            let open = self.node(ReachKind::Phrase, [own, ReachNode::below(symbol)]);
            let candidates = match symbol {
                Symbol::ANY => (0..model.compactions.len() as u32).collect(),
                _ => [Symbol::ANY, symbol].map(|symbol| &self.compactions[symbol.index()]).concat(),
            };
            let judged = candidates.into_iter().map(|index| {
                (index, self.matcher.verdict(&model.compactions[index as usize].description, term))
            });
            let compactions = judged.filter(|judged| judged.1 != MatchVerdict::No).collect();
            self.graph.slots.insert(term, DaughterNodes { open, compactions, seen: None });
        }
        &self.graph.slots[term]
    }

    /// The node for a daughter that its own rule does not compact. A global compaction may still do
    /// so.
    fn unbracketed(&mut self, term: &'g Term) -> ReachNode {
        let DaughterNodes { open, seen, ref compactions } = *self.slot(term);
        if let Some(seen) = seen {
            return seen;
        }
        let seen = match compactions.iter().copied().max_by_key(|judged| judged.1) {
            None => open,
            Some((compaction, verdict)) => {
                let closed = self.close(
                    Owner::Global { compaction },
                    open,
                    Some(PossibleElement::Node(term)),
                );
                if verdict == MatchVerdict::Yes {
                    closed
                } else {
                    self.node(ReachKind::Either, [open, closed])
                }
            }
        };
        self.graph.slots.entry(term).and_modify(|slot| slot.seen = Some(seen));
        seen
    }

    /// The node for a daughter with all its copies, without the domain that its rule may declare
    /// for it. `is_alone` says that this domain is the daughter's own node. Global compactions then
    /// only add constraints to it, and make no second domain.
    fn daughter(
        &mut self,
        daughter: &'g Daughter,
        rule: u32,
        index: u8,
        is_alone: bool,
    ) -> ReachNode {
        let copy = match daughter.node_category() {
            None => self.element(PossibleElement::Words),
            Some(term) if is_alone => self.slot(term).open,
            Some(term) if daughter.compact_copies => {
                let (owner, content) =
                    (Owner::Copies { rule, daughter: index }, self.slot(term).open);
                self.close(owner, content, Some(PossibleElement::Node(term)))
            }
            Some(term) => self.unbracketed(term),
        };
        if daughter.may_repeat() { self.node(ReachKind::Sisters(rule), [copy, copy]) } else { copy }
    }

    /// The node that sees all the elements below the rule's mother.
    fn rule(&mut self, rule: &'g Rule, number: u32) -> ReachNode {
        let mut contents = vec![ReachNode::default(); rule.domains.len()];
        let mut close = |builder: &mut Self,
                         domain: usize,
                         content,
                         own: Option<PossibleElement<'g>>| {
            contents[domain] = content;
            let element =
                rule.domains[domain].category.as_ref().map(PossibleElement::Named).or(own);
            builder.close(Owner::Declared { rule: number, domain: domain as u8 }, content, element)
        };
        let find = |members| rule.domains.iter().position(|domain| domain.members == members);
        let mixed = rule.constraints.iter().fold(0_u64, |set, c| match (&c.left, &c.right) {
            (Side::Token(token), Side::Description(_))
            | (Side::Description(_), Side::Token(token)) => set | 1 << token,
            _ => set,
        });

        let mut groups = Vec::with_capacity(rule.daughters.len());
        for (daughter, index) in rule.daughters.iter().zip(0_u8..) {
            let alone = find(Members::Daughters(1 << index));
            let is_alone = rule.own_domain(index.into()).is_some();
            let mut node = self.daughter(daughter, number, index, is_alone);
            if let Some(domain) = alone {
                let own =
                    daughter.node_category().map_or(PossibleElement::Words, PossibleElement::Node);
                node = close(self, domain, node, Some(own));
            }
            if mixed >> index & 1 == 1 {
                node = self.node(ReachKind::Token, [node]);
                self.graph.tokens.insert((number, index), node);
            }
            groups.push((1_u64 << index, node));
        }
        let larger = rule.domains.iter().enumerate().filter_map(|(index, d)| match d.members {
            Members::Daughters(set) if set.count_ones() > 1 => Some((set, index)),
            _ => None,
        });
        let mut larger: Vec<_> = larger.collect();
        larger.sort_dyn_by_key(|domain| domain.0.count_ones());
        for (set, domain) in larger {
            let members = groups.extract_if(.., |group| group.0 & set != 0).map(|group| group.1);
            let content = self.node(ReachKind::Sisters(number), members);
            groups.push((set, close(self, domain, content, None)));
        }
        let mut below = self.node(ReachKind::Sisters(number), groups.iter().map(|group| group.1));
        if let Some(domain) = find(Members::Mother) {
            let mother = self.element(PossibleElement::Node(&rule.mother));
            let content = self.node(ReachKind::Phrase, [mother, below]);
            below = close(self, domain, content, None);
        }
        self.graph.contents.push(contents);
        below
    }
}

/// The place of each node in a depth-first order that has a node after its children.
fn postorder(children: &Groups<ReachNode>, count: usize) -> Vec<u32> {
    let (mut ranks, mut seen) = (vec![0; count], vec![false; count]);
    let (mut path, mut next) = (Vec::new(), 0);
    for top in 0..count {
        if !std::mem::replace(&mut seen[top], true) {
            path.push((top, children[top].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&child| !std::mem::replace(&mut seen[child.index()], true)) {
                Some(&child) => path.push((child.index(), children[child.index()].iter())),
                None => {
                    (ranks[*node], next) = (next, next + 1);
                    path.pop();
                }
            }
        }
    }
    ranks
}
