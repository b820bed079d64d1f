//! The constraints that have a description, numbered, and the symbols that they can match.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cost;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Groups, Symbol};
use crate::grammar::model::{
    Constraint, Domain, Factor, Preference, Relation, Rule, Term, VarId, Writer,
};

/// One side of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum End {
    Left,
    Right,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

/// Where a constraint is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Home {
    /// In a domain's list, globally, or with a token: it binds the elements of a domain.
    Domain,
    /// In a rule's clauses, between descriptions: it binds that rule's daughters.
    Rule,
}

/// The sides of a constraint, with `None` for a token, its relation, and a preference's factor.
type ConstraintKey = ([Option<Term>; 2], Relation, Home, Option<Factor>);

/// A constraint that the order state keeps track of. Equal constraints that are written in several
/// places share one value.
#[derive(Debug)]
pub(crate) struct Watched {
    /// The description of each side, or `None` for a token.
    sides: [Option<Term>; 2],
    pub relation: Relation,
    /// Whether it holds in every domain: it is global, or has a token.
    pub everywhere: bool,
    /// The variables that its sides share. Without any it is modular: each side can be matched
    /// alone (Daniels 2005, section 6.3.3.1).
    pub shared: Vec<VarId>,
    /// The cost of breaking it, if it is a preference. Breaking a preference never rejects an edge.
    pub cost: Option<Cost>,
    home: Home,
}

impl Watched {
    /// The constraint as a grammar writes it, with `_` for a token.
    pub fn text(&self, writer: Writer) -> String {
        let [left, right] =
            End::BOTH.map(|end| writer.description(self.side(end).unwrap_or(&Term::ANY)));
        self.relation.between(&left, &right)
    }

    pub fn is_immediate(&self) -> bool {
        self.relation == Relation::Immediately
    }

    pub fn is_second(&self) -> bool {
        self.relation == Relation::Second
    }

    /// Whether it binds just the daughters of the rule that it is written in.
    pub fn is_local(&self) -> bool {
        self.home == Home::Rule
    }

    pub fn side(&self, end: End) -> Option<&Term> {
        self.sides[end as usize].as_ref()
    }
}

/// A side of a constraint that an element of some symbol may match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub constraint: u32,
    pub end: End,
    /// Whether every element of the symbol matches it, whatever its features.
    pub certain: bool,
}

/// An index from a symbol to the values whose description it may match. Each value comes with a
/// flag that says whether every category of the symbol matches.
#[derive(Debug)]
struct BySymbol<T> {
    groups: Groups<(T, bool)>,
    /// All values, for an element without a type, which may match any description.
    all: Vec<(T, bool)>,
}

impl<T: Copy> BySymbol<T> {
    fn new<'t>(grammar: &Analysed, values: impl Iterator<Item = (&'t Term, T)>) -> Self {
        let Analysed { backbone, signature, .. } = grammar;
        let keyed: Vec<_> = values
            .map(|(term, value)| {
                (backbone.symbol(term).index(), (value, backbone.always_matches(term, signature)))
            })
            .collect();
        let all = keyed
            .iter()
            .map(|&(key, (value, sure))| (value, sure && key == Symbol::ANY.index()))
            .collect();
        Self { groups: Groups::new(backbone.symbol_count(), keyed.iter().copied()), all }
    }

    fn get(&self, symbol: Symbol) -> impl Iterator<Item = (T, bool)> + Clone {
        let (own, untyped) = match symbol {
            Symbol::ANY => (&self.all[..], &[][..]),
            _ => (&self.groups[symbol.index()], &self.groups[Symbol::ANY.index()]),
        };
        own.iter().chain(untyped).copied()
    }
}

/// All constraints with a description, and all global compactions.
#[derive(Debug)]
pub(crate) struct Descriptions {
    constraints: Vec<Watched>,
    numbers: FxHashMap<ConstraintKey, u32>,
    sides: BySymbol<(u32, End)>,
    compactions: BySymbol<u32>,
    /// The list of each global compaction.
    compaction_lists: Vec<Box<[u32]>>,
    pub has_preferences: bool,
}

fn key(constraint: &Constraint, home: Home) -> ConstraintKey {
    let sides = [&constraint.left, &constraint.right].map(|side| side.description().cloned());
    let home = if sides.iter().all(Option::is_some) { home } else { Home::Domain };
    (sides, constraint.relation, home, None)
}

/// The keys of those constraints and preferences that have a description.
fn keys(
    constraints: &[Constraint],
    preferences: &[Preference],
    home: Home,
) -> impl Iterator<Item = ConstraintKey> {
    let preferred = preferences.iter().map(move |preference| {
        let (sides, relation, home, _) = key(&preference.normalised().constraint, home);
        (sides, relation, home, Some(preference.factor))
    });
    let described = constraints.iter().filter(|constraint| constraint.tokens().is_none());
    described
        .map(move |constraint| key(constraint, home))
        .chain(preferred.filter(|key| key.0[0].is_some()))
}

fn shared_variables(sides: &[Option<Term>; 2]) -> Vec<VarId> {
    let [Some(left), Some(right)] = sides else { return Vec::new() };
    let (mut variables, mut shared) = (FxHashSet::default(), Vec::new());
    left.variables(&mut |variable| _ = variables.insert(variable));
    right.variables(&mut |variable| shared.extend(variables.take(&variable)));
    shared
}

