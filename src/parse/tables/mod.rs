//! Parser tables: all that the chart needs to know of a grammar, worked out once.

mod automaton;
mod constraint_sets;
mod descriptions;
mod ids;
mod lexicon;
mod needs;
mod plan;
mod reorder;
mod shape;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod variables;
mod visibility;
mod weights;

use std::sync::OnceLock;

pub(crate) use automaton::{Automaton, OrderKind, StateId, Step, StepId};
pub(crate) use descriptions::{Candidate, Descriptions, End};
pub(crate) use ids::{Id, IdVec, Ids, ids};
pub(crate) use lexicon::{LexicalItem, Lexicon};
pub(crate) use needs::Needs;
pub(crate) use plan::{OUTER, Plan, Scope};
pub(crate) use reorder::without_preferences;
pub(crate) use shape::Placement;
pub(crate) use variables::Variables;
pub(crate) use weights::{Cost, TokenPreference, Weights};

use self::shape::SimpleOrder;
use self::visibility::Visibility;
use crate::compile::analysis::{Analysed, Contiguity, Symbol, TokenOrder};
use crate::grammar::features::{Paths, QuickCheck};
use crate::grammar::model::{
    Daughter, Domain, Filler, MAX_DAUGHTERS, Members, Model, Repeat, Rule, Term, TypeId,
};

/// If the grammar has no `restrict` statement, the compiler chooses a restrictor with this many
/// paths. With more, the extra goals cost more than the edges that they save.
const DEFAULT_RESTRICTOR_PATHS: usize = 4;

/// What the parser needs of one rule beyond its states.
#[derive(Debug)]
pub(crate) struct RuleTable {
    /// The step that finishes the rule.
    pub last_step: StepId,
    /// Set if the rule's edges need an order state.
    pub plan: Option<Box<Plan>>,
    /// Set if the rule's edges need a feature structure.
    pub variables: Option<Box<Variables>>,
}

/// A grammar in the form that the chart runs.
#[derive(Debug)]
pub(crate) struct Tables {
    pub automaton: Automaton,
    /// The model's rules, and then the root rule.
    pub rules: Vec<RuleTable>,
    /// A rule whose one daughter is the start category, compacted into the root domain.
    root: Rule,
    pub lexicon: Lexicon,
    pub descriptions: Descriptions,
    pub contiguity: Contiguity,
    pub gaps: Option<usize>,
    /// Built when the chart first needs them.
    needs: OnceLock<Needs>,
    /// Whether any category is more than a bare name.
    pub has_features: bool,
    pub quick_check: QuickCheck,
    pub restrictor: Paths,
    /// The longest chain of unifying rules that may apply over the same words. A longer chain is
    /// taken to make ever larger categories.
    pub most_depth: u32,
    /// Whether edges may have one node for all uses of an atomic value.
    pub may_share_atoms: bool,
    /// The grammar with its daughters in the order in which they are sought, if that differs from
    /// the written order.
    permuted: Option<Box<Analysed>>,
    /// The tables for the written order of daughters. They are built when a trace or a setting
    /// first asks for them.
    as_written: OnceLock<Box<Tables>>,
    /// It is `None` if the grammar has no weight and no preference.
    pub weights: Option<Weights>,
}

fn root_rule(model: &Model) -> Rule {
    let (filler, at) = (Filler::Category(model.start.category.clone()), model.start.at);
    let constraints = model.start.constraints.clone();
    Rule {
        mother: Term::ANY,
        daughters: vec![Daughter {
            filler,
            repeat: Repeat::Once,
            compact_copies: false,
            twin: None,
            at,
        }],
        constraints: Vec::new(),
        preferences: Vec::new(),
        weight: Default::default(),
        means: None,
        domains: vec![Domain {
            members: Members::Daughters(1),
            category: None,
            constraints,
            preferences: model.start.preferences.clone(),
            at,
        }],
        wrap: None,
        mother_at: at,
        at,
    }
}

fn has_features(grammar: &Analysed, descriptions: &Descriptions) -> bool {
    let model = &grammar.model;
    let is_bare = |term: &Term| matches!(term, Term::Type(ty) if *ty != TypeId::ANY);
    let splices = |rule: &Rule| rule.daughters.iter().any(|d| d.repeat == Repeat::Splice);
    !model.types.is_empty()
        || !is_bare(&model.start.category)
        || !model.entries.iter().all(|entry| is_bare(&entry.category))
        || !model.made_categories().all(is_bare)
        || !model.rules.iter().all(|rule| rule.categories().all(is_bare) && !splices(rule))
        || descriptions
            .terms()
            .chain(model.compactions.iter().map(|c| &c.description))
            .any(|term| !matches!(term, Term::Type(_)))
}

