//! Which constraints an edge must keep track of, and which of them it may break without being
//! rejected.
//!
//! An edge does not know the domain that it will be used in (thesis 5.2.1.4). A constraint is
//! *live* for a symbol if it can apply in some domain where the symbol's nodes stand. It is
//! *dormant* if there is also such a domain where it does not hold. An edge that breaks a dormant
//! constraint only records that, and is rejected if it ends up in a domain that has the constraint.

use fixedbitset::FixedBitSet;

use super::Descriptions;
use super::constraint_sets::{ConstraintSet, Demands, MAX_WIDTH, Sides};
use super::descriptions::End;
use crate::compile::analysis::{Analysed, Symbol, bits};
use crate::grammar::model::{Domain, Members, Rule, Side};

/// The members of a domain or of a whole rule, as a set of daughters, and the domain if any.
type DaughterGroup<'r> = (u64, Option<&'r Domain>);

/// The analysis. Rule indices include the root rule's, after the model's.
pub(super) struct Visibility<'g> {
    pub grammar: &'g Analysed,
    root: &'g Rule,
    pub descriptions: &'g Descriptions,
    pub has_features: bool,
    everywhere: ConstraintSet,
    /// For each symbol, the sides of constraints that its nodes may match, or that the nodes under
    /// them may match which no compaction hides.
    sides: Vec<Sides>,
    demands: Vec<Demands>,
    /// The symbols whose nodes may contain a match that depends on features which are still open.
    undecided: FixedBitSet,
    /// The symbols whose nodes may have left and right parts.
    wrapped: FixedBitSet,
    /// The symbols whose nodes may be hidden behind another category by token 0.
    pub hidden: FixedBitSet,
}

impl<'g> Visibility<'g> {
    pub fn new(
        grammar: &'g Analysed,
        root: &'g Rule,
        descriptions: &'g Descriptions,
        has_features: bool,
    ) -> Self {
        let symbols = FixedBitSet::with_capacity(grammar.backbone.symbol_count());
        let mut this = Self {
            grammar,
            root,
            descriptions,
            has_features,
            everywhere: ConstraintSet::default(),
            sides: Vec::new(),
            demands: Vec::new(),
            undecided: symbols.clone(),
            wrapped: symbols.clone(),
            hidden: symbols,
        };
        let rules = grammar.model.rules.iter().enumerate();
        for (index, rule) in rules.filter(|it| !grammar.backbone.is_phrase_structure(it.0)) {
            let mother = grammar.backbone.mother(index).index();
            if rule.wrap.is_some() {
                this.wrapped.extend([mother, Symbol::ANY.index()]);
            }
            if this.mask(rule).is_some() {
                this.hidden.extend([mother, Symbol::ANY.index()]);
            }
        }
        if descriptions.len() > 0 {
            let numbers = 0..descriptions.len() as u32;
            numbers
                .filter(|&c| descriptions.constraint(c).everywhere)
                .for_each(|c| this.everywhere.insert(c));
            this.find_sides();
            this.find_demands();
        }
        if has_features {
            this.find_undecided();
        }
        this
    }

