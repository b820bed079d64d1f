//! The feature side of applying a rule: one daughter at a time, in a workspace.

use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Cuts, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{Members, Repeat, Rule, Term};
use crate::parse::tables::Tables;

/// The rule, and the dot in it, of an active edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RulePosition {
    pub rule: usize,
    pub dot: usize,
}

/// An active edge's structure in a workspace.
///
/// Its stored roots are the variables that its dot keeps, the categories that it keeps, the rest of the list if the dot is at a
/// splice, and the nodes of its order state. A passive edge's are its category and those nodes.
pub(super) struct Unifier<'g> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
    /// The categories of the rule's domains and of its mother, if its edges keep them.
    ahead: Vec<NodeId>,
    /// Which of the ways to cut the lists of its appends the next move takes, from 0.
    pub cut: usize,
    /// What a splice has not taken yet.
    pub rest: Option<NodeId>,
    /// The nodes that the order states of the active edge and of the daughter name.
    pub held: [Vec<NodeId>; 2],
    /// The categories of the domains that the last move closed.
    pub domains: Vec<Option<NodeId>>,
    /// The nodes that the edge after the last move can still change: its first roots.
    pub roots: Vec<NodeId>,
}

impl<'g> Unifier<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Self {
        Self {
            grammar,
            tables,
            workspace: FeatureWorkspace::new(&grammar.signature),
            bindings: Bindings::default(),
            ahead: Vec::new(),
            cut: 0,
            rest: None,
            held: Default::default(),
            domains: Vec::new(),
            roots: Vec::new(),
        }
    }

    pub fn rule(&self, at: RulePosition) -> &'g Rule {
        self.tables.rule(&self.grammar.model, at.rule)
    }

    fn kept(&self, at: RulePosition) -> &'g [crate::grammar::model::VarId] {
        self.tables.rules[at.rule]
            .variables
            .as_ref()
            .map_or(&[], |variables| &variables.kept[at.dot])
    }

    fn kept_ahead(&self, at: RulePosition) -> usize {
        self.tables.rules[at.rule].variables.as_ref().map_or(0, |variables| variables.kept_ahead)
    }

    pub fn keeps_mother(&self, at: RulePosition) -> bool {
        self.tables.rules[at.rule].variables.as_ref().is_some_and(|it| it.keeps_mother)
    }

    /// The mother of the edge's rule, as far as it is known.
    pub fn mother(&mut self, at: RulePosition) -> Result<NodeId, Failure> {
        self.ahead.last().copied().map_or_else(|| self.build(&self.rule(at).mother), Ok)
    }

    /// The node that the edge has for the daughter that it seeks, if a variable stands for all of it.
    pub fn described_daughter(&self, at: RulePosition) -> Option<NodeId> {
        let daughter = &self.rule(at).daughters[at.dot];
        self.bindings.get(daughter.node_category()?.own_variable()?)
    }

    pub fn clear(&mut self) {
        self.workspace.clear();
        self.bindings.clear();
        self.ahead.clear();
        self.rest = None;
        self.held.iter_mut().for_each(Vec::clear);
    }

    pub fn build(&mut self, term: &Term) -> Result<NodeId, Failure> {
        self.workspace.build(term, &mut self.bindings)
    }

    /// Takes from the mother of a rule the features that the grammar forgets.
    pub fn forget(&mut self, mother: NodeId) {
        self.workspace.forget(mother, &self.grammar.model.forgotten);
    }

    /// Sets up the edge that has found nothing of `rule` yet.
    pub fn begin(&mut self, rule: usize) -> Result<(), Failure> {
        self.clear();
        let at = RulePosition { rule, dot: 0 };
        if self.tables.rules[rule]
            .variables
            .as_ref()
            .is_some_and(|variables| variables.builds_ahead)
        {
            let rule = self.rule(at);
            for term in rule
                .domains
                .iter()
                .filter_map(|domain| domain.category.as_ref())
                .chain([&rule.mother])
            {
                let node = self.build(term)?;
                self.ahead.push(node);
            }
            self.ahead.truncate(self.kept_ahead(at));
            if self.keeps_mother(at) {
                self.forget(self.ahead[self.ahead.len() - 1]);
            }
        }
        self.arrive(at)?;
        self.workspace.check_acyclic(&self.roots)
    }

    /// Replaces what is in the workspace by an active edge's structure.
    pub fn load_active(&mut self, at: RulePosition, stored: &[u32]) {
        self.clear();
        let mut roots = self.workspace.load_with_appends(stored);
        for (&variable, node) in self.kept(at).iter().zip(&mut roots) {
            self.bindings.bind(variable, node);
        }
        let kept_ahead = self.kept_ahead(at);
        self.ahead.extend(roots.by_ref().take(kept_ahead));
        if self.rule(at).daughters[at.dot].repeat == Repeat::Splice {
            self.rest = roots.next();
        }
        self.held[0].extend(roots);
    }

    /// Adds a passive edge's structure, and gives its category.
    pub fn load_passive(&mut self, stored: &[u32]) -> NodeId {
        let mut roots = self.workspace.load_with_appends(stored);
        let category = roots.next().unwrap_or_else(|| self.workspace.fresh());
        self.held[1].extend(roots);
        category
    }

    /// Unifies `node` with the daughter that is sought.
    pub fn take(&mut self, at: RulePosition, node: NodeId) -> Result<(), Failure> {
        match (self.rest, self.rule(at).daughters[at.dot].category()) {
            (Some(list), _) => {
                let (first, rest) = self.workspace.split_list(list)?;
                self.rest = Some(rest);
                self.workspace.unify(first, node)
            }
            (None, Some(term)) => self.workspace.impose(term, node, &mut self.bindings),
            (None, None) => Ok(()),
        }
    }

    /// Takes `node` if there is one, moves the dot if the daughter is `complete`, and sets `roots`.
    /// Unless it `keeps_node` for a description to look at, the node gets no features that it lacks.
    pub fn advance(
        &mut self,
        at: RulePosition,
        node: Option<NodeId>,
        complete: bool,
        keeps_node: bool,
    ) -> Result<(), Failure> {
        let has_appends = self.grammar.model.appends.is_some();
        self.unify_step(at, node, complete, keeps_node || has_appends)?;
        if has_appends {
            let mut cuts = Cuts::default();
            for _ in 0..=self.cut {
                cuts.next(&mut self.workspace)?.then_some(()).ok_or(Failure::NoCut)?;
            }
        }
        if complete && at.dot + 1 == self.rule(at).daughters.len() {
            self.forget(self.roots[0]);
        }
        if has_appends {
            self.workspace.drop_idle_appends(&self.roots);
        }
        Ok(())
    }

    /// The number of ways in which [`Self::advance`] can cut the lists of its appends, unless they
    /// are too many to try.
    pub fn count_cuts(
        &mut self,
        at: RulePosition,
        node: Option<NodeId>,
        complete: bool,
    ) -> Result<Option<usize>, Failure> {
        self.unify_step(at, node, complete, true)?;
        let (mut cuts, mut count) = (Cuts::default(), 0);
        loop {
            match cuts.next(&mut self.workspace) {
                Ok(true) => count += 1,
                Ok(false) => return Ok(Some(count)),
                Err(_) if cuts.is_spent() => return Ok(None),
                Err(failure) => return Err(failure),
            }
        }
    }

    /// The category that stands at `index` among those of the rule's domains and its mother.
    fn build_unless_kept(&mut self, term: &Term, index: usize) -> Result<NodeId, Failure> {
        self.ahead.get(index).copied().map_or_else(|| self.build(term), Ok)
    }

    fn unify_step(
        &mut self,
        at: RulePosition,
        node: Option<NodeId>,
        complete: bool,
        keeps_node: bool,
    ) -> Result<(), Failure> {
        let rule = self.rule(at);
        match (node, self.rest, rule.daughters[at.dot].category()) {
            (Some(node), None, Some(term)) if !keeps_node => {
                self.workspace.impose_and_drop(term, node, &mut self.bindings)?;
            }
            (Some(node), ..) => self.take(at, node)?,
            (None, ..) => {}
        }
        self.domains.clear();
        if !complete {
            self.keep(at);
        } else {
            let is_last = at.dot + 1 == rule.daughters.len();
            let mut index = 0;
            for domain in &rule.domains {
                let term = match domain.members {
                    Members::Mother if is_last => domain.category.as_ref(),
                    Members::Daughters(members) if members.ilog2() as usize == at.dot => {
                        domain.category.as_ref()
                    }
                    _ => None,
                };
                let node = term.map(|term| self.build_unless_kept(term, index)).transpose()?;
                index += usize::from(domain.category.is_some());
                self.domains.push(node);
            }
            if is_last {
                let mother = self.build_unless_kept(&rule.mother, index)?;
                self.roots.clear();
                self.roots.push(mother);
            } else {
                self.arrive(RulePosition { dot: at.dot + 1, ..at })?;
            }
        }
        let open = self.roots.len();
        // A new cycle passes through something that was just built or unified.
        self.roots.extend(node.iter().chain(self.domains.iter().flatten()));
        let checked = self.workspace.check_acyclic(&self.roots);
        self.roots.truncate(open);
        checked
    }

    fn arrive(&mut self, at: RulePosition) -> Result<(), Failure> {
        let daughter = &self.rule(at).daughters[at.dot];
        let list = daughter.category().filter(|_| daughter.repeat == Repeat::Splice);
        self.rest = list.map(|term| self.build(term)).transpose()?;
        self.keep(at);
        Ok(())
    }

    fn keep(&mut self, at: RulePosition) {
        self.roots.clear();
        for &variable in self.kept(at) {
            self.roots.push(self.workspace.variable(variable, &mut self.bindings));
        }
        self.roots.extend(&self.ahead);
        self.roots.extend(self.rest);
    }
}