/// Whether edges may use one node for all occurrences of an atomic value.
///
/// If such a shared atom gains features, the chart notices and parses the sentence again. But by
/// then a description may have taken the atom to be final, and have ruled an edge out. So in a
/// grammar with descriptions, atoms are shared only if nothing can give them features. Only a
/// structure without a type could.
fn may_share_atoms(model: &Model, descriptions: &Descriptions) -> bool {
    let mut has_untyped = false;
    let domains =
        model.rules.iter().flat_map(|rule| &rule.domains).filter_map(|it| it.category.as_ref());
    let constraints = model.types.iter().flat_map(|it| &it.constraint).flat_map(Term::own_features);
    let is_unconstrained = descriptions.len() == 0 && model.compactions.is_empty();
    for term in model
        .node_categories()
        .chain(domains)
        .chain(constraints.map(|it| &it.value))
        .take_while(|_| !is_unconstrained)
    {
        term.walk(&mut |term| has_untyped |= matches!(term, Term::Structure(TypeId::ANY, _)));
    }
    !has_untyped
}

/// A bound on chains of rules over the same words. It lets each rule apply once, and lets rules
/// work through the longest list of the grammar.
fn most_depth(model: &Model) -> u32 {
    let mut longest = 0;
    for term in model.node_categories() {
        term.walk(&mut |term| {
            if let Term::List(members) = term {
                longest = members.len().max(longest);
            }
        });
    }
    (256 + model.rules.len() + 4 * longest) as u32
}

fn restrictor(model: &Model, quick_check: &QuickCheck) -> Paths {
    let mut paths = Paths::default();
    match &model.restrictor {
        Some(declared) => declared.iter().for_each(|path| _ = paths.insert(path)),
        None => {
            for path in quick_check.ranked_paths().filter(|path| path.len() == 1) {
                if paths.insert(&path) == DEFAULT_RESTRICTOR_PATHS {
                    break;
                }
            }
        }
    }
    paths
}

impl Tables {
    /// The tables that seek daughters in the compiler's order.
    pub fn new(grammar: &Analysed) -> Self {
        Self::in_order(grammar, true)
    }

    fn in_order(written: &Analysed, may_reorder: bool) -> Self {
        let orders = reorder::permutations(written, may_reorder);
        let permuted = reorder::permuted(written, &orders).map(Box::new);
        let grammar = permuted.as_deref().unwrap_or(written);
        let Analysed { model, signature, backbone, .. } = grammar;
        let gaps = model.gaps.map(|gaps| gaps.most);
        let root = root_rule(model);
        let descriptions = Descriptions::new(grammar, &root);
        let has_features = has_features(grammar, &descriptions);
        let visibility = Visibility::new(grammar, &root, &descriptions, has_features);
        let contiguity = Contiguity::new(model, signature, backbone, gaps);

        let mut builder = automaton::Builder::new(grammar);
        let mut rules = Vec::with_capacity(model.rules.len() + 1);
        let root_daughter = [(backbone.symbol(&model.start.category), Repeat::Once)];
        // All phrase structure rules with the same number of daughters have the same order, so it
        // is worked out once for each number.
        let mut sequences: Vec<Option<(TokenOrder, Option<SimpleOrder>)>> = Vec::new();
        sequences.resize_with(MAX_DAUGHTERS + 1, || None);
        for (index, rule) in model.rules.iter().chain([&root]).enumerate() {
            let is_root = index == model.rules.len();
            let daughters = if is_root { &root_daughter } else { backbone.daughters(index) };
            let contiguous = is_root || contiguity.production(index);
            let unwatched = !is_root && !visibility.watches(index);
            let analyse = || {
                let order = TokenOrder::new(rule);
                let shape = unwatched
                    .then(|| SimpleOrder::of(grammar, &descriptions, index, &order, contiguous));
                (order, shape.flatten())
            };
            let (order, shape) = match unwatched && backbone.is_phrase_structure(index) {
                true => &*sequences[daughters.len()].get_or_insert_with(analyse),
                false => &analyse(),
            };
            let plan = shape.is_none().then(|| {
                Box::new(Plan::new(
                    &visibility,
                    index,
                    rule,
                    daughters,
                    order,
                    orders.get(index).and_then(Option::as_deref),
                ))
            });
            // Any daughter may bring along an append that is not worked out yet, so in a grammar
            // with appends every rule unifies.
            let unifies = has_features
                && (model.appends.is_some()
                    || visibility.needs_nodes(index)
                    || variables::needs_unifying(grammar, rule));
            let last_step = builder.add(
                (index, orders.get(index).and_then(Option::as_deref)),
                daughters,
                order,
                contiguous,
                shape.as_ref(),
                unifies,
            );
            rules.push(RuleTable {
                last_step,
                plan,
                variables: unifies.then(|| Box::new(Variables::new(rule, signature))),
            });
        }

        let quick_check = match has_features {
            true => QuickCheck::new(
                model
                    .rules
                    .iter()
                    .flat_map(Rule::categories)
                    .chain(model.entries.iter().map(|e| &e.category))
                    .chain(model.made_categories()),
            ),
            false => QuickCheck::default(),
        };
        Self {
            automaton: builder.finish(),
            most_depth: if has_features { most_depth(model) } else { 0 },
            weights: Weights::new(&written.model),
            rules,
            lexicon: Lexicon::new(grammar),
            contiguity,
            gaps: gaps.map(|gaps| gaps as usize),
            needs: OnceLock::new(),
            has_features,
            restrictor: restrictor(model, &quick_check),
            may_share_atoms: has_features && may_share_atoms(model, &descriptions),
            quick_check,
            descriptions,
            root,
            as_written: OnceLock::new(),
            permuted,
        }
    }