    /// The category that token 0 hides the rule's mother behind, if that makes a difference.
    pub fn mask<'r>(&self, rule: &'r Rule) -> Option<&'r crate::grammar::model::Term> {
        rule.domain(Members::Mother)?
            .category
            .as_ref()
            .filter(|&term| self.has_features || *term != rule.mother)
    }

    fn rule(&self, index: usize) -> &'g Rule {
        self.grammar.model.rules.get(index).unwrap_or(self.root)
    }

    fn symbol(&self, index: usize, daughter: usize) -> Symbol {
        match index < self.grammar.model.rules.len() {
            true => self.grammar.backbone.daughters(index)[daughter].0,
            false => self.grammar.backbone.symbol(&self.grammar.model.start.category),
        }
    }

    /// The symbol that a domain of rule `index` has as an element of the domain around it.
    pub fn symbol_of_domain(&self, index: usize, domain: &Domain) -> Symbol {
        match (&domain.category, domain.members) {
            (Some(term), _) => self.grammar.backbone.symbol(term),
            (None, Members::Mother) => self.grammar.backbone.mother(index),
            (None, Members::Daughters(one)) => self.symbol(index, one.trailing_zeros() as usize),
        }
    }

    /// The regions of a rule: first the one that the mother stands in, then each inner domain.
    fn regions(rule: &Rule) -> impl Iterator<Item = DaughterGroup<'_>> {
        let inner = rule.domains.iter().filter_map(|domain| match domain.members {
            Members::Daughters(members) => Some((members, Some(domain))),
            Members::Mother => None,
        });
        std::iter::once((u64::MAX >> (64 - rule.daughters.len()), rule.domain(Members::Mother)))
            .chain(inner)
    }

    /// The inner domains that lie within a region, and the daughters of the region that are in none
    /// of them.
    fn contents<'r>(
        rule: &'r Rule,
        (members, own): DaughterGroup<'r>,
    ) -> (Vec<DaughterGroup<'r>>, u64) {
        let is_outer = own.is_none_or(|domain| domain.members == Members::Mother);
        let within =
            |&(inner, _): &DaughterGroup| inner & !members == 0 && (is_outer || inner != members);
        let inner: Vec<_> = Self::regions(rule).skip(1).filter(within).collect();
        let bare = inner.iter().fold(members, |rest, (taken, _)| rest & !taken);
        (inner, bare)
    }

    fn is_sealed(&self, index: usize, daughter: usize) -> bool {
        let own = &self.rule(index).daughters[daughter];
        self.rule(index).own_domain(daughter).is_none()
            && (own.compact_copies
                || self
                    .descriptions
                    .compactions(self.symbol(index, daughter))
                    .any(|(_, sure)| sure))
    }

    fn add_element(&self, sides: &mut Sides, symbol: Symbol) {
        self.descriptions
            .candidates(symbol)
            .for_each(|c| sides.0[c.end as usize].insert(c.constraint));
        self.add_seconds(sides, symbol);
    }

    /// `second` applies even if nothing can be its host, so its left side counts for both.
    fn add_seconds(&self, sides: &mut Sides, symbol: Symbol) {
        for own in self.descriptions.seconds(symbol) {
            sides.0.iter_mut().for_each(|side| side.insert(own.constraint));
        }
    }

    /// The constraints of a rule between a token and a description, such as `1 < np`. Each is given
    /// as the daughter, the number of the constraint, and the side that the token is on.
    pub fn mixed(&self, rule: &Rule) -> impl Iterator<Item = (usize, u32, End)> {
        rule.constraints.iter().filter_map(|constraint| {
            let (token, end) = match (&constraint.left, &constraint.right) {
                (Side::Token(token), Side::Description(_)) => (token, End::Left),
                (Side::Description(_), Side::Token(token)) => (token, End::Right),
                _ => return None,
            };
            Some((usize::from(*token), self.descriptions.number_in_rule(constraint), end))
        })
    }

    /// What the elements of a region may match. Domains deeper down count too, which does no harm.
    fn sides_in(&self, index: usize, region: DaughterGroup) -> Sides {
        let rule = self.rule(index);
        let (inner, bare) = Self::contents(rule, region);
        let mut sides = Sides::default();
        if region.1.is_some_and(|domain| domain.members == Members::Mother) {
            self.add_seconds(&mut sides, self.grammar.backbone.mother(index));
        }
        for domain in inner.iter().filter_map(|region| region.1) {
            self.add_element(&mut sides, self.symbol_of_domain(index, domain));
        }
        for daughter in bits(bare) {
            match self.is_sealed(index, daughter) {
                true => self.add_element(&mut sides, self.symbol(index, daughter)),
                false => _ = sides.absorb(&self.sides[self.symbol(index, daughter).index()]),
            }
        }
        let stands_here = |daughter: usize| {
            let hides = |&(members, _): &DaughterGroup| {
                members >> daughter & 1 == 1 && !members.is_power_of_two()
            };
            region.0 >> daughter & 1 == 1 && !inner.iter().any(hides)
        };
        for (_, constraint, end) in self.mixed(rule).filter(|side| stands_here(side.0)) {
            sides.0[end as usize].insert(constraint);
        }
        sides
    }

    fn find_sides(&mut self) {
        let backbone = &self.grammar.backbone;
        let own = backbone.symbols().map(|symbol| {
            let mut sides = Sides::default();
            self.add_element(&mut sides, symbol);
            sides
        });
        self.sides = own.collect();
        let mut agenda = ProductionQueue::full(backbone.production_count());
        while let Some(index) = agenda.pop() {
            let mut seen = Sides::default();
            match self.grammar.model.rules.get(index) {
                None => seen = self.sides[backbone.daughters(index)[0].0.index()].clone(),
                Some(rule) => match rule.domain(Members::Mother) {
                    Some(domain) => {
                        self.add_element(&mut seen, self.symbol_of_domain(index, domain))
                    }
                    None => {
                        seen = self.sides_in(index, (u64::MAX >> (64 - rule.daughters.len()), None))
                    }
                },
            }
            if self.sides[backbone.mother(index).index()].absorb(&seen) {
                backbone.uses(backbone.mother(index)).for_each(|user| agenda.push(user));
            }
        }
    }

    /// The live and dormant constraints of a domain whose elements may match `sides`. The `sure`
    /// constraints hold in that domain, and the `unsure` ones may hold.
    fn demands_of(&self, sides: &Sides, sure: &[u32], unsure: &[u32]) -> Demands {
        let both = &sides.0[0].0 & &sides.0[1].0;
        let mut holding = self.everywhere.clone();
        sure.iter().for_each(|&constraint| holding.insert(constraint));
        let mut dormant = both.clone();
        if self.descriptions.len() <= MAX_WIDTH {
            dormant.difference_with(&holding.0);
        }
        unsure.iter().for_each(|&constraint| holding.insert(constraint));
        Demands { live: ConstraintSet(&both & &holding.0), dormant: ConstraintSet(dormant) }
    }

    /// The live and dormant constraints in a region of rule `index`. A region without a domain has
    /// those of the mother.
    pub fn demands_in(&self, index: usize, region: DaughterGroup) -> Demands {
        match region.1 {
            _ if self.sides.is_empty() => Demands::default(),
            Some(domain) => {
                self.demands_of(&self.sides_in(index, region), &self.descriptions.list(domain), &[])
            }
            None if index == self.grammar.model.rules.len() => Demands::default(),
            None => self.demands_on(self.grammar.backbone.mother(index)),
        }
    }

    pub fn demands_on(&self, symbol: Symbol) -> Demands {
        self.demands.get(symbol.index()).cloned().unwrap_or_default()
    }

    /// The live and dormant constraints inside a daughter that is, or may be, compacted by itself.
    /// It is `None` for any other daughter.
    fn demands_alone(&self, index: usize, daughter: usize) -> Option<Demands> {
        let (rule, symbol) = (self.rule(index), self.symbol(index, daughter));
        let own = rule.own_domain(daughter);
        let mut compactions = self.descriptions.compactions(symbol).peekable();
        if own.is_none() && compactions.peek().is_none() && !rule.daughters[daughter].compact_copies
        {
            return None;
        }
        let mut lists = [Vec::new(), own.map_or(Vec::new(), |d| self.descriptions.list(d).into())];
        for (compaction, sure) in compactions {
            lists[usize::from(sure)].extend(self.descriptions.compaction_list(compaction));
        }
        Some(self.demands_of(&self.sides[symbol.index()], &lists[1], &lists[0]))
    }

    fn find_demands(&mut self) {
        let (backbone, root) = (&self.grammar.backbone, self.grammar.model.rules.len());
        self.demands = vec![Demands::default(); backbone.symbol_count()];
        let mut agenda = ProductionQueue::full(backbone.production_count());
        self.pass_down(root, &mut agenda);
        while let Some(index) = agenda.pop() {
            if index < root {
                self.pass_down(index, &mut agenda);
            } else {
                self.ask(
                    backbone.daughters(index)[0].0,
                    &self.demands_on(Symbol::ANY),
                    &mut agenda,
                );
            }
        }
    }

    fn ask(&mut self, symbol: Symbol, demands: &Demands, agenda: &mut ProductionQueue) {
        if self.demands[symbol.index()].absorb(demands) {
            self.grammar
                .backbone
                .productions(symbol)
                .for_each(|production| agenda.push(production));
        }
    }

    fn pass_down(&mut self, index: usize, agenda: &mut ProductionQueue) {
        let rule = self.rule(index);
        for region in Self::regions(rule) {
            let demands = self.demands_in(index, region);
            for daughter in bits(Self::contents(rule, region).1) {
                let symbol = self.symbol(index, daughter);
                let is_own = region.0 == 1 << daughter
                    && region.1.is_some_and(|d| d.members != Members::Mother);
                if !(self.is_sealed(index, daughter)
                    || is_own && rule.own_domain(daughter).is_some())
                {
                    self.ask(symbol, &demands, agenda);
                }
                if let Some(demands) = self.demands_alone(index, daughter) {
                    self.ask(symbol, &demands, agenda);
                }
            }
        }
    }

    /// The rule's own constraints and preferences between two descriptions.
    pub fn locals(&self, rule: &Rule) -> impl Iterator<Item = u32> {
        let described = rule
            .constraints
            .iter()
            .filter(|c| c.left.description().and(c.right.description()).is_some());
        let numbers = described.map(|constraint| self.descriptions.number_in_rule(constraint));
        numbers.chain(self.descriptions.preferences_of(rule))
    }

    /// Whether one of the rule's own elements may match a description, depending on its features.
    fn may_be_undecided(&self, index: usize) -> bool {
        let (rule, descriptions) = (self.rule(index), self.descriptions);
        let unsure = |symbol| descriptions.candidates(symbol).any(|candidate| !candidate.certain);
        let mut daughters = (0..rule.daughters.len()).map(|daughter| self.symbol(index, daughter));
        let is_mother_unsure =
            || descriptions.seconds(self.grammar.backbone.mother(index)).any(|it| !it.certain);
        rule.domains.iter().any(|domain| {
            unsure(self.symbol_of_domain(index, domain))
                || domain.members == Members::Mother && is_mother_unsure()
        }) || daughters.any(|symbol| {
            let mut locals = self
                .locals(rule)
                .flat_map(|c| descriptions.local_candidates(self.grammar, c, symbol));
            unsure(symbol)
                || descriptions.compactions(symbol).any(|(_, sure)| !sure)
                || locals.any(|c| !c.certain)
        })
    }

    fn find_undecided(&mut self) {
        let (backbone, rules) = (&self.grammar.backbone, self.grammar.model.rules.len());
        let mut agenda: Vec<_> = (0..rules).filter(|&index| self.may_be_undecided(index)).collect();
        while let Some(index) = agenda.pop() {
            if !self.undecided.put(backbone.mother(index).index()) {
                agenda.extend(backbone.uses(backbone.mother(index)));
            }
        }
    }

    /// Whether the rule's order state must see the feature structures of its elements.
    pub fn needs_nodes(&self, index: usize) -> bool {
        let mut daughters = 0..self.rule(index).daughters.len();
        self.has_features
            && (self.may_be_undecided(index)
                || daughters.any(|d| self.undecided[self.symbol(index, d).index()]))
    }

    /// Whether a rule of the model has more to check than its tokens and contiguity.
    pub fn watches(&self, index: usize) -> bool {
        let is_plain =
            !self.has_features && self.sides.is_empty() && !self.wrapped[Symbol::ANY.index()];
        if is_plain && self.grammar.backbone.is_phrase_structure(index) {
            return false;
        }
        let rule = self.rule(index);
        let mut symbols = self.grammar.backbone.daughters(index).iter().map(|daughter| daughter.0);
        if rule.token_preferences(true).next().is_some()
            || self.needs_nodes(index)
            || symbols.any(|symbol| self.wrapped[symbol.index()])
        {
            return true;
        }
        if self.sides.is_empty() {
            return false;
        }
        let mother = self.grammar.backbone.mother(index);
        let shows_mask = self.mask(rule).is_some_and(|term| {
            let mut sides = Sides::default();
            [mother, self.grammar.backbone.symbol(term)]
                .into_iter()
                .for_each(|s| self.add_element(&mut sides, s));
            sides.touch(&self.demands[mother.index()].live)
        });
        shows_mask
            || self.locals(rule).next().is_some()
            || Self::regions(rule).any(|region| {
                self.sides_in(index, region).touch(&self.demands_in(index, region).live)
            })
            || (0..rule.daughters.len())
                .any(|d| self.demands_alone(index, d).is_some_and(|d| !d.live.0.is_clear()))
    }
}

/// The agenda of a fixed-point computation: the productions that have to be looked at again.
struct ProductionQueue {
    queue: std::collections::VecDeque<usize>,
    queued: FixedBitSet,
}

impl ProductionQueue {
    fn full(count: usize) -> Self {
        let mut queued = FixedBitSet::with_capacity(count);
        queued.insert_range(..);
        Self { queue: (0..count).collect(), queued }
    }

    /// Puts a production at the front, so that a change is passed along a whole chain of rules
    /// before anything else is looked at.
    fn push(&mut self, production: usize) {
        self.queued.insert(production);
        self.queue.push_front(production);
    }

    fn pop(&mut self) -> Option<usize> {
        let next = std::iter::from_fn(|| self.queue.pop_front())
            .find(|&production| self.queued[production])?;
        self.queued.remove(next);
        Some(next)
    }
}
