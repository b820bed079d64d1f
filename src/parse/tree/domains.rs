//! The word order domains of a parse (Daniels 2005, figure 4.2).

use std::cmp::Reverse;
use std::ops::Range;

use super::resolve::Resolved;
use super::values::Copier;
use super::{ParseTree, TreeDomain, TreeNodeKind, Vertex};
use crate::base::sort::SortDyn;
use crate::base::source::Origin;
use crate::compile::analysis::bits;
use crate::grammar::features::{FeatureWorkspace, MatchVerdict, NodeId};
use crate::grammar::model::{Members, Model, Rule};
use crate::parse::forest::{Derivation, License};

/// The stretch from the first word of a yield to just past its last, gaps included. It is `None`
/// for an empty yield.
pub(super) type Stretch = Option<Range<usize>>;

pub(super) fn join(a: Stretch, b: Stretch) -> Stretch {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.start.min(b.start)..a.end.max(b.end)),
        (a, b) => a.or(b),
    }
}

/// A derivation with what is known of each node.
pub(super) struct ResolvedParse<'a> {
    pub derivation: &'a Derivation,
    pub model: &'a Model,
    pub resolved: &'a Resolved,
    pub extents: &'a [Stretch],
}

impl ResolvedParse<'_> {
    /// For each daughter of `rule`, which is the rule at `node`, the stretch that its nodes cover.
    pub fn token_extents(&self, node: usize, rule: &Rule) -> Vec<Stretch> {
        let mut tokens = vec![None; rule.daughters.len()];
        for &(child, token) in &self.resolved.daughters[node] {
            let extent = &mut tokens[usize::from(token)];
            *extent = join(extent.take(), self.extents[child].clone());
        }
        tokens
    }
}

/// The domains of a parse, and for each node the innermost domain around it. `hidden` tells which
/// nodes `hide` leaves out.
pub(super) fn find(
    parse: &ResolvedParse<'_>,
    hidden: &[bool],
    workspace: &mut FeatureWorkspace<'_>,
    copier: &mut Copier,
) -> (Vec<TreeDomain>, Vec<usize>) {
    let root = TreeDomain {
        around: None,
        category: copier.id(workspace, parse.resolved.categories[0]),
        is_node: true,
        is_hidden: false,
        words: parse.extents[0].clone().unwrap_or_default(),
        at: parse.model.start.at.0,
    };
    let (domains, owners) = (vec![root], vec![Some(0)]);
    let around = vec![0; parse.derivation.nodes.len()];
    let mut finder = DomainFinder { parse, workspace, copier, domains, owners, around };
    for (node, application) in parse.derivation.nodes.iter().enumerate() {
        if let License::Rule(rule) = application.license {
            finder.apply(node, &parse.model.rules[rule]);
        }
    }
    for (domain, owner) in finder.domains.iter_mut().zip(finder.owners) {
        domain.is_hidden = owner.is_some_and(|node| hidden[node]);
        domain.is_node &= !domain.is_hidden;
    }
    (finder.domains, finder.around)
}

struct DomainFinder<'a, 'g> {
    parse: &'a ResolvedParse<'a>,
    workspace: &'a mut FeatureWorkspace<'g>,
    copier: &'a mut Copier,
    domains: Vec<TreeDomain>,
    /// For each domain, the node that it compacts under that node's own category, if there is one.
    owners: Vec<Option<usize>>,
    around: Vec<usize>,
}

