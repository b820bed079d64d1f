//! Which rules and categories have no gap in any parse.
//!
//! A rule need not forbid gaps itself. If every rule that uses its mother requires that mother to
//! have no gap, then an edge with a gap can never be part of a parse. This is what makes Suhre's
//! grammars 1 to 8 cubic.

use fixedbitset::FixedBitSet;

use super::{Backbone, Symbol, TokenOrder, bits};
use crate::grammar::features::Signature;
use crate::grammar::model::{Domain, Members, Model, Repeat, Rule};

/// The productions and symbols whose nodes are contiguous in every parse.
#[derive(Clone, Debug)]
pub(crate) struct Contiguity {
    productions: FixedBitSet,
    symbols: FixedBitSet,
}

impl Rule {
    /// The domain that compacts this daughter's one node, as `[np]` does. A domain around all
    /// copies of a repeated daughter does not count. If a global compaction matches the node too,
    /// it only adds its constraints to this domain.
    pub fn own_domain(&self, daughter: usize) -> Option<&Domain> {
        let domain = self.domain(Members::Daughters(1 << daughter))?;
        let is_once = self.daughters[daughter].repeat == Repeat::Once;
        (is_once || domain.category.is_none()).then_some(domain)
    }
}

/// Whether the rule's own domains keep its mother from having a gap.
fn compacts_mother(model: &Model, rule: &Rule, order: &TokenOrder) -> bool {
    let domains =
        [Members::Mother, Members::Daughters(order.all())].map(|members| rule.domain(members));
    domains.into_iter().flatten().any(|domain| model.forbids_gaps(domain.at))
}

/// Two sets of daughters: those whose nodes never have a gap, and those whose nodes have none
/// provided that the mother has none.
fn contiguous_daughters(model: &Model, rule: &Rule, order: &TokenOrder) -> (u64, u64) {
    let apart = |sisters: u64| {
        let single =
            |&d: &usize| matches!(rule.daughters[d].repeat, Repeat::Once | Repeat::Optional);
        bits(sisters)
            .filter(single)
            .filter(|&d| order.sets_apart(d, sisters))
            .fold(0, |set, d| set | 1 << d)
    };
    let copies = bits(order.all())
        .filter(|&d| rule.daughters[d].compact_copies && model.forbids_gaps(rule.daughters[d].at));
    let mut always = copies.fold(0, |set, d| set | 1 << d);
    for domain in rule.domains.iter().filter(|domain| model.forbids_gaps(domain.at)) {
        if let Members::Daughters(members) = domain.members {
            always |= apart(members);
        }
    }
    (always, always | apart(order.all()))
}

impl Contiguity {
    /// The analysis under a bound of `gaps`, which may differ from the model's own.
    pub fn new(
        model: &Model,
        signature: &Signature,
        backbone: &Backbone,
        gaps: Option<u32>,
    ) -> Self {
        let mut productions = FixedBitSet::with_capacity(backbone.production_count());
        let mut symbols = FixedBitSet::with_capacity(backbone.symbol_count());
        productions.insert_range(..);
        symbols.insert_range(..);
        let mut compacted = FixedBitSet::with_capacity(backbone.symbol_count());
        for compaction in model.compactions.iter().filter(|c| {
            model.forbids_gaps(c.at) && backbone.always_matches(&c.description, signature)
        }) {
            match backbone.symbol(&compaction.description) {
                Symbol::ANY => compacted.insert_range(..),
                symbol => compacted.insert(symbol.index()),
            }
        }
        if gaps == Some(0) {
            return Self { productions, symbols };
        }

        // Start by assuming that every symbol is only ever needed without a gap. Withdraw that for
        // a symbol when some use of it turns out to allow a gap.
        let mut loose = Vec::new();
        let mut loosen = |production: usize, contiguous: u64, loose: &mut Vec<Symbol>| {
            for (index, &(symbol, _)) in backbone.daughters(production).iter().enumerate() {
                if contiguous >> index & 1 == 0 && !compacted.put(symbol.index()) {
                    loose.push(symbol);
                }
            }
        };
        // For each production, the daughters that are contiguous even if the mother has a gap. It
        // is `None` if the production compacts its mother.
        let mut unaided = vec![Some(0); backbone.production_count()];
        for (production, rule) in model.rules.iter().enumerate() {
            if backbone.is_phrase_structure(production) {
                unaided[production] = None;
                continue;
            }
            let order = TokenOrder::new(rule);
            let (always, if_whole) = contiguous_daughters(model, rule, &order);
            unaided[production] = (!compacts_mother(model, rule, &order)).then_some(always);
            loosen(production, if_whole, &mut loose);
        }
        while let Some(symbol) = loose.pop() {
            for production in backbone.productions(symbol) {
                if let Some(always) = unaided[production] {
                    productions.remove(production);
                    symbols.remove(symbol.index());
                    loosen(production, always, &mut loose);
                }
            }
        }
        Self { productions, symbols }
    }

    pub fn production(&self, production: usize) -> bool {
        self.productions[production]
    }

    /// Whether all the symbol's productions are contiguous.
    pub fn symbol(&self, symbol: Symbol) -> bool {
        self.symbols[symbol.index()]
    }
}