impl Descriptions {
    pub(super) fn new(grammar: &Analysed, root: &Rule) -> Self {
        let model = &grammar.model;
        let (mut constraints, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut add = |list: &[Constraint], preferences: &[Preference], home, global: bool| {
            for key in keys(list, preferences, home) {
                numbers.entry(key).or_insert_with_key(
                    |(sides, relation, home, factor): &ConstraintKey| {
                        constraints.push(Watched {
                            sides: sides.clone(),
                            relation: *relation,
                            everywhere: global || sides.iter().any(Option::is_none),
                            shared: shared_variables(sides),
                            cost: factor.map(Cost::of),
                            home: *home,
                        });
                        constraints.len() as u32 - 1
                    },
                );
            }
        };
        add(&model.constraints, &model.preferences, Home::Domain, true);
        model.compactions.iter().for_each(|compaction| {
            add(&compaction.constraints, &compaction.preferences, Home::Domain, false)
        });
        let rules = model.rules.iter().enumerate();
        let rules = rules.filter(|&(index, _)| !grammar.backbone.is_phrase_structure(index));
        for rule in rules.map(|(_, rule)| rule).chain([root]) {
            add(&rule.constraints, &rule.preferences, Home::Rule, false);
            rule.domains.iter().for_each(|domain| {
                add(&domain.constraints, &domain.preferences, Home::Domain, false)
            });
        }

        let of_domains =
            constraints.iter().zip(0..).filter(|(watched, _)| watched.home == Home::Domain);
        let sides = of_domains.flat_map(|(watched, number)| {
            End::BOTH.into_iter().filter_map(move |end| Some((watched.side(end)?, (number, end))))
        });
        let mut descriptions = Self {
            sides: BySymbol::new(grammar, sides),
            compactions: BySymbol::new(
                grammar,
                model.compactions.iter().map(|c| &c.description).zip(0..),
            ),
            compaction_lists: Vec::new(),
            has_preferences: constraints.iter().any(|watched| watched.cost.is_some()),
            constraints,
            numbers,
        };
        descriptions.compaction_lists = model
            .compactions
            .iter()
            .map(|c| descriptions.numbered(&c.constraints, &c.preferences))
            .collect();
        descriptions
    }

    pub(super) fn len(&self) -> usize {
        self.constraints.len()
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.constraints.iter().flat_map(|watched| watched.sides.iter().flatten())
    }

    /// The numbers of a domain's constraints and preferences, sorted.
    pub(super) fn list(&self, domain: &Domain) -> Box<[u32]> {
        self.numbered(&domain.constraints, &domain.preferences)
    }

    /// The numbers of a rule's own preferences between descriptions.
    pub(super) fn preferences_of(&self, rule: &Rule) -> impl Iterator<Item = u32> {
        keys(&[], &rule.preferences, Home::Rule).map(|key| self.numbers[&key])
    }

    fn numbered(&self, constraints: &[Constraint], preferences: &[Preference]) -> Box<[u32]> {
        let mut list: Box<[u32]> =
            keys(constraints, preferences, Home::Domain).map(|key| self.numbers[&key]).collect();
        list.sort_dyn();
        list
    }

    /// The number of a constraint in a rule's clauses that has a description.
    pub(super) fn number_in_rule(&self, constraint: &Constraint) -> u32 {
        self.numbers[&key(constraint, Home::Rule)]
    }

    pub fn constraint(&self, number: u32) -> &Watched {
        &self.constraints[number as usize]
    }

    /// The sides of domain constraints that an element of `symbol` may match.
    pub fn candidates(&self, symbol: Symbol) -> impl Iterator<Item = Candidate> + Clone {
        self.sides.get(symbol).map(|((constraint, end), certain)| Candidate {
            constraint,
            end,
            certain,
        })
    }

    /// The [`candidates`](Self::candidates) that are the left side of a `second` constraint. A
    /// compacted node is an element of its own domain, where it dominates all others, so these are
    /// the only constraints that can bind it there.
    pub fn seconds(&self, symbol: Symbol) -> impl Iterator<Item = Candidate> {
        self.candidates(symbol)
            .filter(|it| it.end == End::Left && self.constraint(it.constraint).is_second())
    }

    /// The sides of one of a rule's own constraints that a daughter of `symbol` may match.
    pub fn local_candidates(
        &self,
        grammar: &Analysed,
        constraint: u32,
        symbol: Symbol,
    ) -> impl Iterator<Item = Candidate> {
        End::BOTH.into_iter().filter_map(move |end| {
            let term = self.constraint(constraint).side(end)?;
            let own = grammar.backbone.symbol(term);
            let fits = own == symbol || own == Symbol::ANY;
            let certain = fits && grammar.backbone.always_matches(term, &grammar.signature);
            (fits || symbol == Symbol::ANY).then_some(Candidate { constraint, end, certain })
        })
    }

    /// The global compactions that a daughter of `symbol` may match, and whether it must.
    pub fn compactions(&self, symbol: Symbol) -> impl Iterator<Item = (u32, bool)> + Clone {
        self.compactions.get(symbol)
    }

    /// The numbers of the constraints of a global compaction, sorted.
    pub fn compaction_list(&self, compaction: u32) -> &[u32] {
        &self.compaction_lists[compaction as usize]
    }
}