impl DomainFinder<'_, '_> {
    /// Makes the domains of `rule`, the larger ones first, and puts its daughters in them.
    fn apply(&mut self, node: usize, rule: &Rule) {
        let parse = self.parse;
        let daughters = &parse.resolved.daughters[node];
        let mut groups = Vec::new();
        for (domain, &category) in rule.domains.iter().zip(parse.resolved.domains(node)) {
            match domain.members {
                Members::Mother => self.compact(node, category, domain.at),
                Members::Daughters(tokens) => groups.push((tokens, category, domain.at)),
            }
        }
        daughters.iter().for_each(|&(child, _)| self.around[child] = self.around[node]);
        groups.sort_dyn_by_key(|(tokens, ..)| Reverse(tokens.count_ones()));
        let extents = if groups.is_empty() { Vec::new() } else { parse.token_extents(node, rule) };
        for (tokens, category, at) in groups {
            let members = daughters.iter().filter(|(_, token)| tokens >> token & 1 == 1);
            let members: Vec<_> = members.map(|&(child, _)| child).collect();
            match members[..] {
                [] => {}
                [child] => self.compact(child, category, at),
                [first, ..] => {
                    let words = bits(tokens).map(|token| extents[token].clone()).fold(None, join);
                    let category = category.unwrap_or(parse.resolved.categories[first]);
                    self.enclose(&members, words, category, None, at);
                }
            }
        }
        for &(child, token) in daughters {
            let daughter = &rule.daughters[usize::from(token)];
            // A daughter that its rule compacts alone gets no second domain.
            let is_alone = rule.own_domain(token.into()).is_some();
            let at = match daughter.compact_copies {
                _ if is_alone => None,
                true => Some(daughter.at),
                false => self.global_compaction(child),
            };
            if let Some(at) = at {
                self.compact(child, None, at);
            }
        }
    }

    fn global_compaction(&mut self, node: usize) -> Option<Origin> {
        let category = self.parse.resolved.categories[node];
        let found = self.parse.model.compactions.iter().find(|compaction| {
            self.workspace.matches(&[(&compaction.description, category)]) == MatchVerdict::Yes
        });
        found.map(|compaction| compaction.at)
    }

    /// Makes a domain of `node` and all under it.
    fn compact(&mut self, node: usize, category: Option<NodeId>, at: Origin) {
        let own = self.parse.resolved.categories[node];
        let words = self.parse.extents[node].clone();
        match category.filter(|&category| !self.workspace.interchangeable(category, own)) {
            Some(category) => self.enclose(&[node], words, category, None, at),
            None => {
                let is_phrase =
                    matches!(self.parse.derivation.nodes[node].license, License::Rule(_));
                if is_phrase && self.owners[self.around[node]] != Some(node) {
                    self.enclose(&[node], words, own, Some(node), at);
                }
            }
        }
    }

    fn enclose(
        &mut self,
        members: &[usize],
        words: Stretch,
        category: NodeId,
        owner: Option<usize>,
        at: Origin,
    ) {
        let Some(words) = words else { return };
        let around = Some(self.around[members[0]]);
        members.iter().for_each(|&member| self.around[member] = self.domains.len());
        let category = self.copier.id(self.workspace, category);
        let is_node = owner.is_some();
        self.domains.push(TreeDomain {
            around,
            category,
            is_node,
            is_hidden: false,
            words,
            at: at.0,
        });
        self.owners.push(owner);
    }
}

impl ParseTree {
    /// The tree of word order domains. Each domain has under it the domains, entries and words
    /// that stand in it; phrases that are not compacted, and empty entries, are left out.
    pub fn domains(&self) -> ParseTree {
        if !matches!(self.nodes[0].kind, TreeNodeKind::Rule(_) | TreeNodeKind::Fragments) {
            return self.clone();
        }
        let as_node = |domain: &TreeDomain| {
            let place = 2 * domain.words.start + 1;
            Vertex::new(
                TreeNodeKind::Domain(domain.at),
                Some(domain.category),
                domain.around,
                place,
            )
        };
        let mut drafts: Vec<_> = self.domains.iter().map(as_node).collect();
        let is_entry = |node: usize| self.nodes[node].kind.is_lexical();
        let mut last_entry = 0;
        for (index, node) in self.nodes.iter().enumerate() {
            let mother = match node.kind {
                TreeNodeKind::Word(_) if node.mother.is_some_and(is_entry) => last_entry,
                TreeNodeKind::Word(_) => node.domain,
                _ if is_entry(index) && !node.is_empty() => {
                    last_entry = drafts.len();
                    node.domain
                }
                _ => continue,
            };
            drafts.push(Vertex {
                origin: node.origin,
                ..Vertex::new(node.kind, node.category, Some(mother), node.place)
            });
        }
        let (words, root) = (self.words.clone(), self.domains[..1].to_vec());
        let (readings, account) = (self.readings.clone(), self.account.clone());
        Self {
            readings,
            account,
            ..Self::arrange(words, &drafts, root, self.values.clone(), self.derivation.clone())
        }
    }
}
