//! How the edges of a general rule keep their order state.

use super::TokenPreference;
use super::constraint_sets::Demands;
use super::descriptions::{End, Watched};
use super::visibility::Visibility;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Symbol, TokenOrder};
use crate::grammar::model::{Members, Repeat, Rule};

/// The scope that a rule's mother stands in.
pub(crate) const OUTER: u8 = 0;

/// A part of a rule whose daughters are elements of one domain. That is either a domain that the
/// rule declares, or the outer domain that its mother stands in.
#[derive(Debug)]
pub(crate) struct Scope {
    pub members: u64,
    /// The scope that this one is an element of.
    pub parent: u8,
    /// If the rule declares the domain of this scope: its index in the rule, its symbol, and the
    /// numbers of its constraints.
    pub domain: Option<(usize, Symbol, Box<[u32]>)>,
    pub demands: Demands,
}

/// What the order state needs to know of one daughter.
#[derive(Debug)]
pub(crate) struct DaughterPlan {
    pub symbol: Symbol,
    /// Its index in the rule as it is written.
    pub written: u8,
    /// The scope that its token stands in.
    pub scope: u8,
    /// If the daughter is compacted by itself, the scope of that domain.
    pub own: Option<u8>,
    /// The constraints between its token and a description, such as `1 < np`, each with the side
    /// that the token is on.
    pub mixed: Vec<(u32, End)>,
    /// The sides of hard constraints that this daughter matches in `scope` whatever its features.
    /// The masks of its goal are computed from them.
    pub sure: Vec<(u32, End)>,
    pub later_twins: u64,
    pub never_empty: bool,
}

/// All that the order state of one rule needs and that does not depend on the sentence.
#[derive(Debug)]
pub(crate) struct Plan {
    pub order: TokenOrder,
    pub daughters: Vec<DaughterPlan>,
    /// [`OUTER`], and then the domains of daughters, each before those around it.
    pub scopes: Vec<Scope>,
    /// If token 0 compacts the mother under another category, the scope with the constraints that
    /// the mother's own category would be under.
    pub masked: Option<Scope>,
    /// The rule's own constraints between descriptions.
    pub locals: Vec<u32>,
    /// The preferences between its tokens. Those of a binary rule are left out, since the forest
    /// charges them from the two daughters of a link.
    pub preferences: Vec<TokenPreference>,
    /// Whether the feature structures of the elements are needed to match descriptions.
    pub needs_nodes: bool,
}

impl Scope {
    /// The numbers of the constraints of its domain, sorted.
    pub fn list(&self) -> &[u32] {
        self.domain.as_ref().map_or(&[], |domain| &domain.2)
    }

    /// Whether breaking the constraint in this scope rejects the edge. It is `None` if the
    /// constraint need not be tracked here.
    pub fn tracks(&self, constraint: u32, watched: &Watched) -> Option<bool> {
        let (everywhere, is_hard) = (watched.everywhere, watched.cost.is_none());
        if !self.demands.live.contains(constraint) {
            return None;
        }
        match &self.domain {
            Some((_, _, list)) => {
                (everywhere || list.binary_search(&constraint).is_ok()).then_some(is_hard)
            }
            None => Some(is_hard && (everywhere || !self.demands.dormant.contains(constraint))),
        }
    }
}

fn scopes(visibility: &Visibility, index: usize, rule: &Rule, all: u64) -> Vec<Scope> {
    let scope = |members, domain: Option<usize>| Scope {
        members,
        parent: OUTER,
        demands: visibility.demands_in(index, (members, domain.map(|at| &rule.domains[at]))),
        domain: domain.map(|at| {
            let domain = &rule.domains[at];
            (at, visibility.symbol_of_domain(index, domain), visibility.descriptions.list(domain))
        }),
    };
    let mut scopes =
        vec![scope(all, rule.domains.iter().position(|domain| domain.members == Members::Mother))];
    for (at, domain) in rule.domains.iter().enumerate() {
        if let Members::Daughters(members) = domain.members {
            scopes.push(scope(members, Some(at)));
        }
    }
    scopes[1..].sort_dyn_by_key(|scope| scope.members.count_ones());
    for inner in 1..scopes.len() {
        let around = (inner + 1..scopes.len())
            .find(|&outer| scopes[inner].members & !scopes[outer].members == 0);
        scopes[inner].parent = around.map_or(OUTER, |outer| outer as u8);
    }
    scopes
}

impl Plan {
    pub(super) fn new(
        visibility: &Visibility,
        index: usize,
        rule: &Rule,
        symbols: &[(Symbol, Repeat)],
        order: &TokenOrder,
        written: Option<&[u8]>,
    ) -> Self {
        let descriptions = visibility.descriptions;
        let scopes = scopes(visibility, index, rule, order.all());
        let filled = super::never_empty(visibility.grammar, symbols);
        let mut daughters: Vec<_> = symbols
            .iter()
            .enumerate()
            .map(|(d, &(symbol, _))| {
                let innermost =
                    (1..scopes.len()).find(|&s| scopes[s].members >> d & 1 == 1).unwrap_or(0);
                let own = (innermost > 0 && scopes[innermost].members == 1 << d)
                    .then_some(innermost as u8);
                let scope = own.map_or(innermost as u8, |_| scopes[innermost].parent);
                let mixed: Vec<_> = visibility
                    .mixed(rule)
                    .filter(|side| side.0 == d)
                    .map(|side| (side.1, side.2))
                    .collect();
                let shown = match own.and(scopes[innermost].domain.as_ref()) {
                    Some((_, symbol, _)) => Some(*symbol),
                    None => (!visibility.hidden[symbol.index()]).then_some(symbol),
                };
                let matched = shown.into_iter().flat_map(|symbol| descriptions.candidates(symbol));
                let is_fatal = |c| {
                    scopes[usize::from(scope)].tracks(c, descriptions.constraint(c)) == Some(true)
                };
                let sure = matched
                    .filter(|c| c.certain)
                    .map(|c| (c.constraint, c.end))
                    .chain(mixed.iter().copied());
                let sure = sure.filter(|&(constraint, _)| is_fatal(constraint)).collect();
                DaughterPlan {
                    symbol,
                    written: written.map_or(d as u8, |order| order[d]),
                    scope,
                    own,
                    mixed,
                    sure,
                    later_twins: 0,
                    never_empty: filled >> d & 1 == 1,
                }
            })
            .collect();
        for (d, daughter) in rule.daughters.iter().enumerate().rev() {
            if let Some(twin) = daughter.twin {
                daughters[usize::from(twin)].later_twins |= daughters[d].later_twins | 1 << d;
            }
        }
        let masked = visibility.mask(rule).map(|_| Scope {
            members: order.all(),
            parent: OUTER,
            domain: None,
            demands: visibility.demands_on(visibility.grammar.backbone.mother(index)),
        });
        let locals = visibility.locals(rule).collect();
        Self {
            order: order.clone(),
            daughters,
            scopes,
            masked,
            locals,
            preferences: rule.token_preferences(true).collect(),
            needs_nodes: visibility.needs_nodes(index),
        }
    }
}