    /// The grammar whose daughters are in the order of these tables. `written` is the grammar that
    /// the tables were made from.
    pub fn grammar<'a>(&'a self, written: &'a Analysed) -> &'a Analysed {
        self.permuted.as_deref().unwrap_or(written)
    }

    /// Whether the daughters of some rule are not sought in their written order.
    pub fn reorders(&self) -> bool {
        self.permuted.is_some()
    }

    /// The tables that seek daughters in their written order, except that a splice still waits for
    /// the daughters that supply its list.
    pub fn as_written(&self, written: &Analysed) -> &Self {
        let build = || Box::new(Self::in_order(written, false));
        if self.reorders() { self.as_written.get_or_init(build) } else { self }
    }

    /// What the rules of `grammar`, whose tables these are, need of a sentence.
    pub fn needs(&self, grammar: &Analysed) -> &Needs {
        self.needs.get_or_init(|| Needs::new(grammar))
    }

    /// The index of the root rule.
    pub fn root(&self) -> usize {
        self.rules.len() - 1
    }

    /// The step that takes a whole parse.
    pub fn root_step(&self) -> &Step {
        &self.automaton.steps[self.rules[self.root()].last_step]
    }

    /// If `symbol` is that of a goal without a type, all the symbols that can meet that goal. For
    /// any other symbol the list is empty.
    pub fn instances(&self, grammar: &Analysed, symbol: Symbol) -> impl Iterator<Item = Symbol> {
        let backbone = &grammar.backbone;
        let productions = (symbol == Symbol::ANY).then(|| backbone.productions(symbol));
        let added = productions.into_iter().flatten().filter(|&at| at >= self.root());
        added.map(|production| backbone.daughters(production)[0].0)
    }

    /// A rule of the model, or the root rule.
    pub fn rule<'a>(&'a self, model: &'a Model, index: usize) -> &'a Rule {
        model.rules.get(index).unwrap_or(&self.root)
    }
}

/// A number of words as a `u16`. A greater number saturates, which is harmless since no sentence is
/// that long.
fn clamp(words: u64) -> u16 {
    words.try_into().unwrap_or(u16::MAX)
}

/// The daughters that cover a word whenever their rule applies.
fn never_empty(grammar: &Analysed, daughters: &[(Symbol, Repeat)]) -> u64 {
    let is_filled =
        |&(symbol, repeat): &_| grammar.yields.daughter(symbol, repeat).is_none_or(|y| y.least > 0);
    daughters
        .iter()
        .enumerate()
        .fold(0, |set, (d, daughter)| set | u64::from(is_filled(daughter)) << d)
}
